"""What goes into a reader and what comes out: a `Schema` for each given, and a `Reading` with a part for each."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ...grammar.errors import Location


@dataclass(frozen=True)
class Scaled:
    """Exact decimals in bulk: `numerators / denominator`."""

    numerators: NDArray[np.int64]
    denominator: int

    def __len__(self) -> int:
        return len(self.numerators)


# In a list, a cell is an int, a Fraction, a bool, a str, a tuple of cells (a tuple label), a list
# of cells (a set), or None where the file leaves it empty. Never a float.
Column = list[Any] | NDArray[np.int64] | Scaled


@dataclass(frozen=True)
class ColumnSchema:
    """One column of a table, one axis, or the value of a given.

    `domain` names the set that a label, or each member of a `set` cell, belongs to, where the
    problem names one.
    """

    name: str
    kind: Literal["number", "truth", "label", "set"]
    domain: str | None = None
    optional: bool = False


@dataclass(frozen=True)
class Schema:
    """One given. Its `columns` depend on its shape:

    `scalar`: the value. `set`: the element (with a `domain` for a subset). `indexed`: each axis,
    then the value. `table`: each column. `optional` says that the problem can do without it.
    """

    name: str
    shape: Literal["scalar", "set", "indexed", "table"]
    columns: tuple[ColumnSchema, ...]
    optional: bool = False


@dataclass(frozen=True)
class Part:
    """The data for one given: one for each column of its schema, None where the file has none.

    `locate(row, column)` finds a cell in the file, both from 0, for errors about its value.
    """

    columns: tuple[Column | None, ...]
    locate: Callable[[int, int], Location]


@dataclass(frozen=True)
class Nested:
    """Data written as in a spec: a cell, or lists (nested by axes, or of rows) and dicts of cells."""

    value: Any
    location: Location


@dataclass(frozen=True)
class ReadOptions:
    """The flags that settle what a file leaves ambiguous."""

    format: str | None = None
    decimal: Literal[".", ","] | None = None
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass
class Reading:
    """Parts by the name of their given, and remarks for the user, such as an ignored column."""

    format: str
    parts: dict[str, Part | Nested]
    notes: list[str] = field(default_factory=list)
