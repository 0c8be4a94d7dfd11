# Choose items of most profit that fit in the knapsack.
# Source: Kellerer and Pferschy, "A new fully polynomial approximation scheme for the knapsack problem".

problem Knapsack {
  given items: table(profit: real >= 0, size: real > 0)
  given capacity: real > 0

  find take: subset of items
  require room: sum(i.size for i in take) <= capacity
  maximize sum(i.profit for i in take)
}

algorithm by_density for Knapsack {
  greedily add i to take by max i.profit / i.size if fits(i)
}

algorithm by_profit for Knapsack {
  greedily add i to take by max i.profit if fits(i)
}

algorithm better_one for Knapsack {
  best of by_density, by_profit
  guarantee ALG >= OPT / 2
}

instance pebble_and_rock: Knapsack {
  items = [(2, 1), (100, 100)]
  capacity = 100
}

solve pebble_and_rock expect OPT == 100
