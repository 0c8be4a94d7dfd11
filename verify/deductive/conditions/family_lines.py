"""What a family's lines say of the givens. A line that cannot be used is left out, which widens the claim."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from ....compiler.evaluation.environment import free_names
from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic.binders import for_all, substitute
from ..logic.logic_terms import BOOL, INT, REAL, Term, Unsupported, implies
from ..semantics import abstract_values as values
from ..semantics import collection_terms as collections
from ..semantics import declared_types
from ..semantics.abstract_values import Collection, Mapped, Value
from ..semantics.expression_terms import Computed, Env, Nothing, Scope, Translator

_FITTING = {"bool": (BOOL,), "int": (INT,), "real": (INT, REAL)}


def any_of(translator: Translator, line: ast.Vary, env: Env) -> Value:
    """The local of `any NAME in C`."""
    assert line.source is not None
    options = translator.collection(line.source, env)
    if line.axes or values.is_blank(options):
        raise Unsupported("this `any` is not covered")
    picked = {x: translator.log.new(line.name, x.sort) for x in options.variables}
    translator.log.assume(substitute(options.guard, picked), f"`{one_line(line)}`")
    return values.replaced(options.item, picked)


def restriction(translator: Translator, line: ast.Vary | ast.Fill, given: Value, env: Env) -> Term:
    """What `any x in C`, `any x[S] in C`, `any x.column in C`, `x = e` or `x[i in S] = e` says of a given."""
    log, binders = translator.log, line.axes if isinstance(line, ast.Vary) else line.binders

    def holds(value: Value, inner: Env) -> Term:
        if isinstance(line, ast.Fill):
            return _same(value, translator.assigned(line.value, inner))
        assert line.source is not None
        options = translator.collection(line.source, inner)
        if isinstance(value, Collection | Mapped) or (isinstance(value, Term) and value.sort.finite):
            raise Unsupported("a given's value may be converted")
        return values.contains(options, value)

    if isinstance(line, ast.Vary) and line.column is not None:
        rows = values.opened(collections.elements(log, given), log.parameters)
        with log.binding(rows.variables, rows.guard, "row"):
            found = holds(collections.field(log, rows.item, line.column), env)
        return for_all(rows.variables, implies(rows.guard, found))
    if not binders:
        return holds(given, env)
    if not isinstance(given, Mapped):
        raise Unsupported("this given has no axes")
    with translator.each(binders, env) as (items, inner):
        found = holds(values.entry(given, items.item), inner)
    return for_all(items.variables, implies(items.guard, found))


def _same(given: Value, value: Value) -> Term:
    """Only where binding converts nothing."""
    if (
        isinstance(given, Collection)
        and isinstance(value, Collection)
        and values.type_of(given) == values.type_of(value)
    ):
        return values.equal(given, value)
    if not (isinstance(given, Term) and isinstance(value, Term)) or given.sort.finite != value.sort.finite:
        raise Unsupported("a given's value may be converted")
    return values.equal(given, value)


class FamilyLines:
    """`problem` grows as the problem's members are declared. A line is used only if what it reads is final by then."""

    def __init__(self, translator: Translator, family: ast.Family, problem: Scope) -> None:
        self.translator, self.lines, self.problem = translator, family.members, problem
        self.members = {m.name: m for m in family.problem.target.members if isinstance(m, ast.Given | ast.Let)}
        self.locals: dict[str, ast.Vary | ast.Let] = {}
        self._defined: set[ast.Node] = set()
        self._local = cache(self._define)
        for line in self.lines:
            if isinstance(line, ast.Let) or (isinstance(line, ast.Vary) and line.name not in self.members):
                if line.name in self.members or line.name in self.locals:
                    raise Unsupported(f"the family declares `{line.name}` again")
                self.locals[line.name] = line

    def _filling(self, name: str) -> list[ast.Vary | ast.Fill]:
        return [line for line in self.lines if isinstance(line, ast.Vary | ast.Fill) and line.name == name]

    def _final_after(self, name: str, seen: frozenset[str] = frozenset()) -> int:
        """The last line that can change a given or a constant of the problem."""
        member = self.members.get(name)
        if member is None or name in seen:
            return -1
        lines = [self.lines.index(line) for line in self._filling(name)]
        if not lines and isinstance(member, ast.Given) and isinstance(member.type, ast.SetType):
            return len(self.lines)  # It consists of what the others mention.
        return max([-1, *lines, *(self._final_after(each, seen | {name}) for each in free_names(member))])

    def _env(self, line: ast.Node) -> Env:
        place = self.lines.index(line)
        reads = free_names(line)
        if not isinstance(line, ast.Assume) and any(self._final_after(name) >= place for name in reads):
            raise Unsupported("it reads a given that a later line changes")
        earlier = [each for name, each in self.locals.items() if name in reads and self.lines.index(each) < place]
        return Env({**self.problem, **{k: v for each in earlier for k, v in self._local(each).items()}}, {})

    def _define(self, line: ast.Vary | ast.Let) -> Scope:
        env = self._env(line)
        if isinstance(line, ast.Let):
            return self.translator.define(line, env)
        return {line.name: any_of(self.translator, line, env)}

    @contextmanager
    def _if_possible(self) -> Iterator[None]:
        try:
            with self.translator.log.unchecked():
                yield
        except (Unsupported, Nothing):
            pass

    def definition(self, given: ast.Given) -> Value | None:
        """The given's value, if its default or one line says it: a number, a table of them, or a set of integers."""
        lines, translator = self._filling(given.name), self.translator
        found: Value | None = None
        with self._if_possible():
            if not lines and (default := given.default) is not None:
                found = self._entries(given, Env(self.problem, {}), lambda env: translator.assigned(default, env))
            elif len(lines) == 1 and isinstance(lines[0], ast.Fill) and not lines[0].binders and not given.axes:
                fill = lines[0].value
                found = self._entries(given, self._env(lines[0]), lambda env: translator.assigned(fill, env))
                self._defined.add(lines[0])
        return found

    def _entries(self, given: ast.Given, env: Env, make: Callable[[Env], Value]) -> Value:
        def cell(inner: Env) -> Value:
            value, kind = make(inner), given.type
            if isinstance(kind, ast.NumberType) and isinstance(value, Term) and value.sort in _FITTING[kind.kind]:
                return value
            if isinstance(kind, ast.SetType) and not given.axes and values.type_of(value) == (True, INT):
                return value
            raise Unsupported("a given's value may be converted")

        return declared_types.table(self.translator, given.axes, env, cell) if given.axes else cell(env)

    def assume_lines(self) -> None:
        for line in self.lines:
            with self._if_possible():
                self._assume(line)

    def _assume(self, line: ast.Node) -> None:
        translator = self.translator
        if isinstance(line, ast.Assume):
            for text, formula in translator.claim_parts(line.condition, self._env(line)):
                translator.log.assume(formula, f"`assume {text}`")
        elif isinstance(line, ast.Vary | ast.Fill) and line.name in self.members and line not in self._defined:
            column = line.column if isinstance(line, ast.Vary) else None
            later = self._filling(line.name)[self._filling(line.name).index(line) + 1 :]
            replaced = any(getattr(each, "column", None) in (None, column) for each in later)
            if not replaced and (isinstance(line, ast.Fill) or line.source is not None):
                given = translator.value(ast.Name(line.span, line.name), Env(self.problem, {}))
                translator.log.assume(restriction(translator, line, given, self._env(line)), f"`{one_line(line)}`")

    def names(self) -> Scope:
        """The locals, for a claim in the statement itself."""
        found: dict[str, Computed] = {}
        for name in self.locals:
            found[name] = Computed(lambda _: _unknown_local())
        usable: Scope = found
        for line in self.locals.values():
            if isinstance(line, ast.Let) and line.parameters is not None:
                usable = {**usable, f"{line.name}()": Computed(lambda _: _unknown_local())}
            with self._if_possible():
                usable = {**usable, **self._local(line)}
        return usable


def _unknown_local() -> Value:
    raise Unsupported("this name of the family is not covered")
