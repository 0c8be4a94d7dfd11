"""A missed vertex or a wrong optimum would be a false proof, so both are compared with other methods."""

import itertools
import random
from fractions import Fraction

import flint
import pytest
from test_verify_support import verdict_of

from approxspec.verify.symbolic.vertex_enumeration import Row, double_description


def vertices_by_bases(size, rows):
    found = set()
    for basis in itertools.combinations(rows, size):
        matrix = flint.fmpq_mat([row.dense(size) for row in basis])
        if matrix.det():
            column = matrix.solve(flint.fmpq_mat([[-row.constant] for row in basis]))
            point = tuple(Fraction(int(x.p), int(x.q)) for x in column.entries())
            if all(row.at(point) == 0 if row.equal else row.at(point) <= 0 for row in rows):
                found.add(point)
    return sorted(found)


def test_corners_are_those_of_the_feasible_bases():
    rng, total = random.Random(0), 0
    for _ in range(200):
        size = rng.randint(1, 4)
        rows = [Row(((j, -1),), 0) for j in range(size)]
        rows += [Row(((j, 1),), -1) for j in range(size) if rng.random() < 0.7]
        for _ in range(rng.randint(0, 4)):
            terms = tuple((j, rng.randint(-2, 2)) for j in range(size))
            rows.append(Row(terms, rng.randint(-2, 1), rng.random() < 0.15))
        expected = vertices_by_bases(size, rows)
        assert double_description(size, rows, lambda: None).vertices == expected
        total += len(expected)
    assert total > 400


@pytest.mark.parametrize("budgets", [(1, 1, 1), (1, 2, 5), (2, 3, 4)])
def test_the_optimum_over_real_prices_is_that_of_a_grid(budgets):
    """With whole budgets, some optimal prices on a graph are halves."""
    edges = list(zip((0, 1, 0), (1, 2, 2), budgets))
    grid = itertools.product([Fraction(k, 2) for k in range(2 * max(budgets) + 1)], repeat=3)
    best = max(sum(p[u] + p[v] for u, v, budget in edges if p[u] + p[v] <= budget) for p in grid)
    fixed = " and ".join(f"edges[{row}].budget == {budget}" for row, budget in enumerate(budgets, 1))
    result = verdict_of(f"""use "pricing.spec"
    family f: VertexPricing {{ edges = {edges} any edges.budget }}
    verify on f: {fixed} implies OPT == {best}""")
    assert result.verdict == "proved"
