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

# The jobs, each after all that it needs (Kahn).
function feasible_order(jobs, before) {
  var missing[j in jobs] = count(a for (a, b) in before if b == j)
  var order = [j for j in jobs if missing[j] == 0]
  for at in 1..count(missing) {
    let j = order[at]
    for k in [b for (a, b) in before if a == j] {
      missing[k] -= 1
      if missing[k] == 0 { order += [k] }
    }
  }
  return order
}

# A block is split while some initial set of it has more weight for its length.
function sidney_order(length, weight, before) {
  let arcs = [(a, b) for j in length for (a, b) in before if b == j]
  var blocks = [feasible_order({k for j in length for k in [j] + [a for (a, b) in arcs if b == j]}, arcs)]
  var order = []
  while blocks != [] {
    let block = blocks[count(blocks)]
    blocks = blocks[1..count(blocks) - 1]
    let (span, worth) = (sum(length[j] for j in block), sum(weight[j] for j in block))
    var cost[j in block] = worth * length[j] - span * weight[j]
    let needs = [(j, a) for j in block for (a, b) in before if b == j and a in cost]
    let denser = {j for j in cheapest_closure(cost, needs)}
    if denser == {} {
      order += block
    } else {
      blocks += [[j for j in block if j not in denser], [j for j in block if j in denser]]
    }
  }
  return order
}

# Completion times at an optimum of Chudak and Hochbaum's relaxation. Each ordered pair has a bit, and i is before j to
# the extent (bit(i, j) + 1 - bit(j, i)) / 2.
function half_integral_finishes(length, weight, before) {
  if 20 * count(length)^2 * (count(length) + count(before)) > limit_of("work") {
    return refuse("the cut for {} jobs is too large", [count(length)], "take `sidney`, or --limit work=N")
  }
  var cost[i in length, j in length] = length[i] * weight[j] - length[j] * weight[i]
  let forced = 2 * sum(length) * sum(weight) + 1
  var needs = []
  for (i, j) in before {
    cost[i, j] = -forced
    cost[j, i] = forced
    for k in length {
      if k != i and k != j { needs += [((k, i), (k, j)), ((j, k), (i, k))] }
    }
  }
  let ones = {pair for pair in cheapest_closure(cost, needs)}
  let twice(i, j) = 1 + ((i, j) in ones) - ((j, i) in ones)
  var ends[j in length] = length[j] + sum(length[i] * twice(i, j) for i in length if i != j) / 2
  return ends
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

# By Queyranne's inequality, jobs that end by `latest` in the LP are at most twice as long in all. `x[a, b]` is the
# extent to which a ends no later than b.
lemma half_the_square {
  given S: set
  given p[S]: real > 0
  given x[S, S]: real
  given latest: real >= 0
  assume all(x[a, b] + x[b, a] >= 1 for a in S for b in S)
  let total = sum(p[a] for a in S)
  let ahead(b) = sum(p[a] * x[a, b] for a in S)
  let behind(b) = sum(p[a] * x[b, a] for a in S)
  assume all(ahead(b) <= latest for b in S)
  show all(ahead(b) + behind(b) >= total for b in S)
  show sum(p[b] * behind(b) for b in S) <= sum(p[b] * ahead(b) for b in S)
  show sum(p[b] * ahead(b) for b in S) + sum(p[b] * behind(b) for b in S) >= total * total
  show sum(p[b] * ahead(b) for b in S) <= latest * total
  show total * total <= 2 * latest * total
  show total <= 2 * latest
}

# By the completion times of Potts's linear-ordering LP (Schulz). Each job ends by twice its time in the LP.
# Time: one LP with n² variables.
algorithm by_lp_finish for WeightedCompletion {
  relax
  let x(a, b) = frac(place[a] <= place[b])
  let C(j) = frac(finish(j))
  show all(C(b) == sum(length[a] * x(a, b) for a in Jobs) for b in Jobs)
  show all(x(a, e.first) <= x(a, e.second) for e in before for a in Jobs)
  show all(C(e.first) + length[e.second] <= C(e.second) for e in before)
  assign place = argsort(frac(finish(j)) for j in Jobs)
  if Jobs != {} {
    let j = argmax(finish(k) - 2 * C(k) for k in Jobs)
    let S = {k for k in Jobs if place[k] <= place[j]}
    show all(C(b) <= C(j) for b in S)
    show all(sum(length[a] * x(a, b) for a in S) <= C(b) for b in S)
    show C(j) >= 0
    use half_the_square(S = S, p = length, x = x, latest = C(j))
    show finish(j) <= 2 * C(j)
  }
  show all(finish(k) <= 2 * C(k) for k in Jobs)
  show LP == sum(weight[k] * C(k) for k in Jobs)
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

# Hall, Shmoys and Wein's interval-indexed LP. `ended[j, l]` is the share of job j that ends by `cut[l]`. A job is
# charged the start of its interval, or its own length if that is more.
problem IntervalIndexed {
  given Jobs: set
  given length[Jobs]: real > 0
  given weight[Jobs]: real >= 0 default 1
  given before: table(first: Jobs, second: Jobs) default []
  given L: int >= 1
  given cut[1..L]: real >= 0
  let charge(j, l) = max(length[j], cut[l - 1])

  find ended[Jobs, 1..L]: real in 0..1
  require all(ended[j, l] == 0 for j in Jobs for l in 1..L if cut[l] < length[j])
  require all(ended[j, L] == 1 for j in Jobs)
  require all(ended[j, l - 1] <= ended[j, l] for j in Jobs for l in 2..L)
  require all(ended[i, l] >= ended[j, l] for (i, j) in before for l in 1..L)
  require all(sum(length[j] * ended[j, l] for j in Jobs) <= cut[l] for l in 1..L)
  minimize sum(weight[j] * charge(j, l) * (ended[j, l] - ended[j, l - 1]) for j in Jobs for l in 2..L)
}

# 0, the least length, and then times that grow by at most the factor 1 + growth, up to the total length. They are
# multiples of one unit, which keeps their fractions short.
function interval_cuts(length, growth) {
  let unit = min(length[j] for j in length default 1) / ceil(4 / growth)
  var cuts = [0, unit * ceil(4 / growth)]
  while cuts[count(cuts)] < sum(length) { cuts += [unit * floor((1 + growth) * cuts[count(cuts)] / unit)] }
  return cuts
}

# By the interval in which the LP has ended half of each job. Time: one LP with O(n log(total / least length) / eps)
# variables.
algorithm alpha_intervals for WeightedCompletion {
  given eps: real > 0 default 1
  let cuts = interval_cuts(length, eps / 4)
  relax(IntervalIndexed, L = count(cuts), cut = cuts)
  let order = feasible_order(Jobs, before)
  assign place = argsort(count(l for l in 1..count(cuts) if frac(ended[j, l]) < 1/2) for j in order)
  guarantee ALG <= (4 + eps) * LP
  guarantee LP <= OPT
}

# The same with the best α. Time: that LP, then one order for each share that it takes.
algorithm best_alpha_intervals for WeightedCompletion {
  given eps: real > 0 default 1/2
  let cuts = interval_cuts(length, eps / 2)
  relax(IntervalIndexed, L = count(cuts), cut = cuts)
  let shares = [(j, [frac(ended[j, l]) for l in 1..count(cuts)]) for j in feasible_order(Jobs, before)]
  guess alpha in {1} | {share for (_, each) in shares for share in each if share > 0} {
    assign place = [j for (j, _) in argsort(count(x for x in each if x < alpha) for (_, each) in shares)]
  }
  guarantee ALG <= (2 + eps) * LP
  guarantee LP <= OPT
}

# Any feasible order, blind to weights and lengths. It is held to the weakest of the ratios above.
algorithm rival_blind_order for WeightedCompletion {
  assign place = feasible_order(Jobs, before)
  guarantee ALG <= 5 * OPT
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

# A long job that can wait stands before an urgent short one.
family lopsided: WeightedCompletion {
  Jobs = 1..2
  any length in [[10, 1], [7, 2]]
  any weight in [[1, 100], [2, 3]]
}

family every_input: WeightedCompletion { any Jobs  any length  any weight  any before }

solve release_day expect OPT == 117

verify half_the_square
verify by_lp_finish on every_input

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

verify sidney on lopsided
verify by_cut_finish on lopsided
verify by_lp_finish on lopsided
verify by_completion_times on lopsided
verify alpha_points on lopsided
verify best_alpha on lopsided
verify alpha_intervals on lopsided
verify best_alpha_intervals on lopsided
verify rival_blind_order on lopsided expect refuted

verify alpha_intervals(eps = 2) on rings
verify best_alpha_intervals(eps = 1) on rings
verify best_alpha_intervals(eps = 1) on rings: ALG <= 1.3 * LP expect refuted
