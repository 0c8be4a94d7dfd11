# Set tolls on the roads of a tree, for drivers who each make their trip if it is within their budget.
# Source: Grandoni and Rothvoß, "Prizing on paths: a PTAS for the highway problem".

use "common/dissections.spec"

problem Tollbooth {
  given V: set
  given roads: table(u: V, v: V)
  given drivers: table(start: V, end: V, budget: real > 0)
  assume tree: forest(roads) and count(roads) == count(V) - 1

  find toll[roads]: real in 0..max(d.budget for d in drivers default 0)
  let route(d) = path(roads, d.start, d.end)
  let fare(d) = sum(toll[r] for r in route(d))
  maximize sum(fare(d) for d in drivers if fare(d) <= d.budget)
}

# The LP of a set of buyers, once `dissection` has said who they are.
problem TreeTakings {
  given V: set
  given roads: table(u: V, v: V)
  given drivers: table(start: V, end: V, budget: real > 0)

  find charge[roads]: real in 0..max(d.budget for d in drivers default 0)
  find paid[drivers]: real >= 0
  let cost(d) = sum(charge[r] for r in path(roads, d.start, d.end))
  maximize sum(paid[d] for d in drivers)
}

function annealed_tree_tolls(roads, trips, sweeps) {
  if count(roads) == 0 { return [] }
  if count(roads) * count(trips) div 8 > limit_of("model") {
    return refuse("{} roads by {} drivers are past the limit", [count(roads), count(trips)], "raise --limit model=N")
  }
  let (number, parents, lower) = hung_from(first(roads)[1], roads)
  var road_above = [0 for parent in parents]
  for k in 1..count(roads) { road_above[lower[k]] = k }
  var customers = []
  for (start, end, budget) in trips {
    var (a, b, used) = (number[start], number[end], [])
    while a != b {
      used += [road_above[max(a, b)]]
      if a > b { a = parents[a] } else { b = parents[b] }
    }
    if count(used) > 0 { customers += [(used, budget)] }
  }
  return anneal_roads(count(roads), customers, sweeps)
}

# A heuristic: changes one toll, or moves some of it to a road listed nearby, with less and less noise. It falls back to
# the best single toll, which earns `flat`. Time: O(nm log m) a sweep.
algorithm annealing for Tollbooth {
  given sweeps: int >= 1 default 40
  let (level, flat) = best_uniform_offer([(d.budget, count(route(d))) for d in drivers])
  assign toll = annealed_tree_tolls(roads, drivers, sweeps)
  if ALG < flat { assign toll[r in roads] = level }
  guarantee ALG >= flat
}

# The best single toll for all roads (Guruswami et al.). Time: O(nm + m log m).
algorithm uniform for Tollbooth {
  let level = best_uniform_price([(d.budget, count(route(d))) for d in drivers])
  let size = sum(count(route(d)) for d in drivers)
  assign toll[r in roads] = level
  guarantee ALG * (if size <= 10^5 then harmonic(size) else 1 + ln(size)) >= OPT
}

# All trips start or end at one place (Guruswami et al.). Time: O(nm + m log m).
algorithm rooted for Tollbooth {
  assign toll = rooted_tolls(roads, drivers, drivers)
  guarantee ALG == OPT
}

# The dissection program for few leaves (Theorem 9 and Figure 3), derandomised, as rebuilt from the paper's prose.
# `phi` is its table's value. A trip that bends has four loose ends, hence delta + 4. Tolls are found in units of the
# budgets' common divisor over `grain`. Its tolls, scaled and not, and the best single toll, which earns `flat`, each
# give a set of buyers, who are repriced by LP. The paper's ratio needs gamma >= 256, which no machine can run.
# Time: m n^O(gamma leaves) log(nB), for budgets of up to B units.
algorithm dissection for Tollbooth {
  given gamma: int >= 2 default 3
  given delta: int >= 1 default 2
  given base: int >= 2 default 2
  given grain: int >= 1 default 1
  let plan = dissected_tolls(roads, drivers, gamma, delta, base, grain, 4)
  let phi = plan[2]
  let size = sum(count(route(d)) for d in drivers)
  let (level, flat) = best_uniform_offer([(d.budget, count(route(d))) for d in drivers])
  var planned[r in roads] = 0
  for k in 1..count(roads) { planned[roads[k]] = plan[1][k] }
  let buying(scale) = {d for d in drivers if scale * sum(planned[r] for r in route(d)) <= d.budget}
  guess buyers in {buying(1), buying(1 + 4 / delta), {d for d in drivers if level * count(route(d)) <= d.budget}} {
    relax(TreeTakings, subject_to = all(paid[d] <= d.budget and paid[d] == (d in buyers) * cost(d) for d in drivers))
    assign toll[r in roads] = frac(charge[r])
  }
  guarantee ALG >= delta / (delta + 4) * phi
  guarantee ALG >= flat
  guarantee ALG * harmonic(size) >= OPT
}

# The best single toll, held to the share of the optimum that another algorithm guarantees.
algorithm rival_single_toll for Tollbooth {
  given share: real default 1/2
  let level = best_uniform_price([(d.budget, count(route(d))) for d in drivers])
  assign toll[r in roads] = level
  guarantee ALG >= share * OPT
}

# Every toll is the highest budget, held to the guarantee of `uniform`.
algorithm rival_top_toll for Tollbooth {
  let size = sum(count(route(d)) for d in drivers)
  assign toll[r in roads] = max(each.budget for each in drivers default 0)
  guarantee ALG * harmonic(size) >= OPT
}

# Everything is free, held to the guarantee of `annealing`.
algorithm rival_free for Tollbooth {
  let flat = best_uniform_offer([(d.budget, count(route(d))) for d in drivers])[2]
  assign toll[r in roads] = 0
  guarantee ALG >= flat
}

instance junction: Tollbooth {
  roads = [("hub", "port"), ("hub", "mill"), ("hub", "lake")]
  drivers = [("port", "mill", 3), ("mill", "lake", 4), ("port", "lake", 4), ("hub", "lake", 3)]
}

family common_end: Tollbooth {
  V = 1..4
  roads = [(1, 2), (2, 3), (2, 4)]
  any drivers in [[(1, 2), (1, 3), (4, 1)], [(1, 3), (1, 3), (1, 4)], [(2, 1), (2, 3), (3, 2)]]
  any drivers.budget
}

family three_leaves: Tollbooth {
  V = 1..4
  roads = [(1, 2), (2, 3), (2, 4)]
  any drivers in [[(1, 3), (3, 4), (2, 4)]]
  any drivers.budget in {1, 3, 8}
}

# One toll earns 12/25 of the optimum.
family short_trips: Tollbooth {
  V = 1..5
  roads = [(1, 2), (2, 3), (2, 4), (4, 5)]
  any scale in {12, 60}
  drivers = [(roads[k].u, roads[k].v, scale / k) for k in 1..4]
}

solve junction expect OPT == 27/2

verify annealing(sweeps = 10) on three_leaves
verify rival_free on three_leaves expect refuted
verify uniform on common_end
verify rival_top_toll on common_end expect refuted
verify uniform on common_end: ALG >= 0.6 * OPT expect refuted
verify rooted on common_end
verify rival_single_toll(share = 1) on common_end expect refuted
verify dissection on three_leaves
verify dissection(gamma = 2, delta = 1, base = 3) on three_leaves
verify dissection on three_leaves: ALG == OPT expect refuted
verify rival_top_toll on three_leaves expect refuted

# This share is the family's alone.
verify dissection on short_trips: ALG >= 2/3 * OPT
verify rival_single_toll(share = 2/3) on short_trips expect refuted
