"""Takes `sqrt`, `ln` and `exp` of rationals, and gives numbers that compare exactly, or raise `Undecided`.

A number is an expression tree. Its sign comes from Arb's ball arithmetic at rising precision (Johansson, 2017).
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from .numbers import Number, Rational, Scalar, Undecided, is_rational, normalise, number_text

_MOST_BITS = 1 << 17
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "sqrt": lambda ball: ball.sqrt(),
    "ln": lambda ball: ball.log(),
    "exp": lambda ball: ball.exp(),
}


def transcend(function: str, value: Number) -> Number:
    """`sqrt`, `ln` or `exp` of a number, as a rational for a perfect square, `ln(1)` and `exp(0)`."""
    if function == "sqrt" and value < 0:
        raise SpecError("`sqrt` of a negative number")
    if function == "ln" and value <= 0:
        raise SpecError("`ln` of a number that is not positive")
    if isinstance(value, Scalar):
        return value.apply(function)
    if function == "sqrt":
        root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
        if root * root == value:
            return normalise(root)
    elif function == "exp":
        enforce("digits", max(value, -value) // 2)
    if (function, value) in (("ln", 1), ("exp", 0)):
        return 1 - value
    return Irrational(function, value)


def _arithmetic(op: str, reflected: bool = False) -> Callable[[Irrational, Any], Any]:
    def method(self: Irrational, other: Any) -> Any:
        if not isinstance(other, int | Fraction | Irrational):
            return NotImplemented
        if is_rational(other) and other == 0 and (op == "*" or (op == "/" and reflected)):
            return 0
        return Irrational(op, other, self) if reflected else Irrational(op, self, other)

    return method


def _comparison(holds: Callable[[int, int], bool]) -> Callable[[Irrational, Any], Any]:
    def method(self: Irrational, other: Any) -> Any:
        if not isinstance(other, int | Fraction | Irrational):
            return NotImplemented
        same = isinstance(other, Irrational) and self.form == other.form
        return holds(0 if same else Irrational("-", self, other).sign(), 0)

    return method


class Irrational(Scalar):
    """An operation on rationals and on other such numbers. Its value may still be rational."""

    __slots__ = ("form", "op", "operands")

    def __init__(self, op: str, *operands: Rational | Irrational) -> None:
        self.op = op
        self.operands = operands
        self.form: tuple[Any, ...] = (op, *(x.form if isinstance(x, Irrational) else x for x in operands))

    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", True)
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", True)
    __mul__, __rmul__ = _arithmetic("*"), _arithmetic("*", True)
    __truediv__, __rtruediv__ = _arithmetic("/"), _arithmetic("/", True)
    __lt__, __le__, __eq__ = _comparison(operator.lt), _comparison(operator.le), _comparison(operator.eq)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __hash__(self) -> int:
        raise SpecError("an irrational number cannot be a member of a set, or a key")

    def __neg__(self) -> Irrational:
        return Irrational("-", 0, self)

    def __abs__(self) -> Irrational:
        return -self if self.sign() < 0 else self

    def __bool__(self) -> bool:
        return self.sign() != 0

    def __floor__(self) -> int:
        low, high = self.enclosure(Fraction(1, 2))
        return math.floor(high) if self >= math.floor(high) else math.floor(low)

    def __repr__(self) -> str:
        parts = [repr(x) if isinstance(x, Irrational) else number_text(x) for x in self.operands]
        return f"{self.op}({parts[0]})" if len(parts) == 1 else f"({parts[0]} {self.op} ({parts[1]}))"

    def apply(self, function: str) -> Number:
        if {function, self.op} == {"ln", "exp"}:
            return self.operands[0]
        return 0 if function == "sqrt" and self == 0 else Irrational(function, self)

    def enclosure(self, width: Fraction) -> tuple[Fraction, Fraction]:
        """Rationals on both sides of it, at most `width` apart."""
        precision = 64
        while precision <= 4 * _MOST_BITS:
            ends = self._ends(precision)
            if ends and ends[1] - ends[0] <= width:
                return ends
            precision *= 4
        raise Undecided(f"could not enclose {self}")

    def sign(self) -> int:
        precision = 64
        while precision <= _MOST_BITS:
            if ends := self._ends(precision):
                if ends[0] > 0 or ends[1] < 0:
                    return 1 if ends[0] > 0 else -1
                gap = self._separation()
                if gap is not None and gap < _MOST_BITS and (ends[1] - ends[0]) * 2**gap < 1:
                    return 0
            precision *= 4
        raise Undecided(f"could not tell {self} from zero")

    def _ends(self, precision: int) -> tuple[Fraction, Fraction] | None:
        import flint

        def ball(value: Rational | Irrational) -> Any:
            if isinstance(value, Irrational):
                return _OPERATIONS[value.op](*map(ball, value.operands))
            return flint.arb(value.numerator) / value.denominator

        def exact(end: Any) -> Fraction:
            mantissa, exponent = end.man_exp()
            return int(mantissa) * Fraction(2) ** int(exponent)

        with flint.ctx.workprec(precision):
            whole = ball(self)
            return (exact(whole.lower()), exact(whole.upper())) if whole.is_finite() else None

    def _separation(self) -> int | None:
        """With square roots alone, a value below 2^-result is zero.

        Burnikel, Funke, Mehlhorn, Schirra and Schmitt, "A separation bound for real algebraic expressions".
        """
        roots = set()

        def sizes(value: Rational | Irrational) -> tuple[int, int]:
            if not isinstance(value, Irrational):
                return value.numerator.bit_length(), value.denominator.bit_length()
            numerator, denominator = sizes(value.operands[0])
            if len(value.operands) == 1:
                roots.add(value.form)
                return (numerator + denominator + 1) // 2, denominator
            other_numerator, other_denominator = sizes(value.operands[1])
            if value.op == "*":
                return numerator + other_numerator, denominator + other_denominator
            if value.op == "/":
                return numerator + other_denominator, denominator + other_numerator
            return max(
                numerator + other_denominator, denominator + other_numerator
            ) + 1, denominator + other_denominator

        numerator, denominator = sizes(self)
        if not all(form[0] == "sqrt" for form in roots):
            return None
        return denominator + numerator * ((1 << len(roots)) - 1) + 1
