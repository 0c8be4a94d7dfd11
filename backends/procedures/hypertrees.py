"""A lightest spanning tree of a hypergraph with edges of two or three vertices, by weighted matroid parity.

A hyperedge of three vertices is a pair of edges of the graphic matroid, and so are any two plain edges. Each pair b, c
of weight w adds r x^w (b c' - c b') to a matrix, with a random r. Its Pfaffian has a term for each base of pairs
(Lovász), so the lowest power of x is the least weight (Camerini, Galbiati and Maffioli). The derivative by r is an
entry of the inverse, which therefore tells which pairs lie in a lightest base.
"""

import itertools
import random
from collections.abc import Sequence
from typing import Any

from ...grammar.limits import limit
from ..registry import Refusal

_PRIME = 2**61 - 1
Hyperedge = tuple[tuple[int, ...], int]  # Its vertices, and its whole weight.
Matrix = list[list[Any]]  # Of power series over the field of `_PRIME` elements.


def _order(series: Any) -> int:
    """The lowest power of x."""
    return int(series.degree() - series.reverse().degree())


def _inverse(matrix: Matrix, shift: int) -> Matrix | None:
    """x^shift times the inverse, up to x^shift; or None, if that still has negative powers.

    Each pivot has the lowest order that is left, so no division loses more than `shift` terms.
    """
    from flint import nmod_poly

    size, terms = len(matrix), 2 * shift + 1
    power = nmod_poly([1], _PRIME).left_shift(shift)
    rows = [
        {j: cut for j, entry in enumerate(row) if (cut := entry.truncate(terms))} | {size + i: power}
        for i, row in enumerate(matrix)
    ]
    waiting, pivots = set(range(size)), {}
    while waiting:
        orders = ((_order(entry), i, j) for i in waiting for j, entry in rows[i].items() if j < size and entry)
        order, at, column = min(orders, default=(terms, 0, 0))
        if order > shift:
            return None
        waiting.remove(at)
        pivots[column] = at
        scale = rows[at].pop(column).right_shift(order).inverse_series_trunc(terms - order)
        rows[at] = {j: entry.right_shift(order).mul_low(scale, terms - order) for j, entry in rows[at].items() if entry}
        for i, row in enumerate(rows):
            if factor := row.pop(column, None):
                for j, entry in rows[at].items():
                    row[j] = row.get(j, 0) - factor.mul_low(entry, terms if i in waiting else shift + 1)
    return [[rows[pivots[i]].get(size + j, 0 * power) for j in range(size)] for i in range(size)]


def _wedge(one: Sequence[int], other: Sequence[int]) -> list[tuple[int, int, int]]:
    """The entries of b c', for two edges. Vertex 0 is the root, which has no row."""
    return [(i - 1, j - 1, s * t) for i, s in zip(one, (1, -1)) for j, t in zip(other, (1, -1)) if i and j]


def _stars_to_take(size: int, links: Sequence[Hyperedge], stars: Sequence[Hyperedge], dice: random.Random) -> list[int]:
    """Those that every lightest tree has, and one more that some lightest tree has."""
    from flint import nmod_poly

    if size % 2 == 0:  # Pairs span an odd number of vertices.
        links, size = [*links, ((0, size), 0)], size + 1
    pairs = [(_wedge(ends[:2], ends[1:]), weight) for ends, weight in stars]
    pairs += [(_wedge(one, other), v + w) for (one, v), (other, w) in itertools.combinations(links, 2)]
    factors = [dice.randrange(1, _PRIME) for _ in pairs]
    matrix: Matrix = [[nmod_poly([], _PRIME) for _ in range(size - 1)] for _ in range(size - 1)]
    for (entries, weight), factor in zip(pairs, factors):
        term = nmod_poly([factor], _PRIME).left_shift(weight)
        for i, j, sign in entries:
            matrix[i][j] += sign * term
            matrix[j][i] -= sign * term
    shift = 2 * max(weight for _, weight in links) + 1
    while (inverse := _inverse(matrix, shift)) is None:
        shift *= 2
        _check_work(size, shift)
    # The share of the Pfaffian's lowest term that comes from the trees with each star.
    shares = [
        factor * sum(sign * int(inverse[j][i][shift - weight]) for i, j, sign in entries) % _PRIME * (weight <= shift)
        for (entries, weight), factor in zip(pairs[: len(stars)], factors)
    ]
    sure = [at for at, share in enumerate(shares) if share == 1]
    return sure + [at for at, share in enumerate(shares) if share > 1][:1]


def _check_work(size: int, shift: int) -> None:
    if (most := int((limit("work") / (8 * shift + 100)) ** (1 / 3))) < size:
        cause = f"matroid parity can take about {most} terminals at this precision"
        raise Refusal(cause, fix="raise `eps`, or --limit work=N")


def lightest_hypertree(size: int, links: Sequence[Hyperedge], stars: Sequence[Hyperedge], seed: int) -> list[int]:
    """The positions of its stars. The links must connect all vertices.

    The result is always part of a tree. It misses the lightest only if a polynomial of degree below `size` vanishes at
    a random point, in a field of 2^61 - 1 elements.
    """
    _check_work(size, 2 * max(weight for _, weight in links) + 1)
    dice, part, taken = random.Random(seed), list(range(size)), list[int]()

    def shrunken(edges: Sequence[Hyperedge]) -> dict[int, Hyperedge]:
        moved = ((tuple(part[end] for end in ends), weight) for ends, weight in edges)
        return {at: edge for at, edge in enumerate(moved) if len(set(edge[0])) == len(edge[0])}

    while left := shrunken(stars):
        found = _stars_to_take(max(part) + 1, list(shrunken(links).values()), list(left.values()), dice)
        if not found:
            break
        for at in map(list(left).__getitem__, found):
            joined = {part[end] for end in stars[at][0]}
            part = [min(joined) if each in joined else each for each in part]
            taken += [at] * (len(joined) == 3)
        number = {each: new for new, each in enumerate(sorted(set(part)))}
        part = [number[each] for each in part]
    return taken
