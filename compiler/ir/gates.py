"""The gate types, in blocks.

A gate takes linear expressions over earlier nodes, and gives a truth or a number. Each type defines its exact value,
and its range by interval arithmetic.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from ...grammar.errors import Span
from ..runtime.numbers import Number
from ..runtime.vectors import Array, Vec, starts_of
from .graph_properties import GraphProperty
from .linear_exprs import TRUE, Lin, Terms
from .node_bounds import Ranges

HOLDS = {"<=": operator.le, "<": operator.lt, "==": operator.eq}


class Block:
    """The nodes `first` to `first + size`. Unless it says otherwise, each is 0 or 1."""

    first = 0
    size = 0
    boolean = True
    span: Span | None = None

    def ranges(self, earlier: Ranges) -> Ranges:
        return Ranges.of_bits(self.size)

    def describe(self, variable: int) -> str:
        raise NotImplementedError


class Gate(Block):
    """Gate i reads the rows `start[i]` to `start[i + 1]` of `arguments`."""

    start: Array
    name = "gate"

    @cached_property
    def arguments(self) -> Lin:
        raise NotImplementedError

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        raise NotImplementedError

    def detail(self, gate: int) -> Hashable:
        """What `value` depends on, beside the class and the arguments."""
        return None

    def terms(self, gate: int) -> list[Terms]:
        lin = self.arguments
        first, last = int(self.start[gate]), int(self.start[gate + 1])
        cuts = lin.start[first : last + 1].tolist()
        nodes, coefs = lin.node[cuts[0] : cuts[-1]].tolist(), lin.coef.take(slice(cuts[0], cuts[-1])).tolist()
        cuts = [cut - cuts[0] for cut in cuts]
        consts = lin.const.take(slice(first, last)).tolist()
        return [(const, nodes[a:b], coefs[a:b]) for const, a, b in zip(consts, cuts, cuts[1:])]

    def inputs(self, gate: int) -> Array:
        lin = self.arguments
        return lin.node[lin.start[self.start[gate]] : lin.start[self.start[gate + 1]]]

    def _each_reads(self, counts: Array) -> None:
        self.size, self.start = len(counts), starts_of(counts)


def _paired(left: Lin, right: Lin) -> Lin:
    return Lin.concat([left, right]).take(np.arange(2 * len(left)).reshape(2, -1).T.ravel())


class AnyOf(Gate):
    """`tight` says that its negation, written as clauses, is as strong as its distribution."""

    name = "any"
    tight = False

    def __init__(self, counts: Array, literals: Array) -> None:
        self.counts, self.literals = counts, literals
        self.offsets = starts_of(counts)
        self._each_reads(np.ones(len(counts), np.int64))

    @cached_property
    def arguments(self) -> Lin:
        return Lin.of_literals(self.literals).sum_runs(self.counts)

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return int(arguments[0] >= 1)


class Joint(Gate):
    """One outcome in a distribution, whose rows alone define it. It holds where its argument is 0."""

    name = "joint"

    def __init__(self, misses: Lin) -> None:
        self.arguments = misses
        self._each_reads(np.ones(len(misses), np.int64))

    @staticmethod
    def of_literals(counts: Array, literals: Array) -> Joint:
        """Each holds where all the literals of its run do."""
        return Joint(Lin.of_literals(literals ^ 1).sum_runs(counts))

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return int(arguments[0] == 0)


class Compare(Gate):
    """Whether its argument is `<=`, `<` or `==` zero."""

    name = "holds"

    def __init__(self, difference: Lin, op: str) -> None:
        self.arguments, self.op = difference, op
        self._each_reads(np.ones(len(difference), np.int64))

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return int(HOLDS[self.op](arguments[0], 0))

    def detail(self, gate: int) -> Hashable:
        return self.op


class Takes(Compare):
    """For each subject, a run of gates that say which of its levels it equals. Exactly one holds.

    If it is `square`, each level is taken by exactly one subject too.
    """

    name = "takes"

    def __init__(self, subjects: Lin, counts: Array, levels: Vec, square: bool = False) -> None:
        self.subjects, self.counts, self.levels, self.square = subjects, counts, levels, square
        self.offsets, self.owner = starts_of(counts), np.arange(len(counts)).repeat(counts)
        super().__init__(subjects.take(self.owner).shifted(-levels), "==")


class Options:
    """For each row, numbers with literals of which exactly one holds."""

    def __init__(self, counts: Array, literals: Array, values: Vec) -> None:
        self.counts, self.literals, self.values = counts, literals, values
        self.offsets = starts_of(counts)

    def as_lin(self) -> Lin:
        return Lin.of_literals(self.literals).scaled(self.values).sum_runs(self.counts)


class Before(Gate):
    """Whether one choice among numbers is below another, or, unless `strict`, equal to it."""

    name = "before"

    def __init__(self, left: Options, right: Options, strict: bool) -> None:
        self.left, self.right, self.strict, self.op = left, right, strict, "<" if strict else "<="
        self._each_reads(np.ones(len(left.counts), np.int64))

    @cached_property
    def arguments(self) -> Lin:
        return self.left.as_lin() - self.right.as_lin()

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return int(HOLDS[self.op](arguments[0], 0))

    def detail(self, gate: int) -> Hashable:
        return self.strict


class GraphTest(Gate):
    """One property, with a literal for the presence of each of its edges."""

    name = "graph"

    def __init__(self, test: GraphProperty, literals: Array) -> None:
        self.test, self.literals = test, literals
        self._each_reads(np.array([len(literals)]))

    @cached_property
    def arguments(self) -> Lin:
        return Lin.of_literals(self.literals)

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return int(self.test.holds(position for position, present in enumerate(arguments) if present))


class Product(Gate):
    name = "product"
    boolean = False

    def __init__(self, left: Lin, right: Lin) -> None:
        self.left, self.right = left, right
        self._each_reads(np.full(len(left), 2))

    @cached_property
    def arguments(self) -> Lin:
        return _paired(self.left, self.right)

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return arguments[0] * arguments[1]

    def ranges(self, earlier: Ranges) -> Ranges:
        return earlier.as_node(self.left).times(earlier.as_node(self.right))


class Gated(Product):
    """An expression where a literal holds, else 0."""

    name = "gated"

    def __init__(self, literals: Array, value: Lin) -> None:
        super().__init__(Lin.of_literals(literals), value)
        self.literals = literals

    def ranges(self, earlier: Ranges) -> Ranges:
        inner = earlier.as_node(self.right)
        return replace(inner, low=inner.low.minimum(0), high=inner.high.maximum(0))


class _Guarded(Gate):
    """Runs of expressions, each with a literal."""

    boolean = False

    def __init__(self, counts: Array, literals: Array, values: Lin) -> None:
        self.counts, self.literals, self.values = counts, literals, values
        self.offsets = starts_of(counts)
        self._each_reads(2 * counts)

    @cached_property
    def arguments(self) -> Lin:
        return _paired(Lin.of_literals(self.literals), self.values)

    def ranges(self, earlier: Ranges) -> Ranges:
        return earlier.as_node(self.values).hull(self.counts)


class Select(_Guarded):
    """The expression whose literal holds. Exactly one does."""

    name = "select"

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return sum(compress(arguments[1::2], arguments[::2]))


class Remainder(Select):
    """An expression that is known to lie between 0 and a divisor, and never to reach the divisor."""

    def __init__(self, value: Lin, divisor: Vec) -> None:
        super().__init__(np.ones(len(value), np.int64), np.full(len(value), TRUE), value)
        self.divisor = divisor

    def ranges(self, earlier: Ranges) -> Ranges:
        inner, yes = earlier.as_node(self.values), np.ones(self.size, bool)
        # On a grid it is at most the last multiple of the step below the divisor, which the step need not divide.
        step = inner.step.where(inner.step.compare(operator.gt), abs(self.divisor))
        far = (step * (-(-abs(self.divisor) * step.inverse()).floor() - 1)).where(inner.discrete, abs(self.divisor))
        far = far.where(self.divisor.compare(operator.gt), -far)
        return Ranges(far.minimum(0), far.maximum(0), yes, yes, inner.discrete, inner.step)


class Maximum(_Guarded):
    """The greatest of the expressions whose literals hold. At least one does."""

    name = "max"

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return max(compress(arguments[1::2], arguments[::2]), default=0)

    def ranges(self, earlier: Ranges) -> Ranges:
        inner = earlier.as_node(self.values)
        hull = inner.hull(self.counts)
        sure = inner.has_low & (self.literals == TRUE)
        counts = np.diff(starts_of(sure)[self.offsets])
        low = inner.low.take(sure).reduce_runs(np.maximum, counts).where(counts > 0, hull.low)
        return replace(hull, low=low, has_low=hull.has_low | (counts > 0))


class Floor(Gate):
    name = "floor"
    boolean = False

    def __init__(self, value: Lin) -> None:
        self.arguments = value
        self._each_reads(np.ones(len(value), np.int64))

    def value(self, gate: int, arguments: Sequence[Number]) -> Number:
        return math.floor(arguments[0])

    def ranges(self, earlier: Ranges) -> Ranges:
        inner, ones = earlier.of(self.arguments), Vec.full(1, self.size)
        return Ranges(inner.low.floor(), inner.high.floor(), inner.has_low, inner.has_high, ones.numerators > 0, ones)
