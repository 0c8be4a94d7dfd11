"""Monotone graph properties.

Each takes the edges that are present, and gives a lower bound on how many more it needs, through the language's own
graph built-ins.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from ..runtime.graphs import traversal as graphs
from ..runtime.operators import ordered
from ..runtime.values import List, Value

Kind = Literal["connects", "edge_connectivity", "node_connectivity", "hops", "cycle", "directed_cycle", "longest_path"]


@dataclass(frozen=True, eq=False)
class GraphProperty:
    """A statement about which of the edges `ends` are present.

    `connects`: the terminals are connected. `edge_connectivity`, `node_connectivity`: between each two terminals it
    is at least `k`. `hops`: they are at most `k` apart. `cycle`, `directed_cycle`: there is one.
    `longest_path`: there is a walk of `k` arcs.
    """

    kind: Kind
    ends: list[graphs.Pair]
    terminals: tuple[Value, ...] = ()
    k: int = 1

    def holds(self, present: Iterable[int]) -> bool:
        return self.shortfall(present) == 0

    def shortfall(self, present: Iterable[int]) -> int:
        """A lower bound on how many more edges it needs: 0 exactly when it holds."""
        edges = List([self.ends[position] for position in present])
        if self.kind == "edge_connectivity" and len(self.terminals) > 2:
            return self.k - graphs.least_connectivity(edges, self.terminals, self.k)
        if self.kind in ("edge_connectivity", "node_connectivity"):
            found = getattr(graphs, self.kind)(edges, *self.terminals)
            return 0 if found >= self.k else int(self.k - found)
        if self.kind == "connects":
            return int(not graphs.connects(edges, self.terminals))
        if self.kind == "hops":
            return int(ordered(">", graphs.hops(edges, *self.terminals), self.k))
        if self.kind == "longest_path":
            return int(ordered("<", graphs.longest_path(edges), self.k))
        return int(graphs.forest(edges) if self.kind == "cycle" else graphs.acyclic(edges))
