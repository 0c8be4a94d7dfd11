"""Coordinate search on real decisions: takes the incumbent, and submits better solutions.

It tries the breakpoints, the values at which some comparison changes.
"""

import contextlib
import operator
import random
import time

import numpy as np

from ....certificates.formulations import point_of
from ....compiler.binding.instance import State
from ....compiler.ir.gates import Compare
from ....compiler.ir.linear_exprs import Lin
from ....compiler.lowering import Model
from ....compiler.runtime.numbers import divide, normalise
from ....compiler.runtime.vectors import Vec
from ...lp.lp_problem import OutOfTime, check_time
from ...pipeline.incremental_eval import Tracker
from ..incumbent import SearchState

_LEVELS = 24
_TRIES = 10  # For one decision, in one round.


class CoordinateSearch:
    def __init__(self, search: SearchState, seed: int) -> None:
        self.search, self._random = search, random.Random(seed)
        model: Model = search.model
        self.grounded, circuit = model.grounded, model.grounded.circuit
        self.real = np.append(False, ~(model.integer | model.implied)[: model.decision_columns])  # By node.
        tests = Lin.concat([gate.arguments for gate in circuit.blocks if isinstance(gate, Compare)])
        self.tests = tests.take(np.flatnonzero(~tests.any_entry(tests.node >= circuit.base))).merged()
        self._next = 0

    def level(self, deadline: float) -> None:
        """Tries one value for all the real decisions."""
        search, grounded, tests = self.search, self.grounded, self.tests
        if search.incumbent is None:
            return
        others = grounded.write(search.incumbent).where(~self.real, 0)
        slopes = tests.keep(self.real[tests.node])
        slope = slopes.coef.sum_by(slopes.owner, len(tests))
        moving = np.flatnonzero(slope.compare(operator.ne))
        turns = -tests.values(others).take(moving) * slope.take(moving).inverse()
        order = np.argsort(turns.floats())
        last = max(int(grounded.objective.node.max(initial=0)), grounded.circuit.base - 1)
        costs = {}
        for turn in dict.fromkeys(turns.take(order[:: len(order) // _LEVELS + 1]).tolist()):
            if time.monotonic() < deadline:
                values = grounded.circuit.values(others.where(~self.real, turn), last)
                costs[turn] = search.model.sign * grounded.objective.values(values).at(0)
        for turn in sorted(costs, key=costs.__getitem__)[:2]:
            if costs[turn] < search.cost:
                search.submit(grounded.read(others.where(~self.real, turn)))

    def _sweep(self, state: State, deadline: float) -> State:
        """One round over the real decisions, from where the last one stopped."""
        model, tests, tracker = self.search.model, self.tests, Tracker(self.grounded, state, True)
        gaps, values = tests.values(self.grounded.write(state)).tolist(), tracker.values
        order = np.argsort(tests.node, kind="stable")
        start = np.searchsorted(tests.node[order], np.arange(len(self.real) + 1)).tolist()
        entries = list(zip(tests.owner[order].tolist(), tests.coef.take(order).tolist()))
        lows, highs = (side.take(slice(len(self.real) - 1)).tolist() for side in (model.lower, model.upper))
        for node in np.roll(np.flatnonzero(self.real), -self._next).tolist():
            if time.monotonic() > deadline:
                break
            self._next += 1
            mine, before = entries[start[node] : start[node + 1]], values[node]
            low, high = lows[node - 1], highs[node - 1]
            turns = {normalise(before - divide(gaps[test], slope)) for test, slope in mine} | {low}
            turns = {x for x in turns if x >= low or not model.has_lower[node - 1]}
            turns = {x for x in turns if x <= high or not model.has_upper[node - 1]}
            near = sorted(turns - {before}, key=lambda turn: abs(turn - before))[: 8 * _TRIES]
            best, least = before, tracker.cost
            for turn in self._random.sample(near, min(len(near), _TRIES)):
                tracker.change([(node, turn)])
                if not tracker.false and tracker.cost < least:
                    best, least = turn, tracker.cost
            tracker.change([(node, best)])
            for test, slope in mine if best != before else ():
                gaps[test] += slope * (best - before)
        return self.grounded.read(Vec.of(values[: len(self.real)]))

    def improve(self, deadline: float) -> None:
        """Slides decisions one at a time, and solves for the best reals that keep each comparison as it is."""
        search, before = self.search, None
        while search.incumbent is not None and search.cost != before and time.monotonic() < deadline:
            before, start = search.cost, time.monotonic()
            search.submit(self._sweep(search.incumbent, deadline))
            now = time.monotonic()
            with contextlib.suppress(OutOfTime):
                check_time(deadline)
                search.submit_exact(point_of(search.model, search.incumbent), min(deadline, now + 1 + (now - start)))
