"""A least spanning tree of a weighted edge list, by networkx."""

import json
import sys

import networkx as nx

graph = nx.read_edgelist(sys.argv[1], nodetype=int, data=[("weight", int)])
print(json.dumps({"value": sum(data["weight"] for _, _, data in nx.minimum_spanning_edges(graph))}))
