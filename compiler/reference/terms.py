"""Terms: exact functions of the decisions, as linear forms over shared nodes.

Each constructor takes terms and gives a term with the stated value at every state. It folds constants, and gives the
same node for the same arguments (hash consing), so that equal structure is found by identity. Each node carries an
interval and a step, by interval arithmetic. A *truth* is a term whose value is 0 or 1.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from ..runtime.numbers import Rational

Limit = int | Fraction | float  # The only floats are the two infinities.
_SERIALS = itertools.count()
_SERIAL = attrgetter("serial")


class Kind(Enum):
    VARIABLE = auto()
    ALL = auto()
    AT_MOST = auto()
    EQUALS = auto()
    GRAPH = auto()
    SELECT = auto()
    MAXIMUM = auto()
    FLOOR = auto()
    REMAINDER = auto()
    PRODUCT = auto()
    MONOMIAL = auto()


class Range(NamedTuple):
    """The value lies between `low` and `high`, and is a whole multiple of `step` unless that is None."""

    low: Limit
    high: Limit
    step: Rational | None


BIT = Range(0, 1, 1)


class Group:
    """Variables that make up one decision, and so cannot take their values independently."""

    one_hot = False  # Whether exactly one of them is 1.

    def __init__(self, size: int) -> None:
        self.size, self.serial = size, next(_SERIALS)

    def assignments(self) -> Iterator[dict[Node, Term]]:
        """One for each of the `size` values of the decision."""
        raise NotImplementedError


@dataclass(eq=False, slots=True)
class Node:
    """A variable, or a function of `args`. `rebuild` applies the same function to other arguments."""

    kind: Kind
    range: Range
    args: tuple[Term, ...] = ()
    rebuild: Callable[[Sequence[Term]], Term] | None = None
    group: Group | None = None
    height: int = 0
    serial: int = field(default_factory=_SERIALS.__next__)
    parents: dict[Hashable, Term] | None = None  # The nodes whose newest input this is.


class Term:
    """`const + sum(coefficient * node)`. No coefficient is 0, and a term never changes."""

    __slots__ = ("_hash", "coefs", "const")

    def __init__(self, const: Rational = 0, coefs: dict[Node, Rational] | None = None) -> None:
        self.const, self.coefs, self._hash = const, coefs or {}, 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self.const == other.const and self.coefs == other.coefs

    def __hash__(self) -> int:
        if not self._hash:
            self._hash = hash((self.const, frozenset(self.coefs.items())))
        return self._hash

    def __add__(self, other: Term) -> Term:
        return combination([(1, self), (1, other)])

    def __sub__(self, other: Term) -> Term:
        return combination([(1, self), (-1, other)])

    def __neg__(self) -> Term:
        return self.scaled(-1)

    def __invert__(self) -> Term:
        """The negation of a truth."""
        return Term(1 - self.const, {node: -coef for node, coef in self.coefs.items()})

    def scaled(self, factor: Rational) -> Term:
        return self if factor == 1 else combination([(factor, self)])

    def shifted(self, amount: Rational) -> Term:
        return Term(_whole(self.const + amount), self.coefs)

    @property
    def node(self) -> Node | None:
        """The node, if the term is just that."""
        if len(self.coefs) == 1 and not self.const:
            ((node, coef),) = self.coefs.items()
            return node if coef == 1 else None
        return None

    def extreme(self, sign: int) -> Limit:
        """An upper bound if `sign` is 1, and a lower bound if it is -1."""
        total = self.const
        options: dict[Group, list[Rational]] = {}
        for node, coef in self.coefs.items():
            if node.group and node.group.one_hot:
                options.setdefault(node.group, []).append(coef)
            elif isinstance(limit := node.range.high if coef * sign > 0 else node.range.low, float):
                return sign * math.inf
            else:
                total += coef * limit
        for group, coefs in options.items():
            total += (max if sign > 0 else min)(coefs if len(coefs) == group.size else [0, *coefs])
        return total

    @property
    def spacing(self) -> Rational | None:
        """The term less its constant is a whole multiple of this."""
        steps = [None if node.range.step is None else coef * node.range.step for node, coef in self.coefs.items()]
        return _gcd(steps)

    @property
    def range(self) -> Range:
        if not self.coefs:
            return Range(self.const, self.const, max(self.const, -self.const))
        if node := self.node:
            return node.range
        return Range(self.extreme(-1), self.extreme(1), _gcd([self.spacing, self.const]))

    @property
    def is_whole(self) -> bool:
        return (step := self.range.step) is not None and step.denominator == 1

    @property
    def is_truth(self) -> bool:
        if len(self.coefs) == 1 and (self.const, *self.coefs.values()) in ((0, 1), (1, -1)):
            return next(iter(self.coefs)).range == BIT
        return self.is_whole and self.extreme(-1) >= 0 and self.extreme(1) <= 1


ZERO, ONE = Term(0), Term(1)
Cases = Sequence[tuple[Term, Term]]  # Each is a truth, its guard, with a value.


def _whole(number: Rational) -> Rational:
    return number if type(number) is int or number.denominator != 1 else number.numerator


def ratio(numerator: Rational, denominator: Rational) -> Rational:
    return numerator if denominator == 1 else _whole(Fraction(numerator, denominator))


def _gcd(numbers: Sequence[Rational | None]) -> Rational | None:
    known = [number for number in numbers if number is not None]
    if len(known) < len(numbers):
        return None
    return ratio(math.gcd(*[x.numerator for x in known]), math.lcm(*[x.denominator for x in known]))


def combination(parts: Iterable[tuple[Rational, Term]], const: Rational = 0) -> Term:
    """`const + sum(factor * term)`."""
    coefs: dict[Node, Rational] = {}
    for factor, term in parts:
        const += factor * term.const
        for node, coef in term.coefs.items():
            coefs[node] = coefs.get(node, 0) + factor * coef
    return Term(_whole(const), {node: x if type(x) is int else _whole(x) for node, x in coefs.items() if x})


def total(terms: Iterable[Term]) -> Term:
    return combination((1, term) for term in terms)


def variable(values: Range, group: Group | None = None) -> Term:
    if values.low == values.high and not isinstance(values.low, float):
        return Term(values.low)
    return Term(0, {Node(Kind.VARIABLE, values, group=group): 1})


def shared(
    kind: Kind, key: Hashable, args: Sequence[Term], values: Range, rebuild: Callable[[Sequence[Term]], Term]
) -> Term:
    """The one node of this kind with this key. The key must determine the function."""
    if values.low == values.high and not isinstance(values.low, float):
        return Term(values.low)
    inputs = [node for arg in args for node in arg.coefs]
    newest = max(inputs, key=_SERIAL)
    parents = newest.parents = newest.parents or {}
    if (found := parents.get((kind, key))) is None:
        height = 1 + max(node.height for node in inputs)
        found = parents[kind, key] = Term(0, {Node(kind, values, tuple(args), rebuild, None, height): 1})
    return found


def conjuncts(truth: Term) -> Sequence[Term]:
    node = truth.node
    return node.args if node and node.kind is Kind.ALL else (truth,)


def all_of(truths: Iterable[Term]) -> Term:
    members = dict.fromkeys(each for truth in truths for each in conjuncts(truth) if each.coefs or not each.const)
    if len(members) < 2:
        return next(iter(members), ONE)
    # It is false if a member denies what the others say, or if two options of one choice hold.
    denials = [~member for member in members if member.const == 1]
    if ZERO in members or any(all(map(members.__contains__, conjuncts(denial))) for denial in denials):
        return ZERO
    groups = [node.group for member in members if (node := member.node) and node.group and node.group.one_hot]
    if len(set(groups)) < len(groups):
        return ZERO
    return shared(Kind.ALL, frozenset(members), list(members), BIT, all_of)


def any_of(truths: Iterable[Term]) -> Term:
    return ~all_of([~truth for truth in truths])


def implies(condition: Term, truth: Term) -> Term:
    return truth if condition is ONE or condition == ONE else ~all_of([condition, ~truth])


def _leading(term: Term) -> Rational:
    return term.coefs[min(term.coefs, key=_SERIAL)]


def at_most(term: Term) -> Term:
    """The truth of `term <= 0`."""
    low, high = term.extreme(-1), term.extreme(1)
    if high <= 0 or low > 0:
        return Term(int(high <= 0))
    if (spacing := term.spacing) is None:
        term = term.scaled(ratio(1, max(lead := _leading(term), -lead)))
    else:
        # For a whole t, t + c <= 0 just when t + ceil(c) <= 0; and t <= 0 just when not 1 - t <= 0.
        term = term.scaled(ratio(1, spacing))
        term = Term(math.ceil(term.const), term.coefs)
        if term.is_truth:
            return ~term
        if _leading(term) < 0:
            return ~at_most(~term)
    return shared(Kind.AT_MOST, term, [term], BIT, lambda args: at_most(args[0]))


def below(term: Term) -> Term:
    """The truth of `term < 0`."""
    return ~at_most(-term)


def equals(term: Term) -> Term:
    """The truth of `term == 0`."""
    low, high, spacing = term.extreme(-1), term.extreme(1), term.spacing
    if low > 0 or high < 0 or (spacing and term.const % spacing):
        return ZERO
    if spacing is not None and (low, high) in ((0, 0), (0, spacing), (-spacing, 0)):
        return at_most(term if low == 0 else -term)
    term = term.scaled(ratio(1, _leading(term)))
    return shared(Kind.EQUALS, term, [term], BIT, lambda args: equals(args[0]))


def cases_of(args: Sequence[Term]) -> Cases:
    return list(zip(args[::2], args[1::2]))


def _hull(cases: Cases) -> Range:
    lows, highs, steps = zip(*(value.range for _, value in cases))
    return Range(min(lows), max(highs), _gcd(steps))


def select(cases: Cases) -> Term:
    """The value whose guard holds. The caller knows that exactly one does."""
    cases = [case for case in cases if case[0] == ONE][:1] or [case for case in cases if case[0] != ZERO]
    if len({value for _, value in cases}) < 2:
        return cases[0][1] if cases else ZERO
    hull = _hull(cases)
    if not any(value.coefs for _, value in cases):
        linear = combination((value.const, guard) for guard, value in cases)
        if linear.extreme(-1) >= hull.low and linear.extreme(1) <= hull.high:
            return linear
    args = [term for case in cases for term in case]
    return shared(Kind.SELECT, frozenset(cases), args, hull, lambda args: select(cases_of(args)))


def gated(guard: Term, value: Term) -> Term:
    """The value where the guard holds, else 0."""
    if not (guard.coefs and value.coefs):
        return value.scaled(guard.const) if value.coefs else guard.scaled(value.const)
    return all_of([guard, value]) if value.is_truth else select([(guard, value), (~guard, ZERO)])


def maximum(cases: Cases) -> Term:
    """The greatest value whose guard holds, or 0 if none does."""
    none = all_of([~guard for guard, _ in cases])
    cases = [case for case in dict.fromkeys([*cases, (none, ZERO)]) if case[0] != ZERO]
    if len(cases) == 1:
        return cases[0][1]
    hull = _hull(cases)
    low = max([hull.low, *(value.extreme(-1) for guard, value in cases if guard == ONE)])
    args = [term for case in cases for term in case]
    return shared(Kind.MAXIMUM, frozenset(cases), args, hull._replace(low=low), lambda args: maximum(cases_of(args)))


def floor(term: Term) -> Term:
    """Whole summands move outside, but for options, whose bounds are tighter together."""
    outside = {n: coef for n, coef in term.coefs.items() if Term(0, {n: coef}).is_whole and not n.group}
    whole = Term(math.floor(term.const), outside)
    if (rest := term - whole).is_whole:
        return term
    low, high = (x if isinstance(x, float) else math.floor(x) for x in rest.range[:2])
    return whole + shared(Kind.FLOOR, rest, [rest], Range(low, high, 1), lambda args: floor(args[0]))


def fractional_part(term: Term) -> Term:
    """`term - floor(term)`, as a node that knows that it lies in [0, 1)."""
    if not (rest := term - floor(term)).coefs:
        return rest
    step = _gcd([rest.range.step, 1])
    values = Range(0, 1 - (step or 0), step)
    return shared(Kind.REMAINDER, rest, [rest], values, lambda args: fractional_part(args[0]))


def remainder(term: Term, divisor: Rational) -> Term:
    return fractional_part(term.scaled(ratio(1, divisor))).scaled(divisor)


def times(left: Term, right: Term) -> Term:
    if not (left.coefs and right.coefs):
        return left.scaled(right.const) if left.coefs else right.scaled(left.const)
    if left.is_truth or right.is_truth:
        return gated(left, right) if left.is_truth else gated(right, left)
    one, other = left.range, right.range
    step = None if one.step is None or other.step is None else one.step * other.step
    values = Range(-math.inf, math.inf, step)
    if not any(isinstance(limit, float) for limit in (*one[:2], *other[:2])):
        corners = [x * y for x in one[:2] for y in other[:2]]
        values = Range(min(corners), max(corners), step)
    return shared(Kind.PRODUCT, frozenset([left, right]), [left, right], values, lambda args: times(*args))


class Substitution:
    """Puts terms in place of nodes, at every depth."""

    def __init__(self, images: dict[Node, Term]) -> None:
        self.images = dict(images)

    def of(self, term: Term) -> Term:
        parts = [(coef, self._image(node)) for node, coef in term.coefs.items()]
        unchanged = all(image.node is node for (_, image), node in zip(parts, term.coefs))
        return term if unchanged else combination(parts, term.const)

    def below(self, node: Node) -> Term:
        """The node with its arguments replaced, but not itself."""
        args = [self.of(arg) for arg in node.args]
        if node.rebuild is None or all(new is old for new, old in zip(args, node.args)):
            return Term(0, {node: 1})
        return node.rebuild(args)

    def _image(self, node: Node) -> Term:
        if node not in self.images:
            self.images[node] = self.below(node)
        return self.images[node]
