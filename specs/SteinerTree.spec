# Choose edges of least weight that connect the terminals.

problem SteinerTree {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given terminals: subset of V

  find tree: subset of edges
  require connects(tree, terminals)
  minimize sum(e.w for e in tree)
}

instance hub: SteinerTree {
  V = {"a", "b", "c", "hub", "island"}
  edges = [("a", "b", 5), ("b", "c", 5), ("a", "c", 5), ("a", "hub", 3), ("b", "hub", 3), ("c", "hub", 3)]
  terminals = {"a", "b", "c"}
}

solve hub expect OPT == 9
