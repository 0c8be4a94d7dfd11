"""The ordering problems."""

import random

from case import Case


def label_lists():
    rng = random.Random(1)
    labels = {v: set(rng.sample(range(1, 9), 3)) for v in range(500)}
    return {"labels": labels, "arcs": [(*rng.sample(range(500), 2), rng.randint(1, 9)) for _ in range(2000)]}


def with_offsets():
    data = label_lists()
    return {**data, "arcs": [(*arc, 1 + at % 3) for at, arc in enumerate(data["arcs"])]}


def acyclic():
    rng = random.Random(1)
    return {"k": 4, "arcs": [(*sorted(rng.sample(range(300), 2)), rng.randint(1, 9)) for _ in range(900)]}


CASES = [
    Case("RestrictedOrdering", "500 vertices, 2,000 arcs", ("extremes", "independent", "combined"), label_lists),
    Case("OffsetOrdering", "500 vertices, 2,000 arcs", ("combined",), with_offsets),
    Case("MaxKOrdering", "acyclic_subgraph/de_Bruijn_n_100_d_3.edges", ("uniform", "half_and_half"), values={"k": 5}),
    Case("MaxDiCut", "acyclic_subgraph/N-stabu75", ("uniform", "half_and_half")),
    Case("MaxAcyclicSubgraph", "acyclic_subgraph/N-stabu75", ("better_direction", "eades_lin_smyth", "insertion")),
    Case("DagEdgeDeletion", "300 vertices, 900 arcs, k = 4", ("local_ratio", "rounding"), acyclic),
]
