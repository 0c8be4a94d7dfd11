# Choose the most intervals that do not overlap, at most one for each job.
# Source: Spieksma, "Approximating an interval scheduling problem".

# An interval holds its start and not its finish. The rows are the paper's (3) and (4).
problem IntervalSelection {
  given Jobs: set
  given intervals: table(job: Jobs, start: real, finish: real)
  assume all(i.start < i.finish for i in intervals)

  find chosen: subset of intervals
  require once: all(sum(i in chosen for i in intervals if i.job == j) <= 1 for j in Jobs)
  require apart: all(
    sum(i in chosen for i in intervals if i.start < end <= i.finish) <= 1 for end in {i.finish for i in intervals}
  )
  maximize count(chosen)
}

# The interval that fits and ends first, again and again (Theorem 4.1). Its jobs and its ends are a solution of the
# dual, so the ratio holds against the LP. Time: O(n²).
algorithm greedy for IntervalSelection {
  let of_job(j) = sum(c in chosen for c in intervals if c.job == j)
  let over(e) = sum(c in chosen for c in intervals if c.start < e.finish <= c.finish)
  let blocks(c, j) = c.job == j.job or j.start < c.finish <= j.finish
  let blocked(j) = any(blocks(c, j) for c in chosen)
  greedily add i to chosen by min i.finish if fits(i) {
    invariant all(of_job(j) <= 1 for j in Jobs) and all(over(e) <= 1 for e in intervals)
    invariant all(blocked(j) or c.finish <= j.finish for j in intervals for c in chosen)
    invariant all(blocked(j) or of_job(j.job) == 0 for j in intervals)
    invariant all(blocked(j) or over(e) == 0 for j in intervals for e in intervals if j.start < e.finish <= j.finish)
    show all(blocked(j) or fits(j) for j in intervals)
  }

  let charge(c) = count(j for j in OPT.chosen if blocks(c, j))
  let by_job(c) = sum(j in OPT.chosen for j in intervals if j.job == c.job)
  let by_end(c) = sum(j in OPT.chosen for j in intervals if j.start < c.finish <= j.finish)
  let blockers(j) = count(c for c in chosen if blocks(c, j))
  show all(blocked(j) for j in intervals)
  show all(blockers(j) >= 1 for j in intervals)
  show all(by_job(c) <= 1 and by_end(c) <= 1 for c in chosen)
  show all(charge(c) <= by_job(c) + by_end(c) for c in intervals)
  show OPT <= sum(blockers(j) for j in OPT.chosen) <= sum(charge(c) for c in chosen) <= 2 * ALG
  guarantee 2 * ALG >= OPT
  guarantee 2 * ALG >= LP
}

# The interval that starts first.
algorithm rival_first_start for IntervalSelection {
  greedily add i to chosen by min i.start if fits(i)
  guarantee 2 * ALG >= OPT
}

# Figure 4.
instance tight: IntervalSelection {
  intervals = [(1, 0, 1), (1, 2, 3), (2, 0, 2), (2, 0, 2)]
}

# Figure 5: k short intervals of one job, all under the long one of another.
family combs: IntervalSelection {
  any k in 1..8
  intervals = [if i <= k then (1, i - 1, i) else (2, 0, k) for i in 1..2 * k]
}

family two_each: IntervalSelection {
  let spans = {(start, finish) for start in 0..2 for finish in start + 1..3}
  let disjoint = {{a, b} for a in spans for b in spans if a[2] <= b[1]}
  any n in 2..3
  any jobs in bags(disjoint | subsets(spans, 1), n)
  intervals = [(j, start, finish) for j in 1..n for (start, finish) in [job for job in jobs][j]]
}

family two_jobs: IntervalSelection {
  let spans = {(start, finish) for start in 0..2 for finish in start + 1..3}
  any first in subsets(spans, 3) | subsets(spans, 4)
  any second in subsets(spans, 1)
  intervals = [(j, start, finish) for (j, job) in [(1, first), (2, second)] for (start, finish) in job]
}

family long_and_short: IntervalSelection {
  any k in 1..4
  intervals = [if j == 0 then (0, 0, k + 1) else (j, j, j + 1) for j in 0..k]
}

family every_input: IntervalSelection { any Jobs  any intervals }

solve tight with greedy expect ALG == 1 and OPT == 2

verify greedy on every_input: 2 * ALG >= OPT
verify greedy on two_jobs
verify greedy on two_each
verify greedy on long_and_short
verify rival_first_start on long_and_short expect refuted
worst OPT / ALG of greedy on two_jobs expect 2

# Theorem 5.1, and the examples that approach it.
verify on two_jobs: LP <= 2 * OPT
verify on combs: OPT == 1 and LP == 2 - 1 / k

# Theorem 5.2. The paper knows no gap above 3/2 for two intervals a job.
verify on two_each: LP <= 5/3 * OPT
verify on two_each: LP < 3/2 * OPT expect refuted
