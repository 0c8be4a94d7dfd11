# Two library problems that are each other's complement on acyclic digraphs: the arcs that can rise within k levels are
# those that leave no path of k arcs. It is Lemma 1 of Kenkre, Pandit, Purohit and Saket.

use DagEdgeDeletion
use MaxKOrdering

reduction what_is_kept: DagEdgeDeletion -> MaxKOrdering {
  V = source.V
  k = source.k
  arcs = source.arcs
  guarantee OPT + source.OPT == sum(a.w for a in arcs)
}

family small_dags: DagEdgeDeletion {
  V = 1..4
  any k in 2..3
  any arcs in graphs(V)
  any arcs.w
}

verify what_is_kept on small_dags
