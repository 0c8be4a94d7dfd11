# Price items for single-minded customers, who each buy their whole bundle if it is within their budget.
# Source: Chalermsook, Kintali, Lipton and Nanongkai, "Graph pricing problem on bounded treewidth, bounded genus and
# k-partite graphs"; Guruswami, Hartline, Karlin, Kempe, Kenyon and McSherry, "On profit-maximizing envy-free pricing".

use "common/narrow_prices.spec"

problem BundlePricing {
  given items: set
  given customers: table(bundle: subset of items, budget: real > 0)

  find price[items]: real in 0..max(c.budget for c in customers default 0)
  let bill(c) = sum(price[i] for i in c.bundle)
  maximize sum(bill(c) for c in customers if bill(c) <= c.budget)
}

# A heuristic: each item in turn takes nearly its best price, with less and less noise. It falls back to the
# best single price, which earns `flat`. Time: O(s log s) a sweep, where s is the bundles' total size.
algorithm annealing for BundlePricing {
  given sweeps: int >= 1 default 100
  let (level, flat) = best_uniform_offer([(c.budget, count(c.bundle)) for c in customers])
  assign price = annealed_prices(items, customers, sweeps)
  if ALG < flat { assign price[i in items] = level }
  guarantee ALG >= flat
}

# The best single price for all items, with the logarithmic bound of Guruswami et al. Time: O(n + m log m).
algorithm uniform for BundlePricing {
  let pieces(c) = count(c.bundle)
  let size = sum(pieces(c) for c in customers)
  let paying = {c for c in customers if pieces(c) > 0}
  var (level, most, sold) = (0, 0, size)
  var open = paying
  while open != {} {
    invariant open <= paying and most >= 0 and level >= 0
    invariant sold == sum(pieces(c) for c in open) and 0 <= sold <= size
    invariant level == 0 or any(level <= c.budget for c in customers)
    invariant most <= sum(level * pieces(c) for c in customers if level * pieces(c) <= c.budget)
    invariant sum(c.budget for c in paying - open) <= (harmonic(size) - harmonic(sold)) * most
    decreases count(open)
    let poorest = argmin(c.budget / pieces(c) for c in open)
    let rate = poorest.budget / pieces(poorest)
    show 1 <= pieces(poorest) <= sold
    show 0 <= rate <= poorest.budget and rate * pieces(poorest) == poorest.budget
    show all(rate * pieces(c) <= c.budget for c in open)
    show rate * sold <= sum(rate * pieces(c) for c in customers if rate * pieces(c) <= c.budget)
    if rate * sold >= most {
      level = rate
      most = rate * sold
    }
    show sum(c.budget for c in paying - open) <= (harmonic(size) - harmonic(sold)) * most
    show poorest.budget <= (harmonic(sold) - harmonic(sold - pieces(poorest))) * most
    open -= {poorest}
    sold -= pieces(poorest)
  }
  assign price[i in items] = level
  show all(bill(c) == level * pieces(c) for c in customers)
  show all(OPT.bill(c) == 0 for c in customers - paying)
  show sold == 0 and ALG >= most
  show OPT <= sum(c.budget for c in paying) <= harmonic(size) * most
  guarantee ALG * (if size <= 10^5 then harmonic(size) else 1 + ln(size)) >= OPT
}

# Budgets are scaled, and a table runs over a tree decomposition of the graph that joins items with a common customer
# (Section 3). Time: O(n (m width / eps)^(width + 1)) at worst.
algorithm treewidth for BundlePricing {
  given eps: real > 0 default 1/10
  given width: int >= 1 default 4
  assign price = treewidth_prices(items, customers, eps, width)
  guarantee ALG >= (1 - eps) * OPT
}

# The best single price, held to the share of the optimum that another algorithm guarantees.
algorithm rival_single_price for BundlePricing {
  given share: real default 1/2
  let level = best_uniform_price([(c.budget, count(c.bundle)) for c in customers])
  assign price[i in items] = level
  guarantee ALG >= share * OPT
}

# Every price is the highest budget, held to the guarantee of `uniform`.
algorithm rival_top_price for BundlePricing {
  let size = sum(count(c.bundle) for c in customers)
  assign price[i in items] = max(each.budget for each in customers default 0)
  guarantee ALG * harmonic(size) >= OPT
}

# Everything is free, held to the guarantee of `annealing`.
algorithm rival_free for BundlePricing {
  let flat = best_uniform_offer([(c.budget, count(c.bundle)) for c in customers])[2]
  assign price[i in items] = 0
  guarantee ALG >= flat
}

instance menu: BundlePricing {
  customers = [({"soup"}, 4), ({"soup", "pie"}, 9), ({"soup", "pie", "tea"}, 10), ({"tea"}, 3)]
}

family every_shop: BundlePricing { any items  any customers }

family three_customers: BundlePricing {
  items = 1..3
  any customers in [[({1}, 1), ({2}, 1), ({3}, 1)], [({1}, 1), ({1, 2}, 1), ({1, 2, 3}, 1)]]
  any customers.budget
}

family spread_budgets: BundlePricing {
  items = 1..4
  any customers in [[({1}, 1), ({1, 2, 3}, 1), ({2, 3, 4}, 1)], [({1, 2}, 1), ({1, 2, 3}, 1), ({3, 4}, 1)]]
  any customers.budget in {2, 7, 13}
}

# Each item has one customer, so one price for all earns 1 / harmonic(size) of the optimum.
family separate_items: BundlePricing {
  any size in {4, 5}
  items = 1..size
  customers = [({i}, 60 / i) for i in items]
}

solve menu expect OPT == 24

verify annealing on spread_budgets
verify rival_free on spread_budgets expect refuted
verify uniform on every_shop
verify uniform on three_customers
verify rival_top_price on three_customers expect refuted
verify uniform on three_customers: ALG >= 0.55 * OPT expect refuted
verify treewidth(eps = 1/2) on spread_budgets
verify treewidth(eps = 1/2) on spread_budgets: ALG >= 0.95 * OPT expect refuted
verify treewidth(eps = 1/2) on separate_items
verify rival_single_price on separate_items expect refuted
