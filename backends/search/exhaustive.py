"""Takes a search state with few solutions, and submits the best, by backtracking on the circuit.

Permutations go by the Steinhaus–Johnson–Trotter order.
"""

import math
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...compiler.ir.gates import Gate
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.lowering.lazy_rows import Triangles
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.vectors import Vec
from ..pipeline.incremental_eval import Tracker
from .incumbent import SearchState

Change = Sequence[tuple[int, Number]]
_MOST_STATES = 10**10  # Before false rows cut any off.
_TRIAL_SHARE = 0.1  # The share of the time after which it gives up, if the pace so far is too slow.


class _Decision(NamedTuple):
    """`kind` is `number`, `element` or `permutation`. `size` counts its values, options or elements."""

    kind: str
    nodes: range
    size: int
    low: int = 0

    @property
    def states(self) -> int:
        return math.factorial(min(self.size, 20)) if self.kind == "permutation" else self.size

    def tour(self) -> Iterator[Change]:
        """Changes that lead through all its values, from any."""
        if self.kind == "number":
            yield from ([(self.nodes[0], self.low + step)] for step in range(self.size))
        elif self.kind == "element":
            yield from ([(node, int(node == chosen)) for node in self.nodes] for chosen in self.nodes)
        else:
            yield [(node, 1) for node in self.nodes]
            pairs, order = Triangles(self.nodes.start, self.size), list(range(self.size))
            for place in _plain_changes(self.size):
                order[place], order[place + 1] = order[place + 1], order[place]
                node, negated = pairs.before(order[place], order[place + 1])
                yield [(node, int(not negated))]


def _plain_changes(size: int) -> Iterator[int]:
    """Places at which to swap neighbours, so that every order comes up once: the last element sweeps to and fro."""
    if size < 2:
        return
    leftward = True
    yield from range(size - 2, -1, -1)
    for place in _plain_changes(size - 1):
        yield place + leftward
        leftward = not leftward
        yield from range(size - 2, -1, -1) if leftward else range(size - 1)


def _decisions(grounded: Grounded) -> list[_Decision] | None:
    """None unless there are few states."""
    if grounded.circuit.base > 1000:
        return None
    ranges, found = grounded.circuit.ranges(), []
    for block in grounded.variables.values():
        if block.domain.kind in ("element", "permutation"):
            firsts = (block.first + block.offsets).tolist()
            runs = zip(firsts, firsts[1:], block.sizes.tolist())
            found += [_Decision(block.domain.kind, range(first, last), size) for first, last, size in runs]
            continue
        mine = ranges.take(block.nodes)
        if not (mine.bounded & mine.integral).all():
            return None
        limits = zip(block.nodes.tolist(), map(int, mine.low.rationals()), map(int, mine.high.rationals()))
        found += [_Decision("number", range(node, node + 1), max(high - low + 1, 0), low) for node, low, high in limits]
    return found if len(found) < 100 and math.prod(each.states for each in found) <= _MOST_STATES else None


def has_few_states(grounded: Grounded) -> bool:
    return _decisions(grounded) is not None


def _depths(grounded: Grounded, decisions: list[_Decision]) -> list[int]:
    """For each node, how many of the decisions, in order, settle its value."""
    depths = np.zeros(grounded.circuit.size, np.int64)
    for depth, decision in enumerate(decisions, 1):
        depths[decision.nodes.start : decision.nodes.stop] = depth
    for gate in grounded.circuit.blocks:
        if isinstance(gate, Gate):
            reader = gate.first + np.arange(gate.size).repeat(np.diff(gate.start))[gate.arguments.owner]
            np.maximum.at(depths, reader, depths[gate.arguments.node])
    return list(depths.tolist())


def enumerate_solutions(search: SearchState, deadline: float) -> bool:
    """Whether it got through. If so, the search has an optimal solution, or there is none."""
    grounded = search.model.grounded
    if (decisions := _decisions(grounded)) is None:
        return False
    tracker, depths = Tracker(grounded, grounded.data.initial_state(), True), _depths(grounded, decisions)
    start = time.monotonic()

    def visit(depth: int, done: float, share: float) -> bool:
        now = time.monotonic()
        spent = (now - start) / max(deadline - start, 1e-9)
        if now > deadline or (spent > _TRIAL_SHARE and spent > 1.5 * done):
            return False
        if any(depths[literal >> 1] <= depth for literal in tracker.false):
            return True
        if depth == len(decisions):
            if search.incumbent is None or tracker.cost < search.cost:
                search.submit(grounded.read(Vec.of(tracker.values[: grounded.circuit.base])))
            return not search.gap_closed
        share /= max(decisions[depth].states, 1)
        for number, change in enumerate(decisions[depth].tour()):
            tracker.change(change)
            if not visit(depth + 1, done + number * share, share):
                return False
        return True

    return visit(0, 0, 1)
