"""Takes an expression and a scope, and gives the exact value. This is the meaning against which all else is tested.

Each expression becomes a Python closure, once (Feeley and Lapalme, 1987).
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial, singledispatch
from itertools import takewhile
from pathlib import Path
from typing import TypeVar

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ..runtime import operators as ops
from ..runtime.builtins import BUILTINS, FOLDS, NO_DEFAULT, best, by_rising_key, nothing_to_choose
from ..runtime.values import List, Map, Value, brief, written_set
from .environment import (
    FUNCTIONS,
    OPTIMAL,
    STATE,
    Decision,
    Deferred,
    Form,
    Function,
    Namespace,
    Scope,
    free_names,
    function_of,
)

T = TypeVar("T")
Code = Callable[[Scope], Value]
DISPLAYS: dict[str, Callable[[Sequence[Value]], Value]] = {"tuple": tuple, "list": List, "set": written_set}
_INDIRECT = {Decision, Deferred, Function}


def evaluate(node: ast.Expr, scope: Scope) -> Value:
    return compiled(node)(scope)


def evaluate_as(kind: Callable[[Value], T], node: ast.Expr, scope: Scope) -> T:
    """The value, passed through a conversion such as `operators.truth`, whose error points at the node."""
    try:
        return kind(compiled(node)(scope))
    except SpecError as error:
        raise error.at(node.span) from None


def holds(node: ast.Expr, scope: Scope) -> bool:
    return bool(evaluate_as(ops.truth, node, scope))


def define(let: ast.Let, scope: Scope) -> None:
    """Run a `let`: a constant is computed here, and a function when it is called."""
    scope[let.name] = evaluate(let.body, scope) if let.parameters is None else function_of(let, scope)


def bind(pattern: ast.Pattern, value: Value, scope: Scope) -> None:
    if pattern.name is not None:
        scope[pattern.name] = value
        return
    try:
        parts = ops.unpack(value, len(pattern.parts))
    except SpecError as error:
        raise error.at(pattern.span) from None
    for part, item in zip(pattern.parts, parts):
        bind(part, item, scope)


def bindings(binders: Sequence[ast.Binder], scope: Scope) -> Iterator[tuple[Value, ...]]:
    """Bind each combination in turn, in `scope` itself, and give the items that the binders stand at."""
    if not binders:
        yield ()
        return
    pattern, rest = binders[0].pattern, binders[1:]
    source = evaluate_as(ops.elements, binders[0].source, scope)
    if not rest:
        for item in source:
            bind(pattern, item, scope)
            yield (item,)
        return
    # A later binder may hide a name that an earlier source reads again.
    hidden = {name: scope[name] for binder in rest for name in binder.pattern.names() if name in scope}
    for position, item in enumerate(source):
        scope.update(hidden)
        bind(pattern, item, scope)
        if not position:
            enforce("work", len(source) * _breadth(rest, scope), binders[0].span)
        for later in bindings(rest, scope):
            yield (item, *later)


@cache
def _plain_sources(binders: tuple[ast.Binder, ...]) -> list[ast.Expr]:
    """The first sources, as far as they are names or ranges that no binder among these affects."""
    inner = {name for binder in binders for name in binder.pattern.names()}

    def is_plain(source: ast.Expr) -> bool:
        return not free_names(source) & inner and all(
            isinstance(n, ast.Constant | ast.Binary | ast.Name) for n in source.walk()
        )

    return list(takewhile(is_plain, (binder.source for binder in binders)))


def _breadth(binders: Sequence[ast.Binder], scope: Scope) -> int:
    """How many combinations there are at least, if no later source is empty."""
    count = 1
    for source in _plain_sources(tuple(binders)):
        count = count and count * len(evaluate_as(ops.elements, source, scope))
    return count


def resolve(meaning: Value | Decision | Deferred | Function, scope: Scope) -> Value:
    if isinstance(meaning, Decision):
        state: dict[str, Value] = scope[STATE]
        return state[meaning.name]
    if isinstance(meaning, Deferred):
        return meaning.read(scope)
    return call(meaning, (), scope) if isinstance(meaning, Function) else meaning


def call(function: Function, arguments: Sequence[Value], caller: Scope) -> Value:
    inner = dict(function.scope)
    inner[STATE] = caller.get(STATE)
    inner.update(zip(function.parameters or (), arguments))
    return compiled(function.body)(inner)


def named_function(node: ast.Call, scope: Scope) -> Callable[..., Value]:
    """The file's function, the registered one or the built-in that a call names."""
    if node.callee is not None and node.callee.target.linked is not None:
        return partial(node.callee.target.linked, scope.get(FUNCTIONS))
    registered = scope[FUNCTIONS](node.function) if FUNCTIONS in scope else None
    if registered is None and node.function == "read":
        return lambda name: _read(name, node.span.source.path)
    if registered is None and node.function not in BUILTINS:
        raise SpecError(f"`{node.function}` cannot be used here", node.span)
    return registered or BUILTINS[node.function]


def _read(name: Value, spec: Path | None) -> Value:
    from ...formats.common.schema import ReadOptions
    from ...formats.readers import read_plain
    from ..runtime.python_values import from_python

    if not isinstance(name, str):
        raise ops.wrong_kind(name, "a file's name")
    return from_python(read_plain((spec.parent if spec else Path()) / name, ReadOptions()))


@cache
def compiled(node: ast.Expr) -> Code:
    return _compile(node)


@singledispatch
def _compile(node: ast.Node) -> Code:
    raise TypeError(f"no rule for {node!r}")


def _applied(function: Callable[..., Value], node: ast.Node, operands: Sequence[ast.Expr]) -> Code:
    codes, span = [compiled(operand) for operand in operands], node.span

    def of_two(scope: Scope) -> Value:
        try:
            return function(left(scope), right(scope))
        except SpecError as error:
            raise error.at(span) from None

    def of_any(scope: Scope) -> Value:
        try:
            return function(*[code(scope) for code in codes])
        except SpecError as error:
            raise error.at(span) from None

    if len(codes) != 2:
        return of_any
    left, right = codes
    return of_two


def _test(node: ast.Expr) -> Code:
    return compiled(node) if isinstance(node, ast.Compare | ast.Logic) else _applied(ops.truth, node, [node])


@_compile.register
def _constant(node: ast.Constant) -> Code:
    return lambda scope: node.value


@_compile.register
def _name(node: ast.Name) -> Code:
    name = node.id

    def run(scope: Scope) -> Value:
        try:
            meaning = scope[name]
            return resolve(meaning, scope) if type(meaning) in _INDIRECT else meaning
        except SpecError as error:
            raise error.at(node.span) from None
        except KeyError:
            if name in scope:
                raise
            raise SpecError(f"`{name}` has no value here", node.span) from None

    return run


@_compile.register
def _display(node: ast.Display) -> Code:
    return _applied(lambda *items: DISPLAYS[node.kind](List(map(ops.assigned, items))), node, node.items)


def written_map(*keys_then_values: Value) -> Map:
    half = len(keys_then_values) // 2
    entries: dict[Value, Value] = {}
    for key, value in zip(keys_then_values[:half], keys_then_values[half:]):
        if key in entries:
            raise SpecError(f"the key {brief(key)} stands twice in this map")
        entries[key] = value
    return Map.of(entries)


@_compile.register
def _map(node: ast.MapDisplay) -> Code:
    return _applied(written_map, node, node.keys + node.values)


def _generated(node: ast.Generator) -> Callable[[Scope], Iterator[tuple[Value, tuple[Value, ...]]]]:
    body, condition = compiled(node.body), _test(node.condition) if node.condition else None

    def run(scope: Scope) -> Iterator[tuple[Value, tuple[Value, ...]]]:
        inner = dict(scope)
        for items in bindings(node.binders, inner):
            if condition is None or condition(inner):
                yield body(inner), items

    return run


def _gathered(pairs: Iterator[tuple[Value, Value]]) -> List:
    values = []
    for value, _ in pairs:
        values.append(ops.assigned(value))
        if not len(values) % 65536:
            enforce("items", len(values))
    return List(values)


@_compile.register
def _comprehension(node: ast.Comprehension) -> Code:
    generator, generated = node.generator, _generated(node.generator)

    def run(scope: Scope) -> Value:
        try:
            if generator.condition is None and len(generator.binders) > 1:
                enforce("items", _breadth(generator.binders, scope))
            values = _gathered(generated(scope))
            return values if node.kind == "list" else written_set(values)
        except SpecError as error:
            raise error.at(node.span) from None

    return run


@_compile.register
def _generator(node: ast.Generator) -> Code:
    """As an argument, it stands for a list."""
    return compiled(ast.Comprehension(node.span, "list", node))


def _aggregate(name: str, generator: ast.Generator) -> Code:
    generated = _generated(generator)
    if name in FOLDS:
        return lambda scope: FOLDS[name](value for value, _ in generated(scope))

    def keyed(scope: Scope) -> Iterator[tuple[Value, Value]]:
        for key, items in generated(scope):
            chosen = items[0] if len(items) == 1 else items
            yield key, chosen if name.startswith("arg") else key

    def extreme(scope: Scope) -> Value:
        found = next(generated(scope), [NO_DEFAULT])[0] if name == "first" else best(name, keyed(scope))
        if found is NO_DEFAULT and generator.default is None:
            raise nothing_to_choose(name)
        return evaluate(generator.default, scope) if found is NO_DEFAULT and generator.default else found

    return (lambda scope: by_rising_key(keyed(scope))) if name == "argsort" else extreme


AGGREGATES = (*FOLDS, "min", "max", "argmin", "argmax", "argsort", "first")


@_compile.register
def _call(node: ast.Call) -> Code:
    name, codes = node.function, [compiled(argument) for argument in node.arguments]
    first = next(iter(node.arguments), None)
    aggregate = _aggregate(name, first) if isinstance(first, ast.Generator) and name in AGGREGATES else None

    def run(scope: Scope) -> Value:
        try:
            meaning = scope.get(name)
            if type(meaning) is Form:
                return meaning.evaluate(node, scope)
            if type(meaning) is Function and meaning.parameters is not None:
                return call(meaning, [code(scope) for code in codes], scope)
            function = named_function(node, scope)
            if aggregate is not None and function is BUILTINS[name]:
                return aggregate(scope)
            return function(*[code(scope) for code in codes])
        except SpecError as error:
            raise error.at(node.span) from None

    return run


@_compile.register
def _index(node: ast.Index) -> Code:
    return _applied(ops.sliced if node.is_slice else ops.index, node, (node.target, *node.indices))


def field_of(target: Value | Namespace, name: str) -> Value:
    return resolve(target.scope[name], target.scope) if isinstance(target, Namespace) else ops.field(target, name)


@_compile.register
def _field(node: ast.Field) -> Code:
    of_value = _applied(lambda target: field_of(target, node.name), node, [node.target])
    if not (isinstance(node.target, ast.Name) and node.target.id == "OPT"):
        return of_value

    def run(scope: Scope) -> Value:
        if OPTIMAL not in scope or scope["OPT"] is not scope[OPTIMAL].word:
            return of_value(scope)
        optimal = scope[OPTIMAL].scope()
        return resolve(optimal[node.name], optimal)

    return run


@_compile.register
def _method(node: ast.Method) -> Code:
    def run(scope: Scope) -> Value:
        optimal = scope[OPTIMAL].scope()
        return call(optimal[node.call.function], argument_values(node.call, scope), optimal)

    return run


def argument_values(node: ast.Call, scope: Scope) -> list[Value]:
    return [evaluate(argument, scope) for argument in node.arguments]


@_compile.register
def _unary(node: ast.Unary) -> Code:
    if node.op == "-":
        return _applied(lambda value: -ops.number(value), node, [node.operand])
    operand = _test(node.operand)
    return lambda scope: not operand(scope)


@_compile.register
def _binary(node: ast.Binary) -> Code:
    return _applied(ops.BINARY[node.op], node, [node.left, node.right])


@_compile.register
def _logic(node: ast.Logic) -> Code:
    tests = [_test(operand) for operand in node.operands]
    if node.op == "implies":
        return lambda scope: not tests[0](scope) or tests[1](scope)
    deciding = node.op == "or"

    def run(scope: Scope) -> Value:
        for test in tests:
            if test(scope) is deciding:
                return deciding
        return not deciding

    return run


@_compile.register
def _compare(node: ast.Compare) -> Code:
    tests = [ops.comparison(op) for op in node.ops]
    if len(tests) == 1:
        return _applied(tests[0], node, node.operands)
    first, *later = [compiled(operand) for operand in node.operands]

    def run(scope: Scope) -> bool:
        left = first(scope)
        for test, code in zip(tests, later):
            right = code(scope)
            try:
                if not test(left, right):
                    return False
            except SpecError as error:
                raise error.at(node.span) from None
            left = right
        return True

    return run


@_compile.register
def _if_else(node: ast.IfElse) -> Code:
    condition, then, otherwise = _test(node.condition), compiled(node.then), compiled(node.otherwise)
    return lambda scope: then(scope) if condition(scope) else otherwise(scope)
