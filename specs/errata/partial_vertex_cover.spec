# Hochbaum, "The t-vertex cover problem: extending the half integrality framework with budget constraints".
# It was read in text extracted from the paper, so a slip may be the extraction's and not the author's.

use PartialVertexCover

# Section 3.3 claims the ratio 2 for the rounded cover at the best multiplier. A heavy centre breaks it, by a ratio
# that grows with the star. Repair: `local_ratio`.
family stars: PartialVertexCover {
  any leaves in 1..3
  V = 0..leaves
  edges = [(0, leaf) for leaf in 1..leaves]
  any t in 1..leaves
  any weight
}

verify lagrangean on stars: ALG <= 2 * OPT expect refuted
verify local_ratio on stars


# Lemma 6 looks for the multiplier among the ratios of weight to degree. None of them need cover t edges.
# Repair: `lagrangean` intersects the lines of two covers.
algorithm listed_multipliers for PartialVertexCover {
  let listed = [weight[v] / degree(edges, v) for v in V if degree(edges, v) > 0]
  let covered(share) = sum(min(1, share[u] + share[v]) for (u, v) in edges)
  # The paper perturbs the weights, so that no tie decides. Here each multiplier is a little larger.
  let at(fine) = half_integral_cover(V, edges, weight, fine + 1/1000)
  let share = at(min(fine for fine in listed if covered(at(fine)) >= t default max(listed)))
  assign cover = {v for v in V if share[v] > 0}
}

family triangles: PartialVertexCover {
  V = 1..3
  edges = [(1, 2), (1, 3), (2, 3)]
  any t in 1..3
  any weight[V] in 1..2
}

verify listed_multipliers on triangles expect refuted
verify lagrangean on triangles
