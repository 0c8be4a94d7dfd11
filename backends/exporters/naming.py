"""Takes a grounded problem, and gives names that every reader of LP, MPS and SMT-LIB accepts, distinct whatever the
labels are.
"""

import re
from collections.abc import Iterable

import numpy as np

from ...compiler.lowering.ground_problem import Grounded
from ...compiler.lowering.variables import Variables
from ...compiler.runtime.values import Row, Set, Value, text_of
from ...compiler.runtime.vectors import Array, Same
from . import text_arrays as glyphs

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9]{0,29}")
# What a reader would take for a keyword or for part of a number, and the prefix of the model's own columns.
_RISKY = re.compile(
    r"(?i)e(\d.*)?|(inf|nan).*|aux|end|free|st|s|subject|such|to|that|bounds?|bin|binary|binaries|gen|generals?|ints?"
    r"|integers?|semis?|sos\d?|min|max|(min|max)im(i[sz]e|um)|obj|marker|rhs|bnd|name|rows|columns|ranges|endata"
    r"|objsense|and|or|not|xor|ite|let|div|mod|abs|as|true|false|distinct|exists|forall|match|par|real|bool|rem|pi|euler"
)


def identifiers(names: Iterable[str]) -> list[str]:
    """A name that is changed gets a number, and starts with an underscore, as no other does."""
    safe = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
    return [
        name if safe.fullmatch(name) and not _RISKY.fullmatch(name) else f"_{at}_{_letters(name)}"
        for at, name in enumerate(names, 1)
    ]


def _letters(text: str) -> str:
    return re.sub("[^A-Za-z0-9]+", "_", text).strip("_")[:20]


def _label(value: Value, position: int) -> str:
    if (type(value) is int and 0 <= value < 10**18) or (isinstance(value, str) and _PLAIN.fullmatch(value)):
        return str(value)
    return f"{'row' if isinstance(value, Row) else _letters(text_of(value, 3))}_{position + 1}"


def _labels(pool: Set) -> Array:
    if len(pool) and pool.integers is not None and pool.integers.min() >= 0:
        return glyphs.digits(pool.integers)
    return glyphs.texts([_label(value, position) for position, value in enumerate(pool)])


def _within(block: Variables, pool: Set) -> Array:
    labels = _labels(pool)
    if block.domain.kind != "permutation":
        return labels
    earlier, later = np.triu_indices(len(pool), 1)
    return glyphs.beside(labels[earlier], b".", labels[later])


def _variables(block: Variables, name: str) -> Array:
    domain, entries = block.domain, glyphs.texts([name])
    for axis in domain.keys.axes if domain.keys else ():
        entries = glyphs.beside(np.repeat(entries, len(axis)), b".", np.tile(_labels(axis), len(entries)))
    if block.is_number:
        return entries
    if isinstance(domain.pools, Same):
        inner = np.tile(_within(block, domain.pools.value), domain.size)
    else:
        inner = np.concatenate(
            [_within(block, pool) for pool in domain.pool_list if len(pool) > (domain.kind == "permutation")]
        )
    return glyphs.beside(np.repeat(entries, block.counts), b".", inner)


def column_names(grounded: Grounded, size: int) -> Array:
    """Such as `cover.hall` and `label.3.1`; past the decisions' variables, `aux.17`."""
    blocks = zip(grounded.variables.values(), identifiers(grounded.variables))
    names = [_variables(block, name) for block, name in blocks if block.size]
    if len(others := np.arange(grounded.circuit.base, size + 1)):
        names.append(glyphs.beside(b"aux.", glyphs.digits(others)))
    return np.concatenate([glyphs.texts([]), *names])


def row_names(grounded: Grounded, origin: Array, first: int) -> Array:
    """The label of each row's `require`, and the row's number, from `first` on."""
    labels = identifiers(each.source.label or "row" for each in grounded.requirements)
    which = np.searchsorted([each.first for each in grounded.requirements], origin, side="right")
    return glyphs.beside(
        glyphs.texts([f"{label}." for label in ("row", *labels)])[which],
        glyphs.digits(first + 1 + np.arange(len(origin))),
    )
