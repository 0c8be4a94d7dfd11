"""Reads the fast lowering's model as a proposal: what each column stands for, each row, and what it follows from.

Nothing that it gives is believed. A column may stand for any term at all, since rows are proved about that term.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..compiler.columnar.positions import Positions
from ..compiler.ir import gates
from ..compiler.ir.graph_properties import GraphProperty
from ..compiler.ir.linear_exprs import Lin
from ..compiler.lowering import Model
from ..compiler.reference import terms
from ..compiler.reference.entailment import Facts, Outcome, Prover
from ..compiler.reference.guarded_values import Measure
from ..compiler.reference.symbolic_ops import edge_connected
from ..compiler.reference.terms import ONE, Term
from ..compiler.reference.unknowns import Unknowns
from ..compiler.runtime.numbers import Rational
from ..compiler.runtime.values import Set, Value

Linear = tuple[dict[int, Rational], Rational]  # Coefficients by column, and a constant.


class Origin(NamedTuple):
    """A required row: its number, that of its source, and its binders' items where they are known."""

    number: int
    source: int
    items: tuple[Value | None, ...]


class ProposedRow(NamedTuple):
    """`linear op 0`. The `draft` is the same sum before products and selections were multiplied out."""

    linear: Linear
    op: str
    draft: Term | None
    origin: Origin | None


def property_truth(test: GraphProperty, present: Sequence[Term]) -> Term:
    """What `GraphProperty.holds` means, in the language's built-ins."""
    edges = list(zip(present, test.ends))
    if test.kind == "edge_connectivity":
        return edge_connected(edges, test.terminals, test.k)
    if test.kind == "connects":
        return Measure("connects", edges, (Set(test.terminals),)).at_least(1)
    if test.kind in ("cycle", "directed_cycle"):
        return ~Measure("forest" if test.kind == "cycle" else "acyclic", edges).at_least(1)
    measure = Measure(test.kind, edges, test.terminals)
    return ~measure.at_least(test.k + 1) if test.kind == "hops" else measure.at_least(test.k)


def _each_row(lin: Lin) -> Iterator[Linear]:
    """Of rows in which no node stands twice."""
    cuts, nodes, coefs = lin.start.tolist(), lin.node.tolist(), lin.coef.rationals()
    for const, first, last in zip(lin.const.rationals(), cuts, cuts[1:]):
        yield dict(zip(nodes[first:last], coefs[first:last])), const


class Proposal:
    def __init__(self, model: Model, unknowns: Unknowns, prover: Prover) -> None:
        self.model, self.circuit, self.unknowns, self.prover = model, model.grounded.circuit, unknowns, prover
        self._nodes: list[int] = model.nodes.tolist()
        self._terms = dict(enumerate([ONE, *unknowns.variables]))
        self._is_partition: dict[Term, bool] = {}

    def column(self, column: int) -> Term:
        return self._term(self._nodes[column])

    def literal(self, code: int) -> Term:
        return ~self._term(code >> 1) if code & 1 else self._term(code >> 1)

    def premise(self, origin: Origin) -> Term:
        """The required row as the circuit has it."""
        return self.literal(int(self.model.premises[origin.number]))

    def _term(self, node: int) -> Term:
        if node not in self._terms:
            gate = self.circuit.block_of(node)
            self._terms[node] = self._gate(gate, node - gate.first) if isinstance(gate, gates.Gate) else ONE
        return self._terms[node]

    def _sum(self, linear: Linear) -> Term:
        return terms.combination(((coef, self._term(node)) for node, coef in linear[0].items()), linear[1])

    def _gate(self, gate: gates.Gate, local: int) -> Term:
        if isinstance(gate, gates.AnyOf):
            return terms.any_of(map(self._truth, gate.literals[gate.offsets[local] : gate.offsets[local + 1]].tolist()))
        if isinstance(gate, Positions) and (order := self.unknowns.orders.get(int(gate.order.first[0]) - 1)):
            return order.places[local]
        rows = gate.arguments.take(np.arange(gate.start[local], gate.start[local + 1])).merged()
        if isinstance(gate, gates.Joint) and rows.node.max(initial=0) < self.circuit.base:
            misses = next(_each_row(rows))[0]
            return terms.all_of(self._truth(2 * node + (coef > 0)) for node, coef in misses.items())
        args = [self._sum(row) for row in _each_row(rows)]
        if isinstance(gate, gates.GraphTest):
            return property_truth(gate.test, [_as_truth(arg) for arg in args])
        return self._test(gate, args[0]) if gate.boolean else self._number(gate, local, args)

    def _truth(self, code: int) -> Term:
        return _as_truth(self.literal(code))

    @staticmethod
    def _test(gate: gates.Gate, difference: Term) -> Term:
        op = gate.op if isinstance(gate, gates.Compare | gates.Before) else "=="
        return {"<=": terms.at_most, "<": terms.below, "==": terms.equals}[op](difference)

    def _number(self, gate: gates.Gate, local: int, args: list[Term]) -> Term:
        if isinstance(gate, gates.Product):
            return terms.times(*args)
        if isinstance(gate, gates.Floor):
            return terms.floor(args[0])
        if isinstance(gate, gates.Remainder):
            return terms.remainder(args[1], gate.divisor.take(slice(local, local + 1)).rationals()[0])
        cases = [(_as_truth(guard), value) for guard, value in terms.cases_of(args)]
        if isinstance(gate, gates.Maximum):
            return terms.maximum(cases)
        if (count := terms.total(guard for guard, _ in cases)) not in self._is_partition:
            outcome = self.prover.follows(terms.equals(count - ONE), Facts(()), patient=False)
            self._is_partition[count] = outcome is Outcome.PROVED
        return terms.select(cases) if self._is_partition[count] else terms.total(terms.gated(*each) for each in cases)

    def origins(self, numbers: Sequence[int]) -> dict[int, Origin]:
        wanted, found = np.unique(np.array(numbers, np.int64)), dict[int, Origin]()
        for source, each in enumerate(self.model.grounded.requirements):
            mine = wanted[(wanted >= each.first) & (wanted < each.first + len(each.literals))]
            taken = [column.take(mine - each.first) for column in each.items]
            columns = [column.tolist() if column.known else [None] * len(mine) for column in taken]
            found |= {number: Origin(number, source, tuple(items)) for number, *items in zip(mine.tolist(), *columns)}
        return found

    def rows(self, numbers: Sequence[int]) -> Iterator[ProposedRow]:
        model, wanted = self.model, np.array(numbers, np.int64)
        reasons = model.reasons[wanted].tolist()
        origins = self.origins(reasons)
        homes = np.searchsorted([group.first for group in model.groups], wanted, side="right") - 1
        ops = np.select([model.equal[wanted], model.strict[wanted]], ["==", "<"], "<=").tolist()
        linears = _each_row(model.rows.take(wanted).merged())
        for number, linear, op, home, reason in zip(numbers, linears, ops, homes.tolist(), reasons):
            group = model.groups[home]
            drafts = _each_row(group.draft.take(np.array([number - group.first])).merged()) if group.draft else ()
            yield ProposedRow(linear, op, next(map(self._sum, drafts), None), origins.get(reason))


def _as_truth(term: Term) -> Term:
    return term if term.is_truth else ~terms.at_most(term)
