"""Takes steps or a function with a scope, compiles them for the representations found there, and runs them.

The source is generated again until no variable's representation widens. It is then kept, and reused for every scope
that is described alike.
"""

import gc
import sys
import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from ...grammar import syntax as ast
from ...grammar.errors import LimitError, Span
from ...grammar.limits import limit
from ..evaluation.environment import FUNCTIONS, Form, Scope
from ..evaluation.evaluator import argument_values, define
from ..runtime.values import Value
from ..typecheck.ghosts import CLAIMS, Ghosts, ghosts_of
from . import emit_functions as functions
from . import representations as r
from .boxing import Survey
from .emit_expressions import INLINED
from .emit_names import held, meaning_of
from .emit_steps import HOST_STEPS, Generator, leaves
from .emitter import Closure, Code, Emitter, Env, Inferred, Slot
from .generated_support import NAMES
from .outer_names import Context, Path, Subroutine, description, resolve
from .source_text import Block, assembled, function_from, located
from .variable_cells import Cell

_MOST_REENTRIES = 50  # Calls that go through the evaluator do use the C stack.
_ALLOCATIONS_PER_COLLECTION = 1_000_000
_local = threading.local()


@dataclass(frozen=True)
class Compiled:
    source: str
    function: Callable[..., Any]
    recurses: bool


@dataclass
class _Unit:
    """What has been compiled for one sequence of steps, by the description of what it reads."""

    paths: list[Path] = field(default_factory=list)
    denominators: set[int] = field(default_factory=set)
    variants: dict[Hashable, Compiled] = field(default_factory=dict)


@lru_cache(maxsize=1024)
def _unit(_: Hashable) -> _Unit:
    return _Unit()


def _generate(span: Span, write: Callable[[Emitter], None], scope: Scope, context: Context, unit: _Unit) -> Compiled:
    inferred = Inferred(paths=unit.paths, denominators=unit.denominators)
    earlier = None
    while earlier != (inferred.reps, inferred.levels):
        earlier = dict(inferred.reps), dict(inferred.levels)
        write(out := Generator(span, scope, context, inferred))
    lines = ["scale = codec.scale", "most_items = limit('items')"]
    lines += out.prologue(
        "\n".join(text for text, _ in out.lines.flattened()) + " ".join(k for s in out.sites for k in s.keys)
    )
    body = Block(lines=[*((line, 0) for line in lines), out.lines])
    source, by_line = assembled(Block(False, [("def unit(inputs, codec, host):", 0), body]), out.sites)
    names = {**NAMES, **out.constants, "limit": limit, "declared": _declared}
    return Compiled(source, function_from(source, by_line, names), out.recurses)


def _prepared(
    key: Hashable, span: Span, write: Callable[[Emitter], None], scope: Scope, context: Context
) -> tuple[Compiled, list[object]]:
    """The code for this scope, and its inputs."""
    unit, survey = _unit((key, context.checks, context.traces)), context.survey
    compiled = None
    while True:
        scales = bool(survey.scale)
        for denominator in unit.denominators:
            survey.fraction(denominator)
        inputs = [resolve(path, scope) for path in unit.paths]
        signature = scales, *[description(meaning, context) for meaning in inputs]
        if scales != bool(survey.scale):  # The common denominator grew too large meanwhile.
            compiled = None
        elif found := compiled or unit.variants.get(signature):
            unit.variants[signature] = found
            return found, inputs
        else:
            compiled = _generate(span, write, scope, context, unit)
            compiled = compiled if scales == bool(survey.scale) else None


@contextmanager
def _running(compiled: Compiled) -> Iterator[None]:
    """The collector is made to run seldom, since generated code makes many small objects and hardly any cycle."""
    before, thresholds = sys.getrecursionlimit(), gc.get_threshold()
    gc.set_threshold(thresholds[0] and max(thresholds[0], _ALLOCATIONS_PER_COLLECTION), *thresholds[1:])
    if compiled.recurses:
        sys.setrecursionlimit(min(limit("depth") + 1000, 2**31 - 1))
    try:
        yield
    except BaseException as error:
        if (found := located(error)) is error:
            raise
        raise found from error.__cause__
    finally:
        gc.set_threshold(*thresholds)
        if compiled.recurses:
            sys.setrecursionlimit(before)


@dataclass(frozen=True)
class Stretch:
    """Steps that can be compiled together, or one that cannot be."""

    steps: tuple[ast.Node, ...]
    needs_compiling: bool  # The evaluator alone cannot run them.
    has_loops: bool


@lru_cache(maxsize=1024)
def stretches(steps: tuple[ast.Node, ...], ghosts: Ghosts, checks: bool) -> list[Stretch]:
    """A stretch ends where a name gets the result of an opaque call, so that the next is compiled for that result."""
    groups: list[list[ast.Node]] = [[]]
    for step in (step for step in steps if checks or step not in ghosts.steps):
        if isinstance(step, (ast.Given, *HOST_STEPS)):
            groups += [[step], []]
            continue
        groups[-1].append(step)
        calls = [node for node in step.walk() if isinstance(node, ast.Call) and _declared_names(step)]
        if any(not (call.function in INLINED or call.callee or call in ghosts.references.meaning) for call in calls):
            groups.append([])
    return [_stretch(tuple(group), ghosts) for group in groups if group]


def _stretch(steps: tuple[ast.Node, ...], ghosts: Ghosts) -> Stretch:
    if isinstance(steps[0], (ast.Given, *HOST_STEPS)):
        return Stretch(steps, False, False)
    plain = [step for step in steps if isinstance(step, ast.Let | ast.Assign) and step not in ghosts.references.meaning]
    has_loops = any(isinstance(node, ast.Binder) for step in plain for node in step.walk())
    return Stretch(steps, any(step not in plain and not isinstance(step, CLAIMS) for step in steps), has_loops)


def _declared_names(step: ast.Node) -> list[str]:
    if isinstance(step, ast.Unpack):
        return [str(leaf.name) for leaf in leaves(step.pattern)]
    return [step.name] if isinstance(step, ast.Var) or (isinstance(step, ast.Let) and step.parameters is None) else []


def compile_steps(
    steps: tuple[ast.Node, ...], scope: Scope, ghosts: Ghosts, context: Context
) -> tuple[Compiled, list[object]]:
    def write(out: Emitter) -> None:
        out.steps(steps, env := Env((), ghosts))
        for slot in list(out.outer.values()):
            if isinstance(slot, Slot) and slot.variable and slot.name in changed:
                out.emit(held(out, slot))
        slots = [env.names[name] for step in steps for name in _declared_names(step)]
        out.emit(f"return [{', '.join(_cell(out, slot) for slot in slots if isinstance(slot, Slot))}]")

    changed = changed_names(steps)
    return _prepared((steps, ghosts), steps[0].span, write, scope, context)


@lru_cache(maxsize=1024)
def changed_names(steps: tuple[ast.Node, ...]) -> set[str]:
    return {step.target for step in ast.steps_within(steps) if isinstance(step, ast.Update | ast.Assign)}


def _cell(out: Emitter, slot: Slot) -> str:
    return held(out, slot if slot.variable else replace(slot, cell="Cell(None)"))


def run_compiled(steps: tuple[ast.Node, ...], scope: Scope, ghosts: Ghosts, context: Context) -> None:
    """What the steps declare is added to `scope`. There are no ghosts among them unless the context checks those."""
    compiled, inputs = compile_steps(steps, scope, ghosts, context)
    with _running(compiled):
        cells: Iterator[Cell] = iter(compiled.function(inputs, context.survey.codec(), context.host))
    for step in steps:
        if isinstance(step, ast.Function):
            scope[step.name] = _declared(step, scope, ghosts, context.checks)
        elif isinstance(step, ast.Let) and step.parameters is not None:
            define(step, scope)
        scope.update({name: next(cells).meaning for name in _declared_names(step)})


class _Callable(Subroutine):
    """A `function` as the evaluator calls it. Its remembered calls last as long as it does."""

    def __init__(self, node: ast.Function, scope: Scope, ghosts: Ghosts, context: Context) -> None:
        super().__init__(node, scope, ghosts)
        self._context = context
        self._ready: dict[Hashable, tuple[Compiled, Callable[..., Value]]] = {}

    def __call__(self, call: ast.Call, scope: Scope) -> Value:
        return self.apply(argument_values(call, scope))

    def forget(self) -> None:
        self._ready.clear()

    def apply(self, arguments: Sequence[Value]) -> Value:
        survey = self._context.survey
        key = None
        while key is None or key[1] != survey.scale:
            scale = survey.scale
            key = tuple(map(survey.rep, arguments)), scale
            # A call that fails leaves its memo half filled, so the code is put back only after a success.
            ready = self._ready.pop(key, None) or self._instantiated(key[0])
        _local.depth = getattr(_local, "depth", 0) + 1
        try:
            if _local.depth > _MOST_REENTRIES:
                raise LimitError("this recursion is too deep for a claim or a key", self.node.span)
            with _running(ready[0]):
                result = ready[1](*arguments)
        finally:
            _local.depth -= 1
        self._ready[key] = ready
        return result

    def _instantiated(self, reps: Sequence[r.Rep]) -> tuple[Compiled, Callable[..., Value]]:
        def write(out: Emitter) -> None:
            is_own = self.node.name in self.scope
            closure = (
                meaning_of(out, self.node.name, Env((), self.ghosts)) if is_own else functions.of_file(out, self.node)
            )
            assert isinstance(closure, Closure)
            names = [out.name("a") for _ in reps]
            with out.under(f"def entry({', '.join(names)}):"):
                arguments: list[Code] = [out.unbox(name, rep) for name, rep in zip(names, reps)]
                out.emit(f"return {out.box(functions.call(out, self.node, closure, arguments))}")
            out.emit("return entry")

        compiled, inputs = _prepared((self.node, reps), self.node.span, write, self.scope, self._context)
        return compiled, compiled.function(inputs, self._context.survey.codec(), None)


def _declared(node: ast.Function, scope: Scope, ghosts: Ghosts, checks: bool) -> Form:
    own = dict(scope)
    own[node.name] = meaning = Form(_Callable(node, own, ghosts, Context(checks=checks)))
    return meaning


class FileFunction:
    """Runs a file's function for the evaluator. No call is remembered from one such use to the next."""

    def __init__(self, node: ast.Function) -> None:
        self._node = node
        self._survey = Survey()

    def __call__(self, python_functions: object, *arguments: Value) -> Value:
        self._survey = self._survey if self._survey.is_worth_keeping else Survey()
        scope: Scope = {FUNCTIONS: python_functions} if python_functions else {}
        return _Callable(self._node, scope, ghosts_of(self._node), Context(self._survey)).apply(arguments)
