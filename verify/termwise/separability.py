"""Takes a problem and a family, checks that they are separable, and gives the copies that run on one term."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from ...compiler.binding.binder import Functions
from ...compiler.binding.input_schema import is_inferable, sets_named
from ...grammar import syntax as ast
from .locality import PLAIN, Kind, Locality, Names, NotLocal, not_local

Member = ast.Given | ast.Assume | ast.Let | ast.Find | ast.Require | ast.Objective
# Each edge of one of these graphs, with its ends, is again such a graph.
_HEREDITARY = ("graphs", "digraphs", "dags", "trees")


class Shape(Locality):
    """`problems` has a copy of the problem for each base, whose objective is the terms of that base."""

    def __init__(self, problem: ast.Problem, functions: Functions) -> None:
        super().__init__(functions)
        self.problem = problem
        self.names: Names = {}
        self._used = _sets_with_terms(problem)
        kept = [member for member in problem.members if self._member(member)]
        self.bases = [given.name for given in problem.all(ast.Given) if self.names[given.name].shape == "whole"]
        self.problems = {base: self._copy(kept, base) for base in ("", *self.bases)}
        self.arity = max([1, *(sum(kind != PLAIN for kind in table.values()) for table in self.columns.values())])

    def _copy(self, members: Sequence[Member], base: str) -> ast.Problem:
        def share(m: Member) -> Member:
            return replace(m, value=self.share(m.value, self.names, base)) if isinstance(m, ast.Objective) else m

        return replace(self.problem, members=tuple(map(share, members)))

    def _member(self, member: ast.Node) -> bool:
        """Whether it stays. Without an assumption there are more instances, never fewer."""
        if isinstance(member, ast.Given | ast.Find):
            self.names[member.name] = self._declared(member)
        elif isinstance(member, ast.Let):
            self.define(member, self.names)
        elif isinstance(member, ast.Require):
            self.rows(member.condition, self.names)
        return not isinstance(member, ast.Assume) or self.has_rows(member.condition, self.names)

    def _declared(self, member: ast.Given | ast.Find) -> Kind:
        kind, names = member.type, self.names
        if member.axes:
            inner = dict(names)
            axes = tuple(self._axis(binder, inner) for binder in member.axes)
            bases = [axis.base for axis in axes if axis.base]
            odd = len(bases) != 1 if isinstance(member, ast.Find) else any(base in self.columns for base in bases)
            if odd:
                raise not_local(member)
            self._plain_type(member, inner)
            return Kind("indexed", axes=axes) if bases else PLAIN
        if isinstance(kind, ast.TableType):
            self.columns[member.name] = {column.name: self._column(column) for column in kind.columns}
        if isinstance(kind, ast.TableType) or (isinstance(kind, ast.SetType) and member.name in self._used):
            self.plain(getattr(member, "default", None), names)
            return Kind("whole", member.name)
        if isinstance(kind, ast.DomainType) and kind.kind == "subset":
            pool = self.kind(kind.source, names)
            if pool.shape == "whole" and (isinstance(member, ast.Find) or pool.base not in self.columns):
                self.plain(getattr(member, "default", None), names)
                return Kind("part", pool.base)
        if isinstance(member, ast.Find):
            raise not_local(member)
        return self._plain_type(member, names)

    def _axis(self, binder: ast.Binder, names: Names) -> Kind:
        if self.kind(binder.source, names).shape not in ("plain", "whole"):
            raise not_local(binder.source)
        item = self.item_of(binder.source, names)
        self.bind(binder.pattern, item, names)
        return item

    def _column(self, column: ast.Given) -> Kind:
        kind = column.type
        if isinstance(kind, ast.DomainType) and kind.kind == "element" and column.default is None:
            pool = self.kind(kind.source, self.names)
            if pool.shape == "whole" and pool.base not in self.columns:
                return Kind("item", pool.base)
        return self._plain_type(column, self.names)

    def _plain_type(self, member: ast.Given | ast.Find, names: Names) -> Kind:
        kind = member.type
        if isinstance(member, ast.Find) and getattr(kind, "kind", None) not in ("bool", "element"):
            raise not_local(member)
        if isinstance(kind, ast.TableType):
            raise not_local(member)
        for bound in kind.bounds if isinstance(kind, ast.NumberType) else ():
            self.plain(bound.value, names)
        self.plain(kind.source if isinstance(kind, ast.DomainType) else None, names)
        return self.plain(getattr(member, "default", None), names)

    def small_family(self, family: ast.Family, read: Sequence[str]) -> ast.Family:
        """For a family with no bound on size: one whose small instances show each term that any instance has."""
        names, kept = dict(self.names), []
        for line in family.members:
            if isinstance(line, ast.Let):
                self.define(line, names)
            elif isinstance(line, ast.Vary | ast.Fill):
                self._line(line, names)
            if not isinstance(line, ast.Assume) or self.has_rows(line.condition, names):
                kept.append(line)
        for name in read:
            if names[name] != PLAIN:
                raise NotLocal(f"the family's `{name}` depends on the instance as a whole")
        self._check_inferred_sets([line for line in kept if isinstance(line, ast.Vary | ast.Fill)], names)
        return replace(family, members=tuple(kept), problem=replace(family.problem, linked=self.problems[""]))

    def _check_inferred_sets(self, fills: Sequence[ast.Vary | ast.Fill], names: Names) -> None:
        """A set that no line fills consists of what the others mention, which one term must show in full."""
        stated = {line.name for line in fills}
        if set(self.bases) - stated and (len(self.columns) > 1 or self.arity > 3):
            raise NotLocal("the family leaves out a set or a table")
        givens = self.problem.all(ast.Given)
        mentioned = {name for given in givens if names[given.name] != PLAIN for name in sets_named(given)}
        for given in givens:
            if given.name in mentioned - stated and names[given.name] == PLAIN and is_inferable(given, givens):
                raise NotLocal(f"`{given.name}` is made of what the instance as a whole mentions")
        early = takewhile(lambda line: line.name not in self.columns, (x for x in fills if names[x.name] != PLAIN))
        inferred = set(self.bases) - stated - self.columns.keys()
        for kind in (names[line.name] for line in early if self.columns.keys() & stated):
            if inferred & {kind.base, *(axis.base for axis in kind.axes)}:
                raise NotLocal("the family uses a set before the table that it is made of")

    def _line(self, line: ast.Vary | ast.Fill, names: Names) -> None:
        given = next((each for each in self.problem.all(ast.Given) if each.name == line.name), None)
        axes, source = (line.axes, line.source) if isinstance(line, ast.Vary) else (line.binders, line.value)
        kind = names.setdefault(line.name, PLAIN)
        column = line.column if isinstance(line, ast.Vary) else None
        if any(self.kind(axis.source, names).shape not in ("plain", "whole") for axis in axes):
            raise not_local(line)
        inner = self.bound(axes, names, given is not None)
        if source is None:
            assert given is not None
            types = [given.type] if kind.shape != "whole" else [c.type for c in getattr(given.type, "columns", ())]
            if any(isinstance(each, ast.SetType) for each in types) or (axes and not self._covers(axes, kind, names)):
                raise not_local(line)
        elif isinstance(line, ast.Vary) and column is None and line.name in self.columns:
            self._graphs(source, line, names)
        else:
            # A list that is written out picks elements by name or by place, and only a fixed set has those.
            by_name = kind.shape == "part" or (kind.shape == "indexed" and not self._covers(axes, kind, names))
            if by_name or (line.name in self.columns and self.columns[line.name].get(column or "") != PLAIN):
                raise not_local(line)
            self.plain(source, inner)

    def _covers(self, axes: tuple[ast.Binder, ...], kind: Kind, names: Names) -> bool:
        return [self.item_of(axis.source, names) for axis in axes] == list(kind.axes)

    def _graphs(self, source: ast.Expr, line: ast.Vary, names: Names) -> None:
        if not (isinstance(source, ast.Call) and source.function in _HEREDITARY and self.is_builtin(source, names)):
            raise not_local(line)
        if source.function == "trees" and len(self.columns) > 1:  # It would join the ends of each row of the other.
            raise not_local(line)
        ends = list(self.columns[line.name].values())[:2]
        vertices = self.kind(source.arguments[0], names)
        if vertices.shape != "whole" or ends != [Kind("item", vertices.base)] * 2:
            raise not_local(line)


def _sets_with_terms(problem: ast.Problem) -> set[str]:
    """The sets that decisions and rows are about. The others, such as a set of colours, count as constants."""
    sources = [axis.source for find in problem.all(ast.Find) for axis in find.axes[:1]]
    types = [find.type for find in problem.all(ast.Find) if not find.axes]
    types += [column.type for given in problem.all(ast.Given) for column in getattr(given.type, "columns", ())]
    sources += [kind.source for kind in types if isinstance(kind, ast.DomainType)]
    return {source.id for source in sources if isinstance(source, ast.Name)}
