# Keep edges of least weight, so that the ends of every edge stay at most `stretch` edges apart.
# Source: Kortsarz, "On the hardness of approximating spanners".

use SetCover

problem Spanner {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given stretch: int >= 1 default 2

  find kept: subset of edges
  require all(hops(kept, e.u, e.v) <= stretch for e in edges)

  # These rows are implied. They give the LP its bound.
  let ways = [(u, v, e) for e in edges for (u, v) in [(e.u, e.v), (e.v, e.u)] if u != v]
  let joined(s, t) = any(e in kept for (u, v, e) in ways if u == s and v == t)
  let detour(s, t) = any(joined(s, x) and joined(x, t) for x in neighbors(edges, s) & neighbors(edges, t))
  require all(any(e in kept for (u, _, e) in ways if u == s) for s in {u for (u, _, _) in ways})
  require all(joined(e.u, e.v) or detour(e.u, e.v) for e in edges if stretch == 2 and e.u != e.v)
  minimize sum(e.w for e in kept)
}

# The greedy spanner of Althöfer, Das, Dobkin and Joseph: by rising weight, each edge that is not yet spanned. It
# leaves no cycle of 2t edges or fewer, so by Moore's bound its mean degree d has (d - 1)^t <= n. With a stretch of
# n - 1, it is Kruskal's algorithm. Time: one search for each edge.
algorithm greedy for Spanner {
  let n = count(V)
  let t = min((stretch + 1) div 2, 64)
  let heaviest = max(e.w for e in edges default 0)
  assign kept = greedy_spanner(V, edges, stretch)
  guarantee max(0, 2 * ALG - n * heaviest)^t <= n * (n * heaviest)^t
  guarantee stretch >= n - 1 implies ALG <= OPT
}

# Section 4: always the star that spans new edges at the least weight for each. The stars of an optimum span everything
# and weigh 2 OPT, so the greedy bound for set cover applies. Theorem 3's O(log(m/n)) is claimed only for unit weights:
# pendant edges of weight 0 bring m/n as near 1 as one likes, and change nothing. Time: O(m) stars bought, each after at
# most n densest stars, by minimum cuts.
algorithm densest_stars for Spanner {
  assume stretch == 2
  let m = count(edges)
  let unit_and_connected = all(e.w == 1 for e in edges) and connects(edges, V)
  assign kept = spanner_of_stars(V, edges)
  guarantee ALG <= 2 * harmonic(m) * OPT
  guarantee unit_and_connected implies ALG <= 2 * (1 + ln(max(1, m / max(1, 2 * count(V) - 2)))) * OPT
}

# Weighted, with stretch 2: the apex reaches an element cheaply only through a set that holds it. The paper leaves its
# construction for this stretch to the full version.
reduction from_set_cover: SetCover -> Spanner {
  let dear = 1 + sum(source.cost[s] for s in source.Sets)
  let free = [(("set", s), ("element", x), 0) for s in source.Sets for x in source.members[s]]
  let detours = [("apex", "hub", 0)] + [("hub", ("set", s), 0) for s in source.Sets]
  let offers = [("apex", ("set", s), source.cost[s]) for s in source.Sets]
  edges = free + detours + offers + [("apex", ("element", x), dear) for x in source.Elements]
  guarantee OPT == source.OPT
}

# Section 3.1 for stretch 5, without weights and with one vertex in A. In place of the random gadgets, which only keep
# the graph small, each element has its own path of four edges from A. As in Lemmas 6 and 7, a spanner is a cover, three
# edges of each path, and some of the fixed part.
reduction from_unit_set_cover: SetCover -> Spanner {
  let members = [(("set", s), ("element", x)) for s in source.Sets for x in source.members[s]]
  let fixed = members + [("a", "a1"), ("a1", "b1")] + [("b1", ("set", s)) for s in source.Sets]
  let stop(x, i) = if i == 0 then "a" else if i == 4 then ("element", x) else ("path", x, i)
  let paths = [(stop(x, i - 1), stop(x, i)) for x in source.Elements for i in 1..4]
  edges = fixed + paths + [("a", ("set", s)) for s in source.Sets]
  stretch = 5
  let unit = all(source.cost[s] == 1 for s in source.Sets)
  guarantee unit implies 0 <= OPT - 3 * count(source.Elements) - source.OPT <= count(fixed)
}

# Choose few vertices, so that any two groups that an edge joins are joined by an edge between chosen vertices.
problem MinRep {
  given Left: set
  given Right: set
  given left_group[Left]: int
  given right_group[Right]: int
  given edges: table(a: Left, b: Right)
  let groups(e) = (left_group[e.a], right_group[e.b])

  find left: subset of Left
  find right: subset of Right
  require all(any(f.a in left and f.b in right for f in edges if groups(f) == groups(e)) for e in edges)
  minimize count(left) + count(right)
}

# Theorem 7, whose construction the paper omits. Each group has a hub, which pays 1 for an edge to a member, and reaches
# it in three free edges anyway. A dear edge for each pair of groups is spanned only through a tail, two paid edges and
# one of MinRep. The graph is bipartite.
reduction from_min_rep: MinRep -> Spanner {
  let dear = 1 + count(source.Left) + count(source.Right)
  let left(a) = ("left", source.left_group[a])
  let right(b) = ("right", source.right_group[b])
  let members = [(left(a), a) for a in source.Left] + [(right(b), b) for b in source.Right]
  let spurs(groups, x, y) = [e for g in groups for e in [((g, "hub"), (g, x), 0), ((g, x), (g, y), 0)]]
  let offers = [e for (g, v) in members for e in [((g, "hub"), (g, "has", v), 1), ((g, "far"), (g, "has", v), 0)]]
  let free = spurs({g for (g, _) in members}, "near", "far") + spurs({left(a) for a in source.Left}, "tail", "tip")
  let joins = [((left(a), "has", a), (right(b), "has", b), 0) for (a, b) in source.edges]
  let pairs = {((left(a), "tip"), (right(b), "hub")) for (a, b) in source.edges}
  edges = offers + free + joins + [(u, v, dear) for (u, v) in pairs]
  stretch = 5
  guarantee OPT == source.OPT
}

instance wheel: Spanner {
  V = 0..5
  edges = [(v, v mod 5 + 1) for v in 1..5] + [(0, v) for v in 1..5]
}

family small_graphs: Spanner {
  V = 1..4
  any edges in graphs(V)
  any stretch in 1..3
}

family dense_graphs: Spanner {
  V = 1..5
  any missing in subsets({(1, 2), (1, 3), (2, 4), (3, 5), (4, 5)})
  edges = [(u, v) for u in V for v in V if u < v and (u, v) not in missing]
  any stretch in 2..3
}

family any_weights: Spanner {
  V = 1..3
  edges = [(1, 2), (2, 3), (1, 3)]
  any edges.w
}

family two_weights: Spanner {
  V = 1..4
  edges = [(u, v) for u in V for v in V if u < v]
  any edges.w in {1, 3}
}

family covers: SetCover {
  Elements = 1..2
  Sets = 1..3
  any members in [[{1}, {2}, {1, 2}], [{1}, {2}, {2}], [{1, 2}, {}, {1}]]
  any last in {1/2, 3}
  cost = [1, 1, last]
}

family unit_covers: SetCover {
  Elements = 1..2
  Sets = 1..2
  any members in [[{1}, {2}], [{1, 2}, {}], [{1, 2}, {1}]]
}

family representatives: MinRep {
  Left = 1..2
  Right = 1..2
  left_group = [1, 1]
  any second in 1..2
  right_group = [1, second]
  any edges in [[(1, 1), (2, 2)], [(1, 1), (1, 2), (2, 2)]]
}

solve wheel expect OPT == 5
solve wheel with densest_stars expect ALG == 5

verify greedy on small_graphs
verify greedy on dense_graphs
verify greedy on two_weights

# Moore's bound itself for stretch 3. The 5-cycle meets it.
verify greedy on dense_graphs: stretch == 3 implies (2 * ALG / count(V))^2 <= count(V) - 1
verify greedy on dense_graphs: stretch == 3 implies (2 * ALG / count(V))^2 < count(V) - 1 expect refuted

# A logarithm shows only on large graphs. Small ones show that the stars are not optimal.
verify densest_stars on any_weights
verify densest_stars on two_weights
verify densest_stars on dense_graphs
verify densest_stars on two_weights: ALG <= 1.1 * OPT expect refuted

verify from_set_cover on covers
verify from_unit_set_cover on unit_covers
verify from_min_rep on representatives
