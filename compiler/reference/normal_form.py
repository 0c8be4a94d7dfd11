"""Rewriting a term as a polynomial, so that two ways to write one function mostly come out the same.

A node on a few finite decisions becomes its multilinear polynomial, by Shannon expansion, which is unique. A larger
node has its arguments rewritten, and its products multiplied out. The value never changes at any state.
"""

import math
from collections.abc import Iterable
from functools import reduce

from ..runtime.numbers import Rational
from .terms import (
    BIT,
    ONE,
    ZERO,
    Group,
    Kind,
    Node,
    Substitution,
    Term,
    all_of,
    cases_of,
    combination,
    floor,
    ratio,
    shared,
    times,
    total,
)
from .unknowns import Options, Order

Unknown = Node | Group  # A decision: a variable by itself, or a group of them.
_FEW_DECISIONS, _FEW_VALUES, _FEW_FACTORS = 3, 64, 4


def size_of(unknown: Unknown) -> int | float:
    """How many values it has."""
    if isinstance(unknown, Group):
        return unknown.size
    low, high, step = unknown.range
    return math.inf if step is None or isinstance(low, float) or isinstance(high, float) else (high - low) // step + 1


def assignments(unknown: Unknown) -> Iterable[dict[Node, Term]]:
    if isinstance(unknown, Group):
        return unknown.assignments()
    return ({unknown: Term(value)} for value in range(int(unknown.range.low), int(unknown.range.high) + 1))


def are_few(unknowns: frozenset[Unknown]) -> bool:
    """Whether they are truths and choices, and few enough for a table."""
    if len(unknowns) > _FEW_VALUES.bit_length():
        return False
    finite = all(each.one_hot if isinstance(each, Group) else each.range == BIT for each in unknowns)
    return finite and (len(unknowns) <= _FEW_DECISIONS or math.prod(map(size_of, unknowns)) <= _FEW_VALUES)


class Normaliser:
    def __init__(self) -> None:
        self._supports: dict[Node, frozenset[Unknown]] = {}
        self._forms: dict[Node, Term] = {}

    def support(self, terms: Iterable[Term]) -> frozenset[Unknown]:
        """The decisions that they read."""
        return frozenset().union(*(self._support(node) for term in terms for node in term.coefs))

    def _support(self, node: Node) -> frozenset[Unknown]:
        if node not in self._supports:
            self._supports[node] = self.support(node.args) if node.args else frozenset([node.group or node])
        return self._supports[node]

    def of(self, term: Term) -> Term:
        for node in term.coefs:
            if node not in self._forms:
                self._forms[node] = self._form(node)
        return combination(((coef, self._forms[node]) for node, coef in term.coefs.items()), term.const)

    def _form(self, node: Node) -> Term:
        if node.rebuild is None:
            return _variable_form(node)
        if are_few(support := self._support(node)):
            unknown = min(support, key=lambda each: each.serial)
            cases = [(_truth_of(each), Substitution(each).below(node)) for each in assignments(unknown)]
            return total(_product(self.of(guard), self.of(value)) for guard, value in cases)
        args = [self.of(arg) for arg in node.args]
        if node.kind is Kind.SELECT:
            return total(_product(guard, value) for guard, value in cases_of(args))
        if node.kind is Kind.REMAINDER:
            return args[0] - floor(args[0])
        if node.kind in (Kind.PRODUCT, Kind.MONOMIAL):
            return reduce(_product, args)
        if node.kind is Kind.AT_MOST and (difference := _low_bit(args[0])) is not None:
            return difference
        return self._conjunction(args) if node.kind is Kind.ALL else node.rebuild(args)

    def _conjunction(self, members: list[Term]) -> Term:
        by_support: dict[frozenset[Unknown] | Term, Term] = {}
        for member in members:
            key = support if are_few(support := self.support([member])) else member
            by_support[key] = _product(by_support.get(key, ONE), member)
        members = list(by_support.values())
        if sum(member.node is None for member in members) > _FEW_FACTORS:
            return all_of(members)
        return reduce(_product, [x for x in members if x.node is None], all_of(x for x in members if x.node))


def _truth_of(assignment: dict[Node, Term]) -> Term:
    """Of one truth or choice."""
    node, value = max(assignment.items(), key=lambda pair: pair[1].const)
    return Term(0, {node: 1}) if value == ONE else Term(1, {node: -1})


def _variable_form(node: Node) -> Term:
    """The last option of a choice follows from the others, and a position from the pairs."""
    if isinstance(node.group, Options) and node is node.group.truths[-1].node:
        return ~total(node.group.truths[:-1])
    if isinstance(node.group, Order) and node in node.group.element_of:
        return node.group.place_in_pairs(node.group.element_of[node])
    return Term(0, {node: 1})


def _low_bit(term: Term) -> Term | None:
    """The truth of `term <= 0` as `1 - term`, if `term` is whole and lies strictly between -1 and 2.

    That shows once each floor(a) is written as a - f, for some f in [0, 1). Binary digits have this form.
    """
    floors = {node: coef for node, coef in term.coefs.items() if node.kind is Kind.FLOOR}
    rest = combination([(1, term), *((coef, node.args[0] - Term(0, {node: 1})) for node, coef in floors.items())])
    if rest.coefs or not term.is_whole:
        return None
    gaps = [(coef, 1 - _grid(node)) for node, coef in floors.items()]
    low, high = (rest.const - sum(coef * gap for coef, gap in gaps if coef * sign > 0) for sign in (1, -1))
    return ~term if low > -1 and high < 2 else None


def _grid(node: Node) -> Rational:
    """The argument of a floor lies at least this far below the next whole number."""
    step = node.args[0].range.step
    return ratio(1, step.denominator) if step else 0


def _product(left: Term, right: Term) -> Term:
    parts = [(left.const, Term(0, right.coefs)), (right.const, left)]
    parts += [(a * b, _monomial(x, y)) for x, a in left.coefs.items() for y, b in right.coefs.items()]
    return combination(parts)


def _monomial(*nodes: Node) -> Term:
    """Truths multiply by conjunction. The other factors are sorted."""
    factors: list[Term] = []
    for node in nodes:
        factors += node.args if node.kind is Kind.MONOMIAL else [Term(0, {node: 1})]
    truth = all_of(factor for factor in factors if factor.is_truth)
    numbers = sorted((x for x in factors if not x.is_truth), key=lambda x: [node.serial for node in x.coefs])
    factors = numbers if truth == ONE else [truth, *numbers]
    if len(factors) == 1 or truth == ZERO:
        return factors[0]
    values = reduce(times, factors).range
    return shared(Kind.MONOMIAL, tuple(factors), factors, values, lambda args: reduce(times, args))
