"""Knapsack: `n capacity` and a line `profit size` per item, or one instance of Pisinger's own CSV.

Jooken's files have `n`, a line `item profit size` per item, and the capacity.
"""

from collections.abc import Sequence

from ...grammar.errors import SpecError
from ..common.cells import one_to
from ..common.document import Document, Record
from ..common.field_matching import Candidate, Content, Field, scalar_candidate, set_candidate, vector_candidate
from ..common.schema import Schema
from ..common.synonyms import PROFITS, SIZES, words

_CAPACITY = words("capacity cap budget limit c w b maxweight")


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    records = list(Document(document.name, document.text.replace(",", " ")).records("#"))
    if [record.words[0] for record in records[1:3]] == ["n", "c"]:
        return _original(records)
    records = list(document.records("#"))
    if not records:
        raise SpecError("expected a line `ITEMS CAPACITY`", document.end)
    header, *items = records
    if len(header.words) == 1 and items and len(items[0].words) == 3:
        return _numbered(header, items[:-1], items[-1])
    if len(header.words) == 1 and items and len(items[0].words) == 1:
        capacity, index = items.pop(0), 0
    else:
        header.expect("ITEMS CAPACITY", 2)
        capacity, index = header, 1
    count = header.count(0)
    if len(items) == count + 1 and len(items[-1].words) == count and set(items[-1].words) <= {"0", "1"}:
        items.pop()  # An optimal solution.
    for item in items:
        item.expect("PROFIT SIZE", 2)
    header.confirm(0, len(items), "items")
    return _content(items, 0, capacity, index)


def _numbered(header: Record, items: list[Record], capacity: Record) -> Content:
    for item in items:
        item.expect("ITEM PROFIT SIZE", 3)
    capacity.expect("CAPACITY", 1)
    header.confirm(0, len(items), "items")
    return _content(items, 1, capacity, 0)


def _original(records: list[Record]) -> Content:
    end = next((i for i, record in enumerate(records) if record.words[0].startswith("---")), len(records))
    if records[end + 1 :]:
        raise records[end + 1].error("a second instance starts here", fix="give each instance its own file")
    items = [record for record in records[3:end] if record.words[0] not in ("z", "time")]
    for item in items:
        item.expect("ITEM,PROFIT,SIZE,TAKEN", 4)
    records[1].confirm(1, len(items), "items")
    return _content(items, 1, records[2], 1)


def _content(items: list[Record], first: int, capacity: Record, index: int) -> Content:
    def values(names: tuple[str, ...], position: int) -> Field:
        plurals = (f"{name}s" for name in names[:2])
        column = [item.number(position) for item in items]
        return Field((*names, *plurals), "number", column, lambda row: items[row].at(position))

    profit, size = values(PROFITS, first), values((*SIZES[:6], "cost"), first + 1)
    keys, where = one_to(len(items)), capacity.at(index)
    key = Field(("id", "name", "item"), "label", keys, profit.locate, "items", spare=True, quiet=True)
    candidates = [
        set_candidate(words("items i objects"), keys, where),
        scalar_candidate(("n",), [len(items)], where),
        scalar_candidate(_CAPACITY, [capacity.number(index)], where, spare=False),
        Candidate(("items",), "table", (profit, size, key), ("profit", "size")),
        vector_candidate("items", keys, profit),
        vector_candidate("items", keys, size),
    ]
    return Content(candidates)
