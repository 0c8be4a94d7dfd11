"""Truths that hold at every state, by what a node means. Takes a claim, and gives those about the nodes in it."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial

from ..runtime.numbers import Rational
from ..runtime.operators import rational
from .guarded_values import cases
from .terms import Kind, Node, Term, all_of, any_of, at_most, below, cases_of, combination, equals, implies, total
from .unknowns import Order

_MOST_LEVELS, _MOST_SPARSE = 100_000, 300  # The latter for a maximum, whose own levels are mostly enough.
Topic = tuple[Hashable, Callable[[], Iterator[Term]]]  # A key, and the lemmas that go with it.


def nodes_near(term: Term, depth: int = 2) -> set[Node]:
    """Its nodes, and those that its comparisons and conjunctions read."""
    inner = [
        arg for node in term.coefs if depth and node.kind in (Kind.ALL, Kind.AT_MOST, Kind.EQUALS) for arg in node.args
    ]
    return set(term.coefs).union(*(nodes_near(arg, depth - 1) for arg in inner))


def _is_zero(term: Term) -> Iterator[Term]:
    yield at_most(term)
    yield at_most(-term)


def _of_floor(node: Node) -> Iterator[Term]:
    gap = node.args[0] - Term(0, {node: 1})
    yield at_most(-gap)
    yield below(gap.shifted(-1))


def _of_maximum(node: Node) -> Iterator[Term]:
    """It is at least each present value, and reaches one."""
    greatest, options = Term(0, {node: 1}), cases_of(node.args)
    yield from (implies(guard, at_most(value - greatest)) for guard, value in options)
    yield any_of(all_of([guard, at_most(greatest - value)]) for guard, value in options)


def _of_levels(subject: Term) -> Iterator[Term]:
    """A number has exactly one of its values. A maximum of known numbers has one of those that are present."""
    node = subject.node
    guards: dict[Rational, list[Term]] = {}
    if node and node.kind is Kind.MAXIMUM and not any(value.coefs for value in node.args[1::2]):
        for guard, value in cases_of(node.args):
            guards.setdefault(value.const, []).append(guard)
        shares = [(level, equals(subject.shifted(-level))) for level in guards]
        yield from (at_most(share - total(guards[level])) for level, share in shares)
        yield from _one_of(subject, shares)
    low, high, spacing = subject.extreme(-1), subject.extreme(1), subject.spacing
    if not spacing or isinstance(low, float) or isinstance(high, float):
        return
    if high - low < spacing * (_MOST_SPARSE if guards else _MOST_LEVELS):
        yield from _one_of(subject, [(rational(level), share) for share, level in cases(subject)])


def _one_of(subject: Term, shares: list[tuple[Rational, Term]]) -> Iterator[Term]:
    yield from _is_zero(total(share for _, share in shares).shifted(-1))
    yield from _is_zero(combination(shares) - subject)


def _of_order(order: Order) -> Iterator[Term]:
    """Each position has one element. Each element is last or has one successor, which is later; and likewise back."""
    places, elements = order.places, range(order.length)
    for position in range(1, order.length + 1):
        yield from _is_zero(total(equals(place.shifted(-position)) for place in places).shifted(-1))
    for i in elements:
        for step, end in ((1, order.length), (-1, 1)):
            neighbours = [equals((places[j] - places[i]).shifted(-step)) for j in elements if j != i]
            yield from _is_zero(total([*neighbours, equals(places[i].shifted(-end))]).shifted(-1))
        yield from (at_most(equals((places[j] - places[i]).shifted(-1)) - order.before(i, j)) for j in elements)


def topics(claim: Term) -> Iterator[Topic]:
    shallow = nodes_near(claim, 1)
    for node in nodes_near(claim, 3):
        if node.kind in (Kind.FLOOR, Kind.MAXIMUM):
            yield node, partial(_of_floor if node.kind is Kind.FLOOR else _of_maximum, node)
        elif node.kind is Kind.EQUALS and node in shallow:
            subject = Term(0, node.args[0].coefs)
            if isinstance(order := next(iter(subject.coefs)).group, Order):
                yield order, partial(_of_order, order)
            yield subject, partial(_of_levels, subject)
