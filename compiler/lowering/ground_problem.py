"""The first stage of lowering: takes an instance, and gives a circuit with a literal for each required row and a linear
expression for the objective.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..binding.instance import Instance, State
from ..columnar import coercion
from ..columnar.frames import Frame
from ..columnar.grounding import Grounder
from ..evaluation.environment import STATE, Scope
from ..evaluation.row_sources import RowSource, row_sources
from ..ir.circuit import Circuit, MissingBound
from ..ir.gates import AnyOf, Gate
from ..ir.linear_exprs import TRUE, Lin
from ..ir.node_bounds import Ranges
from ..runtime.irrational import Irrational
from ..runtime.values import Map, Row, Set, Value
from ..runtime.vectors import Array, Column, Vec
from .bound_propagation import implied_ranges
from .variables import Variables

Extra = Sequence[tuple[ast.Expr, Scope]]  # Further constraints, each with the scope that it is written in.


@dataclass(frozen=True)
class Requirement:
    """The rows of one source. They are numbered from `first` on. `items` has a column for each binder."""

    source: RowSource
    first: int
    literals: Array
    frame: Frame
    items: Sequence[Column]

    def row_name(self, row: int) -> str:
        """An item that depends on decisions has no one value, so it goes by its row's number."""
        at, columns = row - self.first, {name: self.frame[name] for name in self.source.names}
        return self.source.row_name({name: x.at(at) if x.known else f"item {at + 1}" for name, x in columns.items()})


class Grounded:
    """With `derive`, variables that have no declared bound get those that the linear rows imply."""

    def __init__(self, data: Instance, extra: Extra = (), derive: bool = False) -> None:
        self.data, self.derived = data, derive
        self._start()
        if derive:
            self._require(extra, forgiving=True)
            ranges = implied_ranges(self.circuit, self.literals)
            self._start(ranges)
        self._require(extra, forgiving=False)
        objective = data.problem.objective
        self.objective = self.linear(objective.value, data.scope) if objective else Lin.constant(Vec.full(0, 1))

    def _start(self, ranges: Ranges | None = None) -> None:
        self.circuit = Circuit()
        self.variables = {name: Variables(domain, self.circuit) for name, domain in self.data.domains.items()}
        self.decisions = {name: block.column() for name, block in self.variables.items()}
        self.requirements: list[Requirement] = []
        if ranges is not None:
            self.circuit.narrow(ranges)

    def _require(self, extra: Extra, forgiving: bool) -> None:
        sources = [(source, self.data.scope) for source in self.data.row_sources]
        sources += [(source, scope) for condition, scope in extra for source in row_sources(None, condition, scope)]
        first = 0
        for source, scope in sources:
            try:
                self.requirements.append(self._rows(source, scope, first))
            except MissingBound:
                if not forgiving:
                    raise
            first = sum(len(each.literals) for each in self.requirements)
        self.literals = np.concatenate([np.full(0, TRUE), *(each.literals for each in self.requirements)])

    def _rows(self, source: RowSource, scope: Scope, first: int) -> Requirement:
        grounder, frame = Grounder(self.circuit, self.decisions, scope.get(STATE)), Frame(1, scope)
        if source.generator is None:
            return Requirement(source, first, grounder.truth(source.condition, frame), frame, [])
        self.circuit.span = source.condition.span
        rows = grounder.generate(source.generator, frame)
        literals = self.circuit.either(rows.literals ^ 1, grounder.truth(source.generator.body, rows.frame))
        return Requirement(source, first, literals, rows.frame, rows.items)

    def linear(self, node: ast.Expr, scope: Scope) -> Lin:
        """A number, as one row over the circuit, which may grow by it."""
        try:
            grounder = Grounder(self.circuit, self.decisions, scope.get(STATE))
            self.circuit.span = node.span
            return coercion.number(self.circuit, grounder.column(node, Frame(1, scope)))
        except SpecError as error:
            raise error.at(node.span) from None

    @cached_property
    def decision_of(self) -> Array:
        """For each node below the circuit's base, `Variables.decisions`."""
        return np.concatenate([[-1], *(block.decisions() for block in self.variables.values())]).astype(np.int64)

    def require_rational(self) -> None:
        """Solvers, files and certificates hold rationals only, and no irrational number is rounded to one."""
        gates = [block for block in self.circuit.blocks if isinstance(block, Gate) and not isinstance(block, AnyOf)]
        lins = [self.objective, *(gate.arguments for gate in gates)]
        limits = [x for block in self.variables.values() if block.domain.kind == "real" for _, x in block.domain.bounds]
        if any(map(_is_irrational, [*limits, *(part for lin in lins for part in (lin.coef, lin.const))])):
            givens = (each for each in self.data.problem.all(ast.Given) if _is_irrational(self.data.scope[each.name]))
            culprit = next(givens, None)
            cause = f"`{culprit.name}` holds an irrational number" if culprit else "this has an irrational number"
            span = (culprit or self.data.problem).span
            raise SpecError(f"{cause}, and a linear model is rational", span, "round it to the digits that matter")

    def requirement_of(self, row: int) -> Requirement:
        return next(each for each in self.requirements if row < each.first + len(each.literals))

    def row_name(self, row: int) -> str:
        return self.requirement_of(row).row_name(row)

    def write(self, state: Mapping[str, Value]) -> Vec:
        """The values of the nodes below the circuit's base."""
        return Vec.concat([Vec.full(1, 1), *(block.write(state[name]) for name, block in self.variables.items())])

    def read(self, nodes: Vec) -> State:
        blocks = self.variables.items()
        return {name: block.read(nodes.take(slice(block.first, block.first + block.size))) for name, block in blocks}


def _is_irrational(value: object) -> bool:
    """Whether it is, or holds, an irrational number."""
    if isinstance(value, Vec):
        return not value.packed and any(isinstance(each, Irrational) for each in value.numerators)
    if isinstance(value, Map | Set | tuple | Row):
        return any(map(_is_irrational, value.cells if isinstance(value, Map) else value))
    return isinstance(value, Irrational)


def ground(data: Instance, extra: Extra = ()) -> Grounded:
    try:
        return Grounded(data, extra)
    except MissingBound:
        return Grounded(data, extra, derive=True)
