# Set tolls on the roads of a tree, for drivers who each make their trip if it is within their budget.
# Source: Grandoni and Rothvoß, "Prizing on paths: a PTAS for the highway problem".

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

# A heuristic: changes one toll, or moves some of it to a road listed nearby, with less and less noise.
# Time: O(nm log m) a sweep.
algorithm annealing for Tollbooth {
  given sweeps: int >= 1 default 40
  assign toll = annealed_tree_tolls(roads, drivers, sweeps)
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
# budgets' common divisor over `grain`. As on a highway, the paper's ratio needs gamma >= 256, which no machine can run.
# Time: m n^O(gamma leaves) log(nB), for budgets of up to B units.
algorithm dissection for Tollbooth {
  given gamma: int >= 2 default 3
  given delta: int >= 1 default 2
  given base: int >= 2 default 2
  given grain: int >= 1 default 1
  let plan = dissected_tolls(roads, drivers, gamma, delta, base, grain, 4)
  let phi = plan[2]
  assign toll = plan[1]
  guarantee ALG >= delta / (delta + 4) * phi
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

solve junction expect OPT == 27/2

verify annealing(sweeps = 10) on three_leaves
verify uniform on common_end
verify uniform on common_end: ALG >= 0.6 * OPT expect refuted
verify rooted on common_end
verify dissection on three_leaves
verify dissection(gamma = 2, delta = 1, base = 3) on three_leaves
verify dissection on three_leaves: ALG >= 0.4 * phi expect refuted
