# Tolls where all trips share an end (Guruswami, Hartline, Karlin, Kempe, Kenyon and McSherry, "On profit-maximizing
# envy-free pricing"), and what roads and trees share. A trip is (start, end, budget).

use "item_prices.spec"

# A tree's places numbered from the root, parents first; each one's parent, or 0; and each road's lower end.
function hung_from(root, roads) {
  var near[place in {root} | {road[k] for road in roads for k in 1..2}] = []
  for (u, v) in roads {
    near[u] += [v]
    near[v] += [u]
  }
  var (number, parents, order, next) = ({}, [0], [root], 1)
  number[root] = 1
  while next <= count(order) {
    for other in near[order[next]] {
      if other in number { continue }
      order += [other]
      parents += [next]
      number[other] = count(order)
    }
    next += 1
  }
  return (number, parents, [max(number[u], number[v]) for (u, v) in roads])
}

# The best revenue from trips (place, budget) to place 1, and the toll above each place. Each fare is 0 or a budget.
function fares_to_root(parents, trips) {
  let size = count(parents)
  var (fares, ranked) = ([0], [])
  for (place, budget) in argsort(trip[2] for trip in trips if trip[1] > 1) {
    if budget > fares[count(fares)] { fares += [budget] }
    ranked += [(place, count(fares))]
  }
  let kinds = count(fares)
  if 20 * size * kinds > limit_of("work") {
    return refuse("a table of {} places by {} budgets is past the limit", [size, kinds], "raise --limit work=N")
  }
  var ending[place in 1..size, k in 1..kinds] = 0
  for (place, k) in ranked { ending[place, k] += 1 }
  var below[place in 1..size, k in 1..kinds] = 0  # The most that lower places pay, if this one has fare k.
  var picks[place in 1..size, k in 1..kinds] = 0  # The best fare, if the parent has fare k.
  for place in reversed(2..size) {
    var (buyers, pick, most) = (0, 0, 0)
    for k in reversed(1..kinds) {
      buyers += ending[place, k]
      let earned = below[place, k] + buyers * fares[k]
      if pick == 0 or earned >= most {
        pick = k
        most = earned
      }
      picks[place, k] = pick
      below[parents[place], k] += most
    }
  }
  var chosen = [1]
  for place in 2..size { chosen += [picks[place, chosen[parents[place]]]] }
  return (below[1, 1], [fares[chosen[place]] - fares[chosen[max(parents[place], 1)]] for place in 1..size])
}

# `rows` name the trips in a refusal.
function rooted_tolls(roads, trips, rows) {
  let moving = [k for k in 1..count(trips) if trips[k][1] != trips[k][2]]
  if count(moving) == 0 { return [0 for road in roads] }
  var roots = [trips[moving[1]][1], trips[moving[1]][2]]
  for k in moving {
    roots = [root for root in roots if root == trips[k][1] or root == trips[k][2]]
    if count(roots) == 0 {
      return refuse("the trips have no common end: {} misses any that those before it share", [rows[k]])
    }
  }
  let (number, parents, lower) = hung_from(roots[1], roads)
  let tolls = fares_to_root(parents, [(max(number[u], number[v]), budget) for (u, v, budget) in trips if u != v])[2]
  return [tolls[place] for place in lower]
}
