# Choose sets of least cost that together hold every element.
# Source: Bar-Yehuda, "One for the price of two: a unified approach for approximating covering problems".

problem SetCover {
  given Elements: set
  given Sets: set
  given members[Sets]: subset of Elements
  given cost[Sets]: real >= 0 default 1
  let frequency(x) = count(s for s in Sets if x in members[s])
  let largest_frequency = max(frequency(x) for x in Elements default 1)

  find chosen: subset of Sets
  require covered: all(any(s in chosen for s in Sets if x in members[s]) for x in Elements)
  minimize sum(cost[s] for s in chosen)
}

# Chvátal's greedy rule. Time: O(s log s), where s is the sum of the sets' sizes.
algorithm greedy for SetCover {
  greedily add s to chosen by min cost[s] / gain(s) if gain(s) > 0
  guarantee ALG <= harmonic(max(count(members[s]) for s in Sets default 0)) * OPT
}

# Bar-Yehuda and Even's local ratio, within the largest number of sets that share an element. Time: O(s).
algorithm local_ratio for SetCover {
  local_ratio
  prune
  guarantee ALG <= largest_frequency * OPT
}

# Hochbaum's rounding, to the same ratio. Time: one LP.
algorithm rounding for SetCover {
  relax
  assign chosen = {s for s in Sets if largest_frequency * frac(s in chosen) >= 1}
  guarantee ALG <= largest_frequency * LP
}

instance staircase: SetCover {
  Elements = 1..3
  members = {"one": {1}, "two": {2}, "three": {3}, "all": {1, 2, 3}}
  cost = {"one": 1, "two": 1/2, "three": 1/3, "all": 1.01}
}

family three_sets: SetCover {
  Elements = 1..3
  Sets = 1..3
  any parts in bags(subsets(Elements), 3)
  members = [part for part in parts]
  any cost
}

family staircases: SetCover {
  any n in 1..3
  Elements = 1..n
  Sets = 0..n
  members[s in Sets] = if s == 0 then Elements else {s}
  any cost
}

solve staircase expect OPT == 1.01
solve staircase with greedy expect ALG == 11/6

verify greedy on three_sets
verify greedy on staircases
verify local_ratio on three_sets
verify rounding on three_sets
worst ALG / OPT of greedy on staircases expect 11/6
# Both are tight where two sets share each element.
verify local_ratio on three_sets: ALG <= 1.99 * OPT expect refuted
verify rounding on three_sets: ALG <= 1.99 * LP expect refuted
