"""Takes an instance, and gives the decision whose values are interchangeable, such as equal machines, if any.

A type system shows that permuting the values keeps feasibility and cost, as for the scalarsets of Ip and Dill,
"Better verification through symmetry".
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Literal, NamedTuple

from ...compiler.binding.instance import Instance
from ...compiler.evaluation.environment import free_names
from ...compiler.runtime.operators import elements
from ...compiler.runtime.values import Row
from ...grammar import syntax as ast
from ...grammar.quoting import one_line
from ..goals.goal import decided_names

Kind = Literal["plain", "label", "labels"]  # Renaming leaves it as it is; renames it; renames and reorders its members.
Names = dict[str, Kind]
_COMPARED_WITH = {"==": "label", "!=": "label", "in": "labels", "not in": "labels"}
_KIND_OF_ENTRY: dict[str | None, Kind] = {"element": "label", "subset": "labels"}
_EXTREMES = ("min", "max")
_ORDERLESS = ("sum", "count", "all", "any", *_EXTREMES)


class _NotSymmetric(Exception):
    """The problem may tell two labels apart."""


class Symmetry(NamedTuple):
    """The text treats all values of this decision alike. Unless `total`, it takes a `min` or `max` in their order."""

    decision: str
    pool: ast.Expr
    total: bool


@cache
def symmetry_of(problem: ast.Problem) -> Symmetry | None:
    for find in problem.all(ast.Find):
        if find.axes and isinstance(find.type, ast.DomainType) and find.type.kind == "element":
            with suppress(_NotSymmetric):
                renaming = _Renaming(problem, find.type.source)
                renaming.check(find)
                return Symmetry(find.name, find.type.source, renaming.total)
    return None


def labelled_decision(data: Instance) -> str | None:
    """The decision whose values may be permuted in this instance. None unless that is shown."""
    symmetry = symmetry_of(data.problem)
    if symmetry is None or not symmetry.total or not (domain := data.domains[symmetry.decision]).size:
        return None
    # A generator meets a repeated item twice, and a tuple equals each of several rows.
    items = list(elements(domain.entries.each(symmetry.pool, [0]).at(0)))
    kinds = set(map(type, items))
    return symmetry.decision if (kinds <= {int, str} or kinds == {Row}) and len(set(items)) == len(items) else None


def restricted_growth_strings(entries: int, labels: int) -> Iterator[tuple[int, ...]]:
    """One of each class under renaming: that in which the labels first appear in their own order."""
    waiting: list[tuple[int, ...]] = [()]
    while waiting:
        start = waiting.pop()
        if len(start) == entries:
            yield start
        else:
            waiting += [(*start, label) for label in reversed(range(min(max(start, default=-1) + 2, labels)))]


def count_partitions(entries: int, labels: int, most: int) -> int:
    """Into at most `labels` blocks, by the recurrence of Stirling's numbers. It stops at `most`."""
    ways = [1]  # By the number of labels in use.
    for _ in range(entries):
        ways = [used * same + fewer for used, (same, fewer) in enumerate(zip([*ways, 0], [0, *ways]))][: labels + 1]
        if sum(ways) >= most:
            return most
    return sum(ways)


class _Renaming:
    """It acts on every decision that chooses from the pool, is a subset of it, or has it as an axis."""

    def __init__(self, problem: ast.Problem, pool: ast.Expr) -> None:
        self.problem, self.pool, self.total = problem, pool, True
        self.finds = {find.name: find for find in problem.all(ast.Find)}
        decided = decided_names(problem)
        self.lets = {let.name: let for let in problem.all(ast.Let) if let.parameters is not None or let.name in decided}

    def check(self, chosen: ast.Find) -> None:
        nodes = list(self.problem.walk())
        local = {name for node in nodes if isinstance(node, ast.Pattern) for name in node.names()}
        local.update(name for let in self.lets.values() for name in let.parameters or ())
        named = [getattr(member, "name", None) for member in self.problem.members]
        # Equal text must mean the same set everywhere, and a built-in's name the built-in.
        hidden = local & (free_names(self.pool) | self.lets.keys() | self.finds.keys())
        late = free_names(self.pool).intersection(named[named.index(chosen.name) :])
        if hidden or late or self.lets.keys() & _ORDERLESS or any(self._is_pool(axis.source) for axis in chosen.axes):
            raise _NotSymmetric
        for find in self.finds.values():
            bound = {name for axis in find.axes if self._is_pool(axis.source) for name in axis.pattern.names()}
            if bound & free_names(find) or free_names(self.pool).intersection(named[named.index(find.name) :]):
                raise _NotSymmetric
        for member in self.problem.members:
            if isinstance(member, ast.Require | ast.Objective):
                self._plain(member.condition if isinstance(member, ast.Require) else member.value, {})

    def _is_pool(self, node: ast.Expr) -> bool:
        return one_line(node) == one_line(self.pool)

    def _plain(self, node: ast.Node | None, names: Names) -> Kind:
        if node is not None and self._kind(node, names) != "plain":
            raise _NotSymmetric
        return "plain"

    def _kind(self, node: ast.Node, names: Names) -> Kind:
        if isinstance(node, ast.Name):
            if node.id in self.finds:
                return self._entry(self.finds[node.id], [])
            return self._kind(self.lets[node.id].body, {}) if node.id in self.lets else names.get(node.id, "plain")
        if isinstance(node, ast.Index) and isinstance(node.target, ast.Name) and node.target.id in self.finds:
            return self._entry(self.finds[node.target.id], [self._kind(index, names) for index in node.indices])
        if isinstance(node, ast.Compare):
            return self._compare(node, names)
        if isinstance(node, ast.Call):
            return self._call(node, names)
        if isinstance(node, ast.Comprehension | ast.Generator):
            body, reordered = self._items(node if isinstance(node, ast.Generator) else node.generator, names)
            if body == "label" and getattr(node, "kind", None) == "set":
                return "labels"
            if body != "plain" or reordered:
                raise _NotSymmetric
            return "plain"
        for child in node.children():
            self._plain(child, names)
        return "plain"

    def _compare(self, node: ast.Compare, names: Names) -> Kind:
        kinds = [self._kind(operand, names) for operand in node.operands]
        for left, op, right in zip(kinds, node.ops, kinds[1:]):
            if (left, right) not in (("plain", "plain"), ("label", _COMPARED_WITH.get(op))):
                raise _NotSymmetric
        return "plain"

    def _entry(self, find: ast.Find, indices: list[Kind]) -> Kind:
        axes = ["label" if self._is_pool(axis.source) else "plain" for axis in find.axes]
        kind = find.type.kind if isinstance(find.type, ast.DomainType) and self._is_pool(find.type.source) else None
        own = _KIND_OF_ENTRY.get(kind, "plain")
        if indices != axes and (own != "plain" or {*indices, *axes} - {"plain"}):
            raise _NotSymmetric
        return own

    def _call(self, node: ast.Call, names: Names) -> Kind:
        if (let := self.lets.get(node.function)) is not None:
            if let.parameters is None or let.span.end > node.span.start:
                raise _NotSymmetric
            return self._kind(let.body, dict(zip(let.parameters, [self._kind(each, names) for each in node.arguments])))
        only = node.arguments[0] if len(node.arguments) == 1 and node.function in _ORDERLESS else None
        if isinstance(only, ast.Generator):
            body, reordered = self._items(only, names)
            if body != "plain" and node.function != "count":
                raise _NotSymmetric
            # Sets are only partly ordered, so their `min` depends on which comes first.
            self.total &= not reordered or node.function not in _EXTREMES or self._is_number(only.body)
        elif isinstance(only, ast.Name) and only.id in self.finds and self.finds[only.id].axes:
            find = self.finds[only.id]
            if self._entry(find, ["label" if self._is_pool(axis.source) else "plain" for axis in find.axes]) != "plain":
                raise _NotSymmetric
            self.total &= node.function not in _EXTREMES or isinstance(find.type, ast.NumberType)
        elif not (only and node.function == "count" and self._kind(only, names) == "labels"):
            for argument in node.arguments:
                self._plain(argument, names)
        return "plain"

    def _is_number(self, node: ast.Expr) -> bool:
        """Whether the text shows that it is one."""
        if isinstance(node, ast.Binary):
            sides = map(self._is_number, (node.left, node.right))
            return any(sides) if node.op in ("+", "-") else node.op not in ("|", "&", "..")
        if isinstance(node, ast.IfElse):
            return self._is_number(node.then) and self._is_number(node.otherwise)
        if isinstance(node, ast.Call) and node.function in self.lets:
            return self._is_number(self.lets[node.function].body)
        if isinstance(node, ast.Call) and node.function in _EXTREMES and isinstance(node.arguments[0], ast.Generator):
            return all(map(self._is_number, filter(None, (node.arguments[0].body, node.arguments[0].default))))
        if isinstance(node, ast.Call):
            return node.function in ("sum", "count", "abs", "floor", "ceil")
        if isinstance(node, ast.Index) and isinstance(node.target, ast.Name) and node.target.id in self.finds:
            return isinstance(self.finds[node.target.id].type, ast.NumberType)
        return isinstance(node, ast.Constant | ast.Unary | ast.Compare | ast.Logic)

    def _items(self, generator: ast.Generator, names: Names) -> tuple[Kind, bool]:
        """Their kind, and whether renaming may change their order."""
        self._plain(generator.default, names)
        inner, reordered = dict(names), False
        for binder in generator.binders:
            source = "labels" if self._is_pool(binder.source) else self._kind(binder.source, inner)
            if source == "label" or (source == "labels" and binder.pattern.name is None):
                raise _NotSymmetric
            inner.update(dict.fromkeys(binder.pattern.names(), "label" if source == "labels" else "plain"))
            reordered |= source == "labels"
        self._plain(generator.condition, inner)
        return self._kind(generator.body, inner), reordered
