"""Takes a permutation's pair variables, and gives its positions and successors as gates.

Every use shares one set, so that assignment rows can tie them together.
"""

from functools import cached_property

import numpy as np

from ...grammar.limits import enforce
from ..ir.circuit import Circuit
from ..ir.gates import Compare, Select, Takes
from ..ir.linear_exprs import FALSE, TRUE, Lin
from ..runtime.vectors import Array, Same, Vec
from .decision_columns import Order, Place


class Positions(Select):
    """Gate i is the position of element i."""

    def __init__(self, circuit: Circuit, first: int, size: int) -> None:
        enforce("model", size * size)
        self.circuit, self.order = circuit, Order(np.array([first]), np.array([size]), Same(None, 1))
        element, other = np.divmod(np.arange(size * size), size)
        sums = Lin.of_literals(self.order.before(other, element)).sum_runs(np.full(size, size))
        super().__init__(np.ones(size, np.int64), np.full(size, TRUE), sums.shifted(1))
        self.nodes = circuit.add(self)

    @cached_property
    def at(self) -> Array:
        """Row i has the literals that say that element i is first, second, and so on."""
        size = self.size
        gate = Takes(Lin.of_nodes(self.nodes), np.full(size, size), Vec(np.tile(np.arange(1, size + 1), size)), True)
        return 2 * self.circuit.add(gate).reshape(size, size)

    @cached_property
    def follows(self) -> Array:
        """In row i and column j, the literal that says that element j comes straight after element i."""
        result = np.full((self.size, self.size), FALSE)
        gate = Follows(self)
        result[gate.earlier, gate.later] = 2 * self.circuit.add(gate)
        return result


class Follows(Compare):
    """For each ordered pair of a permutation's elements, whether the later comes straight after the earlier."""

    name = "follows"

    def __init__(self, positions: Positions) -> None:
        self.order, self.at = positions.order, positions.at
        self.earlier, self.later = np.nonzero(~np.eye(positions.size, dtype=bool))
        steps = Lin.of_nodes(positions.nodes[self.later]) - Lin.of_nodes(positions.nodes[self.earlier])
        super().__init__(steps.shifted(-1), "==")


def position(circuit: Circuit, place: Place) -> Lin:
    nodes = np.zeros(len(place), np.int64)
    orders, codes = np.unique(np.stack([place.order.first, place.order.sizes], axis=1), axis=0, return_inverse=True)
    for code, (first, size) in enumerate(orders.tolist()):
        if (key := (Positions, first, size)) not in circuit.shared:
            circuit.shared[key] = Positions(circuit, first, size)
        mine = codes.ravel() == code
        nodes[mine] = circuit.shared[key].nodes[place.element[mine]]
    return Lin.of_nodes(nodes)


def is_zero(circuit: Circuit, difference: Lin) -> Array:
    """Literals for `difference == 0`. One that fixes a position, or makes two neighbours, is a shared one."""
    result = np.full(len(difference), -1)
    for gate, _, _ in list(circuit.among(difference.node, Positions)):
        lin = difference.merged()
        if not (lin.coef.rational and lin.const.rational):
            break
        local = lin.node - gate.first
        foreign = lin.any_entry((local < 0) | (local >= gate.size) | abs(lin.coef).compare(np.not_equal, 1))
        fitting = ~foreign & lin.const.whole() & abs(lin.const).compare(np.less_equal, gate.size)
        rows = np.flatnonzero(fitting & (lin.counts > 0) & (lin.counts < 3))
        first, last = lin.start[rows], lin.start[rows + 1] - 1
        # With the sign of the first term divided out, a row says `one == wanted`, or `one - other == wanted`.
        wanted = Vec.of((-lin.const.take(rows) * lin.coef.take(first)).tolist()).numerators
        one, other = local[first], local[last]
        if (fixed := (one == other) & (wanted >= 1)).any():
            result[rows[fixed]] = gate.at[one[fixed], wanted[fixed] - 1]
        opposed = (lin.coef.take(first) + lin.coef.take(last)).compare(np.equal)
        for step, earlier, later in ((1, other, one), (-1, one, other)):
            if (near := opposed & (wanted == step)).any():
                result[rows[near]] = gate.follows[earlier[near], later[near]]
    rest = np.flatnonzero(result < 0)
    result[rest] = circuit.compare(difference.take(rest), "==")
    return result
