# Open sites, and serve each client from an open one, at least total cost.
# Source: Shmoys, "Using linear programming in the design and analysis of approximation algorithms: two illustrative
# problems".

problem FacilityLocation {
  given Sites: set
  given Clients: set
  given opening[Sites]: real >= 0
  given cost[Sites, Clients]: real >= 0

  find open: subset of Sites
  find server[Clients]: Sites
  require served_by_open: all(server[j] == i implies i in open for i in Sites for j in Clients)
  minimize sum(opening[i] for i in open) + sum(cost[server[j], j] for j in Clients)
}

# Again and again, the site and the unserved clients with the least cost for each. Gives the sites that open.
function cheapest_stars(opening, cost) {
  let clients = {j for (_, j) in cost}
  function star(i, price, order, left) {
    var (total, members) = (price, [])
    for j in order {
      if j not in left { continue }
      if members != [] and cost[i, j] * count(members) > total { break }
      total += cost[i, j]
      members += [j]
    }
    return (total / max(1, count(members)), members)
  }
  var (left, opened) = (clients, {})
  var order[i in opening] = argsort(cost[i, j] for j in clients)
  var stars[i in opening] = star(i, opening[i], order[i], left)
  while left != {} {
    let i = argmin(stars[s][1] for s in opening)

    # A star that has lost a client has only grown dearer, so it is priced again only when it comes first.
    if all(j in left for j in stars[i][2]) {
      opened |= {i}
      for j in stars[i][2] { left -= {j} }
    }
    stars[i] = star(i, if i in opened then 0 else opening[i], order[i], left)
  }
  return opened
}

# `shares` lists an LP's positive assignments as (site, client, share). Gives for each client its sites, nearest first,
# each with the share that it and the nearer ones serve.
function running_shares(cost, shares) {
  var reached = {}
  for (i, j, share) in argsort(cost[s, c] for (s, c, _) in shares) {
    let nearer = if j in reached then reached[j] else []
    reached[j] = nearer + [(i, share + max(sofar for (_, sofar) in nearer default 0))]
  }
  return reached
}

# The values of α at which some client's α-point moves.
function filtering_levels(opening, cost, shares) {
  let reached = running_shares(cost, shares)
  return argsort(level for level in {1} | {sofar for j in reached for (_, sofar) in reached[j]})
}

# The sites that `filtering` opens, for any shares and any α up to 1.
function filtered_sites(opening, cost, shares, alpha) {
  let reached = running_shares(cost, shares)
  var radius[j in {c for (_, c, _) in shares}] = first(cost[i, j] for (i, sofar) in reached[j] if sofar >= alpha)
  var (claimed, opened) = ({}, {})
  for j in argsort(radius[c] for c in radius) {
    let near = {i for (i, _) in reached[j] if cost[i, j] <= radius[j]}
    if all(i not in claimed for i in near) {
      opened |= {argmin(opening[i] for i in near)}
      claimed |= near
    }
  }
  return opened
}

# While a site saves more than it costs, the one that saves most for its cost opens.
function augmented_sites(opening, cost, start) {
  let clients = {j for (_, j) in cost}
  var opened = {i for i in start}
  while opened != {} {
    var paid[j in clients] = min(cost[i, j] for i in opened)
    var saving[i in opening] = sum(paid[j] - cost[i, j] for j in clients if cost[i, j] < paid[j])
    if all(saving[i] <= opening[i] for i in opening) { break }
    opened |= {argmin(opening[i] / saving[i] for i in opening if saving[i] > opening[i])}
  }
  return opened
}

# Centres by rising dual plus mean cost. Gives each centre's (site, share)s, and the clients that are left and share a
# site with it. `duals` is a list in the order of the clients.
function dual_clusters(cost, shares, duals) {
  let clients = {j for (_, j) in cost}
  var served[j in clients] = [(i, share) for (i, c, share) in shares if c == j]
  let key(at) = duals[at] + sum(share * cost[i, clients[at]] for (i, share) in served[clients[at]])
  var left = [clients[at] for at in argsort(key(at) for at in 1..count(clients))]
  var clusters = []
  while left != [] {
    let near = {i for (i, _) in served[left[1]]}
    let members = {j for j in left if any(i in near for (i, _) in served[j])}
    clusters += [(served[left[1]], members)]
    left = [j for j in left if j not in members]
  }
  return clusters
}

# Each cluster opens the site of its centre that serves the whole cluster at least cost.
function clustered_sites(opening, cost, shares, duals) {
  let best_site(near, members) = argmin(opening[i] + sum(cost[i, j] for j in members) for (i, _) in near)[1]
  return {best_site(near, members) for (near, members) in dual_clusters(cost, shares, duals)}
}

# Each centre draws one of its sites. What remains of a site is split where its clients' shares differ, so that the
# solution is complete, and each part is drawn on its own. The draws are fixed by conditional expectations.
function rounded_sites(opening, cost, shares, duals) {
  let used = {i for (i, _, _) in shares}
  let orders = [(j, argsort(cost[i, j] for i in opening if i in used)) for j in {c for (_, c) in cost}]

  # A draw lists sites, of which at most one opens, with their chances. A site that opens twice is paid twice.
  function mean_cost(draws) {
    var chances[i in used] = [(at, p) for at in 1..count(draws) for (s, p) in draws[at] if s == i]
    var total = sum(opening[i] * p for i in used for (_, p) in chances[i])
    for (j, order) in orders {
      var (unserved, spent) = (1, {})
      for i in order {
        for (at, p) in chances[i] {
          if unserved == 0 { break }
          if at not in spent { spent[at] = 0 }
          let served = unserved * p / (1 - spent[at])
          total += served * cost[i, j]
          unserved -= served
          spent[at] += p
        }
        if unserved == 0 { break }
      }
    }
    return total
  }
  let central = [near for (near, _) in dual_clusters(cost, shares, duals)]
  var draws = central
  for i in [s for s in opening if s in used] {
    let taken = sum(p for near in central for (s, p) in near if s == i)
    let levels = argsort(x for x in {taken} | {x for (s, _, x) in shares if s == i and x > taken})
    draws += [[(i, levels[at] - levels[at - 1])] for at in 2..count(levels)]
  }
  for at in 1..count(draws) {
    let outcomes = [[(i, 1)] for (i, _) in draws[at]] + (if at > count(central) then [[]] else [])
    if count(outcomes) > 1 {
      draws[at] = argmin(mean_cost(draws[1..at - 1] + [each] + draws[at + 1..count(draws)]) for each in outcomes)
    }
  }
  return {i for each in draws for (i, _) in each}
}

# Hochbaum's greedy rule, for any costs: the star of least cost for each client. Time: O(sites × clients²).
algorithm greedy for FacilityLocation {
  assign open = cheapest_stars(opening, cost)
  assign server[j in Clients] = argmin(cost[i, j] for i in open)
  guarantee ALG <= harmonic(count(Clients)) * OPT
}

lemma markov_inequality {
  given S: set
  given c[S]: real >= 0
  given x[S]: real >= 0
  given alpha: real
  given r: real >= 0
  let nearer = sum(x[i] for i in S if c[i] < r)
  assume sum(x) >= 1 and nearer <= alpha
  show r * sum(x) <= r * nearer + sum(c[i] * x[i] for i in S)
  show r <= r * sum(x) and r * nearer <= r * alpha
  show (1 - alpha) * r <= sum(c[i] * x[i] for i in S)
}

lemma larger_ratio {
  given alpha: real > 0 and < 1
  given a: real >= 0
  given b: real >= 0
  given f: real >= alpha * a
  given t: real >= (1 - alpha) * b / 3
  show a <= f / alpha and b <= 3 * t / (1 - alpha) and f >= 0 and t >= 0
  show a + b <= max(1 / alpha, 3 / (1 - alpha)) * (f + t)
}

# Shmoys, Tardos and Aardal: each client keeps the nearest sites that serve a share α of it. By rising radius, one whose
# sites are all unclaimed opens the cheapest of them; 4 at α = 1/4. Like all that follow, it refuses costs that break
# the triangle inequality. Time: one LP.
algorithm filtering for FacilityLocation {
  given alpha: real > 0 and < 1 default 1/4
  function apart(i, l) { return min(cost[i, k] + cost[l, k] for k in Clients default 0) }
  function lead(i, l) { return max(cost[i, j] - cost[l, j] for j in Clients default 0) }
  assume triangle_inequality: all(lead(i, l) <= apart(i, l) for i in Sites for l in Sites)
  relax
  let x(i, j) = frac(server[j] == i)
  let y(i) = frac(i in open)
  let mean(j) = sum(cost[i, j] * x(i, j) for i in Sites)
  var used[j in Clients] = {i for i in Sites if x(i, j) > 0}
  let within(j, r) = sum(x(i, j) for i in used[j] if cost[i, j] <= r)
  var radius[j in Clients] = 0
  for j in Clients {
    invariant all(within(k, radius[k]) >= alpha and (1 - alpha) * radius[k] <= mean(k) and radius[k] >= 0
      for k in done)
    let share(i) = x(i, j)
    let away(i) = cost[i, j]
    show all(share(i) >= 0 for i in Sites)
    show 1 <= sum(share(i) for i in Sites) <= sum(share(i) for i in used[j])
    show used[j] != {}
    let farthest = argmax(cost[i, j] for i in used[j])
    show within(j, cost[farthest, j]) >= 1
    let r = min(cost[i, j] for i in used[j] if within(j, cost[i, j]) >= alpha)
    let nearer = sum(share(i) for i in Sites if cost[i, j] < r)
    if any(cost[i, j] < r for i in used[j]) {
      let last = argmax(cost[i, j] for i in used[j] if cost[i, j] < r)
      show nearer <= within(j, cost[last, j]) < alpha
    } else {
      show nearer <= 0
    }
    use markov_inequality(S = Sites, c = away, x = share, alpha = alpha, r = r)
    radius[j] = r
  }

  var claimed = {i for i in Sites if false}
  var hub[i in Sites] = i  # The site that opened when i was claimed.
  var backup[j in Clients] = OPT.server[j]
  for j in argsort(radius[k] for k in Clients) {
    invariant open <= claimed <= Sites
    invariant alpha * sum(opening[i] for i in open) <= sum(opening[i] * y(i) for i in claimed)
    invariant all(hub[i] in open for i in claimed) and all(backup[k] in open for k in done)
    invariant all(cost[hub[i], k] <= cost[i, k] + 2 * radius[k] for i in claimed for k in Clients - done)
    invariant all(cost[backup[k], k] <= 3 * radius[k] for k in done)
    let near = {i for i in used[j] if cost[i, j] <= radius[j]}
    show alpha <= within(j, radius[j]) <= sum(y(i) for i in near)
    show near != {}
    if all(i not in claimed for i in near) {
      let site = argmin(opening[i] for i in near)
      show opening[site] * sum(y(i) for i in near) <= sum(opening[i] * y(i) for i in near)
      show alpha * opening[site] <= sum(opening[i] * y(i) for i in near)
      show all(lead(site, i) <= apart(site, i) <= 2 * radius[j] for i in near)
      show all(cost[site, k] <= cost[i, k] + 2 * radius[j] for i in near for k in Clients)
      let (spent, funds) = (sum(opening[i] for i in open), sum(opening[i] * y(i) for i in claimed))
      open |= {site}
      claimed |= near
      show sum(opening[i] for i in open) <= spent + opening[site]
      show sum(opening[i] * y(i) for i in claimed) >= funds + sum(opening[i] * y(i) for i in near)
      show alpha * sum(opening[i] for i in open) <= sum(opening[i] * y(i) for i in claimed)
      show cost[site, j] <= 3 * radius[j]
      hub[i in near] = site
      backup[j] = site
    } else {
      let shared = first(i for i in near if i in claimed)
      show shared in claimed and shared in Sites and cost[shared, j] <= radius[j]
      show hub[shared] in open and cost[hub[shared], j] <= 3 * radius[j]
      backup[j] = hub[shared]
    }
  }
  assign server[j in Clients] = argmin(cost[i, j] for i in open)

  let (fixed, travel) = (sum(opening[i] * y(i) for i in Sites), sum(mean(j) for j in Clients))
  let (our_fixed, our_travel) = (sum(opening[i] for i in open), sum(cost[server[j], j] for j in Clients))
  show all(cost[server[j], j] <= cost[backup[j], j] <= 3 * radius[j] for j in Clients)
  show all((1 - alpha) * cost[server[j], j] <= 3 * mean(j) for j in Clients)
  show (1 - alpha) * our_travel <= 3 * travel and our_travel >= 0
  show sum(opening[i] * y(i) for i in claimed) <= fixed
  show alpha * our_fixed <= fixed and our_fixed >= 0
  show LP == fixed + travel and ALG == our_fixed + our_travel
  use larger_ratio(alpha = alpha, a = our_fixed, b = our_travel, f = fixed, t = travel)
  guarantee ALG <= max(1 / alpha, 3 / (1 - alpha)) * LP
}

# The same with the best α: about 3.16. Time: one LP, then one clustering for each α that matters.
algorithm best_filtering for FacilityLocation {
  assume metric_service_costs(opening, cost)
  relax
  let shares = [(i, j, frac(server[j] == i)) for j in Clients for i in Sites if frac(server[j] == i) > 0]
  guess alpha in filtering_levels(opening, cost, shares) {
    assign open = filtered_sites(opening, cost, shares, alpha)
    assign server[j in Clients] = argmin(cost[i, j] for i in open)
  }
  guarantee ALG <= 3 / (1 - exp(-3)) * LP
}

# Guha and Khuller: guess the opening costs to within 1 + eps, filter, then open sites while that saves money. The ratio
# holds for every eps, and against the LP: the last guess is the plain relaxation, and the greedy step makes the same
# progress towards a fractional solution as towards a whole one (Charikar and Guha).
# Time: one LP for each power of 1 + eps between the least opening cost and their sum.
algorithm guha_khuller for FacilityLocation {
  given eps: real > 0 default 1/10
  assume metric_service_costs(opening, cost)
  let least = min(opening[i] for i in Sites if opening[i] > 0 default 1)
  let steps = ceil(ln(1 + sum(opening) / least) / ln(1 + eps) + 1/100)
  guess budget in {0} | {min(least * (1 + eps)^k, sum(opening)) for k in 0..steps} {
    relax(subject_to = sum(opening[i] for i in open) <= budget)
    let shares = [(i, j, frac(server[j] == i)) for j in Clients for i in Sites if frac(server[j] == i) > 0]
    guess alpha in filtering_levels(opening, cost, shares) {
      assign open = augmented_sites(opening, cost, filtered_sites(opening, cost, shares, alpha))
      assign server[j in Clients] = argmin(cost[i, j] for i in open)
    }
  }
  guarantee ALG <= 2.408 * LP
}

# LP (12) to (15). It has the same value as the relaxation, but no upper bounds, so its duals sum to that value.
problem Assignments {
  given Sites: set
  given Clients: set
  given opening[Sites]: real >= 0
  given cost[Sites, Clients]: real >= 0

  find y[Sites]: real >= 0
  find x[Sites, Clients]: real >= 0
  require assigned: all(sum(x[i, j] for i in Sites) == 1 for j in Clients)
  require all(x[i, j] <= y[i] for i in Sites for j in Clients)
  minimize sum(opening[i] * y[i] for i in Sites) + sum(cost[i, j] * x[i, j] for i in Sites for j in Clients)
}

# Chudak and Shmoys: clusters by the duals, with no filtering. Time: one LP.
algorithm clustering for FacilityLocation {
  assume metric_service_costs(opening, cost)
  relax(Assignments)
  let shares = [(i, j, frac(x[i, j])) for j in Clients for i in Sites if frac(x[i, j]) > 0]
  assign open = clustered_sites(opening, cost, shares, [dual(assigned[j]) for j in Clients])
  assign server[j in Clients] = argmin(cost[i, j] for i in open)
  guarantee ALG <= 3 * LP
  guarantee LP <= OPT
}

# Their randomised rounding of those clusters, derandomised. Time: one LP, then one mean for each share of a site.
algorithm chudak_shmoys for FacilityLocation {
  assume metric_service_costs(opening, cost)
  relax(Assignments)
  let shares = [(i, j, frac(x[i, j])) for j in Clients for i in Sites if frac(x[i, j]) > 0]
  assign open = rounded_sites(opening, cost, shares, [dual(assigned[j]) for j in Clients])
  assign server[j in Clients] = argmin(cost[i, j] for i in open)
  guarantee ALG <= (1 + 2 / exp(1)) * LP
}

# The first site alone, and all sites. They are held to the weakest ratio of the roundings.
algorithm rival_first_site for FacilityLocation {
  assign open = {first(Sites)}
  assign server[j in Clients] = first(Sites)
  guarantee ALG <= 4 * LP
}

algorithm rival_all_sites for FacilityLocation {
  assign open = Sites
  assign server[j in Clients] = argmin(cost[i, j] for i in open)
  guarantee ALG <= 4 * LP
}

instance towns: FacilityLocation {
  opening = {"north": 3, "south": 3}
  cost = {"north": {"a": 1, "b": 2, "c": 6}, "south": {"a": 6, "b": 3, "c": 1}}
}

family any_costs: FacilityLocation {
  Sites = 1..2
  Clients = 1..2
  any opening
  any cost
}

# Each site is near two of three clients, so the LP likes to open half of each.
family triangles: FacilityLocation {
  Sites = 1..3
  Clients = 1..3
  any far in {2, 3}
  any opening[Sites] in {1, 2}
  cost[i in Sites, j in Clients] = if i == j then far else 1
}

# The same on a projective plane. Any two clients share a near site, so all fall into one cluster.
family planes: FacilityLocation {
  any line in [{0, 1, 3}, {0, 1, 3, 9}]
  any price in {1/100, 2}
  let n = count(line)^2 - count(line) + 1
  Sites = 1..n
  Clients = 1..n
  opening[i in Sites] = price
  cost[i in Sites, j in Clients] = if (j - i) mod n in line then 1 else 3
}

# One site serves all, but each client has its own, which is just cheaper for those that are left.
family staircases: FacilityLocation {
  any n in 1..6
  Sites = 0..n
  Clients = 1..n
  opening[i in Sites] = if i == 0 then 1.001 else 1 / i
  cost[i in Sites, j in Clients] = if i in {0, j} then 0 else 9
}

# Sites along a road. The first may be far from the clients, and the last may be dear.
family roads: FacilityLocation {
  Sites = 1..3
  Clients = 1..2
  any at in [[100, 0, 4], [1, 6, 3]]
  any opening in [[1, 1, 2], [2, 1, 60]]
  cost[i in Sites, j in Clients] = abs(at[i] - 3 * (j - 1))
}

family every_input: FacilityLocation { any Sites  any Clients  any opening  any cost }

solve towns expect OPT == 10

verify greedy on any_costs
verify greedy on any_costs: ALG <= 1.4 * OPT expect refuted
verify greedy on staircases
verify greedy on staircases: n == 1 or ALG <= 0.99 * harmonic(n) * OPT expect refuted

verify markov_inequality
verify larger_ratio
verify filtering on every_input

verify filtering on triangles
verify best_filtering on triangles
verify guha_khuller(eps = 3) on triangles
verify guha_khuller(eps = 1) on triangles
verify clustering on triangles
verify chudak_shmoys on triangles

verify filtering on planes
verify best_filtering on planes
verify clustering on planes
verify chudak_shmoys on planes

# One site for each cluster costs nearly 3 times the LP on large planes. The other two algorithms are not known to be
# tight: the LP's gap is known to reach only 1.463, on large set systems.
verify filtering on planes: ALG <= 2.3 * LP expect refuted
verify best_filtering on planes: ALG <= 2.3 * LP expect refuted
verify clustering on planes: ALG <= 2.3 * LP expect refuted
verify guha_khuller(eps = 3) on triangles: ALG <= 1.15 * LP expect refuted
verify chudak_shmoys on triangles: ALG <= 1.15 * LP expect refuted

verify greedy on roads
verify filtering on roads
verify best_filtering on roads
verify guha_khuller(eps = 3) on roads
verify clustering on roads
verify chudak_shmoys on roads
verify rival_first_site on roads expect refuted
verify rival_all_sites on roads expect refuted
