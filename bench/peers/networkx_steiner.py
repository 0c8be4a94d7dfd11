"""networkx's Steiner tree, by Mehlhorn's method, from a weighted edge list."""

import json
import sys

import networkx as nx

graph = nx.read_weighted_edgelist(sys.argv[1], nodetype=int)
tree = nx.approximation.steiner_tree(graph, list(range(1, int(sys.argv[2]) + 1)), method="mehlhorn")
print(json.dumps({"value": tree.size("weight")}))
