"""Takes rows over a circuit's nodes, and collects them for the model.

A gate that a row reads gets a column, and the polarity in which it must still be defined.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...grammar.limits import enforce
from ..ir.circuit import Circuit
from ..ir.gates import Gate
from ..ir.graph_properties import GraphProperty
from ..ir.linear_exprs import FALSE, TRUE, Lin
from ..runtime.vectors import Array, Vec
from .inlining import Expander
from .model import RowGroup


@dataclass(frozen=True)
class Conditions:
    """For each thing to enforce: the literal under which it must hold, and the required row behind it, or -1."""

    when: Array
    origin: Array

    @staticmethod
    def always(size: int) -> "Conditions":
        return Conditions(np.full(size, TRUE), np.full(size, -1))

    def take(self, rows: Array) -> "Conditions":
        return Conditions(self.when[rows], self.origin[rows])

    def under(self, when: Array) -> "Conditions":
        return replace(self, when=when)


@dataclass(frozen=True)
class PendingGraphRows:
    """`lazy.GraphRows`, still in the circuit's literals."""

    test: GraphProperty
    wanted: bool
    switches: list[list[int]]
    when: int
    origin: int


class RowBuilder:
    """`polarities[gate][above]` marks the columns that must be at least (`above`), or at most, their gates' values."""

    def __init__(self, circuit: Circuit, compact: bool) -> None:
        self.circuit, self.compact = circuit, compact
        self.expander = Expander(circuit)
        self.blocks: list[tuple[Lin, str, Array]] = []
        self.reasons: list[Array] = []
        self.premises: list[Array] = []
        self.groups: list[RowGroup] = []
        self.graphs: list[PendingGraphRows] = []
        self.polarities: dict[Gate, Array] = {}
        self.ceilings: list[tuple[Array, Vec]] = []  # Nodes, with upper bounds below those of their ranges.
        self.defining: Gate | None = None
        self.title = ""
        self._size = self._entries = 0

    def demand(self, nodes: Array, above: Array) -> None:
        for gate, where, local in self.circuit.among(nodes, Gate):
            if gate is not self.defining:
                self.polarities.setdefault(gate, np.zeros((2, gate.size), bool))[above[where].astype(int), local] = True

    def demand_literals(self, literals: Array, above: bool) -> None:
        self.demand(literals >> 1, (literals & 1) != above)

    def linear(self, lin: Lin, both_ways: bool = False) -> Lin:
        """The expression over columns. Each gets the polarity by which the sum is at least its true value."""
        lin = self.expander.inline(lin).merged()
        gates = np.flatnonzero(lin.node >= self.circuit.base)
        rising = lin.coef.take(gates).compare(operator.ge)
        self.demand(lin.node[gates], rising)
        if both_ways:
            self.demand(lin.node[gates], ~rising)
        return lin

    def emit(
        self,
        lin: Lin,
        op: str,
        origin: Array,
        describe: Callable[[int], str] | None = None,
        reasons: Array | None = None,
    ) -> None:
        """The rows `lin op 0`. `reasons` are the required rows that they follow from, if not `origin`."""
        if len(lin):
            self._entries += len(lin.node)
            enforce("model", self._entries / 4, self.circuit.span)
            inlined = self.expander.inline(lin)
            self.blocks.append((self.linear(inlined, op == "=="), op, origin))
            self.reasons.append(origin if reasons is None else reasons)
            self.groups.append(RowGroup(self._size, self.title, describe, None if inlined is lin else lin))
            self._size += len(lin)

    def at_least(self, lin: Lin, conditions: Conditions) -> None:
        """The rows `lin >= when`."""
        bound = -lin.shifted(-1) if not conditions.when.any() else Lin.of_literals(conditions.when) - lin
        self.emit(bound, "<=", conditions.origin)

    def bound(self, lin: Lin, op: str, conditions: Conditions) -> None:
        """Under each condition, `lin op 0`."""
        if op == "<" and len(lin):
            ranges = self.circuit.ranges().as_node(lin := lin.merged())
            grid, step = ranges.discrete, ranges.step.where(ranges.step.compare(operator.gt), 1)
            if grid.any():
                rows = np.flatnonzero(grid)
                self.bound(lin.take(rows).shifted(step.take(rows)), "<=", conditions.take(rows))
                lin, conditions = lin.take(np.flatnonzero(~grid)), conditions.take(~grid)
        always, sometimes = np.flatnonzero(conditions.when == TRUE), np.flatnonzero(conditions.when > FALSE)
        self.emit(lin.take(always), op, conditions.origin[always])
        if not len(sometimes):
            return
        lin, conditions = lin.take(sometimes).merged(), conditions.take(sometimes)
        for side in (lin, -lin) if op == "==" else (lin,):
            ranges = self.circuit.ranges().of(side)
            if not ranges.has_high.all():
                raise self.circuit.missing_bound(side.take(np.flatnonzero(~ranges.has_high)[:1]), True)
            rows = np.flatnonzero(ranges.high.compare(operator.ge if op == "<" else operator.gt))
            slack = ranges.high.take(rows) + int(op == "<")
            relaxed = side.take(rows) - Lin.of_literals(conditions.when[rows] ^ 1).scaled(slack)
            self.emit(relaxed, "<" if op == "<" else "<=", conditions.origin[rows])
