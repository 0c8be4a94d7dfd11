"""The circuit: the decisions' variables, then gates over them, as a DAG.

Its methods take columns of literals or of linear expressions and give such columns, adding gates and folding constants.
"""

from __future__ import annotations

import bisect
import operator
from collections.abc import Hashable, Iterator
from typing import Any, TypeVar

import numpy as np

from ...grammar.errors import Span, SpecError
from ...grammar.limits import enforce
from ..runtime.vectors import Array, Vec, spread, starts_of
from .gates import HOLDS, AnyOf, Block, Compare, Floor, Gate, Gated, Product, Remainder
from .linear_exprs import FALSE, TRUE, Lin
from .node_bounds import Ranges

B = TypeVar("B", bound=Block)


class MissingBound(SpecError):
    """A linearisation needs a bound that the types do not give."""


class One(Block):
    size = 1

    def ranges(self, earlier: Ranges) -> Ranges:
        bit = Ranges.of_bits(1)
        return Ranges(bit.high, bit.high, bit.has_low, bit.has_high, bit.discrete, bit.step)


class Circuit:
    """Nodes below `base` are the constant 1 and the variables. `span` is the text that new gates come from."""

    def __init__(self) -> None:
        self.blocks: list[Block] = [One()]
        self.firsts = [0]
        self.size = self.base = 1
        self.span: Span | None = None
        self.mixes_sets_and_lists = False  # Whether some column has held both, and so no longer tells them apart.
        self.visited = 0  # The items that generators would visit, one at a time and without joins.
        self.shared: dict[Hashable, Any] = {}  # Gates that are made once, for all their uses.
        self._ranges = self.blocks[0].ranges(Ranges.of_bits(0))
        self._ranged = 1

    def add(self, block: Block) -> Array:
        """Append a block, and give its nodes."""
        enforce("model", block.size)
        block.first, block.span = self.size, block.span or self.span
        if block.size:
            self.blocks.append(block)
            self.firsts.append(self.size)
        self.size += block.size
        if not isinstance(block, Gate):
            self.base = self.size
        return np.arange(block.first, self.size)

    def block_of(self, node: int) -> Block:
        return self.blocks[bisect.bisect_right(self.firsts, node) - 1]

    def among(self, nodes: Array, kind: type[B]) -> Iterator[tuple[B, Array, Array]]:
        """For each block of this kind: where its nodes stand in `nodes`, and their numbers within the block."""
        if not len(nodes) or (issubclass(kind, Gate) and nodes.max() < self.base):
            return
        low, high = self.block_of(int(nodes.min())), self.block_of(int(nodes.max()))
        if low is high:
            if isinstance(low, kind):
                yield low, np.arange(len(nodes)), nodes - low.first
            return
        homes = np.searchsorted(self.firsts, nodes, side="right") - 1
        order = np.argsort(homes, kind="stable")
        for where in np.split(order, np.flatnonzero(np.diff(homes[order])) + 1):
            block = self.blocks[homes[where[0]]]
            if isinstance(block, kind):
                yield block, where, nodes[where] - block.first

    def ranges(self) -> Ranges:
        """Of every node so far."""
        waiting: list[Ranges] = []
        for block in self.blocks[self._ranged :]:
            if isinstance(block, Gate) and not block.boolean and waiting:
                self._ranges, waiting = Ranges.concat([self._ranges, *waiting]), []
            waiting.append(block.ranges(self._ranges))
        if waiting:
            self._ranges = Ranges.concat([self._ranges, *waiting])
        self._ranged = len(self.blocks)
        return self._ranges

    def narrow(self, ranges: Ranges) -> None:
        """Take these as the ranges of the nodes so far."""
        self._ranges, self._ranged = ranges, len(self.blocks)

    def missing_bound(self, lin: Lin, upper: bool) -> MissingBound:
        """The error for one expression with no bound on this side. It names a decision to bound."""
        ranges = self.ranges()
        rising = lin.coef.compare(operator.ge) == upper
        lacking = ~np.where(rising, ranges.has_high[lin.node], ranges.has_low[lin.node])
        node, side = int(lin.node[lacking][0]), "an upper" if rising[lacking][0] else "a lower"
        while isinstance(block := self.block_of(node), Gate):
            inputs = block.inputs(node - block.first)
            node = int(inputs[~ranges.bounded[inputs]][0])
            side = "a lower" if ranges.has_high[node] else "an upper"
        name = block.describe(node - block.first)
        cause = f"this cannot be made linear without {side} bound on `{name}`"
        return MissingBound(cause, self.span, "give the decision a bounded type, such as `real in 0..100`")

    def any_of(self, counts: Array, literals: Array, tight: bool = False) -> Array:
        """For each run of literals, one literal that holds when any of them does."""
        size = len(counts)
        owner = np.repeat(np.arange(size), counts)
        result = np.full(size, FALSE)
        if len(literals) and literals.min() <= FALSE:
            result[owner[literals == TRUE]] = TRUE
            open_ = (literals > FALSE) & (result[owner] != TRUE)
            owner, literals = owner[open_], literals[open_]
        if not len(literals):
            return result
        width = (2 * self.size).bit_length()
        keys, flat = [], np.ones(len(literals), bool)
        for block, where, local in self.among(np.where(literals & 1, 0, literals >> 1), AnyOf):
            inner, at = spread(block.offsets[local], block.counts[local])
            keys.append(owner[where][inner] << width | block.literals[at])
            flat[where] = False
        key = owner << width | literals
        key = np.concatenate([key[flat], *keys]) if keys else key
        key.sort()
        fresh = np.concatenate([[True], key[1:] != key[:-1]])
        key = key if fresh.all() else key[fresh]
        owner, literals = key >> width, key & ((1 << width) - 1)
        counts = np.bincount(owner, minlength=size)
        if (counts == 1).any():
            alone = counts[owner] == 1
            result[owner[alone]], literals = literals[alone], literals[~alone]
        gate = AnyOf(counts[counts > 1], literals)
        gate.tight = tight
        result[counts > 1] = 2 * self.add(gate)
        return result

    def all_of(self, counts: Array, literals: Array, tight: bool = False) -> Array:
        return self.any_of(counts, literals ^ 1, tight) ^ 1

    def either(self, *literals: Array) -> Array:
        varying = [column for column in literals if (column != FALSE).any()]
        if len(varying) < 2:
            return varying[0] if varying else literals[0]
        size = len(varying[0])
        if len(varying) == 2:  # The usual case, two different atoms, needs no sorting.
            low, high = np.minimum(*varying), np.maximum(*varying)
            if low.min() > FALSE and high.max() < 2 * self.base and (low != high).all():
                return 2 * self.add(AnyOf(np.full(size, 2), np.stack([low, high], axis=1).ravel()))
        return self.any_of(np.full(size, len(varying)), np.stack(varying, axis=1).ravel())

    def both(self, *literals: Array) -> Array:
        return self.either(*(column ^ 1 for column in literals)) ^ 1

    def compare(self, difference: Lin, op: str) -> Array:
        """Literals for `difference op 0`, where op is `<=`, `<` or `==`."""
        varying = difference.counts > 0
        if varying.all():
            return 2 * self.add(Compare(difference, op))
        result = np.zeros(len(difference), np.int64)
        result[~varying] = np.where(difference.const.take(~varying).compare(HOLDS[op]), TRUE, FALSE)
        result[varying] = 2 * self.add(Compare(difference.take(np.flatnonzero(varying)), op))
        return result

    def gated(self, literals: Array, value: Lin) -> Lin:
        """The value where the literal holds, else 0."""
        if not literals.any():
            return value
        hard = (literals > FALSE) & (value.counts > 0)
        easy = Lin.of_literals(np.where(hard, FALSE, literals)).scaled(value.const)
        if value.known:
            return easy
        whole = value.keep((literals == TRUE)[value.owner])
        easy = easy + Lin(whole.start, whole.node, whole.coef, Vec.full(0, len(value)))
        return easy + self.placed(hard, Gated(literals[hard], value.take(np.flatnonzero(hard))))

    def times(self, left: Lin, right: Lin) -> Lin:
        if left.known or right.known:
            return right.scaled(left.const) if left.known else left.scaled(right.const)
        hard = (left.counts > 0) & (right.counts > 0)
        rows = np.flatnonzero(hard)
        easy = left.keep(~hard[left.owner]).scaled(right.const.where(~hard, 0))
        other = right.keep(~hard[right.owner]).scaled(left.const.where(~hard, 0))
        easy = easy + Lin(other.start, other.node, other.coef, Vec.full(0, len(left)))
        return easy + self.placed(hard, Product(left.take(rows), right.take(rows)))

    def floor(self, value: Lin) -> Lin:
        varying = value.counts > 0
        known = value.const.where(~varying, 0).floor()
        return self.placed(varying, Floor(value.take(np.flatnonzero(varying)))).shifted(known)

    def remainder(self, value: Lin, divisor: Vec) -> Lin:
        return Lin.of_nodes(self.add(Remainder(value, divisor)))

    def placed(self, rows: Array, gate: Gate) -> Lin:
        """The gates' nodes in the rows that the mask marks, and 0 in the others."""
        return Lin(starts_of(rows), self.add(gate), Vec.full(1, gate.size), Vec.full(0, len(rows)))

    def values(self, variables: Vec, last: int | None = None) -> Vec:
        """The value of each node, at least up to `last`, given those of the nodes below `base`."""
        point = variables
        for block in self.blocks:
            if isinstance(block, Gate) and (last is None or block.first <= last):
                arguments = block.arguments.values(point)
                if type(block) is AnyOf:
                    found = Vec(arguments.compare(operator.ge, 1).astype(np.int64))
                else:
                    flat, cuts = arguments.tolist(), block.start.tolist()
                    found = Vec.of([block.value(i, flat[cuts[i] : cuts[i + 1]]) for i in range(block.size)])
                point = Vec.concat([point, found])
        return point
