"""The local marginal polytope (Wainwright and Jordan): takes a term or a row on at most three finite decisions, and
gives a column for each joint value, with the rows that tie these to the variables.
"""

import itertools
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...grammar.limits import enforce
from ..ir.gates import Gate, GraphTest, Joint
from ..ir.linear_exprs import TRUE, Lin
from ..runtime.numbers import Number, is_rational
from ..runtime.vectors import Array, Vec
from .ground_problem import Grounded

# A model for solving takes a distribution only while it is small; the relaxation of the language always does.
_COMPACT_EACH, _COMPACT_IN_ALL = 256, 400_000


class _Wide(Exception):
    """It reads too many decisions, or one that is a number or a permutation."""


@dataclass(frozen=True)
class Tabulated:
    """`options` has each decision's literals. `values` has the node's value for each combination of them."""

    options: list[list[int]]
    values: list[Number]


class Tabulator:
    def __init__(self, grounded: Grounded, compact: bool, most_decisions: int = 3) -> None:
        self.circuit, self.compact, self.most_decisions = grounded.circuit, compact, most_decisions
        self.decision_of = grounded.decision_of
        self._sizes = np.bincount(self.decision_of[self.decision_of >= 0], minlength=self.circuit.base)
        self._is_choice = np.zeros(self.circuit.base, bool)
        for block in grounded.variables.values():
            self._is_choice[block.nodes] = block.domain.kind == "element"
        self._tables: dict[Hashable, list[Number]] = {}
        self._columns = 0

    def table(self, node: int) -> Tabulated | None:
        slots: dict[int, int] = {}
        gates: dict[int, Any] = {}
        try:
            self._support(node, slots, set())
        except _Wide:
            return None
        options = [self.options(decision) for decision in slots]
        size = math.prod(map(len, options))
        if self.compact and len(options) > 1 and (size > _COMPACT_EACH or self._columns + size > _COMPACT_IN_ALL):
            return None
        self._columns += size
        enforce("model", self._columns)
        shape, exact = self._shape(node, slots, gates)
        key = (shape, *map(len, options)) if exact else None
        if key is None or key not in self._tables:
            picks = itertools.product(*options)
            self._tables[key] = [self._value(node, gates, {lit >> 1: 1 - lit % 2 for lit in pick}) for pick in picks]
        return Tabulated(options, self._tables[key])

    def options(self, decision: int) -> list[int]:
        if self._is_choice[decision]:
            return list(range(2 * decision, 2 * (decision + int(self._sizes[decision])), 2))
        return [2 * decision + 1, 2 * decision]

    def _support(self, node: int, slots: dict[int, int], seen: set[int]) -> None:
        gate = self.circuit.block_of(node)
        assert isinstance(gate, Gate)
        if isinstance(gate, GraphTest):  # However few its edges, it gets its cut, cycle or path rows.
            raise _Wide
        inputs = gate.inputs(node - gate.first)
        base = inputs < self.circuit.base
        for decision in self.decision_of[inputs[base]].tolist():
            slots.setdefault(decision, len(slots))
            if decision < 0 or len(slots) > self.most_decisions:
                raise _Wide
        for inner in inputs[~base].tolist():
            if inner not in seen:
                seen.add(inner)
                self._support(inner, slots, seen)

    def _shape(self, node: int, slots: dict[int, int], gates: dict[int, Any]) -> tuple[Hashable, bool]:
        """The sub-circuit with its decisions renamed, so that like terms share one table; and if it can be hashed."""
        if node < self.circuit.base:
            decision = int(self.decision_of[node])
            return (slots[decision], node - decision, bool(self._is_choice[node])), True
        if node not in gates:
            gate = self.circuit.block_of(node)
            assert isinstance(gate, Gate)
            terms, arguments, exact = gate.terms(node - gate.first), [], True
            for const, nodes, coefs in terms:
                inner = [self._shape(each, slots, gates) for each in nodes]
                exact = exact and all(map(is_rational, (const, *coefs))) and all(each[1] for each in inner)
                arguments.append((const, tuple(each[0] for each in inner), tuple(coefs)))
            gates[node] = gate, terms, ((type(gate), gate.detail(node - gate.first), tuple(arguments)), exact)
        found: tuple[Hashable, bool] = gates[node][2]
        return found

    def _value(self, node: int, gates: dict[int, Any], known: dict[int, Number]) -> Number:
        if node >= self.circuit.base and node not in known:
            gate, terms, _ = gates[node]
            arguments = [
                const + sum(coef * self._value(each, gates, known) for each, coef in zip(nodes, coefs))
                for const, nodes, coefs in terms
            ]
            known[node] = gate.value(node - gate.first, arguments)
        return known.get(node, 0)

    def distribute(self, tables: Sequence[Tabulated], keep: int | None) -> tuple[Lin, Lin, Array]:
        """Each table's mean, the rows `== 0` that tie its distribution to the variables, and the table of each row.

        With `keep`, only the joint values at which the node has that value get a column.
        """
        picks, rows, row_table, means = [], [], [], []
        node = self.circuit.size
        for number, table in enumerate(tables):
            combinations = zip(itertools.product(*table.options), table.values)
            kept = [(pick, value) for pick, value in combinations if keep is None or value == keep]
            if len(table.options) == 1:
                means.append([(pick[0], value) for pick, value in kept])
                barred = set(table.options[0]).difference(pick[0] for pick, _ in kept)
                mine = [[(literal, 1) for literal in sorted(barred)]] if barred else []
            else:
                means.append([(2 * (node + at), value) for at, (_, value) in enumerate(kept)])
                by_literal = {literal: [(literal, -1)] for options in table.options for literal in options}
                for pick, _ in kept:
                    for literal in pick:
                        by_literal[literal].append((2 * node, 1))
                    picks.append(pick)
                    node += 1
                mine = list(by_literal.values()) if table.options or kept else [[(TRUE, 1)]]  # A false constant.
            rows += mine
            row_table += [number] * len(mine)
        counts = np.array([len(pick) for pick in picks], np.int64)
        self.circuit.add(Joint.of_literals(counts, np.array([literal for pick in picks for literal in pick], np.int64)))
        return sums(means), sums(rows), np.array(row_table, np.int64)


def sums(rows: Sequence[Sequence[tuple[int, Number]]]) -> Lin:
    literals = np.array([literal for row in rows for literal, _ in row], np.int64)
    terms = Lin.of_literals(literals).scaled(Vec.of([factor for row in rows for _, factor in row]))
    return terms.sum_runs(np.array([len(row) for row in rows], np.int64))
