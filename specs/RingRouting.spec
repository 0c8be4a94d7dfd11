# Route each request one way round a ring and give it a wavelength, using the fewest, so that none is shared on a link.
# Source: Kumar, "Approximating circular arc colouring and bandwidth allocation in all-optical ring networks".

# Nodes are numbered clockwise. A link is named by the node that it leaves clockwise.
problem RingRouting {
  given requests: table(s: int, t: int)
  assume two_ends: all(r.s != r.t for r in requests)
  let Nodes = {r.s for r in requests} | {r.t for r in requests}
  let Colours = 1..count(requests)

  find clockwise[requests]: bool
  find colour[requests]: Colours
  let ahead(r, p) = if r.s < r.t then r.s <= p < r.t else p >= r.s or p < r.t
  let uses(r, p) = if ahead(r, p) then clockwise[r] else not clockwise[r]
  let load = max(count(r for r in requests if uses(r, p)) for p in Nodes default 0)
  require all(count(r for r in requests if colour[r] == c and uses(r, p)) <= 1 for p in Nodes for c in Colours)
  minimize max(load, max(colour[r] for r in requests default 0))  # The load is never the larger, but gives a bound.
}

# Raghavan and Upfal: cut the ring at the best link, which leaves intervals. Time: O(nm²) for m requests on n nodes.
algorithm cutting for RingRouting {
  let routes = routes_by_cutting(requests)
  assign clockwise = [way for (way, _) in routes]
  assign colour = [wavelength for (_, wavelength) in routes]
  guarantee ALG <= 2 * OPT
}

# Section 3: for a second link, requests that can avoid both do so, and an LP routes and colours the others. The least
# of these LPs is rounded by paths. The paper omits its recolouring step, and there is none here: by `missed_route`, a
# link loses only 1/√e for each unit of colour, which is below Theorem 3's 1/2 + 1/(2e). The square root pays for the
# worst link: at most 2 OPT draws change its count by at most 2 each. Time: n LPs with m² variables.
algorithm flow_rounding for RingRouting {
  let routes = routes_by_flows(requests)
  assign clockwise = [way for (way, _) in routes]
  assign colour = [wavelength for (_, wavelength) in routes]
  guarantee ALG <= (3/2 + 1 / (2 * exp(1))) * OPT + 2 * sqrt(OPT * ln(max(1, count(Nodes))))
}

# A request opens its own colour with chance x. Else it goes the other way, where other colours take it with chances a
# and b. The left side is its chance to stay bare, beyond the LP's. On a link, x and a + b each sum to the colour used.
lemma missed_route {
  given x: real in 0..1
  given a: real in 0..1
  given b: real in 0..1
  assume x + a + b <= 1
  show (1 - x) * (1 - a) * (1 - b) - (1 - x - a - b) <= (x + 3 * (a + b)) / (4 * exp(1/2))
}

instance crossing: RingRouting {
  requests = [(1, 3), (2, 4), (1, 3), (2, 4)]
}

family two_requests: RingRouting {
  any requests in bags({(s, t) for s in 1..4 for t in 1..4 if s < t}, 2)
}

# Requests whose flows split, turned round the ring.
family split_flows: RingRouting {
  any turn in 0..4
  requests = [((s + turn) mod 5, (t + turn) mod 5) for (s, t) in [(0, 1), (0, 3), (1, 3), (2, 0), (3, 1), (4, 1)]]
}

family circulants: RingRouting {
  any n in 5..7
  any length in 2..3
  requests = [(p, (p + length) mod n) for p in 0..n - 1]
}

solve crossing expect OPT == 2
solve crossing with cutting expect ALG == 4

verify cutting on circulants
verify cutting on split_flows
worst ALG / OPT of cutting on two_requests expect 2

# The ratio is a limit for many wavelengths. On small instances the mean needs no square root, but does exceed the
# optimum. Theorem 3's bound, which holds with high probability, is only tested, on large instances.
verify missed_route
verify flow_rounding on two_requests
verify flow_rounding on circulants
verify flow_rounding on split_flows: ALG <= (3/2 + 1 / (2 * exp(1))) * OPT
verify flow_rounding on split_flows: ALG <= OPT expect refuted
