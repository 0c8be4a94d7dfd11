"""The functions that generated code calls by name. They take its own representations, unless they say `Value`."""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import chain, filterfalse
from typing import Any, NoReturn, TypeVar

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ...grammar.quoting import one_line
from ..evaluation.environment import Scope, function_of
from ..evaluation.evaluator import evaluate
from ..runtime import operators as ops
from ..runtime.builtins import by_rising_key, nothing_to_choose
from ..runtime.numbers import NUMBER_TYPES, Rational, divide, multiply, normalise
from ..runtime.values import List, Map, Set, Value, brief
from . import lookup_structures, mutable_values, run_checks
from . import representations as r
from .boxing import Codec, Convert
from .outer_names import Host
from .source_text import located, stopped_at
from .variable_cells import Cell

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
_MOST_CALLS_SHOWN = 6


def unlimited(low: int, high: int) -> range:
    return range(low, high + 1)


def span(low: int, high: int) -> range:
    if high - low > 1000:
        enforce("items", high - low + 1)
    return range(low, high + 1)


def joined(one: list[T], other: list[T]) -> list[T]:
    enforce("items", len(one) + len(other))
    return one + other


def extend(one: list[T], other: list[T]) -> None:
    enforce("items", len(one) + len(other))
    one += other


def as_list(value: Value) -> list[Value]:
    return list(ops.expect(value, List))


def sliced(items: list[T], positions: range) -> list[T]:
    return items[ops.slice_of(positions, len(items))]


def cut(items: list[T] | deque[T], positions: range) -> None:
    kept = ops.slice_of(positions, len(items))
    if isinstance(items, list):
        del items[kept.stop :], items[: kept.start]
        return
    for _ in range(len(items) - kept.stop):
        items.pop()
    for _ in range(kept.start):
        items.popleft()


def _hashed(items: Collection[K]) -> Collection[K]:
    return set(items) if isinstance(items, list) else items


def union(one: Iterable[K], other: Iterable[K]) -> dict[K, None]:
    return dict.fromkeys(chain(one, other))


def intersection(one: Collection[K], other: Collection[K]) -> dict[K, None]:
    if isinstance(one, range) and len(one) > 4 * len(other):
        return dict.fromkeys(sorted(filter(one.__contains__, other)))  # type: ignore[type-var]
    return dict.fromkeys(filter(_hashed(other).__contains__, one))


def difference(one: Iterable[K], other: Collection[K]) -> dict[K, None]:
    return dict.fromkeys(filterfalse(_hashed(other).__contains__, one))


def count_common(one: Collection[K], other: Collection[K]) -> int:
    small, large = (one, other) if len(one) < len(other) else (other, one)
    return sum(map(large.__contains__, small))


def is_subset(one: Iterable[K], other: Collection[K]) -> bool:
    return all(map(_hashed(other).__contains__, one))


def is_empty(value: Value | mutable_values.Mutable) -> bool:
    """`value == {}`, without reading all of it."""
    is_filled = isinstance(value, mutable_values.Mutable) and len(value) > 0
    return not is_filled and ops.equal(mutable_values.frozen(value), Set())


def negated(numbers: tuple[Rational, ...]) -> tuple[Rational, ...]:
    return tuple([-number for number in numbers])


def sorted_by(keys: Sequence[Any], items: Sequence[T]) -> list[T]:
    return list(map(items.__getitem__, sorted(range(len(keys)), key=keys.__getitem__)))


def sorted_by_rationals(keys: Sequence[Rational], items: Sequence[T]) -> list[T]:
    """Two fractions that differ do so by at least 1 / d², for the greatest denominator d. So their floors at that scale
    are in the same order, and integers compare much faster.
    """
    shift = 2 * max((key.denominator for key in keys), default=1).bit_length()
    return sorted_by([(key.numerator << shift) // key.denominator for key in keys], items)


def sorted_by_values(keys: Sequence[Value], items: Sequence[T]) -> list[T]:
    return [items[ops.whole(at)] for at in by_rising_key(zip(keys, range(len(keys))))]


def none_to_choose(name: str) -> NoReturn:
    raise nothing_to_choose(name)


def calls_itself(function: ast.Function) -> NoReturn:
    raise SpecError(f"`{function.name}` calls itself with the same arguments, so it would never end")


def boxer(codec: Codec, rep: r.Rep) -> Convert:
    """For the value of a variable."""
    box = codec.converter(rep, r.VALUE)
    return (lambda native: box(mutable_values.copied(native, rep.levels))) if rep.holds_boxed else box


def evaluated(node: ast.Expr, scope: Scope, host: Host | None) -> Value:
    value = evaluate(node, scope)
    if host is not None and not isinstance(value, NUMBER_TYPES):
        host.release()  # It may be the value of a decision.
    return value


def unwound(
    error: BaseException, function: ast.Function, boxers: Sequence[Convert], arguments: Sequence[object]
) -> BaseException:
    """The error as it leaves a call. Its traceback is dropped, since it could be millions of frames long."""
    if (error.location is None) if isinstance(error, SpecError) else not stopped_at(error):
        error = located(error)
    if not isinstance(error, SpecError):
        return error.with_traceback(None)
    if len(error.calls) < _MOST_CALLS_SHOWN:
        shown = ", ".join(brief(box(argument)) for box, argument in zip(boxers, arguments))
        error.calls.append(f"{function.name}({shown})")
    else:
        error.more_calls += 1
    return error.with_traceback(None)


def trace_round(host: Host, loop: ast.For | ast.While, number: int, item: Value | None) -> None:
    if isinstance(loop, ast.While) or item is None:
        host.trace(f"round {number} of `while {one_line(loop.children().__next__())}`")
    else:
        host.trace(f"round {number} of `for {one_line(loop.binder)}`: {one_line(loop.binder.pattern)} = {brief(item)}")


def trace_change(host: Host, step: ast.Node, name: str, path: Sequence[Sequence[Value]], value: Value) -> None:
    indices = "".join(f"[{', '.join(map(brief, key))}]" for key in path)
    line, change = one_line(step), f"{name}{indices} = {brief(value)}"
    host.trace(line if line.endswith(change) else f"{line}  →  {change}")


def _within(limit: str) -> Callable[[int], None]:
    return lambda amount: enforce(limit, amount)


_OWN = (unlimited, span, joined, extend, as_list, sliced, cut, union, intersection, difference, is_subset, is_empty)
_OWN_TOO = (negated, sorted_by, sorted_by_rationals, sorted_by_values, none_to_choose, calls_itself, boxer, evaluated)
_OTHERS = (
    count_common,
    divide,
    multiply,
    normalise,
    function_of,
    ops.assigned,
    ops.as_set,
    Cell,
    unwound,
    trace_round,
    trace_change,
)
NAMES: dict[str, object] = {
    **{function.__name__: function for function in (*_OWN, *_OWN_TOO, *_OTHERS)},
    **{name: getattr(mutable_values, name) for name in ("copied", "size", "has", "peek", "updated")},
    **{name: getattr(lookup_structures, name) for name in ("NOTHING", "LazyHeap", "HashIndex", "Memo")},
    **{name: getattr(run_checks, name) for name in ("check_claim", "check_fall", "after_rounds", "in_round", "watch")},
    **{f"within_{limit}": _within(limit) for limit in ("items", "entries", "work")},
    "deque": deque,
    "map_of": Map.of,
    "RECURSIVE": "in a recursive call",
}
