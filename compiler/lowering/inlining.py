"""Takes linear expressions over gates, and gives them with selections and products multiplied out.

An integer factor is written in binary.
"""

import operator

import numpy as np

from ...grammar.errors import SpecError
from ..ir.circuit import Circuit
from ..ir.gates import Gate, Product, Select
from ..ir.linear_exprs import Lin
from ..runtime.vectors import Array, Vec, spread


class Expander:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self._expansions: dict[Gate, Lin] = {}

    def inline(self, lin: Lin) -> Lin:
        """Without `Select` and `Product` gates."""
        while True:
            found = (each for each in self.circuit.among(lin.node, Gate) if self._expands(each[0]))
            gate, where, local = next(found, (None, lin.node, lin.node))
            if gate is None:
                return lin
            entries = np.zeros(len(lin.node), bool)
            entries[where] = True
            lin = lin.replaced(entries, self._expansion(gate).take(local))

    @staticmethod
    def _expands(gate: Gate) -> bool:
        return isinstance(gate, Select) or type(gate) is Product

    def _expansion(self, gate: Gate) -> Lin:
        if gate not in self._expansions:
            outer, self.circuit.span = self.circuit.span, gate.span
            if isinstance(gate, Select):
                self._expansions[gate] = self.circuit.gated(gate.literals, gate.values).sum_runs(gate.counts)
            elif isinstance(gate, Product):
                self._expansions[gate] = self._product(gate)
            self.circuit.span = outer
        return self._expansions[gate]

    def _product(self, gate: Product) -> Lin:
        """Write the simpler factor in bits; then each bit gates the other factor."""
        sides = [self.inline(side).merged() for side in (gate.left, gate.right)]
        costs = [self._cost(side) for side in sides]
        swap, rows = costs[1] < costs[0], np.arange(gate.size)
        split = Lin.concat(sides).take(rows + swap * gate.size)
        other = Lin.concat([gate.right, gate.left]).take(rows + swap * gate.size)
        ranges = self.circuit.ranges().take(split.node)
        if not ranges.discrete.all():
            raise SpecError("a product of two real decisions has no linear form", gate.span)
        for upper, has in ((True, ranges.has_high), (False, ranges.has_low)):
            if not has.all():
                raise self.circuit.missing_bound(Lin.of_nodes(split.node[~has][:1]), upper)
        wide = ~self._are_bits(split.node)
        split = split.replaced(wide, self._in_bits(split.node[wide]))
        terms = self.circuit.gated(2 * split.node, other.take(split.owner)).scaled(split.coef)
        return terms.sum_runs(split.counts) + other.scaled(split.const)

    def _are_bits(self, nodes: Array) -> Array:
        ranges = self.circuit.ranges().take(nodes)
        inside = ranges.low.compare(operator.ge) & ranges.high.compare(operator.le, 1)
        return np.asarray(ranges.integral & ranges.bounded & inside)

    def _cost(self, side: Lin) -> Array:
        ranges = self.circuit.ranges().take(side.node)
        each = np.select([~ranges.discrete, ~ranges.bounded, ~self._are_bits(side.node)], [1e15, 1e9, 10], 1)
        return np.bincount(side.owner, each, len(side))

    def _in_bits(self, nodes: Array) -> Lin:
        circuit = self.circuit
        ranges = circuit.ranges().take(nodes)
        step = ranges.step.where(ranges.step.compare(operator.ne), 1)
        spans = ((ranges.high - ranges.low) * step.inverse()).floor().rationals()
        counts = np.array([int(max(span, 0)).bit_length() for span in spans], np.int64)
        owner, place = spread(np.zeros_like(counts), counts)
        weight = Vec.of([1 << each for each in place.tolist()]) * step.take(owner)
        shifted = circuit.floor(Lin.of_nodes(nodes).shifted(-ranges.low).take(owner).scaled(weight.inverse()))
        last = place == counts[owner] - 1
        higher = shifted.take(np.where(last, 0, np.arange(len(owner)) + 1)).scaled(Vec(2 * ~last))
        bits = circuit.compare((higher - shifted).shifted(1), "<=")
        return Lin.of_literals(bits).scaled(weight).sum_runs(counts).shifted(ranges.low)
