"""Rank cuts of the graphic matroid (Edmonds), for a `forest`.

Takes a witness and gives its row, or takes a point and gives violated ones, by merging components as Kruskal's method
does.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ...compiler.lowering.lazy_rows import Cut, GraphRows, Literal, NoSuchRow, cut_of
from ...compiler.runtime.graphs.traversal import Components
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.values import Value

_MOST_ENTRIES = 500_000  # In the rows of one round.


@dataclass(frozen=True, eq=False)
class Ranks:
    """Of any edges, a forest holds at most as many as a spanning forest of them has."""

    ends: Sequence[tuple[Value, Value]]
    switches: Sequence[Literal | None]
    origin: int
    source: GraphRows

    @staticmethod
    def of(family: object) -> "Ranks | None":
        """For a `forest` that always holds, on edges with at most one switch each."""
        if not isinstance(family, GraphRows) or family.test.kind != "cycle" or family.wanted or family.when is not None:
            return None
        if any(len(each) > 1 for each in family.switches):
            return None
        return Ranks(family.test.ends, [each[0] if each else None for each in family.switches], family.origin, family)

    def row(self, witness: Sequence[int]) -> Cut:
        """A witness lists the edges."""
        if len(set(witness)) != len(witness) or not all(0 <= edge < len(self.ends) for edge in witness):
            raise NoSuchRow("it does not name distinct edges")
        parts = Components()
        rank = sum(parts.join(*self.ends[edge]) for edge in witness)
        return cut_of([(-rank, None), *((1, self.switches[edge]) for edge in witness)])

    def violated(self, levels: Sequence[Number], batches: Iterable[Iterable[int]], one: Number) -> Iterator[list[int]]:
        """As edges join, batch by batch, the components whose edges' levels exceed their rank."""
        leaving: dict[Value, list[tuple[Value, int]]] = {}
        for edge, (u, v) in enumerate(self.ends):
            leaving.setdefault(u, []).append((v, edge))
            leaving.setdefault(v, []).append((u, edge))
        part_of = {vertex: _Part([vertex], [], 0) for vertex in leaving}
        found = []
        for batch in batches:
            grown = set()
            for edge in batch:
                small, large = sorted((part_of[end] for end in self.ends[edge]), key=lambda part: len(part.vertices))
                if small is large:
                    continue
                across = [each for u in small.vertices for v, each in leaving[u] if part_of[v] is large]
                part_of.update(dict.fromkeys(small.vertices, large))
                large.vertices += small.vertices
                large.edges += small.edges + across
                large.excess += small.excess + sum(levels[each] for each in across) - one
                grown.add(edge)
            parts = dict.fromkeys(part_of[self.ends[edge][0]] for edge in sorted(grown))
            found += [(len(part.edges), part.edges) for part in parts if 100 * part.excess > one]
        entries = 0
        for size, edges in sorted(found, key=lambda each: each[0]):
            if (entries := entries + size) > _MOST_ENTRIES:
                return
            yield sorted(edges[:size])


@dataclass(eq=False)
class _Part:
    vertices: list[Value]
    edges: list[int]
    excess: Number
