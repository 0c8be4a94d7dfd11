"""The order of work in a plain solve: cheap things first, and each stage only if the question is still open."""

import contextlib
import math
import time
from collections.abc import Sequence

from ...certificates.proof_tree import least_cost
from ...compiler.runtime.vectors import Array
from ...grammar import syntax as ast
from ..lp.lp_problem import OutOfTime
from ..pipeline.run_state import Payments
from .branch_and_bound import Tree
from .completion import has_reals
from .covering_duals import leaf_of
from .exhaustive import has_few_states, try_everything
from .heuristics.annealing import Annealer
from .heuristics.construction import HurriedWorld, attempt, corners, polish, round_off, rounded, try_corners
from .heuristics.coordinate_search import Slider
from .heuristics.network_design import shaped
from .incumbent import Standing
from .mip_driver import Delegate, well_scaled, within_range

_SMALL = 400  # Columns and rows together. Such a model gets longer spells of exact search.
_LARGE = 20_000  # Rows.


def _relaxes(algorithm: ast.Algorithm) -> bool:
    """Such an algorithm tends to be slow, so it goes last."""
    calls = [node for node in algorithm.walk() if isinstance(node, ast.Ref) and node is not algorithm.problem]
    return any(_relaxes(c.linked) if isinstance(c.linked, ast.Algorithm) else c.name == "relax" for c in calls)


class Search:
    def __init__(self, standing: Standing, deadline: float, seed: int = 0, prove: bool = False) -> None:
        self.standing, self.model = standing, standing.model
        self.deadline, self.seed, self.prove = deadline, seed, prove
        self.tree, self._world = Tree(standing), HurriedWorld(seed)
        self._slider = Slider(standing, seed) if has_reals(self.model) and self.model.integer.any() else None
        self._discrete = self.model.decision_columns > 0 and not has_reals(self.model)
        self._mender: Annealer | None = None
        self._small = self.model.size + len(self.model.rows) <= _SMALL
        self._moment = 0.05 + (len(self.model.rows.node) + self.model.size) * 4e-6  # About one pass in Python.

    @property
    def _open(self) -> bool:
        standing = self.standing
        done = standing.proved or self.tree.finished or (standing.settled and not self.prove)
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
                run = attempt(algorithm, self.standing, self._world, now + min(fair, most))
            except OutOfTime:
                slow.append(algorithm)
                continue
            for payments in run.bounds if run else ():
                if isinstance(payments, Payments):
                    proof = [leaf_of(self.model, payments)]
                    self.standing.prove(least_cost(self.model, proof), proof)
        return slow

    def _polish(self, deadline: float) -> None:
        if self._slider:
            self._slider.improve(deadline)
        polish(self.standing, deadline)

    def _shape(self, proposal: Array) -> None:
        if (point := shaped(self.model, proposal)) is not None:
            round_off(self.standing, point, self._share(0.05, self._moment))

    def _mend(self, proposal: Array, part: float, most: float = math.inf) -> None:
        """Looks for a first solution: near the proposal, or from where the last attempt stopped."""
        if self._open and self._discrete and self.standing.state is None:
            self._mender = self._mender or Annealer(self.standing, rounded(self.model, proposal, 0.5), self.seed)
            self._mender.mend(self._share(part, most))

    def _anneal(self, part: float) -> None:
        """It gets a further spell after each one that pays."""
        self._mend(self.tree.relaxer.lp.point, part)
        standing, before = self.standing, math.inf
        for spell in range(3):
            if self._open and self._discrete and standing.state is not None and standing.cost < before:
                before = standing.cost
                Annealer(standing, standing.state, self.seed + spell).anneal(self._share(part))

    def _enumerate(self, deadline: float) -> None:
        standing = self.standing
        if self._open and self._discrete and not standing.settled and try_everything(standing, deadline):
            standing.settled = True
            standing.notes.append("every solution was tried, in exact arithmetic")
            standing.changed(standing)

    def run(self, algorithms: Sequence[ast.Algorithm] = ()) -> None:
        with contextlib.suppress(OutOfTime):
            self._run(algorithms)

    def _run(self, algorithms: Sequence[ast.Algorithm]) -> None:
        standing, tree, moment = self.standing, self.tree, self._moment
        slow = self._run_algorithms(sorted(algorithms, key=_relaxes), 0.4, 2 * moment)
        if standing.state is None and len(self.model.rows) > _LARGE:
            slow = self._run_algorithms(slow[:1], 0.4, math.inf) + slow[1:]
        if standing.state is None:
            try_corners(standing, self._share(0.1, moment))
        if self._open:
            self._shape(corners(self.model)[0])
            tree.ascend(self._share(0.2))
        if not self._small:  # There the exact search is quicker to find a solution, or that there is none.
            self._mend(corners(self.model)[0], 0.3, 10 * moment)
        if self._open and self._discrete and not algorithms and len(self.model.rows) > _LARGE / 10:
            self._polish(self._share(0.1, 5 * moment))
        if self._open and self._slider:
            self._slider.level(self._share(0.1))
            self._slider.improve(self._share(0.2, 5 * moment))
        large = len(self.model.rows) > _LARGE and not tree.relaxer.separator.families
        if self._open and large:
            round_off(standing, tree.estimate_root(self._share(0.25)), self._share(0.1))
        if self._open:
            start = time.monotonic()
            solved = tree.relax_root(self._share(0.5 if large else 0.6))
            took = time.monotonic() - start
            round_off(standing, tree.relaxer.lp.point, self._share(0.2, 4 * moment))
            if self._open:
                self._shape(tree.relaxer.lp.point)
            if self._open and solved and not self._small:
                with contextlib.suppress(OutOfTime):
                    tree.dive(self._share(0.3, moment + 4 * took))
            if self._open:
                self._polish(self._share(0.2, moment) if solved else self._share(0.6))
            if self._open and (solved or not tree.relaxer.cuts):
                tree.grow(self._share(0.3, 1 if self._small else 2 * moment), 500 if self._small else 20)
        if self._open and within_range(self.model):
            self._delegate(slow)
        self._enumerate(self._share(0.7))
        if self._open:
            tree.grow(self.deadline)
        if not (standing.proved or tree.finished or standing.settled or well_scaled(self.model)):
            standing.notes.append("the numbers are too fine or too large to take a floating-point solver's word")

    def _delegate(self, slow: Sequence[ast.Algorithm]) -> None:
        standing = self.standing
        self.tree.relaxer.purge()
        delegate = Delegate(standing, self.tree.relaxer.cuts, self.seed, self.deadline)
        delegate.run(self._share(0.08 if self._discrete and has_few_states(self.model.grounded) else 0.2))
        if not delegate.spent:
            self._enumerate(self._share(0.5))
        if not delegate.spent and self._open:
            self._run_algorithms(slow, 0.15, math.inf)
            self._polish(self._share(0.15))
            self._anneal(0.25)
        if not delegate.spent and self._open and len(self.model.rows) <= _LARGE:
            self.tree.grow(self._share(0.3 if self._small else 0.05))
        if not delegate.spent and self._open:
            delegate.run(self._share(0.97 if delegate.trusted and not self.prove else 0.4) - self._moment / 4)
