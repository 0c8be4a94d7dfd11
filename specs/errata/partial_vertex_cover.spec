# Hochbaum, "The t-vertex cover problem: extending the half integrality framework with budget constraints".
# It was read in text extracted from the paper, so a slip may be the extraction's and not the author's.

use PartialVertexCover

# Section 3.3 takes the least multiplier, among the ratios of weight to degree, whose half-integral cover has t edges,
# and rounds that cover up. The paper perturbs the weights so that no tie decides; here each multiplier is a bit larger.
algorithm listed_multipliers for PartialVertexCover {
  let listed = [weight[v] / degree(edges, v) for v in V if degree(edges, v) > 0]
  let covered(share) = sum(min(1, share[u] + share[v]) for (u, v) in edges)
  let at(fine) = half_integral_cover(V, edges, weight, fine + 1/1000)
  let share = at(min(fine for fine in listed if covered(at(fine)) >= t default max(listed)))
  assign cover = {v for v in V if share[v] > 0}
  guarantee ALG <= 2 * OPT
}

# A heavy centre breaks the ratio 2, and by more as the star grows. The best multiplier of all does no better.
# Repair: `local_ratio`.
family stars: PartialVertexCover {
  any leaves in 1..4
  any centre in 1..7
  any leaf in 1..2
  assume centre < leaves * leaf  # Then the centre alone has the least ratio, and no tie matters.
  V = 0..leaves
  edges = [(0, v) for v in 1..leaves]
  weight[v in V] = if v == 0 then centre else leaf
  any t in 1..leaves
}

verify listed_multipliers on stars expect refuted
verify lagrangean on stars: ALG <= 2 * OPT expect refuted
verify local_ratio on stars

# Lemma 6's list can miss the multiplier, and then the cover has fewer than t edges.
# Repair: `lagrangean` intersects the lines of two covers.
family triangles: PartialVertexCover {
  V = 1..3
  edges = [(1, 2), (1, 3), (2, 3)]
  any t in 1..3
  any weight[V] in 1..2
}

verify listed_multipliers on triangles: ALG >= OPT expect refuted
verify lagrangean on triangles
