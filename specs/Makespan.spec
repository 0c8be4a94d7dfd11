# Assign jobs to machines, so that the last machine ends first. Machines may differ in speed.
# Source: Azar and Epstein, "Approximation schemes for covering and scheduling on related machines".

problem Makespan {
  given Jobs: set
  given m: int >= 1
  given size[Jobs]: real >= 0
  given speed[1..m]: real > 0 default 1

  find machine[Jobs]: 1..m
  let load(i) = sum(size[j] for j in Jobs if machine[j] == i) / speed[i]
  minimize max(load(i) for i in 1..m)
}

# Graham's list scheduling on identical machines. Time: O(nm).
algorithm in_order for Makespan {
  assume identical: all(speed[i] == speed[1] for i in 1..m)
  assign machine = least_loaded(Jobs, size, m)
  guarantee ALG <= (2 - 1 / m) * OPT
}

# The same, longest job first. Time: O(n log n + nm).
algorithm longest_first for Makespan {
  assume identical: all(speed[i] == speed[1] for i in 1..m)
  assign machine = least_loaded(argsort(-size[j] for j in Jobs), size, m)
  guarantee ALG <= (4/3 - 1 / (3 * m)) * OPT
}

# The layer graph for related machines, with weights rounded down. Time: n to a power of O(1/eps²). It refuses more than
# about 13 jobs of different sizes that are not small, unless its greedy start is close enough already.
algorithm scheme for Makespan {
  given eps: real > 0 and <= 1 default 1/2
  assign machine = related_machines_scheme(size, speed, ceil(8 / eps), false)
  guarantee ALG <= (1 + eps) * OPT
}

instance five: Makespan {
  Jobs = 1..5
  m = 2
  size = [2, 3, 2, 3, 2]
}

family two_machines: Makespan {
  any n in 1..5
  Jobs = 1..n
  m = 2
  any size
}

family related: Makespan {
  Jobs = 1..5
  any speed_list in [[1, 1], [1, 3/2], [1, 2, 5]]
  m = count(speed_list)
  any size in bags({1, 20, 31, 47}, 5)
  speed = speed_list
}

family three_machines: Makespan {
  Jobs = 1..5
  m = 3
  any size
}

family seven_jobs: Makespan {
  Jobs = 1..7
  m = 3
  any size in bags(3..5, 7)
  assume sum(size) mod m == 0
}

solve five with longest_first expect ALG == 7 and OPT == 6
solve five with scheme(eps = 1/10) expect ALG == 6

verify in_order on two_machines
verify longest_first on two_machines
verify in_order on three_machines
worst ALG / OPT of in_order on three_machines expect 5/3
worst ALG / OPT of longest_first on two_machines expect 7/6
verify longest_first on seven_jobs
verify longest_first on seven_jobs: ALG <= 1.22 * OPT expect refuted

# The analysis allows for eight times the rounding error, so no small instance is near 1 + eps.
verify scheme(eps = 1) on related
verify scheme(eps = 1/20) on related
verify scheme(eps = 1) on related: ALG <= 1.05 * OPT expect refuted
