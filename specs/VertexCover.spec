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

# Nemhauser and Trotter's half-integral optimum of the LP, rounded up. Time: one minimum cut.
algorithm nemhauser_trotter for VertexCover {
  let share = half_integral_cover(V, edges, weight)
  assign cover = {v for v in V if share[v] > 0}
  guarantee sum(weight[v] * share[v] for v in V) == LP
  guarantee ALG <= 2 * LP
}

# Both ends of a maximal matching, whatever they weigh.
algorithm rival_matching for VertexCover {
  for (u, v) in edges {
    if u not in cover and v not in cover { cover |= {u, v} }
  }
  prune
  guarantee ALG <= 2 * OPT
}

# Their theorem: some optimum has every vertex at 1 and none at 0, so only the halves are left to decide.
reduction kernel: VertexCover -> VertexCover {
  let share = half_integral_cover(source.V, source.edges, source.weight)
  V = {v for v in source.V if share[v] == 1/2}
  edges = [(u, v) for (u, v) in source.edges if u in V and v in V]
  weight[v in V] = source.weight[v]
  guarantee source.OPT == OPT + sum(source.weight[v] for v in source.V if share[v] == 1)
  guarantee 2 * OPT >= sum(weight[v] for v in V)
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

family every_graph: VertexCover {
  any V
  any edges
  any weight
}

family three_with_loops: VertexCover {
  V = 1..3
  any edges in subsets({(u, v) for u in V for v in V if u <= v})
  any weight
}

family triangle_with_tail: VertexCover {
  V = 1..4
  any edges in subsets({(1, 2), (1, 3), (2, 3), (3, 4)})
  any weight
}

solve pentagon expect OPT == 3 and LP == 5/2
verify rounding on weighted
verify rounding on every_graph
verify pay_edges on weighted
verify pay_edges on every_graph
verify nemhauser_trotter on triangle_with_tail
verify nemhauser_trotter on three_with_loops
verify kernel on three_with_loops
verify rival_matching on weighted expect refuted
verify rival_matching on triangle_with_tail: ALG <= 2 * LP expect refuted
verify rounding on weighted: ALG <= 1.99 * LP expect refuted
verify pay_edges on weighted: ALG <= 1.99 * OPT expect refuted
verify nemhauser_trotter on weighted: ALG <= 1.99 * OPT expect refuted
