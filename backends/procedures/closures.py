"""Takes costs and implications between items, and gives a closed set of least cost.

The method is one minimum cut (Picard, "Maximal closure of a graph and applications to combinatorial problems").
"""

from collections.abc import Hashable, Mapping, Sequence

from ...compiler.runtime.graphs.network_flow import Network
from ...compiler.runtime.numbers import Number
from ..registry import procedure
from .cover_cuts import SINK, SOURCE, source_side


@procedure()
def cheapest_closure(cost: Mapping[Hashable, Number], needs: Sequence[tuple[Hashable, Hashable]]) -> list[Hashable]:
    """It holds the second of each pair wherever it holds the first. The smallest is unique, so there is no tie."""
    node = {item: at for at, item in enumerate(cost, 2)}
    endless: Number
    network, endless = Network(2 + len(cost)), 1
    for item, amount in cost.items():
        tail, head, amount = (node[item], SINK, amount) if amount >= 0 else (SOURCE, node[item], -amount)
        network.add(tail, head, amount, 0)
        endless += amount
    for one, other in needs:
        network.add(node[one], node[other], endless, 0)
    side = source_side(network)
    return [item for item in cost if node[item] in side]
