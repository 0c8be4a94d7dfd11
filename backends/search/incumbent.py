"""The state of a search.

It takes candidate solutions and proofs, and keeps the incumbent, which the exact evaluator has accepted, and the best
dual bound.
"""

import math
from collections.abc import Callable

from ...certificates.formulations import internal_fault
from ...certificates.proof_tree import Proof
from ...compiler.binding.instance import State
from ...compiler.lowering import Model
from ...compiler.runtime.numbers import ExtendedNumber
from ...compiler.runtime.vectors import Array, Vec
from .completion import completed, has_reals, state_at, whole

Judge = Callable[[State], ExtendedNumber]  # The cost of a state. Infinite if it is not feasible.


class SearchState:
    """Costs are `sign * objective`. `proof` certifies `dual_bound`; nothing certifies `solver_bound`.

    `exhausted` says that the MIP solver, or enumeration, has ended with nothing better than the incumbent.
    """

    def __init__(self, model: Model, judge: Judge, changed: Callable[["SearchState"], None] = lambda _: None) -> None:
        self.model, self.judge, self.changed = model, judge, changed
        self.incumbent: State | None = None
        self.cost: ExtendedNumber = math.inf
        self.dual_bound: ExtendedNumber = -math.inf
        self.proof: Proof | None = None
        self.solver_bound: ExtendedNumber = -math.inf
        self.exhausted = False
        self.notes: list[str] = []

    @property
    def gap_closed(self) -> bool:
        return bool(self.dual_bound >= self.cost)

    def submit(self, state: State) -> ExtendedNumber:
        """Keeps the state if it is the best so far, and returns its cost."""
        cost = self.judge(state)
        if cost < self.dual_bound:
            raise internal_fault(self.model, "beats a proved bound")
        if cost < self.solver_bound:
            self.solver_bound = -math.inf
        if cost < self.cost:
            self.incumbent, self.cost = dict(state), cost
            self.changed(self)
        return cost

    def submit_exact(self, point: Vec, deadline: float, proposal: Array | None = None) -> ExtendedNumber:
        """Only the integer columns are read. The real ones are solved for."""
        model = self.model
        point = point.maximum(model.lower).where(model.has_lower & model.integer, point)
        point = point.minimum(model.upper).where(model.has_upper & model.integer, point)
        filled = completed(model, point, deadline) if has_reals(model) else point
        return math.inf if filled is None else self.submit(state_at(model, filled, proposal))

    def submit_near(self, proposal: Array, deadline: float) -> ExtendedNumber:
        return self.submit_exact(whole(proposal), deadline, proposal)

    def prove(self, dual_bound: ExtendedNumber, proof: Proof) -> None:
        if dual_bound > self.dual_bound:
            self.dual_bound, self.proof = dual_bound, proof
            self.changed(self)
