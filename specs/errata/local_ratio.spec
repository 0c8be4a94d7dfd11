# Bar-Yehuda, "One for the price of two: a unified approach for approximating covering problems".
# It was read in text extracted from the paper, so a slip may be the extraction's and not the author's.

use FeedbackVertexSet

# "Minimal-r-effective" compares δ of a minimal cover with r OPT(ω). Then Theorem 8 fails on two elements, either of
# which covers, with r = 1.
# Repair: compare with r OPT(δ).
lemma effective_as_printed {
  given ω[1..2]: real >= 0
  given δ[1..2]: real >= 0
  assume δ[1] <= ω[1] and δ[2] <= ω[2]
  assume max(δ[1], δ[2]) <= min(ω[1], ω[2])
  show ω[1] - δ[1] <= ω[2] - δ[2] implies ω[1] <= ω[2]
}

verify effective_as_printed expect refuted

lemma effective_repaired {
  any r in {1, 3/2, 2}
  given ω[1..2]: real >= 0
  given δ[1..2]: real >= 0
  assume δ[1] <= ω[1] and δ[2] <= ω[2]
  assume max(δ[1], δ[2]) <= r * min(δ[1], δ[2])
  show ω[1] - δ[1] <= r * (ω[2] - δ[2]) implies ω[1] <= r * ω[2]
}

verify effective_repaired


# No slip, but a warning: the ratio 2 needs the removal loop.
algorithm without_removal for FeedbackVertexSet {
  assign removed = cycle_breakers(V, edges, weight)
  guarantee ALG <= 2 * OPT
}

family fans: FeedbackVertexSet {
  # A path, and a hub that is joined to all of it.
  any n in 2..6
  V = 1..n + 1
  edges = [(u, v) for u in 1..n for v in {u + 1, n + 1}]
  weight[v in V] = degree(edges, v)
}

verify without_removal on fans expect refuted
verify becker_geiger on fans
