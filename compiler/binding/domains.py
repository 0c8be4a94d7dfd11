"""Takes a `find` and the data, and gives the decision's domain: its entries, and each one's options or bounds."""

from functools import cached_property

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..columnar import constant_columns as data
from ..evaluation.environment import Scope
from ..runtime import operators as ops
from ..runtime.values import UNASSIGNED, Map, Permutation, Set, Subset, Value
from ..runtime.vectors import Column, Same, Vec
from .axes import Entries, entry_name
from .raw_columns import Where, from_value
from .validation import validated, validated_cell


class Domain:
    """`kind` is `bool`, `int`, `real`, `element`, `subset` or `permutation`. An unindexed decision has one entry."""

    def __init__(self, find: ast.Find, scope: Scope) -> None:
        if not isinstance(find.type, ast.NumberType | ast.DomainType):
            raise SpecError("a set or a table can only be given", find.type.span)
        self.find, self.name = find, find.name
        self.kind: str = find.type.kind
        self.entries = Entries(find.axes, scope)
        self.keys, self.size = self.entries.keys, self.entries.size
        self._evaluated: dict[int, Column] = {}

    @cached_property
    def pools(self) -> Column:
        """For each entry, the set that it chooses from."""
        assert isinstance(self.find.type, ast.DomainType)
        sources = self.entries.each(self.find.type.source)
        if isinstance(sources, Same) and isinstance(sources.value, Set):
            return sources
        try:
            return data.apply(ops.as_set, [sources], self.size) if self.size else sources
        except SpecError as error:
            raise error.at(self.find.type.span) from None

    @cached_property
    def pool_list(self) -> list[Set]:
        return self.pools.tolist()

    @cached_property
    def bounds(self) -> list[tuple[str, Vec]]:
        """For a number: each comparison of its type, with each entry's limit."""
        found = []
        for bound in self.find.type.bounds if isinstance(self.find.type, ast.NumberType) else ():
            try:
                found.append((bound.op, data.numbers(self.entries.each(bound.value))))
            except SpecError as error:
                raise error.at(bound.span) from None
        return found

    def entry_name(self, entry: int) -> str:
        return entry_name(self.name, self.keys, entry)

    def cells(self, value: Value) -> list[Value]:
        """The decision's value at each entry."""
        return [value] if self.keys is None else ops.expect(value, Map).cells

    def of_cells(self, cells: list[Value]) -> Value:
        return cells[0] if self.keys is None else Map(self.keys, cells)

    def initial(self) -> Value:
        if self.kind == "subset":
            return self.of_cells([Subset(pool) for pool in self.pool_list])
        return self.of_cells([UNASSIGNED] * self.size)

    def validated_cell(self, entry: int, value: Value, where: Where) -> Value:
        if self.kind == "element" and type(value) in (int, str) and value in (pool := self.pool_list[entry]):
            return pool[pool.position(value)]
        cell = validated_cell(self.find, self.entries, entry, value, where, self._evaluated)
        if isinstance(cell, Subset | Permutation):
            cell.pool = self.pool_list[entry]
        return cell

    def validated(self, value: Value, where: Where = None) -> Value:
        """The value as this decision keeps it, or an error if it is not of its type."""
        if (
            self.kind == "subset"
            and self.keys is None
            and isinstance(value, Subset)
            and value.pool is self.pool_list[0]
        ):
            return value
        if value is UNASSIGNED:
            raise SpecError(f"`{self.name}` has no value", where or self.find.span)
        raw = from_value(len(self.find.axes), self.find.type, value, where or self.find.span)
        result = validated(self.find, raw, self.entries, [])
        if self.kind in ("subset", "permutation"):
            for cell, pool in zip(self.cells(result), self.pool_list):
                assert isinstance(cell, Subset | Permutation)
                cell.pool = pool  # It equals the pool just evaluated, but `is` tests need this one.
        return result
