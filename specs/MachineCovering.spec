# Assign jobs to machines, so that the machine that ends first ends last. Machines may differ in speed.
# Source: Azar and Epstein, "Approximation schemes for covering and scheduling on related machines".

problem MachineCovering {
  given Jobs: set
  given m: int >= 1
  given size[Jobs]: real >= 0
  given speed[1..m]: real > 0 default 1

  find machine[Jobs]: 1..m
  let load(i) = sum(size[j] for j in Jobs if machine[j] == i) / speed[i]
  maximize min(load(i) for i in 1..m)
}

# Longest job first, on identical machines, with the ratio of Csirik, Kellerer and Woeginger. Time: O(n log n + nm).
algorithm longest_first for MachineCovering {
  assume identical: all(speed[i] == speed[1] for i in 1..m)
  assign machine = least_loaded(argsort(-size[j] for j in Jobs), size, m)
  guarantee ALG >= (3 * m - 1) / (4 * m - 2) * OPT
}

# The layer graph for related machines (Theorem 1). Time: n to a power of O(1/eps²). It refuses more than about 13 jobs
# of different sizes that are not small, unless its greedy start is close enough already.
algorithm scheme for MachineCovering {
  given eps: real > 0 and < 1 default 1/2
  assign machine = related_machines_scheme(size, speed, ceil(5 / eps), true)
  guarantee ALG >= (1 - eps) * OPT
}

instance five: MachineCovering {
  Jobs = 1..5
  m = 2
  size = [2, 3, 2, 3, 2]
}

family two_machines: MachineCovering {
  any n in 1..5
  Jobs = 1..n
  m = 2
  any size
}

family related: MachineCovering {
  Jobs = 1..5
  any speed_list in [[1, 1], [1, 3/2], [1, 2, 5]]
  m = count(speed_list)
  any size in bags({1, 20, 31, 47}, 5)
  speed = speed_list
}

family eight_jobs: MachineCovering {
  Jobs = 1..8
  m = 3
  any size in bags(3..5, 8)
  assume sum(size) in {27, 30}
}

solve five with longest_first expect ALG == 5 and OPT == 6
solve five with scheme(eps = 1/10) expect ALG == 6

verify longest_first on two_machines
worst OPT / ALG of longest_first on two_machines expect 6/5
verify longest_first on eight_jobs
verify longest_first on eight_jobs: ALG >= 0.81 * OPT expect refuted

# The analysis allows for five times the rounding error, so no small instance is near 1 - eps.
verify scheme(eps = 1/2) on related
verify scheme(eps = 1/20) on related
verify scheme(eps = 1/2) on related: ALG >= 0.95 * OPT expect refuted
