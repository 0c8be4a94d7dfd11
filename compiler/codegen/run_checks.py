"""Checks made while steps run: that loops make progress, and that `invariant`, `show` and `decreases` hold."""

from collections import deque
from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError
from ...grammar.limits import enforce, limit
from ...grammar.quoting import one_line
from ..evaluation.environment import Scope
from ..evaluation.evaluator import evaluate_as, holds
from ..evaluation.row_sources import failing_comparisons
from ..runtime import operators as ops
from ..runtime.numbers import Number, Scalar
from ..runtime.values import Map, Set, Subset, brief
from .mutable_values import Mutable, copied


class BrokenClaim(SpecError):
    """A step of a proof is false on this instance."""


def after_rounds(rounds: int) -> str:
    return f"after round {rounds}" if rounds else "before the first round"


def in_round(rounds: int) -> str:
    return f"in round {rounds}"


def check_claim(step: ast.Invariant | ast.Show, scope: Scope, when: str = "") -> None:
    if holds(step.claim, scope):
        return
    cause = f"`{one_line(step)}` is false {when}".rstrip()
    for failure in failing_comparisons(step.claim, scope):
        at = ", ".join(f"{name} = {brief(value)}" for name, value in failure.bound.items())
        sides = [(one_line(node), brief(value)) for node, value in (failure.left, failure.right)]
        values = " and ".join(f"`{text}` is {value}" for text, value in sides if text != value)
        cause += f": {f'for {at}, ' if at else ''}{values}" if values else ""
        break
    raise BrokenClaim(cause, step.span)


def check_fall(step: ast.Decreases, scope: Scope, before: Number | None, when: str) -> Number:
    """Gives the measure as it is now."""
    now = evaluate_as(ops.number, step.value, scope)
    if before is not None and not now < before:
        cause = f"`{one_line(step)}` is false {when}: it went from {brief(before)} to {brief(now)}"
        raise BrokenClaim(cause, step.span)
    return now


@dataclass(frozen=True)
class Snapshot:
    round: int
    values: Sequence[object]


def watch(
    loop: ast.While, rounds: int, earlier: Snapshot | None, values: Sequence[Any], levels: Sequence[int], always: bool
) -> tuple[int, Snapshot | None]:
    """Called before a round, with all that the loop may change. Gives the round after which to call again.

    `levels` says how deep the first values are changed in place.

    Without coins, a round that changes nothing is repeated for ever. So unless `always`, it is enough to compare the
    state before and after one round each time that their number has doubled.
    """
    if earlier is not None and _is_unchanged(earlier.values, values):
        raise SpecError("a round of this loop changed no decision and no variable, so it would never end", loop.span)
    if rounds > limit("rounds"):
        cause = f"this loop is past the limit of {limit('rounds'):,} rounds, so it may never end"
        raise LimitError(cause, loop.span, "raise it with --limit rounds=N")
    for value in values:
        if isinstance(value, list | deque | dict | Mutable):
            enforce("entries", len(value), loop.span)
    if earlier is not None and not always:
        return min(2 * rounds, limit("rounds")), None
    return rounds, Snapshot(rounds, list(map(copied, values, chain(levels, repeat(0)))))


def _is_unchanged(before: Sequence[object], after: Sequence[object]) -> bool:
    """Symbolic numbers are compared last, since each such comparison forks the verifier's path."""
    pairs = zip(before, after)
    if any(isinstance(one, Sized) and isinstance(other, Sized) and len(one) != len(other) for one, other in pairs):
        return False
    symbolic = []
    for one, other in _leaves(list(before), list(after)):
        if isinstance(one, Scalar) or isinstance(other, Scalar):
            symbolic.append((one, other))
        elif type(one) is not type(other) or one != other:
            return False
    return all(one == other for one, other in symbolic)


def _leaves(one: object, other: object) -> Iterator[tuple[object, object]]:
    """The corresponding parts of two values, leaving out those that are the same object."""
    if one is other:
        return
    ones, others = _parts(one), _parts(other)
    if ones is None or others is None:
        yield one, other
    else:
        yield len(ones), len(others)
        for pair in zip(ones, others):
            if pair[0] is not pair[1]:
                yield from _leaves(*pair)


def _parts(value: object) -> Sequence[object] | Set | None:
    if isinstance(value, Mutable):
        value = value.whole()
    if isinstance(value, Subset):
        return sorted(value.chosen)
    if isinstance(value, dict):
        return [*value, *value.values()]
    if isinstance(value, Map):
        return [*value.keys.axes, *value.cells]
    return value if isinstance(value, list | deque | tuple | Set) else None
