"""A given with two axes, written as a rectangle of numbers."""

from typing import Any

from ...grammar.errors import SpecError
from ..common.cell_parsing import looks_numeric
from ..common.cells import cells, label, one_to, quoted
from ..common.schema import Nested, Part, Schema
from ..common.synonyms import plain
from .headers import column_name, named_columns
from .typed_table import TOTALS, Table


def is_wide(table: Table, schema: Schema) -> bool:
    """Whether a matrix is written as one, rather than as a row per entry."""
    if table.header:
        named = named_columns(table.grid, table.header, schema)
        if not table.header.cells[0]:
            return len(named) < 3
        if table.width == 3:
            if 2 in named or 1 in named or len(set(table.texts(0))) < len(table):
                return False
            return all(map(looks_numeric, table.texts(1) + table.texts(2)))
        return 1 not in named or named == {1: 0}
    if table.width != 3 or len(table) != 3 or not all(map(looks_numeric, table.texts(0) + table.texts(1))):
        return table.width != 3
    distinct = len({tuple(row.cells[:2]) for row in table.rows}) == 3
    if distinct and (schema.optional or len(set(table.texts(0))) * len(set(table.texts(1))) == 3):
        fix = "add a header: the three columns' names, or an empty cell and then the labels"
        raise SpecError("this could be a 3-by-3 matrix or a list of three entries", table.at(0, 0), fix)
    return True


def read_matrix(table: Table, schema: Schema, alone: bool) -> Part | Nested:
    """The rows are the first axis, unless the corner names the second."""
    named = named_columns(table.grid, table.header, schema) if table.header else {}
    skip = int(_has_row_labels(table, schema, 0 in named.values()))
    found = table.columns([(index, "number" if index >= skip else "label") for index in range(table.width)])
    entries = [list(row) for row in zip(*map(cells, found[skip:]))]
    if alone and not skip and not table.header:
        return Nested(entries, table.at(0, 0))
    across = table.width - skip
    if table.header:
        heads = [label(cell) for cell in table.header.cells[skip : table.width]]
        _refuse_total(table, heads, entries)
    else:
        heads = cells(one_to(across))
    unlabelled = heads if table.header else cells(one_to(len(table)))
    rows = cells(found[0]) if skip else unlabelled
    keys = [[key for key in rows for _ in heads], heads * len(rows)]
    turned = named.get(1) == 0 and schema.columns[0].domain != schema.columns[1].domain
    if skip and 0 not in named.values() and schema.columns[0].domain != schema.columns[1].domain:
        table.notes.append(f"`{schema.name}` has a row for each of `{column_name(schema, 0)}`")
    columns = (keys[turned], keys[not turned], [entry for row in entries for entry in row])
    return Part(columns, lambda row, at: table.at(row // across, 0 if at == turned else skip + row % across))


def _has_row_labels(table: Table, schema: Schema, corner_is_known: bool) -> bool:
    first = table.texts(0)
    if not all(map(looks_numeric, first)):
        top = table.first.cells[1 : table.width]
        if not table.header and table.options.header is None and len(table) > 1:
            if _counts_up(top):
                raise SpecError("this row could be a header or data", table.at(0, 0), "pass --header or --no-header")
            table.notes.append("the first row is read as data; if it holds labels, pass --header")
        return True
    if not table.header:
        return False
    if corner_is_known or not table.header.cells[0]:
        return True
    is_square = len(table) == table.width
    if schema.columns[0].domain and schema.columns[0].domain == schema.columns[1].domain:
        if is_square:
            return False
        if set(first) == set(table.header.cells[1 : table.width]):
            return True
    if _counts_up(first) and not is_square:
        return True
    cause = f"column {quoted(table.header.cells[0])} could hold labels or values of `{schema.name}`"
    fix = f"put the rows' labels first, under the name `{column_name(schema, 0)}`"
    raise SpecError(cause, table.grid.at(table.header.place, 0), fix)


def _counts_up(texts: list[str]) -> bool:
    numbers = [label(text) for text in texts]
    start = numbers[0] if len(numbers) > 1 else None
    return isinstance(start, int) and numbers == list(range(start, start + len(numbers)))


def _refuse_total(table: Table, heads: list[Any], entries: list[list[Any]]) -> None:
    if len(heads) > 1 and plain(str(heads[-1])) in TOTALS and all(r[-1] == sum(filter(None, r[:-1])) for r in entries):
        where = table.grid.at(table.first.place, table.width - 1)
        raise SpecError(f"the column {quoted(heads[-1])} sums the others", where, "delete it")
