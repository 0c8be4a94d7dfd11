# Srivastav and Wolf, "Finding dense subgraphs with semidefinite programming".
# It was read in text extracted from the paper, so a slip may be the extraction's and not the authors'.

# The proof of Theorem 1 ends with k vertices that weigh (1 - c/n) r(c) times the SDP's value, here as ε falls to 0.
# On the complete graph, equal vectors give the SDP k/n of all edges, and any k vertices span k(k - 1)/2.
# So that step fails from 168 vertices on. The theorem compares with the optimum: it is unproved, not refuted.
lemma last_inequality {
  any k in 2..60
  let c = 3
  let n = c * k
  let gain = (c^2 - 1) * (c - 1) * 0.87856
  let factor = 0.79607 / c^2 + 0.79607 * gain / (c^4 * (c - 0.87856) - c^2 * gain)
  show k * (k - 1) / 2 >= (1 - c / n) * factor * k / n * n * (n - 1) / 2
}

verify last_inequality expect refuted
