"""Dispersion where the optimum is known: a square grid, and corridors between walls."""

from fractions import Fraction

import pytest

import approxspec

DISPERSION = approxspec.load("Dispersion")
ALGORITHMS = [("greedy", {}, Fraction(1, 2)), ("baur_fekete", {}, Fraction(2, 3)), ("baur_fekete", {"block": 3}, 0.5)]


@pytest.mark.parametrize(("algorithm", "values", "ratio"), ALGORITHMS)
@pytest.mark.parametrize(
    ("data", "optimum"),
    [
        ({"width": 10, "height": 10, "k": 16}, 2),
        ({"width": 9, "height": 7, "k": 12, "obstacles": [(2, 0, 7, 7)]}, 1),
        ({"width": 3, "height": 3, "k": 2, "obstacles": [(0, 0, 3, 3)]}, 0),
    ],
)
def test_within_the_ratio(data, optimum, algorithm, values, ratio):
    result = DISPERSION.solve(data, values, algorithm=algorithm, time_limit=3)
    assert ratio * optimum <= result.value <= optimum
