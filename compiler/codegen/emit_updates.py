"""Writes the declarations of variables, and the updates of variables and decisions.

A list, a set or a map is changed in place. It is copied where it is stored, and only as deep as either holder is ever
changed, so values are never shared.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..evaluation.environment import free_names
from . import emit_generators as generators
from . import emit_operators as operators
from . import representations as r
from .emit_names import decision, meaning_of
from .emitter import Code, Effect, Emitter, Env, Slot
from .representations import Rep, Tag

Keys = Sequence[Sequence[Code]]  # The indices in each pair of brackets.
_ARITHMETIC = ast.Constant | ast.Unary | ast.Binary


def declare(out: Emitter, name: str, node: ast.Node, code: Code, env: Env) -> Slot:
    key = (node, env.version)
    value = out.convert(out.owned(code, out.inferred.levels.get(key, 0)), out.widen(key, code.rep))
    if not r.needs_no_conversion(code.rep, value.rep):
        value = out.owned(value, out.inferred.levels.get(key, 0))
    slot = out.bind(name, Code(out.name("v"), value.rep), env)
    slot.variable, slot.key, slot.cell = node, key, out.once(f"Cell({out.constant(node)}) # {slot.serial}")
    out.emit(f"{slot.code.text} = {value.text}")
    return slot


def table(out: Emitter, step: ast.Var, env: Env) -> Code:
    """Write the statements that fill `var x[i in S, …] = value`."""
    inner, key = env.child(), (step, env.version)
    named = {name for binder in step.binders for name in binder.pattern.names()}
    if any(free_names(binder.source) & named for binder in step.binders[1:]):
        return _by_tuples(out, step, inner)
    sources = [out.stored(out.owned(generators.source_of(out, binder, env))) for binder in step.binders]
    axes = [r.axis_of(source.rep) for source in sources]
    if r.VALUE in axes:
        return _by_tuples(out, step, inner, sources)
    out.emit(out.at(step.binders[0], f"within_entries({' * '.join(f'len({each.text})' for each in sources)})"))
    levels = [out.name() for _ in axes]
    known = out.inferred.reps.get(key, r.NEVER)
    entry = known.item if known.tag is Tag.MAP and len(known.axes) == len(axes) else r.NEVER
    entry = _level(out, step, inner, list(zip(step.binders, sources, axes, levels)), entry)
    rep = Rep(Tag.MAP, (*axes, entry))
    if r.map_of(axes, entry) == r.VALUE:
        return Code(out.box(Code(levels[0], rep)), r.VALUE)
    return Code(levels[0], rep, fresh=rep.levels)


def _level(out: Emitter, step: ast.Var, env: Env, axes: list[tuple[ast.Binder, Code, Rep, str]], entry: Rep) -> Rep:
    """Fill one level of a table, and those under it. Gives an entry's representation, at least `entry`."""
    binder, source, axis, name = axes[0]
    is_list, item = axis.least is not None, generators.item_of(out, source)
    if len(axes) == 1 and binder.pattern.name and all(isinstance(x, _ARITHMETIC) for x in step.value.walk()):
        value = out.expression(step.value, env)
        value = out.convert(value, r.join(entry, value.rep))
        if not value.rep.levels or value.rep == r.VALUE:
            each = f"{value.text} if {source.text} else None"
            out.emit(
                f"{name} = [{each}] * len({source.text})"
                if is_list
                else f"{name} = dict.fromkeys({source.text}, {each})"
            )
            return value.rep
    out.emit(f"{name} = {'[]' if is_list else '{}'}")
    with out.under(f"for {item.text} in {source.text}:"), out.repeating():
        generators.bind(out, binder.pattern, item, env)
        if len(axes) > 1:
            entry, text = _level(out, step, env, axes[1:], entry), axes[1][3]
        else:
            value = out.expression(step.value, env)
            entry = r.join(entry, value.rep)
            text = out.owned(out.convert(out.owned(value), entry), entry.levels).text
        out.emit(f"{name}.append({text})" if is_list else f"{name}[{item.text}] = {text}")
    return entry


def _by_tuples(out: Emitter, step: ast.Var, env: Env, sources: Sequence[Code] = ()) -> Code:
    """A table with one axis of tuples, for axes that depend on each other or whose items are boxed."""
    binders = list(step.binders)
    for at, source in enumerate(sources):
        out.bind(f"${at}", source, env)
        binders[at] = replace(binders[at], source=ast.Name(step.span, f"${at}"))
    out.emit(f"{(name := out.name())} = {{}}")
    with out.repeating(), generators.loops(out, binders, None, env) as items:
        key, value = operators.as_one_key(out, items), out.owned(out.expression(step.value, env))
        rep = r.map_of([r.set_of(key.rep)], value.rep)
        out.emit(
            f"{name}[{out.box(key)}] = {out.box(value)}" if rep == r.VALUE else f"{name}[{key.text}] = {value.text}"
        )
    return Code(f"map_of({name})", rep) if rep == r.VALUE else Code(name, rep, fresh=1)


def _target(out: Emitter, name: str, env: Env) -> Slot:
    meaning = meaning_of(out, name, env)
    return meaning if isinstance(meaning, Slot) and meaning.variable else decision(out, name)


def assign(out: Emitter, step: ast.Assign, env: Env) -> None:
    slot, inner = _target(out, step.target, env), env.child()
    with ExitStack() as stack:
        items = []
        for binder in step.binders:
            source = out.owned(generators.source_of(out, binder, inner))
            items.append(generators.item_of(out, source))
            stack.enter_context(out.under(f"for {items[-1].text} in {source.text}:"))
            stack.enter_context(out.repeating())
            generators.bind(out, binder.pattern, items[-1], inner)
        _change(out, _Update(step, slot, "=", out.expression(step.value, inner)), [items] if items else [])
    trace(out, step, slot, [])


def update(out: Emitter, step: ast.Update, env: Env) -> None:
    slot, op, value = _target(out, step.target, env), str(step.op), step.value
    if is_in_place(step) and isinstance(value, ast.Binary):
        op, value = f"{value.op}=", value.right
    keys = [[_kept(out, out.expression(index, env)) for index in indices] for indices in step.subscripts]
    if op != "=" or keys or not _cut_in_place(out, slot, value, env):
        _change(out, _Update(step, slot, op, out.expression(value, env)), keys)
    trace(out, step, slot, keys)


def is_in_place(step: ast.Update) -> bool:
    """Whether it reads `x = x + …`, `x = x - …` or `x = x | …`."""
    value = step.value
    if step.op != "=" or step.indices or not isinstance(value, ast.Binary) or value.op not in "+-|":
        return False
    return isinstance(value.left, ast.Name) and value.left.id == step.target


def _kept(out: Emitter, code: Code) -> Code:
    """In a name of its own, unless it has one that no update changes."""
    code = out.owned(code)
    return out.stored(replace(code, text=f"({code.text})") if code.text.startswith("v") else code)


def _cut_in_place(out: Emitter, slot: Slot, value: ast.Expr, env: Env) -> bool:
    """Write `x = x[a..b]`, which pops a stack or a queue, without a copy."""
    if not (isinstance(value, ast.Index) and value.is_slice and isinstance(value.target, ast.Name)):
        return False
    if meaning_of(out, value.target.id, env) is not slot or out.read(slot).rep.tag is not Tag.LIST:
        return False
    kept = out.expression(value.indices[0], env)
    _changes_level(out, slot, 1)
    out.emit(out.at(value, f"cut({slot.code.text}, {kept.text})"))
    out.changed(slot, Effect.WHOLE)
    return True


def _changes_level(out: Emitter, slot: Slot, level: int) -> None:
    out.inferred.levels[slot.key] = max(out.inferred.levels.get(slot.key, 0), level)


def trace(out: Emitter, step: ast.Node, slot: Slot, keys: Keys) -> None:
    if out.context.traces and not out.frames:
        value = out.read(slot)
        for indices in keys:
            value = operators.index(out, step, value, indices)
        path = _boxed_path(out, keys)
        out.emit(f"trace_change(host, {out.constant(step)}, {out.constant(slot.name)}, {path}, {out.box(value)})")


def _boxed_path(out: Emitter, keys: Keys) -> str:
    return "[" + ", ".join("(" + "".join(f"{out.box(key)}, " for key in indices) + ")" for indices in keys) + "]"


@dataclass(frozen=True)
class _Update:
    step: ast.Update | ast.Assign
    slot: Slot
    op: str
    value: Code


def _change(out: Emitter, update: _Update, keys: Keys) -> None:
    if update.slot.writer:
        _change_decision(out, update, keys)
    elif r.NEVER in (out.read(update.slot).rep, update.value.rep, *(key.rep for each in keys for key in each)):
        out.emit(update.value.text)  # The run does not get past this.
    else:
        out.widen(update.slot.key, _store(out, update, out.read(update.slot), keys, 0))
        if keys:
            out.changed(update.slot, Effect.ENTRY, keys[0][0])


def _change_decision(out: Emitter, update: _Update, keys: Keys) -> None:
    step, slot, value = update.step, update.slot, update.value
    if len(keys) > 1:
        raise SpecError("an entry of a decision changes as a whole", step.span, "write all its indices in one `[…]`")
    item = out.stored(value.only) if value.only and update.op in ("|=", "-=") else None
    text, key = f"({out.box(item)},)" if item else out.box(value), _boxed_path(out, keys or [[]])[1:-1]
    at = out.constant(step.value.span)
    if update.op == "=" and [len(indices) for indices in keys] == [1]:
        out.emit(f"{out.once(f'{slot.writer}.put')}({out.box(keys[0][0])}, {text}, {at})")
    elif item and not keys:
        out.emit(f"{out.once(f'{slot.writer}.put_member')}({out.box(item)}, {update.op!r}, {at})")
    else:
        out.emit(f"{slot.writer}.update({key}, {update.op!r}, {text}, {at})")
    out.changed(slot, Effect.ENTRY, keys[0][0] if keys else item)


def _store(out: Emitter, update: _Update, place: Code, keys: Keys, level: int) -> Rep:
    """Write the update of `place[…][…]`, where the place is so many levels deep. Gives its new representation."""
    if not keys:
        return _combine(out, update, place, level)
    step, rep = update.step, place.rep
    is_closed = not level and isinstance(update.slot.variable, ast.Var) and bool(update.slot.variable.binders)
    rep = r.map_of([r.EMPTY], r.NEVER) if rep == r.EMPTY else rep
    takes_key = rep.tag is Tag.MAP and len(rep.axes) == len(keys) == 1 and update.op == "=" and not is_closed
    if takes_key:
        key = operators.as_one_key(out, keys[0])
        rep = r.map_of([r.set_of(r.join(rep.axes[0].item, key.rep))], rep.item)
    entry = operators.entry_of(out, step, replace(place, rep=rep), keys[0])
    if entry is None:
        _changes_level(out, update.slot, level + 1)
        arguments = f"{_boxed_path(out, keys)}, {update.op!r}, {out.box(update.value)}, {is_closed}"
        out.emit(f"{place.text} = updated({place.text}, {arguments})")
        return r.NEVER if rep == r.NEVER else r.VALUE
    _changes_level(out, update.slot, level + entry.levels)
    rest = [entry.rest, *keys[1:]] if entry.rest else keys[1:]
    if not rest and update.op == "=" and rep.tag is Tag.MAP and rep.axes[-1].least is None and not takes_key:
        out.emit(entry.code.text)  # A `dict` would take a new key.
    inner = _store(out, update, entry.code, rest, level + entry.levels)
    return r.map_of(rep.axes, r.join(rep.item, inner)) if rep.tag is Tag.MAP else r.list_of(r.join(rep.item, inner))


def _combine(out: Emitter, update: _Update, place: Code, level: int) -> Rep:
    step, op, value, rep = update.step, update.op, update.value, place.rep
    if op == "+=" and rep.tag is Tag.LIST and (value.rep.tag is Tag.LIST or value.rep == r.VALUE):
        return _extend(out, update, place, level)
    is_hashed = rep.is_set or (op == "-=" and rep.tag is Tag.MAP and len(rep.axes) == 1)
    if op in ("|=", "-=") and is_hashed:
        return _members(out, update, place, level)
    if op != "=" and rep == r.VALUE and not value.rep.is_number:
        _changes_level(out, update.slot, level + 1)
        out.emit(f"{place.text} = updated({place.text}, (), {op!r}, {out.box(value)}, False)")
    else:
        value = value if op == "=" else operators.binary(out, step, op[0], place, value)
        value = operators.assigned(out, step, value) if level else value
        rep = r.join(rep, value.rep)
        levels = out.inferred.levels.get(update.slot.key, 0) - level
        out.emit(f"{place.text} = {_for_holder(out, value, rep, levels).text}")
    if not level:
        out.changed(update.slot, Effect.WHOLE)
    return rep


def _for_holder(out: Emitter, code: Code, rep: Rep, levels: int) -> Code:
    return out.owned(out.convert(code if r.needs_no_conversion(code.rep, rep) else out.owned(code), rep), levels)


def _extend(out: Emitter, update: _Update, place: Code, level: int) -> Rep:
    value = update.value
    if value.rep == r.VALUE:
        value = Code(out.at(update.step, f"as_list({out.box(value)})"), r.list_of(r.VALUE), fresh=1)
    rep = r.join(place.rep, value.rep)
    if rep == r.VALUE:
        return rep
    _changes_level(out, update.slot, level + 1)
    below = out.inferred.levels[update.slot.key] - level - 1
    if value.only:
        out.emit(f"{place.text}.append({_for_holder(out, value.only, rep.item, below).text})")
    else:
        value = _for_holder(out, value, rep, below + 1) if below or value.shared > 1 else out.convert(value, rep)
        out.emit(f"extend({place.text}, {value.text})")
    if not level:
        out.changed(update.slot, Effect.WHOLE)
    return rep


def _members(out: Emitter, update: _Update, place: Code, level: int) -> Rep:
    """Add to a set, or take from a set or from the keys of a map."""
    step, value, rep, adds = update.step, update.value, place.rep, update.op == "|="
    own = rep.item if rep.is_set else rep.axes[0].item
    _changes_level(out, update.slot, level + 1)
    with ExitStack() as stack:
        if value.only:
            item = _kept(out, value.only)
        else:
            source = operators.items_of(out, step, value)
            item = generators.item_of(out, source)
            is_apart = value.fresh or not value.shared
            stack.enter_context(out.under(f"for {item.text} in {source.text if is_apart else f'list({source.text})'}:"))
        own = r.join(own, item.rep) if adds else own
        key = operators.as_key(out, item, own)
        if key is None and not adds:
            found = f"codec.keys_like(assigned({out.box(item)}), {place.text}, {out.constant(own)})"
            key = Code(out.name("x"), own)
            stack.enter_context(out.under(f"for {key.text} in {found}:"))
        if key is not None:
            key = out.stored(key)
            out.emit(f"{place.text}[{key.text}] = None" if adds else f"{place.text}.pop({key.text}, None)")
            if not level:
                out.changed(update.slot, Effect.ADDED if adds else Effect.REMOVED, key)
    return r.set_of(own) if rep.is_set else r.map_of([r.set_of(own)], rep.item)
