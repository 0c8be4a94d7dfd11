"""DIMACS graphs: `p NAME n m`, then `e` edges or `a` arcs, and `n` vertex weights. PACE's `.gr` has no tags."""

from collections.abc import Sequence

from ...grammar.errors import SpecError
from ..common.cells import quoted
from ..common.document import Document, Record
from ..common.field_matching import Content, Field, Offer
from ..common.schema import Need
from .edge_list import bulk_graph, edge_graph
from .graph_data import Graph, graph_content, unmirrored, vertex_weights

_ROLES = {"s": ("source", "s"), "t": ("sink", "t", "target")}


def read(document: Document, needs: Sequence[Need]) -> Content:
    records = document.records("cC#%")
    header = next(records, None)
    if header is None or header.words[0].lower() != "p":
        raise SpecError("expected a line `p edge VERTICES EDGES` first", header.at() if header else document.end)
    header.expect("p edge VERTICES EDGES", 4)
    count = header.size(2)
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
    graph.extras = _vertex_offers(nodes, count)
    return graph_content(graph, needs)


def _is_doubled(graph: Graph, stated: int) -> bool:
    if graph.directed or len(graph.tails) != 2 * stated - (graph.tails == graph.heads).sum():
        return False
    return len(unmirrored(graph.tails, graph.heads, [value.column for value in graph.values])) == stated


def _vertex_offers(nodes: list[Record], count: int) -> list[Offer]:
    offers = [_role(node, count) for node in nodes if node.words[2] in _ROLES]
    weighted = [node for node in nodes if node.words[2] not in _ROLES]
    if weighted:
        keys = [node.whole(1, "a vertex", 1, count) for node in weighted]
        offers.append(vertex_weights(keys, [node.number(2) for node in weighted], lambda row: weighted[row].at(2)))
    return offers


def _role(node: Record, count: int) -> Offer:
    names = _ROLES[node.words[2]]
    vertex = Field(names, "label", [node.whole(1, "a vertex", 1, count)], lambda _: node.at(1), "v")
    return Offer(names, "scalar", (vertex,), names[:1])
