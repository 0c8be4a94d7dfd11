"""Textbook models, written by hand in PySCIPOpt, each with a reader for its benchmark files."""

import itertools
import json
import sys
from collections import defaultdict
from pathlib import Path

from pyscipopt import Model, quicksum

model = Model()
model.hideOutput()
text = Path(sys.argv[2]).read_text()
words = iter(text.split())
lines = [line.split() for line in text.splitlines() if line.strip()]


def take(count, kind=int):
    return [kind(word) for word in itertools.islice(words, count)]


def facility_location():
    sites, clients = take(2)
    is_open = [model.addVar(vtype="B", obj=float(take(2, str)[1])) for _ in range(sites)]
    for _ in range(clients):
        serves = [model.addVar(obj=cost) for cost in take(sites + 1, float)[1:]]
        model.addCons(quicksum(serves) == 1)
        for serve, site in zip(serves, is_open):
            model.addCons(serve <= site)


def set_cover():
    elements, sets = take(2)
    chosen = [model.addVar(vtype="B", obj=cost) for cost in take(sets)]
    for _ in range(elements):
        model.addCons(quicksum(chosen[at - 1] for at in take(*take(1))) >= 1)


def knapsack():
    count, capacity = take(2)
    items = [take(2) for _ in range(count)]
    model.addCons(quicksum(size * model.addVar(vtype="B", obj=profit) for profit, size in items) <= capacity)
    model.setMaximize()


def vertex_cover():
    chosen = defaultdict(lambda: model.addVar(vtype="B", obj=1))
    for _, u, v in (line for line in lines if line[0] == "e"):
        model.addCons(chosen[u] + chosen[v] >= 1)


def steiner_tree():
    """Wong's directed flows, one for each terminal."""
    edges = [line[1:] for line in lines if line[0] == "E"]
    root, *terminals = [line[1] for line in lines if line[0] == "T"]
    arcs = [(a, b, model.addVar(vtype="B", obj=int(w))) for u, v, w in edges for a, b in ((u, v), (v, u))]
    for terminal in terminals:
        balance = defaultdict(list)
        for tail, head, bought in arcs:
            model.addCons((flow := model.addVar()) <= bought)
            balance[tail].append(flow)
            balance[head].append(-flow)
        for vertex, flows in balance.items():
            model.addCons(quicksum(flows) == (vertex == root) - (vertex == terminal))


def linear_ordering():
    (n,) = take(1)
    w = [take(n) for _ in range(n)]
    before = {(i, j): model.addVar(vtype="B") for i, j in itertools.combinations(range(n), 2)}
    for i, j, k in itertools.combinations(range(n), 3):
        model.addCons(0 <= (before[i, j] + before[j, k] - before[i, k] <= 1))  # noqa: SIM300
    model.setObjective(quicksum(w[i][j] * x + w[j][i] * (1 - x) for (i, j), x in before.items()), "maximize")


{
    "FacilityLocation": facility_location,
    "SetCover": set_cover,
    "Knapsack": knapsack,
    "VertexCover": vertex_cover,
    "SteinerTree": steiner_tree,
    "MaxAcyclicSubgraph": linear_ordering,
}[sys.argv[1]]()
model.optimize()
print(json.dumps({"value": model.getObjVal()}))
