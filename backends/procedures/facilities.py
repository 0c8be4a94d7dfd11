"""Facility location. Each procedure takes the language's own `opening` and `cost`, and gives the sites to open.

`shares` lists the LP's positive assignments as (site, client, share).
"""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...compiler.columnar.constant_columns import numbers
from ...compiler.runtime.numbers import Number, divide
from ...compiler.runtime.values import Map, Set, brief
from ...compiler.runtime.vectors import Vec
from ..registry import DeadEnd, Refusal, procedure

Shares = Sequence[tuple[Any, Any, Number]]
Chances = list[tuple[int, Number]]  # Sites, of which at most one opens, with their probabilities.


class _Places:
    """Sites and clients are positions, and all costs share one scale."""

    def __init__(self, opening: Map, cost: Map, shares: Shares = ()) -> None:
        self.sites, self.clients = cost.keys.axes
        if len(self.clients) and not len(self.sites):
            raise DeadEnd("there is no site")
        both = Vec.concat([numbers(opening.column), numbers(cost.column)])
        self.scale, self.opening = both.denominator, both.numerators[: len(self.sites)].tolist()
        self.matrix = both.numerators[len(self.sites) :].reshape(len(self.sites), len(self.clients))
        self.cost = self.matrix.tolist()
        self.served: list[dict[int, Number]] = [{} for _ in self.clients]
        for site, client, share in shares:
            self.served[self.clients.position(client)][self.sites.position(site)] = share

    def named(self, sites: Any) -> Set:
        return Set(self.sites[site] for site in sites)

    def nearest_first(self, client: int) -> list[int]:
        return sorted(self.served[client], key=lambda site: self.cost[site][client])

    def clusters(self, near: Sequence[Sequence[int]], keys: Sequence[Number]) -> Iterator[tuple[int, list[int]]]:
        """Each centre, by rising key, with the clients that are left and share a site with it."""
        left = sorted(range(len(near)), key=keys.__getitem__)
        while left:
            sites = set(near[left[0]])
            yield left[0], [client for client in left if not sites.isdisjoint(near[client])]
            left = [client for client in left if sites.isdisjoint(near[client])]

    def dual_clusters(self, duals: Sequence[Number]) -> Iterator[tuple[int, list[int]]]:
        means = [sum(share * self.cost[i][j] for i, share in each.items()) for j, each in enumerate(self.served)]
        return self.clusters([list(each) for each in self.served], [self.scale * v + c for v, c in zip(duals, means)])


@procedure(raw=True)
def metric_service_costs(opening: Map, cost: Map) -> bool:
    """True, if no client is cheaper to reach by way of another client and another site."""
    places = _Places(opening, cost)
    matrix = places.matrix if places.matrix.max(initial=0) < 1 << 60 else places.matrix.astype(object)
    for site, row in enumerate(matrix if matrix.size else ()):
        apart = (row + matrix).min(axis=1)
        for other, client in np.argwhere(row > apart[:, None] + matrix)[:1].tolist():
            via = places.clients[int((row + matrix[other]).argmin())]
            i, k, j = brief(places.sites[site]), brief(places.sites[other]), brief(places.clients[client])
            detour = f"cost[{i}, {brief(via)}] + cost[{k}, {brief(via)}] + cost[{k}, {j}]"
            raise Refusal(f"the costs break the triangle inequality: cost[{i}, {j}] > {detour}")
    return True


@procedure(raw=True)
def cheapest_stars(opening: Map, cost: Map) -> Set:
    """Again and again, the site and the unserved clients with the least cost for each."""
    places = _Places(opening, cost)
    orders, left = np.argsort(places.matrix, axis=1, kind="stable").tolist(), set(range(len(places.clients)))
    opened: dict[int, None] = {}

    def star(site: int) -> tuple[Number, int, list[int]]:
        total, members = 0 if site in opened else places.opening[site], list[int]()
        for client in filter(left.__contains__, orders[site]):
            if members and places.cost[site][client] * len(members) > total:
                break
            total += places.cost[site][client]
            members.append(client)
        return divide(total, len(members)), site, members

    queue = sorted(star(site) for site in range(len(orders))) if left else []
    while left:
        _, site, members = queue[0]
        if left.issuperset(members):  # Else it has grown dearer since.
            opened[site] = None
            left.difference_update(members)
        if left:
            heapq.heapreplace(queue, star(site))
    return places.named(opened)


@procedure(raw=True)
def filtering_levels(opening: Map, cost: Map, shares: Shares) -> list[Number]:
    """The values of α at which some client's α-point moves."""
    places = _Places(opening, cost, shares)
    sums = (
        itertools.accumulate(map(each.__getitem__, places.nearest_first(j))) for j, each in enumerate(places.served)
    )
    return [level for level, _ in itertools.groupby(sorted([1, *itertools.chain.from_iterable(sums)]))]


@procedure(raw=True)
def filtered_sites(opening: Map, cost: Map, shares: Shares, alpha: Number) -> Set:
    """Each client keeps the nearest sites that serve a share α of it. Each cluster opens its centre's cheapest."""
    places, near, radii = _Places(opening, cost, shares), [], []
    for client, served in enumerate(places.served):
        order = places.nearest_first(client)
        last = next(
            site for site, share in zip(order, itertools.accumulate(map(served.__getitem__, order))) if share >= alpha
        )
        radii.append(places.cost[last][client])
        near.append([site for site in order if places.cost[site][client] <= radii[-1]])
    return places.named(min(near[centre], key=places.opening.__getitem__) for centre, _ in places.clusters(near, radii))


@procedure(raw=True)
def augmented_sites(opening: Map, cost: Map, start: Set) -> Set:
    """While a site saves more than it costs, the one that saves most for its cost opens."""
    places = _Places(opening, cost)
    opened, matrix = [places.sites.position(site) for site in start], places.matrix.astype(object)
    while opened:
        savings = np.maximum(matrix[opened].min(axis=0) - matrix, 0).sum(axis=1).tolist()
        if not (useful := [site for site, saving in enumerate(savings) if saving > places.opening[site]]):
            break
        opened.append(min(useful, key=lambda site: divide(places.opening[site], savings[site])))
    return places.named(opened)


@procedure(raw=True)
def clustered_sites(opening: Map, cost: Map, shares: Shares, duals: Sequence[Number]) -> Set:
    """Each cluster opens the site of its centre that serves the whole cluster at least cost."""
    places = _Places(opening, cost, shares)
    return places.named(
        min(places.served[centre], key=lambda i: places.opening[i] + sum(places.cost[i][j] for j in members))
        for centre, members in places.dual_clusters(duals)
    )


def _mean_cost(places: _Places, draws: Sequence[Chances], orders: Sequence[Sequence[int]]) -> Number:
    """A site that opens twice is paid twice, as in the analysis."""
    total = sum(places.opening[site] * chance for draw in draws for site, chance in draw)
    by_site: dict[int, list[tuple[int, Number]]] = {}
    for at, draw in enumerate(draws):
        for site, chance in draw:
            by_site.setdefault(site, []).append((at, chance))
    for client, order in enumerate(orders):
        unserved: Number
        unserved, left = 1, dict[int, Number]()
        for site, (at, chance) in ((near, each) for near in order for each in by_site.get(near, ())):
            served = divide(unserved * chance, left.setdefault(at, 1))
            total, unserved, left[at] = total + served * places.cost[site][client], unserved - served, left[at] - chance
            if unserved == 0:
                break
    return total


@procedure(raw=True)
def rounded_sites(opening: Map, cost: Map, shares: Shares, duals: Sequence[Number]) -> Set:
    """Chudak and Shmoys's rounding, fixed by conditional expectations.

    Each centre draws one of its sites. What remains of a site is split where its clients' shares differ, so that the
    solution is complete, and each part is drawn on its own.
    """
    places = _Places(opening, cost, shares)
    draws: list[Chances] = [list(places.served[centre].items()) for centre, _ in places.dual_clusters(duals)]
    centres, central = len(draws), {site: share for draw in draws for site, share in draw}
    used = sorted({site for served in places.served for site in served})
    for site in used:
        levels = sorted(
            [central.get(site, 0), *(x[site] for x in places.served if x.get(site, 0) > central.get(site, 0))]
        )
        draws += [[(site, high - low)] for low, high in itertools.pairwise(levels) if high > low]
    orders = [sorted(used, key=lambda site: places.cost[site][client]) for client in range(len(places.clients))]
    for at, draw in enumerate(draws):
        outcomes: list[Chances] = [[(site, 1)] for site, _ in draw]
        outcomes += [[]] * (at >= centres)
        if len(outcomes) > 1:
            draws[at] = min(
                outcomes, key=lambda each: _mean_cost(places, [*draws[:at], each, *draws[at + 1 :]], orders)
            )
    return places.named(site for draw in draws for site, _ in draw)
