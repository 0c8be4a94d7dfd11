"""P||Cmax: the number of machines, the number of jobs, then each job's size."""

from collections.abc import Sequence

from ..common.cells import one_to
from ..common.document import Document
from ..common.field_matching import Candidate, Content, Field, scalar_candidate, set_candidate, vector_candidate
from ..common.number_stream import Stream
from ..common.schema import Schema
from ..common.synonyms import SIZES, words


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    stream = Stream(document)
    machines, count = stream.size(0), stream.count(1)
    stream.confirm(2 + count, f"the two counts and {count} jobs")
    jobs = one_to(count)
    size = Field(SIZES, "number", stream.column(jobs + 1), lambda row: stream.at(row + 2))
    candidates = [
        set_candidate(words("jobs j tasks"), jobs, stream.at(1)),
        set_candidate(words("machines m processors"), one_to(machines), stream.at(0)),
        scalar_candidate(words("m machines processors"), [machines], stream.at(0), spare=False),
        scalar_candidate(("n",), [count], stream.at(1)),
        vector_candidate("jobs", jobs, size),
        Candidate(("jobs", "tasks"), "table", (size,), ("size",)),
    ]
    return Content(candidates)
