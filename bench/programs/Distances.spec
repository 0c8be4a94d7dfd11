problem Distances {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0)

  find far[V]: real >= 0
  require all(abs(far[e.u] - far[e.v]) <= e.w for e in edges)
  maximize sum(far)
}

algorithm dijkstra for Distances {
  var length[v in V] = 10^12
  length[first(V)] = 0
  var open = V
  while open != {} {
    let u = argmin(length[v] for v in open)
    open -= {u}
    far[u] = length[u]
    for e in edges {
      if e.u == u or e.v == u {
        let v = if e.u == u then e.v else e.u
        length[v] = min(length[v], length[u] + e.w)
      }
    }
  }
}

algorithm breadth_first for Distances {
  var depth = {first(V): 0}
  var queue = [first(V)]
  while queue != [] {
    let u = queue[1]
    queue = queue[2..count(queue)]
    for v in neighbors(edges, u) {
      if v not in depth {
        depth[v] = depth[u] + 1
        queue += [v]
      }
    }
  }
  far[v in V] = depth[v]
}
