"""Takes a `require`, an `assume` or a claim, and gives its rows, and the first false one in the user's own words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ...grammar import syntax as ast
from ...grammar.quoting import one_line
from ..runtime.operators import comparison
from ..runtime.values import Value, brief
from .environment import Function, Scope
from .evaluator import bindings, compiled, evaluate, holds


@dataclass(frozen=True)
class RowSource:
    """One row for each item of `generator`, or else the single row `condition`."""

    label: str | None
    condition: ast.Expr
    generator: ast.Generator | None

    @property
    def title(self) -> str:
        text = one_line(self.generator.body if self.generator else self.condition)
        return self.label or (text if len(text) <= 70 else text[:69] + "…")

    @property
    def names(self) -> list[str]:
        binders = self.generator.binders if self.generator else ()
        return list(dict.fromkeys(name for binder in binders for name in binder.pattern.names()))

    def row_name(self, values: Mapping[str, Value]) -> str:
        """Such as `covered: x = 2`."""
        where = ", ".join(f"{name} = {brief(values[name])}" for name in self.names)
        return f"{self.title}: {where}" if where else self.title

    def first_false(self, scope: Scope) -> str | None:
        if self.generator is None:
            return None if holds(self.condition, scope) else self.title
        inner, generator = dict(scope), self.generator
        body = compiled(generator.body)
        for _ in bindings(generator.binders, inner):
            counts = generator.condition is None or holds(generator.condition, inner)
            if counts and body(inner) is not True and not holds(generator.body, inner):
                return self.row_name(inner)
        return None


def _all_of(node: ast.Expr, scope: Scope) -> ast.Generator | None:
    if isinstance(node, ast.Call) and node.function == "all" and type(scope.get("all")) is not Function:
        return node.arguments[0] if isinstance(node.arguments[0], ast.Generator) else None
    return None


def row_sources(label: str | None, condition: ast.Expr, scope: Scope) -> Iterator[RowSource]:
    """A top-level `and` is split where it joins an `all(…)`."""
    if (
        isinstance(condition, ast.Logic)
        and condition.op == "and"
        and any(_all_of(x, scope) for x in condition.operands)
    ):
        for operand in condition.operands:
            yield from row_sources(label, operand, scope)
    else:
        yield RowSource(label, condition, _all_of(condition, scope))


@dataclass(frozen=True)
class FalseComparison:
    """Each side with its value, and the names that an enclosing `all` has bound."""

    left: tuple[ast.Expr, Value]
    op: str
    right: tuple[ast.Expr, Value]
    bound: dict[str, Value]


def failing_comparisons(claim: ast.Expr, scope: Scope) -> Iterator[FalseComparison]:
    """The comparisons that make a false claim false."""
    if isinstance(claim, ast.Compare):
        for left, op, right in zip(claim.operands, claim.ops, claim.operands[1:]):
            one, other = evaluate(left, scope), evaluate(right, scope)
            if not comparison(op)(one, other):
                yield FalseComparison((left, one), op, (right, other), {})
    elif isinstance(claim, ast.Logic):
        for operand in claim.operands[claim.op == "implies" :]:
            yield from () if holds(operand, scope) else failing_comparisons(operand, scope)
    elif isinstance(claim, ast.IfElse):
        yield from failing_comparisons(claim.then if holds(claim.condition, scope) else claim.otherwise, scope)
    elif "all" not in scope and (rows := _all_of(claim, scope)):
        yield from _in_first_false_row(rows, dict(scope))


def _in_first_false_row(rows: ast.Generator, scope: Scope) -> Iterator[FalseComparison]:
    for _ in bindings(rows.binders, scope):
        if (rows.condition is None or holds(rows.condition, scope)) and not holds(rows.body, scope):
            bound = {name: scope[name] for binder in rows.binders for name in binder.pattern.names()}
            yield from (replace(each, bound=bound | each.bound) for each in failing_comparisons(rows.body, scope))
            return
