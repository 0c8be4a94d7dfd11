# Give each vertex a label from its own list, so that the arcs that rise weigh most.
# Source: Grandoni, Kociumaka and Włodarczyk, "An LP-rounding 2√2 approximation for restricted maximum acyclic
# subgraph".

problem RestrictedOrdering {
  given V: set
  given labels[V]: set of int
  given arcs: table(u: V, v: V, w: real >= 0 default 1)
  assume all(count(labels[v]) >= 1 for v in V)

  let live = [a for a in arcs if a.u != a.v and min(labels[a.u]) < max(labels[a.v])]
  let W = sum(a.w for a in live)

  find label[v in V]: labels[v]
  maximize sum(w for (u, v, w) in live if label[u] < label[v])
}

# The least or the greatest label by a fair coin, derandomised (Lemmas 1 and 5). Time: linear.
algorithm extremes for RestrictedOrdering {
  draw label[v] = i with probability (i == min(labels[v])) / 2 + (i == max(labels[v])) / 2
  derandomize
  guarantee ALG >= W / 4
}

# Each label with its LP value as probability, derandomised (Lemmas 3 and 6). Time: one LP.
algorithm independent for RestrictedOrdering {
  relax
  draw label[v] = i with probability frac(label[v] == i)
  derandomize
  guarantee 2 * W * ALG >= LP^2
}

# The better of the two (Theorem 1). Time: one LP.
algorithm combined for RestrictedOrdering {
  best of extremes, independent
  guarantee ALG >= OPT / (2 * sqrt(2))
}

algorithm rival_least_labels for RestrictedOrdering {
  assign label[v in V] = min(labels[v])
  guarantee ALG >= W / 4
}

algorithm rival_no_lp for RestrictedOrdering {
  draw label[v] = i with probability (i == min(labels[v])) / 2 + (i == max(labels[v])) / 2
}

instance lists: RestrictedOrdering {
  labels = {"a": {1, 3}, "b": {2}, "c": {1, 2, 4}, "d": {0, 3}}
  arcs = [("a", "b", 4), ("b", "c", 2), ("c", "a", 3), ("c", "d", 1), ("d", "a", 5), ("b", "b", 9)]
}

family four_labels: RestrictedOrdering {
  any V
  any labels[V] in subsets(1..4)
  any arcs
}

family three_labels: RestrictedOrdering {
  any V
  any labels[V] in subsets(1..3)
  any arcs
}

family four_vertices: RestrictedOrdering {
  V = 1..4
  labels[v in V] = {1, 2}
  arcs = [(1, 3), (1, 4), (2, 3), (2, 4), (3, 1), (3, 2), (4, 1), (4, 2), (4, 3)]
  any arcs.w in 1..2
}

family complete_digraphs: RestrictedOrdering {
  any n in 2..12
  V = 1..n
  labels[v in V] = {1, 2}
  arcs = [(u, v) for u in V for v in V if u != v]
}

# With as many labels as vertices, the factor that `independent` needs tends to 2.
family free_orders: RestrictedOrdering {
  any n in {4, 8}
  V = 1..n
  labels[v in V] = 1..n
  arcs = [(u, v) for u in V for v in V if u != v]
}

# Lemma 4.
lemma rows_times_columns {
  any n in 1..4
  given a[1..n, 1..n]: real >= 0
  let row(i) = sum(a[i, j] for j in 1..n)
  let column(j) = sum(a[i, j] for i in 1..n)
  let pairs = [(i, j) for i in 1..n for j in 1..n if i < j]
  show sum(row(i) * column(j) for (i, j) in pairs) >= sum(a[i, j] for (i, j) in pairs)^2 / 2
}

solve lists expect OPT == 11
solve lists with combined

verify extremes on three_labels
verify independent on three_labels
verify combined on four_labels  # This proves the guarantees of both parts there too.
verify rows_times_columns

verify rival_least_labels on three_labels expect refuted
verify rival_no_lp on three_labels: 2 * W * ALG >= LP^2 expect refuted
verify rival_no_lp on four_labels: ALG >= OPT / (2 * sqrt(2)) expect refuted

# Stronger constants fail. Against OPT, `combined` is tight only in the limit, where the paper's Lemma 2 needs acyclic
# digraphs with tiny cuts; small instances refute a ratio of 1.5.
verify extremes on complete_digraphs: ALG >= W / 3.6 expect refuted
verify independent on complete_digraphs: 0.9 * W * ALG >= LP^2 expect refuted
verify independent on free_orders: 1.5 * W * ALG >= LP^2 expect refuted
verify combined on four_vertices: ALG >= OPT / 1.5 expect refuted
