# Choose sets of most weight, no two of which share an element.
# Source: Halldórsson, "Approximations of independent sets in graphs".

problem SetPacking {
  given Elements: set
  given Sets: set
  given members[Sets]: subset of Elements
  given weight[Sets]: real >= 0 default 1
  let κ = max(max(1, count(members[s])) for s in Sets default 1)

  find chosen: subset of Sets
  require once: all(sum(s in chosen for s in Sets if x in members[s]) <= 1 for x in Elements)
  maximize sum(weight[s] for s in chosen)
}

# The smallest set that fits, again and again (Section 6); with weights, the most weight for the root of its size.
# Time: O(s log s), where s is the sum of the sets' sizes.
algorithm greedy for SetPacking {
  greedily add s to chosen by max weight[s]^2 / max(1, count(members[s])) if fits(s)
  guarantee sqrt(max(1, count(Elements))) * ALG >= OPT
  guarantee κ * ALG >= OPT
}

# Trades fewer than t sets for one more. `ratio` is Hurkens and Schrijver's: (κ + 1)/2 for t = 2 (Theorem 10), and it
# falls to κ/2 as t grows. Time: O(n^(2t - 1)) for each trade.
algorithm local_search for SetPacking {
  given t: int >= 1 default 2
  assume affordable: min(count(Sets)^t, 2^count(Sets)) <= 10^8
  let k = max(3, κ)
  let less = if t mod 2 == 1 then k else 2
  let ratio = (k * (k - 1)^ceil(t / 2) - less) / (2 * (k - 1)^ceil(t / 2) - less)
  greedy
  improve(radius = 2 * t - 1)
  guarantee all(weight[s] == 1 for s in Sets) implies ratio * ALG >= OPT
  guarantee t >= 2 and all(weight[s] == 1 for s in Sets) implies (κ + 1) / 2 * ALG >= OPT
}

# The sets that fit, in their order, whatever their sizes.
algorithm rival_in_order for SetPacking {
  greedily add s to chosen by min 0 if fits(s)
  guarantee sqrt(max(1, count(Elements))) * ALG >= OPT
}

# The greedy start, with no search.
algorithm rival_no_search for SetPacking {
  greedily add s to chosen by max weight[s]^2 / max(1, count(members[s])) if fits(s)
  guarantee (κ + 1) / 2 * ALG >= OPT
}

# The search for t = 2, with the ratio of t = 3 on triples.
algorithm rival_small_trades for SetPacking {
  local_search(t = 2)
  guarantee 9/5 * ALG >= OPT
}

instance bridge: SetPacking {
  members = {"middle": {2, 3}, "left": {1, 2}, "right": {3, 4}}
}

family three_sets: SetPacking {
  Elements = 1..4
  Sets = 1..3
  any parts in bags(subsets(Elements), 3)
  members = [part for part in parts]
}

family weighted_sets: SetPacking {
  Elements = 1..3
  Sets = 1..4
  members = [{1, 2, 3}, {1}, {2}, {2, 3}]
  any weight[Sets] in 1..4
}

# Two disjoint pairs come first, and any three others follow.
family five_pairs: SetPacking {
  Elements = 1..6
  Sets = 1..5
  any others in subsets(subsets(Elements, 2), 3)
  members = [part for parts in [[{1, 2}, {3, 4}], others] for part in parts]
}

# Three disjoint triples come first. Of six more, one meets each alone, and one meets each two.
family shared_triples: SetPacking {
  let pairs = [(a, b) for a in 1..3 for b in a..3]
  let spare(a, b) = {(0, 10 * a + b), (0, if a == b then a else 10 * a + b)}
  Elements = {(a, b) for a in 1..3 for b in 1..3} | {x for (a, b) in pairs for x in spare(a, b)}
  Sets = 1..9
  members = [{(a, b) for b in 1..3} for a in 1..3] + [{(a, b), (b, a)} | spare(a, b) for (a, b) in pairs]
}

# The first row of a square grid, and then its columns.
family row_and_columns: SetPacking {
  any k in 2..4
  Elements = {(i, j) for i in 1..k for j in 1..k}
  Sets = 0..k
  members[s in Sets] = if s == 0 then {(1, j) for j in 1..k} else {(i, s) for i in 1..k}
}

solve bridge with greedy expect ALG == 1 and OPT == 2
solve bridge with local_search expect ALG == 2

verify greedy on three_sets
verify greedy on weighted_sets
verify greedy on five_pairs
verify local_search on five_pairs
verify local_search(t = 3) on five_pairs
verify local_search(t = 3) on shared_triples
verify rival_in_order on weighted_sets expect refuted
verify local_search on row_and_columns
verify rival_no_search on row_and_columns expect refuted
verify rival_small_trades on shared_triples expect refuted
worst OPT / ALG of greedy on three_sets expect 2
worst OPT / ALG of local_search on five_pairs expect 3/2
