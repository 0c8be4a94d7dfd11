# Choose k vertices, so that the edges among them weigh most.
# Source: Srivastav and Wolf, "Finding dense subgraphs with semidefinite programming".

problem DenseSubgraph {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given k: int >= 1
  assume k <= count(V)

  find chosen: subset of V
  require size: count(chosen) == k
  maximize sum(w for (u, v, w) in edges if u in chosen and v in chosen)
}

# A vertex of degree d goes. The greatest d / (2 (size - 1)) so far stays below the weight for each ordered pair.
lemma peeling_step {
  given n: int
  given size: int in 2..n
  given lost: int in 0..n - size
  given d: real >= 0
  given weight: real >= size * d / 2
  given rate: real >= 0
  assume rate * size * (size - 1) <= weight
  let next = max(rate, d / (2 * (size - 1)))
  show d <= 2 * (size - 1) * next
  show next * (size - 1) * (size - 2) <= weight - d
  show rate * (n * (n - 1) - size * (size - 1)) <= next * (n * (n - 1) - size * (size - 1))
  show rate * lost * (2 * n - 1 - lost) <= next * lost * (2 * n - 1 - lost)
  show d <= 2 * (n - 1 - lost) * next
}

lemma peeling_end {
  given n: int
  given k: int in 1..n
  given lost: int in 0..k
  given rate: real >= 0
  given weight: real >= rate * k * (k - 1)
  given total: real <= weight + rate * (n * (n - 1) - k * (k - 1))
  given top: real <= weight + rate * lost * (2 * n - 1 - lost)
  show n * (n - 1) >= k * (k - 1) >= 0
  show n * (n - 1) * weight >= k * (k - 1) * total
  show 0 <= lost * (2 * n - 1 - lost) <= k * (2 * n - 1 - k)
  show top <= weight + rate * k * (2 * n - 1 - k)
  show 2 * (n - 1) * weight >= (k - 1) * top
}

# Drops the vertex of least weighted degree until k are left. The first guarantee is Lemma 1. By that lemma, the vertex
# dropped from j has degree at most 2(j - 1) ALG / (k(k - 1)), and k such vertices give the second. Asahiro, Iwama,
# Tamaki and Tokuyama have 2(n/k - 1), but with error terms that the paper does not give. Time: O(m log n).
algorithm peeling for DenseSubgraph {
  let n = count(V)
  let touching(x) = sum(e.w for e in edges if (e.u == x or e.v == x) and e.u in chosen and e.v in chosen)
  let kept(S) = sum(e.w for e in edges if e.u in S and e.v in S and e.u in chosen and e.v in chosen)
  chosen = V
  var load[x in V] = sum(e.w for e in edges if e.u == x or e.v == x)
  var rate = 0
  var size = n
  var lost = 0

  while count(chosen) > k {
    invariant size == count(chosen) and k <= size and 0 <= lost <= n - size and rate >= 0
    invariant all(load[x] == touching(x) for x in chosen)
    invariant lost == count(OPT.chosen - chosen)
    invariant rate * size * (size - 1) <= ALG
    invariant sum(e.w for e in edges) <= ALG + rate * (n * (n - 1) - size * (size - 1))
    invariant OPT <= kept(OPT.chosen) + rate * lost * (2 * n - 1 - lost)
    decreases size
    let gone = argmin(load[x] for x in chosen)
    let (d, before, shared) = (load[gone], ALG, kept(OPT.chosen))
    show 0 <= d and size * d <= sum(touching(x) for x in chosen) <= 2 * ALG
    let both = OPT.chosen & chosen
    let missed = sum(e.w for e in edges if (e.u == gone or e.v == gone) and e.u in both and e.v in both)
    show missed <= touching(gone)
    if gone not in OPT.chosen { show missed == 0 }
    for e in edges {
      invariant all(load[x] == touching(x) - sum(f.w for f in done if {f.u, f.v} == {x, gone}) for x in chosen - {gone})
      if e.u == gone or e.v == gone { load[if e.u == gone then e.v else e.u] -= e.w }
    }
    chosen -= {gone}
    show ALG == before - d
    show kept(OPT.chosen) == shared - missed
    use peeling_step(n = n, size = size, lost = lost, d = d, weight = before, rate = rate)
    rate = max(rate, d / (2 * (size - 1)))
    size -= 1
    if gone in OPT.chosen { lost += 1 }
  }

  show 0 <= kept(OPT.chosen) <= ALG and lost <= count(OPT.chosen)
  use peeling_end(n = n, k = k, lost = lost, rate = rate, weight = ALG, total = sum(e.w for e in edges), top = OPT)
  guarantee count(V) * (count(V) - 1) * ALG >= k * (k - 1) * sum(e.w for e in edges)
  guarantee 2 * (count(V) - 1) * ALG >= (k - 1) * OPT
}

# Peels the subgraph on V in the same way.
function peeled_to(V, edges, k) {
  var near[v in V] = []
  for (u, v, w) in edges {
    if u in near and v in near {
      near[u] += [(v, w)]
      if u != v { near[v] += [(u, w)] }
    }
  }
  var load[v in V] = sum(w for (_, w) in near[v])
  while count(load) > k {
    let gone = argmin(load)
    load -= {gone}
    for (other, w) in near[gone] {
      if other in load { load[other] -= w }
    }
  }
  return [v for v in load]
}

# The SDP's value, and the best of its roundings, each peeled to k vertices.
function dense_by_hyperplanes(V, edges, k, rounds, seed) {
  let (bound, sides) = hyperplane_sides(V, edges, k, rounds, seed)
  let peeled = [{v for v in peeled_to(side, edges, k)} for side in sides]
  let densest = argmax(sum(w for (u, v, w) in edges if u in S and v in S) for S in peeled)
  return (bound, [v for v in V if v in densest])
}

# Cuts the SDP's vectors by random hyperplanes, and repairs the size. `bound` is the SDP's value, and `factor` is
# Theorem 1's as ε falls to 0. That theorem speaks of the mean, and is unproved, though not refuted: see
# errata/dense_subgraph.spec. SCS works in floats, so claims are only tested. Time: one SDP, and O(m log n) a round.
algorithm hyperplanes for DenseSubgraph {
  given rounds: int >= 1 default 100
  given seed: int >= 0 default 0
  let c = count(V) / k
  let gain = (c^2 - 1) * (c - 1) * 0.87856
  let factor = 0.79607 / c^2 + 0.79607 * gain / (c^4 * (c - 0.87856) - c^2 * gain)
  let found = dense_by_hyperplanes(V, edges, k, rounds, seed)
  let bound = found[1]
  assign chosen = found[2]
  guarantee OPT <= bound
}

# Keeps the first k vertices.
algorithm rival_first for DenseSubgraph {
  chosen = [v for v in V][1..k]
  guarantee count(V) * (count(V) - 1) * ALG >= k * (k - 1) * sum(e.w for e in edges)
  guarantee 2 * (count(V) - 1) * ALG >= (k - 1) * OPT
}

# Peels, in place of the SDP's rounding.
algorithm rival_peeling for DenseSubgraph {
  assign chosen = peeled_to(V, edges, k)
  guarantee 2 * ALG >= OPT
}

instance kite: DenseSubgraph {
  edges = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5)]
  k = 3
}

instance complete(n, size): DenseSubgraph {
  V = 1..n
  edges = [(u, v) for u in V for v in V if u < v]
  k = size
}

# A weight of 0 stands for a missing edge.
family weighted: DenseSubgraph {
  any n in 2..4
  V = 1..n
  edges = [(u, v) for u in V for v in V if u < v]
  any edges.w
  any k in 1..n
}

family every_graph: DenseSubgraph { any V  any edges  any k }

family five_vertices: DenseSubgraph {
  V = 1..5
  any edges in graphs(V)
  k = 3
}

family four_vertices: DenseSubgraph {
  V = 1..4
  any edges in graphs(V)
  any k in 2..3
}

# The best k vertices are a star. Its leaves go first, and a clique of light edges is left.
family star_and_clique: DenseSubgraph {
  any n in {12, 18}
  any k in 2..4
  V = 1..n
  edges = [(v, k, n - k - 1) for v in 1..k - 1] + [(u, v, 1) for u in k + 1..n for v in u + 1..n]
}

family edge_and_clique: DenseSubgraph {
  any n in 7..8
  k = 2
  V = 1..n
  edges = [(1, 2, n - 3)] + [(u, v, 1) for u in 3..n for v in u + 1..n]
}

# The table of Section 1, for k = n/2, n/3 and n/4, cut to four decimals.
lemma printed_factors {
  any row in {(2, 0.4825), (3, 0.3353), (4, 0.2387)}
  let c = row[1]
  let gain = (c^2 - 1) * (c - 1) * 0.87856
  let factor = 0.79607 / c^2 + 0.79607 * gain / (c^4 * (c - 0.87856) - c^2 * gain)
  show row[2] <= factor < row[2] + 0.0001
}

solve kite with peeling expect ALG == 3 and OPT == 3

verify peeling on every_graph
verify peeling on weighted
verify rival_first on weighted expect refuted
verify peeling on five_vertices: ALG >= 0.31 * count(edges) expect refuted
# The same peeling without the invariants, which are slow to check on 18 vertices.
verify rival_peeling on star_and_clique: 1.14 * (n - 1) * ALG >= (k - 1) * OPT expect refuted
verify printed_factors
verify hyperplanes on weighted
verify hyperplanes on four_vertices: ALG >= (1 - 1 / k) * factor * OPT

# For k <= n/3 the paper's factor is below a half, so this is more than it claims.
verify hyperplanes on edge_and_clique: 2 * ALG >= OPT
verify rival_peeling on edge_and_clique expect refuted

# Langberg's example: for k = n/2 the SDP gives half of the complete graph's edges, and the optimum a quarter.
solve complete(12, 6) with hyperplanes expect abs(bound - 33) < 0.01 and ALG == 15
