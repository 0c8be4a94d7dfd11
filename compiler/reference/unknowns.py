"""The variables of a problem's decisions, from their declared types, and each decision as a symbolic value."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from ...grammar import syntax as ast
from ..binding.domains import Domain
from ..evaluation.environment import free_names
from ..evaluation.evaluator import bind, evaluate
from ..runtime import operators as ops
from ..runtime.numbers import Rational, Scalar
from ..runtime.values import Keys, Map, Set, Value
from .guarded_values import Choice, Collection, Entries, Ordering, Symbolic
from .terms import BIT, ONE, ZERO, Group, Limit, Node, Range, Term, at_most, below, total, variable

Bounds = Sequence[tuple[str, Rational]]  # Comparisons, each with its limit.


class Options(Group):
    """A choice: a truth for each option."""

    one_hot = True

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.truths = [variable(BIT, self) for _ in range(size)] if size > 1 else [ONE] * size

    def assignments(self) -> Iterator[dict[Node, Term]]:
        none = {node: ZERO for truth in self.truths for node in truth.coefs}
        return (none | {node: ONE} for node in none)


class Order(Group):
    """A permutation: for each pair i < j the truth that i comes first, and each element's position from 1."""

    def __init__(self, length: int) -> None:
        super().__init__(math.factorial(min(length, 20)))
        self.length = length
        self.pairs = {pair: variable(BIT, self) for pair in itertools.combinations(range(length), 2)}
        self.places = [variable(Range(1, length, 1), self) for _ in range(length)]

    def before(self, one: int, other: int) -> Term:
        if one == other:
            return ZERO
        return self.pairs[one, other] if one < other else ~self.pairs[other, one]

    @cached_property
    def element_of(self) -> dict[Node, int]:
        return {node: element for element, place in enumerate(self.places) for node in place.coefs}

    def place_in_pairs(self, element: int) -> Term:
        return total(self.before(other, element) for other in range(self.length)).shifted(1)

    def assignments(self) -> Iterator[dict[Node, Term]]:
        for places in itertools.permutations(range(1, self.length + 1)):
            values = [*(int(places[i] < places[j]) for i, j in self.pairs), *places]
            terms = [*self.pairs.values(), *self.places]
            yield {node: Term(value) for term, value in zip(terms, values) for node in term.coefs}


def _limit(kind: str, value: Value) -> Rational:
    """To a whole number, an irrational limit is as good as the half beside it."""
    if kind == "int" and isinstance(value, Scalar):
        return ops.whole(math.floor(value)) + Fraction(value != math.floor(value), 2)
    return ops.rational(value)


def entry_types(domain: Domain) -> Iterator[Set | Bounds]:
    """For each entry of a decision: the set that it draws on, or the bounds of its number."""
    kind, scope = domain.find.type, dict(domain.entries.scope)
    indices = {name for axis in domain.find.axes for name in axis.pattern.names()}
    allowed: Set | Bounds | None = None
    for key in [()] if domain.keys is None else domain.keys:
        for axis, index in zip(domain.find.axes, key):
            bind(axis.pattern, index, scope)
        if allowed is not None and indices.isdisjoint(free_names(kind)):
            pass
        elif isinstance(kind, ast.DomainType):
            allowed = ops.as_set(evaluate(kind.source, scope))
        else:
            bounds = kind.bounds if isinstance(kind, ast.NumberType) else ()
            allowed = [(bound.op, _limit(domain.kind, evaluate(bound.value, scope))) for bound in bounds]
        yield allowed


def _tightened(values: Range, op: str, limit: Rational) -> Range:
    if values.step:
        limit = {">": limit // 1 + 1, ">=": -(-limit // 1), "<": -(-limit // 1) - 1, "<=": limit // 1}[op]
    if op[0] == ">":
        return values._replace(low=max(values.low, limit))
    return values._replace(high=min(values.high, limit))


class Unknowns:
    """`variables` has one per number, option, element or pair, decision by decision and entry by entry.

    `strict_bounds` has what a real variable's type says beyond its closed range. `is_void` says that some type has no
    value at all. `known_ranges` are by position in `variables`, and hold at every solution.
    """

    def __init__(self, domains: Mapping[str, Domain], known_ranges: Mapping[int, tuple[Limit, Limit]]) -> None:
        self.variables: list[Term] = []
        self.orders: dict[int, Order] = {}  # By the position of their first variable.
        self.strict_bounds: dict[Node, list[Term]] = {}
        self.is_void = False
        self._known_ranges = known_ranges
        self.values = {name: self._decision(domain) for name, domain in domains.items()}

    def _decision(self, domain: Domain) -> Symbolic:
        cells = [
            self._from_pool(domain.kind, allowed) if isinstance(allowed, Set) else self._number(domain.kind, allowed)
            for allowed in entry_types(domain)
        ]
        return cells[0] if domain.keys is None else Entries(Map(domain.keys, list(range(len(cells)))), cells)

    def _number(self, kind: str, bounds: Bounds) -> Term:
        low, high = self._known_ranges.get(len(self.variables), (-math.inf, math.inf))
        values = BIT if kind == "bool" else Range(low, high, 1 if kind == "int" else None)
        for op, limit in bounds:
            values = _tightened(values, op, limit)
        unknown = variable(values)
        gaps = [(op, unknown.shifted(-limit).scaled(1 if op[0] == "<" else -1)) for op, limit in bounds]
        truths = [below(gap) for op, gap in gaps if len(op) == 1]
        self.is_void |= values.low > values.high or ZERO in truths
        self.strict_bounds |= dict.fromkeys(unknown.coefs, truths)
        self.variables.append(unknown)
        return unknown

    def _from_pool(self, kind: str, pool: Set) -> Symbolic:
        if kind == "permutation":
            order = Order(len(pool))
            if order.pairs:
                self.orders[len(self.variables)] = order
            self.variables += order.pairs.values()
            return Ordering(Map(Keys([pool]), list(range(len(pool)))), order.places)
        truths = [variable(BIT) for _ in pool] if kind == "subset" else Options(len(pool)).truths
        self.variables += truths
        self.is_void |= kind == "element" and not truths
        members = list(zip(truths, pool))
        return Collection(members, True, pool) if kind == "subset" else Choice(members, pool)


def earlier(left: Term, right: Term, strictly: bool) -> Term:
    """The truth of `left < right`, or of `left <= right`. For two positions in one order, it is a variable."""
    one, other = left.node, right.node
    if one and other and isinstance(order := one.group, Order) and {one, other} <= order.element_of.keys():
        i, j = order.element_of[one], order.element_of[other]
        return order.before(i, j) if strictly else ~order.before(j, i)
    return below(left - right) if strictly else at_most(left - right)
