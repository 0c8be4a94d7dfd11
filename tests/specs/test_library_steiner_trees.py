"""The Steiner tree procedures against networkx, the exact solver and published optima."""

import itertools
import random
from fractions import Fraction

import networkx as nx
import pytest

import approxspec
from approxspec.backends.procedures.hypertrees import lightest_hypertree

STEINER = approxspec.load("SteinerTree")


@pytest.mark.parametrize("unit", [1, Fraction(1, 8), 10**30])
@pytest.mark.parametrize(("seed", "few_edges"), [(0, 0), (1, 0), (2, 1000)])
def test_the_tree_weighs_at_most_the_spanning_tree_of_the_distances(seed, few_edges, unit, monkeypatch):
    monkeypatch.setattr("approxspec.backends.procedures.steiner_trees._FEW_EDGES", few_edges)
    rng, graph = random.Random(seed), nx.MultiGraph()
    pairs = [(v, rng.randrange(v)) for v in range(1, 25)] + [(rng.randrange(25), rng.randrange(25)) for _ in range(40)]
    graph.add_weighted_edges_from((u, v, unit * rng.randint(0, 9)) for u, v in pairs)
    graph.add_node("island")
    terminals, closure = rng.sample(range(25), 7), nx.Graph()
    for u, v in itertools.combinations(terminals, 2):
        closure.add_edge(u, v, weight=nx.dijkstra_path_length(graph, u, v))
    spanning = sum(weight for _, _, weight in nx.minimum_spanning_tree(closure).edges(data="weight"))
    for algorithm, extra in (("spanning_tree", {}), ("three_restricted", {}), ("three_restricted", {"exact_up_to": 0})):
        result = STEINER.solve(graph, {"terminals": terminals, **extra}, algorithm=algorithm)
        assert result.ok and result.value <= spanning
        assert nx.is_tree(nx.MultiGraph((edge.u, edge.v) for edge in result.solution["tree"]))


@pytest.mark.parametrize("algorithm", [None, "spanning_tree", "three_restricted", "matroid_parity"])
def test_an_isolated_vertex_a_single_terminal_and_weights_below_one(algorithm):
    graph = {"V": list("abcz"), "edges": [("a", "b", 0.5), ("a", "c", 0.125), ("c", "b", 0.25)]}
    assert STEINER.solve(graph, {"terminals": ["a", "b"]}, algorithm=algorithm).value == Fraction(3, 8)
    assert STEINER.solve(graph, {"terminals": ["z"]}, algorithm=algorithm).solution == {"tree": ()}
    assert STEINER.solve(graph, {"terminals": ["a", "b", "z"]}, algorithm=algorithm).status == "infeasible"


def test_a_pace_instance(data):
    result = STEINER.solve(data / "steiner_tree" / "pace2018_track1_instance001.gr")
    assert (result.status, result.value) == ("optimal", 503)


def hypertree_weight(links, stars):
    """With the lightest links that complete these stars; None, if the stars close a cycle."""
    graph = nx.MultiGraph((a, b, {"weight": -1}) for ends, _ in stars for a, b in itertools.pairwise(ends))
    if stars and not nx.is_forest(graph):
        return None
    graph.add_weighted_edges_from((*ends, weight) for ends, weight in links)
    return nx.minimum_spanning_tree(graph).size("weight") + sum(weight + 2 for _, weight in stars)


@pytest.mark.parametrize("seed", range(40))
def test_matroid_parity_finds_a_lightest_hypertree(seed):
    """Low weights make many trees tie."""
    rng = random.Random(seed)
    size, top = rng.randint(3, 9), rng.choice([1, 3, 30])
    links = [((v, rng.randrange(v)), rng.randint(0, top)) for v in range(1, size)]
    stars = [(tuple(rng.sample(range(size), 3)), rng.randint(0, 3 * top // 2)) for _ in range(7)]
    choices = (each for count in range(5) for each in itertools.combinations(stars, count))
    least = min(weight for each in choices if (weight := hypertree_weight(links, each)) is not None)
    assert hypertree_weight(links, [stars[at] for at in lightest_hypertree(size, links, stars, seed)]) == least


def test_matroid_parity_avoids_the_star_that_lures_the_greedy_rule():
    """Each gadget has two stars that save 3 each, and one across them that saves 4."""
    edges = []
    for first in range(0, 16, 4):
        edges += [(at, at + 1, 15) for at in range(first, first + 4)]
        edges += [((first, side), first + at + side, 9) for side in (0, 2) for at in range(3)]
        edges += [((first, "lure"), first + at, weight) for at, weight in ((1, 9), (2, 8), (3, 9))]
    data = {"edges": edges, "terminals": list(range(17))}
    assert STEINER.solve(data, algorithm="three_restricted").value == 4 * 56
    assert STEINER.solve(data, {"eps": 0.01}, algorithm="matroid_parity").value == 4 * 54


def test_matroid_parity_refuses_too_many_terminals():
    with pytest.raises(approxspec.SpecError, match=r"can take about \d+ terminals"):
        lightest_hypertree(400, [((v - 1, v), 20) for v in range(1, 400)], [((0, 1, 2), 30)], 0)
