"""Takes an LP and a starting basis, and gives an exact outcome by the bounded primal simplex method in rationals.

Phase one minimises the sum of infeasibilities. Dantzig's rule picks the pivots, and Bland's (1977) once they stall.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np
from flint import fmpq

from ...compiler.runtime.vectors import Vec
from .gaussian_elimination import solve_system
from .lp_problem import Basis, Outcome, Program, check_time

_ZERO = fmpq(0)


def _rationals(values: Vec) -> list[fmpq]:
    if values.packed:
        return [fmpq(each, values.denominator) for each in values.numerators.tolist()]
    return [fmpq(value.numerator, value.denominator) for value in values.rationals()]


def _vec(values: Iterable[fmpq]) -> Vec:
    return Vec.of([int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q)) for value in values])


class _Simplex:
    """The variables are the columns, and then each row's activity. `resting` has the nonbasic ones' values."""

    def __init__(self, program: Program, basis: Basis | None) -> None:
        self.size, lin = len(program.costs), program.rows.merged()
        start, nodes, coefs = lin.start.tolist(), lin.node.tolist(), _rationals(lin.coef)
        self.rows = [dict(zip(nodes[a:b], coefs[a:b])) for a, b in zip(start, start[1:])]
        self.columns: list[dict[int, fmpq]] = [{} for _ in range(self.size)]
        for number, row in enumerate(self.rows):
            for column, coefficient in row.items():
                self.columns[column][number] = coefficient
        sides = _rationals(-lin.const)
        self.costs = _rationals(program.costs) + [_ZERO] * len(sides)
        self.low = [v if has else None for v, has in zip(_rationals(program.lower), program.has_lower)]
        self.low += [side if equal else None for side, equal in zip(sides, program.equal)]
        self.high = [v if has else None for v, has in zip(_rationals(program.upper), program.has_upper)] + sides
        self.resting = {}
        for column in range(self.size) if basis is None else np.flatnonzero(~basis.basic).tolist():
            ends = [self.low[column], self.high[column]][:: -1 if basis is not None and basis.raised[column] else 1]
            self.resting[column] = next((end for end in ends if end is not None), _ZERO)
        for number in () if basis is None else np.flatnonzero(basis.tight).tolist():
            self.resting[self.size + number] = sides[number]

    def _tight(self) -> list[int]:
        return [variable - self.size for variable in self.resting if variable >= self.size]

    def _values(self, given: Mapping[int, fmpq]) -> list[fmpq]:
        """Of every variable, when the nonbasic ones are as given, or else 0."""
        tight, size, resting = self._tight(), self.size, self.resting
        equations = [{j: a for j, a in self.rows[i].items() if j not in resting} for i in tight]
        sides = [
            given.get(size + i, _ZERO) - sum(a * given[j] for j, a in self.rows[i].items() if j in given) for i in tight
        ]
        values = [_ZERO] * len(self.costs)
        for column, value in (solve_system(equations, sides) | dict(given)).items():
            if value and column < size:
                values[column] = value
                for row, coefficient in self.columns[column].items():
                    values[size + row] += coefficient * value
        return values

    def _duals(self, costs: list[fmpq]) -> list[fmpq]:
        size, resting = self.size, self.resting
        basic = [self.columns[j] for j in range(size) if j not in resting]
        equations = [{i: a for i, a in column.items() if size + i in resting} for column in basic]
        sides = [
            -sum((a * costs[size + i] for i, a in self.columns[j].items() if costs[size + i]), costs[j])
            for j in range(size)
            if j not in resting
        ]
        found = solve_system(equations, sides)
        return [found.get(i, costs[size + i]) for i in range(len(self.rows))]

    def _entering(self, costs: list[fmpq], duals: list[fmpq], first: bool) -> tuple[int, int] | None:
        """A variable that improves the cost, and which way it moves: the first, or else the steepest."""
        found = []
        for variable, value in self.resting.items():
            if variable < self.size:
                rate = costs[variable] + sum(a * duals[i] for i, a in self.columns[variable].items())
            else:
                rate = -duals[variable - self.size]
            end = self.high[variable] if rate < 0 else self.low[variable]
            if rate and (end is None or end != value):
                found.append((0 if first else -abs(rate), variable, 1 if rate < 0 else -1))
        return min(found)[1:] if found else None

    def _move(self, entering: int, way: int, values: list[fmpq]) -> fmpq | None:
        """As far as the first bound that a variable reaches. None if there is none."""
        stops = []
        for variable, rate in enumerate(self._values({entering: fmpq(way)})):
            if rate:
                ends = (self.low[variable], self.high[variable])
                behind, ahead = ends if rate > 0 else ends[::-1]
                end = behind if behind is not None and (behind - values[variable]) * rate > 0 else ahead
                if end is not None and (step := (end - values[variable]) / rate) >= 0:
                    stops.append((step, variable, end))
        if not stops:
            return None
        step, leaving, end = min(stops)
        del self.resting[entering]
        self.resting[leaving] = end
        return step

    def run(self, deadline: float) -> Outcome:
        stalled = 0
        while True:
            check_time(deadline)
            values = self._values(self.resting)
            faults = [
                fmpq(int(high is not None and value > high) - int(low is not None and value < low))
                for value, low, high in zip(values, self.low, self.high)
            ]
            feasible = not any(faults)
            costs = self.costs if feasible else faults
            duals = self._duals(costs)
            entering = self._entering(costs, duals, first=stalled > 8)  # Bland's rule cannot cycle.
            if entering is None:
                free = [j for j in self.resting if feasible and self.low[j] is None and self.high[j] is None]
                if any(self._move(j, way, values) is not None for j in free for way in (1, -1)):
                    continue  # A free column that rests at 0 may leave the point inside an optimal face.
                return Outcome("optimal" if feasible else "infeasible", _vec(values[: self.size]), _vec(duals))
            step = self._move(*entering, values)
            if step is None:
                return Outcome("unbounded", _vec(values[: self.size]), _vec(duals))
            stalled = 0 if step else stalled + 1


def simplex(program: Program, basis: Basis | None, deadline: float) -> Outcome:
    if basis is not None and basis.basic.sum() == basis.tight.sum():
        try:
            return _Simplex(program, basis).run(deadline)
        except (ZeroDivisionError, KeyError):
            pass  # The basis is singular in exact numbers.
    return _Simplex(program, None).run(deadline)
