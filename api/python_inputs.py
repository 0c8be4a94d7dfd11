"""Python's data as values for givens: networkx graphs, pandas frames, numpy arrays, dicts. It imports neither."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..compiler.binding.input_schema import need_of
from ..formats.common.schema import Need
from ..formats.common.synonyms import own_names, plain, synonyms
from ..grammar import syntax as ast
from ..grammar.errors import SpecError
from .label_codec import Labels


def _is_graph(value: Any) -> bool:
    return hasattr(value, "is_multigraph") and hasattr(value, "nodes")


def _is_frame(value: Any) -> bool:
    return hasattr(value, "itertuples") and hasattr(value, "columns")


def adapted(problem: ast.Problem, data: Any, labels: Labels) -> dict[str, Any]:
    """Plain Python values by name. Names that are no givens are passed on, as an algorithm's parameters."""
    givens = problem.all(ast.Given)
    needs = {given.name: need_of(given, givens) for given in givens}
    tables = [need for need in needs.values() if need.shape == "table"]
    if data is None:
        return {}
    if not isinstance(data, Mapping):
        fitting = [need for need in tables if not need.optional] or tables
        if len(fitting) != 1:
            raise SpecError(
                f"`{problem.name}` has {len(fitting)} tables", fix="pass a dict with a value for each given"
            )
        data = {fitting[0].name: data}
    result: dict[str, Any] = {}
    for name, value in sorted(data.items(), key=lambda item: not _is_graph(item[1])):
        if isinstance(value, Path | ast.Expr):
            result[name] = value
        elif name in needs and _is_graph(value):
            result.update(_graph(value, needs[name], needs, labels))
        else:
            result[name] = labels.encoded(_tabular(value, needs[name]) if name in needs else value)
    return result


def _graph(graph: Any, table: Need, needs: Mapping[str, Need], labels: Labels) -> dict[str, Any]:
    """Attributes fill the columns and the givens of their names; `weight` fills a third column too."""
    if table.shape != "table" or len(table.slots) < 2 or table.slots[0].kind != "label":
        raise SpecError(f"a graph cannot fill `{table.name}`")
    if table.name == "arcs" and not graph.is_directed():
        raise SpecError("`arcs` needs a directed graph", fix="pass `graph.to_directed()` for an arc each way")
    named = {node: labels.label(node) for node in graph.nodes}
    rows = []
    for u, v, attributes in graph.edges(data=True):
        cells = [attributes.get(slot.name) for slot in table.slots[2:]]
        if cells and cells[0] is None:
            cells[0] = attributes.get("weight")
        rows.append((named[u], named[v], *map(labels.encoded, cells)))
    vertices = table.slots[0].domain
    result: dict[str, Any] = {name: labels.encoded(value) for name, value in graph.graph.items() if name in needs}
    result[table.name] = rows
    for name, need in needs.items():
        values = {named[node]: each[name] for node, each in graph.nodes(data=True) if name in each}
        if name == vertices:
            result[name] = list(named.values())
        elif values and need.slots[0].domain == vertices:
            members = [node for node, member in values.items() if member]
            result[name] = members if need.shape == "set" else labels.encoded(values)
    return result


def _tabular(value: Any, need: Need) -> Any:
    if hasattr(value, "to_frame") and hasattr(value, "items"):  # A series.
        return dict(value.items()) if need.shape == "indexed" else list(value)
    if not _is_frame(value):
        return value
    headers = [str(header) for header in value.columns]
    if need.shape == "indexed" and len(need.slots) == 3 and need.name not in headers:
        return value.to_dict("index")
    places = _places(headers, need)
    columns = [[None] * len(value) if at is None else value.iloc[:, at].tolist() for at in places]
    rows = list(zip(*columns))
    if need.shape != "indexed":
        return rows if need.shape == "table" else columns[0]
    entries = {(row[:-1] if len(row) > 2 else row[0]): row[-1] for row in rows}
    if len(entries) < len(rows):
        raise SpecError(f"the frame for `{need.name}` has a key twice")
    return entries


def _places(headers: list[str], need: Need) -> list[int | None]:
    """The frame's column for each slot: by its name or a usual synonym, else by position."""
    known = [plain(header) for header in headers]
    places: list[int | None] = [None] * len(need.slots)
    for names in (own_names, synonyms):
        for slot, place in enumerate(places):
            found = [known.index(plain(name)) for name in names(need, slot) if plain(name) in known]
            places[slot] = next((at for at in found if at not in places), None) if place is None else place
    left, spare = (
        [slot for slot, place in enumerate(places) if place is None],
        [at for at in range(len(headers)) if at not in places],
    )
    required = [slot for slot in left if not need.slots[slot].optional]
    if required and not len(required) <= len(spare) <= len(left):
        fix = f"name its columns {', '.join(slot.name for slot in need.slots)}"
        raise SpecError(f"it is not clear which columns of the frame fill `{need.name}`", fix=fix)
    for slot, at in zip(left, spare) if required else ():
        places[slot] = at
    return places
