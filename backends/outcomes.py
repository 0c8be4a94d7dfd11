"""What the solvers hand back."""

from dataclasses import dataclass
from typing import Literal

from ..compiler.lowering.multipliers import Multipliers
from ..compiler.numbers import Number
from ..compiler.vectors import Vec


@dataclass(frozen=True)
class Relaxation:
    """An exact optimal vertex, with optimal multipliers; then `bound` is `value`.

    Under a tolerance, `point` is exactly feasible and worth `value`, and the multipliers certify `bound`.
    """

    status: Literal["optimal", "infeasible", "unbounded"]
    value: Number = None
    point: Vec | None = None
    multipliers: Multipliers | None = None
    bound: Number = None
