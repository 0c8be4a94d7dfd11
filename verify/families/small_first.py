"""Takes a family with no bound on size, and gives its structures, the simplest first, by best-first search.

A structure costs more for each element and row, for a loop, and for an element that is named out of turn. So few
relabellings of one graph come early. This only orders a search for counterexamples, and no proof rests on it.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from ...backends.registry import lookup
from ...compiler.runtime.numbers import Undecided
from ...grammar.errors import SpecError
from ..goals.dependency_order import Owner
from ..symbolic.path_explorer import GaveUp, NeedsValue, Path
from .choices import MorePicks, Picks, Probe
from .generation import build

_LARGEST_SIZE = 9
_MOST_OPTIONS = 64
_ELEMENT, _ROW, _LOOP, _OUT_OF_TURN = 1, 1.5, 2.5, 1.5


class _Pricing(Probe):
    """`prices` has a cost for each option of the first pick that is not given, if that is a size or an element."""

    def __init__(self, path: Path, picks: Picks) -> None:
        super().__init__(path, picks)
        self.prices: Sequence[float] = ()
        self._named: list[int] = []

    def size(self, of_table: bool) -> int:
        self.prices = [size * (_ROW if of_table else _ELEMENT) for size in range(_LARGEST_SIZE)]
        size, self.prices = super().size(of_table), ()
        return size

    def element(self, count: int) -> int:
        fresh, other_end = max(self._named, default=-1) + 1, self._named[-1:] * (len(self._named) % 2)
        self.prices = [_LOOP * (at in other_end) + _OUT_OF_TURN * max(at - fresh, 0) for at in range(count)]
        self._named.append(super().element(count))
        self.prices = ()
        return self._named[-1]


def simplest_first(owner: Owner, path: Path) -> Iterator[Picks]:
    waiting: list[tuple[float, int, Picks]] = [(0, 0, ())]
    while waiting:
        cost, _, picks = heapq.heappop(waiting)
        path.restart()
        probe = _Pricing(path, picks)
        try:
            with suppress(NeedsValue, GaveUp, SpecError, Undecided):  # It comes again when the structure is checked.
                next(path.branches(partial(build, owner, lookup, probe)), None)
        except MorePicks as more:
            prices = probe.prices or [math.log2(1 + at) / 2 for at in range(min(more.counts[0], _MOST_OPTIONS))]
            for option, price in enumerate(prices):
                heapq.heappush(waiting, (cost + price, -len(picks), (*picks, option)))
        else:
            yield picks
