"""Points in a box less rectangles, each at least d from the others and from every side, in the maximum norm."""

import bisect
import heapq
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from ...compiler.numbers import Number
from ...grammar.limits import enforce, limit
from ..functions import Refusal, procedure

Point = tuple[Number, Number]
Box = tuple[Number, Number, Number, Number]  # Left, bottom, right, top.
_STEPS_PER_NODE = 2000


class _Room:
    """Where points may stand at the distance d: within `far`, from (d, d), and inside no `barred` box."""

    def __init__(self, width: Number, height: Number, obstacles: Sequence[Box], d: Fraction) -> None:
        self.d, self.far = d, (width - d, height - d)
        self.barred: list[Box] = [(left - d, bottom - d, right + d, top + d) for left, bottom, right, top in obstacles]
        self._nodes = 0

    def sweep(self) -> Iterator[Point]:
        """Always the leftmost free point, and the lowest of those."""
        d, barred = self.d, list(self.barred)
        columns = sorted({d, *(box[2] for box in barred if box[2] > d)})
        while columns and (x := heapq.heappop(columns)) <= self.far[0]:
            barred = [box for box in barred if box[2] > x]
            y: Number = d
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

    def _block(self, corner: Point, side: int, most: int) -> list[Point]:
        """As many points as fit in a half-open square, up to `most`. Pushed left and down, each rests on a grid."""
        d, ends = self.d, [start + side * self.d for start in corner]
        near = [b for b in self.barred if b[0] < ends[0] and b[1] < ends[1] and b[2] > corner[0] and b[3] > corner[1]]
        lines = []
        for axis, start in enumerate(corner):
            rests = {max(start, d), *(box[axis + 2] for box in near if box[axis + 2] > d)}
            lines.append(
                sorted(
                    {
                        at
                        for rest in rests
                        for i in range(side)
                        if (at := rest + i * d) < ends[axis] and at <= self.far[axis]
                    }
                )
            )
        cells: dict[Point, list[Point]] = {}
        for x, y in itertools.product(*lines):
            if not any(left < x < right and bottom < y < top for left, bottom, right, top in near):
                cells.setdefault(((x - corner[0]) // d, (y - corner[1]) // d), []).append((x, y))
        scale = math.lcm(d.denominator, *(Fraction(at).denominator for line in lines for at in line))
        whole = [[(int(x * scale), int(y * scale)) for x, y in cell] for cell in cells.values()]
        return [(Fraction(x, scale), Fraction(y, scale)) for x, y in self._most_apart(whole, int(d * scale), -1, most)]

    def _most_apart(self, cells: list[list[Point]], d: int, to_beat: int, most: int) -> list[Point]:
        """A cell holds at most one point. The result is the best only if it is longer than `to_beat`."""
        self._nodes += 1
        if self._nodes * _STEPS_PER_NODE > limit("work"):
            raise Refusal("a block has too many obstacles to pack exactly; a few are fine", fix="lower `block`")
        best: list[Point] = []
        for first, point in ((at, point) for at, cell in enumerate(cells) for point in cell):
            if min(len(cells) - first, most) <= max(to_beat, len(best)):
                break
            later = (
                [p for p in cell if max(abs(p[0] - point[0]), abs(p[1] - point[1])) >= d] for cell in cells[first + 1 :]
            )
            rest = self._most_apart([cell for cell in later if cell], d, max(to_beat, len(best)) - 1, most - 1)
            best = max(best, [point, *rest], key=len)
        return best

    def shifted_blocks(self, block: int, count: int) -> list[Point]:
        """Hochbaum and Maass: of the block² shifts, one keeps a share (1 - 1/block)² of any packing."""
        period = block * self.d
        enforce(
            "work",
            100 * block**2 * (1 + len(self.barred)) * math.prod(1 + int(max(far, 0) / period) for far in self.far),
        )
        for shift in itertools.product(range(block), repeat=2):
            starts = [
                [(1 - by) * self.d + at * period for at in range(int(far / period) + 2)]
                for by, far in zip(shift, self.far)
            ]
            points: list[Point] = []
            for x, y in itertools.product(*starts):
                points += self._block((x, y), block - 1, count - len(points))
                if len(points) == count:
                    return points
        return []


def _search(
    width: Number,
    height: Number,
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
        points = pack(_Room(width, height, obstacles, d))
        packings.extend([points] if len(points) == count else [])
        return len(points) < count

    bisect.bisect_left(distances, True, key=fails)
    return packings[-1]


@procedure()
def swept_points(width: Number, height: Number, obstacles: Sequence[Any], count: int) -> list[Point]:
    return _search(
        width, height, obstacles, count, Fraction(1, 2), lambda room: list(itertools.islice(room.sweep(), count))
    )


@procedure()
def shifted_points(width: Number, height: Number, obstacles: Sequence[Any], count: int, block: int) -> list[Point]:
    share = Fraction(2, 3) if block >= 6 else Fraction(1, 2)
    return _search(width, height, obstacles, count, share, lambda room: room.shifted_blocks(block, count))
