# Choose items of most profit that fit in the knapsack.
# Source: Kellerer and Pferschy, "A new fully polynomial approximation scheme for the knapsack problem".

problem Knapsack {
  given items: table(profit: real >= 0, size: real > 0)
  given capacity: real > 0

  find take: subset of items
  require room: sum(i.size for i in take) <= capacity
  maximize sum(i.profit for i in take)
}

# Dantzig's bound: if the densest items are taken and the next overflows, no packing beats them all together.
lemma split_item {
  given items: table(profit: real >= 0, size: real > 0)
  given taken: subset of items
  given other: subset of items
  given split: items
  let rate = split.profit / split.size
  assume all(i.profit / i.size >= rate for i in taken) and all(i.profit / i.size <= rate for i in other - taken)
  assume sum(i.size for i in other) <= sum(i.size for i in taken) + split.size
  show rate >= 0 and rate * split.size == split.profit
  show all(i.profit >= rate * i.size for i in taken) and all(i.profit <= rate * i.size for i in other - taken)
  show sum(i.profit - rate * i.size for i in other) <= sum(i.profit - rate * i.size for i in taken)
  show sum(i.profit for i in other) <= sum(i.profit for i in taken) + split.profit
}

# The densest item that fits, again and again. It has no ratio, but loses at most one item. Time: O(n log n).
algorithm by_density for Knapsack {
  let top = max(i.profit for i in items if i.size <= capacity default 0)
  let waiting(j) = j not in take and j.size <= capacity
  show top >= 0 and all(i.size <= capacity for i in OPT.take)

  greedily add i to take by max i.profit / i.size if fits(i) {
    invariant sum(j.size for j in take) <= capacity
    invariant ALG + top >= OPT or all(j.profit / j.size >= k.profit / k.size for j in take for k in items if waiting(k))
    show sum(j.size for j in take) >= 0 and sum(j.size for j in take) + i.size <= capacity
    let next = argmax(j.profit / j.size for j in items if waiting(j))
    if ALG + top < OPT and sum(j.size for j in take) + next.size > capacity {
      use split_item(items = items, taken = take, other = OPT.take, split = next)
    }
    show ALG + top >= OPT or fits(next)
  }

  if ALG + top < OPT {
    show any(waiting(j) for j in OPT.take)
    let split = argmax(j.profit / j.size for j in items if waiting(j))
    show sum(j.size for j in take) + split.size > capacity
    use split_item(items = items, taken = take, other = OPT.take, split = split)
  }
  guarantee ALG + max(i.profit for i in items if i.size <= capacity default 0) >= OPT
}

# The most profitable item that fits, again and again. It has no ratio. Time: O(n log n).
algorithm by_profit for Knapsack {
  greedily add i to take by max i.profit if fits(i) {
    invariant sum(j.size for j in take) <= capacity and ALG >= 0
    invariant take == {} or all(ALG >= j.profit for j in items if j.size <= capacity)
    show take != {} or all(fits(j) for j in items if j.size <= capacity)
  }
  guarantee ALG >= max(i.profit for i in items if i.size <= capacity default 0)
}

# The better of the two (Proposition 1). Time: O(n log n).
algorithm better_one for Knapsack {
  best of by_density, by_profit
  guarantee ALG >= OPT / 2
}

# Step 1. Gives the large items as (units of profit, size, position), the positions of the small ones by falling
# density, the unit, and the most units that a packing can have.
function profit_classes(items, capacity, eps) {
  let useful = [at for at in 1..count(items) if items[at].size <= capacity and items[at].profit > 0]
  let fitting = argsort(-items[at].profit / items[at].size for at in useful)
  var (greedy, room) = (0, capacity)
  for at in fitting {
    if items[at].size <= room {
      greedy += items[at].profit
      room -= items[at].size
    }
  }
  let parts = ceil(2 / eps)
  let unit = max([greedy] + [items[at].profit for at in fitting]) / parts^2

  # By bisection, whose comparisons stay linear where a quotient of two unknowns would not.
  function class_of(profit) {
    var (low, high) = (parts, parts^2)
    while high - low > 1 {
      let middle = (low + high) div 2
      if profit > middle * unit { low = middle } else { high = middle }
    }
    return low - (low mod parts) mod (low div parts)
  }
  let rounded = [(class_of(items[at].profit), items[at].size, at) for at in fitting if items[at].profit > parts * unit]
  var (large, seen) = ([], {})
  for (units, size, at) in argsort((item[1], item[2]) for item in rounded) {
    seen[units] = if units in seen then seen[units] + 1 else 1
    if seen[units] * units <= 2 * parts^2 { large += [(units, size, at)] }
  }
  return (large, [at for at in fitting if items[at].profit <= parts * unit], unit, 2 * parts^2)
}

# The 0/1 table by profits, as (units, least size) without the dominated entries. More than `most` units count as
# `most`.
function profit_table(large, most, capacity) {
  var entries = [(0, 0)]
  for (gain, size, _) in large {
    let more = [(min(units + gain, most), used + size) for (units, used) in entries if used + size <= capacity]
    let merged = argsort(entry[1] for entry in entries + more)
    entries = []
    for (units, used) in merged {
      while count(entries) > 0 and entries[count(entries)][2] >= used {
        entries = entries[1..count(entries) - 1]
      }
      if count(entries) == 0 or entries[count(entries)][1] < units { entries += [(units, used)] }
    }
  }
  return entries
}

# Step 2. The units of the entry that gives most once small items fill it up, and those items.
function best_filled(entries, items, small, unit, capacity) {
  var sums[k in 0..count(small)] = (0, 0)
  for k in 1..count(small) {
    sums[k] = (sums[k - 1][1] + items[small[k]].size, sums[k - 1][2] + items[small[k]].profit)
  }
  var filled = []
  for (units, used) in entries {
    var (low, high) = (0, count(small) + 1)
    while high - low > 1 {
      let middle = (low + high) div 2
      if sums[middle][1] + used <= capacity { low = middle } else { high = middle }
    }
    filled += [(units, low)]
  }
  let (units, k) = argmax(each[1] * unit + sums[each[2]][2] for each in filled default (0, 0))
  return (units, small[1..k])
}

# Step 3. The positions of the smallest set that reaches the target. The halves share no item.
function recovered_items(large, target, capacity) {
  function share_of(front, back) {
    let other = profit_table(back, target, capacity)
    var (at, pairs) = (count(other), [])
    for (units, used) in profit_table(front, target, capacity) {
      while at > 1 and units + other[at - 1][1] >= target { at -= 1 }
      if units + other[at][1] >= target { pairs += [(units, used + other[at][2])] }
    }
    return argmin(pair[2] for pair in pairs)[1]
  }
  if target <= 0 { return [] }
  if count(large) == 1 { return [large[1][3]] }
  let (front, back) = (large[1..count(large) div 2], large[count(large) div 2 + 1..count(large)])
  let share = share_of(front, back)
  return recovered_items(front, share, capacity) + recovered_items(back, target - share, capacity)
}

function knapsack_by_profit_classes(items, capacity, eps) {
  let listed = [i for i in items]
  let (large, small, unit, most) = profit_classes(listed, capacity, eps)
  if 20 * count(large) * min(most, 2^count(large)) > limit_of("work") {
    let parts = max(1, floor(sqrt(limit_of("work") div (40 * count(large)))))
    let cause = "a table of {} profits for {} large items is too much work; take eps = 2/{} or more"
    return refuse(cause, [most, count(large), parts], "raise eps, or raise --limit work=N")
  }
  let (units, filling) = best_filled(profit_table(large, most, capacity), listed, small, unit, capacity)
  return [listed[at] for at in argsort(at for at in recovered_items(large, units, capacity) + filling)]
}

# The paper's profit classes (Theorem 7), with the three repairs of errata/knapsack.spec: the empty set is an entry,
# the table is a plain 0/1 table, and the items are recovered by halving their list.
# Time: O(n log n + n log(1/eps) + min(n, 1/eps²) / eps²), where the paper claims min(n, log(1/eps) / eps) for the
# minimum. Space: the paper's O(n + 1/eps²).
algorithm fptas for Knapsack {
  given eps: real > 0 default 1/10
  assign take = knapsack_by_profit_classes(items, capacity, eps)
  guarantee ALG >= (1 - eps) * OPT
}

# The densest items alone.
algorithm rival_by_density for Knapsack {
  by_density
  guarantee ALG >= OPT / 2
}

# The most profitable items alone.
algorithm rival_by_profit for Knapsack {
  by_profit
  guarantee ALG + max(i.profit for i in items if i.size <= capacity default 0) >= OPT
}

# The better of the two greedy rules, whatever eps is asked.
algorithm rival_better_one for Knapsack {
  given eps: real > 0 default 1/10
  better_one
  guarantee ALG >= (1 - eps) * OPT
}

instance pebble_and_rock: Knapsack {
  items = [(2, 1), (100, 100)]
  capacity = 100
}

family any_profits: Knapsack {
  any sizes in bags(1..3, 3)
  items = [(1, size) for size in sizes]
  any items.profit
  capacity = 4
}

family any_sizes: Knapsack {
  any profits in bags({1, 4, 6, 7}, 3)
  items = [(profit, 1) for profit in profits]
  any items.size
  capacity = 1
}

family five_items: Knapsack {
  any picked in bags({(1, 1), (2, 1), (2, 2), (3, 2), (9, 4), (10, 5), (11, 5)}, 5)
  items = [item for item in picked]
  any capacity in {7, 10}
}

# One item just too large to go with either of two halves.
family halves: Knapsack {
  items = [(1, 101), (1, 100), (1, 100)]
  any items.profit
  capacity = 200
}

family one_or_two: Knapsack {
  any profit in 5..11
  items = [(profit, 6), (5, 5), (5, 5)]
  any capacity in 9..11
}

family rock_and_pebbles: Knapsack {
  any pebbles in 1..4
  items = [(3, 4)] + [(2, 1) for _ in 1..pebbles]
  capacity = 4
}

family every_input: Knapsack { any items  any capacity }

solve pebble_and_rock expect OPT == 100
solve pebble_and_rock with by_density expect ALG == 2
solve pebble_and_rock with fptas(eps = 1/100) expect ALG == 100

verify by_density on every_input
verify by_profit on every_input
verify better_one on every_input
verify better_one on any_profits
verify better_one on any_sizes
verify rival_by_density on any_sizes expect refuted
verify rival_by_density on every_input:
  ALG >= max(i.profit for i in items if i.size <= capacity default 0) expect refuted
verify by_density on rock_and_pebbles
verify rival_by_profit on rock_and_pebbles expect refuted
verify better_one on any_sizes: ALG >= 0.6 * OPT expect refuted
verify better_one on halves
verify better_one on halves: ALG >= 0.51 * OPT expect refuted
verify fptas(eps = 2/3) on any_profits
verify fptas(eps = 1/2) on any_sizes
verify fptas(eps = 1/2) on five_items
verify fptas(eps = 1/10) on five_items
verify fptas(eps = 1/10) on one_or_two
verify rival_better_one(eps = 1/10) on one_or_two expect refuted

# No small instance is tight, as the proof adds a loss on large items to one on small items.
verify fptas(eps = 1/2) on five_items: ALG >= (1 - eps / 4) * OPT expect refuted
