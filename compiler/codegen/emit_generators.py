"""Writes comprehensions and aggregates, each as a Python function with a loop.

Two shapes avoid the scan. A filter that starts with an equality looks its items up in a hash index. And a `min`, `max`,
`argmin`, `argmax` or `first` inside a loop keeps a heap, if the loop changes its keys only one entry at a time.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from ...grammar import syntax as ast
from ..evaluation.environment import free_names
from ..runtime import operators as ops
from ..runtime.values import List, written_set
from . import emit_operators as operators
from . import representations as r
from .emitter import Code, Effect, Emitter, Env, Heap, Loop, Read, Slot
from .representations import Rep, Tag
from .source_text import Block, can_fail

EXTREMES = ("min", "max", "argmin", "argmax", "first")


def condition(out: Emitter, node: ast.Expr, env: Env) -> str:
    code = out.expression(node, env)
    return code.text if code.rep == r.BOOL else out.generic(ops.truth, node, [code]).text


def parts_of(out: Emitter, pattern: ast.Pattern, item: Code) -> list[Code]:
    count = len(pattern.parts)
    if item.rep == r.NEVER:
        return [item] * count
    if item.rep.tag not in (Tag.TUPLE, Tag.ROW) or len(item.rep.parts) != count:
        is_list = item.rep.tag is Tag.LIST
        boxed = out.stored(out.generic(ops.unpack, pattern, [item, Code(str(count), r.INT)]))
        return [out.unbox(f"{boxed.text}[{at}]", item.rep.item if is_list else r.VALUE) for at in range(count)]
    return [operators.part_of(out, item, at) for at in range(count)]


def bind(out: Emitter, pattern: ast.Pattern, item: Code, env: Env) -> None:
    """Write the statements that take apart a value which is already in a Python variable."""
    if pattern.name is not None:
        out.bind(pattern.name, item, env)
        return
    for part, code in zip(pattern.parts, parts_of(out, pattern, item)):
        if part.name != "_":
            bind(out, part, out.stored(code), env)


def source_of(out: Emitter, binder: ast.Binder, env: Env) -> Code:
    return operators.items_of(out, binder.source, out.expression(binder.source, env))


def item_of(out: Emitter, source: Code) -> Code:
    return Code(out.name("x"), source.rep.item, max(source.shared - 1, 0))


# The hash index


def _equalities(test: ast.Expr | None, inner: set[str]) -> list[tuple[ast.Expr, ast.Expr, bool]]:
    """For the first conjunct, or each of its alternatives: the item's side, the other side, and whether it is `in`."""
    while isinstance(test, ast.Logic) and test.op == "and":
        test = test.operands[0]
    found = []
    for each in test.operands if isinstance(test, ast.Logic) and test.op == "or" else [test]:
        if not isinstance(each, ast.Compare) or each.ops not in (("==",), ("in",)):
            return []
        left, right = (bool(free_names(operand) & inner) for operand in each.operands)
        if left == right or (left and each.ops == ("in",)):
            return []
        found.append((each.operands[right], each.operands[left], each.ops == ("in",)))
    return found


def narrowed(out: Emitter, binder: ast.Binder, source: Code, test: ast.Expr | None, env: Env) -> Code:
    """The source, or those of its items that an index finds for the test. All others would fail the test."""
    equalities = _equalities(test, set(binder.pattern.names()))
    if not equalities or source.shared or source.fresh:
        return source
    start, keys_of, inner, block = out.count, out.name("g"), env.child(), Block(indented=False)
    item = item_of(out, source)
    with out.into(block):
        with out.reading() as of_probes:
            probes = [out.expression(outer, env) for _, outer, _ in equalities]
        with out.under(f"def {keys_of}({item.text}):"), out.reading() as reads:
            bind(out, binder.pattern, item, inner)
            keys = [_index_keys(out, own, is_in, inner) for own, _, is_in in equalities]
            out.emit(f"return ({''.join(f'{key.text}, ' for key in keys)})")
    wanted = [operators.as_key(out, probe, key.rep) if key.rep.is_key else None for probe, key in zip(probes, keys)]
    texts = [probe.text for probe in wanted if probe is not None]
    if len(texts) < len(wanted) or any(map(can_fail, texts[1:])) or not all(_is_fixed(out, x, start) for x in reads):
        return source
    if not all(read.slot and read.slot.name for read in of_probes):  # A call could toss coins, or use this index.
        return source
    out.lines.lines.append(block)
    index, (first, later) = out.once(f"HashIndex() # {out.name()}"), out.named(source)
    text = f"({index}.matches({', '.join(texts)}) if {index}.serves({first}, {keys_of}) else {later.text})"
    return Code(text, r.list_of(source.rep.item))


def _index_keys(out: Emitter, own: ast.Expr, is_in: bool, env: Env) -> Code:
    """An iterable of the values that match an item, with the representation of one of them."""
    code = out.expression(own, env)
    if not is_in:
        return Code(f"({code.text},)", code.rep)
    return Code(
        code.text if code.rep.is_set else f"set({code.text})", code.rep.item if code.rep.is_iterable else r.VALUE
    )


def _is_fixed(out: Emitter, read: Read, start: int) -> bool:
    """Whether what is read belongs to the item, or has one value while the compiled steps run."""
    slot = read.slot
    if slot is None or slot.variable or slot.writer or not slot.name:
        return False
    return slot.serial > start or slot.serial <= out.fixed_until


# Loops


@contextmanager
def loops(out: Emitter, binders: Sequence[ast.Binder], test: ast.Expr | None, env: Env) -> Iterator[list[Code]]:
    """Write the `for` lines and the filter, and bind the patterns in `env`. Gives the items."""
    items, sizes = [], []
    with ExitStack() as stack:
        for at, binder in enumerate(binders):
            source = source_of(out, binder, env)
            found = narrowed(out, binder, source, test, env) if binder is binders[-1] else source
            earlier = {name for each in binders[:at] for name in each.pattern.names()}
            if len(binders) > 1 and found is source and not free_names(binder.source) & earlier:
                found = out.stored(source)
                sizes.append(f"len({found.text})")
                if len(sizes) > 1:
                    out.emit(out.at(binders[0], f"within_work({' * '.join(sizes)})"))
            items.append(item_of(out, source))
            stack.enter_context(out.under(f"for {items[-1].text} in {found.text}:"))
            bind(out, binder.pattern, items[-1], env)
        if test is not None:
            stack.enter_context(out.under(f"if {condition(out, test, env)}:"))
        yield items


@contextmanager
def _helper(out: Emitter) -> Iterator[str]:
    """A function without parameters. Gives the text of its call."""
    name = out.name("g")
    with out.under(f"def {name}():"), out.repeating():
        yield f"{name}()"


def comprehension(out: Emitter, node: ast.Node, kind: str, generator: ast.Generator, env: Env) -> Code:
    result, inner = out.name(), env.child()
    with _helper(out) as call:
        out.emit(f"{result} = []")
        with loops(out, generator.binders, generator.condition, inner):
            item = operators.assigned(out, node, out.expression(generator.body, inner))
            rep = r.list_of(item.rep) if kind == "list" else r.set_of(item.rep)
            out.emit(f"{result}.append({out.box(item) if rep == r.VALUE else item.text})")
            if len(generator.binders) > 1:
                out.emit(f"if len({result}) > most_items: {out.at(node, f'within_items(len({result}))')}")
        out.emit(f"return {result}")
    if rep == r.VALUE:
        return Code(out.at(node, f"{out.constant(List if kind == 'list' else written_set)}({call})"), rep)
    return Code(call if kind == "list" else f"dict.fromkeys({call})", rep, fresh=1)


def aggregate(out: Emitter, node: ast.Call, generator: ast.Generator, env: Env) -> Code:
    name, inner = node.function, env.child()
    with _helper(out) as call:
        if name in EXTREMES:
            rep = _extreme(out, node, generator, env)
        elif name == "argsort":
            rep = _sorted(out, node, generator, inner)
        elif name in ("all", "any"):
            with loops(out, generator.binders, generator.condition, inner):
                code = out.expression(generator.body, inner)
                test = code.text if code.rep == r.BOOL else out.generic(ops.truth, node, [code]).text
                out.emit(f"if {'not ' * (name == 'all')}{test}: return {name == 'any'}")
            out.emit(f"return {name == 'all'}")
            rep = r.BOOL
        else:
            rep = _total(out, node, generator, inner)
    return Code(call, rep, fresh=int(name == "argsort"))


def _total(out: Emitter, node: ast.Call, generator: ast.Generator, env: Env) -> Rep:
    out.emit(f"{(total := out.name())} = 0")
    with loops(out, generator.binders, generator.condition, env):
        term = out.expression(generator.body, env)
        if node.function == "count":
            if can_fail(term.text) or "()" in term.text:
                out.emit(term.text)
            term = Code("1", r.whole(1))
        elif not term.rep.is_number:
            term = out.generic(ops.number, node, [term], r.NUMBER)
        out.emit(f"{total} += {term.text}")
    out.emit(f"return {total}" if term.rep.tag <= Tag.SCALED else f"return normalise({total})")
    if term.rep.tag <= Tag.INT:
        return r.whole(0 if term.rep.tag < Tag.INT or term.rep.least is not None else None)
    return term.rep


def _chosen(out: Emitter, items: Sequence[Code]) -> Code:
    return out.owned(operators.as_one_key(out, items))


def _sorted(out: Emitter, node: ast.Call, generator: ast.Generator, env: Env) -> Rep:
    keys, found = out.name(), out.name()
    out.emit(f"{keys}, {found} = [], []")
    with loops(out, generator.binders, generator.condition, env) as items:
        key, item = out.expression(generator.body, env), _chosen(out, items)
        item = item if r.list_of(item.rep) != r.VALUE else Code(out.box(item), r.VALUE)
        out.emit(f"{keys}.append({key.text if key.rep.is_ordered else out.box(key)})")
        out.emit(f"{found}.append({item.text})")
    if key.rep.is_ordered:
        function = "sorted_by_rationals" if key.rep == r.RATIONAL else "sorted_by"
    else:
        function = "sorted_by_values"
    out.emit(f"return {out.at(node, f'{function}({keys}, {found})')}")
    return r.list_of(item.rep)


def _extreme(out: Emitter, node: ast.Call, generator: ast.Generator, env: Env) -> Rep:
    found = out.name()
    rep = _by_heap(out, node, generator, env.child(), found) or _by_scan(out, node, generator, env.child(), found)
    if generator.default is None:
        out.emit(f"if {found} is NOTHING: {out.at(node, f'none_to_choose({out.constant(node.function)})')}")
        out.emit(f"return {found}")
        return rep
    default = out.owned(out.expression(generator.default, env))
    joined = r.join(rep, default.rep)
    out.emit(f"if {found} is NOTHING: return {out.convert(default, joined).text}")
    out.emit(f"return {out.convert(Code(found, rep), joined).text}")
    return joined


def _by_scan(out: Emitter, node: ast.Call, generator: ast.Generator, env: Env, found: str) -> Rep:
    name, best = node.function, out.name()
    out.emit(f"{found} = NOTHING")
    with loops(out, generator.binders, generator.condition, env) as items:
        key = out.owned(out.expression(generator.body, env))
        if name == "first":
            out.emit(f"if {found} is NOTHING: {found} = {key.text}")
            out.emit("break")
        else:
            key = out.stored(operators.assigned(out, node, key))
            better = operators.comparison(
                out, node, "<" if name.endswith("min") else ">", key, replace(key, text=best, boxed=None)
            )
            result = _chosen(out, items) if name.startswith("arg") else key
            out.emit(f"if {found} is NOTHING or {better}: {found}, {best} = {result.text}, {key.text}")
            key = result
    if name == "first":
        _leave_outer_loops(out.lines, found, len(generator.binders) - 1)
    return key.rep


def _leave_outer_loops(block: Block, found: str, count: int) -> None:
    for _ in range(count):
        last = block.lines[-1]
        assert isinstance(last, Block)
        inner = Block(indented=False, lines=last.lines)
        last.lines = [inner, (f"if {found} is not NOTHING: break", 0)]
        block = inner


# The heap


def _by_heap(out: Emitter, node: ast.Call, generator: ast.Generator, env: Env, found: str) -> Rep | None:
    name, binder = node.function, generator.binders[0]
    if not out.loops or len(generator.binders) > 1 or (name == "first" and generator.condition) or out.trying_heap:
        return None
    start, key_of, block = out.count, out.name("g"), Block(indented=False)
    out.trying_heap = True
    with out.into(block):
        with out.reading() as of_source:
            source = source_of(out, binder, env)
        item, unpacking = item_of(out, source), Block(indented=False)
        with out.under(f"def {key_of}({item.text}):"), out.reading() as reads:
            out.lines.lines.append(unpacking)
            with out.into(unpacking):
                bind(out, binder.pattern, item, env)
                test = condition(out, generator.condition, env) if generator.condition else "True"
                value = out.expression(generator.body, env)
            key = _heap_key(out, name, value)
            out.emit(f"return {key} if {test} else NOTHING" if generator.condition else f"return {key}")
    out.trying_heap = False
    if key is None or not item.rep.is_key or (name == "first" and source.rep.tag is not Tag.SET):
        return None
    own = of_source[0].slot if isinstance(binder.source, ast.Name) and len(of_source) == 1 else None
    own = own if own and own.variable and source.rep.is_set else None
    outer = [read for read in (*([] if own else of_source), *reads) if not read.slot or read.slot.serial <= start]
    heap = _new_heap(out, item, own, outer)
    if heap is None:
        return None
    out.lines.lines.append(block)
    out.emit(f"{found} = {item.text} = {heap}.least({source.text}, {key_of})")
    if name.startswith("arg"):
        return item.rep
    with out.under(f"if {found} is not NOTHING:"):
        out.lines.lines.append(unpacking)
        out.emit(f"{found} = {out.owned(value).text}")
    return value.rep


def _heap_key(out: Emitter, name: str, key: Code) -> str | None:
    """An expression that is least for the best item. None unless Python can order it without the verifier's help."""
    if name == "first":
        return "0"
    if not (key.rep.is_ordered and key.rep.is_key):
        return None
    if name.endswith("min"):
        return key.text
    if key.rep.tag is Tag.TUPLE and all(part.is_number for part in key.rep.parts):
        return f"negated({key.text})"
    return f"(-{key.text})" if key.rep.is_number else None


def _new_heap(out: Emitter, item: Code, source: Slot | None, reads: Sequence[Read]) -> str | None:
    """In the outermost loop that leaves each key alone, except by changing the entries that belong to its item."""
    for loop in out.loops:
        slots = [read.slot for read in (*reads, *([Read(source)] if source else [])) if read.slot]
        moving = {slot for slot in slots if _moves(slot, loop)}
        if any(slot.serial > loop.serial or slot.name in loop.replaced for slot in slots):
            continue
        if any(slot.writer and loop.has_host_steps for slot in slots):
            continue
        if all(read.slot and (read.slot not in moving or read.key == item.text) for read in reads):
            heap = Heap(out.name("h"), item.rep, source, moving & {read.slot for read in reads})
            loop.heaps.append(heap)
            loop.setup.lines.append((f"{heap.name} = LazyHeap()", 0))
            return heap.name
    return None


def _moves(slot: Slot, loop: Loop) -> bool:
    return bool(slot.variable or slot.writer) and slot.name in loop.changed


def tell_heaps(loop: Loop) -> None:
    """Once a loop is written, add to each of its changes the lines that keep its heaps up to date."""
    for heap in loop.heaps:
        for change in loop.changes:
            if change.slot is not heap.source and change.slot not in heap.watched:
                continue
            key = change.key
            if key is None or key.rep.tag is not heap.item.tag or not r.needs_no_conversion(key.rep, heap.item):
                line = f"{heap.name}.reset()"
            elif change.slot is heap.source:
                line = f"{heap.name}.{'removed' if change.effect is Effect.REMOVED else 'added'}({key.text})"
            else:
                line = f"{heap.name}.changed[{key.text}] = None"
            change.notices.lines.append((line, 0))
