"""Rows that can be false only where each of their indices is in a subset, such as "no two non-neighbours".

There may be far too many to list. The false ones are found from the subset's members, by an index on each binder, as
a database pushes a selection below a join. A `let` that lists the indices is read through, and never computed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...grammar import syntax as ast
from ..runtime import operators as ops
from ..runtime.values import Row, Subset, Value
from .environment import STATE, Decision, Deferred, Scope, free_names, reads_decisions
from .evaluator import bind, evaluate, evaluate_as, holds
from .row_sources import RowSource


@dataclass
class _Level:
    """A binder, and the `element` of the subset that its item stands for. Without one, it runs over the subset."""

    binder: ast.Binder
    element: ast.Expr | None
    index: dict[Value, list[Value]] = field(default_factory=dict)
    indexed: set[Value] = field(default_factory=set)
    widest: Sequence[Value] = ()  # Items that are all in the index.

    def matches(self, scope: Scope, members: Sequence[Value]) -> Sequence[Value]:
        if self.element is None:
            return members
        source = evaluate_as(ops.as_set, self.binder.source, scope)
        if not _is_within(source.items, self.widest):
            for item in set(source) - self.indexed:
                bind(self.binder.pattern, item, inner := dict(scope))
                element = evaluate(self.element, inner)
                self.index.setdefault(element.cells if isinstance(element, Row) else element, []).append(item)
                self.indexed.add(item)
            self.widest = max(source.items, self.widest, key=len)
        found = [item for member in members for item in self.index.get(member, ()) if item in source]
        return sorted(found, key=source.position)


def _is_within(items: Sequence[Value], known: Sequence[Value]) -> bool:
    if isinstance(items, range) and isinstance(known, range):
        return not items or (items[0] in known and items[-1] in known)
    return items is known


def _conjuncts(node: ast.Expr, wanted: bool) -> Iterator[tuple[ast.Expr, bool]]:
    """Parts with their truth values, all of which they have where the whole has the wanted one."""
    if isinstance(node, ast.Unary) and node.op == "not":
        yield from _conjuncts(node.operand, not wanted)
    elif isinstance(node, ast.Logic) and wanted == (node.op == "and"):
        for place, operand in enumerate(node.operands):
            yield from _conjuncts(operand, wanted or (node.op == "implies" and not place))
    else:
        yield node, wanted


def _memberships(rows: ast.Generator, scope: Scope) -> list[tuple[ast.Expr, ast.Expr]] | None:
    """The pairs `element in subset` that hold in a false row. None if the row reads decisions in another way."""
    found = []
    for node, wanted in (*_conjuncts(rows.body, False), *(_conjuncts(rows.condition, True) if rows.condition else ())):
        if reads_decisions(free_names(node), scope):
            if not isinstance(node, ast.Compare) or node.ops != ("in" if wanted else "not in",):
                return None
            if reads_decisions(free_names(node.operands[0]), scope):
                return None
            found.append((node.operands[0], node.operands[1]))
    return found


def _listing(rows: ast.Generator, problem: ast.Problem, scope: Scope) -> ast.Generator | None:
    """The generator of the `let` that the rows run over, if that is a list of tuples which is not computed yet."""
    name = getattr(rows.binders[0].source, "id", None)
    body = next((let.body for let in problem.all(ast.Let) if let.name == name), None)
    if len(rows.binders) == 1 and isinstance(body, ast.Comprehension) and type(scope.get(name or "")) is Deferred:
        return body.generator
    return None


def _through(listing: ast.Generator, pattern: ast.Pattern, elements: list[ast.Expr]) -> list[ast.Expr]:
    """The elements in terms of the listing's binders, or none if one of them is no plain part of the pattern."""
    items = listing.body.items if isinstance(listing.body, ast.Display) and listing.body.kind == "tuple" else ()
    parts = {part.name: item for part, item in zip(pattern.parts, items)}
    names = [element.id for element in elements if isinstance(element, ast.Name) and element.id in parts]
    return [parts[name] for name in names] if len(names) == len(elements) else []


def _levels(binders: Sequence[ast.Binder], elements: list[ast.Expr], decision: str, scope: Scope) -> list[_Level]:
    """One for each binder, if the binders and the elements pair off. Else none."""
    names = [name for binder in binders for name in binder.pattern.names()]
    levels = []
    for binder in binders:
        own = [each for each in elements if free_names(each) & set(names) == set(binder.pattern.names())]
        if getattr(binder.source, "id", None) == decision and not own:
            levels.append(_Level(binder, None))
        elif len(own) == 1 and not reads_decisions(free_names(binder.source), scope):
            levels.append(_Level(binder, own[0]))
    paired = len(levels) == len(binders) > 1 and sum(each.element is not None for each in levels) == len(elements)
    return levels if paired and len(set(names)) == len(names) and not scope.keys() & names else []


@dataclass
class ConflictRows:
    source: RowSource
    rows: ast.Generator
    decision: str
    levels: list[_Level]
    listing: ast.Generator | None

    @staticmethod
    def of(source: RowSource, problem: ast.Problem, scope: Scope) -> ConflictRows | None:
        rows = source.generator
        if rows is None or scope.keys() & source.names or (pairs := _memberships(rows, scope)) is None:
            return None
        whole = [each.source for each in rows.binders if reads_decisions(free_names(each.source), scope)]
        decisions = {getattr(each, "id", "") for each in (*whole, *(subset for _, subset in pairs))}
        if len(decisions) != 1 or type(scope.get(decision := decisions.pop())) is not Decision:
            return None
        elements, listing = [element for element, _ in pairs], _listing(rows, problem, scope)
        if listing is not None:
            elements = _through(listing, rows.binders[0].pattern, elements)
        levels = _levels((listing or rows).binders, elements, decision, scope)
        return ConflictRows(source, rows, decision, levels, listing) if levels else None

    @property
    def is_complement(self) -> bool:
        """Whether the rows are for the pairs that something lacks, as the non-edges of a graph."""
        condition = self.listing.condition if self.listing else None
        parts = _conjuncts(condition, True) if condition else ()
        return any(getattr(node, "ops", None) == ("not in" if wanted else "in",) for node, wanted in parts)

    def first_false(self, scope: Scope, involving: Value | None = None) -> str | None:
        """The name of a false row. With `involving`, of one that this member of the subset is in."""
        members = ops.expect(scope[STATE][self.decision], Subset).items
        choices = [[members] * len(self.levels)]
        if involving is not None:
            places = range(len(self.levels))
            choices = [[[involving] if place == own else members for place in places] for own in places]
        candidates = (each for choice in choices for each in self._bindings(dict(scope), choice))
        return next(filter(None, (self._if_false(each, scope) for each in candidates)), None)

    def _bindings(self, scope: Scope, members: Sequence[Sequence[Value]]) -> Iterator[Scope]:
        if not members:
            yield scope
            return
        level = self.levels[-len(members)]
        for item in level.matches(scope, members[0]):
            bind(level.binder.pattern, item, scope)
            yield from self._bindings(scope, members[1:])

    def _if_false(self, inner: Scope, outer: Scope) -> str | None:
        rows, listing = self.rows, self.listing
        if listing is not None:
            if listing.condition is not None and not holds(listing.condition, inner):
                return None
            bind(rows.binders[0].pattern, evaluate(listing.body, inner), inner := dict(outer))
        if (rows.condition is None or holds(rows.condition, inner)) and not holds(rows.body, inner):
            return self.source.row_name(inner)
        return None
