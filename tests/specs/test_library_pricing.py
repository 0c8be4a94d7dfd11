"""The pricing functions, against brute force on instances larger than the library's families."""

import itertools
import random
from collections import Counter, namedtuple
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np
import pytest
from small_problems import data_of

import approxspec
from approxspec.api.catalogue import entries
from approxspec.backends.registry import Refusal, lookup, registered_names
from approxspec.compiler.binding.axes import Entries
from approxspec.compiler.loader import LIBRARY, load_file
from approxspec.compiler.runtime.python_values import from_python, to_python
from approxspec.grammar.syntax import Function

SEEDS = pytest.mark.parametrize("seed", range(12))
Row = namedtuple("Row", "first last low high weight")
ROWS = "problem P { given rows: table(first: int, last: int, low: int, high: int, weight: int)  find x: bool }"
PROBLEMS = ("VertexPricing", "Highway", "Tollbooth", "IntervalFeasibility")
FILES = [load_file(LIBRARY / f"{name}.spec", registered_names()) for name in PROBLEMS]
FUNCTIONS = {each.name: each for file in FILES for each in file.declared.all(Function)}


def call(name, *arguments):
    values = [from_python(list(each) if isinstance(each, range) else each) for each in arguments]
    return to_python(FUNCTIONS[name].linked(lookup, *values))


@cache
def library(problem):
    return approxspec.load(problem)


def solved(problem, data, algorithm, **parameters):
    result = library(problem).solve(data, parameters, algorithm=algorithm, bound=False)
    assert all(each.holds is not False for each in result.guarantees)
    return result


def earned(prices, customers, bill=sum):
    assert all(0 <= price <= max(budget for _, budget in customers) for price in prices)
    assert all(isinstance(price, int | Fraction) for price in prices)
    bills = [(bill(prices[at] for at in wanted), budget) for wanted, budget in customers]
    return sum(amount for amount, budget in bills if amount <= budget)


def brute(size, customers, steps=1, bill=np.sum):
    """The best revenue and prices among multiples of 1/steps."""
    grid = np.indices([steps * max(budget for _, budget in customers) + 1] * size, np.int16).reshape(size, -1)
    bills = ((bill(grid[list(wanted)], axis=0), steps * budget) for wanted, budget in customers)
    totals = sum(np.where(amount <= budget, amount, 0) for amount, budget in bills)
    return Fraction(int(totals.max()), steps), grid[:, totals.argmax()].tolist()


def multigraph(rng, size, degree, top):
    customers, used = [], Counter()
    for _ in range(4 * size):
        pair = tuple(rng.sample(range(size), 2))
        if max(used[at] for at in pair) < degree:
            used.update(pair)
            customers.append((pair, rng.randint(1, top)))
    return customers


@SEEDS
def test_degree_two_is_exact(seed):
    customers = multigraph(random.Random(seed), 5, 2, 6)
    assert earned(call("degree_two_prices", range(5), customers, False), customers) == brute(5, customers, 2)[0]


@SEEDS
def test_two_exact_methods_agree_on_long_cycles(seed):
    customers = multigraph(random.Random(seed), 31, 2, 20)
    on_grid = call("treewidth_prices", range(31), customers, Fraction(1, 10**6), 2)
    assert earned(call("degree_two_prices", range(31), customers, False), customers) == earned(on_grid, customers)


@SEEDS
def test_two_factors(seed):
    edges = [pair for pair, _ in multigraph(random.Random(seed), 4 + seed, 4, 1)]
    parts = call("two_factors", edges)
    assert sorted(parts[0] + parts[1]) == list(range(1, len(edges) + 1))
    assert all(times <= 2 for part in parts for times in Counter(end for at in part for end in edges[at - 1]).values())


@SEEDS
@pytest.mark.parametrize("cheapest", [False, True])
def test_ratios_on_graphs(seed, cheapest):
    customers, items, bill = multigraph(random.Random(seed), 5, 4, 5), range(5), min if cheapest else sum
    best = brute(5, customers, 2, np.min if cheapest else np.sum)[0]
    if cheapest:
        exact = call("treewidth_cheapest_prices", items, customers, 4)
    else:
        exact = call("treewidth_prices", items, customers, Fraction(1, 1000), 4)
    assert earned(exact, customers, bill) == best
    assert earned(call("degree_four_prices", items, customers, cheapest), customers, bill) >= best / 2
    layered = call("layered_prices", items, customers, 2, Fraction(1, 10), 4, True, cheapest)
    assert earned(layered, customers, bill) >= best * Fraction(9, 20)


@SEEDS
def test_a_cut_keeps_its_share_of_what_the_items_earn_alone(seed):
    size = 4 + seed
    customers = multigraph(random.Random(seed), size, 9, 30)
    budgets = [[budget for pair, budget in customers if at in pair] for at in range(size)]
    alone = sum(max((p * sum(b >= p for b in mine) for p in mine), default=0) for mine in budgets)
    colours = call("item_colours", range(size), customers)
    k = max(colours)
    assert all(colours[u] != colours[v] for (u, v), _ in customers)
    assert 4 * earned(call("one_side_prices", range(size), customers, [], 0), customers) >= alone
    ratio = Fraction(4 * k, k + 1) if k % 2 else Fraction(4 * (k - 1), k)
    assert ratio * earned(call("one_side_prices", range(size), customers, colours, 0), customers) >= alone


@SEEDS
def test_bipartite_graphs_get_two_colours(seed):
    graph = nx.bipartite.gnmk_random_graph(9, 9, 20, seed)
    items = random.Random(seed).sample(list(graph), 18)
    assert max(call("item_colours", items, [(u, v, 1) for u, v in graph.edges])) == 2


@SEEDS
def test_the_scheme_for_bundles(seed):
    rng = random.Random(seed)
    customers = [(tuple(rng.sample(range(4), rng.randint(1, 3))), rng.randint(1, 5)) for _ in range(7)]
    prices = call("treewidth_prices", range(4), customers, Fraction(1, 5), 3)
    assert earned(prices, customers) >= Fraction(4, 5) * brute(4, customers, 3)[0]


def road(rng, n, m, top):
    drivers = [(*sorted(rng.choices(range(1, n + 1), k=2)), rng.randint(1, top)) for _ in range(m)]
    return drivers, [(range(first - 1, last), budget) for first, last, budget in drivers]


def tree(rng, roads, ends, top):
    graph = nx.Graph([(u, v, {"at": at}) for at, (u, v) in enumerate(roads)])
    trips = [(u, v, rng.randint(1, top)) for u, v in ends]
    paths = [(itertools.pairwise(nx.shortest_path(graph, u, v)), budget) for u, v, budget in trips]
    return trips, [([graph.edges[step]["at"] for step in steps], budget) for steps, budget in paths]


@SEEDS
def test_rooted_trees_are_exact(seed):
    rng = random.Random(seed)
    roads = [tuple(rng.sample([v, rng.randrange(v)], 2)) for v in range(1, 6)]
    trips, customers = tree(rng, roads, [rng.sample([2, rng.choice([0, 1, 3, 4, 5])], 2) for _ in range(9)], 7)
    assert earned(call("rooted_tolls", roads, trips, trips), customers) == brute(5, customers)[0]


@SEEDS
def test_highway_ratios(seed):
    drivers, customers = road(random.Random(seed), 6, 12, 5)
    best = brute(6, customers)[0]
    assert best / 5 <= earned(call("halving_tolls", 6, drivers), customers)


def test_annealing_comes_close_on_average():
    roads = [road(random.Random(seed), 5, 12, 6) for seed in range(20)]
    found = sum(earned(call("annealed_highway_tolls", 5, drivers, 40), wishes) for drivers, wishes in roads)
    assert found >= 0.9 * sum(brute(5, wishes)[0] for _, wishes in roads)
    found = sum(earned(call("annealed_prices", range(5), wishes, 40), wishes) for _, wishes in roads)
    assert found >= 0.9 * sum(brute(5, wishes)[0] for _, wishes in roads)


def induced(heights, trips, gamma, delta, part):
    """What the dissection at multiples of part, part·gamma and so on counts for these trips."""
    total = 0
    for first, last, budget in trips:
        low, high, size = heights[first - 1], heights[last], part
        reach = high if heights[last - 1] == high else high - 1  # A cut lies at the first place of its height.
        if low < high <= low + budget and low // size == reach // size:
            total += high - low
        elif low < high <= low + budget:
            while low // (size * gamma) != reach // (size * gamma):
                size *= gamma
            late = first > 1 and heights[first - 2] == low
            spanned = high // size + -(low + late) // size
            total += spanned * size if spanned >= delta else 0
    return total


@SEEDS
def test_the_dissection_of_a_highway(seed):
    """Lemma 3 from above, and Corollary 4 from below."""
    rng = random.Random(seed)
    gamma, delta = rng.randint(2, 4), rng.randint(1, 2)
    drivers, customers = road(rng, 4, 7, 9)
    trips = [(first - 1, last, budget) for first, last, budget in drivers]
    found, phi = call("dissected_tolls", [(s, s + 1) for s in range(4)], trips, gamma, delta, 2, 1, 2)
    assert earned(found, customers) >= Fraction(delta, delta + 2) * phi
    best = brute(4, customers)[1]
    shifted = [list(itertools.accumulate(best, initial=x)) for x in range(32)]
    assert phi >= max(induced(heights, drivers, gamma, delta, 2) for heights in shifted) > 0


@pytest.mark.parametrize("seed", range(10))
def test_the_dissection_of_a_tree(seed):
    rng, roads = random.Random(seed), [(0, 1), (1, 2), (1, 3), (3, 4)]
    trips, customers = tree(rng, roads, [rng.sample(range(5), 2) for _ in range(6)], 9)
    found, phi = call("dissected_tolls", roads, trips, 3, 1 + seed % 2, 2, 1, 4)
    assert earned(found, customers) >= Fraction(1 + seed % 2, 5 + seed % 2) * phi > 0
    trips, customers = tree(rng, roads, [trip[:2] for trip in trips], 2)
    assert call("dissected_tolls", roads, trips, 2, 2, 6, 1, 4)[1] >= brute(4, customers)[0]


@SEEDS
def test_the_dissection_of_intervals(seed):
    rng = random.Random(seed)
    rows = [Row(a, b, low, low + rng.randint(0, 2), rng.randint(1, 4)) for a, b, low in road(rng, 4, 7, 40)[0]]
    table = data_of(ROWS, rows=rows).scope["rows"]
    amounts, phi = to_python(FUNCTIONS["dissected_amounts"].linked(lookup, 4, table, 3, 2, 2))
    met = [row for row in rows if row.low <= 2 * sum(amounts[row.first - 1 : row.last]) <= 4 * row.high]
    assert sum(row.weight for row in met) >= phi > 0


def test_lemma_5_over_two_levels():
    """At ε = 1/4 and a total toll of 256², a trip is good for at least 1 − 3ε of the shifts."""
    low = np.arange(1, 256**2 + 1)
    for fare in sorted({max(1, 2**k + step) for k in range(16) for step in (-1, 0, 1, 2**k // 2)}):
        good, high = 0, low + fare
        for part in (4, 16, 64, 256):
            within = [low // size == (high - 1) // size for size in (part, part * 256)]
            spans = [high // size + -low // size >= 2 for size in (part, part * 256)]
            good += (within[0] | np.where(within[1], *spans)).sum()
        assert good >= len(low)


@pytest.mark.parametrize(("gamma", "delta", "base"), [(4, 1, 2), (4, 2, 2), (3, 1, 3), (6, 2, 2), (8, 2, 2), (9, 1, 3)])
def test_the_counted_share_is_the_least_mean_over_the_shifts(gamma, delta, base):
    weights = [base**y for y in range(1, 4) if base**y <= gamma]

    def counted(fare, weight):
        """For each shift by a whole number and a half, within a period of the dissection."""
        period = next(size for level in range(9) if (size := weight * gamma**level) > fare)
        for shift in range(period):
            low, high, size = 2 * shift + 1, 2 * (shift + fare) + 1, 2 * weight
            paid = fare
            if low // size != high // size:
                while low // (size * gamma) != high // (size * gamma):
                    size *= gamma
                spanned = high // size - low // size - 1
                paid = spanned * size // 2 if spanned >= delta else 0
            yield Fraction(paid > 0, period), Fraction(paid, fare * period)

    means = [
        [each for weight in weights for each in counted(fare, weight)] for fare in range(1, gamma * weights[-1] + 1)
    ]
    for by_weight in (False, True):
        least = min(sum(each[by_weight] for each in mean) for mean in means) / len(weights)
        assert call("counted_share", gamma, delta, base, by_weight) == least


def test_the_shares_that_the_manual_states():
    shares = [call("counted_share", 4, delta, 2, by_weight) for delta in (1, 2) for by_weight in (True, False)]
    assert shares == [Fraction(1, 8), Fraction(1, 4), 0, 0]


@pytest.mark.parametrize("seed", range(3))
def test_the_dissection_keeps_its_share_and_never_loses_to_one_toll(seed):
    drivers, customers = road(random.Random(seed), 4, 7, 12)
    trips = [(first - 1, last, budget) for first, last, budget in drivers]
    assert (
        8 * call("dissected_tolls", [(s, s + 1) for s in range(4)], trips, 4, 1, 2, 1, 2)[1] >= brute(4, customers)[0]
    )
    flat = max(earned([Fraction(budget, len(route))] * 4, customers) for route, budget in customers)
    assert solved("Highway", {"n": 4, "drivers": drivers}, "dissection").value >= flat


@pytest.mark.parametrize("scale", [Fraction(9, 10), 900])
@pytest.mark.parametrize("seed", range(2))
def test_sherali_adams_scales_its_budgets(seed, scale):
    customers = multigraph(random.Random(seed), 3, 2, 2)
    edges = [(u, v, scale * budget) for (u, v), budget in customers]
    assert 2 * solved("VertexPricing", {"edges": edges}, "sherali_adams").value >= scale * brute(3, customers, 2)[0]


def test_a_grid_with_an_apex_is_split_into_narrow_parts():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 8))
    edges = [(u, v, 9) for u, v in grid.edges] + [(64, v, 9) for v in grid]
    for parts in (3, 4):  # Halves of 9 sell to everyone.
        value = solved("VertexPricing", {"edges": edges}, "minor_free", parts=parts).value
        assert value >= (1 - Fraction(2, parts)) * 9 * len(edges)


def test_no_one_is_counted_over_budget_by_a_hair():
    hair = Fraction(1, 10**30)
    edges = [(1, 2, 1), (1, 2, 1 - hair)]
    spec = approxspec.load("VertexPricing")
    assert spec.solve({"edges": edges}).value == 2 - 2 * hair
    assert spec.solve({"edges": edges}, algorithm="degree_two").value == 2 - 2 * hair


def test_stated_colour_classes_must_be_proper():
    spec, data = approxspec.load("VertexPricing"), {"edges": [(1, 2, 4), (2, 3, 4)]}
    assert spec.solve(data, {"part": {1: 2, 2: 1, 3: 2}}, algorithm="k_partite").value == 8
    with pytest.raises(approxspec.SpecError, match="proper"):
        spec.solve(data, {"part": {1: 1, 2: 1, 3: 2}}, algorithm="k_partite")


def with_budgets(graph):
    return [(u, v, 9) for u, v in graph.edges]


@pytest.mark.parametrize(
    ("attempt", "witness"),
    [
        (lambda: call("degree_two_prices", range(4), with_budgets(nx.star_graph(3)), False), "0 has degree 3"),
        (lambda: call("degree_four_prices", range(6), with_budgets(nx.star_graph(5)), False), "0 has degree 5"),
        (lambda: call("treewidth_prices", range(4), with_budgets(nx.complete_graph(4)), 1, 2), "holds 0, 1, 2, 3"),
        (
            lambda: call("layered_prices", range(5), with_budgets(nx.complete_graph(5)), 2, 1, 4, False, False),
            "not planar.* 0, 1, 2, 3, 4",
        ),
        (lambda: call("treewidth_prices", range(3), [((0, 1, 2), 1)], Fraction(1, 10**4), 2), "about 271 fit"),
        (lambda: call("bag_pricings", range(99), [], 2, 50), "too many for level 3"),
        (lambda: call("rooted_tolls", [(0, 1), (1, 2), (2, 3)], [(0, 1, 5), (2, 3, 7)], ["a", "b"]), "no common end"),
        (lambda: call("dissected_tolls", [(0, 1), (1, 2)], [(0, 2, 5)], 256, 2, 4, 1, 2), "takes about 0 of"),
    ],
)
def test_refusals_name_a_witness(attempt, witness):
    with pytest.raises(Refusal, match=witness):
        attempt()


@pytest.mark.parametrize(
    ("problem", "givens"),
    [
        ("VertexPricing", {"V": [], "edges": []}),
        ("VertexPricing", {"V": [1, 2], "edges": []}),
        ("BundlePricing", {"items": [1], "customers": [(set(), 3)]}),
        ("UnitDemandPricing", {"items": [1], "customers": []}),
        ("Highway", {"n": 2, "drivers": []}),
        ("Tollbooth", {"roads": [(1, 2)], "drivers": [(1, 1, 4)]}),
        ("IntervalFeasibility", {"n": 1, "rows": [], "slack": 1}),
    ],
)
def test_every_algorithm_runs_with_nothing_to_sell(problem, givens):
    spec = approxspec.load(problem)
    for algorithm in next(entry for entry in entries() if entry.name == problem).algorithms:
        result = spec.solve(givens, algorithm=algorithm.name)
        assert (result.ok, result.value) == (True, 0), algorithm.name


def test_an_entry_wise_assign_evaluates_its_bounds_once(monkeypatch):
    text = "problem P { find x[i in 1..40]: real in 0..i  maximize sum(x) }"
    data, calls, each = data_of(text), [], Entries.each
    monkeypatch.setattr(Entries, "each", lambda *arguments: calls.append(1) or each(*arguments))
    assert [data.domains["x"].validated_cell(at, at + 1, None) for at in range(40)] == list(range(1, 41))
    assert len(calls) == 2
    with pytest.raises(approxspec.SpecError, match=r"x\[3\]"):
        data.domains["x"].validated_cell(2, 4, None)
