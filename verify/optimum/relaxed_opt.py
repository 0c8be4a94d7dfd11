"""Takes an instance whose solutions cannot be listed, and gives a symbolic solution that stands for the optimum.

It is any feasible solution that is as good as all those at hand. An optimal solution is one of these, so what holds for
all of them holds for `OPT`. A counterexample may be spurious; it then gives one more solution to compare with, as in
Clarke, Grumberg, Jha, Lu and Veith, "Counterexample-guided abstraction refinement".
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ...compiler.binding.instance import Instance, State
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number
from ..symbolic import polynomials as poly
from ..symbolic.formulas import ANY_SIGN, NOT_NEGATIVE, Formula
from ..symbolic.path_explorer import Branch, GaveUp, Path
from ..symbolic.symbolic_number import identity, quotient_of, relation, unknown
from .feasible_set import Cell, count, guarded_costs, numeric_cells, state_at
from .symbolic_min import GuardedValue

Refinement = dict[Cell, Number]  # The numbers in a solution that was optimal on some instance.
_MOST_STATES = 1000
_WIDEST = 64
_FAR = 10**6


class RelaxedOptimum:
    """Its `int` and `real` decisions are symbolic numbers."""

    def __init__(self, path: Path, data: Instance, base: Branch, labelled: str | None = None) -> None:
        self.path, self.data, self._base, self._labelled = path, data, base, labelled
        self.numbers = {cell: self._unknown(cell) for cell in numeric_cells(data, "int", "real")}
        self._refined: dict[int, list[GuardedValue]] = {}

    def _unknown(self, cell: Cell) -> Number:
        domain = self.data.domains[cell[0]]
        lows = [quotient_of(self.path, limit.at(cell[1]))[0] for op, limit in domain.bounds if op[0] == ">"]
        whole = domain.kind == "int"
        # A real one has no sign of its own, since it may be eliminated from the conditions alone.
        sign = NOT_NEGATIVE if whole and any(map(self.path.formulas.sign, lows)) else ANY_SIGN
        return unknown(self.path, ("solution", *cell), f"a solution's {domain.entry_name(cell[1])}", sign, whole)

    def variables(self, cells: Iterable[Cell]) -> list[int]:
        return [number for cell in cells for (number,) in quotient_of(self.path, self.numbers[cell])[0]]

    @property
    def is_small(self) -> bool:
        return count(self.data, {}, self._labelled) <= _MOST_STATES

    def _pieces_at(self, numbers: Refinement) -> list[GuardedValue]:
        with self.path.back_at(self._base):
            values = {cell: [number] for cell, number in numbers.items()}
            return guarded_costs(self.path, self.data, values, self.data.scope, self._labelled)

    @cached_property
    def pieces(self) -> list[GuardedValue]:
        return list({(each.condition, identity(each.cost)): each for each in self._pieces_at(self.numbers)}.values())

    @cached_property
    def region(self) -> Formula:
        return self.path.formulas.any(piece.condition for piece in self.pieces)

    def ranges(self) -> dict[Cell, range] | None:
        """For each `int`, a short range that holds its value in every feasible solution."""
        if not self.is_small:
            return None
        found = {}
        for cell in numeric_cells(self.data, "int"):
            low, high = self._greatest(-self.numbers[cell]), self._greatest(self.numbers[cell])
            if low is None or high is None:
                return None
            found[cell] = range(-low, high + 1)
        return found

    def _greatest(self, number: Number) -> int | None:
        def exceeds(limit: int) -> bool:
            return self.path.ask(self.region, relation(self.path, number, ">", limit)).possible

        low, high = -_WIDEST, _WIDEST
        if exceeds(high):
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if exceeds(middle) else (low, middle)
        return high

    def is_feasible(self) -> bool:
        """If any instance on this branch has a solution, it goes on with those alone."""
        if not self.path.ask(self.region).possible:
            return False
        self._piece()
        return True

    def _piece(self) -> GuardedValue:
        piece = self.pieces[self.path.choose("solution", lambda: range(len(self.pieces)))]
        self.path.assume(piece.condition)
        return piece

    def value(self, reached: Number | None, refinements: Sequence[Refinement]) -> Number:
        """`reached` is the value of a feasible solution, or the mean of several."""
        path, formulas, sign = self.path, self.path.formulas, self.data.problem.sign
        cost, facts = self._piece().cost, []
        for at, refinement in enumerate(refinements):
            if at not in self._refined:
                self._refined[at] = self._pieces_at(refinement) if refinement.keys() == self.numbers.keys() else []
            for other in self._refined[at]:
                facts.append(formulas.any([formulas.negated(other.condition), relation(path, cost, "<=", other.cost)]))
        path.assume(formulas.all([*facts, *([] if reached is None else [relation(path, cost, "<=", sign * reached)])]))
        return sign * cost

    def check(self, sizes: Sequence[Number], closed: bool) -> None:
        """Gives up unless these solutions stand for the optimum on this branch. `sizes` depend on none of them.

        They do if they are finitely many; or if their costs have a floor, and the claim is `closed` under limits.
        """
        path, formulas, cost = self.path, self.path.formulas, self._piece().cost

        def beyond(number: Number) -> Formula:
            limits = [side * _FAR * size for size in (1, *sizes) for side in (1, -1)]
            return formulas.all(relation(path, number, ">", limit) for limit in limits)

        far = [
            beyond(side * number)
            for (name, _), number in self.numbers.items()
            for side, op in ((1, "<"), (-1, ">"))
            if not any(each[0] == op for each, _ in self.data.domains[name].bounds)
        ]
        boxed = not path.ask(formulas.any(far)).possible
        if boxed and not numeric_cells(self.data, "real"):
            return
        top, bottom = quotient_of(path, cost)
        used = {number for monomial in top for number in monomial}
        plain = bottom is poly.ONE and all(formulas.variables[number].compute is None for number in used)
        if not (boxed and plain) and path.ask_patiently(beyond(-cost)).possible:
            path.stop(GaveUp("the optimum may be unbounded"))
        whole = plain and all(formulas.variables[number].integer for number in used)
        if not (closed or whole):
            path.stop(GaveUp("the optimum may only be approached, and the claim may fail in the limit"))

    def best(self, state: State | None) -> State | None:
        """Of concrete data: an optimal solution. From this one on, Z3 is asked for a better one until none exists."""
        path, data, sign = self.path, self.data, self.data.problem.sign
        for piece in self.pieces if self.is_small else path.stop(GaveUp("there are too many solutions")):
            while piece.state is not None:
                better = [] if state is None else [relation(path, piece.cost, "<", sign * data.objective(state))]
                answer = path.ask_patiently(piece.condition, *better)
                if not answer.possible:
                    break
                state = state_at(answer.point or path.stop(GaveUp("Z3 gave up on an optimum")), data, piece.state)
        return state

    def is_never_negative(self) -> bool:
        path, sign = self.path, self.data.problem.sign
        with path.back_at(self._base):
            return not any(path.ask(p.condition, relation(path, sign * p.cost, "<")).possible for p in self.pieces)


def refinement_of(data: Instance, state: State) -> Refinement:
    cells = numeric_cells(data, "int", "real")
    return {(name, at): ops.number(data.domains[name].cells(state[name])[at]) for name, at in cells}
