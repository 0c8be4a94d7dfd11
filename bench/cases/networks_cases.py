"""Steiner forests and networks, spanners, out-connected subgraphs, and rings."""

import itertools
import random

from case import Case


def network(size, more, heaviest):
    """A ring with chords to the second next vertex, which is 4-connected, and more edges at random."""
    rng = random.Random(1)
    pairs = {tuple(sorted((v, (v + step) % size))) for v in range(size) for step in (1, 2)}
    pairs |= set(rng.sample(list(itertools.combinations(range(size), 2)), more))
    pairs = rng.sample(sorted(pairs), len(pairs))
    return {"V": list(range(size)), "edges": [(u, v, rng.randint(1, heaviest)) for u, v in pairs]}


def city_blocks():
    rng = random.Random(1)
    places = enumerate([(rng.randrange(100), rng.randrange(100)) for _ in range(25)])
    pairs = itertools.combinations(places, 2)
    return {"edges": [(u, v, abs(p[0] - q[0]) + abs(p[1] - q[1])) for (u, p), (v, q) in pairs]}


def pairs(count, points):
    rng = random.Random(1)
    return [tuple(rng.sample(range(points), 2)) for _ in range(count)]


CASES = [
    Case(
        "SteinerForest",
        "200 vertices, 15 pairs",
        ("local_ratio",),
        lambda: {**network(200, 400, 20), "terminals": dict(enumerate(map(set, pairs(15, 200))))},
    ),
    Case(
        "SteinerNetwork",
        "40 vertices, 12 demands",
        ("iterated_rounding", "pruned_rounding"),
        lambda: {**network(40, 60, 20), "demands": [(s, t, 1 + s % 3) for s, t in pairs(12, 40)]},
    ),
    Case("Spanner", "40 vertices, stretch 2", ("greedy", "densest_stars"), lambda: network(40, 250, 3)),
    Case("Spanner", "graph_formats/polbooks.gml", ("greedy",), values={"stretch": 3}),
    Case(
        "OutConnected",
        "40 vertices, 3 paths",
        ("matching", "forests", "directed"),
        lambda: {**network(40, 80, 1), "need": {0: 3}},
    ),
    Case("OutConnected", "25 places, 2 roots", ("metric",), lambda: {**city_blocks(), "need": {0: 3, 1: 2}}),
    Case("ArcColouring", "100 arcs, 20 points", ("cutting", "flow_rounding"), lambda: {"arcs": pairs(100, 20)}),
    Case("RingRouting", "50 requests, 12 nodes", ("cutting", "flow_rounding"), lambda: {"requests": pairs(50, 12)}),
]
