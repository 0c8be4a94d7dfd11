"""Takes a library file's name, and gives what the last run of its statements established.

`make verify-all` writes these records into `specs/results/`, and a test fails if a statement has changed since.
"""

import json
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path

from ..compiler.loader import LIBRARY

RESULTS = LIBRARY / "results"


class Scope(StrEnum):
    """How far a guarantee is established, the widest first."""

    EVERY_SIZE = "every size"
    ALL_NUMBERS = "all numbers up to a size"
    FINITE = "finitely many cases"
    TESTED = "tested"


@dataclass(frozen=True)
class Record:
    """`digest` is a hash of the statement and all that it reads. `guarantees` are those that it establishes."""

    statement: str
    digest: str
    ok: bool
    scope: Scope | None = None
    algorithm: str | None = None
    guarantees: tuple[str, ...] = ()
    family: str | None = None


def _file_for(spec: Path) -> Path:
    return RESULTS / spec.resolve().relative_to(LIBRARY).with_suffix(".jsonl")


def read_records(spec: Path) -> list[Record]:
    path = _file_for(spec)
    rows = map(json.loads, path.read_text(encoding="utf-8").splitlines() if path.is_file() else ())
    return [
        Record(**{**row, "scope": row["scope"] and Scope(row["scope"]), "guarantees": tuple(row["guarantees"])})
        for row in rows
    ]


def write_records(spec: Path, records: list[Record]) -> None:
    path = _file_for(spec)
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = (json.dumps(asdict(each), ensure_ascii=False) + "\n" for each in records)
    path.write_text("".join(lines), encoding="utf-8")


def widest(records: list[Record], algorithm: str, guarantee: str) -> Record | None:
    found = [each for each in records if each.algorithm == algorithm and guarantee in each.guarantees]
    return next((each for scope in Scope for each in found if each.scope is scope), None)
