# Choose edges of least weight that give each root as many openly disjoint paths to every other vertex as it needs.
# Source: Cheriyan, Jordán and Nutov, "Approximating k-outconnected subgraph problems".

problem OutConnected {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given need[V]: int >= 0 default 0
  assume no_loops: all(e.u != e.v for e in edges)
  assume no_parallel_edges: count({(e.u, e.v) for e in edges} | {(e.v, e.u) for e in edges}) == 2 * count(edges)
  let roots = [r for r in V if need[r] > 0]
  let q = count(roots)
  let k = max(need[r] for r in roots default 1)

  find kept: subset of edges
  require all(node_connectivity(kept, r, v) >= need[r] for r in roots for v in V if v != r)
  let touching(v) = count(e for e in kept if e.u == v or e.v == v)
  require all(touching(v) >= k for v in V if q > 0 and count(V) > 1)  # Implied, and it gives the LP its bound.
  minimize sum(e.w for e in kept)
}

# Section 3.1: the fewest edges that give every vertex degree k - 1, and then a minimal set more for each root. By
# Theorem 1 each such set is a forest. One root gives 1 + 1/k. Time: one matching, and O(qkm²).
algorithm matching for OutConnected {
  assume all(e.w == 1 for e in edges)
  assign kept = augmented_matching(V, edges, need)
  guarantee ALG <= (k + 2 * q - 1) / k * OPT
}

# The k forests of Nagamochi and Ibaraki. Time: O(m log n).
algorithm forests for OutConnected {
  assume all(e.w == 1 for e in edges)
  assign kept = sparse_certificate(V, edges, if q > 0 then k else 0)
  guarantee ALG <= 2 * OPT
}

# Theorem 5: the better of the two. Time: that of `matching`.
algorithm unit_costs for OutConnected {
  assume all(e.w == 1 for e in edges)
  best of matching, forests
  guarantee ALG <= min(2, (k + 2 * q - 1) / k) * OPT
}

# Khuller and Raghavachari, for any weights: for each root, the edges under an optimum of the directed problem.
# Time: q LPs, whose cuts are found by flows.
algorithm directed for OutConnected {
  assign kept = directed_optima(V, edges, need)
  guarantee ALG <= 2 * q * OPT
}

# Theorem 6, for a metric: the directed optimum of the most demanding root, with edges split off from that root, and
# then edges among its neighbours for the second largest need. Time: one such LP, and O(n³) flows.
algorithm metric for OutConnected {
  let second = if q > 1 then need[argsort(-need[r] for r in roots)[2]] else 0
  assign kept = split_and_augmented(V, edges, need)
  guarantee ALG <= (if q > 1 then 3 + second / k else 2) * OPT
}

instance wheel: OutConnected {
  V = 0..5
  edges = [(0, v) for v in 1..5] + [(v, v mod 5 + 1) for v in 1..5]
  need = {0: 2}
}

family small_graphs: OutConnected {
  V = 1..4
  any edges in graphs(V)
  any need in [{1: 1}, {1: 2}, {1: 2, 4: 2}, {1: 1, 2: 3}]
}

family dense_graphs: OutConnected {
  V = 1..5
  any missing in subsets({(1, 2), (2, 3), (4, 5)})
  edges = [(u, v) for u in V for v in V if u < v and (u, v) not in missing]
  any need in [{1: 2}, {3: 3}, {2: 2, 5: 2}]
}

family weighted: OutConnected {
  V = 1..4
  any w in [[a, b, c, d, 1, 2] for a in 1..2 for b in 1..2 for c in 1..2 for d in 1..2]
  edges = [(1, 2, w[1]), (1, 3, w[2]), (1, 4, w[3]), (2, 3, w[4]), (2, 4, w[5]), (3, 4, w[6])]
  any need in [{1: 2}, {1: 2, 2: 2}, {1: 2, 3: 1}]
}

# The metric of a star, from whose centre edges get split off.
family stars: OutConnected {
  V = 1..5
  edges = [(u, v, if u == 1 then 1 else 2) for u in V for v in V if u < v]
  any need in [{1: 1}, {1: 1, 2: 1}, {1: 2, 2: 1}, {1: 2, 2: 2}, {1: 3, 2: 2}]
}

# Two pairs that meet only at the first root, so that the second needs more edges.
family bow_ties: OutConnected {
  V = 0..4
  any apart in 3..4
  edges = [(u, v, if u == 0 then 2 else if (u, v) in {(1, 2), (3, 4)} then 0 else apart) for u in V for v in V if u < v]
  any need in [{0: 2, 1: 2}, {0: 3, 1: 3}]
}

solve wheel expect OPT == 6
solve wheel with unit_costs expect ALG <= 9

# These ratios are approached only as the graph grows, if at all: 1 + 1/k counts n - 1 edges of a forest as n.
verify matching on small_graphs
verify matching on dense_graphs
verify matching on dense_graphs: ALG <= 1.19 * OPT expect refuted
verify forests on small_graphs
verify forests on dense_graphs: ALG <= 1.39 * OPT expect refuted
verify unit_costs on dense_graphs

# The LP needs concrete weights. No instance is known to be tight for Theorem 6.
verify directed on weighted
verify directed on weighted: ALG <= 1.19 * OPT expect refuted
verify metric on weighted
verify metric on stars
verify metric on bow_ties
verify metric on weighted: ALG <= 1.19 * OPT expect refuted
