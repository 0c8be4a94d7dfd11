"""Incremental evaluation of a grounded problem: its rows and objective, under small changes to the decisions.

A change runs through the gates above it in topological order, and stops where a value stays as it was.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ...compiler.ir.gates import AnyOf, Gate
from ...compiler.ir.linear_exprs import Lin
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.values import Value
from ...compiler.runtime.vectors import Array, Vec, spread, starts_of

Change = Iterable[tuple[int, Number]]  # Nodes with their new values.


class Tracker:
    """It follows all rows, or those with these literals, and if asked the objective.

    `false` holds the literals of the rows that are false.
    """

    def __init__(
        self, grounded: Grounded, state: Mapping[str, Value], objective: bool, rows: Array | None = None
    ) -> None:
        literals = grounded.literals if rows is None else rows
        circuit = self.circuit = grounded.circuit
        goal = grounded.objective.scaled(grounded.data.problem.sign) if objective else Lin.constant(Vec.full(0, 1))
        live = np.zeros(circuit.size, bool)
        live[literals >> 1] = live[goal.node] = True
        reached: list[tuple[Gate, Array, Lin]] = []
        for gate in reversed(circuit.blocks):
            if isinstance(gate, Gate) and len(local := np.flatnonzero(live[gate.first : gate.first + gate.size])):
                arguments = gate.arguments.take(spread(gate.start[local], np.diff(gate.start)[local])[1])
                live[arguments.node] = True
                reached.append((gate, local, arguments))
        self.values = grounded.write(state).tolist() + [0] * (circuit.size - circuit.base)
        self._arguments: list[Number] = []
        self._gates: dict[int, tuple[Gate, int, int]] = {}
        self._reader: list[int] = []
        for gate, local, arguments in reversed(reached):
            self._enter(gate, local, arguments)
        self._arguments += self._values_of(goal)
        self._reader.append(0)
        every = Lin.concat([*(arguments for _, _, arguments in reversed(reached)), goal])
        order = np.argsort(every.node, kind="stable")
        self._first = starts_of(np.bincount(every.node, minlength=circuit.size)).tolist()
        self._feeds = list(zip(every.owner[order].tolist(), every.coef.take(order).tolist()))
        self._rows = np.bincount(literals, minlength=2 * circuit.size).tolist()
        self.false = {code for code in np.unique(literals).tolist() if self.values[code >> 1] == code & 1}

    def _values_of(self, lin: Lin) -> list[Number]:
        inputs = Vec.of([self.values[node] for node in lin.node.tolist()])
        return ((lin.coef * inputs).sum_by(lin.owner, len(lin)) + lin.const).tolist()

    def _enter(self, gate: Gate, local: Array, arguments: Lin) -> None:
        first = len(self._arguments)
        self._arguments += self._values_of(arguments)
        for each, count in zip(local.tolist(), np.diff(gate.start)[local].tolist()):
            self._gates[gate.first + each] = (gate, first, first + count)
            self.values[gate.first + each] = gate.value(each, self._arguments[first : first + count])
            self._reader += [gate.first + each] * count
            first += count

    @property
    def cost(self) -> Number:
        """The objective, turned so that less is better."""
        return self._arguments[-1]

    def arguments_of(self, node: int) -> list[Number]:
        _, first, last = self._gates[node]
        return self._arguments[first:last]

    def change(self, change: Change, touched: set[int] | None = None) -> tuple[int, int]:
        """How many rows turn true, and how many false. `touched` collects the nodes that were looked at."""
        values, arguments, rows, waiting = self.values, self._arguments, self._rows, list[int]()
        queued: set[int] = set()
        turned_true = turned_false = 0
        pending = list(change)
        while pending or waiting:
            if pending:
                node, value = pending.pop()
            else:
                gate, first, last = self._gates[node := heapq.heappop(waiting)]
                if type(gate) is AnyOf:
                    value = int(arguments[first] >= 1)
                else:
                    value = gate.value(node - gate.first, arguments[first:last])
            step, values[node] = value - values[node], value
            queued.add(node)
            if type(step) is int and not step:
                continue
            if rows[2 * node] or rows[2 * node + 1]:
                holding = 2 * node + (not value)
                turned_true, turned_false = turned_true + rows[holding], turned_false + rows[holding ^ 1]
                self.false.discard(holding)
                if rows[holding ^ 1]:
                    self.false.add(holding ^ 1)
            for argument, coefficient in self._feeds[self._first[node] : self._first[node + 1]]:
                arguments[argument] += coefficient * step
                if (reader := self._reader[argument]) and reader not in queued:
                    queued.add(reader)
                    heapq.heappush(waiting, reader)
        if touched is not None:
            touched |= queued
        return turned_true, turned_false

    def above(self, node: int) -> set[int]:
        """The gates that depend on the node."""
        found, stack = set[int](), [node]
        while stack:
            at = stack.pop()
            readers = {self._reader[argument] for argument, _ in self._feeds[self._first[at] : self._first[at + 1]]}
            stack += readers - found - {0}
            found |= readers - {0}
        return found

    def below(self, nodes: Iterable[int]) -> Iterator[int]:
        """The variables that these nodes depend on."""
        seen = set(nodes)
        stack = list(seen)
        while stack:
            if (node := stack.pop()) not in self._gates:
                yield node
                continue
            gate = self._gates[node][0]
            fresh = set(gate.inputs(node - gate.first).tolist()) - seen
            seen |= fresh
            stack += fresh
