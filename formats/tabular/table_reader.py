"""Takes a grid and the givens' schemas, picks the given that the table is for, and gives its part."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...grammar.errors import Location, SpecError
from ..common.cell_parsing import looks_numeric, member_separator
from ..common.cells import Ints, cells, codes, ints, one_to, take
from ..common.schema import Column, Nested, Part, Reading, ReadOptions, Schema
from ..common.synonyms import EDGES, has_ends, own_names, plain, synonyms
from ..graphs.graph_data import is_matrix, unmirrored
from .grid import Grid
from .headers import choose_columns, column_name, named_columns
from .matrices import is_wide, read_matrix
from .typed_table import Table


def read_grid(format: str, grid: Grid, schemas: Sequence[Schema], options: ReadOptions, alone: bool) -> Reading:
    """`alone` says that the file is for one given, whose axes come from elsewhere."""
    candidates = [schema for schema in schemas if alone or schema.shape in ("table", "indexed")]
    candidates = candidates or [schema for schema in schemas if schema.shape == "set"]
    table = Table(grid, candidates, options)
    schema = _target(table, candidates)
    if has_ends(schema):
        _confirm_edge_count(table)
    reading = Reading(format, {}, table.notes)
    if is_matrix(schema) and is_wide(table, schema):
        reading.parts[schema.name] = read_matrix(table, schema, alone)
    elif schema.shape == "indexed" and len(schema.columns) == 2 and _has_no_keys(table, schema, candidates):
        _fill_by_position(table, schema, candidates, reading, alone)
    elif schema.shape == "set" and not table.header and len(table) == 1:
        row = [cells(column)[0] for column in table.columns([(i, schema.columns[0].kind) for i in range(table.width)])]
        reading.parts[schema.name] = Part((row,), lambda index, _: table.at(0, index))
    else:
        _fill(table, schema, candidates, reading)
    return reading


def plain_rows(grid: Grid, options: ReadOptions) -> list[Any]:
    """Row tuples, or cells if there is one column. A column of numbers is read as numbers."""
    table = Table(grid, (), options)

    def kind(index: int) -> str:
        texts = [text for text in table.texts(index) if text]
        padded = any(len(text) > 1 and text[0] == "0" and text[1].isdigit() for text in texts)
        return "number" if all(map(looks_numeric, texts)) and not padded else "label"

    columns = [cells(column) for column in table.columns([(i, kind(i)) for i in range(table.width)])]
    return columns[0] if len(columns) == 1 else list(zip(*columns))


def _confirm_edge_count(table: Table) -> None:
    """SNAP's count is of lines or of undirected edges, so only too few lines show damage."""
    for comment in table.comments:
        match = re.fullmatch(r"Nodes: [0-9]+ Edges: ([0-9]{1,18})", " ".join(comment.cells))
        if match and len(table) < int(match[1]):
            cause = f"the header says {match[1]} edges, but the file has {len(table)}"
            raise SpecError(cause, table.grid.at(comment.place, 0), "check that it is complete, or delete this line")


def _target(table: Table, schemas: Sequence[Schema]) -> Schema:
    where = table.grid.at(table.first.place, 0)
    tables = [schema for schema in schemas if schema.shape == "table"]
    required = [schema for schema in schemas if not schema.optional]
    stem = plain(Path(where.file).name.partition(".")[0])
    for found in (schemas, tables, [schema for schema in required if schema.shape == "table"], required):
        if len(found) == 1:
            return found[0]
    named = [schema for schema in tables or schemas if plain(schema.name) == stem]
    if table.header and not named:
        named = [
            schema for schema in tables if len(named_columns(table.grid, table.header, schema)) == len(schema.columns)
        ]
        named = named if tables else list(_named_values(table, schemas).values())[:1]
    if len(named) == 1:
        return named[0]
    if not schemas:
        raise SpecError("the problem has no table or indexed given for this file to fill", where)
    names = ", ".join(f"`{schema.name}`" for schema in schemas)
    raise SpecError(f"this table could fill any of {names}", where, "say which with --set NAME=@FILE")


def _named_values(table: Table, schemas: Sequence[Schema]) -> dict[int, Schema]:
    """The indexed givens that have a column of their own name."""
    names = [plain(cell) for cell in table.header.cells[: table.width]] if table.header else []
    indexed = [schema for schema in schemas if schema.shape == "indexed"]
    return {names.index(plain(schema.name)): schema for schema in indexed if plain(schema.name) in names}


def _siblings(table: Table, schema: Schema, schemas: Sequence[Schema]) -> dict[int, Schema]:
    """The other givens with the same axes, by their column."""
    axes = [column.domain for column in schema.columns[:-1]]
    alike = [
        other for other in schemas if other is not schema and [column.domain for column in other.columns[:-1]] == axes
    ]
    return _named_values(table, alike) if schema.shape == "indexed" else {}


def _fill(table: Table, schema: Schema, schemas: Sequence[Schema], reading: Reading) -> None:
    siblings = _siblings(table, schema, schemas)
    chosen = choose_columns(table.grid, table.header, table.head, table.width, schema, list(siblings))
    for index, column in enumerate(schema.columns):
        if index not in chosen and not (column.optional and schema.shape == "table"):
            table.check_widths()
            cause = f"the file has no column for `{column_name(schema, index)}`"
            fix = "if its cells are not told apart, pass --delimiter" if table.width == 1 else None
            raise SpecError(cause, table.grid.at(table.first.place, table.width), fix)
        if table.header and index in chosen:
            name = plain(table.header.cells[chosen[index]])
            if name not in own_names(schema, index) + synonyms(schema, index):
                reading.notes.append(f"`{column_name(schema, index)}` takes column {table.title(chosen[index])}")
    wanted = {chosen[i]: schema.columns[i].kind for i in sorted(chosen)}
    wanted |= {index: other.columns[-1].kind for index, other in siblings.items()}
    listed = (
        schema.shape == "indexed" and schema.columns[-1].kind == "set" and _lists_members(table, list(wanted), schema)
    )
    if listed:
        wanted[chosen[len(schema.columns) - 1]] = "label"
    found = dict(zip(wanted, table.columns(list(wanted.items()))))
    _mention_ignored(table, list(wanted), reading)
    if schema.shape == "scalar" and len(table) != 1:
        raise SpecError(f"`{schema.name}` is one value, but the file has {len(table)} rows", table.at(1, 0))
    positions = [chosen.get(i) for i in range(len(schema.columns))]
    rows = _gather(table, found, positions, siblings) if listed else _without_mirrors(table, schema, found, reading)
    reading.parts[schema.name] = _part(table, found, positions, rows)
    for index, other in siblings.items():
        reading.parts[other.name] = _part(table, found, [*positions[:-1], index], rows)


def _part(table: Table, found: dict[int, Column], positions: Sequence[int | None], rows: Ints | None) -> Part:
    def locate(row: int, index: int) -> Location:
        return table.at(row if rows is None else int(rows[row]), max(positions[index] or 0, 0))

    columns = [None if position is None else found[position] for position in positions]
    return Part(tuple(c if c is None or rows is None else take(c, rows) for c in columns), locate)


def _mention_ignored(table: Table, used: Sequence[int], reading: Reading) -> None:
    if ignored := [table.title(index) for index in range(table.width) if index not in used]:
        reading.notes.append(f"ignored column{'s' * (len(ignored) > 1)} {', '.join(ignored)}")


def _lists_members(table: Table, positions: list[int], schema: Schema) -> bool:
    """Whether a set takes one row per member, rather than one cell."""
    *axes, value = positions[: len(schema.columns)]
    keys = {tuple(row.cells[axis] for axis in axes) for row in table.rows}
    return len(keys) < len(table) and member_separator(table.texts(value)) is None


def _gather(table: Table, found: dict[int, Column], positions: list[int | None], siblings: dict[int, Schema]) -> Ints:
    """Collect each set's members in its first row, and give those rows."""
    *axes, value = (position or 0 for position in positions)
    firsts: dict[tuple[Any, ...], int] = {}
    sets: list[list[Any]] = [[] for _ in range(len(table))]
    for row, (member, *key) in enumerate(zip(*(cells(found[index]) for index in (value, *axes)))):
        first = firsts.setdefault(tuple(key), row)
        sets[first] += [] if member is None else [member]
        for index, other in siblings.items():
            if table.rows[row].cells[index] not in ("", table.rows[first].cells[index]):
                raise SpecError(f"`{other.name}` differs from line {table.at(first, 0).line}", table.at(row, index))
    found[value] = sets
    return ints(list(firsts.values()))


def _without_mirrors(table: Table, schema: Schema, found: dict[int, Column], reading: Reading) -> Ints | None:
    """The rows to keep of an edge list that has every edge in both directions, as SNAP's have."""
    if not has_ends(schema) or plain(schema.name) not in EDGES[:2] or len(found) < 2:
        return None
    first, second, *values = found.values()
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        tails, heads = first, second
    else:
        tails, heads = np.split(codes(cells(first) + cells(second)), 2)
    if tails.sum() != heads.sum():
        return None
    rows = unmirrored(tails, heads, [column for column in values if not _holds_sets(column)])
    merged = len(tails) - len(rows)
    if not merged or 2 * merged != np.count_nonzero(tails != heads):
        return None
    if reading.format != "columns":
        reading.notes.append("every edge is listed in both directions, and each row is kept as an edge of its own")
        return None
    reading.notes.append(f"edges listed in both directions count once: {merged:,} of them")
    return rows


def _holds_sets(column: Column) -> bool:
    return isinstance(column, list) and any(isinstance(cell, list) for cell in column[:1])


def _has_no_keys(table: Table, schema: Schema, schemas: Sequence[Schema]) -> bool:
    return table.width == 1 + len(_siblings(table, schema, schemas))


def _fill_by_position(table: Table, schema: Schema, schemas: Sequence[Schema], reading: Reading, alone: bool) -> None:
    givens = _siblings(table, schema, schemas)
    givens[next(index for index in range(table.width) if index not in givens)] = schema
    columns = table.columns([(index, given.columns[-1].kind) for index, given in givens.items()])
    for (index, given), column in zip(givens.items(), columns):
        if alone:
            reading.parts[given.name] = Nested(cells(column), table.at(0, index))
        else:
            reading.parts[given.name] = _part(table, {-1: one_to(len(table)), index: column}, [-1, index], None)
