# Split the vertices in two, so that the edges between the sides weigh most. The negative weights, if any, sum to -N.
# Source: Sahni and Gonzalez, "P-complete approximation problems"; Goemans and Williamson, "Improved approximation
# algorithms for maximum cut and satisfiability problems using semidefinite programming".

problem MaxCut {
  given V: set
  given edges: table(u: V, v: V, w: real default 1)
  let W = sum(e.w for e in edges if e.u != e.v)
  let N = sum(-e.w for e in edges if e.u != e.v and e.w < 0)

  find side: subset of V
  let crosses(e) = (e.u in side) != (e.v in side)
  maximize sum(e.w for e in edges if crosses(e))
}

# A fair coin for each vertex. Time: O(n).
algorithm coins for MaxCut {
  draw v in side with probability 1/2
  guarantee ALG == W / 2
  guarantee 2 * ALG >= OPT - N
}

# The same by conditional expectations, which is Sahni and Gonzalez's greedy rule. Time: O(n + m).
algorithm greedy for MaxCut {
  draw v in side with probability 1/2
  derandomize
  guarantee ALG >= W / 2
  guarantee 2 * ALG >= OPT - N
}

# Move a vertex across while that cuts more. Time: O(m) a round; at most m moves with unit weights, but with large
# weights there may be exponentially many.
algorithm local_search for MaxCut {
  improve
  let profit(x) = sum(if crosses(e) then -e.w else e.w for e in edges if e.u != e.v and (e.u == x or e.v == x))
  show all(profit(x) <= 0 for x in V)
  show 2 * W - 4 * ALG <= sum(profit(x) for x in V) <= 0
  show OPT <= W + N
  guarantee ALG >= W / 2
  guarantee 2 * ALG >= OPT - N
}

# The best of many random hyperplanes through the vectors of the semidefinite relaxation, whose value is `bound`. The
# ratio is that of one hyperplane's mean. All this is in floats, so claims are only tested. Time: O(n³ + rounds × m).
algorithm goemans_williamson for MaxCut {
  given rounds: int >= 1 default 200
  given seed: int >= 0 default 0
  let (bound, best_side) = cut_by_hyperplanes(V, edges, rounds, seed)
  side = best_side
  guarantee ALG + N >= 0.878 * (bound + N)
  guarantee OPT <= bound
}

algorithm rival_one_vertex for MaxCut {
  side = {v for v in V if v == first(V)}
  guarantee 2 * ALG >= OPT - N
}

algorithm rival_local_optimum for MaxCut {
  local_search
  guarantee ALG + N >= 0.878 * (OPT + N)
}

instance pentagon: MaxCut {
  edges = [(v, v mod 5 + 1) for v in 1..5]
}

family every_graph: MaxCut {
  any V
  any edges
}

family five_vertices: MaxCut {
  V = 1..5
  any edges in trees(V)
}

family signed: MaxCut {
  V = 1..4
  edges = [(u, v) for u in V for v in V if u < v]
  any edges.w in {-1, 2}
}

solve pentagon expect OPT == 4
solve pentagon with local_search expect ALG == 4

# The relaxation's value on the pentagon is (25 + 5√5) / 8.
solve pentagon with goemans_williamson expect ALG == 4 and 4.5225 <= bound <= 4.523

verify coins on every_graph
verify greedy on every_graph
verify local_search on every_graph
verify rival_one_vertex on every_graph expect refuted
verify coins on every_graph: 1.99 * ALG >= OPT - N expect refuted

verify goemans_williamson on five_vertices
verify goemans_williamson on signed
verify rival_local_optimum on five_vertices expect refuted
