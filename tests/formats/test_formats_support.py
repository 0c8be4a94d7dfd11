"""The needs of the library's problems, and readings as plain values."""

from approxspec.formats.common.cells import cells
from approxspec.formats.common.schema import ColumnSchema, Nested, ReadOptions, Schema
from approxspec.formats.readers import read_data


def base(name):
    return Schema(name, "set", (ColumnSchema(name, "label"),))


def scalar(name):
    return Schema(name, "scalar", (ColumnSchema(name, "number"),))


def indexed(name, *axes, optional=False, of=None):
    value = ColumnSchema(name, "set" if of else "number", of)
    return Schema(name, "indexed", (*(ColumnSchema(axis, "label", axis) for axis in axes), value), optional)


def links(name, domain="V", weighted=True):
    ends = (ColumnSchema("u", "label", domain), ColumnSchema("v", "label", domain))
    return Schema(name, "table", (*ends, ColumnSchema("w", "number", optional=True)) if weighted else ends)


COVER = [base("V"), links("edges", weighted=False), indexed("weight", "V", optional=True)]
CUT = [base("V"), links("edges")]
ACYCLIC = [base("V"), links("arcs")]
STEINER = [*CUT, Schema("terminals", "set", (ColumnSchema("terminals", "label", "V"),))]
TOUR = [base("Cities"), indexed("d", "Cities", "Cities")]
SET_COVER = [
    base("Elements"),
    base("Sets"),
    indexed("members", "Sets", of="Elements"),
    indexed("cost", "Sets", optional=True),
]
KNAPSACK = [
    Schema("items", "table", (ColumnSchema("profit", "number"), ColumnSchema("size", "number"))),
    scalar("capacity"),
]
BINS = [base("Items"), indexed("size", "Items"), scalar("capacity")]
MEDIANS = [base("Points"), scalar("k"), indexed("d", "Points", "Points")]
MAKESPAN = [base("Jobs"), scalar("m"), indexed("size", "Jobs")]
FACILITY = [base("Sites"), base("Clients"), indexed("opening", "Sites"), indexed("cost", "Sites", "Clients")]
CLAUSE = (
    ColumnSchema("positive", "set", "Variables"),
    ColumnSchema("negative", "set", "Variables"),
    ColumnSchema("weight", "number", optional=True),
    ColumnSchema("hard", "truth", optional=True),
)
MAX_SAT = [base("Variables"), Schema("clauses", "table", CLAUSE)]


def values(reading):
    """Each part as a list of rows, or of cells if it has one column."""
    found = {}
    for name, part in reading.parts.items():
        if isinstance(part, Nested):
            found[name] = part.value
        else:
            columns = [cells(column) for column in part.columns if column is not None]
            found[name] = columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))
    return found


def read(folder, name, content, schemas, **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_data(path, schemas, ReadOptions(**options))
