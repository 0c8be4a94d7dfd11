# Choose edges of least weight that connect the terminals.
# Source: Vazirani, "The Steiner tree problem and its generalizations".

problem SteinerTree {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given terminals: subset of V

  find tree: subset of edges
  require connects(tree, terminals)
  minimize sum(e.w for e in tree)
}

# A lightest spanning tree of the distances between terminals, by Mehlhorn's method. Time: O(m log n).
algorithm spanning_tree for SteinerTree {
  assign tree = terminal_spanning_tree(V, edges, terminals)
  guarantee ALG <= (2 - 2 / max(2, count(terminals))) * OPT
}

# A tree made of stars on at most three terminals, by quicker means than `matroid_parity`. With t <= `exact_up_to`
# terminals a dynamic program finds the best such tree: optimal for t <= 3, else within 5/3. With more, Zelikovsky's
# greedy rule gives 11/6. Time: O(t³(n + t)), and O(2^t t³) if exact.
algorithm three_restricted for SteinerTree {
  given exact_up_to: int >= 0 default 11
  let t = count(terminals)
  assign tree = three_restricted_tree(V, edges, terminals, exact_up_to)
  prune
  guarantee ALG <= (if t > exact_up_to then 11/6 else if t > 3 then 5/3 else 1) * OPT
}

# Prömel and Steger (Section 2): the best tree of such stars on rounded weights, by matroid parity. `seed` picks random
# numbers below 2^61, and the chance that they miss that tree is below t^5 / 2^61.
# Time: O(t³n), and fewer than t inversions of a t × t matrix of power series with O(t / eps) terms.
algorithm matroid_parity for SteinerTree {
  given eps: real > 0 default 1/10
  given seed: int >= 0 default 0
  assign tree = parity_tree(V, edges, terminals, eps, seed)
  prune
  guarantee ALG <= (5/3 + eps) * OPT
}

# The bidirected cut relaxation, LP (4), as flows: each terminal sends one unit to the first, within the arcs bought.
problem BidirectedCuts {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given terminals: subset of V
  let senders = [t for t in terminals if t != terminals[1]]

  find bought[edges, {1, -1}]: real >= 0
  find flow[senders, edges, {1, -1}]: real >= 0
  let along(t, e) = flow[t, e, 1] - flow[t, e, -1]
  let leaving(t, v) = sum(along(t, e) for e in edges if e.u == v) - sum(along(t, e) for e in edges if e.v == v)
  require all(flow[t, e, way] <= bought[e, way] for t in senders for e in edges for way in {1, -1})
  require all(leaving(t, v) == (v == t) - (v == terminals[1]) for t in senders for v in V)
  minimize sum(e.w * bought[e, way] for e in edges for way in {1, -1})
}

reduction bidirected: SteinerTree -> BidirectedCuts {
  V = source.V
  edges = source.edges
  terminals = source.terminals
  guarantee source.LP <= LP <= source.OPT
  guarantee terminals == V implies LP == source.OPT  # Edmonds: it is exact for spanning trees.
}

instance hub: SteinerTree {
  V = {"a", "b", "c", "hub", "island"}
  edges = [("a", "b", 5), ("b", "c", 5), ("a", "c", 5), ("a", "hub", 3), ("b", "hub", 3), ("c", "hub", 3)]
  terminals = {"a", "b", "c"}
}

# On symbolic weights the procedures find shortest paths themselves; on concrete ones, scipy does. Both are proved.
family any_weights: SteinerTree {
  V = 1..4
  edges = [(u, v) for u in V for v in V if u < v]
  any edges.w
  any t in 0..3
  terminals = 1..t
}

family small_weights: SteinerTree {
  V = 1..4
  any edges in graphs(V)
  any edges.w in {0, 1/2}
  any t in 2..4
  terminals = 1..t
}

# Four terminals in a ring, around two vertices that are not.
family wheels: SteinerTree {
  V = 1..6
  any rim in 2..3
  any bridge in 0..2
  any spoke in [[a, b, c, d] for a in 1..2 for b in 1..2 for c in 1..2 for d in 1..2]
  edges = [(t, t mod 4 + 1, rim) for t in 1..4] + [(t, 5 + (t > 2), spoke[t]) for t in 1..4] + [(5, 6, bridge)]
  terminals = 1..4
}

family cycles: SteinerTree {
  any n in 3..8
  V = 1..n
  edges = [(v, v mod n + 1) for v in V]
  terminals = V
}

solve hub expect OPT == 9
solve hub with spanning_tree expect ALG == 10

verify spanning_tree on any_weights
verify spanning_tree on small_weights
verify spanning_tree on wheels
verify spanning_tree on any_weights: ALG <= 1.3 * OPT expect refuted

# 5/3 and 11/6 are approached only on large binary trees. Four terminals already cost something.
verify three_restricted on small_weights
verify three_restricted on wheels
verify three_restricted(exact_up_to = 0) on wheels
verify three_restricted on wheels: ALG <= 1.19 * OPT expect refuted
verify matroid_parity on small_weights
verify matroid_parity on wheels
verify matroid_parity(eps = 2) on wheels
verify matroid_parity on wheels: ALG <= 1.19 * OPT expect refuted

# The cut relaxation has the gap 2 - 2/n on a cycle, which the bidirected one closes.
verify on cycles: OPT == (2 - 2 / n) * LP
verify bidirected on cycles
verify bidirected on wheels
