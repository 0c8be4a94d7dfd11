"""METIS graphs: `n m [fmt [ncon]]`, then one line of neighbours per vertex. A blank line is a lone vertex."""

import re
from collections import Counter
from collections.abc import Sequence

from ...grammar.errors import Location, SpecError
from ..common.cells import Number, ints, one_to, quoted
from ..common.document import Document, Record
from ..common.field_matching import Content
from ..common.schema import Schema
from .graph_data import Graph, graph_content, vertex_weights, weights


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    header = next(document.records("%"), None)
    if header is None:
        raise SpecError("expected a line `VERTICES EDGES`", document.end)
    header.expect("VERTICES EDGES [FMT [NCON]]", 2, 4)
    count, flags = header.count(0), header.words[2] if len(header.words) > 2 else "0"
    if not re.fullmatch("[01]{1,3}", flags):
        raise header.error(f"{quoted(flags)} is not a METIS format code, such as 0, 1, 10 or 11", 2)
    sized, weighted, valued = (int(flag) for flag in flags.zfill(3))
    weighted *= max(header.count(3), 1) if len(header.words) == 4 else 1
    lines = _vertex_lines(header, count)
    edges = _edges(lines, sized + weighted, valued)
    header.confirm(1, len(edges), "edges")

    def locate(row: int, end: int) -> Location:
        return lines[edges[row][0]].at(edges[row][3] + (end == 2))

    tails, heads = ints([edge[0] for edge in edges]), ints([edge[1] for edge in edges])
    graph = Graph(one_to(count), tails, heads, False, header.at(), locate, symmetric=True)
    if valued:
        graph.values.append(weights([edge[2] for edge in edges], lambda row: locate(row, 2)))
    if weighted > 1:
        graph.notes.append(f"ignored all but the first of each vertex's {weighted} weights")
    if weighted:
        column = [line.number(sized) for line in lines]
        graph.extras.append(vertex_weights(graph.vertices, column, lambda row: lines[row].at(sized)))
    return graph_content(graph, schemas)


def _edges(lines: list[Record], skip: int, valued: int) -> list[tuple[int, int, Number, int]]:
    """Each edge's ends, its value and its place in the line. Both of its ends must list it."""
    edges: list[tuple[int, int, Number, int]] = []
    balance: Counter[tuple[int, int, Number]] = Counter()
    for vertex, line in enumerate(lines, 1):
        if len(line.words) < skip:
            raise SpecError(f"vertex {vertex} has no weight", line.document.at(line.offset))
        for index in range(skip, len(line.words), 1 + valued):
            other, value = line.whole(index, "a vertex", 1, len(lines)), line.number(index + 1) if valued else 1
            if other == vertex:
                raise line.error(f"vertex {vertex} is its own neighbour", index)
            balance[min(vertex, other), max(vertex, other), value] += 1 if vertex < other else -1
            if vertex < other:
                edges.append((vertex - 1, other - 1, value, index))
    for (low, high, _), excess in balance.items():
        if excess:
            lister, listed = (low, high) if excess > 0 else (high, low)
            raise lines[lister - 1].error(f"vertex {lister} lists {listed}, which does not list it alike")
    return edges


def _vertex_lines(header: Record, count: int) -> list[Record]:
    document = header.document
    lines: list[Record] = []
    if count > document.text.count("\n", header.offset):
        header.confirm(0, sum(1 for _ in document.records("%")) - 1, "vertices")
    for offset, line in document.lines(header.offset):
        if offset == header.offset or line.lstrip().startswith("%"):
            continue
        record = Record(document, offset, line.split())
        if len(lines) < count:
            lines.append(record)
        elif record.words:
            raise record.error(f"the header says {count} vertices, but the file has more")
    # The empty line of a last, lone vertex may lack its line end.
    return lines + [Record(document, len(document.text), [])] * (count - len(lines))
