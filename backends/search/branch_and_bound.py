"""Exact branch and bound: takes a search state, and submits solutions and a proof tree.

Floating-point LPs only steer; each node is closed by rational multipliers (Cook, Koch, Steffy and Wolter).
"""

from __future__ import annotations

import contextlib
import heapq
import math
import operator
import time
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

import numpy as np

from ...certificates.multipliers import rounded
from ...certificates.proof_tree import NO_MULTIPLIERS, Branch, Leaf, least_cost, narrowed
from ...compiler.lowering import Model
from ...compiler.runtime.numbers import ExtendedNumber, Rational
from ...compiler.runtime.operators import rational
from ...compiler.runtime.vectors import Array, Vec
from ..lp.cutting_planes import CuttingPlanes
from ..lp.highs_lp import Highs, on_grid, rationalise
from ..lp.lp_problem import OutOfTime, check_time
from ..lp.separation import ViolatedRow
from .completion import strict_interior_point
from .heuristics.network_design import dual_ascent
from .incumbent import SearchState

_EXACT_ROOT_UP_TO = 1500  # Rows.


@dataclass(eq=False)
class _Node:
    """Until it is solved, a node has its parent's multipliers, which are valid for it too."""

    dual_bound: ExtendedNumber
    leaf: Leaf
    parent: _Node | None = None
    above: bool = False
    value: float = -math.inf
    branch: Branch | None = None
    fraction: float = 0.5
    children: tuple[_Node, ...] = ()


class Tree:
    """It can be grown in several time slices. `unbounded` says that the relaxation is."""

    def __init__(self, search: SearchState) -> None:
        self.search, self.model = search, search.model
        self.relaxer, self.unbounded = CuttingPlanes(self.model), False
        self._constant = self.model.sign * rational(self.model.constant)
        self._root = _Node(-math.inf, NO_MULTIPLIERS)
        self._tickets = count()
        self._open: list[tuple[ExtendedNumber, int, _Node]] = []
        self._gains, self._tries = np.zeros((2, self.model.size)), np.zeros((2, self.model.size))
        self._last: tuple[_Node, Model] = self._root, self.model
        self._apply_duals(self._root, Vec.full(0, len(self.model.rows)))
        self._push(self._root)
        self.publish()

    @property
    def finished(self) -> bool:
        return self.unbounded or not self._open or bool(self._open[0][0] >= self.search.cost)

    def _push(self, node: _Node) -> None:
        heapq.heappush(self._open, (node.dual_bound, next(self._tickets), node))

    def _apply_duals(self, node: _Node, duals: Vec) -> None:
        least = self.relaxer.lp.program.dual_bound(duals)
        if not isinstance(least, float) and (least := rounded(self.model, least + self._constant)) > node.dual_bound:
            node.dual_bound, node.leaf = least, Leaf.of(self.relaxer.multipliers(duals))

    def _enter(self, node: _Node) -> Model:
        """Sets the node's bounds."""
        path, (last, box) = [], self._last
        step = node
        while step is not last and step.parent is not None:
            path.append(step)
            step = step.parent
        box = box if step is last else self.model
        for step in reversed(path):
            assert step.parent is not None and step.parent.branch is not None
            box = narrowed(box, step.parent.branch, step.above)
        self._last = node, box
        self.relaxer.lp.set_bounds(box.lower, box.upper, box.has_lower, box.has_upper)
        return box

    def _cutoff(self) -> float:
        """About the float value of `costs · x` from which a node closes."""
        if not isinstance(cost := self.search.cost, Rational) or not -1e300 <= cost - self._constant <= 1e300:
            return math.inf
        on_integers = rounded(self.model, cost - Fraction(1, 2)) == cost
        return float(cost - self._constant) - (0.999 if on_integers else 0)

    def ascend(self, deadline: float) -> None:
        """A bound for a directed tree without an LP. Its cuts give the LP a start."""
        if (leaf := dual_ascent(self.model, deadline)) is None:
            return
        if (least := least_cost(self.model, [leaf])) > self._root.dual_bound:
            self._root.dual_bound, self._root.leaf = least, leaf
            self._open = [(least, next(self._tickets), self._root)]
            self.publish()
        if not self.search.gap_closed:
            self.relaxer.add([ViolatedRow(at, side, self.model.lazy[at].row(side)) for at, side, _ in leaf.lazy])

    def estimate_root(self, deadline: float) -> Array:
        """A bound and a point by a first-order method, which on a large model comes long before the simplex method."""
        lp = Highs(self.relaxer.lp.program)
        lp.use_first_order()
        lp.set(kkt_tolerance=1e-4)
        lp.propose(deadline)
        self._apply_duals(self._root, on_grid(lp.duals, 24))
        self.publish()
        return lp.point

    def relax_root(self, deadline: float) -> bool:
        """Solve the root LP with cuts, and keep the best dual bound by the deadline. True if the LP was solved."""
        self.relaxer.lp.set(presolve="off")  # So that a solve that is cut short still has multipliers.
        status = self.relaxer.propose(deadline)
        if status == "optimal":
            self._apply_duals(self._root, on_grid(self.relaxer.lp.duals, 28))
            status = self.relaxer.strengthen(deadline)
        duals = self.relaxer.lp.duals
        self._apply_duals(self._root, on_grid(duals, 28))
        if status == "optimal":
            patience = 1 if len(duals) <= _EXACT_ROOT_UP_TO else 0
            try:
                outcome = self.relaxer.lp.decide(status, min(deadline, time.monotonic() + patience))
                self._apply_duals(self._root, outcome.duals if outcome.status == "optimal" else on_grid(duals))
            except OutOfTime:
                pass
        elif status == "failed" and not (self.model.has_lower.all() and self.model.has_upper.all()):
            with contextlib.suppress(OutOfTime):
                self.unbounded = self.relaxer.solve(min(deadline, time.monotonic() + 1)).status == "unbounded"
        self._open = [(self._root.dual_bound, next(self._tickets), self._root)]
        self.publish()
        return status == "optimal"

    def dive(self, deadline: float) -> None:
        """From the root's optimum, rounds up one column after another: those near 1 and in many rows first."""
        box, lp = self.model, self.relaxer.lp
        weights = np.sqrt(1 + np.bincount(box.rows.node, minlength=box.size))
        while time.monotonic() < deadline:
            parts = lp.point - np.floor(lp.point)
            fractional = box.integer & (parts > 1e-6) & (parts < 1 - 1e-6)
            if not fractional.any():
                self.search.submit_near(lp.point, deadline + 1)
                break
            column = int((parts * weights * fractional).argmax())
            box = narrowed(box, Branch(column, math.floor(lp.point[column])), True)
            lp.set_bounds(box.lower, box.upper, box.has_lower, box.has_upper)
            if self.relaxer.propose(deadline) != "optimal":
                break
        self._enter(self._root)

    def _update_pseudocosts(self, node: _Node) -> None:
        if (parent := node.parent) and parent.branch and math.isfinite(gain := node.value - parent.value):
            where = int(node.above), parent.branch.column
            self._gains[where] += max(gain, 0) / max(1 - parent.fraction if node.above else parent.fraction, 1e-3)
            self._tries[where] += 1

    def _branch_near(self, node: _Node, box: Model) -> bool:
        """Branch on the fractional column with the best product of pseudocosts (Achterberg, Koch and Martin)."""
        point = self.relaxer.lp.point
        parts = point - np.floor(point)
        columns = np.flatnonzero(box.integer & (parts > 1e-6) & (parts < 1 - 1e-6))
        if not len(columns):
            return False
        usual = (self._gains.sum(axis=1, keepdims=True) + 1e-6) / (self._tries.sum(axis=1, keepdims=True) + 1e-6)
        tries = self._tries[:, columns]
        rates = np.where(tries > 0, self._gains[:, columns] / np.maximum(tries, 1), 2 * usual)
        losses = np.maximum(rates * [parts[columns], 1 - parts[columns]], 1e-6 * usual + 1e-12)
        column = int(columns[np.log(losses).sum(axis=0).argmax()])
        at = math.floor(point[column])
        if (box.has_lower[column] and at < box.lower.at(column)) or (
            box.has_upper[column] and at >= box.upper.at(column)
        ):
            return False
        node.branch, node.fraction = Branch(column, at), float(parts[column])
        return True

    def _solve(self, node: _Node, deadline: float) -> None:
        """Afterwards the node has a branch, or nothing more can be learnt in it."""
        search, lp, box = self.search, self.relaxer.lp, self._enter(node)
        if box.strict.any() and isinstance(room := strict_interior_point(box, deadline), Leaf):
            node.dual_bound, node.leaf = math.inf, room
            return
        cutoff = self._cutoff()
        status = self.relaxer.propose(deadline, cutoff + 1e-6 * (1 + abs(cutoff)))
        check_time(deadline)
        if status == "infeasible" and (duals := lp.farkas_proof()) is not None:
            node.dual_bound, node.leaf = math.inf, Leaf.of(self.relaxer.multipliers(duals), empty=True)
            return
        if status == "optimal":
            node.value = lp.value
            self._update_pseudocosts(node)
            self._apply_duals(
                node, on_grid(lp.duals) if box.has_lower.all() and box.has_upper.all() else rationalise(lp.duals)
            )
            near = lp.value >= cutoff - 1e-7 * (1 + abs(cutoff))
            weak = node.dual_bound == -math.inf or node.dual_bound - self._constant < lp.value - 1e-3 * (
                1 + abs(lp.value)
            )
            if node.dual_bound >= search.cost or (not near and not weak and self._branch_near(node, box)):
                return
            if not near and not weak:
                search.submit_near(lp.point, deadline)
        if node.dual_bound < search.cost:
            self._solve_exactly(node, box, deadline)

    def _solve_exactly(self, node: _Node, box: Model, deadline: float) -> None:
        status, point, duals = self.relaxer.solve(deadline)
        if status == "infeasible":
            node.dual_bound, node.leaf = math.inf, Leaf.of(self.relaxer.multipliers(duals), empty=True)
            return
        if status == "unbounded":
            self.unbounded = True
            return
        self._apply_duals(node, duals)
        if node.dual_bound >= self.search.cost:
            return
        if (fractional := box.integer & ~point.whole()).any():
            parts = (point - point.floor()).floats()
            column = int(np.where(fractional, np.abs(parts - 0.5), 1).argmin())
            node.branch, node.fraction = Branch(column, math.floor(point.at(column))), float(parts[column])
            return
        self.search.submit_exact(point, deadline)
        fixed = box.has_lower & box.has_upper & box.lower.compare(operator.eq, box.upper)
        if node.dual_bound < self.search.cost and (free := box.integer & ~fixed).any():
            # A strict row stands in the way here, but other whole values may reach the same cost.
            column = int(free.argmax())
            at_top = bool(box.has_upper[column] and point.at(column) == box.upper.at(column))
            node.branch = Branch(column, point.at(column) - at_top)

    def grow(self, deadline: float, most_nodes: float = math.inf) -> None:
        """Best-first search, with a depth-first dive from each node that it picks."""
        node, solved, dived = None, 0, 0
        try:
            while solved < most_nodes and not self.unbounded and (node or not self.finished):
                node, dived = (node, dived + 1) if node else (heapq.heappop(self._open)[2], 0)
                self._solve(node, deadline)
                parent, node, solved = node, None, solved + 1
                if parent.branch is not None:
                    parent.children = tuple(
                        _Node(parent.dual_bound, parent.leaf, parent, above) for above in (False, True)
                    )
                    first, second = parent.children[:: -1 if parent.fraction > 0.3 else 1]
                    self._push(second)
                    if dived < self.model.size + 10:
                        node = first
                    else:
                        self._push(first)
        except OutOfTime:
            pass
        if node is not None:
            self._push(node)
        self.publish()

    def publish(self) -> None:
        """Submit the smallest subtree whose leaves prove the whole tree's dual bound."""
        least, stack = self.search.cost, [self._root]
        while stack:
            stack += (node := stack.pop()).children
            least = least if node.children else min(least, node.dual_bound)
        proof: list[Leaf | Branch] = []
        stack = [self._root]
        while stack:
            if (node := stack.pop()).dual_bound >= least or node.branch is None:
                proof.append(node.leaf)
            else:
                proof.append(node.branch)
                stack += node.children[::-1]
        self.search.prove(least, proof)
