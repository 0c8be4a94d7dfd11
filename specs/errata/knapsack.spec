# Kellerer and Pferschy, "A new fully polynomial approximation scheme for the knapsack problem": three printed steps.
# They were read in text extracted from the paper, so a slip may be the extraction's and not the authors'.

use Knapsack

family unit_sizes: Knapsack {
  any profits in bags(1..2, 3)
  items = [(profit, 1) for profit in profits]
  any capacity in 1..3
}

function plain_table(large, most, full) {
  # The least size of each profit, or `full`, and the item that was added to it last.
  if 20 * most * (count(large) + 1) > limit_of("work") { return refuse("the table is too much work", [], "raise eps") }
  var least[units in 0..most] = if units == 0 then 0 else full
  var last = {}
  for item in large {
    for units in reversed(item[1]..most) {
      if least[units - item[1]] + item[2] < least[units] {
        least[units] = least[units - item[1]] + item[2]
        last[units] = item
      }
    }
  }
  return (least, last)
}

function fitting_entries(least, capacity) {
  return [(units, least[units]) for units in least if least[units] <= capacity]
}

function knapsack_without_empty_entry(items, capacity, eps) {
  let listed = [i for i in items]
  let (large, small, unit, most) = profit_classes(listed, capacity, eps)
  let entries = fitting_entries(plain_table(large, most, capacity + 1)[1] - {0}, capacity)
  let (units, filling) = best_filled(entries, listed, small, unit, capacity)
  return [listed[at] for at in recovered_items(large, units, capacity) + filling]
}

# Step 2 leaves out j = 0, so it finds nothing when every item is small. Repair: include it.
algorithm without_empty_entry for Knapsack {
  given eps: real > 0 default 2/3
  assign take = knapsack_without_empty_entry(items, capacity, eps)
  guarantee ALG >= (1 - eps) * OPT
}

verify without_empty_entry on unit_sizes expect refuted


function knapsack_one_pass_value(items, capacity, eps) {
  # The value at the end of Step 2, with the table as printed.
  let listed = [i for i in items]
  let (large, small, unit, most) = profit_classes(listed, capacity, eps)
  var least = plain_table([], most, capacity + 1)[1]
  for step in {item[1] for item in large} {
    let sizes = [item[2] for item in large if item[1] == step]
    var labelled = {}
    for start in 0..most - step {
      if start in labelled or least[start] + sizes[1] >= least[start + step] { continue }
      var (old, used) = (least[start + step], 1)
      least[start + step] = least[start] + sizes[1]
      labelled |= {start + step}
      for steps in 2..(most - start) div step {
        let at = start + steps * step
        let further = if used < count(sizes) then least[at - step] + sizes[used + 1] else capacity + 1
        let anew = old + sizes[1]
        old = least[at]
        if old <= min(anew, further) { break }
        least[at] = min(anew, further)
        used = if anew <= further then 1 else used + 1
        labelled |= {at}
        if used >= count(sizes) { break }
      }
    }
  }
  let (units, filling) = best_filled(fitting_entries(least, capacity), listed, small, unit, capacity)
  return units * unit + sum(listed[at].profit for at in filling)
}

# Lemma 3's table takes all items of one profit in one pass, and misses sets. Then Lemma 4 fails.
# Repair: a plain 0/1 table, which is slower than the paper claims.
family five_small_items: Knapsack {
  items = [(1, 1), (2, 7), (3, 1), (1, 1), (2, 2)]
  any capacity in 1..12
}

verify on five_small_items: knapsack_one_pass_value(items, capacity, 1/10) >= 9/10 * OPT expect refuted
verify fptas(eps = 1/10) on five_small_items


function knapsack_backtracked_positions(items, capacity, eps) {
  # Step 3 as printed: backtracking, and then the recursion on all of the same items.
  function backtracked(large, target) {
    let (least, last) = plain_table(large, target, capacity + 1)
    var (units, picked) = (target, [])
    while units > 0 {
      let (item, before) = (last[units], least[units])
      picked += [item[3]]
      units -= item[1]
      if least[units] < before - item[2] or (units in last and last[units] == item) { break }
    }
    if units == 0 { return picked }
    let profits = [profit for profit in {item[1] for item in large}]
    let middle = profits[count(profits) div 2 + 1]
    let (low, high) = ([item for item in large if item[1] < middle], [item for item in large if item[1] >= middle])
    let (below, above) = (plain_table(low, units, capacity + 1)[1], plain_table(high, units, capacity + 1)[1])
    let share = argmin(below[part] + above[units - part] for part in 0..units)
    return picked + backtracked(low, share) + backtracked(high, units - share)
  }
  let listed = [i for i in items]
  let (large, small, unit, most) = profit_classes(listed, capacity, eps)
  let entries = fitting_entries(plain_table(large, most, capacity + 1)[1], capacity)
  let (units, filling) = best_filled(entries, listed, small, unit, capacity)
  return backtracked(large, units) + filling
}

# Step 3 recurses on all items after backtracking has used some, so it may take one twice. Repair: halve the items.
algorithm backtracking for Knapsack {
  given eps: real > 0 default 1/3
  let positions = knapsack_backtracked_positions(items, capacity, eps)
  assign take = [[i for i in items][at] for at in {at for at in positions}]
  guarantee count(positions) == count({at for at in positions})
}

verify backtracking on unit_sizes expect refuted
verify fptas(eps = 1/3) on unit_sizes
