"""The built-ins that list structures: subsets, multisets and labelled graphs.

Each is a lazy sequence, so a family can walk through more of them than would fit in memory.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from .graphs.traversal import acyclic, forest
from .operators import as_set, whole
from .values import List, Set, Value

_HUGE = 400  # Past this many elements, every count here is past any limit.


class Enumeration(Set):
    """A set whose size is known before its members are made."""

    def __init__(self, size: int, members: Callable[[], Iterable[Value]]) -> None:
        enforce("structures", size)
        self._size = size
        self.members = members

    def __getattr__(self, name: str) -> Sequence[Value]:
        if name != "items":
            raise AttributeError(name)
        self.items = tuple(self)
        return self.items

    def __reduce__(self) -> tuple[type[Set], tuple[Sequence[Value]]]:
        return Set, (self.items,)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Value]:
        """Unlike `members`, this is for callers that may keep them all."""
        enforce("items", self._size * 10)
        return iter(self.members())


def _choices(pool: Sequence[Value]) -> Iterator[tuple[Value, ...]]:
    return itertools.chain.from_iterable(itertools.combinations(pool, k) for k in range(len(pool) + 1))


def _size(value: Value) -> int:
    if whole(value) < 0:
        raise SpecError("a size cannot be negative")
    return whole(value)


def _binomial(n: int, k: int) -> int:
    return math.comb(n, min(k, n - k, _HUGE)) if 0 <= k <= n else 0


def subsets(source: Value, size: Value | None = None) -> Enumeration:
    pool = as_set(source)
    if size is None:
        return Enumeration(1 << min(len(pool), _HUGE), lambda: map(Set, _choices(pool.items)))
    k = _size(size)
    return Enumeration(_binomial(len(pool), k), lambda: map(Set, itertools.combinations(pool, min(k, len(pool) + 1))))


def bags(source: Value, size: Value) -> Enumeration:
    pool, k = as_set(source), _size(size)
    enforce("items", k)
    count = _binomial(len(pool) + k - 1, k) if k else 1
    return Enumeration(count, lambda: map(List, itertools.combinations_with_replacement(pool, k)))


def graphs(vertices: Value) -> Enumeration:
    pool = as_set(vertices)
    count = 1 << min(math.comb(len(pool), 2), _HUGE)
    return Enumeration(count, lambda: map(List, _choices(list(itertools.combinations(pool, 2)))))


def digraphs(vertices: Value) -> Enumeration:
    pool = as_set(vertices)
    count = 1 << min(math.perm(len(pool), 2), _HUGE)
    return Enumeration(count, lambda: map(List, _choices(list(itertools.permutations(pool, 2)))))


def dags(vertices: Value) -> Enumeration:
    pool = as_set(vertices)
    counts = [1]  # Robinson's recurrence, "Counting labeled acyclic digraphs".
    for n in range(1, min(len(pool), 20) + 1):
        terms = ((-1) ** (k + 1) * math.comb(n, k) * 2 ** (k * (n - k)) * counts[n - k] for k in range(1, n + 1))
        counts.append(sum(terms))
    arcs = list(itertools.permutations(pool.items[:20], 2))
    most = math.comb(len(pool), 2)
    return Enumeration(
        counts[-1], lambda: (List(c) for k in range(most + 1) for c in itertools.combinations(arcs, k) if acyclic(c))
    )


def trees(vertices: Value) -> Enumeration:
    pool = as_set(vertices)
    n = len(pool)

    def members() -> Iterator[Value]:
        choices = itertools.combinations(itertools.combinations(pool, 2), max(n - 1, 0))
        return (List(choice) for choice in choices if forest(choice))

    return Enumeration(int(n ** min(n - 2, _HUGE)) if n > 2 else 1, members)
