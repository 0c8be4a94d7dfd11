"""Takes a problem's givens, and gives the schemas against which data files and Python objects are matched."""

from ...formats.common.schema import ColumnSchema, Schema
from ...grammar import syntax as ast
from .raw_columns import is_collection


def _named(source: ast.Expr) -> str | None:
    return source.id if isinstance(source, ast.Name) else None


def _column(name: str, kind: ast.Type, optional: bool) -> ColumnSchema:
    if isinstance(kind, ast.NumberType):
        return ColumnSchema(name, "truth" if kind.kind == "bool" else "number", None, optional)
    domain = _named(kind.source) if isinstance(kind, ast.DomainType) else None
    return ColumnSchema(
        name, "set" if is_collection(kind) or isinstance(kind, ast.TableType) else "label", domain, optional
    )


def sets_named(given: ast.Given) -> set[str]:
    """The sets whose members this given's data would mention."""
    kinds = [column.type for column in given.type.columns] if isinstance(given.type, ast.TableType) else [given.type]
    sources = [kind.source for kind in kinds if isinstance(kind, ast.DomainType)] + [a.source for a in given.axes]
    return {name for source in sources if (name := _named(source))}


def is_inferable(given: ast.Given, givens: list[ast.Given]) -> bool:
    plain = isinstance(given.type, ast.SetType) and not given.axes and given.default is None
    return plain and any(given.name in sets_named(other) for other in givens)


def schema_of(given: ast.Given, givens: list[ast.Given], filled: bool = False) -> Schema:
    """`filled` says that the given gets a value from elsewhere."""
    name, kind = given.name, given.type
    optional = filled or given.default is not None or is_inferable(given, givens)
    if given.axes:
        axes = [
            ColumnSchema(_named(a.source) or (*a.pattern.names(), "index")[0], "label", _named(a.source))
            for a in given.axes
        ]
        return Schema(name, "indexed", (*axes, _column(name, kind, given.default is not None)), optional)
    if isinstance(kind, ast.TableType):
        columns = tuple(_column(column.name, column.type, column.default is not None) for column in kind.columns)
        return Schema(name, "table", columns, optional)
    if is_collection(kind):
        return Schema(name, "set", (ColumnSchema(name, "label", _column(name, kind, False).domain),), optional)
    return Schema(name, "scalar", (_column(name, kind, False),), optional)
