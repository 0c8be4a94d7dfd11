"""`improve`: first-improvement local search, until no change of up to r decisions is feasible and better.

A move costs the gates that it touches. Only decisions that share a row or a term are changed together, so with d such
neighbours each, a pass over n decisions tries O(n (rd)^(r - 1)) sets of them.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

from ...compiler.binding.instance import State
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.lowering.lazy_rows import Triangles
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.operators import expect, whole
from ...compiler.runtime.values import UNASSIGNED, Permutation, Subset
from ...compiler.runtime.vectors import Vec
from ...grammar.errors import SpecError
from .incremental_eval import Tracker

_MOST_VALUES = 1000  # An integer with more tries steps of powers of two.


class _Decision:
    """`moves` sets each other value in turn, yields at it, and restores the first at its end."""

    nodes: range

    def moves(self, tracker: Tracker) -> Iterator[None]:
        raise NotImplementedError


class _Number(_Decision):
    def __init__(self, node: int, low: int | None, high: int | None) -> None:
        self.nodes, self.low, self.high = range(node, node + 1), low, high

    def moves(self, tracker: Tracker) -> Iterator[None]:
        node, low, high = self.nodes[0], self.low, self.high
        before = tracker.values[node]
        if low is not None and high is not None and high - low < _MOST_VALUES:
            values = list(range(low, high + 1))
        else:
            values = [before + sign * 2**power for power in range(40) for sign in (-1, 1)]
        for value in values:
            if value != before and (low is None or low <= value) and (high is None or value <= high):
                tracker.change([(node, value)])
                yield
        tracker.change([(node, before)])


class _Choice(_Decision):
    def __init__(self, nodes: range) -> None:
        self.nodes = nodes

    def moves(self, tracker: Tracker) -> Iterator[None]:
        before = current = tracker.values.index(1, self.nodes.start, self.nodes.stop)
        for node in [*(node for node in self.nodes if node != before), before]:
            if node != current:
                tracker.change([(current, 0), (current := node, 1)])
            if node != before:
                yield


class _Place(_Decision):
    """One element of a permutation, which an insertion move puts elsewhere."""

    def __init__(self, pairs: Triangles, order: list[int], element: int) -> None:
        self.pairs, self.order, self.element = pairs, order, element
        self.nodes = range(pairs.first, pairs.first + pairs.size * (pairs.size - 1) // 2)

    def _swap(self, tracker: Tracker, place: int) -> None:
        order = self.order
        order[place], order[place + 1] = order[place + 1], order[place]
        node, negated = self.pairs.before(order[place], order[place + 1])
        tracker.change([(node, int(not negated))])

    def moves(self, tracker: Tracker) -> Iterator[None]:
        start = self.order.index(self.element)
        for places in (range(start - 1, -1, -1), range(start, len(self.order) - 1)):
            for place in places:
                self._swap(tracker, place)
                yield
            for place in reversed(places):
                self._swap(tracker, place)


def _decisions(grounded: Grounded, state: State) -> Iterator[_Decision]:
    for name, block in grounded.variables.items():
        kind, cells = block.domain.kind, block.domain.cells(state[name])
        if unassigned := [entry for entry, cell in enumerate(cells) if cell is UNASSIGNED]:
            raise SpecError(
                f"`improve` needs a solution, but `{block.domain.entry_name(unassigned[0])}` is not assigned"
            )
        firsts = (block.first + block.offsets).tolist()
        if kind == "element":
            yield from (_Choice(range(first, last)) for first, last in zip(firsts, firsts[1:]))
        elif kind == "permutation":
            for first, cell in zip(firsts, cells):
                order = list(expect(cell, Permutation).order)
                yield from (_Place(Triangles(first, len(order)), order, element) for element in range(len(order)))
        elif kind != "real":
            ranges = block.ranges()
            lows = [whole(low) if has else None for low, has in zip(ranges.low.tolist(), ranges.has_low)]
            highs = [whole(high) if has else None for high, has in zip(ranges.high.tolist(), ranges.has_high)]
            yield from map(_Number, block.nodes.tolist(), lows, highs)


class _Search:
    """Changes that share no term add up, so only connected sets of decisions are tried."""

    def __init__(self, tracker: Tracker, decisions: list[_Decision], stop: Callable[[], bool]) -> None:
        self.tracker, self.decisions, self.stop = tracker, decisions, stop

    @cached_property
    def _by_node(self) -> dict[int, list[int]]:
        shared: dict[range, list[int]] = {}
        for number, decision in enumerate(self.decisions):
            shared.setdefault(decision.nodes, []).append(number)
        return {node: numbers for nodes, numbers in shared.items() for node in nodes}

    def _next(self, changed: list[int]) -> list[int]:
        tracker = self.tracker
        if tracker.false:
            gates = {min(tracker.false) >> 1}
        else:
            nodes = [node for number in changed for node in self.decisions[number].nodes]
            gates = set(nodes).union(*map(tracker.above, nodes))
        near = {number for node in tracker.below(gates) for number in self._by_node.get(node, ())}
        return sorted(number for number in near.difference(changed) if number > changed[0])

    def improves(self, changed: list[int], radius: int, to_beat: Number | None) -> bool:
        """If so, the tracker stays at the better solution."""
        for _ in self.decisions[changed[-1]].moves(self.tracker):
            if not self.tracker.false and (to_beat is None or self.tracker.cost < to_beat):
                return True
            deeper = self._next(changed) if len(changed) < radius and not self.stop() else ()
            if any(self.improves([*changed, number], radius, to_beat) for number in deeper):
                return True
        return False


def improve(grounded: Grounded, state: State, radius: int, stop: Callable[[], bool] = lambda: False) -> None:
    """Until no change of up to `radius` decisions is feasible and better. Real decisions stay as they are."""
    if all(block.domain.kind == "real" for block in grounded.variables.values()):
        raise SpecError("`improve` needs decisions that are not real numbers")
    decisions = list(_decisions(grounded, state))
    tracker = Tracker(grounded, state, True)
    search, number, fruitless = _Search(tracker, decisions, stop), 0, 0
    while fruitless < len(decisions) and not stop():
        better = search.improves([number], radius, None if tracker.false else tracker.cost)
        number, fruitless = (number + 1) % len(decisions), 0 if better else fruitless + 1
    for name, value in grounded.read(Vec.of(tracker.values[: grounded.circuit.base])).items():
        before = state[name]
        if isinstance(value, Subset) and isinstance(before, Subset):
            value = Subset(value.pool, [*(kept for kept in before.chosen if kept in value.chosen), *value.chosen])
        state[name] = value
