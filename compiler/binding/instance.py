"""A problem bound to its data. It takes a value for each decision, and gives the objective or a violated row."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..columnar.grounding import evaluate_in_bulk
from ..evaluation.environment import STATE, Scope
from ..evaluation.evaluator import evaluate
from ..evaluation.row_sources import RowSource, row_sources
from ..runtime import operators as ops
from ..runtime.numbers import Number
from ..runtime.values import Value
from .domains import Domain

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
            return ops.number(value_of(objective.value, {**self.scope, STATE: state}, self.large))
        except SpecError as error:
            raise error.at(objective.value.span) from None

    def violation(self, state: Mapping[str, Value]) -> str | None:
        """Why this is no feasible solution, or None if it is one."""
        try:
            for name, domain in self.domains.items():
                domain.conformed(state[name])
        except SpecError as error:
            return error.cause
        scope = {**self.scope, STATE: state}
        return next(filter(None, (first_false(source, scope, self.large) for source in self.row_sources)), None)
