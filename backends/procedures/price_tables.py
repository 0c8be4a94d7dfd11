"""Pricing by dynamic programming over a tree decomposition."""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from ...compiler.runtime.numbers import Number, divide, normalise
from ...compiler.runtime.values import brief
from ...compiler.runtime.vectors import Array
from ...grammar.limits import limit
from ..registry import Refusal, procedure
from .pricing import Customer, best_uniform, common_unit, numbered, revenue

Bag = tuple[int, tuple[int, ...], tuple[int, ...]]  # Its parent's position, the items shared with it, and the rest.


def _named(items: Sequence[Any], positions: Iterable[int]) -> str:
    ordered = sorted(positions)
    return ", ".join(brief(items[at]) for at in ordered[:12]) + (", …" if len(ordered) > 12 else "")


def _graph(size: int, customers: Sequence[Customer]) -> Any:
    import networkx as nx

    graph = nx.empty_graph(size)
    graph.add_edges_from(pair for wanted, _ in customers for pair in itertools.combinations(wanted, 2))
    return graph


def decomposed(items: Sequence[Any], customers: Sequence[Customer], width: int) -> list[Bag]:
    """Parents first. Least degree first is a heuristic, which finds the least width only up to 2."""
    import networkx as nx
    from networkx.algorithms.approximation.treewidth import MinDegreeHeuristic, treewidth_decomp

    def check(bag: Any) -> None:
        if len(bag) > width + 1:
            cause = f"no tree decomposition of width {width} was found: one bag holds {_named(items, bag)}"
            raise Refusal(cause, fix="raise `width`")

    def next_item(rest: dict[int, set[int]]) -> Any:
        at = heuristic.best_node(rest)
        check(rest if at is None else {at, *rest[at]})  # A wide graph would take long to finish.
        return at

    for wanted, _ in customers:
        check(wanted)
    graph = _graph(len(items), customers)
    heuristic = MinDegreeHeuristic(graph)
    tree = treewidth_decomp(graph, next_item)[1]
    root = next(iter(tree))
    bags: list[Bag] = [(-1, (), tuple(sorted(root)))]
    place = {root: 0}
    for parent, bag in nx.bfs_edges(tree, root):
        place[bag] = len(bags)
        bags.append((place[parent], tuple(sorted(bag & parent)), tuple(sorted(bag - parent))))
    return bags


def _check_work(items: Sequence[Any], bags: Sequence[Bag], counts: Sequence[int], cost: int) -> None:
    cells = [math.prod(counts[at] for at in shared + own) for _, shared, own in bags]
    if cost * sum(cells) > limit("work") or max(cells) > limit("model"):
        _, shared, own = bags[cells.index(max(cells))]
        room = min(limit("work") // (cost * len(bags)), limit("model")) ** (1 / max(len(shared + own), 1))
        raise Refusal(
            f"the tables are too large: the bag of {_named(items, shared + own)} has up to "
            f"{brief(max((counts[at] for at in shared + own), default=0))} prices an item, and about {int(room):,} fit",
            fix="take a larger `eps` if there is one, or raise --limit work=N and --limit model=N",
        )


def _spread(table: Array, axes: Sequence[int], onto: Sequence[int]) -> Array:
    turned = table.transpose([axes.index(at) for at in onto if at in axes])
    return turned[tuple(slice(None) if at in axes else None for at in onto)]


def best_choices(
    bags: Sequence[Bag], options: Sequence[Array], customers: Sequence[Customer], cheapest: bool = False
) -> list[Number]:
    """The best prices among each item's options."""
    if not options:
        return []
    home = {at: place for place, (_, _, own) in enumerate(bags) for at in own}
    terms: list[dict[tuple[int, ...], Array]] = [{} for _ in bags]

    def add(place: int, axes: tuple[int, ...], table: Array) -> None:
        terms[place][axes] = terms[place][axes] + table if axes in terms[place] else table

    served: list[list[Customer]] = [[] for _ in bags]
    for wanted, budget in customers:
        served[max(home[at] for at in wanted)].append((tuple(sorted(wanted)), budget))
    picks: dict[int, Array] = {}
    for place, (parent, shared, own) in reversed(list(enumerate(bags))):
        for wanted, budget in served[place]:
            bills = reduce(np.minimum if cheapest else np.add, (_spread(options[at], [at], wanted) for at in wanted))
            add(place, wanted, np.where(bills <= budget, bills, 0))
        shape = [len(options[at]) for at in shared + own]
        table = np.zeros(shape, options[0].dtype)
        while terms[place]:
            axes, term = terms[place].popitem()
            table += _spread(term, axes, shared + own)
        table = table.reshape(math.prod(shape[: len(shared)]), -1)
        best = table.argmax(axis=1)
        picks[place] = best.astype(np.min_scalar_type(table.shape[1])).reshape(shape[: len(shared)])
        if shared:
            add(parent, shared, table[np.arange(len(table)), best].reshape(picks[place].shape))
    chosen: dict[int, Any] = {}
    for place, (_, shared, own) in enumerate(bags):
        pick = picks[place][tuple(chosen[at] for at in shared)]
        chosen.update(zip(own, np.unravel_index(pick, [len(options[at]) for at in own])))
    return [each.item(chosen[at]) for at, each in enumerate(options)]


def best_listed(
    items: Sequence[Any], options: Sequence[Any], customers: Sequence[Customer], width: int, cheapest: bool = False
) -> list[Number]:
    """For options that are any numbers."""
    bags = decomposed(items, customers, width)
    _check_work(items, bags, [len(each) for each in options], 20)
    return best_choices(bags, [np.fromiter(each, object) for each in options], customers, cheapest)


def _on_grid(items: Sequence[Any], customers: Sequence[Customer], unit: Number, width: int) -> list[Number]:
    bags = decomposed(items, customers, width)
    scaled = [(wanted, budget // unit) for wanted, budget in customers]
    counts: list[Any] = [1] * len(items)
    for wanted, budget in scaled:
        for at in wanted:
            counts[at] = max(counts[at], budget + 1)
    _check_work(items, bags, counts, 1)
    kind = np.int32 if (width + 1 + len(scaled)) * max(counts, default=0) < 2**31 else np.int64
    return [normalise(unit * each) for each in best_choices(bags, [np.arange(n, dtype=kind) for n in counts], scaled)]


def _nearly_best(items: Sequence[Any], customers: Sequence[Customer], eps: Number, width: int) -> list[Number]:
    """Rounding prices down to the unit loses less than one unit for each item sold."""
    if not customers:
        return [0] * len(items)
    unit = divide(eps * best_uniform(customers)[1], sum(len(wanted) for wanted, _ in customers))
    if all(len(wanted) <= 2 for wanted, _ in customers):  # Then the LP of any set of buyers is half-integral.
        unit = max(unit, divide(common_unit(budget for _, budget in customers), 2))
    return _on_grid(items, customers, unit, width)


def best_cheapest(items: Sequence[Any], customers: Sequence[Customer], width: int) -> list[Number]:
    """Exact: a price can rise to the least budget of its buyers, or with no buyer to the top, and lose nothing."""
    top = max((budget for _, budget in customers), default=0)
    options = [[top] for _ in items]
    for wanted, budget in customers:
        for at in wanted:
            if budget not in options[at]:
                options[at].append(budget)
    return best_listed(items, options, customers, width, cheapest=True)


@procedure()
def treewidth_prices(items: Sequence[Any], rows: Sequence[Any], eps: Number, width: int) -> list[Number]:
    return _nearly_best(items, numbered(items, rows), eps, width)


@procedure()
def treewidth_cheapest_prices(items: Sequence[Any], rows: Sequence[Any], width: int) -> list[Number]:
    return best_cheapest(items, numbered(items, rows), width)


def _check_planar(items: Sequence[Any], graph: Any) -> None:
    import networkx as nx

    if nx.is_planar(graph):
        return
    order = [at for part in nx.connected_components(graph) for at in nx.bfs_tree(graph, min(part))]
    size = 8
    while nx.is_planar(part := graph.subgraph(order[:size])):
        size *= 2
    part = nx.k_core(nx.Graph(part), 2)
    if part.number_of_edges() <= 400:  # The search for a Kuratowski subgraph tests planarity once for each edge.
        part = nx.check_planarity(part, counterexample=True)[1]
    branching = _named(items, (at for at, degree in part.degree if degree > 2))
    raise Refusal(f"the graph is not planar: see the paths between {branching}", fix="pass `any_genus = true`")


@procedure()
def layered_prices(
    items: Sequence[Any], rows: Sequence[Any], layers: int, eps: Number, width: int, any_genus: bool, cheapest: bool
) -> list[Number]:
    """Baker's method: for each shift, ignore the customers who join one band of breadth-first layers to the next."""
    import networkx as nx

    customers = numbered(items, rows)
    graph = _graph(len(items), customers)
    if not any_genus:
        _check_planar(items, graph)
    depth: dict[int, int] = {}
    for start in graph:
        if start not in depth:
            depth.update(nx.single_source_shortest_path_length(graph, start))
    tries = []
    for shift in range(min(layers, max(depth.values(), default=0) + 1)):
        kept = [each for each in customers if len({(depth[at] - shift - 1) // layers for at in each[0]}) == 1]
        tries.append(best_cheapest(items, kept, width) if cheapest else _nearly_best(items, kept, eps, width))
    return max(tries, key=lambda prices: revenue(prices, customers, cheapest))


@procedure()
def best_whole_revenue(items: Sequence[Any], rows: Sequence[Any], width: int) -> Number:
    customers = numbered(items, rows)
    return revenue(_on_grid(items, customers, 1, width), customers)


def _bag_pricings(
    items: Sequence[Any], rows: Sequence[Any], width: int, options: Sequence[Any], most: int
) -> list[Any]:
    """Every way to price every bag, parents first, as lists of pairs of an item and its price."""
    lifted = math.comb(len(items), min(width + 1, len(items))) * most ** min(width + 1, len(items))
    if lifted > (room := limit("work") // 100_000):
        cause = f"{len(items):,} items with up to {brief(most)} prices each are too many for level {width + 1}"
        raise Refusal(f"{cause}: the LP may have {room:,} variables", fix="raise --limit work=N")
    return [
        [(items[at], price) for at, price in zip(shared + own, prices)]
        for _, shared, own in decomposed(items, numbered(items, rows), width)
        for prices in itertools.product(*(options[at] for at in shared + own))
    ]


@procedure()
def bag_pricings(items: Sequence[Any], rows: Sequence[Any], width: int, top: int) -> list[Any]:
    return _bag_pricings(items, rows, width, [range(top + 1)] * len(items), top + 1)


@procedure()
def listed_bag_pricings(items: Sequence[Any], rows: Sequence[Any], width: int, top: Number) -> list[Any]:
    """An item's price is `top`, or the budget of one of its customers."""
    options = [{top: None} for _ in items]
    for wanted, budget in numbered(items, rows):
        for at in wanted:
            options[at][budget] = None
    return _bag_pricings(items, rows, width, options, max(map(len, options), default=0))


@procedure()
def agreeing_prices(items: Sequence[Any], support: Sequence[Any]) -> list[Number]:
    """For each bag in turn, the first pricing in the LP's support that agrees with the prices set so far."""
    prices: dict[Any, Number] = {}
    for pricing in support:
        if all(prices.get(item, price) == price for item, price in pricing):
            prices.update(pricing)
    return [prices[item] for item in items]
