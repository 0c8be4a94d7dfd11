"""Jobs on parallel machines: list scheduling, and Azar and Epstein's schemes for related machines."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...compiler.runtime.numbers import Number, Rational
from ...grammar.limits import limit
from ..registry import Refusal, procedure

Numbers = Mapping[Any, Rational]
Kinds = tuple[tuple[Rational, int], ...]  # Rounded weights, heaviest first, with how many jobs have each.
Filling = tuple[Kinds, int]  # Jobs that are not small, and a number of grains of small ones.
_STEPS_PER_EDGE = 400


@procedure()
def least_loaded(order: Sequence[Any], size: Mapping[Any, Number], machines: int) -> dict[Any, int]:
    """Each job in turn goes to the first machine of least load."""
    loads: dict[int, Number]
    loads, machine = dict.fromkeys(range(1, machines + 1), 0), {}
    for job in order:
        machine[job] = min(loads, key=loads.__getitem__)
        loads[machine[job]] += size[job]
    return machine


class _Layers:
    """The layer graph for one target. The smallest bin is 1, and a bin in [2^r, 2^(r+1)) has the grain 2^r / `steps`.

    Covering rounds weights up and packing rounds them down, so that a true solution always leaves a path.
    """

    def __init__(self, weights: Numbers, bins: Sequence[Fraction], steps: int, covering: bool) -> None:
        self.weights, self.bins, self.steps, self.covering = weights, bins, steps, covering
        self.grains = [Fraction(1 << (int(size).bit_length() - 1), steps) for size in bins]
        self._round = math.ceil if covering else math.floor
        self._dead: set[tuple[int, Filling]] = set()

    def _kind(self, weight: Rational, layer: int) -> Rational:
        """0 for a small job, and a big job's own weight."""
        grain = self.grains[layer]
        if weight < grain or (self.covering and weight == grain):
            return Fraction(0)
        return (
            weight if weight > 2 * grain * self.steps else self._round(weight * self.steps / grain) * grain / self.steps
        )

    def _translated(self, kinds: Kinds, small: Fraction, layer: int) -> Filling:
        counts: Counter[Rational] = Counter()
        for weight, count in kinds:
            counts[kind := self._kind(weight, layer)] += count
            small += 0 if kind else weight * count
        left = tuple(sorted(((kind, count) for kind, count in counts.items() if kind and count), reverse=True))
        return left, self._round(small / self.grains[layer])

    def work(self) -> int:
        start = tuple(Counter(self.weights.values()).items())
        kinds = (self._translated(start, Fraction(0), layer)[0] for layer in range(len(self.bins)))
        return _STEPS_PER_EDGE * sum(math.prod(math.comb(count + 2, 2) for _, count in each) for each in kinds)

    def _edges(self, layer: int, kinds: Kinds, grains: int) -> Iterator[Filling]:
        size, grain = self.bins[layer], self.grains[layer]
        big = [kind for kind, _ in kinds if kind > 2 * grain * self.steps]

        def medium(rest: Kinds, room: Fraction) -> Iterator[Filling]:
            if not rest or room <= 0:
                wanted = max(self._round(room / grain), 0)
                yield from [((), min(wanted, grains))] if wanted <= grains or not self.covering else []
                return
            kind, count = rest[0]
            for taken in range(min(count, self._round(room / kind)), -1, -1):
                yield from ((((kind, taken), *more), used) for more, used in medium(rest[1:], room - taken * kind))

        yield from medium(kinds[len(big) :], size - grain if self.covering else size + grain)
        if big and self.covering:
            yield ((big[-1], 1),), 0

    def _path(self, layer: int, kinds: Kinds, small: Fraction) -> list[Filling] | None:
        if layer == len(self.bins):
            return [] if self.covering or not (small or any(count for _, count in kinds)) else None
        state = kinds, grains = self._translated(kinds, small, layer)
        for taken, used in self._edges(layer, kinds, grains) if (layer, state) not in self._dead else ():
            left = tuple((kind, count - dict(taken).get(kind, 0)) for kind, count in kinds)
            if (onward := self._path(layer + 1, left, (grains - used) * self.grains[layer])) is not None:
                return [(taken, used), *onward]
        self._dead.add((layer, state))
        return None

    def assignment(self) -> dict[Any, int] | None:
        """Each job's bin, or None if no solution meets the target. A cover may leave jobs out."""
        path = self._path(0, tuple(Counter(self.weights.values()).items()), Fraction(0))
        if path is None:
            return None
        placed, error = {}, 1 + Fraction(1, self.steps)
        for layer, (taken, grains) in enumerate(path):
            wanted = Counter(dict(taken))
            small = self.grains[layer] * (grains / error - 1 if self.covering else grains * error)
            for job, weight in self.weights.items():
                if job not in placed and (wanted[kind] > 0 if (kind := self._kind(weight, layer)) else small > 0):
                    placed[job], wanted[kind], small = layer, wanted[kind] - 1, small - (0 if kind else weight)
        return placed if self.covering else {job: placed.get(job, len(path) - 1) for job in self.weights}


def _completed(placed: Mapping[Any, int], size: Numbers, speeds: Sequence[Fraction], covering: bool) -> tuple[Any, Any]:
    """With the other jobs placed greedily, longest first; and the least or the greatest load."""
    placed, loads = dict(placed), [Fraction(0)] * len(speeds)
    for job in sorted(size, key=lambda job: (job not in placed, -size[job])):
        if job not in placed:
            extra = 0 if covering else size[job]
            placed[job] = min(range(len(speeds)), key=lambda at: (loads[at] + extra / speeds[at], -at))
        loads[placed[job]] += size[job] / speeds[placed[job]]
    return placed, min(loads) if covering else max(loads)


@procedure()
def related_machines_scheme(size: Numbers, speed: Numbers, steps: int, covering: bool) -> dict[Any, Any]:
    """A binary search for the target, to within 1 + 1/`steps`.

    A path loses 4/`steps` of a cover, and about 5/`steps` of a schedule.
    """
    machines = sorted(speed, key=speed.__getitem__)
    speeds = [Fraction(speed[machine]) for machine in machines]
    best, value = _completed({}, size, speeds, covering)
    low, high = sorted([value, Fraction(sum(size.values())) / sum(speeds)])

    def layers(target: Fraction) -> _Layers:
        weights = {job: each / (target * speeds[0]) for job, each in size.items()}
        return _Layers(weights, [each / speeds[0] for each in speeds], steps, covering)

    while low > 0 and high * steps > low * (steps + 1):
        graph = layers(target := (low + high) / 2)
        if max(graph.work(), layers(low).work()) > limit("work"):
            most = int(math.log(limit("work") / _STEPS_PER_EDGE / len(speeds), 3))
            cause = (
                f"the scheme can take about {most} jobs of different sizes that are not small beside a machine's load"
            )
            raise Refusal(cause, fix="raise `eps`, or --limit work=N")
        if (placed := graph.assignment()) is not None:
            found, worth = _completed(placed, size, speeds, covering)
            if worth > value if covering else worth < value:
                best, value = found, worth
        low, high = (target, high) if (placed is not None) == covering else (low, target)
    return {job: machines[at] for job, at in best.items()}
