"""The graph built-ins against brute force, and their large-graph routes against their small-graph ones."""

import itertools
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

from approxspec import SpecError
from approxspec.compiler.evaluation.evaluator import evaluate
from approxspec.compiler.runtime.builtins import BUILTINS
from approxspec.compiler.runtime.graphs import all_answers, best_matching, decompositions, numbered, trees_and_routes
from approxspec.compiler.runtime.graphs.numbered import Graph
from approxspec.compiler.runtime.values import List, Set, Table
from approxspec.compiler.runtime.vectors import Picked, Vec
from approxspec.grammar.parser import parse_expression


def multigraphs(count, low=0):
    """With loops, parallel edges and many ties. The fourth field tells edges apart."""
    rng = random.Random(count + low)
    for _ in range(count):
        size, unit = rng.randint(2, 6), rng.choice([1, 1, Fraction(1, 3), 10**30 + 1])
        ends = [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, 8))]
        yield List((u, v, rng.randint(low, 3) * unit, at) for at, (u, v) in enumerate(ends))


def subsets(items):
    return [each for size in range(len(items) + 1) for each in itertools.combinations(items, size)]


def least(candidates, cost=lambda rows: sum(row[2] for row in rows)):
    best = min(map(cost, candidates), default=None)
    return {each for each in candidates if cost(each) == best}


def ends(rows):
    return [end for row in rows for end in row[:2]]


def forests(edges):
    acyclic = [rows for rows in subsets(edges) if not rows or nx.is_forest(nx.MultiGraph([r[:2] for r in rows]))]
    return least([rows for rows in acyclic if len(rows) == max(map(len, acyclic))])


def matchings(edges, perfect):
    found = [rows for rows in subsets(edges) if len(set(ends(rows))) == 2 * len(rows)]
    if perfect:
        return least([rows for rows in found if set(ends(rows)) == set(ends(edges))])
    return least(found, lambda rows: -sum(row[2] for row in rows))


def walks(edges, at, simple, seen=()):
    """Every trail from a vertex, as its vertices and its rows."""
    yield (at,), ()
    for row in edges:
        if at in row[:2] and not (simple and row[0] + row[1] - at in (*seen, at)):
            rest = [other for other in edges if other != row]
            for vertices, rows in walks(rest, row[0] + row[1] - at, simple, (*seen, at)):
                yield (at, *vertices), (row, *rows)


def routes(edges):
    return least([rows for vertices, rows in walks(edges, 0, True) if vertices[-1] == 1])


def capacity(arcs, side):
    return sum(row[2] for row in arcs if row[0] in side and row[1] not in side)


def cuts(arcs):
    sides = [frozenset([0, *rest]) for rest in subsets(sorted(set(ends(arcs)) - {0, 1}))]
    return least(sides, lambda side: capacity(arcs, side))


@pytest.fixture(params=["python", "libraries"])
def route(request, monkeypatch):
    if request.param == "libraries":
        for module in (numbered, trees_and_routes, best_matching, decompositions):
            monkeypatch.setattr(module, "FEW_EDGES", 0)
        monkeypatch.setattr(best_matching, "_FEW_FOR_NETWORKX", 0)


def assert_one_of(wanted, name, *arguments, kind=tuple):
    if wanted:
        assert kind(BUILTINS[name](*arguments)) in wanted, arguments
    else:
        with pytest.raises(SpecError, match=r"there is no|have no"):
            BUILTINS[name](*arguments)


def as_rows(edges, answers):
    return Counter(tuple(edges[at] for at in answer) for answer in answers)


def test_trees_and_matchings(route):
    for edges in multigraphs(120, low=-1):
        wanted = forests(edges)
        assert as_rows(edges, all_answers.forests(Graph.of(edges))) == Counter(wanted)
        assert_one_of(wanted, "spanning_tree", edges)
        for perfect, name in ((False, "matching"), (True, "perfect_matching")):
            wanted = matchings(edges, perfect)
            assert as_rows(edges, all_answers.matchings(Graph.of(edges), perfect)) == Counter(wanted)
            assert_one_of(wanted, name, edges)


def test_paths_cuts_and_flows(route):
    for edges in multigraphs(150):
        graph = Graph.of(edges, (0, 1))
        assert as_rows(edges, all_answers.routes(graph, 0, 1)) == Counter(routes(edges))
        assert_one_of(routes(edges), "shortest_path", edges, 0, 1)
        sides = Counter(frozenset(graph.labels[v] for v in side) for side in all_answers.cuts(graph))
        assert sides == Counter(cuts(edges))
        assert_one_of(cuts(edges), "min_cut", edges, 0, 1, kind=frozenset)
        excess = Counter()
        for (u, v, amount), arc in zip(BUILTINS["max_flow"](edges, 0, 1), edges, strict=True):
            assert (u, v) == arc[:2] and 0 <= amount <= arc[2]
            excess[u] -= amount
            excess[v] += amount
        assert excess[1] == capacity(edges, min(cuts(edges))) and not any(excess[v] for v in range(2, 6))


def test_euler_tours():
    rng, found = random.Random(0), 0
    for _ in range(60):
        cycles = [[rng.randrange(4) for _ in range(rng.randint(0, 3))] for _ in range(2)]
        pairs = [pair for cycle in cycles for pair in zip(cycle, cycle[1:] + cycle[:1])] + [(0, 1)] * rng.choice(
            [0, 0, 1]
        )
        edges = List((u, v, "no weight", at) for at, (u, v) in enumerate(pairs))
        wanted = {walk for walk, rows in walks(edges, 0, False) if len(rows) == len(edges) and walk[-1] == 0}
        assert_one_of(wanted, "euler_tour", edges, 0)
        if wanted:
            graph, found = Graph.of(edges, (0,), weighted=False), found + 1
            assert Counter(tuple(graph.labels[v] for v in t) for t in all_answers.tours(graph, 0)) == Counter(wanted)
    assert found > 15


def test_a_table_gives_its_own_rows_and_exact_amounts(route):
    rng = random.Random(1)
    rows = [(rng.randrange(30), rng.randrange(30), Fraction(rng.randint(0, 9), 4)) for _ in range(150)]
    pool, (tails, heads, weights) = Set(reversed(range(41))), map(Vec.of, zip(*rows))
    table = Table(["u", "v", "w"], [Picked(pool, pool.positions(tails)), Picked(pool, pool.positions(heads)), weights])
    for name, terminals in (("spanning_tree", ()), ("matching", ()), ("shortest_path", (0, 1))):
        found = BUILTINS[name](table, *terminals)
        assert all(row in table for row in found)
        assert [row.cells for row in found] == list(BUILTINS[name](List(rows), *terminals))
    assert BUILTINS["max_flow"](table, 0, 1) == BUILTINS["max_flow"](List(rows), 0, 1)


@pytest.mark.parametrize("heaviest", [1, 9])
def test_a_bipartite_matching_weighs_what_the_blossom_method_finds(heaviest, monkeypatch):
    monkeypatch.setattr(best_matching, "FEW_EDGES", 0)
    rng = random.Random(heaviest)
    for _ in range(15):
        pairs = {(u, -v) for u in range(1, 9) for v in (u, rng.randint(1, 8), rng.randint(1, 8))}
        edges = List((u, v, rng.randint(1, heaviest)) for u, v in sorted(pairs))
        for name, method, rows in (
            ("matching", nx.max_weight_matching, edges[4:]),
            ("perfect_matching", nx.min_weight_matching, edges),
        ):
            graph, found = nx.Graph((u, v, {"weight": w}) for u, v, w in rows), BUILTINS[name](List(rows))
            assert len(set(ends(found))) == 2 * len(found)
            assert sum(row[2] for row in found) == sum(graph.edges[pair]["weight"] for pair in method(graph))


def test_components_and_tree_decompositions(route):
    for edges in multigraphs(80):
        vertices = Set([4, 0, 3, 1, 2])
        graph = nx.empty_graph(vertices)
        graph.add_edges_from(row[:2] for row in edges if 5 not in row[:2])
        parts = [[v for v in vertices if v in part] for part in nx.connected_components(graph)]
        assert [list(part) for part in BUILTINS["components"](vertices, edges)] == parts
        bags = BUILTINS["tree_decomposition"](vertices, edges)
        assert sorted(bag[0] for bag, _ in bags) == sorted(vertices)
        assert all(any(u in bag and v in bag for bag, _ in bags) for u, v in graph.edges)
        for place, (bag, parent) in enumerate(bags, 1):
            assert parent < place and set(bag) - set(bags[parent - 1][0] if parent else ()) == {bag[0]}


@pytest.mark.parametrize(
    "claim",
    [
        "circuit([2, 3, 1]) and circuit([1]) and circuit([]) and circuit({0: 5, 5: 0})",
        "not (circuit([2, 1, 3]) or circuit([2, 3, 2]) or circuit([2, 3, 4]) or circuit([0]))",
        "shortest_path([], 1, 1) == [] and euler_tour([], 7) == [7] and min_cut([], 1, 2) == {1}",
        "spanning_tree([(1, 2, sqrt(5)), (2, 3, sqrt(2)), (1, 3, 2)]) == [(2, 3, sqrt(2)), (1, 3, 2)]",
        "matching([(1, 2, sqrt(2)), (2, 3, 2.83), (3, 4, sqrt(2))]) == [(2, 3, 2.83)]",
        "count(perfect_matching([(1, 2, sqrt(2)), (2, 3, 0), (3, 4, 1/3)])) == 2",
        "max_flow([(1, 2, sqrt(2)), (2, 3, 3/2)], 1, 3) == [(1, 2, sqrt(2)), (2, 3, sqrt(2))]",
        "spanning_tree([(1, 2, 2^70 + 1), (1, 2, 2^70)]) == [(1, 2, 2^70)]",
        "max(count(bag) for (bag, _) in tree_decomposition(1..9, [(i, i mod 9 + 1) for i in 1..9])) == 3",
    ],
)
def test_claims(claim):
    assert evaluate(parse_expression(claim), {}) is True


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("shortest_path([(1, 2, 1), (3, 4, -1/2)], 1, 2)", r"not negative, but one edge is \(3, 4, -0.5\)"),
        ("min_cut([(1, 2, -1)], 1, 2)", "capacities that are not negative"),
        ("max_flow([(1, 2)], 1, 1)", "two different vertices"),
        ("shortest_path([(1, 2)], 1, 3)", "no path from 1 to 3"),
        ("euler_tour([(1, 2)], 1)", "1 has the odd degree 1"),
        ('matching([(1, 2, "heavy")])', "expected a number"),
        ("spanning_tree([1, 2])", "expected an edge"),
    ],
)
def test_errors_are_located(call, cause):
    with pytest.raises(SpecError, match=cause) as caught:
        evaluate(parse_expression(f"count({call})"), {})
    assert caught.value.location.column == 7
