import math
import random
import time
from fractions import Fraction
from functools import partial

import pytest
from solving_support import graph_problem, integer_program, library, optimum, problem

import approxspec
from approxspec.backends.pipeline import Oracle, execute
from approxspec.backends.search import solve as solving
from approxspec.backends.search.incumbent import SearchState
from approxspec.backends.search.mip_driver import MipDriver, within_range
from approxspec.backends.search.solve import bound_of_run, solve
from approxspec.certificates import certificate_text, check_certificate
from approxspec.certificates.answer import Answer
from approxspec.certificates.formulations import strengthened
from approxspec.compiler.binding.binder import DataBinder
from approxspec.compiler.loader import load_text
from approxspec.compiler.lowering import lower
from approxspec.compiler.lowering.lazy_rows import NoSuchRow


def checked(data, answer):
    return check_certificate(certificate_text(data, answer), data)


@pytest.mark.parametrize("make", [integer_program, graph_problem])
@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_brute_force_and_proves_it(make, seed):
    data = problem(make(random.Random(seed)))
    best, answer = optimum(data), solve(data, [], 60, prove=True)
    assert (answer.status, answer.value) == ("infeasible" if best is None else "optimal", best)
    verdict = checked(data, answer)
    assert verdict.valid and (verdict.infeasible if best is None else verdict.optimal)


@pytest.mark.parametrize("make", [integer_program, graph_problem])
@pytest.mark.parametrize("seed", range(100, 140))
def test_scip_alone_is_right_whenever_it_is_believed(make, seed):
    data = problem(make(random.Random(seed)))
    model = strengthened(lower(data, compact=True))
    search = SearchState(model, partial(solving._cost, data))
    if solving_by_scip(search) or make is graph_problem:
        best = optimum(data)
        assert search.exhausted and search.cost == (math.inf if best is None else model.sign * best)


def solving_by_scip(search):
    if within_range(search.model):
        deadline = time.monotonic() + 60
        MipDriver(search, [], 0, deadline).run(deadline)
    return search.exhausted


def test_a_point_that_scip_wrongly_accepts_is_cut_off():
    data = problem("find x: subset of 1..2 require sum([0.5000001, 0.5][i] for i in x) <= 1 maximize count(x)")
    search = SearchState(lower(data), partial(solving._cost, data))
    assert solving_by_scip(search) and search.cost == -1


@pytest.mark.parametrize(
    ("body", "status", "value"),
    [
        ("find a: real in 0..1e12 find o: bool require a <= 1e12 * o and a >= 1 minimize o", "optimal", 1),
        ("find x: real require 3 * x >= 1 minimize x", "optimal", Fraction(1, 3)),
        ("find x: real find y: real require x < y and y <= 1 and x >= 0 maximize y", "optimal", 1),
        ("find x: real find y: real require x < y and y < x", "infeasible", None),
        ("find x: real in 0..1 find n: int in 0..3 require x + n > 2 and x + n < 3 minimize n", "optimal", 2),
        ("find x: real >= 0 require x <= -1e-30", "infeasible", None),
        ("find x: real minimize x", "unbounded", None),
        ("find x: int find y: int require 2 * x == 3 * y + 1 maximize x", "unbounded", None),
        ("find x: real find n: int in 0..3 require 2 * n == 1 minimize x", "infeasible", None),
        ("find x: int find y: int require 2 * x - 2 * y == 1", "infeasible", None),
        ("find n: int >= 0 require 3 * n >= 10^30 minimize n", "optimal", 10**30 // 3 + 1),
        ("find n: int in 4..3", "infeasible", None),
        ("minimize 7", "optimal", 7),
        ("require 1 > 2", "infeasible", None),
    ],
)
def test_corners(body, status, value):
    answer = solve(problem(body), [], 60)
    assert (answer.status, answer.value) == (status, value)


def test_an_optimum_that_is_only_approached_is_feasible():
    data = problem("find x: real > 1 find b: bool minimize x + b")
    answer = solve(data, [], 60)
    assert (answer.status, answer.bound) == ("feasible", 1)
    assert 1 < answer.value < Fraction(1001, 1000) and checked(data, answer).valid


@pytest.mark.parametrize(
    ("body", "rows"),
    [
        (
            "find x[1..5]: bool require few: sum(x[i] for i in 1..3) <= 1 require lit: all(x[i] for i in {1, 2, 5})",
            ("few", "lit: i = 1", "lit: i = 2"),
        ),
        (
            "find x: int require spare: x != 77 require low: x >= 0 require high: x <= 1 require a: x != 0 and x != 1",
            ("low", "high", "a"),
        ),
        ("find x: real find y: real require a: x < y require b: y >= 5 require c: y <= x", ("a", "c")),
    ],
)
def test_a_conflict_has_no_spare_row(body, rows):
    assert solve(problem(body), [], 60).conflict == rows


COVER = """
problem P {
  given E: table(u: 1..5, v: 1..5) default [(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)]
  find x: subset of 1..5
  require all(u in x or v in x for (u, v) in E)
  minimize count(x)
}
algorithm broken for P { assign x = {1 / 0} }
algorithm refusing for P { assume false }
algorithm empty for P { assign x = {} }
algorithm paying for P { local_ratio }
algorithm rounding for P { relax  assign x = {v for v in 1..5 if frac(v in x) >= 1/2} }
algorithm greedy for P { greedily add v to x by max gain(v) if gain(v) > 0 }
"""


def cover():
    program = load_text(COVER, "test.spec")
    return DataBinder(program.problems["P"]).finish(), program.algorithms(program.problems["P"])


def test_failing_algorithms_are_skipped_and_reports_only_improve():
    (data, algorithms), reports = cover(), []
    assert solve(data, list(algorithms.values()), 60, report=reports.append).value == 3
    values = [each.value for each in reports if each.value is not None]
    assert values == sorted(values, reverse=True) and values[-1] == 3
    assert all(checked(data, each).valid for each in reports)


@pytest.mark.parametrize("name", ["paying", "rounding", "greedy"])
def test_a_run_gets_a_checked_bound(name):
    data, algorithms = cover()
    run = execute(algorithms[name], data, {}, Oracle())
    value = data.objective(run.state)
    bound, evidence = bound_of_run(run, value, 60)
    assert bound == 3 and checked(data, Answer("feasible", run.state, value, bound, evidence)).valid


@pytest.mark.parametrize(
    ("name", "file", "value"),
    [
        ("FacilityLocation", "facility_location/cap131.txt", Fraction("793439.5625")),
        ("SetCover", "set_cover/scp41.txt", 429),
        ("Knapsack", "knapsack/knapPI_1_100_1000_1", 9147),
        ("VertexCover", "dimacs_graphs/queen5_5.col", 20),
        ("SteinerTree", "steiner_tree/b18.stp", 218),
        ("SteinerTree", "steiner_tree/c01.stp", 85),
        ("MaxAcyclicSubgraph", "acyclic_subgraph/N-stabu75", 553303),
    ],
)
def test_published_optima_are_proved(data, name, file, value):
    instance, algorithms = library(name, data / file)
    verdict = checked(instance, solve(instance, algorithms, 120, prove=True))
    assert verdict.optimal and verdict.value == value


def test_an_algorithm_that_never_ends_starves_nothing():
    text = COVER + "algorithm endless for P { guess a in 1..99999 { guess b in 1..99999 { assign x = {} } } }"
    program = load_text(text, "test.spec")
    endless = program.algorithms(program.problems["P"])["endless"]
    assert solve(DataBinder(program.problems["P"]).finish(), [endless], 60).value == 3


def test_a_clique_row_needs_every_pair_forbidden():
    rows = "all(u not in x or v not in x for (u, v) in [(1, 2), (2, 3), (1, 3), (3, 4)])"
    cliques = strengthened(lower(problem(f"find x: subset of 1..4 require {rows} maximize count(x)"))).lazy[-1]
    assert cliques.row([0, 2, 4]) == ({0: 1, 1: 1, 2: 1}, -1)
    for witness in ([0, 2, 6], [1, 3], [0, 0], [0]):
        with pytest.raises(NoSuchRow):
            cliques.row(witness)


@pytest.mark.parametrize("cheap", [400, 400_000])
def test_a_weak_bound_from_the_run_does_not_keep_the_lp_out(cheap, monkeypatch):
    """A star and 20 lone edges need 21 vertices. A cover by the star's leaves prices every edge far too low."""
    monkeypatch.setattr(solving, "_CHEAP_LP", cheap)
    text = """problem P {
      let edges = [(0, v) for v in 1..20] + [(v, v + 20) for v in 21..40]
      find cover: subset of 0..60
      require all(u in cover or v in cover for (u, v) in edges)
      minimize count(cover)
    }
    algorithm leaves for P { assign cover = 1..40 }
    instance it: P {}
    solve it with leaves"""
    (result,) = approxspec.loads(text).run()
    assert (result.value, result.bound) == (40, 21)
