# Remove vertices of least weight, so that no cycle is left.
# Source: Bar-Yehuda, "One for the price of two: a unified approach for approximating covering problems".

problem FeedbackVertexSet {
  given V: set
  given edges: table(u: V, v: V)
  given weight[V]: real >= 0 default 1

  find removed: subset of V
  require forest([(u, v) for (u, v) in edges if u not in removed and v not in removed])
  minimize sum(weight[v] for v in removed)
}

# The other end of each edge at each vertex. A loop stands once.
function other_ends(V, edges) {
  var near[v in V] = []
  for e in edges {
    near[e[1]] += [e[2]]
    if e[1] != e[2] { near[e[2]] += [e[1]] }
  }
  return near
}

# The vertices in the order in which their weights run out. Those with loops come first.
function cycle_breakers(V, edges, weight) {
  let near = other_ends(V, edges)
  var links[v in V] = count(near[v])
  var due[v in V] = weight[v] / max(1, links[v])  # When each weight runs out.
  var order = [v for v in V if v in near[v]]
  var leaving = order + [v for v in V if links[v] <= 1]
  var now = 0
  while count(due) > 0 {
    if count(leaving) == 0 {
      let paid = argmin(due)
      now = due[paid]
      order += [paid]
      leaving += [paid]
    }
    let gone = leaving[count(leaving)]
    leaving = leaving[1..count(leaving) - 1]
    if gone not in due { continue }
    due -= {gone}
    for v in near[gone] {
      if v not in due { continue }
      links[v] -= 1
      if links[v] <= 1 { leaving += [v] } else { due[v] += (due[v] - now) / links[v] }
    }
  }
  return order
}

# What `prune` keeps of a feedback vertex set, in one pass of union and find.
function needed_cycle_breakers(V, edges, removed) {
  function root(parent, start) {
    var v = start
    while parent[v] != v { v = parent[v] }
    return v
  }
  let near = other_ends(V, edges)
  let out = {v for v in removed}
  var parent[v in V] = v
  var size[v in V] = 1
  var back = {}
  for v in [u for u in V if u not in out] + reversed(removed) {
    let trees = [root(parent, u) for u in near[v] if u in back]
    if v in out and (v in near[v] or count({tree for tree in trees}) < count(trees)) { continue }
    back |= {v}
    let joined = {tree for tree in [v] + trees}
    let largest = argmax(size[tree] for tree in joined)
    size[largest] = sum(size[tree] for tree in joined)
    for tree in joined { parent[tree] = largest }
  }
  return [v for v in removed if v not in back]
}

# Becker and Geiger's algorithm (Theorem 10). Vertices of degree at most 1 go, and the others pay by their degree.
# Then each that is not needed is put back, the last first. Time: O(m log n).
algorithm becker_geiger for FeedbackVertexSet {
  assign removed = needed_cycle_breakers(V, edges, cycle_breakers(V, edges, weight))
  guarantee ALG <= 2 * OPT
}

# A minimal set that puts the heaviest vertices back first, whatever their degrees.
algorithm rival_lightest for FeedbackVertexSet {
  assign removed = needed_cycle_breakers(V, edges, argsort(weight[v] for v in V))
  guarantee ALG <= 2 * OPT
}

instance bow_tie: FeedbackVertexSet {
  edges = [("a", "b"), ("a", "knot"), ("b", "knot"), ("c", "d"), ("c", "knot"), ("d", "knot")]
}

# Triangles on one common edge, where each vertex weighs its degree.
instance book(pages): FeedbackVertexSet {
  V = 1..pages + 2
  edges = [(u, v) for u in V for v in V if u < v and v > pages]
  weight[v in V] = degree(edges, v)
}

family weighted: FeedbackVertexSet {
  any n in 1..4
  V = 1..n
  any edges in graphs(V)
  any weight
}

family multigraphs: FeedbackVertexSet {
  V = 1..3
  any m in 1..5
  any picked in bags({(1, 1), (1, 2), (1, 3), (2, 3)}, m)
  edges = [edge for edge in picked]
  any weight
}

family degree_weighted: FeedbackVertexSet {
  V = 1..5
  any edges in graphs(V)
  weight[v in V] = degree(edges, v)
}

family books: FeedbackVertexSet {
  any pages in {1, 2, 5, 10, 39}
  V = 1..pages + 2
  edges = [(u, v) for u in V for v in V if u < v and v > pages]
  weight[v in V] = degree(edges, v)
}

# Three triangles that share a vertex.
family windmills: FeedbackVertexSet {
  V = 0..6
  edges = [(u, v) for u in V for v in V if u < v and (u == 0 or (u mod 2 == 1 and v == u + 1))]
  any hub in 1..10
  weight[v in V] = if v == 0 then hub else 3
}

solve bow_tie expect OPT == 1
solve bow_tie with becker_geiger expect ALG == 1

verify becker_geiger on weighted
verify becker_geiger on multigraphs
verify becker_geiger on degree_weighted
verify becker_geiger on windmills
verify rival_lightest on windmills expect refuted

# No small graph is tight: a book of p pages gives 2p / (p + 1).
verify becker_geiger on weighted: ALG <= 1.3 * OPT expect refuted
verify becker_geiger on degree_weighted: ALG < 3/2 * OPT expect refuted
solve book(19) with becker_geiger expect ALG == 38 and OPT == 20
verify becker_geiger on books
verify becker_geiger on books: ALG <= 1.94 * OPT expect refuted
