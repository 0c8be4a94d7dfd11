"""Takes formulas, and gives Z3 terms. It calls Z3's C interface, as the Python classes cost more than most queries."""

import itertools
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Literal

import z3

from ...compiler.runtime.irrational import Irrational
from ...compiler.runtime.numbers import Rational, number_text
from . import polynomials as poly
from .formulas import Formula, Formulas
from .polynomials import Polynomial

# An irrational constant is itself, or is moved within its enclosure: to make a formula true, or to make it false.
Reading = Literal["exact", "generous", "stingy"]
_WIDTH = Fraction(1, 10**24)
_MOST_CONSTANTS = 4
_COMPARISONS = {">=": z3.Z3_mk_ge, ">": z3.Z3_mk_gt, "==": z3.Z3_mk_eq}


class Encoding:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.context = z3.Context()
        self.ref = self.context.ref()
        self._real = z3.RealSort(self.context)
        self._terms: dict[tuple[Formula, Reading], z3.Ast] = {}
        self._numerals: dict[Rational, z3.Ast] = {}
        self._variables: dict[int, z3.ArithRef] = {}
        self._enclosures: dict[Hashable, tuple[Fraction, Fraction]] = {}

    def _kept(self, term: z3.Ast) -> z3.Ast:
        z3.Z3_inc_ref(self.ref, term)  # Freed with the context.
        return term

    def _many(self, make: Callable[..., z3.Ast], terms: Sequence[z3.Ast]) -> z3.Ast:
        return terms[0] if len(terms) == 1 else self._kept(make(self.ref, len(terms), (z3.Ast * len(terms))(*terms)))

    def numeral(self, value: Rational) -> z3.Ast:
        if value not in self._numerals:
            self._numerals[value] = self._kept(z3.Z3_mk_numeral(self.ref, number_text(value), self._real.ast))
        return self._numerals[value]

    def variable(self, number: int) -> z3.ArithRef:
        if number not in self._variables:
            name, whole = f"x{number}", self.formulas.variables[number].integer
            self._variables[number] = z3.ToReal(z3.Int(name, self.context)) if whole else z3.Real(name, self.context)
        return self._variables[number]

    def polynomial(self, p: Polynomial) -> z3.Ast:
        products = []
        for monomial, coefficient in p.items():
            factors = [] if coefficient == 1 and monomial else [self.numeral(coefficient)]
            products.append(self._many(z3.Z3_mk_mul, factors + [self.variable(number).ast for number in monomial]))
        return self._many(z3.Z3_mk_add, products) if products else self.numeral(0)

    def term(self, formula: Formula, reading: Reading = "exact") -> z3.Ast:
        found = self._terms.get((formula, reading))
        if found is None:
            if not formula.polynomial:
                found = self._joined(formula.op == "and", [self.term(part, reading) for part in formula.parts])
            elif reading == "exact" or not self.constants_in(formula):
                found = self._comparison(formula.op, formula.polynomial)
            else:
                found = self._at_corners(formula, reading)
            self._terms[formula, reading] = found
        return found

    def _joined(self, every: bool, terms: Sequence[z3.Ast]) -> z3.Ast:
        if not terms:
            return self._kept((z3.Z3_mk_true if every else z3.Z3_mk_false)(self.ref))
        return self._many(z3.Z3_mk_and if every else z3.Z3_mk_or, terms)

    def _comparison(self, op: str, p: Polynomial) -> z3.Ast:
        varying = {monomial: coefficient for monomial, coefficient in p.items() if monomial}
        return self._kept(_COMPARISONS[op](self.ref, self.polynomial(varying), self.numeral(-p.get((), 0))))

    def constants_in(self, formula: Formula) -> dict[int, Irrational]:
        values = ((number, self.formulas.variables[number].irrational) for number in formula.variables)
        return {number: value for number, value in values if value is not None}

    def has_corners(self, formula: Formula) -> bool:
        """Whether each comparison is of degree one in each constant, and so takes its extremes at the corners."""
        constants = self.constants_in(formula)
        if formula.parts or not constants:
            return not constants or all(map(self.has_corners, formula.parts))
        return len(constants) <= _MOST_CONSTANTS and all(m.count(c) < 2 for m in formula.polynomial for c in constants)

    def linear_at_corners(self, formula: Formula) -> bool:
        constants = self.constants_in(formula)
        linear = all(sum(number not in constants for number in monomial) < 2 for monomial in formula.polynomial)
        return formula.linear or (linear and all(map(self.linear_at_corners, formula.parts)))

    def _at_corners(self, formula: Formula, reading: Reading) -> z3.Ast:
        constants, corners = self.constants_in(formula), []
        for ends in itertools.product(*map(self._enclosure, constants.values())):
            corner = formula.polynomial
            for number, end in zip(constants, ends):
                corner = poly.substituted(corner, number, poly.constant(end))
            corners.append(corner)
        sides = [(">=", 1), (">=", -1)] if formula.op == "==" else [(formula.op, 1)]
        tests = [[self._comparison(op, poly.scaled(corner, sign)) for corner in corners] for op, sign in sides]
        return self._joined(True, [self._joined(reading == "stingy", side) for side in tests])

    def _enclosure(self, value: Irrational) -> tuple[Fraction, Fraction]:
        if value.form not in self._enclosures:
            self._enclosures[value.form] = value.enclosure(_WIDTH)
        return self._enclosures[value.form]

    def facts_of_constant(self, number: int, constant: Irrational) -> list[z3.Ast]:
        """Square roots by their equations; logarithms and exponentials by their enclosures."""
        facts, leaves = [], {}

        def build(value: Rational | Irrational) -> z3.ArithRef:
            if not isinstance(value, Irrational):
                return z3.ArithRef(self.numeral(value), self.context)
            if len(value.operands) == 2:
                left, right = map(build, value.operands)
                return {"+": left + right, "-": left - right, "*": left * right, "/": left / right}[value.op]
            if value.form not in leaves:
                low, high = self._enclosure(value)
                leaf = leaves[value.form] = z3.Real(f"c{list(self._enclosures).index(value.form)}", self.context)
                if value.op == "sqrt":
                    facts.extend([leaf >= 0, leaf * leaf == build(value.operands[0])])
                else:
                    facts.extend([leaf >= build(low), leaf <= build(high)])
            return leaves[value.form]

        facts.append(self.variable(number) == build(constant))
        return [self._kept(fact.ast) for fact in facts]
