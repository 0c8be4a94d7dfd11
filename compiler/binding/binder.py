"""Takes values for a problem's givens, from specs, files or Python, and gives a validated `Instance`.

Binding is lazy: a given is validated when it is first read, since its sets may be inferred from what comes later.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from ...formats.common import schema as parts
from ...grammar import syntax as ast
from ...grammar.errors import SpecError, suggest
from ..columnar.constant_columns import column_of
from ..evaluation.environment import FUNCTIONS, Decision, Deferred, Scope, free_names, function_of, reads_decisions
from ..evaluation.evaluator import define, evaluate, evaluate_as
from ..evaluation.row_sources import row_sources
from ..runtime.operators import elements
from ..runtime.python_values import from_python
from ..runtime.values import Keys, Set, Table, Value
from .axes import Entries, is_bulk, key_columns
from .domains import Domain
from .input_schema import is_inferable, schema_of, sets_named
from .instance import Instance, first_false, value_of
from .json_coercion import coerce_json, texts_in
from .raw_columns import RawColumns, Where, first_mentions, from_part, from_value, mentions
from .validation import validated

Functions = Callable[[str], Callable[..., Value] | None]
_BINDER = "$binder"


class BrokenAssumption(SpecError):
    """Data of the right types that an `assume` rules out."""


@cache
def _pending(name: str) -> Deferred:
    return Deferred(lambda scope: scope[_BINDER].value(name))


@cache
def _readers(owner: ast.Problem | ast.Lemma, name: str) -> frozenset[str]:
    """The givens and `let`s whose values may change when `name` is supplied."""
    givens = [member for member in owner.members if isinstance(member, ast.Given)]
    changed = {name}.union(*(sets_named(given) for given in givens if given.name == name))
    for member in owner.members:
        if isinstance(member, ast.Given | ast.Let) and free_names(member) & changed:
            changed.add(member.name)
    return frozenset(changed)


@cache
def _later_functions(owner: ast.Problem | ast.Lemma, name: str) -> frozenset[str]:
    """The functions declared after this given or `let` whose names it uses. There they still mean the built-ins."""
    members = [member for member in owner.members if isinstance(member, ast.Given | ast.Let)]
    own, *later = members[[member.name for member in members].index(name) :]
    return free_names(own) & {each.name for each in later if isinstance(each, ast.Let) and each.parameters is not None}


class DataBinder:
    """`scope` is where an instance's or a family's own expressions are evaluated, and holds its locals."""

    how_to_fill = "fill it in the instance or the data file, or pass --set {0}=VALUE"

    def __init__(self, owner: ast.Problem | ast.Lemma, functions: Functions | None = None) -> None:
        self.owner = owner
        self.givens = {member.name: member for member in owner.members if isinstance(member, ast.Given)}
        self.notes: list[str] = []
        self._lets = {member.name: member for member in owner.members if isinstance(member, ast.Let)}
        self._raw: dict[str, RawColumns] = {}
        self._values: dict[str, Value] = {}
        self._tables: dict[str, tuple[RawColumns | None, Table]] = {}  # As each was last validated.
        self._in_progress: set[str] = set()
        self._inner: Scope = {_BINDER: self}
        is_lemma = isinstance(owner, ast.Lemma)
        for member in owner.members:
            if isinstance(member, ast.Find):
                self._inner[member.name] = Decision(member.name)
            elif isinstance(member, ast.Let) and not is_lemma and self._is_function(member, self._inner):
                self._inner[member.name] = function_of(member, self._inner)
            elif isinstance(member, ast.Given) or (isinstance(member, ast.Let) and not is_lemma):
                self._inner[member.name] = _pending(member.name)
        # A lemma's types read its locals, and its `let`s are locals: the caller defines them as it goes.
        self.scope = self._inner if is_lemma else dict(self._inner)
        if functions is not None:
            self.scope[FUNCTIONS] = functions

    @staticmethod
    def _is_function(let: ast.Let, scope: Scope) -> bool:
        return let.parameters is not None or reads_decisions(free_names(let.body), scope)

    def _given(self, name: str, where: Where) -> ast.Given:
        if name not in self.givens:
            raise SpecError(f"`{self.owner.name}` has no given `{name}`", where, suggest(name, self.givens))
        return self.givens[name]

    def _take(self, name: str, raw: RawColumns) -> None:
        stale = _readers(self.owner, name)
        if all(each in self._raw for each in sets_named(self.givens[name]) if each in self.givens):
            stale = _readers(self.owner, name) - self._declared_before(name)
        self._raw[name] = raw
        self._values = {each: value for each, value in self._values.items() if each not in stale}

    def _declared_before(self, name: str) -> set[str]:
        """These cannot read the given."""
        names = [member.name for member in self.owner.members if isinstance(member, ast.Given | ast.Let)]
        return set(names[: names.index(name)])

    def supply(self, name: str, value: Value, where: Where = None) -> None:
        given = self._given(name, where)
        self._take(name, from_value(len(given.axes), given.type, value, where or given.span))

    def supply_column(self, table: str, column: str, values: Sequence[Value], where: Where = None) -> None:
        """Replace one column of a table that is supplied already."""
        kind, before = self._given(table, where).type, self._supplied(table, where)
        assert isinstance(kind, ast.TableType)
        index = [each.name for each in kind.columns].index(column)
        self._take(
            table, replace(before, columns=(*before.columns[:index], column_of(values), *before.columns[index + 1 :]))
        )

    def adopt(self, name: str, value: Value) -> None:
        """Take the value of another problem's given as it is, so that both speak of the same rows."""
        self._values[name] = value

    def _scope_of(self, name: str) -> Scope:
        hidden = _later_functions(self.owner, name)
        return {each: meaning for each, meaning in self._inner.items() if each not in hidden} if hidden else self._inner

    def _supplied(self, name: str, where: Where) -> RawColumns:
        given = self.givens[name]
        if name in self._raw:
            return self._raw[name]
        if given.default is None:
            raise SpecError(f"`{name}` has no rows yet", where or given.span, f"fill `{name}` first")
        default = evaluate(given.default, self._scope_of(name))
        return from_value(len(given.axes), given.type, default, given.default.span)

    def row_count(self, name: str) -> int:
        return self._supplied(name, None).size

    def entries(self, name: str) -> Entries:
        """The given's entries, at which its type's expressions can be evaluated."""
        return Entries(self.givens[name].axes, self._scope_of(name))

    def keys(self, name: str) -> Keys | None:
        return self.entries(name).keys

    def fill(self, member: ast.Fill | ast.Let) -> None:
        """Run one line of an instance, a family or a reduction."""
        if isinstance(member, ast.Let):
            define(member, self.scope)
        elif not member.binders:
            self.supply(member.name, evaluate(member.value, self.scope), member.value.span)
        else:
            given, entries = self._given(member.name, member.span), Entries(member.binders, self.scope)
            if entries.keys is None or len(member.binders) != len(given.axes):
                raise SpecError(f"`{member.name}` has {len(given.axes)} axes", member.span)
            columns = (*key_columns(entries.keys), entries.each(member.value))
            self._take(member.name, RawColumns(columns, entries.size, lambda *_: member.value.span))

    def read(self, path: Path, options: parts.ReadOptions, elsewhere: Container[str] = ()) -> None:
        """Fill what the file has. `elsewhere` names the givens that will be filled in another way."""
        from ...formats.readers import read_data

        givens = list(self.givens.values())
        self._accept(read_data(path, [schema_of(given, givens, given.name in elsewhere) for given in givens], options))

    def read_named_file(self, instance: ast.Instance, options: parts.ReadOptions, elsewhere: Container[str]) -> None:
        """The file after the instance's `from`, if there is one."""
        if instance.file is not None:
            spec = instance.span.source.path
            path = (spec.parent if spec else Path()) / str(instance.file.value)
            if not path.exists():
                raise SpecError(f"there is no file {instance.file.span.text}", instance.file.span)
            self.read(
                path, replace(options, format=str(instance.format.value)) if instance.format else options, elsewhere
            )

    def read_given(self, name: str, path: Path, options: parts.ReadOptions) -> None:
        from ...formats.readers import read_given

        self._accept(read_given(path, schema_of(self._given(name, None), list(self.givens.values())), options))

    def _accept(self, reading: parts.Reading) -> None:
        self.notes += reading.notes
        texts = set(texts_in([part.value for part in reading.parts.values() if isinstance(part, parts.Nested)]))
        for name, given in self.givens.items():
            if isinstance(part := reading.parts.get(name), parts.Part):
                self._take(name, from_part(part))
            elif part is not None:
                sets = [self._raw[each].columns[0] for each in sets_named(given) & self._raw.keys()]
                stated = set(texts_in([column.tolist() for column in sets if column is not None]))
                value = coerce_json(given, part.value, texts | stated, partial(self._shape, given))
                self.supply(name, from_python(value), part.location)

    def _shape(self, given: ast.Given) -> list[int] | None:
        """The size of each axis, or None while one of them is not supplied."""
        if any(name in self.givens and name not in self._raw for name in free_names(given)):
            return None
        keys = self.keys(given.name)
        return [] if keys is None else [len(axis) for axis in keys.axes]

    def value(self, name: str) -> Value:
        """The value of a given or a constant, from what is supplied so far."""
        if name not in self._values:
            if name in self._in_progress:
                raise SpecError(f"`{name}` depends on itself")
            self._in_progress.add(name)
            try:
                self._values[name] = self._compute(name)
            finally:
                self._in_progress.discard(name)
        return self._values[name]

    def _compute(self, name: str) -> Value:
        if name not in self.givens:
            return value_of(self._lets[name].body, self._scope_of(name), self._is_large())
        given, raw = self.givens[name], self._raw.get(name)
        if raw is None and is_inferable(given, list(self.givens.values())):
            supplied = [each for each in self.givens.values() if each.name in self._raw]
            found: Set = first_mentions([mentions(name, each, self._raw[each.name]) for each in supplied])
            raw = from_value(0, given.type, found, given.span)
        entries = self.entries(name)
        if raw is None and given.default is None and entries.size:
            raise SpecError(f"`{name}` has no value", given.span, self.how_to_fill.format(name))
        if raw is None and given.default and given.axes and any(each.from_file for each in self._raw.values()):
            self.notes.append(f"the data has no `{name}`: every entry takes {given.default.span.text}")
        value = validated(given, raw, entries, self.notes)
        is_table = isinstance(given.type, ast.TableType)
        return self._same_rows(name, raw, value) if is_table and isinstance(value, Table) else value

    def _same_rows(self, name: str, raw: RawColumns | None, table: Table) -> Table:
        """A table is validated again when a set of it may have grown. Rows that were taken from it stay its rows."""
        source, earlier = self._tables.get(name, (None, table))
        if earlier is not table and source is raw and earlier.records == table.records:
            earlier.columns, table = table.columns, earlier
        self._tables[name] = raw, table
        return table

    def _is_large(self) -> bool:
        return is_bulk(sum(raw.size for raw in self._raw.values()))

    def _read(self, name: str, _: Scope) -> Value:
        return self.value(name)

    def finish(self) -> Instance:
        """Check every type and `assume` of a problem."""
        assert isinstance(self.owner, ast.Problem)
        scope: Scope = {}
        domains, large = {}, self._is_large()
        for member in self.owner.members:
            if isinstance(member, ast.Let) and self._is_function(member, scope):
                scope[member.name] = function_of(member, scope)
            elif isinstance(member, ast.Let) and large and _can_wait(member, self.owner, scope):
                scope[member.name] = Deferred(partial(self._read, member.name))
            elif isinstance(member, ast.Given | ast.Let):
                scope[member.name] = self.value(member.name)
            elif isinstance(member, ast.Assume):
                check_assumption(member, scope, large)
            elif isinstance(member, ast.Find):
                domains[member.name] = Domain(member, dict(scope))
                scope[member.name] = Decision(member.name)
                large = large or is_bulk(domains[member.name].size)
        # A filter such as `bin[i] == b` is a join on columns, and a scan for each `b` without. So columns pay sooner.
        joins = large or any(each.keys is not None and is_bulk(10 * each.size) for each in domains.values())
        rational = all(getattr(c, "rational", True) for s in self._raw.values() for c in s.columns if joins)
        notes = list(dict.fromkeys(self.notes))
        return Instance(self.owner, scope, domains, large and rational, notes, joins and rational)


def _can_wait(let: ast.Let, problem: ast.Problem, scope: Scope) -> bool:
    """Whether to compute a constant only when it is read: the problem never does, or it may list a million pairs."""
    if any(type(scope.get(name)) is Deferred for name in free_names(let.body)):
        return True
    if not any(let.name in free_names(member) for member in problem.members):
        return True
    binders = let.body.generator.binders if isinstance(let.body, ast.Comprehension) else ()
    return len(binders) > 1 and len(evaluate_as(elements, binders[0].source, scope)) >= 1000


def check_assumption(assume: ast.Assume, scope: Scope, large: bool = False) -> None:
    for source in row_sources(assume.label, assume.condition, scope):
        if (witness := first_false(source, scope, large)) is not None:
            raise BrokenAssumption(f"the data breaks this assumption: {witness}", assume.span)
