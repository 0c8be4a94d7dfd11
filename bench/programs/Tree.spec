problem Tree {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0)

  find tree: subset of edges
  require connects(tree, V)
  minimize sum(e.w for e in tree)
}

algorithm kruskal for Tree {
  var parent[v in V] = v
  for e in argsort(f.w for f in edges) {
    var a = e.u
    while parent[a] != a {
      parent[a] = parent[parent[a]]
      a = parent[a]
    }
    var b = e.v
    while parent[b] != b {
      parent[b] = parent[parent[b]]
      b = parent[b]
    }
    if a != b {
      parent[a] = b
      tree |= {e}
    }
  }
}
