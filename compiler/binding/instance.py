"""A problem bound to its data. It takes a value for each decision, and gives the objective or a violated row."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..columnar.grounding import evaluate_in_bulk
from ..evaluation.conflict_rows import ConflictRows
from ..evaluation.environment import STATE, Scope
from ..evaluation.evaluator import evaluate
from ..evaluation.row_sources import RowSource, row_sources
from ..runtime import operators as ops
from ..runtime.numbers import Number
from ..runtime.values import Subset, Value
from .domains import Domain

_FEW_ROWS = 500_000
State = dict[str, Value]  # The value of each decision.


def value_of(node: ast.Expr, scope: Scope, large: bool) -> Value:
    return evaluate_in_bulk(node, scope) if large else evaluate(node, scope)


def first_false(source: RowSource, scope: Scope, large: bool) -> str | None:
    return None if large and evaluate_in_bulk(source.condition, scope) is True else source.first_false(scope)


@dataclass(eq=False)
class Instance:
    """`scope` has the givens, the `let`s and the decisions' names. `notes` are remarks on how the data was read."""

    problem: ast.Problem
    scope: Scope
    domains: dict[str, Domain]
    large: bool = False
    notes: list[str] = field(default_factory=list)
    in_bulk: bool = False  # Whether a solution is checked and valued on columns.

    @property
    def givens(self) -> dict[str, Value]:
        return {given.name: self.scope[given.name] for given in self.problem.all(ast.Given)}

    @property
    def row_sources(self) -> list[RowSource]:
        requires = self.problem.all(ast.Require)
        return [source for each in requires for source in row_sources(each.label, each.condition, self.scope)]

    def initial_state(self) -> State:
        return {name: domain.initial() for name, domain in self.domains.items()}

    def objective(self, state: Mapping[str, Value]) -> Number:
        """0 for a problem that has none."""
        objective = self.problem.objective
        if objective is None:
            return 0
        try:
            return ops.number(value_of(objective.value, {**self.scope, STATE: state}, self.large or self.in_bulk))
        except SpecError as error:
            raise error.at(objective.value.span) from None

    def violation(self, state: Mapping[str, Value]) -> str | None:
        """Why this is no feasible solution, or None if it is one."""
        try:
            for name, domain in self.domains.items():
                domain.validated(state[name])
        except SpecError as error:
            return error.cause
        scope = {**self.scope, STATE: state}
        return next(filter(None, (self._first_false(source, scope) for source in self.row_sources)), None)

    def conflict_rows(self, source: RowSource) -> ConflictRows | None:
        rows = ConflictRows.of(source, self.problem, self.scope)
        domain = self.domains[rows.decision] if rows else None
        is_plain = domain and domain.kind == "subset" and domain.keys is None and not domain.pool_list[0].has_rows
        return rows if is_plain else None

    def _first_false(self, source: RowSource, scope: Scope) -> str | None:
        if self.large and (rows := self.conflict_rows(source)):
            subset = ops.expect(scope[STATE][rows.decision], Subset)
            if 16 * len(subset) <= len(subset.pool) and len(subset) ** len(rows.levels) <= _FEW_ROWS:
                with suppress(SpecError):  # Its index may read what a filter guards.
                    return rows.first_false(scope)
        return first_false(source, scope, self.large or self.in_bulk)
