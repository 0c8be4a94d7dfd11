"""Columns of literals, and of linear expressions over a circuit's nodes in compressed sparse row form, with exact
arithmetic on whole columns.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from ..runtime.numbers import Number
from ..runtime.vectors import Array, Column, Vec, spread, starts_of

# A literal is 2 * node, or 2 * node + 1 for its negation. Node 0 is always 1.
TRUE, FALSE = 0, 1
Terms = tuple[Number, list[int], list[Number]]  # A constant, nodes, and their coefficients.


class Lits(Column):
    def __init__(self, codes: Array) -> None:
        self.codes = codes

    @staticmethod
    def of(truths: Array) -> Lits:
        return Lits(np.where(truths, TRUE, FALSE))

    @property
    def known(self) -> bool:
        return not len(self.codes) or int(self.codes.max()) <= FALSE

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, rows: Array) -> Lits:
        return Lits(self.codes[rows])

    def tolist(self) -> list[Any]:
        return list((self.codes == TRUE).tolist())


class Lin(Column):
    """Row i is `const[i]` plus `coef * node` over the entries `start[i]` to `start[i + 1]`."""

    def __init__(self, start: Array, node: Array, coef: Vec, const: Vec) -> None:
        self.start = start
        self.node = node
        self.coef = coef
        self.const = const

    @staticmethod
    def constant(values: Vec) -> Lin:
        return Lin(np.zeros(len(values) + 1, np.int64), np.zeros(0, np.int64), Vec.full(0, 0), values)

    @staticmethod
    def of_nodes(nodes: Array) -> Lin:
        return Lin(np.arange(len(nodes) + 1), nodes, Vec.full(1, len(nodes)), Vec.full(0, len(nodes)))

    @staticmethod
    def of_rows(rows: Sequence[tuple[Collection[tuple[int, Number]], Number]]) -> Lin:
        """Each row is its pairs of a node and a coefficient, and its constant."""
        return Lin(
            starts_of(np.array([len(terms) for terms, _ in rows], np.int64)),
            np.array([node for terms, _ in rows for node, _ in terms], np.int64),
            Vec.of([coefficient for terms, _ in rows for _, coefficient in terms]),
            Vec.of([constant for _, constant in rows]),
        )

    @staticmethod
    def of_literals(codes: Array) -> Lin:
        varying = codes > FALSE
        if varying.all():
            negated = codes & 1
            return Lin(np.arange(len(codes) + 1), codes >> 1, Vec(1 - 2 * negated), Vec(negated))
        kept = codes[varying]
        return Lin(starts_of(varying), kept >> 1, Vec(1 - 2 * (kept & 1)), Vec((codes & 1) ^ ~varying))

    @staticmethod
    def concat(parts: Sequence[Lin]) -> Lin:
        parts = [part for part in parts if len(part)]
        if len(parts) < 2:
            return parts[0] if parts else Lin.constant(Vec.full(0, 0))
        start = starts_of(np.concatenate([part.counts for part in parts]))
        node = np.concatenate([part.node for part in parts])
        return Lin(start, node, Vec.concat([part.coef for part in parts]), Vec.concat([part.const for part in parts]))

    @property
    def known(self) -> bool:
        return not len(self.node)

    @property
    def counts(self) -> Array:
        return self.start[1:] - self.start[:-1]

    @property
    def owner(self) -> Array:
        """The row of each entry."""
        return np.arange(len(self)).repeat(self.counts)

    def __len__(self) -> int:
        return len(self.start) - 1

    def tolist(self) -> list[Any]:
        return self.const.tolist()

    def take(self, rows: Array) -> Lin:
        if len(rows) == len(self) and (rows == np.arange(len(rows))).all():
            return self
        counts = self.counts[rows] if len(rows) > 64 else self.start[rows + 1] - self.start[rows]
        _, at = spread(self.start[rows], counts)
        return Lin(starts_of(counts), self.node[at], self.coef.take(at), self.const.take(rows))

    def each_row(self) -> Iterator[Terms]:
        cuts, nodes, coefs = self.start.tolist(), self.node.tolist(), self.coef.tolist()
        return ((const, nodes[a:b], coefs[a:b]) for const, a, b in zip(self.const.tolist(), cuts, cuts[1:]))

    def keep(self, entries: Array) -> Lin:
        """Only the entries that the mask marks."""
        return Lin(starts_of(entries)[self.start], self.node[entries], self.coef.take(entries), self.const)

    def any_entry(self, entries: Array) -> Array:
        """Which rows have an entry that the mask marks."""
        return np.diff(starts_of(entries)[self.start]) > 0

    def __neg__(self) -> Lin:
        return Lin(self.start, self.node, -self.coef, -self.const)

    def __add__(self, other: Lin) -> Lin:
        const = self.const + other.const
        if self.known or other.known:
            varying = other if self.known else self
            return Lin(varying.start, varying.node, varying.coef, const)
        mine = np.arange(len(self.node)) + np.repeat(other.start[:-1], self.counts)
        order = np.full(len(self.node) + len(other.node), -1)
        order[mine] = np.arange(len(self.node))
        order[order < 0] = np.arange(len(self.node), len(order))
        node = np.concatenate([self.node, other.node])[order]
        return Lin(self.start + other.start, node, Vec.concat([self.coef, other.coef]).take(order), const)

    def __sub__(self, other: Lin) -> Lin:
        return self + -other

    def shifted(self, amount: Vec | Number) -> Lin:
        return Lin(self.start, self.node, self.coef, self.const + amount)

    def scaled(self, factor: Vec | Number) -> Lin:
        by_entry = Vec(factor.numerators.repeat(self.counts), factor.denominator) if isinstance(factor, Vec) else factor
        return Lin(self.start, self.node, self.coef * by_entry, self.const * factor)

    def sum_runs(self, counts: Array) -> Lin:
        """The sum of each run of rows, the runs laid end to end."""
        return Lin(self.start[starts_of(counts)], self.node, self.coef, self.const.sum_runs(counts))

    def replaced(self, entries: Array, by: Lin) -> Lin:
        """With one row of `by` in place of the node of each entry that the mask marks."""
        counts = np.diff(starts_of(entries)[self.start])
        return self.keep(~entries) + by.scaled(self.coef.take(entries)).sum_runs(counts)

    def merged(self) -> Lin:
        """With each row's nodes rising, once each, and no zero among rational coefficients."""
        result = self
        in_order = np.ones(len(self.node) + 1, bool)
        np.greater(self.node[1:], self.node[:-1], out=in_order[1:-1])
        in_order[self.start] = True
        if not in_order.all():
            key = self.owner * (int(self.node.max()) + 1) + self.node
            order = np.argsort(key, kind="stable")
            key = key[order]
            fresh = np.concatenate([[True], key[1:] != key[:-1]])
            coef = self.coef.take(order)
            coef = coef if fresh.all() else coef.sum_by(np.cumsum(fresh) - 1, int(fresh.sum()))
            result = Lin(starts_of(fresh)[self.start], self.node[order][fresh], coef, self.const)
        if result.coef.rational and not (used := result.coef.compare(operator.ne)).all():
            return result.keep(used)
        return result

    def values(self, point: Vec) -> Vec:
        """Each row's value, given the value of every node."""
        return (self.coef * point.take(self.node)).sum_runs(self.counts) + self.const
