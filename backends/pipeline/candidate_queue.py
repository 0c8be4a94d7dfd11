"""A priority queue of positions, whose keys may change in either direction. Ties go to the earliest position.

Rational keys go on a heap, where an outdated entry is dropped when it surfaces. Any other key turns the queue into a
tournament tree, which compares only current keys: on symbolic numbers each comparison may fork the proof.
"""

import heapq
import math

from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Rational, is_rational
from ...compiler.runtime.values import Value

Entry = tuple[float, Rational, int]  # Rounding keeps the order of keys, so the float only spares exact comparisons.


class _Tournament:
    def __init__(self, size: int, op: str) -> None:
        self._op, self._keys = op, dict[int, Value]()
        self._leaves = 1 << max(size - 1, 0).bit_length()
        self._winner = [-1] * (2 * self._leaves)
        self._stale: set[int] = set()

    def put(self, position: int, key: Value | None) -> None:
        if key is not None:
            self._keys[position] = key
        self._winner[self._leaves + position] = -1 if key is None else position
        self._stale.add((self._leaves + position) >> 1)

    def best(self) -> int:
        winner, keys = self._winner, self._keys
        while self._stale - {0}:
            for match in sorted(self._stale):
                left, right = winner[2 * match], winner[2 * match + 1]
                later_wins = left < 0 or (right >= 0 and ops.ordered(self._op, keys[right], keys[left]))
                winner[match] = right if later_wins else left
            self._stale = {match >> 1 for match in self._stale}
        self._stale = set()
        return winner[1]


class CandidateQueue:
    def __init__(self, size: int, least_first: bool) -> None:
        self._least_first = least_first
        self._heap: list[Entry] = []
        self._current: list[Entry | None] = [None] * size
        self._tournament: _Tournament | None = None

    def put(self, position: int, key: Value | None) -> None:
        """A key of None takes the position out."""
        if self._tournament is not None:
            self._tournament.put(position, key)
        elif key is None:
            self._current[position] = None
        elif is_rational(key):
            cost = key if self._least_first else -key
            self._current[position] = entry = (_rounded(cost), cost, position)
            heapq.heappush(self._heap, entry)
        else:
            self._tournament = _Tournament(len(self._current), "<" if self._least_first else ">")
            for _, cost, other in filter(None, self._current):
                self._tournament.put(other, cost if self._least_first else -cost)
            self._tournament.put(position, key)

    def best(self) -> int:
        """The position with the best key, or -1."""
        if self._tournament is not None:
            return self._tournament.best()
        heap = self._heap
        while heap and self._current[heap[0][2]] is not heap[0]:
            heapq.heappop(heap)
        return heap[0][2] if heap else -1


def _rounded(value: Rational) -> float:
    try:
        return value.numerator / value.denominator
    except OverflowError:
        return math.inf if value > 0 else -math.inf
