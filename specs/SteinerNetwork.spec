# Choose edges of least weight that give each pair of vertices as many edge-disjoint paths as it demands.
# Source: Vazirani, "The Steiner tree problem and its generalizations".

# An edge that may be bought several times is listed that often.
problem SteinerNetwork {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given demands: table(s: V, t: V, paths: int >= 0 default 1)
  assume two_ends: all(d.s != d.t for d in demands)

  find network: subset of edges
  require all(edge_connectivity(network, d.s, d.t) >= d.paths for d in demands)
  minimize sum(e.w for e in network)
}

# Jain's iterated rounding. By Theorem 8, a vertex of the residual LP has an edge at 1/2 or more. Time: at most m LPs.
algorithm iterated_rounding for SteinerNetwork {
  while any(edge_connectivity(network, d.s, d.t) < d.paths for d in demands) {
    let bought = [e for e in edges if e in network]
    relax(subject_to = all(e in network for e in bought))
    assign network = {e for e in edges if frac(e in network) >= 1/2}
  }
  guarantee ALG <= 2 * LP
}

# The same, and then without the edges that are not needed. Time: m more flows for each demand.
algorithm pruned_rounding for SteinerNetwork {
  iterated_rounding
  prune
  guarantee ALG <= 2 * LP
}

# Figure 1: the Petersen graph, to be spanned.
instance petersen: SteinerNetwork {
  V = 0..9
  edges = [e for v in 0..4 for e in [(v, (v + 1) mod 5), (v, v + 5), (v + 5, (v + 2) mod 5 + 5)]]
  demands = [(0, v) for v in 1..9]
}

family any_weights: SteinerNetwork {
  V = 1..4
  edges = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]
  any edges.w
  any demands in [[(1, 2, 1), (1, 3, 1), (1, 4, 1)], [(1, 3, 2), (2, 4, 1)]]
}

family small_graphs: SteinerNetwork {
  V = 1..4
  any edges in graphs(V)
  any demands in [[(1, 2, 1), (3, 4, 1)], [(1, 2, 2), (1, 3, 1)], [(1, 2, 3), (3, 4, 2)]]
}

family cycles: SteinerNetwork {
  any n in 3..6
  V = 1..n
  edges = [(v, v mod n + 1) for v in V]
  demands = [(1, v) for v in 2..n]
}

# A half-integral point of value 5 would be a Hamiltonian cycle, which the Petersen graph lacks.
solve petersen expect LP == 5 and OPT == 9
solve petersen with iterated_rounding expect ALG <= 10

verify iterated_rounding on any_weights
verify iterated_rounding on small_graphs
verify iterated_rounding on cycles: ALG <= 1.99 * LP expect refuted
worst ALG / LP of iterated_rounding on cycles expect 2
verify pruned_rounding on small_graphs
verify pruned_rounding on cycles: ALG == (2 - 2 / n) * LP
