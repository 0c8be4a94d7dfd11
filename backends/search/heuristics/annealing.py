"""Takes a state of a problem without real decisions, and submits better ones: min-conflicts search for a first
solution, then simulated annealing.
"""

import math
import random
import time
from collections.abc import Callable
from itertools import compress

from ....compiler.binding.instance import State
from ....compiler.ir.gates import AnyOf, Compare, Maximum
from ....compiler.ir.linear_exprs import FALSE
from ....compiler.runtime.numbers import ExtendedNumber, Number
from ....compiler.runtime.vectors import Vec
from ..incumbent import SearchState
from .neighbourhoods import Move, Neighbourhood, pulls_of

_CANDIDATES = 8  # Moves that are tried for one false row.
_MANY_VIOLATIONS = 50
_MOST_REPAIRS = 6  # After one move that breaks rows.
_HOTTEST, _COLDEST = 0.4, 0.02  # As shares of the usual loss in a move.


def _float(number: ExtendedNumber) -> float:
    return float(max(-(10**100), min(10**100, number)))


def _gap(cost: Number, bound: ExtendedNumber) -> float:
    return _float(math.inf if isinstance(bound, float) else cost - bound)


class Annealer:
    """`violations` has a penalty for each false row. A row that is a conjunction counts as its parts."""

    def __init__(self, search: SearchState, state: State, seed: int) -> None:
        self.search, self.grounded, self.rng = search, search.model.grounded, random.Random(seed)
        self.moves = Neighbourhood(self.grounded, state, self.rng)
        self.tracker = self.moves.tracker
        self._rows = self._parts(self.grounded.literals.tolist())
        self._weights: dict[int, float] = {}
        self._units: dict[int, float] = {}
        self.violations: dict[int, float] = {}
        self.penalty = 0.0
        self._review(set(self._rows))

    def _parts(self, literals: list[int]) -> dict[int, int]:
        """For each node, the value that breaks its row."""
        rows = {}
        for literal in literals:
            gate = self.grounded.circuit.block_of(literal >> 1)
            if isinstance(gate, AnyOf) and literal & 1:
                local = (literal >> 1) - gate.first
                literals += (gate.literals[gate.offsets[local] : gate.offsets[local + 1]] ^ 1).tolist()
            elif literal > FALSE:
                rows[literal >> 1] = literal & 1
        return rows

    def _violation(self, node: int) -> float:
        gate, weight = self.grounded.circuit.block_of(node), self._weights.get(node, 1)
        if not isinstance(gate, Compare):
            return weight
        if node not in self._units:
            self._units[node] = max((abs(_float(c)) for c in gate.terms(node - gate.first)[0][2]), default=1) or 1
        return weight * (0.5 + abs(_float(self.tracker.arguments_of(node)[0])) / self._units[node])

    def _review(self, nodes: set[int]) -> None:
        for node in nodes & self._rows.keys():
            self.penalty -= self.violations.pop(node, 0)
            if self.tracker.values[node] == self._rows[node]:
                self.violations[node] = self._violation(node)
                self.penalty += self.violations[node]

    def _make(self, move: Move) -> Move:
        touched: set[int] = set()
        back = self.moves.make(move, touched)
        self._review(touched)
        return back

    def _for_row(self, row: int) -> Move | None:
        return self.moves.towards([(row, 1)], -1 if self._rows[row] else 1)

    def _best_repair(self, row: int, barred: set[int]) -> tuple[float, Move] | None:
        """The best of a few moves for a false row, with the penalty that it leaves."""
        moves = dict.fromkeys(self._for_row(row) for _ in range(_CANDIDATES))
        scores = {}
        for move in (move for move in moves if move and move.decision not in barred):
            back = self._make(move)
            scores[move] = round(self.penalty, 6), self.tracker.cost
            self._make(back)
        best = min(scores, key=scores.__getitem__, default=None)
        return None if best is None else (scores[best][0], best)

    def _repairs_at_once(self, row: int) -> bool:
        """Keeps the first move that helps at all."""
        if (move := self._for_row(row)) is None:
            return False
        before, back = self.penalty, self._make(move)
        if self.penalty < before - 1e-6:
            return True
        self._make(back)
        return False

    def repair(self, deadline: float) -> bool:
        """Min-conflicts with the breakout method (Morris): a violated row that no move helps gains weight."""
        waiting: list[int] = []
        while self.violations and time.monotonic() < deadline:
            waiting = waiting or self.rng.sample(list(self.violations), len(self.violations))
            if (row := waiting.pop()) not in self.violations:
                continue
            if len(self.violations) > _MANY_VIOLATIONS and self._repairs_at_once(row):
                continue
            before, found = round(self.penalty, 6), self._best_repair(row, set())
            if found and found[0] <= before:
                self._make(found[1])
            if not found or found[0] >= before:
                self._weights[row] = self._weights.get(row, 1) + 0.25
                self._review({row})
        self._weights.clear()
        return not self.violations and self._submit(self.tracker.values) < math.inf

    def _submit(self, values: list[Number]) -> ExtendedNumber:
        return self.search.submit(self.grounded.read(Vec.of(values[: self.grounded.circuit.base])))

    def _step(self, move: Move) -> list[Move]:
        """Makes the move, and then a few that repair what it breaks. Returns what takes them back."""
        backs = [self._make(move)]
        while (
            self.violations and len(self.violations) + len(backs) <= 2 * _MOST_REPAIRS and len(backs) <= _MOST_REPAIRS
        ):
            barred = {back.decision for back in backs if not back.segment}
            if (found := self._best_repair(self.rng.choice(list(self.violations)), barred)) is None:
                break
            backs.append(self._make(found[1]))
        return backs

    def _gauge(self, least: Number) -> Callable[[], float]:
        """The energy. A maximum has wide plateaus, so there it is the squared excess of each argument near the top."""
        tracker, goal = self.tracker, self.grounded.objective.scaled(self.search.model.sign)
        node, weight = (int(goal.node[0]), _float(goal.coef.at(0))) if len(goal.node) == 1 else (0, 0)
        if weight <= 0 or not isinstance(tracker.circuit.block_of(node), Maximum):
            return lambda: _float(tracker.cost - least)
        top = _float(least - goal.const.at(0)) / weight
        floor = top - min(_gap(least, self.search.dual_bound) / weight, abs(top) / 5 or 1)

        def excess() -> float:
            arguments = tracker.arguments_of(node)
            return sum((_float(x) - floor) ** 2 for x in compress(arguments[1::2], arguments[::2]) if x > floor)

        return excess

    def anneal(self, deadline: float) -> None:
        """Metropolis steps from a solution, with geometric cooling. With few steps per variable it starts cooler."""
        tracker, rng, base = self.tracker, self.rng, self.grounded.circuit.base
        objective = self.grounded.objective
        goal = pulls_of([(0, objective.node.tolist(), objective.coef.tolist())])
        start, steps, usual = time.monotonic(), 0, 0.0
        best, least, quiet_until = None, tracker.cost, start + 1
        height = (gauge := self._gauge(least))()
        while goal and least > self.search.dual_bound and (now := time.monotonic()) < deadline:
            steps, passed = steps + 1, (now - start + 1e-6) / (deadline - start)
            aimed = rng.random() < 0.5
            move = self.moves.towards(goal, -self.search.model.sign) if aimed else self.moves.at_random()
            backs = self._step(move) if move else []
            loss = math.inf if self.violations else gauge() - height
            if 0 < loss < math.inf:
                usual = usual * (loss / usual) ** 0.01 if usual else loss
            hottest = max(min(_HOTTEST, steps / passed / base / 200), _COLDEST)
            if loss > -math.log(1 - rng.random()) * usual * hottest * (_COLDEST / hottest) ** passed:
                for back in reversed(backs):
                    self._make(back)
            elif tracker.cost < least:
                best, least = tracker.values[:base], tracker.cost
                height = (gauge := self._gauge(least))()
            else:
                height += loss
            if best and now > quiet_until:
                self._submit(best)
                best, quiet_until = None, now + 1 + 10 * (time.monotonic() - now)
        if best:
            self._submit(best)
