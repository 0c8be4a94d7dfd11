"""The pricing problems."""

import random

from case import Case


def highway(n=100, m=2000):
    """Uniform trips. A budget is the trip's length times a rate from 1 to 10."""
    rng = random.Random(1)
    trips = [sorted((rng.randint(1, n), rng.randint(1, n))) for _ in range(m)]
    return {"n": n, "drivers": [(a, b, rng.randint(b - a + 1, 10 * (b - a + 1))) for a, b in trips]}


def pairs(n=10_000, m=50_000):
    """Uniform pairs, with budgets from 1 to 100."""
    rng = random.Random(1)
    return {"V": list(range(n)), "edges": [(*rng.sample(range(n), 2), rng.randint(1, 100)) for _ in range(m)]}


def with_budgets(edges, top=50):
    rng = random.Random(1)
    return {"edges": [(u, v, rng.randint(1, top)) for u, v in edges]}


def two_tree(n=500):
    """Each new vertex joins both ends of an edge, so the width is 2."""
    rng, edges = random.Random(1), [(0, 1)]
    for vertex in range(2, n):
        edges += [(end, vertex) for end in rng.choice(edges)]
    return with_budgets(edges)


def grid(side=20):
    cells = [(x, y) for x in range(side) for y in range(side)]
    steps = [(x * side + y, x * side + y + step) for x, y in cells for step, at in ((side, x), (1, y)) if at < side - 1]
    return with_budgets(steps)


def apex_grid(side=8):
    return with_budgets([edge[:2] for edge in grid(side)["edges"]] + [(side**2, cell) for cell in range(side**2)])


def small_clique():
    return with_budgets(((u, v) for v in range(5) for u in range(v)), 2)


def ring(n=1000):
    return with_budgets((at, (at + 1) % n) for at in range(n))


def short_ring():
    return with_budgets(((at, (at + 1) % 8) for at in range(8)), 3)


def bundles(n=300):
    rng = random.Random(1)
    starts = [rng.randrange(n) for _ in range(4 * n)]
    return {"customers": [(set(rng.sample(range(at, at + 3), rng.randint(1, 3))), rng.randint(1, 50)) for at in starts]}


def choices():
    return {"customers": [({u, v}, budget) for u, v, budget in grid()["edges"]]}


def from_one_end():
    return {"n": 100, "drivers": [(1, last, budget) for _, last, budget in highway()["drivers"]]}


def commuters(n=200):
    rng = random.Random(1)
    roads = [(rng.randrange(max(0, v - 5), v), v) for v in range(1, n)]
    return {"roads": roads, "drivers": [(0, rng.randrange(1, n), rng.randint(1, 100)) for _ in range(1000)]}


def three_leaves():
    rng = random.Random(1)
    roads = [(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)]
    return {"roads": roads, "drivers": [(*rng.sample(range(7), 2), rng.randint(1, 20)) for _ in range(20)]}


def intervals():
    rows = [(first, last, budget, budget + 2) for first, last, budget in highway(7, 20)["drivers"]]
    return {"n": 7, "rows": rows, "slack": 1}


CASES = [
    Case(
        "VertexPricing", "10,000 items, 50,000 customers", ("uniform", "balcan_blum", "k_partite", "annealing"), pairs
    ),
    Case("VertexPricing", "500 items, width 2", ("treewidth",), two_tree, parameters={"treewidth": {"eps": 0.01}}),
    Case("VertexPricing", "20 × 20 grid", ("degree_four", "planar"), grid),
    Case("VertexPricing", "8 × 8 grid and an apex", ("minor_free",), apex_grid),
    Case("VertexPricing", "clique of 5, budgets to 2", ("subgraph_rounding",), small_clique),
    Case("VertexPricing", "cycle of 1,000", ("degree_two",), ring),
    Case("VertexPricing", "cycle of 8, budgets to 3", ("sherali_adams",), short_ring),
    Case("BundlePricing", "300 items, 1,200 customers", ("uniform", "treewidth", "annealing"), bundles),
    Case(
        "UnitDemandPricing", "20 × 20 grid", ("uniform", "balcan_blum", "k_partite", "degree_four", "planar"), choices
    ),
    Case("UnitDemandPricing", "300 items, 1,200 customers", ("treewidth",), bundles),
    Case("Highway", "100 segments, 2,000 drivers", ("uniform", "balcan_blum", "annealing", "repricing"), highway),
    Case("Highway", "the same, all from one end", ("rooted",), from_one_end),
    Case("Highway", "7 segments, 20 drivers", ("dissection",), lambda: highway(7, 20)),
    Case("Tollbooth", "200 places, 1,000 drivers", ("uniform", "rooted", "annealing"), commuters),
    Case("Tollbooth", "three leaves, 6 roads, 20 drivers", ("dissection",), three_leaves),
    Case("IntervalFeasibility", "7 columns, 20 rows", ("dissection",), intervals),
]
