"""Excel workbooks: one sheet as a table, or a sheet per given."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...grammar.errors import Location, SpecError, suggest
from ...grammar.limits import enforce
from ..common.cell_parsing import Stored
from ..common.cells import quoted
from ..common.schema import Reading, ReadOptions, Schema
from ..common.synonyms import plain
from .grid import Row
from .table_reader import read_grid

# ECMA-376 part 1, 18.2.2 and 18.3.1.79: how a workbook or a sheet says that the stored results are not to be trusted.
# A program that cannot calculate stores 0, or leaves an old result, and sets one of these.
_STALE = re.compile(
    rb"""<(?:\w+:)?(?:calcPr|sheetCalcPr)\s(?:[^>]*?(?:fullCalcOnLoad\s*=\s*["'](?:1|true)"""
    rb"""|calcCompleted\s*=\s*["'](?:0|false))|(?=[^>]*?["']manual)[^>]*?calcOnSave\s*=\s*["'](?:0|false))"""
)


@dataclass(frozen=True)
class Sheet:
    """A grid with no delimiter and no comments. `fault` is about a cell without a value, and is raised on reading."""

    name: str
    content: list[Row]
    fault: SpecError | None = None
    delimiter: str = ""

    def rows(self, start: int = 0) -> Iterator[Row]:
        if self.fault:
            raise self.fault
        return (row for row in self.content if row.place >= start)

    def at(self, place: int, column: int) -> Location:
        return Location(self.name, place, column + 1)

    def comments(self, end: int) -> list[Row]:
        return []

    def bulk(self, start: int, width: int) -> None:
        return None


def sheet_grid(data: bytes, name: str, wanted: str | None) -> Sheet:
    return _pick(_sheets(data, name), wanted)


def read_workbook(data: bytes, name: str, schemas: Sequence[Schema], options: ReadOptions, alone: bool) -> Reading:
    sheets = _sheets(data, name)
    named = {title: schema for title in sheets for schema in schemas if plain(title) == plain(schema.name)}
    if options.sheet or len(sheets) < 2 or not named:
        return read_grid("xlsx", _pick(sheets, options.sheet), schemas, options, alone)
    reading = Reading("xlsx", {}, [f"ignored the sheet {quoted(title)}" for title in sheets if title not in named])
    for title, schema in named.items():
        found = read_grid("xlsx", sheets[title], [schema], options, True)
        reading.parts |= found.parts
        reading.notes += found.notes
    return reading


def _pick(sheets: dict[str, Sheet], wanted: str | None) -> Sheet:
    titles = ", ".join(map(quoted, sheets))
    if not sheets:
        raise SpecError("the workbook is empty")
    if wanted is None:
        if len(sheets) > 1:
            raise SpecError(f"the workbook has several sheets: {titles}", fix="pick one with --sheet")
        return next(iter(sheets.values()))
    if wanted not in sheets:
        fix = suggest(wanted, sheets) or f"the sheets with data are {titles}"
        raise SpecError(f"there is no sheet {quoted(wanted)}", fix=fix)
    return sheets[wanted]


def _sheets(data: bytes, name: str) -> dict[str, Sheet]:
    """The sheets that hold anything, by title."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            enforce("bytes", sum(entry.file_size for entry in archive.infolist()))
            stale = any(_STALE.search(archive.read(part)) for part in archive.namelist() if part.endswith(".xml"))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
            )
            found = {ws.title: _sheet(ws, formulas[ws.title], name, stale) for ws in values.worksheets}
    except (SpecError, MemoryError):
        raise
    except Exception:  # openpyxl raises whatever the zip and XML libraries below it do.
        raise SpecError("this is not an .xlsx workbook, or it is damaged", fix="save it again, or as .csv") from None
    found = {title: sheet for title, sheet in found.items() if sheet.content or sheet.fault}
    return {title: replace(s, name=f"{name}[{title}]") if len(found) > 1 else s for title, s in found.items()}


def _sheet(values: Any, formulas: Any, name: str, stale: bool) -> Sheet:
    rows, fault = [], None
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some writers state a wrong size, which would cut rows off.
    for place, (row, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows()), 1):
        for column, (cell, formula) in enumerate(zip(row, written), 1):
            if fault is None and (fault := _fault(cell, formula, stale)):
                fault = fault.at(Location(name, place, column))
        texts = [_text(cell.value) for cell in row]
        if any(texts):
            rows.append(Row(place, texts))
    width = max((len(row.cells) for row in rows), default=0)
    enforce("items", width * len(rows))
    margin = min((next(i for i, text in enumerate(row.cells) if text) for row in rows), default=0)
    padded = [Row(row.place, (row.cells + [""] * (width - len(row.cells)))[margin:]) for row in rows]
    return Sheet(name, padded, fault)


def _fault(cell: Any, written: Any, stale: bool) -> SpecError | None:
    """`cell` has the stored result, and `written` the formula."""
    if cell.data_type == "e":
        return SpecError(f"the cell {quoted(written.value)} has no value", fix="correct it in a spreadsheet")
    if written.data_type == "f" and (stale or (cell.value is None and cell.data_type != "str")):
        formula = quoted(getattr(written.value, "text", written.value))
        fix = "open the workbook in a spreadsheet, recalculate it and save it again"
        return SpecError(f"the formula {formula} was not calculated when the workbook was saved", fix=fix)
    return None


def _text(value: Any) -> str:
    if isinstance(value, float) and math.isfinite(value):
        return Stored(f"{value:.15g}")  # The digits that a spreadsheet keeps: 0.1 + 0.2 is 0.3 there.
    return "" if value is None else str(value).strip()
