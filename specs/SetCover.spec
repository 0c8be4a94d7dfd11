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
  # The proof charges each new element to a set of the optimum that holds it.
  var open = Elements
  var left[t in Sets] = count(members[t])
  let charged(t) = cost[t] * (harmonic(count(members[t])) - harmonic(left[t]))
  let holders(x) = count(t for t in OPT.chosen if x in members[t])
  show all(holders(x) >= 1 for x in Elements)

  greedily add s to chosen by min cost[s] / gain(s) if gain(s) > 0 {
    invariant open <= Elements
    invariant all((x in open) != any(t in chosen for t in Sets if x in members[t]) for x in Elements)
    invariant all(left[t] == count(x for x in open if x in members[t]) for t in Sets)
    invariant all(left[t] >= 0 for t in Sets)
    invariant ALG <= sum(charged(t) for t in OPT.chosen)
    let before = left
    let shared(t) = count(x for x in open if x in members[t] and x in members[s])
    let share(t) = cost[t] * (harmonic(before[t]) - harmonic(before[t] - shared(t)))
    show all(gain(t) == left[t] for t in Sets) and all(left[t] == 0 for t in chosen)
    show left[s] >= 1
    let rate = cost[s] / left[s]
    show rate >= 0 and all(rate * left[t] <= cost[t] for t in Sets)
    show all(0 <= shared(t) <= left[t] for t in Sets)
    show all(rate * shared(t) <= share(t) for t in Sets)
    show left[s] <= sum(holders(x) for x in open if x in members[s]) <= sum(shared(t) for t in OPT.chosen)
    show cost[s] <= rate * sum(shared(t) for t in OPT.chosen) <= sum(share(t) for t in OPT.chosen)
    let owed = sum(charged(t) for t in OPT.chosen) + sum(share(t) for t in OPT.chosen)
    show all(count(x for x in open - members[s] if x in members[t]) == before[t] - shared(t) for t in Sets)
    left[t in Sets] = before[t] - shared(t)
    show sum(charged(t) for t in OPT.chosen) == owed
    open -= members[s]
  }

  if open != {} {
    let missed = first(open)
    let holder = first(t for t in OPT.chosen if missed in members[t])
    show holder in chosen and missed not in open
  }
  show all(x not in open for x in Elements)
  let largest = max(count(members[s]) for s in Sets default 0)
  show all(0 <= count(members[t]) <= largest for t in Sets)
  show all(charged(t) <= harmonic(largest) * cost[t] for t in Sets)
  show sum(charged(t) for t in OPT.chosen) <= sum(harmonic(largest) * cost[t] for t in OPT.chosen)
  guarantee ALG <= harmonic(max(count(members[s]) for s in Sets default 0)) * OPT
}

# Bar-Yehuda and Even's local ratio, within the largest number of sets that share an element. Time: O(s).
algorithm local_ratio for SetCover {
  show all(frequency(x) <= largest_frequency for x in Elements) and largest_frequency >= 0
  local_ratio
  show ALG <= largest_frequency * OPT
  let unpruned = ALG
  prune
  show ALG <= unpruned
  guarantee ALG <= largest_frequency * OPT
}

# Hochbaum's rounding, to the same ratio. Time: one LP.
algorithm rounding for SetCover {
  relax
  let top(x) = max(frac(s in chosen) for s in Sets if x in members[s] default 0)
  show all(1 <= sum(frac(s in chosen) for s in Sets if x in members[s]) <= frequency(x) * top(x) for x in Elements)
  show all(frequency(x) <= largest_frequency and top(x) >= 0 for x in Elements)
  show all(largest_frequency * top(x) >= 1 for x in Elements)
  assign chosen = {s for s in Sets if largest_frequency * frac(s in chosen) >= 1}
  guarantee ALG <= largest_frequency * LP
}

# The set with the most new elements, whatever it costs.
algorithm rival_largest for SetCover {
  greedily add s to chosen by max gain(s) if gain(s) > 0
  guarantee ALG <= harmonic(max(count(members[s]) for s in Sets default 0)) * OPT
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

family every_system: SetCover { any Elements  any Sets  any members  any cost }

solve staircase expect OPT == 1.01
solve staircase with greedy expect ALG == 11/6

verify greedy on every_system
verify local_ratio on every_system
verify rounding on every_system
verify greedy on three_sets
verify greedy on staircases
verify local_ratio on three_sets
verify rounding on three_sets
verify rival_largest on three_sets expect refuted
verify rival_largest on three_sets: ALG <= largest_frequency * OPT expect refuted
worst ALG / OPT of greedy on staircases expect 11/6
# Both are tight where two sets share each element.
verify local_ratio on three_sets: ALG <= 1.99 * OPT expect refuted
verify rounding on three_sets: ALG <= 1.99 * LP expect refuted
