"""The covering procedures against brute force, networkx and SciPy, on more than the families hold."""

import itertools
import random
from collections import namedtuple
from fractions import Fraction

import networkx as nx
import pytest
from public_calls import library
from scipy.optimize import linprog
from small_problems import data_of

import approxspec
from approxspec.backends.exporters import export_model
from approxspec.backends.procedures import cover_cuts
from approxspec.backends.registry import DeadEnd, Refusal
from approxspec.compiler.runtime.graphs.network_flow import Network

Row = namedtuple("Row", "a x b y c slack penalty")


def multigraph(seed, size=9, edges=14):
    rng, vertices = random.Random(seed), list(range(size))
    weight = {vertex: Fraction(rng.randint(0, 12), 2) for vertex in vertices}
    return vertices, [(rng.randrange(size), rng.randrange(size)) for _ in range(edges)], weight


def subsets(items):
    return (set(each) for size in range(len(items) + 1) for each in itertools.combinations(items, size))


@pytest.mark.parametrize("seed", range(20))
def test_the_cut_is_as_small_as_networkx_finds(seed):
    rng, network, graph = random.Random(seed), Network(25), nx.gnm_random_graph(25, 120, seed, directed=True)
    for u, v, fields in graph.edges(data=True):
        fields["capacity"] = rng.randint(0, 9)
        network.add(u, v, fields["capacity"], 0)
    side = cover_cuts.source_side(network)
    assert 0 in side and 1 not in side
    crossing = sum(capacity for u, v, capacity in graph.edges(data="capacity") if u in side and v not in side)
    assert crossing == nx.minimum_cut_value(graph, 0, 1)


@pytest.mark.parametrize("seed", range(20))
def test_the_lagrangean_bound_is_the_lp(seed):
    vertices, edges, weight = multigraph(seed, 15, 30)
    rows = [[-(v in edge) for v in vertices] + [at == i for i in range(30)] for at, edge in enumerate(edges)]
    for wanted in (1, 11, 24, 30):
        costs = [*map(float, weight.values()), *[0] * 30]
        expected = linprog(costs, [*rows, [0] * 15 + [-1] * 30], [0] * 30 + [-wanted], bounds=(0, 1)).fun
        bound, cover = library.lagrangean_cover(vertices, edges, weight, wanted)
        assert bound == pytest.approx(expected)
        assert sum(u in cover or v in cover for u, v in edges) >= wanted
    share = cover_cuts.half_integral_cover(vertices, edges, weight)
    assert sum(weight[v] * share[v] for v in vertices) == pytest.approx(expected)
    assert all(sum(share[v] for v in set(edge)) >= 1 for edge in edges)


def leaves_forest(edges, removed):
    left = nx.MultiGraph([edge for edge in edges if removed.isdisjoint(edge)])
    return not left or nx.is_forest(left)


@pytest.mark.parametrize("seed", range(20))
def test_becker_geiger_is_minimal_and_within_two(seed):
    vertices, edges, weight = multigraph(seed, 8, 15)
    order = library.cycle_breakers(vertices, edges, weight)
    removed = set(library.needed_cycle_breakers(vertices, edges, order))
    assert leaves_forest(edges, removed) and not any(leaves_forest(edges, removed - {v}) for v in removed)
    least = min(sum(map(weight.get, each)) for each in subsets(vertices) if leaves_forest(edges, each))
    assert sum(map(weight.get, removed)) <= 2 * least


@pytest.mark.parametrize("seed", range(8))
def test_the_partial_cover_is_within_two(seed):
    vertices, edges, weight = multigraph(seed)
    wanted = 5 + seed
    values = {"V": vertices, "edges": edges, "weight": weight, "t": wanted}
    enough = (each for each in subsets(vertices) if sum(not each.isdisjoint(edge) for edge in edges) >= wanted)
    found = approxspec.load("PartialVertexCover").solve(values, algorithm="local_ratio")
    assert found.value <= 2 * min(sum(map(weight.get, each)) for each in enough)


def program(seed, monotone, slack):
    rng, rows = random.Random(seed), []
    low = {x: rng.randint(-2 * monotone, 1) for x in range(4)}
    for _ in range(5):
        a, b = rng.randint(-3, 3), rng.randint(-3, 3)
        b = -b if monotone and a * b > 0 else b
        row = a, rng.randrange(4), b, rng.randrange(4), rng.randint(-6, 2), rng.randint(0, slack), rng.randint(0, 4)
        rows.append(Row(*row))
    high = {x: low[x] + rng.randint(0, 4) for x in low}
    return low, high, {x: rng.randint(-4 * monotone, 5) for x in low}, rows


def cost_of(value, cost, rows):
    """None if infeasible."""
    excesses = [max(0, row.c - row.a * value[row.x] - row.b * value[row.y]) for row in rows]
    if any(excess > row.slack for excess, row in zip(excesses, rows)):
        return None
    return sum(cost[x] * value[x] for x in cost) + sum(row.penalty * excess for excess, row in zip(excesses, rows))


def least_cost(low, high, cost, rows):
    points = itertools.product(*(range(low[x], high[x] + 1) for x in low))
    return min((each for point in points if (each := cost_of(point, cost, rows)) is not None), default=None)


def test_monotone_programs_are_solved_exactly():
    for seed in range(400):
        low, high, cost, rows = given = program(seed, True, 4)
        if (least := least_cost(*given)) is None:
            with pytest.raises(DeadEnd):
                library.monotone_optimum(*given)
        else:
            value = library.monotone_optimum(*given)
            assert cost_of(value, cost, rows) == least and all(low[x] <= value[x] <= high[x] for x in low)


@pytest.mark.parametrize("slack", [0, 3])
def test_other_programs_are_rounded_within_twice_a_bound(slack):
    rounded = 0
    for seed in range(400):
        _, _, cost, rows = given = program(seed, False, slack)
        least = least_cost(*given)
        try:
            pairs, excesses = library.monotonized_optimum(*given)
            value = library.two_variable_rounding(pairs, excesses, rows)
        except (DeadEnd, Refusal) as error:
            assert least is None or (slack and isinstance(error, Refusal))
            continue
        twice = sum(cost[x] * sum(pairs[x]) for x in cost) + sum(row.penalty * z for row, z in zip(rows, excesses))
        assert cost_of(value, cost, rows) <= twice <= 2 * least
        rounded += 1
    assert rounded > 50


def test_a_wide_range_is_refused_at_once():
    with pytest.raises(Refusal, match="too wide"):
        library.monotone_optimum({1: 0}, {1: 10**12}, {1: 1}, [Row(2, 1, 0, 1, 5, 0, 0)])


@pytest.mark.parametrize("monotone", [True, False])
@pytest.mark.parametrize("seed", range(15))
def test_unit_coefficients_take_wide_ranges(seed, monotone):
    """Here the LP is whole if the rows are monotone, and else half-integral."""
    rng, rows = random.Random(seed), []
    hidden = [rng.randint(0, 10**9) for _ in range(6)]
    for _ in range(10):
        (x, y), a = rng.sample(range(6), 2), rng.choice([-1, 1])
        b, slack = rng.choice([0, -a, -a] if monotone else [-1, 1]), rng.choice([0, 10**8]) * monotone
        rows.append(Row(a, x, b, y, a * hidden[x] + b * hidden[y] + slack - rng.randint(0, 10**8), slack, 2))
    cost = {x: rng.randint(-5 * monotone, 5) for x in range(6)}
    given = dict.fromkeys(cost, 0), dict.fromkeys(cost, 10**9), cost, rows
    matrix = [[-r.a * (x == r.x) - r.b * (x == r.y) for x in cost] + [-(r is s) for s in rows] for r in rows]
    ranges = [(0, 10**9)] * 6 + [(0, row.slack) for row in rows]
    least = linprog([*cost.values()] + [2] * 10, matrix, [-row.c for row in rows], bounds=ranges).fun
    if monotone:
        assert cost_of(library.monotone_optimum(*given), cost, rows) == round(least)
    else:
        pairs, excesses = library.monotonized_optimum(*given)
        twice = sum(cost[x] * sum(pairs[x]) for x in cost)
        assert cost_of(library.two_variable_rounding(pairs, excesses, rows), cost, rows) <= twice == round(2 * least)


@pytest.mark.parametrize("suffix", [None, ".lp", ".mps", ".smt2"])
@pytest.mark.parametrize(
    ("rows", "remark"),
    [
        ("x[1] + x[2] >= 1 and 2 * x[2] - x[3] <= 3", "two variables per row: one minimum cut gives a half-integral"),
        ("x[1] <= 2 * x[2] and x[3] - x[2] == 1", "two variables per row, monotone"),
        ("x[1] - x[2] <= x[3] and x[2] - 2 * x[1] <= x[4]", "and a slack per row, monotone"),
        ("2 * x[1] + 2 * x[2] + x[3] >= 3", "and a slack per row: one minimum cut gives a half-integral"),
        ("x[1] + x[2] + x[3] >= 2 and x[1] + 2 * x[2] - x[3] <= 4", None),
        ("2 * x[1] + 3 * x[2] + 5 * x[3] >= 7", None),
        ("sum(x[i] for i in 1..4) >= 2", None),
    ],
)
def test_compile_remarks_on_two_variables_per_row(rows, remark, suffix, tmp_path):
    data = data_of(f"problem P {{ find x[1..4]: int in 0..3  require {rows}  minimize sum(x[i] for i in 1..4) }}")
    written = export_model(data, suffix and tmp_path / f"model{suffix}", suffix or "", False)
    said = written.text or " ".join(written.notes)
    assert remark in said if remark else "TwoVariableIP" not in said


@pytest.mark.parametrize(
    ("problem", "name", "optimum"),
    [
        ("FeedbackVertexSet", "feedback_vertex_set/pace2016_public_003.graph", 10),
        ("Clique", "dimacs_graphs/johnson8-2-4.clq", 4),
        ("MaxSat", "max_sat/54.wcsp.log.wcnf", 70),
        ("MaxSat", "max_sat/uf20-01.cnf", 91),
        ("SetCover", "set_cover/data.27", 18),
    ],
)
def test_published_optima(problem, name, optimum, data):
    result = approxspec.load(problem).solve(data / name)
    assert (result.status, result.value) == ("optimal", optimum)
