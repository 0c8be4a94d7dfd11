"""The exact value of one cell, and operations on whole columns."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...grammar.limits import enforce
from .schema import Column, Scaled

Ints = NDArray[np.int64]
Number = int | Fraction

_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_DECIMAL = re.compile(r"[-+]?([0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([-+]?[0-9]+))?")
_RATIO = re.compile(r"([-+]?[0-9]+)/(0*[1-9][0-9]*)")
_SHOWN = 40


def number(text: str) -> Number | None:
    """The value of `12`, `7500.`, `1e-3` or `1/3`; None for any other text."""
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    if match := _DECIMAL.fullmatch(text):
        enforce("digits", len(match[1]) + abs(float(match[2] or 0)))
        value = Fraction(Decimal(text))  # Unlike int(), Decimal reads any number of digits.
    elif match := _RATIO.fullmatch(text):
        enforce("digits", len(text))
        value = Fraction(int(Decimal(match[1])), int(Decimal(match[2])))
    else:
        return None
    return value.numerator if value.denominator == 1 else value


def is_number(text: str) -> bool:
    return bool(_DECIMAL.fullmatch(text) or _RATIO.fullmatch(text))


def label(text: str) -> Any:
    """A plain integer as an int. Anything else stays text, so `010` and `10` remain apart."""
    return number(text) if _INTEGER.fullmatch(text) else text


def quoted(text: object) -> str:
    """Text from a file, made short and harmless for a message."""
    whole = str(text)
    shown = "".join(c if c.isprintable() else " " for c in whole[:_SHOWN])
    return f"`{shown}…`" if len(whole) > _SHOWN else f"`{shown}`"


def cells(column: Column) -> list[Any]:
    if isinstance(column, Scaled):
        scale = column.denominator
        return [Fraction(n, scale) if n % scale else n // scale for n in column.numerators.tolist()]
    return column if isinstance(column, list) else list(column.tolist())


def take(column: Column, rows: Ints) -> Column:
    if isinstance(column, Scaled):
        return Scaled(column.numerators[rows], column.denominator)
    return [column[row] for row in rows.tolist()] if isinstance(column, list) else column[rows]


def codes(column: Column) -> Ints:
    """Integers that are equal exactly where the cells are."""
    if isinstance(column, Scaled):
        return column.numerators
    if isinstance(column, list):
        seen: dict[Any, int] = {}
        return np.array([seen.setdefault(cell, len(seen)) for cell in column], dtype=np.int64)
    return column


def ints(values: Any) -> Ints:
    return np.asarray(values, dtype=np.int64)


def one_to(count: int) -> Ints:
    return np.arange(1, count + 1, dtype=np.int64)


def is_nonzero(column: Column) -> NDArray[np.bool_]:
    if isinstance(column, list):
        return np.array([bool(cell) for cell in column], dtype=bool)
    return codes(column).astype(bool)
