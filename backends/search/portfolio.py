"""Takes a search state, and runs the stages of a plain solve on it, cheapest first, each with a share of the time and
only while the gap is open.
"""

import contextlib
import math
import time
from collections.abc import Sequence

from ...certificates.proof_tree import least_cost
from ...compiler.runtime.numbers import ExtendedNumber
from ...compiler.runtime.vectors import Array
from ...grammar import syntax as ast
from ..lp.lp_problem import OutOfTime
from ..pipeline.run_state import Payments
from .branch_and_bound import Tree
from .completion import has_reals
from .covering_duals import leaf_of
from .exhaustive import enumerate_solutions, has_few_states
from .heuristics.annealing import Annealer
from .heuristics.construction import (
    TimedWorld,
    attempt,
    extreme_vertices,
    polish,
    round_off,
    rounded,
    try_extreme_vertices,
)
from .heuristics.coordinate_search import CoordinateSearch
from .heuristics.network_design import shaped
from .incumbent import SearchState
from .mip_driver import MipDriver, well_scaled, within_range

_SMALL = 400  # Columns and rows together. Such a model gets longer time slices of exact search.
_LARGE = 20_000  # Rows.


def _relaxes(algorithm: ast.Algorithm) -> bool:
    """Such an algorithm tends to be slow, so it goes last."""
    calls = [node for node in algorithm.walk() if isinstance(node, ast.Ref) and node is not algorithm.problem]
    return any(_relaxes(c.linked) if isinstance(c.linked, ast.Algorithm) else c.name == "relax" for c in calls)


class Portfolio:
    def __init__(self, search: SearchState, deadline: float, seed: int = 0, prove: bool = False) -> None:
        self.search, self.model = search, search.model
        self.deadline, self.seed, self.prove = deadline, seed, prove
        self.tree, self._oracle = Tree(search), TimedWorld(seed)
        self._coordinates = (
            CoordinateSearch(search, seed) if has_reals(self.model) and self.model.integer.any() else None
        )
        self._discrete = self.model.decision_columns > 0 and not has_reals(self.model)
        self._repairer: Annealer | None = None
        self._small = self.model.size + len(self.model.rows) <= _SMALL
        self._moment = 0.05 + (len(self.model.rows.node) + self.model.size) * 4e-6  # About one pass in Python.

    @property
    def _open(self) -> bool:
        search = self.search
        done = search.gap_closed or self.tree.finished or (search.exhausted and not self.prove)
        return not done and time.monotonic() < self.deadline

    def _share(self, part: float, most: float = math.inf) -> float:
        """The time at which this part of what is left has passed."""
        now = time.monotonic()
        return now + min(part * (self.deadline - now), most)

    def _run_algorithms(self, algorithms: Sequence[ast.Algorithm], part: float, most: float) -> list[ast.Algorithm]:
        """Returns those that were too slow."""
        slow, until = [], self._share(part)
        for done, algorithm in enumerate(algorithms):
            now = time.monotonic()
            if not self._open:
                break
            try:
                fair = (until - now) / math.sqrt(len(algorithms) - done)
                run = attempt(algorithm, self.search, self._oracle, now + min(fair, most))
            except OutOfTime:
                slow.append(algorithm)
                continue
            for payments in run.bounds if run else ():
                if isinstance(payments, Payments):
                    proof = [leaf_of(self.model, payments)]
                    self.search.prove(least_cost(self.model, proof), proof)
        return slow

    def _polish(self, deadline: float) -> None:
        if self._coordinates:
            self._coordinates.improve(deadline)
        polish(self.search, deadline)

    def _shape(self, proposal: Array) -> None:
        if (point := shaped(self.model, proposal)) is not None:
            round_off(self.search, point, self._share(0.05, self._moment))

    def _repair(self, proposal: Array, part: float, most: float = math.inf) -> None:
        """Looks for a first solution: near the proposal, or from where the last attempt stopped."""
        if self._open and self._discrete and self.search.incumbent is None:
            self._repairer = self._repairer or Annealer(self.search, rounded(self.model, proposal, 0.5), self.seed)
            self._repairer.repair(self._share(part, most))

    def _anneal(self, part: float) -> None:
        """It gets a further time slice after each one that pays."""
        self._repair(self.tree.relaxer.lp.point, part)
        search = self.search
        before: ExtendedNumber = math.inf
        for restart in range(3):
            if self._open and self._discrete and search.incumbent is not None and search.cost < before:
                before = search.cost
                Annealer(search, search.incumbent, self.seed + restart).anneal(self._share(part))

    def _enumerate(self, deadline: float) -> None:
        search = self.search
        if self._open and self._discrete and not search.exhausted and enumerate_solutions(search, deadline):
            search.exhausted = True
            search.notes.append("every solution was tried, in exact arithmetic")
            search.changed(search)

    def run(self, algorithms: Sequence[ast.Algorithm] = ()) -> None:
        self._algorithms = sorted(algorithms, key=_relaxes)
        stages = (self._construct, self._improve, self._solve_root, self._call_mip_solver, self._search_exactly)
        with contextlib.suppress(OutOfTime):
            for stage in stages:
                stage()

    def _construct(self) -> None:
        search, moment = self.search, self._moment
        self._slow = self._run_algorithms(self._algorithms, 0.4, 2 * moment)
        if search.incumbent is None and len(self.model.rows) > _LARGE:
            self._slow = self._run_algorithms(self._slow[:1], 0.4, math.inf) + self._slow[1:]
        if search.incumbent is None:
            try_extreme_vertices(search, self._share(0.1, moment))
        if self._open:
            self._shape(extreme_vertices(self.model)[0])
            self.tree.ascend(self._share(0.2))
        if not self._small:  # There the exact search is quicker to find a solution, or that there is none.
            self._repair(extreme_vertices(self.model)[0], 0.3, 10 * moment)

    def _improve(self) -> None:
        if self._open and self._discrete and not self._algorithms and len(self.model.rows) > _LARGE / 10:
            self._polish(self._share(0.1, 5 * self._moment))
        if self._open and self._coordinates:
            self._coordinates.level(self._share(0.1))
            self._coordinates.improve(self._share(0.2, 5 * self._moment))

    def _solve_root(self) -> None:
        tree, moment = self.tree, self._moment
        large = len(self.model.rows) > _LARGE and not tree.relaxer.separator.families
        if self._open and large:
            round_off(self.search, tree.estimate_root(self._share(0.25)), self._share(0.1))
        if not self._open:
            return
        start, solved = time.monotonic(), tree.relax_root(self._share(0.5 if large else 0.6))
        took = time.monotonic() - start
        round_off(self.search, tree.relaxer.lp.point, self._share(0.2, 4 * moment))
        if self._open:
            self._shape(tree.relaxer.lp.point)
        if self._open and solved and not self._small:
            with contextlib.suppress(OutOfTime):
                tree.dive(self._share(0.3, moment + 4 * took))
        if self._open:
            self._polish(self._share(0.2, moment) if solved else self._share(0.6))
        if self._open and (solved or not tree.relaxer.cuts):
            tree.grow(self._share(0.3, 1 if self._small else 2 * moment), 500 if self._small else 20)

    def _search_exactly(self) -> None:
        self._enumerate(self._share(0.7))
        if self._open:
            self.tree.grow(self.deadline)
        if not (self.search.gap_closed or self.tree.finished or self.search.exhausted or well_scaled(self.model)):
            self.search.notes.append("the numbers are too fine or too large to take a floating-point solver's word")

    def _call_mip_solver(self) -> None:
        if not (self._open and within_range(self.model)):
            return
        self.tree.relaxer.purge()
        driver = MipDriver(self.search, self.tree.relaxer.cuts, self.seed, self.deadline)
        driver.run(self._share(0.08 if self._discrete and has_few_states(self.model.grounded) else 0.2))
        if not driver.finished:
            self._enumerate(self._share(0.5))
        if not driver.finished and self._open:
            self._run_algorithms(self._slow, 0.15, math.inf)
            self._polish(self._share(0.15))
            self._anneal(0.25)
        if not driver.finished and self._open and len(self.model.rows) <= _LARGE:
            self.tree.grow(self._share(0.3 if self._small else 0.05))
        if not driver.finished and self._open:
            driver.run(self._share(0.97 if driver.trusted and not self.prove else 0.4) - self._moment / 4)
