"""Columns of values on numpy arrays, with exact arithmetic on columns of numbers.

Every int64 numerator stays below 2^62, so that the sum of two cannot overflow. Larger ones become Python objects.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...grammar.errors import SpecError
from .numbers import Number, Rational, divide, is_rational, normalise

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

    def __init__(self, numerators: Array, denominator: int = 1) -> None:
        self.numerators = numerators
        self.denominator = denominator
        self._max_numerator = 0

    @staticmethod
    def of(values: Sequence[Any]) -> Vec:
        """Of `Number`s. Their types are looked at once, not one by one."""
        kinds = set(map(type, values))
        if kinds <= {int, bool, Fraction}:
            common = 1
            for denominator in {value.denominator for value in values} if Fraction in kinds else ():
                common = math.lcm(common, denominator) if common < _ROOM else common
            if common < _ROOM:
                scaled = [v.numerator * (common // v.denominator) for v in values] if Fraction in kinds else values
                if not scaled or (max(scaled) < _ROOM and min(scaled) > -_ROOM):
                    return Vec(np.array(scaled, np.int64), common)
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
        numerators, denominator = _aligned(filled)
        return Vec(np.concatenate(numerators), denominator)

    def __len__(self) -> int:
        return len(self.numerators)

    @property
    def packed(self) -> bool:
        return self.numerators.dtype.kind == "i"

    @property
    def rational(self) -> bool:
        return self.packed or all(map(is_rational, self.numerators))

    def max_numerator(self) -> int:
        """The largest numerator in size, and at least 1."""
        if not self._max_numerator:
            numerators = (
                self.numerators.tolist()
                if len(self.numerators) < 32
                else [int(self.numerators.max()), int(self.numerators.min())]
            )
            self._max_numerator = max(max(numerators, default=1), -min(numerators, default=0), 1)
        return self._max_numerator

    def take(self, rows: Array | slice) -> Vec:
        return Vec(self.numerators[rows], self.denominator)

    def tolist(self) -> list[Number]:
        numerators: list[Number] = self.numerators.tolist()
        if self.denominator != 1:
            return [divide(numerator, self.denominator) for numerator in numerators]
        return numerators if self.packed else [normalise(numerator) for numerator in numerators]

    def rationals(self) -> list[Rational]:
        """`tolist`, for a vector that is known to be `rational`."""
        numerators: list[Rational] = self.numerators.tolist()
        return numerators if self.packed and self.denominator == 1 else list(self.objects())

    def objects(self) -> Array:
        return object_array(self.tolist()) if self.packed else self.numerators

    def floats(self) -> Array:
        """The nearest floats, for a solver. They decide nothing."""
        if self.packed:
            return self.numerators / float(self.denominator)
        return np.array([float(max(-(10**300), min(10**300, value))) for value in self.numerators], float)

    def _beside(self, other: Vec | Number) -> Vec:
        return other if isinstance(other, Vec) else Vec.full(other, 1)

    def __neg__(self) -> Vec:
        return Vec(-self.numerators, self.denominator)

    def __abs__(self) -> Vec:
        return Vec(np.abs(self.numerators), self.denominator)

    def __add__(self, other: Vec | Number) -> Vec:
        (left, right), denominator = _aligned([self, self._beside(other)])
        return Vec(left + right, denominator)

    def __sub__(self, other: Vec | Number) -> Vec:
        return self + -self._beside(other)

    def __mul__(self, other: Vec | Number) -> Vec:
        if type(other) is int and abs(other) == 1:
            return self if other == 1 else -self
        other = self._beside(other)
        denominator, packed = self.denominator * other.denominator, self.packed and other.packed
        if packed and denominator < _ROOM and self.max_numerator() * other.max_numerator() < _ROOM:
            return Vec(self.numerators * other.numerators, denominator)
        return Vec(self.objects() * other.objects())

    def inverse(self) -> Vec:
        if not self.packed:
            return Vec.of([divide(1, value) for value in self.numerators])
        if not self.numerators.all():
            raise SpecError("division by zero")
        if len(self) and (self.numerators == self.numerators[0]).all():
            return Vec.full(divide(self.denominator, int(self.numerators[0])), len(self))
        distinct, codes = np.unique(self.numerators, return_inverse=True)
        return Vec.of([divide(self.denominator, numerator) for numerator in distinct.tolist()]).take(codes)

    def floor(self) -> Vec:
        return (
            Vec(self.numerators // self.denominator)
            if self.packed
            else Vec.of([math.floor(value) for value in self.numerators])
        )

    def compare(self, holds: Callable[[Any, Any], Any], other: Vec | Number = 0) -> Array:
        if type(other) is int and other == 0:
            return np.asarray(holds(self.numerators, 0), bool)
        (left, right), _ = _aligned([self, self._beside(other)])
        return np.asarray(holds(left, right), bool)

    def whole(self) -> Array:
        """Which are known to be integers."""
        if self.packed:
            return np.asarray(self.numerators % self.denominator == 0)
        return np.array([is_rational(value) and value.denominator == 1 for value in self.numerators], bool)

    def where(self, keep: Array, other: Vec | Number) -> Vec:
        (left, right), denominator = _aligned([self, self._beside(other)])
        return Vec(np.where(keep, left, right), denominator)

    def minimum(self, other: Vec | Number) -> Vec:
        return self.where(self.compare(operator.le, other), other)

    def maximum(self, other: Vec | Number) -> Vec:
        return self.where(self.compare(operator.ge, other), other)

    def total(self) -> Number:
        return self.sum_runs(np.array([len(self)])).tolist()[0]

    def sum_by(self, owner: Array, size: int) -> Vec:
        fits = self.packed and self.max_numerator() * len(self) < _ROOM
        totals = np.zeros(size, np.int64 if fits else object)
        np.add.at(totals, owner, self.numerators if fits else self.numerators.astype(object))
        if fits or self.denominator == 1:
            return Vec(totals, self.denominator)
        return Vec.of([divide(total, self.denominator) for total in totals])

    def sum_runs(self, counts: Array) -> Vec:
        """Over runs laid end to end."""
        if self.packed and self.max_numerator() * len(self) < _ROOM:
            return Vec(np.diff(starts_of(self.numerators)[starts_of(counts)]), self.denominator)
        return self.sum_by(np.arange(len(counts)).repeat(counts), len(counts))

    def reduce_runs(self, function: np.ufunc, counts: Array) -> Vec:
        """`np.minimum` or `np.maximum` over runs laid end to end. An empty run gives 0."""
        result = np.zeros(len(counts), self.numerators.dtype)
        if len(self):
            result[counts > 0] = function.reduceat(self.numerators, starts_of(counts)[:-1][counts > 0])
        return Vec(result, self.denominator)

    def gcd_runs(self, counts: Array) -> Vec:
        """The greatest rational that divides all of each run. Only for rationals."""
        if self.packed:
            return abs(self).reduce_runs(np.gcd, counts)
        common = math.lcm(*{value.denominator for value in self.numerators})
        gcds = Vec(object_array([abs(int(value * common)) for value in self.numerators])).reduce_runs(np.gcd, counts)
        return Vec.of([divide(gcd, common) for gcd in gcds.numerators])


def _aligned(parts: Sequence[Vec]) -> tuple[list[Array], int]:
    """Numerators over one denominator, with room to add two of them."""
    if all(part.packed for part in parts):
        common = math.lcm(*(part.denominator for part in parts))
        scaled = [(part, common // part.denominator) for part in parts]
        if common < _ROOM and all(part.max_numerator() * factor < _ROOM for part, factor in scaled):
            return [part.numerators if factor == 1 else part.numerators * factor for part, factor in scaled], common
    return [part.objects() for part in parts], 1


class Picked(Column):
    """A dictionary-encoded column: each value is a position in a pool, which is a list, a set or a table."""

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
