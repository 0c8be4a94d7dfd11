"""The Steiner tree procedures against networkx, the exact solver and published optima."""

import itertools
import random
from fractions import Fraction

import networkx as nx
import pytest

import approxspec

STEINER = approxspec.load("SteinerTree")


@pytest.mark.parametrize("unit", [1, Fraction(1, 8), 10**30])
@pytest.mark.parametrize("seed", range(2))
def test_the_tree_weighs_at_most_the_spanning_tree_of_the_distances(seed, unit):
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


@pytest.mark.parametrize("algorithm", [None, "spanning_tree", "three_restricted"])
def test_an_isolated_vertex_a_single_terminal_and_weights_below_one(algorithm):
    graph = {"V": list("abcz"), "edges": [("a", "b", 0.5), ("a", "c", 0.125), ("c", "b", 0.25)]}
    assert STEINER.solve(graph, {"terminals": ["a", "b"]}, algorithm=algorithm).value == Fraction(3, 8)
    assert STEINER.solve(graph, {"terminals": ["z"]}, algorithm=algorithm).solution == {"tree": ()}
    assert STEINER.solve(graph, {"terminals": ["a", "b", "z"]}, algorithm=algorithm).status == "infeasible"


def test_a_pace_instance(data):
    result = STEINER.solve(data / "steiner_tree" / "pace2018_track1_instance001.gr")
    assert (result.status, result.value) == ("optimal", 503)
