"""The options that the command line and the Python interface pass to a statement."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from ..compiler.runtime.numbers import Rational
from ..formats.common.schema import ReadOptions
from .results import Result


@dataclass(frozen=True)
class Settings:
    time_limit: float = 60
    seed: int = 0
    tolerance: Rational | None = None
    certificate: bool = False
    prove: bool = False
    bound: bool = True
    jobs: int = 1
    smt2: Path | None = None
    cluster: str | None = None
    checkpoint: Path | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)
    progress: Callable[[Result | None], None] | None = None
