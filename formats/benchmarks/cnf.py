"""DIMACS CNF, WCNF with a `p wcnf` line, and the WCNF of 2022, in which `h` marks a hard clause."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from ...grammar.errors import Location, SpecError
from ...grammar.limits import limit
from ..common.cells import Number, one_to, quoted
from ..common.document import Document, Record
from ..common.field_matching import Candidate, Content, Field, scalar_candidate, set_candidate
from ..common.schema import Schema
from ..common.synonyms import WEIGHTS, words


@dataclass(slots=True)
class _Clause:
    record: Record
    weight: Number | None
    literals: list[int]


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    records = document.records("c")
    first = next(records, None)
    if first is None:
        raise SpecError("the file has no clauses", document.end)
    top, weighted = None, True
    if first.words[0] == "p":
        weighted = first.words[1:2] == ["wcnf"]
        first.expect("p wcnf VARIABLES CLAUSES [TOP]" if weighted else "p cnf VARIABLES CLAUSES", 4, 4 + weighted)
        if first.words[1] not in ("cnf", "wcnf"):
            raise first.error(f"expected `cnf` or `wcnf`, found {quoted(first.words[1])}", 1)
        count, top = first.size(2), first.number(4) if len(first.words) == 5 else None
        clauses = list(_clauses(records, weighted, count))
        first.confirm(3, len(clauses), "clauses")
    else:
        clauses = list(_clauses(chain([first], records), True, limit("items")))
        count = max((abs(literal) for clause in clauses for literal in clause.literals), default=0)
    hard = [clause.weight is None or (top is not None and clause.weight >= top) for clause in clauses]
    if any(hard) and not any(
        column.kind == "truth" for schema in schemas if schema.shape == "table" for column in schema.columns
    ):
        cause = "this clause is hard, but the problem has no column that says so"
        raise clauses[hard.index(True)].record.error(cause, fix="add `hard: bool default false` to its table")

    def locate(row: int) -> Location:
        return clauses[row].record.at()

    positive = [[literal for literal in clause.literals if literal > 0] for clause in clauses]
    negative = [[-literal for literal in clause.literals if literal < 0] for clause in clauses]
    # A hard clause holds in every solution, so it adds nothing to the satisfied weight.
    weights = [0 if is_hard else clause.weight for clause, is_hard in zip(clauses, hard)]
    fields = (
        Field(words("positive pos plus p"), "set", positive, locate, "variables"),
        Field(words("negative neg minus n"), "set", negative, locate, "variables"),
        Field(("weight", *WEIGHTS), "number", weights, locate, quiet=not weighted),
        Field(("hard",), "truth", hard, locate, quiet=True),
    )
    candidates = [
        set_candidate(words("variables vars v x"), one_to(count), first.at()),
        scalar_candidate(("n",), [count], first.at()),
        Candidate(("clauses", "c"), "table", fields, ("clauses",)),
    ]
    return Content(candidates)


def _clauses(records: Iterator[Record], weighted: bool, count: int) -> Iterator[_Clause]:
    clause = None
    for record in records:
        if record.words[0] == "%":  # SATLIB ends its files so.
            break
        for index, word in enumerate(record.words):
            if clause is None and weighted:
                clause = _Clause(record, None if word == "h" else record.number(index), [])
                continue
            clause = clause or _Clause(record, 1, [])
            if literal := record.whole(index, "a literal", -count, count):
                clause.literals.append(literal)
            else:
                yield clause
                clause = None
    if clause is not None:
        raise clause.record.error("the last clause does not end in 0", fix="check that the file is complete")
