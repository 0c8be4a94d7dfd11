"""Writes `function`s and their calls, with one Python function for each representation of the arguments.

A call from Python to Python takes no C stack, and generated code makes no other. So only a stated limit bounds the
depth of a recursion.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache

from ...grammar import syntax as ast
from ..evaluation.environment import free_names
from ..typecheck.ghosts import ghosts_of
from ..typecheck.references import loop_head
from . import representations as r
from .emit_names import scope_for
from .emitter import Closure, Code, Emitter, Env, Frame, Read, Slot
from .outer_names import FILE
from .representations import Rep, Tag

_MOST_VERSIONS = 8


def declare(out: Emitter, node: ast.Function, env: Env) -> None:
    closure = Closure(node.parameters, node, env, out.count, node, out.block(indented=False))
    env.names[node.name] = env.functions[node.name] = closure
    closure.env = env.child()


def of_file(out: Emitter, node: ast.Function) -> Closure:
    found = out.outer.get(node)
    if not isinstance(found, Closure):
        found = out.outer[node] = Closure(node.parameters, node, Env((FILE,), ghosts_of(node)))
        found.env.functions[node.name] = found
    return found


@cache
def _own_calls(function: ast.Function) -> list[ast.Call]:
    return [node for node in function.walk() if isinstance(node, ast.Call) and node.function == function.name]


@cache
def _passed_on(function: ast.Function) -> frozenset[int]:
    """The positions of the parameters that every recursive call passes on unchanged."""
    hidden: set[str | None] = set()
    for node in (node for step in function.steps for node in step.walk()):
        if isinstance(node, ast.Let | ast.Function):
            hidden.update([node.name, *(node.parameters or ())])
        elif isinstance(node, ast.Var | ast.Pattern):
            hidden.add(node.name)

    def is_passed(call: ast.Call, at: int) -> bool:
        argument = call.arguments[at] if at < len(call.arguments) else None
        return isinstance(argument, ast.Name) and argument.id == function.parameters[at] and argument.id not in hidden

    calls = _own_calls(function)
    return frozenset(at for at in range(len(function.parameters)) if all(is_passed(call, at) for call in calls))


@cache
def _is_linear(function: ast.Function) -> bool:
    """Whether each call makes at most one more, in the value that it returns."""

    def most_calls(node: ast.Node) -> int:
        if isinstance(node, ast.IfElse):
            return most_calls(node.condition) + max(most_calls(node.then), most_calls(node.otherwise))
        inner = sum(map(most_calls, node.children()))
        return (2 * inner if isinstance(node, ast.Generator) else inner) + (node in calls)

    calls, steps = set(_own_calls(function)), list(ast.steps_within(function.steps))
    returns = [step for step in steps if isinstance(step, ast.Return)]
    is_flat = not any(isinstance(step, ast.Function) for step in steps)
    return is_flat and calls <= {node for step in returns for node in step.walk()} and max(map(most_calls, returns)) < 2


def _without_bounds(rep: Rep) -> Rep:
    if rep.tag is Tag.TUPLE:
        return rep._replace(parts=tuple(map(_without_bounds, rep.parts)))
    return r.INT if rep.tag is Tag.INT else rep


def call(out: Emitter, node: ast.Node, closure: Closure, arguments: Sequence[Code]) -> Code:
    function = closure.body
    assert isinstance(function, ast.Function)
    out.reads.append(Read(Slot("", Code("", r.VALUE), closure.serial)))  # It reads constants that are no newer.
    if any(argument.rep == r.NEVER for argument in arguments):
        return Code(f"({''.join(f'{argument.text}, ' for argument in arguments)})", r.NEVER)
    if is_boxed := len(closure.versions) >= _MOST_VERSIONS:
        arguments = [Code(out.box(argument), r.VALUE) for argument in arguments]
    parameters = tuple(Code("", _without_bounds(argument.rep), argument.shared) for argument in arguments)
    version = (function, closure.env.version, parameters, is_boxed)
    fixed = [at for at in _passed_on(function) if not parameters[at].rep.is_key and not is_boxed]
    changes = any(parameters[at].shared for at in fixed)
    remembers = bool(_own_calls(function)) and not (changes and _is_linear(function) and not out.context.checks)
    if version not in closure.versions:
        _define(out, closure, version, parameters, fixed if remembers else None)
    name, rep = closure.versions[version], out.inferred.reps.get(version, r.NEVER)
    if not (remembers and fixed) or any(frame.closure is closure for frame in out.frames):
        return Code(out.at(node, f"{name}({', '.join(argument.text for argument in arguments)})"), rep)
    firsts, later = zip(*map(out.named, arguments))
    enter = f"{closure.memo}.enter({changes}, {', '.join(later[at].text for at in fixed)})"
    return Code(out.at(node, f"({', '.join(firsts)}, {enter}, {name}({', '.join(x.text for x in later)}))[-1]"), rep)


def _define(out: Emitter, closure: Closure, version: Hashable, shapes: Sequence[Code], fixed: list[int] | None) -> None:
    """`fixed` are the parameters that are no part of the memo's key. It is None if there is no memo."""
    function = closure.body
    assert isinstance(function, ast.Function)
    closure.versions[version] = name = out.name("f")
    out.recurses |= bool(_own_calls(function))
    place = closure.definitions if closure.declaration else out.outer_functions
    if not closure.memo:
        closure.memo = out.name("m")
        place.lines.append((f"{closure.memo} = Memo()", 0))
    env = replace(closure.env.child(), version=version)
    parameters = [replace(shape, text=out.name("a")) for shape in shapes]
    frame, names = Frame(closure, version), "".join(f"{each.text}, " for each in parameters)
    saved = out.loops, out.reads, out.site, out.trying_heap
    out.loops, out.reads, out.trying_heap = [], [], False
    out.frames.append(frame)
    out.start(function)
    with out.into(place), out.into(out.block(indented=False)), out.repeating():
        for parameter, code in zip(function.parameters, parameters):
            out.bind(parameter, code, env)
        setup = out.block(indented=False)
        with out.under(f"def {name}({names}):"):
            head, rest = loop_head(function.steps)
            measures = [step for step in head if isinstance(step, ast.Decreases) and out.context.checks]
            with out.under("try:"):
                for at, step in enumerate(measures):
                    stack, scope = f"{closure.memo}.measures[{at}]", scope_for(out, free_names(step), env)
                    out.emit(f"{stack}.append(check_fall({out.constant(step)}, {scope}, {stack}[-1], RECURSIVE))")
                if fixed is not None:
                    with out.into(setup):
                        out.emit(f"{(table := out.name('m'))} = {closure.memo}.table()")
                    frame.memo = _look_up(
                        out, closure, table, [x for at, x in enumerate(parameters) if at not in fixed]
                    )
                frame.measures = len(measures)
                out.steps(rest, env)
            boxers = out.once(f"[{', '.join(f'boxer(codec, {out.constant(x.rep)})' for x in parameters)}]")
            with out.under("except BaseException as error:"):
                out.emit(f"raise unwound(error, {out.constant(function)}, {boxers}, ({names})) from None")
    out.frames.pop()
    out.loops, out.reads, out.site, out.trying_heap = saved


def _look_up(out: Emitter, closure: Closure, table: str, parameters: Sequence[Code]) -> str:
    """Write the lines that return a remembered result. Gives the place for a new one."""
    parts = [_key(closure, parameter) for parameter in parameters]
    key, found = out.name(), out.name()
    out.emit(f"{key} = ({', '.join(parts)})")
    out.emit(f"{found} = {table}.get({key})")
    with out.under(f"if {found} is not None:"):
        out.emit(f"if {found} is NOTHING: {out.at(closure.body, f'calls_itself({out.constant(closure.body)})')}")
        _leave(out, closure, len([x for x in loop_head(getattr(closure.body, "steps", ()))[0] if out.context.checks]))
        out.emit(f"return {found}")
    out.emit(f"{table}[{key}] = NOTHING")
    return f"{table}[{key}]"


def _key(closure: Closure, code: Code) -> str:
    if _is_exact_key(code.rep):
        return code.text
    is_flat = code.rep.tag in (Tag.SET, Tag.LIST) and _is_exact_key(code.rep.item)
    return f"tuple({code.text})" if is_flat else f"{closure.memo}.key({code.text})"


def _is_exact_key(rep: Rep) -> bool:
    """In an ATOM, Python would take `true` for 1."""
    return all(map(_is_exact_key, rep.parts)) if rep.tag is Tag.TUPLE else rep.is_key and rep != r.ATOM


def _leave(out: Emitter, closure: Closure, measures: int) -> None:
    for at in range(measures):
        out.emit(f"{closure.memo}.measures[{at}].pop()")


def result(out: Emitter, step: ast.Return, env: Env) -> None:
    frame, code = out.frames[-1], out.expression(step.value, env)
    slot = env.names.get(step.value.id) if isinstance(step.value, ast.Name) else None
    if isinstance(slot, Slot) and slot.variable:  # The variable ends here, so it hands its value over.
        code = replace(out.readable(code), shared=0, fresh=1)
    text = out.convert(out.owned(code), out.widen(frame.version, code.rep)).text
    if frame.memo or frame.measures:
        out.emit(f"{frame.memo + ' = ' if frame.memo else ''}{(name := out.name())} = {text}")
        _leave(out, frame.closure, frame.measures)
        text = name
    out.emit(f"return {text}")
