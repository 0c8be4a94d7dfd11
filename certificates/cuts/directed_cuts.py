"""The bidirected cut form of a `connects` that always holds: arc columns, their rows, and cuts from witnesses.

Wong, "A dual ascent approach for Steiner tree problems on a directed graph".
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...compiler.lowering.lazy_rows import Cut, GraphRows, Literal, NoSuchRow
from ...compiler.runtime.graphs import traversal as graphs
from ...compiler.runtime.numbers import Number

Row = tuple[Mapping[int, int], int]  # Coefficients by column, and a constant: together at most 0.


@dataclass(frozen=True, eq=False)
class DirectedCuts:
    """Where edges connect terminals, some of them form a tree whose leaves are terminals.

    From column `first` on, each arc says that this tree has it, directed away from the first terminal.
    Edge e has the arcs 2e and 2e + 1. In the model, `rows` start at `first_row`.
    """

    first: int
    first_row: int
    size: int
    arcs: Sequence[tuple[int, int]]
    terminals: range
    switches: Sequence[tuple[Literal, ...]]
    origin: int
    source: GraphRows

    @staticmethod
    def of(family: object, first: int, first_row: int) -> "DirectedCuts | None":
        if not isinstance(family, GraphRows) or family.test.kind != "connects" or not family.wanted or family.when:
            return None
        terminals, ends = dict.fromkeys(family.test.terminals), family.test.ends
        number = {name: n for n, name in enumerate(dict.fromkeys([*terminals, *(x for end in ends for x in end)]))}
        arcs = [(number[tail], number[head]) for u, v in ends for tail, head in ((u, v), (v, u))]
        tree = DirectedCuts(
            first, first_row, len(number), arcs, range(len(terminals)), family.switches, family.origin, family
        )
        return tree if len(terminals) > 1 else None

    @cached_property
    def entering(self) -> list[list[int]]:
        """For each vertex, the arcs into it that are no loops."""
        entering: list[list[int]] = [[] for _ in range(self.size)]
        for arc, (tail, head) in enumerate(self.arcs):
            entering[head] += [arc] if tail != head else []
        return entering

    def row(self, witness: Sequence[int]) -> Cut:
        """A witness lists vertices, with a terminal but not the root among them. Some arc enters them."""
        side = set(witness)
        if not all(0 <= vertex < self.size for vertex in side):
            raise NoSuchRow("it names a vertex that does not exist")
        if self.terminals[0] in side or not any(vertex in self.terminals for vertex in side):
            raise NoSuchRow("its vertices part no terminal from the root")
        arcs = sorted(arc for vertex in side for arc in self.entering[vertex] if self.arcs[arc][0] not in side)
        return Cut({self.first + arc: -1 for arc in arcs}, 1)

    @cached_property
    def rows(self) -> list[Row]:
        """An arc needs its edge. One arc enters a terminal. At most one enters another vertex, and then one leaves."""
        rows: list[Row] = []
        for edge, switches in enumerate(self.switches):
            both = {self.first + 2 * edge: 1, self.first + 2 * edge + 1: 1}
            for column, negated in switches:
                rows.append(({column: 1 if negated else -1, **both}, -int(negated)))
        for vertex, arcs in enumerate(self.entering):
            inward = {self.first + arc: 1 for arc in arcs}
            rows.append((inward, -int(vertex != self.terminals[0])))
            if vertex not in self.terminals:
                rows.append((inward | {self.first + (arc ^ 1): -1 for arc in arcs}, 0))
            elif vertex != self.terminals[0]:
                rows.append((dict.fromkeys(inward, -1), 1))
        return rows

    def tree(self, point: Sequence[Number]) -> list[int]:
        """The arcs' values, given those of the earlier columns at a solution."""
        present = [e for e, each in enumerate(self.switches) if all(point[at] != negated for at, negated in each)]
        reached = graphs.breadth_first([self.arcs[2 * edge] for edge in present], self.terminals[0])
        values = [0] * len(self.arcs)
        for vertex in self.terminals[1:]:
            while vertex != self.terminals[0]:
                arc = 2 * present[reached[vertex][2]]
                arc += self.arcs[arc][1] != vertex
                values[arc], vertex = 1, self.arcs[arc][0]
        return values
