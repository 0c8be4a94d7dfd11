"""Takes a given's schema, and gives the names under which files usually list each of its columns."""

import re
from collections.abc import Sequence

from .schema import ColumnSchema, Schema


def words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


SOURCES = words("u source from tail src start origin first fromnodeid fromnode sourceid node1 vertex1 pred before")
TARGETS = words("v target to head dst dest destination end last tonodeid tonode targetid node2 vertex2 succ after")
WEIGHTS = words("w weight cost length distance dist value budget price capacity km miles")
PROFITS = words("profit value p v price gain benefit revenue utility reward worth")
SIZES = words("size weight w s volume mass duration processingtime time length p")
CAPACITIES = words("capacity cap c bincapacity binsize")
KEYS = words("id name label key vertex node item job element set")
VERTICES = words("v vertices vertex nodes node cities points")
EDGES = words("edges edge e")
ARCS = words("arcs arc a")


def plain(name: str) -> str:
    """A name without its case, spaces, punctuation and a unit in brackets."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]\s*$", "", name)).casefold()


def has_ends(schema: Schema) -> bool:
    """Whether the rows of this given could be the edges of a graph."""
    if schema.shape != "table" or len(schema.columns) < 2:
        return False
    first, second = schema.columns[:2]
    if first.kind == second.kind == "label":
        return True
    return first.kind == second.kind == "number" and plain(first.name) in SOURCES and plain(second.name) in TARGETS


def own_names(schema: Schema, index: int) -> tuple[str, ...]:
    """What the problem itself calls a column."""
    column = schema.columns[index]
    is_value = schema.shape != "table" and index == len(schema.columns) - 1
    names = [plain(schema.name if is_value else column.name)]
    if schema.shape != "table":
        names.append(names[0].removesuffix("s"))
    if column.domain and [other.domain for other in schema.columns].count(column.domain) == 1:
        names += [plain(column.domain), plain(column.domain).removesuffix("s")]
    return tuple(name for name in names if name)


def synonyms(schema: Schema, index: int) -> tuple[str, ...]:
    """What other people call a column, the likeliest first."""
    column = schema.columns[index]
    name = next(iter(own_names(schema, index)), "")
    square = (
        schema.shape == "indexed" and len(schema.columns) == 3 and schema.columns[0].domain == schema.columns[1].domain
    )
    if index < 2 and (has_ends(schema) or square):
        if name in SOURCES or name in TARGETS:
            swapped = plain(schema.columns[0].name) in TARGETS and plain(schema.columns[1].name) in SOURCES
            return (SOURCES, TARGETS)[index ^ swapped]
        return (SOURCES, TARGETS)[index]
    if column.kind == "label":
        return KEYS if index == 0 else ()
    if column.kind != "number":
        return ()
    if len(numbers(schema.columns)) == 1 or (has_ends(schema) and len(schema.columns) == 3):
        return WEIGHTS[1:2] + (SIZES if name in SIZES and name not in WEIGHTS else ()) + WEIGHTS
    if name in SIZES[:6]:
        return SIZES[:6]
    return PROFITS if name in PROFITS else ()


def numbers(columns: Sequence[ColumnSchema]) -> list[ColumnSchema]:
    return [column for column in columns if column.kind == "number"]
