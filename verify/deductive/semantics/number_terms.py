"""Arithmetic on terms, with a condition wherever the language's own may fail."""

from fractions import Fraction

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.logic_terms import EXP, HARMONIC, INT, LN, ONE, POWER, SQRT, TRUE, ZERO, Term, apply
from ..semantics.obligations import Obligations

_MOST_FACTORS = 8


def _quotient(log: Obligations, left: Term, right: Term, node: ast.Node) -> Term:
    log.require_defined(~terms.equal(right, ZERO), node, f"`{one_line(node)}` does not divide by zero", True)
    return terms.divide(left, right)


def _power(log: Obligations, base: Term, exponent: Term, node: ast.Node) -> Term:
    times = terms.constant_of(exponent)
    if isinstance(times, int) and abs(times) <= _MOST_FACTORS:
        product = terms.multiply_all([base] * abs(times))
        return product if times >= 0 else _quotient(log, ONE, product, node)
    if times == Fraction(1, 2):
        return function(log, "sqrt", base, node)
    signed = exponent >= ZERO if exponent.sort is INT else terms.equal(base, ZERO) & (exponent >= ZERO)
    log.require_defined((base > ZERO) | signed, node, f"`{one_line(node)}` has a value", True)
    log.is_irrational |= exponent.sort is not INT
    return apply(POWER, base, exponent)


def operate(log: Obligations, op: str, left: Term, right: Term, node: ast.Node) -> Term:
    if op == "*":
        return left * right
    if op in ("+", "-"):
        return left + right if op == "+" else left - right
    if op == "^":
        return _power(log, left, right, node)
    quotient = _quotient(log, left, right, node)
    if op == "/":
        return quotient
    return terms.floor(quotient) if op == "div" else left - terms.floor(quotient) * right


def function(log: Obligations, name: str, x: Term, node: ast.Node) -> Term:
    if name == "abs":
        return terms.if_else(x >= ZERO, x, -x)
    if name in ("floor", "ceil"):
        return terms.floor(x) if name == "floor" else -terms.floor(-x)
    symbol, domain = {
        "harmonic": (HARMONIC, terms.equal(x, terms.floor(x)) & (x >= ZERO)),
        "sqrt": (SQRT, x >= ZERO),
        "ln": (LN, x > ZERO),
        "exp": (EXP, TRUE),
    }[name]
    log.require_defined(domain, node, f"`{one_line(node)}` has a value", True)
    log.is_irrational |= symbol is not HARMONIC
    return apply(symbol, terms.floor(x) if symbol is HARMONIC else x)
