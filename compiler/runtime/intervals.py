"""Interval arithmetic (Moore, 1966) for a number of which only two bounds are known, such as an optimum not found."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from .irrational import transcend
from .numbers import Number, Scalar, Undecided, divide


def between(one: Number, other: Number) -> Number:
    return one if one == other else Interval(min(one, other), max(one, other))


def _ends(value: Number) -> tuple[Number, ...]:
    return (value.low, value.high) if isinstance(value, Interval) else (value,)


def _arithmetic(op: Callable[[Any, Any], Any], reflected: bool = False) -> Callable[[Interval, Any], Any]:
    def method(self: Interval, other: Any) -> Any:
        left, right = (_ends(other), _ends(self)) if reflected else (_ends(self), _ends(other))
        if op is divide and right[0] <= 0 <= right[-1]:
            raise Undecided("the divisor may be zero")
        corners = [op(a, b) for a in left for b in right]
        return between(min(corners), max(corners))

    return method


def _comparison(holds: Callable[[Any, Any], Any]) -> Callable[[Interval, Any], Any]:
    def method(self: Interval, other: Any) -> Any:
        low, high = _ends(self - other)[0], _ends(self - other)[-1]
        verdicts = {bool(holds(each, 0)) for each in (low, high, *([0] if low < 0 < high else []))}
        if len(verdicts) > 1:
            raise Undecided("the bounds at hand do not decide this")
        return verdicts.pop()

    return method


class Interval(Scalar):
    """A comparison gives an answer only if it is the same for every number between the bounds."""

    __slots__ = ("high", "low")

    def __init__(self, low: Number, high: Number) -> None:
        self.low, self.high = low, high

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __truediv__, __rtruediv__ = _arithmetic(divide), _arithmetic(divide, True)
    __lt__, __le__, __eq__ = _comparison(operator.lt), _comparison(operator.le), _comparison(operator.eq)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __hash__(self) -> int:
        raise Undecided("the value is not known exactly")

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __abs__(self) -> Number:
        return between(max(self.low, -self.high, 0), max(-self.low, self.high))

    def __floor__(self) -> int | Scalar:
        low, high = math.floor(self.low), math.floor(self.high)
        return low if low == high else Interval(low, high)

    def __index__(self) -> int:
        raise Undecided("the value is not known exactly")

    def apply(self, function: str) -> Number:
        return between(transcend(function, self.low), transcend(function, self.high))
