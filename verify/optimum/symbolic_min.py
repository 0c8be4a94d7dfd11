"""Takes guarded values, and gives their minimum as one defined variable, so that the path does not fork."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial

from ...compiler.binding.instance import State
from ...compiler.evaluation.environment import Form, Function, Scope
from ...compiler.evaluation.evaluator import evaluate, named_function
from ...compiler.runtime.builtins import members
from ...compiler.runtime.numbers import Number, Undecided, is_rational
from ...compiler.runtime.operators import elements, number
from ...compiler.runtime.values import List, Value
from ...grammar import syntax as ast
from ..symbolic import polynomials as poly
from ..symbolic.formulas import ANY_SIGN, NOT_NEGATIVE, TRUE, Formula, Point, Variable
from ..symbolic.path_explorer import Path
from ..symbolic.symbolic_number import Symbolic, defined, identity, quotient_of, relation, value_at

_MOST_COMPARED = 300


@dataclass(frozen=True)
class GuardedValue:
    """Under the condition, some solution costs this little, or comes as near to it as one likes."""

    condition: Formula
    cost: Number
    state: State | None = None
    region: Formula = TRUE  # With real decisions: where those of `state` may lie, and what they then cost.
    varying_cost: Number | None = None


def least(path: Path, costs: Sequence[GuardedValue]) -> Number:
    """The least cost whose condition holds. One of the conditions must hold on this branch."""
    formulas = path.formulas
    costs = _undominated(path, costs)
    if len(costs) == 1:
        return costs[0].cost

    def compute(point: Point) -> Number:
        return min((value_at(point, each.cost) for each in costs if point.satisfies(each.condition)), default=0)

    def define(best: Symbolic) -> Formula:
        below = [formulas.any([formulas.negated(o.condition), relation(path, best, "<=", o.cost)]) for o in costs]
        met = [formulas.all([o.condition, relation(path, best, ">=", o.cost)]) for o in costs]
        return formulas.all([*below, formulas.any(met)])

    key = ("least", frozenset((each.condition, identity(each.cost)) for each in costs))
    if key not in path.memory:
        tops, bottoms = zip(*[quotient_of(path, each.cost) for each in costs])
        variable = Variable("an optimum", NOT_NEGATIVE if all(map(formulas.sign, tops)) else ANY_SIGN, compute=compute)
        if all(bottom is poly.ONE for bottom in bottoms):
            variable.least_of = [(each.condition, top) for each, top in zip(costs, tops)]
        path.memory[key] = defined(path, key, variable, define)
    best: Number = path.memory[key]
    return best


def _undominated(path: Path, costs: Sequence[GuardedValue]) -> list[GuardedValue]:
    if all(each.condition is TRUE and type(each.cost) is not Symbolic for each in costs):
        with suppress(Undecided):  # Two irrational costs may be equal.
            return [min(costs, key=lambda each: each.cost)]
    sure: list[GuardedValue] = []
    by_cost: dict[object, list[GuardedValue]] = {}
    distinct = {(each.condition, identity(each.cost)): each for each in costs}
    for each in sorted(distinct.values(), key=lambda each: each.condition is not TRUE):
        if any(_surely_at_most(path, other.cost, each.cost) for other in sure[:_MOST_COMPARED]):
            continue
        if each.condition is TRUE and len(sure) > _MOST_COMPARED:
            sure.append(each)
        elif each.condition is TRUE:
            sure = [other for other in sure if not _surely_at_most(path, each.cost, other.cost)] + [each]
        else:
            by_cost.setdefault(identity(each.cost), []).append(each)
    merged = (GuardedValue(path.formulas.any(o.condition for o in same), same[0].cost) for same in by_cost.values())
    return [*sure, *merged]


def _surely_at_most(path: Path, one: Number, other: Number) -> bool:
    (top, bottom), (other_top, other_bottom) = quotient_of(path, one), quotient_of(path, other)
    if bottom != other_bottom or any(c > other_top.get(monomial, 0) for monomial, c in top.items()):
        return False
    return bool(path.formulas.sign(poly.plus(other_top, top, -1)))


@cache
def has_extremes(problem: ast.Problem) -> bool:
    return any(isinstance(node, ast.Call) and node.function in ("min", "max") for node in problem.walk())


def without_forks(path: Path, scope: Scope) -> Scope:
    """A copy in which `min` and `max` of symbolic numbers do not fork, in its functions too."""
    forms = {name: Form(partial(_extreme, path, sign)) for name, sign in (("min", 1), ("max", -1))}
    renewed: dict[int, Function] = {}

    def copied(scope: Scope) -> Scope:
        for meaning in scope.values():
            if type(meaning) is Function and id(meaning) not in renewed:
                renewed[id(meaning)] = replace(meaning, scope=copied(meaning.scope))
        return {**forms, **{name: renewed.get(id(meaning), meaning) for name, meaning in scope.items()}}

    return copied(scope)


@cache
def _as_list(generator: ast.Generator) -> ast.Expr:
    return ast.Comprehension(generator.span, "list", generator)


def _extreme(path: Path, sign: int, call: ast.Call, scope: Scope) -> Value:
    first = call.arguments[0]
    if isinstance(first, ast.Generator):
        values = list(elements(evaluate(_as_list(first), scope)))
        if not values and first.default is not None:
            return evaluate(first.default, scope)
    else:
        values = [evaluate(argument, scope) for argument in call.arguments]
        values = list(members(values[0])) if len(values) == 1 else values
    symbolic = [value for value in values if not is_rational(value)]
    if symbolic and all(type(x) is Symbolic and quotient_of(path, x)[1] is poly.ONE for x in symbolic):
        return sign * least(path, [GuardedValue(TRUE, sign * number(value)) for value in values])
    return named_function(call, scope)(List(values))
