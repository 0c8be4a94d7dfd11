"""The textbook problems on benchmark files with published optima, and on inputs larger than their families."""

import random
from fractions import Fraction

import pytest

import approxspec

# The file, its published optimum (for G14 the best known value), and the algorithm's ratio.
PUBLISHED = [
    ("TravellingSalesman", "double_tree", "graph_formats/berlin52.tsp", 7542, 2),
    ("TravellingSalesman", "christofides", "graph_formats/berlin52.tsp", 7542, Fraction(3, 2)),
    ("TravellingSalesman", "christofides", "graph_formats/gr17.tsp", 2085, Fraction(3, 2)),
    ("MaxCut", "local_search", "max_cut/G14.txt", 3064, Fraction(1, 2)),
    ("BinPacking", "first_fit_decreasing", "bin_packing/Falkenauer_u120_00.txt", 48, Fraction(11, 9)),
    ("KMedian", "local_search", "p_median/pmed1.txt", 5819, 5),
    ("KCenter", "farthest_first", "p_median/pmed1.txt", 127, 2),
]


def run(problem, algorithm, data):
    return approxspec.load(problem).solve(data, algorithm=algorithm, bound=False)


@pytest.mark.parametrize(("problem", "algorithm", "file", "optimum", "ratio"), PUBLISHED)
def test_a_benchmark_file_keeps_the_ratio(data, problem, algorithm, file, optimum, ratio):
    low, high = sorted([optimum, ratio * optimum])
    assert low <= run(problem, algorithm, data / file).value <= high


def test_the_lists_of_johnson_and_others_take_the_bins_that_they_state():
    rising = {"size": [19] * 6 + [43] * 6 + [64] * 6, "capacity": 126}
    assert run("BinPacking", "first_fit", rising).value == 10
    assert run("BinPacking", "first_fit_decreasing", rising).value == 6
    eleven_ninths = {"size": [51] * 6 + [27] * 6 + [26] * 6 + [23] * 12, "capacity": 100}
    assert run("BinPacking", "first_fit_decreasing", eleven_ninths).value == 11
    assert run("BinPacking", "next_fit", {"size": [10, 1] * 20, "capacity": 20}).value == 20


def test_hyperplanes_find_a_planted_cut():
    rng = random.Random(1)
    edges = [(rng.randrange(0, 80, 2), rng.randrange(1, 80, 2), rng.randint(1, 9)) for _ in range(160)]
    assert run("MaxCut", "goemans_williamson", {"edges": edges}).value == sum(w for _, _, w in edges)


@pytest.mark.parametrize("seed", range(3))
def test_no_swap_improves_the_medians(seed):
    rng = random.Random(seed)
    at = [(rng.randrange(100), rng.randrange(100)) for _ in range(25)]
    d = {(p, q): abs(a - x) + abs(b - y) for p, (a, b) in enumerate(at) for q, (x, y) in enumerate(at)}
    result = run("KMedian", "local_search", {"d": d, "k": 4, "eps": 0})
    medians = set(result.to_json()["solution"]["medians"])
    swaps = (medians - {old} | {new} for old in medians for new in range(25))
    assert result.value == min(sum(min(d[p, c] for c in each) for p in range(25)) for each in swaps)


@pytest.mark.parametrize(
    ("problem", "text", "values", "cause"),
    [
        ("BinPacking", "4\n10\n5\n6\n4\n", {}, "4 items take 6 numbers"),
        ("KMedian", "3 1 1\n1 2 4\n", {}, "no path leads from vertex 1 to vertex 3"),
        ("KMedian", "3 3 1\n1 2 4\n2 3 4\n", {}, "says 3 edges"),
        ("KMedian", "3 2 1\n1 2 4\n2 3 -4\n", {}, "not a whole length"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, problem, text, values, cause):
    (tmp_path / "data.txt").write_text(text)
    with pytest.raises(approxspec.SpecError, match=cause):
        approxspec.load(problem).solve(tmp_path / "data.txt", values)


@pytest.mark.parametrize(
    ("problem", "text", "values", "optimum"),
    [
        ("BinPacking", "3\n10\n5\n6\n4\n", {"capacity": 6}, 3),
        ("KMedian", "3 2 1\n1 2 5\n2 3 4\n", {"k": 2}, 4),
        ("KMedian", "3 2 1\n1 2 0\n2 3 4\n", {}, 4),
    ],
)
def test_a_value_overrides_the_header(tmp_path, problem, text, values, optimum):
    """The header is then no longer needed, so the file could also be plain columns."""
    (path := tmp_path / "data.txt").write_text(text)
    spec, format = approxspec.load(problem), "bpplib" if problem == "BinPacking" else "pmed"
    assert spec.solve(path, values, format=format).value == optimum
    if values:
        with pytest.raises(approxspec.SpecError, match=f"as `{format}` and as `columns`"):
            spec.solve(path, values)


def test_the_costs_of_a_set_cover_file_are_not_taken_for_profits(tmp_path):
    (tmp_path / "data.txt").write_text("2 3\n70 80 90\n2 1 2\n2 2 3\n")
    assert approxspec.load("MaxCoverage").solve(tmp_path / "data.txt", {"k": 1}, format="scp").value == 2
