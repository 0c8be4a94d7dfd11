"""Separation at integer points: takes the edges that are present, and gives a witness for a lazy row that they violate,
by graph search or a deletion filter.
"""

from collections.abc import Collection

from ..ir.graph_properties import GraphProperty
from ..runtime.graphs import traversal as graphs
from ..runtime.operators import index, whole
from ..runtime.values import List, Value


def smallest_evidence(test: GraphProperty, present: Collection[int]) -> list[int]:
    """Few of the present edges, which have the property, that still have it."""
    edges = sorted(present)
    if test.kind in ("directed_cycle", "longest_path"):
        return _walk(test, edges)
    if test.kind == "cycle":
        return _cycle(test, edges)
    for edge in list(edges):
        if test.holds(rest := [other for other in edges if other != edge]):
            edges = rest
    return edges


def smallest_cut(test: GraphProperty, present: Collection[int]) -> list[int]:
    """Few of the absent edges, without which the property, which the present ones lack, fails."""
    if test.kind == "connects":
        side = graphs.breadth_first([test.ends[edge] for edge in present], test.terminals[0])
        return [edge for edge, (u, v) in enumerate(test.ends) if (u in side) != (v in side)]
    if test.kind == "hops":
        return _shortcuts(test, present)
    kept, cut = set(present), []
    for edge in range(len(test.ends)):
        if edge not in kept and test.holds([*kept, edge]):
            cut.append(edge)
        else:
            kept.add(edge)
    return cut


def _shortcuts(test: GraphProperty, present: Collection[int]) -> list[int]:
    """Each absent edge joins in turn, unless it would close a short path. Distances from both ends are kept up."""
    kept, cut, far = set(present), [], test.k + 1
    near: dict[Value, list[Value]] = {}
    from_start, from_end = ({terminal: 0} for terminal in test.terminals)
    for edge in sorted(range(len(test.ends)), key=lambda edge: edge not in kept):
        ways = test.ends[edge], test.ends[edge][::-1]
        if edge not in kept and any(from_start.get(u, far) + from_end.get(v, far) + 1 <= test.k for u, v in ways):
            cut.append(edge)
            continue
        for u, v in ways:
            near.setdefault(u, []).append(v)
        for depth in (from_start, from_end):
            queue = list(ways)
            for u, v in queue:
                if depth.get(u, far) + 1 < depth.get(v, far):
                    depth[v] = depth[u] + 1
                    queue += [(v, other) for other in near[v]]
    return cut


def _cycle(test: GraphProperty, edges: list[int]) -> list[int]:
    low, high = 0, len(edges)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if test.holds(edges[:middle]) else (middle, high)
    numbered = List((*test.ends[edge], edge) for edge in edges[:low])
    return [*(whole(index(step, 3)) for step in graphs.path(numbered, *test.ends[edges[low]])), edges[low]]


def _walk(test: GraphProperty, edges: list[int]) -> list[int]:
    """Depth first, until it closes a cycle or, for `longest_path`, has a path of k arcs."""
    leaving: dict[Value, list[int]] = {}
    for edge in edges:
        leaving.setdefault(test.ends[edge][0], []).append(edge)
    onward: dict[Value, list[int]] = {}  # For each finished vertex, a longest path from it, if paths matter.
    for root in leaving:
        stack, trail, depth = [(root, iter(leaving[root]))], list[int](), {root: 0}
        while stack and root not in onward:
            vertex, rest = stack[-1]
            if (edge := next(rest, -1)) < 0:
                paths = [[each, *onward[test.ends[each][1]]] for each in leaving.get(vertex, ())]
                onward[vertex] = max(paths, key=len, default=[]) if test.kind == "longest_path" else []
                if test.kind == "longest_path" and len(onward[vertex]) >= test.k:
                    return onward[vertex][: test.k]
                del depth[vertex], stack[-1], trail[-1:]
            elif (head := test.ends[edge][1]) in depth:
                cycle = [*trail[depth[head] :], edge]
                return cycle[: test.k] if test.kind == "longest_path" else cycle
            elif head not in onward:
                trail.append(edge)
                depth[head] = len(trail)
                stack.append((head, iter(leaving.get(head, ()))))
    raise AssertionError("the edges lack the property")
