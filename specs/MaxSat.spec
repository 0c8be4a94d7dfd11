# Make variables true so that every hard clause holds, and the satisfied clauses weigh most.
# Source: Goemans and Williamson, "New 3/4-approximation algorithms for the maximum satisfiability problem".

problem MaxSat {
  given Variables: set
  given clauses: table(
    positive: subset of Variables, negative: subset of Variables, weight: real >= 0 default 1, hard: bool default false
  )

  find truth: subset of Variables
  let satisfied(c) = any(v in truth for v in c.positive) or any(v not in truth for v in c.negative)
  require hard: all(satisfied(c) for c in clauses if c.hard)
  maximize sum(c.weight for c in clauses if satisfied(c))
}

# Johnson's fair coins, derandomised. Time: linear in the clauses' sizes, times the longest.
algorithm coins for MaxSat {
  assume no_hard_clause: all(not c.hard for c in clauses)
  draw v in truth with probability 1/2
  derandomize
  guarantee ALG >= sum(c.weight * (1 - 1 / 2^count(c.positive | c.negative)) for c in clauses)
  guarantee ALG >= OPT / 2
}

# Each variable is true with its value in the LP, derandomised. Time: one LP.
algorithm rounding for MaxSat {
  assume no_hard_clause: all(not c.hard for c in clauses)
  relax
  draw v in truth with probability frac(v in truth)
  derandomize
  guarantee ALG >= (1 - exp(-1)) * LP
}

# The better of the two. Time: one LP.
algorithm better_one for MaxSat {
  best of coins, rounding
  guarantee ALG >= 3/4 * LP
}

# Leaves every variable false.
algorithm rival_all_false for MaxSat {
  truth = {}
  guarantee ALG >= OPT / 2
}

# The coins alone.
algorithm rival_coins for MaxSat {
  coins
  guarantee ALG >= 3/4 * LP
}

instance all_four: MaxSat {
  Variables = {"x", "y"}
  clauses = [(positive, Variables - positive) for positive in subsets(Variables)]
}

family two_variables: MaxSat {
  Variables = 1..2
  let possible = {(p, n) for p in subsets(Variables) for n in subsets(Variables - p) if count(p | n) > 0}
  any clauses in subsets(possible, 2) | {{(p, Variables - p) for p in subsets(Variables)}}
  any clauses.weight
}

family long_clause: MaxSat {
  any n in 3..4
  Variables = 1..n
  clauses = [if v == 0 then (Variables, {}) else ({}, {v}) for v in 0..n]
  any clauses.weight
}

# The coins may take the unit clause on the first variable, and then lose one of the other two.
family tie_for_coins: MaxSat {
  Variables = 1..2
  any sign in {{}, {1}}
  clauses = [(sign, {1} - sign), (({1} - sign) | {2}, sign), ({}, {2})]
  any clauses.weight
}

family every_formula: MaxSat { any Variables  any clauses }

solve all_four expect OPT == 3 and LP == 4

verify coins on every_formula: ALG >= OPT / 2
verify coins on two_variables
verify rounding on two_variables
verify rounding on long_clause
verify better_one on two_variables
verify better_one on long_clause
verify rival_all_false on two_variables expect refuted
verify rival_all_false on two_variables: ALG >= (1 - exp(-1)) * LP expect refuted
verify better_one on tie_for_coins
verify rival_coins on tie_for_coins expect refuted
verify better_one on two_variables: ALG >= 0.76 * LP expect refuted

# 1 - 1/e is the limit for long clauses; those of two literals give 3/4. Coins give half of the total weight.
verify rounding on two_variables: ALG >= 0.76 * LP expect refuted
verify coins on two_variables: ALG >= 0.51 * sum(c.weight for c in clauses) expect refuted
verify coins on long_clause: ALG >= 0.8 * OPT expect refuted
