"""The result of a solve: a status, a solution, and a bound with the proof that a certificate needs."""

from dataclasses import dataclass
from typing import Literal

from ..compiler.binding.instance import State
from ..compiler.lowering import Model
from ..compiler.runtime.numbers import Number, Rational
from .proof_tree import Proof


@dataclass(frozen=True)
class Evidence:
    """What a certificate needs to show a bound: the formulation's name, and plain data that is checked against it."""

    formulation: str
    proof: Proof
    model: Model | None = None  # The formulation itself, if it is at hand.


@dataclass(frozen=True)
class Answer:
    """The best that is known of an instance. `state` is rechecked, and `value` is the evaluator's.

    `bound` is what `evidence` proves. `solver_bound` is the solver's own word.
    """

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"] = "unknown"
    state: State | None = None
    value: Number | None = None
    bound: Rational | None = None
    evidence: Evidence | None = None
    solver_bound: Rational | None = None
    optimal_by: Literal["certificate", "solver"] | None = None
    conflict: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
