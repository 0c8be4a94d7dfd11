"""Takes a point, in floats or exact, and gives the lazy rows that it violates.

Cut rows are separated by maximum flows, cycle and path rows by shortest paths, and triangle rows by enumeration.
"""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, islice
from typing import NamedTuple, cast

import numpy as np

from ...certificates.cuts.clique_cuts import Cliques
from ...certificates.cuts.directed_cuts import DirectedCuts
from ...certificates.cuts.rank_cuts import Ranks
from ...compiler.ir.linear_exprs import Lin
from ...compiler.lowering import Model
from ...compiler.lowering.lazy_rows import Cut, GraphRows, LazyRows, Literal, Triangles
from ...compiler.lowering.lazy_witnesses import smallest_cut, smallest_evidence
from ...compiler.runtime.graphs.network_flow import Arc, Network, light_cycles, light_walks
from ...compiler.runtime.numbers import Number, divide
from ...compiler.runtime.vectors import Array, Vec

_MOST_ROWS = 500  # For one graph, in one round.
_MOST_STEPS = 200_000


class ViolatedRow(NamedTuple):
    family: int
    witness: tuple[int, ...]
    cut: Cut


class _Point(NamedTuple):
    """The columns' values, scaled so that 1 is `one`. A row counts as violated only by more than `margin`."""

    array: Array
    values: list[Number]
    one: Number
    margin: Number

    @property
    def noise(self) -> Number:
        """A flow up to this counts as none."""
        return divide(self.margin, 100)

    def of(self, literal: Literal | None) -> Number:
        if literal is None:
            return self.one
        value = self.values[literal.column]
        return min(max(self.one - value if literal.negated else value, 0), self.one)

    def breaks(self, cut: Cut) -> bool:
        excess = sum(coefficient * self.values[column] for column, coefficient in cut.coefficients.items())
        return bool(excess + cut.constant * self.one > self.margin)


def rows_of(found: Sequence[ViolatedRow]) -> Lin:
    return Lin.of_rows([(each.cut.coefficients.items(), each.cut.constant) for each in found])


def _triangles(family: Triangles, point: _Point) -> Iterator[Sequence[int]]:
    size = family.size
    before = np.zeros((size, size), point.array.dtype)
    earlier, later = np.triu_indices(size, 1)
    before[earlier, later] = point.array[family.first : family.first + len(earlier)]
    before[later, earlier] = point.one - before[earlier, later]
    for a in range(size - 2):
        rest = slice(a + 1, size)
        excess = before[a, rest, None] + before[rest, rest] + before[None, rest, a] - 2 * point.one
        b, c = np.nonzero(excess > point.margin)
        # Among equals, a scrambled order spreads the rows over the pairs.
        order = np.argsort((b * 7919 + c * 104729 + a) % 1009, kind="stable")
        for at in order[np.argsort(-excess[b, c][order], kind="stable")][: max(20, (size - a) // 2)].tolist():
            yield a, a + 1 + int(b[at]), a + 1 + int(c[at])


def _directed_cuts(family: DirectedCuts, point: _Point) -> Iterator[Sequence[int]]:
    """Flow runs backwards, from each terminal to the root or to a terminal that is known to be reached."""
    network, reached, noise = Network(family.size), {family.terminals[0]}, point.noise
    for (tail, head), value in zip(family.arcs, point.values[family.first : family.first + len(family.arcs)]):
        if value > noise:
            network.add(head, tail, value, 0)
    for terminal in family.terminals[1:]:
        sides = network.small_cuts(terminal, reached, point.one - point.margin, noise)
        reached |= set() if sides else {terminal}
        yield from map(sorted, sides)


def _crowded(family: Ranks, costs: list[float], point: _Point) -> Iterator[Sequence[int]]:
    """Rank rows x(C) <= |C| - 1, on the components of Kruskal's algorithm: run by cost, and then by falling x."""
    levels = [point.of(switch) for switch in family.switches]
    prices = [0 if x is None else costs[x.column] * (-1) ** x.negated for x in family.switches]
    carrying = [edge for edge, level in enumerate(levels) if level > point.margin]
    for edges, keys in ((range(len(levels)), prices), (carrying, [-level for level in levels])):
        batches = groupby(sorted(edges, key=keys.__getitem__), keys.__getitem__)
        yield from family.violated(levels, (batch for _, batch in batches), point.one)


class _Graph:
    def __init__(self, family: GraphRows) -> None:
        self.family, self.test = family, family.test
        names = dict.fromkeys([*self.test.terminals, *(end for pair in self.test.ends for end in pair)])
        number = {name: at for at, name in enumerate(names)}
        self.size, self.ends = len(number), [(number[u], number[v]) for u, v in self.test.ends]
        self.terminals = list(dict.fromkeys(number[name] for name in self.test.terminals))

    def witnesses(self, point: _Point) -> Iterable[Sequence[int]]:
        family, kind = self.family, self.test.kind
        when = point.of(family.when)
        if when <= point.margin:
            return ()
        if family.wanted and kind in ("connects", "edge_connectivity") and self.terminals:
            return self._cuts(point, when * (self.test.k if kind == "edge_connectivity" else 1) - point.margin)
        if not family.wanted and kind in ("cycle", "directed_cycle", "longest_path") and self.test.k > 0:
            return self._walks(point, when - point.margin)
        levels = [min((point.of(each) for each in switches), default=point.one) for switches in family.switches]
        least = point.margin if family.wanted else None
        present = [
            edge
            for edge, level in enumerate(levels)
            if (level >= point.one - point.margin if least is None else level > least)
        ]
        if self.test.holds(present) == family.wanted:
            return ()
        return [(smallest_cut if family.wanted else smallest_evidence)(self.test, present)]

    def _cuts(self, point: _Point, need: Number) -> Iterator[Sequence[int]]:
        network, reached = Network(self.size), {self.terminals[0]}
        for (u, v), switches in zip(self.ends, self.family.switches):
            if (value := point.of(switches[0] if switches else None)) > 0:
                network.add(u, v, value, value)
        for terminal in self.terminals[1:]:
            sides = network.small_cuts(terminal, reached, need, point.noise)
            reached |= set() if sides else {terminal}
            for side in sides:
                yield [edge for edge, (u, v) in enumerate(self.ends) if (u in side) != (v in side)]

    @cached_property
    def _owners(self) -> tuple[list[set[Literal]], list[set[Literal]], bool]:
        """The literals of each vertex and of each edge, and whether several edges still share one.

        A literal that switches a vertex's edges and no others is the vertex's, so that a walk counts it once.
        """
        touching: list[set[int]] = [set() for _ in range(self.size)]
        switched: dict[Literal, set[int]] = {}
        for edge, (ends, switches) in enumerate(zip(self.ends, self.family.switches)):
            for end in ends:
                touching[end].add(edge)
            for literal in switches:
                switched.setdefault(literal, set()).add(edge)
        on_vertex: list[set[Literal]] = [set() for _ in range(self.size)]
        on_edge, shared = [set(switches) for switches in self.family.switches], False
        for literal, edges in switched.items():
            owner = next((end for end in self.ends[min(edges)] if len(edges) > 1 and touching[end] == edges), None)
            shared |= owner is None and len(edges) > 1
            if owner is not None:
                on_vertex[owner].add(literal)
                for edge in edges:
                    on_edge[edge].remove(literal)
        return on_vertex, on_edge, shared

    def _walks(self, point: _Point, limit: Number) -> Iterator[Sequence[int]]:
        on_vertex, on_edge, shared = self._owners
        tolls, lengths = (
            [sum(point.one - point.of(x) for x in each) for each in side] for side in (on_vertex, on_edge)
        )
        directed = self.test.kind != "cycle"
        arcs = [
            (tail, head, length + tolls[head], edge)
            for edge, ((u, v), length) in enumerate(zip(self.ends, lengths))
            if length + tolls[u] < limit and length + tolls[v] < limit
            for tail, head in ([(u, v)] if directed else [(u, v), (v, u)])
        ]
        if self.test.kind == "longest_path":
            yield from light_walks(tolls, arcs, min(self.test.k, len(self.ends) + 1), limit)
        yield from light_cycles(self.size, arcs, limit, directed)
        if shared and not point.margin:
            yield from islice(self._searched(arcs, point, limit), 1)

    def _searched(self, arcs: list[Arc], point: _Point, limit: Number) -> Iterator[Sequence[int]]:
        """Where edges share literals at will, finding the lightest walk is NP-hard: this tries the simple ones."""
        leaving: dict[int, list[Arc]] = {}
        for arc in arcs:
            leaving.setdefault(arc[0], []).append(arc)
        stack: list[tuple[list[int], list[int]]] = [([vertex], []) for vertex in leaving]
        for _ in range(_MOST_STEPS):
            if not stack:
                return
            vertices, edges = stack.pop()
            for _, head, _, edge in leaving.get(vertices[-1], ()):
                walk = [*edges, edge]
                literals = {literal for each in walk for literal in self.family.switches[each]}
                if edge not in edges and sum(point.one - point.of(literal) for literal in literals) < limit:
                    if head in vertices or (self.test.kind == "longest_path" and len(walk) >= self.test.k):
                        yield walk
                    else:
                        stack.append(([*vertices, head], walk))


class Separator:
    def __init__(self, model: Model) -> None:
        every: Sequence[LazyRows | DirectedCuts | Cliques | Ranks] = model.lazy
        self.families = {at: each for at, each in enumerate(every) if not isinstance(each, Cliques)}
        self._optional = {at: each for at, each in enumerate(every) if isinstance(each, Cliques)}
        self._costs = (model.objective.floats() * model.sign).tolist() if self.families else []
        self._graphs = {at: _Graph(each) for at, each in enumerate(model.lazy) if isinstance(each, GraphRows)}

    def near(self, point: Array, margin: float = 1e-4, deadline: float = math.inf) -> list[ViolatedRow]:
        """Past the deadline, it stops as soon as it has a row."""
        one, least = cast(tuple[Number, Number], (1.0, margin))  # Floats may stand in: any row that they find is valid.
        return self._broken(_Point(point, point.tolist(), one, least), deadline) if self.families else []

    def optional(self, point: Array) -> list[ViolatedRow]:
        """Clique rows. The integer optimum does not need them, but they raise the bound."""
        return [
            ViolatedRow(at, each, rows.row(each))
            for at, rows in self._optional.items()
            for each in rows.violated(point)
        ]

    def exactly(self, point: Vec) -> list[ViolatedRow]:
        if point.packed and point.denominator > 1 << 58:
            point = Vec(point.objects())
        return (
            self._broken(_Point(point.numerators, point.numerators.tolist(), point.denominator, 0))
            if self.families
            else []
        )

    def _broken(self, point: _Point, deadline: float = math.inf) -> list[ViolatedRow]:
        found: list[ViolatedRow] = []
        for at, family in sorted(self.families.items(), key=lambda item: not isinstance(item[1], Ranks)):
            # Rank rows are cheaper to find than the cycle rows that they imply.
            if found and (time.monotonic() > deadline or isinstance(self.families[found[0].family], Ranks)):
                break
            witnesses: Iterable[Sequence[int]]
            if isinstance(family, Triangles):
                witnesses = _triangles(family, point)
            elif isinstance(family, DirectedCuts):
                witnesses = _directed_cuts(family, point)
            elif isinstance(family, Ranks):
                witnesses = _crowded(family, self._costs, point)
            else:
                witnesses = map(sorted, islice(self._graphs[at].witnesses(point), _MOST_ROWS))
            seen = set()
            for witness in map(tuple, witnesses):
                if witness not in seen and point.breaks(cut := family.row(witness)):
                    found.append(ViolatedRow(at, witness, cut))
                seen.add(witness)
                if found and time.monotonic() > deadline:
                    break
        return found

    def columns(self) -> set[int]:
        """Those that a lazy row may read."""
        found: set[int] = set()
        for family in self.families.values():
            if isinstance(family, GraphRows):
                found.update(x.column for part in (*family.switches, [family.when]) for x in part if x is not None)
            elif not isinstance(family, Ranks):
                count = len(family.arcs) if isinstance(family, DirectedCuts) else family.size * (family.size - 1) // 2
                found.update(range(family.first, family.first + count))
        return found
