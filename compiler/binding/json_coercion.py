"""Takes a JSON value and its given's declaration, and gives the Python value that was meant.

JSON cannot say that a key is a number, that a text is a fraction, or whether lists nest by axes or hold entries.
"""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from ...grammar import syntax as ast
from .raw_columns import is_collection

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_FRACTION = re.compile(r"-?[0-9]{1,4000}/[1-9][0-9]{0,3999}")


def texts_in(value: Any) -> Iterator[str]:
    """Each string in it, apart from keys."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts_in(item)


def _cell(kind: ast.Type, value: Any) -> Any:
    if isinstance(kind, ast.TableType) and isinstance(value, list):
        kinds = {column.name: column.type for column in kind.columns}
        return [_row(kinds, row) for row in value]
    is_fraction = isinstance(kind, ast.NumberType) and isinstance(value, str) and _FRACTION.fullmatch(value)
    return Fraction(value) if is_fraction else value


def _row(kinds: dict[str, ast.Type], row: Any) -> Any:
    if isinstance(row, dict):
        return {name: _cell(kinds[name], cell) if name in kinds else cell for name, cell in row.items()}
    return [*map(_cell, kinds.values(), row), *row[len(kinds) :]] if isinstance(row, list | tuple) else row


def _are_entries(given: ast.Given, value: Any, shape: Callable[[], list[int] | None]) -> bool:
    """Whether it is a list of `[index…, value]`, as results are written."""
    axes = len(given.axes)
    if not (isinstance(value, list) and value and all(isinstance(x, list) and len(x) == axes + 1 for x in value)):
        return False
    if is_collection(given.type):
        return all(isinstance(x[-1], list) and not isinstance(x[0], list) for x in value)
    if axes != 2:
        return not any(isinstance(x[-1], list | dict) for x in value)
    if (sizes := shape()) is not None:
        return sizes != [len(value), 3]
    return all(isinstance(x[0], str) and not _FRACTION.fullmatch(x[0]) for x in value)


def coerce_json(given: ast.Given, value: Any, texts: set[str], shape: Callable[[], list[int] | None]) -> Any:
    """A key such as "7" is the number, unless the file has that text elsewhere. `shape` gives the axes' sizes."""

    def nested(value: Any, depth: int) -> Any:
        if depth and isinstance(value, dict):
            is_number = [isinstance(key, str) and key not in texts and _INTEGER.fullmatch(key) for key in value]
            return {int(k) if yes else k: nested(cell, depth - 1) for (k, cell), yes in zip(value.items(), is_number)}
        return [nested(x, depth - 1) for x in value] if depth and isinstance(value, list) else _cell(given.type, value)

    def label(index: Any) -> Any:
        index = list(index.values()) if isinstance(index, dict) else index
        return tuple(map(label, index)) if isinstance(index, list) else index

    if not (given.axes and _are_entries(given, value, shape)):
        return nested(value, len(given.axes))
    entries = {label(x[0] if len(x) == 2 else x[:-1]): _cell(given.type, x[-1]) for x in value}
    return entries if len(entries) == len(value) else value
