"""Bound propagation: takes the required linear rows, and gives bounds for the variables whose types have none."""

import operator
from dataclasses import replace

import numpy as np

from ..ir.circuit import Circuit
from ..ir.gates import AnyOf, Compare
from ..ir.linear_exprs import Lin
from ..ir.node_bounds import Ranges
from ..runtime.vectors import Array, Vec, spread


def _required(circuit: Circuit, literals: Array) -> list[Lin]:
    """Expressions that are at most 0 wherever the literals hold."""
    found = []
    for gate, where, local in circuit.among(literals >> 1, Compare):
        negated = literals[where] & 1 == 1
        rows = gate.arguments.take(local[~negated])
        found += [rows, -rows] if gate.op == "==" else [rows, -gate.arguments.take(local[negated])]
    for clause, where, local in circuit.among(literals >> 1, AnyOf):
        local = local[literals[where] & 1 == 1]
        found += _required(circuit, clause.literals[spread(clause.offsets[local], clause.counts[local])[1]] ^ 1)
    return found


def implied_ranges(circuit: Circuit, literals: Array) -> Ranges:
    """Of the nodes below the circuit's base. A declared bound stays as it is."""
    rows = Lin.concat(_required(circuit, literals)).merged()
    ranges, owner = circuit.ranges(), rows.owner
    rising = rows.coef.compare(operator.gt)
    while True:
        at = ranges.take(rows.node)
        has_least = np.where(rising, at.has_low, at.has_high)
        least = (rows.coef * at.low.where(rising, at.high)).where(has_least, 0)
        others_known = np.bincount(owner[~has_least], minlength=len(rows))[owner] == ~has_least
        gains = np.flatnonzero(others_known & ~np.where(rising, at.has_high, at.has_low))
        if not len(gains):
            return ranges.take(np.arange(circuit.base))
        rest = (least.sum_by(owner, len(rows)) + rows.const).take(owner) - least
        limits = (-rest.take(gains) * rows.coef.take(gains).inverse()).tolist()
        sides = {
            True: (ranges.high.tolist(), ranges.has_high.copy()),
            False: (ranges.low.tolist(), ranges.has_low.copy()),
        }
        for node, upper, limit in zip(rows.node[gains].tolist(), rising[gains].tolist(), limits):
            values, has = sides[upper]
            if node < circuit.base and ranges.discrete[node]:
                limit = limit // 1 if upper else -(-limit // 1)
            values[node] = (min if upper else max)(values[node], limit) if has[node] else limit
            has[node] = True
        (high, has_high), (low, has_low) = sides[True], sides[False]
        ranges = replace(ranges, low=Vec.of(low), high=Vec.of(high), has_low=has_low, has_high=has_high)
