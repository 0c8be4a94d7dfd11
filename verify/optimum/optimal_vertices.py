"""Takes a linear program, and gives each optimal vertex and each optimal dual on a branch of its own.

It enumerates vertices where the rows are rational, else bases. Failing both, it assumes the Karush-Kuhn-Tucker
conditions of a symbolic point.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Literal

from ...compiler.runtime.numbers import Number, is_rational
from ..symbolic.formulas import ANY_SIGN, NOT_NEGATIVE, TRUE, Formula, Point
from ..symbolic.path_explorer import GaveUp, Path
from ..symbolic.symbolic_number import relation, unknown, value_at
from ..symbolic.vertex_enumeration import Generators, Vector, double_description, reduced
from .symbolic_lp import LinearProgram
from .symbolic_min import GuardedValue, least

Failure = Literal["infeasible", "unbounded"]
STAND_IN = "any optimal point"  # Among the choices of a branch whose point need not be a vertex.
_FEW_COLUMNS = 7
_MOST_COLUMNS = 40
_MOST_VERTICES = 400
_MOST_BASES = 600


class Optimality:
    """`pinned` fixes what would stay symbolic on concrete data; it is then checked, not trusted."""

    def __init__(self, path: Path, program: LinearProgram, pinned: Point | None = None) -> None:
        self.path, self.program, self.pinned = path, program, pinned
        self.name = path.memory.setdefault(("program", program.key), len(path.memory))

    def vertex(self) -> tuple[Vector, Number] | Failure:
        """A point and its cost. Where the vertices cannot be listed, any optimal point stands for them."""
        path, program = self.path, self.program
        listed = self._listed()
        if isinstance(listed, str):
            return listed
        if listed is not None:
            costs = [program.cost(vertex) for vertex in listed]
            chosen = path.choose(("vertex", self.name), lambda: self._candidates(costs))
            path.assume(self._is_least(costs[chosen], costs))
            return listed[chosen], costs[chosen]
        if (failure := self._failure()) is not None:
            return failure
        if (found := self._by_basis()) is not None:
            return found
        path.choose(STAND_IN, lambda: [0])
        return self._by_kkt()

    def least_cost(self) -> Number | Failure:
        if self._is_large_and_rational():
            solved = self._solved()
            return solved if isinstance(solved, str) else self.program.cost(solved[0])
        listed = self._listed()
        if isinstance(listed, list):
            return least(self.path, [GuardedValue(TRUE, self.program.cost(vertex)) for vertex in listed])
        return listed or self._failure() or self._by_kkt(any_point=True)[1]

    def feasible_point(self) -> Vector:
        """Any, optimal or not."""
        point = self._unknowns("x", [ANY_SIGN] * self.program.size)
        self.path.assume(self._feasible(point))
        return point

    def duals(self, point: Vector) -> Vector:
        """Multipliers `y` with `costs + sum(y * row) == 0`, not negative on inequalities, and zero on slack ones."""
        path, duals = self.path, self._multipliers("y")
        rows = [(y, row) for y, row in zip(duals, self.program.rows) if not row.equal]
        slack = [path.formulas.any([relation(path, y, "=="), relation(path, row.at(point), ">=")]) for y, row in rows]
        path.assume(path.formulas.all([self._dual_feasible(duals, self.program.costs), *slack]))
        return duals

    def _listed(self) -> list[Vector] | Failure | None:
        """Vertices, among which are all the optimal ones."""
        path, program = self.path, self.program
        if not program.rational_rows:
            return None
        rows = program.rows
        if self._is_large_and_rational():
            if isinstance(solved := self._solved(), str):
                return solved
            # By complementary slackness, the optimal face has the rows with a multiplier as equations.
            rows = tuple(row._replace(equal=row.equal or y != 0) for row, y in zip(rows, solved[1]))
        elif program.size > _MOST_COLUMNS:
            return None
        key = ("vertices", program.size, rows)
        if key not in path.memory:
            path.memory[key] = double_description(program.size, rows, path.solver.check_time)
        found: Generators | None = path.memory[key]
        if found is None or (len(found.vertices) > _MOST_VERTICES and not all(map(is_rational, program.costs))):
            return None
        if not found.vertices:
            return "infeasible"
        return "unbounded" if any(program.cost(ray) < 0 for ray in found.rays) else list(found.vertices)

    def _is_large_and_rational(self) -> bool:
        program = self.program
        return program.size > _FEW_COLUMNS and program.rational_rows and all(map(is_rational, program.costs))

    def _solved(self) -> tuple[Vector, Vector] | Failure:
        """Of a rational program: an optimal point and an optimal dual, whose equal costs prove both optimal."""
        path, key = self.path, ("optimal pair", self.name)
        if key not in path.memory and self.program.size > _MOST_COLUMNS:  # Z3 can take minutes over such a one.
            from .concrete_opt import optimal_pair

            path.memory[key] = optimal_pair(path, self.program)
        if pair := path.memory.get(key):
            return pair[0], pair[1]
        point, duals = self._unknowns("x", [ANY_SIGN] * self.program.size, True), self._multipliers("y", True)
        no_gap = relation(path, self.program.cost(point), "<=", self._dual_cost(duals))
        facts = [self._feasible(point), self._dual_feasible(duals, self.program.costs), no_gap]
        answer = path.solver.ask(facts, 60)
        if answer.point is not None and all(map(answer.point.satisfies, facts)):
            return tuple(value_at(answer.point, x) for x in point), tuple(value_at(answer.point, y) for y in duals)
        feasible = path.solver.ask(facts[:1], 60)
        if answer.possible or (feasible.possible and feasible.point is None):
            path.stop(GaveUp("Z3 gave up on a relaxation"))
        return "unbounded" if feasible.possible else "infeasible"

    def _is_least(self, cost: Number, costs: list[Number]) -> Formula:
        return self.path.formulas.all(relation(self.path, cost, "<=", other) for other in costs)

    def _candidates(self, costs: list[Number]) -> list[int]:
        if all(map(is_rational, costs)):
            best = min(costs)
            return [at for at, cost in enumerate(costs) if cost == best]
        return [at for at, cost in enumerate(costs) if self.path.ask(self._is_least(cost, costs)).possible]

    def _failure(self) -> Failure | None:
        """Infeasibility and unboundedness each get a branch, which assumes a Farkas vector or an improving ray."""
        path, program = self.path, self.program
        farkas, ray = self._multipliers("farkas", True), self._unknowns("ray", [ANY_SIGN] * program.size, True)
        flat = [relation(path, row.slope(ray), "==" if row.equal else "<=") for row in program.rows]
        start = self._unknowns("start", [ANY_SIGN] * program.size, True)
        certificates: list[list[Formula]] = [
            [],
            [self._dual_feasible(farkas, [0] * program.size), relation(path, self._dual_cost(farkas), ">")],
            [self._feasible(start), *flat, relation(path, program.cost(ray), "<")],
        ]

        def options() -> list[int]:
            possible = [1] * (not self._plainly_feasible()) + [2] * (not program.boxed)
            return [0, *(at for at in possible if path.ask(*certificates[at]).possible)]

        chosen = path.choose(("failure", self.name), options)
        path.assume(path.formulas.all(certificates[chosen]))
        failures: tuple[Failure | None, ...] = (None, "infeasible", "unbounded")
        return failures[chosen]

    def _plainly_feasible(self) -> bool:
        return any(self.path.implies(self._feasible((each,) * self.program.size)) for each in (0, 1))

    def _by_basis(self) -> tuple[Vector, Number] | None:
        """Each optimal vertex has a basis whose multipliers have the right signs."""
        path, program = self.path, self.program
        rows, size = program.rows, program.size
        if not program.pointed or math.comb(len(rows), size) > _MOST_BASES or not size:
            return None
        subsets = itertools.combinations(rows, size)
        bases = [basis for basis in subsets if len({column for row in basis for column, _ in row.terms}) == size]
        basis = bases[path.choose(("basis", self.name), lambda: range(len(bases)))]
        lines = [row.dense(size) for row in basis]
        solved = reduced([[*line, -row.constant] for line, row in zip(lines, basis)], size) or path.abandon()
        point = tuple(line[-1] for line in solved)
        path.assume(self._feasible(point))
        duals = reduced([[*line, -cost] for line, cost in zip(zip(*lines), program.costs)], size) or path.abandon()
        path.assume(path.formulas.all(relation(path, y[-1], ">=") for y, row in zip(duals, basis) if not row.equal))
        return point, program.cost(point)

    def _by_kkt(self, any_point: bool = False) -> tuple[Vector, Number]:
        path, program = self.path, self.program
        point = self.feasible_point()
        duals = self.duals(point)
        if self.pinned is not None and not any_point:
            tight = [row.dense(program.size) for row in program.rows if row.at(point) == 0]
            if reduced(tight, program.size) is None:
                path.abandon()
        cost, dual_cost = program.cost(point), self._dual_cost(duals)
        path.assume(relation(path, cost, "==", dual_cost))
        return point, cost if all(map(is_rational, program.costs)) else dual_cost

    def _unknowns(self, role: str, signs: Sequence[int], free: bool = False) -> Vector:
        numbers = [unknown(self.path, (role, self.name, at), f"{role} {at} of an LP", s) for at, s in enumerate(signs)]
        return tuple(numbers if self.pinned is None or free else [value_at(self.pinned, each) for each in numbers])

    def _multipliers(self, role: str, free: bool = False) -> Vector:
        return self._unknowns(role, [ANY_SIGN if row.equal else NOT_NEGATIVE for row in self.program.rows], free)

    def _feasible(self, point: Vector) -> Formula:
        rows = self.program.rows
        return self.path.formulas.all(relation(self.path, row.at(point), "==" if row.equal else "<=") for row in rows)

    def _dual_feasible(self, multipliers: Vector, costs: Sequence[Number]) -> Formula:
        totals = list(costs)
        for y, row in zip(multipliers, self.program.rows):
            for column, coefficient in row.terms:
                totals[column] += y * coefficient
        return self.path.formulas.all(relation(self.path, total, "==") for total in totals)

    def _dual_cost(self, multipliers: Vector) -> Number:
        return sum(y * row.constant for y, row in zip(multipliers, self.program.rows))
