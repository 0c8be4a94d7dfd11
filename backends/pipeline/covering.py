"""`local_ratio` and `prune`."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...compiler.columnar.gates import AnyOf, Compare, GraphTest
from ...compiler.columnar.linear import FALSE, TRUE
from ...compiler.data import State
from ...compiler.lowering.grounded import Grounded
from ...compiler.numbers import Number
from ...compiler.values import UNASSIGNED, Subset
from ...compiler.vectors import Array, Vec, spread, starts_of
from ...grammar.errors import SpecError
from ..functions import DeadEnd
from ..witnesses import smallest_cut, smallest_evidence
from .tracker import Tracker

_CHUNK = 4096


@dataclass
class Payments:
    """What each required row paid, times `scale`. A row on a graph pays for each witness."""

    scale: int
    rows: list[int] = field(default_factory=list)
    amounts: list[Number] = field(default_factory=list)
    witnesses: dict[int, tuple[int, ...]] = field(default_factory=dict)  # By position in `rows`.


def _elements(grounded: Grounded) -> Array:
    """Which nodes stand for an element of a subset, or for a `bool`."""
    found = np.zeros(grounded.circuit.size, bool)
    for block in grounded.variables.values():
        found[block.nodes] = block.domain.kind in ("subset", "bool")
    return found


def covering_clauses(grounded: Grounded, literals: Array) -> tuple[Array, Array, Array]:
    """Which literals say that one of some elements is chosen; and for each literal, how many elements, and which."""
    counts, is_clause = (
        (literals > FALSE).astype(np.int64),
        (literals >> 1 < grounded.circuit.base) & (literals != TRUE),
    )
    first, pools = np.arange(len(literals)), [literals]
    for gate, where, local in grounded.circuit.among(np.where(literals & 1, 0, literals >> 1), AnyOf):
        is_clause[where], counts[where] = True, gate.counts[local]
        first[where] = sum(map(len, pools)) + gate.offsets[local]
        pools.append(gate.literals)
    owner, at = spread(first, counts)
    members = np.concatenate(pools)[at]
    is_clause[owner[(members & 1 == 1) | ~_elements(grounded)[members >> 1]]] = False
    return is_clause, counts * is_clause, members[is_clause[owner]] >> 1


def costs_of(grounded: Grounded) -> Vec | None:
    """Of each node below the circuit's base, if the objective is a sum of costs that are not negative."""
    goal = grounded.objective.scaled(grounded.data.problem.sign).merged()
    if not _elements(grounded)[goal.node].all() or not goal.coef.compare(operator.ge).all():
        return None
    return goal.coef.sum_by(goal.node, grounded.circuit.base)


class _Payer:
    def __init__(self, grounded: Grounded, state: State, costs: Vec) -> None:
        self.grounded = grounded
        self.left = costs.top.tolist()
        self.chosen = bytearray(grounded.write(state).compare(operator.eq, 1).tobytes())
        self.joined: list[int] = []
        self.payments = Payments(costs.bottom)

    def pay(self, row: int, elements: list[int]) -> None:
        if not elements:
            raise DeadEnd(f"nothing can cover the row `{self.grounded.row_name(row)}`")
        left = self.left
        least = min([left[element] for element in elements])
        self.payments.rows.append(row)
        self.payments.amounts.append(least)
        for element in elements:
            left[element] -= least
            if left[element] == 0:
                self.chosen[element] = 1
                self.joined.append(element)

    def clauses(self, first: int, last: int, start: Array, nodes: Array) -> None:
        """Rows that are true already are sifted out in bulk, a chunk at a time."""
        chosen, flags = self.chosen, np.frombuffer(self.chosen, np.uint8)
        for low in range(first, last, _CHUNK):
            cuts = start[low : min(low + _CHUNK, last) + 1]
            mine, cuts = nodes[cuts[0] : cuts[-1]], cuts - cuts[0]
            open_ = np.flatnonzero(np.diff(starts_of(flags[mine])[cuts]) == 0)
            flat = mine.tolist()
            for row, a, b in zip((low + open_).tolist(), cuts[open_].tolist(), cuts[open_ + 1].tolist()):
                elements = flat[a:b]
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
        if not _elements(self.grounded)[nodes].all() or any(sign * coef > 0 for coef in coefs):
            return False
        while gate.value(0, [const + sum(c for node, c in zip(nodes, coefs) if self.chosen[node])]) == literal & 1:
            self.pay(row, sorted({node for node, c in zip(nodes, coefs) if not self.chosen[node] and c != 0}))
        return True

    def _graph(self, row: int, gate: GraphTest, wanted: bool) -> bool:
        """Each edge is added, or else removed, by any of some elements."""
        literals = gate.literals if wanted else gate.literals ^ 1
        is_clause, counts, nodes = covering_clauses(self.grounded, literals)
        if not (is_clause | (literals == TRUE)).all():
            return False
        start, flags = starts_of(counts), np.frombuffer(self.chosen, np.uint8)
        while True:
            switched = (np.diff(starts_of(flags[nodes])[start]) > 0) | (literals == TRUE)
            present = np.flatnonzero(switched == wanted).tolist()
            if gate.test.holds(present) == wanted:
                return True
            witness = (smallest_cut if wanted else smallest_evidence)(gate.test, present)
            self.payments.witnesses[len(self.payments.rows)] = tuple(witness)
            self.pay(row, sorted({node for edge in witness for node in nodes[start[edge] : start[edge + 1]].tolist()}))


def local_ratio(grounded: Grounded, state: State) -> Payments:
    costs = costs_of(grounded)
    if costs is None:
        raise SpecError("`local_ratio` needs a covering problem, whose objective is a sum of the elements' costs")
    payer = _Payer(grounded, state, costs)
    is_clause, counts, nodes = covering_clauses(grounded, grounded.literals)
    start, first = starts_of(counts), 0
    for row in [*np.flatnonzero(~is_clause).tolist(), len(counts)]:
        payer.clauses(first, row, start, nodes)
        if row < len(counts):
            payer.other(row, int(grounded.literals[row]))
        first = row + 1
    _set(grounded, state, payer.joined, True)
    return payer.payments


def _set(grounded: Grounded, state: State, nodes: list[int], member: bool) -> None:
    every = np.array(nodes, np.int64)
    for name, block in grounded.variables.items():
        domain, mine = block.domain, every[(every >= block.first) & (every < block.first + block.size)] - block.first
        if domain.kind == "bool":
            cells = [cell is not UNASSIGNED and cell for cell in domain.cells(state[name])]
            for entry in mine.tolist():
                cells[entry] = member
            state[name] = domain.of_cells(cells)
        elif domain.kind == "subset":
            cells = [Subset(cell.pool, cell.chosen) for cell in domain.cells(state[name])]
            entries = np.searchsorted(block.offsets, mine, side="right") - 1
            for entry, position in zip(entries.tolist(), (mine - block.offsets[entries]).tolist()):
                if member:
                    cells[entry].chosen[position] = None
                else:
                    del cells[entry].chosen[position]
            state[name] = domain.of_cells(cells)


def members_in_order(grounded: Grounded, state: State) -> Array:
    """The nodes of the chosen elements, as they were added."""
    found = [np.zeros(0, np.int64)]
    for name, block in grounded.variables.items():
        cells = block.domain.cells(state[name])
        if block.domain.kind == "bool":
            found.append(block.nodes[[cell is True for cell in cells]])
        elif block.domain.kind == "subset":
            found += [block.first + at + np.fromiter(cell.chosen, np.int64) for at, cell in zip(block.offsets, cells)]
    return np.concatenate(found)


def prune(grounded: Grounded, state: State) -> None:
    if not any(block.domain.kind in ("subset", "bool") for block in grounded.variables.values()):
        raise SpecError("`prune` needs a subset to drop elements from")
    members = members_in_order(grounded, state)[::-1]
    is_clause, counts, nodes = covering_clauses(grounded, grounded.literals)
    if (is_clause | (grounded.literals == TRUE)).all():
        spare = _spare_in_clauses(members, counts, nodes, grounded.circuit.base)
    else:
        spare = _spare(Tracker(grounded, state, False), members.tolist())
    _set(grounded, state, list(spare), False)


def _spare(tracker: Tracker, members: Iterable[int]) -> Iterator[int]:
    for node in members:
        if tracker.change([(node, 0)])[1]:
            tracker.change([(node, 1)])
        else:
            yield node


def _spare_in_clauses(members: Array, counts: Array, nodes: Array, size: int) -> Iterator[int]:
    candidate = np.zeros(size, bool)
    candidate[members] = True
    owner = np.repeat(np.arange(len(counts)), counts)
    covers = np.bincount(owner[candidate[nodes]], minlength=len(counts))
    candidate[nodes[covers[owner] == 1]] = False  # A row's only element stays needed.
    entries = np.flatnonzero(candidate[nodes])
    rows = owner[entries[np.argsort(nodes[entries], kind="stable")]].tolist()
    start, left = starts_of(np.bincount(nodes[entries], minlength=size)), covers.tolist()
    members = members[candidate[members]]
    for node, a, b in zip(members.tolist(), start[members].tolist(), start[members + 1].tolist()):
        if 1 not in [left[row] for row in rows[a:b]]:
            for row in rows[a:b]:
                left[row] -= 1
            yield node


def greedy_prices(grounded: Grounded, state: State) -> Payments | None:
    """Each chosen element spreads its cost over the rows that it covered first; then all is scaled to fit the costs."""
    is_clause, counts, nodes = covering_clauses(grounded, grounded.literals)
    costs, members = costs_of(grounded), members_in_order(grounded, state)
    if costs is None or not len(members) or not len(counts) or not is_clause.all() or not counts.all():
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
