"""Symbolic numbers: quotients of polynomials, with Python's operators. A comparison forks the path."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from random import Random
from typing import Any, NoReturn, TypeVar

from ...compiler.runtime.irrational import Irrational, transcend
from ...compiler.runtime.numbers import Number, Rational, Scalar, divide, normalise
from ...compiler.runtime.values import Map, Row, Set, Value
from . import polynomials as poly
from .formulas import ANY_SIGN, NOT_NEGATIVE, POSITIVE, Formula, Point, Variable
from .path_explorer import Path
from .polynomials import ONE, Polynomial

Parts = tuple[Polynomial, Polynomial]
Function = Callable[[Number], Number]
Laws = Callable[["Symbolic"], list[Formula]]
_PACKAGE = __name__.partition(".")[0]
_WISH_SECONDS = 0.2
T = TypeVar("T")
_MOST_MEMOISED = 100_000
_FEW = 256  # A whole number that stays this near to zero is followed value by value.


def unknown(path: Path, key: Hashable, label: str, sign: int = ANY_SIGN, integer: bool = False) -> Symbolic:
    number = path.formulas.variable(key, Variable(label, sign, integer))
    found: Symbolic = path.operations.setdefault(number, Symbolic(path, {(number,): 1}))
    return found


def defined(path: Path, key: Hashable, variable: Variable, define: Callable[[Symbolic], Formula]) -> Symbolic:
    number = path.formulas.variable(key, variable, lambda number: define(Symbolic(path, {(number,): 1})))
    return Symbolic(path, {(number,): 1})


def parts_of(path: Path, value: object) -> Parts | None:
    """The numerator, and the denominator, which is positive on this branch."""
    if type(value) is Symbolic:
        if value._path is not path:
            path.refuse("a Python function keeps numbers from one call to the next")
        return value._top, value._bottom
    if isinstance(value, int | Fraction):
        return poly.constant(value), ONE
    if isinstance(value, Irrational):
        sign = value.sign()
        size = value if sign > 0 else -value
        if not sign:
            return {}, ONE
        constant = Variable(repr(size), POSITIVE, compute=lambda _: size, irrational=size)
        return {(path.formulas.variable(("constant", size.form), constant),): sign}, ONE
    if isinstance(value, float):
        path.refuse("a symbolic number meets a float")
    return None


def quotient_of(path: Path, value: Number) -> Parts:
    parts = parts_of(path, value)
    assert parts is not None
    return parts


def relation(path: Path, left: Number, op: str, right: Number = 0) -> Formula:
    """A comparison as a formula, with no fork."""
    (a, b), (c, d) = quotient_of(path, left), quotient_of(path, right)
    if b is not d and b != d:
        a, c = poly.times(a, d), poly.times(c, b)
    if op[0] == "<":
        return path.formulas.compare(op.replace("<", ">"), poly.plus(c, a, -1))
    return path.formulas.compare(op, poly.plus(a, c, -1))


def value_at(point: Point, value: Number) -> Number:
    if type(value) is not Symbolic:
        return value
    return divide(poly.evaluated(value._top, point), poly.evaluated(value._bottom, point))


def unknowns_in(value: Value) -> Iterator[Symbolic]:
    if isinstance(value, Symbolic):
        yield value
    elif isinstance(value, Map | Set | tuple | Row):
        for part in value.cells if isinstance(value, Map) else value:
            yield from unknowns_in(part)


def point_near(path: Path, numbers: Sequence[Number], wishes: Sequence[Rational], chance: Random) -> Point | None:
    """A point of the branch. In random order, each number is fixed at one of the wishes, where Z3 allows it."""
    granted: list[Formula] = []
    point = path.ask().point
    for number in chance.sample(numbers, len(numbers)):
        for wish in (relation(path, number, "==", chance.choice(wishes)) for _ in range(3)):
            answer = path.ask(*granted, wish, seconds=_WISH_SECONDS)
            if answer.point is not None:
                granted, point = [*granted, wish], answer.point
                break
            if answer.possible:  # The next query would be as hard.
                return point
    return point


def identity(value: Hashable) -> Hashable:
    """A key that is equal only for numbers that are written alike."""
    if type(value) is Symbolic:
        return poly.key_of(value._top), poly.key_of(value._bottom)
    return value.form if isinstance(value, Irrational) else value


def number_of(path: Path, top: Polynomial, bottom: Polynomial = ONE) -> Number:
    if bottom is not ONE and top:
        for number in poly.common_variables(top, bottom):
            if path.formulas.variables[number].sign:  # It divides a positive denominator, so it is positive here.
                top, bottom = poly.without(top, number), poly.without(bottom, number)
        if (ratio := poly.ratio(top, bottom)) is not None:
            return ratio
        if not poly.is_constant(bottom):
            return Symbolic(path, top, bottom)
        top = poly.scaled(top, 1 / Fraction(bottom[()]))
    return normalise(top.get((), 0)) if poly.is_constant(top) else Symbolic(path, top)


def _sum(path: Path, left: Parts, right: Parts, sign: int = 1) -> Number:
    (a, b), (c, d) = left, right
    if b is d or b == d:
        return number_of(path, poly.plus(a, c, sign), b)
    return number_of(path, poly.plus(poly.times(a, d), poly.times(c, b), sign), poly.times(b, d))


def _difference(path: Path, left: Parts, right: Parts) -> Number:
    return _sum(path, left, right, -1)


def _product(path: Path, left: Parts, right: Parts) -> Number:
    (a, b), (c, d) = left, right
    if d is not ONE and (ratio := poly.ratio(a, d)) is not None:
        a, d = poly.constant(ratio), ONE
    if b is not ONE and (ratio := poly.ratio(c, b)) is not None:
        c, b = poly.constant(ratio), ONE
    return number_of(path, poly.times(a, c), poly.times(b, d))


def _quotient(path: Path, left: Parts, right: Parts) -> Number:
    top, bottom = right
    if not path.decide(path.formulas.compare(">", top)):
        top, bottom = poly.scaled(top, -1), poly.scaled(bottom, -1)
        if not path.decide(path.formulas.compare(">", top)):
            raise ZeroDivisionError("division by zero")
    return _product(path, left, (bottom, top))


def _floored(path: Path, left: Parts, right: Parts) -> Number:
    return math.floor(_quotient(path, left, right))


def _remainder(path: Path, left: Parts, right: Parts) -> Number:
    return number_of(path, *left) - _floored(path, left, right) * number_of(path, *right)


def _is_infinite(value: object) -> bool:
    return type(value) is float and math.isinf(value)


def _arithmetic(operation: Callable[[Path, Parts, Parts], Number]) -> tuple[Any, Any]:
    def forward(self: Symbolic, other: Any) -> Any:
        if operation is _quotient and type(other) is Irrational and other != 0:
            return self * (1 / other)
        if operation in (_sum, _difference) and _is_infinite(other):
            return other if operation is _sum else -other
        parts = parts_of(self._path, other)
        return NotImplemented if parts is None else operation(self._path, (self._top, self._bottom), parts)

    def backward(self: Symbolic, other: Any) -> Any:
        if operation in (_sum, _difference) and _is_infinite(other):
            return other
        parts = parts_of(self._path, other)
        return NotImplemented if parts is None else operation(self._path, parts, (self._top, self._bottom))

    return forward, backward


def _memoised(operation: Callable[[Symbolic, Any], T]) -> Callable[[Symbolic, Any], T]:
    """For an operation that gives the same on every branch. Each path runs the code anew, and so repeats many."""

    def method(self: Symbolic, other: Any) -> T:
        if type(other) is not int and type(other) is not Symbolic:
            return operation(self, other)
        memo, key = self._path.operations, (operation, id(self), other if type(other) is int else (id(other),))
        entry: tuple[T, object, object] | None = memo.get(key)
        if entry is None:
            if len(memo) > _MOST_MEMOISED:
                memo.clear()
            entry = memo[key] = operation(self, other), self, other  # While the operands live, their ids are theirs.
        return entry[0]

    return method


def _comparison(op: str) -> Any:
    formula = _memoised(lambda left, right: relation(left._path, left, op, right))

    def method(self: Symbolic, other: Any) -> Any:
        if type(other) is int or type(other) is Symbolic:
            return self._path.decide(formula(self, other))
        if issubclass(type(other), float):  # Python compares a rational with a float exactly.
            if not math.isfinite(other):
                return other > 0 if op[0] == "<" else other < 0 and op[0] == ">"
            other = Fraction(other)
        if parts_of(self._path, other) is None:
            return NotImplemented
        return self._path.decide(relation(self._path, self, op, other))

    return method


def _refusing(use: str) -> Any:
    def method(self: Symbolic, *_: object) -> NoReturn:
        self._path.refuse(f"a symbolic number is {use}")

    return method


def _asked_by_a_user(passing: tuple[str, ...] = ("abc",)) -> bool:
    """Whether the caller's caller is code that could act on the answer. `Fraction`'s operators only pass it on."""
    frame = sys._getframe(2)
    while str(frame.f_globals.get("__name__")).partition(".")[0] in passing and frame.f_back:
        frame = frame.f_back
    module = str(frame.f_globals.get("__name__"))
    if module == "fractions":
        return frame.f_code.co_name == "__new__"
    return module.partition(".")[0] != _PACKAGE


class Symbolic(Scalar):
    __slots__ = ("_bottom", "_path", "_top")

    def __init__(self, path: Path, top: Polynomial, bottom: Polynomial = ONE) -> None:
        self._path = path
        self._top = top
        self._bottom = bottom

    __add__, __radd__ = map(_memoised, _arithmetic(_sum))
    __sub__, __rsub__ = map(_memoised, _arithmetic(_difference))
    __mul__, __rmul__ = map(_memoised, _arithmetic(_product))
    __truediv__, __rtruediv__ = _arithmetic(_quotient)
    __floordiv__, __rfloordiv__ = _arithmetic(_floored)
    __mod__, __rmod__ = _arithmetic(_remainder)
    __lt__, __le__, __eq__, __gt__, __ge__ = map(_comparison, ("<", "<=", "==", ">", ">="))
    __float__ = __complex__ = _refusing("turned into a float")
    __rpow__ = _refusing("used as an exponent")
    __reduce_ex__ = _refusing("serialised")
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = __invert__ = _refusing("taken apart into bits")
    __lshift__ = __rlshift__ = __rshift__ = __rrshift__ = _refusing("taken apart into bits")

    def __neg__(self) -> Symbolic:
        return Symbolic(self._path, poly.scaled(self._top, -1), self._bottom)

    def __pos__(self) -> Symbolic:
        return self

    def __copy__(self) -> Symbolic:
        return self

    def __deepcopy__(self, _: object) -> Symbolic:
        return self

    def __abs__(self) -> Symbolic:
        return self if self >= 0 else -self

    def __bool__(self) -> bool:
        return not self._path.decide(relation(self._path, self, "=="))

    def __divmod__(self, other: Number) -> tuple[Number, Number]:
        return self // other, self % other

    def __rdivmod__(self, other: Number) -> tuple[Number, Number]:
        return other // self, other % self

    def __pow__(self, exponent: object) -> Number:
        if not isinstance(exponent, int | Fraction) or exponent.denominator != 1:
            self._path.refuse("a symbolic number is raised to a power that is not a known integer")
        power: Number = math.prod([self] * abs(int(exponent)))
        return power if exponent >= 0 else divide(1, power)

    def _is_whole(self) -> bool:
        variables = self._path.formulas.variables
        whole = (c.denominator == 1 and all(variables[number].integer for number in m) for m, c in self._top.items())
        return self._bottom is ONE and all(whole)

    def _floor_by_cases(self) -> int | None:
        path, low, high = self._path, -_FEW, _FEW
        if not (path.implies(relation(path, self, "<", high)) and path.implies(relation(path, self, ">=", low))):
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self >= middle else (low, middle)
        return low

    def __floor__(self) -> int | Scalar:
        if self._is_whole():
            return self
        if (found := self._floor_by_cases()) is not None:
            return found
        path = self._path
        return self._function(
            "floor",
            Variable("a floor", min(path.formulas.sign(self._top), NOT_NEGATIVE), integer=True),
            math.floor,
            lambda floor: [relation(path, floor, "<=", self), relation(path, floor + 1, ">", self)],
        )

    def __trunc__(self) -> int | Scalar:
        return self.__floor__() if self >= 0 else -(-self).__floor__()

    def __round__(self, places: int | None = None) -> Number:
        """Half to even, as Python rounds."""
        scale = Fraction(10) ** (places or 0)
        shifted: Number = self * scale + Fraction(1, 2)
        nearest = math.floor(shifted)
        odd_tie = nearest == shifted and nearest != 2 * math.floor(divide(nearest, 2))
        return divide(nearest - odd_tie, scale)

    def _as_int(self, use: str) -> int:
        found = self._floor_by_cases() if self._is_whole() else None
        return self._path.refuse(f"a symbolic number is {use}") if found is None else found

    def __index__(self) -> int:
        return self._as_int("used as a size or an index")

    def __hash__(self) -> int:
        return hash(self._as_int("hashed, as a key or as a member of a set"))

    def __int__(self) -> int:
        whole = math.trunc(self)
        return whole._as_int("turned into an int") if type(whole) is Symbolic else int(whole)

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and (hasattr(Fraction, name) or hasattr(int, name)):
            self._path.refuse(f"a symbolic number is asked for its `{name}`")
        if name == "__array_struct__" and _asked_by_a_user(("numpy",)):
            self._path.refuse("a symbolic number is put into a numpy array, where a whole number would be a machine's")
        raise AttributeError(name)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`isinstance` reads this before it says no."""
        if _asked_by_a_user():
            self._path.refuse("a symbolic number is asked for its type, or made into a Fraction")
        return Symbolic

    def __repr__(self) -> str:
        if _asked_by_a_user():
            self._path.refuse("a symbolic number is turned into text")
        return "a symbolic number"

    def __format__(self, _: str) -> str:
        return self._path.refuse("a symbolic number is turned into text") if _asked_by_a_user() else repr(self)

    def apply(self, function: str) -> Number:
        path = self._path

        def laws(y: Symbolic) -> list[Formula]:
            if function == "sqrt":
                return [relation(path, y * y, "==", self)]
            # Both say that `power` is exp(`exponent`): it lies above the tangent at 0, and so does its inverse.
            exponent, power = (self, y) if function == "exp" else (y, self)
            return [relation(path, power, ">=", 1 + exponent), relation(path, power * (1 - exponent), "<=", 1)]

        sign = {"sqrt": NOT_NEGATIVE, "exp": POSITIVE, "ln": ANY_SIGN}[function]
        variable = Variable(f"a value of {function}", sign, pinned=function == "sqrt")
        outside = [relation(path, self, op) for op in {"sqrt": ["<"], "exp": [], "ln": ["<="]}[function]]
        return self._function(function, variable, lambda x: transcend(function, x), laws, *outside)

    def _function(self, name: str, variable: Variable, compute: Function, laws: Laws, *outside: Formula) -> Symbolic:
        """A variable for a function of this number. Its laws serve every branch, so they bind only in its domain."""
        formulas = self._path.formulas
        undefined = formulas.any([formulas.compare(">=", poly.scaled(self._bottom, -1)), *outside])
        variable.compute = lambda point: 1 if point.satisfies(undefined) else compute(value_at(point, self))
        key = (name, identity(self))
        result = defined(self._path, key, variable, lambda y: formulas.any([undefined, formulas.all(laws(y))]))
        variable.on_exp = {"exp": (self, result, undefined), "ln": (result, self, undefined)}.get(name)
        return result
