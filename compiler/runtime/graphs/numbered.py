"""Edges of the language as a graph on the vertices 0, 1, …, with whole weights where the weights are rational."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from ..numbers import Number
from ..operators import assigned, elements, number
from ..values import Row, Subset, Table, Value
from ..vectors import Array, Picked, Vec
from .traversal import ends_of

FEW_EDGES = 5000  # Up to here, plain Python ends before scipy is imported.
_MOST_SCALE_BITS = 4096


@dataclass(frozen=True)
class Graph:
    """Edge `e` runs from `tails[e]` to `heads[e]`, and weighs `weights[e] / scale`."""

    labels: Sequence[Value]
    tails: list[int]
    heads: list[int]
    weights: Sequence[Number]
    scale: int = 1

    @staticmethod
    def of(edges: Value, terminals: Sequence[Value] = (), weighted: bool = True) -> Graph:
        """Vertices are numbered by first mention, the terminals first. An edge without a third field weighs 1."""
        numbers: dict[Value, int] = {}
        for label in terminals:
            numbers.setdefault(assigned(label), len(numbers))
        labels, codes = _mentions(edges)
        ends = [numbers.setdefault(label, len(numbers)) for label in labels]
        if codes is not None:
            ends = np.array(ends)[codes].tolist()
        weights, scale = _weights(edges) if weighted else ([1] * (len(ends) // 2), 1)
        return Graph(list(numbers), ends[::2], ends[1::2], weights, scale)

    @property
    def size(self) -> int:
        return len(self.labels)

    @cached_property
    def whole_weights(self) -> list[int] | None:
        found = [weight for weight in self.weights if type(weight) is int]
        return found if len(found) == len(self.weights) else None

    def large_weights(self, most_total: int) -> Array | None:
        """The weights as an array, if the graph is worth a call of scipy and their sizes add up to less than this."""
        if len(self.weights) <= FEW_EDGES or self.whole_weights is None:
            return None
        return np.array(self.whole_weights) if sum(map(abs, self.whole_weights)) < most_total else None

    def incident(self) -> list[list[tuple[int, int]]]:
        """For each vertex: the other end and the number of each edge at it. A loop stands twice."""
        found: list[list[tuple[int, int]]] = [[] for _ in self.labels]
        for edge, (u, v) in enumerate(zip(self.tails, self.heads)):
            found[u].append((v, edge))
            found[v].append((u, edge))
        return found

    def simple_edges(self, order: Array) -> tuple[Array, Array, Array]:
        """Of these edges, no loop and only the first between two vertices: each with its lower and its higher end."""
        tails, heads = np.array(self.tails, np.int64)[order], np.array(self.heads, np.int64)[order]
        low, high = np.minimum(tails, heads), np.maximum(tails, heads)
        kept = np.sort(np.unique(low * self.size + high, return_index=True)[1])
        kept = kept[low[kept] != high[kept]]
        return order[kept], low[kept], high[kept]


def _mentions(edges: Value) -> tuple[Iterable[Value], Array | None]:
    """The ends of each edge in turn. Or, of a large table: its vertices by first mention, and which each end is."""
    if isinstance(edges, Table) and len(edges) > FEW_EDGES and len(edges.columns) > 1:
        tails, heads = edges.columns[:2]
        if isinstance(tails, Picked) and isinstance(heads, Picked) and tails.pool is heads.pool:
            codes = np.stack([tails.codes, heads.codes], axis=1).ravel()
            first = np.full(len(tails.pool), len(codes))
            np.minimum.at(first, codes, np.arange(len(codes)))
            order = np.argsort(first)
            return Picked(tails.pool, order[first[order] < len(codes)]).tolist(), np.argsort(order)[codes]
    return chain.from_iterable(ends_of(edges)), None


def _weights(edges: Value) -> tuple[Sequence[Number], int]:
    table = edges.pool if isinstance(edges, Subset) else edges
    if isinstance(table, Table) and len(table.columns) > 2:
        column = table.columns[2].take(np.flatnonzero(edges.flags())) if isinstance(edges, Subset) else table.columns[2]
        if isinstance(column, Vec) and column.packed:
            common = math.gcd(column.denominator, int(np.gcd.reduce(column.numerators)))
            return (column.numerators // common).tolist(), column.denominator // common
    cells = (edge.cells if isinstance(edge, Row) else edge for edge in elements(edges))
    thirds = [each[2] if isinstance(each, tuple) and len(each) > 2 else 1 for each in cells]
    return _scaled([each if type(each) is int else number(each) for each in thirds])


def _scaled(weights: list[Number]) -> tuple[Sequence[Number], int]:
    scale = 1
    for denominator in {weight.denominator for weight in weights if type(weight) is Fraction}:
        if (scale := math.lcm(scale, denominator)).bit_length() > _MOST_SCALE_BITS:
            return weights, 1
    if scale == 1:
        return weights, 1
    return [x.numerator * (scale // x.denominator) if type(x) is Fraction else x * scale for x in weights], scale
