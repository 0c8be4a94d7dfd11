# Order the vertices so that the arcs that point forward weigh most. The others are a feedback arc set.

problem MaxAcyclicSubgraph {
  given V: set
  given arcs: table(u: V, v: V, w: real >= 0 default 1)

  find place: permutation of V
  let feedback = [a for a in arcs if place[a.u] >= place[a.v]]
  maximize sum(w for (u, v, w) in arcs if place[u] < place[v])
}

instance triangle: MaxAcyclicSubgraph {
  arcs = [("a", "b", 3), ("b", "c", 2), ("c", "a", 1)]
}

solve triangle expect OPT == 5
