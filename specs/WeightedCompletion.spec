# Order jobs on one machine, within their precedences, so that their weighted completion times sum to least.
# Source: Shmoys, "Using linear programming in the design and analysis of approximation algorithms: two illustrative
# problems".

problem WeightedCompletion {
  given Jobs: set
  given length[Jobs]: real > 0
  given weight[Jobs]: real >= 0 default 1
  given before: table(first: Jobs, second: Jobs) default []
  assume acyclic(before)

  find place: permutation of Jobs
  let finish(j) = sum(length[i] for i in Jobs if place[i] <= place[j])
  require all(place[i] < place[j] for (i, j) in before)
  minimize sum(weight[j] * finish(j) for j in Jobs)
}

# Sidney's decomposition, with any feasible order in each block (Chekuri and Motwani; Margot, Queyranne and Wang).
# Time: at most 2n minimum cuts on n nodes.
algorithm sidney for WeightedCompletion {
  assign place = sidney_order(length, weight, before)
  guarantee ALG <= 2 * OPT
}

# By the completion times of Chudak and Hochbaum's half-integral relaxation, whose value is `bound`.
# Time: one minimum cut on n² nodes.
algorithm by_cut_finish for WeightedCompletion {
  let done = half_integral_finishes(length, weight, before)
  let bound = sum(weight[j] * done[j] for j in Jobs)
  assign place = argsort(done[j] for j in Jobs)
  guarantee ALG <= 2 * bound
  guarantee bound <= OPT
}

# By the completion times of Potts's linear-ordering LP (Schulz). Time: one LP with n² variables.
algorithm by_lp_finish for WeightedCompletion {
  relax
  assign place = argsort(frac(finish(j)) for j in Jobs)
  guarantee ALG <= 2 * LP
}

# The completion-time LP, (9) to (11). Its rows for all sets of jobs are the projection of these, one for each job
# (Wolsey), so it needs no ellipsoid method. The errata check that both forms agree.
problem CompletionTimes {
  given Jobs: set
  given length[Jobs]: real > 0
  given weight[Jobs]: real >= 0 default 1
  given before: table(first: Jobs, second: Jobs) default []
  let n = count(Jobs)

  find C[Jobs]: real
  find ahead[b in 1..n, 1..b - 1]: real in 0..1
  let share(a, b) = if a == b then 1 else if a < b then ahead[b, a] else 1 - ahead[a, b]
  require all(C[Jobs[b]] >= sum(length[Jobs[a]] * share(a, b) for a in 1..n) for b in 1..n)
  require all(C[j] >= C[i] + length[j] for (i, j) in before)
  minimize sum(weight[j] * C[j] for j in Jobs)
}

# By the values of the completion-time LP (Schulz). Time: one LP with n² variables.
algorithm by_completion_times for WeightedCompletion {
  relax(CompletionTimes)
  assign place = argsort(frac(C[j]) for j in Jobs)
  guarantee ALG <= 2 * LP
  guarantee LP <= OPT
}

# Dyer and Wolsey's time-indexed LP, (1) to (5). `ended[j, t]` is the share of job j that ends by time t.
problem TimeIndexed {
  given Jobs: set
  given length[Jobs]: real > 0
  given weight[Jobs]: real >= 0 default 1
  given before: table(first: Jobs, second: Jobs) default []
  let T = sum(length)

  find ended[Jobs, 0..T]: real in 0..1
  require all(ended[j, length[j] - 1] == 0 and ended[j, T] == 1 for j in Jobs)
  require all(ended[j, t - 1] <= ended[j, t] for j in Jobs for t in 1..T)
  require all(ended[i, t] >= ended[j, t + length[j]] for (i, j) in before for t in 0..T - length[j])
  require all(sum(ended[j, min(t + length[j] - 1, T)] - ended[j, t - 1] for j in Jobs) <= 1 for t in 1..T)
  minimize sum(weight[j] * (1 - ended[j, t]) for j in Jobs for t in 0..T)
}

# Hall, Shmoys and Wein: by the time at which the LP has ended a share α of each job; 4 at α = 1/2.
# Time: one LP with a variable for each job and unit of time, of which it takes up to 20,000.
algorithm alpha_points for WeightedCompletion {
  given alpha: real > 0 and < 1 default 1/2
  assume whole_lengths: all(length[j] == floor(length[j]) for j in Jobs)
  assume affordable: count(Jobs) * sum(length) <= 20000
  relax(TimeIndexed)
  assign place = argsort(count(t for t in 0..sum(length) if frac(ended[j, t]) < alpha) for j in Jobs)
  guarantee ALG <= LP / (alpha * (1 - alpha))
  guarantee LP <= OPT
}

# Goemans: the best α. Time: the same LP, then one order for each share that it takes.
algorithm best_alpha for WeightedCompletion {
  assume whole_lengths: all(length[j] == floor(length[j]) for j in Jobs)
  assume affordable: count(Jobs) * sum(length) <= 20000
  relax(TimeIndexed)
  let shares = [(j, [frac(ended[j, t]) for t in 0..sum(length)]) for j in Jobs]
  guess alpha in {1} | {share for (_, each) in shares for share in each if share > 0} {
    assign place = [j for (j, _) in argsort(count(x for x in each if x < alpha) for (_, each) in shares)]
  }
  guarantee ALG <= 2 * LP
}

instance release_day: WeightedCompletion {
  length = {"build": 4, "test": 3, "docs": 1, "ship": 1, "tidy": 2}
  weight = {"ship": 10, "docs": 3}
  before = [("build", "test"), ("test", "ship")]
}

family three_jobs: WeightedCompletion {
  Jobs = 1..3
  any length[Jobs] in {1, 3}
  any weight
  any before in graphs(Jobs)
}

family short_jobs: WeightedCompletion {
  Jobs = 1..3
  any length in [[2, 1, 1], [1, 2, 1]]
  any weight[Jobs] in {1, 4}
  any before in graphs(Jobs)
}

# Each light job is needed by two heavy ones, in a ring: the LPs have a gap here.
family rings: WeightedCompletion {
  Jobs = 1..6
  any slow in 1..2
  any heavy in {5, 9}
  length[j in Jobs] = if j <= 3 then slow else 1
  weight[j in Jobs] = if j <= 3 then j - 1 else heavy + j
  before = [(i, 3 + j) for i in 1..3 for j in 1..3 if i != j]
}

# Each of k urgent jobs needs one long job of its own. All form one block, in which the long jobs may go first.
family couples: WeightedCompletion {
  any k in {2, 9}
  Jobs = 1..2 * k
  length[j in Jobs] = if j <= k then 100 else 1
  weight[j in Jobs] = if j <= k then 0 else 1
  before = [(j, k + j) for j in 1..k]
}

# Each urgent job needs two of k long ones. The LPs end it after half of the others, and the order after them all.
family needing_pairs: WeightedCompletion {
  any k in {3, 6}
  let pairs = {(a, b) for a in 1..k for b in a + 1..k}
  Jobs = (1..k) | pairs
  length[j in Jobs] = if j in pairs then 1 else 1000
  weight[j in Jobs] = if j in pairs then 1 else 0
  before = [(j, pair) for pair in pairs for j in pair]
}

# One job needs all k others, which the LPs by completion times run side by side.
family funnels: WeightedCompletion {
  any k in {3, 12}
  Jobs = 0..k
  length[j in Jobs] = 1
  weight[j in Jobs] = if j == 0 then 1 else 0
  before = [(j, 0) for j in 1..k]
}

# On `funnels` the time-indexed LP has no gap, and an optimal vertex for each of k! orders, too many to follow. A spare
# job opens the gap, and distinct weights break the ties.
family open_funnels: WeightedCompletion {
  any k in {3, 12, 20}
  Jobs = 0..k + 1
  length[j in Jobs] = 1
  weight[j in Jobs] = if j == 0 then 10000 else j
  before = [(j, 0) for j in 1..k]
}

solve release_day expect OPT == 117

verify sidney on three_jobs
verify by_cut_finish on three_jobs
verify by_lp_finish on three_jobs
verify by_completion_times on three_jobs
verify alpha_points on short_jobs
verify best_alpha on short_jobs
verify alpha_points on rings
verify best_alpha on rings
verify sidney on rings
verify by_cut_finish on rings

# The ratio 2 is approached only with many jobs, and no small instance is near the 4 of `alpha_points`.
verify sidney on couples
verify sidney on couples: ALG <= 1.75 * OPT expect refuted
verify by_cut_finish on needing_pairs
verify by_cut_finish on needing_pairs: ALG <= 1.45 * bound expect refuted
verify by_lp_finish on needing_pairs: ALG <= 1.45 * LP expect refuted
verify by_completion_times on funnels
verify by_completion_times on funnels: ALG <= 1.6 * LP expect refuted
verify alpha_points on open_funnels
verify alpha_points on open_funnels: ALG <= 1.7 * LP expect refuted
verify best_alpha on open_funnels
verify best_alpha on open_funnels: ALG <= 1.7 * LP expect refuted
