"""Takes an explicit model, and gives its text in CPLEX's LP format, in chunks."""

import operator
from collections.abc import Iterator

import numpy as np

from ...compiler.ir.linear_exprs import Lin
from ...compiler.runtime.vectors import Array, Vec, starts_of
from . import text_arrays as glyphs
from .explicit_model import ExplicitModel
from .naming import row_names

CHUNK = 1 << 16  # Entries that are turned into text at once: few enough to stay in the cache.
_TERMS_PER_LINE = 6


def _terms(coefficients: Vec, names: Array, places: Array) -> Array:
    signs = np.where(coefficients.compare(operator.lt), b" - ", b" + ")
    breaks = np.where(places % _TERMS_PER_LINE == _TERMS_PER_LINE - 1, b"\n", b"")
    if (ones := abs(coefficients).compare(operator.eq, 1)).all():
        return glyphs.beside(breaks, signs, names)
    return glyphs.beside(
        breaks, signs, np.where(ones, b"", glyphs.beside(glyphs.magnitudes(coefficients), b" ")), names
    )


def _rows(explicit: ExplicitModel, first: int, last: int) -> bytes:
    start = explicit.rows.start[first : last + 1]
    entries = slice(start[0], start[-1])
    rows = Lin(
        start - start[0],
        explicit.rows.node[entries],
        explicit.rows.coef.take(entries),
        explicit.rows.const.take(slice(first, last)),
    )
    if (empty := rows.counts == 0).any():  # A row needs a term.
        rows = rows + Lin(
            starts_of(empty), np.zeros(empty.sum(), np.int64), Vec.full(0, empty.sum()), Vec.full(0, len(rows))
        )
    turned = ~rows.any_entry(rows.coef.compare(operator.gt)) & ~explicit.equal[first:last]
    rows, owner = rows.scaled(Vec(1 - 2 * turned)) if turned.any() else rows, rows.owner
    senses = np.where(explicit.equal[first:last], b" = ", np.where(turned, b" >= ", b" <= "))
    heads = glyphs.beside(b" ", row_names(explicit.model.grounded, explicit.origin[first:last], first), b":")
    terms = _terms(rows.coef, explicit.names[rows.node], np.arange(len(owner)) - rows.start[owner])
    tails = glyphs.beside(senses, glyphs.numbers(-rows.const), b"\n")
    if (rows.counts == rows.counts[0]).all():
        return glyphs.joined(glyphs.beside(heads, terms.view(f"S{terms.itemsize * rows.counts[0]}"), tails))
    pieces = np.zeros(len(terms) + 2 * len(rows), f"S{max(heads.itemsize, terms.itemsize, tails.itemsize)}")
    at = rows.start + 2 * np.arange(len(rows) + 1)
    pieces[at[:-1]], pieces[np.arange(len(terms)) + 2 * owner + 1], pieces[at[1:] - 1] = heads, terms, tails
    return glyphs.joined(pieces)


def _in_chunks(columns: Array) -> Iterator[Array]:
    return (columns[first : first + CHUNK] for first in range(0, len(columns), CHUNK))


def lp_chunks(explicit: ExplicitModel) -> Iterator[bytes]:
    """The objective lists every column, so that readers keep them all, in order."""
    yield b"Maximize\n obj:" if explicit.model.sign < 0 else b"Minimize\n obj:"
    for columns in _in_chunks(np.arange(explicit.size)):
        yield glyphs.joined(_terms(explicit.objective.take(columns), explicit.names[columns], columns))
    if constant := explicit.model.constant:
        yield (b" - " if constant < 0 else b" + ") + glyphs.joined(glyphs.magnitudes(Vec.of([constant])))
    yield b"\nSubject To\n"
    cuts = np.unique(
        [
            0,
            *np.searchsorted(explicit.rows.start[:-1], np.arange(0, len(explicit.rows.node), CHUNK)),
            len(explicit.rows),
        ]
    )
    yield from (_rows(explicit, first, last) for first, last in zip(cuts.tolist(), cuts[1:].tolist()))
    from_zero = explicit.has_lower & explicit.lower.compare(operator.eq)
    binary = explicit.integer & from_zero & explicit.has_upper & explicit.upper.compare(operator.eq, 1)
    yield b"Bounds\n"
    for columns in _in_chunks(np.flatnonzero(~binary & (~from_zero | explicit.has_upper | explicit.integer))):
        low = np.where(explicit.has_lower[columns], glyphs.numbers(explicit.lower.take(columns)), b"-inf")
        high = np.where(explicit.has_upper[columns], glyphs.numbers(explicit.upper.take(columns)), b"+inf")
        yield glyphs.joined(glyphs.beside(b" ", low, b" <= ", explicit.names[columns], b" <= ", high, b"\n"))
    for title, which in ((b"Binaries\n", binary), (b"Generals\n", explicit.integer & ~binary)):
        yield title if which.any() else b""
        yield from (
            glyphs.joined(glyphs.beside(b" ", explicit.names[each], b"\n"))
            for each in _in_chunks(np.flatnonzero(which))
        )
    yield b"End\n"
