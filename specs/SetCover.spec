# Choose sets of least cost that together hold every element.
# Source: Bar-Yehuda, "One for the price of two: a unified approach for approximating covering problems".

problem SetCover {
  given Elements: set
  given Sets: set
  given members[Sets]: subset of Elements
  given cost[Sets]: real >= 0 default 1

  find chosen: subset of Sets
  require covered: all(any(s in chosen for s in Sets if x in members[s]) for x in Elements)
  minimize sum(cost[s] for s in chosen)
}

# Chvátal's greedy rule.
algorithm greedy for SetCover {
  greedily add s to chosen by min cost[s] / gain(s) if gain(s) > 0
  guarantee ALG <= harmonic(max(count(members[s]) for s in Sets default 0)) * OPT
}

instance staircase: SetCover {
  Elements = 1..3
  members = {"one": {1}, "two": {2}, "three": {3}, "all": {1, 2, 3}}
  cost = {"one": 1, "two": 1/2, "three": 1/3, "all": 1.01}
}

solve staircase expect OPT == 1.01
