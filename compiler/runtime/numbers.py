"""Exact numbers: rationals, the kinds that stand in for them, and their text."""

from fractions import Fraction
from typing import Any

from ...grammar.errors import SpecError
from ...grammar.limits import enforce

Number = Any  # An int, a Fraction or a Scalar.
DIGITS_PER_BIT = 0.30103


class Scalar:
    """A number that is no rational at hand: an irrational, or the verifier's unknown.

    It has Python's arithmetic and comparisons, `math.floor`, and the method below.
    """

    __slots__ = ()

    def apply(self, function: str) -> Number:
        """Its `sqrt`, `ln` or `exp`."""
        raise NotImplementedError


class Undecided(Exception):
    """A comparison that exact arithmetic could not settle."""


class Beyond:
    """What `hops` gives with no route: above every number, and no number itself."""

    def __lt__(self, other: object) -> bool:
        return False

    def __le__(self, other: object) -> bool:
        return other is self

    def __gt__(self, other: object) -> bool:
        return other is not self

    def __ge__(self, other: object) -> bool:
        return True

    def __reduce__(self) -> str:
        return "BEYOND"


BEYOND = Beyond()
NUMBER_TYPES = (int, Fraction, Scalar)


def is_rational(value: object) -> bool:
    return isinstance(value, int | Fraction)


def tidy(value: Number) -> Number:
    """A whole Fraction as an int, which is faster and prints the same."""
    return value.numerator if type(value) is Fraction and value.denominator == 1 else value


def divide(top: Number, bottom: Number) -> Number:
    if bottom == 0:
        raise SpecError("division by zero")
    if isinstance(top, int) and isinstance(bottom, int):
        return Fraction(top, bottom) if top % bottom else top // bottom
    return tidy(top / bottom)


def bits(value: int | Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def multiply(left: Number, right: Number) -> Number:
    product = left * right
    if type(product) is int:
        if product.bit_length() > 64:
            enforce("digits", product.bit_length() * DIGITS_PER_BIT)
    elif type(product) is Fraction:
        enforce("digits", bits(product) * DIGITS_PER_BIT)
    return tidy(product)


def number_text(value: int | Fraction) -> str:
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


def decimal_text(value: int | Fraction, most_places: int = 12) -> str:
    """A decimal where a short one is exact, else a fraction."""
    places = next((p for p in range(most_places + 1) if 10**p % value.denominator == 0), 0)
    if not places:
        return number_text(value)
    digits = number_text(abs(value) * 10**places).zfill(places + 1)
    return f"{'-' if value < 0 else ''}{digits[:-places]}.{digits[-places:]}"
