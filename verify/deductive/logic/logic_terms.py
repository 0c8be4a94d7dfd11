"""Terms of many-sorted first-order logic with arithmetic, built in a normal form.

Terms with the same normal form are the same object. Formulas use `and` and `not` alone, a number is a polynomial with
rational coefficients, and a product is distributed over `if`. Every function is total: `x / 0` is 0.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from weakref import WeakValueDictionary

Rational = int | Fraction


class Unsupported(Exception):
    """Something that this logic cannot say. It ends in `unknown`."""


@dataclass(frozen=True)
class Sort:
    """A `finite` sort holds the members of one given set or table, and at least one thing more, so it is not empty."""

    name: str
    finite: bool = False


BOOL, INT, REAL, TEXT = Sort("Bool"), Sort("Int"), Sort("Real"), Sort("Text")
NUMBERS = (INT, REAL)


@dataclass(frozen=True)
class Symbol:
    """An uninterpreted function. A predicate with `members` = k holds of finitely many of its last k arguments.

    A column whose type is a given set has that set and its table as `typing`. On a row outside the table it is taken
    to have a value outside the set, so that `e.u in V` is `e in edges`.
    """

    name: str
    sort: Sort
    label: str = ""
    members: int = 0
    typing: tuple[Symbol, Symbol] | None = None


class Op(IntEnum):
    TRUTH = 0
    TEXT = 1
    VARIABLE = 2
    APPLY = 3
    NOT = 4
    AND = 5
    IF = 6
    EQUAL = 7
    AT_MOST_ZERO = 8
    IS_ZERO = 9
    POLYNOMIAL = 10  # The head has the constant, and then a coefficient for each argument.
    MONOMIAL = 11
    FOR_ALL = 12  # This and those below bind their first argument.
    SUM = 13
    PRODUCT = 14
    BEST = 15
    PROPERTY = 16


Head = Symbol | str | int | tuple[Rational, ...]


class Term:
    """`free` has the free variables. `digest` orders terms in the same way in every process."""

    __slots__ = ("__weakref__", "args", "digest", "free", "head", "op", "sort")

    def __init__(self, op: Op, head: Head, args: tuple[Term, ...], sort: Sort) -> None:
        self.op, self.head, self.args, self.sort = op, head, args, sort
        name = head.name if isinstance(head, Symbol) else head
        own = zlib.crc32((name + sort.name).encode(errors="replace")) if isinstance(name, str) else name
        self.digest: int = hash((int(op), own, *[arg.digest for arg in args]))
        free: frozenset[Term] = _CLOSED
        for arg in args:
            if arg.free:
                free = free | arg.free
        if op is Op.VARIABLE:
            free, self.digest = frozenset([self]), hash((own, zlib.crc32(sort.name.encode())))
        self.free: frozenset[Term] = free - {args[0]} if op >= Op.FOR_ALL else free

    @property
    def symbol(self) -> Symbol | None:
        return self.head if isinstance(self.head, Symbol) else None

    def __add__(self, other: Term) -> Term:
        return linear([(self, 1), (other, 1)])

    def __sub__(self, other: Term) -> Term:
        return linear([(self, 1), (other, -1)])

    def __neg__(self) -> Term:
        return linear([(self, -1)])

    def __mul__(self, other: Term) -> Term:
        return linear((_multiply(a, b), c * d) for a, c in summands(self) for b, d in summands(other))

    def __le__(self, other: Term) -> Term:
        return compared(Op.AT_MOST_ZERO, self - other)

    def __ge__(self, other: Term) -> Term:
        return other <= self

    def __lt__(self, other: Term) -> Term:
        return ~(other <= self)

    def __gt__(self, other: Term) -> Term:
        return ~(self <= other)

    def __invert__(self) -> Term:
        if self.op is Op.TRUTH:
            return FALSE if self is TRUE else TRUE
        return self.args[0] if self.op is Op.NOT else node(Op.NOT, 0, (self,), BOOL)

    def __and__(self, other: Term) -> Term:
        return all_of((self, other))

    def __or__(self, other: Term) -> Term:
        return any_of((self, other))

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value in Python")


_CLOSED: frozenset[Term] = frozenset()
_interned: WeakValueDictionary[tuple[Op, Head, tuple[Term, ...], str], Term] = WeakValueDictionary()


def node(op: Op, head: Head, args: tuple[Term, ...], sort: Sort) -> Term:
    """The term as given, with no simplification."""
    key = (op, head, args, sort.name)
    found = _interned.get(key)
    if found is None:
        found = _interned[key] = Term(op, head, args, sort)
    return found


def rank(term: Term) -> tuple[bool, int]:
    """Open terms come first, so that a comparison under a binder is scaled by what reads the bound variable."""
    return not term.free, term.digest


def subterms(*roots: Term) -> Iterator[Term]:
    seen: set[Term] = set()
    waiting = list(reversed(roots))
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            yield term
            waiting += reversed(term.args)


def variable(sort: Sort, index: int) -> Term:
    return node(Op.VARIABLE, index, (), sort)


def apply(symbol: Symbol, *args: Term) -> Term:
    inner = args[0].head if len(args) == 1 else None
    if isinstance(inner, Symbol) and inner.typing is not None and inner.typing[0] == symbol:
        return apply(inner.typing[1], *args[0].args)
    return node(Op.APPLY, symbol, args, symbol.sort)


def text(value: str) -> Term:
    return node(Op.TEXT, value, (), TEXT)


# Formulas

TRUE, FALSE = node(Op.TRUTH, 1, (), BOOL), node(Op.TRUTH, 0, (), BOOL)


def conjuncts(formula: Term) -> tuple[Term, ...]:
    if formula is TRUE:
        return ()
    return formula.args if formula.op is Op.AND else (formula,)


def disjuncts(formula: Term) -> list[Term]:
    return [~part for part in conjuncts(~formula)]


def all_of(formulas: Iterable[Term]) -> Term:
    parts = {part for formula in formulas for part in conjuncts(formula)}
    for part in parts:
        if part is FALSE or (part.op is Op.NOT and parts.issuperset(conjuncts(part.args[0]))):
            return FALSE
    if len(parts) < 2:
        return parts.pop() if parts else TRUE
    return node(Op.AND, 0, tuple(sorted(parts, key=rank)), BOOL)


def any_of(formulas: Iterable[Term]) -> Term:
    return ~all_of(~formula for formula in formulas)


def implies(premise: Term, conclusion: Term) -> Term:
    return ~(premise & ~conclusion)


def if_else(condition: Term, then: Term, otherwise: Term) -> Term:
    if condition is TRUE or then is otherwise:
        return then
    if condition is FALSE:
        return otherwise
    if then.sort != otherwise.sort and not (then.sort in NUMBERS and otherwise.sort in NUMBERS):
        raise Unsupported("a value may be of two different types")
    if then.sort == BOOL:
        return (condition & then) | (~condition & otherwise)
    if condition.op is Op.NOT:
        return if_else(~condition, otherwise, then)
    return node(Op.IF, 0, (condition, then, otherwise), then.sort if then.sort == otherwise.sort else REAL)


def equal(left: Term, right: Term) -> Term:
    if left is right:
        return TRUE
    if left.sort in NUMBERS and right.sort in NUMBERS:
        return compared(Op.IS_ZERO, left - right)
    if left.sort != right.sort:
        raise Unsupported("values of two different types are compared")
    if left.sort == BOOL:
        return implies(left, right) & implies(right, left)
    if left.op is right.op is Op.TEXT:
        return FALSE
    return node(Op.EQUAL, 0, tuple(sorted((left, right), key=rank)), BOOL)


# Polynomials


def number(value: Rational) -> Term:
    return _polynomial(value, {})


def _plain(value: Rational) -> Rational:
    return value.numerator if value.denominator == 1 else value


def _polynomial(constant: Rational, coefficients: Mapping[Term, Rational]) -> Term:
    args = tuple(sorted((monomial for monomial, c in coefficients.items() if c), key=rank))
    head = (_plain(constant), *[_plain(coefficients[monomial]) for monomial in args])
    if head == (0, 1):
        return args[0]
    whole = all(type(c) is int for c in head) and all(monomial.sort is INT for monomial in args)
    return node(Op.POLYNOMIAL, head, args, INT if whole else REAL)


ZERO, ONE = number(0), number(1)


def summands(term: Term) -> list[tuple[Term, Rational]]:
    """Each monomial with its coefficient. The constant's monomial is `ONE`, and comes last."""
    if term.op is not Op.POLYNOMIAL:
        if term.sort not in NUMBERS:
            raise Unsupported("arithmetic on something that need not be a number")
        return [(term, 1)]
    assert isinstance(term.head, tuple)
    pairs = list(zip(term.args, term.head[1:]))
    return [*pairs, (ONE, term.head[0])] if term.head[0] else pairs


def constant_of(term: Term) -> Rational | None:
    return term.head[0] if term.op is Op.POLYNOMIAL and not term.args and isinstance(term.head, tuple) else None


def linear(parts: Iterable[tuple[Term, Rational]]) -> Term:
    coefficients: dict[Term, Rational] = {}
    for term, scale in parts:
        for monomial, c in summands(term):
            coefficients[monomial] = coefficients.get(monomial, 0) + scale * c
    return _polynomial(coefficients.pop(ONE, 0), coefficients)


def add_all(terms: Iterable[Term]) -> Term:
    return linear((term, 1) for term in terms)


def factors(monomial: Term) -> tuple[Term, ...]:
    if monomial is ONE:
        return ()
    return monomial.args if monomial.op is Op.MONOMIAL else (monomial,)


def multiply_all(terms: Iterable[Term]) -> Term:
    result = ONE
    for term in terms:
        result = result * term
    return result


def _multiply(left: Term, right: Term) -> Term:
    if left is ONE or right is ONE:
        return right if left is ONE else left
    if right.op is Op.IF:
        left, right = right, left
    if left.op is Op.IF:
        return if_else(left.args[0], left.args[1] * right, left.args[2] * right)
    parts = tuple(sorted(factors(left) + factors(right), key=rank))
    return node(Op.MONOMIAL, 0, parts, INT if left.sort is right.sort is INT else REAL)


def compared(op: Op, difference: Term) -> Term:
    """`difference <= 0` or `difference == 0`, scaled so that its coefficients are coprime integers."""
    if (value := constant_of(difference)) is not None:
        return TRUE if value == 0 or (value < 0 and op is Op.AT_MOST_ZERO) else FALSE
    coefficients = dict(summands(difference))
    constant = coefficients.pop(ONE, 0)
    values = list(coefficients.values())
    scale = _plain(Fraction(math.lcm(*[c.denominator for c in values]), math.gcd(*[c.numerator for c in values])))
    whole = all(monomial.sort is INT for monomial in coefficients)
    if op is Op.AT_MOST_ZERO and whole:
        constant = math.ceil(constant * scale)
        if values[0] < 0:  # On integers, p <= 0 is the negation of 1 - p <= 0.
            flipped = _polynomial(1 - constant, {monomial: -c * scale for monomial, c in coefficients.items()})
            return ~node(op, 0, (flipped,), BOOL)
    else:
        scale = -scale if op is Op.IS_ZERO and values[0] < 0 else scale
        constant *= scale
        if whole and constant.denominator != 1:
            return FALSE
    return node(op, 0, (_polynomial(constant, {m: c * scale for m, c in coefficients.items()}),), BOOL)


def indicator(formula: Term) -> Term:
    return if_else(formula, ONE, ZERO)


# Functions that the kernel has facts about. Outside its domain each has some fixed value.

QUOTIENT, POWER, HARMONIC = Symbol("quotient", REAL), Symbol("power", REAL), Symbol("harmonic", REAL)
FLOOR, SQRT, LN, EXP = Symbol("floor", INT), Symbol("sqrt", REAL), Symbol("ln", REAL), Symbol("exp", REAL)
FUNCTIONS = (QUOTIENT, POWER, HARMONIC, FLOOR, SQRT, LN, EXP)


def divide(numerator: Term, denominator: Term) -> Term:
    if (value := constant_of(denominator)) is not None:
        return linear([(numerator, 1 / Fraction(value))]) if value else ZERO
    if (value := constant_of(numerator)) is not None:
        return linear([(apply(QUOTIENT, ONE, denominator), value)])
    return apply(QUOTIENT, numerator, denominator)


def floor(term: Term) -> Term:
    if (value := constant_of(term)) is not None:
        return number(math.floor(value))
    return term if term.sort is INT else apply(FLOOR, term)
