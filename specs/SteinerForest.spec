# Choose edges of least weight that connect the terminals of each group.
# Source: Bar-Yehuda, "One for the price of two: a unified approach for approximating covering problems".

problem SteinerForest {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given Groups: set
  given terminals[Groups]: subset of V

  find chosen: subset of edges
  require all(connects(chosen, terminals[g]) for g in Groups)
  minimize sum(e.w for e in chosen)
}

# Local ratio with Theorem 11: an edge pays once for each end that is a terminal, and shrinks when it is paid for. The
# removal loop follows. The term 2/t is Goemans and Williamson's. Time: O(nm log n).
algorithm local_ratio for SteinerForest {
  let t = count({v for g in Groups for v in terminals[g]})
  assign chosen = separating_edges(shrunken_edges(V, edges, terminals), terminals)
  guarantee ALG <= (2 - 2 / max(2, t)) * OPT
}

instance bridge: SteinerForest {
  edges = [("a", "b", 5), ("c", "d", 5), ("a", "x", 1), ("c", "x", 1), ("x", "y", 4), ("y", "b", 1), ("y", "d", 1)]
  terminals = {"first": {"a", "b"}, "second": {"c", "d"}}
}

family any_weights: SteinerForest {
  V = 1..4
  edges = [(1, 2), (2, 3), (3, 4), (4, 1)]
  any edges.w
  Groups = 1..2
  any terminals in [[{1, 2}, {3, 4}], [{1, 3}, {2, 4}], [{1, 2}, {2, 3}], [{1, 3}, {4}]]
}

family small_graphs: SteinerForest {
  V = 1..4
  any edges in graphs(V)
  Groups = 1..2
  any terminals in [[{1, 2}, {3, 4}], [{1, 2, 3}, {}], [{1, 2}, {2, 4}]]
}

# Terminals in a ring around a hub. The ratio comes as close to 2 - 2/t as one likes.
family wheels: SteinerForest {
  any t in 3..4
  any rim in {0, 1, 1.5, 1.999, 2, 3}
  V = 0..t
  edges = [(v, v mod t + 1, rim) for v in 1..t] + [(0, v, 1) for v in 1..t]
  Groups = {1}
  terminals = [1..t]
}

solve bridge expect OPT == 8
solve bridge with local_ratio expect ALG == 9

verify local_ratio on any_weights
verify local_ratio on small_graphs
verify local_ratio on small_graphs: ALG <= 2 * LP
verify local_ratio on wheels
verify local_ratio on wheels: ALG <= 1.49 * OPT expect refuted
