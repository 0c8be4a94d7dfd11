"""Takes a square block with barred boxes, and gives as many points as fit in it, d apart in the maximum norm.

The search is exact, over bit masks of a grid's points (Baur and Fekete, "Approximation of geometric dispersion
problems").
"""

import itertools
import math
from collections import Counter
from collections.abc import Sequence

from ...compiler.runtime.numbers import Number, Rational, divide
from ...grammar.limits import limit
from ..registry import Refusal, procedure

Point = tuple[int, int]
_STEPS_PER_STATE = 20_000  # Each of many blocks may need as many.


def _most_apart(cells: Sequence[Sequence[Point]], d: int) -> list[Point]:
    """A cell holds at most one point. A state is the points that are still free, as a bit mask."""
    points = [point for cell in cells for point in cell]
    starts = list(itertools.accumulate(map(len, cells), initial=0))
    masks = [(1 << end) - (1 << start) for start, end in itertools.pairwise(starts)]
    close: list[dict[int, int]] = []
    for axis in range(2):
        lines: Counter[int] = Counter()
        for at, point in enumerate(points):
            lines[point[axis]] += 1 << at
        close.append({line: sum(mask for other, mask in lines.items() if -d < line - other < d) for line in lines})
    apart = [~(close[0][x] & close[1][y]) for x, y in points]
    known: dict[int, tuple[Point, ...]] = {0: ()}

    def best(free: int) -> tuple[Point, ...]:
        if free not in known:
            if len(known) * _STEPS_PER_STATE > limit("work"):
                raise Refusal("a block has too many obstacles to pack exactly", fix="lower `block`")
            left = [cell for cell, mask in enumerate(masks) if mask & free]
            moves = {free & apart[at]: at for at in range(*starts[left[0] : left[0] + 2]) if free >> at & 1}
            found: tuple[Point, ...] = ()
            for rest, at in moves.items():
                if len(found) < len(left) and not any(rest | other == other != rest for other in moves):
                    found = max(found, (points[at], *best(rest)), key=len)
            if len(found) < len(left) - 1:
                found = max(found, best(free & ~masks[left[0]]), key=len)
            known[free] = found
        return known[free]

    return list(best((1 << len(points)) - 1))


@procedure()
def packed_block(
    block: Sequence[Rational], region: Sequence[Rational], barred: Sequence[Sequence[Rational]], distance: Rational
) -> list[tuple[Number, Number]]:
    """Each box is (left, bottom, right, top). The block is half-open, the region closed, and a barred box open.

    Pushed left and down, each point rests on a grid that starts at one of their sides.
    """
    scale = math.lcm(*(each.denominator for each in itertools.chain([distance], block, region, *barred)))
    square, inside, *boxes = ([int(each * scale) for each in box] for box in (block, region, *barred))
    near = [box for box in boxes if all(box[at] < square[at + 2] and box[at + 2] > square[at] for at in range(2))]
    d, lines = int(distance * scale), []
    for axis in range(2):
        start, end = max(square[axis], inside[axis]), min(square[axis + 2], inside[axis + 2] + 1)
        rests = {start, *(box[axis + 2] for box in near if box[axis + 2] > start)}
        lines.append(sorted({at for rest in rests for at in range(rest, end, d)}))
    cells: dict[Point, list[Point]] = {}
    for x, y in itertools.product(*lines):
        if not any(left < x < right and bottom < y < top for left, bottom, right, top in near):
            cells.setdefault(((x - square[0]) // d, (y - square[1]) // d), []).append((x, y))
    return [(divide(x, scale), divide(y, scale)) for x, y in _most_apart([cells[key] for key in sorted(cells)], d)]
