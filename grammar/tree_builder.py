"""Builds the syntax tree while Lark parses: one method for each rule of spec.lark."""

from dataclasses import dataclass
from typing import Any, TypeVar

from . import syntax as s
from .errors import Span, SpecError
from .literals import number_value, text_value
from .operator_chains import chain
from .tokens import Token

T = TypeVar("T")
Parts = list[Any]


@dataclass
class _Group:
    """What a rule yields when it has no node of its own."""

    span: Span
    kind: str
    items: tuple[Any, ...]


def _span(parts: Parts) -> Span:
    first: Span = parts[0].span
    return Span(first.source, first.start, parts[-1].span.end)


def _all(parts: Parts, kind: type[T]) -> tuple[T, ...]:
    return tuple(part for part in parts if isinstance(part, kind))


def _members(parts: Parts) -> tuple[Any, ...]:
    """The nodes after the opening brace."""
    start = next((i for i, part in enumerate(parts) if isinstance(part, Token) and part.text == "{"), len(parts))
    return _all(parts[start:], s.Node)


def _grouped(parts: Parts, kind: str) -> tuple[Any, ...]:
    return tuple(item for group in _all(parts, _Group) if group.kind == kind for item in group.items)


def _names(parts: Parts) -> list[str]:
    return [token.text for token in _all(parts, Token) if token.type == "NAME"]


def _after(parts: Parts, word: str) -> Any:
    """What follows a keyword or symbol, or None if that is absent."""
    for part, following in zip(parts, parts[1:]):
        if isinstance(part, Token) and part.type != "NAME" and part.text == word:
            return following
    return None


def _as_pattern(expr: s.Expr) -> s.Pattern:
    if isinstance(expr, s.Name):
        return s.Pattern(expr.span, expr.id)
    if isinstance(expr, s.Display) and expr.kind == "tuple":
        return s.Pattern(expr.span, None, tuple(map(_as_pattern, expr.items)))
    raise SpecError("expected a name, or a tuple of names, before `in`", expr.span)


def _is_axis(expr: s.Expr) -> bool:
    return isinstance(expr, s.Compare) and expr.ops == ("in",)


def _as_axis(expr: s.Expr) -> s.Binder:
    if isinstance(expr, s.Compare) and expr.ops == ("in",):
        return s.Binder(expr.span, _as_pattern(expr.operands[0]), expr.operands[1])
    return s.Binder(expr.span, s.Pattern(expr.span, "_"), expr)


class Builder:
    def file(self, parts: Parts) -> tuple[s.Node, ...]:
        return tuple(parts)

    def expression(self, parts: Parts) -> tuple[s.Node, ...]:
        return tuple(parts)

    # Declarations

    def problem(self, parts: Parts) -> s.Problem:
        return s.Problem(_span(parts), parts[1].text, _members(parts))

    def instance(self, parts: Parts) -> s.Instance:
        parameters, file, form = _grouped(parts, "parameters"), _after(parts, "from"), _after(parts, "as")
        return s.Instance(_span(parts), parts[1].text, parameters, _after(parts, ":"), file, form, _members(parts))

    def algorithm(self, parts: Parts) -> s.Algorithm:
        steps = tuple(member for member in _members(parts) if not isinstance(member, s.Given))
        return s.Algorithm(_span(parts), parts[1].text, parts[3], _all(parts, s.Given), steps, _grouped(parts, "claim"))

    def family(self, parts: Parts) -> s.Family:
        return s.Family(_span(parts), parts[1].text, parts[3], _members(parts))

    def lemma(self, parts: Parts) -> s.Lemma:
        return s.Lemma(_span(parts), parts[1].text, _members(parts), _grouped(parts, "claim"))

    def reduction(self, parts: Parts) -> s.Reduction:
        return s.Reduction(_span(parts), parts[1].text, parts[3], parts[5], _members(parts), _grouped(parts, "claim"))

    def given(self, parts: Parts) -> s.Given:
        axes = _grouped(parts, "axes")
        return s.Given(_span(parts), _names(parts)[0], axes, _after(parts, ":"), _after(parts, "default"))

    def find(self, parts: Parts) -> s.Find:
        return s.Find(_span(parts), parts[1].text, _grouped(parts, "axes"), parts[-1])

    def assume(self, parts: Parts) -> s.Assume:
        return s.Assume(_span(parts), next(iter(_names(parts)), None), parts[-1])

    def require(self, parts: Parts) -> s.Require:
        return s.Require(_span(parts), next(iter(_names(parts)), None), parts[-1])

    def let(self, parts: Parts) -> s.Let:
        parameters = parts[2].items if isinstance(parts[2], _Group) else None
        return s.Let(_span(parts), parts[1].text, parameters, parts[-1])

    def objective(self, parts: Parts) -> s.Objective:
        return s.Objective(_span(parts), parts[0].text, parts[1])

    def fill(self, parts: Parts) -> s.Fill:
        return s.Fill(_span(parts), parts[0].text, _grouped(parts, "axes"), parts[-1])

    def vary(self, parts: Parts) -> s.Vary:
        name, *column = _names(parts)
        return s.Vary(_span(parts), name, _grouped(parts, "axes"), next(iter(column), None), _after(parts, "in"))

    def claim(self, parts: Parts) -> _Group:
        return _Group(_span(parts), "claim", (parts[1],))

    def induction(self, parts: Parts) -> s.Induction:
        return s.Induction(_span(parts), self.name(parts[2:]))

    def function(self, parts: Parts) -> s.Function:
        return s.Function(_span(parts), parts[1].text, parts[2].items, parts[3].items)

    def parameters(self, parts: Parts) -> _Group:
        return _Group(_span(parts), "parameters", tuple(_names(parts)))

    def axes(self, parts: Parts) -> _Group:
        return _Group(_span(parts), "axes", tuple(map(_as_axis, _all(parts, s.Expr))))

    def reference(self, parts: Parts) -> s.Ref[Any]:
        return s.Ref(_span(parts), parts[0].text, _all(parts, s.Argument))

    def argument(self, parts: Parts) -> s.Argument:
        return s.Argument(_span(parts), parts[0].text if len(parts) > 1 else None, parts[-1])

    # Types

    def number_type(self, parts: Parts) -> s.NumberType:
        return s.NumberType(_span(parts), parts[0].text, _grouped(parts, "bounds"))

    def bound(self, parts: Parts) -> _Group:
        span, op, value = _span(parts), parts[0].text, parts[1]
        if op != "in":
            return _Group(span, "bounds", (s.Bound(span, op, value),))
        if not (isinstance(value, s.Binary) and value.op == ".."):
            fix = "for one element of a set, write that set alone as the type"
            raise SpecError("expected a range `lo..hi` after `in`", value.span, fix)
        return _Group(span, "bounds", (s.Bound(span, ">=", value.left), s.Bound(span, "<=", value.right)))

    def domain_type(self, parts: Parts) -> s.DomainType:
        return s.DomainType(_span(parts), parts[0].text if len(parts) > 1 else "element", parts[-1])

    def set_type(self, parts: Parts) -> s.SetType:
        return s.SetType(_span(parts), len(parts) > 1)

    def table_type(self, parts: Parts) -> s.TableType:
        return s.TableType(_span(parts), _all(parts, s.Given))

    # Steps

    def block(self, parts: Parts) -> _Group:
        return _Group(_span(parts), "block", _all(parts, s.Node))

    def var(self, parts: Parts) -> s.Var:
        return s.Var(_span(parts), parts[1].text, _grouped(parts, "axes"), parts[-1])

    def unpack(self, parts: Parts) -> s.Unpack:
        return s.Unpack(_span(parts), parts[0].text, parts[1], parts[-1])

    def update(self, parts: Parts) -> s.Update | s.Assign:
        name, *subscripts, op, value = parts
        indices = subscripts[0].indices if len(subscripts) == 1 else tuple(subscripts)
        axes = [index for subscript in subscripts for index in subscript.indices if _is_axis(index)]
        if not axes:
            return s.Update(_span(parts), name.text, indices, op.text, value)
        if op.text != "=" or tuple(axes) != indices:
            fix = "write a `for` loop, or give every index a set, as in `x[i in S, j in T] = …`"
            raise SpecError("an index with `in` needs `=`, and no plain index beside it", axes[0].span, fix)
        return s.Assign(_span(parts), name.text, tuple(map(_as_axis, axes)), value)

    def subscript(self, parts: Parts) -> s.Subscript:
        return s.Subscript(_span(parts), _all(parts, s.Expr))

    def each(self, parts: Parts) -> s.For:
        return s.For(_span(parts), parts[1], parts[2].items)

    def branch(self, parts: Parts) -> s.If:
        otherwise = _all(parts, s.If) or _grouped(parts[3:], "block")
        return s.If(_span(parts), parts[1], parts[2].items, otherwise)

    def jump(self, parts: Parts) -> s.Jump:
        return s.Jump(_span(parts), parts[0].text)

    def result(self, parts: Parts) -> s.Return:
        return s.Return(_span(parts), parts[1])

    def invariant(self, parts: Parts) -> s.Invariant:
        return s.Invariant(_span(parts), parts[1])

    def decreases(self, parts: Parts) -> s.Decreases:
        return s.Decreases(_span(parts), parts[1])

    def show_step(self, parts: Parts) -> s.Show:
        return s.Show(_span(parts), parts[1])

    def use_lemma(self, parts: Parts) -> s.UseLemma:
        return s.UseLemma(_span(parts), parts[1])

    def assign(self, parts: Parts) -> s.Assign:
        return s.Assign(_span(parts), parts[1].text, _grouped(parts, "axes"), parts[-1])

    def invoke(self, parts: Parts) -> s.Invoke:
        return s.Invoke(_span(parts), parts[0])

    def draw_option(self, parts: Parts) -> s.Draw:
        *indices, option = _all(parts, s.Pattern)
        return s.Draw(_span(parts), parts[1].text, tuple(indices), option, parts[-1])

    def draw_member(self, parts: Parts) -> s.Draw:
        return s.Draw(_span(parts), parts[3].text, (parts[1],), None, parts[-1])

    def sample(self, parts: Parts) -> s.Sample:
        return s.Sample(_span(parts), parts[1], parts[-1])

    def greedily(self, parts: Parts) -> s.Greedily:
        _, action, pattern, _, target, _, direction, key = parts[:8]
        condition, steps = _after(parts, "if"), _grouped(parts, "block")
        return s.Greedily(_span(parts), action.text, pattern, target.text, direction.text, key, condition, steps)

    def guess(self, parts: Parts) -> s.Guess:
        return s.Guess(_span(parts), parts[1], parts[2].items)

    def best_of(self, parts: Parts) -> s.BestOf:
        return s.BestOf(_span(parts), _all(parts, s.Ref))

    def loop(self, parts: Parts) -> s.While:
        return s.While(_span(parts), parts[1], parts[2].items)

    # Statements

    def use(self, parts: Parts) -> s.Use:
        is_file = isinstance(parts[1], s.Constant)
        return s.Use(_span(parts), parts[1].value if is_file else parts[1].text, is_file)

    def solve(self, parts: Parts) -> s.Solve:
        expect = _after(parts, "expect")
        if isinstance(expect, s.Name) and expect.id in ("infeasible", "unbounded"):
            expect = expect.id
        return s.Solve(_span(parts), parts[1], _after(parts, "with"), expect)

    def verify(self, parts: Parts) -> s.Verify:
        subject = parts[1] if isinstance(parts[1], s.Ref) else None
        refuted = _after(parts, "expect") is not None
        return s.Verify(_span(parts), subject, _after(parts, "with"), _after(parts, "on"), _after(parts, ":"), refuted)

    def worst(self, parts: Parts) -> s.Worst:
        return s.Worst(_span(parts), parts[1], _after(parts, "of"), _after(parts, "on"), _after(parts, "expect"))

    # Expressions

    def if_else(self, parts: Parts) -> s.IfElse:
        return s.IfElse(_span(parts), *parts[1::2])

    def logic(self, parts: Parts) -> s.Logic:
        return s.Logic(_span(parts), parts[1].text, tuple(parts[::2]))

    def unary(self, parts: Parts) -> s.Unary:
        return s.Unary(_span(parts), parts[0].text, parts[1])

    def compare(self, parts: Parts) -> s.Compare:
        first_words = [op.text for before, op in zip(parts, parts[1:]) if isinstance(before, s.Expr)]
        ops = tuple("not in" if word == "not" else word for word in first_words)
        return s.Compare(_span(parts), _all(parts, s.Expr), ops)

    def chain(self, parts: Parts) -> s.Expr:
        return chain(parts[::2], [op.text for op in parts[1::2]])

    def name(self, parts: Parts) -> s.Name:
        return s.Name(parts[0].span, parts[0].text)

    def number(self, parts: Parts) -> s.Constant:
        return s.Constant(parts[0].span, number_value(parts[0]))

    def truth(self, parts: Parts) -> s.Constant:
        return s.Constant(parts[0].span, parts[0].text == "true")

    def text(self, parts: Parts) -> s.Constant:
        return s.Constant(parts[0].span, text_value(parts[0]))

    def call(self, parts: Parts) -> s.Call:
        return s.Call(_span(parts), parts[0].text, _all(parts, s.Expr))

    def index(self, parts: Parts) -> s.Index:
        return s.Index(_span(parts), parts[0], _all(parts[1:], s.Expr))

    def field(self, parts: Parts) -> s.Field:
        return s.Field(_span(parts), parts[0], parts[2].text)

    def method(self, parts: Parts) -> s.Method:
        return s.Method(_span(parts), parts[0], self.call(parts[2:]))

    def parentheses(self, parts: Parts) -> s.Expr:
        if len(parts) > 3:
            return s.Display(_span(parts), "tuple", _all(parts, s.Expr))
        inner: s.Expr = parts[1]
        inner.span = _span(parts)  # So that the text of an enclosing node has balanced brackets.
        return inner

    def collection(self, parts: Parts) -> s.Expr:
        kind: Any = "list" if parts[0].text == "[" else "set"
        if isinstance(parts[1], s.Generator):
            return s.Comprehension(_span(parts), kind, parts[1])
        return s.Display(_span(parts), kind, _all(parts, s.Expr))

    def map(self, parts: Parts) -> s.MapDisplay:
        entries = _all(parts, s.Expr)
        return s.MapDisplay(_span(parts), entries[::2], entries[1::2])

    def generator(self, parts: Parts) -> s.Generator:
        return s.Generator(_span(parts), parts[0], _all(parts, s.Binder), _after(parts, "if"), _after(parts, "default"))

    def binder(self, parts: Parts) -> s.Binder:
        return s.Binder(_span(parts), parts[0], parts[2])

    def pattern(self, parts: Parts) -> s.Pattern:
        if len(parts) == 1:
            return s.Pattern(parts[0].span, parts[0].text)
        inner = _all(parts, s.Pattern)
        return inner[0] if len(parts) == 3 else s.Pattern(_span(parts), None, inner)
