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

# The neighbours of each vertex, in the order of V. A vertex with a loop is in no independent set, and is left out.
function loopless_graph(V, edges) {
  let kept = {v for v in V} - {e[1] for e in edges if e[1] == e[2]}
  var near[v in kept] = {}
  for v in kept {
    for u in neighbors(edges, v) {
      if u in kept { near[u] |= {v} }
    }
  }
  return near
}

# Each vertex of the other set is charged to one that is near it and no lighter.
lemma charging {
  given V: set
  given weight[V]: real >= 0
  given near[V, V]: bool
  given taken: subset of V
  given other: subset of V
  given most: real
  let hits(c) = count(x for x in other if near[c, x])
  let paid(x) = sum(weight[c] for c in taken if near[c, x])
  assume all(any(near[c, x] and weight[c] >= weight[x] for c in taken) for x in other)
  assume all(hits(c) <= most for c in taken)
  show all(weight[x] <= paid(x) for x in other)
  show sum(weight[x] for x in other) <= sum(paid(x) for x in other) <= sum(weight[c] * hits(c) for c in taken)
  show all(weight[c] * hits(c) <= weight[c] * most for c in taken)
  show sum(weight[c] * hits(c) for c in taken) <= most * sum(weight[c] for c in taken)
}

# A maximal set, the heaviest vertex first. It is within the largest claw κ (Theorem 9), which is at most Δ.
# Time: O(m + n log n).
algorithm maximal for IndependentSet {
  let near(c, x) = c == x or x in neighbors(edges, c)
  let dominated(x) = any(near(c, x) and weight[c] >= weight[x] for c in chosen)
  greedily add v to chosen by max weight[v] if fits(v) {
    invariant all(e.u not in chosen or e.v not in chosen for e in edges)
    invariant all(dominated(x) or not near(c, x) for x in OPT.chosen for c in chosen)
    show all(dominated(x) or fits(x) for x in OPT.chosen)
  }

  let hits(c) = count(x for x in OPT.chosen if near(c, x))
  let clashes(x) = any(e.u in chosen | {x} and e.v in chosen | {x} for e in edges)
  show all(x in chosen or clashes(x) for x in V)
  show all(clashes(x) implies any(near(c, x) for c in chosen) for x in OPT.chosen)
  show all(dominated(x) for x in OPT.chosen)
  show all(hits(c) <= 1 for c in OPT.chosen) and all(hits(c) <= count(neighbors(edges, c)) for c in V - OPT.chosen)
  show all(hits(c) <= max(1, Δ) for c in V)
  use charging(V = V, weight = weight, near = near, taken = chosen, other = OPT.chosen, most = max(1, Δ))
  guarantee max(1, Δ) * ALG >= OPT
}

function least_degree_set(V, edges) {
  let near = loopless_graph(V, edges)
  var left[v in near] = count(near[v])
  var picked = []
  while count(left) > 0 {
    let v = argmin(left)
    picked += [v]
    for gone in [u for u in {v} | near[v] if u in left] {
      left -= {gone}
      for u in near[gone] {
        if u in left { left[u] -= 1 }
      }
    }
  }
  return picked
}

# The vertex of least degree in what is left, again and again. Time: O(m log n).
algorithm min_degree for IndependentSet {
  assign chosen = least_degree_set(V, edges)
  guarantee all(weight[v] == 1 for v in V) implies max(1, (Δ + 2) / 3) * ALG >= OPT
}

# Trades one vertex for two while it can. It is within (κ + 1)/2 (Theorem 10). Time: O(nΔ³) for each trade.
algorithm two_opt for IndependentSet {
  greedily add v to chosen by max weight[v] if fits(v)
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
  greedily add v to chosen by max weight[v] if fits(v)
  improve(radius = 2 * t - 1)
  guarantee all(weight[v] == 1 for v in V) implies ratio(max(3, Δ)) * ALG >= OPT
}

# Lovász's partition into ⌈(Δ + 1)/3⌉ parts of degree at most 2. Each move leaves fewer edges inside the parts.
function thin_parts(near, parts) {
  var part[v in near] = 0
  var (queue, at) = ([v for v in near], 0)
  while at < count(queue) {
    at += 1
    let v = queue[at]
    var crowd[p in 0..max(part[v], count(near[v]) div 3 + 1)] = 0
    for u in near[v] {
      if part[u] in crowd { crowd[part[u]] += 1 }
    }
    if part[v] == 0 or crowd[part[v]] > 2 {
      part[v] = first(p for p in 1..parts if crowd[p] <= 2)
      queue += [u for u in near[v] if part[u] == part[v]]
    }
  }
  return part
}

# Each part consists of paths and cycles. A cycle leaves out its first vertex or its last.
function best_thin_part_set(V, edges, weight) {
  function best_on(walk) {
    var total[i in -1..count(walk)] = 0
    var taken[i in 1..count(walk)] = false
    for i in 1..count(walk) {
      if total[i - 2] + weight[walk[i]] > total[i - 1] { taken[i] = true }
      total[i] = if taken[i] then total[i - 2] + weight[walk[i]] else total[i - 1]
    }
    var (picked, i) = ({}, count(walk))
    while i >= 1 {
      if taken[i] { picked |= {walk[i]} }
      i -= if taken[i] then 2 else 1
    }
    return (total[count(walk)], picked)
  }
  let near = loopless_graph(V, edges)
  let parts = max(count(near[v]) for v in near default 0) div 3 + 1
  let part = thin_parts(near, parts)
  var inside[v in near] = [u for u in near[v] if part[u] == part[v]]
  var worth[p in 1..parts] = 0
  var (seen, picked) = ({}, {})
  for start in argsort(count(inside[v]) for v in near) {
    if start in seen { continue }
    var (walk, onward) = ([], [start])
    while count(onward) > 0 {
      walk += [onward[1]]
      seen |= {onward[1]}
      onward = [u for u in inside[onward[1]] if u not in seen]
    }
    let paths = if count(inside[start]) == 2 then [walk[2..count(walk)], walk[1..count(walk) - 1]] else [walk]
    let (total, members) = argmax(each[1] for each in [best_on(line) for line in paths])
    worth[part[start]] += total
    picked |= members
  }
  let heaviest = argmax(worth)
  return [v for v in V if v in picked and part[v] == heaviest]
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

# A clique and an independent set among these vertices.
function ramsey_among(near, vertices) {
  function split(S) {
    if count(S) <= 1 { return (S, S) }
    let around = near[S[1]]
    let (clique_in, apart_in) = split([u for u in S if u in around])
    let (clique_out, apart_out) = split([u for u in S[2..count(S)] if u not in around])
    let clique = if count(clique_in) + 1 >= count(clique_out) then [S[1]] + clique_in else clique_out
    return (clique, if count(apart_in) > count(apart_out) then apart_in else [S[1]] + apart_out)
  }
  if count(vertices)^2 > limit_of("work") { return refuse("the graph is too much work", [], "raise --limit work=N") }
  return split(vertices)
}

function ramsey_pair(V, edges) {
  let near = loopless_graph(V, edges)
  return ramsey_among(near, [v for v in near])
}

# A partition into cliques, and the largest independent set that was seen on the way.
function removed_cliques(V, edges) {
  let near = loopless_graph(V, edges)
  if count(near)^3 > limit_of("work") * (1 + max(count(near[v]) for v in near default 0)) {
    return refuse("the graph is too much work", [], "raise --limit work=N")
  }
  var (left, cliques, largest) = ([v for v in near], [], [])
  while count(left) > 0 {
    let (clique, apart) = ramsey_among(near, left)
    cliques += [clique]
    if count(apart) > count(largest) { largest = apart }
    left = [v for v in left if v not in clique]
  }
  return (cliques, largest)
}

function binomial(n, k) {
  var ways = 1
  for i in 1..min(k, n - k) { ways = ways * (n + 1 - i) div i }
  return ways
}

# Finds an independent set and a clique, one of which is large (Theorem 1). Time: O(n²).
algorithm ramsey for IndependentSet {
  let found = ramsey_pair(V, edges)
  let c = count(found[1])
  let i = count(found[2])
  let n = count(V - {u for (u, v) in edges if u == v})
  assign chosen = found[2]
  guarantee n <= 1 or 4 * c * i >= (ln(n) / ln(2))^2
  guarantee all(weight[v] == 1 for v in V) implies n <= 1 or 4 * c * ALG >= (ln(n) / ln(2))^2
}

# Repeats that, and removes the clique each time. The second guarantee is Theorem 2 with its constants: while √n
# vertices are left, each clique has log²(n) / (16 i) of them. The last is Theorem 3: an independent set of n/k + p
# vertices leaves more than p once no clique of k is found. Time: O(n³).
algorithm clique_removal for IndependentSet {
  let found = removed_cliques(V, edges)
  let cliques = found[1]
  let i = count(found[2])
  let n = count(V)
  assign chosen = found[2]
  guarantee OPT <= sum(max(weight[v] for v in clique) for clique in cliques)
  guarantee n <= 1 or count(cliques) <= sqrt(n) + 16 * n * i * (ln(2) / ln(n))^2
  guarantee all(weight[v] == 1 for v in V) implies n <= 1 or OPT <= sqrt(n) + 16 * n * ALG * (ln(2) / ln(n))^2
  guarantee all(weight[v] == 1 for v in V) implies all(binomial(ALG + k - 1, k - 1) > OPT - n / k for k in 2..n)
}

# Theorem 7, with weights. Splits the graph into independent sets of q² vertices and unions of q cliques of q, and
# solves each class exactly. `ramsey` finds one or the other until fewer than `unsplit(q)` vertices are left, which
# count as cliques of one. The best q is about log n / log log n. Time: O(n³ + n (q + 1)^q).
algorithm weighted_classes for IndependentSet {
  let near = loopless_graph(V, edges)
  let unsplit(q) = binomial(q^2 + q - 2, q - 1)
  let most_classes(q) = ceil((count(V) + (unsplit(q) - 1) * (q - 1)) / q^2)
  let q = argmin(most_classes(size) for size in 1..6)
  var (left, classes, cliques) = ([v for v in near], [], [])
  var options = [[]]
  while count(left) > 0 {
    let (clique, apart) = ramsey_among(near, left)
    let part = if count(apart) >= q^2 then apart else clique[1..min(q, count(clique))]
    if count(apart) >= q^2 {
      classes += [apart]
      options += [apart]
    } else {
      cliques += [part]
    }
    left = [v for v in left if v not in part]
  }
  for at in 1..ceil(count(cliques) / q) {
    let group = cliques[(at - 1) * q + 1..min(at * q, count(cliques))]
    var partial = [[]]
    for clique in group { partial += [S + [v] for S in partial for v in clique if all(u not in near[v] for u in S)] }
    classes += [[v for clique in group for v in clique]]
    options += partial
  }
  chosen = argmax(sum(weight[v] for v in S) for S in options)
  guarantee {v for class in classes for v in class} == V - {u for (u, v) in edges if u == v}
  guarantee count(classes) * ALG >= OPT
  guarantee count(classes) <= most_classes(q)
}

# Schiermeyer's f(0), …, f(most).
function clique_free_shares(k, most) {
  if most^3 > limit_of("work") { return refuse("the degree {} is too much work", [most], "raise --limit work=N") }
  var shares = [1]
  for d in 1..most {
    let pairs = (d^2 - d) / (k - 2)^2
    shares += [if d <= k - 2 then 1 / (d + 1) else (1 + pairs * shares[d]) / (pairs + d + 1)]
  }
  return shares
}

# A maximal collection of disjoint cliques of k vertices, among these.
function disjoint_cliques(near, vertices, k) {
  function extended(clique, common) {
    if count(clique) == k { return clique }
    for at in 1..count(common) + count(clique) + 1 - k {
      let found = extended(clique + [common[at]], [u for u in common[at + 1..count(common)] if u in near[common[at]]])
      if count(found) > 0 { return found }
    }
    return []
  }
  if sum(binomial(count(near[v]), k - 2) for v in vertices) > limit_of("work") div 20 {
    return refuse("the search for cliques of {} is too much work", [k], "lower `k`, or raise --limit work=N")
  }
  var (free, cliques) = ({v for v in vertices}, [])
  for v in vertices {
    if v not in free { continue }
    let found = extended([v], [u for u in near[v] if u in free])
    if count(found) > 0 { cliques += [found] }
    free -= {u for u in found + [v]}
  }
  return cliques
}

# Takes the vertex that leaves the largest sum of shares, which is the left side of the paper's (6).
function clique_free_set(V, edges, k) {
  var near = loopless_graph(V, edges)
  if 5 * count(near) * sum(count(near[v]) + 1 for v in near) > limit_of("work") {
    return refuse("the graph is too much work", [], "raise --limit work=N")
  }
  for clique in disjoint_cliques(near, [v for v in near], k) {
    return refuse("{} is a clique of {}", [{v for v in clique}, k], "raise `k`")
  }
  let f = clique_free_shares(k, max(count(near[v]) for v in near default 0))
  function change(graph, v) {
    let closed = {v} | graph[v]
    var times[d in 1..count(f)] = 0
    for u in closed { times[count(graph[u]) + 1] -= 1 }
    for u in {w for x in closed for w in graph[x] if w not in closed} {
      times[count(graph[u]) + 1] -= 1
      times[count(w for w in graph[u] if w not in closed) + 1] += 1
    }
    return sum(times[d] * f[d] for d in times if times[d] != 0)
  }
  var picked = []
  while count(near) > 0 {
    let v = argmax(change(near, u) for u in near)
    let closed = {v} | near[v]
    picked += [v]
    near -= closed
    for u in near { near[u] -= closed }
  }
  return picked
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
  guarantee all(weight[v] == 1 for v in V) and connects(edges, V) and Δ <= count(V) - 2 implies ALG >= promised
}

# AEKS-SR (Schiermeyer's Theorem 9). Removes disjoint cliques of k vertices, and returns the better of `clique_free` on
# the rest and a maximal set. For k = 3 the shares are Shearer's, whose bound holds on every graph. The paper's k is of
# order log log Δ. Time: that of `clique_free`.
algorithm without_cliques for IndependentSet {
  given k: int >= 3 default 3
  assume no_loops: all(e.u != e.v for e in edges)
  assume unweighted: all(weight[v] == 1 for v in V)
  let cliques = disjoint_cliques(loopless_graph(V, edges), V, k)
  let rest = V - {v for clique in cliques for v in clique}
  let found = clique_free_set(rest, [(u, v) for (u, v) in edges if u in rest and v in rest], k)
  let share = clique_free_shares(k, Δ)[Δ + 1]
  greedily add v to chosen by max weight[v] if fits(v)
  if count(found) > count(chosen) { chosen = found }
  guarantee OPT <= count(cliques) + count(rest)
  guarantee (Δ + 1) * ALG >= count(V) and ALG >= count(found)
  guarantee k == 3 implies ALG >= share * count(rest) and ((Δ + 1) / k + (1 - 1 / k) / share) * ALG >= OPT
}

# The last round of Schiermeyer's CliqueRemoval_k, alone: removes disjoint cliques of two vertices, each of which holds
# at most one of an optimal set. Time: O(n + m).
algorithm edge_removal for IndependentSet {
  chosen = V
  for e in edges {
    invariant all(f.u not in chosen or f.v not in chosen for f in done)
    invariant 2 * count(OPT.chosen - chosen) <= count(V - chosen)
    if e.u in chosen and e.v in chosen { chosen -= {e.u, e.v} }
  }
  show 2 * count(OPT.chosen) <= count(V) + count(chosen)
  show all(weight[v] == 1 for v in V) implies OPT == count(OPT.chosen) and ALG == count(chosen)
  guarantee all(weight[v] == 1 for v in V) implies ALG >= 2 * OPT - count(V)
}

# A maximal set among these vertices, in which no vertex can be traded for two.
function two_optimal_set(near, vertices) {
  var (inside, traded) = ({}, true)
  while traded {
    traded = false
    for v in vertices {
      if all(u not in inside for u in near[v]) { inside |= {v} }
    }
    for v in inside {
      let own = [u for u in near[v] if u in vertices and count(w for w in near[u] if w in inside) == 1]
      let pair = first({a, b} for a in own for b in own if a != b and b not in near[a] default {})
      if pair != {} {
        inside = inside - {v} | pair
        traded = true
      }
    }
  }
  return inside
}

# CliqueRemoval_k (Schiermeyer's Theorem 13). Removes the cliques of each size l from k down to 2, and solves the n_l
# vertices that are left. Then OPT <= n/k + Σ n_l / (l (l - 1)). Trades give ALG >= (n + OPT) / (Δ + 2) and
# ALG >= 2 n_l / (Δ + l), which repairs Lemma 12, and Shearer's shares bound n_3. Time: that of `clique_free`.
algorithm shrinking_cliques for IndependentSet {
  given k: int >= 3 default 4
  assume no_loops: all(e.u != e.v for e in edges)
  assume unweighted: all(weight[v] == 1 for v in V)
  let near = loopless_graph(V, edges)
  let triangle_free = min((Δ + 3) / 2, 1 / clique_free_shares(3, Δ)[Δ + 1])
  let ratio = (Δ + 2 + k * (1/2 + triangle_free / 6 + sum((Δ + l) / (2 * l * (l - 1)) for l in 4..k))) / (k + 1)
  var rest = V
  var options = [two_optimal_set(near, V)]
  for l in reversed(2..k) {
    rest -= {v for clique in disjoint_cliques(near, rest, l) for v in clique}
    options += [two_optimal_set(near, rest)]
    if l == 3 { options += [{v for v in clique_free_set(rest, [e for e in edges if e.u in rest and e.v in rest], l)}] }
  }
  chosen = argmax(count(S) for S in options)
  guarantee ratio * ALG >= OPT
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

# A maximal set in the order of V, whatever the weights and the degrees.
algorithm rival_in_order for IndependentSet {
  greedily add v to chosen by min 0 if fits(v)
}

# Stops at one vertex.
algorithm rival_one_vertex for IndependentSet {
  chosen = [v for v in V][1..min(1, count(V))]
}

# Trades one vertex for two, and never two for three.
algorithm rival_two_opt for IndependentSet { two_opt }

# The least degree, in place of the SDP's rounding.
algorithm rival_min_degree for IndependentSet { min_degree }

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

family every_graph: IndependentSet { any V  any edges  any weight }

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

family stars: IndependentSet {
  any leaves in {2, 7, 20}
  V = 0..leaves
  edges = [(0, v) for v in 1..leaves]
}

family edgeless: IndependentSet {
  any n in {4, 30}
  V = 1..n
  edges = []
}

# The independent set 1..k has the highest degrees. The rest are three cliques of k - 2, joined to all of it.
family hidden_by_degree: IndependentSet {
  any k in 5..7
  V = 1..4 * k - 6
  edges = [(u, v) for u in V for v in V if u < v and v > k and (u <= k or (u - v) mod 3 == 0)]
}

solve pentagon expect OPT == 2 and LP == 5/2
solve pentagon with theta expect abs(bound - sqrt(5)) < 0.001 and ALG == 2

verify maximal on every_graph
verify rival_in_order on every_graph: max(1, Δ) * ALG >= OPT expect refuted
verify maximal on five_vertices: max(1, max(claw(v) for v in V)) * ALG >= OPT
worst OPT / ALG of maximal on four_vertices expect 3

verify min_degree on five_vertices
verify min_degree on lures
verify rival_in_order on five_vertices: max(1, (Δ + 2) / 3) * ALG >= OPT expect refuted
verify min_degree on lures: max(1, (Δ + 2) / 5) * ALG >= OPT expect refuted
verify min_degree on chains
verify min_degree on chains: 0.89 * (Δ + 2) / 3 * ALG >= OPT expect refuted

verify two_opt on shared_by_pairs: (Δ + 1) / 2 * ALG == OPT
verify two_opt on shared_by_pairs: 0.99 * (Δ + 1) / 2 * ALG >= OPT expect refuted
verify two_opt on two_against_four
verify two_opt on stars
verify rival_in_order on stars: (max(1, Δ) + 1) / 2 * ALG >= OPT expect refuted
verify two_opt on five_vertices:
  (max(1, max(claw(v) for v in V)) + 1) / 2 * ALG >= OPT and ALG >= 2 * count(V) / (Δ + clique_number(V) + 1)
worst OPT / ALG of two_opt on two_against_four expect 2

verify t_opt on shared_across: ratio(Δ) * ALG == OPT
verify t_opt on shared_across: 0.99 * ratio(Δ) * ALG >= OPT expect refuted
verify t_opt on two_against_four
verify t_opt on shared_by_pairs
verify rival_two_opt on shared_by_pairs:
  Δ >= 3 implies (Δ * (Δ - 1)^2 - Δ) / (2 * (Δ - 1)^2 - Δ) * ALG >= OPT expect refuted
verify t_opt on three_against_many
verify t_opt on three_against_many: max(1, Δ / 3.1) * ALG >= OPT expect refuted

verify partitioning on weighted
verify rival_in_order on weighted: ceil((Δ + 1) / 3) * ALG >= OPT expect refuted
verify partitioning on three_with_loops
verify partitioning on star_and_one
verify partitioning on star_and_one: ALG >= 0.51 * OPT expect refuted

verify nemhauser_trotter on star_and_one
verify nemhauser_trotter on four_vertices
verify rival_in_order on four_vertices: max(1, (Δ + 1) / 2) * ALG >= LP expect refuted
worst LP / ALG of nemhauser_trotter on four_vertices expect 2

# The bounds with logarithms say little on few vertices. The binomial bound behind them is tight.
verify ramsey on four_vertices
verify ramsey on edgeless
verify rival_one_vertex on edgeless: 4 * ALG >= (ln(n) / ln(2))^2 expect refuted
verify ramsey on five_vertices: count(subsets(1..i + c, c)) - 1 >= n and spanned(found[1]) == c * (c - 1) / 2
verify ramsey on five_vertices: count(subsets(1..i + c, c)) - 1 > n expect refuted

# No graph is tight for the constant 16, which pays for stopping at √n vertices. The cliques can be as few as OPT.
verify clique_removal on five_vertices
verify clique_removal on stars
verify rival_in_order on stars: binomial(ALG + 2, 2) > OPT - count(V) / 3 expect refuted
verify clique_removal on five_vertices: OPT < count(cliques) expect refuted
verify clique_removal on five_vertices: count(cliques) <= 1.6 * n * i * (ln(2) / ln(n))^2 expect refuted

verify weighted_classes on star_and_one
verify weighted_classes on five_vertices
verify weighted_classes on planted
verify rival_in_order on five_vertices: 2 * ALG >= OPT expect refuted
verify weighted_classes on five_vertices: 1.99 * ALG >= OPT expect refuted

verify clique_free(k = 3) on triangle_free
verify clique_free(k = 4) on five_vertices
verify clique_free(k = 3) on five_vertices: ALG > promised expect refuted
verify rival_in_order on triangle_free:
  Δ <= 4 implies ALG >= sum(clique_free_shares(3, Δ)[degree(edges, v) + 1] for v in V) expect refuted

# No small graph is tight for these two ratios, which add up the worst cases of several bounds.
verify without_cliques on five_vertices
verify without_cliques on stars
verify without_cliques(k = 4) on chains
verify rival_in_order on stars: ((Δ + 1) / 3 + 2/3 / clique_free_shares(3, Δ)[Δ + 1]) * ALG >= OPT expect refuted
verify edge_removal on every_graph
verify edge_removal on stars
verify edge_removal on stars: ALG > 2 * OPT - count(V) expect refuted
verify rival_in_order on stars: ALG >= 2 * OPT - count(V) expect refuted
verify shrinking_cliques on five_vertices
verify shrinking_cliques on shared_by_pairs
verify shrinking_cliques(k = 5) on chains
verify rival_in_order on five_vertices: (Δ + 4 + (Δ + 3) / 3 + (Δ + 4) / 6) / 5 * ALG >= OPT expect refuted

verify theta on four_vertices
verify theta on four_vertices: bound <= LP + 0.001
verify theta on kneser: abs(bound - (n - 1)) < 0.001 and ALG == n - 1

# Corollary 1 for k = 3 and 4, with its hidden factor taken as 1.
verify theta on planted: all(ALG^(k + 1) >= (bound - count(V) / k)^3 for k in 3..4)
verify theta on hidden_by_degree: ALG == OPT
verify rival_min_degree on hidden_by_degree: ALG == OPT expect refuted
verify theta on edgeless
verify rival_one_vertex on edgeless: max(1, Δ) * ALG >= OPT expect refuted
