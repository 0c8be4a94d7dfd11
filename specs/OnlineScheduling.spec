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
  minimize max(finish(j) for j in Jobs default 0)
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

# The adversary of Theorems 1 to 3 watches a scheduler on a batch of jobs, and hangs a chain on the one that it starts
# last. The chain has m - 1 jobs in Theorem 1, and m^k in Theorem 2. To play another scheduler, call it in place of
# `list_schedule`: it has seen nothing but the batch by then.
family chain_on_the_last: OnlineScheduling {
  any m in 2..3
  any chain in {m - 1, m}
  let batch = (chain + 1) * (m - 1) + 1
  let plan = list_schedule(1..batch, [1 for _ in 1..batch], m, [])
  Jobs = 1..batch + chain
  before = [(argmax(plan[j][2] for j in 1..batch), batch + 1)] + [(batch + i, batch + i + 1) for i in 1..chain - 1]
}

# The adversary of Theorem 4: phases of m + 1 jobs, of which the next phase needs all but a random one.
family phases: OnlineScheduling {
  any m in 2..3
  any spare[1..m - 1] in {1, m + 1}
  Jobs = {(p, i) for p in 1..m - 1 for i in 1..m + 1} | {(m, 1)}
  before = [(a, b) for a in Jobs for b in Jobs if b[1] == a[1] + 1 and a[2] != spare[a[1]]]
}

# The adversary of Theorems 5 and 6: the chain needs m random jobs of the batch.
family chain_on_a_few: OnlineScheduling {
  m = 2
  any needed in subsets(1..m^2, m)
  Jobs = 1..m^2 + m
  before = [(j, m^2 + 1) for j in needed] + [(m^2 + i, m^2 + i + 1) for i in 1..m - 1]
}

# The lemmas try every strategy that starts jobs at whole times, without preemption. The optimum is m in the first two
# and m + 1 in the third, so they give 2 - 1/m, and 2 - 2/(m + 1) for random strategies too, by Yao's principle.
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

solve build with list expect ALG == 3 and OPT == 2

verify list on three_jobs
verify list on three_jobs: ALG <= 1.49 * OPT expect refuted
verify list on chain_on_the_last: OPT == chain + 1 and (chain == m or ALG == (2 - 1 / m) * OPT)
verify list on chain_on_the_last: ALG >= (2 - 2 / (m + 1)) * OPT
verify on phases: OPT == m
verify on chain_on_a_few: OPT == m + 1
verify no_strategy_beats_list
verify no_coins_beat_the_phases
verify no_coins_beat_the_chain
