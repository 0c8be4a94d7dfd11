"""networkx's local-ratio vertex cover, from an edge list."""

import json
import sys

import networkx as nx

graph = nx.read_edgelist(sys.argv[1], nodetype=int, data=False)
print(json.dumps({"value": len(nx.approximation.min_weighted_vertex_cover(graph))}))
