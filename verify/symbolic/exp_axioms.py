"""Takes a query that mentions `exp` or `ln`, and gives axioms for them: monotonicity, products, tangents, cubics."""

import itertools
from collections.abc import Iterator

from ...compiler.runtime.irrational import transcend
from ...compiler.runtime.numbers import Number, divide
from .formulas import FALSE, Formula
from .path_explorer import Path
from .symbolic_number import relation

Place = tuple[Number, Number, Formula]  # An exponent and its power, unless the formula says that there is none.
_MOST_PLACES = 4


def _taylor(x: Number) -> Number:
    """The cubic Taylor polynomial of `exp`. Its remainder is never negative."""
    return 1 + x + divide(x * x, 2) + divide(x * x * x, 6)


def deeper_laws(path: Path, formula: Formula) -> Iterator[Formula]:
    """Sets of laws on the values that this branch and the formula reach. None is false, and any one may suffice."""
    formulas = path.formulas
    reached = formulas.with_definitions([*path.branch.condition, formula])[1]
    places: list[Place] = [place for number in reached if (place := formulas.variables[number].on_exp)]
    if not 0 < len(places) <= _MOST_PLACES:
        return

    def above_tangent(one: Place, other: Place) -> Formula:
        return formulas.any([one[2], other[2], relation(path, one[1], ">=", other[1] * (1 + one[0] - other[0]))])

    def tangents(among: list[Place]) -> Formula:
        return formulas.all(itertools.starmap(above_tangent, itertools.permutations(among, 2)))

    def rising(one: Place, other: Place) -> Formula:
        sides = [relation(path, one[0], ">", other[0]), relation(path, one[1], "<=", other[1])]
        return formulas.any([one[2], other[2], *sides])

    def product(one: Place, other: Place, both: Place) -> Formula:
        sides = [relation(path, both[0], "==", one[0] + other[0]), relation(path, both[1], "==", one[1] * other[1])]
        same = formulas.any([formulas.all(sides), formulas.all(map(formulas.negated, sides))])
        return formulas.any([one[2], other[2], both[2], same])

    def cubic(x: Number, power: Number, undefined: Formula) -> Formula:
        below = relation(path, power, ">=", _taylor(x))
        above = relation(path, power * _taylor(-x), "<=", 1)
        return formulas.any([undefined, formulas.all([below, above])])

    e = transcend("exp", 1)
    if len(places) > 1:
        yield formulas.all(itertools.starmap(rising, itertools.permutations(places, 2)))
        yield formulas.all(product(a, b, c) for a, b, c in itertools.product(places, repeat=3))
        yield tangents(places)
    yield formulas.all(itertools.starmap(cubic, places))
    for anchor in (-1, divide(1, e), FALSE), (1, e, FALSE):
        yield formulas.all(tangents([place, anchor]) for place in places)
