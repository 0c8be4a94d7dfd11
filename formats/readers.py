"""Takes a path and the givens' schemas, and gives a part for each given: it picks the format and runs its reader."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from ..grammar.errors import LimitError, Location, SpecError, suggest
from .common.cells import cells, quoted
from .common.decoding import decode, read_bytes
from .common.document import Document
from .common.field_matching import Content, fill
from .common.schema import ColumnSchema, Nested, Part, Reading, ReadOptions, Schema
from .common.synonyms import words
from .detection import bare_formats, extension, has_counts, is_ragged, marked_format
from .tabular.grid import text_grid
from .tabular.json_data import json_value, read_json
from .tabular.table_reader import plain_rows, read_grid

_DELIMITERS = {"csv": ",", "tsv": "\t", "columns": " "}
# Each reader's module and function. It is imported on first use, since importing them all slows every start.
_READERS = {
    **{name: (f"graphs.{name}", "read") for name in words("dimacs metis gset mtx gml graphml dot tsplib")},
    "cap": ("benchmarks.orlib_facilities", "read"),
    **{name: ("benchmarks.orlib_set_cover", f"read_{name}") for name in words("scp rail triples")},
    "steinlib": ("graphs.steinlib", "read"),
    "pisinger": ("benchmarks.pisinger", "read"),
    "lolib": ("graphs.lolib", "read"),
    **dict.fromkeys(words("cnf wcnf"), ("benchmarks.cnf", "read")),
    "pcmax": ("benchmarks.pcmax", "read"),
    "bpplib": ("benchmarks.bpplib", "read"),
    "pmed": ("benchmarks.orlib_medians", "read"),
}
FORMATS = (*_DELIMITERS, "xlsx", "json", *_READERS)
_ALIASES = {
    "snap": "columns",
    "pace2016": "columns",
    "edgelist": "columns",
    "pace2018": "steinlib",
    "stp": "steinlib",
    "matrixmarket": "mtx",
    "tsp": "tsplib",
}
_ENDS = (ColumnSchema("u", "label"), ColumnSchema("v", "label"))
_ANY_GRAPH = Schema("rows", "table", (*_ENDS, ColumnSchema("w", "number", optional=True)))


def read_data(path: Path, schemas: Sequence[Schema], options: ReadOptions) -> Reading:
    """The parts that a file has for a problem. A given that it does not fill is left out."""
    with _located(path):
        return _read(path, schemas, options, alone=False)


def read_given(path: Path, schema: Schema, options: ReadOptions) -> Reading:
    """The part that a file has for one given."""
    with _located(path):
        reading = _read(path, [schema], options, alone=True)
        if schema.name not in reading.parts:
            raise SpecError(f"this {reading.format} file has nothing for `{schema.name}`")
        return reading


def read_plain(path: Path, options: ReadOptions) -> Any:
    """A list of row tuples, a flat list for one column, or JSON's value. A graph gives its edges."""
    with _located(path):
        data, format = _open(path, options)
        if format == "xlsx":
            from .tabular.xlsx import sheet_grid

            return plain_rows(sheet_grid(data, str(path), options.sheet), options)
        document = Document(str(path), decode(data, str(path), options.encoding))
        format = format or marked_format(document) or "columns"
        if format == "json":
            return json_value(document)
        if format in _DELIMITERS:
            return plain_rows(text_grid(document, options.delimiter, _DELIMITERS[format]), options)
        part = _read_with(format, document, [_ANY_GRAPH]).parts.get(_ANY_GRAPH.name)
        if not isinstance(part, Part):
            raise SpecError(f"a {format} file is not one table", fix="read it with `instance … from`")
        return list(zip(*(cells(column) for column in part.columns if column is not None)))


def _read_with(format: str, document: Document, schemas: Sequence[Schema]) -> Reading:
    module, function = _READERS[format]
    content: Content = getattr(import_module(f".{module}", __package__), function)(document, schemas)
    return fill(format, content, schemas)


@contextmanager
def _located(path: Path) -> Iterator[None]:
    collecting = gc.isenabled()
    gc.disable()  # Rows hold no cycles, and looking for some among millions would take most of the time.
    try:
        yield
    except SpecError as error:
        raise error.at(Location(str(path))) from None
    finally:
        if collecting:
            gc.enable()


def _open(path: Path, options: ReadOptions) -> tuple[bytes, str | None]:
    """The file's content, and its format if that is stated or is not text."""
    format = _ALIASES.get(options.format.lower(), options.format.lower()) if options.format else None
    if format is not None and format not in FORMATS:
        fix = suggest(format, FORMATS) or f"the formats are {', '.join(FORMATS)}"
        raise SpecError(f"there is no format {quoted(options.format)}", fix=fix)
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SpecError("this is an old or encrypted Excel file", fix="save it as .xlsx or .csv")
    if format is None and (data.startswith(b"PK\x03\x04") or extension(path.name) == ".xlsx"):
        format = "xlsx"
    return data, format


def _read(path: Path, schemas: Sequence[Schema], options: ReadOptions, alone: bool) -> Reading:
    data, format = _open(path, options)
    if format == "xlsx":
        from .tabular.xlsx import read_workbook

        return read_workbook(data, str(path), schemas, options, alone)
    document = Document(str(path), decode(data, str(path), options.encoding))
    del data
    if not document.text or document.text.isspace():
        raise SpecError("the file is empty")

    def read_as(format: str) -> Reading:
        if format in _DELIMITERS:
            grid = text_grid(document, options.delimiter, _DELIMITERS[format])
            return read_grid(format, grid, schemas, options, alone)
        if format == "json":
            return read_json(document, schemas, alone)
        reading = _read_with(format, document, schemas)
        if not reading.parts:
            raise SpecError(f"this {format} file has nothing that the problem needs", fix="check the file and --format")
        return reading

    if format := format or marked_format(document):
        return read_as(format)
    is_table = options.delimiter or options.header is not None or (alone and schemas[0].shape != "table")
    return _choose(document, [] if is_table else bare_formats(document, schemas), read_as, schemas)


def _choose(
    document: Document, formats: list[str], read_as: Callable[[str], Reading], schemas: Sequence[Schema]
) -> Reading:
    """The one reading of a file that does not say what it is."""
    if not formats:
        return read_as("columns")
    readings: list[Reading] = []
    errors: dict[str, SpecError] = {}
    for format in (*formats, "columns"):
        try:
            readings.append(read_as(format))
        except SpecError as error:
            errors[format] = error
    required = {schema.name for schema in schemas if not schema.optional and schema.shape != "set"}
    if not readings:
        tabular = formats[0] in ("metis", "gset") and not is_ragged(document)
        raise errors["columns"] if tabular else _suggesting_format(formats[0], errors[formats[0]])
    most = max(len(required & set(reading.parts)) for reading in readings)
    first, *others = (reading for reading in readings if len(required & set(reading.parts)) == most)
    # A damaged knapsack file is still two sound columns, but then nothing gives the capacity.
    if first.format == "columns" and most < len(required) and formats[0] in words("pisinger pcmax cap bpplib pmed"):
        raise _suggesting_format(formats[0], errors.get(formats[0]) or SpecError("the file lacks a given"))
    if first.format == "columns" and "gset" in errors and has_counts(document):
        raise _suggesting_format("gset", errors["gset"])
    for other in others:
        if _values(other) != _values(first):
            cause = f"the file can be read as `{first.format}` and as `{other.format}`, and they disagree"
            raise SpecError(cause, document.word(0, 0), f"pass --format {first.format} or --format {other.format}")
    return first


def _suggesting_format(format: str, error: SpecError) -> SpecError:
    if isinstance(error, LimitError):
        return error
    fix = f"if it is no `{format}` file, pass --format, such as --format columns"
    return SpecError(error.cause, error.location, f"{error.fix}; {fix}" if error.fix else fix)


def _values(reading: Reading) -> dict[str, Any]:
    return {
        name: part.value if isinstance(part, Nested) else [None if c is None else cells(c) for c in part.columns]
        for name, part in reading.parts.items()
    }
