"""Takes a grounded problem and the rows written for it, and gives the `Model`: it numbers the columns, and sets their
bounds and integrality.
"""

from collections.abc import Callable

import numpy as np

from ..ir.gates import AnyOf, Compare, Floor, Gate, Joint
from ..ir.linear_exprs import TRUE, Lin
from ..ir.node_bounds import Ranges
from ..runtime.vectors import Array, starts_of
from .ground_problem import Grounded
from .lazy_rows import GraphRows, LazyRows, Literal, Triangles
from .model import Model
from .row_builder import RowBuilder


def _must_be_whole(gate: Gate, local: Array, base: int) -> Array:
    """A column that switches a big-M row must be whole. The others follow from the columns that they read."""
    if isinstance(gate, AnyOf):
        return np.diff(starts_of(gate.literals >> 1 >= base)[gate.offsets])[local] > 0
    return np.full(len(local), isinstance(gate, Compare | Floor))


def assemble(grounded: Grounded, builder: RowBuilder, objective: Lin, lifted: Callable[[Lin], Lin] | None) -> Model:
    circuit = grounded.circuit
    used = [
        (gate, np.flatnonzero(builder.polarities[gate].any(axis=0)))
        for gate in sorted(builder.polarities, key=lambda g: g.first)
    ]
    nodes = np.concatenate([np.arange(1, circuit.base), *(gate.first + local for gate, local in used)])
    column_of = np.full(circuit.size if used else circuit.base, -1)
    column_of[nodes] = np.arange(len(nodes))
    declared = [Ranges.of_bits(0), *(block.ranges() for block in grounded.variables.values())]
    derived = [
        Ranges.of_bits(len(local)) if gate.boolean else circuit.ranges().take(gate.first + local)
        for gate, local in used
    ]
    ranges = Ranges.concat(declared + derived)
    integer = np.concatenate(
        [*(each.discrete for each in declared), *(_must_be_whole(*each, circuit.base) for each in used)]
    )
    rows = Lin.concat([lin for lin, _, _ in builder.blocks])
    sizes = np.array([len(lin) for lin, _, _ in builder.blocks], np.int64)

    def rows_with(wanted: str) -> Array:
        return np.array([op == wanted for _, op, _ in builder.blocks], bool).repeat(sizes)

    def literal(code: int) -> Literal:
        return Literal(int(column_of[code >> 1]), bool(code & 1))

    lazy: list[LazyRows] = [
        Triangles(block.first + offset - 1, size)
        for block in grounded.variables.values()
        if block.domain.kind == "permutation"
        for offset, size in zip(block.offsets.tolist(), block.sizes.tolist())
        if size > 2
    ]
    for each in builder.graphs:
        switches = [tuple(map(literal, codes)) for codes in each.switches]
        when = None if each.when == TRUE else literal(each.when)
        lazy.append(GraphRows(each.test, each.wanted, switches, when, each.origin))
    # An empty range has a row of its own, so that no solver meets crossed bounds.
    upper = ranges.high.maximum(ranges.low).where(ranges.has_low, ranges.high)
    certain = np.zeros(len(nodes), bool)
    for gate, where, local in circuit.among(nodes, Joint):  # A distribution on no decision has one outcome, and no row.
        certain[where] = gate.arguments.counts[local] == 0
    for capped, ceilings in builder.ceilings:
        lowered = (upper.take(column_of[capped]) - ceilings).maximum(0)
        upper = upper - lowered.sum_by(column_of[capped], len(nodes))
    return Model(
        grounded=grounded,
        nodes=nodes,
        lower=ranges.low.where(ranges.has_low, 0).where(~certain, 1),
        upper=upper.where(ranges.has_high, 0),
        has_lower=ranges.has_low,
        has_upper=ranges.has_high,
        integer=integer,
        implied=ranges.integral & ~integer,
        rows=Lin(rows.start, column_of[rows.node], rows.coef, rows.const),
        equal=rows_with("=="),
        strict=rows_with("<"),
        origin=np.concatenate([np.full(0, -1), *(origin for _, _, origin in builder.blocks)]),
        reasons=np.concatenate([np.full(0, -1), *builder.reasons]),
        premises=np.concatenate([np.full(0, TRUE), *builder.premises]),
        groups=builder.groups,
        lazy=lazy,
        objective=objective.coef.sum_by(column_of[objective.node], len(nodes)),
        constant=objective.const.at(0),
        lifted=lifted,
    )
