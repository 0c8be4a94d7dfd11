# Kellerer and Pferschy, "A new fully polynomial approximation scheme for the knapsack problem": three printed steps.
# They were read in text extracted from the paper, so a slip may be the extraction's and not the authors'.

use Knapsack

family unit_sizes: Knapsack {
  any profits in bags(1..2, 3)
  items = [(profit, 1) for profit in profits]
  any capacity in 1..3
}

# Step 2 leaves out j = 0, so it finds nothing when every item is small. Repair: include it.
algorithm without_empty_entry for Knapsack {
  given eps: real > 0 default 2/3
  assign take = knapsack_without_empty_entry(items, capacity, eps)
  guarantee ALG >= (1 - eps) * OPT
}

verify without_empty_entry on unit_sizes expect refuted


# Lemma 3's table takes all items of one profit in one pass, and misses sets. Then Lemma 4 fails.
# Repair: a plain 0/1 table, which is slower than the paper claims.
family five_small_items: Knapsack {
  items = [(1, 1), (2, 7), (3, 1), (1, 1), (2, 2)]
  any capacity in 1..12
}

verify on five_small_items: knapsack_one_pass_value(items, capacity, 1/10) >= 9/10 * OPT expect refuted
verify fptas(eps = 1/10) on five_small_items


# Step 3 recurses on all items after backtracking has used some, so it may take one twice. Repair: halve the items.
algorithm backtracking for Knapsack {
  given eps: real > 0 default 1/3
  let positions = knapsack_backtracked_positions(items, capacity, eps)
  assign take = [[i for i in items][at] for at in {at for at in positions}]
  guarantee count(positions) == count({at for at in positions})
}

verify backtracking on unit_sizes expect refuted
verify fptas(eps = 1/3) on unit_sizes
