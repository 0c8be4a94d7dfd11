"""Takes a grid of texts, and gives the columns below its header as labels, numbers, truths or sets."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from ...grammar.errors import Location, SpecError
from ..common.cell_parsing import (
    Stored,
    decimal_mark,
    looks_numeric,
    member_separator,
    spelt_number,
    spelt_set,
    spelt_truth,
)
from ..common.cells import label, quoted
from ..common.numeric_scan import Bulk
from ..common.schema import Column, ReadOptions, Schema
from ..common.synonyms import plain
from .grid import Grid, Row
from .headers import commented_header, find_header

_HEAD = 2000
TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")


class Table:
    """`head` holds the first rows of data, which are enough to tell what the columns are."""

    def __init__(self, grid: Grid, schemas: Sequence[Schema], options: ReadOptions) -> None:
        rows = list(islice(grid.rows(), _HEAD))
        index = find_header(grid, rows, schemas, options.header)
        self.grid, self.options = grid, options
        self.header = None if index is None else rows[index]
        self.head = rows if index is None else rows[index + 1 :]
        self.notes = [f"ignored the title {quoted(' '.join(row.cells).strip())}" for row in rows[: index or 0]]
        if not rows:
            raise SpecError("the file has no rows", grid.at(0, 0))
        self.comments = grid.comments(rows[0].place)
        if index is None and options.header is None and self.comments:
            self.header = commented_header(self.comments[-1], rows[0], schemas)
        if self.header is None and options.header is None and len(rows) > 1 and _first_row_is_unique(rows):
            self.notes.append("the first row is read as data; if it holds names, pass --header")
        self.first = self.header or rows[0]
        # A delimiter at the end of every line makes no column.
        used = max(i + 1 for row in (self.first, *self.head) for i, cell in enumerate(row.cells) if cell)
        self.width = min(used, len(self.first.cells))

    @cached_property
    def _bulk(self) -> Bulk | None:
        return self.grid.bulk(self.head[0].place, self.width) if self.head else None

    @cached_property
    def rows(self) -> list[Row]:
        rows = list(self.grid.rows(self.head[0].place)) if len(self.head) > _HEAD // 2 else self.head
        self.check_widths(rows)
        return rows

    def check_widths(self, rows: Sequence[Row] = ()) -> None:
        for row in rows or self.head:
            if len(row.cells) != self.width and (len(row.cells) < self.width or any(row.cells[self.width :])):
                found, first = len(row.cells), self.grid.at(self.first.place, 0).line
                cause = f"the row {quoted(self.grid.delimiter.join(row.cells))} has {found} "
                cause += f"cell{'s' * (found != 1)}, but line {first} has {self.width}"
                fix = "quote a cell that holds the delimiter, or pass --delimiter" if found > self.width else None
                raise SpecError(cause, self.grid.at(row.place, min(found, self.width)), fix)

    def __len__(self) -> int:
        return len(self._bulk.starts) // self.width if self._bulk else len(self.rows)

    def at(self, row: int, column: int) -> Location:
        if not 0 <= row < len(self):
            return self.grid.at(self.first.place, 0)
        if self._bulk:
            return self.grid.at(self.head[0].place + int(self._bulk.starts[row * self.width]), column)
        return self.grid.at(self.rows[row].place, column)

    def title(self, column: int) -> str:
        return quoted(self.header.cells[column]) if self.header and self.header.cells[column] else str(column + 1)

    def texts(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def columns(self, wanted: Sequence[tuple[int, str]]) -> list[Column]:
        """The columns at these positions, each read as its kind says."""
        fast = [column for index, kind in wanted if (column := self._fast(index, kind)) is not None]
        if len(fast) == len(wanted):
            return fast
        numbers = (text for index, kind in wanted if kind == "number" for text in self.texts(index))
        mark = self.options.decimal or decimal_mark(numbers, self.grid.delimiter)
        columns = [self._slow(index, kind, mark) for index, kind in wanted]
        self._refuse_total([column for column, (_, kind) in zip(columns, wanted) if kind == "number"])
        return list(columns)

    def _refuse_total(self, numbers: list[list[Any]]) -> None:
        last = self.rows[-1].cells if len(self.rows) > 1 else []
        word = next((cell for cell in last if plain(cell) in TOTALS), None)
        if word and any(column[-1] == sum(filter(None, column[:-1])) for column in numbers):
            raise SpecError(f"the row {quoted(word)} sums the others", self.at(len(self) - 1, 0), "delete it")

    def _fast(self, index: int, kind: str) -> Column | None:
        if not self._bulk or kind not in ("label", "number"):
            return None
        every = slice(index, None, self.width)
        point_is_decimal = self.options.decimal == "." or (not self.options.decimal and self.grid.delimiter != ";")
        if (kind == "number" and point_is_decimal) or self._bulk.plain[every].all():
            return self._bulk.column(every)
        return None

    def _slow(self, index: int, kind: str, mark: str | None) -> list[Any]:
        texts = self.texts(index)
        separator = member_separator(texts) if kind == "set" else None
        readers: dict[str, Callable[[str], Any]] = {
            "label": label,
            "truth": spelt_truth,
            "number": lambda text: spelt_number(text, mark),
            "set": lambda text: spelt_set(text, separator),
        }
        values: dict[str, Any] = {"": [] if kind == "set" else None}
        for row, text in enumerate(texts):
            if text not in values and not (isinstance(text, Stored) and kind != "truth"):
                try:
                    values[text] = readers[kind](text)
                except SpecError as error:
                    raise error.at(self.at(row, index)) from None
        return [readers[kind](text) if isinstance(text, Stored) else values[text] for text in texts]


def _first_row_is_unique(rows: list[Row]) -> bool:
    """Whether the first row holds only words that no other row has."""
    first = set(rows[0].cells)
    return not any(map(looks_numeric, first)) and all(first.isdisjoint(row.cells) for row in rows[1:])
