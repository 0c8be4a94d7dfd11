"""Families of rows too large to write out.

Each takes a witness, checks it, and gives that row: a cut, cycle, path or triangle inequality.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..ir.graph_properties import GraphProperty


class Literal(NamedTuple):
    """A column that is 0 or 1, or one minus it."""

    column: int
    negated: bool


class Cut(NamedTuple):
    """The row `sum(coefficient * column) + constant <= 0`."""

    coefficients: dict[int, int]
    constant: int


class NoSuchRow(ValueError):
    """The witness does not show that its row is valid."""


def cut_of(terms: Sequence[tuple[int, Literal | None]]) -> Cut:
    """A sum of multiples of literals. None is the literal that always holds."""
    coefficients, constant = Counter[int](), 0
    for factor, literal in terms:
        if literal is None or literal.negated:
            constant += factor
        if literal is not None:
            coefficients[literal.column] += -factor if literal.negated else factor
    return Cut({column: factor for column, factor in coefficients.items() if factor}, constant)


@dataclass(frozen=True, eq=False)
class GraphRows:
    """Where `when` holds (always, if it is None), the present edges have the property, or, unless `wanted`, lack it.

    An edge is present when all its `switches` hold. Where the property is wanted, an edge has at most one.
    `origin` is the number of the required row, or -1.
    """

    test: GraphProperty
    wanted: bool
    switches: Sequence[tuple[Literal, ...]]
    when: Literal | None
    origin: int

    def row(self, witness: Sequence[int]) -> Cut:
        """A witness lists edges: a cut without which the wanted property fails, or some that have the unwanted one."""
        edges = set(witness)
        if not all(type(edge) is int and 0 <= edge < len(self.switches) for edge in edges):
            raise NoSuchRow("it names an edge that does not exist")
        if not self.wanted:
            if not self.test.holds(sorted(edges)):
                raise NoSuchRow(f"its edges have no {self.test.kind.replace('_', ' ')}")
            literals = sorted({literal for edge in edges for literal in self.switches[edge]})
            return cut_of([(1, self.when), (-len(literals), None), *((1, literal) for literal in literals)])
        lacking = self.test.shortfall(edge for edge in range(len(self.switches)) if edge not in edges)
        if not lacking:
            raise NoSuchRow("its edges are no cut")
        present = [self.switches[edge][0] if self.switches[edge] else None for edge in sorted(edges)]
        return cut_of([(lacking, self.when), *((-1, literal) for literal in present)])


@dataclass(frozen=True, eq=False)
class Triangles:
    """A permutation of `size` elements has no three in a cycle.

    From column `first` on, each pair i < j, in lexicographic order, has a column that says that i is before j.
    """

    first: int
    size: int
    origin: int = -1

    def before(self, one: int, other: int) -> Literal:
        low, high = min(one, other), max(one, other)
        return Literal(self.first + low * self.size - low * (low + 1) // 2 + high - low - 1, one > other)

    def elements(self, pair: int) -> tuple[int, int]:
        """Of the pair with this number, from 0."""
        later_pairs = self.size * (self.size - 1) // 2 - 1 - pair
        low = self.size - 2 - (math.isqrt(8 * later_pairs + 1) - 1) // 2
        return low, low + 1 + self.first + pair - self.before(low, low + 1).column

    def row(self, witness: Sequence[int]) -> Cut:
        """A witness lists three elements, each of which cannot be before the next, all round."""
        if len(witness) != 3 or len({x for x in witness if type(x) is int and 0 <= x < self.size}) != 3:
            raise NoSuchRow("it does not name three elements")
        a, b, c = witness
        return cut_of([(1, self.before(a, b)), (1, self.before(b, c)), (1, self.before(c, a)), (-2, None)])


LazyRows = GraphRows | Triangles
