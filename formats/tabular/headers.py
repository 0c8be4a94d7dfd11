"""Takes a grid's first rows, and gives its header, if it has one, and the file's column for each of a schema's."""

import re
from collections.abc import Sequence

from ...grammar.errors import SpecError
from ..common.cell_parsing import MISSING, TRUTHS, looks_numeric
from ..common.cells import quoted
from ..common.schema import Schema
from ..common.synonyms import KEYS, SOURCES, TARGETS, WEIGHTS, own_names, plain, synonyms
from .grid import Grid, Row

_MOST_TITLES = 20
_EITHER = "pass --header or --no-header"


def find_header(grid: Grid, head: list[Row], schemas: Sequence[Schema], stated: bool | None) -> int | None:
    """The header's position among the first rows. Rows above it are a title."""
    if stated is False or not head:
        return None
    known = _known_names(schemas)
    width = _filled(head[len(head) // 2 :][-1])
    for index, row in enumerate(head[:_MOST_TITLES]):
        body = head[index + 1 :]
        if body and (_is_title(row, body, width, known) or _precedes_header(grid, row, body, known, schemas, stated)):
            continue
        if stated or _is_header(grid, row, body, known, schemas):
            return index
        break
    return 0 if stated else None


def commented_header(comment: Row, first: Row, schemas: Sequence[Schema]) -> Row | None:
    """The comment above the data, if it names each column, as `# weight value` does."""
    names = {plain(cell) for cell in comment.cells}
    return comment if len(comment.cells) == len(first.cells) == len(names & _known_names(schemas)) else None


def _known_names(schemas: Sequence[Schema]) -> set[str]:
    pairs = [(schema, i) for schema in schemas for i in range(len(schema.columns))]
    known = {name for pair in pairs for name in own_names(*pair) + synonyms(*pair)}
    return known if schemas else {*SOURCES, *TARGETS, *WEIGHTS, *KEYS}


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _is_title(row: Row, body: list[Row], width: int, known: set[str]) -> bool:
    if looks_numeric(row.cells[0]) or sum(plain(cell) in known for cell in row.cells) >= max(
        min(width, 2), _filled(row) - 1
    ):
        return False
    if width == 1:
        return " " in row.cells[0] and plain(body[0].cells[0]) in known
    named = any(sum(len(cell) > 1 and plain(cell) in known for cell in other.cells) > 1 for other in body[:3])
    if (named and _filled(row) != width) or (row.cells[0].endswith(":") and not looks_numeric(body[0].cells[0])):
        return True
    return _filled(row) == 1 or (len(row.cells) != len(body[-1].cells) and not any(map(looks_numeric, body[0].cells)))


def _precedes_header(
    grid: Grid, row: Row, body: list[Row], known: set[str], schemas: Sequence[Schema], stated: bool | None
) -> bool:
    """Whether the next row is surely the header, although this one is as wide as data."""
    names, rest = body[0].cells, body[1:]
    if not rest or len(names) < 2 or not known.issuperset(map(plain, names)) or not _spells_columns(names, schemas):
        return False
    if any(cell in names for other in (row, *rest) for cell in other.cells):
        return False
    numeric = [i for i in range(len(names)) if _holds_numbers(rest, i)]
    if stated or len(row.cells) != len(names) or not all(looks_numeric(row.cells[i]) for i in numeric):
        return True
    raise SpecError("this row could be a header or data", grid.at(body[0].place, 0), _EITHER)


def _is_header(grid: Grid, row: Row, body: list[Row], known: set[str], schemas: Sequence[Schema]) -> bool:
    names = [cell for cell in row.cells if cell]
    below = {cell for other in body for cell in other.cells}
    recurring = any(name in below for name in names)
    matrices = [schema for schema in schemas if schema.shape == "indexed" and len(schema.columns) == 3]
    if matrices and _heads_matrix(row, body, matrices, len(matrices) == len(schemas)):
        return True
    if any(looks_numeric(name) or re.fullmatch(r"[0-9_]+", name) for name in names):
        return False
    recognised = [name for name in names if plain(name) in known]
    over_numbers = [
        cell
        for i, cell in enumerate(row.cells)
        if cell and cell.lower() not in MISSING and cell.lower() not in TRUTHS and _holds_numbers(body, i)
    ]
    if any(plain(cell) in known and cell not in below for cell in over_numbers) and len(recognised) * 2 > len(names):
        return True
    if recurring:
        if len(recognised) == len(names) and _spells_columns(names, schemas):
            raise SpecError("this row could be a header or data", grid.at(row.place, 0), _EITHER)
        return bool(matrices) and len(over_numbers) == len(names) - 1 > 1
    if len(over_numbers) == len(names) or len(recognised) == len(names) or (not body and recognised):
        return True
    columns = max((schema.columns for schema in schemas), key=len, default=())
    kinds = [column.kind for column in columns[: len(row.cells)]]
    if over_numbers and (not columns or len(row.cells) > len(columns) or "number" in kinds):
        return True
    if any(len(name) > 2 for name in recognised) and all(len(name) > 1 or name in recognised for name in names):
        return True
    return _words_never_recur(grid, row, body, below)


def _heads_matrix(row: Row, body: list[Row], matrices: Sequence[Schema], only_matrices: bool) -> bool:
    """Whether the corner is empty or names an axis, or is a word above numbered rows."""
    axes = (name for each in matrices for name in own_names(each, 0) + synonyms(each, 0) + own_names(each, 1))
    corners = {"", *(name for name in axes if len(name) > 1)}
    corner = row.cells[0]
    if plain(corner) in corners and not (corner and any(corner in other.cells for other in body)):
        return True
    numbered = bool(body) and all(looks_numeric(other.cells[0]) for other in body)
    return only_matrices and numbered and not looks_numeric(corner) and _filled(row) > 3


def _words_never_recur(grid: Grid, row: Row, body: list[Row], below: set[str]) -> bool:
    names = [cell for cell in row.cells if cell]
    # Labels of real rows tend to come up again. Words that never do may well be a header.
    if len(names) > 1 and all(sum(map(str.isalpha, name)) > 2 for name in names) and len(body) > 1:
        stems = {plain(name)[:-1] for name in names}
        if len(stems) == 1 and not any(plain(cell).startswith(tuple(stems)) for cell in below):
            return True
        if len(below) < sum(map(_filled, body)) and not any(_holds_numbers(body, i) for i in range(len(row.cells))):
            raise SpecError(f"{quoted(names[0])} could be a header or a label", grid.at(row.place, 0), _EITHER)
    return False


def _spells_columns(names: list[str], schemas: Sequence[Schema]) -> bool:
    spelt = [plain(name) for name in names]
    return all(len(name) > 1 for name in spelt) or any(
        spelt == [plain(column.name) for column in schema.columns[: len(spelt)]] for schema in schemas
    )


def _holds_numbers(rows: list[Row], index: int) -> bool:
    found = [row.cells[index] for row in rows if index < len(row.cells) and row.cells[index]]
    return sum(map(looks_numeric, found)) * 2 > len(found)


def named_columns(grid: Grid, header: Row, schema: Schema, taken: Sequence[int] = ()) -> dict[int, int]:
    """The file's column for each of the schema's that the header names."""
    names = [plain(cell) for cell in header.cells]
    chosen: dict[int, int] = {}
    exact = [(plain(column.name),) if schema.shape == "table" else () for column in schema.columns]
    own = [own_names(schema, i) for i in range(len(schema.columns))]
    for wanted in (exact, own, [synonyms(schema, i) for i in range(len(schema.columns))]):
        for target, options in enumerate(wanted):
            free = [i for i, name in enumerate(names) if name in options and i not in (*chosen.values(), *taken)]
            if target in chosen or not free:
                continue
            free.sort(key=lambda i: (header.cells[i] != schema.columns[target].name, options.index(names[i])))
            ambiguous = len(free) > 1 and header.cells[free[0]] != schema.columns[target].name
            if len(free) > 1 and (
                header.cells[free[0]] == header.cells[free[1]]
                or (ambiguous and schema.columns[target].kind == "number" and names[free[0]] != options[0])
            ):
                first, second = (quoted(header.cells[i]) for i in free[:2])
                name = column_name(schema, target)
                fix = f"give the name `{name}` to exactly one column"
                raise SpecError(f"both {first} and {second} could be `{name}`", grid.at(header.place, free[1]), fix)
            chosen[target] = free[0]
    return chosen


def column_name(schema: Schema, index: int) -> str:
    column = schema.columns[index]
    if schema.shape == "table":
        return column.name
    return schema.name if index == len(schema.columns) - 1 else column.domain or column.name


def choose_columns(
    grid: Grid, header: Row | None, body: list[Row], width: int, schema: Schema, taken: Sequence[int] = ()
) -> dict[int, int]:
    """The file's column for each of the schema's: by the header's names, else by position."""
    chosen = named_columns(grid, header, schema, taken) if header else {}
    free = [i for i in range(width) if i not in (*chosen.values(), *taken)]
    if header and len(free) > len(schema.columns) - len(chosen):
        free = [i for i in free if header.cells[i]] or free  # A nameless column is an exported row number.
    if header and schema.shape == "table" and schema.columns[0].kind == "number":
        free = [i for i in free if plain(header.cells[i]) not in KEYS]
    if header and all(column.kind == "label" for i, column in enumerate(schema.columns) if i not in chosen):
        free = [i for i in free if plain(header.cells[i]) not in ("weight", "cost")]
    unfilled = [i for i, column in enumerate(schema.columns) if i not in chosen]
    if chosen and not all(schema.columns[i].kind == "number" for i in chosen) and schema.shape == "table":
        unfilled = [i for i in unfilled if not schema.columns[i].optional]
    if header and len(free) > len(unfilled) and all(schema.columns[i].kind == "number" for i in unfilled):
        free = [i for i in free if _holds_numbers(body, i)]
    is_edge_list = not chosen and schema.shape == "table" and schema.columns[0].kind == "label"
    if is_edge_list and header and len(free) > len(unfilled) and plain(header.cells[free[0]]) == "id":
        free = free[1:]
    where = header or body[0]
    if unfilled and len(free) > len(unfilled) and not is_edge_list:
        if not chosen or not all(schema.columns[i].optional for i in unfilled):
            wanted = ", ".join(column_name(schema, i) for i in unfilled)
            cause = f"it is not clear which of the {width} columns to read as `{wanted}`"
            raise SpecError(cause, grid.at(where.place, 0), f"name them in a header: {wanted}")
        return chosen
    return chosen | dict(zip(unfilled, free))
