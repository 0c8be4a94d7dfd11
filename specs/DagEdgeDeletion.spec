# Delete arcs of least weight from an acyclic digraph, so that no path of k arcs is left.
# Source: Kenkre, Pandit, Purohit and Saket, "On the approximability of digraph ordering".

problem DagEdgeDeletion {
  given V: set
  given k: int >= 1
  given arcs: table(u: V, v: V, w: real >= 0 default 1)
  assume acyclic(arcs)

  find cut: subset of arcs
  require short: longest_path([a for a in arcs if a not in cut]) < k
  minimize sum(a.w for a in cut)
}

# Each path of k arcs that is left pays its least residual weight (Theorem 11). Time: O(m²k).
algorithm local_ratio for DagEdgeDeletion {
  local_ratio
  guarantee ALG <= k * OPT
}

# The threshold 1/k (Theorem 12). The lightest path of k arcs, by a dynamic program, separates the rows. Time: one LP.
algorithm rounding for DagEdgeDeletion {
  relax
  assign cut = {a for a in arcs if frac(a in cut) >= 1 / k}
  guarantee ALG <= k * LP
}

algorithm rival_last_arcs for DagEdgeDeletion {
  assign cut = {a for a in arcs if k == 1 or any(b.v == a.u for b in arcs)}
  guarantee ALG <= k * OPT
}

# Delete few vertices, so that no path of t vertices is left.
problem DagVertexDeletion {
  given V: set
  given t: int >= 2
  given arcs: table(u: V, v: V)
  assume acyclic(arcs)

  let split = {(v, side) for v in V for side in ["in", "out"]}
  let split_arcs = [((v, "in"), (v, "out"), 1) for v in V] + [((u, "out"), (v, "in"), 2 * count(V)) for (u, v) in arcs]

  find removed: subset of V
  require longest_path([(u, v) for (u, v) in arcs if u not in removed and v not in removed]) < t - 1
  minimize count(removed)
}

# Theorem 14 splits each vertex into a light arc. With t = k div 2, killing the paths of t vertices is enough…
reduction split_is_complete: DagVertexDeletion -> DagEdgeDeletion {
  V = source.split
  k = 2 * source.t
  arcs = source.split_arcs
  guarantee OPT <= source.OPT
}

# …and killing those of t + 1 vertices is needed.
reduction split_is_sound: DagVertexDeletion -> DagEdgeDeletion {
  V = source.split
  k = 2 * source.t - 1
  arcs = source.split_arcs
  guarantee OPT >= source.OPT
}

instance tournament: DagEdgeDeletion {
  V = 1..5
  k = 2
  arcs = [(u, v) for u in V for v in V if u < v]
}

family weighted: DagEdgeDeletion {
  V = 1..4
  any k in 1..3
  any arcs in dags(V)
  any arcs.w
}

# Every acyclic digraph on four vertices, numbered in a topological order.
family ordered: DagEdgeDeletion {
  V = 1..4
  any k in 1..3
  any arcs in graphs(V)
  any arcs.w
}

# The smallest size at which the LP has a fractional optimum.
family five_vertices: DagEdgeDeletion {
  V = 1..5
  k = 2
  any arcs in graphs(V)
}

family four_vertices: DagVertexDeletion {
  V = 1..4
  any t in 2..3
  any arcs in graphs(V)
}

solve tournament expect OPT == 4

verify local_ratio on weighted
verify rounding on ordered
verify rounding on five_vertices
verify rival_last_arcs on weighted expect refuted
verify rival_last_arcs on ordered: ALG <= k * LP expect refuted
verify local_ratio on ordered: ALG <= (k - 1/10) * OPT or k == 1 expect refuted
verify rounding on five_vertices: ALG <= 1.9 * LP expect refuted
verify split_is_complete on four_vertices
verify split_is_sound on four_vertices
