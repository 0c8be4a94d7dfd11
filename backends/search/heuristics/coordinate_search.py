"""Local search on real decisions. The values worth trying are those at which some comparison turns."""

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
from ..incumbent import Standing

_LEVELS = 24
_TRIES = 10  # For one decision, in one round.


class Slider:
    def __init__(self, standing: Standing, seed: int) -> None:
        self.standing, self._random = standing, random.Random(seed)
        model: Model = standing.model
        self.grounded, circuit = model.grounded, model.grounded.circuit
        self.real = np.append(False, ~(model.integer | model.implied)[: model.decision_columns])  # By node.
        tests = Lin.concat([gate.arguments for gate in circuit.blocks if isinstance(gate, Compare)])
        self.tests = tests.take(np.flatnonzero(~tests.any_entry(tests.node >= circuit.base))).merged()
        self._next = 0

    def level(self, deadline: float) -> None:
        """Tries one value for all the real decisions."""
        standing, grounded, tests = self.standing, self.grounded, self.tests
        if standing.state is None:
            return
        others = grounded.write(standing.state).where(~self.real, 0)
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
                costs[turn] = standing.model.sign * grounded.objective.values(values).at(0)
        for turn in sorted(costs, key=costs.__getitem__)[:2]:
            if costs[turn] < standing.cost:
                standing.offer(grounded.read(others.where(~self.real, turn)))

    def _slid(self, state: State, deadline: float) -> State:
        """One round over the real decisions, from where the last one stopped."""
        model, tests, tracker = self.standing.model, self.tests, Tracker(self.grounded, state, True)
        gaps, values = tests.values(self.grounded.write(state)).tolist(), tracker.values
        order = np.argsort(tests.node, kind="stable")
        start = np.searchsorted(tests.node[order], np.arange(len(self.real) + 1)).tolist()
        entries = list(zip(tests.owner[order].tolist(), tests.coef.take(order).tolist()))
        lows, highs = (side.take(slice(len(self.real) - 1)).tolist() for side in (model.lower, model.upper))
        for node in np.roll(np.flatnonzero(self.real), -self._next).tolist():
            if time.monotonic() > deadline:
                break
            self._next += 1
            mine, before, low, high = (
                entries[start[node] : start[node + 1]],
                values[node],
                lows[node - 1],
                highs[node - 1],
            )
            turns = {normalise(before - divide(gaps[test], slope)) for test, slope in mine} | {low}
            turns = {
                x
                for x in turns
                if (x >= low or not model.has_lower[node - 1]) and (x <= high or not model.has_upper[node - 1])
            }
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
        standing, before = self.standing, None
        while standing.state is not None and standing.cost != before and time.monotonic() < deadline:
            before, start = standing.cost, time.monotonic()
            standing.offer(self._slid(standing.state, deadline))
            now = time.monotonic()
            with contextlib.suppress(OutOfTime):
                check_time(deadline)
                standing.offer_exact(point_of(standing.model, standing.state), min(deadline, now + 1 + (now - start)))
