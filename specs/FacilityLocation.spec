# Open sites, and serve each client from an open one, at least total cost.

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

instance towns: FacilityLocation {
  opening = {"north": 3, "south": 3}
  cost = {"north": {"a": 1, "b": 2, "c": 6}, "south": {"a": 6, "b": 3, "c": 1}}
}

solve towns expect OPT == 10
