"""The clauses and costs of a small covering problem, read by the evaluator.

On a few dozen elements, grounding costs ten times what a covering algorithm does, and a proof runs it on thousands of
instances. This gives the same rows in the same order, or nothing where the problem has any other form.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

from ...compiler.binding.instance import Instance
from ...compiler.evaluation.environment import Scope, free_names
from ...compiler.evaluation.evaluator import bindings, compiled, evaluate_as, holds
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.values import Row, Set
from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError

_MOST_ELEMENTS, _MOST_ROWS = 40, 200
Reader = Callable[[Scope, Set, set[int]], bool]  # Adds a clause's elements, and says if the data alone satisfies it.


@dataclass(frozen=True)
class SmallCover:
    """Elements are positions in the pool of the subset `name`. A row that always holds is None."""

    name: str
    rows: list[list[int] | None]
    costs: list[Number]


class _OtherForm(Exception):
    pass


class _Form:
    """A problem with one subset, which must meet clauses at the least sum of costs."""

    def __init__(self, problem: ast.Problem) -> None:
        finds, objective = problem.all(ast.Find), problem.objective
        if len(finds) != 1 or finds[0].axes or objective is None or objective.sense != "minimize":
            raise _OtherForm
        self.name, self.varying = finds[0].name, {finds[0].name}
        for let in problem.all(ast.Let):
            self.varying |= {let.name} if free_names(let.body) & self.varying else set()
        declared = {each.name for each in problem.members if isinstance(each, ast.Given | ast.Let)}
        bound = {name for node in problem.walk() if isinstance(node, ast.Pattern) for name in node.names()}
        if bound & self.varying or (declared | bound) & {"all", "any", "sum", "count"}:
            raise _OtherForm
        self.sources = [self._source(each.condition) for each in problem.all(ast.Require)]
        self.cost = self._cost(objective.value)

    def _data(self, *nodes: ast.Node | None) -> None:
        if any(node is not None and free_names(node) & self.varying for node in nodes):
            raise _OtherForm

    def _is_subset(self, node: ast.Expr) -> bool:
        return isinstance(node, ast.Name) and node.id == self.name

    def _source(self, node: ast.Expr) -> tuple[ast.Generator | None, Reader]:
        if (rows := _generator_of(node, "all")) is not None:
            self._data(*rows.binders, rows.condition)
        elif isinstance(node, ast.Logic) and node.op == "and":  # It may stand for several rows.
            raise _OtherForm
        return rows, self._clause(rows.body if rows else node)

    def _cost(self, node: ast.Expr) -> ast.Generator | None:
        """None where each element costs 1."""
        if isinstance(node, ast.Call) and node.function == "count" and self._is_subset(node.arguments[0]):
            return None
        terms = _generator_of(node, "sum")
        if terms is None or len(terms.binders) > 1 or terms.condition or not self._is_subset(terms.binders[0].source):
            raise _OtherForm
        self._data(terms.body)
        return terms

    def _clause(self, node: ast.Expr) -> Reader:
        if not free_names(node) & self.varying:
            return lambda scope, pool, found: holds(node, scope)
        if isinstance(node, ast.Logic) and node.op == "or":
            return _either([self._clause(operand) for operand in node.operands])
        if isinstance(node, ast.Compare) and node.ops == ("in",) and self._is_subset(node.operands[1]):
            self._data(node.operands[0])
            return _member(node.operands[0])
        if (terms := _generator_of(node, "any")) is None:
            raise _OtherForm
        self._data(*terms.binders, terms.condition)
        body = self._clause(terms.body)
        return lambda scope, pool, found: sum(body(inner, pool, found) for inner in _accepted(terms, scope)) > 0


def _generator_of(node: ast.Expr, function: str) -> ast.Generator | None:
    if isinstance(node, ast.Call) and node.function == function and isinstance(node.arguments[0], ast.Generator):
        return node.arguments[0]
    return None


def _accepted(generator: ast.Generator, scope: Scope) -> Iterator[Scope]:
    inner, condition = dict(scope), generator.condition
    for count, _ in enumerate(bindings(generator.binders, inner)):
        if count > _MOST_ROWS:
            raise _OtherForm
        if condition is None or holds(condition, inner):
            yield inner


def _either(parts: list[Reader]) -> Reader:
    def read(scope: Scope, pool: Set, found: set[int]) -> bool:
        for part in parts:  # noqa: SIM110, as `any` on a generator takes twice as long.
            if part(scope, pool, found):
                return True
        return False

    return read


def _member(element: ast.Expr) -> Reader:
    code = compiled(element)

    def read(scope: Scope, pool: Set, found: set[int]) -> bool:
        value = code(scope)
        if type(value) not in (int, str, Row):  # A tuple may match several rows, and a symbolic number any element.
            raise _OtherForm
        if (position := pool.position(value)) >= 0:
            found.add(position)
        return False

    return read


@cache
def _form_of(problem: ast.Problem) -> _Form | None:
    try:
        return _Form(problem)
    except _OtherForm:
        return None


def _rows(form: _Form, scope: Scope, pool: Set) -> Iterator[list[int] | None]:
    for generator, read in form.sources:
        for inner in _accepted(generator, scope) if generator else [scope]:
            found: set[int] = set()
            if read(inner, pool, found):
                yield None
            elif found:
                yield sorted(found)
            else:  # Grounding names the row that nothing can cover.
                raise _OtherForm


def small_cover(data: Instance) -> SmallCover | None:
    form = None if data.large else _form_of(data.problem)
    if form is None or data.domains[form.name].kind != "subset":
        return None
    pool = data.domains[form.name].pool_list[0]
    if len(pool) > _MOST_ELEMENTS:
        return None
    try:
        rows, costs, terms = list(_rows(form, data.scope, pool)), list[Number]([1] * len(pool)), form.cost
        if terms is not None:
            scopes = _accepted(terms, data.scope | {form.name: pool})
            costs = [evaluate_as(ops.number, terms.body, each) for each in scopes]
    except LimitError:
        raise
    except (_OtherForm, SpecError):  # Grounding reports the error.
        return None
    return SmallCover(form.name, rows, costs)
