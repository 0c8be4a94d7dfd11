"""`prune`: reverse delete. It drops each element whose loss breaks no row, the last added first.

Clauses take linear time, and `connects` near-linear time for each row. Any other row is evaluated again for each of its
elements.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from ...compiler.ir.gates import GraphTest
from ...compiler.ir.linear_exprs import FALSE
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.runtime.graphs.traversal import Components, breadth_first
from ...compiler.runtime.operators import expect
from ...compiler.runtime.values import Subset
from ...compiler.runtime.vectors import Array, starts_of
from ...grammar.errors import SpecError
from .covering_rows import Clauses, elements_of
from .incremental_eval import Tracker
from .run_state import Run
from .small_cover import SmallCover


def prune(run: Run) -> None:
    if (cover := run.small_cover) is not None:
        run.state[cover.name] = _pruned(expect(run.state[cover.name], Subset), cover)
        return
    grounded, state = run.oracle.grounded(run.data), run.state
    elements = elements_of(grounded)
    if not elements.blocks:
        raise SpecError("`prune` needs a subset to drop elements from")
    members = elements.chosen(state)[::-1]
    if elements.rows.only_clauses:
        spare = _spare_in_clauses(np.array(members, np.int64), elements.rows, grounded.circuit.base)
    elif tests := _connections(grounded):
        spare = _spare_edges(tests, members)
    else:
        spare = _spare(Tracker(grounded, state, False), members)
    elements.put(state, list(spare), False)


def _pruned(start: Subset, cover: SmallCover) -> Subset:
    kept = set(start.chosen)
    rows = [each for row in cover.rows if row and (each := kept.intersection(row))]
    for element in reversed(start.chosen):
        if {element} not in rows:
            kept.remove(element)
            for row in rows:
                row.discard(element)
    return Subset(start.pool, filter(kept.__contains__, start.chosen))


def _connections(grounded: Grounded) -> list[GraphTest]:
    """The rows, if all are `connects` on one graph, each of whose edges is an element of its own. Else none."""
    literals = np.unique(grounded.literals[grounded.literals > FALSE])
    tests = [gate for gate, _, _ in grounded.circuit.among(literals >> 1, GraphTest) if gate.test.kind == "connects"]
    if not tests or len(tests) < len(literals) or (literals & 1).any():
        return []
    edges, ends = tests[0].literals, tests[0].test.ends
    is_own = len(np.intersect1d(edges, 2 * np.flatnonzero(elements_of(grounded).mask))) == len(edges)
    same = all(each.test.ends == ends and (each.literals == edges).all() for each in tests)
    return tests if is_own and same else []


def _spare_edges(tests: list[GraphTest], members: list[int]) -> Iterator[int]:
    """What stays is the part of Kruskal's forest, in order of addition, that lies between the terminals of a true row.

    An edge of that forest is the earliest across its cut, and all later ones across it are gone by its turn.
    """
    ends, components = dict(zip((tests[0].literals >> 1).tolist(), tests[0].test.ends)), Components()
    forest = [node for node in reversed(members) if node in ends and components.join(*ends[node])]
    needed: set[int] = set()
    for terminals in (each.test.terminals for each in tests):
        if len(set(map(components.root, terminals))) == 1:
            tree = breadth_first([ends[node] for node in forest], terminals[0])
            for vertex in terminals:
                while vertex in tree and vertex != terminals[0]:
                    _, vertex, edge = tree.pop(vertex)
                    needed.add(forest[edge])
    return (node for node in members if node not in needed)


def _spare(tracker: Tracker, members: Iterable[int]) -> Iterator[int]:
    for node in members:
        if tracker.change([(node, 0)])[1]:
            tracker.change([(node, 1)])
        else:
            yield node


def _spare_in_clauses(members: Array, rows: Clauses, size: int) -> Iterator[int]:
    """A row's only element is needed. A row keeps the sum of its elements, which in the end names that one."""
    chosen, needed = np.zeros(size, bool), np.zeros(size, bool)
    chosen[members] = True
    present = chosen[rows.nodes]
    nodes, owner = rows.nodes[present], np.repeat(np.arange(len(rows.counts)), rows.counts)[present]
    needed[nodes[np.bincount(owner)[owner] == 1]] = True
    safe = np.zeros(len(rows.counts), bool)
    safe[owner[needed[nodes]]] = True
    nodes, owner = nodes[~safe[owner]], owner[~safe[owner]]
    owner = np.cumsum(np.diff(owner, prepend=-1) > 0) - 1
    left, sums = np.bincount(owner).tolist(), np.bincount(owner, nodes).astype(np.int64).tolist()
    by_node, start = owner[np.argsort(nodes)], starts_of(np.bincount(nodes, minlength=size))
    members, stays = members[~needed[members]], bytearray(size)
    for node, a, b in zip(members.tolist(), start[members].tolist(), start[members + 1].tolist()):
        if not stays[node]:
            for row in by_node[a:b].tolist():
                left[row] -= 1
                sums[row] -= node
                if left[row] == 1:
                    stays[sums[row]] = 1
            yield node
