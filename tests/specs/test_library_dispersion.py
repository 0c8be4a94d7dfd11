"""Dispersion where the optimum is known: a square grid, and corridors between walls."""

import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import approxspec
from approxspec.backends.procedures.dispersion import _most_apart

DISPERSION = approxspec.load("Dispersion")
ALGORITHMS = [
    ("greedy", {}, Fraction(1, 2)),
    ("bisection", {}, Fraction(499, 1000)),
    ("baur_fekete", {}, Fraction(2, 3)),
    ("baur_fekete", {"block": 3}, 0.5),
]


@pytest.mark.parametrize(("algorithm", "values", "ratio"), ALGORITHMS)
@pytest.mark.parametrize(
    ("data", "optimum"),
    [
        ({"width": 10, "height": 10, "k": 16}, 2),
        ({"width": 9, "height": 7, "k": 12, "obstacles": [(2, 0, 7, 7)]}, 1),
        ({"width": 10**9, "height": 2, "k": 12}, 1),
        ({"width": 3, "height": 3, "k": 2, "obstacles": [(0, 0, 3, 3)]}, 0),
    ],
)
def test_within_the_ratio(data, optimum, algorithm, values, ratio):
    result = DISPERSION.solve(data, values, algorithm=algorithm, bound=False)
    assert ratio * optimum <= result.value <= optimum


@pytest.mark.parametrize("seed", range(30))
def test_a_block_holds_as_many_points_as_a_largest_clique(seed):
    rng, cells = random.Random(seed), {}
    points = sorted({(rng.randrange(20), rng.randrange(20)) for _ in range(rng.randint(0, 45))})
    for x, y in points:
        cells.setdefault((x // 5, y // 5), []).append((x, y))
    apart = nx.empty_graph(points)
    apart.add_edges_from((p, q) for p, q in combinations(points, 2) if max(abs(p[0] - q[0]), abs(p[1] - q[1])) >= 5)
    found = _most_apart(list(cells.values()), 5)
    assert all(apart.has_edge(*pair) for pair in combinations(found, 2))
    assert len(found) == nx.max_weight_clique(apart, None)[1]
