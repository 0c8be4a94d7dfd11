"""Sherali and Adams's hierarchy: takes a level and the plain rows, and writes one shared distribution for every set of
up to that many finite decisions, with the rows' products.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ..ir.gates import Joint
from ..ir.linear_exprs import TRUE, Lin
from ..runtime.numbers import Number
from ..runtime.vectors import Array
from .ground_problem import Grounded
from .local_marginals import Tabulated, Tabulator, sums
from .row_builder import RowBuilder


class Hierarchy:
    def __init__(self, grounded: Grounded, level: int) -> None:
        self.circuit, self.decision_of, self.level = grounded.circuit, grounded.decision_of, level
        self.tabulator = Tabulator(grounded, False, level)
        decisions = np.unique(self.decision_of[self.decision_of >= 0]).tolist()
        if not decisions and self.circuit.base > 1:
            raise SpecError("a level needs subset, choice or `bool` decisions")
        self.options = {decision: self.tabulator.options(decision) for decision in decisions}
        widest = max(map(len, self.options.values()), default=1)
        sizes = range(2, min(level, len(decisions)) + 1)
        enforce("model", 40 * sum(math.comb(len(decisions), size) * widest**size for size in sizes))
        sets = [each for size in sizes for each in itertools.combinations(decisions, size)]
        self.picks = [pick for each in sets for pick in itertools.product(*(self.options[d] for d in each))]
        flat = np.array([literal for pick in self.picks for literal in pick], np.int64)
        nodes = self.circuit.add(Joint.of_literals(np.array([len(pick) for pick in self.picks], np.int64), flat))
        self._joint = dict(zip(self.picks, (2 * nodes).tolist()))

    def _literal(self, pick: tuple[int, ...]) -> int:
        return self._joint[tuple(sorted(pick))] if len(pick) > 1 else next(iter(pick), TRUE)

    def _mean(self, table: Tabulated) -> list[tuple[int, Number]]:
        return [(self._literal(pick), value) for pick, value in zip(itertools.product(*table.options), table.values)]

    def terms(self, lin: Lin) -> Lin:
        """With each term on up to `level` decisions replaced by its mean."""
        gates = np.flatnonzero(lin.node >= self.circuit.base).tolist()
        tables = {entry: table for entry in gates if (table := self.tabulator.table(int(lin.node[entry])))}
        entries = np.zeros(len(lin.node), bool)
        entries[list(tables)] = True
        return lin.replaced(entries, sums([self._mean(table) for table in tables.values()]))

    def write(self, builder: RowBuilder, literals: list[int]) -> None:
        """After the plain rows: the distributions agree, give false rows no weight, and meet each linear row."""
        plain = list(builder.blocks)
        builder.title = "Sherali–Adams"
        ties: dict[tuple[tuple[int, ...], int], list[tuple[int, Number]]] = {}
        for pick in self.picks:
            for at, literal in enumerate(pick):
                rest = pick[:at] + pick[at + 1 :]
                row = ties.setdefault((rest, int(self.decision_of[literal >> 1])), [(self._literal(rest), -1)])
                row.append((self._joint[pick], 1))
        self._emit(builder, list(ties.values()), "==")
        on_gates = [(row, each) for row, each in enumerate(literals) if each >> 1 >= self.circuit.base]
        tables = {row: table for row, each in on_gates if (table := self.tabulator.table(each >> 1))}
        barred = [[(lit, 1) for lit, value in self._mean(x) if value == literals[row] & 1] for row, x in tables.items()]
        self._emit(builder, barred, "<=", np.array(list(tables), np.int64))
        factors: list[tuple[int, ...]] = [(each,) for options in self.options.values() for each in options]
        factors += [pick for pick in self.picks if len(pick) < self.level]
        for lin, op, origin in plain:
            on_others = lin.any_entry(self.decision_of[np.where(lin.node < self.circuit.base, lin.node, 0)] < 0)
            rows = lin.take(np.flatnonzero(~on_others))
            enforce("model", 10 * len(rows.node) * len(factors))
            products = [self._times(*row, factor) for row in rows.each_row() for factor in factors]
            self._emit(builder, products, "==" if op == "==" else "<=", origin[~on_others].repeat(len(factors)))

    def _times(
        self, const: Number, nodes: list[int], coefs: list[Number], factor: tuple[int, ...]
    ) -> list[tuple[int, Number]]:
        settled = {int(self.decision_of[literal >> 1]) for literal in factor}
        row = [(self._literal(factor), const)]
        for node, coef in zip(nodes, coefs):
            if self.decision_of[node] not in settled or 2 * node in factor:
                row.append((self._literal(tuple({*factor, 2 * node})), coef))
        return row

    @staticmethod
    def _emit(
        builder: RowBuilder, rows: Sequence[Sequence[tuple[int, Number]]], op: str, reasons: Array | None = None
    ) -> None:
        builder.emit(sums(rows), op, np.full(len(rows), -1), reasons=reasons)
