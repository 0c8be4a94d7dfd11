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

# Hochbaum's greedy rule, for any costs: the star of least cost for each client. Time: O(sites × clients²).
algorithm greedy for FacilityLocation {
  assign open = cheapest_stars(opening, cost)
  assign server[j in Clients] = argmin(cost[i, j] for i in open)
  guarantee ALG <= harmonic(count(Clients)) * OPT
}

# Shmoys, Tardos and Aardal: filter by α, then open one site in each cluster; 4 at α = 1/4. Like all that follow, it
# refuses costs that break the triangle inequality. Time: one LP.
algorithm filtering for FacilityLocation {
  given alpha: real > 0 and < 1 default 1/4
  assume metric_service_costs(opening, cost)
  relax
  let shares = [(i, j, frac(server[j] == i)) for j in Clients for i in Sites if frac(server[j] == i) > 0]
  assign open = filtered_sites(opening, cost, shares, alpha)
  assign server[j in Clients] = argmin(cost[i, j] for i in open)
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

solve towns expect OPT == 10

verify greedy on any_costs
verify greedy on any_costs: ALG <= 1.4 * OPT expect refuted
verify greedy on staircases
verify greedy on staircases: n == 1 or ALG <= 0.99 * harmonic(n) * OPT expect refuted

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
