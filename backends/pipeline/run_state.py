"""One run of an algorithm: the decisions as they stand, and what the steps so far have left behind."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ...compiler.binding.instance import Data, State
from ...compiler.evaluation.environment import Scope
from ...compiler.lowering import Model
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.values import Value
from ..lp.lp_problem import Relaxation
from ..registry import Coins
from ..registry import DeadEnd as DeadEnd
from .oracle import World

if TYPE_CHECKING:
    from .local_ratio import Payments
    from .randomised_rounding import Draw


@dataclass(frozen=True)
class Relaxed:
    """A solved `relax`. It is `restricted` if it had further constraints, so that it bounds nothing."""

    model: Model
    relaxation: Relaxation
    restricted: bool
    level: int
    tolerance: Number


@dataclass
class Run:
    """A step never changes a decision's value in place, so a shallow copy of `state` is a snapshot.

    `scope` is the algorithm's own, for its guarantees. `pending` is a `draw` whose coins are not tossed yet.
    """

    data: Data
    world: World
    coins: Coins
    state: State
    scope: Scope = field(default_factory=dict)
    pending: Draw | None = None
    relaxed: Relaxed | None = None
    trial: Callable[[Value], tuple[int, int]] | None = None  # In `greedily`: the rows that would turn true, and false.
    tossed: bool = False
    trace: list[str] = field(default_factory=list)
    bounds: list[Relaxed | Payments] = field(default_factory=list)  # Whatever may certify a bound.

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
