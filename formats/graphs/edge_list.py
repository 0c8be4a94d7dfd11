"""Edges written one per line, as `u v` and maybe values, after an optional tag."""

from collections.abc import Callable, Sequence

import numpy as np

from ...grammar.errors import Location
from ..common.cells import ints, one_to
from ..common.document import Document, Record
from ..common.field_matching import Field
from ..common.numeric_scan import scan
from ..common.schema import Column
from .graph_data import Graph, weights


def edge_graph(records: Sequence[Record], skip: int, count: int, where: Location, directed: bool) -> Graph:
    """The graph on 1..count. Each record has `skip` words before its ends."""
    width = max(len(records[0].words), skip + 2) if records else skip + 2
    form = " ".join([*(records[0].words[:skip] if records else []), "u v", *["value"] * (width - skip - 2)])
    for record in records:
        record.expect(form, width)
    ends = ints([record.whole(skip + i, "a vertex", 1, count) - 1 for record in records for i in (0, 1)])
    values: list[Column] = [[record.number(i) for record in records] for i in range(skip + 2, width)]

    def locate(row: int, index: int) -> Location:
        return records[row].at(skip + index)

    return Graph(one_to(count), ends[::2], ends[1::2], directed, where, locate, _values(values, locate))


def bulk_graph(first: Record, skip: int, count: int, where: Location, directed: bool) -> Graph | None:
    """The same, fast, if the file holds nothing but sound edges from `first` on."""
    document: Document = first.document
    text, width = "\n" + document.text[first.offset :], len(first.words) - skip
    tag = f"\n{first.words[0]} "
    bulk = scan(text.replace(tag, "\n" + " " * (len(tag) - 1)) if skip else text)
    if not bulk or width < 2 or not bulk.is_table(width) or (skip and text.count(tag) * width != len(bulk.starts)):
        return None
    tails, heads, *rest = (bulk.column(slice(i, None, width)) for i in range(width))
    values = [column for column in rest if column is not None]
    if not isinstance(tails, np.ndarray) or not isinstance(heads, np.ndarray) or len(values) < len(rest):
        return None
    if min(tails.min(), heads.min()) < 1 or max(tails.max(), heads.max()) > count:
        return None
    starts = bulk.starts

    def locate(row: int, index: int) -> Location:
        return document.at(first.offset - 1 + int(starts[row * width + index]))

    return Graph(one_to(count), tails - 1, heads - 1, directed, where, locate, _values(values, locate))


def _values(columns: list[Column], locate: Callable[[int, int], Location]) -> list[Field]:
    def value(index: int) -> Field:
        if index == 0:
            return weights(columns[0], lambda row: locate(row, 2))
        return Field((f"value {index + 1}",), "number", columns[index], lambda row: locate(row, index + 2))

    return [value(index) for index in range(len(columns))]
