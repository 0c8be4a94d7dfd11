# Price items for customers who each buy the cheapest of their choices, if it is within their budget.
# Source: Chalermsook, Kintali, Lipton and Nanongkai, "Graph pricing problem on bounded treewidth, bounded genus and
# k-partite graphs".

use "common/low_degree_prices.spec"

# The paper says that its results carry over, and gives no proofs. Here an item's best price is one of its customers'
# budgets, so the tables need no scaling and are exact.
problem UnitDemandPricing {
  given items: set
  given customers: table(choices: subset of items, budget: real > 0)
  assume some_choice: all(count(c.choices) >= 1 for c in customers)

  let top = max(c.budget for c in customers default 0)
  find price[items]: real in 0..top
  let bill(c) = min(price[i] for i in c.choices)
  maximize sum(bill(c) for c in customers if bill(c) <= c.budget)
}

# The same with those prices only, for the Sherali–Adams relaxation.
problem ListedPricing {
  given items: set
  given customers: table(choices: subset of items, budget: real > 0)
  let top = max(c.budget for c in customers default 0)

  find listed[i in items]: {top} | {c.budget for c in customers if i in c.choices}
  let bill(c) = min(listed[i] for i in c.choices)
  maximize sum(if bill(c) <= c.budget then bill(c) else 0 for c in customers)
}

# The best single price for all items. The poorest of k customers has a budget of at most 1/k of what it earns.
# Time: O(n + m log m).
algorithm uniform for UnitDemandPricing {
  show all(c.choices != {} for c in customers)
  let size = count(customers)
  var (level, most) = (0, 0)
  var open = customers
  while open != {} {
    invariant open <= customers and most >= 0 and level >= 0
    invariant level == 0 or any(level == c.budget for c in customers)
    invariant most <= sum(level for c in customers if level <= c.budget)
    invariant sum(c.budget for c in customers - open) <= (harmonic(size) - harmonic(count(open))) * most
    decreases count(open)
    let poorest = argmin(c.budget for c in open)
    let before = count(open)
    show 1 <= before <= size
    show poorest.budget * before <= sum(poorest.budget for c in customers if poorest.budget <= c.budget)
    if poorest.budget * before >= most {
      level = poorest.budget
      most = poorest.budget * before
    }
    show sum(c.budget for c in customers - open) <= (harmonic(size) - harmonic(before)) * most
    show poorest.budget <= most / before
    open -= {poorest}
    show count(open) == before - 1
  }
  assign price[i in items] = level
  show count(open) == 0 and ALG >= most
  show OPT <= sum(c.budget for c in customers) <= harmonic(size) * most
  guarantee ALG * (if size <= 10^5 then harmonic(size) else 1 + ln(size)) >= OPT
}

# One side of a cut takes the top price, and each item of the other its best (Lemma 6.2), derandomised. A bipartite
# graph is cut along its sides. No instance within reach shows that one price misses 1/4; it does miss 1/2.
# Time: O(m log m).
algorithm balcan_blum for UnitDemandPricing {
  assume pairs: all(count(c.choices) <= 2 for c in customers)
  let colours = item_colours(items, customers)
  let bipartite = max(c for c in colours default 0) <= 2
  assign price = one_side_prices(items, customers, if bipartite then colours else [], top)
  guarantee ALG >= OPT / 4
  guarantee bipartite implies ALG >= OPT / 2
}

# The cut halves the k classes of a greedy colouring (Section 6.1), derandomised. Time: O(m log m + k^3).
algorithm k_partite for UnitDemandPricing {
  assume pairs: all(count(c.choices) <= 2 for c in customers)
  let colours = item_colours(items, customers)
  let k = max(2, max(c for c in colours default 0))
  assign price = one_side_prices(items, customers, colours, top)
  guarantee ALG >= OPT / (if k mod 2 == 0 then 4 * (k - 1) / k else 4 * k / (k + 1))
}

# The better of two halves of degree two, each solved exactly (Section 6.3). Time: O(n^2).
algorithm degree_four for UnitDemandPricing {
  assume pairs: all(count(c.choices) <= 2 for c in customers)
  assign price = degree_four_prices(items, customers, true)
  guarantee ALG >= OPT / 2
}

# A table over a tree decomposition (Section 3). This also solves degree two (Section 6.2).
# Time: O(n^2 + n (d + 1)^(width + 1)), for up to d customers an item.
algorithm treewidth for UnitDemandPricing {
  given width: int >= 1 default 4
  assign price = treewidth_cheapest_prices(items, customers, width)
  guarantee ALG == OPT
}

# Baker's layers (Theorem 4.3): `treewidth` on bands of breadth-first layers. `any_genus` skips the test of planarity.
# Time: O(n^2) + n d^O(layers).
algorithm planar for UnitDemandPricing {
  given layers: int >= 2 default 2
  given width: int >= 1 default 6
  given any_genus: bool default false
  assign price = layered_prices(items, customers, layers, 0, width, any_genus, true)
  guarantee ALG >= (1 - 1 / layers) * OPT
}

# Rounds the Sherali–Adams relaxation along a tree decomposition (Section 5, derandomised). Unlike that for pairs, it
# is exact among real prices. Time: one LP with O((nd)^(width + 1)) variables, for up to d customers an item.
algorithm sherali_adams for UnitDemandPricing {
  given width: int in 1..2 default 2
  let pricings = listed_bag_pricings(items, customers, width, top)
  relax(ListedPricing, level = width + 1)
  let support = [each for each in pricings if frac(all(listed[i] == p for (i, p) in each)) > 0]
  assign price = agreeing_prices(items, support)
  guarantee ALG == OPT
}

# The best single price, held to the share of the optimum that another algorithm guarantees.
algorithm rival_single_price for UnitDemandPricing {
  given share: real default 1/2
  let level = best_uniform_price([(c.budget, 1) for c in customers])
  assign price[i in items] = level
  guarantee ALG >= share * OPT
}

# Every price is the highest budget, held to the guarantee of `uniform`.
algorithm rival_top_price for UnitDemandPricing {
  let size = count(customers)
  assign price[i in items] = max(each.budget for each in customers default 0)
  guarantee ALG * harmonic(size) >= OPT
}

instance drinks: UnitDemandPricing {
  customers = [({"tea"}, 2), ({"tea", "coffee"}, 5), ({"coffee", "juice"}, 4), ({"juice"}, 6)]
}

family every_shop: UnitDemandPricing { any items  any customers }

family three_customers: UnitDemandPricing {
  items = 1..3
  any customers in [
    [({1, 2}, 1), ({2, 3}, 1), ({1, 3}, 1)],
    [({1}, 1), ({1, 2}, 1), ({2}, 1)],
    [({1}, 1), ({1, 2}, 1), ({1, 3}, 1)],
    [({1}, 1), ({2}, 1), ({1, 2, 3}, 1)]
  ]
  any customers.budget
}

family squares: UnitDemandPricing {
  items = 1..4
  any customers in [[({1, 2}, 1), ({2, 3}, 1), ({3, 4}, 1), ({1, 4}, 1)]]
  any customers.budget in {1, 3}
}

family three_budgets: UnitDemandPricing {
  items = 1..3
  any customers in [[({1, 2}, 1), ({2, 3}, 1), ({1, 3}, 1)], [({1}, 1), ({1, 2}, 1), ({1, 2, 3}, 1)]]
  any customers.budget in {1, 3/2, 4}
}

# Each item has one customer, so one price for all earns 1 / harmonic(size) of the optimum.
family separate_items: UnitDemandPricing {
  any size in {4, 5}
  items = 1..size
  customers = [({i}, 60 / i) for i in items]
}

solve drinks expect OPT == 14
solve drinks with sherali_adams(width = 1) expect ALG == 14

verify uniform on every_shop
verify uniform on three_customers
verify rival_top_price on three_customers expect refuted
verify uniform on three_customers: ALG >= 0.55 * OPT expect refuted

# The ratios near 4 need many colours and many customers of different budgets, so no small instance is tight for them.
verify balcan_blum on three_customers
verify balcan_blum on three_customers: bipartite implies ALG >= 0.7 * OPT expect refuted
verify k_partite on three_customers
verify k_partite on three_customers: ALG >= 0.7 * OPT expect refuted
verify degree_four on three_customers
verify degree_four on three_customers: ALG >= 0.7 * OPT expect refuted
verify treewidth on three_customers
verify planar on three_customers
verify planar on squares
verify planar on squares: ALG >= 0.8 * OPT expect refuted
verify sherali_adams on three_budgets
verify sherali_adams on squares

verify rival_single_price(share = 1) on three_customers expect refuted
verify rival_single_price(share = 1) on three_budgets expect refuted
verify balcan_blum on separate_items
verify k_partite on separate_items
verify degree_four on separate_items
verify planar on separate_items
verify rival_single_price on separate_items expect refuted
