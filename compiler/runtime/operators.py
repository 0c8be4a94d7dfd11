"""What each operator means on concrete values. The evaluator and the lowering both call these."""

import itertools
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from .irrational import transcend
from .numbers import (
    DIGITS_PER_BIT,
    INFINITY,
    NUMBER_TYPES,
    Number,
    Rational,
    Scalar,
    bits,
    divide,
    is_rational,
    multiply,
    normalise,
)
from .values import (
    UNASSIGNED,
    Items,
    List,
    Map,
    Permutation,
    Row,
    Set,
    Value,
    brief,
    integer_range,
    is_symbolic,
    written_set,
)

T = TypeVar("T")
ORDERS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def wrong_kind(value: Value, wanted: str) -> SpecError:
    if value is UNASSIGNED:
        return SpecError("this reads a decision that is not assigned yet")
    if value is INFINITY:
        return SpecError("this exceeds every number (there is no route, or a cycle), so it can only be compared")
    return SpecError(f"expected {wanted}, but this is {brief(value)}")


def number(value: Value) -> Number:
    if type(value) is int or isinstance(value, NUMBER_TYPES):
        return int(value) if type(value) is bool else value
    raise wrong_kind(value, "a number")


def rational(value: Value) -> Rational:
    if isinstance(value, Rational):
        return value
    raise wrong_kind(value, "a rational number")


def expect(value: Value, kind: type[T]) -> T:
    """The value, narrowed to a class that the language's type checker has already promised."""
    if isinstance(value, kind):
        return value
    raise wrong_kind(value, f"a {kind.__name__.lower()}")


def whole(value: Value) -> int:
    if type(value) is int:
        return value
    floor = math.floor(number(value))
    if floor != value:
        raise wrong_kind(value, "a whole number")
    return operator.index(floor)


def truth(value: Value) -> bool:
    if value is True or value is False:
        return value
    if type(value) is int and value in (0, 1):
        return bool(value)
    raise wrong_kind(value, "true or false")


def elements(value: Value) -> Items:
    """What `for` runs over: a sized iterable. For a map it is the keys; for a permutation, the elements in order."""
    if isinstance(value, Set | tuple | Row):
        return value
    if isinstance(value, Permutation):
        return List(value.pool[position] for position in value.order)
    if isinstance(value, Map):
        return List(key for key, _ in value.entries())
    raise wrong_kind(value, "a collection")


def as_set(value: Value) -> Set:
    return value if isinstance(value, Set) else Set(assigned(item) for item in elements(value))


def assigned(value: Value) -> Value:
    if value is UNASSIGNED:
        raise wrong_kind(value, "a value")
    return value


def equal(left: Value, right: Value) -> bool:
    if left is UNASSIGNED or right is UNASSIGNED:
        return False
    if (type(left) is Row) != (type(right) is Row):
        return bool((left.cells if type(left) is Row else left) == (right.cells if type(right) is Row else right))
    if type(left) is Map or type(right) is Map:  # `{}` is the empty map too.
        return left == right or all(isinstance(side, Map | Set) and not len(side) for side in (left, right))
    return bool(left == right)


def contains(value: Value, collection: Value) -> bool:
    if (
        isinstance(collection, Set)
        and not isinstance(value, Scalar)
        and not (type(value) is tuple and is_symbolic(value))
    ):
        return value in collection
    return any(equal(value, item) for item in elements(collection))


def _are_tied(left: Value, right: Value) -> bool:
    """As two rows with the same cells are: they differ, but neither comes first."""
    both_have_parts = isinstance(left, tuple | Row) and isinstance(right, tuple | Row)
    return both_have_parts and ordered("<=", left, right) and ordered(">=", left, right)


def ordered(op: str, left: Value, right: Value) -> bool:
    if isinstance(left, NUMBER_TYPES) and isinstance(right, NUMBER_TYPES):
        return bool(ORDERS[op](left, right))
    if isinstance(left, Set) and isinstance(right, Set):
        small, large = (left, right) if op[0] == "<" else (right, left)
        return all(item in large for item in small) and (len(op) == 2 or len(small) < len(large))
    if isinstance(left, tuple | Row) and isinstance(right, tuple | Row):
        for one, other in zip(left, right):
            if not (equal(one, other) or _are_tied(one, other)):
                return ordered(op, one, other)
        return bool(ORDERS[op](len(left), len(right)))
    if left is INFINITY or right is INFINITY:
        left, right = (1 if side is INFINITY else (number(side), 0)[1] for side in (left, right))
    elif not (isinstance(left, str) and isinstance(right, str)):
        raise SpecError(f"`{op}` cannot compare {brief(assigned(left))} with {brief(assigned(right))}")
    return bool(ORDERS[op](left, right))


def comparison(op: str) -> Callable[[Value, Value], bool]:
    if op in ORDERS:
        return lambda left, right: ordered(op, left, right)
    test = equal if op in ("==", "!=") else contains
    return test if op in ("==", "in") else lambda left, right: not test(left, right)


def add(left: Value, right: Value) -> Value:
    if type(left) is int and type(right) is int:
        return left + right
    if isinstance(left, List) and isinstance(right, List):
        enforce("items", len(left) + len(right))
        return List((*left, *right))
    return normalise(number(left) + number(right))


def subtract(left: Value, right: Value) -> Value:
    if isinstance(left, Set | List):
        removed = as_set(right)
        if len(left) < 100 and any(map(is_symbolic, (*left, *itertools.islice(removed, 100)))):
            return written_set([item for item in left if not contains(item, removed)])
        return Set(item for item in left if item not in removed)
    if isinstance(left, Map):
        dropped = as_set(right)
        return Map.of({key: cell for key, cell in left.entries() if key not in dropped})
    return normalise(number(left) - number(right))


def intersect(left: Value, right: Value) -> Set:
    kept = as_set(right)
    if isinstance(left, Set) and len(left) > 100 + 4 * len(kept) and not (left.has_rows or kept.has_rows):
        return Set(left[position] for position in sorted(map(left.position, kept)) if position >= 0)
    return Set(item for item in elements(left) if item in kept)


def floor_divide(left: Value, right: Value) -> Number:
    if type(left) is int and type(right) is int and right:
        return left // right
    return math.floor(divide(number(left), number(right)))


def power(base: Value, exponent: Value) -> Number:
    base, exponent = number(base), number(exponent)
    if exponent != math.floor(exponent):
        if base <= 0:
            return 0 if base == 0 and exponent > 0 else power(base, whole(exponent))
        if is_rational(exponent) and exponent.denominator == 2:
            return power(transcend("sqrt", base), exponent.numerator)
        return transcend("exp", exponent * transcend("ln", base))
    times = whole(exponent)
    if times < 0:
        return divide(1, power(base, -times))
    if is_rational(base):
        if bits(base) > 1:
            enforce("digits", min(times, 10**30) * (bits(base) - 0.5) * DIGITS_PER_BIT)
        return normalise(base**times)
    enforce("digits", times)
    if times < 2:
        return base if times else 1
    half = power(base, times // 2)
    return half * half * base if times % 2 else half * half


BINARY: dict[str, Callable[[Value, Value], Value]] = {
    "+": add,
    "-": subtract,
    "*": lambda left, right: multiply(number(left), number(right)),
    "/": lambda left, right: divide(number(left), number(right)),
    "div": floor_divide,
    "mod": lambda left, right: normalise(number(left) - floor_divide(left, right) * number(right)),
    "^": power,
    "|": lambda left, right: written_set((*elements(left), *elements(right))),
    "&": intersect,
    "..": lambda low, high: integer_range(
        operator.index(-math.floor(-number(low))), operator.index(math.floor(number(high)))
    ),
}


def out_of_range(key: Sequence[Value]) -> SpecError:
    return SpecError(f"the index {', '.join(brief(assigned(each)) for each in key)} is out of range")


def index(target: Value, *key: Value) -> Value:
    if isinstance(target, Map):
        position = target.keys.position(key)
        if position < 0:
            raise out_of_range(key)
        return target.cells[position]
    if not isinstance(target, tuple | Row | Set):
        raise wrong_kind(target, "a list, a tuple or a map")
    place = whole(key[0])
    if not 1 <= place <= len(target):
        raise out_of_range(key[:1])
    found = (target.cells if isinstance(target, Row) else target)[place - 1]
    return index(found, *key[1:]) if len(key) > 1 else found


def slice_of(positions: range, length: int) -> slice:
    """Python's slice for these positions of a list, which count from 1."""
    if not positions:
        return slice(0, 0)
    if positions.start < 1 or positions[-1] > length:
        raise out_of_range([positions.start if positions.start < 1 else positions[-1]])
    return slice(positions.start - 1, positions.stop - 1)


def sliced(target: Value, positions: Value) -> Value:
    """`target[a..b]`. For anything but a list, the range is an index like any other."""
    if isinstance(target, List) and isinstance(positions, Set) and isinstance(positions.items, range):
        return List(target[slice_of(positions.items, len(target))])
    return index(target, positions)


def field(target: Value, name: str) -> Value:
    if type(target) is not Row:
        raise wrong_kind(target, f"a row with a column `{name}`")
    return target.field(name)


def unpack(value: Value, length: int) -> Sequence[Value]:
    if not isinstance(value, tuple | Row) or len(value) != length:
        raise wrong_kind(value, f"a tuple or a row of {length} values")
    return value.cells if isinstance(value, Row) else value
