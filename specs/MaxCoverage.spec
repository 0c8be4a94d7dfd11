# Choose at most k sets, so that the elements that they hold have the most profit.
# Source: Nemhauser, Wolsey and Fisher, "An analysis of approximations for maximizing submodular set functions I".

problem MaxCoverage {
  given Elements: set
  given Sets: set
  given members[Sets]: subset of Elements
  given profit[Elements]: real >= 0 default 1
  given k: int >= 1

  find chosen: subset of Sets
  require few: count(chosen) <= k
  let covered(x) = any(s in chosen for s in Sets if x in members[s])
  maximize sum(profit[x] for x in Elements if covered(x))
}

# Take the set that adds most, k times. Each round closes a kth of the gap, so the ratio exceeds 1 - 1/e.
# Time: O(ks), where s is the sum of the sets' sizes.
algorithm greedy for MaxCoverage {
  var left[x in Elements] = profit[x]
  let adds(s) = sum(left[x] for x in members[s])
  var rounds = 0
  show ALG == 0 and OPT >= 0 and count(chosen) == 0
  while rounds < k and any(adds(s) > 0 for s in Sets) {
    invariant 0 <= rounds <= k and count(chosen) <= rounds
    invariant all(left[x] == (if covered(x) then 0 else profit[x]) for x in Elements)
    invariant OPT - ALG <= (1 - 1 / k)^rounds * OPT
    decreases k - rounds
    let pick = argmax(adds(s) for s in Sets)
    let most = adds(pick)
    let before = ALG
    show OPT - ALG <= sum(left[x] for x in Elements if OPT.covered(x)) <= sum(adds(s) for s in OPT.chosen)
    show most >= 0 and sum(adds(s) for s in OPT.chosen) <= most * count(OPT.chosen) <= most * k
    chosen |= {pick}
    show ALG == before + most
    show OPT - ALG <= (1 - 1 / k) * (OPT - before)
    left[x in members[pick]] = 0
    rounds += 1
  }
  if rounds < k and OPT >= 0 {
    show OPT - ALG <= sum(left[x] for x in Elements if OPT.covered(x)) <= sum(adds(s) for s in OPT.chosen) <= 0
    show (1 - 1 / k)^k >= 0
  }
  guarantee ALG >= (1 - (1 - 1 / k)^k) * OPT
}

algorithm rival_largest_sets for MaxCoverage {
  let order = argsort(-sum(profit[x] for x in members[s]) for s in Sets)
  chosen = {order[i] for i in 1..min(k, count(Sets))}
  guarantee ALG >= (1 - (1 - 1 / k)^k) * OPT
}

instance quarters: MaxCoverage {
  members = [{1, 2}, {1, 3}, {2, 4}]
  k = 2
}

family every_input: MaxCoverage {
  any Elements
  any Sets
  any members
  any profit
  any k
}

family three_sets: MaxCoverage {
  Elements = 1..4
  Sets = 1..3
  any members[Sets] in subsets(Elements, 2)
  k = 2
}

solve quarters expect OPT == 4
solve quarters with greedy expect ALG == 3

verify greedy on every_input
verify greedy on three_sets
verify rival_largest_sets on three_sets expect refuted
verify greedy on three_sets: ALG >= 0.76 * OPT expect refuted
