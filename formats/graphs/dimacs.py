"""DIMACS graphs and networks: `p NAME n m`, then `e` edges or `a` arcs, and `n` vertex lines. PACE's `.gr` has no tags.

In a `p min` file, `n VERTEX SUPPLY` is a net supply and `a TAIL HEAD LOW CAPACITY COST` an arc ("The First DIMACS
International Algorithm Implementation Challenge: Problem Definitions and Specifications").
"""

from collections.abc import Sequence
from dataclasses import replace

from ...grammar.errors import SpecError
from ..common.cells import is_nonzero, one_to, quoted
from ..common.document import Document, Record
from ..common.field_matching import Candidate, Content, Field, vector_candidate
from ..common.schema import Schema
from ..common.synonyms import has_ends, numbers, plain, words
from .edge_list import bulk_graph, edge_graph
from .graph_data import Graph, graph_content, unmirrored, vertex_weights

_ROLES = {"s": ("source", "s"), "t": ("sink", "t", "target")}
_OTHER_PROBLEMS = {"asn": "an assignment problem", "geom": "a set of points", "htd": "a hypergraph"}
_LOW = words("low lower lo lb l min minimum lowerbound minflow mincapacity mincap")
_CAPACITY = words("capacity cap capacities upper up hi high ub max maximum upperbound maxflow maxcapacity maxcap")
_COST = words("cost costs unitcost weight w price length")
_SUPPLY = words("supply supplies balance b excess netsupply")
_DEMAND = words("demand demands")


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    records = document.records("cC#%")
    header = next(records, None)
    if header is None or header.words[0].lower() != "p":
        raise SpecError("expected a line `p edge VERTICES EDGES` first", header.at() if header else document.end)
    header.expect("p edge VERTICES EDGES", 4)
    count, problem = header.size(2), header.words[1].lower()
    if problem in _OTHER_PROBLEMS:
        raise header.error(f"a `p {problem}` file holds {_OTHER_PROBLEMS[problem]}, which is not read", 1)
    edges: list[Record] = []
    nodes: list[Record] = []
    graph, kind = None, ""
    for record in records:
        tag = "" if record.words[0].isdigit() else record.words[0].lower()
        if tag in ("n", "v"):
            record.expect("n VERTEX WEIGHT", 3)
            nodes.append(record)
        elif tag not in ("e", "a", "") or (edges and tag != kind):
            raise record.error(f"a line that starts with {quoted(record.words[0])} does not belong here")
        elif not edges and (graph := bulk_graph(record, len(tag), count, header.at(2), tag == "a")):
            break
        else:
            kind = tag
            edges.append(record)
    graph = graph or edge_graph(edges, len(kind), count, header.at(2), kind == "a")
    if header.count(3) != len(graph.tails) and not _is_doubled(graph, header.count(3)):
        header.confirm(3, len(graph.tails), "arcs" if graph.directed else "edges")
    if problem.startswith(("min", "mcf")) and (graph.directed or not len(graph.tails)):
        _name_flow_columns(graph, schemas)
        graph.extras = _supply_candidates(nodes, count, schemas, header)
        return graph_content(graph, schemas)
    if problem == "hs" and graph.values:
        raise header.error("a `p hs` file holds a hypergraph, which is not read", 1)
    graph.extras = _vertex_candidates(nodes, count)
    return graph_content(graph, schemas)


def _name_flow_columns(graph: Graph, schemas: Sequence[Schema]) -> None:
    """They go by name alone, unless the table has room for all three."""
    if len(graph.tails) and len(graph.values) != 3:
        raise SpecError("expected a line `a TAIL HEAD LOW CAPACITY COST` in a `p min` file", graph.locate(0, 0))
    spare = not any(has_ends(schema) and len(numbers(schema.columns[2:])) >= 3 for schema in schemas)
    graph.by_name = True
    graph.values = [
        replace(value, names=names, spare=spare, quiet=names is _LOW and not is_nonzero(value.column).any())
        for value, names in zip(graph.values, (_LOW, _CAPACITY, _COST))
    ]


def _supply_candidates(nodes: list[Record], count: int, schemas: Sequence[Schema], header: Record) -> list[Candidate]:
    """A vertex with no line has 0. Whichever of the two a problem has, supply - demand is the file's number."""
    lines: dict[int, Record] = {}
    for node in nodes:
        if lines.setdefault(node.whole(1, "a vertex", 1, count), node) is not node:
            raise node.error("this vertex has a supply already", 1)
    net = [lines[v].number(2) if v in lines else 0 for v in range(1, count + 1)]
    wanted = {plain(schema.name) for schema in schemas if schema.shape == "indexed"}
    columns = {_SUPPLY: net} if wanted.isdisjoint(_DEMAND) else {_DEMAND: [-each for each in net]}
    if not wanted.isdisjoint(_DEMAND) and not wanted.isdisjoint(_SUPPLY):
        columns = {_SUPPLY: [max(each, 0) for each in net], _DEMAND: [max(-each, 0) for each in net]}
    return [
        vector_candidate(
            "v", one_to(count), Field(names, "number", column, lambda row: lines.get(row + 1, header).at(2))
        )
        for names, column in columns.items()
    ]


def _is_doubled(graph: Graph, stated: int) -> bool:
    if graph.directed or len(graph.tails) != 2 * stated - (graph.tails == graph.heads).sum():
        return False
    return len(unmirrored(graph.tails, graph.heads, [value.column for value in graph.values])) == stated


def _vertex_candidates(nodes: list[Record], count: int) -> list[Candidate]:
    candidates = [_role(node, count) for node in nodes if node.words[2] in _ROLES]
    weighted = [node for node in nodes if node.words[2] not in _ROLES]
    if weighted:
        keys = [node.whole(1, "a vertex", 1, count) for node in weighted]
        candidates.append(vertex_weights(keys, [node.number(2) for node in weighted], lambda row: weighted[row].at(2)))
    return candidates


def _role(node: Record, count: int) -> Candidate:
    names = _ROLES[node.words[2]]
    vertex = Field(names, "label", [node.whole(1, "a vertex", 1, count)], lambda _: node.at(1), "v")
    return Candidate(names, "scalar", (vertex,), names[:1])
