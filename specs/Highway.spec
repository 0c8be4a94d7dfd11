# Set tolls on the segments of one road, for drivers who each make their trip if it is within their budget.
# Source: Grandoni and Rothvoß, "Prizing on paths: a PTAS for the highway problem".

problem Highway {
  given n: int >= 1
  given drivers: table(first: 1..n, last: 1..n, budget: real > 0)
  assume all(d.first <= d.last for d in drivers)

  find toll[1..n]: real in 0..max(d.budget for d in drivers default 0)
  let fare(d) = sum(toll[s] for s in d.first..d.last)
  maximize sum(fare(d) for d in drivers if fare(d) <= d.budget)
}

# The LP of a set of buyers, once `repricing` has said who they are.
problem Takings {
  given n: int >= 1
  given drivers: table(first: 1..n, last: 1..n, budget: real > 0)

  find reach[0..n]: real >= 0  # The tolls up to the end of each segment.
  find paid[drivers]: real >= 0
  let cost(d) = reach[d.last] - reach[d.first - 1]
  require reach[0] == 0
  require all(0 <= reach[s] - reach[s - 1] <= max(d.budget for d in drivers default 0) for s in 1..n)
  maximize sum(paid[d] for d in drivers)
}

# A heuristic: changes one toll, or moves some of it nearby, with less and less noise. Time: O(nm log m) a sweep.
algorithm annealing for Highway {
  given sweeps: int >= 1 default 40
  assign toll = annealed_highway_tolls(n, drivers, sweeps)
}

# The best single toll for all segments (Guruswami et al.). Time: O(m log m).
algorithm uniform for Highway {
  let level = best_uniform_price([(d.budget, d.last - d.first + 1) for d in drivers])
  let size = sum(d.last - d.first + 1 for d in drivers)
  assign toll[s in 1..n] = level
  guarantee ALG * (if size <= 10^5 then harmonic(size) else 1 + ln(size)) >= OPT
}

# All trips start or end at one tollbooth (Guruswami et al.). Time: O(nm + m log m).
algorithm rooted for Highway {
  assign toll = rooted_tolls([(s - 1, s) for s in 1..n], [(d.first - 1, d.last, d.budget) for d in drivers], drivers)
  guarantee ALG == OPT
}

# Halves the road again and again. The trips over the middles of one level make rooted problems, on either side; the
# best level and side is kept (Balcan and Blum). Time: O(nm + m log m).
algorithm balcan_blum for Highway {
  let halvings = count(k for k in 1..62 if 2^k <= n)
  assign toll = halving_tolls(n, drivers)
  guarantee ALG >= OPT / (2 * halvings + 1)
}

# Keeps the buyers of a first answer, and finds their best tolls by LP (Section 1.3). The first answer is that of
# `annealing`, or with no sweeps that of `balcan_blum`. Time: that, and one LP.
algorithm repricing for Highway {
  given sweeps: int >= 0 default 150
  assign toll = if sweeps == 0 then halving_tolls(n, drivers) else annealed_highway_tolls(n, drivers, sweeps)
  let buyers = {d for d in drivers if fare(d) <= d.budget}
  let before = sum(fare(d) for d in buyers)
  relax(Takings, subject_to = all(paid[d] <= d.budget and paid[d] == (d in buyers) * cost(d) for d in drivers))
  assign toll[s in 1..n] = frac(reach[s]) - frac(reach[s - 1])
  guarantee ALG >= before
}

# The dissection program (Figure 1), derandomised (Corollary 8), as rebuilt from the paper's prose. `phi` is its table's
# value, and the guarantee is Lemma 3. The paper's ratio needs base = 1/eps, delta = base / 2 and gamma = base^base with
# eps <= 1/4, so gamma >= 256, which no machine can run: read the certified gap instead.
# Time: O(m n^(gamma + 1) log(nB)) for budgets of up to B units, and O(m n^(base + 2)) for the smallest parts.
algorithm dissection for Highway {
  given gamma: int >= 2 default 4
  given delta: int >= 1 default 2
  given base: int >= 2 default 2
  let trips = [(d.first - 1, d.last, d.budget) for d in drivers]
  let plan = dissected_tolls([(s - 1, s) for s in 1..n], trips, gamma, delta, base, 1, 2)
  let phi = plan[2]
  assign toll = plan[1]
  guarantee ALG >= delta / (delta + 2) * phi
}

instance bypass: Highway {
  n = 3
  drivers = [(1, 1, 2), (1, 2, 3), (2, 3, 6), (1, 3, 5), (3, 3, 4)]
}

family three_drivers: Highway {
  n = 3
  any drivers in [
    [(1, 1), (1, 2), (2, 3)],
    [(1, 2), (2, 3), (1, 3)],
    [(1, 1), (2, 2), (1, 3)],
    [(2, 2), (2, 2), (2, 3)]
  ]
  any drivers.budget
}

family common_end: Highway {
  n = 3
  any drivers in [[(1, 1), (1, 2), (1, 3)], [(1, 3), (2, 3), (2, 3)], [(1, 1), (2, 2), (2, 3)]]
  any drivers.budget
}

family spread_budgets: Highway {
  n = 3
  any drivers in [[(1, 1), (1, 2), (2, 3)]]
  any drivers.budget in {1, 4, 7}
}

# Lemma 5 at eps = 1/4, by counting the shifts x and y, for a total toll of 256. A trip is good if it lies within one
# smallest part, or spans delta = 2 of them.
lemma most_shifts_are_good {
  any fare in {1, 2, 3, 5, 7, 9, 15, 17, 31, 33, 63, 65, 127, 129, 200, 256}
  any start in {0, 256 - fare}
  let good(a, part) = a div part == (a + fare - 1) div part or (a + fare) div part - ceil(a / part) >= 2
  show count(x for x in 1..256 for y in 1..4 if good(start + x, 4^y)) >= (1 - 3/4) * 256 * 4
}

solve bypass expect OPT == 15
solve bypass with repricing expect ALG == 15

verify annealing(sweeps = 10) on spread_budgets
verify uniform on three_drivers
verify uniform on three_drivers: ALG >= 0.6 * OPT expect refuted
verify rooted on common_end
verify balcan_blum on three_drivers
verify balcan_blum on three_drivers: ALG >= 0.55 * OPT expect refuted
verify repricing(sweeps = 0) on spread_budgets
verify repricing(sweeps = 0) on spread_budgets: ALG == before expect refuted

verify dissection on spread_budgets
verify dissection(gamma = 3, delta = 1, base = 3) on spread_budgets
verify dissection on spread_budgets: ALG >= 0.6 * phi expect refuted

# Corollary 4, where one smallest part can hold all the tolls: the table then reaches the optimum.
verify dissection(gamma = 2, base = 7) on spread_budgets: phi >= OPT or sum(d.budget for d in drivers) > 7
verify dissection on spread_budgets: phi >= OPT expect refuted
verify most_shifts_are_good
