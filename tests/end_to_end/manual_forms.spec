# Each form that docs/language.md shows in running text or in a table, with a value worked out by hand.
use VertexCover
use "manual_part.spec"

lemma values {
  let S = {1, 2}
  let m = {"a": 1}
  let E = [(1, 2, 5), (2, 3, 1), (1, 3, 7)]
  show 2.5 == 5/2 and 1e-5 * 100000 == 1 and true + false == 1 and "10" != 10
  show [1, 2] + [abs(x) for x in S if x > 1] == [1, 2, 2] and {x for x in 1..3 if x < 3} == S and m["a"] == 1
  show (if 1 < 2 then 3 else 4) == 3 and (false implies false) and (false or not false) and 3 not in S
  show S | {3} == 1..3 and S & {2} == {2} and S - {2} <= {1} and -7 div 2 == -4 and -7 mod 2 == 1 and -2 ^ 2 == -4
  show sum(x * y for x in S for y in S) == 9 and count(S) == 2 and all(x > 0 for x in S) and any(x > 1 for x in S)
  show min(x for x in S if x > 2 default 7) == 7 and max(x for x in S default 0) == 2
  show max(x for x in S for y in S if x < y default 0) == 1
  show argmin(-x for x in S) == 2 and argmax(-x for x in S) == 1 and argsort(-x for x in S) == [2, 1]
  show first(S) == 1 and reversed(S) == [2, 1]
  show floor(5/2) == 2 and ceil(5/2) == 3 and harmonic(3) == 11/6 and sqrt(2) < 3/2 and ln(2) < 1 and exp(1) > 2
  show count(subsets(S)) == 4 and count(subsets(1..4, 2)) == 6 and count(bags(S, 2)) == 3
  show [count(graphs(1..3)), count(digraphs(1..3)), count(dags(1..3)), count(trees(1..4))] == [8, 64, 25, 16]
  show degree(E, 1) == 2 and neighbors(E, 1) == {2, 3} and distance(E, 1, 3) == 6 and hops(E, 1, 3) == 1
  show path([(1, 2), (2, 3)], 3, 1) == [(2, 3), (1, 2)] and not forest(E) and acyclic(E) and connects(E, S)
  show longest_path(E) == 2 and edge_connectivity(E, 1, 3) == 2 and node_connectivity(E, 1, 3) == 2
  show circuit([2, 3, 1]) and not circuit([2, 1, 3]) and components(1..4, E) == [{1, 2, 3}, {4}]
  show max(count(bag) for (bag, parent) in tree_decomposition(1..3, E)) == 3
  show spanning_tree(E) == [(1, 2, 5), (2, 3, 1)] and shortest_path(E, 1, 3) == spanning_tree(E)
  show matching(E) == [(1, 3, 7)] and perfect_matching(E + [(3, 4, 9)]) == [(1, 2, 5), (3, 4, 9)]
  show count(euler_tour(E, 1)) == 4 and min_cut(E, 1, 3) == {1, 2}
  show sum(amount for (tail, head, amount) in max_flow(E, 1, 3) if head == 3) == 8
  show read("manual_edges.txt") == [(1, 2), (2, 3)]
}
verify values

lemma halves { any n in 1..2  given x: real  assume x >= 0  show x / n <= x }
verify halves

problem Types {
  given S: set of int
  given rows: table(name: S default 1, w: real default 2)
  given top[v in S]: int in 0..v default v
  find b: bool
  find n: int >= 0 <= 3
  find r: real > 0 < 1
  find x[S]: S
  find p: permutation of S
  find part: subset of rows
  require p[1] < p[2] and x[1] == 2 and all(e in part for e in rows)
  maximize b + n + sum(e.w for e in part) + sum(top)
}
instance types: Types { S = {1, 2}  rows = [(2, 3)] }
solve types expect OPT == 1 + 3 + 3 + 3

instance none: Between { high = -1 }
instance endless: Below {}
solve none expect infeasible
solve endless expect unbounded

problem Cover {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  given weight[V]: real >= 0 default 1
  find cover: subset of V
  require covered: all(u in cover or v in cover for (u, v, _) in edges)
  minimize sum(weight[v] for v in cover)
}
problem Halved {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  find y[V]: real in 0..1
  require all(y[e.u] + y[e.v] >= 1 for e in edges)
  minimize sum(y)
}
instance two: Cover from "manual_edges.txt" as "columns" { weight = [(1, 2), (2, 3), (3, 2)] }
instance triangle: Cover { edges = [(1, 2), (2, 3), (1, 3)] }

algorithm rounded for Cover {
  relax
  let paid = sum(dual(covered[e]) for e in edges)
  assign cover = {v for v in V if frac(v in cover) >= 1/2}
  guarantee ALG == 2 * paid
}
algorithm forced for Cover {
  relax(subject_to = 2 not in cover)
  assign cover = {v for v in V if frac(v in cover) == 1}
}
algorithm lifted for Cover { relax(level = 3)  assign cover = V  guarantee LP == 3/2 }
algorithm roughly for Cover { relax(tolerance = 1/10)  assign cover = {v for v in V if frac(v in cover) > 0} }
algorithm other for Cover { relax(Halved)  assign cover = {v for v in V if frac(y[v]) > 0} }
algorithm passing for Cover { relax(Halved, edges = [(1, 2)])  assign cover = V  guarantee LP == 1 }
algorithm greedy for Cover { greedily add v to cover by min weight[v] if gain(v) > 0 }
algorithm stingy for Cover { assign cover = V  greedily drop v from cover by max weight[v] if fits(v) }
algorithm paying for Cover { local_ratio; prune  guarantee ALG <= 2 * OPT }
algorithm local for Cover { given k: int default 1  assign cover = {1, 3}  improve(radius = k) }
algorithm guessing for Cover { guess h in V { assign cover = {h} } }
algorithm both for Cover { best of greedy, local(k = 3) }
algorithm looping for Cover { while count(cover) < 2 { assign cover = cover | {count(cover) + 1} } }
algorithm calling for Cover { local(3) }
algorithm drawn for Cover { draw v in cover with probability if v == 2 then 1 else 1/2 }
algorithm sampled for Cover { sample r in V with probability 1/3  assign cover = V - {r} }
solve triangle with rounded expect ALG == 3
solve two with forced expect ALG == 4
solve triangle with lifted
solve triangle with roughly expect ALG == 3
solve two with other expect ALG == 3
solve triangle with passing
solve two with greedy expect ALG == 4
solve two with stingy expect ALG == 4
solve two with paying expect ALG == 3
solve two with local expect ALG == 4
solve two with guessing expect ALG == 3
solve two with both expect ALG == 3
solve two with looping expect ALG == 5
solve two with calling expect ALG == 3
solve two with drawn expect ALG == 5
solve triangle with sampled expect ALG == 2

problem Cut {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  find side[V]: 1..2
  maximize sum(e.w for e in edges if side[e.u] != side[e.v])
}
algorithm coin for Cut { draw side[v] = i with probability 1/2  derandomize  guarantee ALG >= OPT / 2 }
algorithm parity for Cut { assign side[j in V] = j mod 2 + 1 }
family every: Cut { any V  any edges }
family paths: Cut { V = 1..3  edges = [(1, 2), (2, 3)]  any edges.w }
family few: Cover { any n in 2..2  V = 1..n  any edges in graphs(V)  any weight[V] in 1..2  any edges.w in 1..2 }
family weighted: Cover { edges = [(1, 2), (2, 3), (1, 3)]  any weight }
reduction same: Cover -> VertexCover {
  V = source.V
  edges = [(e.u, e.v) for e in source.edges]
  weight = source.weight
  guarantee OPT == source.OPT
}
verify coin on every
verify parity on paths: ALG == OPT
verify on few: OPT == LP
verify on weighted: OPT == LP expect refuted
verify same on few
verify same with pay_edges on few
worst OPT / LP on weighted expect 4/3
worst ALG / OPT of greedy on few expect 1

algorithm counted for Cover {
  var seen = 0
  for v in V {
    invariant seen == count(done)
    seen += 1
  }
  greedy
  guarantee seen == count(V)
}
verify counted on few
