"""Takes a linear query, and may show without Z3 that it has no solution, from the vertices of its path condition.

The structures of a sweep meet the same path conditions again and again, each time with another claim. By Minkowski and
Weyl, a linear function is at most 0 on a polyhedron exactly if it is so at each vertex and along each extreme ray.
"""

import math
from collections.abc import Callable, Sequence

from ...compiler.runtime.numbers import Rational
from ...compiler.runtime.operators import rational
from .formulas import Formula, Formulas
from .polynomials import Monomial
from .vertex_enumeration import Row, double_description

_MOST_VARIABLES = 8
_MOST_ROWS = 24
Generator = dict[Monomial, int]  # A vertex times a positive whole number, which `()` holds; or a ray, with 0 there.


class _Polyhedron:
    def __init__(self, generators: list[Generator]) -> None:
        self._generators = generators
        self._verdicts: dict[Formula, bool] = {}

    def excludes(self, formula: Formula) -> bool:
        if not formula.polynomial:
            return (all if formula.op == "or" else any)(map(self.excludes, formula.parts))
        if formula not in self._verdicts:
            terms, strict = formula.polynomial.items(), formula.op == ">"
            values = ((sum([c * each[monomial] for monomial, c in terms]), each[()]) for each in self._generators)
            self._verdicts[formula] = all(x < 0 or (x == 0 and (strict or not is_vertex)) for x, is_vertex in values)
        return self._verdicts[formula]


class PolyhedralCache:
    def __init__(self, formulas: Formulas, check_time: Callable[[], None]) -> None:
        self.formulas, self._check_time = formulas, check_time
        self._asked: set[tuple[object, ...]] = set()
        self._polyhedra: dict[tuple[object, ...], _Polyhedron | None] = {}

    def excludes(self, condition: Sequence[Formula], formula: Formula) -> bool:
        """True only if the formula is false wherever the condition holds."""
        if not formula.linear or len(condition) > _MOST_ROWS:
            return False
        variables = formula.variables.union(*[each.variables for each in condition])
        key = (*condition, variables)
        if key not in self._asked:  # For a single query, Z3 is as fast.
            self._asked.add(key)
            return False
        if key not in self._polyhedra:
            self._polyhedra[key] = self._closure(condition, sorted(variables))
        polyhedron = self._polyhedra[key]
        return polyhedron is not None and polyhedron.excludes(formula)

    def _closure(self, condition: Sequence[Formula], variables: list[int]) -> _Polyhedron | None:
        """A polyhedron that contains the condition: `>` is read as `>=`, and only linear comparisons count."""
        if len(variables) > _MOST_VARIABLES:
            return None
        column: dict[Monomial, int] = {(number,): at for at, number in enumerate(variables)}
        rows = [Row(((column[number,], -1),), 0) for number in variables if self.formulas.variables[number].sign]
        for each in (part for whole in condition for part in (whole.parts if whole.op == "and" else [whole])):
            if each.polynomial and each.linear:
                terms = tuple((column[monomial], -c) for monomial, c in each.polynomial.items() if monomial)
                rows.append(Row(terms, -each.polynomial.get((), 0), each.op == "=="))
        found = double_description(len(variables), rows, self._check_time)
        if found is None:
            return None
        points = [*((*vertex, 1) for vertex in found.vertices), *((*ray, 0) for ray in found.rays)]
        return _Polyhedron([dict(zip((*column, ()), _whole(list(map(rational, point))))) for point in points])


def _whole(point: Sequence[Rational]) -> list[int]:
    scale = math.lcm(*[x.denominator for x in point])
    return [int(x * scale) for x in point]
