"""The models that a solve may use and a certificate may name. Nothing here imports a solver."""

import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..compiler.binding.instance import Instance
from ..compiler.ir.graph_properties import GraphProperty
from ..compiler.ir.linear_exprs import Lin
from ..compiler.lowering import Model, lower
from ..compiler.lowering.lazy_rows import Cut, GraphRows, Literal, NoSuchRow, Triangles
from ..compiler.lowering.model import RowGroup
from ..compiler.runtime.graphs import traversal as graphs
from ..compiler.runtime.values import Value
from ..compiler.runtime.vectors import Vec
from .cuts.clique_cuts import Cliques
from .cuts.rank_cuts import Ranks

STRONG = "strong"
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

    def tree(self, point: Sequence[Any]) -> list[int]:
        """The arcs' values, given those of the earlier columns at a solution."""
        present = [e for e, each in enumerate(self.switches) if all(point[at] != negated for at, negated in each)]
        reached = graphs.breadth_first([self.arcs[2 * edge] for edge in present], self.terminals[0])
        values = [0] * len(self.arcs)
        for vertex in self.terminals[1:]:
            while vertex != self.terminals[0]:
                _, parent, position = reached[vertex]
                arc = 2 * present[position]
                values[arc + (self.arcs[arc][1] != vertex)], vertex = 1, parent
        return values


def _with_rows(model: Model, rows: Sequence[Row], title: str) -> Model:
    lin = Lin.of_rows([(entries.items(), constant) for entries, constant in rows])
    no = np.zeros(len(rows), bool)
    return replace(
        model,
        rows=Lin.concat([model.rows, lin]),
        equal=np.append(model.equal, no),
        strict=np.append(model.strict, no),
        origin=np.append(model.origin, np.full(len(rows), -1)),
        groups=[*model.groups, RowGroup(len(model.rows), title)],
    )


def _with_bits(model: Model, count: int) -> Model:
    yes = np.ones(count, bool)
    return replace(
        model,
        nodes=np.append(model.nodes, np.zeros(count, np.int64)),
        lower=Vec.concat([model.lower, Vec.full(0, count)]),
        upper=Vec.concat([model.upper, Vec.full(1, count)]),
        has_lower=np.append(model.has_lower, yes),
        has_upper=np.append(model.has_upper, yes),
        integer=np.append(model.integer, yes),
        implied=np.append(model.implied, ~yes),
        objective=Vec.concat([model.objective, Vec.full(0, count)]),
    )


def _directed(model: Model) -> Model:
    """With the bidirected cut form in place of each `connects` that always holds; the model itself if there is none."""
    for at, family in enumerate(model.lazy):
        if not (isinstance(family, GraphRows) and family.test.kind == "connects" and family.wanted):
            continue
        terminals, ends = dict.fromkeys(family.test.terminals), family.test.ends
        if family.when is None and len(terminals) > 1:
            number = {name: n for n, name in enumerate(dict.fromkeys([*terminals, *(x for end in ends for x in end)]))}
            arcs = [(number[tail], number[head]) for u, v in ends for tail, head in ((u, v), (v, u))]
            cuts = DirectedCuts(
                model.size, len(model.rows), len(number), arcs, range(len(terminals)), family.switches, family.origin
            )
            lazy: list[Any] = [*model.lazy[:at], cuts, *model.lazy[at + 1 :]]
            model = replace(_with_rows(_with_bits(model, len(arcs)), cuts.rows(), "directed tree"), lazy=lazy)
    return model


def _favoured_arcs(model: Model, order: Triangles) -> list[tuple[int, int]] | None:
    """If only the objective reads a permutation, and few of its pairs: those pairs, each in its better order."""
    last = order.first + order.size * (order.size - 1) // 2
    families = [family for family in model.lazy if isinstance(family, GraphRows)]
    read = [x.column for each in families for part in (*each.switches, [each.when]) for x in part if x is not None]
    columns = np.append(model.rows.node, np.array(read, np.int64))
    costs = model.objective.take(slice(order.first, last)) * model.sign
    used = np.flatnonzero(costs.compare(operator.ne))
    if ((columns >= order.first) & (columns < last)).any() or 4 * len(used) > len(costs):
        return None
    earlier, later = (side[used].tolist() for side in np.triu_indices(order.size, 1))
    return [(j, i) if dear else (i, j) for i, j, dear in zip(earlier, later, costs.take(used).compare(operator.gt))]


@dataclass(frozen=True, eq=False)
class SparseOrder(GraphRows):
    """The favoured arcs that a permutation keeps have no cycle. Any such arcs extend to a permutation."""

    order: Triangles


def _sparse_orders(model: Model) -> Model:
    lazy = list(model.lazy)
    for at, order in enumerate(model.lazy):
        if isinstance(order, Triangles) and (arcs := _favoured_arcs(model, order)) is not None:
            switches = [(order.before(*arc),) for arc in arcs]
            lazy[at] = SparseOrder(GraphProperty("directed_cycle", list(arcs)), False, switches, None, -1, order)
    return replace(model, lazy=lazy)


def strengthened(compact: Model) -> Model:
    """A released formulation never changes, since certificates number its rows. A new one gets a new name."""
    model = _directed(_sparse_orders(compact))
    lazy: list[Any] = [*model.lazy, Cliques.of(compact), *filter(None, map(Ranks.of, compact.lazy))]
    return replace(model, lazy=lazy)


def formulation(data: Instance, name: str) -> Model | None:
    """`strong`, or `level 1`, `level 2` and so on for those that the language defines."""
    if name == STRONG:
        return strengthened(lower(data, compact=True))
    return lower(data, level=int(name[6:])) if re.fullmatch("level [1-9][0-9]?", name) else None


def point_of(model: Model, state: Mapping[str, Value]) -> Vec:
    """Every column's value at a feasible solution."""
    families: Sequence[object] = model.lazy
    trees = [family for family in families if isinstance(family, DirectedCuts)]
    if not trees:
        return model.point(state)
    point = replace(model, nodes=model.nodes[: trees[0].first]).point(state)
    return Vec.concat([point, *(Vec.of(family.tree(point.tolist())) for family in trees)])
