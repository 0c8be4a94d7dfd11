"""Takes a nonlinear query, and gives one without its purely linear variables, by Fourier-Motzkin elimination."""

import itertools
from collections.abc import Sequence

from . import polynomials as poly
from .formulas import TRUE, Formula, Formulas

_MOST_ROWS = 60
_FEWEST_GONE = 3


def eliminated(formulas: Formulas, rows: Sequence[Formula], variable: int) -> list[Formula]:
    """By Fourier and Motzkin. The variable occurs only in comparisons, and there with rational coefficients."""
    key = (variable,)
    kept, own = [row for row in rows if key not in row.polynomial], [row for row in rows if key in row.polynomial]
    if pivot := next((row.polynomial for row in own if row.op == "=="), None):
        pivot = poly.scaled(pivot, 1 if pivot[key] > 0 else -1)
        for row in own:
            total = poly.plus(poly.scaled(row.polynomial, pivot[key]), pivot, -row.polynomial[key])
            kept.append(formulas.compare(row.op, total))
    else:
        lows, highs = ([row for row in own if row.polynomial[key] * sign > 0] for sign in (1, -1))
        for low, high in itertools.product(lows, highs):
            total = poly.plus(poly.scaled(low.polynomial, -high.polynomial[key]), high.polynomial, low.polynomial[key])
            kept.append(formulas.compare(">" if ">" in (low.op, high.op) else ">=", total))
    return [row for row in dict.fromkeys(kept) if row is not TRUE]


def projected(formulas: Formulas, facts: Sequence[Formula]) -> list[Formula] | None:
    """What follows from the facts, in fewer variables. None if few of them go."""
    rows, gone = _flat(formulas.with_definitions(facts)[0]), 0
    while True:
        stuck = {each for row in rows for m in row.polynomial if len(m) > 1 for each in m}
        stuck.update(*(row.variables for row in rows if row.parts))
        loose = sorted(set().union(*(row.variables for row in rows)) - stuck)
        plain = [each for each in loose if formulas.variables[each].compute is None]
        fewest = min((eliminated(formulas, rows, each) for each in plain), key=len, default=None)
        if fewest is None or len(fewest) > _MOST_ROWS:
            return rows if gone >= _FEWEST_GONE else None
        rows, gone = _flat(fewest), gone + 1


def _flat(facts: Sequence[Formula]) -> list[Formula]:
    return list(dict.fromkeys(row for fact in facts for row in (fact.parts if fact.op == "and" else [fact])))
