"""The packing procedures against brute force, networkx and known values, on more than the families hold."""

import itertools
import math
import random
from collections import Counter, namedtuple
from fractions import Fraction

import networkx as nx
import pytest
from networkx.algorithms import approximation
from public_calls import library

import approxspec
from approxspec.backends.procedures import semidefinite
from approxspec.backends.registry import Refusal

Item = namedtuple("Item", "profit size")
Clause = namedtuple("Clause", "positive negative weight")


def independent(graph, chosen):
    return len(set(chosen)) == len(chosen) and not graph.subgraph(chosen).edges


def heaviest(graph, weight):
    complement = nx.complement(graph)
    nx.set_node_attributes(complement, weight, "weight")
    return nx.max_weight_clique(complement)[1]


@pytest.mark.parametrize("seed", range(30))
def test_independent_sets_keep_their_ratios(seed):
    rng, graph = random.Random(seed), nx.gnm_random_graph(20, 10 + 3 * seed, seed)
    vertices, edges, most = list(graph), list(graph.edges), max(degree for _, degree in graph.degree)
    weight, largest = {v: rng.randint(0, 9) for v in graph}, heaviest(graph, dict.fromkeys(graph, 1))
    chosen = library.least_degree_set(vertices, edges)
    assert independent(graph, chosen) and (most + 2) * len(chosen) >= 3 * largest
    assert len(chosen) >= sum(Fraction(1, degree + 1) for _, degree in graph.degree)
    chosen = library.best_thin_part_set(vertices, edges, weight)
    assert independent(graph, chosen)
    assert math.ceil((most + 1) / 3) * sum(map(weight.get, chosen)) >= heaviest(graph, weight)
    clique, chosen = library.ramsey_pair(vertices, edges)
    assert independent(graph, chosen) and independent(nx.complement(graph), clique)
    assert math.comb(len(clique) + len(chosen), len(clique)) > 20
    cliques, chosen = library.removed_cliques(vertices, edges)
    assert sorted(itertools.chain(*cliques)) == vertices and independent(graph, chosen)
    assert all(independent(nx.complement(graph), each) for each in cliques)


@pytest.mark.parametrize("seed", range(6))
def test_the_algorithms_that_remove_subgraphs_keep_their_ratios(seed):
    rng, graph = random.Random(seed), nx.gnm_random_graph(22, 15 + 25 * seed, seed)
    spec = approxspec.load("IndependentSet")
    values, most = {"V": list(graph), "edges": list(graph.edges)}, max(degree for _, degree in graph.degree)
    weight, largest = {v: rng.randint(0, 9) for v in graph}, heaviest(graph, dict.fromkeys(graph, 1))
    found = spec.solve({**values, "weight": weight}, algorithm="weighted_classes")
    assert found.ok and math.ceil((22 + 3) / 4) * found.value >= heaviest(graph, weight)
    found = spec.solve(values, algorithm="without_cliques")
    assert found.ok and (most + 1) * found.value >= 22
    found = spec.solve(values, algorithm="shrinking_cliques")
    assert found.ok and (most + 2) * found.value >= 22 + largest


def test_ramsey_is_that_of_networkx():
    for seed in range(20):
        graph = nx.gnp_random_graph(8, 0.5, seed)  # Few enough that networkx's sets of neighbours keep their order.
        ours = library.ramsey_pair(list(graph), list(graph.edges))
        assert list(map(len, ours)) == list(map(len, approximation.ramsey_R2(graph)))


@pytest.mark.parametrize("size", range(3, 12))
def test_paths_and_cycles_are_solved_exactly(size):
    rng, graph = random.Random(size), nx.disjoint_union(nx.cycle_graph(size), nx.path_graph(size))
    weight = {v: rng.randint(0, 9) for v in graph}
    chosen = library.best_thin_part_set(rng.sample(list(graph), 2 * size), list(graph.edges), weight)
    assert independent(graph, chosen) and sum(map(weight.get, chosen)) == heaviest(graph, weight)


def test_schiermeyers_bound_on_every_graph_of_up_to_seven_vertices():
    for graph in nx.graph_atlas_g()[1:]:
        most = max(degree for _, degree in graph.degree)
        if nx.is_connected(graph) and most <= len(graph) - 2:
            k = max(map(len, nx.find_cliques(graph))) + 1
            chosen = library.clique_free_set(list(graph), list(graph.edges), k)
            shares = library.clique_free_shares(k, most)
            assert independent(graph, chosen) and len(chosen) >= sum(shares[degree] for _, degree in graph.degree)


def test_a_clique_is_named_in_the_refusal():
    with pytest.raises(Refusal, match=r"\{2, 3, 4\} is a clique"):
        library.clique_free_set([1, 2, 3, 4], [(1, 2), (2, 3), (3, 4), (2, 4)], 3)


@pytest.mark.parametrize(
    ("graph", "theta", "largest"),
    [
        (nx.petersen_graph(), 4, 4),
        (nx.cycle_graph(7), 7 * math.cos(math.pi / 7) / (1 + math.cos(math.pi / 7)), 3),
        (nx.complete_bipartite_graph(3, 5), 5, 5),
    ],
)
def test_theta_has_lovaszs_values(graph, theta, largest):
    bound, chosen = semidefinite.theta_and_rounding(list(graph), list(graph.edges), dict.fromkeys(graph, 3), 30, 0)
    assert 3 * theta <= bound <= 3 * theta + 0.01
    assert independent(graph, chosen) and len(chosen) == largest


def test_a_large_semidefinite_program_is_refused_at_once():
    with pytest.raises(Refusal, match="can take 271 vertices"):
        semidefinite.theta_and_rounding(range(1000), [], dict.fromkeys(range(1000), 1), 1, 0)


@pytest.mark.parametrize("seed", range(8))
def test_dense_subgraphs_against_brute_force(seed):
    rng, vertices, k = random.Random(seed), list(range(11)), 2 + seed
    edges = [(rng.randrange(11), rng.randrange(11), rng.randint(0, 9)) for _ in range(30)]

    def weight(chosen):
        return sum(w for u, v, w in edges if u in chosen and v in chosen)

    peeled, best = library.peeled_to(vertices, edges, k), max(map(weight, itertools.combinations(vertices, k)))
    assert len(peeled) == k and 11 * 10 * weight(peeled) >= k * (k - 1) * weight(vertices)
    bound, chosen = library.dense_by_hyperplanes(vertices, edges, k, 50, 0)
    assert len(chosen) == k and best / 2 <= weight(chosen) <= best <= bound


@pytest.mark.parametrize("eps", [Fraction(2, 3), Fraction(1, 5), Fraction(1, 40)])
def test_the_knapsack_scheme_against_a_table_by_sizes(eps):
    for seed in range(60):
        rng = random.Random(seed)
        sizes = [rng.randint(1, 60) for _ in range(rng.randint(0, 25))]
        items = [Item(rng.choice([0, size + 10, rng.randint(1, 300)]), size) for size in sizes]
        best = [0] * ((capacity := rng.randint(1, 200)) + 1)
        for profit, size in items:
            best = [max(most, best[room - size] + profit if room >= size else 0) for room, most in enumerate(best)]
        taken = library.knapsack_by_profit_classes(items, capacity, eps)
        assert Counter(taken) <= Counter(items) and sum(item.size for item in taken) <= capacity
        assert sum(item.profit for item in taken) >= (1 - eps) * best[-1]


def test_the_knapsack_scheme_names_an_eps_that_it_can_take():
    with pytest.raises(Refusal, match="too much work") as caught:
        library.knapsack_by_profit_classes([Item(1000 + at, 1) for at in range(100)], 50, Fraction(1, 10**6))
    assert "eps = 2/707" in str(caught.value)


def test_the_knapsack_scheme_on_ten_thousand_items(data):
    path = data / "knapsack" / "knapPI_1_10000_1000_1"
    result = approxspec.load("Knapsack").solve(path, {"eps": Fraction(1, 100)}, algorithm="fptas")
    assert 0.99 * 563647 <= result.value <= 563647


@pytest.mark.parametrize("seed", range(30))
def test_the_derandomised_draws_beat_the_mean_of_all_draws(seed):
    rng, variables = random.Random(seed), range(5)
    parts = [rng.randint(0, 3) for _ in range(4)] + [1]
    shares = [(v, Fraction(3 * part, sum(parts))) for v, part in enumerate(parts)]
    clauses = [
        Clause(rng.sample(variables, rng.randint(0, 2)), rng.sample(variables, rng.randint(0, 3)), rng.randint(1, 9))
        for _ in range(12)
    ]

    def weight(truth):
        return sum(w for positive, negative, w in clauses if truth & set(positive) or set(negative) - truth)

    outcomes = itertools.product(variables, repeat=3)
    mean = sum(weight(set(drawn)) * math.prod(shares[v][1] / 3 for v in drawn) for drawn in outcomes)
    truth = library.derandomized_draws(shares, clauses, 3)
    assert len(truth) <= 3 and weight(set(truth)) >= mean
