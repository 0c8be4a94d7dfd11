"""Takes an explicit model, and gives its text in the free MPS format, in chunks."""

from collections.abc import Iterator

import numpy as np

from ...compiler.runtime.vectors import Array, Vec
from . import text_arrays as glyphs
from .explicit_model import ExplicitModel
from .lp import CHUNK
from .naming import row_names

# Wide enough that no reader takes a line for one of the fixed format, whose names may hold spaces.
_GAP = b" " * 14


def _lines(kind: Array | bytes, *fields: Array | bytes) -> bytes:
    return glyphs.joined(glyphs.beside(kind, *(part for field in fields for part in (field, _GAP)), b"\n"))


def mps_chunks(explicit: ExplicitModel) -> Iterator[bytes]:
    rows, model = explicit.rows, explicit.model
    names = np.append(row_names(model.grounded, explicit.origin, 0) if len(rows) else glyphs.texts([]), b"obj")
    yield b"NAME model\nOBJSENSE\n    %s\nROWS\n N  obj\n" % (b"MAX" if model.sign < 0 else b"MIN")
    if len(rows):
        yield glyphs.joined(glyphs.beside(np.where(explicit.equal, b" E  ", b" L  "), names[:-1], b"\n"))
    yield b"COLUMNS\n"
    column = np.append(np.arange(explicit.size), rows.node)
    order = np.argsort(column, kind="stable")
    column, row = column[order], np.append(np.full(explicit.size, len(rows)), rows.owner)[order]
    values, whole = Vec.concat([explicit.objective, rows.coef]).take(order), explicit.integer[column]
    cuts = np.unique([*range(0, len(column), CHUNK), *(np.flatnonzero(np.diff(whole)) + 1), len(column)]).tolist()
    for at in map(slice, cuts, cuts[1:]):
        marker = b"    MARKER                 'MARKER'                 '%s'\n" if whole[at.start] else None
        yield marker % b"INTORG" if marker else b""
        yield _lines(b"    ", explicit.names[column[at]], names[row[at]], glyphs.numbers(values.take(at)))
        yield marker % b"INTEND" if marker else b""
    yield b"RHS\n"
    sides = -Vec.concat([rows.const, Vec.of([model.constant])])
    if len(stated := np.flatnonzero(sides.compare(np.not_equal))):
        yield _lines(b"    ", b"RHS", names[stated], glyphs.numbers(sides.take(stated)))
    yield b"BOUNDS\n"
    for has, limits, finite, infinite in (
        (explicit.has_lower, explicit.lower, b" LO ", b" MI "),
        (explicit.has_upper, explicit.upper, b" UP ", b" PL "),
    ):
        if explicit.size:
            yield _lines(
                np.where(has, finite, infinite), b"BND", explicit.names, np.where(has, glyphs.numbers(limits), b"")
            )
    yield b"ENDATA\n"
