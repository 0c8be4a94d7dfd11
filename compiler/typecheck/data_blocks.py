"""Takes the body of an instance, a family, a lemma or a reduction, and checks the data that it supplies."""

from collections.abc import Mapping, Sequence

from ...grammar import syntax as s
from ...grammar.errors import suggest
from . import members
from .inference import collection, enter
from .name_lookup import mention_member
from .static_scope import Binding, Scope
from .static_types import UNKNOWN, StaticType


class DataBlock:
    """`scope` ends up with the body's own names. `problem` is None for a lemma, which declares its own givens."""

    def __init__(self, problem: s.Problem | None, names: Mapping[str, Binding], scope: Scope) -> None:
        self._problem = problem
        self._names = scope.names if problem is None else names
        self._scope = scope
        self._filled: dict[str, s.Node] = {}

    def check(self, body: Sequence[s.Node], has_file: bool = False) -> None:
        scope = self._scope
        stated = {m.name for m in body if isinstance(m, s.Fill) or (isinstance(m, s.Vary) and m.column is None)}
        scope.unfilled = unfilled = set() if has_file or self._problem is None else set(stated)
        members.distinct_labels(body, scope)
        for member in body:
            if isinstance(member, s.Given):
                members.given(member, scope)
            elif isinstance(member, s.Assume):
                members.assume(member, scope)
            elif isinstance(member, s.Let):
                if self._problem and self._given(member.name) and member.name not in stated:
                    cause = f"`{member.name}` is a given of {self._problem.name}, and `let` would not fill it"
                    scope.fail(cause, member, "leave out `let`")
                members.let(member, scope)
            elif isinstance(member, s.Fill | s.Vary):
                self._supply(member)
                unfilled.discard(member.name)

    def _given(self, name: str) -> Binding | None:
        binding = self._names.get(name)
        return binding if binding is not None and binding.role == "given" else None

    def _supply(self, node: s.Fill | s.Vary) -> None:
        scope, given = self._scope, self._given(node.name)
        if given is None:
            if isinstance(node, s.Vary) and node.source is not None and node.column is None:
                self._local(node, node.source)
            else:
                self._not_a_given(node)
            return
        mention_member(node, given, scope)
        key = f"{node.name}.{node.column}" if isinstance(node, s.Vary) and node.column else node.name
        if key in self._filled:
            scope.repeated(f"`{key}` is already filled", node, self._filled[key])
        self._filled[key] = node
        if isinstance(node, s.Fill):
            members.expect_entries(node, given, scope)
            return
        inner, axes = enter(node.axes, scope, "an axis")
        wanted = given.kind
        if node.column is not None:
            wanted = self._column(node, node.column, wanted)
        elif axes and wanted.is_scalar:
            scope.fail(f"`{node.name}` has no axes", node.axes[0], f"write `any {node.name} in …`")
        elif axes:
            wanted = (wanted.inner if len(axes) == len(wanted.parts) else None) or UNKNOWN
        if node.source is not None:
            members.expect_data(collection(node.source, inner, "`any`").item, wanted, node.source, key, scope)

    def _column(self, node: s.Vary, column: str, table: StaticType) -> StaticType:
        row = (table.inner or UNKNOWN).item if table.shape == "indexed" else table.item
        if column in row.columns:
            return row.parts[row.columns.index(column)]
        if row.columns:
            fix = suggest(column, row.columns) or f"its columns are {', '.join(row.columns)}"
            self._scope.fail(f"`{node.name}` has no column `{column}`", node, fix)
        else:
            self._scope.fail(f"`{node.name}` is not a table, so it has no columns", node)
        return UNKNOWN

    def _local(self, node: s.Vary, source: s.Expr) -> None:
        inner, axes = enter(node.axes, self._scope, "an axis")
        kind = members.indexed(axes, collection(source, inner, "`any`").item)
        members.declare(node, Binding(node.name, "local", kind, node), self._scope)

    def _not_a_given(self, node: s.Fill | s.Vary) -> None:
        owner = self._problem.name if self._problem else "this lemma"
        if other := self._names.get(node.name):
            role = "let" if other.role == "function" else other.role
            self._scope.fail(f"`{node.name}` is a {role} of {owner}, not a given", node)
            return
        local = f"let {node.name} = …" if isinstance(node, s.Fill) else f"any {node.name} in …"
        fix = suggest(node.name, filter(self._given, self._names)) or f"for a name of your own, write `{local}`"
        self._scope.fail(f"{owner} has no given `{node.name}`", node, fix)
