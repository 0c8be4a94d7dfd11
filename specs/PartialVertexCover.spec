# Choose vertices of least weight that touch at least t edges.
# Source: Hochbaum, "The t-vertex cover problem: extending the half integrality framework with budget constraints".

problem PartialVertexCover {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1
  given t: int >= 0

  find cover: subset of V
  require enough: sum(u in cover or v in cover for (u, v) in edges) >= t
  minimize sum(weight[v] for v in cover)
}

# The best Lagrangean bound on covering t edges, and the support of a cover that attains it with enough. Each cover is a
# line in the multiplier. The next multiplier is where one with too few edges meets one with enough.
function lagrangean_cover(V, edges, weight, t) {
  if t > count(edges) { return dead_end("there are fewer than t edges to cover") }
  if t == 0 { return (0, []) }
  var (short_cost, short_by) = (0, t)
  var (long_cost, long_by) = (sum(weight[v] for v in V), t - count(edges))
  var enough = [v for v in V]
  while true {
    let fine = (long_cost - short_cost) / (short_by - long_by)
    let share = half_integral_cover(V, edges, weight, fine)
    let cost = sum(weight[v] * share[v] for v in V)
    let missing = t - sum(min(1, sum(share[v] for v in {e[1], e[2]})) for e in edges)
    if missing <= 0 { enough = [v for v in V if share[v] > 0] }
    if cost + fine * missing >= short_cost + fine * short_by { return (cost + fine * missing, enough) }
    if missing <= 0 {
      long_cost = cost
      long_by = missing
    } else {
      short_cost = cost
      short_by = missing
    }
  }
}

# The order in which weights run out, if each vertex pays for its uncovered edges, at most as many as are still wanted.
function partial_cover_order(V, edges, weight, t) {
  if t > count(edges) { return dead_end("there are fewer than t edges to cover") }
  var left[v in V] = weight[v]
  var open[v in V] = count(e for e in edges if e[1] == v or e[2] == v)
  var (wanted, order) = (t, [])
  while wanted > 0 {
    let next = argmin(left[v] / min(open[v], wanted) for v in left if open[v] > 0)
    let amount = left[next] / min(open[next], wanted)
    left -= {next}
    for v in left { left[v] -= amount * min(open[v], wanted) }
    order += [next]
    wanted -= open[next]
    for e in edges {
      if e[1] == next or e[2] == next { open[if e[1] == next then e[2] else e[1]] -= 1 }
    }
  }
  return order
}

# The Lagrangean bound (Lemma 3), and its half-integral cover rounded up. That cover has no ratio: see
# errata/partial_vertex_cover.spec. No instance within reach tells it from a rival, as its guarantees are on the bound.
# Time: one minimum cut for each breakpoint that is visited, at most 2m + 1.
algorithm lagrangean for PartialVertexCover {
  let found = lagrangean_cover(V, edges, weight, t)
  let bound = found[1]
  assign cover = found[2]
  guarantee bound <= LP
  guarantee bound <= ALG
}

# The repair, from Bar-Yehuda, "Using homogeneous weights for approximating the partial cover problem". Each vertex
# pays by its degree, up to the number of edges still wanted. Time: O(n² + m).
algorithm local_ratio for PartialVertexCover {
  assign cover = partial_cover_order(V, edges, weight, t)
  prune
  guarantee ALG <= 2 * OPT
}

# The same payments, with nothing dropped afterwards. All but the last vertex pay at most twice what any solution must,
# and the last at most once. `price` is how long an edge has been paid for. Time: O(n² + m).
algorithm without_pruning for PartialVertexCover {
  let touches(e, x) = e.u == x or e.v == x
  let bare(e) = e.u not in cover and e.v not in cover
  var left[x in V] = weight[x]
  var open[x in V] = count(e for e in edges if e.u == x or e.v == x)
  var wanted = t
  var time = 0
  var dual_value = 0
  var price[e in edges] = 0
  let spent(x) = sum(price[e] for e in edges if touches(e, x) and not bare(e))
  assume enough_edges: t <= count(edges)

  while wanted > 0 {
    invariant wanted == t - count(e for e in edges if not bare(e))
    invariant all(open[x] == count(e for e in edges if touches(e, x) and bare(e)) for x in V)
    invariant time >= 0 and dual_value >= 0 and all(price[e] >= 0 for e in edges) and all(left[x] >= 0 for x in V)
    invariant dual_value <= sum(weight[x] - left[x] for x in OPT.cover)
    invariant all(weight[x] - left[x] <= dual_value for x in V) and all(left[x] == 0 for x in cover)
    invariant all(weight[x] - left[x] <= spent(x) + time * open[x] for x in V)
    invariant sum(price[e] for e in edges if not bare(e)) + time * wanted == dual_value
    invariant ALG <= 3 * dual_value
    decreases wanted
    let (degree_now, needed) = (open, wanted)
    let rate(x) = min(degree_now[x], needed)
    show all(open[x] >= 0 for x in V) and all(open[x] == 0 for x in cover)
    let covered = count(e for e in edges if not bare(e))
    let reachable = count(e for e in edges if bare(e) and (e.u in OPT.cover or e.v in OPT.cover))
    show t <= sum(u in OPT.cover or v in OPT.cover for (u, v) in edges) <= covered + reachable
    show wanted <= reachable
    show wanted <= sum(count(e for e in edges if touches(e, x) and bare(e)) for x in OPT.cover)
    show wanted <= sum(open[x] for x in OPT.cover)
    if any(open[x] >= wanted for x in OPT.cover) { show wanted <= sum(rate(x) for x in OPT.cover) } else {
      show wanted <= sum(rate(x) for x in OPT.cover)
    }
    show any(open[x] > 0 for x in V)
    show all(weight[x] <= spent(x) for x in cover)
    show ALG <= sum(spent(x) for x in cover) <= 2 * sum(price[e] for e in edges if not bare(e))
    show ALG <= 2 * dual_value

    let next = argmin(left[x] / rate(x) for x in V if open[x] > 0)
    let amount = left[next] / rate(next)
    show amount >= 0 and amount * rate(next) == left[next] and all(amount * rate(x) <= left[x] for x in V)
    show all(0 <= amount * rate(x) <= amount * wanted and amount * rate(x) <= amount * open[x] for x in V)
    show dual_value + amount * wanted <= sum(weight[x] - left[x] + amount * rate(x) for x in OPT.cover)
    let before = left
    left[x in V] = before[x] - amount * rate(x)
    time += amount
    dual_value += amount * wanted
    wanted -= open[next]

    let newly = {e for e in edges if (e.u == next or e.v == next) and bare(e)}
    let closed(x) = count(e for e in newly if touches(e, x))
    let old_total = sum(price[e] for e in edges if not bare(e))
    var old_open[x in V] = count(e for e in edges if touches(e, x) and bare(e))
    var old_spent[x in V] = spent(x)
    price[e in newly] = time
    for e in newly {
      invariant all(open[x] == degree_now[x] - count(f for f in done if touches(f, x)) for x in V)
      open[e.u] -= 1
      if e.v != e.u { open[e.v] -= 1 }
    }
    show count(newly) == degree_now[next]
    show sum(weight[x] for x in cover | {next}) == ALG + weight[next]
    cover |= {next}
    show count(e for e in edges if not bare(e)) == covered + count(newly)
    show all(count(e for e in edges if touches(e, x) and bare(e)) == old_open[x] - closed(x) for x in V)
    show all(spent(x) == old_spent[x] + time * closed(x) for x in V)
    show all(time * open[x] == time * degree_now[x] - time * closed(x) for x in V)
    show sum(price[e] for e in edges if not bare(e)) == old_total + time * count(newly)
  }
  show sum(weight[x] - left[x] for x in OPT.cover) <= OPT
  guarantee ALG <= 3 * OPT
}

# Takes the least weight for each new edge, however few edges are still wanted.
algorithm rival_by_degree for PartialVertexCover {
  let open(x) = count(e for e in edges if (e.u == x or e.v == x) and e.u not in cover and e.v not in cover)
  while count(e for e in edges if e.u in cover or e.v in cover) < t {
    cover |= {argmin(weight[x] / open(x) for x in V if open(x) > 0)}
  }
  guarantee ALG <= 2 * OPT
}

instance heavy_centre: PartialVertexCover {
  edges = [("centre", leaf) for leaf in 1..3]
  weight[v in V] = if v == "centre" then 5 else 2
  t = 1
}

# Every graph, with its vertices numbered by falling degree.
family weighted: PartialVertexCover {
  any n in 2..4
  V = 1..n
  any edges in graphs(V)
  assume all(degree(edges, v) >= degree(edges, v + 1) for v in 1..n - 1)
  any t in 0..count(edges)
  any weight
}

family three_with_loops: PartialVertexCover {
  V = 1..3
  any picked in bags({(1, 1), (1, 2), (1, 3), (2, 3)}, 3)
  edges = [edge for edge in picked]
  any t in 1..3
  any weight
}

family four_vertices: PartialVertexCover {
  V = 1..4
  any edges in {[(1, 2), (1, 3), (1, 4)], [(1, 2), (2, 3), (3, 4)], [(1, 2), (1, 3), (2, 3), (4, 4)]}
  any t in 1..count(edges)
  any weight[V] in {2, 5}
}

family looped_path: PartialVertexCover {
  V = 1..3
  edges = [(1, 1), (1, 2), (2, 3)]
  any t in 1..3
  any weight
}

family large_star: PartialVertexCover {
  V = 0..4
  edges = [(0, v) for v in 1..4]
  any centre in 1..9
  weight[v in V] = if v == 0 then centre else 2
  any t in 1..4
}

family every_graph: PartialVertexCover { any V  any edges  any weight  any t }

solve heavy_centre expect OPT == 2 and LP == 5/3
solve heavy_centre with lagrangean expect bound == 5/3 and ALG == 5
solve heavy_centre with local_ratio expect ALG == 2

verify lagrangean on looped_path

# The bound is the paper's LP. So is `LP` from four vertices on; on three, the one row is relaxed more tightly.
verify lagrangean on four_vertices: bound == LP

verify local_ratio on three_with_loops
verify local_ratio on weighted
verify rival_by_degree on weighted expect refuted

# No graph on four vertices is tight.
worst ALG / OPT of local_ratio on weighted expect 3/2

verify without_pruning on every_graph
verify without_pruning on looped_path
verify rival_by_degree on large_star: ALG <= 3 * OPT expect refuted
verify without_pruning on large_star
