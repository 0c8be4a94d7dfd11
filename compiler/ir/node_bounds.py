"""Takes linear expressions, and gives an interval and a step for each, by interval arithmetic and greatest common
divisors.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..runtime.vectors import Array, Vec
from .linear_exprs import Lin


@dataclass(frozen=True)
class Ranges:
    """`low` and `high` count only where `has_low` and `has_high` say so.

    Where `discrete` holds, a node is a multiple of `step`, and so is an expression less its constant.
    """

    low: Vec
    high: Vec
    has_low: Array
    has_high: Array
    discrete: Array
    step: Vec

    @staticmethod
    def of_bits(size: int) -> Ranges:
        yes, ones = np.ones(size, bool), Vec.full(1, size)
        return Ranges(Vec.full(0, size), ones, yes, yes, yes, ones)

    @staticmethod
    def concat(parts: Sequence[Ranges]) -> Ranges:
        return Ranges(
            Vec.concat([part.low for part in parts]),
            Vec.concat([part.high for part in parts]),
            np.concatenate([part.has_low for part in parts]),
            np.concatenate([part.has_high for part in parts]),
            np.concatenate([part.discrete for part in parts]),
            Vec.concat([part.step for part in parts]),
        )

    def take(self, rows: Array) -> Ranges:
        low, high, step = self.low.take(rows), self.high.take(rows), self.step.take(rows)
        return Ranges(low, high, self.has_low[rows], self.has_high[rows], self.discrete[rows], step)

    @property
    def bounded(self) -> Array:
        return np.asarray(self.has_low & self.has_high)

    @property
    def integral(self) -> Array:
        return np.asarray(self.discrete & self.step.whole())

    def of(self, lin: Lin) -> Ranges:
        """The ranges of expressions over the nodes that these ranges describe."""
        at, owner, size = self.take(lin.node), lin.owner, len(lin)
        rising = lin.coef.compare(operator.ge)
        counted = lin.coef.compare(operator.ne) if lin.coef.rational else np.ones(len(owner), bool)
        low = (lin.coef * at.low.where(rising, at.high)).sum_by(owner, size) + lin.const
        high = (lin.coef * at.high.where(rising, at.low)).sum_by(owner, size) + lin.const
        has_low = ~lin.any_entry(counted & ~np.where(rising, at.has_low, at.has_high))
        has_high = ~lin.any_entry(counted & ~np.where(rising, at.has_high, at.has_low))
        if not (lin.coef.rational and lin.const.rational):
            return Ranges(low, high, has_low, has_high, np.zeros(size, bool), Vec.full(0, size))
        discrete = ~lin.any_entry(counted & ~at.discrete)
        return Ranges(low, high, has_low, has_high, discrete, (lin.coef * at.step).gcd_runs(lin.counts))

    def as_node(self, lin: Lin) -> Ranges:
        """Like `of`, with a step that divides the constant too."""
        found = self.of(lin)
        if not found.discrete.any():
            return found
        size = len(lin)
        pairs = Vec.concat([found.step, lin.const]).take(np.arange(2 * size).reshape(2, size).T.ravel())
        step = pairs.gcd_runs(np.full(size, 2))
        return Ranges(found.low, found.high, found.has_low, found.has_high, found.discrete, step)

    def hull(self, counts: Array) -> Ranges:
        """For each run, a range that holds all of the run's."""
        owner = np.repeat(np.arange(len(counts)), counts)
        has_low, has_high, discrete = (
            np.bincount(owner[~flags], minlength=len(counts)) == 0
            for flags in (self.has_low, self.has_high, self.discrete)
        )
        low, high = self.low.reduce_runs(np.minimum, counts), self.high.reduce_runs(np.maximum, counts)
        return Ranges(low, high, has_low, has_high, discrete, self.step.gcd_runs(counts))

    def times(self, other: Ranges) -> Ranges:
        corners = [mine * theirs for mine in (self.low, self.high) for theirs in (other.low, other.high)]
        low, high = corners[0], corners[0]
        for corner in corners[1:]:
            low, high = low.minimum(corner), high.maximum(corner)
        bounded = self.bounded & other.bounded
        return Ranges(low, high, bounded, bounded, self.discrete & other.discrete, self.step * other.step)
