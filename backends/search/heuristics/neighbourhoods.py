"""Takes a state, and gives moves on its discrete decisions: at random, or by tracing back from a node that should rise
or fall.
"""

import itertools
import math
import random
from typing import NamedTuple

from ....compiler.binding.instance import State
from ....compiler.ir.gates import AnyOf, Before, Compare, Gate, Maximum, Product, Select
from ....compiler.lowering.ground_problem import Grounded
from ....compiler.lowering.lazy_rows import Triangles
from ....compiler.lowering.variables import Variables
from ....compiler.runtime.numbers import Number
from ....compiler.runtime.operators import expect, rational
from ....compiler.runtime.values import Permutation
from ...pipeline.incremental_eval import Tracker

Pull = tuple[int, int]  # A node, and the sign with which it bears on what reads it; 0 if that is not known.
_SAMPLES = 12
_TRADING = 0.5  # How often a choice that changes hands its old option to another.


class Move(NamedTuple):
    """`decision` is the first node of what changes. A permutation's elements from `start` on become `segment`."""

    decision: int
    changes: tuple[tuple[int, Number], ...]
    start: int = 0
    segment: tuple[int, ...] = ()


class Neighbourhood:
    def __init__(self, grounded: Grounded, state: State, rng: random.Random) -> None:
        self.circuit, self.rng = grounded.circuit, rng
        self.tracker = Tracker(grounded, state, True)
        self.values = self.tracker.values
        ranges, base = self.circuit.ranges(), slice(self.circuit.base)
        self._low = [v if has else -math.inf for v, has in zip(ranges.low.take(base).rationals(), ranges.has_low)]
        self._high = [v if has else math.inf for v, has in zip(ranges.high.take(base).rationals(), ranges.has_high)]
        self._orders = {
            block.first + offset: list(expect(cell, Permutation).order)
            for name, block in grounded.variables.items()
            if block.domain.kind == "permutation"
            for offset, cell in zip(block.offsets.tolist(), block.domain.cells(state[name]))
            if len(expect(cell, Permutation)) > 1
        }
        choices = (block for block in grounded.variables.values() if block.domain.kind == "element")
        self._alike = [block for block in choices if len(set(block.sizes.tolist())) == 1]
        self._pulls: dict[int, list[Pull]] = {}

    def make(self, move: Move, touched: set[int] | None = None) -> Move:
        """Returns the move that takes it back."""
        order, places = self._orders.get(move.decision, []), slice(move.start, move.start + len(move.segment))
        before = tuple((node, self.values[node]) for node, _ in move.changes)
        back = Move(move.decision, before, move.start, tuple(order[places]))
        order[places] = move.segment
        self.tracker.change(move.changes, touched)
        return back

    def at_random(self) -> Move | None:
        return self._of_variable(self.rng.randrange(1, self.circuit.base), 0)

    def towards(self, pulls: list[Pull], way: int) -> Move | None:
        """A move that may raise the sum of the pulls, or lower it if `way` is -1."""
        while pulls:
            samples = (self.rng.choice(pulls) for _ in range(_SAMPLES))
            found = next((pull for pull in samples if self._can_go(pull[0], pull[1] * way)), None)
            node, sign = found or self.rng.choice([x for x in pulls if self._can_go(x[0], x[1] * way)] or pulls)
            if node < self.circuit.base:
                return self._of_variable(node, sign * way)
            pulls, way = self._below(node, sign * way)
        return None

    def _can_go(self, node: int, way: int) -> bool:
        if node < self.circuit.base:
            return not way or self.values[node] != (self._high if way > 0 else self._low)[node]
        return not self.circuit.block_of(node).boolean or not way or self.values[node] != (way > 0)

    def _below(self, node: int, way: int) -> tuple[list[Pull], int]:
        """What a gate reads, and which way that should go."""
        gate = self.circuit.block_of(node)
        assert isinstance(gate, Gate)
        arguments = self.tracker.arguments_of(node)
        if isinstance(gate, Maximum) and way:
            return self._of_maximum(gate, node, arguments, way), way
        if node not in self._pulls:
            self._pulls[node] = pulls_of(gate.terms(node - gate.first))
        if gate.boolean:
            way = -1 if self.values[node] else 1
        if isinstance(gate, Compare) and gate.op == "==":
            return self._pulls[node], (arguments[0] < 0) - (arguments[0] > 0)
        if isinstance(gate, Compare | Before):
            return self._pulls[node], -way
        is_monotone = isinstance(gate, AnyOf) or not (gate.boolean or isinstance(gate, Product | Select))
        return self._pulls[node], way if is_monotone else 0

    def _of_maximum(self, gate: Maximum, node: int, arguments: list[Number], way: int) -> list[Pull]:
        """To fall, it must lose what attains it. To rise, it must gain what lies above."""
        top, pairs = self.values[node], enumerate(zip(arguments[::2], arguments[1::2]))
        items = [at for at, (holds, value) in pairs if (value == top if holds else way > 0 and value > top)]
        if not items:
            return []
        first = gate.start[node - gate.first] + 2 * self.rng.choice(items)
        lin = gate.arguments
        entries = slice(lin.start[first], lin.start[first + 2])
        return pulls_of([(0, lin.node[entries].tolist(), lin.coef.take(entries).tolist())])

    def _of_variable(self, node: int, way: int) -> Move | None:
        block, values, rng = self.circuit.block_of(node), self.values, self.rng
        assert isinstance(block, Variables)
        if block.domain.kind not in ("element", "permutation"):
            low, high, now = self._low[node], self._high[node], rational(values[node])
            way = way or {high: -1, low: 1}.get(now) or rng.choice((-1, 1))
            room = int(min(high - now if way > 0 else now - low, 1 << 40))
            return Move(node, ((node, now + way * self._small(room)),)) if room > 0 else None
        entry, offset = block.locate(node - block.first)
        first, size = node - offset, int(block.sizes[entry])
        if block.domain.kind == "permutation":
            return self._reordered(Triangles(first, size), offset if way else None)
        now = values.index(1, first, first + size)
        other = node if node != now and way >= 0 else first + (now - first + rng.randrange(1, max(size, 2))) % size
        if other == now:
            return None
        trade = self._trade(block, other - first, now - first) if rng.random() < _TRADING else ()
        return Move(first, ((now, 0), (other, 1), *trade))

    def _trade(self, block: Variables, held: int, offered: int) -> tuple[tuple[int, Number], ...]:
        """Some entry that has one option takes another instead."""
        if block not in self._alike:
            return ()
        firsts = range(block.first, block.first + block.size, int(block.sizes[0]))
        holders = list(itertools.compress(firsts, self.values[firsts.start + held : firsts.stop : firsts.step]))
        partner = self.rng.choice(holders) if holders else None
        return () if partner is None else ((partner + held, 0), (partner + offered, 1))

    def _small(self, most: int) -> int:
        """From 1 to `most`, each order of magnitude as likely as the next."""
        return min(int((most + 1) ** self.rng.random()), most)

    def _reordered(self, pairs: Triangles, pair: int | None) -> Move:
        """Of two places, random or a pair's: one element passes the other, they swap, or the stretch turns round."""
        order, rng = self._orders[pairs.first], self.rng
        if pair is None:
            length = self._small(len(order) - 1)
            start = rng.randrange(len(order) - length)
            end = start + length
        else:
            start, end = sorted(map(order.index, pairs.elements(pair)))
        head, *middle, tail = order[start : end + 1]
        kind = rng.randrange(4 if len(middle) < 50 else 3)
        if kind == 3:
            segment = [tail, *middle[::-1], head]
            turned = list(itertools.combinations(segment, 2))
        else:
            segment = [[*middle, tail, head], [tail, head, *middle], [tail, *middle, head]][kind]
            turned = [(tail, head), *((x, head) for x in middle if kind != 1), *((tail, x) for x in middle if kind)]
        literals = (pairs.before(*each) for each in turned)
        return Move(pairs.first, tuple((node, int(not negated)) for node, negated in literals), start, tuple(segment))


def pulls_of(sums: list[tuple[Number, list[int], list[Number]]]) -> list[Pull]:
    return [(node, 1 if coef > 0 else -1) for _, nodes, coefs in sums for node, coef in zip(nodes, coefs) if coef]
