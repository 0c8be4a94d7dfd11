"""Takes a search state, and submits first solutions: from the problem's algorithms, by rounding an LP point, and by
1-opt local search.
"""

import contextlib
import math
import time
from fractions import Fraction

import numpy as np

from ....compiler.binding.instance import State
from ....compiler.lowering import Model
from ....compiler.runtime.numbers import Number
from ....compiler.runtime.vectors import Array, Vec
from ....grammar import syntax as ast
from ....grammar.errors import SpecError
from ....timeouts.alarm import alarm
from ...lp.lp_problem import OutOfTime, Relaxation
from ...lp.relaxations import solve_relaxation
from ...pipeline import Oracle, Run, execute
from ...pipeline.incremental_eval import Tracker
from ...pipeline.local_search import improve
from ..completion import has_reals, state_at, whole
from ..incumbent import SearchState


class TimedWorld(Oracle):
    """No signal interrupts an LP solver, so it is told the deadline."""

    deadline = math.inf

    def relax(self, model: Model, tolerance: Number | None = None) -> Relaxation:
        if (model, tolerance) not in self._relaxations:
            self._relaxations[model, tolerance] = solve_relaxation(model, None, self.deadline)
        return self._relaxations[model, tolerance]


def attempt(algorithm: ast.Algorithm, search: SearchState, oracle: TimedWorld, deadline: float) -> Run | None:
    """None if it refuses or fails. Raises `OutOfTime` if it is too slow."""
    oracle.deadline = deadline
    try:
        with alarm(deadline, OutOfTime):
            run = execute(algorithm, search.model.data, {}, oracle)
    except Exception:  # An algorithm may be anyone's Python, and a plain solve does not depend on it.
        return None
    search.submit(run.state)
    return run


def rounded(model: Model, proposal: Array, threshold: float) -> State:
    """Up from the threshold on. Each choice takes its largest option."""
    values = np.floor(proposal + 1 - threshold)
    for block in model.grounded.variables.values():
        mine = slice(block.first - 1, block.first - 1 + block.size)
        if block.domain.kind == "element":
            owner = np.repeat(np.arange(len(block.counts)), block.counts)
            values[mine] = 0
            values[mine][np.lexsort((-proposal[mine], owner))[block.offsets[:-1][block.counts > 0]]] = 1
        elif block.domain.kind == "permutation":
            values[mine] = np.rint(proposal[mine])
    return state_at(model, whole(values), proposal)


def _flipped(model: Model, state: State, proposal: Array, deadline: float) -> State:
    """Flips each bit that pays and breaks no row, those that the proposal most favours first."""
    grounded, size = model.grounded, model.decision_columns
    tracker = Tracker(grounded, state, True)
    free = [block.nodes for block in grounded.variables.values() if block.domain.kind in ("subset", "bool")]
    columns = np.concatenate([np.zeros(0, np.int64), *free]) - 1
    now = np.array(tracker.values[1 : size + 1], float)[columns]
    gains = (model.objective.floats() * model.sign)[columns] * (2 * now - 1)
    order = np.lexsort((-gains, -np.abs(proposal[columns] - now).round(6)))
    for node in (columns[order][gains[order] > 0] + 1).tolist():
        if time.monotonic() > deadline:
            break
        tracker.change([(node, 1 - tracker.values[node])])
        if tracker.false:
            tracker.change([(node, 1 - tracker.values[node])])
    return grounded.read(Vec.of(tracker.values[: size + 1]))


def round_off(search: SearchState, proposal: Array, deadline: float) -> None:
    """Tries the proposal rounded to the nearest, up and down."""
    model, seen = search.model, set()
    with contextlib.suppress(OutOfTime):
        for threshold in (0.5, 1e-6, 1 - 1e-6):
            values = np.floor(proposal + 1 - threshold)
            if search.gap_closed or time.monotonic() > deadline or values.tobytes() in seen:
                continue
            seen.add(values.tobytes())
            if has_reals(model):
                if len(seen) == 1:
                    search.submit(
                        state_at(model, whole(values).where(model.integer, whole(proposal * 16) * Fraction(1, 16)))
                    )
                search.submit_near(values, deadline)
            elif search.submit(state := rounded(model, proposal, threshold)) < math.inf and not search.gap_closed:
                with alarm(deadline + 0.1, OutOfTime):
                    state = _flipped(model, state, proposal, deadline)
                search.submit(state)


def extreme_vertices(model: Model) -> tuple[Array, Array]:
    """Every variable at its lower bound, and every one at its upper bound."""
    low, high = model.lower.floats(), model.upper.floats()
    return np.where(model.has_lower, low, np.minimum(high, 0)), np.where(model.has_upper, high, np.maximum(low, 0))


def try_extreme_vertices(search: SearchState, deadline: float) -> None:
    model = search.model
    for vertex in extreme_vertices(model):
        if has_reals(model):
            round_off(search, vertex, deadline)
        else:
            search.submit(rounded(model, vertex, 0.5))


def polish(search: SearchState, deadline: float) -> None:
    if search.incumbent is None or search.gap_closed:
        return
    state = dict(search.incumbent)
    with contextlib.suppress(OutOfTime, SpecError), alarm(deadline + 0.2, OutOfTime):
        improve(search.model.grounded, state, 1, lambda: time.monotonic() > deadline)
    if any(value is not search.incumbent[name] for name, value in state.items()):
        search.submit(state)
