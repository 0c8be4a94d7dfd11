"""Takes an instance's optimum, and gives `OPT` and one optimal solution to the ghost steps of a run."""

from functools import cached_property

from ...compiler.binding.instance import State
from ...compiler.runtime.numbers import Number
from ...grammar.errors import SpecError
from ..symbolic.path_explorer import GaveUp
from ..symbolic.symbolic_number import relation
from .symbolic_opt import Optimum


class FixedOptimum:
    """Lasts for one path. Its solution is the first optimal one in a fixed order, so the path forks on which it is."""

    def __init__(self, optimum: Optimum) -> None:
        self._optimum = optimum

    def value(self) -> Number:
        if not self._optimum.path.decide(self._optimum.feasible):
            raise SpecError("the instance has no solution, so it has no `OPT`")  # The executor leaves it out.
        return self._optimum.value()

    def solution(self) -> State:
        return self._solution

    @cached_property
    def _solution(self) -> State:
        optimum, path = self._optimum, self._optimum.path
        least = self.value() * optimum.data.problem.sign
        if optimum.concrete and (found := optimum.solution()) is not None:
            return found
        for each in optimum.costs:
            is_listed = each.state is not None and each.varying_cost is None
            if is_listed and path.decide(path.formulas.all([each.condition, relation(path, each.cost, "<=", least)])):
                assert each.state is not None
                return each.state
        return path.stop(GaveUp("the proof reads an optimal solution, and none can be listed"))
