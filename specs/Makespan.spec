# Assign jobs to machines, so that the last machine ends first. Machines may differ in speed.
# Source: Azar and Epstein, "Approximation schemes for covering and scheduling on related machines".

use "common/layer_graph.spec"

problem Makespan {
  given Jobs: set
  given m: int >= 1
  given size[Jobs]: real >= 0
  given speed[1..m]: real > 0 default 1

  find machine[Jobs]: 1..m
  let load(i) = sum(size[j] for j in Jobs if machine[j] == i) / speed[i]
  minimize max(load(i) for i in 1..m)
}

# Graham's list scheduling on identical machines. Time: O((n + m) log m).
algorithm in_order for Makespan {
  assume identical: all(speed[i] == speed[1] for i in 1..m)
  let room = speed[1] * OPT
  let optimal(i) = sum(size[j] for j in Jobs if OPT.machine[j] == i)
  show all(0 <= optimal(i) <= room for i in 1..m)
  show sum(size) <= sum(optimal(i) for i in 1..m) <= m * room
  show all(size[j] <= optimal(OPT.machine[j]) for j in Jobs)

  var busy[i in 1..m] = 0
  for j in Jobs {
    invariant all(machine[k] in 1..m for k in done)
    invariant all(busy[i] == sum(size[k] for k in done if machine[k] == i) for i in 1..m)
    invariant sum(busy) == sum(size[k] for k in done)
    invariant all(m * busy[i] <= (2 * m - 1) * room for i in 1..m)
    let free = argmin(busy[i] for i in 1..m)
    show sum(size[k] for k in done) + size[j] <= sum(size)
    show m * busy[free] <= sum(busy)
    show size[j] <= room
    machine[j] = free
    busy[free] += size[j]
  }

  show all(load(i) * speed[1] == busy[i] for i in 1..m)
  show m * ALG * speed[1] <= (2 * m - 1) * room
  show m * ALG <= (2 * m - 1) * OPT
  guarantee ALG <= (2 - 1 / m) * OPT
}

# Jobs that are each longer than a third of `room`. One that leaves no room for another takes two slots.
lemma long_jobs {
  given S: set
  given size[S]: real
  given least: real
  given room: real
  assume 0 <= least <= room < 3 * least and all(size[k] >= least for k in S)
  let work = sum(size[k] for k in S)
  let slots = sum(if size[k] + least > room then 2 else 1 for k in S)
  induction on S
  show slots >= 0 and (slots == 0 implies work == 0) and (slots == 1 implies least <= work <= room - least)
  show (slots >= 2 implies work > room - least) and (slots >= 3 implies work > room)
}

# The same, longest job first. A job longer than a third of the optimum ends by the optimum: with it, the jobs so far
# fill at most two slots of each optimal machine, so one of ours has a slot left. Time: O(n log n + m).
algorithm longest_first for Makespan {
  assume identical: all(speed[i] == speed[1] for i in 1..m)
  let room = speed[1] * OPT
  let optimal(i) = sum(size[j] for j in Jobs if OPT.machine[j] == i)
  show all(0 <= optimal(i) <= room for i in 1..m)
  show sum(size) <= sum(optimal(i) for i in 1..m) <= m * room
  show all(size[j] <= optimal(OPT.machine[j]) for j in Jobs)

  var busy[i in 1..m] = 0
  for j in argsort(-size[k] for k in Jobs) {
    invariant all(machine[k] in 1..m for k in done)
    invariant all(busy[i] == sum(size[k] for k in done if machine[k] == i) for i in 1..m)
    invariant sum(busy) == sum(size[k] for k in done)
    invariant all(3 * m * busy[i] <= (4 * m - 1) * room for i in 1..m)
    let free = argmin(busy[i] for i in 1..m)
    show sum(size[k] for k in done) + size[j] <= sum(size)
    show m * busy[free] <= sum(busy)
    show size[j] <= room
    if 3 * size[j] > room {
      let slots(k) = if size[k] + size[j] > room then 2 else 1
      let ours(i) = sum(slots(k) for k in done if machine[k] == i)
      let theirs(i) = sum(slots(k) for k in done | {j} if OPT.machine[k] == i)
      let crowded = argmax(theirs(i) for i in 1..m)
      use long_jobs(S = {k for k in done | {j} if OPT.machine[k] == crowded}, size = size, least = size[j], room = room)
      show sum(size[k] for k in done | {j} if OPT.machine[k] == crowded) <= optimal(crowded)
      show theirs(crowded) <= 2
      show sum(slots(k) for k in done) < sum(slots(k) for k in done | {j}) <= sum(theirs(i) for i in 1..m) <= 2 * m
      show sum(ours(i) for i in 1..m) <= sum(slots(k) for k in done)
      let sparse = argmin(ours(i) for i in 1..m)
      if ours(sparse) >= 2 {
        show all(ours(i) >= 2 for i in 1..m)
        show 2 * m <= sum(2 for i in 1..m) <= sum(ours(i) for i in 1..m)
      }
      show ours(sparse) <= 1
      use long_jobs(S = {k for k in done if machine[k] == sparse}, size = size, least = size[j], room = room)
      show busy[sparse] + size[j] <= room
      show busy[free] + size[j] <= room
    }
    show 3 * m * (busy[free] + size[j]) <= (4 * m - 1) * room
    machine[j] = free
    busy[free] += size[j]
  }

  show all(load(i) * speed[1] == busy[i] for i in 1..m)
  show 3 * m * ALG * speed[1] <= (4 * m - 1) * room
  show 3 * m * ALG <= (4 * m - 1) * OPT
  guarantee ALG <= (4/3 - 1 / (3 * m)) * OPT
}

# Each job in turn goes to the first machine of least load.
function least_loaded(order, size, machines) {
  var busy[i in 1..machines] = 0
  var machine = {}
  for j in order {
    let free = argmin(busy[i] for i in 1..machines)
    machine[j] = free
    busy[free] += size[j]
  }
  return machine
}

# The layer graph, with every target settled.
function related_machines_scheme(size, speed, steps, covering) {
  return layer_search(size, speed, steps, covering, 1)
}

# The layer graph for related machines, with weights rounded down. Time: n to a power of O(1/eps²). It refuses if it
# cannot show the ratio within the limit `work`.
algorithm scheme for Makespan {
  given eps: real > 0 and <= 1 default 1/2
  assign machine = layer_search(size, speed, ceil(8 / eps), false, 1 + eps)
  guarantee ALG <= (1 + eps) * OPT
}

# The machines take turns, whatever their loads.
algorithm rival_in_turn for Makespan {
  for at in 1..count(Jobs) { machine[Jobs[at]] = (at - 1) mod m + 1 }
  guarantee ALG <= (2 - 1 / m) * OPT
}

# List scheduling without the sorting.
algorithm rival_unsorted for Makespan {
  assign machine = least_loaded(Jobs, size, m)
  guarantee ALG <= (4/3 - 1 / (3 * m)) * OPT
}

# The scheme at 1/5, whatever is asked.
algorithm rival_coarse_scheme for Makespan {
  given eps: real > 0 and <= 1 default 1/2
  scheme(eps = 1/5)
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

# Longest first is 2% off here.
family nearly_even: Makespan {
  Jobs = 1..7
  m = 2
  any long in {40, 44}
  size = [long, long, 3, 3, 2, 2, 2]
}

family every_input: Makespan { any Jobs  any m  any size  any speed }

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
verify scheme(eps = 1/100) on nearly_even
verify rival_coarse_scheme(eps = 1/100) on nearly_even expect refuted

verify long_jobs
verify in_order on every_input
verify longest_first on every_input
verify rival_in_turn on two_machines expect refuted
verify rival_unsorted on two_machines expect refuted
