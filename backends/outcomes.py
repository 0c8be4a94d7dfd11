"""What the solvers hand back."""

from dataclasses import dataclass
from typing import Any, Literal

from ..compiler.data import State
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


@dataclass(frozen=True)
class Evidence:
    """What a certificate needs to show a bound: the formulation's name, and plain data that is checked against it."""

    formulation: str
    proof: Any


@dataclass(frozen=True)
class Answer:
    """The best that is known of an instance. `state` is rechecked, and `value` is the evaluator's.

    `bound` is what `evidence` proves. `solver_bound` is the solver's own word.
    """

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"] = "unknown"
    state: State | None = None
    value: Number = None
    bound: Number = None
    evidence: Evidence | None = None
    solver_bound: Number = None
    optimal_by: Literal["certificate", "solver"] | None = None
    conflict: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
