"""Set cover: OR-Library's `scp` and `rail` files, and Steiner triples."""

from collections.abc import Sequence

import numpy as np

from ...grammar.errors import Location, SpecError
from ..common.cells import Ints, ints, one_to
from ..common.document import Document
from ..common.field_matching import Candidate, Content, Field, set_candidate, vector_candidate
from ..common.number_stream import Stream
from ..common.schema import Schema
from ..common.synonyms import words

_COST = words("cost costs weight weights w c price")


def read_scp(document: Document, schemas: Sequence[Schema]) -> Content:
    """`elements sets`, each set's cost, then per element a count and the sets that hold it."""
    stream = Stream(document)
    elements, sets = stream.size(0), stream.size(1)
    costs = one_to(sets) + 1
    stream.column(costs[-1:])
    owners, index, _ = _lists(stream, 2 + sets, elements, 0, "elements")
    return _content(stream, elements, sets, owners, stream.wholes(index, "a set", 1, sets), costs)


def read_rail(document: Document, schemas: Sequence[Schema]) -> Content:
    """`elements sets`, then per set its cost, a count and its elements."""
    stream = Stream(document)
    elements, sets = stream.size(0), stream.size(1)
    owners, index, costs = _lists(stream, 2, sets, 1, "sets")
    return _content(stream, elements, sets, stream.wholes(index, "an element", 1, elements), owners, costs)


def read_triples(document: Document, schemas: Sequence[Schema]) -> Content:
    """`sets elements`, then per element the three sets that hold it."""
    stream = Stream(document)
    sets, elements = stream.size(0), stream.size(1)
    stream.confirm(2 + 3 * elements, f"{elements} triples")
    holders = stream.wholes(one_to(3 * elements) + 1, "a set", 1, sets)
    return _content(stream, elements, sets, np.repeat(one_to(elements), 3), holders, None)


def _lists(stream: Stream, position: int, count: int, skip: int, what: str) -> tuple[Ints, Ints, Ints]:
    """For `count` counted lists: the list of each entry, the entry's index, and where each list starts."""
    starts, lengths = [], []
    for done in range(count):
        if position + skip >= len(stream) or position + skip + (length := stream.count(position + skip)) >= len(stream):
            cause = f"the header says {count} {what}, but the file ends after {done}"
            raise SpecError(cause, stream.document.end, "check that it is complete")
        starts.append(position)
        lengths.append(length)
        position += skip + 1 + length
    stream.confirm(position, f"{count} {what}")
    owners = np.repeat(one_to(count), ints(lengths))
    return owners, ints(np.arange(len(owners)) + owners * (skip + 1) + (starts[0] if starts else 0)), ints(starts)


def _content(stream: Stream, elements: int, sets: int, element: Ints, holder: Ints, costs: Ints | None) -> Content:
    where = stream.at(0)

    def locate(_: int) -> Location:
        return where

    def grouped(names: str, domain: str, count: int, keys: Ints, inner: str, values: Ints) -> Candidate:
        flat = values[np.argsort(keys, kind="stable")].tolist()
        cuts = np.cumsum(np.bincount(keys, minlength=count + 1)).tolist()
        groups = [flat[start:end] for start, end in zip(cuts, cuts[1:])]
        axis = Field((domain,), "label", one_to(count), locate, domain)
        return Candidate(
            words(names), "indexed", (axis, Field(words(names), "set", groups, locate, inner)), ("members",)
        )

    candidates = [
        set_candidate(words("elements universe u e rows items points"), one_to(elements), where),
        set_candidate(words("sets s columns subsets family"), one_to(sets), where),
        grouped("members covers contains", "sets", sets, holder, "elements", element),
        grouped("coveredby holders", "elements", elements, element, "sets", holder),
    ]
    if costs is not None:
        cost = Field(_COST, "number", stream.column(costs), lambda row: stream.at(int(costs[row])))
        candidates.append(vector_candidate("sets", one_to(sets), cost))
    else:
        candidates.append(vector_candidate("sets", one_to(sets), Field(_COST, "number", ints([1] * sets), locate)))
    return Content(candidates)
