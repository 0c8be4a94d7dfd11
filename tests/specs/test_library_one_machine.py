"""One-machine scheduling and facility location, on instances larger than the families, and on real files."""

import itertools
import random
from fractions import Fraction

import pytest

import approxspec

WEIGHTED, LOCATION = approxspec.load("WeightedCompletion"), approxspec.load("FacilityLocation")
BY_ALPHA = ["alpha_points", "best_alpha", "alpha_intervals", "best_alpha_intervals"]
METRIC = ["filtering", "best_filtering", "guha_khuller", "clustering", "chudak_shmoys"]


@pytest.mark.parametrize("seed", range(2))
def test_each_order_is_within_its_ratio_of_brute_force(seed):
    rng, jobs = random.Random(seed), range(7)
    length, weight = ({job: rng.randint(1, 4) for job in jobs} for _ in range(2))
    before = [pair for pair in itertools.combinations(jobs, 2) if rng.random() < 0.3]
    orders = [each for each in itertools.permutations(jobs) if all(each.index(a) < each.index(b) for a, b in before)]
    best = min(sum(weight[j] * end for j, end in zip(x, itertools.accumulate(map(length.get, x)))) for x in orders)
    for algorithm in ("sidney", "by_cut_finish", "by_lp_finish", "by_completion_times", *BY_ALPHA):
        result = WEIGHTED.solve({"length": length, "weight": weight, "before": before}, algorithm=algorithm)
        assert result.bound <= best <= result.value <= 2 * best and all(each.holds for each in result.guarantees)


@pytest.mark.parametrize("algorithm", ["greedy", *METRIC])
def test_facilities_on_a_fractional_metric(algorithm):
    """Each site is near three clients that form a line of the Fano plane, of which three must open to reach all."""
    lines = [{(i + step) % 7 for step in (0, 1, 3)} for i in range(7)]
    data = {"opening": [2] * 7, "cost": [[1 if j in line else 3 for j in range(7)] for line in lines]}
    result = LOCATION.solve(data, {"eps": 1} if algorithm == "guha_khuller" else {}, algorithm=algorithm)
    assert 13 <= result.value <= Fraction(17, 10) * 13 and all(each.holds for each in result.guarantees)


@pytest.mark.parametrize("algorithm", METRIC)
def test_costs_that_are_no_metric_are_refused_but_solved(algorithm):
    data = {"opening": {"a": 1, "b": 1}, "cost": {"a": {"x": 9, "y": 1}, "b": {"x": 1, "y": 1}}}
    with pytest.raises(approxspec.SpecError) as caught:
        LOCATION.solve(data, algorithm=algorithm)
    detour = 'cost["a", "x"] > cost["a", "y"] + cost["b", "y"] + cost["b", "x"]'
    assert ("triangle_inequality" if algorithm == "filtering" else detour) in caught.value.cause
    assert LOCATION.solve(data).value == 3


def test_published_optima(data):
    result = LOCATION.solve(data / "facility_location" / "cap101.txt")
    assert (result.status, result.value) == ("optimal", Fraction("796648.4375"))
    _, _, lengths, pairs = (data / "single_machine" / "prec_instance20d.txt").read_text().split("#")
    length, before = ([tuple(map(int, x.split())) for x in text.splitlines()[1:] if x] for text in (lengths, pairs))
    result = WEIGHTED.solve({"length": dict(length), "before": before})
    assert (result.status, result.value) == ("optimal", 1165)
