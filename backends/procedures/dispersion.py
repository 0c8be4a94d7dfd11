"""Points in a box less rectangles, each at least d from the others and from every side, in the maximum norm."""

import bisect
import heapq
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from ...compiler.runtime.numbers import Rational
from ...grammar.limits import enforce, limit
from ..registry import Refusal, procedure

Point = tuple[Rational, Rational]
Box = tuple[Rational, Rational, Rational, Rational]  # Left, bottom, right, top.
_STEPS_PER_STATE = 20_000  # Each of many blocks may need as many.


def _most_apart(cells: Sequence[Sequence[Point]], d: int) -> list[Point]:
    """A cell holds at most one point. A state is the points that are still free, as a bit mask."""
    points = [point for cell in cells for point in cell]
    starts = list(itertools.accumulate(map(len, cells), initial=0))
    masks = [(1 << end) - (1 << start) for start, end in itertools.pairwise(starts)]
    close: list[dict[Rational, int]] = []
    for axis in range(2):
        lines: Counter[Rational] = Counter()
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


class _Room:
    """Where points may stand at the distance d: within `far`, from (d, d), and inside no `barred` box."""

    def __init__(self, width: Rational, height: Rational, obstacles: Sequence[Box], d: int) -> None:
        self.d, self.far = d, (width - d, height - d)
        self.barred: list[Box] = [(left - d, bottom - d, right + d, top + d) for left, bottom, right, top in obstacles]

    def sweep(self) -> Iterator[Point]:
        """Always the leftmost free point, and the lowest of those."""
        d, barred = self.d, list(self.barred)
        columns = sorted({d, *(box[2] for box in barred if box[2] > d)})
        while columns and (x := heapq.heappop(columns)) <= self.far[0]:
            barred = [box for box in barred if box[2] > x]
            y: Rational = d
            for _, bottom, _, top in [
                *sorted((b for b in barred if b[0] < x), key=lambda b: b[1]),
                (0, self.far[1], 0, 0),
            ]:
                while y <= min(bottom, self.far[1]):
                    yield x, y
                    barred.append((x - d, y - d, x + d, y + d))
                    columns += [] if x + d in columns else [x + d]
                    y += d
                y = max(y, top)
            heapq.heapify(columns)

    def _block(self, corner: Point, side: int) -> list[Point]:
        """As many points as fit in a half-open square. Pushed left and down, each rests on a grid."""
        d, ends = self.d, [start + side * self.d for start in corner]
        near = [b for b in self.barred if b[0] < ends[0] and b[1] < ends[1] and b[2] > corner[0] and b[3] > corner[1]]
        lines = []
        for axis, start in enumerate(corner):
            rests = {max(start, d), *(box[axis + 2] for box in near if box[axis + 2] > d)}
            grid = {rest + i * d for rest in rests for i in range(side)}
            lines.append(sorted(at for at in grid if at < ends[axis] and at <= self.far[axis]))
        cells: dict[Point, list[Point]] = {}
        for x, y in itertools.product(*lines):
            if not any(left < x < right and bottom < y < top for left, bottom, right, top in near):
                cells.setdefault(((x - corner[0]) // d, (y - corner[1]) // d), []).append((x, y))
        return _most_apart([cells[key] for key in sorted(cells)], d)

    def shifted_blocks(self, block: int, count: int) -> list[Point]:
        """Hochbaum and Maass: of the block² shifts, one keeps a share (1 - 1/block)² of any packing."""
        period = block * self.d
        enforce(
            "work",
            100 * block**2 * (1 + len(self.barred)) * math.prod(1 + max(far, 0) // period for far in self.far),
        )
        for shift in itertools.product(range(block), repeat=2):
            starts = [
                [(1 - by) * self.d + at * period for at in range(max(far, 0) // period + 2)]
                for by, far in zip(shift, self.far)
            ]
            points: list[Point] = []
            for x, y in itertools.product(*starts):
                points += self._block((x, y), block - 1)
                if len(points) >= count:
                    return points[:count]
        return []


def _search(
    width: Rational,
    height: Rational,
    obstacles: Sequence[Box],
    count: int,
    share: Fraction,
    pack: Callable[[_Room], list[Point]],
) -> list[Point]:
    """The optimum is the distance of two parallel sides over 2, …, count + 1. At `share` of it, `pack` succeeds."""
    enforce("work", 100 * count * (count + (1 + len(obstacles)) ** 2))
    spans = set()
    for axis, size in enumerate((width, height)):
        lows, highs = {0, *(box[axis + 2] for box in obstacles)}, {size, *(box[axis] for box in obstacles)}
        spans |= {high - low for low in lows for high in highs if high > low}
    distances = sorted({share * span / parts for span in spans for parts in range(2, count + 2)})
    packings: list[list[Point]] = [[(0, 0)] * count]

    def fails(d: Fraction) -> bool:
        scale = math.lcm(*(each.denominator for each in (d, width, height, *itertools.chain(*obstacles))))
        boxes = [(int(a * scale), int(b * scale), int(c * scale), int(e * scale)) for a, b, c, e in obstacles]
        points = pack(_Room(int(width * scale), int(height * scale), boxes, int(d * scale)))
        if len(points) == count:
            packings.append([(Fraction(x, scale), Fraction(y, scale)) for x, y in points])
        return len(points) < count

    bisect.bisect_left(distances, True, key=fails)
    return packings[-1]


@procedure()
def swept_points(width: Rational, height: Rational, obstacles: Sequence[Any], count: int) -> list[Point]:
    return _search(
        width, height, obstacles, count, Fraction(1, 2), lambda room: list(itertools.islice(room.sweep(), count))
    )


@procedure()
def shifted_points(width: Rational, height: Rational, obstacles: Sequence[Any], count: int, block: int) -> list[Point]:
    share = Fraction(2, 3) if block >= 6 else Fraction(1, 2)
    return _search(width, height, obstacles, count, share, lambda room: room.shifted_blocks(block, count))
