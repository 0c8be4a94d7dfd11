"""Takes a model, and gives its LP relaxation's optimum by the cutting-plane method.

It solves, separates the lazy rows that the point violates, and adds them: first in floats, and then exactly.
"""

import math
import operator
import time

import numpy as np

from ...certificates.multipliers import LazyMultiplier, Multipliers
from ...compiler.lowering import Model
from ...compiler.runtime.vectors import Vec
from .crossover import crossover
from .highs_lp import Highs
from .lp_problem import Outcome, Program, check_time
from .separation import Separator, ViolatedRow, rows_of

_INTERIOR_FROM = 5000  # Rows. From here on an interior point method with crossover tends to win.


class CuttingPlanes:
    """`cuts` are the rows of `lp` that follow the model's own."""

    def __init__(self, model: Model, program: Program | None = None) -> None:
        self.model, self.lp, self.separator = model, Highs(program or Program.of(model)), Separator(model)
        self._own = len(self.lp.program.rows)
        self.cuts: list[ViolatedRow] = []
        self._known: set[tuple[int, tuple[int, ...]]] = set()
        self._purged_at = -math.inf

    def add(self, found: list[ViolatedRow]) -> bool:
        fresh = [each for each in found if each[:2] not in self._known]
        if fresh:
            self._known.update(each[:2] for each in fresh)
            self.cuts += fresh
            self.lp.add_rows(rows_of(fresh))
        return bool(fresh)

    def purge(self) -> None:
        """Drops the cuts that the last proposal leaves slack."""
        rows, own = self.lp.program.rows, self._own
        activity = np.bincount(rows.owner, rows.coef.floats() * self.lp.point[rows.node], len(rows))
        slack = (activity + rows.const.floats() < -1e-3) & (np.arange(len(rows)) >= own)
        if slack.any():
            self.lp.drop_rows(slack)
            self.cuts = [each for each, gone in zip(self.cuts, slack[own:]) if not gone]
            self._known = {each[:2] for each in self.cuts}

    def propose(self, deadline: float = math.inf, cutoff: float = math.inf) -> str:
        """Adds lazy rows until the float optimum breaks none, or is worth `cutoff`."""
        while (status := self.lp.propose(deadline)) == "optimal" and self.lp.value < cutoff:
            self.lp.set(solver="simplex")
            broken = self.separator.near(self.lp.point, deadline=deadline)
            if broken and time.monotonic() > deadline:
                return "stopped"
            if not (found := [each for each in broken if each[:2] not in self._known]):
                break
            if len(self.cuts) > 500 and self.lp.value > self._purged_at + 1e-6 * (1 + abs(self.lp.value)):
                self._purged_at = self.lp.value  # Only after progress, so that the rounds end.
                self.purge()
            self.add(found)
        return status

    def strengthen(self, deadline: float) -> str:
        """After an optimal proposal: adds optional rows while they raise its value."""
        status, stalled = "optimal", 0
        while status == "optimal" and stalled < 3 and self.add(self.separator.optional(self.lp.point)):
            before, status = self.lp.value, self.propose(deadline)
            stalled += self.lp.value < before + 1e-3 * (1 + abs(before))
        return status

    def solve_from_scratch(self, deadline: float) -> Outcome:
        """Exactly, by the method that suits the size."""
        if self._own >= _INTERIOR_FROM:
            if not self.separator.families and (outcome := crossover(self.lp.program, deadline)):
                return outcome
            self.lp.set(solver="ipm")
        return self.solve(deadline)

    def solve(self, deadline: float = math.inf) -> Outcome:
        """Exactly, with every lazy row."""
        while True:
            proposed = self.propose(deadline)
            check_time(deadline)
            outcome = self.lp.decide(proposed, deadline)
            if outcome.status == "infeasible" or not self.add(self.separator.exactly(outcome.point)):
                return outcome

    def multipliers(self, duals: Vec) -> Multipliers:
        own = self._own
        used = np.flatnonzero(duals.take(slice(own, None)).compare(operator.ne))
        lazy = [
            LazyMultiplier(*self.cuts[at][:2], value)
            for at, value in zip(used.tolist(), duals.take(own + used).tolist())
        ]
        return Multipliers(duals.take(slice(own)), lazy)
