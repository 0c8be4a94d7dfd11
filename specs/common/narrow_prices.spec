# Pricing by dynamic programming over a tree decomposition, and the splits of a graph into parts of small width.
# Source: Chalermsook, Kintali, Lipton and Nanongkai, "Graph pricing problem on bounded treewidth, bounded genus and
# k-partite graphs".

use "item_prices.spec"

# A tree decomposition of the graph that joins items with a common customer.
function narrow_bags(items, customers, width) {
  let (cause, fix) = ("no tree decomposition of width {} was found: one bag holds {}", "raise `width`")
  let named(bag) = [items[i] for i in argsort(i for i in bag)]
  for (wanted, _) in customers {
    if count(wanted) > width + 1 { return refuse(cause, [width, named(wanted)], fix) }
  }
  let pairs = {(i, j) for (wanted, _) in customers for i in wanted for j in wanted if i < j}
  if count(pairs) > width * count(items) {  # So dense a graph would take long to decompose.
    return refuse("no tree decomposition of width {} holds {} pairs of items", [width, count(pairs)], fix)
  }
  let bags = tree_decomposition(1..count(items), pairs)
  for (bag, _) in bags {
    if count(bag) > width + 1 { return refuse(cause, [width, named(bag)], fix) }
  }
  return bags
}

# The same bags, unless their tables are too large for items with `counts` prices each, at `cost` steps a cell.
function affordable_bags(items, customers, width, counts, cost) {
  function cells(bag) {
    var product = 1
    for i in bag { product = product * counts[i] }
    return product
  }
  let bags = narrow_bags(items, customers, width)
  let sizes = [cells(bag) for (bag, _) in bags]
  if cost * sum(sizes) <= limit_of("work") and all(size <= limit_of("model") for size in sizes) { return bags }
  let widest = bags[argmax(sizes[k] for k in 1..count(bags))][1]
  let room = min(limit_of("work") div (cost * count(bags)), limit_of("model"))
  var fit = 0
  while (fit + 1 + fit div 1000)^count(widest) <= room { fit += 1 + fit div 1000 }
  return refuse(
    "the tables are too large: the bag of {} has up to {} prices an item, and about {} fit",
    [[items[i] for i in widest], max(counts[i] for i in widest), fit],
    "take a larger `eps` if there is one, or raise --limit work=N and --limit model=N"
  )
}

# The best prices among each item's options (Theorem 3.1).
function best_listed_prices(items, options, customers, width, cheapest) {
  let bags = affordable_bags(items, customers, width, [count(each) for each in options], 20)
  return table_of_options(bags, options, customers, cheapest)
}

# The best prices among the multiples of a unit.
function best_multiples(items, customers, unit, width) {
  let scaled = [(wanted, budget div unit) for (wanted, budget) in customers]
  var counts = [1 for item in items]
  for (wanted, budget) in scaled {
    for i in wanted { counts[i] = max(counts[i], budget + 1) }
  }
  let bags = affordable_bags(items, customers, width, counts, 1)
  return [unit * price for price in table_of_integers(bags, counts, scaled)]
}

# Lemma 2.1. Rounding prices down to this unit loses less than one unit for each item sold, so at most eps times what
# one price earns. The LP of any set of buyers of pairs is half-integral, so half the budgets' divisor loses nothing.
function price_unit(customers, eps) {
  if count(customers) == 0 { return 1 }
  let sizes = [(budget, count(wanted)) for (wanted, budget) in customers]
  let unit = eps * best_uniform_offer(sizes)[2] / sum(size for (_, size) in sizes)
  if any(size > 2 for (_, size) in sizes) { return unit }
  return max(unit, common_divisor([budget for (budget, _) in sizes]) / 2)
}

# For `cheapest`: a price can rise to the least budget of its buyers, or with no buyer to the top, and lose nothing.
function budgets_by_item(size, customers, top) {
  var options = [[top] for i in 1..size]
  for (wanted, budget) in customers {
    for i in wanted {
      if budget not in options[i] { options[i] += [budget] }
    }
  }
  return options
}

# Within 1 - eps of the optimum, and exact for `cheapest`.
function narrow_prices(items, customers, eps, width, cheapest) {
  if not cheapest { return best_multiples(items, customers, price_unit(customers, eps), width) }
  let options = budgets_by_item(count(items), customers, max(budget for (_, budget) in customers default 0))
  return best_listed_prices(items, options, customers, width, true)
}

function treewidth_prices(items, rows, eps, width) {
  return narrow_prices(items, numbered_customers(items, rows), eps, width, false)
}

function treewidth_cheapest_prices(items, rows, width) {
  return narrow_prices(items, numbered_customers(items, rows), 0, width, true)
}

function best_whole_revenue(items, rows, width) {
  let customers = numbered_customers(items, rows)
  return revenue_at(best_multiples(items, customers, 1, width), customers, false)
}

# Prices each of some narrow groups of the customers, and keeps the prices that earn most from all.
function best_group_prices(items, customers, groups, eps, width, cheapest) {
  let tries = [narrow_prices(items, group, eps, width, cheapest) for group in groups]
  return argmax(revenue_at(prices, customers, cheapest) for prices in tries)
}

# Baker's method: for each shift, ignore the customers who join one band of breadth-first layers to the next.
function layered_prices(items, rows, layers, eps, width, any_genus, cheapest) {
  let customers = numbered_customers(items, rows)
  let branching = if any_genus then [] else kuratowski_vertices([wanted for (wanted, _) in customers])
  if count(branching) > 0 {
    let named = [items[i] for i in branching]
    return refuse("the graph is not planar: see the paths between {}", [named], "pass `any_genus = true`")
  }
  let depth = item_layers(count(items), customers)[2]
  let within(wanted, shift) = count({(depth[i] - shift) div layers for i in wanted}) == 1
  let shifts = 1..min(layers, max(depth[i] for i in 1..count(items) default 0) + 1)
  let groups = [[each for each in customers if within(each[1], shift)] for shift in shifts]
  return best_group_prices(items, customers, groups, eps, width, cheapest)
}

# A split into parts, from 1. The `apices` items with most neighbours join part 1, and the rest go by their layers.
function layers_beside_apices(size, customers, parts, apices) {
  let near = item_layers(size, customers)[3]
  let aside = {i for i in argsort(-count(near[i]) for i in 1..size)[1..min(apices, size)]}
  let depth = item_layers(size, [each for each in customers if all(i not in aside for i in each[1])])[2]
  return [depth[i] mod parts + 1 for i in 1..size]
}

# Refuses a Sherali–Adams relaxation of level width + 1 that is too large, for `most` prices an item.
function fits_level(size, width, most) {
  var variables = 1
  for k in 1..min(width + 1, size) { variables = variables * most * (size + 1 - k) / k }
  let room = limit_of("work") div 100000
  if variables <= room { return true }
  return refuse(
    "{} items with up to {} prices each are too many for level {}: the LP may have {} variables",
    [size, most, width + 1, room],
    "take a larger `eps` if there is one, or raise --limit work=N"
  )
}

# Every way to price every bag, parents first, as lists of pairs of an item and its price.
function pricings_of_bags(items, rows, width, options) {
  var pricings = []
  for (bag, _) in narrow_bags(items, numbered_customers(items, rows), width) {
    var ways = [[]]
    for i in bag { ways = [way + [(items[i], price)] for way in ways for price in options[i]] }
    pricings += ways
  }
  return pricings
}

function bag_pricings(items, rows, width, top) {
  if not fits_level(count(items), width, top + 1) { return [] }
  return pricings_of_bags(items, rows, width, [0..top for item in items])
}

function listed_bag_pricings(items, rows, width, top) {
  let options = budgets_by_item(count(items), numbered_customers(items, rows), top)
  if not fits_level(count(items), width, max(count(each) for each in options default 0)) { return [] }
  return pricings_of_bags(items, rows, width, options)
}

# For each bag in turn, the first pricing in the LP's support that agrees with the prices set so far.
function agreeing_prices(items, support) {
  var prices = {}
  for pricing in support {
    if all(item not in prices or prices[item] == price for (item, price) in pricing) {
      for (item, price) in pricing { prices[item] = price }
    }
  }
  return [prices[item] for item in items]
}
