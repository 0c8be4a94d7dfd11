# Choose k vertices, so that the edges among them weigh most.
# Source: Srivastav and Wolf, "Finding dense subgraphs with semidefinite programming".

problem DenseSubgraph {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given k: int >= 1
  assume k <= count(V)

  find chosen: subset of V
  require size: count(chosen) == k
  maximize sum(w for (u, v, w) in edges if u in chosen and v in chosen)
}

# Drops the vertex of least weighted degree until k are left. The first guarantee is Lemma 1. By that lemma, the vertex
# dropped from j has degree at most 2(j - 1) ALG / (k(k - 1)), and k such vertices give the second. Asahiro, Iwama,
# Tamaki and Tokuyama have 2(n/k - 1), but with error terms that the paper does not give. Time: O(m log n).
algorithm peeling for DenseSubgraph {
  assign chosen = peeled_to(V, edges, k)
  guarantee count(V) * (count(V) - 1) * ALG >= k * (k - 1) * sum(e.w for e in edges)
  guarantee 2 * (count(V) - 1) * ALG >= (k - 1) * OPT
}

# Cuts the SDP's vectors by random hyperplanes, and repairs the size. `bound` is the SDP's value, and `factor` is
# Theorem 1's as ε falls to 0. That theorem speaks of the mean, and is unproved, though not refuted: see
# errata/dense_subgraph.spec. SCS works in floats, so claims are only tested. Time: one SDP, and O(m log n) a round.
algorithm hyperplanes for DenseSubgraph {
  given rounds: int >= 1 default 100
  given seed: int >= 0 default 0
  let c = count(V) / k
  let gain = (c^2 - 1) * (c - 1) * 0.87856
  let factor = 0.79607 / c^2 + 0.79607 * gain / (c^4 * (c - 0.87856) - c^2 * gain)
  let found = dense_by_hyperplanes(V, edges, k, rounds, seed)
  let bound = found[1]
  assign chosen = found[2]
  guarantee OPT <= bound
}

instance kite: DenseSubgraph {
  edges = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5)]
  k = 3
}

instance complete(n, size): DenseSubgraph {
  V = 1..n
  edges = [(u, v) for u in V for v in V if u < v]
  k = size
}

# A weight of 0 stands for a missing edge.
family weighted: DenseSubgraph {
  any n in 2..4
  V = 1..n
  edges = [(u, v) for u in V for v in V if u < v]
  any edges.w
  any k in 1..n
}

family five_vertices: DenseSubgraph {
  V = 1..5
  any edges in graphs(V)
  k = 3
}

family four_vertices: DenseSubgraph {
  V = 1..4
  any edges in graphs(V)
  any k in 2..3
}

# The best k vertices are a star. Its leaves go first, and a clique of light edges is left.
family star_and_clique: DenseSubgraph {
  any n in {12, 18}
  any k in 2..4
  V = 1..n
  edges = [(v, k, n - k - 1) for v in 1..k - 1] + [(u, v, 1) for u in k + 1..n for v in u + 1..n]
}

# The table of Section 1, for k = n/2, n/3 and n/4, cut to four decimals.
lemma printed_factors {
  any row in {(2, 0.4825), (3, 0.3353), (4, 0.2387)}
  let c = row[1]
  let gain = (c^2 - 1) * (c - 1) * 0.87856
  let factor = 0.79607 / c^2 + 0.79607 * gain / (c^4 * (c - 0.87856) - c^2 * gain)
  show row[2] <= factor < row[2] + 0.0001
}

solve kite with peeling expect ALG == 3 and OPT == 3

verify peeling on weighted
verify peeling on five_vertices
verify peeling on five_vertices: ALG >= 0.31 * count(edges) expect refuted
verify peeling on star_and_clique
verify peeling on star_and_clique: 1.14 * (n - 1) * ALG >= (k - 1) * OPT expect refuted
verify printed_factors
verify hyperplanes on weighted
verify hyperplanes on four_vertices: ALG >= (1 - 1 / k) * factor * OPT

# Langberg's example: for k = n/2 the SDP gives half of the complete graph's edges, and the optimum a quarter.
solve complete(12, 6) with hyperplanes expect abs(bound - 33) < 0.01 and ALG == 15
