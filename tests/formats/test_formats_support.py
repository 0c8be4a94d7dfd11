"""The needs of the library's problems, and readings as plain values."""

from approxspec.formats.common.cells import cells
from approxspec.formats.common.schema import Need, Nested, ReadOptions, Slot
from approxspec.formats.readers import read_data


def base(name):
    return Need(name, "set", (Slot(name, "label"),))


def scalar(name):
    return Need(name, "scalar", (Slot(name, "number"),))


def indexed(name, *axes, optional=False, of=None):
    value = Slot(name, "set" if of else "number", of)
    return Need(name, "indexed", (*(Slot(axis, "label", axis) for axis in axes), value), optional)


def links(name, domain="V", weighted=True):
    ends = (Slot("u", "label", domain), Slot("v", "label", domain))
    return Need(name, "table", (*ends, Slot("w", "number", optional=True)) if weighted else ends)


COVER = [base("V"), links("edges", weighted=False), indexed("weight", "V", optional=True)]
CUT = [base("V"), links("edges")]
ACYCLIC = [base("V"), links("arcs")]
STEINER = [*CUT, Need("terminals", "set", (Slot("terminals", "label", "V"),))]
TOUR = [base("Cities"), indexed("d", "Cities", "Cities")]
SET_COVER = [
    base("Elements"),
    base("Sets"),
    indexed("members", "Sets", of="Elements"),
    indexed("cost", "Sets", optional=True),
]
KNAPSACK = [Need("items", "table", (Slot("profit", "number"), Slot("size", "number"))), scalar("capacity")]
MAKESPAN = [base("Jobs"), scalar("m"), indexed("size", "Jobs")]
FACILITY = [base("Sites"), base("Clients"), indexed("opening", "Sites"), indexed("cost", "Sites", "Clients")]
CLAUSE = (
    Slot("positive", "set", "Variables"),
    Slot("negative", "set", "Variables"),
    Slot("weight", "number", optional=True),
    Slot("hard", "truth", optional=True),
)
MAX_SAT = [base("Variables"), Need("clauses", "table", CLAUSE)]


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


def read(folder, name, content, needs, **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_data(path, needs, ReadOptions(**options))
