"""Takes a group of gates of which exactly one holds, and writes its convex-combination rows.

They are far stronger than a big-M row for each gate.
"""

import numpy as np

from ..columnar.positions import Follows
from ..ir.gates import Joint, Maximum, Takes
from ..ir.linear_exprs import Lin
from ..runtime.vectors import Array, spread
from .row_builder import RowBuilder


def _emit(builder: RowBuilder, lin: Lin, op: str) -> None:
    builder.emit(lin, op, np.full(len(lin), -1))


def _one_in_each_row(builder: RowBuilder, literals: Array) -> None:
    _emit(builder, Lin.of_literals(literals.ravel()).sum_runs(np.full(*literals.shape)).shifted(-1), "==")


def define_levels(builder: RowBuilder, gate: Takes, local: Array, above: bool) -> None:
    """A run is written once: when its first gate is asked for from above, as every gate of it will be."""
    runs = np.arange(len(gate.counts)) if gate.square else np.unique(gate.owner[local])
    builder.polarities[gate][:, spread(gate.offsets[runs], gate.counts[runs])[1]] = True
    runs = runs[np.isin(0 * runs if gate.square else gate.offsets[runs], local)]
    if not above or not len(runs):
        return
    at = spread(gate.offsets[runs], gate.counts[runs])[1]
    columns = Lin.of_nodes(gate.first + at)
    _emit(builder, columns.sum_runs(gate.counts[runs]).shifted(-1), "==")
    _emit(builder, columns.scaled(gate.levels.take(at)).sum_runs(gate.counts[runs]) - gate.subjects.take(runs), "==")
    if gate.square:
        _one_in_each_row(builder, 2 * (gate.first + at).reshape(len(runs), -1).T)


def define_follows(builder: RowBuilder, gate: Follows, local: Array, above: bool) -> None:
    """Each element but the last has one successor, which comes later; each but the first succeeds one."""
    builder.polarities[gate][:] = True
    if not above or local[0]:
        return
    literals, size = 2 * (gate.first + np.arange(gate.size)), len(gate.at)
    by_later = literals[np.argsort(gate.later, kind="stable")]
    for grouped, end in ((literals, gate.at[:, -1]), (by_later, gate.at[:, 0])):
        _one_in_each_row(builder, np.column_stack([grouped.reshape(size, -1), end]))
    _emit(builder, Lin.of_literals(literals) - Lin.of_literals(gate.order.before(gate.earlier, gate.later)), "<=")


def cap_maximum(builder: RowBuilder, gate: Maximum, local: Array) -> None:
    """max <= Σ level · share, with Σ share = 1 and each share at most the number of present items at its level."""
    owner, at = spread(gate.offsets[local], gate.counts[local])
    values = gate.values.const.take(at)
    ranks = np.unique(values.numerators, return_inverse=True)[1]
    order = np.lexsort((ranks, owner))
    _, heads, repeats = np.unique((owner * len(at) + ranks)[order], return_index=True, return_counts=True)
    owner, levels = owner[order][heads], values.take(order[heads])
    counts, maxima = np.bincount(owner), Lin.of_nodes(gate.first + local)
    shares = Lin.of_nodes(builder.circuit.add(Joint(maxima.take(owner).shifted(-levels))))
    _emit(builder, shares.sum_runs(counts).shifted(-1), "==")
    _emit(builder, maxima - shares.scaled(levels).sum_runs(counts), "<=")
    present = Lin.of_literals(gate.literals[at][order]).sum_runs(repeats)
    above_least = np.flatnonzero(np.diff(owner, prepend=-1) == 0)  # The maximum reaches the least in any case.
    _emit(builder, shares.take(above_least) - present.take(above_least), "<=")
