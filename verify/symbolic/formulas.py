"""Takes polynomial comparisons, and gives simplified formulas: hash-consed, and in negation normal form."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...compiler.runtime.irrational import Irrational
from ...compiler.runtime.numbers import Number, is_rational
from . import polynomials as poly
from .polynomials import Monomial, Polynomial

ANY_SIGN, NOT_NEGATIVE, POSITIVE = range(3)
_HOLDS = {">=": operator.ge, ">": operator.gt, "==": operator.eq}
_MOST_CASES = 300


class Formula:
    """`polynomial OP 0` for the ops `>=`, `>` and `==`; or the `and` or the `or` of its parts."""

    __slots__ = ("linear", "negation", "op", "parts", "polynomial", "variables")

    def __init__(self, op: str, polynomial: Polynomial, parts: tuple[Formula, ...] = ()) -> None:
        self.op = op
        self.polynomial = polynomial
        self.parts = parts
        self.negation: Formula | None = None
        self.variables: frozenset[int] = frozenset().union(*polynomial, *[part.variables for part in parts])
        self.linear: bool = all(len(m) < 2 for m in polynomial) and all(part.linear for part in parts)


TRUE, FALSE = Formula("and", {}), Formula("or", {})
TRUE.negation, FALSE.negation = FALSE, TRUE


@dataclass
class Variable:
    """An input, or a function of inputs. `definition` holds for its true value, whatever the inputs are."""

    label: str
    sign: int = ANY_SIGN
    integer: bool = False
    define: Callable[[], Formula] = lambda: TRUE
    compute: Callable[[Point], Number] | None = None
    pinned: bool = True  # False if the definition admits other values too.
    irrational: Irrational | None = None  # Set for a constant.
    least_of: Sequence[tuple[Formula, Polynomial]] = ()  # Set for the least of the values whose conditions hold.
    on_exp: tuple[Number, Number, Formula] | None = None  # For `exp` and `ln`: x and exp(x), unless this holds.

    @cached_property
    def definition(self) -> Formula:
        return self.define()


class Point:
    """A value for each variable. An input that nothing constrains takes the simplest value of its sign."""

    def __init__(self, variables: list[Variable], inputs: dict[int, Number]) -> None:
        self.variables = variables
        self.values = inputs
        self._verdicts: dict[Formula, bool] = {}

    def __call__(self, number: int) -> Number:
        value = self.values.get(number)
        if value is None:
            variable = self.variables[number]
            value = variable.compute(self) if variable.compute else int(variable.sign == POSITIVE)
            self.values[number] = value
        return value

    def satisfies(self, formula: Formula) -> bool:
        if formula.op == "and":
            return all(map(self.satisfies, formula.parts))
        if formula.op == "or":
            return any(map(self.satisfies, formula.parts))
        if formula not in self._verdicts:
            self._verdicts[formula] = bool(_HOLDS[formula.op](self._signed(formula), 0))
        return self._verdicts[formula]

    @cached_property
    def _scaled(self) -> dict[Monomial, int]:
        """The constant 1 and the inputs, times their common denominator."""
        plain = {number: value for number, value in self.values.items() if is_rational(value)}
        scale = math.lcm(*[value.denominator for value in plain.values()])
        return {(): scale, **{(number,): x.numerator * (scale // x.denominator) for number, x in plain.items()}}

    def _signed(self, formula: Formula) -> Number:
        """A number with the sign of its polynomial. Fractions are slow, and a linear one needs none."""
        scaled, p = self._scaled, formula.polynomial
        return sum([c * scaled[m] for m, c in p.items()]) if p.keys() <= scaled.keys() else poly.evaluated(p, self)

    def reasons(self, formula: Formula) -> Iterator[Formula]:
        """Comparisons that hold here, and together imply a formula that holds here."""
        if formula.polynomial:
            yield formula
        for part in formula.parts if formula.op == "and" else [p for p in formula.parts if self.satisfies(p)][:1]:
            yield from self.reasons(part)


class Formulas:
    """Makes variables and formulas. A variable's key fixes its meaning, so answers carry over between instances."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self._numbers: dict[Hashable, int] = {}
        self._defining_now = -1
        self._made: dict[Hashable, Formula] = {}

    def __len__(self) -> int:
        return len(self._made)

    def variable(self, key: Hashable, variable: Variable, define: Callable[[int], Formula] | None = None) -> int:
        key = (key, variable.sign, variable.integer)
        if key not in self._numbers:
            self.variables.append(variable)
            number = len(self.variables) - 1
            op = ">" if variable.sign == POSITIVE else ">="
            sign = self._atom(op, {(number,): 1}) if variable.sign else TRUE
            variable.define = lambda: self.all([sign, self._defining(number, define) if define else TRUE])
            self._numbers[key] = number
        return self._numbers[key]

    def _defining(self, number: int, define: Callable[[int], Formula]) -> Formula:
        """A definition must speak of its variable, so that is not expanded meanwhile."""
        outer, self._defining_now = self._defining_now, number
        try:
            return define(number)
        finally:
            self._defining_now = outer

    def sign(self, p: Polynomial, factor: int = 1) -> int:
        """What the signs of the variables alone say of `factor * p`."""
        found = NOT_NEGATIVE
        for monomial, coefficient in p.items():
            if (coefficient < 0) != (factor < 0):
                return ANY_SIGN
            least = POSITIVE
            for number in monomial:
                least = min(least, self.variables[number].sign or int(monomial.count(number) % 2 == 0))
            if least == ANY_SIGN:
                return ANY_SIGN
            found = max(found, least)
        return found

    def compare(self, op: str, p: Polynomial) -> Formula:
        key = (op, frozenset(p.items()), self._defining_now)
        return self._made.get(key) or self._made.setdefault(key, self._compared(op, poly.primitive(p)))

    def _compared(self, op: str, p: Polynomial) -> Formula:
        up, down = self.sign(p), self.sign(p, -1)
        if up == POSITIVE:
            return FALSE if op == "==" else TRUE
        if down == POSITIVE or (down and op == ">"):
            return FALSE
        if (up and op == ">=") or not p:
            return TRUE
        if op == "==" and (up or down):
            return self.compare(">=", poly.scaled(p, -1) if up else p)
        if () not in p and max(map(len, p)) > 1:
            for number in sorted(poly.common_variables(p)):
                if self.variables[number].sign:
                    there, rest = self.compare(">", {(number,): 1}), self.compare(op, poly.without(p, number))
                    return self.all([there, rest]) if op == ">" else self.any([self.negated(there), rest])
        leasts = [n for monomial in p for n in monomial if self.variables[n].least_of and n != self._defining_now]
        if not leasts or math.prod(len(self.variables[n].least_of) for n in leasts[1:]) > _MOST_CASES:
            return self._atom(op, p)
        if op == "==":
            return self.all([self.compare(">=", p), self.compare(">=", poly.scaled(p, -1))])
        return self._expanded(op, p, leasts[0]) or self._atom(op, p)

    def _expanded(self, op: str, p: Polynomial, least: int) -> Formula | None:
        """min(a, b) >= c is `a >= c and b >= c`, and min(a, b) <= c is `a <= c or b <= c`. Z3 finds these easier."""
        slope, values = poly.without(p, least), self.variables[least].least_of
        rising = self.sign(slope)
        if any(least in monomial for monomial in slope) or not (rising or self.sign(slope, -1)):
            return None
        rest = {monomial: coefficient for monomial, coefficient in p.items() if least not in monomial}
        cases = [(when, self.compare(op, poly.plus(rest, poly.times(slope, value)))) for when, value in values]
        if rising:
            return self.all(self.any([self.negated(when), holds]) for when, holds in cases)
        return self.any(map(self.all, cases))

    def _atom(self, op: str, p: Polynomial) -> Formula:
        if op == "==" and p[min(p)] < 0:
            p = poly.scaled(p, -1)
        key = (op, poly.key_of(p))
        return self._made.get(key) or self._made.setdefault(key, Formula(op, p))

    def all(self, parts: Iterable[Formula]) -> Formula:
        return self._joined("and", parts, TRUE, FALSE)

    def any(self, parts: Iterable[Formula]) -> Formula:
        return self._joined("or", parts, FALSE, TRUE)

    def _joined(self, op: str, parts: Iterable[Formula], neutral: Formula, deciding: Formula) -> Formula:
        flat = tuple(dict.fromkeys(each for part in parts for each in (part.parts if part.op == op else (part,))))
        if deciding in flat:
            return deciding
        if len(flat) < 2:
            return flat[0] if flat else neutral
        return self._made.get((op, flat)) or self._made.setdefault((op, flat), Formula(op, {}, flat))

    def negated(self, formula: Formula) -> Formula:
        if formula.negation is None:
            opposite = poly.scaled(formula.polynomial, -1)
            if formula.parts:
                formula.negation = (self.any if formula.op == "and" else self.all)(map(self.negated, formula.parts))
            elif formula.op == "==":
                formula.negation = self.any([self._atom(">", formula.polynomial), self._atom(">", opposite)])
            else:
                formula.negation = self._atom(">" if formula.op == ">=" else ">=", opposite)
        return formula.negation

    def with_definitions(self, facts: Iterable[Formula]) -> tuple[list[Formula], list[int]]:
        """The facts with the definition of each variable that they reach, and those variables."""
        whole = list(facts)
        reached: set[int] = set()
        for formula in whole:
            if not formula.variables <= reached:
                fresh = sorted(formula.variables - reached)
                reached.update(fresh)
                whole += [self.variables[number].definition for number in fresh]
        return [formula for formula in whole if formula is not TRUE], sorted(reached)
