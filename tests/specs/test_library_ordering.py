"""The ordering procedures on digraphs larger than the families, and on real files."""

import random
from collections import Counter

import networkx as nx
import pytest

import approxspec
from approxspec.backends.procedures.ordering import sparse_digraph
from approxspec.backends.registry import lookup
from approxspec.compiler.runtime.python_values import from_python, to_python


def in_the_language(name):
    return lambda *arguments: list(to_python(lookup(name)(*map(from_python, arguments))))


peeled_order, reinserted = map(in_the_language, ["peeled_order", "reinserted"])


@pytest.mark.parametrize("seed", range(10))
def test_the_peeled_order_keeps_half_and_all_of_an_acyclic_digraph(seed):
    rng, vertices = random.Random(seed), list(range(40))
    arcs = [(*rng.sample(vertices, 2), rng.randint(0, 9)) for _ in range(150)]
    hidden = rng.sample(vertices, 40)
    acyclic = [arc for arc in arcs if hidden.index(arc[0]) < hidden.index(arc[1])]
    for graph, share in ((arcs, 2), (acyclic, 1)):
        place = {vertex: at for at, vertex in enumerate(peeled_order(vertices, graph))}
        assert len(place) == 40
        assert share * sum(w for u, v, w in graph if place[u] < place[v]) >= sum(w for _, _, w in graph)


@pytest.mark.parametrize("seed", range(20))
def test_no_move_of_one_vertex_improves_the_reinserted_order(seed):
    rng, vertices = random.Random(seed), list(range(14))
    arcs = [(rng.choice(vertices), rng.choice(vertices), rng.randint(0, 9)) for _ in range(rng.randint(5, 80))]

    def worth(order):
        return sum(w for u, v, w in arcs if order.index(u) < order.index(v))

    found = reinserted(vertices, arcs)
    assert sorted(found) == vertices and worth(found) >= worth(vertices)
    for vertex in vertices:
        rest = [other for other in found if other != vertex]
        assert max(worth([*rest[:at], vertex, *rest[at:]]) for at in vertices) == worth(found)


def test_the_sparse_digraph_has_its_girth_and_degree():
    arcs = sparse_digraph(300, 4, 6, seed=3)
    graph = nx.Graph(arc[:2] for arc in arcs)
    assert graph.number_of_edges() == len(arcs) > 450 and nx.girth(graph) >= 6
    assert max(Counter(end for arc in arcs for end in arc[:2]).values()) <= 8


def test_a_linear_ordering_benchmark(data):
    result = approxspec.load("MaxAcyclicSubgraph").solve(data / "acyclic_subgraph" / "N-be75eec")
    assert (result.status, result.value) == ("optimal", 236464)
