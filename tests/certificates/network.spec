# The problem of the stored certificate, which has a tree, separated rows and a decision of every kind.

problem Network {
  given edges: table(u: 1..4, v: 1..4, w: real)
  given names: set
  given size[names]: real

  find tree: subset of edges
  find order: permutation of 1..3
  find pick: names
  find copies: int in 0..5
  find lit: bool
  find level: real in 0..1
  require connects(tree, {1, 2, 3})
  require stock: 2 * copies + 2 * lit >= 3
  require 3 * level >= 1
  minimize sum(e.w for e in tree) + size[pick] + copies + lit + level
    + count(i for i in 1..3 if order[i] < order[i mod 3 + 1])
}

instance small: Network {
  edges = [(1, 2, 5), (2, 3, 5), (1, 3, 5), (1, 4, 3), (2, 4, 3), (3, 4, 3)]
  size = {"a": 2.5, "b": 4}
}
