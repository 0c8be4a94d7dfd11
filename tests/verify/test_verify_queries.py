"""A query may be weakened before Z3 sees it. No point that meets the facts may be lost."""

import random
from fractions import Fraction

import pytest

from approxspec.verify.symbolic.formulas import Formulas, Point, Variable
from approxspec.verify.symbolic.fourier_motzkin import projected
from approxspec.verify.symbolic.symmetry_cache import Sorter

COUNT = 6


def facts_at_a_point(rng, monomials):
    """Random comparisons, several of them tight, and values that meet them all."""
    formulas, values = Formulas(), {at: Fraction(rng.randint(-3, 3), 2) for at in range(COUNT)}
    for at in values:
        formulas.variable(at, Variable(f"x{at}"))
    point, facts = Point(formulas.variables, values), []
    while len(facts) < 8:
        terms = {monomial: rng.choice([-2, -1, 1, 3]) for monomial in rng.sample(monomials, 3)}
        fact = formulas.compare(rng.choice([">=", ">", "=="]), terms)
        facts += [fact] * point.satisfies(fact)
    return formulas, facts, values


@pytest.mark.parametrize("seed", range(30))
def test_a_projection_keeps_each_point(seed, monkeypatch):
    monkeypatch.setattr("approxspec.verify.symbolic.fourier_motzkin._FEWEST_GONE", 1)
    formulas, facts, values = facts_at_a_point(random.Random(seed), [(), (0, 1), *((at,) for at in range(COUNT))])
    rows = projected(formulas, facts)
    assert all(row.variables <= {0, 1} for row in rows)
    assert all(map(Point(formulas.variables, values).satisfies, rows))


@pytest.mark.parametrize("seed", range(30))
def test_renaming_by_rank_keeps_each_point(seed):
    formulas, facts, values = facts_at_a_point(random.Random(seed), [(), (0, 1), (2, 2), (3,), (4, 5)])
    order = sorted(values, key=values.get, reverse=True)
    chain = [formulas.compare(">=", {(high,): 1, (low,): -1}) for high, low in zip(order, order[1:])]
    rows = Sorter(formulas).weakened(chain + facts)
    ranked = Point(formulas.variables, {rank: values[at] for rank, at in enumerate(order)})
    assert all(map(ranked.satisfies, rows))
