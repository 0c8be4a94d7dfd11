"""SteinLib's STP files, and those of PACE 2018."""

from collections.abc import Sequence

from ...grammar.errors import SpecError
from ..common.cells import is_number, quoted
from ..common.document import Document, Record
from ..common.field_matching import Candidate, Content, Field
from ..common.schema import Schema
from ..common.synonyms import words
from .edge_list import edge_graph
from .graph_data import graph_content, vertex_weights

_KEYWORDS = {"graph": ("nodes", "edges", "arcs", "e", "a"), "terminals": ("terminals", "t", "tp", "root", "rootp")}
_DECORATION = ("comment", "comments", "coordinates", "tree")
_TERMINALS = words("terminals t required")


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    lines, notes = _lines(document)
    directed = bool(lines["arcs"] or lines["a"])
    if directed and (lines["e"] or lines["edges"]):
        raise (lines["e"] or lines["edges"])[0].error("the graph has both edges and arcs")
    nodes, edges = _stated(document, lines, "Nodes"), lines["a" if directed else "e"]
    count = nodes.size(1)
    _stated(document, lines, "Arcs" if directed else "Edges").confirm(1, len(edges), "edges")
    graph = edge_graph(edges, 1, count, nodes.at(1), directed)
    graph.notes = notes

    def vertices(names: tuple[str, ...], shape: str, records: list[Record]) -> Candidate:
        column = [record.whole(1, "a vertex", 1, count) for record in records]
        return Candidate(names, shape, (Field(names, "label", column, lambda row: records[row].at(1), "v"),), names[:1])

    terminals, prized = lines["t"] + lines["tp"], lines["tp"]
    if terminals or lines["terminals"]:
        _stated(document, lines, "Terminals").confirm(1, len(terminals), "terminals")
        for record in lines["t"]:
            record.expect("T VERTEX", 2)
        graph.extras.append(vertices(_TERMINALS, "set", terminals))
    elif any(schema.shape == "set" and schema.columns[0].domain and not schema.optional for schema in schemas):
        graph.notes.append("the file has no section `Terminals`")
    if prized:
        keys = [record.whole(1, "a vertex", 1, count) for record in prized]
        graph.extras.append(vertex_weights(keys, [record.number(2) for record in prized], lambda i: prized[i].at(2)))
    if roots := lines["root"] + lines["rootp"]:
        graph.extras.append(vertices(("root", "r"), "scalar", roots[:1]))
    return graph_content(graph, schemas)


def _lines(document: Document) -> tuple[dict[str, list[Record]], list[str]]:
    """The lines of the sections that matter, by keyword, and remarks on the other sections."""
    lines: dict[str, list[Record]] = {keyword: [] for keywords in _KEYWORDS.values() for keyword in keywords}
    notes: list[str] = []
    section = None
    for record in document.records("#"):
        keyword = record.words[0].lower()
        if section is None:
            if keyword == "section" and len(record.words) > 1:
                section = record.words[1].lower()
                known = section in _KEYWORDS or section in _DECORATION
                notes += [] if known else [f"ignored the section {quoted(record.words[1])}"]
            elif keyword not in ("33d32945", "eof"):
                raise record.error(f"expected `SECTION` and its name, found {quoted(record.words[0])}")
        elif keyword == "end":
            section = None
        elif keyword in _KEYWORDS.get(section, ()):
            lines[keyword].append(record)
        elif section in _KEYWORDS and _is_remark(record):
            notes.append(f"ignored the line {quoted(' '.join(record.words))}")
        elif section in _KEYWORDS or keyword == "section":
            raise record.error(f"{quoted(record.words[0])} does not belong in the section {quoted(section)}")
    if section is not None:
        raise SpecError(f"the section {quoted(section)} has no `END`", document.end, "check that the file is complete")
    return lines, notes


def _is_remark(record: Record) -> bool:
    """Such as `Optimal 318`. It cannot be a misspelt edge or terminal, since those are counted."""
    return len(record.words) == 2 and record.words[0].isalpha() and is_number(record.words[1])


def _stated(document: Document, lines: dict[str, list[Record]], keyword: str) -> Record:
    found = lines[keyword.lower()]
    if len(found) != 1:
        raise SpecError(f"expected exactly one line `{keyword} COUNT`", found[1].at() if found else document.end)
    return found[0]
