# Price items for customers who each buy a pair if it is within their budget.
# Source: Chalermsook, Kintali, Lipton and Nanongkai, "Graph pricing problem on bounded treewidth, bounded genus and
# k-partite graphs".

use VertexCover

problem VertexPricing {
  given V: set
  given edges: table(u: V, v: V, budget: real > 0)
  assume no_loops: all(e.u != e.v for e in edges)

  find price[V]: real in 0..max(e.budget for e in edges default 0)
  let bill(e) = price[e.u] + price[e.v]
  maximize sum(bill(e) for e in edges if bill(e) <= e.budget)
}

# The same with whole prices, for the Sherali–Adams relaxation.
problem WholePricing {
  given V: set
  given edges: table(u: V, v: V, budget: real > 0)

  find whole[V]: 0..floor(max(e.budget for e in edges default 0))
  maximize sum(if whole[e.u] + whole[e.v] <= e.budget then whole[e.u] + whole[e.v] else 0 for e in edges)
}

# A heuristic: each item in turn takes nearly its best price, with less and less noise. Time: O(m log m) a sweep.
algorithm annealing for VertexPricing {
  given sweeps: int >= 1 default 100
  assign price = annealed_prices(V, edges, sweeps)
}

# The best single price for all items (Guruswami et al.). Time: O(m log m).
algorithm uniform for VertexPricing {
  let level = best_uniform_price([(e.budget, 2) for e in edges])
  let size = count(edges)
  assign price[v in V] = level
  guarantee ALG * (if size <= 10^5 then harmonic(size) else 1 + ln(size)) >= OPT
}

# One side of a random cut is free, and each item of the other takes its best price (Balcan and Blum; Lemma 6.2),
# derandomised. A bipartite graph is cut along its sides. Time: O(m log m).
algorithm balcan_blum for VertexPricing {
  let colours = item_colours(V, edges)
  let bipartite = max(c for c in colours default 0) <= 2
  assign price = one_side_prices(V, edges, if bipartite then colours else [], 0)
  guarantee ALG >= OPT / 4
  guarantee bipartite implies ALG >= OPT / 2
}

# The cut halves k colour classes (Section 6.1), derandomised. `part` gives the classes, from 1. Without it the
# colouring is greedy, so k may exceed the least number of colours, unless that is 2. Time: O(m log m + k^3).
algorithm k_partite for VertexPricing {
  given part[V]: int in 0..count(V) default 0
  let stated = any(part[v] > 0 for v in V)
  assume every_item: all(part[v] > 0 for v in V if stated)
  assume proper: all(part[e.u] != part[e.v] for e in edges if stated)
  let colours = if stated then [part[v] for v in V] else item_colours(V, edges)
  let k = max(2, max(c for c in colours default 0))
  assign price = one_side_prices(V, edges, colours, 0)
  guarantee ALG >= OPT / (if k mod 2 == 0 then 4 * (k - 1) / k else 4 * k / (k + 1))
}

# Paths and cycles, exactly (Section 6.2). Where the paper solves an LP for each stretch of buyers, one table runs over
# the O(n) prices that an item has at those LPs' vertices. Time: O(n^3) on paths, O(n^4) on cycles, at worst.
algorithm degree_two for VertexPricing {
  assign price = degree_two_prices(V, edges, false)
  guarantee ALG == OPT
}

# The better of two halves of degree two (Section 6.3), split by Petersen's method. Time: that of `degree_two`.
algorithm degree_four for VertexPricing {
  assign price = degree_four_prices(V, edges, false)
  guarantee ALG >= OPT / 2
}

# Budgets are scaled (Lemma 2.1), and a table runs over a tree decomposition (Theorem 3.1). The unit comes from the best
# single price, and is never finer than half the budgets' common divisor, where the result is exact.
# Time: O(n (m / eps)^(width + 1)) at worst.
algorithm treewidth for VertexPricing {
  given eps: real > 0 default 1/10
  given width: int >= 1 default 4
  assign price = treewidth_prices(V, edges, eps, width)
  guarantee ALG >= (1 - eps) * OPT
}

# Baker's layers (Theorem 4.3): `treewidth` on bands of breadth-first layers. It drops the edges between bands, not a
# layer of vertices, and so loses 1/layers in place of 2/layers. With `any_genus` it skips the test of planarity: the
# ratio holds on any graph, and bounded genus keeps the bands narrow. Time: (m / eps)^O(layers).
algorithm planar for VertexPricing {
  given layers: int >= 2 default 2
  given eps: real > 0 default 1/4
  given width: int >= 1 default 6
  given any_genus: bool default false
  assign price = layered_prices(V, edges, layers, eps, width, any_genus, false)
  guarantee ALG >= (1 - 1 / layers) * (1 - eps) * OPT
}

# Rounds the Sherali–Adams relaxation along a tree decomposition (Section 5, derandomised). It is exact among whole
# prices, not among real ones. Time: one LP with O((nP)^(width + 1)) variables, for budgets up to P.
algorithm sherali_adams for VertexPricing {
  given width: int >= 1 default 2
  let top = floor(max(e.budget for e in edges default 0))
  let pricings = bag_pricings(V, edges, width, top)
  relax(WholePricing, level = width + 1)
  let bound = sum((p + q) * frac(whole[u] == p and whole[v] == q) for (u, v, budget) in edges
    for p in 0..top for q in 0..top if p + q <= budget)
  let whole_optimum = best_whole_revenue(V, edges, width)
  assign price = agreeing_prices(V, [each for each in pricings if frac(all(whole[v] == p for (v, p) in each)) > 0])
  guarantee ALG == bound
  guarantee ALG == whole_optimum
}

# Theorem 4.1, for unit weights and no loops. It keeps a graph planar.
reduction from_vertex_cover: VertexCover -> VertexPricing {
  let n = count(source.V)
  V = {(v, copy) for v in source.V for copy in 1..2}
  let rich = [((e.u, 1), (e.v, 1), times * n^2) for e in source.edges for times in 1..2]
  let poor = [((v, 1), (v, 2), 1) for v in source.V]
  edges = [customer for kind in [rich, poor] for customer in kind]
  guarantee OPT == 2 * count(source.edges) * n^2 + n - source.OPT
}

instance shop: VertexPricing {
  edges = [("tea", "milk", 3), ("tea", "milk", 8), ("tea", "cake", 5), ("milk", "cake", 4)]
}

family three_customers: VertexPricing {
  V = 1..4
  any edges in [
    [(1, 2), (2, 3), (1, 3)],
    [(1, 2), (2, 3), (3, 4)],
    [(1, 2), (1, 3), (1, 4)],
    [(1, 2), (1, 2), (2, 3)],
    [(1, 2), (1, 2), (1, 2)],
    [(1, 2), (1, 2), (3, 4)]
  ]
  any edges.budget
}

family paths_and_cycles: VertexPricing {
  V = 1..4
  any edges in [[(1, 2), (1, 2)], [(1, 2), (2, 3), (3, 4)], [(1, 2), (2, 3), (1, 3)]]
  any edges.budget
}

# The centres lie on opposite sides, and the ratio on such stars tends to 2.
family two_stars: VertexPricing {
  any leaves in {2, 8}
  V = 0..2 * leaves + 1
  edges = [(centre, abs(centre - i), 840 / i) for centre in {0, 2 * leaves + 1} for i in 1..leaves]
}

family degree_four_graphs: VertexPricing {
  V = 1..5
  any edges in [[(1, 2), (1, 3), (1, 4), (1, 5)], [(1, 2), (1, 2), (1, 3), (1, 3)]]
  any edges.budget
}

family pentagons: VertexPricing {
  V = 1..5
  any edges in [[(i, i mod 5 + 1) for i in V]]
  any edges.budget in {2, 3}
}

family four_colours: VertexPricing {
  V = 1..4
  any near in 1..3
  any far in 1..3
  edges = [(u, v, if u == 1 then near else far) for u in V for v in V if u < v]
}

family spread_budgets: VertexPricing {
  V = 1..4
  any edges in [[(1, 2), (2, 3), (1, 3)], [(1, 2), (2, 3), (3, 4)]]
  any edges.budget in {2, 7, 13}
}

family small_budgets: VertexPricing {
  V = 1..3
  any edges in [[(1, 2), (2, 3)], [(1, 2), (2, 3), (1, 3)]]
  any edges.budget in 1..2
}

family graphs_to_price: VertexCover {
  any n in 1..4
  V = 1..n
  any edges in graphs(V)
}

solve shop expect OPT == 17
solve shop with treewidth(eps = 1/100) expect ALG == 17

verify annealing on spread_budgets
verify uniform on three_customers
verify uniform on three_customers: ALG >= 0.6 * OPT expect refuted

# The ratios near 4 need many colours and many customers of different budgets, so no small instance is tight for them.
verify balcan_blum on three_customers
verify balcan_blum on two_stars
verify balcan_blum on two_stars: bipartite implies ALG >= 0.7 * OPT expect refuted
verify k_partite on three_customers
verify k_partite on four_colours
verify k_partite(part = [1, 2, 3, 4]) on three_customers
verify k_partite on three_customers: ALG >= 0.7 * OPT expect refuted

verify degree_two on paths_and_cycles
verify degree_two on pentagons
verify degree_four on three_customers
verify degree_four on degree_four_graphs
verify degree_four on three_customers: ALG >= 0.7 * OPT expect refuted

# At these parameters the schemes lose revenue.
verify treewidth(eps = 1/2) on spread_budgets
verify treewidth(eps = 1/2) on spread_budgets: ALG >= 0.9 * OPT expect refuted
verify planar on spread_budgets
verify planar on spread_budgets: ALG >= 0.8 * OPT expect refuted
verify sherali_adams on small_budgets

verify from_vertex_cover on graphs_to_price
