"""A solution as CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterator, Sequence

from ...compiler.runtime.values import Map, Permutation, Row, Set, Subset, Table, Value, text_of
from ...grammar.errors import SpecError, suggest
from .records import Solution

Record = dict[str, Value]


def _cell(value: Value) -> str:
    if not isinstance(value, str):
        return text_of(value)
    # A spreadsheet would take these for a formula.
    return "'" + value if value.lstrip(" ")[:1] in ("=", "+", "-", "@", "\t", "\r") else value


def _fields(name: str, value: Value, taken: Record) -> Record:
    fields = {name: value}
    if isinstance(value, Row):
        fields = {"row": value.number + 1, **dict(zip(value.table.names, value.cells))}
    result = dict(taken)
    for header, cell in fields.items():
        while header in result:
            header += "_"
        result[header] = cell
    return result


def _records(name: str, value: Value, axes: Sequence[str], key: Record) -> Iterator[Record]:
    if isinstance(value, Permutation):
        for place, position in enumerate(value.order, 1):
            yield _fields(name, place, _fields("element", value.pool[position], key))
    elif isinstance(value, Map):
        for indices, cell in zip(value.keys, value.cells):
            fields = key
            for axis, index in zip([*axes, *["index"] * len(indices)], indices):
                fields = _fields(axis if axis.isidentifier() else "index", index, fields)
            yield from _records(name, cell, (), fields)
    elif isinstance(value, Set | tuple):
        yield from (_fields(name, item, key) for item in value)
    else:
        yield _fields(name, value, key)


def as_csv(solution: Solution, only: str | None = None) -> str:
    """Every decision, or `only` one decision or derived value. With several, a first column says which."""
    known = {**(solution._decisions or {}), **solution._derived}
    if only is not None and only not in known:
        raise SpecError(f"the solution has no `{only}`", fix=suggest(only, known) or f"it has {', '.join(known)}")
    values = {only: known[only]} if only else solution._decisions or {}
    records: list[Record] = []
    for name, value in values.items():
        key: Record = {"decision": name} if len(values) > 1 else {}
        records += _records("value" if key else name, value, solution._axes.get(name, ()), key)
    pools = [value.pool for value in values.values() if isinstance(value, Subset) and isinstance(value.pool, Table)]
    empty = ["row", *pools[0].names] if pools else list(values)
    headers = list(dict.fromkeys(header for record in records for header in record)) or empty
    text = io.StringIO()
    rows = ([_cell(record[header]) if header in record else "" for header in headers] for record in records)
    csv.writer(text).writerows([headers, *rows])
    return text.getvalue()
