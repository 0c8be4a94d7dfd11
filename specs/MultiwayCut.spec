# Give each vertex to one of k terminals, so that the edges between different terminals' parts weigh least.
# Source: Dahlhaus, Johnson, Papadimitriou, Seymour and Yannakakis, "The complexity of multiterminal cuts"; Călinescu,
# Karloff and Rabani, "An improved approximation algorithm for multiway cut".

problem MultiwayCut {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given terminals: subset of V
  assume two_terminals: count(terminals) >= 2
  let k = count(terminals)

  find part[V]: terminals
  require apart: all(part[t] == t for t in terminals)
  minimize sum(e.w for e in edges if part[e.u] != part[e.v])
}

# Cut each terminal from all the others, and leave out the heaviest of these cuts. Time: k minimum cuts.
algorithm isolating_cuts for MultiwayCut {
  let arcs = [(e.u, e.v, e.w) for e in edges] + [(e.v, e.u, e.w) for e in edges]
  let heavy = sum(e.w for e in edges) + 1
  var side = {}
  for t in terminals {
    let sink = first(terminals - {t})
    side[t] = min_cut(arcs + [(other, sink, heavy) for other in terminals - {t, sink}], t, sink)
  }
  let spared = argmax(sum(w for (u, v, w) in arcs if u in side[t] and v not in side[t]) for t in terminals)
  part[v in V] = first(t for t in terminals if t != spared and v in side[t] default spared)
  guarantee ALG <= (2 - 2 / k) * OPT
}

# The LP puts each vertex in a simplex. Each terminal in turn takes those that have at least a certain share of it, and
# the last takes the rest. Every share is tried, with the others in both orders. Time: one LP, then O(nk(nk + m)).
algorithm simplex_rounding for MultiwayCut {
  relax
  var share[v in V, t in terminals] = frac(part[v] == t)
  let last = argmax(sum(e.w * abs(share[e.u, t] - share[e.v, t]) for e in edges) for t in terminals)
  let others = [t for t in terminals if t != last]
  guess order in [others, reversed(others)] {
    guess level in {share[v, t] for v in V for t in others if share[v, t] > 0} {
      part[v in V] = first(t for t in order if share[v, t] >= level default last)
    }
  }
  guarantee ALG <= (3/2 - 1 / k) * LP
}

algorithm rival_first_terminal for MultiwayCut {
  part[v in V] = if v in terminals then v else first(terminals)
  guarantee ALG <= (2 - 2 / k) * OPT
}

algorithm rival_no_lp for MultiwayCut {
  isolating_cuts
  guarantee ALG <= (3/2 - 1 / k) * OPT
}

# Three terminals, and a vertex between each two. The LP's gap is 16/15.
instance simplex: MultiwayCut {
  terminals = 1..3
  edges = [e for t in 1..3 for e in [(t, t + 3, 2), (t, t mod 3 + 4, 2), (t + 3, t mod 3 + 4, 1)]]
}

family stars: MultiwayCut {
  any n in 2..3
  V = 0..n
  terminals = 1..n
  edges = [(u, v) for u in V for v in V if u < v]
  any edges.w
}

# A ring with a terminal hung on each vertex, on which the isolating cuts tend to their ratio.
family suns: MultiwayCut {
  any n in 3..4
  any spoke in {1.5, 1.99, 3}
  V = 1..2 * n
  terminals = 1..n
  edges = [(t, t + n, spoke) for t in 1..n] + [(t + n, t mod n + 1 + n, 1) for t in 1..n]
}

family simplices: MultiwayCut {
  V = 1..6
  terminals = 1..3
  any inner[1..3] in {0.9, 1.1}
  edges = [e for t in 1..3 for e in [(t, t + 3, 2), (t, t mod 3 + 4, 2), (t + 3, t mod 3 + 4, inner[t])]]
}

solve simplex expect OPT == 8 and LP == 15/2
solve simplex with simplex_rounding expect ALG == 8

verify isolating_cuts on stars
verify isolating_cuts on suns
verify rival_first_terminal on stars expect refuted
verify isolating_cuts on suns: ALG <= 0.99 * (2 - 2 / k) * OPT expect refuted

verify simplex_rounding on suns
verify simplex_rounding on simplices
verify rival_no_lp on suns expect refuted
verify simplex_rounding on simplices: ALG <= 1.05 * LP expect refuted
