"""The direct encoding: takes linear expressions with finitely many values, and gives one literal for each value."""

import numpy as np

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ..ir.circuit import Circuit
from ..ir.gates import Takes
from ..ir.linear_exprs import TRUE, Lin
from ..runtime.vectors import Array, Vec, spread, starts_of
from .positions import Positions

_MOST_LEVELS = 100_000


def _new_levels(circuit: Circuit, lin: Lin) -> tuple[Array, Vec, Array]:
    ranges = circuit.ranges().of(lin)
    if not ranges.discrete.all():
        raise SpecError("this use of a real decision has no linear form")
    for upper, has in ((True, ranges.has_high), (False, ranges.has_low)):
        if not has.all():
            raise circuit.missing_bound(lin.take(np.flatnonzero(~has)[:1]), upper)
    steps = ((ranges.high - ranges.low) * ranges.step.where(ranges.step.numerators != 0, 1).inverse()).floor().tolist()
    if max(steps, default=0) >= _MOST_LEVELS:
        raise SpecError(f"this use of a number with more than {_MOST_LEVELS:,} possible values has no linear form")
    counts = np.maximum(np.array(steps, np.int64), 0) + 1
    enforce("model", int((counts * (lin.counts + 1)).sum()))
    owner, offset = spread(np.zeros_like(counts), counts)
    values = ranges.low.take(owner) + ranges.step.take(owner) * Vec(offset)
    literals, varying = np.full(len(owner), TRUE), lin.counts > 0
    gate = Takes(lin.take(np.flatnonzero(varying)), counts[varying], values.take(varying[owner]))
    literals[varying[owner]] = 2 * circuit.add(gate)
    return counts, values, literals


def _shared_levels(circuit: Circuit, nodes: Array) -> tuple[Array, Vec, Array]:
    """Of single nodes, each of which gets its literals once."""
    known, (distinct, codes) = circuit.shared, np.unique(nodes, return_inverse=True)
    for gate, where, local in list(circuit.among(distinct, Positions)):
        for node, element in zip(distinct[where].tolist(), local.tolist()):
            known[Takes, node] = Vec(np.arange(1, gate.size + 1)), gate.at[element]
    fresh = [node for node in distinct.tolist() if (Takes, node) not in known]
    counts, values, literals = _new_levels(circuit, Lin.of_nodes(np.array(fresh, np.int64)))
    cuts = starts_of(counts).tolist()
    for node, run in zip(fresh, map(slice, cuts, cuts[1:])):
        known[Takes, node] = values.take(run), literals[run]
    runs = [known[Takes, node] for node in distinct.tolist()]
    counts = np.array([len(each) for _, each in runs], np.int64)
    enforce("model", int(counts[codes].sum()))
    _, at = spread(starts_of(counts)[codes], counts[codes])
    literals = np.concatenate([np.zeros(0, np.int64), *(each for _, each in runs)])
    return counts[codes], Vec.concat([each for each, _ in runs]).take(at), literals[at]


def levels(circuit: Circuit, lin: Lin) -> tuple[Array, Vec, Array]:
    """How many values each row can take; then all these values, row by row, and their literals."""
    lin = lin.merged()
    is_single = (lin.counts == 1) & (lin.coef.rational and lin.const.rational)
    single, other = lin.take(np.flatnonzero(is_single)), lin.take(np.flatnonzero(~is_single))
    counts, values, literals = _shared_levels(circuit, single.node)
    owner = np.arange(len(single)).repeat(counts)
    values = values * single.coef.take(owner) + single.const.take(owner)
    more_counts, more_values, more_literals = _new_levels(circuit, other)
    counts, order = np.concatenate([counts, more_counts]), np.argsort(np.argsort(~is_single, kind="stable"))
    _, at = spread(starts_of(counts)[order], counts[order])
    return counts[order], Vec.concat([values, more_values]).take(at), np.concatenate([literals, more_literals])[at]
