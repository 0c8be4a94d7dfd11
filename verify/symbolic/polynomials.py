"""Sparse polynomials with rational coefficients. A monomial is a sorted tuple of variables. None changes in place."""

import math
from collections.abc import Callable
from fractions import Fraction

from ...compiler.runtime.numbers import Number, Rational, normalise

Monomial = tuple[int, ...]
Polynomial = dict[Monomial, Rational]
ONE: Polynomial = {(): 1}


def constant(value: Rational) -> Polynomial:
    return {(): value + 0} if value else {}


def is_constant(p: Polynomial) -> bool:
    return not p or (len(p) == 1 and () in p)


def plus(p: Polynomial, q: Polynomial, factor: Rational = 1) -> Polynomial:
    """`p + factor * q`."""
    total = dict(p)
    for monomial, coefficient in q.items():
        if value := total.get(monomial, 0) + factor * coefficient:
            total[monomial] = value
        else:
            total.pop(monomial, None)
    return total


def scaled(p: Polynomial, factor: Rational) -> Polynomial:
    return {monomial: normalise(coefficient * factor) for monomial, coefficient in p.items()} if factor else {}


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    if p is ONE or q is ONE:
        return q if p is ONE else p
    if len(p) == 1 and () in p:
        return scaled(q, p[()])
    if len(q) == 1 and () in q:
        return scaled(p, q[()])
    product: Polynomial = {}
    for left, a in p.items():
        for right, b in q.items():
            monomial = tuple(sorted(left + right))
            product[monomial] = product.get(monomial, 0) + a * b
    return {monomial: coefficient for monomial, coefficient in product.items() if coefficient}


def primitive(p: Polynomial) -> Polynomial:
    """The positive multiple whose coefficients are coprime integers."""
    scale = math.lcm(*[coefficient.denominator for coefficient in p.values()])
    common = math.gcd(*[coefficient.numerator for coefficient in p.values()])
    return {monomial: c.numerator // common * (scale // c.denominator) for monomial, c in p.items()}


def ratio(p: Polynomial, q: Polynomial) -> Rational | None:
    """The rational `p / q`, if there is one."""
    if p.keys() != q.keys():
        return None
    ratios = {Fraction(p[monomial]) / q[monomial] for monomial in q}
    return normalise(ratios.pop()) if len(ratios) == 1 else None


def common_variables(*polynomials: Polynomial) -> set[int]:
    """Those that divide every monomial."""
    return set.intersection(*[set(monomial) for p in polynomials for monomial in p])


def without(p: Polynomial, variable: int) -> Polynomial:
    """The quotient by a variable, with the remainder dropped."""
    return {m[: m.index(variable)] + m[m.index(variable) + 1 :]: c for m, c in p.items() if variable in m}


def substituted(p: Polynomial, variable: int, value: Polynomial) -> Polynomial:
    rest = {monomial: coefficient for monomial, coefficient in p.items() if variable not in monomial}
    return p if len(rest) == len(p) else plus(rest, times(value, substituted(without(p, variable), variable, value)))


def evaluated(p: Polynomial, value_of: Callable[[int], Number]) -> Number:
    total: Number = 0
    for monomial, coefficient in p.items():
        term: Number = coefficient
        for variable in monomial:
            term = term * value_of(variable)
        total = total + term
    return total


def key_of(p: Polynomial) -> tuple[tuple[Monomial, Rational], ...]:
    return tuple(sorted(p.items()))
