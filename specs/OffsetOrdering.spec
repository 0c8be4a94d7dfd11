# Give each vertex a label from its own list, so that the arcs that rise by at least their offsets weigh most.
# Source: Kenkre, Pandit, Purohit and Saket, "On the approximability of digraph ordering".

problem OffsetOrdering {
  given V: set
  given labels[V]: set of int
  given arcs: table(u: V, v: V, w: real >= 0 default 1, offset: int >= 1 default 1)
  assume all(count(labels[v]) >= 1 for v in V)

  # No labelling satisfies the other arcs. The paper keeps loops, which breaks its ratio: see the errata.
  let live = [a for a in arcs if a.u != a.v and min(labels[a.u]) + a.offset <= max(labels[a.v])]

  find label[v in V]: labels[v]
  maximize sum(a.w for a in live if label[a.u] + a.offset <= label[a.v])
}

# A quarter on each extreme label and half by the LP (Theorem 6), derandomised. A lone label takes both quarters.
# Time: one LP.
algorithm combined for OffsetOrdering {
  relax
  let quarters(v, i) = (i == min(labels[v])) + (i == max(labels[v]))
  draw label[v] = i with probability quarters(v, i) / 4 + frac(label[v] == i) / 2
  derandomize
  guarantee ALG >= LP / (4 * sqrt(2) / (sqrt(2) + 1))
  guarantee ALG >= OPT / (4 * sqrt(2) / (sqrt(2) + 1))
}

algorithm rival_no_lp for OffsetOrdering {
  draw label[v] = i with probability (i == min(labels[v])) / 2 + (i == max(labels[v])) / 2
  guarantee ALG >= OPT / (4 * sqrt(2) / (sqrt(2) + 1))
}

instance shifts: OffsetOrdering {
  labels = {"mix": {1, 2}, "bake": {2, 3, 5}, "ice": {4, 5}, "pack": {5}}
  arcs = [("mix", "bake", 4, 1), ("bake", "ice", 3, 3), ("ice", "pack", 2, 1), ("pack", "mix", 9, 1)]
}

family three_labels: OffsetOrdering {
  any V
  any labels[V] in subsets(1..3)
  any arcs
}

family complete_digraphs: OffsetOrdering {
  any n in 2..12
  V = 1..n
  labels[v in V] = {1, 2}
  arcs = [(u, v) for u in V for v in V if u != v]
}

solve shifts expect OPT == 7
solve shifts with combined

verify combined on three_labels
verify rival_no_lp on three_labels expect refuted

# With k labels one arc's bound is 2.344 only as k grows, so no small instance is tight. A ratio of 1.8 fails.
verify combined on complete_digraphs: ALG >= LP / 1.8 expect refuted
