# Pricing one item at a time, and what all pricing problems share. Items go by their positions, and a customer is a pair
# of the items wanted and a budget. With `cheapest`, a customer pays for the cheapest item, and otherwise for all.

# From rows (u, v, budget) or (items, budget). A customer who wants nothing is left out.
function numbered_customers(items, rows) {
  var number = {}
  for item in items { number[item] = count(number) + 1 }
  var customers = []
  for row in rows {
    if count(row) == 3 {
      customers += [([number[row[1]], number[row[2]]], row[3])]
    } else if count(row[1]) > 0 {
      customers += [([number[item] for item in row[1]], row[2])]
    }
  }
  return customers
}

function revenue_at(prices, customers, cheapest) {
  var total = 0
  for (wanted, budget) in customers {
    let bill = if cheapest then min(prices[i] for i in wanted) else sum(prices[i] for i in wanted)
    if bill <= budget { total += bill }
  }
  return total
}

# The best single price and its revenue, from pairs of the most that a customer pays apiece and the number of pieces.
function best_offer(offers) {
  var (price, most, sold) = (0, 0, 0)
  for (apiece, pieces) in argsort(-offer[1] for offer in offers) {
    sold += pieces
    if apiece * sold > most {
      price = apiece
      most = apiece * sold
    }
  }
  return (price, most)
}

# The same from pairs of a budget and the number of pieces.
function best_uniform_offer(budgets_and_sizes) {
  return best_offer([(budget / size, size) for (budget, size) in budgets_and_sizes if size > 0])
}

function best_uniform_price(budgets_and_sizes) { return best_uniform_offer(budgets_and_sizes)[1] }

# The items in breadth-first order, the depth of each, and its neighbours: those with which it shares a customer.
function item_layers(size, customers) {
  var near[i in 1..size] = {}
  for (wanted, _) in customers {
    for i in wanted {
      for j in wanted { near[i] |= {j} }
    }
  }
  var depth[i in 1..size] = -1
  var order = []
  for start in 1..size {
    if depth[start] >= 0 { continue }
    depth[start] = 0
    order += [start]
    var next = count(order)
    while next <= count(order) {
      let i = order[next]
      for j in argsort(other for other in near[i] if depth[other] < 0) {
        depth[j] = depth[i] + 1
        order += [j]
      }
      next += 1
    }
  }
  return (order, depth, near)
}

# No customer wants two items of one colour. Greedy in breadth-first order, so two colours where two will do.
function greedy_item_colours(size, customers) {
  let (order, _, near) = item_layers(size, customers)
  var colours = [0 for i in 1..size]
  for i in order {
    let taken = {colours[j] for j in near[i]}
    var colour = 1
    while colour in taken { colour += 1 }
    colours[i] = colour
  }
  return colours
}

function item_colours(items, rows) { return greedy_item_colours(count(items), numbered_customers(items, rows)) }

# A stake (a, b, amount) is won if a is priced and b is not, or is a itself. Each of these two functions fixes what is
# priced by conditional expectations of the stakes won. Here each has a fair coin.
function priced_by_coins(size, stakes) {
  var touching[i in 1..size] = []
  for stake in stakes {
    touching[stake[1]] += [stake]
    if stake[2] != stake[1] { touching[stake[2]] += [stake] }
  }
  var halves = [1 for i in 1..size]  # Twice the chance of being priced.
  for i in 1..size {
    let won = sum(amount * (if b == i then 2 else 2 - halves[b]) for (a, b, amount) in touching[i] if a == i)
    let lost = sum(amount * halves[a] for (a, _, amount) in touching[i] if a != i)
    halves[i] = if won > lost then 2 else 0
  }
  return [each == 2 for each in halves]
}

# Here a random half, rounded up, is priced.
function priced_by_halving(size, stakes) {
  var between[a in 1..size, b in 1..size] = 0
  for (a, b, amount) in stakes { between[a, b] += amount }
  function mean(fixed, amounts) {
    let (rest, places) = (size - count(fixed), (size + 1) div 2 - sum(fixed))
    let chance = fixed + [places / rest for i in 1..rest]
    let apart = places * (rest - places) / max(rest * (rest - 1), 1)
    let both_ends(a, b) = if min(a, b) > count(fixed) then apart else chance[a] * (1 - chance[b])
    return sum(amounts[a, b] * (if a == b then chance[a] else both_ends(a, b)) for a in 1..size for b in 1..size)
  }
  var priced = []
  for class in 1..size {
    let places = (size + 1) div 2 - sum(priced)
    let free = 0 < places <= size - class
    let taken = if free then mean(priced + [1], between) >= mean(priced + [0], between) else places > 0
    priced += [if taken then 1 else 0]
  }
  return [each == 1 for each in priced]
}

# Prices one side of a cut, and gives `idle` to the other. The cut halves the colours, or with none, the items.
# What the items would earn alone adds up to at least the optimum, and the cut keeps a share of that sum.
function one_side_prices(items, rows, colours, idle) {
  let (size, customers) = (count(items), numbered_customers(items, rows))
  let class = if count(colours) > 0 then [colour for colour in colours] else [i for i in 1..size]
  var offers[i in 1..size] = []
  for (wanted, budget) in customers {
    for i in wanted { offers[i] += [(budget, 1)] }
  }
  let alone = [best_offer(offers[i])[1] for i in 1..size]
  let stakes = [(class[wanted[k]], class[wanted[count(wanted) + 1 - k]], alone[wanted[k]])
    for (wanted, budget) in customers for k in 1..count(wanted) if alone[wanted[k]] <= budget]
  let priced = if count(colours) > 0 then priced_by_halving(max(class), stakes) else priced_by_coins(size, stakes)
  offers[i in 1..size] = []
  for (wanted, budget) in customers {
    let paid = [i for i in wanted if priced[class[i]]]
    if count(paid) == 1 { offers[paid[1]] += [(budget, 1)] }
  }
  return [if priced[class[i]] then best_offer(offers[i])[1] else idle for i in 1..size]
}

function annealed_prices(items, rows, sweeps) {
  let customers = numbered_customers(items, rows)
  return anneal_items(greedy_item_colours(count(items), customers), customers, sweeps)
}
