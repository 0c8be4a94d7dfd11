"""Bin packing as in BPPLIB (Delorme, Iori and Martello): the number of items, the capacity, then each item's size."""

from collections.abc import Sequence

from ..common.cells import ints, one_to
from ..common.document import Document
from ..common.field_matching import Candidate, Content, Field, scalar_candidate, set_candidate, vector_candidate
from ..common.number_stream import Stream
from ..common.schema import Schema
from ..common.synonyms import CAPACITIES, SIZES


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    stream = Stream(document)
    count = stream.count(0)
    stream.confirm(2 + count, f"the count, the capacity and {count} items")
    items = one_to(count)
    size = Field(SIZES, "number", stream.column(items + 1), lambda row: stream.at(row + 2))
    candidates = [
        set_candidate(("items", "i"), items, stream.at(0)),
        scalar_candidate(CAPACITIES, stream.column(ints([1])), stream.at(1), spare=False),
        scalar_candidate(("n",), [count], stream.at(0)),
        vector_candidate("items", items, size),
        Candidate(("items",), "table", (size,), ("size",)),
    ]
    return Content(candidates)
