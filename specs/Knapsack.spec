# Choose items of most profit that fit in the knapsack.
# Source: Kellerer and Pferschy, "A new fully polynomial approximation scheme for the knapsack problem".

problem Knapsack {
  given items: table(profit: real >= 0, size: real > 0)
  given capacity: real > 0

  find take: subset of items
  require room: sum(i.size for i in take) <= capacity
  maximize sum(i.profit for i in take)
}

# The densest item that fits, again and again. It has no ratio. Time: O(n log n).
algorithm by_density for Knapsack {
  greedily add i to take by max i.profit / i.size if fits(i)
}

# The most profitable item that fits, again and again. It has no ratio. Time: O(n log n).
algorithm by_profit for Knapsack {
  greedily add i to take by max i.profit if fits(i)
}

# The better of the two (Proposition 1). Time: O(n log n).
algorithm better_one for Knapsack {
  best of by_density, by_profit
  guarantee ALG >= OPT / 2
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

solve pebble_and_rock expect OPT == 100
solve pebble_and_rock with by_density expect ALG == 2
solve pebble_and_rock with fptas(eps = 1/100) expect ALG == 100

verify better_one on any_profits
verify better_one on any_sizes
verify better_one on any_sizes: ALG >= 0.6 * OPT expect refuted
verify better_one on halves
verify better_one on halves: ALG >= 0.51 * OPT expect refuted
verify fptas(eps = 2/3) on any_profits
verify fptas(eps = 1/2) on any_sizes
verify fptas(eps = 1/2) on five_items
verify fptas(eps = 1/10) on five_items

# No small instance is tight, as the proof adds a loss on large items to one on small items.
verify fptas(eps = 1/2) on five_items: ALG >= (1 - eps / 4) * OPT expect refuted
