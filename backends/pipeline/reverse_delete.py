"""`prune`."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...compiler.binding.instance import State
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.runtime.vectors import Array, starts_of
from ...grammar.errors import SpecError
from .covering_rows import Clauses, elements_of
from .incremental_eval import Tracker


def prune(grounded: Grounded, state: State) -> None:
    elements = elements_of(grounded)
    if not elements.blocks:
        raise SpecError("`prune` needs a subset to drop elements from")
    members = elements.chosen(state)[::-1]
    if elements.rows.only_clauses:
        spare = _spare_in_clauses(np.array(members, np.int64), elements.rows, grounded.circuit.base)
    else:
        spare = _spare(Tracker(grounded, state, False), members)
    elements.put(state, list(spare), False)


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
