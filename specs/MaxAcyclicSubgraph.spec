# Order the vertices so that the arcs that point forward weigh most. The others, `feedback`, are a feedback arc set.
# Source: Grandoni, Kociumaka and Włodarczyk, "An LP-rounding 2√2 approximation for restricted maximum acyclic
# subgraph"; Eades, Lin and Smyth, "A fast and effective heuristic for the feedback arc set problem".

use RestrictedOrdering

problem MaxAcyclicSubgraph {
  given V: set
  given arcs: table(u: V, v: V, w: real >= 0 default 1)
  let W = sum(a.w for a in arcs if a.u != a.v)

  find place: permutation of V
  let feedback = [a for a in arcs if place[a.u] >= place[a.v]]
  maximize sum(w for (u, v, w) in arcs if place[u] < place[v])
}

# The better of the given order and its reverse. Time: O(n + m).
algorithm better_direction for MaxAcyclicSubgraph {
  guess forward in [true, false] {
    assign place = [V[if forward then i else count(V) + 1 - i] for i in 1..count(V)]
  }
  guarantee ALG >= W / 2
}

# Sinks go last and sources first; else the vertex whose leaving arcs most outweigh its entering ones goes first.
# Time: O(m log n).
algorithm eades_lin_smyth for MaxAcyclicSubgraph {
  assign place = peeled_order(V, arcs)
  guarantee ALG >= W / 2
}

# That order, then one vertex at a time is put in at its best place while that helps. Time: O(m log n) a round.
algorithm insertion for MaxAcyclicSubgraph {
  assign place = reinserted(peeled_order(V, arcs), arcs)
  guarantee ALG >= W / 2
}

reduction every_label: MaxAcyclicSubgraph -> RestrictedOrdering {
  V = source.V
  labels[v in V] = 1..count(V)
  arcs = source.arcs
  guarantee OPT == source.OPT
}

instance triangle: MaxAcyclicSubgraph {
  arcs = [("a", "b", 3), ("b", "c", 2), ("c", "a", 1)]
}

family weighted: MaxAcyclicSubgraph {
  any n in 1..3
  V = 1..n
  any arcs in digraphs(V)
  any arcs.w
}

family weighted_tournaments: MaxAcyclicSubgraph {
  V = 1..4
  let pairs = [(u, v) for u in V for v in V if u < v]
  any rising in subsets(pairs)
  arcs = [if (u, v) in rising then (u, v) else (v, u) for (u, v) in pairs]
  any arcs.w in {1, 3}
}

family oriented: MaxAcyclicSubgraph {
  any n in 2..4
  V = 1..n
  any arcs in digraphs(V)
  assume connects(arcs, V) and not any(a.u == b.v and a.v == b.u for a in arcs for b in arcs)
}

solve triangle expect OPT == 5 and feedback[1].w == 1

verify better_direction on weighted
verify eades_lin_smyth on weighted
verify eades_lin_smyth on weighted_tournaments
verify insertion on weighted
verify every_label on weighted

# Two opposite arcs make W / 2 tight for every algorithm.
verify insertion on weighted: ALG >= 0.51 * W expect refuted
worst OPT / ALG of better_direction on weighted expect 2

# Eades, Lin and Smyth's own bound, for connected digraphs with unit weights and no opposite arcs.
verify eades_lin_smyth on oriented: ALG >= count(arcs) / 2 + n / 6
verify eades_lin_smyth on oriented: ALG >= count(arcs) / 2 + n / 5 expect refuted
