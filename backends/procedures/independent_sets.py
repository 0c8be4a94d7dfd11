"""Combinatorial algorithms for independent sets, from the papers of Halldórsson and of Schiermeyer."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...compiler.runtime.numbers import Number
from ...compiler.runtime.values import brief
from ...grammar.limits import enforce
from ..registry import Refusal, procedure

Graph = dict[int, set[int]]


def simple_graph(vertices: Sequence[Any], edges: Iterable[Any]) -> Graph:
    """The neighbours of each position. A vertex with a loop is in no independent set, and is left out."""
    number = {vertex: at for at, vertex in enumerate(vertices)}
    near: Graph = {at: set() for at in range(len(vertices))}
    for u, v, *_ in edges:
        near[number[u]].add(number[v])
        near[number[v]].add(number[u])
    looped = {at for at, others in near.items() if at in others}
    return {at: others - looped for at, others in near.items() if at not in looped}


def _take(near: Graph, vertex: int) -> set[int]:
    """Deletes a vertex and its neighbours, and gives the vertices whose degree fell."""
    gone = {vertex, *near[vertex]}
    touched = set().union(*(near.pop(at) for at in gone)) - gone
    for at in touched:
        near[at].difference_update(gone if len(gone) < len(near[at]) else near[at] & gone)
    return touched


@procedure()
def least_degree_set(vertices: Sequence[Any], edges: Sequence[Any]) -> list[Any]:
    near, chosen = simple_graph(vertices, edges), []
    heap = sorted((len(others), at) for at, others in near.items())
    while near:
        if (vertex := heapq.heappop(heap)[1]) in near:
            chosen.append(vertices[vertex])
            for at in _take(near, vertex):
                heapq.heappush(heap, (len(near[at]), at))
    return chosen


def _thin_parts(near: Graph) -> list[set[int]]:
    """Lovász's partition into ⌈(Δ + 1)/3⌉ parts of degree at most 2. Each move leaves fewer edges inside the parts."""
    count, part = max(map(len, near.values()), default=0) // 3 + 1, dict[int, int]()
    queue = list(near)
    for vertex in queue:
        crowd = Counter(part[other] for other in near[vertex] if other in part)
        if vertex not in part or crowd[part[vertex]] > 2:
            part[vertex] = next(at for at in range(count) if crowd[at] <= 2)
            queue += sorted(other for other in near[vertex] if part.get(other) == part[vertex])
    parts: list[set[int]] = [set() for _ in range(count)]
    for vertex, at in part.items():
        parts[at].add(vertex)
    return parts


def _best_on_path(path: Sequence[int], weights: Sequence[Number]) -> tuple[Number, list[int]]:
    totals: list[Number]
    totals, taken = [0, 0], []
    for vertex in path:
        taken.append(totals[-2] + weights[vertex] > totals[-1])
        totals.append(totals[-2] + weights[vertex] if taken[-1] else totals[-1])
    chosen, at = [], len(path) - 1
    while at >= 0:
        chosen += [path[at]] * taken[at]
        at -= 1 + taken[at]
    return totals[-1], chosen


def _best_in_part(near: Graph, part: set[int], weights: Sequence[Number]) -> tuple[Number, list[int]]:
    inside = {vertex: near[vertex] & part for vertex in part}
    total: Number
    total, chosen, unseen = 0, [], set(part)
    for start in sorted(part, key=lambda vertex: (len(inside[vertex]), vertex)):
        walk, onward = [], {start} & unseen
        while onward:
            walk.append(min(onward))
            unseen.remove(walk[-1])
            onward = inside[walk[-1]] & unseen
        paths = [walk[1:], walk[:-1]] if len(inside[start]) == 2 else [walk]
        weight, members = max((_best_on_path(path, weights) for path in paths), key=lambda best: best[0])
        total += weight
        chosen += members
    return total, chosen


@procedure()
def best_thin_part_set(vertices: Sequence[Any], edges: Sequence[Any], weight: Mapping[Any, Number]) -> list[Any]:
    near, weights = simple_graph(vertices, edges), [weight[vertex] for vertex in vertices]
    best = max((_best_in_part(near, part, weights) for part in _thin_parts(near)), key=lambda each: each[0])
    return [vertices[at] for at in sorted(best[1])]


def _ramsey(near: Graph, vertices: list[int]) -> tuple[list[int], list[int]]:
    """A clique and an independent set. Each leaf of the recursion gives one of each: the pivots on the way to it."""
    clique: list[int] = []
    independent: list[int] = []
    stack: list[tuple[list[int], list[int], list[int]]] = [(vertices, [], [])]
    while stack:
        left, joined, apart = stack.pop()
        if len(joined) + len(left) <= len(clique) and len(apart) + len(left) <= len(independent):
            continue
        clique, independent = max(clique, joined, key=len), max(independent, apart, key=len)
        if left:
            pivot, *rest = left
            stack.append(([at for at in rest if at not in near[pivot]], joined, [*apart, pivot]))
            stack.append(([at for at in rest if at in near[pivot]], [*joined, pivot], apart))
    return clique, independent


@procedure()
def ramsey_pair(vertices: Sequence[Any], edges: Sequence[Any]) -> tuple[list[Any], ...]:
    near = simple_graph(vertices, edges)
    enforce("work", len(near) ** 2)
    return tuple([vertices[at] for at in found] for found in _ramsey(near, list(near)))


@procedure()
def removed_cliques(vertices: Sequence[Any], edges: Sequence[Any]) -> tuple[list[list[Any]], list[Any]]:
    """A partition into cliques, and the largest independent set that was seen on the way."""
    near, cliques, best = simple_graph(vertices, edges), [], list[int]()
    left, largest = list(near), 1 + max(map(len, near.values()), default=0)
    enforce("work", len(left) ** 3 // largest)
    while left:
        clique, independent = _ramsey(near, left)
        cliques.append([vertices[at] for at in clique])
        best, left = max(best, independent, key=len), sorted(set(left).difference(clique))
    return cliques, [vertices[at] for at in best]


@procedure()
def clique_free_shares(k: int, most: int) -> list[Fraction]:
    """Schiermeyer's f(0), …, f(most)."""
    enforce("work", most**3)
    shares, c = [Fraction(1)], Fraction(1, (k - 2) ** 2)
    for d in range(1, most + 1):
        pairs = c * (d * d - d)
        shares.append(Fraction(1, d + 1) if d <= k - 2 else (1 + pairs * shares[-1]) / (pairs + d + 1))
    return shares


def _clique_of(near: Graph, k: int) -> list[int]:
    stack: list[tuple[list[int], set[int]]] = [([], set(near))]
    steps = 0
    while stack:
        clique, common = stack.pop()
        if len(clique) == k:
            return clique
        enforce("work", steps := steps + 20 * len(common))
        for at in sorted(common, reverse=True):
            later = {other for other in near[at] & common if other > at}
            stack += [([*clique, at], later)] * (len(clique) + 1 + len(later) >= k)
    return []


@procedure()
def clique_free_set(vertices: Sequence[Any], edges: Sequence[Any], k: int) -> list[Any]:
    """Takes the vertex that leaves the largest sum of shares, which is the left side of the paper's (6)."""
    near, chosen = simple_graph(vertices, edges), []
    enforce("work", 5 * len(near) * sum(len(others) + 1 for others in near.values()))
    if clique := _clique_of(near, k):
        raise Refusal(f"{brief(tuple(vertices[at] for at in clique))} is a clique of {k}", fix="raise `k`")
    exact = clique_free_shares(k, max(map(len, near.values()), default=0))
    scale = math.lcm(*(share.denominator for share in exact))
    shares = [int(share * scale) for share in exact]

    def change(vertex: int) -> int:
        closed = {vertex, *near[vertex]}
        second = set().union(*(near[at] for at in closed)) - closed
        rise = sum(shares[len(near[at] - closed)] - shares[len(near[at])] for at in second)
        return rise - sum(shares[len(near[at])] for at in closed)

    while near:
        vertex = max(near, key=change)
        chosen.append(vertices[vertex])
        _take(near, vertex)
    return chosen
