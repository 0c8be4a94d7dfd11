"""A grounded problem as a covering problem: its elements, their costs, and the rows that are clauses on them.

An element is a member of a subset, or a `bool`, and goes by its node in the circuit.
"""

import operator
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ...compiler.binding.instance import State
from ...compiler.ir.gates import AnyOf
from ...compiler.ir.linear_exprs import FALSE, TRUE
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.runtime.values import UNASSIGNED, Subset
from ...compiler.runtime.vectors import Array, Vec, spread, starts_of


@dataclass(frozen=True)
class Clauses:
    """Which literals are clauses, and their elements: `counts[i]` of `nodes` belong to literal i."""

    is_clause: Array
    counts: Array
    nodes: Array
    only_clauses: bool  # Apart from what always holds.

    @cached_property
    def start(self) -> Array:
        return starts_of(self.counts)


class Elements:
    """It keeps no result of comparing numbers, so every path of a proof may share it."""

    def __init__(self, grounded: Grounded) -> None:
        self._circuit = grounded.circuit
        self.blocks = [block for block in grounded.variables.values() if block.domain.kind in ("subset", "bool")]
        self.mask = np.zeros(grounded.circuit.size, bool)
        for block in self.blocks:
            self.mask[block.first : block.first + block.size] = True
        self.rows = self.clauses(grounded.literals)
        goal = grounded.objective.scaled(grounded.data.problem.sign).merged()
        self._costs = goal.coef.sum_by(goal.node, grounded.circuit.base) if self.mask[goal.node].all() else None

    def clauses(self, literals: Array) -> Clauses:
        counts = (literals > FALSE).astype(np.int64)
        is_clause = (literals >> 1 < self._circuit.base) & (literals != TRUE)
        first, pools = np.arange(len(literals)), [literals]
        for gate, where, local in self._circuit.among(np.where(literals & 1, 0, literals >> 1), AnyOf):
            is_clause[where], counts[where] = True, gate.counts[local]
            first[where] = sum(map(len, pools)) + gate.offsets[local]
            pools.append(gate.literals)
        owner, at = spread(first, counts)
        members = np.concatenate(pools)[at]
        is_clause[owner[(members & 1 == 1) | ~self.mask[members >> 1]]] = False
        nodes = (members if is_clause.all() else members[is_clause[owner]]) >> 1
        return Clauses(is_clause, counts * is_clause, nodes, bool((is_clause | (literals == TRUE)).all()))

    def costs(self) -> Vec | None:
        """Of each node below the circuit's base, if the objective is a sum of costs that are not negative."""
        return self._costs if self._costs is not None and self._costs.compare(operator.ge).all() else None

    def chosen(self, state: State) -> list[int]:
        """The nodes of the chosen elements, as they were added."""
        found: list[int] = []
        for block in self.blocks:
            for first, cell in zip(block.offsets.tolist(), block.domain.cells(state[block.domain.name])):
                first += block.first
                found += [first + at for at in cell.chosen] if isinstance(cell, Subset) else [first] * (cell is True)
        return found

    def put(self, state: State, nodes: list[int], member: bool) -> None:
        for block in self.blocks:
            domain, first = block.domain, block.first
            mine = [node - first for node in nodes if 0 <= node - first < block.size]
            cells = list(domain.cells(state[domain.name]))
            if domain.kind == "bool":
                cells = [cell is not UNASSIGNED and cell for cell in cells]
                for entry in mine:
                    cells[entry] = member
            else:
                subsets = [Subset(cell.pool, cell.chosen) for cell in cells if isinstance(cell, Subset)]
                for entry, position in ((0, at) for at in mine) if len(cells) == 1 else map(block.locate, mine):
                    subsets[entry].put(position, member)
                cells = list(subsets)
            state[domain.name] = domain.of_cells(cells)


_known: WeakKeyDictionary[Grounded, Elements] = WeakKeyDictionary()


def elements_of(grounded: Grounded) -> Elements:
    if grounded not in _known:
        _known[grounded] = Elements(grounded)
    return _known[grounded]
