# Order the vertices so that the arcs that point forward weigh most. The others, `feedback`, are a feedback arc set.
# Source: Grandoni, Kociumaka and Włodarczyk, "An LP-rounding 2√2 approximation for restricted maximum acyclic
# subgraph"; Eades, Lin and Smyth, "A fast and effective heuristic for the feedback arc set problem".

use RestrictedOrdering

# Eades, Lin and Smyth's order, with weights.
function peeled_order(V, arcs) {
  let live = [(a[1], a[2], a[3]) for a in arcs if a[1] != a[2]]
  var leaving[v in V] = 0
  var entering[v in V] = 0
  var surplus[v in V] = 0
  for (u, v, w) in live {
    leaving[u] += 1
    entering[v] += 1
    surplus[u] += w
    surplus[v] -= w
  }
  var open = {v for v in V}
  var (front, back) = ([], [])
  while open != {} {
    let x = argmin(
      (min(1, leaving[v]), min(1, leaving[v], entering[v]), -min(1, leaving[v], entering[v]) * surplus[v]) for v in open
    )
    if leaving[x] == 0 { back += [x] } else { front += [x] }
    open -= {x}
    for (v, w) in [(a[2], a[3]) for a in live if a[1] == x] {
      entering[v] -= 1
      surplus[v] += w
    }
    for (u, w) in [(a[1], a[3]) for a in live if a[2] == x] {
      leaving[u] -= 1
      surplus[u] -= w
    }
  }
  return front + reversed(back)
}

# An order that no move of one vertex improves. Only the places next to a vertex's neighbours need a look.
function reinserted(order, arcs) {
  var passing[v in order] = {}  # What a vertex gains by passing each neighbour forwards.
  for a in [a for a in arcs if a[1] != a[2]] {
    for (u, v, w) in [(a[1], a[2], -a[3]), (a[2], a[1], a[3])] {
      passing[u][v] = w + (if v in passing[u] then passing[u][v] else 0)
    }
  }

  # Places are far apart, and `room[v]` after that of v is free. So a move renumbers nothing, until a room is used up.
  let wide = 2^40
  var place[v in order] = 0
  var room[v in order] = 0
  var lowest = 0
  var crowded = true
  var waiting = {v for v in order}
  while waiting != {} {
    for v in argsort(place[u] for u in order) {
      if v not in waiting { continue }
      waiting -= {v}
      if crowded {
        let line = argsort(place[u] for u in order)
        for i in 1..count(line) {
          place[line[i]] = i * wide
          room[line[i]] = wide
        }
        lowest = 0
        crowded = false
      }
      let gives = passing[v]
      var (gain, now, most, after) = (0, 0, 0, v)
      for u in argsort(place[x] for x in gives) {
        gain += gives[u]
        if place[u] < place[v] { now = gain }
        if gain > most {
          most = gain
          after = u
        }
      }
      if most == now { continue }
      for u in gives { waiting |= {u} }
      if most == 0 {
        lowest -= wide
        place[v] = lowest
        room[v] = wide
      } else {
        room[after] = room[after] div 2
        room[v] = room[after]
        place[v] = place[after] + room[after]
        crowded = room[v] == 1
      }
    }
  }
  return argsort(place[v] for v in order)
}

problem MaxAcyclicSubgraph {
  given V: set
  given arcs: table(u: V, v: V, w: real >= 0 default 1)
  let W = sum(a.w for a in arcs if a.u != a.v)

  find place: permutation of V
  let feedback = [a for a in arcs if place[a.u] >= place[a.v]]
  maximize sum(w for (u, v, w) in arcs if place[u] < place[v])
}

# The better of the given order and its reverse. Time: O(n + m).
algorithm better_direction for MaxAcyclicSubgraph {
  guess forward in [true, false] {
    assign place = [V[if forward then i else count(V) + 1 - i] for i in 1..count(V)]
  }
  guarantee ALG >= W / 2
}

# Sinks go last and sources first; else the vertex whose leaving arcs most outweigh its entering ones goes first.
# Time: O(m log n).
algorithm eades_lin_smyth for MaxAcyclicSubgraph {
  assign place = peeled_order(V, arcs)
  guarantee ALG >= W / 2
}

# That order, then one vertex at a time is put in at its best place while that helps. Time: O(m log n) a round.
algorithm insertion for MaxAcyclicSubgraph {
  assign place = reinserted(peeled_order(V, arcs), arcs)
  guarantee ALG >= W / 2
}

algorithm rival_as_listed for MaxAcyclicSubgraph {
  assign place = [v for v in V]
  guarantee ALG >= W / 2
}

algorithm rival_no_moves for MaxAcyclicSubgraph {
  eades_lin_smyth
}

reduction every_label: MaxAcyclicSubgraph -> RestrictedOrdering {
  V = source.V
  labels[v in V] = 1..count(V)
  arcs = source.arcs
  guarantee OPT == source.OPT
}

instance triangle: MaxAcyclicSubgraph {
  arcs = [("a", "b", 3), ("b", "c", 2), ("c", "a", 1)]
}

family weighted: MaxAcyclicSubgraph {
  any n in 1..3
  V = 1..n
  any arcs in digraphs(V)
  any arcs.w
}

family weighted_tournaments: MaxAcyclicSubgraph {
  V = 1..4
  let pairs = [(u, v) for u in V for v in V if u < v]
  any rising in subsets(pairs)
  arcs = [if (u, v) in rising then (u, v) else (v, u) for (u, v) in pairs]
  any arcs.w in {1, 3}
}

family oriented: MaxAcyclicSubgraph {
  any n in 2..4
  V = 1..n
  any arcs in digraphs(V)
  assume connects(arcs, V) and not any(a.u == b.v and a.v == b.u for a in arcs for b in arcs)
}

solve triangle expect OPT == 5 and feedback[1].w == 1

verify better_direction on weighted
verify eades_lin_smyth on weighted
verify eades_lin_smyth on weighted_tournaments
verify insertion on weighted
verify every_label on weighted
verify rival_as_listed on weighted expect refuted

# After `insertion`, no vertex gains by moving to another place.
function best_move(place, arcs) {
  var most = 0
  for v in place {
    for to in 0..count(place) {
      let at(u) = if u == v then to + 1/2 else place[u]
      most = max(most, sum(a.w for a in arcs if at(a.u) < at(a.v)))
    }
  }
  return most
}

verify insertion on weighted: ALG == best_move(place, arcs)
verify rival_no_moves on weighted: ALG == best_move(place, arcs) expect refuted

# Two opposite arcs make W / 2 tight for every algorithm.
verify insertion on weighted: ALG >= 0.51 * W expect refuted
worst OPT / ALG of better_direction on weighted expect 2

# Eades, Lin and Smyth's own bound, for connected digraphs with unit weights and no opposite arcs.
verify eades_lin_smyth on oriented: ALG >= count(arcs) / 2 + n / 6
verify eades_lin_smyth on oriented: ALG >= count(arcs) / 2 + n / 5 expect refuted
