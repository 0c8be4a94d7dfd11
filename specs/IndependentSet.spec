# Choose vertices of most weight, no two of them adjacent.
# Source: Halldórsson, "Approximations of independent sets in graphs";
# Schiermeyer, "Approximating maximum independent set in k-clique-free graphs".

problem IndependentSet {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1
  let Δ = max(count(neighbors(edges, v)) for v in V default 0)

  # For claims on small graphs: `claw(v)` is the largest independent set among the neighbours of v.
  let spanned(S) = count(e for e in edges if e.u in S and e.v in S)
  let claw(v) = max(count(S) for S in subsets(neighbors(edges, v)) if spanned(S) == 0)
  let clique_number(S) = max(count(C) for C in subsets(S) if 2 * spanned(C) == count(C) * (count(C) - 1))

  find chosen: subset of V
  require apart: all(u not in chosen or v not in chosen for (u, v) in edges)
  maximize sum(weight[v] for v in chosen)
}

# A maximal set, the heaviest vertex first. It is within the largest claw κ (Theorem 9), which is at most Δ.
# Time: O(m + n log n).
algorithm maximal for IndependentSet {
  greedily add v to chosen by max weight[v] if fits(v)
  guarantee max(1, Δ) * ALG >= OPT
}

# The vertex of least degree in what is left, again and again. Time: O(m log n).
algorithm min_degree for IndependentSet {
  assign chosen = least_degree_set(V, edges)
  guarantee all(weight[v] == 1 for v in V) implies max(1, (Δ + 2) / 3) * ALG >= OPT
}

# Trades one vertex for two while it can. It is within (κ + 1)/2 (Theorem 10). Time: O(nΔ³) for each trade.
algorithm two_opt for IndependentSet {
  maximal
  improve(radius = 3)
  guarantee all(weight[v] == 1 for v in V) implies (max(1, Δ) + 1) / 2 * ALG >= OPT
}

# Trades fewer than t vertices for one more. `ratio` is Hurkens and Schrijver's, which falls to κ/2 as t grows.
# Time: O(nΔ^(2t - 1)) for each trade.
algorithm t_opt for IndependentSet {
  given t: int >= 1 default 3
  assume affordable: count(V) * min(Δ^(2 * t - 2), 2^count(V)) <= 10^8
  let power(κ) = (κ - 1)^ceil(t / 2)
  let less(κ) = if t mod 2 == 1 then κ else 2
  let ratio(κ) = (κ * power(κ) - less(κ)) / (2 * power(κ) - less(κ))
  maximal
  improve(radius = 2 * t - 1)
  guarantee all(weight[v] == 1 for v in V) implies ratio(max(3, Δ)) * ALG >= OPT
}

# Splits the graph into parts of degree at most 2, and solves each exactly (Theorem 8). Time: O(mΔ) at worst.
algorithm partitioning for IndependentSet {
  assign chosen = best_thin_part_set(V, edges, weight)
  guarantee ceil((Δ + 1) / 3) * ALG >= OPT
}

# Nemhauser and Trotter's half-integral optimum decides all but its halves, where a greedy rule keeps 1/(Δ + 1) of
# the weight. Time: one minimum cut.
algorithm nemhauser_trotter for IndependentSet {
  let share = half_integral_cover(V, edges, weight)
  assign chosen = {v for v in V if share[v] == 0}
  greedily add v to chosen by max weight[v] / (degree(edges, v) + 1) if share[v] == 1/2 and fits(v)
  guarantee sum(weight[v] * (1 - share[v]) for v in V) == LP
  guarantee max(1, (Δ + 1) / 2) * ALG >= LP
}

# Finds an independent set and a clique, one of which is large (Theorem 1). Time: O(n²).
algorithm ramsey for IndependentSet {
  let found = ramsey_pair(V, edges)
  let c = count(found[1])
  let i = count(found[2])
  let n = count(V - {u for (u, v) in edges if u == v})
  assign chosen = found[2]
  guarantee n <= 1 or 4 * c * i >= (ln(n) / ln(2))^2
}

# Repeats that, and removes the clique each time. The second guarantee is Theorem 2 with its constants: while √n
# vertices are left, each clique has log²(n) / (16 i) of them. Time: O(n³).
algorithm clique_removal for IndependentSet {
  let found = removed_cliques(V, edges)
  let cliques = found[1]
  let i = count(found[2])
  let n = count(V)
  assign chosen = found[2]
  guarantee OPT <= sum(max(weight[v] for v in clique) for clique in cliques)
  guarantee n <= 1 or count(cliques) <= sqrt(n) + 16 * n * i * (ln(2) / ln(n))^2
}

# Schiermeyer's Theorem 7 and the algorithm of its proof, for graphs with no clique of k vertices. The proof's
# induction does not keep its own hypotheses, so the bound is established only on the families here.
# Time: O(n²Δ²), after O(nΔ^(k - 1)) to look for such a clique.
algorithm clique_free for IndependentSet {
  given k: int >= 3 default 3
  assume no_loops: all(u != v for (u, v) in edges)
  let found = clique_free_set(V, edges, k)
  let f = clique_free_shares(k, Δ)
  let promised = sum(f[count(neighbors(edges, v)) + 1] for v in V)
  assign chosen = found
  guarantee connects(edges, V) and Δ <= count(V) - 2 implies count(found) >= promised
}

# Lovász's theta as `bound`, and the roundings of Alon and Kahale and of Karger, Motwani and Sudan (Section 4). Their
# ratios hide factors that the paper does not give. Each round ends with a maximal set, which is the half of
# Proposition 1 that has none. SCS works in floats, so claims are only tested. Time: one SDP.
algorithm theta for IndependentSet {
  given rounds: int >= 1 default 100
  given seed: int >= 0 default 0
  let found = theta_and_rounding(V, edges, weight, rounds, seed)
  let bound = found[1]
  assign chosen = found[2]
  guarantee OPT <= bound
  guarantee all(weight[v] == 1 for v in V) implies max(1, Δ) * ALG >= OPT
}

instance pentagon: IndependentSet {
  V = 1..5
  edges = [(i, i mod 5 + 1) for i in V]
}

family weighted: IndependentSet {
  any n in 1..4
  V = 1..n
  any edges in graphs(V)
  any weight
}

family three_with_loops: IndependentSet {
  V = 1..3
  any edges in subsets({(u, v) for u in V for v in V if u <= v})
  any weight
}

family four_vertices: IndependentSet {
  V = 1..4
  any edges in graphs(V)
}

# With every labelling, every maximal set is the one that `maximal` finds.
family five_vertices: IndependentSet {
  V = 1..5
  any edges in graphs(V)
}

# The start {1, 2} is maximal, and {3, 4, 5, 6} is twice as large.
family two_against_four: IndependentSet {
  V = 1..6
  any edges in subsets({(u, v) for u in 1..2 for v in 3..6})
}

family three_against_many: IndependentSet {
  any many in 3..7
  V = 1..3 + many
  edges = [(u, v) for u in 1..3 for v in 4..3 + many]
}

# Vertex 0 has the least degree, and rules out the independent set 1..k. A clique is left.
family lures: IndependentSet {
  any k in 2..5
  V = 0..2 * k
  edges = [(u, v) for u in V for v in V if u < v and (if u == 0 then v <= k else v > k)]
}

# Halldórsson and Radhakrishnan's chain: cliques and independent sets of k vertices alternate, and Δ = 3k - 2. The least
# degree is always in the next clique.
family chains: IndependentSet {
  any k in 2..3
  any links in {2, 9}
  V = {(at, i) for at in 0..2 * links for i in 1..k}
  let joined(u, v) = if u[1] == v[1] then u[1] mod 2 == 0 else u[1] mod 2 == 0 or u[2] != v[2] or v[1] == 2 * links
  edges = [(u, v) for u in V for v in V if u < v and v[1] <= u[1] + 1 and joined(u, v)]
}

# The start 1..k is maximal. Each of them, and each two, share a neighbour that has no other.
family shared_by_pairs: IndependentSet {
  any k in 2..5
  V = (1..k) | {(a, b) for a in 1..k for b in a..k}
  edges = [(v, (a, b)) for a in 1..k for b in a..k for v in {a, b}]
}

# The same with a neighbour for each of 1..k, and for each of them with each of k - 1 others.
family shared_across: IndependentSet {
  any k in 3..4
  let pairs = {(a, b) for a in 1..k for b in {a} | (k + 1..2 * k - 1)}
  V = (1..2 * k - 1) | pairs
  edges = [(v, (a, b)) for (a, b) in pairs for v in {a, b}]
}

family star_and_one: IndependentSet {
  V = 1..5
  any edges in subsets({(1, 4), (2, 4), (3, 4)})
  any weight
}

family triangle_free: IndependentSet {
  V = 1..6
  any chords in subsets({(u, v) for u in V for v in V if u + 2 < v})
  edges = chords | {(v, v + 1) for v in 1..5}
  assume clique_number(V) == 2
}

# Every vertex of the Kneser graph is a pair, and disjoint pairs are adjacent. Lovász: theta is n - 1.
family kneser: IndependentSet {
  any n in 5..9
  V = {(a, b) for a in 1..n for b in a + 1..n}
  edges = [(u, v) for u in V for v in V if u < v and count({u[1], u[2], v[1], v[2]}) == 4]
}

# A fourth of the vertices, at least, are independent, and other pairs are joined in an irregular way.
family planted: IndependentSet {
  any hidden in {12, 18, 24}
  any density in {2, 5}
  V = 1..48
  edges = [(u, v) for u in V for v in V if u < v and v > hidden and (u^3 + v^3 + 7 * u * v) mod 101 mod 10 < density]
}

solve pentagon expect OPT == 2 and LP == 5/2
solve pentagon with theta expect abs(bound - sqrt(5)) < 0.001 and ALG == 2

verify maximal on weighted
verify maximal on five_vertices: max(1, max(claw(v) for v in V)) * ALG >= OPT
worst OPT / ALG of maximal on four_vertices expect 3

verify min_degree on five_vertices
verify min_degree on lures
verify min_degree on lures: max(1, (Δ + 2) / 5) * ALG >= OPT expect refuted
verify min_degree on chains
verify min_degree on chains: 0.89 * (Δ + 2) / 3 * ALG >= OPT expect refuted

verify two_opt on shared_by_pairs: (Δ + 1) / 2 * ALG == OPT
verify two_opt on shared_by_pairs: 0.99 * (Δ + 1) / 2 * ALG >= OPT expect refuted
verify two_opt on two_against_four
verify two_opt on five_vertices:
  (max(1, max(claw(v) for v in V)) + 1) / 2 * ALG >= OPT and ALG >= 2 * count(V) / (Δ + clique_number(V) + 1)
worst OPT / ALG of two_opt on two_against_four expect 2

verify t_opt on shared_across: ratio(Δ) * ALG == OPT
verify t_opt on shared_across: 0.99 * ratio(Δ) * ALG >= OPT expect refuted
verify t_opt on two_against_four
verify t_opt on three_against_many
verify t_opt on three_against_many: max(1, Δ / 3.1) * ALG >= OPT expect refuted

verify partitioning on weighted
verify partitioning on three_with_loops
verify partitioning on star_and_one
verify partitioning on star_and_one: ALG >= 0.51 * OPT expect refuted

verify nemhauser_trotter on star_and_one
verify nemhauser_trotter on four_vertices
worst LP / ALG of nemhauser_trotter on four_vertices expect 2

# The bounds with logarithms say little on few vertices. The binomial bound behind them is tight.
verify ramsey on four_vertices
verify ramsey on five_vertices: count(subsets(1..i + c, c)) - 1 >= n and spanned(found[1]) == c * (c - 1) / 2
verify ramsey on five_vertices: count(subsets(1..i + c, c)) - 1 > n expect refuted

# No graph is tight for the constant 16, which pays for stopping at √n vertices. The cliques can be as few as OPT.
verify clique_removal on five_vertices
verify clique_removal on five_vertices: OPT < count(cliques) expect refuted
verify clique_removal on five_vertices: count(cliques) <= 1.6 * n * i * (ln(2) / ln(n))^2 expect refuted

verify clique_free(k = 3) on triangle_free
verify clique_free(k = 4) on five_vertices
verify clique_free(k = 3) on five_vertices: ALG > promised expect refuted

verify theta on four_vertices
verify theta on four_vertices: bound <= LP + 0.001
verify theta on kneser: abs(bound - (n - 1)) < 0.001 and ALG == n - 1

# Corollary 1 for k = 3 and 4, with its hidden factor taken as 1.
verify theta on planted: all(ALG^(k + 1) >= (bound - count(V) / k)^3 for k in 3..4)
