# Set tolls on the segments of one road, for drivers who each make their trip if it is within their budget.
# Source: Grandoni and Rothvoß, "Prizing on paths: a PTAS for the highway problem".

use "common/dissections.spec"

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

function annealed_highway_tolls(n, drivers, sweeps) {
  if n * count(drivers) div 8 > limit_of("model") {
    return refuse("{} segments by {} drivers are past the limit", [n, count(drivers)], "raise --limit model=N")
  }
  return anneal_roads(n, [(start..stop, budget) for (start, stop, budget) in drivers], sweeps)
}

# A trip belongs to its segment that the highest power of two divides. One power and one side is priced.
function halving_tolls(n, drivers) {
  var groups = {}  # By the power, and then by that segment.
  for (start, stop, budget) in drivers {
    var power = 1
    while stop - stop mod (2 * power) >= start { power = 2 * power }
    let middle = stop - stop mod power
    if power not in groups { groups[power] = {} }
    if middle not in groups[power] { groups[power][middle] = [] }
    groups[power][middle] += [(middle - start + 2, stop - middle + 1, budget)]
  }
  var (kept, most) = ([0 for s in 1..n], 0)
  for power in groups {
    for leftwards in [true, false] {
      var (tolls, earned) = ([0 for s in 1..n], 0)
      for middle in groups[power] {
        let trips = [(if leftwards then left else right, budget) for (left, right, budget) in groups[power][middle]]
        let size = max(place for (place, _) in trips)
        let (takings, part) = fares_to_root([place - 1 for place in 1..size], trips)
        earned += takings
        for place in 2..size { tolls[if leftwards then middle - place + 2 else middle + place - 1] = part[place] }
      }
      if earned > most {
        kept = tolls
        most = earned
      }
    }
  }
  return kept
}

# A heuristic: changes one toll, or moves some of it nearby, with less and less noise. It falls back to the best single
# toll, which earns `flat`. Time: O(nm log m) a sweep.
algorithm annealing for Highway {
  given sweeps: int >= 1 default 40
  let (level, flat) = best_uniform_offer([(d.budget, d.last - d.first + 1) for d in drivers])
  assign toll = annealed_highway_tolls(n, drivers, sweeps)
  if ALG < flat { assign toll[s in 1..n] = level }
  guarantee ALG >= flat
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
# value. Its tolls, scaled and not, and the best single toll each give a set of buyers, who are repriced by LP. The
# guarantees are Lemma 3, then Theorem 7 with Lemma 5 counted exactly, then those of one toll, which earns `flat`.
# `share` is 0 at the defaults, 1/8 at delta = 1, and tends to 1 as the paper's parameters grow; they start at
# gamma = 256, which no machine can run. No instance within reach shows that one toll misses so small a share.
# Time: O(m n^(gamma + 1) log(nB)) for budgets of up to B units, and O(m n^(base + 2)) for the smallest parts.
algorithm dissection for Highway {
  given gamma: int >= 2 default 4
  given delta: int >= 1 default 2
  given base: int >= 2 default 2
  let trips = [(d.first - 1, d.last, d.budget) for d in drivers]
  let plan = dissected_tolls([(s - 1, s) for s in 1..n], trips, gamma, delta, base, 1, 2)
  let phi = plan[2]
  let share = counted_share(gamma, delta, base, true)
  let size = sum(d.last - d.first + 1 for d in drivers)
  let (level, flat) = best_uniform_offer([(d.budget, d.last - d.first + 1) for d in drivers])
  let starts = [plan[1], [(1 + 2 / delta) * each for each in plan[1]], [level for s in 1..n]]
  guess buyers in {{d for d in drivers if sum(start[d.first..d.last]) <= d.budget} for start in starts} {
    relax(Takings, subject_to = all(paid[d] <= d.budget and paid[d] == (d in buyers) * cost(d) for d in drivers))
    assign toll[s in 1..n] = frac(reach[s]) - frac(reach[s - 1])
  }
  guarantee ALG >= delta / (delta + 2) * phi
  guarantee phi >= share * OPT and ALG >= delta / (delta + 2) * share * OPT
  guarantee ALG >= flat
  guarantee ALG * harmonic(size) >= OPT
}

# The best single toll, held to the share of the optimum that another algorithm guarantees.
algorithm rival_single_toll for Highway {
  given share: real default 1/2
  let level = best_uniform_price([(d.budget, d.last - d.first + 1) for d in drivers])
  assign toll[s in 1..n] = level
  guarantee ALG >= share * OPT
}

# Every toll is the highest budget, held to the guarantee of `uniform`.
algorithm rival_top_toll for Highway {
  let size = sum(d.last - d.first + 1 for d in drivers)
  assign toll[s in 1..n] = max(each.budget for each in drivers default 0)
  guarantee ALG * harmonic(size) >= OPT
}

# Everything is free, held to the guarantee of `annealing`.
algorithm rival_free for Highway {
  let flat = best_uniform_offer([(d.budget, d.last - d.first + 1) for d in drivers])[2]
  assign toll[s in 1..n] = 0
  guarantee ALG >= flat
}

# Halves the first answer of `repricing(sweeps = 0)`, which keeps its buyers, held to the guarantee of `repricing`.
algorithm rival_discount for Highway {
  assign toll = halving_tolls(n, drivers)
  let before = ALG
  assign toll[s in 1..n] = toll[s] / 2
  guarantee ALG >= before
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

# One toll earns 1 / harmonic(n) of the optimum.
family short_trips: Highway {
  n = 4
  any scale in {12, 60}
  drivers = [(s, s, scale / s) for s in 1..n]
}

# Budgets fall as fast as the drivers grow in number, so one toll earns under a fifth of the optimum.
family crowds: Highway {
  n = 7
  let so_far = [0, 1, 3, 9, 27, 81, 243, 750]
  drivers = [(s, s, 1 / so_far[s + 1]) for s in 1..n for copy in 1..so_far[s + 1] - so_far[s]]
}

# The step of Lemma 3: a trip that can afford the pieces that it spans can afford its whole scaled fare.
lemma scaling_keeps_buyers {
  given delta: int >= 1
  given spanned: int >= delta
  given piece: real > 0
  given fare: real >= 0
  given budget: real > 0
  assume fare <= (spanned + 2) * piece and spanned * piece <= budget
  show delta / (delta + 2) * fare <= budget
}

# Lemma 5 and Corollary 6 at eps = 1/4, for every fare.
lemma most_trips_count {
  show counted_share(256, 2, 4, false) >= 1 - 3/4 and counted_share(256, 2, 4, true) >= 1/2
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
verify rival_free on spread_budgets expect refuted
verify uniform on three_drivers
verify rival_top_toll on three_drivers expect refuted
verify uniform on three_drivers: ALG >= 0.6 * OPT expect refuted
verify rooted on common_end
verify rival_single_toll(share = 1) on common_end expect refuted
verify balcan_blum on three_drivers
verify balcan_blum on three_drivers: ALG >= 0.55 * OPT expect refuted
verify balcan_blum on crowds
verify rival_single_toll(share = 1/5) on crowds expect refuted
verify repricing(sweeps = 0) on spread_budgets
verify rival_discount on spread_budgets expect refuted
verify repricing(sweeps = 0) on spread_budgets: ALG == before expect refuted

verify dissection on spread_budgets
verify dissection(gamma = 3, delta = 1, base = 3) on spread_budgets
verify dissection(delta = 1) on spread_budgets
verify dissection on spread_budgets: ALG == OPT expect refuted
verify rival_top_toll on spread_budgets expect refuted

# This share is the family's alone.
verify dissection on short_trips: ALG >= 2/3 * OPT
verify rival_single_toll(share = 2/3) on short_trips expect refuted

# Corollary 4, where one smallest part can hold all the tolls: the table then reaches the optimum.
verify dissection(gamma = 2, base = 7) on spread_budgets: phi >= OPT or sum(d.budget for d in drivers) > 7
verify dissection on spread_budgets: phi >= OPT expect refuted
verify most_shifts_are_good
verify most_trips_count
verify scaling_keeps_buyers
