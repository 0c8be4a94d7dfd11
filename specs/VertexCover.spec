# Choose vertices of least weight that touch every edge.
# Source: Bar-Yehuda, "One for the price of two: a unified approach for approximating covering problems".

problem VertexCover {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1

  find cover: subset of V
  require covered: all(u in cover or v in cover for (u, v) in edges)
  minimize sum(weight[v] for v in cover)
}

# Hochbaum's rounding. Time: one LP.
algorithm rounding for VertexCover {
  relax
  assign cover = {v for v in V if frac(v in cover) >= 1/2}
  guarantee ALG <= 2 * LP
}

# Bar-Yehuda and Even's local ratio. Time: O(m).
algorithm pay_edges for VertexCover {
  local_ratio
  prune
  guarantee ALG <= 2 * OPT
}

instance pentagon: VertexCover {
  V = 1..5
  edges = [(i, i mod 5 + 1) for i in V]
}

family weighted: VertexCover {
  any n in 1..4
  V = 1..n
  any edges in graphs(V)
  any weight
}

solve pentagon expect OPT == 3 and LP == 5/2
verify rounding on weighted
verify pay_edges on weighted
