problem Desks { given G: set  let desks = [1, 1, 2]  find desk[G]: desks
minimize sum(count(g for g in G if desk[g] == d) for d in desks) }
family few: Desks { any n in 1..3  G = 1..n }
verify on few: OPT >= count(G)
