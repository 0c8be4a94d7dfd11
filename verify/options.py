"""The options with which a `verify` or `worst` statement runs."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .verdicts import Verification, WorstCase


@dataclass(frozen=True)
class Options:
    time_limit: float = 60  # Seconds.
    seed: int = 0
    jobs: int = 1
    smt2: Path | None = None  # A folder that receives the queries on which a proof rests.
    cluster: str | None = None  # The address of a Dask scheduler.
    checkpoint: Path | None = None  # A folder that remembers settled structures, so that a sweep can resume.
    progress: Callable[[Verification | WorstCase], None] | None = None  # Gets an `unknown` with what is covered.
