# Choose vertices of least weight that touch at least t edges.
# Source: Hochbaum, "The t-vertex cover problem: extending the half integrality framework with budget constraints".

problem PartialVertexCover {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1
  given t: int >= 0

  find cover: subset of V
  require enough: sum(u in cover or v in cover for (u, v) in edges) >= t
  minimize sum(weight[v] for v in cover)
}

# The Lagrangean bound (Lemma 3), and its half-integral cover rounded up. That cover has no ratio: see
# errata/partial_vertex_cover.spec. Time: one minimum cut for each breakpoint that is visited, at most 2m + 1.
algorithm lagrangean for PartialVertexCover {
  let found = lagrangean_cover(V, edges, weight, t)
  let bound = found[1]
  assign cover = found[2]
  guarantee bound <= LP
}

# The repair, from Bar-Yehuda, "Using homogeneous weights for approximating the partial cover problem". Each vertex
# pays by its degree, up to the number of edges still wanted. Time: O(n² + m).
algorithm local_ratio for PartialVertexCover {
  assign cover = partial_cover_order(V, edges, weight, t)
  prune
  guarantee ALG <= 2 * OPT
}

instance heavy_centre: PartialVertexCover {
  edges = [("centre", leaf) for leaf in 1..3]
  weight[v in V] = if v == "centre" then 5 else 2
  t = 1
}

# Every graph, with its vertices numbered by falling degree.
family weighted: PartialVertexCover {
  any n in 2..4
  V = 1..n
  any edges in graphs(V)
  assume all(degree(edges, v) >= degree(edges, v + 1) for v in 1..n - 1)
  any t in 0..count(edges)
  any weight
}

family three_with_loops: PartialVertexCover {
  V = 1..3
  any picked in bags({(1, 1), (1, 2), (1, 3), (2, 3)}, 3)
  edges = [edge for edge in picked]
  any t in 1..3
  any weight
}

family four_vertices: PartialVertexCover {
  V = 1..4
  any edges in {[(1, 2), (1, 3), (1, 4)], [(1, 2), (2, 3), (3, 4)], [(1, 2), (1, 3), (2, 3), (4, 4)]}
  any t in 1..count(edges)
  any weight[V] in {2, 5}
}

family looped_path: PartialVertexCover {
  V = 1..3
  edges = [(1, 1), (1, 2), (2, 3)]
  any t in 1..3
  any weight
}

solve heavy_centre expect OPT == 2 and LP == 5/3
solve heavy_centre with lagrangean expect bound == 5/3 and ALG == 5
solve heavy_centre with local_ratio expect ALG == 2

verify lagrangean on looped_path

# The bound is the paper's LP. So is `LP` from four vertices on; on three, the one row is relaxed more tightly.
verify lagrangean on four_vertices: bound == LP

verify local_ratio on three_with_loops
verify local_ratio on weighted

# No graph on four vertices is tight.
worst ALG / OPT of local_ratio on weighted expect 3/2
