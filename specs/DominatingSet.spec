# Choose vertices of least weight, so that every vertex is chosen or has a chosen neighbour.
# Source: Chvátal, "A greedy heuristic for the set-covering problem"; Hochbaum, "Approximation algorithms for the set
# covering and vertex cover problems".

problem DominatingSet {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1
  let around(v) = neighbors(edges, v) | {v}
  let reach = max(count(around(v)) for v in V default 1)

  find chosen: subset of V
  require dominated: all(any(u in chosen for u in around(v)) for v in V)
  minimize sum(weight[v] for v in chosen)
}

# The vertex that is cheapest for each one that it newly dominates. `reach` is the largest degree plus one.
# Time: O((n + m) log n).
algorithm greedy for DominatingSet {
  greedily add v to chosen by min weight[v] / gain(v) if gain(v) > 0
  guarantee ALG <= harmonic(reach) * OPT
}

# Hochbaum's threshold. Time: one LP.
algorithm rounding for DominatingSet {
  relax
  let top(v) = max(frac(u in chosen) for u in around(v))
  show all(1 <= count(around(v)) <= reach for v in V) and reach >= 1
  show all(1 <= sum(frac(u in chosen) for u in around(v)) <= count(around(v)) * top(v) for v in V)
  show all(top(v) >= 1 / reach for v in V)
  chosen = {v for v in V if frac(v in chosen) >= 1 / reach}
  show all(reach * frac(v in chosen) >= 1 for v in chosen)
  show ALG <= sum(weight[v] * reach * frac(v in chosen) for v in V)
  guarantee ALG <= reach * LP
}

algorithm rival_independent for DominatingSet {
  for v in V {
    if around(v) & chosen == {} { chosen |= {v} }
  }
  guarantee ALG <= reach * OPT
}

instance petersen: DominatingSet {
  edges = [e for i in 0..4 for e in [(i, (i + 1) mod 5), (i, i + 5), (i + 5, (i + 2) mod 5 + 5)]]
}

family every_graph: DominatingSet {
  any V
  any edges
  any weight
}

family four_vertices: DominatingSet {
  any n in 1..4
  V = 1..n
  any edges in graphs(V)
  any weight
}

solve petersen expect OPT == 3 and LP == 5/2
solve petersen with greedy

verify greedy on four_vertices
verify rounding on every_graph
verify rival_independent on every_graph expect refuted
verify rival_independent on four_vertices: ALG <= harmonic(reach) * OPT expect refuted
verify greedy on four_vertices: ALG <= 1.4 * OPT expect refuted
