"""Converts the language's values to plain Python ones and back, for results and for Python functions."""

import math
from collections import namedtuple
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ...grammar.errors import SpecError
from .numbers import INFINITY, Rational, Scalar, normalise
from .values import UNASSIGNED, List, Map, Row, Set, Table, Value

# The rows that were handed out, by the identity of the named tuple that stood for each.
Handed = dict[int, tuple[Any, Row]]


@cache
def _record(names: tuple[str, ...]) -> Any:
    return namedtuple("Row", names, rename=True)


def _staying_whole(op: str) -> Any:
    plain = getattr(int, op)
    return lambda *operands: Whole(result) if type(result := plain(*operands)) is int else result


class Whole(int):
    """An `int` whose `/` gives a Fraction, not a float. So a user's function runs as it does on symbolic numbers."""

    __slots__ = ()

    def __truediv__(self, other: Any) -> Any:
        return Fraction(int(self), int(other)) if isinstance(other, int) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return Fraction(int(other), int(self)) if isinstance(other, int) else NotImplemented

    def __pow__(self, other: Any, modulus: Any = None) -> Any:
        if modulus is None and isinstance(other, int):
            return Fraction(int(self)) ** int(other) if other < 0 else Whole(int(self) ** int(other))
        return pow(int(self), other, modulus)


for _op in ("add", "radd", "sub", "rsub", "mul", "rmul", "floordiv", "rfloordiv", "mod", "rmod", "neg", "pos", "abs"):
    setattr(Whole, f"__{_op}__", _staying_whole(f"__{_op}__"))


def to_python(value: Value, handed: Handed | None = None, whole: type[int] = int) -> Any:
    """A set as a tuple, a table as a list of named tuples, a map as a dict. What is unassigned is None.

    Each integer that is no key and no member of a set becomes a `whole`.
    """
    if isinstance(value, int | str | Fraction | Scalar):
        return whole(value) if type(value) is int else value
    if isinstance(value, Row):
        record = _record(value.table.names)._make([to_python(cell, handed, whole) for cell in value.cells])
        if handed is not None:
            handed[id(record)] = (record, value)
        return record
    if isinstance(value, Map):
        return {to_python(key, handed): to_python(cell, handed, whole) for key, cell in value.entries()}
    if isinstance(value, List | Table):
        return [to_python(item, handed, whole) for item in value]
    if isinstance(value, Set | tuple):
        labels = isinstance(value, Set) and not value.has_rows
        return tuple([to_python(item, handed, int if labels else whole) for item in value])
    if value is UNASSIGNED:
        return None
    return math.inf if value is INFINITY else value


def from_python(value: Any, handed: Handed | None = None) -> Value:
    """A float is read as the decimal that it prints as. A Python set is sorted, so that runs repeat."""
    if type(value) is int or type(value) is str or isinstance(value, bool | Scalar | Set | Map | Row):
        return value
    if handed and id(value) in handed:
        return handed[id(value)][1]
    if type(value) is list and {int, str}.issuperset(map(type, value)):
        return List(value)
    return _converted(value, handed)


def _converted(value: object, handed: Handed | None) -> Value:
    if isinstance(value, np.generic | np.ndarray):
        return from_python(value.tolist(), handed)
    if isinstance(value, int | Fraction | float | Decimal):
        return _exact(value)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return Map.of({from_python(key, handed): from_python(cell, handed) for key, cell in value.items()})
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        items = [from_python(item, handed) for item in value]
        if isinstance(value, set | frozenset):
            return Set(sorted(items, key=_rank))
        return tuple(items) if isinstance(value, tuple) else List(items)
    if value is None:
        return UNASSIGNED
    raise SpecError(f"a Python {type(value).__name__} has no counterpart in the language")


def _exact(value: Rational | float | Decimal) -> Rational:
    if isinstance(value, int):
        return int(value)
    if isinstance(value, Fraction):
        return normalise(Fraction(int(value.numerator), int(value.denominator)))
    if not math.isfinite(value):
        raise SpecError(f"{value} is not a number that the language has")
    return normalise(Fraction(str(value)))


def _rank(value: Value) -> tuple[Any, ...]:
    if isinstance(value, Row):
        return (3, value.number)
    if isinstance(value, Set | tuple):
        return (2, [_rank(item) for item in value])
    return (0, value) if isinstance(value, int | Fraction) else (1, str(value))
