"""Takes a size, a degree, a girth and a seed, and gives a random digraph: the gap instance of `MaxKOrdering`."""

import random
from collections import Counter

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ..registry import procedure


@procedure()
def sparse_digraph(n: int, mean_degree: int, girth: int, seed: int) -> list[tuple[int, int, int]]:
    """Arcs of the complete digraph on 1..n, each weighing as often as it was sampled.

    Those at a vertex of more than twice the mean degree are dropped, and one from each cycle shorter than `girth`.
    """
    if not all(isinstance(each, int) for each in (n, mean_degree, girth, seed)) or n < 2:
        raise SpecError("`sparse_digraph` needs whole numbers, and at least two vertices")
    enforce("items", n * mean_degree)
    rng = random.Random(seed)
    sampled = Counter(tuple(rng.sample(range(1, n + 1), 2)) for _ in range(n * mean_degree // 2))
    degree = Counter(end for arc in sampled for end in arc)
    near: dict[int, list[int]] = {vertex: [] for vertex in range(1, n + 1)}
    kept = []
    for (u, v), times in sampled.items():
        reached = frontier = {u}
        for _ in range(min(girth - 2, n)):
            frontier = {other for vertex in frontier for other in near[vertex]} - reached
            reached = reached | frontier
        if v not in reached and max(degree[u], degree[v]) <= 2 * mean_degree:
            near[u].append(v)
            near[v].append(u)
            kept.append((u, v, times))
    return kept
