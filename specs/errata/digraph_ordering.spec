# Kenkre, Pandit, Purohit and Saket, "On the approximability of digraph ordering": five claims as they are printed.
# They were read in text extracted from the paper, so a slip may be the extraction's and not the authors'.

use OffsetOrdering

family two_vertices: OffsetOrdering {
  V = 1..2
  any labels[V] in subsets(1..2)
  any arcs in subsets({(u, v) for u in V for v in V})
  any arcs.w in 1..2
}

# Equation (22) puts one quarter on a label that is both least and greatest, so the probabilities sum to 3/4.
# Repair: add both quarters.
algorithm one_quarter for OffsetOrdering {
  relax
  draw label[v] = i with probability (i in {min(labels[v]), max(labels[v])}) / 4 + frac(label[v] == i) / 2
}

verify one_quarter on two_vertices expect refuted


# Section 4 does not exclude loops, whose two ends the LP of Figure 1 treats as two vertices.
# Repair: delete loops first.
problem LoopsCount {
  given V: set
  given labels[V]: set of int
  given arcs: table(u: V, v: V, w: real >= 0 default 1, offset: int >= 1 default 1)

  find x[v in V, labels[v]]: real >= 0
  find y[a in arcs, labels[a.u], labels[a.v]]: real >= 0
  require all(sum(x[v, i] for i in labels[v]) == 1 for v in V)
  require all(sum(y[a, i, j] for j in labels[a.v]) == x[a.u, i] for a in arcs for i in labels[a.u])
  require all(sum(y[a, i, j] for i in labels[a.u]) == x[a.v, j] for a in arcs for j in labels[a.v])
  maximize sum(a.w * y[a, i, j] for a in arcs for i in labels[a.u] for j in labels[a.v] if i + a.offset <= j)
}

algorithm with_loops for OffsetOrdering {
  relax(LoopsCount)
  draw label[v] = i with probability ((i == min(labels[v])) + (i == max(labels[v]))) / 4 + frac(x[v, i]) / 2
  guarantee ALG >= OPT / (4 * sqrt(2) / (sqrt(2) + 1))
}

verify with_loops on two_vertices expect refuted


# Section 2.1 counts the labels with i + offset < j, so its LP is no relaxation.
# Repair: i + offset <= j.
problem StrictOffsets {
  given V: set
  given labels[V]: set of int
  given arcs: table(u: V, v: V, w: real >= 0 default 1, offset: int >= 1 default 1)

  find x[v in V, labels[v]]: real >= 0
  find y[a in arcs, labels[a.u], labels[a.v]]: real >= 0
  require all(sum(x[v, i] for i in labels[v]) == 1 for v in V)
  require all(sum(y[a, i, j] for j in labels[a.v]) == x[a.u, i] for a in arcs for i in labels[a.u])
  require all(sum(y[a, i, j] for i in labels[a.u]) == x[a.v, j] for a in arcs for j in labels[a.v])
  maximize sum(a.w * y[a, i, j] for a in arcs for i in labels[a.u] for j in labels[a.v] if i + a.offset < j)
}

algorithm strict for OffsetOrdering {
  relax(StrictOffsets)
  draw label[v] = i with probability frac(x[v, i])
  guarantee LP >= OPT
}

verify strict on two_vertices expect refuted


# The witness of Claim 1, x(i) = 1/k and y(i, i + 1) = 1/k, breaks the LP's equations, for each k.
# Repair: add y(k, 1) = 1/k.
lemma printed_witness {
  any k in 2..6
  let y(i, j) = (j == i + 1) / k
  show all(sum(y(i, j) for j in 1..k) == 1 / k and sum(y(j, i) for j in 1..k) == 1 / k for i in 1..k)
}

lemma repaired_witness {
  any k in 2..6
  let y(i, j) = (j == i mod k + 1) / k
  show all(sum(y(i, j) for j in 1..k) == 1 / k and sum(y(j, i) for j in 1..k) == 1 / k for i in 1..k)
}

verify printed_witness expect refuted
verify repaired_witness


# Section 6.2 gives a source the value 0 for paths of every length, so its separation, here for k = 2, rejects every x.
# Repair: 0 for no arcs, and infinity at a source for one or more. Any value from 1 on serves as infinity.
lemma printed_separation {
  any arcs in dags(1..3)
  assume longest_path(arcs) == 2
  given x[arcs]: real >= 0
  let one(v) = min(x[a] for a in arcs if a[2] == v default 0)
  let two(v) = min(x[a] + one(a[1]) for a in arcs if a[2] == v default 0)
  show any(two(v) < 1 for v in 1..3) == any(x[a] + x[b] < 1 for a in arcs for b in arcs if a[2] == b[1])
}

lemma repaired_separation {
  any arcs in dags(1..3)
  given x[arcs]: real >= 0
  let one(v) = min(x[a] for a in arcs if a[2] == v default 1)
  let two(v) = min(x[a] + one(a[1]) for a in arcs if a[2] == v default 1)
  show any(two(v) < 1 for v in 1..3) == any(x[a] + x[b] < 1 for a in arcs for b in arcs if a[2] == b[1])
}

verify printed_separation expect refuted
verify repaired_separation
