"""Takes steps, and writes the Python statements that run them. The steps that need a model go back to the host."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import singledispatch

from ...grammar import syntax as ast
from ..evaluation.environment import free_names
from ..typecheck.references import loop_head
from . import emit_functions as functions
from . import emit_generators as generators
from . import emit_updates as updates
from . import representations as r
from .emit_expressions import expression
from .emit_names import meaning_of, scope_for
from .emitter import Closure, Code, Effect, Emitter, Env, Loop, Slot, may_change, targets

HOST_STEPS = (ast.Assume, ast.Invoke, ast.BestOf, ast.Draw, ast.Sample, ast.Greedily, ast.Guess)
_UNWATCHED_ROUNDS = 1024  # An inner loop may run very often, so its first rounds are not compared.


class Generator(Emitter):
    def expression(self, node: ast.Expr, env: Env) -> Code:
        return expression(self, node, env)

    def steps(self, steps: Sequence[ast.Node], env: Env) -> None:
        taken = [step for step in steps if self.context.checks or step not in env.ghosts.steps]
        outer = self.site
        for at, step in enumerate(taken):
            self.start(step)
            _step(step, self, env, taken[at + 1 :])
        self.site = outer


@singledispatch
def _step(step: ast.Node, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    """A step of the host, which reads the names here through a scope."""
    changed = [meaning_of(out, name, env) for name in sorted(targets([step]))]
    variables = [slot for slot in changed if isinstance(slot, Slot) and slot.variable]
    names = free_names(step).union(slot.name for slot in variables)
    out.emit(f"{(scope := out.name())} = {scope_for(out, names, env)}")
    out.emit(f"host.step({out.constant(step)}, {scope})")
    for slot in variables:
        out.widen(slot.key, r.VALUE)
        out.emit(f"{slot.code.text} = {slot.cell}()")
        out.changed(slot, Effect.WHOLE)
    for name in step.binder.pattern.names() if isinstance(step, ast.Sample) else ():
        out.bind(name, out.stored(Code(f"{scope}[{out.constant(name)}]", r.VALUE)), env)
    following = next((each for each in later if not isinstance(each, ast.Let) and each not in env.ghosts.steps), None)
    if not (isinstance(following, ast.Invoke) and following.call.name == "derandomize" and not following.call.linked):
        out.emit("host.settle()")


def _value(out: Emitter, node: ast.Expr, env: Env, later: Sequence[ast.Node]) -> Code:
    """In a Python variable of its own. It is copied only if the later steps change a variable that it is part of."""
    with out.reading() as reads:
        code = out.expression(node, env)
    code = out.owned(code) if may_change(reads, later) else code
    return (
        code if code.is_simple and not code.text.startswith("v") else out.stored(replace(code, text=f"({code.text})"))
    )


@_step.register
def _let(step: ast.Let, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    if step.parameters is None:
        out.bind(step.name, _value(out, step.body, env, later), env)
    else:
        env.names[step.name] = env.functions[step.name] = Closure(step.parameters, step.body, env.child(), 0, step)


@_step.register
def _var(step: ast.Var, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    code = updates.table(out, step, env) if step.binders else out.expression(step.value, env)
    slot = updates.declare(out, step.name, step, code, env)
    if slot.code.rep.tag is r.Tag.LIST and _is_queue(step.name, later) and meaning_of(out, "count", env) is None:
        out.emit(f"{slot.code.text} = deque({slot.code.text})")
    updates.trace(out, step, slot, [])


def _is_queue(name: str, steps: Sequence[ast.Node]) -> bool:
    """Whether a list loses items at its front, and is used only in ways that suit a `deque`."""

    def is_it(node: ast.Node) -> bool:
        return isinstance(node, ast.Name) and node.id == name

    nodes = [node for step in steps for node in step.walk()]
    changes = [node for node in nodes if isinstance(node, ast.Update | ast.Assign) and node.target == name]
    cuts = [x.value for x in changes if isinstance(x.value, ast.Index) and x.value.is_slice and is_it(x.value.target)]
    if not any(getattr(getattr(cut.indices[0], "left", None), "value", None) != 1 for cut in cuts):
        return False
    suited = [cut.target for cut in cuts]
    for node in nodes:
        if isinstance(node, ast.Call) and node.function == "count":
            suited += node.arguments
        elif isinstance(node, ast.Index) and getattr(node.indices[0], "value", None) == 1:
            suited.append(node.target)
        elif isinstance(node, ast.Compare) and node.ops in (("==",), ("!=",)) and node.operands[1].span.text == "[]":
            suited.append(node.operands[0])
    ops = [(x.op, x.indices, x.value in cuts) if isinstance(x, ast.Update) else None for x in changes]
    is_whole_changed = all(op in (("=", (), True), ("+=", (), False)) for op in ops)
    hides_count = any(getattr(node, "name", None) == "count" for node in nodes)
    return is_whole_changed and not hides_count and all(node in suited for node in nodes if is_it(node))


def leaves(pattern: ast.Pattern) -> list[ast.Pattern]:
    return [node for node in pattern.walk() if isinstance(node, ast.Pattern) and node.name not in (None, "_")]


@_step.register
def _unpack(step: ast.Unpack, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    generators.bind(out, step.pattern, _value(out, step.value, env, later), env)
    for leaf in leaves(step.pattern) if step.kind == "var" else ():
        slot = env.names[str(leaf.name)]
        assert isinstance(slot, Slot)
        updates.declare(out, slot.name, leaf, slot.code, env)


@_step.register
def _update(step: ast.Update, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    updates.update(out, step, env)


@_step.register
def _assign(step: ast.Assign, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    updates.assign(out, step, env)


@_step.register
def _function(step: ast.Function, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    functions.declare(out, step, env)


@_step.register
def _return(step: ast.Return, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    functions.result(out, step, env)


@_step.register
def _jump(step: ast.Jump, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    out.emit("break" if step.kind == "break" else "continue")


@_step.register
def _if(step: ast.If, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    branches = [step]
    while len(rest := branches[-1].otherwise) == 1 and isinstance(rest[0], ast.If):
        if rest[0] in env.ghosts.steps and not out.context.checks:
            break
        branches.append(rest[0])
    tests = [generators.condition(out, branch.condition, env) for branch in branches]
    for branch, test in zip(branches, tests):
        with out.under(f"{'if' if branch is step else 'elif'} {test}:"):
            out.steps(branch.then, env.child())
    if branches[-1].otherwise:
        with out.under("else:"):
            out.steps(branches[-1].otherwise, env.child())


@_step.register
def _show(step: ast.Show, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    when = f"in_round({out.loops[-1].rounds})" if out.loops else '""'
    out.emit(f"check_claim({out.constant(step)}, {scope_for(out, free_names(step), env)}, {when})")


@_step.register
def _use(step: ast.UseLemma, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    """It only guides a proof."""


# Loops


@contextmanager
def _loop(out: Emitter, step: ast.For | ast.While) -> Iterator[Loop]:
    inner = list(ast.steps_within(step.steps))
    whole = [each for each in inner if isinstance(each, ast.Update) and not each.indices and each.op == "="]
    replaced = {each.target for each in whole if not updates.is_in_place(each)}
    replaced |= {each.target for each in inner if isinstance(each, ast.Assign)}
    has_host_steps = any(isinstance(each, HOST_STEPS) and not isinstance(each, ast.Assume) for each in inner)
    loop = Loop(out.count, out.block(indented=False), targets(step.steps), replaced, has_host_steps, out.name("n"))
    out.loops.append(loop)
    with out.repeating():
        yield loop
    out.loops.pop()
    generators.tell_heaps(loop)


def _invariants(out: Emitter, head: Sequence[ast.Node], env: Env, finished: str) -> None:
    for step in head if out.context.checks else ():
        if isinstance(step, ast.Invariant):
            scope = scope_for(out, free_names(step), env)
            out.emit(f"check_claim({out.constant(step)}, {scope}, after_rounds({finished}))")


def _trace_round(out: Emitter, step: ast.For | ast.While, rounds: str, item: Code | None) -> None:
    if out.context.traces and not out.frames:
        out.emit(f"trace_round(host, {out.constant(step)}, {rounds}, {out.box(item) if item else None})")


def _range_to_run(out: Emitter, node: ast.Expr, code: Code) -> Code:
    """A `for` keeps no items, so its range has no limit."""
    is_range = isinstance(node, ast.Binary) and node.op == ".."
    return replace(code, text=code.text.replace("\2span(", "\2unlimited(", 1)) if is_range and code.rep.is_set else code


@_step.register
def _for(step: ast.For, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    with out.reading() as reads:
        source = generators.source_of(out, step.binder, env)
    source = out.owned(source) if may_change(reads, step.steps) else source
    if out.context.checks or out.context.traces:
        _counted_for(out, step, source, env)
        return
    body = [each for each in step.steps if each not in env.ghosts.steps]
    test = body[0].condition if len(body) == 1 and isinstance(body[0], ast.If) and not body[0].otherwise else None
    item, inner = generators.item_of(out, source), env.child()
    if test is not None:
        with out.reading() as reads:
            found = generators.narrowed(out, step.binder, source, test, env)
        moves = any(read.slot is None or read.slot.writer for read in reads) or may_change(reads, step.steps)
        source = source if moves else found
    with _loop(out, step), out.under(f"for {item.text} in {_range_to_run(out, step.binder.source, source).text}:"):
        generators.bind(out, step.binder.pattern, item, inner)
        out.steps(body, inner)


def _counted_for(out: Emitter, step: ast.For, source: Code, env: Env) -> None:
    """With its rounds numbered, and its invariants checked."""
    head, body = loop_head(step.steps)
    items = out.stored(Code(f"list({source.text})", r.list_of(source.rep.item), source.shared))
    item, outer = generators.item_of(out, items), env.child()
    with _loop(out, step) as loop:
        finished = out.name("n")
        if step in env.ghosts.references.done:
            out.bind(
                "done", Code(f"as_set({out.box(replace(items, text=f'{items.text}[:{finished}]'))})", r.VALUE), outer
            )
        with out.under(f"for {finished}, {item.text} in enumerate({items.text}):"):
            _invariants(out, head, outer, finished)
            out.emit(f"{loop.rounds} = {finished} + 1")
            _trace_round(out, step, loop.rounds, item)
            generators.bind(out, step.binder.pattern, item, inner := outer.child())
            out.steps(body, inner)
        with out.under("else:"):
            out.emit(f"{finished} = len({items.text})")
            _invariants(out, head, outer, finished)


@_step.register
def _while(step: ast.While, out: Emitter, env: Env, later: Sequence[ast.Node]) -> None:
    head, body = loop_head(step.steps)
    is_inner = bool(out.loops or out.frames)
    measures = {each: out.name() for each in head if isinstance(each, ast.Decreases) and out.context.checks}
    with _loop(out, step) as loop:
        always = loop.has_host_steps or out.context.checks or out.context.traces
        rounds, due, seen = loop.rounds, out.name(), out.name()
        out.emit(f"{rounds} = 0; {due} = {_UNWATCHED_ROUNDS if is_inner and not always else 0}")
        out.emit(" = ".join([seen, *measures.values(), "None"]))
        test = generators.condition(out, step.condition, env)
        with out.under("while True:" if out.context.checks else f"while {test}:"):
            if out.context.checks:
                _invariants(out, head, env, rounds)
                _measures(out, measures, env, test, rounds)
            out.emit(f"{rounds} += 1")
            state = _state(out, step, loop, env)
            out.emit(
                f"if {rounds} > {due}: {due}, {seen} = watch({out.constant(step)}, {rounds}, {seen}, {state}, {always})"
            )
            _trace_round(out, step, rounds, None)
            out.steps(body, env.child())


def _measures(out: Emitter, measures: dict[ast.Decreases, str], env: Env, test: str, rounds: str) -> None:
    """Write the loop's test. A measure is taken before each round and after it, so not at all if there is none."""
    out.emit(f"{(goes_on := out.name())} = {test}")
    for step, name in measures.items():
        scope = scope_for(out, free_names(step), env)
        out.emit(
            f"if {rounds} or {goes_on}: {name} = check_fall({out.constant(step)}, {scope}, {name}, in_round({rounds}))"
        )
    out.emit(f"if not {goes_on}: break")


def _state(out: Emitter, step: ast.While, loop: Loop, env: Env) -> str:
    """All that counts as progress, and how deep it changes. A ghost does not, unless the loop is one."""
    real = [each for each in ast.steps_within(step.steps) if step in env.ghosts.steps or each not in env.ghosts.steps]
    names = sorted({each.target for each in real if isinstance(each, ast.Update | ast.Assign)})
    slots = [meaning_of(out, name, env) for name in names]
    codes = [out.read(slot) for slot in slots if isinstance(slot, Slot) and slot.variable]
    texts = [code.text for code in codes]
    if not out.frames and (len(codes) < len(names) or loop.has_host_steps):
        texts.append("*host.release()")
    return f"[{', '.join(texts)}], {[code.shared for code in codes]}"
