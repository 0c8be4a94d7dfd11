"""What a run takes from outside: its random source, its models, and the optimal vertex of each relaxation.

The verifier's subclass tries every vertex instead.
"""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Protocol, TypeVar

from ...compiler.binding.instance import Instance, State
from ...compiler.lowering import Model, lower
from ...compiler.lowering.ground_problem import Grounded, ground
from ...compiler.runtime.numbers import Number
from ...grammar.syntax import Problem
from ..lp.lp_problem import Relaxation

T = TypeVar("T")


class OptimalSolution(Protocol):
    """Of the instance that an algorithm runs on."""

    def value(self) -> Number: ...

    def solution(self) -> State: ...


class Oracle:
    """A seeded random source and a real LP solver. It lowers each `Instance` once, and solves each model once.

    `tolerance` goes to every `relax`. With `tracing`, runs keep a line for each step.
    With `optimum`, they also take the ghost steps, and check their claims.
    """

    optimum: OptimalSolution | None = None
    trace: Sequence[str] = ()  # Of the last run that ended in an error.

    def __init__(self, seed: int = 0, tolerance: Number | None = None, tracing: bool = False) -> None:
        self.tolerance, self.tracing = tolerance, tracing
        self._random = random.Random(seed)
        self._grounded: dict[Instance, Grounded] = {}
        self._companions: dict[tuple[Instance, Problem], Instance] = {}
        self._models: dict[tuple[Instance, int], Model] = {}
        self._relaxations: dict[tuple[Model, Number | None], Relaxation] = {}

    def begin(self) -> None:
        """A run is about to start."""

    def objective(self, data: Instance, state: State) -> Number:
        return data.objective(state)

    def derived(self, function: Callable[[Instance], T], data: Instance) -> T:
        """A pure function of the data. The verifier shares its value among the runs on one instance."""
        return function(data)

    def choose(self, probabilities: Sequence[Number]) -> int:
        left: Number = Fraction(2 * self._random.getrandbits(96) + 1, 1 << 97)
        for position, probability in enumerate(probabilities[:-1]):
            if (left := left - probability) < 0:
                return position
        return len(probabilities) - 1

    def grounded(self, data: Instance) -> Grounded:
        if data not in self._grounded:
            self._grounded[data] = ground(data)
        return self._grounded[data]

    def companion(self, data: Instance, other: Problem, make: Callable[[Instance, Problem], Instance]) -> Instance:
        """Another problem on the same givens."""
        if (data, other) not in self._companions:
            self._companions[data, other] = make(data, other)
        return self._companions[data, other]

    def model(self, data: Instance, level: int = 1) -> Model:
        """The relaxation that the language defines."""
        if (data, level) not in self._models:
            self._models[data, level] = lower(data, level=level, grounded=self.grounded(data))
        return self._models[data, level]

    def relax(self, model: Model, tolerance: Number | None = None) -> Relaxation:
        from ..lp.relaxations import solve_relaxation

        if (model, tolerance) not in self._relaxations:
            self._relaxations[model, tolerance] = solve_relaxation(model, tolerance)
        return self._relaxations[model, tolerance]
