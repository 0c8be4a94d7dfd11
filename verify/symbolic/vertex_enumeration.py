"""Takes a small polyhedron, and gives its vertices and extreme rays exactly, by the double description method."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ...compiler.runtime.numbers import Number, divide, normalise
from ...compiler.runtime.operators import rational

Vector = tuple[Number, ...]
_MOST_RAYS = 1500


class Row(NamedTuple):
    """`sum(coefficient * x[column]) + constant` is at most zero or, if `equal`, zero."""

    terms: tuple[tuple[int, Number], ...]
    constant: Number
    equal: bool = False

    def slope(self, direction: Sequence[Number]) -> Number:
        return sum(coefficient * direction[column] for column, coefficient in self.terms)

    def at(self, point: Sequence[Number]) -> Number:
        return self.slope(point) + self.constant

    def dense(self, size: int) -> list[Number]:
        line: list[Number] = [0] * size
        for column, coefficient in self.terms:
            line[column] += coefficient
        return line


class Generators(NamedTuple):
    vertices: Sequence[Vector]
    rays: Sequence[Vector]


def _integer_terms(row: Row, size: int) -> list[tuple[int, int]]:
    """The negated row in integers, with its constant in the extra column of the homogeneous cone."""
    terms = [(column, rational(coefficient)) for column, coefficient in (*row.terms, (size, row.constant))]
    scale = math.lcm(*[coefficient.denominator for _, coefficient in terms])
    return [(column, int(-coefficient * scale)) for column, coefficient in terms]


def _slack(terms: list[tuple[int, int]], ray: Sequence[int]) -> int:
    return sum([coefficient * ray[column] for column, coefficient in terms])


def _combined(a: int, u: Sequence[int], b: int, v: Sequence[int]) -> tuple[int, ...]:
    vector = [a * x + b * y for x, y in zip(u, v)]
    common = math.gcd(*vector) or 1
    return tuple([x // common for x in vector])


def double_description(size: int, rows: Sequence[Row], check_time: Callable[[], None]) -> Generators | None:
    """Of a rational polyhedron. None if they are too many, or if it holds a whole line.

    Motzkin's double description, on the cone over the polyhedron, with the adjacency test of Fukuda and Prodon,
    "Double description method revisited". Each ray carries the set of rows that it meets, as bits.
    """
    lines = [tuple(int(i == j) for j in range(size + 1)) for i in range(size + 1)]
    rays: list[tuple[tuple[int, ...], int]] = []
    order = sorted(rows, key=lambda row: (not row.equal, len(row.terms) > 1 or row.constant != 0, len(row.terms) == 1))
    for number, row in enumerate([Row((), -1), *order]):
        slack, bit = partial(_slack, _integer_terms(row, size)), 1 << number
        pivot = next((line for line in lines if slack(line)), None)
        if pivot is not None:
            lines.remove(pivot)
            pivot = pivot if slack(pivot) > 0 else tuple(-x for x in pivot)
            step = slack(pivot)
            lines = [_combined(step, line, -slack(line), pivot) if slack(line) else line for line in lines]
            rays = [(_combined(step, ray, -slack(ray), pivot), met | bit) for ray, met in rays]
            rays += [] if row.equal else [(pivot, bit - 1)]
            continue
        measured = [(slack(ray), ray, met) for ray, met in rays]
        inside, outside = [each for each in measured if each[0] > 0], [each for each in measured if each[0] < 0]
        meetings, needed = [met for _, met in rays], size - 1 - len(lines)
        rays = [(ray, met | bit) for room, ray, met in measured if not room]
        rays += [] if row.equal else [(ray, met) for _, ray, met in inside]
        for room, ray, met in inside:
            check_time()
            for lack, other, other_met in outside:
                both = met & other_met
                if both.bit_count() >= needed and _adjacent(both, meetings):
                    rays.append((_combined(room, other, -lack, ray), both | bit))
            if len(rays) > _MOST_RAYS:
                return None
    vertices = sorted(tuple(divide(x, ray[size]) for x in ray[:size]) for ray, _ in rays if ray[size])
    return None if lines and vertices else Generators(vertices, [ray[:size] for ray, _ in rays if not ray[size]])


def _adjacent(both: int, meetings: list[int]) -> bool:
    found = 0
    for met in meetings:
        if met & both == both:
            found += 1
            if found > 2:
                return False
    return True


def reduced(matrix: Sequence[Sequence[Number]], width: int) -> list[list[Number]] | None:
    """Gauss–Jordan on the first `width` columns, which may be symbolic. None if they are dependent."""
    rows = [list(row) for row in matrix]
    for column in range(width):
        rest = sorted(range(column, len(rows)), key=lambda at: not isinstance(rows[at][column], int | Fraction))
        found = next((at for at in rest if rows[at][column] != 0), None)
        if found is None:
            return None
        rows[column], rows[found] = rows[found], rows[column]
        pivot = rows[column] = [divide(entry, rows[column][column]) for entry in rows[column]]
        for at, row in enumerate(rows):
            if at != column:
                rows[at] = [normalise(entry - row[column] * other) for entry, other in zip(row, pivot)]
    return rows
