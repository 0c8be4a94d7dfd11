# Minimise over bounded whole numbers, where each row has two variables and perhaps a slack of its own.
# Source: Hochbaum, "Instant recognition of half integrality and 2-approximations".

use VertexCover

# A row says a x + b y >= c. It may fall short by up to `slack`, at `penalty` for each unit.
problem TwoVariableIP {
  given Variables: set
  given low[Variables]: int default 0
  given high[Variables]: int default 1
  given cost[Variables]: real default 1
  given rows: table(
    a: int, x: Variables, b: int, y: Variables, c: int, slack: int >= 0 default 0, penalty: real >= 0 default 0
  )
  assume all(low[v] <= high[v] for v in Variables)

  find value[v in Variables]: int in low[v]..high[v]
  find excess[r in rows]: int in 0..r.slack
  require holds: all(r.a * value[r.x] + r.b * value[r.y] + excess[r] >= r.c for r in rows)
  minimize sum(cost[v] * value[v] for v in Variables) + sum(r.penalty * excess[r] for r in rows)
}

# The next three functions take rows (a, x, b, y, c, slack, penalty) with a, b >= 0, which say a x - b y + excess >= c.
# This one has a node for each "x >= level", which holds on the source's side of a cut.
function optimum_by_levels(low, high, cost, rows) {
  var (before, size) = ({}, 2)
  for x in low {
    before[x] = size - low[x] - 1
    size += high[x] - low[x]
  }
  let offset = before
  function reaching(factor, x, amount) {
    if factor * low[x] >= amount { return 0 }
    if factor * high[x] < amount { return 1 }
    return offset[x] - (-amount) div factor
  }
  var (arcs, implied) = ([], [])
  for x in low {
    for node in offset[x] + low[x] + 1..offset[x] + high[x] {
      arcs += [if cost[x] >= 0 then (node, 1, cost[x]) else (0, node, -cost[x])]
      if node > offset[x] + low[x] + 1 { implied += [(node, node - 1)] }
    }
  }
  for (a, x, b, y, c, slack, penalty) in rows {
    let needs = [c + b * level for level in low[y]..high[y]]
    implied += [(reaching(b, y, need - c), reaching(a, x, need - slack)) for need in needs]
    if slack == 0 { continue }
    # The excess counts the numbers above a x and up to c + b y.
    let marks = argsort(mark for mark in {need for need in needs} | {a * level for level in low[x]..high[x]})
    for at in 2..count(marks) {
      arcs += [(reaching(b, y, marks[at] - c), reaching(a, x, marks[at]), penalty * (marks[at] - marks[at - 1]))]
    }
  }
  let endless = sum(arc[3] for arc in arcs) + 1
  let side = {node for node in smallest_source_side(size, arcs + [(tail, head, endless) for (tail, head) in implied])}
  var value[x in low] = low[x] + count(level for level in low[x] + 1..high[x] if offset[x] + level in side)
  return value
}

# Where a and b are 0 or 1, the program is the dual of a minimum-cost flow, and its cost is L♮-convex. So a minimum cut
# finds the best set to move by one step, and the step is halved when none helps (Murota, "Discrete Convex Analysis").
function optimum_by_scaling(low, high, cost, rows) {
  let names = [x for x in low]
  let fine = sum(abs(cost[x]) for x in low) + sum(row[7] for row in rows) + 1  # More than any shortfall can save.
  function price(row, left) { return row[7] * max(0, row[5] - left) + fine * max(0, row[5] - row[6] - left) }
  var node = {}
  for at in 1..count(names) { node[names[at]] = at + 1 }
  var value[x in low] = low[x]
  var step = 1
  while any(2 * step <= high[x] - low[x] for x in low) { step = 2 * step }
  while step >= 1 {
    var moved = false
    for move in [step, -step] {
      var alone[x in low] = cost[x] * move
      var arcs = []
      for row in rows {
        let (a, x, b, y) = (row[1], row[2], row[3], row[4])
        let left = a * value[x] - b * value[y]
        let (only_x, both) = (price(row, left + a * move), price(row, left + (a - b) * move))
        alone[x] += only_x - price(row, left)
        alone[y] += both - only_x
        arcs += [(node[y], node[x], price(row, left - b * move) + only_x - price(row, left) - both)]
      }
      arcs += [if alone[x] >= 0 then (node[x], 1, alone[x]) else (0, node[x], -alone[x]) for x in low]
      let endless = sum(arc[3] for arc in arcs) + 1
      arcs += [(node[x], 1, endless) for x in low if not low[x] <= value[x] + move <= high[x]]
      for at in smallest_source_side(count(names) + 2, arcs) {
        if at > 1 {
          value[names[at - 1]] += move
          moved = true
        }
      }
    }
    if not moved { step = step div 2 }
  }
  return value
}

function optimum_by_cuts(low, high, cost, rows) {
  let widest = max(high[x] - low[x] for x in low default 0)
  let by_scaling = widest > 32 and all(row[1] <= 1 and row[3] <= 1 for row in rows)
  let most = max(1, limit_of("work") div (2000 * (count(low) + count(rows) + 1)))
  if widest > most and not by_scaling {
    let cause = "the cut needs a node for each value, and a range of {} is too wide; it can take {}"
    return refuse(cause, [widest, most], "narrow the ranges, or raise --limit work=N")
  }
  let value = if by_scaling then optimum_by_scaling(low, high, cost, rows) else optimum_by_levels(low, high, cost, rows)
  if any(a * value[x] - b * value[y] + slack < c for (a, x, b, y, c, slack, _) in rows) {
    return dead_end("no whole numbers satisfy all rows")
  }
  return value
}

function monotone_optimum(low, high, cost, rows) {
  var signed = []
  for r in rows {
    if r.a * r.b > 0 { return refuse("the row on {} and {} is not monotone", [r.x, r.y]) }
    let (a, x, b, y) = if r.a >= 0 >= r.b then (r.a, r.x, -r.b, r.y) else (r.b, r.y, -r.a, r.x)
    signed += [(a, x, b, y, r.c, r.slack, r.penalty)]
  }
  return optimum_by_cuts(low, high, cost, signed)
}

# Two values for each variable, and the sum of two excesses for each row. Their means cost at most the optimum.
function monotonized_optimum(low, high, cost, rows) {
  var (lows, highs, costs) = ({}, {}, {})
  for copy in [(x, sign) for x in low for sign in [1, -1]] {
    let (x, sign) = copy
    lows[copy] = min(sign * low[x], sign * high[x])
    highs[copy] = max(sign * low[x], sign * high[x])
    costs[copy] = sign * cost[x]
  }
  function doubled(r) {
    let (p, q) = (if r.a > 0 then 1 else -1, if r.b > 0 then 1 else -1)
    return [
      (abs(r.a), (r.x, p), abs(r.b), (r.y, -q), r.c, r.slack, r.penalty),
      (abs(r.b), (r.y, q), abs(r.a), (r.x, -p), r.c, r.slack, r.penalty)
    ]
  }
  let value = optimum_by_cuts(lows, highs, costs, [row for r in rows for row in doubled(r)])
  var pairs[x in low] = (value[(x, 1)], -value[(x, -1)])
  return (pairs, [sum(max(0, c - a * value[x] + b * value[y]) for (a, x, b, y, c, _, _) in doubled(r)) for r in rows])
}

# Values between each variable's two, which need no more than those excesses. As in 2-SAT, a choice whose consequences
# hold never has to be taken back.
function two_variable_rounding(pairs, excesses, rows) {
  let listed = [r for r in rows]
  var touching[x in pairs] = []
  for at in 1..count(listed) {
    let r = listed[at]
    touching[r.x] += [(r.a, r.b, r.y, r.c - min(excesses[at], r.slack))]
    touching[r.y] += [(r.b, r.a, r.x, r.c - min(excesses[at], r.slack))]
  }

  # Whether these narrower ranges can hold, and all that they narrow.
  function consequences(near, box, start) {
    var (changes, queue, at) = (start, [x for x in start], 0)
    while at < count(queue) {
      at += 1
      for (a, b, y, need) in near[queue[at]] {
        let rest = need - max(a * changes[queue[at]][1], a * changes[queue[at]][2])
        let (low, high) = if y in changes then changes[y] else box[y]
        if max(b * low, b * high) < rest { return (false, changes) }
        if min(b * low, b * high) < rest {
          changes[y] = if b > 0 then (ceil(rest / b), high) else (low, floor(rest / b))
          queue += [y]
        }
      }
    }
    return (true, changes)
  }
  var box[x in pairs] = (min(pairs[x]), max(pairs[x]))
  var found = consequences(touching, box, box)
  box = found[2]
  for x in pairs {
    while found[1] and box[x][1] < box[x][2] {
      let middle = sum(box[x]) div 2
      found = consequences(touching, box, {x: (box[x][1], middle)})
      if not found[1] { found = consequences(touching, box, {x: (middle + 1, box[x][2])}) }
      for y in found[2] { box[y] = found[2][y] }
    }
  }
  if not found[1] and any(r.slack > 0 for r in rows) {
    return refuse("the half-integral solution has no feasible rounding, which can happen where rows have slack", [])
  }
  if not found[1] { return dead_end("no whole numbers satisfy all rows") }
  var value[x in pairs] = box[x][1]
  return value
}

# Exact where no row has two coefficients of one sign (Theorem 3.1).
# Time: one minimum cut on O(nU) nodes and O(mU) arcs, where U is the widest range. If each coefficient is -1, 0 or 1,
# O(n log U) cuts on n nodes; the paper's minimum-cost flow would save the factor log U.
algorithm monotone for TwoVariableIP {
  assume monotone: all(r.a * r.b <= 0 for r in rows)
  assign value = monotone_optimum(low, high, cost, rows)
  assign excess[r in rows] = max(0, r.c - r.a * value[r.x] - r.b * value[r.y])
  guarantee ALG == OPT
}

# A half-integral bound from two monotone copies, and its rounding (Theorems 3.2 and 3.3). Without slack, a feasible
# instance always has a rounding; with slack, one that has none is refused. Time: one such cut, then O(nmU).
algorithm half_integral for TwoVariableIP {
  let found = monotonized_optimum(low, high, cost, rows)
  let penalties = [r.penalty for r in rows]
  let fines = sum(penalties[i] * found[2][i] for i in 1..count(rows))
  let bound = (sum(cost[v] * sum(found[1][v]) for v in Variables) + fines) / 2
  assign value = two_variable_rounding(found[1], found[2], rows)
  assign excess[r in rows] = max(0, r.c - r.a * value[r.x] - r.b * value[r.y])
  guarantee LP <= bound <= OPT
  guarantee all(cost[v] >= 0 and low[v] >= 0 for v in Variables) implies ALG <= 2 * bound
}

# Takes the least feasible value of each variable in turn, whatever the others then cost.
algorithm rival_least_values for TwoVariableIP {
  var whole[v in Variables] = (low[v], high[v])
  assign value = two_variable_rounding(whole, [r.slack for r in rows], rows)
  assign excess[r in rows] = max(0, r.c - r.a * value[r.x] - r.b * value[r.y])
  guarantee all(r.a * r.b <= 0 for r in rows) implies ALG == OPT
  guarantee all(cost[v] >= 0 and low[v] >= 0 for v in Variables) implies ALG <= 2 * OPT
}

instance three_depots: TwoVariableIP {
  Variables = {"north", "east", "south"}
  high[v in Variables] = 3
  rows = [(1, "north", 1, "east", 3), (1, "east", 1, "south", 3), (1, "south", 1, "north", 3)]
}

instance wide_depots: TwoVariableIP {
  Variables = 1..3
  high[v in Variables] = 10^9
  rows = [(1, v, 1, v mod 3 + 1, 10^9 - 1) for v in Variables]
}

family wide_ranges: TwoVariableIP {
  Variables = 1..2
  high = [40, 35]
  any c in {-7, 12}
  any slack in {0, 5}
  rows = [(1, 1, -1, 2, c, slack, 2), (-1, 1, 1, 2, -13, 0, 0)]
  any cost[Variables] in {-3, -1, 2}
}

family monotone_rows: TwoVariableIP {
  Variables = 1..2
  low = [-1, 0]
  high = [1, 2]
  any a in 0..2
  any b in 1..2
  any c in -1..1
  any slack in 0..2
  rows = [(a, 1, -b, 2, c, slack), (-1, 1, 1, 2, 0)]
  any cost
  any rows.penalty
}

family mixed_rows: TwoVariableIP {
  Variables = 1..3
  high = [2, 2, 1]
  any a in {-1, 2}
  any b in {-2, 1}
  any c in 1..2
  any slack in 0..1
  rows = [(a, 1, b, 2, c, slack, 1), (1, 2, 1, 3, 1), (1, 1, 1, 3, 1)]
  any cost
  assume cost[1] >= 0 and cost[2] >= 0 and cost[3] == 1
}

solve three_depots expect OPT == 5 and LP == 9/2
solve three_depots with half_integral expect bound == 9/2
solve wide_depots with half_integral expect bound == 3 * (10^9 - 1) / 2 and ALG <= 2 * bound

verify monotone on monotone_rows
verify monotone on wide_ranges
verify rival_least_values on monotone_rows expect refuted
verify half_integral on mixed_rows
verify rival_least_values on mixed_rows expect refuted
verify half_integral on mixed_rows: ALG <= 1.9 * bound expect refuted


# The paper's applications. Each reduction keeps the optimum, so `half_integral` is within 2 on each.

reduction from_vertex_cover: VertexCover -> TwoVariableIP {
  Variables = source.V
  cost = source.weight
  rows = [(1, u, 1, v, 1) for (u, v) in source.edges]
  guarantee OPT == source.OPT
}

verify from_vertex_cover on three_with_loops
verify from_vertex_cover with half_integral on three_with_loops: ALG <= 2 * source.OPT

# An edge may stay uncovered, at its price.
problem GeneralizedVertexCover {
  given V: set
  given edges: table(u: V, v: V, price: real >= 0 default 1)
  given weight[V]: real >= 0 default 1

  find cover: subset of V
  minimize sum(weight[v] for v in cover) + sum(price for (u, v, price) in edges if u not in cover and v not in cover)
}

reduction from_generalized_cover: GeneralizedVertexCover -> TwoVariableIP {
  Variables = source.V
  cost = source.weight
  rows = [(1, u, 1, v, 1, 1, price) for (u, v, price) in source.edges]
  guarantee OPT == source.OPT
}

family priced_triangle: GeneralizedVertexCover {
  V = 1..3
  any price in 1..2
  edges = [(1, 2, price), (1, 3, 1), (2, 3, 2)]
  any weight
}

verify from_generalized_cover on priced_triangle
verify from_generalized_cover with half_integral on priced_triangle: ALG <= 2 * source.OPT

# Satisfy every clause of two literals, with true variables of least weight.
problem MinWeightTwoSat {
  given Variables: set
  given clauses: table(x: Variables, x_is: bool, y: Variables, y_is: bool)
  given weight[Variables]: real >= 0 default 1

  find truth[Variables]: bool
  require all(truth[c.x] == c.x_is or truth[c.y] == c.y_is for c in clauses)
  minimize sum(weight[v] * truth[v] for v in Variables)
}

reduction from_two_sat: MinWeightTwoSat -> TwoVariableIP {
  Variables = source.Variables
  cost = source.weight
  rows = [(2 * p - 1, x, 2 * q - 1, y, p + q - 1) for (x, p, y, q) in source.clauses]
  guarantee OPT == source.OPT
}

family signed_triangles: MinWeightTwoSat {
  Variables = 1..3
  clauses = [(1, true, 2, true), (2, true, 3, true), (3, true, 1, true)]
  any clauses.y_is in {false, true}
  any weight
}

verify from_two_sat on signed_triangles
verify from_two_sat with half_integral on signed_triangles: ALG <= 2 * source.OPT

# Satisfy clauses of least weight.
problem MinSat {
  given Variables: set
  given clauses: table(positive: subset of Variables, negative: subset of Variables, weight: real >= 0 default 1)

  find truth: subset of Variables
  let satisfied(c) = any(v in truth for v in c.positive) or any(v not in truth for v in c.negative)
  minimize sum(c.weight for c in clauses if satisfied(c))
}

reduction from_min_sat: MinSat -> TwoVariableIP {
  let listed = [c for c in source.clauses]
  let numbers = 1..count(listed)
  Variables = {("variable", v) for v in source.Variables} | {("clause", i) for i in numbers}
  cost[x in Variables] = if x[1] == "clause" then listed[x[2]].weight else 0
  let literals(i) = {(v, -1) for v in listed[i].positive} | {(v, 1) for v in listed[i].negative}
  rows = [(1, ("clause", i), sign, ("variable", v), max(sign, 0)) for i in numbers for (v, sign) in literals(i)]
  guarantee OPT == source.OPT
}

family three_clauses: MinSat {
  Variables = 1..2
  any signs in bags(subsets(Variables), 3)
  clauses = [(positive, Variables - positive) for positive in signs]
  any clauses.weight
}

verify from_min_sat on three_clauses
verify from_min_sat with half_integral on three_clauses: ALG <= 2 * source.OPT

# Delete edges of least weight, so that those left form a clique.
problem CliqueEdgeDeletion {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  let missing = [(u, v) for u in V for v in V if u != v and v not in neighbors(edges, u)]

  find clique: subset of V
  require all(u not in clique or v not in clique for (u, v) in missing)
  minimize sum(w for (u, v, w) in edges if u not in clique or v not in clique)
}

reduction from_clique_edges: CliqueEdgeDeletion -> TwoVariableIP {
  let listed = [e for e in source.edges]
  let numbers = 1..count(listed)
  Variables = {("kept", v) for v in source.V} | {("deleted", i) for i in numbers}
  cost[x in Variables] = if x[1] == "deleted" then listed[x[2]].w else 0
  let ends = {(1, ("deleted", i), 1, ("kept", v), 1) for i in numbers for v in {listed[i].u, listed[i].v}}
  rows = ends | {(-1, ("kept", u), -1, ("kept", v), -1) for (u, v) in source.missing}
  guarantee OPT == source.OPT
}

family three_edges: CliqueEdgeDeletion {
  V = 1..4
  any edges in {[(1, 2), (2, 3), (3, 4)], [(1, 2), (1, 3), (1, 4)], [(1, 2), (1, 3), (2, 3)]}
  any edges.w
}

verify from_clique_edges on three_edges
verify from_clique_edges with half_integral on three_edges: ALG <= 2 * source.OPT

# Delete vertices of least weight from a bipartite graph, so that it is complete. These rows are monotone.
problem BicliqueDeletion {
  given V: set
  given left: subset of V
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1
  let missing = [(u, v) for u in left for v in V - left if v not in neighbors(edges, u)]

  find deleted: subset of V
  require all(u in deleted or v in deleted for (u, v) in missing)
  minimize sum(weight[v] for v in deleted)
}

# A vertex on the right is deleted at -1.
reduction from_biclique: BicliqueDeletion -> TwoVariableIP {
  Variables = source.V
  low[v in Variables] = if v in source.left then 0 else -1
  high[v in Variables] = low[v] + 1
  cost[v in Variables] = if v in source.left then source.weight[v] else -source.weight[v]
  rows = [(1, u, -1, v, 1) for (u, v) in source.missing]
  guarantee OPT == source.OPT
}

family two_by_two: BicliqueDeletion {
  V = 1..4
  left = 1..2
  any edges in subsets({(u, v) for u in 1..2 for v in 3..4})
  any weight
}

verify from_biclique with monotone on two_by_two: ALG == source.OPT

# The lightest cut around the root that holds no pair whole.
problem FeasibleCut {
  given V: set
  given root: V
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given pairs: table(s: V, t: V)

  find side: subset of V
  require root in side
  require all(s not in side or t not in side for (s, t) in pairs)
  minimize sum(w for (u, v, w) in edges if (u in side) != (v in side))
}

reduction from_feasible_cut: FeasibleCut -> TwoVariableIP {
  Variables = source.V
  low[v in Variables] = if v == source.root then 1 else 0
  cost[v in Variables] = 0
  let crossing = [(sign, u, -sign, v, 0, 1, w) for (u, v, w) in source.edges for sign in {1, -1}]
  let apart = [(-1, s, -1, t, -1, 0, 0) for (s, t) in source.pairs]
  rows = [row for part in [crossing, apart] for row in part]
  guarantee OPT == source.OPT
}

family rooted_stars: FeasibleCut {
  V = 0..3
  root = 0
  edges = [(0, v) for v in 1..3]
  any pairs in graphs(1..3)
  any edges.w
}

verify from_feasible_cut on rooted_stars
verify from_feasible_cut with half_integral on rooted_stars: ALG <= 2 * source.OPT
