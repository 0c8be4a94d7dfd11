"""Takes a weighted graph, and gives the value of Goemans and Williamson's relaxation and a cut that it is rounded to.

The vectors come from coordinate ascent at low rank (Wang, Chang and Kolter, "The Mixing method"), in floats.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ...compiler.runtime.numbers import Number
from ...compiler.runtime.vectors import Array
from ...grammar.limits import enforce
from ..registry import procedure

_SWEEPS = 2000
_TOLERANCE = 1e-9  # The gain of a sweep, as a share of the total weight.


def _unit_vectors(weight: Array, random: np.random.Generator) -> Array:
    """One in each row, such that the weighted sum of their inner products is nearly least."""
    vectors: Array = random.standard_normal((len(weight), math.isqrt(2 * len(weight)) + 2))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    rows = [(at, near, row[near]) for at, row in enumerate(weight) if len(near := np.flatnonzero(row))]
    enough = _TOLERANCE * np.abs(weight).sum()
    for _ in range(_SWEEPS):
        gain = 0.0
        for at, near, weights in rows:
            pull = weights @ vectors[near]
            if length := math.sqrt(pull @ pull):
                gain += length + pull @ vectors[at]
                vectors[at] = pull / -length
        if gain <= enough:
            break
    return vectors


@procedure(inexact=True)
def cut_by_hyperplanes(
    vertices: Sequence[Any], edges: Sequence[Any], rounds: int, seed: int
) -> tuple[Number, list[Any]]:
    size, scale = len(vertices), max((abs(w) for u, v, w in edges if u != v), default=0)
    if not scale:
        return 0, []
    enforce("items", size * max(size, rounds))
    number, weight = {vertex: at for at, vertex in enumerate(vertices)}, np.zeros((size, size))
    for u, v, w in edges:
        if u != v:
            weight[[number[u], number[v]], [number[v], number[u]]] += float(Fraction(w, scale))
    random = np.random.default_rng(seed)
    vectors = _unit_vectors(weight, random)
    # Any multipliers give a bound once the least eigenvalue is allowed for, however early the ascent stops.
    multipliers = np.linalg.norm(weight @ vectors, axis=1)
    least = np.linalg.eigvalsh(weight + np.diag(multipliers))[0]
    bound = (weight.sum() + multipliers.sum() - size * least) / 4
    signs = np.where(vectors @ random.standard_normal((vectors.shape[1], rounds)) >= 0, 1.0, -1.0)
    best = signs[:, np.argmin((signs * (weight @ signs)).sum(axis=0))]
    side = [vertex for vertex, sign in zip(vertices, best) if sign > 0]
    return Fraction(math.ceil(bound * 10**6) + 1, 10**6) * scale, side
