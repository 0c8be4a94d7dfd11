"""Takes the costs of facility location, and checks the triangle inequality by a min-plus product of whole numbers."""

import numpy as np

from ...compiler.columnar.constant_columns import numbers
from ...compiler.runtime.values import Map, brief
from ..registry import DeadEnd, Refusal, procedure


@procedure(raw=True)
def metric_service_costs(_opening: Map, cost: Map) -> bool:
    """True, if no client is cheaper to reach by way of another client and another site."""
    sites, clients = cost.keys.axes
    if len(clients) and not len(sites):
        raise DeadEnd("there is no site")
    matrix = numbers(cost.column).numerators.reshape(len(sites), len(clients))
    matrix = matrix if matrix.max(initial=0) < 1 << 60 else matrix.astype(object)
    for site, row in enumerate(matrix if matrix.size else ()):
        apart = (row + matrix).min(axis=1)
        for other, client in np.argwhere(row > apart[:, None] + matrix)[:1].tolist():
            via = clients[int((row + matrix[other]).argmin())]
            i, k, j = brief(sites[site]), brief(sites[other]), brief(clients[client])
            detour = f"cost[{i}, {brief(via)}] + cost[{k}, {brief(via)}] + cost[{k}, {j}]"
            raise Refusal(f"the costs break the triangle inequality: cost[{i}, {j}] > {detour}")
    return True
