"""Which formats a file may have, going by its content, its extension and what the problem needs."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from .common.cells import is_number
from .common.document import Document
from .common.schema import Schema
from .common.synonyms import CAPACITIES, has_ends, numbers, plain
from .graphs.graph_data import is_matrix, wants_graph

_GLANCE = 1 << 16
_HEAD = 200
_NO_DATA = re.compile(r"\n(?![0-9])")
_EXTENSIONS = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
    ".json": "json",
    ".clq": "dimacs",
    ".col": "dimacs",
    ".mis": "dimacs",
    ".dimacs": "dimacs",
    ".metis": "metis",
    ".mtx": "mtx",
    ".gml": "gml",
    ".graphml": "graphml",
    ".dot": "dot",
    ".gv": "dot",
    ".tsp": "tsplib",
    ".atsp": "tsplib",
    ".stp": "steinlib",
    ".cnf": "cnf",
    ".wcnf": "wcnf",
}
# How the first line that is no comment starts, in formats that announce themselves.
_OPENINGS = {
    "cnf": r"p\s+cnf\s",
    "wcnf": r"p\s+wcnf\s",
    "dimacs": r"p\s+[^\s0-9]\S*\s+[0-9]+\s+[0-9]+\s*$",
    "steinlib": r"(?i:33d32945|section\s+(graph|comment))",
    "tsplib": r"(NAME|TYPE|COMMENT|DIMENSION)\s*:",
    "graphml": r"<(\?xml|graphml|!--)",
    "json": r'\{\s*("|\}|$)|\[\s*([\[{]|$)',
}
_GML = re.compile(r"^\s*graph\s*\[\s*[a-zA-Z\]]", re.MULTILINE)
_DOT = re.compile(r'^\s*(strict\s+)?(di)?graph\b\s*("[^"]*"|\w+)?\s*\{', re.MULTILINE | re.IGNORECASE)


def extension(name: str) -> str:
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix


def marked_format(document: Document) -> str | None:
    """The format that the file or its extension announces."""
    head, by_name = document.text[:_GLANCE], _EXTENSIONS.get(extension(document.name))
    if head.lstrip()[:14].lower() == "%%matrixmarket":
        return "mtx"
    if re.match(r"\s*\S+\nn [0-9]+\nc [0-9]+\n", head):
        return "pisinger"
    if by_name in ("csv", "tsv"):
        return by_name
    lines = (line.strip() for _, line in document.lines())
    first = next((line for line in lines if line and not re.match(r"[#%]|c(\W|$)", line)), "")
    for name, opening in _OPENINGS.items():
        if re.match(opening, first):
            return name
    if by_name is None and "graph" in head.lower():
        squeezed = re.sub(r"\n\s+", "\n", head)
        return next((name for name, opening in (("dot", _DOT), ("gml", _GML)) if opening.search(squeezed)), None)
    return by_name


def bare_formats(document: Document, schemas: Sequence[Schema]) -> list[str]:
    """The formats of bare numbers that start like this file and serve such a problem, the likeliest first."""
    head = [record.words for record in islice(document.records("#%"), _HEAD)]
    tables = [schema for schema in schemas if schema.shape == "table"]
    indexed = [schema for schema in schemas if schema.shape == "indexed"]
    if any([column.kind for column in schema.columns].count("set") >= 2 for schema in tables):
        clauses = [words for words in head if not words[0].startswith("c")]
        return ["wcnf"] if all(words[-1] == "0" for words in clauses[:3]) else []
    if not head:
        return []
    first = head[0]
    counted = first[0].isdigit() and all(map(is_number, first))
    if wants_graph(schemas):
        return ["pmed"] * (counted and _may_be_pmed(head, schemas)) + _bare_graph_formats(document, head, counted)
    if not counted:
        return []
    if any(schema.columns[-1].kind == "set" for schema in indexed):
        triples = len(head) > 1 and all(len(words) == 3 for words in head[1:-1] or head[1:])
        return ["triples", "scp", "rail"] if triples else ["scp", "rail"]
    if any(map(is_matrix, indexed)):
        return ["cap"] if len(first) == 2 else []
    values = sum(len(numbers(schema.columns)) for schema in tables if not has_ends(schema))
    values += sum(len(schema.columns) == 2 and schema.columns[1].kind == "number" for schema in indexed)
    if values > 1 and len(first) <= 2 and any(len(words) in (2, 4 - len(first)) for words in head):
        return ["pisinger"]
    keyed = len(head) > 2 and all(len(words) == 2 for words in head)
    return ["bpplib"] * any(map(_is_capacity, schemas)) + ["pcmax"] if values and not keyed else []


def _is_capacity(schema: Schema) -> bool:
    """Only the name tells bins from machines: by shape, a damaged file of one kind can be a sound one of the other."""
    return schema.shape == "scalar" and (plain(schema.name) in CAPACITIES or "capacity" in plain(schema.name))


def _may_be_pmed(head: list[list[str]], schemas: Sequence[Schema]) -> bool:
    scalars = (schema for schema in schemas if schema.shape == "scalar")
    wants_count = any(not schema.optional or plain(schema.name) in ("p", "k") for schema in scalars)
    return wants_count and all(len(words) == 3 for words in head[:2]) and not any(map(has_ends, schemas))


def _bare_graph_formats(document: Document, head: list[list[str]], counted: bool) -> list[str]:
    first = head[0]
    titled = not all(map(is_number, first)) and len(head) > 1 and len(head[1]) == 1 and head[1][0].isdigit()
    if titled or (counted and len(first) == 1):
        return ["lolib"]
    if not counted or len(first) > 4:
        return []
    widths = Counter(map(len, head[1:]))
    regular = max(widths.values(), default=0) * 4 >= 3 * (len(head) - 1)
    if len(head) == _HEAD and set(widths) == {len(first)} and not has_counts(document):
        # Two counts say how many lines follow, which rules most long edge lists out at a glance.
        lines, slack = document.text.count("\n"), len(_NO_DATA.findall(document.text)) + 3
        counts = {"metis": first[0], "gset": first[1] if len(first) == 2 else ""}
        return [name for name, count in counts.items() if _is_count(count) and abs(int(count) - lines) <= slack]
    if len(first) != 2:
        return ["metis"]
    return ["gset", "metis"] if regular else ["metis", "gset"]


def is_ragged(document: Document) -> bool:
    """Whether the first line differs from the rest, or those from each other, more than a table's would."""
    widths = [len(record.words) for record in islice(document.records("#%"), _HEAD)]
    return widths[1:].count(widths[0]) * 4 < 3 * (len(widths) - 2) or (len(widths) > 2 and widths[0] not in widths[1:])


def has_counts(document: Document) -> bool:
    """Whether the first of many pairs is more likely `VERTICES EDGES` than an edge: it exceeds all the others."""
    head = [record.words for record in islice(document.records("#%"), _HEAD)]
    if len(head) < 20 or not all(len(words) == 2 and all(map(_is_count, words)) for words in head):
        return False
    vertices, edges = map(int, head[0])
    return edges > vertices + 1 and all(0 < int(word) <= vertices for words in head[1:] for word in words)


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19
