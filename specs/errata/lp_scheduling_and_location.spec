# Shmoys, "Using linear programming in the design and analysis of approximation algorithms: two illustrative problems":
# two claims as they are printed. They were read in text extracted from the paper, so a slip may be the extraction's.

use WeightedCompletion

# Row (10), read over ordered pairs, asks for Σ p·C >= p(S)², which cuts off schedules.
# Repair: (p(S)² + Σ p²) / 2.
problem RowsForSets {
  given Jobs: set
  given length[Jobs]: real > 0
  given weight[Jobs]: real >= 0 default 1
  given before: table(first: Jobs, second: Jobs) default []
  given repaired: bool
  let least(S) = if repaired then (sum(length[j] for j in S)^2 + sum(length[j]^2 for j in S)) / 2
    else sum(length[j] * length[k] for j in S for k in S)

  find C[Jobs]: real
  require all(sum(length[j] * C[j] for j in S) >= least(S) for S in subsets(Jobs))
  require all(C[j] >= C[i] + length[j] for (i, j) in before)
  minimize sum(weight[j] * C[j] for j in Jobs)
}

reduction as_printed: WeightedCompletion -> RowsForSets {
  Jobs = source.Jobs
  length = source.length
  weight = source.weight
  before = source.before
  repaired = false
  guarantee LP <= source.OPT
}

reduction as_repaired: CompletionTimes -> RowsForSets {
  Jobs = source.Jobs
  length = source.length
  weight = source.weight
  before = source.before
  repaired = true
  guarantee LP == source.LP
}

family compact_forms: CompletionTimes {
  Jobs = 1..3
  any length in [[1, 1, 1], [3, 1, 2]]
  any weight[Jobs] in {1, 4}
  any before in graphs(Jobs)
}

verify as_printed on three_jobs expect refuted
verify as_repaired on compact_forms


# The ratio of filtering is printed as 3 / (1 - e³), which is negative.
# Repair: 3 / (1 - e⁻³).
lemma printed_ratio { show 3.15 < 3 / (1 - exp(3)) < 3.16 }
lemma repaired_ratio { show 3.15 < 3 / (1 - exp(-3)) < 3.16 }

verify printed_ratio expect refuted
verify repaired_ratio
