"""Columns of values, and exact arithmetic on a column of numbers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...grammar.errors import SpecError
from .numbers import Number, divide, is_rational, tidy

Array = NDArray[Any]
_ROOM = 1 << 62


def starts_of(counts: Array) -> Array:
    """Where each run of these lengths starts, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.add.accumulate(counts, dtype=np.int64, out=starts[1:])
    return starts


def spread(first: Array, counts: Array) -> tuple[Array, Array]:
    """For the runs `first[i]` to `first[i] + counts[i]`, laid end to end: each entry's run, and its position."""
    owner = np.arange(len(counts)).repeat(counts)
    shifts = first - starts_of(counts)[:-1]
    if len(owner) > 1000 and (shifts == shifts[0]).all():
        return owner, np.arange(shifts[0], shifts[0] + len(owner))
    return owner, np.arange(len(owner)) + shifts[owner]


def object_array(values: Sequence[Any]) -> Array:
    return np.fromiter(values, object, len(values))


class Column:
    """One value for each row. `known` is false when the values depend on decisions."""

    @property
    def known(self) -> bool:
        return True

    def __len__(self) -> int:
        raise NotImplementedError

    def take(self, rows: Array) -> Column:
        raise NotImplementedError

    def tolist(self) -> list[Any]:
        raise NotImplementedError

    def at(self, row: int) -> Any:
        return self.take(np.array([row])).tolist()[0]


class Vec(Column):
    """Exact numbers: int64 numerators over one denominator where they fit, else Python's own, over 1."""

    def __init__(self, top: Array, bottom: int = 1) -> None:
        self.top = top
        self.bottom = bottom
        self._peak = 0

    @staticmethod
    def of(values: Sequence[Number]) -> Vec:
        kinds = set(map(type, values))
        if kinds <= {int, bool, Fraction}:
            bottom = 1
            for denominator in {value.denominator for value in values} if Fraction in kinds else ():
                bottom = math.lcm(bottom, denominator) if bottom < _ROOM else bottom
            if bottom < _ROOM:
                tops = [v.numerator * (bottom // v.denominator) for v in values] if Fraction in kinds else values
                if not tops or (max(tops) < _ROOM and min(tops) > -_ROOM):
                    return Vec(np.array(tops, np.int64), bottom)
        return Vec(object_array([int(v) if type(v) is bool else v for v in values]))

    @staticmethod
    def full(value: Number, size: int) -> Vec:
        if is_rational(value) and abs(value.numerator) < _ROOM and value.denominator < _ROOM:
            return Vec(np.full(size, value.numerator, np.int64), value.denominator)
        return Vec(np.repeat(object_array([value]), size))

    @staticmethod
    def concat(parts: Sequence[Vec]) -> Vec:
        filled = [part for part in parts if len(part)]
        if len(filled) < 2:
            return filled[0] if filled else Vec.full(0, 0)
        tops, bottom = _aligned(filled)
        return Vec(np.concatenate(tops), bottom)

    def __len__(self) -> int:
        return len(self.top)

    @property
    def packed(self) -> bool:
        return self.top.dtype.kind == "i"

    @property
    def rational(self) -> bool:
        return self.packed or all(map(is_rational, self.top))

    def peak(self) -> int:
        """The largest numerator in size, and at least 1."""
        if not self._peak:
            tops = self.top.tolist() if len(self.top) < 32 else [int(self.top.max()), int(self.top.min())]
            self._peak = max(max(tops, default=1), -min(tops, default=0), 1)
        return self._peak

    def take(self, rows: Array | slice) -> Vec:
        return Vec(self.top[rows], self.bottom)

    def tolist(self) -> list[Number]:
        tops: list[Number] = self.top.tolist()
        if self.bottom != 1:
            return [divide(top, self.bottom) for top in tops]
        return tops if self.packed else [tidy(top) for top in tops]

    def objects(self) -> Array:
        return object_array(self.tolist()) if self.packed else self.top

    def floats(self) -> Array:
        """The nearest floats, for a solver. They decide nothing."""
        if self.packed:
            return self.top / float(self.bottom)
        return np.array([float(max(-(10**300), min(10**300, value))) for value in self.top], float)

    def _beside(self, other: Vec | Number) -> Vec:
        return other if isinstance(other, Vec) else Vec.full(other, 1)

    def __neg__(self) -> Vec:
        return Vec(-self.top, self.bottom)

    def __abs__(self) -> Vec:
        return Vec(np.abs(self.top), self.bottom)

    def __add__(self, other: Vec | Number) -> Vec:
        (left, right), bottom = _aligned([self, self._beside(other)])
        return Vec(left + right, bottom)

    def __sub__(self, other: Vec | Number) -> Vec:
        return self + -self._beside(other)

    def __mul__(self, other: Vec | Number) -> Vec:
        if type(other) is int and abs(other) == 1:
            return self if other == 1 else -self
        other = self._beside(other)
        bottom = self.bottom * other.bottom
        if self.packed and other.packed and bottom < _ROOM and self.peak() * other.peak() < _ROOM:
            return Vec(self.top * other.top, bottom)
        return Vec(self.objects() * other.objects())

    def inverse(self) -> Vec:
        if not self.packed:
            return Vec.of([divide(1, value) for value in self.top])
        if not self.top.all():
            raise SpecError("division by zero")
        if len(self) and (self.top == self.top[0]).all():
            return Vec.full(divide(self.bottom, int(self.top[0])), len(self))
        distinct, codes = np.unique(self.top, return_inverse=True)
        return Vec.of([divide(self.bottom, top) for top in distinct.tolist()]).take(codes)

    def floor(self) -> Vec:
        return Vec(self.top // self.bottom) if self.packed else Vec.of([math.floor(value) for value in self.top])

    def compare(self, holds: Callable[[Any, Any], Any], other: Vec | Number = 0) -> Array:
        if type(other) is int and other == 0:
            return np.asarray(holds(self.top, 0), bool)
        (left, right), _ = _aligned([self, self._beside(other)])
        return np.asarray(holds(left, right), bool)

    def whole(self) -> Array:
        """Which are known to be integers."""
        if self.packed:
            return np.asarray(self.top % self.bottom == 0)
        return np.array([is_rational(value) and value.denominator == 1 for value in self.top], bool)

    def where(self, keep: Array, other: Vec | Number) -> Vec:
        (left, right), bottom = _aligned([self, self._beside(other)])
        return Vec(np.where(keep, left, right), bottom)

    def minimum(self, other: Vec | Number) -> Vec:
        return self.where(self.compare(operator.le, other), other)

    def maximum(self, other: Vec | Number) -> Vec:
        return self.where(self.compare(operator.ge, other), other)

    def total(self) -> Number:
        return self.sum_runs(np.array([len(self)])).tolist()[0]

    def sum_by(self, owner: Array, size: int) -> Vec:
        fits = self.packed and self.peak() * len(self) < _ROOM
        totals = np.zeros(size, np.int64 if fits else object)
        np.add.at(totals, owner, self.top if fits else self.top.astype(object))
        if fits or self.bottom == 1:
            return Vec(totals, self.bottom)
        return Vec.of([divide(total, self.bottom) for total in totals])

    def sum_runs(self, counts: Array) -> Vec:
        """Over runs laid end to end."""
        if self.packed and self.peak() * len(self) < _ROOM:
            return Vec(np.diff(starts_of(self.top)[starts_of(counts)]), self.bottom)
        return self.sum_by(np.arange(len(counts)).repeat(counts), len(counts))

    def reduce_runs(self, function: np.ufunc, counts: Array) -> Vec:
        """`np.minimum` or `np.maximum` over runs laid end to end. An empty run gives 0."""
        result = np.zeros(len(counts), self.top.dtype)
        if len(self):
            result[counts > 0] = function.reduceat(self.top, starts_of(counts)[:-1][counts > 0])
        return Vec(result, self.bottom)

    def gcd_runs(self, counts: Array) -> Vec:
        """The greatest rational that divides all of each run. Only for rationals."""
        if self.packed:
            return abs(self).reduce_runs(np.gcd, counts)
        bottom = math.lcm(*{value.denominator for value in self.top})
        tops = Vec(object_array([abs(int(value * bottom)) for value in self.top])).reduce_runs(np.gcd, counts)
        return Vec.of([divide(top, bottom) for top in tops.top])


def _aligned(parts: Sequence[Vec]) -> tuple[list[Array], int]:
    """Numerators over one denominator, with room to add two of them."""
    if all(part.packed for part in parts):
        bottom = math.lcm(*(part.bottom for part in parts))
        if bottom < _ROOM and all(part.peak() * (bottom // part.bottom) < _ROOM for part in parts):
            return [part.top if part.bottom == bottom else part.top * (bottom // part.bottom) for part in parts], bottom
    return [part.objects() for part in parts], 1


class Picked(Column):
    """Values of any kind, each named by its position in a pool: a list, a set or a table."""

    def __init__(self, pool: Any, codes: Array) -> None:
        self.pool = pool
        self.codes = codes

    @staticmethod
    def of(values: Any) -> Picked:
        return Picked(values, np.arange(len(values)))

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, rows: Array) -> Picked:
        return Picked(self.pool, self.codes[rows])

    def tolist(self) -> list[Any]:
        pool = vars(self.pool).get("items", self.pool) if hasattr(self.pool, "__dict__") else self.pool
        return list(map(pool.__getitem__, self.codes.tolist()))


class Same(Column):
    """One value in every row."""

    def __init__(self, value: Any, size: int) -> None:
        self.value = value
        self.size = size

    def __len__(self) -> int:
        return self.size

    def take(self, rows: Array) -> Same:
        return Same(self.value, len(rows))

    def tolist(self) -> list[Any]:
        return [self.value] * self.size


class Tuples(Column):
    def __init__(self, parts: Sequence[Column]) -> None:
        self.parts = tuple(parts)

    @property
    def known(self) -> bool:
        return all(part.known for part in self.parts)

    def __len__(self) -> int:
        return len(self.parts[0])

    def take(self, rows: Array) -> Tuples:
        return Tuples([part.take(rows) for part in self.parts])

    def tolist(self) -> list[Any]:
        return list(zip(*(part.tolist() for part in self.parts)))
