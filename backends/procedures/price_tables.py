"""Takes a tree decomposition and each item's possible prices, and gives the best prices, by bucket elimination.

Items count from 1. Bags are those of `tree_decomposition`, and a customer is the items wanted and a budget.
"""

import itertools
from collections.abc import Sequence
from functools import reduce

import numpy as np

from ...compiler.runtime.numbers import Number
from ...compiler.runtime.vectors import Array
from ..registry import procedure

Bags = Sequence[tuple[tuple[int, ...], int]]
Customers = Sequence[tuple[Sequence[int], Number]]


def _spread(table: Array, axes: Sequence[int], onto: Sequence[int]) -> Array:
    turned = table.transpose([axes.index(item) for item in onto if item in axes])
    return turned[tuple(slice(None) if item in axes else None for item in onto)]


def _best_prices(bags: Bags, options: Sequence[Array], customers: Customers, cheapest: bool) -> list[Number]:
    home = {bag[0]: place for place, (bag, _) in enumerate(bags)}
    served: list[list[tuple[tuple[int, ...], Number]]] = [[] for _ in bags]
    for wanted, budget in customers:
        served[max(home[item] for item in wanted)].append((tuple(sorted(wanted)), budget))
    terms: list[dict[tuple[int, ...], Array]] = [{} for _ in bags]
    picks: dict[int, Array] = {}
    for place, (bag, parent) in reversed(list(enumerate(bags))):
        own, axes = terms[place], (*bag[1:], bag[0])
        for items, budget in served[place]:
            bills = reduce(np.minimum if cheapest else np.add, (_spread(options[i - 1], [i], items) for i in items))
            own[items] = own.get(items, 0) + np.where(bills <= budget, bills, 0)
        table = np.zeros([len(options[item - 1]) for item in axes], options[0].dtype)
        while own:
            items, term = own.popitem()
            table += _spread(term, items, axes)
        best = table.argmax(axis=-1, keepdims=True)
        picks[place] = best.astype(np.min_scalar_type(table.shape[-1]))
        if parent:
            earned = np.take_along_axis(table, best, -1)[..., 0]
            terms[parent - 1][bag[1:]] = terms[parent - 1].get(bag[1:], 0) + earned
    chosen: dict[int, int] = {}
    for place, (bag, _) in enumerate(bags):
        chosen[bag[0]] = picks[place].item(*(chosen[item] for item in bag[1:]), 0)
    return [each.item(chosen[item]) for item, each in enumerate(options, 1)]


@procedure()
def table_of_options(
    bags: Bags, options: Sequence[Sequence[Number]], customers: Customers, cheapest: bool
) -> list[Number]:
    return _best_prices(bags, [np.fromiter(each, object) for each in options], customers, cheapest)


@procedure()
def table_of_integers(bags: Bags, counts: Sequence[int], customers: Customers) -> list[Number]:
    """Each item's price is a whole number below its count."""
    kind = np.int32 if (len(counts) + len(customers)) * max(counts, default=0) < 2**31 else np.int64
    return _best_prices(bags, [np.arange(count, dtype=kind) for count in counts], customers, False)


@procedure()
def kuratowski_vertices(cliques: Sequence[Sequence[int]]) -> list[int]:
    """The branching vertices of a small part of the cliques' union that is not planar; none if it is planar."""
    import networkx as nx

    graph = nx.Graph([pair for clique in cliques for pair in itertools.combinations(clique, 2)])
    if nx.is_planar(graph):
        return []
    order = [vertex for part in nx.connected_components(graph) for vertex in nx.bfs_tree(graph, min(part))]
    size = 8
    while nx.is_planar(part := graph.subgraph(order[:size])):
        size *= 2
    part = nx.k_core(nx.Graph(part), 2)
    if part.number_of_edges() <= 400:  # The search for a Kuratowski subgraph tests planarity once for each edge.
        part = nx.check_planarity(part, counterexample=True)[1]
    return sorted(vertex for vertex, degree in part.degree if degree > 2)
