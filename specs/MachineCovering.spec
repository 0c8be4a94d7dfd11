# Assign jobs to machines, so that the machine that ends first ends last. Machines may differ in speed.
# Source: Azar and Epstein, "Approximation schemes for covering and scheduling on related machines".

use "common/layer_graph.spec"

problem MachineCovering {
  given Jobs: set
  given m: int >= 1
  given size[Jobs]: real >= 0
  given speed[1..m]: real > 0 default 1

  find machine[Jobs]: 1..m
  let load(i) = sum(size[j] for j in Jobs if machine[j] == i) / speed[i]
  maximize min(load(i) for i in 1..m)
}

lemma capped_sum {
  given S: set
  given size[S]: real >= 0
  given cap: real >= 0
  induction on S
  show sum(min(size[j], cap) for j in S) >= min(sum(size[j] for j in S), cap)
}

# Longest job first, on identical machines, with the ratio of Csirik, Kellerer and Woeginger. The proof for every size
# gives 1/2: a machine with two jobs has at most twice the least load, and no job is of use beyond the optimum.
# Time: O(n log n + m).
algorithm longest_first for MachineCovering {
  assume identical: all(speed[i] == speed[1] for i in 1..m)
  let goal = speed[1] * OPT
  let optimal(i) = sum(size[j] for j in Jobs if OPT.machine[j] == i)
  let useful(j) = min(size[j], goal)
  show all(optimal(i) >= 0 for i in 1..m)
  show goal >= 0 and all(optimal(i) >= goal for i in 1..m)

  var busy[i in 1..m] = 0
  var used[i in 1..m] = 0
  for j in argsort(-size[k] for k in Jobs) {
    invariant all(machine[k] in 1..m for k in done)
    invariant all(busy[i] == sum(size[k] for k in done if machine[k] == i) for i in 1..m)
    invariant sum(used) == sum(useful(k) for k in done) and all(0 <= used[i] <= busy[i] for i in 1..m)
    invariant all(busy[i] == 0 or busy[i] >= size[k] for i in 1..m for k in Jobs - done)
    invariant all(used[i] <= goal or used[i] <= 2 * busy[h] for i in 1..m for h in 1..m)
    let free = argmin(busy[i] for i in 1..m)
    machine[j] = free
    busy[free] += size[j]
    used[free] += useful(j)
  }

  let least = argmin(busy[i] for i in 1..m)
  if 2 * busy[least] < goal {
    let theirs(i) = sum(useful(j) for j in Jobs if OPT.machine[j] == i)
    let poorest = argmin(theirs(i) for i in 1..m)
    use capped_sum(S = {j for j in Jobs if OPT.machine[j] == poorest}, size = size, cap = goal)
    show theirs(poorest) >= goal
    show all(theirs(i) >= goal for i in 1..m)
    show sum(goal for i in 1..m) <= sum(theirs(i) for i in 1..m) <= sum(useful(j) for j in Jobs)
    show all(used[i] <= goal for i in 1..m) and used[least] < goal
    show sum(used) < sum(goal for i in 1..m)
  }
  show all(2 * busy[i] >= goal for i in 1..m)
  show all(load(i) * speed[1] == busy[i] for i in 1..m)
  show 2 * ALG * speed[1] >= goal
  guarantee ALG >= (3 * m - 1) / (4 * m - 2) * OPT
  guarantee ALG >= OPT / 2
}

# The layer graph for related machines (Theorem 1). Time: n to a power of O(1/eps²). It
# refuses if it cannot show the ratio within the limit `work`.
algorithm scheme for MachineCovering {
  given eps: real > 0 and < 1 default 1/2
  assign machine = layer_search(size, speed, ceil(5 / eps), true, 1 - eps)
  guarantee ALG >= (1 - eps) * OPT
}

# List scheduling without the sorting.
algorithm rival_unsorted for MachineCovering {
  assign machine = least_loaded(Jobs, size, m)
  guarantee ALG >= (3 * m - 1) / (4 * m - 2) * OPT
}

# The scheme at 1/5, whatever is asked.
algorithm rival_coarse_scheme for MachineCovering {
  given eps: real > 0 and < 1 default 1/2
  scheme(eps = 1/5)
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

# Longest first is 2% off here.
family nearly_even: MachineCovering {
  Jobs = 1..7
  m = 2
  any long in {40, 44}
  size = [long, long, 3, 3, 2, 2, 2]
}

family every_input: MachineCovering { any Jobs  any m  any size  any speed }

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
verify scheme(eps = 1/100) on nearly_even
verify rival_coarse_scheme(eps = 1/100) on nearly_even expect refuted

verify capped_sum
verify longest_first on every_input: ALG >= OPT / 2
verify rival_unsorted on two_machines expect refuted
