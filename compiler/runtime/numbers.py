"""The types of exact numbers, the arithmetic that Python's operators do not give exactly, and numbers as text."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, overload

from ...grammar.errors import SpecError
from ...grammar.limits import enforce

if TYPE_CHECKING:
    from typing_extensions import TypeIs

DIGITS_PER_BIT = 0.30103


class Scalar:
    """A real number that is not held as a rational: an irrational, an interval, or the verifier's symbolic number."""

    __slots__ = ()

    if TYPE_CHECKING:  # Each subclass defines these.

        def __add__(self, other: Number, /) -> Number: ...
        def __radd__(self, other: Number, /) -> Number: ...
        def __sub__(self, other: Number, /) -> Number: ...
        def __rsub__(self, other: Number, /) -> Number: ...
        def __mul__(self, other: Number, /) -> Number: ...
        def __rmul__(self, other: Number, /) -> Number: ...
        def __truediv__(self, other: Number, /) -> Number: ...
        def __rtruediv__(self, other: Number, /) -> Number: ...
        def __lt__(self, other: ExtendedNumber, /) -> bool: ...
        def __le__(self, other: ExtendedNumber, /) -> bool: ...
        def __gt__(self, other: ExtendedNumber, /) -> bool: ...
        def __ge__(self, other: ExtendedNumber, /) -> bool: ...
        def __neg__(self) -> Scalar: ...
        def __abs__(self) -> Number: ...
        def __floor__(self) -> int | Scalar: ...
        def __index__(self) -> int: ...

    def __ceil__(self) -> int | Scalar:
        return -math.floor(-self)

    def __floordiv__(self, other: Number) -> Number:
        return math.floor(self / other)

    def __rfloordiv__(self, other: Number) -> Number:
        return math.floor(other / self)

    def apply(self, function: str) -> Number:
        """Its `sqrt`, `ln` or `exp`."""
        raise NotImplementedError


Rational = int | Fraction
Number = int | Fraction | Scalar
ExtendedNumber = Number | float  # For bounds. The only floats are the two infinities.
absolute: Callable[[Number], Number] = abs  # Of a union, mypy takes `abs` to give an `object`.


class Undecided(Exception):
    """A comparison that exact arithmetic could not settle."""


class Infinity:
    """The language's `infinity`, as `hops` gives with no route. It compares above every number, with no arithmetic."""

    def __lt__(self, other: object) -> bool:
        return False

    def __le__(self, other: object) -> bool:
        return other is self

    def __gt__(self, other: object) -> bool:
        return other is not self

    def __ge__(self, other: object) -> bool:
        return True

    def __reduce__(self) -> str:
        return "INFINITY"


INFINITY = Infinity()
NUMBER_TYPES = (Scalar, int, Fraction)  # In this order, since a symbolic number is slow to fail an `isinstance`.


def is_rational(value: object) -> TypeIs[Rational]:
    return isinstance(value, Rational)


@overload
def normalise(value: Rational) -> Rational: ...
@overload
def normalise(value: Number) -> Number: ...
def normalise(value: Number) -> Number:
    """A whole Fraction as an int, which is faster and prints the same."""
    return value.numerator if type(value) is Fraction and value.denominator == 1 else value


@overload
def divide(dividend: Rational, divisor: Rational) -> Rational: ...
@overload
def divide(dividend: Number, divisor: Number) -> Number: ...
def divide(dividend: Number, divisor: Number) -> Number:
    """The exact quotient. Python's `/` would give a float for two ints."""
    if divisor == 0:
        raise SpecError("division by zero")
    if not isinstance(dividend, int):
        return normalise(dividend / divisor)
    if not isinstance(divisor, int):
        return normalise(dividend / divisor)
    return Fraction(dividend, divisor) if dividend % divisor else dividend // divisor


def bits(value: Rational) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def multiply(left: Number, right: Number) -> Number:
    product = left * right
    if type(product) is int:
        if product.bit_length() > 64:
            enforce("digits", product.bit_length() * DIGITS_PER_BIT)
    elif type(product) is Fraction:
        enforce("digits", bits(product) * DIGITS_PER_BIT)
    return normalise(product)


def number_text(value: Rational) -> str:
    """`17` or `5/2`, at any length: `str` refuses integers of thousands of digits."""
    if value.denominator != 1:
        return f"{number_text(value.numerator)}/{number_text(value.denominator)}"
    whole = value.numerator
    if whole.bit_length() < 10_000:
        return str(int(whole))
    if whole < 0:
        return "-" + number_text(-whole)
    half = int(whole.bit_length() * DIGITS_PER_BIT) // 2
    high, low = divmod(whole, 10**half)
    return number_text(high) + number_text(low).zfill(half)


def decimal_text(value: Rational, most_places: int = 12) -> str:
    """A decimal where a short one is exact, else a fraction."""
    places = next((p for p in range(most_places + 1) if 10**p % value.denominator == 0), 0)
    if not places:
        return number_text(value)
    digits = number_text(abs(value) * 10**places).zfill(places + 1)
    return f"{'-' if value < 0 else ''}{digits[:-places]}.{digits[-places:]}"
