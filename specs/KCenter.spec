# Choose at most k centres, so that the longest way from a point to its centre is shortest.
# Source: Gonzalez, "Clustering to minimize the maximum intercluster distance".

problem KCenter {
  given Points: set
  given k: int >= 1
  given d[Points, Points]: real >= 0
  assume some_point: Points != {}
  assume symmetric: all(d[p, q] == d[q, p] and d[p, p] == 0 for p in Points for q in Points)
  let triangle(S) = all(d[p, r] <= d[p, q] + d[q, r] for p in S for q in S for r in S)

  find centres: subset of Points
  find centre[Points]: Points
  require few: count(centres) <= k
  require served: all(centre[p] == c implies c in centres for p in Points for c in Points)
  minimize max(d[p, centre[p]] for p in Points)
}

# The next centre is the point that is farthest from those so far. The ratio needs the triangle inequality.
# Time: O(nk).
algorithm farthest_first for KCenter {
  var chosen = {first(Points)}
  var nearest[p in Points] = first(Points)
  var far = argmax(d[p, nearest[p]] for p in Points)
  show count(chosen) == 1
  while count(chosen) < k and d[far, nearest[far]] > 0 {
    invariant chosen <= Points and 1 <= count(chosen) <= k and far in Points
    invariant all(nearest[p] in chosen for p in Points)
    invariant all(d[p, nearest[p]] <= d[p, c] for p in Points for c in chosen)
    invariant all(d[p, nearest[p]] <= d[far, nearest[far]] for p in Points)
    invariant all(d[a, b] >= d[far, nearest[far]] for a in chosen for b in chosen if a != b)
    decreases k - count(chosen)
    let before = count(chosen)
    let radius = d[far, nearest[far]]
    show far not in chosen and all(d[far, c] >= radius and d[c, far] >= radius for c in chosen)
    chosen |= {far}
    show count(chosen) == before + 1
    var nearer[p in Points] = if d[p, far] < d[p, nearest[p]] then far else nearest[p]
    nearest = nearer
    far = argmax(d[p, nearest[p]] for p in Points)
    show d[far, nearest[far]] <= radius
  }
  centres = chosen
  centre[p in Points] = nearest[p]
  show ALG == d[far, nearest[far]] and count(centres) == count(chosen)

  # The centres and the farthest point are k + 1 points, each two at least ALG apart. Two share an optimal centre.
  if ALG > 2 * OPT and triangle(Points) {
    let spread = chosen | {far}
    let sharing(c) = count(p for p in spread if d[p, c] <= OPT)
    show all(OPT.centre[p] in OPT.centres and d[p, OPT.centre[p]] <= OPT for p in Points)
    show all(any(d[p, c] <= OPT for c in OPT.centres) for p in Points)
    show OPT >= 0 and far not in chosen
    show all(d[far, c] >= ALG and d[c, far] >= ALG for c in chosen)
    show count(spread) == count(chosen) + 1
    show all(d[a, b] >= ALG for a in spread for b in spread if a != b)
    show all(sharing(c) <= 1 for c in OPT.centres)
    show count(spread) <= sum(sharing(c) for c in OPT.centres) <= count(OPT.centres)
  }
  guarantee ALG <= 2 * OPT or not triangle(Points)
}

algorithm rival_first_points for KCenter {
  centres = {Points[i] for i in 1..min(k, count(Points))}
  centre[p in Points] = argmin(d[p, c] for c in centres)
  guarantee ALG <= 2 * OPT or not triangle(Points)
}

instance towns: KCenter {
  Points = {0, 1, 2, 10, 11, 12}
  k = 2
  d[p in Points, q in Points] = abs(p - q)
}

family every_input: KCenter {
  any Points
  any k
  any d
}

solve towns expect OPT == 1
solve towns with farthest_first expect ALG == 2

verify farthest_first on every_input
verify rival_first_points on every_input expect refuted
verify farthest_first on every_input: ALG <= 1.99 * OPT or not triangle(Points) expect refuted
