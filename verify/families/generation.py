"""Takes a family or a lemma, and gives its instances by running its lines. It lists its structures depth first."""

import itertools
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from ...compiler.binding.axes import Entries, entry_name
from ...compiler.binding.binder import BrokenAssumption, DataBinder, Functions
from ...compiler.binding.instance import Instance
from ...compiler.evaluation.environment import Deferred, Scope, free_names
from ...compiler.evaluation.evaluator import holds
from ...compiler.runtime import operators as ops
from ...compiler.runtime.enumerations import Enumeration
from ...compiler.runtime.numbers import Number, Undecided, is_rational
from ...compiler.runtime.values import UNASSIGNED, Items, List, Map, Row, Set, Value
from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError
from ...grammar.limits import enforce
from ..goals.dependency_order import Owner, fixed_before_last_choice, givens_of, lines_of, overtaken, type_of
from ..symbolic.formulas import Point
from ..symbolic.graph_oracle import every_answer
from ..symbolic.path_explorer import GaveUp, NeedsValue, Path
from .choices import Bounds, Choices, MorePicks, Picks, Probe

_KEPT = 50_000
_FEW_WHOLE_NUMBERS = 64


@dataclass
class FamilyMember:
    """`data` is None for a lemma. `locals` has the family's own names; for a lemma, all of its names.

    `outdated` has the locals that hold rows of a table, each with the columns that later lines gave other cells.
    """

    data: Instance | None
    locals: Scope
    choices: Choices
    outdated: dict[str, set[str]] = field(default_factory=dict)


def _free_types(owner: Owner, lines: Sequence[ast.Node]) -> list[ast.Type]:
    """The types of which these lines take every value."""
    givens = givens_of(owner)
    free = [line for line in lines if isinstance(line, ast.Vary) and line.source is None]
    return [type_of(givens[line.name], line.column) for line in free]


def is_unbounded(owner: Owner) -> bool:
    return any(isinstance(kind, ast.SetType | ast.TableType) for kind in _free_types(owner, lines_of(owner)))


def sizes_vary(owner: Owner) -> bool:
    """Whether sets or tables have no bound on size, or a range in a type ends at a number with no upper bound."""
    givens, lines = givens_of(owner), lines_of(owner)
    free = {line.name for line in lines if isinstance(line, ast.Vary) and line.source is None and line.column is None}
    kinds = {name: kind for name in free if isinstance(kind := givens[name].type, ast.NumberType)}
    endless = {name for name, kind in kinds.items() if not any(bound.op[0] == "<" for bound in kind.bounds)}
    members = owner.members if isinstance(owner, ast.Lemma) else owner.problem.target.members
    typed = (node for member in members if isinstance(member, ast.Given | ast.Find) for node in member.walk())
    ranges = (node for node in typed if isinstance(node, ast.Binary) and node.op == "..")
    return is_unbounded(owner) or any(free_names(node) & endless for node in ranges)


def has_numbers(owner: Owner) -> bool:
    """Whether a structure may stand for infinitely many instances."""
    kinds = [node for kind in _free_types(owner, lines_of(owner)) for node in kind.walk()]
    return any(isinstance(kind, ast.NumberType) and kind.kind != "bool" for kind in kinds)


@cache
def _is_last_pick(owner: Owner, line: ast.Vary) -> bool:
    later = lines_of(owner)[lines_of(owner).index(line) + 1 :]
    real = all(isinstance(kind, ast.NumberType) and kind.kind == "real" for kind in _free_types(owner, later))
    return real and not any(isinstance(each, ast.Vary) and each.source for each in later)


def build(
    owner: Owner,
    functions: Functions,
    choices: Choices,
    assume_last: bool = False,
    one_answer: bool = False,
    pinned: Point | None = None,
) -> FamilyMember | None:
    """None if an `assume` rules the instance out. Each is read as early as it can be, unless `assume_last`.

    `one_answer` and `pinned` say how graph built-ins answer, as in the run that follows.
    """
    with every_answer(choices.path, one_answer, pinned):
        return _build(owner, functions, choices, assume_last)


def _build(owner: Owner, functions: Functions, choices: Choices, assume_last: bool) -> FamilyMember | None:
    binder = DataBinder(owner if isinstance(owner, ast.Lemma) else owner.problem.target, functions)
    binder.how_to_fill = f"in `{owner.name}`, write `any {{0}}` for all of its values, or `{{0}} = …` for one"
    names, waiting = list[str](), overtaken(owner)
    scopes: dict[ast.Assume, Scope] = {}  # As they were where each `assume` stands: a later line may hide a name.
    outdated: dict[str, set[str]] = {}
    reuse = _Reuse(owner, binder, choices, not assume_last)
    for line in lines_of(owner):
        reuse.before(line)
        for assume in waiting.get(line, ()):
            scopes.setdefault(assume, dict(binder.scope))
        if isinstance(line, ast.Assume):
            scope = scopes.setdefault(line, dict(binder.scope))
            if not (assume_last or holds(line.condition, scope)):
                return None
            continue
        assert isinstance(line, ast.Vary | ast.Fill | ast.Let)
        if isinstance(line, ast.Vary):
            _note_outdated(line, binder, names, outdated)
            _Varying(owner, line, binder, choices).run()
        else:
            binder.fill(line)
        names.append(line.name)
    if assume_last and not all(holds(assume.condition, scope) for assume, scope in scopes.items()):
        return None
    if isinstance(owner, ast.Lemma):
        givens = {name: binder.value(name) for name in binder.givens}
        return FamilyMember(None, {**binder.scope, **givens}, choices, outdated)
    own = {name: binder.scope[name] for name in names if name not in binder.givens}
    reuse.adopt()
    data = finished(binder)
    reuse.keep(data)
    return None if data is None else FamilyMember(data, own, choices, outdated)


def _rows_in(value: object) -> Iterator[Row]:
    if isinstance(value, Row):
        yield value
    elif isinstance(value, Map | Set | tuple) and not isinstance(value, Enumeration):
        for part in (*value.keys.axes, *value.cells) if isinstance(value, Map) else value:
            yield from () if type(part) is int else _rows_in(part)


def _note_outdated(line: ast.Vary, binder: DataBinder, names: Sequence[str], outdated: dict[str, set[str]]) -> None:
    for name in names if line.column else ():
        rows = () if name in binder.givens else _rows_in(binder.scope[name])
        if line.column and any(line.column in row.table.names for row in rows):
            outdated.setdefault(name, set()).add(line.column)


class _Reuse:
    """Consecutive structures differ in their last picks. The givens that those do not affect are validated once."""

    def __init__(self, owner: Owner, binder: DataBinder, choices: Choices, wanted: bool) -> None:
        self.binder, self.choices, self.consulted = binder, choices, choices.path.consulted
        self.line, self.names = (None, []) if isinstance(owner, ast.Lemma) else fixed_before_last_choice(owner)
        self.picks: list[int] | None = None  # Those that settle these givens, if picks alone do.
        self.values: dict[str, Value] = {}
        self.wanted = wanted

    def before(self, line: ast.Node) -> None:
        choices = self.choices
        if line is self.line and self.wanted and not choices.numbers and choices.path.consulted == self.consulted:
            picks, values = choices.path.memory.get((_Reuse, line), (None, {}))
            self.picks, self.values = list(choices.picks), values if picks == choices.picks else {}
            self.adopt()

    def adopt(self) -> None:
        for name, value in self.values.items():
            self.binder.adopt(name, value)

    def keep(self, data: Instance | None) -> None:
        if data is not None and self.picks is not None and not self.values:
            values = {name: data.scope[name] for name in self.names}
            # A row is known by its table, and the lines before the last pick may have taken one from a new table.
            if not any(True for value in values.values() for _ in _rows_in(value)):
                self.choices.path.memory[_Reuse, self.line] = self.picks, values


def finished(binder: DataBinder) -> Instance | None:
    try:
        return with_domains(binder.finish())
    except BrokenAssumption:
        return None


def with_domains(data: Instance) -> Instance:
    """Fills the domains' caches and the lazy constants now. What a later branch cached would hold only there."""
    for constant in data.scope.values():
        if isinstance(constant, Deferred):
            constant.read(data.scope)
    for domain in data.domains.values():
        _ = domain.bounds if isinstance(domain.find.type, ast.NumberType) else domain.pool_list
    return data


def structures(owner: Owner, functions: Functions, path: Path, start: Picks = (), ways: int = 1) -> Iterator[Picks]:
    """In the order of the collections, so small ones tend to come first."""
    path.restart()
    try:
        next(path.branches(lambda: build(owner, functions, Probe(path, start))), None)
    except MorePicks as more:
        counts, last = more.counts, more.last
    except LimitError:
        raise
    except (NeedsValue, GaveUp, SpecError, Undecided):  # It comes again when the structure is checked.
        counts, last = (), True
    else:
        counts, last = (), True
    # The first structures tend to be the smallest, so only they stand for all in the estimate.
    ways = math.prod(counts) * (1 if any(start) else ways)
    enforce("structures", ways, owner.span)
    for picks in _product(counts):
        yield from [start + picks] if last else structures(owner, functions, path, start + picks, ways)


def _product(counts: Sequence[int]) -> Iterator[Picks]:
    if len(counts) == 1:
        return ((position,) for position in range(counts[0]))
    return itertools.product(*map(range, counts))


class _LazyList:
    """Items of a lazy collection by position. The first ones are cached, and one cursor serves the rest."""

    def __init__(self, collection: Enumeration) -> None:
        self._collection = collection
        self._first: list[Value] = []
        self._item: Value = UNASSIGNED
        self._cursor, self._position = iter(collection.members()), -1

    def __getitem__(self, position: int) -> Value:
        if position < len(self._first):
            return self._first[position]
        if position < self._position:
            self._cursor, self._position = iter(self._collection.members()), -1
        while self._position < position:
            self._item, self._position = next(self._cursor), self._position + 1
            if self._position == len(self._first) < _KEPT:
                self._first.append(self._item)
        return self._item


class _Varying:
    """One `any` line."""

    def __init__(self, owner: Owner, line: ast.Vary, binder: DataBinder, choices: Choices) -> None:
        self.owner, self.line, self.binder, self.choices = owner, line, binder, choices
        self._consulted = choices.path.consulted

    def run(self) -> None:
        line, binder = self.line, self.binder
        try:
            if line.column is not None:
                binder.supply_column(line.name, line.column, self._column(line.column), line.span)
            elif line.name in binder.givens:
                binder.supply(line.name, self._listed(line.source) if line.source else self._typed(), line.span)
            else:
                assert line.source is not None
                binder.scope[line.name] = self._listed(line.source)
        except SpecError as error:
            raise error.at(line.span) from None

    def _listed(self, source: ast.Expr) -> Value:
        entries = Entries(self.line.axes, self.binder.scope)
        values = self._picked(source, entries.each(source).tolist())
        return values[0] if entries.keys is None else Map(entries.keys, values)

    def _picked(self, source: ast.Expr, values: Sequence[Value]) -> list[Value]:
        collections = list(map(ops.elements, values))
        picks = self.choices.pick(list(map(len, collections)), _is_last_pick(self.owner, self.line))
        return [self._indexable(source, each)[position] for each, position in zip(collections, picks)]

    def _indexable(self, source: ast.Expr, collection: Items) -> Set | tuple[Value, ...] | _LazyList:
        """A lazy collection is shared between instances where the names that its expression reads are equal."""
        if not isinstance(collection, Enumeration):
            return collection if isinstance(collection, Set) else tuple(collection)
        if self.choices.path.consulted != self._consulted:  # It may be another on another branch.
            return _LazyList(collection)
        key: list[Hashable] = [source]
        for name in sorted(free_names(source) & self.binder.scope.keys()):
            value = self.binder.value(name) if name in self.binder.givens else self.binder.scope[name]
            parts = tuple(value) if type(value) is Set else (value,)
            if not all(type(part) in (int, str) for part in parts):
                return _LazyList(collection)
            key.append((isinstance(value, Set), parts))
        shared: dict[Hashable, _LazyList] = {} if self.line.axes else self.choices.path.memory
        return shared.setdefault(tuple(key), _LazyList(collection))

    def _column(self, column: str) -> list[Value]:
        line, given = self.line, self.binder.givens[self.line.name]
        if given.axes:
            raise SpecError(f"`{line.name}` has axes, so its columns cannot vary on their own")
        rows = self.binder.row_count(line.name)
        if line.source is not None:
            return self._picked(line.source, Entries((), self.binder.scope).each(line.source).tolist() * rows)
        kind, entries = type_of(given, column), self.binder.entries(line.name)
        return [self._any(kind, entries, 0, f"{line.name}[{row + 1}].{column}") for row in range(rows)]

    def _typed(self) -> Value:
        name, entries = self.line.name, self.binder.entries(self.line.name)
        kind, keys = self.binder.givens[name].type, entries.keys
        if keys is None:
            return self._any(kind, entries, 0, name)
        named = Entries(self.line.axes, self.binder.scope).keys or keys
        places = [keys.position(key) for key in named] if self.line.axes else range(keys.size)
        if -1 in places:
            raise ops.out_of_range(named.key(places.index(-1)))
        return Map(named, [self._any(kind, entries, place, entry_name(name, keys, place)) for place in places])

    def _any(self, kind: ast.Type, entries: Entries, entry: int, label: str) -> Value:
        choices = self.choices
        if isinstance(kind, ast.NumberType):
            bounds = [(bound.op, ops.number(entries.each(bound.value, [entry]).at(0))) for bound in kind.bounds]
            return self._number(kind, bounds, label)
        if isinstance(kind, ast.SetType):
            return Set(range(1, choices.size(False) + 1))
        if isinstance(kind, ast.TableType):
            later = {each.column for each in self.owner.members if isinstance(each, ast.Vary) and each.name == label}
            return List(
                tuple(
                    UNASSIGNED if c.name in later else self._any(c.type, entries, entry, f"{label}[{row}].{c.name}")
                    for c in kind.columns
                )
                for row in range(1, choices.size(True) + 1)
            )
        assert isinstance(kind, ast.DomainType)
        pool = self._pool(kind.source, entries, entry)
        if kind.kind == "element":
            return pool[choices.element(len(pool))]
        if kind.kind == "subset":
            return Set(itertools.compress(pool, choices.pick([2] * len(pool))))
        left = list(pool)
        return List([left.pop(position) for position in choices.pick(range(len(pool), 0, -1))])

    def _pool(self, source: ast.Expr, entries: Entries, entry: int) -> Set:
        pool = ops.as_set(entries.each(source, [entry]).at(0))
        stated = {line.name for line in lines_of(self.owner) if isinstance(line, ast.Vary | ast.Fill)}
        inferred = isinstance(source, ast.Name) and source.id in self.binder.givens.keys() - stated
        return Set(range(1, 4)) if inferred and not pool and is_unbounded(self.owner) else pool

    def _number(self, kind: ast.NumberType, bounds: Bounds, label: str) -> Number:
        values: Sequence[Number] = (False, True)
        if kind.kind != "bool":
            limits = [limit for _, limit in bounds if is_rational(limit)]
            lone = kind.kind == "int" and label == self.line.name and {op[0] for op, _ in bounds} == {"<", ">"}
            if not (lone and len(limits) == len(bounds) and max(limits) - min(limits) <= _FEW_WHOLE_NUMBERS):
                return self.choices.number(label, kind.kind == "int", bounds)
            values = range(math.floor(min(limits)), math.ceil(max(limits)) + 1)
        values = [value for value in values if all(ops.ordered(op, value, limit) for op, limit in bounds)]
        return values[self.choices.pick([len(values)])[0]]
