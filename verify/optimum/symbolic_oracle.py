"""Takes the requests that a run makes of its oracle, and gives every answer: `relax` may give any optimal vertex."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ...backends.lp.lp_problem import Relaxation
from ...backends.pipeline import Oracle
from ...certificates.multipliers import Multipliers
from ...compiler.binding.instance import Instance, State
from ...compiler.ir.gates import AnyOf, Before, Block, Compare, GraphTest, Joint
from ...compiler.lowering import Model
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.lowering.variables import Variables
from ...compiler.runtime.numbers import Number, Rational, normalise
from ...compiler.runtime.vectors import Vec
from ...grammar.errors import SpecError
from ..goals.purity import Memory
from ..symbolic.formulas import Point
from ..symbolic.path_explorer import Path
from .lp_agreement import compare_with_instance
from .optimal_vertices import Optimality
from .symbolic_lp import program_of
from .symbolic_min import has_extremes, without_forks

T = TypeVar("T")
_WITHOUT_NUMBERS = (AnyOf, Before, GraphTest, Joint)


class Shared:
    """What the runs on one instance have in common, since it was made before any of them forked."""

    def __init__(self, path: Path) -> None:
        self.depth = len(path.branch.condition)
        self.made: dict[Hashable, Any] = {}


class EveryVertex(Oracle):
    """Lasts for one run. `solved` keeps each relaxation that the run was given."""

    def __init__(self, path: Path, shared: Shared, duals: bool = False, pinned: Point | None = None) -> None:
        self.tolerance, self.tracing = None, False  # No seeding: `mean` brings the coins.
        self._grounded, self._companions, self._models, self._relaxations = {}, {}, {}, {}
        self.path, self.shared, self.duals, self.pinned = path, shared, duals, pinned
        self.concrete = False
        self.memory: Memory | None = None
        self.constants: Sequence[Rational] = ()  # If there are any, each `LP` is compared with a concrete instance.
        self.solved: dict[Model, Relaxation] = {}

    def begin(self) -> None:
        if self.memory is not None:
            self.memory.reset()

    def objective(self, data: Instance, state: State) -> Number:
        if self.concrete or not has_extremes(data.problem):
            return data.objective(state)
        if (key := (data, without_forks)) not in self.shared.made:
            self.shared.made[key] = replace(data, scope=without_forks(self.path, data.scope))
        unforked: Instance = self.shared.made[key]
        return unforked.objective(state)

    def derived(self, function: Callable[[Instance], T], data: Instance) -> T:
        made, consulted = self.shared.made, self.path.consulted
        value: T = made[function, data] if (function, data) in made else function(data)
        if self.path.consulted == consulted:
            made[function, data] = value
        return value

    def rewinder(self) -> Callable[[], None]:
        """Gives a function that forgets what is worked out from now on, as that holds on one branch only."""
        caches: list[dict[Any, Any]] = [self._grounded, self._companions, self._models, self.solved]
        saved = [dict(cache) for cache in caches]

        def rewind() -> None:
            for cache, before in zip(caches, saved):
                cache.clear()
                cache.update(before)

        return rewind

    def _kept(self, key: Hashable, make: Callable[[], T], grounded_of: Callable[[T], Grounded]) -> T:
        found: T | None = self.shared.made.get(key)
        if found is None or not _has_no_numbers(grounded_of(found)):
            consulted, found = self.path.consulted, make()
            grounded = grounded_of(found)
            shared = grounded in (found, self.shared.made.get(grounded.data))
            unconditional = shared and consulted == self.path.consulted
            if (unconditional or len(self.path.branch.condition) == self.shared.depth) and _has_no_numbers(grounded):
                self.shared.made[key] = found
        return found

    def grounded(self, data: Instance) -> Grounded:
        if data not in self._grounded:
            self._grounded[data] = self._kept(data, lambda: Oracle.grounded(self, data), lambda found: found)
        return self._grounded[data]

    def model(self, data: Instance, level: int = 1) -> Model:
        if (data, level) not in self._models:
            made = self._kept((data, level), lambda: Oracle.model(self, data, level), lambda found: found.grounded)
            self._models[data, level] = made
        return self._models[data, level]

    def relax(self, model: Model, tolerance: Number | None = None) -> Relaxation:
        if tolerance is not None and not self.concrete:
            self.path.refuse("`relax` has a tolerance, so it need not reach a vertex")
        if model not in self.solved:
            self.solved[model] = self._relaxation(model)
        return self.solved[model]

    def _relaxation(self, model: Model) -> Relaxation:
        optimality = Optimality(self.path, program_of(self.path, model), self.pinned)
        found = optimality.vertex()
        if isinstance(found, str):
            return Relaxation(found)
        point, value = found[0], self._value(model, optimality, found[1])
        duals = Multipliers(Vec.of(optimality.duals(point)[: len(model.rows)])) if self.duals else None
        return Relaxation("optimal", value, Vec.of(point), duals, value)

    def lp(self, data: Instance) -> Number:
        """`LP` alone, which takes no fork over vertices."""
        model = self.model(data)
        optimality = Optimality(self.path, program_of(self.path, model), self.pinned)
        cost = optimality.least_cost()
        if isinstance(cost, str):
            raise SpecError(f"`LP` has no value: the relaxation is {cost}")
        return self._value(model, optimality, cost)

    def _value(self, model: Model, optimality: Optimality, cost: Number) -> Number:
        value, key = normalise(model.sign * cost + model.constant), ("compared", optimality.name)
        level = next((level for (_, level), each in self._models.items() if each is model), None)
        if self.constants and level is not None and key not in self.path.memory:
            compare_with_instance(self.path, model, level, value, self.constants)
            self.path.memory[key] = True
        return value


class OneVertex(EveryVertex):
    """For concrete data: the vertex that `solve` would get."""

    def _relaxation(self, model: Model) -> Relaxation:
        return Oracle.relax(self, model)

    def lp(self, data: Instance) -> Number:
        relaxation = Oracle.relax(self, self.model(data))
        if relaxation.status != "optimal" or relaxation.value is None:
            raise SpecError(f"`LP` has no value: the relaxation is {relaxation.status}")
        return relaxation.value


class AnyPoint(EveryVertex):
    """For one term of a large instance: the optimum of the whole may be any feasible point of the part."""

    def _relaxation(self, model: Model) -> Relaxation:
        point = Vec.of(Optimality(self.path, program_of(self.path, model)).feasible_point())
        return Relaxation("optimal", model.value(point), point)


def _is_plain(block: Block) -> bool:
    if type(block) is Compare:
        return block.arguments.coef.packed and block.arguments.const.packed
    return block.boolean if isinstance(block, Variables) else isinstance(block, _WITHOUT_NUMBERS)


def _has_no_numbers(grounded: Grounded) -> bool:
    """A circuit keeps the ranges that it derives from its numbers, and those may hold on one branch only."""
    return all(map(_is_plain, grounded.circuit.blocks[1:]))
