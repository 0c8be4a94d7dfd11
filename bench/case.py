"""One row of the quality table."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

DATA = Path(os.environ.get("APPROXSPEC_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))


@dataclass(frozen=True)
class Case:
    """Algorithms of one library problem on one instance.

    The instance is the benchmark file `name`, under DATA; or what `generate` gives, seeded, as `Spec.solve` takes
    it. `values` fills further givens, and `parameters` those of an algorithm, by its name. `networkx` has, for an
    algorithm that networkx has too, a function from the data (the path, or what was generated) to its value there.
    """

    problem: str
    name: str
    algorithms: tuple[str, ...]
    generate: Callable[[], Any] | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    parameters: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    networkx: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
