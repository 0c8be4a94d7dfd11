"""Online scheduling with precedences. A job arrives when all before it have ended, and is unseen until then."""

import itertools
import math
from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from ...compiler.runtime.numbers import Rational
from ...grammar.limits import enforce
from ..registry import procedure

Jobs = frozenset[Any]


class _Arrivals:
    """All that a scheduler learns of the precedences."""

    def __init__(self, jobs: Sequence[Any], before: Sequence[Any]) -> None:
        self._waiting = dict.fromkeys(jobs, 0)
        self._after: dict[Any, list[Any]] = {job: [] for job in jobs}
        for first, second in before:
            self._waiting[second] += 1
            self._after[first].append(second)
        self.arrived = deque(job for job in jobs if not self._waiting[job])

    def ended(self, job: Any) -> None:
        for later in self._after[job]:
            self._waiting[later] -= 1
            if not self._waiting[later]:
                self.arrived.append(later)


@procedure()
def list_schedule(
    jobs: Sequence[Any], lengths: Sequence[Rational], machines: int, before: Sequence[Any]
) -> dict[Any, tuple[int, Rational]]:
    """Each job's machine and start. No machine idles while a job waits."""
    length = dict(zip(jobs, lengths))
    world, plan = _Arrivals(jobs, before), dict[Any, tuple[int, Rational]]()
    idle, running = deque(range(1, min(machines, len(length)) + 1)), dict[Any, Rational]()
    now: Rational = 0
    while len(plan) < len(length):
        if idle and world.arrived:
            job = world.arrived.popleft()
            plan[job], running[job] = (idle.popleft(), now), now + length[job]
        else:
            now = running.pop(job := min(running, key=running.__getitem__))
            idle.append(plan[job][0])
            world.ended(job)
    return plan


@procedure()
def best_online_makespan(jobs: Sequence[Any], machines: int, secrets: Sequence[Any], at_random: bool) -> Rational:
    """Over every strategy that starts unit jobs at whole times, against one of several lists of precedences.

    The list is picked uniformly, and the result is the least mean; or by an adversary who knows the strategy.
    """
    enforce("work", 100 * len(secrets) * 2 ** min(len(jobs), 99) * len(jobs) ** min(machines, 99) // 10)
    earlier = [{job: {a for a, b in before if b == job} for job in jobs} for before in secrets]

    def by_view(done: Jobs, possible: Sequence[int]) -> Rational:
        views: dict[Jobs, list[int]] = {}
        for at in possible:
            views.setdefault(frozenset(j for j in jobs if j not in done and earlier[at][j] <= done), []).append(at)
        times = [(rest(done, arrived, tuple(each)), len(each)) for arrived, each in views.items()]
        return Fraction(sum(time * count for time, count in times), len(possible)) if at_random else max(times)[0]

    @cache
    def rest(done: Jobs, arrived: Jobs, possible: tuple[int, ...]) -> Rational:
        moves = (move for count in range(1, machines + 1) for move in itertools.combinations(arrived, count))
        return min((1 + after(done.union(move), possible) for move in moves), default=0)

    after = cache(by_view)
    return after(frozenset(), tuple(range(len(secrets))))


@procedure()
def best_preemptive_makespan(
    machines: int, batch: int, needed: int, chain: int, slices: int, at_random: bool
) -> Rational:
    """Over every strategy that switches jobs at multiples of 1/`slices`, on unit jobs.

    A chain waits for `needed` jobs of the batch, which are picked uniformly, or by an adversary who knows the strategy.
    Until it arrives the jobs look alike, so a state only counts the jobs with 0, 1, 2, … slices left.
    """
    enforce("work", 20 * math.comb(batch + slices, slices) * math.comb(machines + slices, slices))

    def waiting(done: int) -> int:
        """In how many of the picks the chain has not arrived yet."""
        return math.comb(batch, needed) - math.comb(done, needed)

    def known(counts: Sequence[int]) -> int:
        """McNaughton's rule, once the chain is there."""
        work = chain * slices + sum(left * count for left, count in enumerate(counts))
        return max(chain * slices, -(-work // machines))

    def after(counts: tuple[int, ...], move: Sequence[int]) -> Rational:
        later = tuple(count - move.count(left) + move.count(left + 1) for left, count in enumerate(counts))
        stays = Fraction(waiting(later[0]), waiting(counts[0]))
        outcomes = [(1 - stays, known(later)), (stays, rest(later) if stays else 0)]
        return sum(p * time for p, time in outcomes) if at_random else max(time for p, time in outcomes if p)

    @cache
    def rest(counts: tuple[int, ...]) -> Rational:
        kinds = [left for left, count in enumerate(counts) if left and count]
        sizes = range(1, machines + 1)
        moves = (move for size in sizes for move in itertools.combinations_with_replacement(kinds, size))
        return 1 + min(after(counts, move) for move in moves if all(move.count(left) <= counts[left] for left in move))

    return Fraction(rest((0,) * slices + (batch,)), slices)
