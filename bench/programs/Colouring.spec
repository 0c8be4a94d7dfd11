problem Colouring {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0)

  find colour[V]: 1..count(V)
  require all(colour[e.u] != colour[e.v] for e in edges)
  minimize max(colour)
}

algorithm largest_first for Colouring {
  var around[v in V] = {}
  for (u, v, _) in edges {
    around[u] |= {v}
    around[v] |= {u}
  }
  var given_to = {}
  for v in argsort(-count(around[u]) for u in V) {
    let taken = {given_to[u] for u in around[v] if u in given_to}
    given_to[v] = first(c for c in 1..count(V) if c not in taken)
  }
  colour = given_to
}
