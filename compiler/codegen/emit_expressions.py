"""Takes an expression, and gives a Python expression with the same value. It may first write helper functions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, singledispatch

from ...grammar import syntax as ast
from ..evaluation.environment import Form
from ..evaluation.evaluator import AGGREGATES, field_of, written_map
from ..runtime import operators as ops
from ..runtime.builtins import BUILTINS
from ..runtime.numbers import Rational, divide
from . import emit_functions as functions
from . import emit_generators as generators
from . import emit_operators as operators
from . import representations as r
from .emit_names import by_evaluator, meaning_of
from .emitter import Closure, Code, Emitter, Env, Read, Slot
from .representations import Rep, Tag

_MOST_HEIGHT = 30  # Python's parser has a limit on nested brackets.
_MOST_NAMES = 20_000  # Inlining `let` functions could grow exponentially.
_NUMERIC = ("abs", "floor", "ceil")
INLINED = frozenset({*AGGREGATES, *_NUMERIC, "reversed", "neighbors", "degree"})
_RESULTS = {
    **dict.fromkeys(("all", "any", "forest", "acyclic", "connects"), r.BOOL),
    **dict.fromkeys(("count", "degree"), r.whole(0)),
    **dict.fromkeys(("sum", "abs", "floor", "ceil", "sqrt", "ln", "exp"), r.NUMBER),
    "harmonic": r.RATIONAL,
}


@cache
def _height(node: ast.Node) -> int:
    return 1 + max(map(_height, node.children()), default=0)


def expression(out: Emitter, node: ast.Expr, env: Env) -> Code:
    if out.depth + _height(node) > _MOST_HEIGHT and not out.frames:
        return by_evaluator(out, node, env)
    out.depth += 1
    code = _emit(node, out, env)
    out.depth -= 1
    return code


@singledispatch
def _emit(node: ast.Expr, out: Emitter, env: Env) -> Code:
    return by_evaluator(out, node, env)


def _rational(out: Emitter, value: Rational) -> Code:
    if isinstance(value, int):
        return Code(str(value) if 0 <= value < 10**18 else out.constant(value), r.whole(value))
    out.inferred.denominators.add(value.denominator)
    code = out.unbox(out.constant(value), out.context.survey.rep(value))
    return code if code.is_simple else replace(code, text=out.once(code.text))


@_emit.register
def _constant(node: ast.Constant, out: Emitter, env: Env) -> Code:
    if isinstance(node.value, bool):
        return Code(str(node.value), r.BOOL)
    if isinstance(node.value, int | Fraction):
        return _rational(out, node.value)
    return Code(out.constant(node.value), r.TEXT if isinstance(node.value, str) else r.VALUE)


@_emit.register
def _name(node: ast.Name, out: Emitter, env: Env) -> Code:
    meaning = meaning_of(out, node.id, env)
    if isinstance(meaning, Slot):
        return out.read(meaning)
    if meaning is None or meaning.parameters is not None or out.count > _MOST_NAMES:
        return by_evaluator(out, node, env)
    return _inlined(out, meaning, [])


def _with_names(out: Emitter, names: Sequence[str], codes: Sequence[Code], env: Env, body: Callable[[], Code]) -> Code:
    """The body, after the values are computed and bound in `env`."""
    tests = []
    for name, code in zip(names, codes):
        first, later = out.named(code)
        out.bind(name, later, env)
        tests += [] if later is code else [f"{first} is {later.text}"]
    result = body()
    if not tests:
        return result
    return Code(f"({result.text} if {' and '.join(tests)} else None)", result.rep, result.shared, result.fresh)


def _inlined(out: Emitter, let: Closure, arguments: Sequence[Code]) -> Code:
    body, inner = let.body, let.env.child()
    assert isinstance(body, ast.Expr)
    return _with_names(out, let.parameters or (), arguments, inner, lambda: out.expression(body, inner))


@_emit.register
def _display(node: ast.Display, out: Emitter, env: Env) -> Code:
    return operators.display(out, node, [out.expression(item, env) for item in node.items])


@_emit.register
def _map(node: ast.MapDisplay, out: Emitter, env: Env) -> Code:
    keys, values = ([out.expression(each, env) for each in part] for part in (node.keys, node.values))
    rep = r.map_of([r.set_of(r.join_all(key.rep for key in keys))], r.join_all(value.rep for value in values))
    return out.generic(written_map, node, [*keys, *values], rep)


@_emit.register
def _comprehension(node: ast.Comprehension, out: Emitter, env: Env) -> Code:
    return generators.comprehension(out, node, node.kind, node.generator, env)


@_emit.register
def _generator(node: ast.Generator, out: Emitter, env: Env) -> Code:
    return generators.comprehension(out, node, "list", node, env)


def _decision_named(out: Emitter, node: ast.Expr, env: Env) -> Slot | None:
    meaning = meaning_of(out, node.id, env) if isinstance(node, ast.Name) else None
    return meaning if isinstance(meaning, Slot) and meaning.writer else None


def _state(out: Emitter, decision: Slot) -> str:
    """The decision's value, for a use that does not keep it."""
    return f"{out.once(f'{decision.writer}.state')}[{out.constant(decision.name)}]"


def _only_at(out: Emitter, node: ast.Expr, reads: Sequence[Read], key: Code) -> None:
    """Note that of a name only one entry, or the membership of one item, is read."""
    if isinstance(node, ast.Name) and len(reads) == 1 and reads[0].slot and reads[0].slot.name == node.id:
        reads[0].key = key.text


@_emit.register
def _index(node: ast.Index, out: Emitter, env: Env) -> Code:
    with out.reading() as reads:
        target = out.expression(node.target, env)
    keys = [out.expression(index, env) for index in node.indices]
    if node.is_slice and target.rep.tag is Tag.LIST and keys[0].rep.tag is Tag.RANGE:
        shared = target.shared if target.shared > 1 else 0
        return Code(out.at(node, f"sliced({target.text}, {keys[0].text})"), target.rep, shared, 1)
    if node.is_slice:
        return out.generic(ops.sliced, node, [target, *keys])
    _only_at(out, node.target, reads, keys[0])
    if decision := _decision_named(out, node.target, env):
        return Code(out.at(node, f"{decision.writer}.entry({', '.join(map(out.box, keys))})"), r.VALUE)
    return operators.index(out, node, target, keys)


@_emit.register
def _field(node: ast.Field, out: Emitter, env: Env) -> Code:
    if isinstance(node.target, ast.Name) and meaning_of(out, node.target.id, env) is None:
        return by_evaluator(out, node, env)
    target = out.expression(node.target, env)
    if node.name in target.rep.names:
        return operators.part_of(out, target, target.rep.names.index(node.name))
    return out.generic(field_of, node, [target, Code(out.constant(node.name), r.TEXT)])


@_emit.register
def _unary(node: ast.Unary, out: Emitter, env: Env) -> Code:
    if node.op == "not":
        return Code(f"(not {generators.condition(out, node.operand, env)})", r.BOOL)
    code = out.expression(node.operand, env)
    code = code if code.rep.is_number else out.generic(ops.number, node, [code], r.NUMBER)
    return Code(f"(-{code.text})", r.INT if code.rep.is_whole else code.rep)


@_emit.register
def _binary(node: ast.Binary, out: Emitter, env: Env) -> Code:
    left, right = out.expression(node.left, env), out.expression(node.right, env)
    if node.op == "/" and left.text.isdigit() and right.text.isdigit() and int(right.text):
        return _rational(out, divide(int(left.text), int(right.text)))
    return operators.binary(out, node, node.op, left, right)


@_emit.register
def _logic(node: ast.Logic, out: Emitter, env: Env) -> Code:
    tests = [generators.condition(out, operand, env) for operand in node.operands]
    return Code(
        f"(not {tests[0]} or {tests[1]})" if node.op == "implies" else f"({f' {node.op} '.join(tests)})", r.BOOL
    )


@_emit.register
def _compare(node: ast.Compare, out: Emitter, env: Env) -> Code:
    left, tests = out.expression(node.operands[0], env), []
    for op, operand in zip(node.ops, node.operands[1:]):
        with out.reading() as reads:
            right = later = out.expression(operand, env)
        decision = _decision_named(out, operand, env) if len(node.ops) == 1 else None
        if operand is not node.operands[-1]:
            first, later = out.named(right)
            right = right if later is right else Code(first, right.rep, right.shared)
        elif op.endswith("in") and right.rep.tag is not Tag.LIST:
            _only_at(out, operand, reads, left)
        if decision and op.endswith("in"):
            tests.append(f"({'not ' * (op != 'in')}{_in_decision(out, node, left, decision)})")
        else:
            tests.append(operators.comparison(out, node, op, left, right))
        left = later
    return Code(f"({' and '.join(tests)})" if len(tests) > 1 else tests[0], r.BOOL)


def _in_decision(out: Emitter, node: ast.Node, item: Code, decision: Slot) -> str:
    pool, state = decision.pool, _state(out, decision)
    if pool.least is not None and item.rep.tag is pool.item.tag and r.needs_no_conversion(item.rep, pool.item):
        return f"{item.text} - {pool.least} in {state}.chosen"
    if pool.is_set and item.rep.is_key and all(r.needs_no_conversion(x, r.VALUE) for x in (item.rep, pool.item)):
        return f"{out.once(f'{decision.writer}.positions')}.get({item.text}) in {state}.chosen"
    return out.generic(ops.contains, node, [item, Code(state, r.VALUE)]).text


@_emit.register
def _if_else(node: ast.IfElse, out: Emitter, env: Env) -> Code:
    test = generators.condition(out, node.condition, env)
    then, otherwise = out.expression(node.then, env), out.expression(node.otherwise, env)
    rep = r.join(then.rep, otherwise.rep)
    then, otherwise = out.convert(then, rep), out.convert(otherwise, rep)
    shared, fresh = max(then.shared, otherwise.shared), min(then.fresh, otherwise.fresh)
    return Code(f"({then.text} if {test} else {otherwise.text})", rep, shared, fresh)


@_emit.register
def _call(node: ast.Call, out: Emitter, env: Env) -> Code:
    name = node.function
    closure = functions.of_file(out, node.callee.target) if node.callee else env.functions.get(name)
    outer = None if closure else out.input((*env.path, name))[0]
    if closure is None and outer is not None:
        meaning = meaning_of(out, name, replace(env, names={}))
        closure = meaning if isinstance(meaning, Closure) and meaning.parameters is not None else None
    if closure and isinstance(closure.body, ast.Function):
        return functions.call(out, node, closure, [out.expression(argument, env) for argument in node.arguments])
    if closure and out.count < _MOST_NAMES:
        return _inlined(out, closure, [out.expression(argument, env) for argument in node.arguments])
    registered, text = out.input((*env.path, f"{name}()"))
    if closure or isinstance(outer, Form) or not (registered or name in BUILTINS):
        return by_evaluator(out, node, env)
    if registered:
        out.reads.append(Read(None))  # It may toss coins.
        arguments = ", ".join(out.box(out.expression(argument, env)) for argument in node.arguments)
        return Code(out.at(node, f"{out.once(text)}({arguments})"), r.VALUE)
    return _builtin(out, node, env)


def _builtin(out: Emitter, node: ast.Call, env: Env) -> Code:
    name, first = node.function, node.arguments[0]
    if isinstance(first, ast.Generator) and name in AGGREGATES:
        return generators.aggregate(out, node, first, env)
    if name == "count" and (decision := _decision_named(out, first, env)):
        out.read(decision)
        return Code(out.at(node, f"size({_state(out, decision)})"), r.whole(0))
    if name == "count" and isinstance(first, ast.Binary) and first.op == "&":
        left, right = out.expression(first.left, env), out.expression(first.right, env)
        if left.rep.is_set and right.rep.is_set and r.needs_no_conversion(left.rep.item, right.rep.item):
            return Code(f"count_common({left.text}, {right.text})", r.whole(0))
        return _count(out, node, operators.binary(out, first, "&", left, right))
    with out.reading() as reads:
        arguments = [out.expression(argument, env) for argument in node.arguments]
    found = None
    if name in _NUMERIC:
        found = _numeric(out, node, arguments[0])
    elif name in ("min", "max") and len(arguments) > 1:
        found = _extreme(out, name, arguments)
    elif name in ("count", "reversed"):
        found = (_count if name == "count" else _reversed)(out, node, arguments[0])
    elif name in AGGREGATES:
        found = _of_list(out, node, arguments[0]) or _as_generator(out, node, arguments[0], reads, env)
    elif name not in INLINED:
        out.reads.append(Read(None))  # Under the verifier, ties may go either way.
    return found or out.generic(BUILTINS[name], node, arguments, _result(name, arguments[0].rep))


def _result(name: str, first: Rep) -> Rep:
    edge = first.item if first.is_iterable else r.VALUE
    if name == "neighbors" and edge.tag in (Tag.TUPLE, Tag.ROW, Tag.NEVER):
        return r.set_of(r.join_all(edge.parts[:2]))
    return _RESULTS.get(name, r.VALUE)


def _numeric(out: Emitter, node: ast.Call, code: Code) -> Code | None:
    if not code.rep.is_rational:
        return None
    if node.function == "abs":
        return Code(f"abs({code.text})", r.whole(0) if code.rep.is_whole else code.rep)
    divisor = "scale" if code.rep == r.SCALED else "1"
    return Code(f"({code.text} // {divisor})" if node.function == "floor" else f"(-(-{code.text} // {divisor}))", r.INT)


def _extreme(out: Emitter, name: str, arguments: Sequence[Code]) -> Code | None:
    rep = r.join_all(argument.rep for argument in arguments)
    if not rep.is_ordered:
        return None
    codes = [out.convert(argument, rep) for argument in arguments]
    if len(codes) > 2:
        return Code(f"{name}({', '.join(code.text for code in codes)})", rep)
    (first, one), (second, other) = map(out.named, codes)
    return Code(f"({other.text} if {first} {'>' if name == 'min' else '<'} {second} else {one.text})", rep)


def _reversed(out: Emitter, node: ast.Call, code: Code) -> Code:
    items = operators.items_of(out, node, code)
    return Code(f"list(reversed({items.text}))", r.list_of(items.rep.item), items.shared if items.shared > 1 else 0, 1)


def _count(out: Emitter, node: ast.Call, code: Code) -> Code:
    if code.rep.is_iterable or (code.rep.tag is Tag.MAP and len(code.rep.axes) == 1):
        return Code(f"len({code.text})", r.whole(0))
    return Code(out.at(node, f"size({code.text if code.rep == r.VALUE else out.box(code)})"), r.whole(0))


def _of_list(out: Emitter, node: ast.Call, code: Code) -> Code | None:
    """An aggregate of a list, by Python's own function."""
    name, item = node.function, code.rep.item if code.rep.tag is Tag.LIST else r.VALUE
    if name == "sum" and (item.is_whole or item == r.SCALED):
        return Code(f"sum({code.text})", r.INT if item.is_whole else item)
    if name not in ("min", "max", "argmin", "argmax") or not (item.is_ordered and item.is_key):
        return None
    first, later = out.named(code)
    best = f"{name[-3:]}({later.text})"
    text, rep = (f"{later.text}.index({best}) + 1", r.whole(1)) if name.startswith("arg") else (best, item)
    return Code(f"({text} if {first} else {out.at(node, f'none_to_choose({out.constant(name)})')})", rep)


def _as_generator(out: Emitter, node: ast.Call, code: Code, reads: list[Read], env: Env) -> Code | None:
    """An aggregate of a collection, as that of a generator over it."""
    name, span, inner, argument = node.function, node.span, env.child(), node.arguments[0]
    is_map = code.rep.tag is Tag.MAP and len(code.rep.axes) == 1
    if not (is_map or (code.rep.is_iterable and not name.startswith("arg"))):
        return None
    is_name = isinstance(argument, ast.Name) and isinstance(meaning_of(out, argument.id, env), Slot) and code.is_simple
    whole, item = argument if is_name else ast.Name(span, "$whole"), ast.Name(span, "$item")
    body = ast.Index(span, whole, (item,)) if is_map and name != "first" else item
    generator = ast.Generator(span, body, (ast.Binder(span, ast.Pattern(span, "$item"), whole),), None, None)
    return _with_names(
        out, [] if is_name else ["$whole"], [code], inner, lambda: generators.aggregate(out, node, generator, inner)
    )
