"""Takes a linear function and a region that depends on symbolic data, and gives the infimum as guarded values.

The method is Fourier-Motzkin elimination of the decisions from `region and level >= value`.
"""

import itertools
from collections.abc import Iterator, Sequence

from ...compiler.runtime.numbers import Number
from ..symbolic import polynomials as poly
from ..symbolic.formulas import Formula
from ..symbolic.fourier_motzkin import eliminated
from ..symbolic.path_explorer import GaveUp, Path
from ..symbolic.symbolic_number import number_of, quotient_of, relation, unknown

_CROWDED = 12


def _level_above(path: Path, value: Number) -> tuple[int, Formula]:
    ((level,),) = quotient_of(path, unknown(path, "level", "a level of the objective"))[0]
    return level, relation(path, number_of(path, {(level,): 1}), ">=", value)


def is_linear(path: Path, region: Formula, value: Number, free: Sequence[int]) -> bool:
    """Whether `infima` applies."""
    level, above = _level_above(path, value)
    whole, reached = path.formulas.with_definitions([region, above])
    hidden = any(path.formulas.variables[each].definition.variables.intersection(free) for each in reached)
    return not hidden and all(_is_linear_in(each, {*free, level}) for each in whole)


def infima(path: Path, region: Formula, value: Number, free: Sequence[int]) -> Iterator[tuple[Formula, Number]]:
    """Over the `free` variables, by Fourier and Motzkin: values, each with the condition on the data for it.

    The least value whose condition holds is the infimum. If none holds, the region is empty.
    """
    formulas = path.formulas
    level, above = _level_above(path, value)
    for rows in _conjunctions(path, formulas.all([region, above])):
        for variable in free:
            rows = _eliminated(path, rows, variable)
        condition = formulas.all(row for row in rows if level not in row.variables and not path.implies(row))
        if not path.ask(condition).possible:
            continue
        floors = [_solved(path, row, level) for row in _needed(path, rows) if level in row.variables]
        if not floors:
            path.stop(GaveUp("the optimum is unbounded"))
        for floor in floors:
            yield formulas.all([condition, *(relation(path, floor, ">=", other) for other in floors)]), floor


def _is_linear_in(formula: Formula, free: set[int]) -> bool:
    alone = all(len(monomial) < 2 or free.isdisjoint(monomial) for monomial in formula.polynomial)
    return alone and all(_is_linear_in(part, free) for part in formula.parts)


def _conjunctions(path: Path, formula: Formula) -> list[list[Formula]]:
    """The formula as a choice among lists of inequalities."""
    if formula.op == "or":
        return [rows for part in formula.parts for rows in _conjunctions(path, part)]
    if formula.op == "and":
        choices = itertools.product(*[_conjunctions(path, part) for part in formula.parts])
        return [[row for rows in choice for row in rows] for choice in choices]
    if formula.op == "==":
        sides = [path.formulas.compare(">=", poly.scaled(formula.polynomial, sign)) for sign in (1, -1)]
        return _conjunctions(path, path.formulas.all(sides))
    return [[formula]]


def _eliminated(path: Path, rows: list[Formula], variable: int) -> list[Formula]:
    kept = eliminated(path.formulas, rows, variable)
    return _needed(path, kept) if len(kept) > _CROWDED else kept


def _needed(path: Path, rows: list[Formula]) -> list[Formula]:
    for row in list(rows):
        others = [other for other in rows if other is not row]
        if not path.ask(*others, path.formulas.negated(row)).possible:
            rows = others
    return rows


def _solved(path: Path, row: Formula, level: int) -> Number:
    rest = {monomial: coefficient for monomial, coefficient in row.polynomial.items() if monomial != (level,)}
    return number_of(path, poly.scaled(rest, -1), poly.constant(row.polynomial[(level,)]))
