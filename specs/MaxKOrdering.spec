# Give each vertex one of k levels, so that the arcs that rise weigh most.
# Source: Kenkre, Pandit, Purohit and Saket, "On the approximability of digraph ordering".

problem MaxKOrdering {
  given V: set
  given k: int >= 2
  given arcs: table(u: V, v: V, w: real >= 0 default 1)

  find label[V]: 1..k
  maximize sum(w for (u, v, w) in arcs if label[u] < label[v])
}

# Every level is equally likely. Time: O(nk).
algorithm uniform for MaxKOrdering {
  draw label[v] = i with probability 1 / k
  guarantee ALG >= (k - 1) / (2 * k) * OPT
}

# Half uniform and half by the LP (Theorem 5), derandomised. Time: one LP, then O(mk).
algorithm half_and_half for MaxKOrdering {
  relax
  draw label[v] = i with probability 1 / (2 * k) + frac(label[v] == i) / 2
  derandomize
  guarantee ALG >= LP / 2
}

# The same from the Sherali–Adams relaxation on sets of `level` vertices, which is level - 1 rounds in the paper.
# `bound` is that relaxation's value. Time: one LP with O((nk)^level) variables; a larger one is refused.
algorithm sherali_adams for MaxKOrdering {
  given level: int >= 2 default 3
  relax(level = level)
  let bound = sum(w * frac(label[u] < label[v]) for (u, v, w) in arcs)
  draw label[v] = i with probability 1 / (2 * k) + frac(label[v] == i) / 2
  derandomize
  guarantee ALG >= bound / 2
  guarantee OPT <= bound <= LP
}

algorithm rival_two_levels for MaxKOrdering {
  draw label[v] = i with probability (i <= 2) / 2
  guarantee ALG >= (k - 1) / (2 * k) * OPT
}

algorithm rival_lp_ignored for MaxKOrdering {
  relax(level = 3)
  let bound = sum(w * frac(label[u] < label[v]) for (u, v, w) in arcs)
  assign label[v in V] = if v == first(V) then 1 else k
  guarantee ALG >= bound / 2
}

algorithm rival_no_lp for MaxKOrdering {
  uniform
  guarantee ALG >= LP / 2
}

instance complete(n, levels): MaxKOrdering {
  V = 1..n
  k = levels
  arcs = [(u, v) for u in V for v in V if u != v]
}

# The gap instance of Theorem 9: a sample of the complete digraph, without its high degrees and short cycles.
instance sparse(n, levels, mean_degree, girth, seed): MaxKOrdering {
  V = 1..n
  k = levels
  arcs = sparse_digraph(n, mean_degree, girth, seed)
}

family every_digraph: MaxKOrdering {
  any V
  any k in 2..4
  any arcs
}

family three_vertices: MaxKOrdering {
  V = 1..3
  k = 2
  any arcs in digraphs(V)
}

family small_digraphs: MaxKOrdering {
  any n in 1..4
  any k in max(2, n - 1)..3
  V = 1..n
  any arcs in digraphs(V)
}

family complete_digraphs: MaxKOrdering {
  any n in 2..6
  any k in 2..min(n, 4)
  V = 1..n
  arcs = [(u, v) for u in V for v in V if u != v]
}

# Lemma 2 as a whole, as far as Z3 settles it so. The next three lemmas follow its proof, and give it for k up to 6.
lemma rows_times_columns_with_offset {
  any k in 2..4
  any offset in max(1, k - 2)..k - 1
  given a[1..k, 1..k]: real >= 0
  let row(i) = sum(a[i, j] for j in 1..k)
  let column(j) = sum(a[i, j] for i in 1..k)
  let pairs = [(i, j) for i in 1..k for j in 1..k if i + offset <= j]
  let factor = (k - offset + 1) / (2 * (k - offset))
  show sum(row(i) * column(j) for (i, j) in pairs) >= factor * sum(a[i, j] for (i, j) in pairs)^2
}

# Inequality (14), where s(x) is the part of row x that counts.
lemma rows_times_columns_expanded {
  any k in 2..6
  any offset in 1..k - 1
  given a[1..k, 1..k]: real >= 0
  let row(i) = sum(a[i, j] for j in 1..k)
  let column(j) = sum(a[i, j] for i in 1..k)
  let rows = k - offset
  let s(x) = sum(a[x, y] for y in x + offset..k)
  let left = sum(row(i) * column(j) for i in 1..rows for j in i + offset..k)
  show left >= sum(s(x) for x in 1..rows)^2 - sum(s(x) * s(y) for y in 1..rows for x in 1..y - 1)
}

# Inequality (15), for any such parts.
lemma products_of_rows {
  any rows in 1..5
  given s[1..rows]: real >= 0
  show sum(s[x] * s[y] for y in 1..rows for x in 1..y - 1) <= (rows - 1) / (2 * rows) * sum(s)^2
}

# The two together.
lemma rows_times_columns_concluded {
  any rows in 1..5
  given left: real
  given square: real
  given products: real
  assume left >= square - products and products <= (rows - 1) / (2 * rows) * square
  show left >= (rows + 1) / (2 * rows) * square
}

solve complete(5, 5) expect OPT == 10 and LP == 16
solve complete(5, 5) with uniform expect ALG == 8

verify uniform on every_digraph
verify half_and_half on every_digraph
verify rival_two_levels on every_digraph expect refuted
verify rival_no_lp on every_digraph expect refuted
verify uniform on every_digraph: ALG >= 1.01 * (k - 1) / (2 * k) * OPT expect refuted
verify half_and_half on complete_digraphs: ALG >= 0.65 * LP expect refuted
solve complete(30, 2) with half_and_half expect ALG < 0.52 * LP
verify rows_times_columns_with_offset
verify rows_times_columns_expanded
verify products_of_rows
verify rows_times_columns_concluded

# Lemma 1: every arc can rise exactly when there is no cycle and no path of k arcs.
verify on small_digraphs: (OPT == count(arcs)) == (acyclic(arcs) and longest_path(arcs) < k)

# Claim 1: the gap of the complete digraph is at least 2 - 2/n, and exactly that where k divides n.
verify on complete_digraphs: LP == (1 - 1 / k) * count(arcs) and LP >= (2 - 2 / n) * OPT
verify on complete_digraphs: n mod k == 0 implies LP == (2 - 2 / n) * OPT
worst LP / OPT on complete_digraphs expect 45/26  # n = 6 and k = 4, where Turán's graph has 13 edges.

# A level as large as the digraph is exact. Below the girth, a level is no stronger than the LP.
verify sherali_adams on three_vertices
verify rival_lp_ignored on three_vertices expect refuted
verify sherali_adams on three_vertices: bound == OPT
solve complete(5, 2) with sherali_adams(level = 2) expect bound == 10 and OPT == 6
solve complete(5, 2) with sherali_adams(level = 3) expect bound == 20/3
solve sparse(14, 2, 8, 4, 1) with sherali_adams(level = 2) expect bound >= count(arcs) / 2 and bound == LP

# Gaps that outlast levels 3 and 4. Theorems 3 and 7 bring them near 2, but only on digraphs far beyond reach.
solve complete(10, 2) with sherali_adams(level = 3) expect bound == 30 and bound >= 6/5 * OPT
solve complete(8, 2) with sherali_adams(level = 4) expect bound == 56/3 and bound >= 7/6 * OPT
