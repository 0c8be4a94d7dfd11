"""The optimum of a concrete instance that has too many solutions to list."""

from ..compiler.data import Data, State
from .symbolic.paths import GaveUp, Path


def solved(path: Path, data: Data) -> State | None:
    path.stop(GaveUp("an instance has too many solutions to compare with each of them"))
