# Price items for customers who each buy a pair if it is within their budget.
# Source: Chalermsook, Kintali, Lipton and Nanongkai, "Graph pricing problem on bounded treewidth, bounded genus and
# k-partite graphs".

use VertexCover
use "common/low_degree_prices.spec"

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

# A heuristic: each item in turn takes nearly its best price, with less and less noise. It falls back to the
# best single price, which earns `flat`. Time: O(m log m) a sweep.
algorithm annealing for VertexPricing {
  given sweeps: int >= 1 default 100
  let (level, flat) = best_uniform_offer([(e.budget, 2) for e in edges])
  assign price = annealed_prices(V, edges, sweeps)
  if ALG < flat { assign price[v in V] = level }
  guarantee ALG >= flat
}

# The best single price for all items (Guruswami et al.). The poorest of k customers has a budget of at most 1/k of
# what it earns. Time: O(m log m).
algorithm uniform for VertexPricing {
  let size = count(edges)
  var (level, most) = (0, 0)
  var open = edges
  while open != {} {
    invariant open <= edges and most >= 0 and level >= 0
    invariant level == 0 or any(2 * level == e.budget for e in edges)
    invariant most <= sum(2 * level for e in edges if 2 * level <= e.budget)
    invariant sum(e.budget for e in edges - open) <= (harmonic(size) - harmonic(count(open))) * most
    decreases count(open)
    let poorest = argmin(e.budget for e in open)
    let before = count(open)
    show 1 <= before <= size
    show poorest.budget * before <= sum(poorest.budget for e in edges if poorest.budget <= e.budget)
    if poorest.budget * before >= most {
      level = poorest.budget / 2
      most = poorest.budget * before
    }
    show sum(e.budget for e in edges - open) <= (harmonic(size) - harmonic(before)) * most
    show poorest.budget <= most / before
    open -= {poorest}
    show count(open) == before - 1
  }
  assign price[v in V] = level
  show count(open) == 0 and ALG >= most
  show OPT <= sum(e.budget for e in edges) <= harmonic(size) * most
  guarantee ALG * (if size <= 10^5 then harmonic(size) else 1 + ln(size)) >= OPT
}

# One side of a random cut is free, and each item of the other takes its best price (Balcan and Blum; Lemma 6.2),
# derandomised. A bipartite graph is cut along its sides. No instance within reach shows that one price misses 1/4; it
# does miss 1/2. Time: O(m log m).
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

# For graphs without a fixed minor (Theorem 4.3): drops each part of a split of the items in turn, and runs `treewidth`
# on the rest. `part` gives the split, from 1. The general split of Theorem 4.5 is not built: without `part`, the
# `apices` items of highest degree join part 1, and the breadth-first layers of the rest go to the parts in turn. The
# ratio holds for any split. Time: `parts` runs of `treewidth`.
algorithm minor_free for VertexPricing {
  given parts: int >= 3 default 3
  given part[V]: int in 0..parts default 0
  given apices: int >= 0 default 1
  given eps: real > 0 default 1/4
  given width: int >= 1 default 6
  let stated = any(part[v] > 0 for v in V)
  assume every_item: all(part[v] > 0 for v in V if stated)
  let customers = numbered_customers(V, edges)
  let split = if stated then [part[v] for v in V] else layers_beside_apices(count(V), customers, parts, apices)
  let groups = [[each for each in customers if all(split[i] != dropped for i in each[1])] for dropped in 1..parts]
  assign price = best_group_prices(V, customers, groups, eps, width, false)
  guarantee ALG >= (1 - 2 / parts) * (1 - eps) * OPT
}

# The unit of Lemma 2.1. On a bipartite graph the LP of any set of buyers is integral, so it need not be halved.
function pair_price_unit(items, rows, eps) {
  let unit = price_unit(numbered_customers(items, rows), eps)
  if any(colour > 2 for colour in item_colours(items, rows)) { return unit }
  return max(unit, common_divisor([row[3] for row in rows]))
}

# Budgets are scaled (Lemma 2.1), and the Sherali–Adams relaxation is rounded along a tree decomposition (Section 5,
# derandomised). It is exact among the multiples of its unit, which comes from `eps` unless `step` gives it.
# Time: one LP with O((nm / eps)^(width + 1)) variables.
algorithm sherali_adams for VertexPricing {
  given width: int >= 1 default 2
  given eps: real > 0 default 1/2
  given step: real >= 0 default 0
  let unit = if step > 0 then step else pair_price_unit(V, edges, eps)
  let scaled = [(e.u, e.v, e.budget / unit) for e in edges]
  let top = floor(max(e.budget / unit for e in edges default 0))
  let largest = max(2, max(count(bag) for (bag, _) in narrow_bags(V, numbered_customers(V, edges), width) default 0))
  let pricings = bag_pricings(V, edges, largest - 1, top)
  relax(WholePricing, level = largest, edges = scaled)
  let bound = unit * sum((p + q) * frac(whole[u] == p and whole[v] == q) for (u, v, budget) in scaled
    for p in 0..top for q in 0..top if p + q <= budget)
  let whole_optimum = unit * best_whole_revenue(V, scaled, width)
  let support = [each for each in pricings if frac(all(whole[v] == p for (v, p) in each)) > 0]
  assign price = [unit * p for p in agreeing_prices(V, support)]
  guarantee ALG == bound
  guarantee ALG == whole_optimum
  guarantee step == 0 implies ALG >= (1 - eps) * OPT
}

# The same rounding on a graph of any width (Theorem 5.3). A subgraph of the given width is chosen greedily, by what the
# LP earns on each edge. If each item draws its price given the others of its bag, the mean is the LP's `share` on that
# subgraph (Lemma 5.1). Conditional expectations keep that mean. Time: as for `sherali_adams`.
algorithm subgraph_rounding for VertexPricing {
  given width: int >= 1 default 2
  given eps: real > 0 default 1/2
  given step: real >= 0 default 0
  let unit = if step > 0 then step else pair_price_unit(V, edges, eps)
  let top = floor(max(e.budget / unit for e in edges default 0))
  assume fits_level(count(V), width, top + 1)
  relax(WholePricing, level = width + 1, edges = [(e.u, e.v, e.budget / unit) for e in edges])
  let takings(e) = unit * sum((p + q) * frac(whole[e.u] == p and whole[e.v] == q)
    for p in 0..top for q in 0..top if (p + q) * unit <= e.budget)
  var kept = []
  for e in argsort(-takings(f) for f in edges) {
    if all(count(bag) <= width + 1 for (bag, _) in tree_decomposition(V, kept + [e])) { kept += [e] }
  }
  let share = sum(takings(e) for e in kept)
  let narrow = kept
  let bags = tree_decomposition(V, narrow)
  let pricings = [(each, frac(all(whole[v] == p for (v, p) in each))) for each in bag_pricings(V, narrow, width, top)]
  let support = [[(each, mass) for (each, mass) in pricings if each[1][1] == first(bag) and mass > 0]
    for (bag, _) in bags]
  # The mean that the kept edges of this bag and those below it pay.
  function mean(k, pricing) {
    let (own, p) = pricing[1]
    var total = sum(p + q for (v, q) in pricing for e in narrow
      if {e.u, e.v} == {own, v} and (p + q) * unit <= e.budget)
    for child in 1..count(bags) {
      if bags[child][2] != k { continue }
      let ways = [(each, mass) for (each, mass) in support[child]
        if all(pair in pricing for pair in each[2..count(each)])]
      total += sum(mass * mean(child, each) for (each, mass) in ways) / sum(mass for (_, mass) in ways)
    }
    return total
  }
  let ranked = [way[1] for k in 1..count(bags) for way in argsort(-mean(k, each[1]) for each in support[k])]
  assign price = [unit * p for p in agreeing_prices(V, ranked)]
  guarantee ALG >= share
}

# The best single price, held to the share of the optimum that another algorithm guarantees.
algorithm rival_single_price for VertexPricing {
  given share: real default 1/2
  let level = best_uniform_price([(e.budget, 2) for e in edges])
  assign price[v in V] = level
  guarantee ALG >= share * OPT
}

# Every price is the highest budget, held to the guarantee of `uniform`.
algorithm rival_top_price for VertexPricing {
  let size = count(edges)
  assign price[v in V] = max(each.budget for each in edges default 0)
  guarantee ALG * harmonic(size) >= OPT
}

# Everything is free, held to the guarantee of `annealing`.
algorithm rival_free for VertexPricing {
  let flat = best_uniform_offer([(e.budget, 2) for e in edges])[2]
  assign price[v in V] = 0
  guarantee ALG >= flat
}

# The best whole prices, with no scaling, held to the guarantee of `sherali_adams`.
algorithm rival_whole_prices for VertexPricing {
  assign price = best_multiples(V, numbered_customers(V, edges), 1, 2)
  guarantee ALG >= OPT / 2
}

# The best whole price for all items, held to the guarantee of `subgraph_rounding` where the first edge is left out.
algorithm rival_one_whole_price for VertexPricing {
  let top = floor(max(e.budget for e in edges default 0))
  relax(WholePricing, level = 3)
  let share = sum((p + q) * frac(whole[e.u] == p and whole[e.v] == q) for e in edges
    for p in 0..top for q in 0..top if p + q <= e.budget and e != first(edges))
  guess p in 0..top { assign price[v in V] = p }
  guarantee ALG >= share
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

# The step of Lemma 6.2: any prices earn no more than they do with each customer's first item free, and then the second.
lemma one_side_earns_half {
  given V: set
  given edges: table(u: V, v: V, budget: real > 0)
  given p[V]: real >= 0
  let takings(e, bill) = if bill <= e.budget then bill else 0
  show sum(takings(e, p[e.u] + p[e.v]) for e in edges) <= sum(takings(e, p[e.u]) + takings(e, p[e.v]) for e in edges)
}

# The step of Lemma 2.1: lowering each price by at most a unit loses at most two units a customer.
lemma rounding_loses_little {
  given V: set
  given edges: table(u: V, v: V, budget: real > 0)
  given unit: real > 0
  given p[V]: real >= 0
  given q[V]: real >= 0
  assume all(p[v] - unit <= q[v] <= p[v] for v in V)
  let takings(e, bill) = if bill <= e.budget then bill else 0
  show sum(takings(e, p[e.u] + p[e.v]) - 2 * unit for e in edges) <= sum(takings(e, q[e.u] + q[e.v]) for e in edges)
}

# The step of Theorem 4.3: as each part is dropped in turn, a customer is lost at most twice.
lemma dropped_at_most_twice {
  given V: set
  given Parts: set
  given edges: table(u: V, v: V, paid: real >= 0)
  given part[V]: Parts
  let lost(j) = sum(e.paid for e in edges if part[e.u] == j or part[e.v] == j)
  show sum(lost(j) for j in Parts) <= 2 * sum(e.paid for e in edges)
}

instance shop: VertexPricing {
  edges = [("tea", "milk", 3), ("tea", "milk", 8), ("tea", "cake", 5), ("milk", "cake", 4)]
}

family every_shop: VertexPricing { any V  any edges }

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

# Each leaf has its own best price, so one price for all earns 1 / harmonic(leaves) of the optimum.
family stars: VertexPricing {
  any leaves in {4, 8}
  V = 0..leaves
  edges = [(0, i, 840 / i) for i in 1..leaves]
}

# A grid of two rows, with five breadth-first layers.
family ladders: VertexPricing {
  V = 1..8
  any rung in {1, 6}
  edges = [(i, i + 4, rung * i) for i in 1..4] + [(i, i + 1, 12 / (i mod 4)) for i in V if i mod 4 != 0]
}

family any_scale: VertexPricing {
  V = 1..3
  any scale in {9/10, 900}
  any shape in [[(1, 2, 1)], [(1, 2, 1), (2, 3, 2)], [(1, 2, 1), (2, 3, 1), (1, 3, 1)]]
  edges = [(u, v, scale * budget) for (u, v, budget) in shape]
}

# Too wide for level 3.
family four_clique: VertexPricing {
  V = 1..4
  any near in {1, 3/2}
  edges = [(u, v, if u == 1 then near else 1) for u in V for v in V if u < v]
}

family graphs_to_price: VertexCover {
  any n in 1..4
  V = 1..n
  any edges in graphs(V)
}

solve shop expect OPT == 17
solve shop with treewidth(eps = 1/100) expect ALG == 17

verify annealing on spread_budgets
verify rival_free on spread_budgets expect refuted
verify uniform on every_shop
verify uniform on three_customers
verify rival_top_price on three_customers expect refuted
verify uniform on three_customers: ALG >= 0.6 * OPT expect refuted

# The ratios near 4 need many colours and many customers of different budgets, so no small instance is tight for them.
verify balcan_blum on three_customers
verify balcan_blum on two_stars
verify balcan_blum on two_stars: bipartite implies ALG >= 0.7 * OPT expect refuted
verify k_partite on three_customers
verify k_partite on four_colours
verify balcan_blum on stars
verify k_partite on stars
verify degree_four on stars
verify rival_single_price on stars expect refuted
verify k_partite(part = [1, 2, 3, 4]) on three_customers
verify k_partite on three_customers: ALG >= 0.7 * OPT expect refuted

verify degree_two on paths_and_cycles
verify degree_two on pentagons
verify rival_single_price(share = 1) on paths_and_cycles expect refuted
verify degree_four on three_customers
verify degree_four on degree_four_graphs
verify degree_four on three_customers: ALG >= 0.7 * OPT expect refuted

# At these parameters the schemes lose revenue.
verify treewidth(eps = 1/2) on spread_budgets
verify treewidth(eps = 1/2) on spread_budgets: ALG >= 0.9 * OPT expect refuted
verify planar on spread_budgets
verify planar on spread_budgets: ALG >= 0.8 * OPT expect refuted
verify treewidth(eps = 1/2) on stars
verify planar on stars
verify rival_single_price(share = 3/8) on stars expect refuted
verify planar(layers = 3) on ladders
verify planar(layers = 3) on ladders: ALG == OPT expect refuted
verify minor_free on ladders
verify minor_free(parts = 5) on stars
verify rival_single_price(share = 9/20) on stars expect refuted
verify minor_free(parts = 4, part = [1, 2, 3, 4, 3, 4, 1, 2]) on ladders
verify minor_free on ladders: ALG == OPT expect refuted

verify sherali_adams(step = 1) on small_budgets
verify sherali_adams on any_scale
verify rival_whole_prices on any_scale expect refuted
verify subgraph_rounding(step = 1) on four_clique
verify subgraph_rounding(step = 1) on four_clique: ALG == OPT expect refuted
verify rival_one_whole_price on four_clique expect refuted

verify from_vertex_cover on graphs_to_price

verify one_side_earns_half
verify rounding_loses_little
verify dropped_at_most_twice
