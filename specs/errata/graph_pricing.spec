# Chalermsook, Kintali, Lipton and Nanongkai, "Graph pricing problem on bounded treewidth, bounded genus and k-partite
# graphs": claims as they are printed. They were read in text extracted from the paper, so a slip may be the
# extraction's and not the authors'.

use VertexPricing

family whole_budgets: VertexPricing {
  V = 1..3
  any edges in graphs(V)
  any edges.budget in 1..2
}

# Section 3 solves an instance with whole budgets "exactly" by a table of whole prices, and Section 5 calls the LP over
# whole prices a relaxation. But the best prices may be halves.
# Repair: both hold among whole prices, and the approximation scheme survives.
algorithm whole_table for VertexPricing {
  let table_value = best_whole_revenue(V, edges, 2)
  treewidth
  guarantee table_value == OPT
}

verify whole_table on whole_budgets expect refuted
verify sherali_adams(step = 1) on whole_budgets: bound >= OPT expect refuted


# Section 6.3 adds a matching M of the odd vertices, and takes an Euler tour C. It says that C without M, and the rest
# of the edges, both have degree at most two. But the tour holds every edge.
# Repair: Petersen's 2-factorisation.
lemma printed_split {
  any edges in graphs(1..4)
  let odd = [v for v in 1..4 if degree(edges, v) mod 2 == 1]
  let matching = {(odd[2 * i - 1], odd[2 * i], "added") for i in 1..count(odd) div 2}
  let tour = {(u, v, "given") for (u, v) in edges} | matching
  show all(count(e for e in tour - matching if v in {e[1], e[2]}) <= 2 for v in 1..4)
}

verify printed_split expect refuted


# Nor is it enough to give the edges to the two parts in turn along the tour. This tour of two cycles through vertex 1
# has an odd length, and starts there.
lemma alternating_split {
  any left in 3..4
  any right in 3..4
  let tour = [if i in {1, left + 1, left + right + 1} then 1 else i for i in 1..left + right + 1]
  show all(count(i for i in 1..left + right if i mod 2 == part and 1 in {tour[i], tour[i + 1]}) <= 2 for part in 0..1)
}

verify alternating_split expect refuted
