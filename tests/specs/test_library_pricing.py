"""The pricing procedures, against brute force on instances larger than the library's families."""

import itertools
import random
from collections import Counter, namedtuple
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from small_problems import data_of

import approxspec
from approxspec.api.catalogue import entries
from approxspec.backends.procedures import dissection, price_degrees, price_search, price_tables, pricing, tolls
from approxspec.backends.registry import Refusal
from approxspec.compiler.binding.axes import Entries

SEEDS = pytest.mark.parametrize("seed", range(25))
Row = namedtuple("Row", "first last low high weight")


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
    assert earned(price_degrees.degree_two_prices(range(5), customers, False), customers) == brute(5, customers, 2)[0]


@SEEDS
def test_two_exact_methods_agree_on_long_cycles(seed):
    customers = multigraph(random.Random(seed), 31, 2, 20)
    on_grid = price_tables.treewidth_prices(range(31), customers, Fraction(1, 10**6), 2)
    assert earned(price_degrees.degree_two_prices(range(31), customers, False), customers) == earned(on_grid, customers)


@SEEDS
def test_two_factors(seed):
    edges = [pair for pair, _ in multigraph(random.Random(seed), 4 + seed, 4, 1)]
    parts = price_degrees.two_factors(edges)
    assert sorted(parts[0] + parts[1]) == list(range(len(edges)))
    assert all(times <= 2 for part in parts for times in Counter(end for at in part for end in edges[at]).values())


@SEEDS
@pytest.mark.parametrize("cheapest", [False, True])
def test_ratios_on_graphs(seed, cheapest):
    customers, items, bill = multigraph(random.Random(seed), 5, 4, 5), range(5), min if cheapest else sum
    best = brute(5, customers, 2, np.min if cheapest else np.sum)[0]
    if cheapest:
        exact = price_tables.treewidth_cheapest_prices(items, customers, 4)
    else:
        exact = price_tables.treewidth_prices(items, customers, Fraction(1, 1000), 4)
    assert earned(exact, customers, bill) == best
    assert earned(price_degrees.degree_four_prices(items, customers, cheapest), customers, bill) >= best / 2
    layered = price_tables.layered_prices(items, customers, 2, Fraction(1, 10), 4, True, cheapest)
    assert earned(layered, customers, bill) >= best * Fraction(9, 20)


@SEEDS
def test_a_cut_keeps_its_share_of_what_the_items_earn_alone(seed):
    size = 4 + seed
    customers = multigraph(random.Random(seed), size, 9, 30)
    budgets = [[budget for pair, budget in customers if at in pair] for at in range(size)]
    alone = sum(max((p * sum(b >= p for b in mine) for p in mine), default=0) for mine in budgets)
    colours = pricing.item_colours(range(size), customers)
    k = max(colours)
    assert all(colours[u] != colours[v] for (u, v), _ in customers)
    assert 4 * earned(pricing.one_side_prices(range(size), customers, [], 0), customers) >= alone
    ratio = Fraction(4 * k, k + 1) if k % 2 else Fraction(4 * (k - 1), k)
    assert ratio * earned(pricing.one_side_prices(range(size), customers, colours, 0), customers) >= alone


@SEEDS
def test_bipartite_graphs_get_two_colours(seed):
    graph = nx.bipartite.gnmk_random_graph(9, 9, 20, seed)
    items = random.Random(seed).sample(list(graph), 18)
    assert max(pricing.item_colours(items, [(u, v, 1) for u, v in graph.edges])) == 2


@SEEDS
def test_the_scheme_for_bundles(seed):
    rng = random.Random(seed)
    customers = [(tuple(rng.sample(range(4), rng.randint(1, 3))), rng.randint(1, 5)) for _ in range(7)]
    prices = price_tables.treewidth_prices(range(4), customers, Fraction(1, 5), 3)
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
    assert earned(tolls.rooted_tolls(roads, trips, trips), customers) == brute(5, customers)[0]


@SEEDS
def test_highway_ratios(seed):
    drivers, customers = road(random.Random(seed), 6, 12, 5)
    best = brute(6, customers)[0]
    assert best / 5 <= earned(tolls.halving_tolls(6, drivers), customers)


def test_annealing_comes_close_on_average():
    roads = [road(random.Random(seed), 5, 12, 6) for seed in range(20)]
    found = sum(earned(price_search.annealed_highway_tolls(5, drivers, 40), wishes) for drivers, wishes in roads)
    assert found >= 0.9 * sum(brute(5, wishes)[0] for _, wishes in roads)
    found = sum(earned(price_search.annealed_prices(range(5), wishes, 40), wishes) for _, wishes in roads)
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
    found, phi = dissection.dissected_tolls([(s, s + 1) for s in range(4)], trips, gamma, delta, 2, 1, 2)
    assert earned(found, customers) >= Fraction(delta, delta + 2) * phi
    best = brute(4, customers)[1]
    shifted = [list(itertools.accumulate(best, initial=x)) for x in range(32)]
    assert phi >= max(induced(heights, drivers, gamma, delta, 2) for heights in shifted) > 0


@pytest.mark.parametrize("seed", range(10))
def test_the_dissection_of_a_tree(seed):
    rng, roads = random.Random(seed), [(0, 1), (1, 2), (1, 3), (3, 4)]
    trips, customers = tree(rng, roads, [rng.sample(range(5), 2) for _ in range(6)], 9)
    found, phi = dissection.dissected_tolls(roads, trips, 3, 1 + seed % 2, 2, 1, 4)
    assert earned(found, customers) >= Fraction(1 + seed % 2, 5 + seed % 2) * phi > 0
    trips, customers = tree(rng, roads, [trip[:2] for trip in trips], 2)
    assert dissection.dissected_tolls(roads, trips, 2, 2, 6, 1, 4)[1] >= brute(4, customers)[0]


@SEEDS
def test_the_dissection_of_intervals(seed):
    rng = random.Random(seed)
    rows = [Row(a, b, low, low + rng.randint(0, 2), rng.randint(1, 4)) for a, b, low in road(rng, 4, 7, 40)[0]]
    amounts, phi = dissection.dissected_amounts(4, rows, 3, 2, 2)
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
    ("call", "witness"),
    [
        (lambda: price_degrees.degree_two_prices(range(4), with_budgets(nx.star_graph(3)), False), "0 has degree 3"),
        (lambda: price_degrees.degree_four_prices(range(6), with_budgets(nx.star_graph(5)), False), "0 has degree 5"),
        (lambda: price_tables.treewidth_prices(range(4), with_budgets(nx.complete_graph(4)), 1, 2), "holds 0, 1, 2, 3"),
        (
            lambda: price_tables.layered_prices(range(5), with_budgets(nx.complete_graph(5)), 2, 1, 4, False, False),
            "not planar.* 0, 1, 2, 3, 4",
        ),
        (lambda: price_tables.treewidth_prices(range(3), [((0, 1, 2), 1)], Fraction(1, 10**4), 2), "about 271 fit"),
        (lambda: price_tables.bag_pricings(range(99), [], 2, 50), "too many for level 3"),
        (lambda: tolls.rooted_tolls([(0, 1), (1, 2), (2, 3)], [(0, 1, 5), (2, 3, 7)], ["a", "b"]), "no common end"),
        (lambda: dissection.dissected_tolls([(0, 1), (1, 2)], [(0, 2, 5)], 256, 2, 4, 1, 2), "takes about 0 of"),
    ],
)
def test_refusals_name_a_witness(call, witness):
    with pytest.raises(Refusal, match=witness):
        call()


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
