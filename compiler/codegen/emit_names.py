"""Finds what a name stands for, and writes the scope in which the evaluator can take over from generated code."""

from collections.abc import Iterable

from ...grammar import syntax as ast
from ..evaluation.environment import STATE, Decision, Deferred, Form, Function, free_names
from . import representations as r
from .emitter import Closure, Code, Emitter, Env, Read, Slot
from .outer_names import ITSELF, subroutine_of, subset_rep
from .variable_cells import Cell, cell_of


def meaning_of(out: Emitter, name: str, env: Env) -> Slot | Closure | None:
    """None for what only the evaluator knows, such as `LP`, and for a name that is not in scope."""
    if name in env.names:
        return env.names[name]
    path = (*env.path, name)
    meaning, text = out.input(path)
    cell, subroutine = cell_of(meaning), subroutine_of(meaning)
    if subroutine:
        closure = Closure(subroutine.node.parameters, subroutine.node, Env(path, subroutine.ghosts))
        return out.outer.setdefault(subroutine.node, closure)
    if isinstance(meaning, Function):
        return Closure(meaning.parameters, meaning.body, Env(path, env.ghosts))
    if isinstance(meaning, Decision):
        return decision(out, meaning.name) if out.context.host else None
    if cell and cell.variable:
        return _outer_variable(out, name, cell, out.once(f"{text}.read"))
    if meaning is None or (isinstance(meaning, Deferred | Form) and not cell):
        return None
    value = cell() if cell else meaning
    boxed = out.once(f"{text}.read()" if cell else text)
    code = out.unbox(boxed, out.context.survey.rep(value))  # type: ignore[arg-type]
    return Slot(name, Code(boxed if code.is_simple else out.once(code.text), code.rep, boxed=boxed), 0)


def _outer_variable(out: Emitter, name: str, cell: Cell, text: str) -> Slot | Closure:
    if cell.variable not in out.outer:
        start = out.context.survey.rep(cell())
        slot = Slot(name, Code(out.name("v"), start), 0, cell.variable, cell.variable, text)
        value = out.convert(out.unbox(f"{text}()", start), out.widen(slot.key, start))
        out.once(out.owned(value, out.inferred.levels.get(slot.key, 0)).text, slot.code.text)
        out.outer[cell.variable] = slot
    return out.outer[cell.variable]


def decision(out: Emitter, name: str) -> Slot:
    found = out.outer.get(name)
    if not isinstance(found, Slot):
        assert out.context.host is not None
        writer = out.once(f"host.writer({out.constant(name)})")
        pool = subset_rep(out.context.host.writer(name).domain, out.context.survey)
        code = out.unbox(f"{writer}.release()", r.set_of(pool.item) if pool.is_set else r.VALUE)
        found = out.outer[name] = Slot(name, code, 0, writer=writer, pool=pool)
    return found


def held(out: Emitter, slot: Slot) -> str:
    """An expression that hands a variable's value to its cell, and gives the cell."""
    code = out.read(slot)
    return f"{slot.cell}.hold({code.text}, {out.once(f'boxer(codec, {out.constant(code.rep)})')})"


def scope_for(out: Emitter, names: Iterable[str], env: Env) -> str:
    """An expression for a scope in which these names mean what they mean here."""
    out.reads.append(Read(None))
    entries, before = [], []
    for name in sorted(names):
        if name in env.names or name in env.functions:
            entries.append(f"{out.constant(name)}: {_for_evaluator(out, env.names.get(name) or env.functions[name])}")
        else:
            before += _outer_cells(out, name, env, set())
    if env.path and STATE in out.scope:
        entries.append(f"{out.constant(STATE)}: {out.input((ITSELF,))[1]}[{out.constant(STATE)}]")
    scope = "{" + ", ".join([f"**{out.input((*env.path, ITSELF))[1]}", *entries]) + "}"
    return f"({', '.join(before)}, {scope})[-1]" if before else scope


def _for_evaluator(out: Emitter, meaning: Slot | Closure) -> str:
    if isinstance(meaning, Slot):
        return f"{held(out, meaning)}.meaning" if meaning.variable else out.box(meaning.code)
    declaration = meaning.declaration or meaning.body
    assert isinstance(declaration, ast.Let | ast.Function)
    is_let = isinstance(declaration, ast.Let)
    names = free_names(declaration).difference(meaning.parameters or (), () if is_let else [declaration.name])
    scope = scope_for(out, names, meaning.env)
    if is_let:
        return f"function_of({out.constant(declaration)}, {scope})"
    # Inside a function, a claim that calls that function must not check the claim again.
    checks = out.context.checks and not out.frames
    return f"declared({out.constant(declaration)}, {scope}, {out.constant(meaning.env.ghosts)}, {checks})"


def _outer_cells(out: Emitter, name: str, env: Env, seen: set[ast.Node]) -> list[str]:
    """Expressions that bring up to date the cells that a name from outside reads."""
    found = out.input((*env.path, name))[0]
    cell = cell_of(found)
    meaning = meaning_of(out, name, env) if (cell and cell.variable) or isinstance(found, Function) else None
    if isinstance(meaning, Slot):
        return [held(out, meaning)]
    if meaning is None or meaning.body in seen:
        return []
    seen.add(meaning.body)
    names = sorted(free_names(meaning.body).difference(meaning.parameters or ()))
    return [text for inner in names for text in _outer_cells(out, inner, meaning.env, seen)]


def by_evaluator(out: Emitter, node: ast.Expr, env: Env, rep: r.Rep = r.VALUE) -> Code:
    return Code(out.at(node, f"evaluated({out.constant(node)}, {scope_for(out, free_names(node), env)}, host)"), rep)
