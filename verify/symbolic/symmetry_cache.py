"""Takes a query whose path has sorted some variables, and gives a weaker one in which they are renamed by rank.

The paths for all orders then share one cached answer. A bijective renaming keeps satisfiability, so this needs no
symmetry of the problem.
"""

import itertools
from collections.abc import Sequence

from .formulas import Formula, Formulas

_FEWEST_SORTED = 4


class Sorter:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self._ranks: dict[Formula, int] = {}
        self._names: dict[int, int] = {}
        self._renamed: dict[Formula, Formula] = {}

    def weakened(self, facts: Sequence[Formula]) -> list[Formula] | None:
        """With ties allowed, and the sorted variables renamed by rank. If this is impossible, so are the facts."""
        formulas = self.formulas
        below, spent = _ordering(facts)
        order = sorted(below, key=lambda each: -len(below[each]))
        if len(order) < _FEWEST_SORTED or any(low not in below[high] for high, low in itertools.pairwise(order)):
            return None
        used = frozenset().union(*(fact.variables for fact in facts))
        alike = len({(formulas.variables[each].sign, formulas.variables[each].integer) for each in order}) == 1
        if not alike or any(formulas.variables[each].compute is not None for each in used):
            return None
        names = dict(zip(order, sorted(order)))
        if names != self._names:
            self._names, self._renamed = names, {}
        chain = [formulas.compare(">=", {(high,): 1, (low,): -1}) for high, low in itertools.pairwise(sorted(order))]
        return chain + [self._rename(fact) for fact in facts if fact not in spent]

    def _rename(self, formula: Formula) -> Formula:
        found = self._renamed.get(formula)
        if found is None:
            if formula.polynomial:
                terms = formula.polynomial.items()
                renamed = {tuple(sorted(self._names.get(each, each) for each in m)): c for m, c in terms}
                found = self.formulas.compare(formula.op, renamed)
            else:
                parts = sorted(map(self._rename, formula.parts), key=self._ranks.__getitem__)
                found = (self.formulas.all if formula.op == "and" else self.formulas.any)(parts)
            self._renamed[formula] = found
            self._ranks.setdefault(found, len(self._ranks))
        return found


def _compared(fact: Formula) -> tuple[int, int] | None:
    """The greater variable and the lesser, if it compares just these."""
    sides = {coefficient: monomial for monomial, coefficient in fact.polynomial.items() if len(monomial) == 1}
    plain = fact.op in (">", ">=") and len(fact.polynomial) == 2 and sides.keys() == {1, -1}
    return (sides[1][0], sides[-1][0]) if plain else None


def _ordering(facts: Sequence[Formula]) -> tuple[dict[int, set[int]], set[Formula]]:
    """For each variable, those that are at most as great; and the facts that say so. One that shows a tie is none."""
    below: dict[int, set[int]] = {}
    spent = set()
    for fact in facts:
        if (pair := _compared(fact)) and pair[0] not in below.get(pair[1], ()):
            high, low = pair
            lesser = {low, *below.setdefault(low, set())}
            below.setdefault(high, set())
            for each, known in below.items():
                if each == high or high in known:
                    known |= lesser
            spent.add(fact)
    return below, spent
