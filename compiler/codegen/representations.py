"""How generated code holds a value, and the join of two such representations.

They form a lattice of finite height, with `NEVER` at the bottom and `VALUE` at the top. So iterating the generator
until no variable's representation widens is a terminating abstract interpretation (Cousot and Cousot, 1977).
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum, auto
from functools import lru_cache, reduce
from typing import NamedTuple

_MOST_LEVELS = 6


class Tag(IntEnum):
    NEVER = auto()  # No value: an item of an empty collection, or the result of a call that has not yet returned.
    BOOL = auto()
    INT = auto()
    SCALED = auto()  # A rational, as an `int`: its numerator over the one denominator of all the data.
    RATIONAL = auto()  # An `int` or a `Fraction`.
    NUMBER = auto()  # It may also be irrational or symbolic.
    TEXT = auto()
    ATOM = auto()  # A truth value, a rational or a text.
    ROW = auto()  # A row's number in its table.
    TUPLE = auto()
    RANGE = auto()  # A `range`: consecutive integers, or all rows of a table.
    LIST = auto()
    SET = auto()  # A `dict` whose values are None.
    MAP = auto()  # One level for each axis: a `list` if the axis is a RANGE, else a `dict`.
    VALUE = auto()  # Any value, as the evaluator holds it. This is called boxed.


class Rep(NamedTuple):
    """`parts` are a tuple's items, a row's columns, a collection's one item, or a map's axes and then its entry."""

    tag: Tag
    parts: tuple[Rep, ...] = ()
    least: int | None = None  # A lower bound of an INT, or the start of a RANGE.
    table: int = 0  # Of a ROW: which of the run's tables it is in.
    names: tuple[str, ...] = ()  # Of a ROW: the columns.

    @property
    def item(self) -> Rep:
        """A collection's item, or a map's entry."""
        return self.parts[-1]

    @property
    def axes(self) -> tuple[Rep, ...]:
        return self.parts[:-1]

    @property
    def is_number(self) -> bool:
        return Tag.BOOL <= self.tag <= Tag.NUMBER

    @property
    def is_whole(self) -> bool:
        return self.tag in (Tag.BOOL, Tag.INT)

    @property
    def is_rational(self) -> bool:
        return Tag.BOOL <= self.tag <= Tag.RATIONAL

    @property
    def is_set(self) -> bool:
        return self.tag in (Tag.SET, Tag.RANGE)

    @property
    def is_iterable(self) -> bool:
        return self.tag in (Tag.SET, Tag.RANGE, Tag.LIST)

    @property
    def is_dict(self) -> bool:
        """Whether it is a map that is held as one `dict`."""
        return self.tag is Tag.MAP and len(self.parts) == 2 and self.parts[0].tag is Tag.SET

    @property
    def is_key(self) -> bool:
        """Whether Python's hash and equality are the language's."""
        return all(part.is_key for part in self.parts) if self.tag is Tag.TUPLE else self.tag in _KEYS

    @property
    def is_ordered(self) -> bool:
        """Whether Python's order is the language's."""
        if self.tag is Tag.TUPLE:
            return all(part.is_ordered for part in self.parts)
        return self.tag <= Tag.TEXT

    @property
    def levels(self) -> int:
        """How many levels of it could be changed in place. What a tuple holds never is."""
        if self.tag in (Tag.LIST, Tag.SET, Tag.MAP):
            return max(len(self.axes), 1) + self.item.levels
        return int(self.tag is Tag.VALUE)

    @property
    def holds_boxed(self) -> bool:
        return self.tag is Tag.VALUE or (self.tag in (Tag.LIST, Tag.MAP) and self.item.holds_boxed)


_KEYS = (Tag.NEVER, Tag.BOOL, Tag.INT, Tag.SCALED, Tag.RATIONAL, Tag.TEXT, Tag.ATOM, Tag.ROW)
_ATOMS = (Tag.BOOL, Tag.INT, Tag.SCALED, Tag.RATIONAL, Tag.TEXT, Tag.ATOM)
NEVER, BOOL, INT, SCALED, RATIONAL, NUMBER, TEXT, ATOM = (Rep(tag) for tag in Tag if tag <= Tag.ATOM)
VALUE = Rep(Tag.VALUE)
EMPTY = Rep(Tag.SET, (NEVER,))


def whole(least: int | None) -> Rep:
    """Only the bounds 0, 1 and 2 are kept. They spare the test for a negative index."""
    return INT if least is None or least < 0 else Rep(Tag.INT, (), min(least, 2))


def _height(rep: Rep) -> int:
    return 1 + max(map(_height, rep.parts), default=0)


def _bounded(rep: Rep) -> Rep:
    return rep if _height(rep) <= _MOST_LEVELS else VALUE


def tuple_of(parts: Iterable[Rep]) -> Rep:
    return _bounded(Rep(Tag.TUPLE, tuple(parts)))


def list_of(item: Rep) -> Rep:
    return _bounded(Rep(Tag.LIST, (item,)))


def set_of(item: Rep) -> Rep:
    return _bounded(Rep(Tag.SET, (item,))) if item.is_key else VALUE


def axis_of(source: Rep) -> Rep:
    """The axis that a collection gives. It is VALUE if its items cannot be keys."""
    if source.tag is Tag.RANGE and source.least is not None:
        return source
    return set_of(source.item) if source.is_iterable else VALUE


def map_of(axes: Iterable[Rep], entry: Rep) -> Rep:
    parts = (*axes, entry)
    return VALUE if VALUE in parts[:-1] else _bounded(Rep(Tag.MAP, parts))


def join_all(reps: Iterable[Rep]) -> Rep:
    return reduce(join, reps, NEVER)


@lru_cache(maxsize=4096)
def join(one: Rep, other: Rep) -> Rep:
    if one == other or other == NEVER:
        return one
    if one == NEVER:
        return other
    if one.tag is other.tag is Tag.INT:
        return INT if one.least is None or other.least is None else whole(min(one.least, other.least))
    if one.is_number and other.is_number and Tag.BOOL not in (one.tag, other.tag):
        return Rep(max(one.tag, other.tag))
    if one.tag in _ATOMS and other.tag in _ATOMS:
        return ATOM
    return _join_collections(one, other)


def _join_collections(one: Rep, other: Rep) -> Rep:
    if one.tag is other.tag is Tag.RANGE and one.item.tag is other.item.tag is Tag.INT:
        return Rep(Tag.RANGE, (join(one.item, other.item),), one.least if one.least == other.least else None)
    if one.is_set and other.is_set:
        return set_of(join(one.item, other.item))
    if EMPTY in (one, other) and (one.is_dict or other.is_dict):  # `{}` is the empty map too.
        return one if one.is_dict else other
    if one.tag is not other.tag or len(one.parts) != len(other.parts):
        return VALUE
    parts = list(map(join, one.parts, other.parts))
    if one.tag is Tag.MAP:
        return map_of(map(axis_of, parts[:-1]), parts[-1])
    if one.tag is Tag.TUPLE:
        return tuple_of(parts)
    return list_of(parts[0]) if one.tag is Tag.LIST else VALUE


@lru_cache(maxsize=4096)
def needs_no_conversion(old: Rep, new: Rep) -> bool:
    """Whether a value that fits both is the same Python object in both."""
    if old == new or NEVER in (old, new) or (old == EMPTY and new.is_dict):
        return True
    if _is_boxed(old) and _is_boxed(new):
        return True
    if old.tag is not new.tag or old.tag is Tag.ROW or len(old.parts) != len(new.parts):
        return False
    return all(map(needs_no_conversion, old.parts, new.parts))


def _is_boxed(rep: Rep) -> bool:
    if rep.tag is Tag.TUPLE:
        return all(map(_is_boxed, rep.parts))
    return rep.tag is Tag.VALUE or (rep.tag <= Tag.ATOM and rep.tag is not Tag.SCALED)
