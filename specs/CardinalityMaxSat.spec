# Make at most `limit` variables true, so that the satisfied clauses weigh most.
# Source: Sviridenko, "Best possible approximation algorithm for MAX SAT with cardinality constraint".

problem CardinalityMaxSat {
  given Variables: set
  given clauses: table(
    positive: subset of Variables, negative: subset of Variables, weight: real >= 0 default 1, hard: bool default false
  )
  given limit: int >= 0 default count(Variables)

  find truth: subset of Variables
  let satisfied(c) = any(v in truth for v in c.positive) or any(v not in truth for v in c.negative)
  require few: count(truth) <= limit
  require hard: all(satisfied(c) for c in clauses if c.hard)
  maximize sum(c.weight for c in clauses if satisfied(c))
}

# The best solution with fewer than M true variables. Time: O(n^(M - 1)) evaluations.
algorithm few_true for CardinalityMaxSat {
  given M: int >= 1 default 2
  assume affordable: min(count(Variables)^(M - 1), 2^count(Variables)) * count(clauses) <= 10^8
  guess few in {S for size in 0..min(M - 1, limit) for S in subsets(Variables, size)} { assign truth = few }
}

# Solves the LP with exactly k >= M true variables, and draws k times from it, derandomised. Its value is concave in
# k, so the best k is next to the best fractional one. Time: three LPs, and O(k) passes over the clauses.
algorithm draws for CardinalityMaxSat {
  given M: int >= 1 default 2
  assume no_hard_clause: all(not c.hard for c in clauses)
  assume room: min(limit, count(Variables)) >= M
  relax(subject_to = count(truth) >= M)
  let total = sum(frac(v in truth) for v in Variables)
  guess k in {floor(total), ceil(total)} {
    relax(subject_to = count(truth) == k)
    assign truth = derandomized_draws([(v, frac(v in truth)) for v in Variables], clauses, k)
  }
}

# The better of the two. The paper's constant M was not legible; 2 serves on the families here. Time: that of both.
algorithm sviridenko for CardinalityMaxSat {
  given M: int >= 2 default 2
  assume no_hard_clause: all(not c.hard for c in clauses)
  best of few_true(M = M), draws(M = M)
  guarantee ALG >= (1 - exp(-1)) * OPT
}

# The LP sets both variables to a half. Trading one for the other, as pipage rounding does, gives 5.
instance twins: CardinalityMaxSat {
  Variables = {"x", "y"}
  clauses = [({"x"}, {"y"}, 4), ({"y"}, {"x"}, 4), ({"x", "y"}, {}, 1)]
  limit = 1
}

family three_variables: CardinalityMaxSat {
  Variables = 1..3
  any limit in 1..2
  any clauses in subsets({({1}, {}), ({2, 3}, {}), ({3}, {1, 2}), ({}, {2, 3})}, 2)
  any clauses.weight
}

family pairs_to_hit: CardinalityMaxSat {
  Variables = 1..4
  limit = 2
  any pairs in subsets(subsets(Variables, 2), 4) | subsets(subsets(Variables, 2), 6)
  clauses = [(pair, {}) for pair in pairs]
}

family signed_clauses: CardinalityMaxSat {
  Variables = 1..4
  any limit in 2..3
  let possible = {({1}, {2}), ({2}, {1}), ({3}, {4}), ({4}, {3}), ({1, 3}, {}), ({}, {1, 2, 3, 4})}
  any clauses in subsets(possible, 5)
}

solve twins with sviridenko expect ALG == 8 and OPT == 8
solve twins with draws(M = 1) expect ALG == 5  # Below 1 - 1/e, so M is at least 2.

verify sviridenko on three_variables
verify sviridenko on pairs_to_hit
verify sviridenko on signed_clauses

# No small instance is tight: k draws keep 1 - (1 - 1/k)^k of a clause, and the derandomised ones keep more.
verify draws on pairs_to_hit: ALG >= (1 - exp(-1)) * LP
verify draws on pairs_to_hit: ALG >= 0.84 * LP expect refuted
