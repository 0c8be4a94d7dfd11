# Pricing where each item has at most two, or at most four, customers.
# Source: Chalermsook, Kintali, Lipton and Nanongkai, "Graph pricing problem on bounded treewidth, bounded genus and
# k-partite graphs", Section 6.

use "narrow_prices.spec"

function customers_of_degree(items, rows, most) {
  let customers = numbered_customers(items, rows)
  var load = [0 for item in items]
  for (wanted, _) in customers {
    for i in wanted { load[i] += 1 }
  }
  for i in 1..count(items) {
    if load[i] > most {
      return refuse("{} has degree {}, and this algorithm takes at most {}", [items[i], load[i], most])
    }
  }
  return customers
}

# Trails that use each edge once, as steps (edge, tail, head). An open one joins two vertices of odd degree.
function edge_trails(ends) {
  let vertices = {v for pair in ends for v in pair}
  var unused[v in vertices] = {}
  for edge in 1..count(ends) {
    for v in ends[edge] { unused[v] |= {edge} }
  }
  var trails = []
  for odd_only in [true, false] {
    for start in vertices {
      if odd_only and count(unused[start]) mod 2 == 0 { continue }
      var (trail, tail) = ([], start)
      while count(unused[tail]) > 0 {
        let edge = max(unused[tail])
        let head = ends[edge][1] + ends[edge][2] - tail
        unused[tail] -= {edge}
        unused[head] -= {edge}
        trail += [(edge, tail, head)]
        tail = head
      }
      if count(trail) > 0 { trails += [trail] }
    }
  }
  return trails
}

# At a vertex of the buyers' LP, spent budgets lead from each price to a zero, or go round an odd cycle.
function path_and_cycle_prices(items, customers, cheapest) {
  if cheapest { return narrow_prices(items, customers, 0, 2, true) }
  var options = [[0] for item in items]
  for trail in edge_trails([wanted for (wanted, _) in customers]) {
    let size = count(trail)
    let closed = trail[1][2] == trail[size][3]
    let ways = [
      [(customers[edge][2], head) for (edge, _, head) in trail],
      [(customers[edge][2], tail) for (edge, tail, _) in reversed(trail)]
    ]
    var walks = [(0, way, start, if closed then start + size - 2 else size) for way in 1..2 for start in 1..size]
    if closed and size mod 2 == 1 {
      let half = sum(if k mod 2 == 1 then ways[1][k][1] else -ways[1][k][1] for k in 1..size) / 2
      if half > 0 { walks += [(half, 1, 1, size)] }
    }
    for (opening, way, start, stop) in walks {
      var price = opening
      for step in start..stop {
        let (budget, i) = ways[way][(step - 1) mod size + 1]
        price = budget - price
        if price <= 0 { break }
        options[i] += [price]
      }
    }
  }
  return best_listed_prices(items, options, customers, 2, false)
}

function degree_two_prices(items, rows, cheapest) {
  return path_and_cycle_prices(items, customers_of_degree(items, rows, 2), cheapest)
}

# Petersen's split of a graph of degree at most four into two of degree at most two, as positions of edges.
# Along trails, at most two edges enter a vertex and at most two leave it. Each part gets one of either pair.
function two_factors(ends) {
  let steps = [step for trail in edge_trails(ends) for step in trail]
  let turns = edge_trails([[2 * tail, 2 * head + 1] for (_, tail, head) in steps])
  return [[steps[turn[k][1]][1] for turn in turns for k in 1..count(turn) if k mod 2 != part] for part in 0..1]
}

function degree_four_prices(items, rows, cheapest) {
  let customers = customers_of_degree(items, rows, 4)
  # A customer of one item gets a second end of its own.
  let ends = [(customers[k][1] + [count(items) + k])[1..2] for k in 1..count(customers)]
  let tries = [path_and_cycle_prices(items, [customers[k] for k in part], cheapest) for part in two_factors(ends)]
  return argmax(revenue_at(prices, customers, cheapest) for prices in tries)
}
