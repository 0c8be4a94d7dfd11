"""Python's data as values for givens: networkx graphs, pandas frames, numpy arrays, dicts. It imports neither."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..compiler.binding.input_schema import schema_of
from ..formats.common.schema import Schema
from ..formats.common.synonyms import own_names, plain, synonyms
from ..grammar import syntax as ast
from ..grammar.errors import SpecError
from .label_codec import Labels


def _is_graph(value: Any) -> bool:
    return hasattr(value, "is_multigraph") and hasattr(value, "nodes")


def _is_frame(value: Any) -> bool:
    return hasattr(value, "itertuples") and hasattr(value, "columns")


def givens_from_python(problem: ast.Problem, data: Any, labels: Labels) -> dict[str, Any]:
    """Plain Python values by name. Names that are no givens are passed on, as an algorithm's parameters."""
    givens = problem.all(ast.Given)
    schemas = {given.name: schema_of(given, givens) for given in givens}
    tables = [schema for schema in schemas.values() if schema.shape == "table"]
    if data is None:
        return {}
    if not isinstance(data, Mapping):
        fitting = [schema for schema in tables if not schema.optional] or tables
        if len(fitting) != 1:
            raise SpecError(
                f"`{problem.name}` has {len(fitting)} tables", fix="pass a dict with a value for each given"
            )
        data = {fitting[0].name: data}
    result: dict[str, Any] = {}
    for name, value in sorted(data.items(), key=lambda item: not _is_graph(item[1])):
        if isinstance(value, Path | ast.Expr):
            result[name] = value
        elif name in schemas and _is_graph(value):
            result.update(_graph(value, schemas[name], schemas, labels))
        else:
            result[name] = labels.encoded(_tabular(value, schemas[name]) if name in schemas else value)
    return result


def _graph(graph: Any, table: Schema, schemas: Mapping[str, Schema], labels: Labels) -> dict[str, Any]:
    """Attributes fill the columns and the givens of their names; `weight` fills a third column too."""
    if table.shape != "table" or len(table.columns) < 2 or table.columns[0].kind != "label":
        raise SpecError(f"a graph cannot fill `{table.name}`")
    if table.name == "arcs" and not graph.is_directed():
        raise SpecError("`arcs` needs a directed graph", fix="pass `graph.to_directed()` for an arc each way")
    named = {node: labels.label(node) for node in graph.nodes}
    rows = []
    for u, v, attributes in graph.edges(data=True):
        cells = [attributes.get(column.name) for column in table.columns[2:]]
        if cells and cells[0] is None:
            cells[0] = attributes.get("weight")
        rows.append((named[u], named[v], *map(labels.encoded, cells)))
    vertices = table.columns[0].domain
    result: dict[str, Any] = {name: labels.encoded(value) for name, value in graph.graph.items() if name in schemas}
    result[table.name] = rows
    for name, schema in schemas.items():
        values = {named[node]: each[name] for node, each in graph.nodes(data=True) if name in each}
        if name == vertices:
            result[name] = list(named.values())
        elif values and schema.columns[0].domain == vertices:
            members = [node for node, member in values.items() if member]
            result[name] = members if schema.shape == "set" else labels.encoded(values)
    return result


def _tabular(value: Any, schema: Schema) -> Any:
    if hasattr(value, "to_frame") and hasattr(value, "items"):  # A series.
        return dict(value.items()) if schema.shape == "indexed" else list(value)
    if not _is_frame(value):
        return value
    headers = [str(header) for header in value.columns]
    if schema.shape == "indexed" and len(schema.columns) == 3 and schema.name not in headers:
        return value.to_dict("index")
    places = _places(headers, schema)
    columns = [[None] * len(value) if at is None else value.iloc[:, at].tolist() for at in places]
    rows = list(zip(*columns))
    if schema.shape != "indexed":
        return rows if schema.shape == "table" else columns[0]
    entries = {(row[:-1] if len(row) > 2 else row[0]): row[-1] for row in rows}
    if len(entries) < len(rows):
        raise SpecError(f"the frame for `{schema.name}` has a key twice")
    return entries


def _places(headers: list[str], schema: Schema) -> list[int | None]:
    """The frame's column for each of the schema's: by its name or a usual synonym, else by position."""
    known = [plain(header) for header in headers]
    places: list[int | None] = [None] * len(schema.columns)
    for names in (own_names, synonyms):
        for index, place in enumerate(places):
            found = [known.index(plain(name)) for name in names(schema, index) if plain(name) in known]
            places[index] = next((at for at in found if at not in places), None) if place is None else place
    left = [index for index, place in enumerate(places) if place is None]
    spare = [at for at in range(len(headers)) if at not in places]
    required = [index for index in left if not schema.columns[index].optional]
    if required and not len(required) <= len(spare) <= len(left):
        fix = f"name its columns {', '.join(index.name for index in schema.columns)}"
        raise SpecError(f"it is not clear which columns of the frame fill `{schema.name}`", fix=fix)
    for index, at in zip(left, spare) if required else ():
        places[index] = at
    return places
