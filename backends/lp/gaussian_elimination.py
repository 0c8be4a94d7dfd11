"""Takes a square sparse linear system over the rationals, and gives its solution.

Gaussian elimination pivots on the shortest row and its rarest unknown, after Markowitz (1957). FLINT solves what is
left once that is dense.
"""

import heapq
from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_mat

_DENSE_FROM = 24  # Once every row left has this many entries, dense p-adic lifting is faster.


def solve_system(equations: Sequence[Mapping[int, fmpq]], sides: Sequence[fmpq]) -> dict[int, fmpq]:
    """The value of each unknown. Raises `ZeroDivisionError` if the system is singular."""
    rows, right = [dict(each) for each in equations], list(sides)
    holders: dict[int, set[int]] = {}
    for number, row in enumerate(rows):
        for unknown in row:
            holders.setdefault(unknown, set()).add(number)
    queue = [(len(row), number) for number, row in enumerate(rows)]
    heapq.heapify(queue)
    left, pivots = set(range(len(rows))), []
    while queue:
        length, number = heapq.heappop(queue)
        row = rows[number]
        if number not in left or length != len(row):
            continue
        if not row:
            raise ZeroDivisionError("the system is singular")
        if length >= _DENSE_FROM:
            break
        unknown = min(row, key=lambda each: len(holders[each]))
        left.remove(number)
        pivots.append((number, unknown))
        for each in row:
            holders[each].remove(number)
        for other in list(holders[unknown]):
            target = rows[other]
            factor = target[unknown] / row[unknown]
            right[other] -= factor * right[number]
            _subtract(target, factor, row, other, holders)
            heapq.heappush(queue, (len(target), other))
    values = _dense([rows[number] for number in left], [right[number] for number in left])
    for number, unknown in reversed(pivots):
        row = rows[number]
        known = sum(coefficient * values[each] for each, coefficient in row.items() if each != unknown)
        values[unknown] = (right[number] - known) / row[unknown]
    return values


def _subtract(
    target: dict[int, fmpq], factor: fmpq, row: dict[int, fmpq], number: int, holders: dict[int, set[int]]
) -> None:
    """`target -= factor * row`. `holders` has the rows in which each unknown occurs, and `number` is the target's."""
    for each, coefficient in row.items():
        if value := target.get(each, 0) - factor * coefficient:
            target[each] = value
            holders[each].add(number)
        else:
            del target[each]
            holders[each].remove(number)


def _dense(rows: Sequence[Mapping[int, fmpq]], sides: Sequence[fmpq]) -> dict[int, fmpq]:
    place = {unknown: at for at, unknown in enumerate({unknown for row in rows for unknown in row})}
    if len(place) != len(rows):
        raise ZeroDivisionError("the system is singular")
    if not rows:
        return {}
    matrix = fmpq_mat(len(rows), len(rows))
    for number, row in enumerate(rows):
        for unknown, coefficient in row.items():
            matrix[number, place[unknown]] = coefficient
    return dict(zip(place, matrix.solve(fmpq_mat(len(rows), 1, sides)).entries()))
