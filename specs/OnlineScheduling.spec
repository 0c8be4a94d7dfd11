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

# Graham's list scheduling: an idle machine takes the job that arrived first. It sees no other. Time: O(nm + arcs).
algorithm list for OnlineScheduling {
  let plan = list_schedule(Jobs, [length[j] for j in Jobs], m, before)
  assign machine[j in Jobs] = plan[j][1]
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

solve build with list expect ALG == 3 and OPT == 2
solve chain_after(3, 2, [1, 1, 1, 2, 2, 2, 3]) with list expect ALG == 5 and OPT == 3
solve phases_sparing([1, 2]) with list expect ALG == 5 and OPT == 3
solve chain_needing({1, 4}, 2) with list expect ALG == 4 and OPT == 3

verify list on three_jobs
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
