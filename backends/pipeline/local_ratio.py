"""`local_ratio`, and the prices by which it and a greedy cover bound the optimum."""

import numpy as np

from ...compiler.binding.instance import State
from ...compiler.ir.gates import Compare, GraphTest
from ...compiler.ir.linear_exprs import TRUE
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.lowering.lazy_witnesses import smallest_cut, smallest_evidence
from ...compiler.runtime.vectors import Vec, starts_of
from ...grammar.errors import SpecError
from ..registry import DeadEnd
from .covering_rows import elements_of
from .run_state import Payments

_CHUNK = 2048


class _Payer:
    def __init__(self, grounded: Grounded, state: State, costs: Vec) -> None:
        self.grounded, self.elements = grounded, elements_of(grounded)
        self.left = costs.numerators.tolist()
        self.chosen = bytearray(grounded.circuit.base)
        for node in self.elements.chosen(state):
            self.chosen[node] = 1
        self.joined: list[int] = []
        self.payments = Payments(costs.denominator)

    def pay(self, row: int, elements: list[int]) -> None:
        if not elements:
            raise DeadEnd(f"nothing can cover the row `{self.grounded.row_name(row)}`")
        left = self.left
        least = min(map(left.__getitem__, elements))
        self.payments.rows.append(row)
        self.payments.amounts.append(least)
        for element in elements:
            left[element] = rest = 0 if left[element] is least else left[element] - least
            if rest == 0:
                self.chosen[element] = 1
                self.joined.append(element)

    def clauses(self, first: int, last: int) -> None:
        """Rows that are true already are sifted out in bulk, a chunk at a time."""
        chosen, rows = self.chosen, self.elements.rows
        for low in range(first, last, _CHUNK):
            cuts = rows.start[low : min(low + _CHUNK, last) + 1]
            nodes, cuts = rows.nodes[cuts[0] : cuts[-1]], cuts - cuts[0]
            open_ = np.arange(len(cuts) - 1)
            if self.joined:
                open_ = open_[np.diff(starts_of(np.frombuffer(chosen, np.uint8)[nodes])[cuts]) == 0]
            for row, a, b in zip((low + open_).tolist(), cuts[open_].tolist(), cuts[open_ + 1].tolist()):
                elements = nodes[a:b].tolist()
                for element in elements:
                    if chosen[element]:
                        break
                else:
                    self.pay(row, elements)

    def other(self, row: int, literal: int) -> None:
        gate = self.grounded.circuit.block_of(literal >> 1)
        if literal == TRUE or (isinstance(gate, GraphTest) and self._graph(row, gate, not literal & 1)):
            return
        if not (isinstance(gate, Compare) and gate.op != "==" and self._sum(row, gate, literal)):
            cause = (
                f"`local_ratio` needs covering rows, which more elements never break; `{self.grounded.row_name(row)}`"
            )
            raise SpecError(cause + " is none")

    def _sum(self, row: int, gate: Compare, literal: int) -> bool:
        (const, nodes, coefs), *_ = gate.terms((literal >> 1) - gate.first)
        sign = -1 if literal & 1 else 1
        if not self.elements.mask[nodes].all() or any(sign * coef > 0 for coef in coefs):
            return False
        while gate.value(0, [const + sum(c for node, c in zip(nodes, coefs) if self.chosen[node])]) == literal & 1:
            self.pay(row, sorted({node for node, c in zip(nodes, coefs) if not self.chosen[node] and c != 0}))
        return True

    def _graph(self, row: int, gate: GraphTest, wanted: bool) -> bool:
        """Each edge is added, or else removed, by any of some elements."""
        literals = gate.literals if wanted else gate.literals ^ 1
        if not (switches := self.elements.clauses(literals)).only_clauses:
            return False
        start, nodes, flags = switches.start, switches.nodes, np.frombuffer(self.chosen, np.uint8)
        while True:
            switched = (np.diff(starts_of(flags[nodes])[start]) > 0) | (literals == TRUE)
            present = np.flatnonzero(switched == wanted).tolist()
            if gate.test.holds(present) == wanted:
                return True
            witness = (smallest_cut if wanted else smallest_evidence)(gate.test, present)
            self.payments.witnesses[len(self.payments.rows)] = tuple(witness)
            self.pay(row, sorted({node for edge in witness for node in nodes[start[edge] : start[edge + 1]].tolist()}))


def local_ratio(grounded: Grounded, state: State) -> Payments:
    elements = elements_of(grounded)
    if (costs := elements.costs()) is None:
        raise SpecError("`local_ratio` needs a covering problem, whose objective is a sum of the elements' costs")
    payer, first = _Payer(grounded, state, costs), 0
    for row in (~elements.rows.is_clause).nonzero()[0].tolist():
        payer.clauses(first, row)
        payer.other(row, int(grounded.literals[row]))
        first = row + 1
    payer.clauses(first, len(grounded.literals))
    elements.put(state, payer.joined, True)
    return payer.payments


def greedy_prices(grounded: Grounded, state: State) -> Payments | None:
    """Each chosen element spreads its cost over the rows that it covered first; then all is scaled to fit the costs."""
    elements = elements_of(grounded)
    counts, nodes = elements.rows.counts, elements.rows.nodes
    costs, members = elements.costs(), np.array(elements.chosen(state), np.int64)
    if costs is None or not len(members) or not len(counts) or not counts.all():
        return None
    turn = np.full(len(costs), len(members))
    turn[members] = np.arange(len(members))
    coverer = np.minimum.reduceat(turn[nodes], starts_of(counts)[:-1])
    if (coverer == len(members)).any():
        return None
    prices = costs.floats()[members[coverer]] / np.bincount(coverer)[coverer]  # Floats will do: any prices are valid.
    loads = np.bincount(nodes, np.repeat(prices, counts), len(costs))
    excess = float((loads / np.maximum(costs.floats(), 1e-300))[nodes].max())
    scale = 1 << 20
    return Payments(scale, list(range(len(counts))), [int(p) for p in prices / max(excess, 1e-300) * scale])
