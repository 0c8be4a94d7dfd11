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

# Becker and Geiger's algorithm (Theorem 10). Vertices of degree at most 1 go, and the others pay by their degree.
# Then each that is not needed is put back, the last first. Time: O(m log n).
algorithm becker_geiger for FeedbackVertexSet {
  assign removed = needed_cycle_breakers(V, edges, cycle_breakers(V, edges, weight))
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

solve bow_tie expect OPT == 1
solve bow_tie with becker_geiger expect ALG == 1

verify becker_geiger on weighted
verify becker_geiger on multigraphs
verify becker_geiger on degree_weighted

# No small graph is tight: a book of p pages gives 2p / (p + 1).
verify becker_geiger on weighted: ALG <= 1.3 * OPT expect refuted
verify becker_geiger on degree_weighted: ALG < 3/2 * OPT expect refuted
solve book(19) with becker_geiger expect ALG == 38 and OPT == 20
verify becker_geiger on books
verify becker_geiger on books: ALG <= 1.94 * OPT expect refuted
