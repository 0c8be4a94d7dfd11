"""TSPLIB: the complete graph on `DIMENSION` vertices, with the distances that Reinelt's "TSPLIB 95" defines."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...grammar.errors import Location, SpecError
from ...grammar.limits import enforce
from ..common.cells import Ints, cells, ints, one_to, quoted, take
from ..common.document import Document, Record
from ..common.field_matching import Content
from ..common.number_stream import Stream
from ..common.schema import Column, Schema
from ..common.synonyms import has_ends
from .graph_data import Graph, graph_content, is_matrix, matrix_candidate, weights

_KEYWORD = re.compile(r"^[ \t]*([A-Z][A-Z_]+)\b[ \t]*:?", re.MULTILINE)
_Floats = NDArray[np.float64]
_Locate = Callable[[int], Location]
# Which entries are listed, row by row. Listing a triangle by columns is listing the other one by rows.
_LAYOUTS: dict[str, tuple[Any, int]] = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}
_METRICS = ("EUC_2D", "EUC_3D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "CEIL_2D", "ATT", "GEO")
_USED_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")


class _Fields:
    """What follows each keyword."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.spans: dict[str, tuple[int, int]] = {}
        marks = list(_KEYWORD.finditer(document.text))
        for mark, end in zip(marks, [*(mark.start() for mark in marks[1:]), len(document.text)]):
            if mark[1] in self.spans and mark[1] != "COMMENT":
                raise SpecError(f"{quoted(mark[1])} is given twice", document.at(mark.start()))
            self.spans[mark[1]] = (mark.end(), end)

    def span(self, keyword: str) -> tuple[int, int]:
        if keyword not in self.spans:
            raise SpecError(f"the file has no `{keyword}`", self.document.end)
        return self.spans[keyword]

    def record(self, keyword: str) -> Record:
        start, end = self.span(keyword)
        return Record(self.document, start, self.document.text[start:end].split() or [""])

    def choice(self, keyword: str, known: Sequence[str]) -> str:
        record = self.record(keyword)
        if record.words[0] not in known:
            raise record.error(
                f"the {keyword} {quoted(record.words[0])} is not supported", fix=f"use {', '.join(known)}"
            )
        return record.words[0]

    def stream(self, keyword: str) -> Stream:
        return Stream(self.document, *self.span(keyword))


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    fields = _Fields(document)
    dimension = fields.record("DIMENSION")
    n = dimension.count(0)
    enforce("items", n * n, dimension.at())
    metric = fields.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *_METRICS))
    entries, locate = _listed(fields, n) if metric == "EXPLICIT" else _measured(fields, n, metric)
    rows, columns = (ints(side) for side in np.triu_indices(n, 1))
    above, below = take(entries, rows * n + columns), take(entries, columns * n + rows)
    directed = metric == "EXPLICIT" and cells(above) != cells(below)
    if directed:
        rows, columns = (ints(side) for side in np.nonzero(~np.eye(n, dtype=bool)))
    index = rows * n + columns
    graph = Graph(one_to(n), rows, columns, directed, dimension.at(), lambda row, _: locate(int(index[row])))
    graph.symmetric = not directed
    graph.values.append(weights(take(entries, index), lambda row: graph.locate(row, 0)))
    sections = (name for name in fields.spans if name.endswith("_SECTION") and name not in _USED_SECTIONS)
    graph.notes = [f"ignored the {quoted(name)}" for name in sections]
    content = graph_content(graph, list(filter(has_ends, schemas)))
    if any(map(is_matrix, schemas)):
        content.candidates.append(matrix_candidate(graph.vertices, entries, locate))
    return content


def _listed(fields: _Fields, n: int) -> tuple[Column, _Locate]:
    layout = fields.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_LAYOUTS))
    stream = fields.stream("EDGE_WEIGHT_SECTION")
    if layout == "FULL_MATRIX":
        stream.confirm(n * n, f"the distances of {n} vertices")
        return stream.column(one_to(n * n) - 1), stream.at
    triangle, diagonal = _LAYOUTS[layout]
    rows, columns = triangle(n, diagonal)
    stream.confirm(len(rows), f"the distances of {n} vertices")
    source = np.full((n, n), len(rows), dtype=np.int64)
    source[rows, columns] = source[columns, rows] = np.arange(len(rows))
    listed = stream.column(one_to(len(rows)) - 1)
    padded = np.append(listed, 0) if isinstance(listed, np.ndarray) else [*cells(listed), 0]
    return take(padded, source.ravel()), lambda index: stream.at(int(source.flat[index]))


def _measured(fields: _Fields, n: int, metric: str) -> tuple[Column, _Locate]:
    only_drawn = "DISPLAY_DATA_SECTION" in fields.spans and "NODE_COORD_SECTION" not in fields.spans
    stream = fields.stream("DISPLAY_DATA_SECTION" if only_drawn else "NODE_COORD_SECTION")
    width = 4 if metric.endswith("3D") else 3
    stream.confirm(n * width, f"the coordinates of {n} vertices")
    starts = (one_to(n) - 1) * width
    numbers = stream.wholes(starts, "a vertex", 1, n)
    order = np.argsort(numbers, kind="stable")
    for repeat in order[1:][np.diff(numbers[order]) == 0][:1]:
        raise SpecError(f"vertex {numbers[repeat]} is given twice", stream.at(int(starts[repeat])))
    starts = starts[order]
    axes = []
    for axis in range(1, width):
        values = cells(stream.column(starts + axis))
        for start, value in zip(starts.tolist(), values):
            if abs(value) > 10**12:
                raise SpecError("this coordinate is too large to measure with", stream.at(start + axis))
        axes.append(np.array(values, dtype=np.float64))
    distances = _distances(axes, metric)
    np.fill_diagonal(distances, 0)
    return distances.ravel(), lambda index: stream.at(int(starts[index // n]))


def _distances(axes: list[_Floats], metric: str) -> Ints:
    """TSPLIB defines each distance as an integer, rounded from double precision."""
    if metric == "GEO":
        latitude, longitude = (3.141592 * (np.trunc(x) + 5.0 * (x - np.trunc(x)) / 3.0) / 180.0 for x in axes)
        q1, q2 = np.cos(longitude[:, None] - longitude), np.cos(latitude[:, None] - latitude)
        q3 = np.cos(latitude[:, None] + latitude)
        return ints(6378.388 * np.arccos(np.clip(0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3), -1, 1)) + 1.0)
    gaps = np.array([np.abs(axis[:, None] - axis) for axis in axes])
    if metric.startswith(("MAN", "MAX")):
        return ints((gaps.sum(axis=0) if metric.startswith("MAN") else gaps.max(axis=0)) + 0.5)
    squares = (gaps * gaps).sum(axis=0)
    if metric.startswith("EUC"):
        return ints(np.sqrt(squares) + 0.5)
    return ints(np.ceil(np.sqrt(squares / 10.0 if metric == "ATT" else squares)))
