# Choose at most k medians, so that the ways from the points to their medians sum to least. It is also called p-median.
# Source: Arya, Garg, Khandekar, Meyerson, Munagala and Pandit, "Local search heuristics for k-median and facility
# location problems".

problem KMedian {
  given Points: set
  given k: int >= 1
  given d[Points, Points]: real >= 0
  let metric(S) = all(d[p, q] == d[q, p] and d[p, r] <= d[p, q] + d[q, r] for p in S for q in S for r in S)

  find medians: subset of Points
  find median[Points]: Points
  require few: count(medians) <= k
  require served: all(median[p] == c implies c in medians for p in Points for c in Points)
  minimize sum(d[p, median[p]] for p in Points)
}

# Swap a median for another point, while that saves more than a share eps / k. The ratio needs a metric.
# Time: O(kn²) a round, and O(k / eps × log(first cost / OPT)) rounds.
algorithm local_search for KMedian {
  given eps: real >= 0 and < 1 default 1/1000
  var chosen = {Points[i] for i in 1..min(k, count(Points))}
  var cost = sum(min(d[p, c] for c in chosen) for p in Points)
  let beyond = max(d[p, q] for p in Points for q in Points default 0)
  var swapped = true
  while swapped {
    swapped = false
    for old in chosen {
      let kept = chosen - {old}
      var without[p in Points] = min(d[p, c] for c in kept default beyond)
      let with_it(c) = sum(min(without[p], d[p, c]) for p in Points)
      let new = argmin(with_it(c) for c in Points if c not in kept)
      if with_it(new) < (1 - eps / k) * cost {
        chosen = kept | {new}
        cost = with_it(new)
        swapped = true
      }
    }
  }
  medians = chosen
  median[p in Points] = argmin(d[p, c] for c in chosen)
  guarantee (1 - eps) * ALG <= 5 * OPT or not metric(Points)
}

algorithm rival_no_swap for KMedian {
  medians = {Points[i] for i in 1..min(k, count(Points))}
  median[p in Points] = argmin(d[p, c] for c in medians)
  guarantee (1 - 1/1000) * ALG <= 5 * OPT
}

instance towns: KMedian {
  Points = {0, 1, 2, 10, 11, 12}
  k = 2
  d[p in Points, q in Points] = abs(p - q)
}

family three_points: KMedian {
  any n in 1..3
  Points = 1..n
  any k in 1..2
  any d
  assume metric(Points) and all(d[p, p] == 0 for p in Points)
}

family four_points: KMedian {
  Points = 1..4
  k = 2
  any d
  assume metric(Points) and all(d[p, p] == 0 for p in Points)
}

family lines: KMedian {
  any Points in subsets({0, 1, 3, 20, 22, 27, 100, 104}, 6)
  any k in 2..3
  d[p in Points, q in Points] = abs(p - q)
}

solve towns expect OPT == 4
solve towns with local_search expect ALG == 4

verify local_search on three_points
verify local_search on lines
verify rival_no_swap on lines expect refuted
verify local_search on four_points: ALG <= 1.1 * OPT expect refuted
