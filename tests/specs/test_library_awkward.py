"""Every library problem on small awkward instances, alone and with each algorithm, against brute force.

An instance may be empty or infeasible, and has isolated vertices, loops, parallel edges, zeros, fractions and text
labels wherever its problem allows them. Each maker gives the data and the optimum, or None if there is none.
"""

import importlib
import os
import pkgutil
import random
import re
from fractions import Fraction
from itertools import accumulate, combinations, permutations, product

import networkx as nx
import pytest
from scipy.optimize import linprog

import approxspec
from approxspec.api.catalogue import entries

AMOUNTS = [0, Fraction(1, 3), 1, 1, 2, Fraction(5, 2), 7]
LABELS = ["a", "10", 10, "Zürich", 0, -3]
ROUNDS = int(os.environ.get("APPROXSPEC_EXAMPLES", 120)) // 60
REFUSALS = "does not apply|no common end|takes at most|triangle inequality|complete graph|a clique of|feasible rounding"


class Dice(random.Random):
    def labels(self, least=0, most=5):
        return self.sample(LABELS, self.randint(least, most))

    def some(self, make, most=5):
        return [make() for _ in range(self.randint(0, most))]

    def part(self, items):
        return {item for item in items if self.random() < 0.5}

    def amount(self):
        return self.choice(AMOUNTS)

    def positive(self):
        return self.choice(AMOUNTS[1:])

    def amounts(self, keys, positive=False):
        return {key: self.positive() if positive else self.amount() for key in keys}

    def pairs(self, items, most=7):
        return self.some(lambda: (self.choice(items), self.choice(items)), most) if items else []

    def rising(self, items, most=6):
        return self.some(lambda: tuple(sorted(self.sample(items, 2), key=items.index)), most) if items[1:] else []

    def weighted(self, pairs):
        return [(u, v, self.amount()) for u, v in pairs]

    def spans(self, n):
        return self.some(lambda: sorted((self.randint(1, n), self.randint(1, n))), 4)


def subsets(items):
    return [each for size in range(len(items) + 1) for each in combinations(items, size)]


def maps(options):
    return [dict(zip(options, each)) for each in product(*options.values())]


def least(values):
    return min(values, default=None)


def most(values):
    return max(values, default=None)


def graph_of(vertices, edges, kind=nx.MultiGraph):
    graph = nx.empty_graph(vertices, kind)
    graph.add_edges_from(edge[:2] for edge in edges)
    return graph


def total(weight, keys):
    return sum(weight[key] for key in keys)


def lightest_edges(vertices, edges, holds):
    return least(sum(e[2] for e in kept) for kept in subsets(edges) if holds(graph_of(vertices, kept)))


def vertex_problem(best, holds, wanted=False):
    def make(dice):
        V = dice.labels(0, 6)
        data = {"V": V, "edges": dice.pairs(V, 9), "weight": dice.amounts(V) if dice.random() < 0.6 else {}}
        data |= {"t": dice.randint(0, len(data["edges"]) + 1)} if wanted else {}
        return data, best(sum(data["weight"].get(v, 1) for v in S) for S in subsets(V) if holds(S, **data))

    return make


def leaves_a_forest(S, V, edges, **_):
    rest = graph_of(V, edges).subgraph(set(V) - set(S))
    return rest.number_of_edges() == len(rest) - nx.number_connected_components(rest)


def is_clique(S, edges, **_):
    return all((u, v) in edges or (v, u) in edges for u, v in combinations(S, 2))


def set_problem(best, given, holds):
    def make(dice):
        elements, sets = dice.labels(), dice.labels()
        members, weight = {s: dice.part(elements) for s in sets}, dice.amounts(sets)
        allowed = [S for S in subsets(sets) if all(holds(sum(x in members[s] for s in S)) for x in elements)]
        data = {"Elements": elements, "Sets": sets, "members": members, given: weight}
        return data, best(total(weight, S) for S in allowed)

    return make


def satisfiability(dice, limited):
    names = dice.labels()
    clauses = dice.some(lambda: (dice.part(names), dice.part(dice.part(names)), dice.amount(), dice.random() < 0.1))
    limit = dice.randint(0, 6) if limited else 6
    met = ([bool(c[0] & set(S) or c[1] - set(S)) for c in clauses] for S in subsets(names) if len(S) <= limit)
    allowed = (each for each in met if all(ok or not c[3] for c, ok in zip(clauses, each)))
    data = {"Variables": names, "clauses": clauses} | ({"limit": limit} if limited else {})
    return data, most(sum(c[2] * ok for c, ok in zip(clauses, each)) for each in allowed)


def dense_subgraph(dice):
    V = dice.labels(1)
    edges, k = dice.weighted(dice.pairs(V)), dice.randint(1, len(V))
    inside = (sum(w for u, v, w in edges if u in S and v in S) for S in combinations(V, k))
    return {"V": V, "edges": edges, "k": k}, max(inside)


def knapsack(dice):
    items, room = dice.some(lambda: (dice.amount(), dice.positive()), 7), dice.positive()
    fitting = (S for S in subsets(items) if sum(size for _, size in S) <= room)
    return {"items": items, "capacity": room}, max(sum(profit for profit, _ in S) for S in fitting)


def interval_selection(dice):
    rows = dice.some(lambda: (dice.choice(LABELS[:3]), start := dice.amount() - 1, start + dice.positive()), 7)
    fine = (
        S for S in subsets(rows) if all(a[0] != b[0] and (a[2] <= b[1] or b[2] <= a[1]) for a, b in combinations(S, 2))
    )
    return {"intervals": rows}, max(map(len, fine))


def two_variable(dice):
    names = dice.labels(0, 3)
    low = {x: dice.randint(-1, 1) for x in names}
    high, cost = {x: low[x] + dice.randint(0, 3) for x in names}, {x: dice.amount() - dice.randint(0, 1) for x in names}
    rows = [
        (dice.randint(-2, 2), x, dice.randint(-2, 2), y, dice.randint(-3, 2), dice.choice([0, 0, 2]), dice.amount())
        for x, y in dice.pairs(names, 3)
    ]
    values = []
    for value in maps({x: range(low[x], high[x] + 1) for x in names}):
        short = [max(0, c - a * value[x] - b * value[y]) for a, x, b, y, c, _, _ in rows]
        if all(by <= row[5] for by, row in zip(short, rows)):
            values.append(sum(cost[x] * value[x] for x in names) + sum(by * row[6] for by, row in zip(short, rows)))
    return {"Variables": names, "low": low, "high": high, "cost": cost, "rows": rows}, least(values)


def ordering(dice, kind):
    V, k = dice.labels(0, 4), dice.randint(2, 3)
    arcs = [(*arc, dice.randint(1, 2) if kind == "offsets" else 1) for arc in dice.weighted(dice.pairs(V))]
    lists = {v: dice.sample(range(-1, 4), dice.randint(1, 3)) for v in V}
    options = {
        "levels": dict.fromkeys(V, range(k)),
        "cut": dict.fromkeys(V, range(2)),
        "order": dict.fromkeys(V, range(4)),
    }
    rising = (sum(w for u, v, w, by in arcs if at[u] + by <= at[v]) for at in maps(options.get(kind, lists)))
    data = {"V": V, "arcs": arcs if kind == "offsets" else [arc[:3] for arc in arcs]}
    return data | ({"k": k} if kind == "levels" else {} if kind in options else {"labels": lists}), max(rising)


def dag_edge_deletion(dice):
    V, k = dice.labels(), dice.randint(1, 3)
    arcs = dice.weighted(dice.rising(V, 7))
    short = (S for S in subsets(arcs) if nx.dag_longest_path_length(graph_of(V, S, nx.DiGraph)) < k)
    return {"V": V, "k": k, "arcs": arcs}, sum(a[2] for a in arcs) - max(sum(a[2] for a in S) for S in short)


def exactly(value):
    return Fraction(value).limit_denominator(1000)


def best_revenue(items, customers):
    """One LP for each set of buyers."""
    revenues = [0]
    for buyers in subsets(customers)[1:] if items else ():
        rows = [[item in wanted for item in items] for wanted, _ in buyers]
        revenues.append(-linprog([-sum(each) for each in zip(*rows)], rows, [float(b) for _, b in buyers]).fun)
    return exactly(max(revenues))


def vertex_pricing(dice):
    V = dice.labels()
    edges = [(u, v, dice.positive()) for u, v in dice.pairs(V, 6) if u != v]
    return {"V": V, "edges": edges}, best_revenue(V, [(e[:2], e[2]) for e in edges])


def bundle_pricing(dice):
    items = dice.labels(0, 4)
    customers = dice.some(lambda: (dice.part(items), dice.positive()), 4)
    return {"items": items, "customers": customers}, best_revenue(items, customers)


def unit_demand(dice):
    items = dice.labels(0, 4)
    customers = [(set(pair) | dice.part(dice.part(items[:2])), dice.positive()) for pair in dice.pairs(items, 5)]
    prices = maps(dict.fromkeys(items, frozenset(AMOUNTS)))
    paid = (sum(bill for wanted, top in customers if (bill := min(map(p.get, wanted))) <= top) for p in prices)
    return {"items": items, "customers": customers}, max(paid)


def highway(dice):
    n = dice.randint(1, 4)
    drivers = [(*span, dice.positive()) for span in dice.spans(n)]
    return {"n": n, "drivers": drivers}, best_revenue(
        range(1, n + 1), [(range(a, b + 1), top) for a, b, top in drivers]
    )


def tollbooth(dice):
    V = dice.labels(1)
    roads = [tuple(dice.sample([v, dice.choice(V[:at])], 2)) for at, v in enumerate(V) if at]
    drivers, tree = [(*pair, dice.positive()) for pair in dice.pairs(V, 4)], graph_of(V, roads)
    routes = [([r for r in roads if set(r) <= set(nx.shortest_path(tree, s, t))], top) for s, t, top in drivers]
    return {"V": V, "roads": roads, "drivers": drivers}, best_revenue(roads, routes)


def interval_feasibility(dice):
    n, slack = dice.randint(1, 3), dice.choice([0, 1, 1, 2])
    rows = [(*span, *sorted((dice.amount(), dice.amount())), dice.amount()) for span in dice.spans(n)]

    def feasible(S):
        ones = [[first <= at <= last for at in range(1, n + 1)] for first, last, *_ in S]
        sides = [float(r[3] * (1 + slack)) for r in S] + [-float(r[2]) / (1 + slack) for r in S]
        box = (0, float(max(row[3] for row in rows)))
        return linprog([0] * n, ones + [[-x for x in row] for row in ones], sides, bounds=box).success

    return {"n": n, "rows": rows, "slack": slack}, max(
        sum(r[4] for r in S) for S in subsets(rows) if not S or feasible(S)
    )


def machines(dice, best, worst):
    size, m = dice.amounts(dice.labels()), dice.randint(1, 3)
    speed = dice.amounts(range(1, m + 1), True) if dice.random() < 0.5 else dict.fromkeys(range(1, m + 1), 2)
    plans = maps(dict.fromkeys(size, speed))
    ends = (worst(Fraction(sum(size[j] for j in size if at[j] == i)) / speed[i] for i in speed) for at in plans)
    return {"Jobs": list(size), "m": m, "size": size, "speed": speed}, best(ends)


def orders(jobs, before):
    return [order for order in permutations(jobs) if all(order.index(a) < order.index(b) for a, b in before)]


def online(dice):
    jobs, m = dice.labels(0, 4), dice.randint(1, 3)
    length, before = dice.amounts(jobs, True), dice.rising(jobs, 3)

    def makespan(order, machine):
        end = {}
        for j in order:
            end[j] = length[j] + max((end[i] for i in end if machine[i] == machine[j] or (i, j) in before), default=0)
        return max(end.values(), default=0)

    ends = (makespan(order, at) for order in orders(jobs, before) for at in maps(dict.fromkeys(jobs, range(m))))
    return {"Jobs": jobs, "m": m, "length": length, "before": before}, min(ends)


def released(dice):
    jobs = dice.labels(0, 4)
    length, release = dice.amounts(jobs, True), dice.amounts(jobs)
    ends = (accumulate(order, lambda now, j: max(now, release[j]) + length[j], initial=0) for order in orders(jobs, []))
    return {"Jobs": jobs, "length": length, "release": release}, min(map(sum, ends))


def weighted_completion(dice):
    jobs = dice.labels()
    length = dice.amounts(jobs, True) if dice.random() < 0.3 else {job: dice.randint(1, 3) for job in jobs}
    weight, before = dice.amounts(jobs), dice.rising(jobs)
    ends = (zip(order, accumulate(map(length.get, order))) for order in orders(jobs, before))
    data = {"Jobs": jobs, "length": length, "weight": weight, "before": before}
    return data, min(sum(weight[job] * end for job, end in each) for each in ends)


def facilities(dice):
    opening, clients, on_a_line = dice.amounts(dice.labels(0, 3)), dice.amounts(dice.labels(0, 4)), dice.random() < 0.8
    place = dice.amounts(opening)
    cost = {i: {j: abs(place[i] - at) if on_a_line else dice.amount() for j, at in clients.items()} for i in opening}
    enough = (S for S in subsets(opening) if S or not clients)
    data = {"Sites": list(opening), "Clients": list(clients), "opening": opening, "cost": cost}
    return data, least(total(opening, S) + sum(min(cost[i][j] for i in S) for j in clients) for S in enough)


def joins(graph, groups):
    return all(nx.has_path(graph, u, v) for group in groups for u, v in combinations(group, 2))


def steiner(dice, several):
    V = dice.labels()
    edges, groups = dice.weighted(dice.pairs(V, 8)), dice.some(lambda: dice.part(V), 2) if several else [dice.part(V)]
    data = {"V": V, "edges": edges, "terminals": dict(enumerate(groups)) if several else groups[0]}
    return data, lightest_edges(V, edges, lambda graph: joins(graph, groups))


def steiner_network(dice):
    V = dice.labels(0, 4)
    edges, demands = dice.weighted(dice.pairs(V, 8)), [(*pair, dice.randint(0, 2)) for pair in dice.rising(V, 2)]

    def holds(graph):
        return all(
            nx.cut_size(graph, S) >= paths for s, t, paths in demands for S in subsets(V) if s in S and t not in S
        )

    return {"V": V, "edges": edges, "demands": demands}, lightest_edges(V, edges, holds)


def spanner(dice):
    V, stretch = dice.labels(), dice.choice([1, 2, 2, 3, 9])
    edges = dice.weighted(dice.pairs(V, 8))

    def holds(graph):
        return all(v in nx.single_source_shortest_path_length(graph, u, stretch) for u, v, _ in edges)

    return {"V": V, "edges": edges, "stretch": stretch}, lightest_edges(V, edges, holds)


def out_connected(dice):
    V, unit = dice.labels(0, 4), dice.random() < 0.5
    place, need = dice.amounts(V), {v: dice.choice([0, 0, 1, 2, 3]) for v in V}
    edges = [(u, v, 1 if unit else abs(place[u] - place[v])) for u, v in combinations(V, 2) if dice.random() < 0.9]

    def holds(graph):
        paths = nx.connectivity.local_node_connectivity
        return all(paths(nx.Graph(graph), r, v) >= need[r] for r, v in permutations(V, 2) if need[r])

    return {"V": V, "edges": edges, "need": need}, lightest_edges(V, edges, holds)


def ring(dice, routed):
    points = [-4, 0, 1, 7, 10**12]
    ends = dice.some(lambda: dice.sample(range(5), 2), 4 if routed else 5)

    def colours(arcs):
        links = [{(s + step) % 5 for step in range((t - s) % 5)} for s, t in arcs]
        clashes = [(a, b) for a, b in combinations(range(len(arcs)), 2) if links[a] & links[b]]
        tries = product(*(range(1, at + 2) for at in range(len(arcs))))
        return min(max(colour, default=0) for colour in tries if all(colour[a] != colour[b] for a, b in clashes))

    routings = product(*((arc, arc[::-1]) if routed else (arc,) for arc in ends))
    return {"requests" if routed else "arcs": [(points[s], points[t]) for s, t in ends]}, min(map(colours, routings))


def dispersion(dice):
    """With two points and whole sides, an optimum lies on the grid of sixths."""
    width, height, k = dice.randint(1, 3), dice.randint(1, 2), dice.randint(1, 2)
    spans = ((sorted(dice.sample(range(width + 1), 2)), sorted(dice.sample(range(height + 1), 2))) for _ in range(2))
    boxes = [(x[0], y[0], x[1], y[1]) for x, y in spans if dice.random() < 0.5]
    room = {
        (x, y): min(
            x,
            y,
            6 * width - x,
            6 * height - y,
            *(max(6 * a - x, 6 * b - y, x - 6 * c, y - 6 * d) for a, b, c, d in boxes),
        )
        for x, y in product(range(6 * width + 1), range(6 * height + 1))
    }
    two = (min(room[p], room[q], max(abs(p[0] - q[0]), abs(p[1] - q[1]))) for p, q in product(room, room))
    data = {"width": width, "height": height, "k": k, "obstacles": boxes}
    return data, Fraction(max(room.values() if k == 1 else two), 6)


def distances(dice, points, symmetric):
    d = dice.amounts(product(points, repeat=2))
    return {(a, b): (a != b) * min(d[a, b], d[b, a]) for a, b in d} if symmetric else d


def tours(dice):
    cities = dice.labels(1, 6)
    d = distances(dice, cities, dice.random() < 0.7)
    lengths = (sum(d[pair] for pair in zip(order, order[1:] + order[:1])) for order in permutations(cities))
    return {"Cities": cities, "d": d}, min(lengths)


def centres(dice, combine):
    points, k = dice.labels(1, 6), dice.randint(1, 3)
    d = distances(dice, points, combine is max)
    costs = (combine(min(d[p, c] for c in S) for p in points) for S in subsets(points) if 1 <= len(S) <= k)
    return {"Points": points, "k": k, "d": d}, min(costs)


def cuts(dice):
    V = dice.labels(0, 6)
    edges = [(u, v, w * dice.choice([1, 1, -1])) for u, v, w in dice.weighted(dice.pairs(V, 9))]
    return {"V": V, "edges": edges}, max(sum(w for u, v, w in edges if (u in S) != (v in S)) for S in subsets(V))


def multiway_cuts(dice):
    V = dice.labels(2, 6)
    edges, terminals = dice.weighted(dice.pairs(V, 9)), dice.sample(V, dice.randint(2, len(V)))
    parts = maps({v: [v] if v in terminals else terminals for v in V})
    data = {"V": V, "edges": edges, "terminals": set(terminals)}
    return data, min(sum(w for u, v, w in edges if part[u] != part[v]) for part in parts)


def bins(dice):
    items = dice.labels()
    size = dice.amounts(items, positive=True)
    capacity = max(size.values(), default=1) + dice.amount()
    packings = maps(dict.fromkeys(items, range(len(items))))
    fitting = (p for p in packings if all(sum(size[i] for i in p if p[i] == b) <= capacity for b in p.values()))
    return {"Items": items, "size": size, "capacity": capacity}, min(len(set(p.values())) for p in fitting)


def coverage(dice):
    elements, sets, k = dice.labels(), dice.labels(), dice.randint(1, 3)
    members, weight = {s: dice.part(elements) for s in sets}, dice.amounts(elements)
    best = max(total(weight, set().union(*map(members.get, S))) for S in subsets(sets) if len(S) <= k)
    return {"Elements": elements, "Sets": sets, "members": members, "profit": weight, "k": k}, best


MAKERS = {
    "BinPacking": bins,
    "DominatingSet": vertex_problem(least, lambda S, V, edges, **_: nx.is_dominating_set(graph_of(V, edges), S)),
    "KCenter": lambda dice: centres(dice, max),
    "KMedian": lambda dice: centres(dice, sum),
    "MaxCoverage": coverage,
    "MaxCut": cuts,
    "MultiwayCut": multiway_cuts,
    "TravellingSalesman": tours,
    "ArcColouring": lambda dice: ring(dice, False),
    "BundlePricing": bundle_pricing,
    "CardinalityMaxSat": lambda dice: satisfiability(dice, True),
    "Clique": vertex_problem(most, is_clique),
    "DagEdgeDeletion": dag_edge_deletion,
    "DenseSubgraph": dense_subgraph,
    "Dispersion": dispersion,
    "FacilityLocation": facilities,
    "FeedbackVertexSet": vertex_problem(least, leaves_a_forest),
    "Highway": highway,
    "IndependentSet": vertex_problem(most, lambda S, edges, **_: not any(u in S and v in S for u, v in edges)),
    "IntervalFeasibility": interval_feasibility,
    "IntervalSelection": interval_selection,
    "Knapsack": knapsack,
    "MachineCovering": lambda dice: machines(dice, max, min),
    "Makespan": lambda dice: machines(dice, min, max),
    "MaxAcyclicSubgraph": lambda dice: ordering(dice, "order"),
    "MaxDiCut": lambda dice: ordering(dice, "cut"),
    "MaxKOrdering": lambda dice: ordering(dice, "levels"),
    "MaxSat": lambda dice: satisfiability(dice, False),
    "OffsetOrdering": lambda dice: ordering(dice, "offsets"),
    "OnlineScheduling": online,
    "OutConnected": out_connected,
    "PartialVertexCover": vertex_problem(
        least, lambda S, edges, t, **_: sum(u in S or v in S for u, v in edges) >= t, True
    ),
    "ReleaseCompletion": released,
    "RestrictedOrdering": lambda dice: ordering(dice, "lists"),
    "RingRouting": lambda dice: ring(dice, True),
    "SetCover": set_problem(least, "cost", lambda times: times >= 1),
    "SetPacking": set_problem(most, "weight", lambda times: times <= 1),
    "Spanner": spanner,
    "SteinerForest": lambda dice: steiner(dice, True),
    "SteinerNetwork": steiner_network,
    "SteinerTree": lambda dice: steiner(dice, False),
    "Tollbooth": tollbooth,
    "TwoVariableIP": two_variable,
    "UnitDemandPricing": unit_demand,
    "VertexCover": vertex_problem(least, lambda S, edges, **_: all(u in S or v in S for u, v in edges)),
    "VertexPricing": vertex_pricing,
    "WeightedCompletion": weighted_completion,
}


class Lowest(Dice):
    """Every size is the least that the problem allows."""

    def randint(self, low, high):
        return low


@pytest.fixture(scope="module", autouse=True)
def imported():
    """Each solve runs in a fork, which would import these anew."""
    own = pkgutil.walk_packages(importlib.import_module("approxspec.backends").__path__, "approxspec.backends.")
    for name in ["approxspec.api.solve_instance", "highspy", "pyscipopt", "scs", "flint", *(each.name for each in own)]:
        importlib.import_module(name)


def check(result, optimum, data):
    if optimum is None:
        assert result.status == "infeasible", data
        return
    assert result.ok and all(each.holds for each in result.guarantees), data
    if result.bound is not None:
        assert min(result.value, result.bound) <= optimum <= max(result.value, result.bound), data
    if result.status == "optimal" or result.algorithm is None:
        assert (result.status, result.value) == ("optimal", optimum), data


@pytest.mark.parametrize("entry", list(entries()), ids=lambda entry: entry.name)
def test_a_problem_and_its_algorithms_agree_with_brute_force(entry):
    spec = approxspec.load(entry.name)
    for dice in [Lowest(0), *(Dice(f"{entry.name} {seed}") for seed in range(ROUNDS))]:
        data, optimum = MAKERS[entry.name](dice)
        check(spec.solve(data), optimum, data)
        for algorithm in entry.algorithms:
            try:
                result = spec.solve(data, algorithm=algorithm.name)
            except approxspec.SpecError as error:
                assert re.search(REFUSALS, error.cause), (error, data)
            else:
                check(result, optimum, data)
