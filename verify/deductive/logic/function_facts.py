"""What the kernel knows of division, `floor`, powers, `harmonic`, `sqrt`, `ln` and `exp`.

Each function here takes applications of these, and gives a formula that is true for all values of their arguments.
"""

from collections.abc import Callable
from fractions import Fraction

from ....compiler.runtime.irrational import Irrational
from .logic_terms import (
    EXP,
    FLOOR,
    HARMONIC,
    INT,
    LN,
    ONE,
    POWER,
    QUOTIENT,
    SQRT,
    TRUE,
    ZERO,
    Head,
    Term,
    all_of,
    constant_of,
    equal,
    implies,
    linear,
    number,
)

_LARGEST_CONSTANT = 200
_GRID = 10**12


def _enclosure(term: Term) -> Term:
    value, symbol = constant_of(term.args[0]), term.symbol
    if symbol is None or value is None or max(value, -value) > (_LARGEST_CONSTANT if symbol is EXP else _GRID):
        return TRUE
    if symbol is not EXP and value <= 0:
        return TRUE
    low, high = Irrational(symbol.name, value).enclosure(Fraction(1, _GRID))
    return (term >= number(Fraction(low * _GRID // 1, _GRID))) & (
        term <= number(Fraction(high * _GRID // 1 + 1, _GRID))
    )


def _quotient(q: Term, a: Term, b: Term) -> Term:
    signs = [
        implies((b > ZERO) & (a >= ZERO), q >= ZERO),
        implies((b > ZERO) & (a > ZERO), q > ZERO),
        implies((b > ZERO) & (a <= ZERO), q <= ZERO),
        implies((b > ZERO) & (a <= b), q <= ONE),
        implies((b >= ONE) & (a >= ZERO), q <= a),
    ]
    return implies(~equal(b, ZERO), equal(q * b, a)) & all_of(signs)


def _harmonic(h: Term, n: Term) -> Term:
    if n.sort is not INT:
        return TRUE
    value = constant_of(n)
    exact = [int(value)] if value is not None and 0 <= value <= _LARGEST_CONSTANT else range(4)
    known = [
        implies(equal(n, number(k)), equal(h, number(sum(Fraction(1, i) for i in range(1, k + 1))))) for k in exact
    ]
    return all_of(known) & implies(n >= ZERO, (h >= ZERO) & (h <= n)) & implies(n >= ONE, h >= ONE)


def _exp(e: Term, x: Term) -> Term:
    signs = (e > ZERO) & (e >= ONE + x) & implies(x <= ZERO, e <= ONE) & implies(x < ZERO, e < ONE)
    return signs & _enclosure(e)


def _power(p: Term, base: Term, exponent: Term) -> Term:
    return all_of(
        [
            implies(base > ZERO, p > ZERO),
            implies((base >= ZERO) & (exponent >= ZERO), p >= ZERO),
            implies(equal(exponent, ZERO), equal(p, ONE)),
            implies(equal(exponent, ONE), equal(p, base)),
            implies((base >= ONE) & (exponent >= ZERO), p >= ONE),
            implies((base >= ZERO) & (base <= ONE) & (exponent >= ZERO), p <= ONE),
            implies((base >= ZERO) & (base <= ONE) & (exponent >= ONE), p <= base),
            implies((base >= ZERO) & (exponent >= ONE), p >= ONE + exponent * (base - ONE)),  # Bernoulli.
        ]
    )


_OF_ONE: dict[Head, Callable[..., Term]] = {
    QUOTIENT: _quotient,
    FLOOR: lambda f, x: (f <= x) & (x < f + ONE),
    HARMONIC: _harmonic,
    SQRT: lambda s, x: implies(x >= ZERO, (s >= ZERO) & equal(s * s, x)) & _enclosure(s),
    LN: lambda y, x: implies(x > ZERO, (y <= x - ONE) & implies(x >= ONE, y >= ZERO)) & _enclosure(y),
    EXP: _exp,
    POWER: _power,
}


def about(term: Term) -> Term:
    return _OF_ONE[term.head](term, *term.args) if term.head in _OF_ONE else TRUE


def _harmonics(h: Term, k: Term, a: Term, b: Term) -> Term:
    """H(a) - H(b) has a - b terms, each between 1/a and 1/(b + 1)."""
    if not a.sort is b.sort is INT:
        return TRUE
    between = (h >= k) & (a * (h - k) >= a - b) & ((b + ONE) * (h - k) <= a - b)
    return implies((a >= b) & (b >= ZERO), between)


def _harmonic_and_ln(h: Term, y: Term, n: Term, x: Term) -> Term:
    """ln(n + 1) <= H(n) <= 1 + ln(n)."""
    if n.sort is not INT:
        return TRUE
    below = implies((n >= ZERO) & (x > ZERO) & (x <= n + ONE), y <= h)
    return below & implies((n >= ZERO) & (x >= n) & (x >= ONE), h <= ONE + y)


def _powers(p: Term, q: Term, a: Term, m: Term, b: Term, n: Term) -> Term:
    same = equal(a, b) & (a > ZERO)
    return all_of(
        [
            implies(equal(a, b) & equal(m, n + ONE) & ((a > ZERO) | ((a >= ZERO) & (n >= ZERO))), equal(p, a * q)),
            implies(same & (a >= ONE) & (m >= n), p >= q),
            implies(same & (a <= ONE) & (m >= n), p <= q),
            implies(equal(m, n) & (m >= ZERO) & (a >= b) & (b >= ZERO), p >= q),
        ]
    )


def _rising(f: Term, g: Term, a: Term, b: Term) -> Term:
    return implies(a > b, f > g)


_OF_TWO: dict[tuple[Head, Head], Callable[..., Term]] = {
    (HARMONIC, HARMONIC): _harmonics,
    (HARMONIC, LN): _harmonic_and_ln,
    # exp lies above its tangents, and ln below.
    (EXP, EXP): lambda f, g, a, b: _rising(f, g, a, b) & (f >= g * (ONE + a - b)),
    (LN, LN): lambda f, g, a, b: implies((a > ZERO) & (b > ZERO), _rising(f, g, a, b) & (b * (f - g) <= a - b)),
    (SQRT, SQRT): lambda f, g, a, b: implies(b >= ZERO, _rising(f, g, a, b)),
    (EXP, LN): lambda e, y, a, x: implies(x > ZERO, equal(a <= y, e <= x) & equal(a >= y, e >= x)),
    (POWER, POWER): _powers,
    # 1 + x <= exp(x), raised to a power.
    (POWER, EXP): lambda p, e, base, n, a: implies((base >= ZERO) & (n >= ZERO) & (n * (base - ONE) <= a), p <= e),
}


def are_related(one: Term, other: Term) -> bool:
    return (one.head, other.head) in _OF_TWO


def relating(one: Term, other: Term) -> Term:
    return _OF_TWO[one.head, other.head](one, other, *one.args, *other.args) if are_related(one, other) else TRUE


def among_three(one: Term, two: Term, three: Term) -> Term:
    """The law for products, and that exp lies below its chords."""
    if not one.head is two.head is three.head or one.head not in (EXP, LN):
        return TRUE
    a, b, c = one.args[0], two.args[0], three.args[0]
    if one.head is LN:
        return implies((a > ZERO) & (b > ZERO) & equal(a * b, c), equal(one + two, three))
    chord = implies((a <= b) & (b <= c), (c - a) * two <= (c - b) * one + (b - a) * three)
    return chord & implies(equal(a + b, c), equal(one * two, three))


def taylor(term: Term) -> Term:
    """Bounds of the second and third degree."""
    x = term.args[0]
    if term.head is LN:
        return implies(x > ZERO, x * term >= x - ONE)
    if term.head is not EXP:
        return TRUE
    square = ONE + x + linear([(x * x, Fraction(1, 2))])
    cube = square + linear([(x * x * x, Fraction(1, 6))])
    return (term >= cube) & implies(x <= ZERO, term <= square)
