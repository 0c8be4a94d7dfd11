"""Where a search stands: the best solution that passed the exact recheck, and the best bound that is proved."""

import math
from collections.abc import Callable

from ...certificates.proof_tree import Proof
from ...compiler.binding.instance import State
from ...compiler.lowering import Model
from ...compiler.runtime.numbers import Number, normalise
from ...compiler.runtime.vectors import Array, Vec
from ...grammar.errors import SpecError
from .completion import completed, has_reals, state_at, whole

Judge = Callable[[State], Number]  # The cost of a state. Infinite if it is not feasible.


class Standing:
    """Costs are `sign * objective`. `claimed` is the solver's word for the least; `settled`, that it is done."""

    def __init__(self, model: Model, judge: Judge, changed: Callable[["Standing"], None] = lambda _: None) -> None:
        self.model, self.judge, self.changed = model, judge, changed
        self.state: State | None = None
        self.cost: Number = math.inf
        self.least: Number = -math.inf
        self.proof: Proof | None = None
        self.claimed: Number = -math.inf
        self.settled = False
        self.notes: list[str] = []

    @property
    def proved(self) -> bool:
        return bool(self.least >= self.cost)

    def offer(self, state: State) -> Number:
        """Keeps the state if it is the best so far, and returns its cost."""
        cost = self.judge(state)
        if cost < self.least:
            raise SpecError(
                "a solution beats a proved bound: this is a fault in approxspec", self.model.data.problem.span
            )
        if cost < self.claimed:
            self.claimed = -math.inf
        if cost < self.cost:
            self.state, self.cost = dict(state), normalise(cost)
            self.changed(self)
        return cost

    def offer_exact(self, point: Vec, deadline: float, proposal: Array | None = None) -> Number:
        """Only the integer columns are read. The real ones are solved for."""
        model = self.model
        point = point.maximum(model.lower).where(model.has_lower & model.integer, point)
        point = point.minimum(model.upper).where(model.has_upper & model.integer, point)
        filled = completed(model, point, deadline) if has_reals(model) else point
        return math.inf if filled is None else self.offer(state_at(model, filled, proposal))

    def offer_near(self, proposal: Array, deadline: float) -> Number:
        return self.offer_exact(whole(proposal), deadline, proposal)

    def prove(self, least: Number, proof: Proof) -> None:
        if least > self.least:
            self.least, self.proof = least, proof
            self.changed(self)
