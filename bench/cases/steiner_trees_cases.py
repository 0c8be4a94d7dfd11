"""Steiner trees."""

import networkx as nx
from case import Case


def mehlhorn(path):
    lines = [line.split() for line in path.read_text().splitlines() if line.strip()]
    graph = nx.Graph((line[1], line[2], {"weight": int(line[3])}) for line in lines if line[0] == "E")
    return nx.approximation.steiner_tree(graph, [line[1] for line in lines if line[0] == "T"]).size("weight")


CASES = [
    Case(
        "SteinerTree",
        f"steiner_tree/{name}",
        ("spanning_tree", "three_restricted"),
        networkx={"spanning_tree": mehlhorn},
    )
    for name in ("b18.stp", "c15.stp")
]
