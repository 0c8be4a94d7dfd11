# Schiermeyer, "Approximating maximum independent set in k-clique-free graphs": two claims as they are printed.
# They were read in text extracted from the paper, so a slip may be the extraction's and not the author's.

use IndependentSet

# Lemma 12 claims an independent set of 2n / (Δ + k - 1) where no clique has k vertices. For k = 3 the 5-cycle has none.
# Repair: 2n / (Δ + k), as Halldórsson and Radhakrishnan proved.
family without_triangles: IndependentSet {
  any n in 2..5
  V = 1..n
  any edges in graphs(V)
  assume clique_number(V) == 2
  assume connects(edges, V) and Δ <= n - 2  # As the paper does from Section 2 on.
}

verify on without_triangles: OPT >= 2 * n / (Δ + 3 - 1) expect refuted
verify two_opt on without_triangles: ALG >= 2 * n / (Δ + 3)


# The last inequality of Corollary 8 fails for k = 4 from Δ = 127 on. There is no repair, so the library claims neither
# Theorem 10 nor Corollary 14.
lemma closed_form {
  any k in 3..4
  any Δ in 2..130
  let x = Δ * (k - 2)^2
  show clique_free_shares(k, Δ)[Δ + 1] >= (x * ln(x) - x + 1) / (x - 1)^2
}

verify closed_form expect refuted
