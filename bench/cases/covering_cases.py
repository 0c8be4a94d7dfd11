"""The covering and packing problems."""

import random

import networkx as nx
from case import Case
from networkx.algorithms import approximation


def graph_of(path):
    """A DIMACS graph, or an edge list."""
    lines = [line.split() for line in path.read_text().splitlines()]
    if any(line[:1] == ["p"] for line in lines):
        return nx.Graph(tuple(map(int, line[1:3])) for line in lines if line[:1] == ["e"])
    return nx.Graph(tuple(map(int, line)) for line in lines if line and line[0] != "#")


def size_by(function):
    return lambda path: len(function(graph_of(path)))


def two_variable(sign):
    """Rows that one hidden point satisfies."""
    rng = random.Random(1)
    hidden, rows = [rng.randint(0, 9) for _ in range(500)], []
    for _ in range(2000):
        (x, y), a, b = rng.sample(range(500), 2), rng.randint(1, 3), sign * rng.randint(1, 3)
        rows.append((a, x, b, y, a * hidden[x] + b * hidden[y] - rng.randint(0, 6)))
    cost = {x: rng.randint(min(0, 9 * sign), 9) for x in range(500)}
    return {"Variables": list(range(500)), "high": dict.fromkeys(cost, 9), "cost": cost, "rows": rows}


def intervals():
    rng = random.Random(1)
    starts = [(job, rng.randrange(3000)) for job in range(300) for _ in range(3)]
    return {"intervals": [(job, start, start + rng.randint(5, 30)) for job, start in starts]}


def triples():
    rng = random.Random(1)
    return {"members": {number: set(rng.sample(range(200), 3)) for number in range(300)}}


COVER = ("rounding", "pay_edges", "nemhauser_trotter")
COVER_PEER = {"pay_edges": size_by(approximation.min_weighted_vertex_cover)}
INDEPENDENT = ("maximal", "min_degree", "two_opt", "partitioning", "nemhauser_trotter", "ramsey", "clique_removal")
REMOVING = ("weighted_classes", "without_cliques", "shrinking_cliques", "edge_removal")
PARTIAL = ("lagrangean", "local_ratio", "without_pruning")
INDEPENDENT_PEERS = {
    "maximal": size_by(lambda graph: nx.maximal_independent_set(graph, seed=0)),
    "ramsey": size_by(lambda graph: approximation.ramsey_R2(graph)[1]),
    "clique_removal": size_by(approximation.maximum_independent_set),
}
CLIQUE = ("min_degree", "two_opt", "partitioning", "colour_removal", "theta")
CLIQUE_PEER = {"colour_removal": size_by(approximation.max_clique)}
RANDOM_SAT = "max_sat/file_rwms_wcnf_L2_V100_C300_0.wcnf"

CASES = [
    Case("VertexCover", "dimacs_graphs/frb30-15-1.mis", COVER, networkx=COVER_PEER),
    Case("VertexCover", "graph_formats/wiki-Vote.txt", COVER, networkx=COVER_PEER),
    Case("SetCover", "set_cover/scp41.txt", ("greedy", "local_ratio", "rounding")),
    Case("SetCover", "set_cover/scpa1.txt", ("greedy", "local_ratio", "rounding")),
    Case("FeedbackVertexSet", "feedback_vertex_set/pace2016_public_002.graph", ("becker_geiger",)),
    Case("FeedbackVertexSet", "feedback_vertex_set/pace2016_public_003.graph", ("becker_geiger",)),
    Case("PartialVertexCover", "graph_formats/polbooks.gml", PARTIAL, values={"t": 300}),
    Case("TwoVariableIP", "500 variables, 2,000 monotone rows", ("monotone",), lambda: two_variable(-1)),
    Case("TwoVariableIP", "500 variables, 2,000 covering rows", ("half_integral",), lambda: two_variable(1)),
    Case("IndependentSet", "dimacs_graphs/frb30-15-1.mis", INDEPENDENT, networkx=INDEPENDENT_PEERS),
    Case("IndependentSet", "dimacs_graphs/myciel4.col", ("t_opt", "clique_free", "theta", *REMOVING)),
    Case("IndependentSet", "feedback_vertex_set/pace2016_public_005.graph", ("t_opt", "theta", *REMOVING)),
    Case("Clique", "dimacs_graphs/C125.9.clq", CLIQUE, networkx=CLIQUE_PEER),
    Case("Clique", "dimacs_graphs/keller4.clq", CLIQUE, networkx=CLIQUE_PEER),
    Case("SetPacking", "set_cover/scp41.txt", ("greedy",)),
    Case("SetPacking", "300 sets of three", ("greedy", "local_search"), triples),
    Case("Knapsack", "knapsack/knapPI_1_10000_1000_1", ("better_one", "fptas"), parameters={"fptas": {"eps": 0.01}}),
    Case("Knapsack", "knapsack/knapPI_3_1000_1000_1", ("better_one", "fptas"), parameters={"fptas": {"eps": 0.05}}),
    Case("IntervalSelection", "300 jobs, 900 intervals", ("greedy",), intervals),
    Case("CardinalityMaxSat", RANDOM_SAT, ("sviridenko",), values={"limit": 20}),
    Case("MaxSat", RANDOM_SAT, ("coins", "rounding", "better_one")),
    Case("DenseSubgraph", "graph_formats/polbooks.gml", ("peeling", "hyperplanes"), values={"k": 35}),
]
