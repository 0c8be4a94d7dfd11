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

# `shares` pairs each variable with its LP value. Each draw takes the one that leaves the least mean loss. A clause
# fails if no draw hits its positive variables and each negated one is hit. By inclusion and exclusion that is a signed
# sum of terms "no draw hits this set", which stays short as only three negated variables are counted.
function derandomized_draws(shares, clauses, k) {
  var chance = {}
  for (v, share) in shares {
    if share > 0 { chance[v] = share / k }
  }
  var terms = []
  for c in clauses {
    if all(v in chance and v not in c.positive for v in c.negative) {
      let rarest = argsort(chance[v] for v in c.negative)[1..min(3, count(c.negative))]
      for missed in subsets({v for v in rarest}) {
        let avoided = {v for v in c.positive if v in chance} | missed
        terms += [((-1)^count(missed) * c.weight, avoided, 1 - sum(chance[v] for v in avoided))]
      }
    }
  }
  var drawn = {}
  for turn in 1..k {
    var saved[v in chance] = 0
    for (weight, avoided, miss) in terms {
      let amount = weight * miss^(k - turn)
      for v in avoided { saved[v] += amount }
    }
    let next = argmax(saved)
    drawn |= {next}
    terms = [term for term in terms if next not in term[2]]
  }
  return [v for v in drawn]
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

# Tries every solution with at most two true variables, and solves no LP.
algorithm rival_few_true for CardinalityMaxSat {
  few_true(M = 3)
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

family unit_clauses: CardinalityMaxSat {
  Variables = 1..4
  any limit in 3..4
  clauses = [({v}, {}) for v in Variables]
  any clauses.weight in 1..2
}

solve twins with sviridenko expect ALG == 8 and OPT == 8
solve twins with draws(M = 1) expect ALG == 5  # Below 1 - 1/e, so M is at least 2.

verify sviridenko on three_variables
verify sviridenko on pairs_to_hit
verify sviridenko on signed_clauses
verify sviridenko on unit_clauses
verify rival_few_true on unit_clauses expect refuted

# No small instance is tight: k draws keep 1 - (1 - 1/k)^k of a clause, and the derandomised ones keep more.
verify draws on pairs_to_hit: ALG >= (1 - exp(-1)) * LP
verify draws on pairs_to_hit: ALG >= 0.84 * LP expect refuted
