"""Half-reification (Feydy, Somogyi and Stuckey): takes a literal or a gate with a polarity, and writes the clauses,
big-M rows or McCormick rows for that one direction.
"""

import operator

import numpy as np

from ..columnar.positions import Follows
from ..ir.gates import AnyOf, Before, Compare, Floor, Gate, Gated, GraphTest, Maximum, Options, Takes
from ..ir.linear_exprs import FALSE, TRUE, Lin
from ..runtime.vectors import Array, Vec, spread
from .one_hot import cap_maximum, define_follows, define_levels
from .row_builder import Conditions, PendingGraphRows, RowBuilder


def force(builder: RowBuilder, literals: Array, conditions: Conditions) -> None:
    """Write `condition implies literal` for each pair. The literal's own gate gets no column."""
    circuit = builder.circuit
    plain = np.flatnonzero((literals != TRUE) & (literals >> 1 < circuit.base) & (conditions.when != FALSE))
    builder.at_least(Lin.of_literals(literals[plain]), conditions.take(plain))
    for gate, where, local in list(circuit.among(literals >> 1, Gate)):
        outer, circuit.span = circuit.span, gate.span
        for negated in (False, True):
            if (mine := literals[where] & 1 == negated).any():
                _force_gate(builder, gate, local[mine], negated, conditions.take(where[mine]))
        circuit.span = outer


def _force_gate(builder: RowBuilder, gate: Gate, local: Array, negated: bool, conditions: Conditions) -> None:
    if isinstance(gate, AnyOf):
        if not negated and len(local) == gate.size and (local[1:] > local[:-1]).all():
            _clauses(builder, gate.counts, gate.literals, conditions)
            return
        owner, at = spread(gate.offsets[local], gate.counts[local])
        if negated:
            force(builder, gate.literals[at] ^ 1, conditions.take(owner))
        else:
            _clauses(builder, gate.counts[local], gate.literals[at], conditions)
    elif isinstance(gate, Compare) and not (isinstance(gate, Takes | Follows) and (negated or conditions.when.any())):
        lin = gate.arguments.take(local)
        if not negated:
            builder.bound(lin, gate.op, conditions)
        elif gate.op != "==":
            builder.bound(-lin, "<" if gate.op == "<=" else "<=", conditions)
        else:
            circuit = builder.circuit
            force(builder, circuit.either(circuit.compare(lin, "<"), circuit.compare(-lin, "<")), conditions)
    elif isinstance(gate, Before):
        left, right = (gate.right, gate.left) if negated else (gate.left, gate.right)
        _before(builder, left, right, local, gate.strict != negated, conditions)
    elif isinstance(gate, GraphTest):
        for when, origin in zip(conditions.when.tolist(), conditions.origin.tolist()):
            _graph(builder, gate, not negated, when, origin)
    else:
        builder.at_least(Lin.of_literals(2 * (gate.first + local) + negated), conditions)


def _clauses(builder: RowBuilder, counts: Array, literals: Array, conditions: Conditions) -> None:
    """`a implies GATE` needs no column for the gate: `a` is its condition."""
    base, last = 2 * builder.circuit.base, np.cumsum(counts) - 1
    if literals.max() < base and not conditions.when.any():
        negated = Vec(literals & 1)
        rows = Lin(
            np.append(0, last + 1), literals >> 1, Vec(2 * negated.numerators - 1), -negated.sum_runs(counts) + 1
        )
        builder.emit(rows, "<=", conditions.origin)
        return
    direct = (counts == 2) & (conditions.when == TRUE) & (literals[last] >= base) & (literals[last - 1] < base)
    if direct.any():
        force(builder, literals[last[direct]], conditions.take(direct).under(literals[last[direct] - 1] ^ 1))
        counts, literals, conditions = counts[~direct], literals[np.repeat(~direct, counts)], conditions.take(~direct)
    builder.at_least(Lin.of_literals(literals).sum_runs(counts), conditions)


def _before(
    builder: RowBuilder, left: Options, right: Options, local: Array, strict: bool, conditions: Conditions
) -> None:
    """For each option t on the left: the left is below t, or the right is past it.

    By max-flow min-cut these rows are as strong as a distribution over the pairs of options.
    """
    gate, pivot = spread(left.offsets[local], left.counts[local])
    sums = []
    for side, test in ((left, operator.lt), (right, operator.gt if strict else operator.ge)):
        row, at = spread(side.offsets[local][gate], side.counts[local][gate])
        counted = side.values.take(at).compare(test, left.values.take(pivot[row]))
        sums.append(
            Lin.of_literals(side.literals[at[counted]]).sum_runs(np.bincount(row[counted], minlength=len(gate)))
        )
    builder.at_least(sums[0] + sums[1], conditions.take(gate))


def _graph(builder: RowBuilder, gate: GraphTest, wanted: bool, when: int, origin: int) -> None:
    switches = [[] if literal == TRUE else [literal] for literal in gate.literals.tolist()]
    # An edge that needs several atoms is broken by any one, and an atom counts once in a row.
    conjunctions = np.where(gate.literals & 1 & (not wanted), gate.literals >> 1, 0)
    for clause, where, local in builder.circuit.among(conjunctions, AnyOf):
        for edge, each in zip(where.tolist(), local.tolist()):
            switches[edge] = (clause.literals[clause.offsets[each] : clause.offsets[each + 1]] ^ 1).tolist()
    builder.demand_literals(np.array([literal for each in switches for literal in each], np.int64), not wanted)
    builder.demand_literals(np.array([when]), True)
    builder.graphs.append(PendingGraphRows(gate.test, wanted, switches, when, origin))


def define(builder: RowBuilder, gate: Gate, local: Array, above: bool) -> None:
    """Keep these gates' columns at least, or else at most, at their true values."""
    nodes, always = gate.first + local, Conditions.always(len(local))
    column = Lin.of_nodes(nodes)
    if isinstance(gate, Gated):
        _gated(builder, gate, local, -1 if above else 1)
    elif isinstance(gate, Takes):
        define_levels(builder, gate, local, above)
    elif isinstance(gate, Follows):
        define_follows(builder, gate, local, above)
    elif isinstance(gate, Maximum) and builder.compact and gate.values.known and not above:
        cap_maximum(builder, gate, local)
    elif isinstance(gate, Floor):
        gap = gate.arguments.take(local) - column
        builder.bound(gap.shifted(-1) if above else -gap, "<" if above else "<=", always)
    elif isinstance(gate, Maximum):
        circuit = builder.circuit
        owner, at = spread(gate.offsets[local], gate.counts[local])
        excess = gate.values.take(at) - column.take(owner)
        if above:
            builder.bound(excess, "<=", always.take(owner).under(gate.literals[at]))
        else:
            reached = circuit.both(gate.literals[at], circuit.compare(-excess, "<="))
            force(builder, circuit.any_of(gate.counts[local], reached), always)
    elif isinstance(gate, AnyOf | Compare | Before | GraphTest):
        force(builder, 2 * nodes + above, always.under(2 * nodes + above))


def _gated(builder: RowBuilder, gate: Gated, local: Array, sign: int) -> None:
    """McCormick's rows for `sign * column <= sign * literal * value`."""
    circuit, literals = builder.circuit, gate.literals[local]
    value, column = gate.right.take(local).scaled(sign).merged(), Lin.of_nodes(gate.first + local).scaled(sign)
    ranges = circuit.ranges().of(value)
    for upper, has in ((True, ranges.has_high), (False, ranges.has_low)):
        if not has.all():
            raise circuit.missing_bound(value.take(np.flatnonzero(~has)[:1]), upper)
    high = ranges.high
    # In `value if value <= cap`, the cap is a tighter bound.
    for test, where, each in circuit.among(np.where(literals & 1, 0, literals >> 1), Compare):
        cap = (value.take(where) - test.arguments.take(each)).merged()
        capped = np.zeros(len(local), bool)
        capped[where] = cap.counts == 0
        high = high.where(~capped, high.minimum(cap.const.sum_by(where, len(local))))
    if sign > 0:
        builder.ceilings.append((gate.first + local, high.maximum(0)))
    origin = np.full(len(local), -1)
    builder.emit(column - Lin.of_literals(literals).scaled(high), "<=", origin)
    builder.emit(column - value + Lin.of_literals(literals ^ 1).scaled(ranges.low), "<=", origin)
