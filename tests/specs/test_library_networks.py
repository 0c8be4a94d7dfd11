"""The network and ring procedures against networkx and brute force, on instances larger than the families."""

import itertools
import math
import random
from collections import Counter, namedtuple
from fractions import Fraction

import networkx as nx
import pytest

import approxspec
from approxspec.backends.procedures import outconnected, rings, spanners, steiner_forests
from approxspec.backends.registry import DeadEnd, tossing
from approxspec.compiler.ir.graph_properties import GraphProperty
from approxspec.compiler.lowering.lazy_witnesses import smallest_cut

Edge = namedtuple("Edge", "u v w")


def graph_of(vertices, edges):
    graph = nx.empty_graph(vertices)
    graph.add_edges_from(edge[:2] for edge in edges)
    return graph


def weight(edges):
    return sum(edge.w for edge in edges)


def subsets(items):
    return (each for size in range(len(items) + 1) for each in itertools.combinations(items, size))


def plain_local_ratio(vertices, edges, groups):
    left, shrunken = {edge: Fraction(edge.w) for edge in edges}, set()
    while True:
        part = {v: frozenset(c) for c in nx.connected_components(graph_of(vertices, shrunken)) for v in c}
        pays = {v: any(part[v] & set(g) and set(g) - part[v] for g in groups) for v in vertices}
        rates = {e: pays[e.u] + pays[e.v] for e in edges if part[e.u] != part[e.v] and pays[e.u] + pays[e.v]}
        if not rates:
            return shrunken
        first = min(rates, key=lambda edge: left[edge] / rates[edge])
        step = left[first] / rates[first]
        left.update({edge: left[edge] - step * rate for edge, rate in rates.items()})
        shrunken.add(first)


@pytest.mark.parametrize("seed", range(10))
def test_the_queue_shrinks_the_edges_that_plain_local_ratio_does(seed):
    rng, graph = random.Random(seed), nx.connected_watts_strogatz_graph(25, 4, 0.3, seed=seed)
    edges = [Edge(u, v, rng.randrange(10**9)) for u, v in graph.edges]
    groups = [rng.sample(range(25), rng.randint(1, 3)) for _ in range(5)]
    found = steiner_forests.shrunken_edges(range(25), edges, dict(enumerate(groups)))
    assert set(found) == plain_local_ratio(range(25), edges, groups)


def test_terminals_that_no_path_joins_are_named():
    with pytest.raises(DeadEnd, match="no path joins 1 and 3"):
        steiner_forests.shrunken_edges([1, 2, 3], [Edge(1, 2, 1)], {"g": (1, 3)})


def test_a_forest_for_one_group_is_within_twice_the_published_steiner_tree(data):
    lines = [line.split() for line in (data / "steiner_tree" / "b01.stp").read_text().splitlines()]
    edges = [tuple(map(int, line[1:])) for line in lines if line[:1] == ["E"]]
    terminals = {"all": {int(line[1]) for line in lines if line[:1] == ["T"]}}
    result = approxspec.load("SteinerForest").solve({"edges": edges, "terminals": terminals}, algorithm="local_ratio")
    assert 82 <= result.value <= 164


def test_iterated_rounding_meets_the_demands_with_parallel_edges():
    rng, graph = random.Random(0), nx.circulant_graph(12, [1, 3])
    edges = [(u, v, rng.randint(0, 9)) for u, v in graph.edges] * 2
    demands = [(0, 5, 6), (2, 9, 3), (4, 7, 1)]
    result = approxspec.load("SteinerNetwork").solve(
        {"edges": edges, "demands": demands}, algorithm="iterated_rounding"
    )
    copies = Counter((edge.u, edge.v) for edge in result.solution["network"])
    bought = nx.Graph((u, v, {"capacity": count}) for (u, v), count in copies.items())
    assert result.ok and all(nx.maximum_flow_value(bought, s, t) >= paths for s, t, paths in demands)


@pytest.mark.parametrize("seed", range(6))
def test_spanners_keep_their_stretch(seed):
    rng = random.Random(seed)
    edges = [Edge(rng.randrange(25), rng.randrange(25), rng.randint(0, 5)) for _ in range(170)]
    greedy = {stretch: spanners.greedy_spanner(range(25), edges, stretch) for stretch in (1, 2, 3, 4, 10**9)}
    for stretch, kept in [*greedy.items(), (2, spanners.spanner_of_stars(range(25), edges))]:
        hops = dict(nx.all_pairs_shortest_path_length(graph_of(25, kept)))
        assert all(hops[u][v] <= stretch for u, v, _ in edges)
    assert all(nx.girth(graph_of(25, kept)) > stretch + 1 for stretch, kept in greedy.items())


@pytest.mark.parametrize("seed", range(30))
def test_no_star_is_denser_than_the_one_found(seed):
    rng, graph = random.Random(seed), nx.gnp_random_graph(9, 0.4, seed=seed)
    spokes = {leaf: rng.randint(1, 9) for leaf in range(1, 9)}
    spanned = {s: sum(u in (0, *s) and v in (0, *s) for u, v in graph.edges) for s in subsets(list(spokes))}
    least = min(Fraction(sum(map(spokes.get, leaves)), count) for leaves, count in spanned.items() if count)
    star = spanners._densest_star(0, spokes, {v: set(graph[v]) for v in graph})
    assert Fraction(star.cost, star.spanned) == least


def test_a_cut_against_short_paths_is_valid_and_minimal():
    rng = random.Random(0)
    for _ in range(300):
        ends = [(rng.randrange(8), rng.randrange(8)) for _ in range(16)]
        test, present = GraphProperty("hops", ends, (0, 1), rng.randint(0, 4)), rng.sample(range(16), 4)
        if not test.holds(present):
            cut = smallest_cut(test, present)
            rest = set(range(16)) - set(cut)
            assert rest >= set(present) and not test.holds(rest) and all(test.holds(rest | {edge}) for edge in cut)


def test_the_implied_rows_cut_off_no_optimal_spanner():
    graph = nx.gnm_random_graph(6, 10, seed=1)
    edges = [Edge(u, v, 1 + (u * v) % 4) for u, v in [*graph.edges, (2, 2), next(iter(graph.edges))[::-1]]]

    def spans(kept):
        hops = dict(nx.all_pairs_shortest_path_length(graph_of(6, kept), 2))
        return all(v in hops[u] for u, v, _ in edges)

    assert approxspec.load("Spanner").solve({"edges": edges}).value == min(map(weight, filter(spans, subsets(edges))))


def serves(size, edges, need):
    graph = graph_of(size, edges)
    paths = nx.connectivity.local_node_connectivity
    return all(paths(graph, root, v) >= k for root, k in need.items() for v in graph if v != root)


@pytest.mark.parametrize("seed", range(4))
def test_unit_costs_stay_within_the_counts_of_the_proof(seed):
    rng, graph = random.Random(seed), nx.compose(nx.circulant_graph(14, [1, 2]), nx.gnp_random_graph(14, 0.3, seed))
    edges, k = [Edge(u, v, 1) for u, v in rng.sample(list(graph.edges), len(graph.edges))], 3 + seed % 2
    matched = outconnected.augmented_matching(range(14), edges, {0: k})
    assert serves(14, matched, {0: k}) and len(matched) <= 7 * (k - 1) + 13
    sparse = outconnected.sparse_certificate(range(14), edges, k)
    assert serves(14, sparse, {0: k, 5: k}) and len(sparse) <= 13 * k
    assert serves(14, outconnected.augmented_matching(range(14), edges, {0: 2, 5: k}), {0: 2, 5: k})


@pytest.mark.parametrize("seed", range(4))
def test_the_fewest_edges_of_a_given_degree(seed):
    pairs = sorted({*nx.complete_bipartite_graph(2, 4).edges, *nx.gnm_random_graph(6, 4, seed).edges})
    graph = outconnected._Graph(range(6), [Edge(u, v, 1) for u, v in pairs], {})
    for degree in (1, 2):
        enough = [s for s in subsets(pairs) if all(sum(v in pair for pair in s) >= degree for v in range(6))]
        found = tuple(sorted(outconnected._least_with_degree(graph, degree)))
        assert found in enough and len(found) == len(enough[0])


@pytest.mark.parametrize("need", [{0: 1, 3: 1}, {0: 2, 3: 2}, {0: 3, 3: 2, 4: 1}, {0: 3, 3: 3}, {0: 4, 3: 1}])
def test_splitting_off_serves_every_root_where_clusters_surround_the_first(need):
    cluster = [None] + [v // 4 for v in range(20)]
    pairs = itertools.combinations(range(21), 2)
    edges = [Edge(u, v, 10 if u == 0 else 1 if cluster[u] == cluster[v] else 20) for u, v in pairs]
    kept = outconnected.split_and_augmented(range(21), edges, need)
    assert serves(21, kept, need)
    assert weight(kept) <= weight(outconnected.directed_optima(range(21), edges, {0: need[0]})) + 20 * (
        need[0] + need[3]
    )


def test_one_path_from_the_root_is_a_lightest_spanning_tree():
    rng, graph = random.Random(0), nx.Graph()
    edges = [Edge(u, v, rng.randint(1, 50)) for u, v in itertools.combinations(range(15), 2)]
    graph.add_weighted_edges_from(edges)
    assert weight(outconnected.directed_optima(range(15), edges, {3: 1})) == nx.minimum_spanning_tree(graph).size(
        "weight"
    )


def test_a_broken_triangle_is_named_and_a_plain_solve_still_answers():
    spec = approxspec.load("OutConnected")
    instance = {"edges": [("a", "b", 5), ("a", "c", 1), ("c", "b", 1)], "need": {"a": 1}}
    with pytest.raises(approxspec.SpecError, match='"a" to "b" costs 5 > 1 \\+ 1 through "c"'):
        spec.solve(instance, algorithm="metric")
    assert spec.solve(instance).value == 2


def coins(seed):
    rng = random.Random(seed)
    return tossing(lambda chances: rng.choices(range(len(chances)), chances)[0])


def links(s, t, size):
    return [(s + step) % size for step in range((t - s) % size)]


def colours_used(arcs, colours, size):
    taken = [(link, colour) for arc, colour in zip(arcs, colours, strict=True) for link in links(*arc, size)]
    assert len(taken) == len(set(taken))
    return max(colours)


def planted(seed, colours, size):
    """Each colour goes round the circle exactly once, in arcs shorter than half of it."""
    rng, arcs = random.Random(seed), []
    while colours:
        stops = sorted(rng.sample(range(size), 3))
        turn = list(zip(stops, stops[1:] + stops[:1]))
        if all(2 * len(links(*arc, size)) < size for arc in turn):
            arcs, colours = arcs + turn, colours - 1
    return rng.sample(arcs, len(arcs))


@pytest.mark.parametrize("seed", range(4))
def test_arc_colourings_meet_theorem_2(seed):
    arcs = planted(seed, 40, 9)
    assert colours_used(arcs, rings.colours_by_cutting(arcs), 9) < 80
    with coins(seed):
        assert colours_used(arcs, rings.colours_by_flows(arcs), 9) <= 40 + 40 / math.e + 2 * math.sqrt(40 * math.log(9))


@pytest.mark.parametrize("seed", range(4))
def test_ring_routings_meet_the_ratio_of_theorem_3(seed):
    requests = planted(seed, 15, 9)
    for router, ratio in ((rings.routes_by_cutting, 2), (rings.routes_by_flows, 1.5 + 0.5 / math.e)):
        with coins(seed):
            ways, colours = zip(*router(requests))
        arcs = [request if clockwise else request[::-1] for request, clockwise in zip(requests, ways)]
        assert 15 <= colours_used(arcs, colours, 9) <= ratio * 15


def test_path_stripping_gives_each_interval_its_share(monkeypatch):
    arcs = [0b00110, 0b01100, 0b11000, 0b00010, 0b10000]
    shares = dict(enumerate(Fraction(twelfths, 12) for twelfths in (4, 5, 3, 5, 6)))
    monkeypatch.setattr(rings, "choose", lambda paths, chances: list(zip(paths, chances)))
    *paths, unused = rings._drawn(arcs, Fraction(3, 4), shares)
    assert unused == (None, Fraction(1, 4))
    assert {at: sum(chance for path, chance in paths if at in path) for at in shares} == shares
    assert not any(arcs[a] & arcs[b] for path, _ in paths for a, b in itertools.combinations(path, 2))


@pytest.mark.parametrize("seed", range(20))
def test_a_forest_keeps_the_edges_whose_loss_would_split_a_group(seed):
    rng = random.Random(seed)
    forest = [Edge(v, rng.randrange(v // 10 * 10, v), 1) for v in range(30) if v % 10]
    groups = [rng.sample(range(start, start + 10), rng.randint(1, 3)) for start in rng.choices((0, 10, 20), k=4)]

    def splits(edge):
        rest = nx.empty_graph(30)
        rest.add_edges_from(other[:2] for other in forest if other != edge)
        return any(not nx.has_path(rest, group[0], member) for group in groups for member in group)

    assert steiner_forests.separating_edges(forest, dict(enumerate(groups))) == list(filter(splits, forest))
