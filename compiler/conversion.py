"""Between the language's values and plain Python ones."""

import math
from collections import namedtuple
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ..grammar.errors import SpecError
from .numbers import BEYOND, Scalar, tidy
from .values import UNASSIGNED, List, Map, Row, Set, Table, Value

# The rows that were handed out, by the identity of the named tuple that stood for each.
Handed = dict[int, tuple[Any, Row]]


@cache
def _record(names: tuple[str, ...]) -> Any:
    return namedtuple("Row", names, rename=True)


def to_python(value: Value, handed: Handed | None = None) -> Any:
    """A set as a tuple, a table as a list of named tuples, a map as a dict. What is unassigned is None."""
    if isinstance(value, int | str | Fraction | Scalar):
        return value
    if isinstance(value, Row):
        record = _record(value.table.names)._make([to_python(cell, handed) for cell in value.cells])
        if handed is not None:
            handed[id(record)] = (record, value)
        return record
    if isinstance(value, Map):
        return {to_python(key, handed): to_python(cell, handed) for key, cell in value.entries()}
    if isinstance(value, List | Table):
        return [to_python(item, handed) for item in value]
    if isinstance(value, Set | tuple):
        return tuple([to_python(item, handed) for item in value])
    return None if value is UNASSIGNED else math.inf if value is BEYOND else value


def from_python(value: Any, handed: Handed | None = None) -> Value:
    """A float is read as the decimal that it prints as. A Python set is sorted, so that runs repeat."""
    if type(value) in (int, bool, str) or isinstance(value, Scalar | Set | Map | Row):
        return value
    if handed and id(value) in handed:
        return handed[id(value)][1]
    if isinstance(value, np.generic | np.ndarray):
        return from_python(value.tolist(), handed)
    if isinstance(value, float | Decimal):
        if not math.isfinite(value):
            raise SpecError(f"{value} is not a number that the language has")
        return tidy(Fraction(str(value)))
    if isinstance(value, int | Fraction):
        return tidy(Fraction(value))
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


def _rank(value: Value) -> tuple[Any, ...]:
    if isinstance(value, Row):
        return (3, value.number)
    if isinstance(value, Set | tuple):
        return (2, [_rank(item) for item in value])
    return (0, value) if isinstance(value, int | Fraction) else (1, str(value))
