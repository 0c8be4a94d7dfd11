"""One run of an algorithm: the decisions as they stand, and what the steps so far have left behind."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

from ...compiler.binding.domains import Domain
from ...compiler.binding.instance import Instance, State
from ...compiler.evaluation.environment import Scope
from ...compiler.lowering import Model
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.values import Subset, Value
from ..lp.lp_problem import Relaxation
from ..registry import Coins
from ..registry import DeadEnd as DeadEnd
from .oracle import Oracle
from .small_cover import SmallCover, small_cover


@dataclass(frozen=True)
class Draw:
    """For each entry, or each element of a subset: its values with their probabilities. None is known to be 0."""

    domain: Domain
    options: list[list[tuple[Value, Number]]]

    def value(self, picks: Sequence[int]) -> Value:
        cells = [options[pick][0] for options, pick in zip(self.options, picks)]
        if self.domain.kind == "subset":
            return Subset(self.domain.pool_list[0], [position for position, member in enumerate(cells) if member])
        return self.domain.of_cells(cells)


@dataclass
class Payments:
    """What each required row paid, times `scale`. A row on a graph pays for each witness."""

    scale: int
    rows: list[int] = field(default_factory=list)
    amounts: list[Number] = field(default_factory=list)
    witnesses: dict[int, tuple[int, ...]] = field(default_factory=dict)  # By position in `rows`.


@dataclass(frozen=True)
class Relaxed:
    """A solved `relax`. It is `restricted` if it had further constraints, so that it bounds nothing."""

    model: Model
    relaxation: Relaxation
    restricted: bool
    level: int
    tolerance: Number | None


class Trials(Protocol):
    def gain(self, value: Value) -> int: ...

    def fits(self, value: Value) -> bool: ...


@dataclass
class Run:
    """A step never changes a decision's value in place, so a shallow copy of `state` is a snapshot.

    `scope` is the algorithm's own, for its guarantees. `pending` is a `draw` whose coins are not tossed yet.
    """

    data: Instance
    oracle: Oracle
    coins: Coins
    state: State
    scope: Scope = field(default_factory=dict)
    pending: Draw | None = None
    relaxed: Relaxed | None = None
    trial: Trials | None = None  # Set during `greedily`.
    tossed: bool = False
    trace: list[str] = field(default_factory=list)
    bounds: list[Relaxed | Payments] = field(default_factory=list)  # Whatever may certify a bound.

    @cached_property
    def small_cover(self) -> SmallCover | None:
        return self.oracle.derived(small_cover, self.data)

    def toss(self, probabilities: list[Number]) -> int:
        if len(probabilities) == 1:
            return 0
        self.tossed = True
        return self.coins(probabilities)

    def snapshot(self) -> Run:
        return replace(self, state=dict(self.state), trace=list(self.trace))

    def restore(self, earlier: Run) -> None:
        self.state.update(earlier.state)
        self.pending, self.relaxed, self.trace = earlier.pending, earlier.relaxed, list(earlier.trace)
