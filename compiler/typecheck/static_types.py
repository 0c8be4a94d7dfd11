"""Static types, as a lattice with a join. Typing is gradual (Siek and Taha, 2006): `UNKNOWN` suits every use."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce


@dataclass(frozen=True)
class StaticType:
    """`parts` are a tuple's items, a row's columns, or the axes of an indexed value.

    `inner` is a collection's item or an indexed value's entry. `varies` says that decisions could empty a collection.
    """

    shape: str
    inner: StaticType | None = None
    parts: tuple[StaticType, ...] = ()
    columns: tuple[str, ...] = ()
    varies: bool = False

    @property
    def is_known(self) -> bool:
        return self.shape != "unknown"

    @property
    def is_numeric(self) -> bool:
        return self.shape in ("number", "truth")

    @property
    def is_scalar(self) -> bool:
        return self.is_numeric or self.shape == "text"

    @property
    def is_collection(self) -> bool:
        return self.shape in ("set", "list", "collection")

    @property
    def item(self) -> StaticType:
        """What a loop over such a value meets."""
        return self.inner if self.is_collection and self.inner else UNKNOWN

    def __str__(self) -> str:
        return _WORDS.get(self.shape) or f"a {self.shape}"


_WORDS = {"unknown": "a value", "indexed": "an indexed value", "truth": "a truth value"}

UNKNOWN = StaticType("unknown")
NUMBER = StaticType("number")
TRUTH = StaticType("truth")
TEXT = StaticType("text")
COLLECTION = StaticType("collection", UNKNOWN)

# The types by which the table of built-ins describes arguments and results.
NAMED = {
    "any": UNKNOWN,
    "number": NUMBER,
    "truth": TRUTH,
    "text": TEXT,
    "list": StaticType("list", UNKNOWN),
    "sets": StaticType("list", StaticType("set", UNKNOWN)),
    "rows": StaticType("list", UNKNOWN),  # Items of the first argument.
    "set": StaticType("set", UNKNOWN),
    "collection": COLLECTION,
    "collections": StaticType("collection", COLLECTION),
}


def join(kinds: Iterable[StaticType]) -> StaticType:
    """What holds of a value that may be of any of these types."""
    return reduce(_join_two, dict.fromkeys(kinds) or [UNKNOWN])


def _join_two(a: StaticType, b: StaticType) -> StaticType:
    if a.is_collection and b.is_collection:
        shape = a.shape if a.shape == b.shape else "collection"
        return StaticType(shape, _join_two(a.item, b.item), varies=a.varies and b.varies)
    if a.shape == b.shape == "tuple" and len(a.parts) == len(b.parts):
        return replace(a, parts=tuple(map(_join_two, a.parts, b.parts)))
    if a.shape == b.shape == "indexed" and a.parts == b.parts:
        return replace(a, inner=_join_two(a.inner or UNKNOWN, b.inner or UNKNOWN))
    return a if a == b else UNKNOWN


def suits(actual: StaticType, wanted: StaticType) -> bool:
    """False only if no value of the actual type can serve."""
    if not actual.is_known or not wanted.is_known:
        return True
    if wanted.shape == "number":
        return actual.is_numeric
    if wanted.is_scalar:
        return actual.shape == wanted.shape
    return not actual.is_scalar


def advice(actual: StaticType, wanted: StaticType, text: str) -> str | None:
    """The usual cure when the expression `text` has the wrong type."""
    text = text if len(text) <= 30 and "\n" not in text else "…"
    if actual.shape == "indexed" and wanted.is_scalar:
        return f"pick one entry, as in `{text}[{', '.join('ijklmn'[: len(actual.parts)])}]`"
    if actual.shape == "row" and wanted.is_scalar:
        return f"pick a column, as in `{text}.{actual.columns[-1]}`"
    if actual.is_collection and wanted.shape == "number":
        return f"its size is `count({text})`"
    if actual.is_collection and wanted.shape == "truth":
        return "wrap it in `all(…)` or `any(…)`, or test an element with `in`"
    if actual.shape == "number" and wanted.shape == "truth":
        return f"compare it, as in `{text} >= 1`"
    if actual.shape == "number" and wanted.is_collection and ".." not in text:
        return f"the integers up to it are `1..{text}`"
    return None
