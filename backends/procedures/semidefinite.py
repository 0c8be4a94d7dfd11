"""Two semidefinite relaxations, solved by SCS in floats, and their roundings."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ...compiler.runtime.numbers import Number, Rational
from ...compiler.runtime.vectors import Array
from ...grammar.errors import SpecError
from ...grammar.limits import limit
from ..registry import Refusal, procedure

_ITERATIONS = 1000
_STEPS_PER_CUBE = 100  # Of the matrix's side, over all iterations.
Entries = Sequence[tuple[int, int, float]]  # Of a symmetric matrix, each off the diagonal given once.


def _check_size(vertices: int) -> None:
    if vertices > (most := int((limit("work") / _STEPS_PER_CUBE) ** (1 / 3))):
        cause = f"the semidefinite program can take {most:,} vertices, not {vertices:,}"
        raise Refusal(cause, fix="raise --limit work=N")


def _maximise(gain: Array, rows: Sequence[Entries], sides: Sequence[float], trace: float) -> tuple[float, Array]:
    """The most of <gain, X> with each <row, X> at its side: an upper bound, and X's vectors, one in each row.

    The rows fix X's trace. So any multipliers give a bound, however early the solver stops.
    """
    import scs
    from scipy.sparse import csc_matrix

    size = len(gain)
    upper = np.triu_indices(size)  # SCS packs the lower triangle by columns, which is the upper one by rows.
    place = np.zeros((size, size), np.int64)
    place[upper] = np.arange(len(upper[0]))
    place, stretch = np.maximum(place, place.T), np.where(upper[0] == upper[1], 1, math.sqrt(2))
    at, columns, values = zip(*((place[i, j], row, value) for row, each in enumerate(rows) for i, j, value in each))
    matrix = csc_matrix((-np.array(values) * stretch[list(at)], (at, columns)), shape=(len(stretch), len(rows)))
    data = {"A": matrix, "b": -gain[upper] * stretch, "c": np.array(sides, float)}
    found = scs.SCS(data, {"s": [size]}, verbose=False, eps_abs=1e-6, eps_rel=1e-6, max_iters=_ITERATIONS).solve()
    if not (np.isfinite(found["x"]).all() and np.isfinite(found["y"]).all()):
        raise SpecError(f"SCS did not solve the semidefinite program: {found['info']['status']}")
    slack = ((data["b"] - matrix @ found["x"]) / stretch)[place]
    bound = data["c"] @ found["x"] - trace * np.linalg.eigvalsh(slack)[0]
    roots, basis = np.linalg.eigh((found["y"] / stretch)[place])
    return float(bound), basis * np.sqrt(np.maximum(roots, 0))


def _rounded_up(bound: float, scale: Number) -> Number:
    return Fraction(math.ceil(bound * 10**6) + 1, 10**6) * scale


def _unit(vectors: Array) -> Array:
    result: Array = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
    return result


@procedure(inexact=True)
def theta_and_rounding(
    vertices: Sequence[Any], edges: Sequence[Any], weight: Mapping[Any, Rational], rounds: int, seed: int
) -> tuple[Number, list[Any]]:
    """Each round keeps the vertices nearest the handle, and takes them in their order along a random direction."""
    looped = {u for u, v, *_ in edges if u == v}
    kept = [vertex for vertex in vertices if weight[vertex] > 0 and vertex not in looped]
    if not kept:
        return 0, []
    _check_size(len(kept))
    number, scale = {vertex: at for at, vertex in enumerate(kept)}, max(weight[vertex] for vertex in kept)
    others: list[set[int]] = [set() for _ in kept]
    for u, v in ((number[u], number[v]) for u, v, *_ in edges if u in number and v in number):
        others[u].add(v)
        others[v].add(u)
    roots = np.sqrt([float(Fraction(weight[vertex], scale)) for vertex in kept])
    rows = [[(i, i, 1.0) for i in range(len(kept))]]
    rows += [[(i, j, 1.0)] for i, each in enumerate(others) for j in sorted(each) if i < j]
    bound, vectors = _maximise(np.outer(roots, roots), rows, [1] + [0] * (len(rows) - 1), 1)
    handle = _unit(roots @ vectors)
    across = _unit(vectors - np.outer(vectors @ handle, handle))
    nearest, random = np.argsort(-(_unit(vectors) @ handle), kind="stable"), np.random.default_rng(seed)

    def attempt(count: int) -> list[Any]:
        along = across[nearest[:count]] @ random.standard_normal(len(kept))
        chosen: set[int] = set()
        for at in [*nearest[np.argsort(-along)].tolist(), *nearest[count:].tolist()]:
            if chosen.isdisjoint(others[at]):
                chosen.add(at)
        return [kept[at] for at in sorted(chosen)]

    attempts = (attempt(len(kept) * turn // max(1, rounds - 1)) for turn in range(rounds))
    return _rounded_up(bound, scale), max(attempts, key=lambda chosen: sum(weight[vertex] for vertex in chosen))


@procedure(inexact=True)
def hyperplane_sides(
    vertices: Sequence[Any], edges: Sequence[Any], k: int, rounds: int, seed: int
) -> tuple[Number, list[list[Any]]]:
    """The value of Srivastav and Wolf's relaxation, and each round's side, filled up to k with the nearest vectors."""
    size, scale = len(vertices), max((w for _, _, w in edges), default=0)
    if k == size or not scale:
        return sum(w for _, _, w in edges), [list(vertices[:k])]
    _check_size(size)
    number = {vertex: at for at, vertex in enumerate(vertices, 1)}
    gain = np.zeros((size + 1, size + 1))
    for u, v, w in edges:
        for i in (0, number[u]):
            for j in (0, number[v]):
                gain[i, j] += float(Fraction(w, scale)) / 4
    rows = [[(i, i, 1.0)] for i in range(size + 1)] + [[(0, i, 0.5) for i in number.values()]]
    bound, vectors = _maximise((gain + gain.T) / 2, rows, [1] * (size + 1) + [2 * k - size], size + 1)
    random, nearest = np.random.default_rng(seed), np.argsort(-(vectors[1:] @ vectors[0]), kind="stable").tolist()

    def attempt() -> list[Any]:
        above = vectors @ random.standard_normal(size + 1) >= 0
        inside = [at for at in nearest if above[at + 1] == above[0]]
        inside += [at for at in nearest if above[at + 1] != above[0]][: max(0, k - len(inside))]
        return [vertices[at] for at in sorted(inside)]

    return _rounded_up(bound, scale), [attempt() for _ in range(rounds)]
