# Choose vertices of most weight, every two of them adjacent.
# Source: Halldórsson, "Approximations of independent sets in graphs".

use IndependentSet

problem Clique {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1
  let order = [v for v in V]
  let missing = [
    (order[i], order[j]) for i in 1..count(V) for j in i + 1..count(V) if order[j] not in neighbors(edges, order[i])
  ]
  let Δ = max(degree(missing, v) for v in V default 0)  # Of the complement.

  find clique: subset of V
  require joined: all(u not in clique or v not in clique for (u, v) in missing)
  maximize sum(weight[v] for v in clique)
}

# `min_degree` on the complement. Time: O(n² log n).
algorithm min_degree for Clique {
  assign clique = least_degree_set(V, missing)
  guarantee all(weight[v] == 1 for v in V) implies max(1, (Δ + 2) / 3) * ALG >= OPT
}

# From there, trades one vertex for two while it can (Theorem 10). Time: O(nΔ³) for each trade.
algorithm two_opt for Clique {
  min_degree
  improve(radius = 3)
  guarantee all(weight[v] == 1 for v in V) implies (max(1, Δ) + 1) / 2 * ALG >= OPT
}

# `partitioning` on the complement (Theorem 8). Time: O(n³) at worst.
algorithm partitioning for Clique {
  assign clique = best_thin_part_set(V, missing, weight)
  guarantee ceil((Δ + 1) / 3) * ALG >= OPT
}

# `clique_removal` on the complement, which also colours the graph (Theorem 2). Time: O(n³).
algorithm colour_removal for Clique {
  let found = removed_cliques(V, missing)
  let n = count(V)
  assign clique = found[2]
  guarantee OPT <= sum(max(weight[v] for v in colour) for colour in found[1])
  guarantee n <= 1 or count(found[1]) <= sqrt(n) + 16 * n * count(found[2]) * (ln(2) / ln(n))^2
}

# `theta` on the complement, in floats, so its claim is only tested. Time: one SDP.
algorithm theta for Clique {
  given rounds: int >= 1 default 100
  given seed: int >= 0 default 0
  let found = theta_and_rounding(V, missing, weight, rounds, seed)
  let bound = found[1]
  assign clique = found[2]
  guarantee OPT <= bound
}

reduction complement: Clique -> IndependentSet {
  V = source.V
  edges = source.missing
  weight = source.weight
  guarantee OPT == source.OPT
}

instance kite: Clique {
  edges = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5)]
}

family weighted_graphs: Clique {
  V = 1..4
  any edges in graphs(V)
  any weight
}

family unweighted_graphs: Clique {
  V = 1..5
  any edges in graphs(V)
}

solve kite expect OPT == 3
solve kite with theta expect ALG == 3 and bound < 3.001

# IndependentSet shows how tight each ratio is.
verify complement on weighted_graphs
verify min_degree on unweighted_graphs
verify two_opt on unweighted_graphs
verify partitioning on weighted_graphs
verify colour_removal on unweighted_graphs
verify theta on weighted_graphs
