"""Takes an instance, and gives `OPT` as a symbolic number: the minimum over all feasible solutions, with no fork."""

from enum import Enum, auto
from functools import cached_property

from ...compiler.binding.instance import Instance, State
from ...compiler.runtime.numbers import Number
from ..symbolic.formulas import TRUE, Formula
from ..symbolic.path_explorer import GaveUp, Path
from ..symbolic.symbolic_number import relation
from .feasible_set import MOST, Cell, Numbers, count, guarded_costs, numeric_cells, state_at, whole_range
from .memoised_costs import memoised_costs
from .parametric_lp import infima, is_linear
from .relaxed_opt import RelaxedOptimum
from .symbolic_min import GuardedValue, least, without_forks
from .value_symmetry import labelled_decision

_QUICK_STATES = 5000
_QUICK_REALS = 4
_TOO_MANY = "an instance has too many solutions to compare with each of them"


class Certify(Enum):
    """Which of the integer solver's answers need a certificate."""

    NOTHING = auto()
    INFEASIBILITY = auto()  # A solution is rechecked in any case, and shows that there is one.
    OPTIMUM = auto()


class Optimum:
    """Of one instance. It is worked out once, on the branch where the instance was made, when it is first needed.

    With `shortcuts`, it uses symmetry and what earlier instances have shown.
    `by_solver` says that it rests on the word of a floating-point solver.
    """

    def __init__(
        self, path: Path, data: Instance, concrete: bool, certify: Certify = Certify.OPTIMUM, shortcuts: bool = False
    ) -> None:
        self.path, self.data, self.concrete, self.certify = path, data, concrete, certify
        self.by_solver = False
        self._shortcuts, self._labelled = shortcuts, labelled_decision(data) if shortcuts else None
        self._base = path.branch.copy()
        self._reals = numeric_cells(data, "real")
        self._least: Number | None = None

    @cached_property
    def relaxed(self) -> RelaxedOptimum:
        return RelaxedOptimum(self.path, self.data, self._base, self._labelled)

    @cached_property
    def _listed(self) -> list[GuardedValue] | str:
        """Or why there is no such list."""
        path, data = self.path, self.data
        with path.back_at(self._base):
            ranges = {cell: whole_range(data.domains[cell[0]], cell[1]) for cell in numeric_cells(data, "int")}
            known: dict[Cell, range] = {cell: each for cell, each in ranges.items() if each is not None}
            size = count(data, known, self._labelled) if len(known) == len(ranges) else MOST + 1
            if self.concrete and (size > _QUICK_STATES or len(self._reals) > _QUICK_REALS):
                solved = self._solved(listable=size <= MOST and not self._reals)
                if solved is not None:
                    return solved
            if size > MOST:
                derived = self.relaxed.ranges() if ranges else None
                if derived is None or count(data, derived, self._labelled) > _QUICK_STATES:
                    return _TOO_MANY
                known = derived
            if not self._reals:
                scope = data.scope if self.concrete else without_forks(path, data.scope)
                memoise = self._shortcuts and size <= _QUICK_STATES
                costs = memoised_costs(path, data, scope, self._labelled) if memoise else None
                return guarded_costs(path, data, known, scope, self._labelled) if costs is None else costs
            return self._eliminated({**known, **{cell: [self.relaxed.numbers[cell]] for cell in self._reals}})

    def _eliminated(self, numbers: Numbers) -> list[GuardedValue] | str:
        path, free = self.path, self.relaxed.variables(self._reals)
        pieces = guarded_costs(path, self.data, numbers, self.data.scope, self._labelled)
        if not all(is_linear(path, piece.condition, piece.cost, free) for piece in pieces):
            return "the optimum over real decisions needs a problem that is piecewise linear in them"
        floors = ((each, floor) for each in pieces for floor in infima(path, each.condition, each.cost, free))
        return [GuardedValue(*floor, piece.state, piece.condition, piece.cost) for piece, floor in floors]

    @property
    def obstacle(self) -> str | None:
        """Why there are no `costs`."""
        return self._listed if isinstance(self._listed, str) else None

    @property
    def costs(self) -> list[GuardedValue]:
        return self.path.stop(GaveUp(self._listed)) if isinstance(self._listed, str) else self._listed

    @cached_property
    def feasible(self) -> Formula:
        return self.path.formulas.any(each.condition for each in self.costs)

    def value(self) -> Number:
        """Only where the instance is known to be feasible."""
        if self._least is None:
            self._least = least(self.path, self.costs) * self.data.problem.sign
        return self._least

    def solution(self) -> State | None:
        """An optimal one, for concrete data. None if the optimum is only approached."""
        best = min(each.cost for each in self.costs)
        for each in (each for each in self.costs if each.cost == best and each.state is not None):
            if each.varying_cost is None:
                return each.state
            point = self.path.ask(each.region, relation(self.path, each.varying_cost, "==", best)).point
            if point is not None and each.state is not None:
                return state_at(point, self.data, each.state)
        return None

    def _solved(self, listable: bool) -> list[GuardedValue] | None:
        """None if there is no certificate, and the solutions had better be listed."""
        from .concrete_opt import exact_optimum, quick_optimum

        path, data = self.path, self.data
        found = quick_optimum(path, data, self.certify is not Certify.NOTHING)
        suffices = found is not None and found.state is not None and self.certify is Certify.INFEASIBILITY
        if self.certify is not Certify.NOTHING and not suffices and not (found and found.exact):
            if listable:
                return None
            found = exact_optimum(path, data, found)
        if found is None:
            path.stop(GaveUp("the optimum of an instance was not found in time"))
        self.by_solver, state = not (found.exact or suffices), found.state
        return [] if state is None else [GuardedValue(TRUE, data.problem.sign * data.objective(state), state)]
