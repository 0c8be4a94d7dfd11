"""`local_ratio`: each false covering row pays the least residual cost among its elements, and those at 0 join.

Bar-Yehuda and Even, "A local-ratio theorem for approximating the weighted vertex cover problem". The cover costs at
most f times the optimum, where no payment is shared by more than f elements. Clauses take linear time, a sum O(k log k)
for k terms, and a row on a graph one search for each payment. The payments are a dual solution, and bound the optimum.
"""

from collections.abc import Iterable

import numpy as np

from ...compiler.binding.instance import State
from ...compiler.ir.gates import Compare, GraphTest
from ...compiler.ir.linear_exprs import TRUE
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.lowering.lazy_witnesses import smallest_cut, smallest_evidence
from ...compiler.runtime.numbers import Number, is_rational
from ...compiler.runtime.operators import expect
from ...compiler.runtime.values import Subset
from ...compiler.runtime.vectors import Vec, starts_of
from ...grammar.errors import SpecError
from ..registry import DeadEnd
from .covering_rows import elements_of
from .run_state import Payments, Run

_CHUNK = 2048


class _Residuals:
    def __init__(self, costs: list[Number], scale: int, chosen: Iterable[int]) -> None:
        self.left, self.payments = costs, Payments(scale)
        self.chosen, self.joined = bytearray(len(costs)), list[int]()
        for element in chosen:
            self.chosen[element] = 1

    def pay(self, row: int, elements: list[int]) -> None:
        left = self.left
        least = min(map(left.__getitem__, elements))
        self.payments.rows.append(row)
        self.payments.amounts.append(least)
        for element in elements:
            left[element] = rest = 0 if left[element] is least else left[element] - least
            if rest == 0:
                self.chosen[element] = 1
                self.joined.append(element)


class _Payer(_Residuals):
    """Its elements are nodes of the circuit."""

    def __init__(self, grounded: Grounded, state: State, costs: Vec) -> None:
        self.grounded, self.elements = grounded, elements_of(grounded)
        super().__init__(costs.numerators.tolist(), costs.denominator, self.elements.chosen(state))

    def pay(self, row: int, elements: list[int]) -> None:
        if not elements:
            raise DeadEnd(f"nothing can cover the row `{self.grounded.row_name(row)}`")
        super().pay(row, elements)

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
        steps: dict[int, Number] = {}
        for node, coefficient in zip(nodes, coefs):
            if self.chosen[node]:
                const += coefficient
            elif coefficient != 0:
                steps[node] = steps.get(node, 0) + coefficient
        # Each payment lowers all residuals alike, so rational ones reach 0 in sorted order, and are lowered once.
        rational = all(is_rational(self.left[node]) for node in steps)
        paid: Number = 0
        waiting = sorted(steps, key=lambda node: (self.left[node] if rational else 0, node), reverse=True)
        while gate.value(0, [const]) == literal & 1:
            first = len(self.joined)
            if rational and waiting:
                paid = self._pay_sorted(row, waiting, paid)
            else:
                self.pay(row, [node for node in reversed(waiting) if not self.chosen[node]])
            const += sum(steps[node] for node in self.joined[first:])
        for node in waiting if rational else ():
            self.left[node] -= paid
        return True

    def _pay_sorted(self, row: int, waiting: list[int], paid: Number) -> Number:
        """The cheapest are last, and each has `paid` less left than it shows. Gives the new total."""
        total, cheapest = self.left[waiting[-1]], []
        while waiting and self.left[waiting[-1]] == total:
            cheapest.append(waiting.pop())
            self.left[cheapest[-1]] -= paid
        self.pay(row, cheapest)
        return total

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


def local_ratio(run: Run) -> None:
    cover = run.small_cover
    if cover is None or not all(cost >= 0 for cost in cover.costs):
        run.bounds.append(_on_the_circuit(run.oracle.grounded(run.data), run.state))
        return
    start = expect(run.state[cover.name], Subset)
    residuals = _Residuals(list(cover.costs), 1, start.chosen)
    for row, elements in enumerate(cover.rows):
        if elements is not None and not any(map(residuals.chosen.__getitem__, elements)):
            residuals.pay(row, elements)
    run.state[cover.name] = Subset(start.pool, [*start.chosen, *residuals.joined])
    run.bounds.append(residuals.payments)


def _on_the_circuit(grounded: Grounded, state: State) -> Payments:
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
    """A dual solution for a greedy cover, by dual fitting (Chvátal, 1979), in linear time.

    Up to rounding, its value is at least ALG / H(d), where no element covers more than d rows.
    """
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
