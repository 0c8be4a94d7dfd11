# Visit every city once and come back, by the shortest tour. Distances need not be symmetric, but the ratios need a metric.
# Source: Rosenkrantz, Stearns and Lewis, "An analysis of several heuristics for the traveling salesman problem";
# Christofides, "Worst-case analysis of a new heuristic for the travelling salesman problem".

# Whether distances are symmetric and keep the triangle inequality. Those of TSPLIB are rounded, and often miss it by 1.
function is_metric(Points, d) {
  if any(d[a, b] != d[b, a] for a in Points for b in Points) { return false }
  return all(d[a, c] <= d[a, b] + d[b, c] for a in Points for b in Points for c in Points if a != c)
}

# Each vertex's successor, when a closed walk skips what it has seen.
function shortcut(walk) {
  let order = [v for v in {v for v in walk}]
  var after = {}
  for k in 1..count(order) { after[order[k]] = order[k mod count(order) + 1] }
  return after
}

# The complete graph on these cities.
function all_roads(Cities, d) {
  let n = count(Cities)
  return [(Cities[i], Cities[j], d[Cities[i], Cities[j]]) for i in 1..n for j in i + 1..n]
}

problem TravellingSalesman {
  given Cities: set
  given d[Cities, Cities]: real >= 0
  assume some_city: Cities != {}

  find next[Cities]: Cities
  require tour: circuit(next)
  minimize sum(d[a, next[a]] for a in Cities)
}

# Walk twice along a least spanning tree, and skip what was seen. Time: O(n² log n).
algorithm double_tree for TravellingSalesman {
  let tree = spanning_tree(all_roads(Cities, d))
  let after = shortcut(euler_tour(tree + tree, first(Cities)))
  next[a in Cities] = after[a]
  guarantee ALG <= 2 * OPT or not is_metric(Cities, d)
}

# Christofides and Serdyukov: a lightest matching of its odd vertices makes the tree Eulerian. Time: O(n³).
algorithm christofides for TravellingSalesman {
  let tree = spanning_tree(all_roads(Cities, d))
  let odd = [a for a in Cities if degree(tree, a) mod 2 == 1]
  let after = shortcut(euler_tour(tree + perfect_matching(all_roads(odd, d)), first(Cities)))
  next[a in Cities] = after[a]
  guarantee ALG <= 3/2 * OPT or not is_metric(Cities, d)
}

algorithm rival_as_listed for TravellingSalesman {
  let after = shortcut(Cities)
  next[a in Cities] = after[a]
  guarantee ALG <= 2 * OPT
}

algorithm rival_no_matching for TravellingSalesman {
  double_tree
  guarantee ALG <= 3/2 * OPT
}

instance grid: TravellingSalesman {
  Cities = {(x, y) for x in 1..3 for y in 1..2}
  d[a in Cities, b in Cities] = abs(a[1] - b[1]) + abs(a[2] - b[2])
}

family four_cities: TravellingSalesman {
  any n in 1..4
  Cities = 1..n
  any d
  assume is_metric(Cities, d)
}

# Six cities on a line, listed from both ends in turn.
family zigzag: TravellingSalesman {
  Cities = {1, 20, 2, 22, 4, 25}
  d[a in Cities, b in Cities] = abs(a - b)
}

# A hub with spokes of 10, which are the tree, and a rim of 11.
family wheel: TravellingSalesman {
  Cities = 0..5
  let rim(a, b) = if (a - b) mod 5 in {1, 4} then 11 else 20
  d[a in Cities, b in Cities] = (a != b) * (if a * b == 0 then 10 else rim(a, b))
}

# Cornuéjols and Nemhauser's strip of triangles, on which the ratio tends to 3/2.
family strips: TravellingSalesman {
  any n in {5, 7}
  Cities = 1..n
  d[a in Cities, b in Cities] = 101 * (abs(a - b) div 2) + 100 * (abs(a - b) mod 2)
}

solve grid expect OPT == 6
solve grid with double_tree
solve grid with christofides

verify double_tree on four_cities
verify double_tree on zigzag
verify double_tree on wheel
verify rival_as_listed on zigzag expect refuted

verify christofides on four_cities
verify christofides on wheel
verify christofides on strips
verify rival_no_matching on wheel expect refuted
verify christofides on strips: ALG <= 5/4 * OPT expect refuted

# Wolsey: the ratio holds against Held and Karp's bound too.
verify christofides on strips: ALG <= 3/2 * LP
