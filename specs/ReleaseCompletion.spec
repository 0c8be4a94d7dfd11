# Start jobs on one machine, none before its release, so that their completion times sum to least.
# Source: Shmoys, "Using linear programming in the design and analysis of approximation algorithms: two illustrative
# problems".

problem ReleaseCompletion {
  given Jobs: set
  given length[Jobs]: real > 0
  given release[Jobs]: real >= 0 default 0
  let horizon = sum(release) + sum(length)

  find start[j in Jobs]: real in release[j]..horizon
  let finish(j) = start[j] + length[j]
  let pairs = [(Jobs[a], Jobs[b]) for b in 1..count(Jobs) for a in 1..b - 1]
  require apart: all(finish(i) <= start[j] or finish(j) <= start[i] for (i, j) in pairs)
  minimize sum(finish(j) for j in Jobs)
}

# Phillips, Stein and Wein: the order in which the jobs end in the best preemptive schedule, whose value is
# `preemptive`. Time: O(n log n).
algorithm preemptive_order for ReleaseCompletion {
  let done = preemptive_finishes(length, release)
  let preemptive = sum(done)
  let order = argsort(done[j] for j in Jobs)
  let turn = positions_in(order)
  assign start[j in order] = if turn[j] == 1 then release[j] else max(release[j], finish(order[turn[j] - 1]))
  guarantee ALG <= 2 * preemptive
  guarantee preemptive <= OPT
}

instance morning: ReleaseCompletion {
  length = {"report": 5, "call": 1, "mail": 1}
  release = {"call": 1, "mail": 5}
}

family three_jobs: ReleaseCompletion {
  any n in 1..3
  Jobs = 1..n
  any length
  any release
}

# A short job makes a long one wait until it could nearly have ended, and then a crowd of tiny ones waits for both.
family crowds: ReleaseCompletion {
  any crowd in {2, 18}
  Jobs = 1..crowd + 2
  length[j in Jobs] = if j == 1 then 1000 else if j == 2 then 1 else 1/100
  release[j in Jobs] = if j == 1 then 0 else if j == 2 then 998 else 1000 + j
}

solve morning expect OPT == 17
solve morning with preemptive_order expect preemptive == 15 and ALG == 17

verify preemptive_order on three_jobs

# The ratio nears 2 only with many jobs.
verify preemptive_order on three_jobs: ALG <= 3/2 * preemptive expect refuted
verify preemptive_order on three_jobs: ALG <= 5/4 * OPT expect refuted
verify preemptive_order on crowds
verify preemptive_order on crowds: ALG <= 1.9 * OPT expect refuted
