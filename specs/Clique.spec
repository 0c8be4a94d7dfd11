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

# `min_degree` on the complement, which it does not build: the vertex with the most neighbours in what is left.
# Time: O((n + m) log n).
algorithm min_degree for Clique {
  var inside[v in V] = count(neighbors(edges, v) - {v})
  while count(inside) > 0 {
    let v = argmax(inside)
    clique |= {v}
    let gone = {u for u in inside if u == v or u not in neighbors(edges, v)}
    inside = inside - gone
    for u in gone {
      for w in neighbors(edges, u) {
        if w in inside { inside[w] -= 1 }
      }
    }
  }
  guarantee all(weight[v] == 1 for v in V) implies max(1, (Δ + 2) / 3) * ALG >= OPT
}

# From there, trades one vertex for two while it can (Theorem 10). Time: O(nΔ³) for each trade.
algorithm two_opt for Clique {
  min_degree
  improve(radius = 3)
  let outside(x) = clique - neighbors(edges, x)
  let tradable(x, y) = x != y and y in neighbors(edges, x) and count(outside(x) | outside(y)) <= 1
  guarantee all(weight[v] == 1 for v in V) implies (max(1, Δ) + 1) / 2 * ALG >= OPT
  guarantee all(weight[v] == 1 for v in V) implies not any(tradable(x, y) for x in V - clique for y in V - clique)
}

# `partitioning` on the complement (Theorem 8). Time: O(n³) at worst.
algorithm partitioning for Clique {
  assign clique = best_thin_part_set(V, missing, weight)
  guarantee ceil((Δ + 1) / 3) * ALG >= OPT
}

# `clique_removal` on the complement, which also colours the graph (Theorems 2 and 3). Time: O(n³).
algorithm colour_removal for Clique {
  let found = removed_cliques(V, missing)
  let n = count(V)
  assign clique = found[2]
  guarantee OPT <= sum(max(weight[v] for v in colour) for colour in found[1])
  guarantee n <= 1 or count(found[1]) <= sqrt(n) + 16 * n * count(found[2]) * (ln(2) / ln(n))^2
  guarantee all(weight[v] == 1 for v in V) implies all(binomial(ALG + k - 1, k - 1) > OPT - n / k for k in 2..n)
}

# `theta` on the complement, in floats, so its claims are only tested. Time: one SDP.
algorithm theta for Clique {
  given rounds: int >= 1 default 100
  given seed: int >= 0 default 0
  let found = theta_and_rounding(V, missing, weight, rounds, seed)
  let bound = found[1]
  assign clique = found[2]
  guarantee OPT <= bound
  guarantee all(weight[v] == 1 for v in V) implies max(1, Δ) * ALG >= OPT
}

# A maximal clique in the order of V, whatever the weights and the degrees.
algorithm rival_first_fit for Clique {
  greedily add v to clique by min 0 if fits(v)
}

# The most neighbours, with no search and no SDP after it.
algorithm rival_no_search for Clique {
  min_degree
  let outside(x) = clique - neighbors(edges, x)
  let tradable(x, y) = x != y and y in neighbors(edges, x) and count(outside(x) | outside(y)) <= 1
  guarantee not any(tradable(x, y) for x in V - clique for y in V - clique)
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

# The complement of IndependentSet's chains.
family chain_complements: Clique {
  any k in 2..3
  any links in {2, 9}
  V = {(at, i) for at in 0..2 * links for i in 1..k}
  let apart(u, v) = if u[1] == v[1] then u[1] mod 2 == 0 else u[1] mod 2 == 0 or u[2] != v[2] or v[1] == 2 * links
  edges = [(u, v) for u in V for v in V if u < v and not (v[1] <= u[1] + 1 and apart(u, v))]
}

# The complement of a star and one more vertex.
family clique_and_tail: Clique {
  V = 1..5
  edges = [(u, v) for u in V for v in V if u < v and v != 4]
  any weight
}

# The complement of IndependentSet's lures: vertex 0 has the most neighbours, and is in no clique of more than two.
family lure_complements: Clique {
  any k in 3..5
  V = 0..2 * k
  edges = [(u, v) for u in V for v in V if u < v and (if u == 0 then v > k else v <= k)]
}

# Vertex 0 has the most neighbours. The first of them is in a triangle without it.
family star_and_triangle: Clique {
  any leaves in 4..5
  V = 0..leaves + 2
  edges = [(0, v) for v in 1..leaves] + [(1, leaves + 1), (1, leaves + 2), (leaves + 1, leaves + 2)]
}

family clique_and_one: Clique {
  any k in {3, 8}
  V = 0..k
  edges = [(u, v) for u in 1..k for v in u + 1..k]
}

solve kite expect OPT == 3
solve kite with theta expect ALG == 3 and bound < 3.001

verify complement on weighted_graphs

verify min_degree on unweighted_graphs
verify rival_first_fit on unweighted_graphs: max(1, (Δ + 2) / 3) * ALG >= OPT expect refuted
verify min_degree on chain_complements
verify min_degree on chain_complements: 0.89 * (Δ + 2) / 3 * ALG >= OPT expect refuted

# Local search is tight from a bad start, as IndependentSet shows, but `min_degree` gives none so bad.
verify two_opt on unweighted_graphs
verify two_opt on chain_complements
verify two_opt on star_and_triangle
verify rival_no_search on star_and_triangle expect refuted
verify two_opt on chain_complements: 0.6 * (Δ + 1) / 2 * ALG >= OPT expect refuted

verify partitioning on weighted_graphs
verify rival_first_fit on weighted_graphs: ceil((Δ + 1) / 3) * ALG >= OPT expect refuted
verify partitioning on clique_and_tail
verify partitioning on clique_and_tail: 0.99 * ceil((Δ + 1) / 3) * ALG >= OPT expect refuted

# No graph is tight for the constant 16, which pays for stopping at √n vertices. The colours can be as few as OPT.
verify colour_removal on unweighted_graphs
verify colour_removal on clique_and_one
verify rival_first_fit on clique_and_one: ALG + 1 > OPT - count(V) / 2 expect refuted
verify colour_removal on unweighted_graphs: OPT < count(found[1]) expect refuted
verify colour_removal on unweighted_graphs: count(found[1]) <= 1.6 * n * ALG * (ln(2) / ln(n))^2 expect refuted

verify theta on weighted_graphs
verify theta on lure_complements: ALG == OPT
verify rival_no_search on lure_complements: ALG == OPT expect refuted
