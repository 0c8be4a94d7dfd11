# Schedule jobs on identical machines so that the last ends first. A job arrives only when those before it have ended.
# Source: Epstein, "Lower bounds for on-line scheduling with precedence constraints on identical machines".

problem OnlineScheduling {
  given Jobs: set
  given m: int >= 1
  given length[Jobs]: real > 0 default 1
  given before: table(first: Jobs, second: Jobs) default []
  assume acyclic(before)

  find machine[Jobs]: 1..m
  find start[Jobs]: real in 0..sum(length)
  let finish(j) = start[j] + length[j]
  let pairs = [(Jobs[a], Jobs[b]) for b in 1..count(Jobs) for a in 1..b - 1]
  require in_turn: all(finish(i) <= start[j] for (i, j) in before)
  require apart: all(machine[i] != machine[j] or finish(i) <= start[j] or finish(j) <= start[i] for (i, j) in pairs)
  minimize max(sum(length) / m, max(finish(j) for j in Jobs default 0))  # The mean load only gives a bound.
}

# List scheduling event by event, for an adversary to play against. Gives each job's machine and start.
function list_schedule(jobs, lengths, machines, before) {
  var length = {}
  for at in 1..count(jobs) { length[jobs[at]] = lengths[at] }
  var missing[j in jobs] = count(a for (a, b) in before if b == j)
  var arrived = [j for j in jobs if missing[j] == 0]
  var idle = [i for i in 1..min(machines, count(jobs))]
  var (plan, running, now) = ({}, {}, 0)
  while count(plan) < count(jobs) {
    if idle != [] and arrived != [] {
      plan[arrived[1]] = (idle[1], now)
      running[arrived[1]] = now + length[arrived[1]]
      arrived = arrived[2..count(arrived)]
      idle = idle[2..count(idle)]
      continue
    }
    let j = argmin(running)
    now = running[j]
    running -= {j}
    idle += [plan[j][1]]
    for k in [b for (a, b) in before if a == j] {
      missing[k] -= 1
      if missing[k] == 0 { arrived += [k] }
    }
  }
  return plan
}

# Graham's list scheduling: the job that arrives first goes to the machine that is free first. It sees no other. While a
# machine idles, the optimum makes no more progress than we do, since each job that is left waits for one that runs.
# Time: O(n log n + m + arcs).
algorithm list for OnlineScheduling {
  machine[j in Jobs] = 1
  start[j in Jobs] = 0
  var needs[j in Jobs] = {e.first for e in before if e.second == j}
  var arrival[j in Jobs] = 0
  var free[i in 1..m] = 0
  var open = Jobs
  var now = 0
  var full = 0  # For how long all machines have been busy.
  var work = 0
  var last = 1  # The machine that is free last.
  let booked(t) = sum(max(free[i], t) for i in 1..m)
  show sum(length) >= 0
  show sum(length) <= m * OPT and all(OPT.finish(j) <= OPT for j in Jobs)
  show OPT >= 0
  show (2 * m - 1) * OPT >= 0

  while open != {} {
    invariant open <= Jobs and work == sum(length[k] for k in Jobs - open) and 0 <= now <= work
    invariant all(needs[k] <= open and arrival[k] <= work for k in Jobs) and all(free[i] <= work for i in 1..m)
    invariant all(any(e.first == q and e.second == k for e in before) for k in Jobs for q in needs[k])
    invariant all(finish(k) <= free[machine[k]] for k in Jobs - open)
    invariant all(if e.first in open then e.first in needs[e.second]
      else finish(e.first) <= arrival[e.second] for e in before)
    invariant all(e.first not in open and finish(e.first) <= start[e.second] for e in before if e.second not in open)
    invariant all(machine[a] != machine[b] or finish(a) <= start[b] or finish(b) <= start[a]
      for a in Jobs - open for b in Jobs - open if a != b)
    invariant last in 1..m and all(arrival[k] <= free[last] for k in Jobs)
    invariant all(max(now, arrival[k]) <= full + OPT.start[k] for k in open)
    invariant booked(now) <= work + (m - 1) * (now - full)
    invariant all(free[i] <= free[last] for i in 1..m) and m * free[last] <= (2 * m - 1) * OPT
    decreases count(open)

    let earliest = argmin(OPT.start[k] for k in open)
    show needs[earliest] == {}
    let j = argmin(arrival[k] for k in open if needs[k] == {})
    let i = argmin(free[h] for h in 1..m)
    let idle = max(now, free[i])
    let t = max(idle, arrival[j])
    show booked(idle) <= booked(now)
    full += idle - now
    show booked(idle) <= work + (m - 1) * (idle - full)
    if t > idle {
      show free[last] >= t
      show booked(t) <= booked(idle) + (m - 1) * (t - idle)
    }
    show m * t <= booked(t) <= work + (m - 1) * (t - full)
    show all(t <= full + OPT.start[k] for k in open)
    show work + length[j] <= sum(length)
    show t - full + length[j] <= OPT
    show (m - 1) * (t - full + length[j]) <= (m - 1) * OPT
    show m * (t + length[j]) <= (2 * m - 1) * OPT
    let earlier = booked(t)
    machine[j] = i
    start[j] = t
    now = t
    free[i] = t + length[j]
    if free[i] >= free[last] { last = i }
    work += length[j]
    open -= {j}
    show booked(t) <= earlier + length[j]
    let after = {e.second for e in before if e.first == j}
    var fewer[k in after] = needs[k] - {j}
    var later[k in after] = max(arrival[k], t + length[j])
    show t + length[j] <= work and all(t + length[j] <= full + OPT.start[k] for k in after)
    show all(k in after or j not in needs[k] for k in Jobs)
    needs[k in after] = fewer[k]
    arrival[k in after] = later[k]
  }
  show all(a != b for (a, b) in pairs)
  show all(finish(k) <= free[last] for k in Jobs)
  show m * ALG <= (2 * m - 1) * OPT
  guarantee ALG <= (2 - 1 / m) * OPT
}

# All jobs on one machine.
algorithm rival_one_machine for OnlineScheduling {
  let plan = list_schedule(Jobs, [length[j] for j in Jobs], 1, before)
  assign machine[j in Jobs] = 1
  assign start[j in Jobs] = plan[j][2]
  guarantee ALG <= (2 - 1 / m) * OPT
}

instance build: OnlineScheduling {
  Jobs = {"lint", "docs", "compile", "test"}
  m = 2
  before = [("compile", "test")]
}

family three_jobs: OnlineScheduling {
  Jobs = 1..3
  m = 2
  any length
  any before in graphs(Jobs)
}

# The adversary of Theorems 1 to 3, against any scheduler. `ends` has the times at which that scheduler ends a batch of
# (chain + 1)(m - 1) + 1 unit jobs, having seen nothing else. A chain hangs on the last: m - 1 jobs in Theorem 1, and
# m^k in Theorem 2.
instance chain_after(machines, chain, ends): OnlineScheduling {
  let batch = count(ends)
  m = machines
  Jobs = 1..batch + chain
  before = [(if i == 1 then argmax(ends[j] for j in 1..batch) else batch + i - 1, batch + i) for i in 1..chain]
}

# The adversary of Theorem 4 watches no scheduler. Phase p has m + 1 jobs, and the next needs all but `spare[p]`, which
# is to be picked at random.
instance phases_sparing(spare): OnlineScheduling {
  m = count(spare) + 1
  Jobs = {(p, i) for p in 1..m - 1 for i in 1..m + 1} | {(m, 1)}
  before = [(a, b) for a in Jobs for b in Jobs if b[1] == a[1] + 1 and a[2] != spare[a[1]]]
}

# Nor does that of Theorems 5 and 6. A chain of m^k jobs waits for m random jobs of the batch, which are `needed`.
instance chain_needing(needed, chain): OnlineScheduling {
  m = count(needed)
  let batch = (chain + 1) * (m - 1) + 1
  Jobs = 1..batch + chain
  before = [(j, batch + 1) for j in needed] + [(batch + i, batch + i + 1) for i in 1..chain - 1]
}

family four_jobs: OnlineScheduling {
  Jobs = 1..4
  any m in 2..3
  any length
  any before in graphs(Jobs)
  let is_chain(S) = all((a, b) in before for a in S for b in S if a < b and count(S & (a..b)) == 2)
  let chains = [S for S in subsets(Jobs) if is_chain(S)]
}

# The three adversaries as families. The first plays against `list`.
family chain_on_the_last: OnlineScheduling {
  any m in 2..3
  any chain in {m - 1, m}
  let batch = (chain + 1) * (m - 1) + 1
  let plan = list_schedule(1..batch, [1 for _ in 1..batch], m, [])
  Jobs = 1..batch + chain
  before = [(argmax(plan[j][2] for j in 1..batch), batch + 1)] + [(batch + i, batch + i + 1) for i in 1..chain - 1]
}

family phases: OnlineScheduling {
  any m in 2..3
  any spare[1..m - 1] in {1, m + 1}
  Jobs = {(p, i) for p in 1..m - 1 for i in 1..m + 1} | {(m, 1)}
  before = [(a, b) for a in Jobs for b in Jobs if b[1] == a[1] + 1 and a[2] != spare[a[1]]]
}

family chain_on_a_few: OnlineScheduling {
  m = 2
  any needed in subsets(1..m^2, m)
  Jobs = 1..m^2 + m
  before = [(j, m^2 + 1) for j in needed] + [(m^2 + i, m^2 + i + 1) for i in 1..m - 1]
}

# Over every strategy that starts unit jobs at whole times, against one of several lists of precedences. The list is
# picked uniformly, and the result is the least mean; or by an adversary who knows the strategy.
function best_online_makespan(jobs, machines, secrets, at_random) {
  if 10 * count(secrets) * 2^min(count(jobs), 99) * count(jobs)^min(machines, 99) > limit_of("work") {
    return refuse("{} jobs have too many strategies to try", [count(jobs)], "take fewer, or --limit work=N")
  }
  let bit(j) = first(2^at for at in 1..count(jobs) if jobs[at] == j)
  let needs = [[[bit(a) for (a, b) in before if b == j] for j in jobs] for before in secrets]

  # A set of jobs is a sum of powers of 2.
  function rest(ended, possible) {
    var views = {}
    for s in possible {
      let has(power) = ended div power mod 2 == 1
      let arrived = [2^at for at in 1..count(jobs) if not has(2^at) and all(has(power) for power in needs[s][at])]
      views[arrived] = (if arrived in views then views[arrived] else []) + [s]
    }
    var (total, longest) = (0, 0)
    for arrived in views {
      let moves = [sum(move) for size in 1..machines for move in subsets(arrived, size)]
      let alike = views[arrived]
      let time = min(1 + rest(ended + move, alike) for move in moves default 0)
      total += time * count(alike)
      longest = max(longest, time)
    }
    return if at_random then total / count(possible) else longest
  }
  return rest(0, [s for s in 1..count(secrets)])
}

# Over every strategy that switches unit jobs at multiples of 1/slices. A chain waits for `needed` jobs of the batch,
# which are picked uniformly, or by an adversary who knows the strategy. Until it arrives the jobs look alike, so a
# state only counts the jobs with 0, 1, 2, … slices left.
function best_preemptive_makespan(machines, batch, needed, chain, slices, at_random) {
  function ways(n, k) { return if k == 0 then 1 else ways(n, k - 1) * (n - k + 1) / k }
  if 20 * ways(batch + slices, slices) * ways(machines + slices, slices) > limit_of("work") {
    return refuse("{} jobs have too many strategies to try", [batch], "take fewer slices, or --limit work=N")
  }
  function waiting(ended) { return ways(batch, needed) - ways(ended, needed) }
  function rest(counts) {
    let kinds = {at for at in 2..slices + 1 if counts[at] > 0}
    var times = []
    for move in [each for size in 1..machines for each in bags(kinds, size)] {
      let run = [count(k for k in move if k == at) for at in 1..slices + 2]
      if any(run[at] > counts[at] for at in kinds) { continue }
      let later = [counts[at] - run[at] + run[at + 1] for at in 1..slices + 1]
      let stays = waiting(later[1]) / waiting(counts[1])

      # McNaughton's rule, once the chain is there.
      let work = chain * slices + sum((at - 1) * later[at] for at in 1..slices + 1)
      let known = if stays < 1 then max(chain * slices, ceil(work / machines)) else 0
      let unknown = if stays > 0 then rest(later) else 0
      times += [if at_random then (1 - stays) * known + stays * unknown else max(known, unknown)]
    }
    return 1 + min(times)
  }
  return rest([0 for _ in 1..slices] + [batch]) / slices
}

# Theorems 1, 4 and 5, over every strategy that starts jobs at whole times, without preemption. The optimum is m in the
# first two, so they give 2 - 1/m, and 2 - 2/(m + 1) for random strategies too, by Yao's principle.
lemma no_strategy_beats_list {
  any m in 2..3
  let batch = m * (m - 1) + 1
  let secrets = [[(j, batch + 1)] + [(batch + i, batch + i + 1) for i in 1..m - 2] for j in 1..batch]
  show best_online_makespan(1..m^2, m, secrets, false) == (2 - 1 / m) * m
}

lemma no_coins_beat_the_phases {
  any m in 2..3
  let jobs = {(p, i) for p in 1..m - 1 for i in 1..m + 1} | {(m, 1)}
  let spare(code, p) = code div (m + 1)^(p - 1) mod (m + 1) + 1
  let needs(code) = [(a, b) for a in jobs for b in jobs if b[1] == a[1] + 1 and a[2] != spare(code, a[1])]
  show best_online_makespan(jobs, m, [needs(code) for code in 1..(m + 1)^(m - 1)], true) >= (2 - 2 / (m + 1)) * m
}

lemma no_coins_beat_the_chain {
  let m = 2
  let secrets = [[(j, m^2 + 1) for j in needed] + [(m^2 + 1, m^2 + 2)] for needed in subsets(1..m^2, m)]
  show best_online_makespan(1..m^2 + m, m, secrets, true) >= 2 * m - 1 / (exp(1) - 1)
}

# Theorems 2 and 3, over every strategy that preempts at multiples of 1/slices. The optimum is m^k + 1, so k = 1 gives
# 2 - 2/(m + 1), and the ratio tends to 2 - 1/m as k grows.
lemma no_preemption_beats_the_chain {
  any m in 2..4
  any k in 1..5 - m
  any slices in 1..3
  let least = best_preemptive_makespan(m, (m^k + 1) * (m - 1) + 1, 1, m^k, slices, false)
  show least == 2 * m^k - m^(k - 1) + 1 and (k == 1 implies least == (2 - 2 / (m + 1)) * (m + 1))
}

# Theorems 5 and 6, over the same strategies, and so over random ones. The ratio tends to 2 - 2/(m + 1) or more.
lemma no_coins_and_preemption_beat_the_chain {
  any m in 2..4
  any k in 1..5 - m
  any slices in 1..3
  let least = best_preemptive_makespan(m, (m^k + 1) * (m - 1) + 1, m, m^k, slices, true)
  show least >= (2 - 2 / (m + 1)) * m^k and (k == 1 implies least >= 2 * m - 1 / (exp(1) - 1))
}

family every_input: OnlineScheduling { any Jobs  any m  any length  any before }

solve build with list expect ALG == 3 and OPT == 2
solve chain_after(3, 2, [1, 1, 1, 2, 2, 2, 3]) with list expect ALG == 5 and OPT == 3
solve phases_sparing([1, 2]) with list expect ALG == 5 and OPT == 3
solve chain_needing({1, 4}, 2) with list expect ALG == 4 and OPT == 3

verify list on every_input
verify list on three_jobs
verify rival_one_machine on three_jobs expect refuted
verify list on three_jobs: ALG <= 1.49 * OPT expect refuted

# Graham's inequality, which gives the ratio: the mean load and the longest chain are each at most the optimum.
verify list on four_jobs: m * ALG <= sum(length) + (m - 1) * max(sum(length[j] for j in S) for S in chains)

verify list on chain_on_the_last: OPT == chain + 1 and (chain == m or ALG == (2 - 1 / m) * OPT)
verify list on chain_on_the_last: ALG >= (2 - 2 / (m + 1)) * OPT
verify on phases: OPT == m
verify on chain_on_a_few: OPT == m + 1
verify no_strategy_beats_list
verify no_coins_beat_the_phases
verify no_coins_beat_the_chain
verify no_preemption_beats_the_chain
verify no_coins_and_preemption_beat_the_chain
