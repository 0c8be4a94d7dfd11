# Choose amounts so that the rows whose interval's sum lies within their bounds weigh most.
# Source: Grandoni and Rothvoß, "Prizing on paths: a PTAS for the highway problem".

use "common/dissections.spec"

# A row may miss either bound by a factor of 1 + slack.
problem IntervalFeasibility {
  given n: int >= 1
  given rows: table(first: 1..n, last: 1..n, low: real >= 0, high: real >= 0, weight: real >= 0 default 1)
  given slack: real >= 0 default 0
  assume ordered: all(r.first <= r.last and r.low <= r.high for r in rows)

  find amount[1..n]: real in 0..max(r.high for r in rows default 0)
  let total(r) = sum(amount[s] for s in r.first..r.last)
  maximize sum(r.weight for r in rows if r.low <= (1 + slack) * total(r) and total(r) <= (1 + slack) * r.high)
}

# The amounts, and phi: the weight of rows that they meet within a factor of 1 + 2/delta.
function dissected_amounts(n, rows, gamma, delta, base) {
  let unit = common_divisor([bound for r in rows for bound in [r.low, r.high]])
  let trips = [(r.first, r.last + 1, r.low div unit, r.high div unit, r.weight, 0) for r in rows]
  let top = max(trip[4] for trip in trips default 0)
  let (amounts, phi) = dissected_weights([s for s in 0..n], trips, gamma, delta, base, top)
  return ([unit * min(amounts[s + 1], top) for s in 1..n], phi)
}

# The bicriteria dissection program (Theorem 10 and Figure 4), derandomised, as rebuilt from the paper's prose. `phi` is
# its table's value, and the guarantee is Lemma 12. `phi` is at least `share` times the optimum at slack 0, by Lemma 5
# counted exactly. That is 0 at the defaults, 1/4 at delta = 1, and 1 - O(eps) from gamma = 256 on, which no machine can
# run. Time: O(m n^(gamma + 1) log(nB)) for bounds of up to B units, and O(m n^(base + 2)).
algorithm dissection for IntervalFeasibility {
  given gamma: int >= 2 default 4
  given delta: int >= 1 default 2
  given base: int >= 2 default 2
  assume enough_slack: slack >= 2 / delta
  let plan = dissected_amounts(n, rows, gamma, delta, base)
  let phi = plan[2]
  let share = counted_share(gamma, delta, base, false)
  assign amount = plan[1]
  guarantee ALG >= phi
}

# Every amount is the best single one among those that put some row at its lower bound.
algorithm rival_single_amount for IntervalFeasibility {
  guess level in {0} | {r.low / (r.last - r.first + 1) for r in rows} { assign amount[s in 1..n] = level }
}

# Slack loses nothing.
reduction loosened: IntervalFeasibility -> IntervalFeasibility {
  n = source.n
  rows = [(r.first, r.last, r.low, r.high, r.weight) for r in source.rows]
  slack = source.slack + 1
  guarantee OPT >= source.OPT
}

# The slack that delta = 1 needs.
reduction loosened_by_two: IntervalFeasibility -> IntervalFeasibility {
  n = source.n
  rows = [(r.first, r.last, r.low, r.high, r.weight) for r in source.rows]
  slack = source.slack + 2
}

instance gauges: IntervalFeasibility {
  n = 3
  rows = [(1, 1, 4, 4), (2, 3, 6, 7), (1, 3, 1, 2), (1, 2, 8, 9, 2)]
  slack = 1
}

family loose: IntervalFeasibility {
  n = 2
  any a in {1, 5}
  any b in {2, 12}
  rows = [(1, 1, a, a), (2, 2, b, b + 1), (1, 2, 3, 4)]
  slack = 1
}

family strict: IntervalFeasibility {
  n = 3
  any a in {1, 3, 11}
  any b in {1, 7, 23}
  any c in {2, 30}
  rows = [(1, 1, a, a), (2, 3, b, b), (1, 3, c, c), (2, 2, 1, 1)]
}

# No one amount meets two of these rows, even at slack 2.
family far_apart: IntervalFeasibility {
  n = 5
  any ratio in {10, 11}
  rows = [(s, s, ratio^(s - 1), ratio^(s - 1)) for s in 1..n]
}

solve gauges expect OPT == 4

verify dissection on loose
verify dissection on loose: ALG > phi expect refuted
verify loosened on strict

# Theorem 10: a share of the optimum at slack 0 that follows from the parameters.
verify loosened_by_two with dissection(delta = 1) on strict: ALG >= share * source.OPT and share == 1/4
verify loosened_by_two with dissection(delta = 1) on far_apart: ALG >= source.OPT / 4
verify loosened_by_two with rival_single_amount on far_apart: ALG >= source.OPT / 4 expect refuted

# At these parameters no share holds in general, so this one is the family's alone.
verify loosened with dissection(gamma = 3) on strict: ALG >= 2/3 * source.OPT
verify loosened with dissection(gamma = 3) on strict: ALG >= source.OPT expect refuted
