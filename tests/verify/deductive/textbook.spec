# Textbook proofs in the style of examples/proofs/. Each statement is proved for every size.
problem Bins {
  given Items: set
  given size[Items]: real > 0 and <= 1
  find bin[Items]: 1..count(Items)
  let load(b) = sum(size[i] for i in Items if bin[i] == b)
  require all(load(b) <= 1 for b in 1..count(Items))
  minimize max(bin[i] for i in Items default 0)
}
algorithm next_fit for Bins {
  var b = 0
  var used = 1
  for i in Items {
    invariant 0 <= b <= count(done) and 0 < used <= 1
    invariant all(bin[k] in 1..b for k in done)
    invariant all(sum(size[k] for k in done if bin[k] == c) <= 1 for c in 1..b)
    invariant b == 0 or used == sum(size[k] for k in done if bin[k] == b)
    invariant b > 0 or used == 1
    invariant b - 1 + used <= 2 * sum(size[k] for k in done)
    show count(done) + 1 <= count(Items)
    if used + size[i] > 1 { b += 1  used = 0 }
    used += size[i]
    bin[i] = b
  }
  show ALG <= b
  show sum(size) <= sum(OPT.load(c) for c in 1..OPT) <= OPT
  guarantee ALG <= 2 * OPT + 1
}
family every_b: Bins { any Items any size }
verify next_fit on every_b

problem VC {
  given V: set
  given edges: table(u: V, v: V)
  find cover: subset of V
  require all(u in cover or v in cover for (u, v) in edges)
  minimize count(cover)
}
algorithm both_ends for VC {
  var M = {}
  for e in edges {
    invariant M <= done
    invariant all(f.u in cover and f.v in cover for f in M)
    invariant all(f.u != g.u and f.u != g.v and f.v != g.u and f.v != g.v for f in M for g in M if f != g)
    invariant count(cover) <= 2 * count(M)
    if e.u in cover or e.v in cover { continue }
    cover |= {e.u, e.v}
    M |= {e}
  }
  let at(v) = count(e for e in M if e.u == v or e.v == v)
  show all(at(v) <= 1 for v in V)
  show count(M) <= sum(at(v) for v in OPT.cover) <= OPT
  guarantee ALG <= 2 * OPT
}
family every_graph: VC { any V any edges }
verify both_ends on every_graph

lemma cauchy { given S: set given a[S]: real >= 0
  induction on S
  show sum(a[x] * a[x] for x in S) <= sum(a[x] for x in S)^2 and sum(a[x] for x in S) >= 0 }
verify cauchy
lemma markov { given S: set given a[S]: real >= 0 given t: real > 0
  show t * count(x for x in S if a[x] >= t) <= sum(a) }
verify markov
lemma logs { given n: int >= 1  show harmonic(n) <= 1 + ln(n) and exp(ln(n)) == n and sqrt(n) <= n }
verify logs
function down(n) { decreases n  if n == 0 { return 0 } return down(n - 1) + 1 }
function twice(x) { if x < 0 { return 0 } return 2 * x }
function size_of(S) { var n = 0  for x in S { invariant n == count(done)  n += 1 } return n }
algorithm stuff for VC {
  let k = down(count(V))
  show k >= 0 and twice(k) >= k and size_of(V) == count(V)
  var L = []
  for v in V { invariant count(L) == count(done)  L += [v] }
  var i = 1
  while i <= count(L) { cover |= {L[i]}  i += 1  if i > 10 { break } }
  let deg(v) = degree(edges, v)
  use markov(S = V, a = deg, t = 3)
  show sum(deg(v) for v in V) == 2 * count(edges)
  show 3 * count(v for v in V if deg(v) >= 3) <= 2 * count(edges)
  let order = argsort(-deg(v) for v in V)
  for k2 in 1..count(order) - 1 { show deg(order[k2]) >= deg(order[k2 + 1]) }
  cover = V
  guarantee ALG <= count(V)
}
verify stuff on every_graph
problem IS {
  given V: set
  given edges: table(u: V, v: V)
  assume all(e.u != e.v for e in edges)
  let D = max(degree(edges, v) for v in V default 0)
  find S: subset of V
  require all(not (u in S and v in S) for (u, v) in edges)
  maximize count(S)
}
algorithm maximal for IS {
  greedily add v to S by min degree(edges, v) if fits(v)
  let near(v) = count(e for e in edges if (e.u == v and e.v in S) or (e.v == v and e.u in S))
  show all(v in S or near(v) >= 1 for v in V)
  show count(V) - ALG <= sum(near(v) for v in V) <= sum(degree(edges, s) for s in S) <= D * ALG
  guarantee (D + 1) * ALG >= count(V)
}
family every_i: IS { any V any edges }
verify maximal on every_i
problem Cov {
  given U: set
  given Sets: set
  given members[Sets]: subset of U
  given k: int >= 1
  assume Sets != {}
  find chosen: subset of Sets
  require count(chosen) <= k
  maximize count(x for x in U if any(x in members[s] for s in chosen))
}
algorithm most for Cov {
  let new(s) = count(x for x in U if x in members[s] and not any(x in members[t] for t in chosen))
  show OPT >= 0
  for r in 1..k {
    invariant count(chosen) <= count(done)
    invariant OPT - ALG <= (1 - 1 / k)^count(done) * OPT
    let s = argmax(new(t) for t in Sets)
    show new(s) >= 0
    show OPT - ALG <= sum(new(t) for t in OPT.chosen) <= count(OPT.chosen) * new(s) <= k * new(s)
    let before = ALG
    let gained = new(s)
    chosen |= {s}
    show ALG == before + gained
    show OPT - ALG <= (1 - 1 / k) * (OPT - before)
  }
  guarantee ALG >= (1 - exp(-1)) * OPT
}
family every_c: Cov { any U any Sets any members any k }
verify most on every_c
problem Plain { given V: set given edges: table(u: V, v: V) given w[V]: real >= 0  find S: subset of V  minimize sum(w[v] for v in S) }
family every_plain: Plain { any V any edges any w }
algorithm containers for Plain {
  var seen = {}
  for e in edges {
    invariant all(seen[x] >= 1 for x in seen)
    seen[e.u] = if e.u in seen then seen[e.u] + 1 else 1
  }
  S = {v for v in V if v in seen and 1 / seen[v] > 0}
  var stack = [v for v in V]
  while stack != [] { let top = stack[count(stack)]  stack = stack[1..count(stack) - 1]  S |= {top} }
  var t = 0
  greedily drop v from S by max w[v] if true { invariant t >= 0  t += w[v] }
  S = argsort(w[v] for v in V)
  guarantee ALG <= sum(w)
}
verify containers on every_plain
problem Cut {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  assume no_loops: all(e.u != e.v for e in edges)
  find side: subset of V
  let crosses(e) = (e.u in side) != (e.v in side)
  maximize sum(e.w for e in edges if crosses(e))
}
algorithm one_by_one for Cut {
  var placed = {}
  for x in V {
    invariant placed == done and side <= done
    invariant 2 * sum(e.w for e in edges if e.u in done and e.v in done and crosses(e)) >= sum(e.w for e in edges if e.u in done and e.v in done)
    let left = sum(e.w for e in edges if (e.u == x and e.v in side) or (e.v == x and e.u in side))
    let right = sum(e.w for e in edges if (e.u == x and e.v in placed - side) or (e.v == x and e.u in placed - side))
    if right >= left { side |= {x} }
    placed |= {x}
  }
  show OPT <= sum(e.w for e in edges)
  guarantee 2 * ALG >= OPT
}
family every_g: Cut { any V any edges }
verify one_by_one on every_g

problem Hit {
  given U: set
  given Sets: set
  given members[Sets]: subset of U
  given w[U]: real >= 0
  given f: int >= 1
  assume all(count(members[s]) <= f for s in Sets)
  find H: subset of U
  require all(any(x in H for x in members[s]) for s in Sets)
  minimize sum(w[x] for x in H)
}
algorithm pd for Hit {
  var slack[x in U] = w[x]
  var y[s in Sets] = 0
  let paid(x) = sum(y[s] for s in Sets if x in members[s])
  for s in Sets {
    invariant all(y[t] >= 0 for t in Sets)
    invariant all(slack[x] >= 0 and slack[x] == w[x] - paid(x) for x in U)
    invariant all(any(slack[x] == 0 for x in members[t]) for t in done)
    let least = min(slack[x] for x in members[s])
    let before = slack
    y[s] += least
    for x in members[s] {
      invariant all(slack[z] == before[z] - (if z in done then least else 0) for z in U)
      slack[x] -= least
    }
  }
  H = {x for x in U if slack[x] == 0}
  show ALG <= sum(paid(x) for x in H) <= f * sum(y)
  show sum(y) <= sum(paid(x) for x in OPT.H) <= OPT
  guarantee ALG <= f * OPT
}
family every_h: Hit { any U any Sets any members any w any f }
verify pd on every_h

problem Intervals {
  given jobs: table(start: real, end: real)
  assume all(j.start < j.end for j in jobs)
  find take: subset of jobs
  require all(not (a in take and b in take) for a in jobs for b in jobs if a != b and a.start < b.end and b.start < a.end)
  maximize count(take)
}
algorithm earliest for Intervals {
  for j in argsort(k.end for k in jobs) {
    invariant take <= done
    invariant all(a.end <= b.start or b.end <= a.start for a in take for b in take if a != b)
    invariant all(any(k.start < a.end <= k.end for a in take) for k in done)
    if all(a.end <= j.start for a in take) { take |= {j} }
  }
  let hit(a) = count(k for k in OPT.take if k.start < a.end <= k.end)
  show all(hit(a) <= 1 for a in take)
  show OPT <= sum(hit(a) for a in take) <= ALG
  guarantee ALG == OPT
}
family every_schedule: Intervals { any jobs }
verify earliest on every_schedule

problem Sched {
  given Jobs: set
  given m: int >= 1
  given size[Jobs]: real >= 0
  find machine[Jobs]: 1..m
  let load(i) = sum(size[j] for j in Jobs if machine[j] == i)
  maximize min(load(i) for i in 1..m)
}
algorithm least_loaded for Sched {
  let big = max(size[j] for j in Jobs default 0)
  var busy[i in 1..m] = 0
  for j in Jobs {
    invariant all(busy[a] <= busy[b] + big for a in 1..m for b in 1..m)
    let free = argmin((busy[i], i) for i in 1..m)
    machine[j] = free
    busy[free] += size[j]
  }
  show all(load(i) == busy[i] for i in 1..m)
  show m * OPT <= sum(OPT.load(i) for i in 1..m) <= sum(size)
  show sum(busy) <= m * (ALG + big)
  guarantee ALG >= OPT - big
}
family every_s: Sched { any Jobs any m any size }
verify least_loaded on every_s

problem Dense {
  given V: set
  given edges: table(u: V, v: V)
  assume V != {} and all(e.u != e.v for e in edges)
  find S: subset of V
  find d: int in 0..count(edges)
  require S != {}
  require all(count(e for e in edges if (e.u == v and e.v in S) or (e.v == v and e.u in S)) >= d for v in S)
  maximize d
}
algorithm peel for Dense {
  var rest = V
  let deg(v) = count(e for e in edges if (e.u == v and e.v in rest) or (e.v == v and e.u in rest))
  S = V
  d = 0
  while rest != {} {
    invariant S != {} and d >= 0
    invariant all(count(e for e in edges if (e.u == v and e.v in S) or (e.v == v and e.u in S)) >= d for v in S)
    invariant d >= OPT or OPT.S <= rest
    decreases count(rest)
    let low = argmin(deg(v) for v in rest)
    show deg(low) <= count(edges)
    show d >= OPT or low not in OPT.S or deg(low) >= OPT
    if deg(low) > d { S = rest  d = deg(low) }
    rest -= {low}
  }
  guarantee ALG >= OPT
}
family every_d: Dense { any V any edges }
verify peel on every_d

problem Stab { given n: int >= 0 given a[1..n]: real >= 0 find pick: subset of 1..n
  require all(not (i in pick and i + 1 in pick) for i in 1..n - 1)
  maximize sum(a[i] for i in pick) }
algorithm parity for Stab {
  let even = sum(a[i] for i in 1..n if i mod 2 == 0)
  let odd = sum(a[i] for i in 1..n if i mod 2 == 1)
  show OPT <= even + odd
  if even >= odd { pick = {i for i in 1..n if i mod 2 == 0} } else { pick = {i for i in 1..n if i mod 2 == 1} }
  guarantee 2 * ALG >= OPT
}
family every_n: Stab { any n any a }
verify parity on every_n
problem Ord { given V: set given arcs: table(u: V, v: V, w: real >= 0) assume all(a.u != a.v for a in arcs) find place: permutation of V
  maximize sum(a.w for a in arcs if place[a.u] < place[a.v]) }
algorithm two for Ord {
  place = [v for v in V]
  let p = place
  show OPT <= sum(a.w for a in arcs)
  let forward = ALG
  if 2 * ALG < sum(a.w for a in arcs) { place = argsort(-p[v] for v in V)
    show all(place[a.u] < place[a.v] or p[a.u] < p[a.v] for a in arcs)
    show ALG + forward >= sum(a.w for a in arcs) }
  guarantee 2 * ALG >= OPT
}
family every_o: Ord { any V any arcs }
verify two on every_o
problem MaxCov {
  given U: set
  given Sets: set
  given members[Sets]: subset of U
  given w[U]: real >= 0
  given cost[Sets]: real >= 0
  find chosen: subset of Sets
  maximize sum(w[x] for x in U if any(s in chosen for s in Sets if x in members[s]))
}
algorithm rr for MaxCov { relax  draw s in chosen with probability frac(s in chosen)  guarantee ALG >= (1 - exp(-1)) * LP }
family every_m: MaxCov { any U any Sets any members any w any cost }
verify rr on every_m
problem Colour {
  given V: set
  given k: int >= 1
  given edges: table(u: V, v: V, w: real >= 0 default 1)
  assume no_loops: all(e.u != e.v for e in edges)
  find c[V]: 1..k
  maximize sum(e.w for e in edges if c[e.u] != c[e.v])
}
algorithm uni for Colour { draw c[v] = i with probability 1 / k  guarantee ALG >= (1 - 1 / k) * OPT }
family every_colouring: Colour { any V any k any edges }
verify uni on every_colouring
