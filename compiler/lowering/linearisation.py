"""The second stage of lowering: takes a circuit, and gives the linear model that the language defines."""

import operator

import numpy as np

from ...grammar.errors import SpecError
from ...grammar.quoting import one_line
from ..binding.instance import Instance
from ..ir.circuit import MissingBound
from ..ir.gates import AnyOf, Before, Compare, Gate, Joint, Select
from ..ir.linear_exprs import Lin
from ..runtime.vectors import Array, spread, starts_of
from .assembly import assemble
from .ground_problem import Extra, Grounded, ground
from .local_marginals import Tabulator
from .model import Model
from .reification import define, force
from .row_builder import Conditions, RowBuilder
from .sherali_adams import Hierarchy
from .variables import Variables


def lower(
    data: Instance, extra: Extra = (), compact: bool = False, level: int = 1, grounded: Grounded | None = None
) -> Model:
    """Lower to a linear model. Each row is `a·x + b <= 0`, `< 0` or `== 0`. Graph and triangle rows stay lazy.

    With `compact`, the integer optimum is the same, but the LP relaxation may differ.
    `grounded` saves the first stage, if it is at hand.
    """
    grounded = grounded or ground(data, extra)
    try:
        return _Lineariser(grounded, compact, level).model()
    except MissingBound:
        if grounded.derived:
            raise
        return _Lineariser(Grounded(data, extra, derive=True), compact, level).model()


class _Lineariser:
    def __init__(self, grounded: Grounded, compact: bool, level: int) -> None:
        self.grounded, self.circuit = grounded, grounded.circuit
        self.builder = RowBuilder(self.circuit, compact)
        self.tabulator = Tabulator(grounded, compact)
        self.hierarchy = Hierarchy(grounded, level) if level > 1 else None

    def model(self) -> Model:
        grounded, builder = self.grounded, self.builder
        grounded.require_rational()
        try:
            for requirement in grounded.requirements:
                builder.title, self.circuit.span = requirement.source.title, requirement.source.condition.span
                self._require(requirement.literals, requirement.first + np.arange(len(requirement.literals)))
            if self.hierarchy:
                self.hierarchy.write(builder, grounded.literals.tolist())
            for block in grounded.variables.values():
                self._type_rows(block)
            builder.title, sign = "objective", grounded.data.problem.sign
            objective = builder.linear(self._terms(grounded.objective).scaled(sign)).scaled(sign)
            self._define_columns()
        except SpecError as error:
            raise error.at(self.circuit.span) from None
        return assemble(grounded, builder, objective, self.hierarchy.terms if self.hierarchy else None)

    def _type_rows(self, block: Variables) -> None:
        """What a type says beyond its variables' bounds."""
        domain, builder = block.domain, self.builder
        builder.title, variables = f"type of {domain.name}", Lin.of_nodes(block.nodes)

        def emit(lin: Lin, op: str, entries: Array) -> None:
            builder.emit(lin, op, np.full(len(lin), -1), lambda row: f"type of {domain.entry_name(int(entries[row]))}")

        if domain.kind == "element":
            emit(variables.sum_runs(block.counts).shifted(-1), "==", np.arange(domain.size))
        for op, limit in domain.bounds if domain.kind == "real" else ():
            if len(op) == 1:
                emit(variables.shifted(-limit).scaled(1 if op == "<" else -1), "<", np.arange(domain.size))
        if domain.bounds:
            ranges = block.ranges()
            empty = np.flatnonzero(ranges.bounded & ranges.low.compare(operator.gt, ranges.high))
            emit(variables.shifted(-ranges.high).take(empty), "<=", empty)

    def _is_linear(self, literals: Array, depth: int = 0) -> Array:
        """Atoms, clauses over atoms, linear comparisons, conjunctions of these, and forms known to be as strong."""
        circuit = self.circuit
        linear = literals >> 1 < circuit.base
        for gate, where, local in circuit.among(literals >> 1, Gate):
            negated = literals[where] & 1 == 1
            if isinstance(gate, Compare):
                on_gates = gate.arguments.any_entry(gate.arguments.node >= circuit.base)[local]
                linear[where] = ~on_gates & ~(negated & (gate.op == "=="))
            elif isinstance(gate, AnyOf):
                on_gates = np.diff(starts_of(gate.literals >> 1 >= circuit.base)[gate.offsets])[local] > 0
                linear[where] = (~on_gates & (~negated | (depth < 2))) | (negated & gate.tight)
                if depth == 0 and len(joined := np.flatnonzero(negated & ~linear[where])):
                    owner, at = spread(gate.offsets[local[joined]], gate.counts[local[joined]])
                    parts = gate.literals[at] ^ 1
                    plain = self._is_linear(parts, 1) & ~self._are(parts, AnyOf) & ~self._are(parts, Before)
                    linear[where[joined]] = np.bincount(owner[~plain], minlength=len(joined)) == 0
            else:
                linear[where] = isinstance(gate, Before)
        return linear

    def _are(self, literals: Array, kind: type[Gate]) -> Array:
        found = np.zeros(len(literals), bool)
        for _, where, _ in self.circuit.among(literals >> 1, kind):
            found[where] = True
        return found

    def _require(self, literals: Array, origin: Array) -> None:
        builder = self.builder
        left = np.ones(len(literals), bool)
        hard = np.flatnonzero(~self._is_linear(literals))
        for value in (1, 0):
            rows = hard[literals[hard] & 1 != value].tolist()
            tables = {row: table for row in rows if (table := self.tabulator.table(int(literals[row] >> 1)))}
            if tables:
                _, ties, table_of = self.tabulator.distribute(list(tables.values()), value)
                builder.emit(ties, "==", origin[list(tables)][table_of])
                left[list(tables)] = False
        hard = hard[left[hard]]
        for gate, where, local in list(self.circuit.among(literals[hard] >> 1, Compare)):
            if type(gate) is not Compare:
                continue
            # A wide comparison is linear in its terms, each of which may have a distribution.
            rewritten = self.circuit.compare(self._terms(gate.arguments.take(local)), gate.op)
            literals = literals.copy()
            literals[hard[where]] = rewritten ^ (literals[hard[where]] & 1)
        builder.premises.append(literals)
        force(builder, literals[left], Conditions(np.zeros(int(left.sum()), np.int64), origin[left]))

    def _needs_no_table(self, gate: Gate, local: Array) -> Array:
        """Gates whose own rows are as strong as a distribution, or which plainly read too many decisions."""
        base, decision_of = self.circuit.base, self.grounded.decision_of
        is_linear = isinstance(gate, Select) and gate.values.known and gate.literals.max(initial=0) < 2 * base
        if is_linear or isinstance(gate, Before | Joint):
            return np.ones(len(local), bool)
        lin = gate.arguments
        first = lin.start[gate.start[local]]
        owner, at = spread(first, lin.start[gate.start[local + 1]] - first)
        nodes = lin.node[at]
        decisions = decision_of[np.where(nodes < base, nodes, 0)]

        def has(entries: Array) -> Array:
            return np.bincount(owner[entries], minlength=len(local)) > 0

        wide, on_atoms = has((nodes < base) & (decisions < 0)), ~has(nodes >= base)
        if isinstance(gate, AnyOf):
            repeated = np.append(False, (owner[1:] == owner[:-1]) & (decisions[1:] == decisions[:-1]))
            return np.asarray(wide | (on_atoms & ~has(repeated)))
        return np.asarray(wide | (on_atoms & (isinstance(gate, Select) and gate.values.known)))

    def _terms(self, lin: Lin) -> Lin:
        """With each term that has a distribution replaced by its mean."""
        lin, tables = self.hierarchy.terms(lin) if self.hierarchy else lin, {}
        for gate, where, local in list(self.circuit.among(lin.node, Gate)):
            for entry in where[~self._needs_no_table(gate, local)].tolist():
                if table := self.tabulator.table(int(lin.node[entry])):
                    tables[entry] = table
        if not tables:
            return lin
        entries = np.zeros(len(lin.node), bool)
        entries[list(tables)] = True
        means, ties, _ = self.tabulator.distribute([tables[entry] for entry in sorted(tables)], None)
        self.builder.emit(ties, "==", np.full(len(ties), -1))
        return lin.replaced(entries, means)

    def _define_columns(self) -> None:
        builder = self.builder
        done: dict[Gate, Array] = {}
        while waiting := [
            gate
            for gate, polarities in builder.polarities.items()
            if not isinstance(gate, Joint) and (polarities != done.get(gate, False)).any()
        ]:
            gate = max(waiting, key=lambda each: each.first)
            fresh, done[gate] = builder.polarities[gate] != done.get(gate, False), builder.polarities[gate].copy()
            builder.defining, self.circuit.span = gate, gate.span
            builder.title = f"defines {one_line(gate.span)[:60]}" if gate.span else "defines a column"
            for above in (False, True):
                if len(local := np.flatnonzero(fresh[int(above)])):
                    define(builder, gate, local, above)
            builder.defining = None
