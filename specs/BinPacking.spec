# Pack the items into the fewest bins of one capacity.
# Source: Johnson, Demers, Ullman, Garey and Graham, "Worst-case performance bounds for simple one-dimensional packing
# algorithms"; Dósa and Sgall, "First Fit bin packing: a tight analysis"; Dósa, "The tight bound of First Fit Decreasing
# bin-packing algorithm is FFD(I) ≤ 11/9 OPT(I) + 6/9".

problem BinPacking {
  given Items: set
  given size[Items]: real > 0
  given capacity: real > 0
  assume each_fits: all(size[i] <= capacity for i in Items)
  let Bins = 1..count(Items)

  find bin[Items]: Bins
  find used: subset of Bins
  let load(b) = sum(size[i] for i in Items if bin[i] == b)
  require fits: all(load(b) <= capacity * (b in used) for b in Bins)
  minimize count(used)
}

# Only the last bin is open. Time: O(n).
algorithm next_fit for BinPacking {
  show sum(size) <= sum(OPT.load(b) for b in Bins) <= capacity * OPT
  var last = 0
  var level[b in Bins] = 0
  var packed = 0
  for i in Items {
    invariant 0 <= last <= count(done) and all(bin[j] in 1..last for j in done)
    invariant all(level[b] == sum(size[j] for j in done if bin[j] == b) for b in Bins)
    invariant all(0 <= level[b] <= capacity * (b <= last) for b in Bins)
    invariant packed == sum(size[j] for j in done) and packed >= 0
    invariant last == 0 or capacity * (last - 1) + level[last] < 2 * packed
    show count(done) < count(Items) and level[last + 1] == 0
    if last == 0 or level[last] + size[i] > capacity { last += 1 }
    show capacity * (last - 1) + level[last] < 2 * packed + size[i]
    bin[i] = last
    level[last] += size[i]
    packed += size[i]
  }
  used = 1..last
  show all(load(b) == level[b] for b in Bins)
  show ALG == last and sum(size) >= 0
  guarantee ALG <= 2 * OPT
}

# Each item goes to the first bin with room for it. Time: O(n × bins).
algorithm first_fit for BinPacking {
  given decreasing: bool default false
  show sum(size) <= sum(OPT.load(b) for b in Bins) <= capacity * OPT
  var last = 0
  var level[b in Bins] = 0
  for i in argsort(-size[j] * decreasing for j in Items) {
    invariant 0 <= last <= count(done) and all(bin[j] in 1..last for j in done)
    invariant all(level[b] == sum(size[j] for j in done if bin[j] == b) for b in Bins)
    invariant all(0 <= level[b] <= capacity * (b <= last) for b in Bins)
    invariant sum(level) == sum(size[j] for j in done) and all(level[b] > 0 for b in 1..last)
    invariant all(level[a] + level[b] > capacity for a in 1..last for b in 1..last if a != b)
    show count(done) < count(Items)
    let chosen = first(b for b in 1..last if level[b] + size[i] <= capacity default last + 1)
    last = max(last, chosen)
    bin[i] = chosen
    level[chosen] += size[i]
  }
  used = 1..last
  show all(load(b) == level[b] for b in Bins)
  show ALG == last and sum(size) >= 0

  # All bins but the emptiest are more than half full.
  if last > 0 and OPT >= 0 {
    let low = argmin(level[b] for b in 1..last)
    show all(2 * level[b] >= capacity for b in 1..last if b != low)
    show capacity * sum(1 for b in 1..last) - capacity < 2 * sum(level)
  }
  guarantee ALG <= 2 * OPT
  guarantee ALG <= 17/10 * OPT
}

# First fit, the largest items first. Time: O(n log n + n × bins).
algorithm first_fit_decreasing for BinPacking {
  first_fit(decreasing = true)
  guarantee ALG <= 2 * OPT
  guarantee ALG <= 3/2 * OPT
  guarantee ALG <= 11/9 * OPT + 6/9
}

algorithm rival_own_bin for BinPacking {
  bin[i in Items] = count(j for j in Items if j <= i)
  used = Bins
  guarantee ALG <= 2 * OPT
}

algorithm rival_last_bin for BinPacking {
  next_fit
  guarantee ALG <= 17/10 * OPT
}

algorithm rival_unsorted for BinPacking {
  first_fit
  guarantee ALG <= 3/2 * OPT
}

instance six: BinPacking {
  size = [4, 4, 3, 3, 3, 3]
  capacity = 10
}

family every_input: BinPacking {
  any Items
  any size
  any capacity
}

family four_items: BinPacking {
  any n in 1..4
  Items = 1..n
  capacity = 1
  any size
}

# Next fit takes 7 bins for the first list, where 4 are enough. First fit takes 5 for the second, where 3 are enough.
# First fit decreasing takes 3 for the third, where 2 are enough.
family hard_lists: BinPacking {
  any size in [[1, 100, 1, 100, 1, 100, 1], [8, 8, 44, 41, 41, 51, 51, 51], [40, 40, 30, 30, 30, 30]]
  capacity = 100
}

solve six expect OPT == 2
solve six with first_fit_decreasing expect ALG == 3

verify next_fit on every_input
verify rival_own_bin on four_items expect refuted
verify next_fit on four_items

verify first_fit on every_input: ALG <= 2 * OPT
verify first_fit on four_items
verify first_fit on hard_lists
verify rival_last_bin on hard_lists expect refuted

verify first_fit_decreasing on every_input: ALG <= 2 * OPT
verify first_fit_decreasing on four_items
verify first_fit_decreasing on hard_lists
verify rival_unsorted on hard_lists expect refuted
verify first_fit_decreasing on hard_lists: ALG <= 1.49 * OPT expect refuted
