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

# When each job ends in the best preemptive schedule, which always runs the released job with the least work left.
function preemptive_finishes(length, release) {
  var left[j in length] = length[j]
  var ends[j in length] = 0
  var coming = {j for j in length}
  var ready = {j for j in length if false}
  var now = 0
  while coming != {} or ready != {} {
    invariant all(k in length for k in coming) and all(k in length and k not in coming for k in ready)
    invariant all(left[k] == length[k] for k in coming)
    invariant all(now <= release[k] for k in coming) and all(release[k] <= now for k in ready)
    invariant all(0 <= left[k] <= length[k] and (left[k] > 0) == (k in coming or k in ready) for k in length)
    invariant sum(length[k] - left[k] for k in length) <= now
    invariant all(release[k] <= ends[k] <= now for k in length if left[k] == 0)
    invariant all(sum(length[q] for q in length if left[q] == 0 and ends[q] <= ends[k]) <= ends[k]
      for k in length if left[k] == 0)
    decreases 2 * count(coming) + count(ready)
    if ready != {} {
      let j = argmin(left[k] for k in ready)
      let run = if coming == {} then left[j] else min(left[j], min(release[k] for k in coming) - now)
      now += run
      left[j] -= run
      if left[j] == 0 {
        ends[j] = now
        ready -= {j}
        show sum(length[k] - left[k] for k in length) <= now
        show sum(length[q] for q in length if left[q] == 0 and ends[q] <= now)
          <= sum(length[k] - left[k] for k in length)
        continue
      }
    }
    let next = argmin(release[k] for k in coming)
    now = release[next]
    coming -= {next}
    ready |= {next}
  }
  return ends
}

# Each item's place in a list.
function positions_in(order) {
  var place = {}
  for at in 1..count(order) { place[order[at]] = at }
  return place
}

# Phillips, Stein and Wein: the order in which the jobs end in the best preemptive schedule, whose value is
# `preemptive`. Each job ends by twice its time there. Time: O(n log n).
algorithm preemptive_order for ReleaseCompletion {
  let ends = preemptive_finishes(length, release)
  let preemptive = sum(ends)
  let order = argsort(ends[j] for j in Jobs)
  show all(0 <= release[k] <= ends[k] for k in Jobs)
  show all(sum(length[q] for q in Jobs if ends[q] <= ends[k]) <= ends[k] for k in Jobs)
  show all(release[k] <= sum(release) for k in Jobs) and sum(release) >= 0 and sum(length) >= 0

  start[j in Jobs] = release[j]
  var now = 0
  var work = 0
  for j in order {
    invariant work == sum(length[k] for k in done) and 0 <= work and now <= sum(release) + work
    invariant all(now <= ends[k] + work for k in Jobs - done)
    invariant all(finish(k) <= now and finish(k) <= 2 * ends[k] for k in done)
    invariant all(finish(a) <= start[b] or finish(b) <= start[a] for a in done for b in done if a != b)
    show work + length[j] <= sum(length[q] for q in Jobs if ends[q] <= ends[j])
    show work <= sum(length)
    start[j] = max(release[j], now)
    now = start[j] + length[j]
    work += length[j]
  }
  let done = ends
  guarantee ALG <= 2 * preemptive
  guarantee preemptive <= OPT
}

# In the order of release.
algorithm rival_first_come for ReleaseCompletion {
  var now = 0
  for j in argsort(release[k] for k in Jobs) {
    start[j] = max(release[j], now)
    now = start[j] + length[j]
  }
  guarantee ALG <= 2 * OPT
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

family every_input: ReleaseCompletion { any Jobs  any length  any release }

solve morning expect OPT == 17
solve morning with preemptive_order expect preemptive == 15 and ALG == 17

verify preemptive_order on every_input: ALG <= 2 * preemptive
verify preemptive_order on three_jobs
verify rival_first_come on three_jobs expect refuted

# The ratio nears 2 only with many jobs.
verify preemptive_order on three_jobs: ALG <= 3/2 * preemptive expect refuted
verify preemptive_order on three_jobs: ALG <= 5/4 * OPT expect refuted
verify preemptive_order on crowds
verify preemptive_order on crowds: ALG <= 1.9 * OPT expect refuted
