# Choose vertices so that the arcs that leave them weigh most: `MaxKOrdering` with two levels.
# Source: Kenkre, Pandit, Purohit and Saket, "On the approximability of digraph ordering".

use MaxKOrdering

problem MaxDiCut {
  given V: set
  given arcs: table(u: V, v: V, w: real >= 0 default 1)

  find side: subset of V
  maximize sum(w for (u, v, w) in arcs if u in side and v not in side)
}

# A fair coin for each vertex. Time: O(n).
algorithm uniform for MaxDiCut {
  draw v in side with probability 1/2
  guarantee ALG >= OPT / 4
}

# Trevisan's rounding, which is Theorem 5 for k = 2, derandomised. Time: one LP, then O(m).
algorithm half_and_half for MaxDiCut {
  relax
  draw v in side with probability 1/4 + frac(v in side) / 2
  derandomize
  guarantee ALG >= LP / 2
}

algorithm rival_biased for MaxDiCut {
  draw v in side with probability 1/3
  guarantee ALG >= OPT / 4
}

algorithm rival_no_lp for MaxDiCut {
  uniform
  guarantee ALG >= LP / 2
}

reduction two_levels: MaxDiCut -> MaxKOrdering {
  V = source.V
  k = 2
  arcs = source.arcs
  guarantee OPT == source.OPT and LP == source.LP
}

instance square: MaxDiCut {
  arcs = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]
}

family every_digraph: MaxDiCut {
  any V
  any arcs
}

family three_vertices: MaxDiCut {
  V = 1..3
  any arcs in digraphs(V)
  any arcs.w
}

family complete_digraphs: MaxDiCut {
  any n in 2..12
  V = 1..n
  arcs = [(u, v) for u in V for v in V if u != v]
}

solve square expect OPT == 2

verify uniform on every_digraph
verify half_and_half on every_digraph
verify rival_biased on every_digraph expect refuted
verify rival_no_lp on every_digraph expect refuted
verify uniform on every_digraph: ALG >= 0.26 * OPT expect refuted
verify half_and_half on complete_digraphs: ALG >= 0.55 * LP expect refuted
verify two_levels on three_vertices
