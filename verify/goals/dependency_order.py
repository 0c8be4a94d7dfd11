"""Takes a family or a lemma, and gives its lines in the order in which they run.

By a conservative dependency analysis, an `assume` moves below each line that may change what it reads.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations

from ...backends.registry import registered
from ...compiler.binding.input_schema import is_inferable, sets_named
from ...compiler.evaluation.environment import free_names
from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ...grammar.quoting import one_line

Owner = ast.Family | ast.Lemma
_READ_ENDS = ("degree", "neighbors", "forest", "acyclic", "connects", "longest_path", "hops")


def givens_of(owner: Owner) -> dict[str, ast.Given]:
    members = owner.members if isinstance(owner, ast.Lemma) else owner.problem.target.members
    return {member.name: member for member in members if isinstance(member, ast.Given)}


@cache
def lines_of(owner: Owner) -> list[ast.Node]:
    """A lemma's `given` means `any` of it, unless the lemma says more. An `assume` waits for all that it reads."""
    varied = {member.name for member in owner.members if isinstance(member, ast.Vary) and member.column is None}
    lines: list[ast.Node] = [
        ast.Vary(member.span, member.name, (), None, None) if isinstance(member, ast.Given) else member
        for member in owner.members
        if not (isinstance(member, ast.Given) and member.name in varied)
        and not isinstance(member, ast.UseLemma | ast.Induction)
    ]

    def turn(at: int) -> tuple[int, int]:
        line = lines[at]
        later = range(at + 1, len(lines)) if isinstance(line, ast.Assume) else ()
        awaited = (n for n in later if _early(owner, lines, line, lines[n]) or _changes(owner, lines, line, lines[n]))
        return max([at, *awaited]), isinstance(line, ast.Assume)

    _check_sets(owner, lines)
    for line, later in combinations(lines, 2):
        name = isinstance(line, ast.Vary) and (_early(owner, lines, line, later) or _stale_rows(owner, line, later))
        if isinstance(line, ast.Vary) and name:
            cause = f"the values of `{line.name}` depend on `{name}`, which a later line fills"
            raise SpecError(cause, line.span, f"move this line below `{one_line(later)}`")
    return [lines[at] for at in sorted(range(len(lines)), key=turn)]


@cache
def overtaken(owner: Owner) -> dict[ast.Node, list[ast.Assume]]:
    """For each line, the `assume`s that stand before it and run after it."""
    found: dict[ast.Node, list[ast.Assume]] = {}
    for line, later in combinations(lines_of(owner), 2):
        if isinstance(later, ast.Assume) and later.span.start < line.span.start:
            found.setdefault(line, []).append(later)
    return found


@cache
def fixed_before_last_choice(family: ast.Family) -> tuple[ast.Node | None, list[str]]:
    """The last `any` line that picks from a collection, and the givens that neither it nor a later line affects."""
    lines, givens = lines_of(family), givens_of(family)
    last = max((at for at, line in enumerate(lines) if isinstance(line, ast.Vary) and line.source), default=None)
    if last is None:
        return None, []
    stated = {line.name for line in lines if isinstance(line, ast.Vary | ast.Fill)}
    varying = {line.name for line in lines[last:] if isinstance(line, ast.Vary | ast.Fill)}
    varying |= {name for name, given in givens.items() if is_inferable(given, list(givens.values()))} - stated
    for member in family.problem.target.members:
        if isinstance(member, ast.Given | ast.Let) and free_names(member) & varying:
            varying.add(member.name)
    return lines[last], [name for name in givens if name not in varying]


def _stale_rows(owner: Owner, line: ast.Vary, later: ast.Node) -> str | None:
    """A table whose rows the line picks or uses as keys, and to which the later line gives other cells."""
    given = givens_of(owner).get(line.name)
    if given is None or not isinstance(later, ast.Vary) or later.column is None:
        return None
    return later.name if later.name in sets_named(given) else None


def _reached(owner: Owner, assume: ast.Node) -> list[ast.Node]:
    """The `assume`, and what is evaluated along with it: givens, functions and the problem's constants."""
    own = [m for m in owner.members if isinstance(m, ast.Given) or getattr(m, "parameters", None) is not None]
    inherited = () if isinstance(owner, ast.Lemma) else owner.problem.target.members
    reached, names = [assume], free_names(assume)
    for member in reversed([*inherited, *own]):
        if isinstance(member, ast.Given | ast.Let) and member.name in names:
            reached, names = [*reached, member], names | free_names(member)
    return reached


def _changes(owner: Owner, lines: Sequence[ast.Node], assume: ast.Node, later: ast.Node) -> bool:
    """Whether the later line may change what the `assume` reads. It does unless the text shows otherwise."""
    givens = givens_of(owner)
    if not isinstance(later, ast.Vary | ast.Fill) or later.name not in givens:
        return False
    reached, given = _reached(owner, assume), givens[later.name]
    names = frozenset().union(*map(free_names, reached))
    stated = {line.name for line in lines if isinstance(line, ast.Vary | ast.Fill)}
    inferred = {name for name in sets_named(given) & givens.keys() if is_inferable(givens[name], [*givens.values()])}
    grown = (inferred - stated) & names
    if not isinstance(later, ast.Vary) or later.column is None:
        return later.name in names or bool(grown and (isinstance(later, ast.Fill) or later.source is not None))
    assert isinstance(given.type, ast.TableType)
    slot = [column.name for column in given.type.columns].index(later.column)
    nodes = [node for each in reached if each is not given for node in each.walk()]
    reads = any(_may_read(node, later.column, slot) for node in nodes) or _passes_rows(nodes, later.name, slot)
    return (later.name in names and reads) or bool(grown & free_names(given.type.columns[slot]))


def _passes_rows(nodes: Sequence[ast.Node], table: str, slot: int) -> bool:
    """Whether the table or a row is used in another way than to count it, take it apart, or read an edge's ends."""
    blind = {"count", *(_READ_ENDS if slot >= 2 else ())} - {node.name for node in nodes if isinstance(node, ast.Let)}
    binders = [node for node in nodes if isinstance(node, ast.Binder) and getattr(node.source, "id", None) == table]
    harmless: set[ast.Node] = {binder.source for binder in binders}
    harmless.update(node.target for node in nodes if isinstance(node, ast.Field))
    for call in (node for node in nodes if isinstance(node, ast.Call) and node.function in blind):
        harmless.update(call.arguments[:1], (each.body for each in call.arguments if isinstance(each, ast.Generator)))
    rows = {table, *(binder.pattern.name for binder in binders)}
    # These give the items that their generator stands at, with no name for them.
    picks = any(isinstance(node, ast.Call) and node.function.startswith("arg") for node in nodes)
    return picks or any(isinstance(node, ast.Name) and node.id in rows and node not in harmless for node in nodes)


def _may_read(node: ast.Node, column: str, slot: int) -> bool:
    if isinstance(node, ast.Call):
        return node.callee is not None or node.function == "distance" or registered(node.function) is not None
    if isinstance(node, ast.Pattern):
        return slot < len(node.parts) and any(name != "_" for name in node.parts[slot].names())
    if isinstance(node, ast.Index):
        return isinstance(node.indices[0], ast.Constant) and node.indices[0].value == slot + 1
    return isinstance(node, ast.Field) and node.name == column


def type_of(given: ast.Given, column: str | None) -> ast.Type:
    columns = given.type.columns if isinstance(given.type, ast.TableType) else ()
    return next((each.type for each in columns if each.name == column), given.type)


def _check_sets(owner: Owner, lines: Sequence[ast.Node]) -> None:
    """An `any` over a set that is left out and never mentioned would stand for the empty instance alone."""
    givens = givens_of(owner)
    fills = [line for line in lines if isinstance(line, ast.Vary | ast.Fill) and line.name in givens]
    stated = {line.name for line in fills}
    empty = {name for name, given in givens.items() if is_inferable(given, list(givens.values()))} - stated
    for fill in fills:
        given = givens[fill.name]
        if not isinstance(fill, ast.Vary) or fill.source is not None:
            empty -= sets_named(given) - _reads(owner, stated, fill)
        elif isinstance(given.type, ast.TableType) and fill.column is None:
            empty -= sets_named(given)
    for line in lines:
        if isinstance(line, ast.Vary) and (name := min(empty & _reads(owner, stated, line, True), default=None)):
            cause = f"the values of `{line.name}` depend on `{name}`, which no line fills"
            raise SpecError(cause, line.span, f"add a line such as `{name} = 1..3` or `any {name}` above it")


def _early(owner: Owner, lines: Sequence[ast.Node], line: ast.Node, later: ast.Node) -> str | None:
    """A given that `line` reads and `later` fills, or a set left out to which `later` adds members."""
    givens = givens_of(owner)
    if not isinstance(later, ast.Vary | ast.Fill) or later.name not in givens or getattr(later, "column", None):
        return None
    stated = {each.name for each in lines if isinstance(each, ast.Vary | ast.Fill)}
    changed = {later.name}
    if isinstance(line, ast.Assume) or not (isinstance(later, ast.Vary) and later.source is None):
        sets = (sets_named(givens[later.name]) & givens.keys()) - stated - _reads(owner, stated, later)
        changed |= {name for name in sets if is_inferable(givens[name], list(givens.values()))}
    return min(changed & _reads(owner, stated, line, True), default=None)


def _reads(owner: Owner, stated: Iterable[str], line: ast.Node, with_type: bool = False) -> frozenset[str]:
    """Also through the problem's `let`s and the givens that keep their defaults."""
    names = _outer_names(line, getattr(line, "axes", getattr(line, "binders", ())))
    if with_type and isinstance(line, ast.Vary) and line.source is None:
        given = givens_of(owner)[line.name]
        kind = type_of(given, line.column)
        for part in (*given.axes, *([c.type for c in kind.columns] if isinstance(kind, ast.TableType) else [kind])):
            names |= _outer_names(part, given.axes)
    for member in reversed(() if isinstance(owner, ast.Lemma) else owner.problem.target.members):
        if isinstance(member, ast.Let) and member.name in names:
            names |= free_names(member.body).difference(member.parameters or ())
        elif isinstance(member, ast.Given) and member.name in names and member.name not in stated:
            names |= _outer_names(member, member.axes)
    return names


def _outer_names(node: ast.Node, binders: Iterable[ast.Binder]) -> frozenset[str]:
    return free_names(node).difference(*(binder.pattern.names() for binder in binders))
