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
# of these LPs is rounded by paths. The paper first recolours the LP's point, by a method that it does not give. That
# step is left out, and the ratio does not need it: by `missed_route`, a link loses only 1/√e for each unit of colour,
# which is below Theorem 3's 1/2 + 1/(2e). The square root pays for the worst link: at most 2 OPT draws change its count
# by at most 2 each. Time: n LPs with m² variables.
algorithm flow_rounding for RingRouting {
  let routes = routes_by_flows(requests)
  assign clockwise = [way for (way, _) in routes]
  assign colour = [wavelength for (_, wavelength) in routes]
  guarantee ALG <= (3/2 + 1 / (2 * exp(1))) * OPT + 2 * sqrt(OPT * ln(max(1, count(Nodes))))
}

# The best of many such draws. `used` has the wavelengths of each, and `fractional` is the LP's value. `likely` is
# Theorem 3 with its constants: by the same bounded differences, a draw exceeds it with a chance of at most 1/n. The
# draws are a sample, so claims are only tested. Time: the same LPs, and O(m²) a round.
algorithm repeated_rounding for RingRouting {
  given rounds: int >= 1 default 100
  given seed: int >= 0 default 0
  let found = sampled_routes(requests, rounds, seed)
  let fractional = found[1]
  let used = found[2]
  let likely = (3/2 + 1 / (2 * exp(1))) * fractional + 2 * sqrt(2 * fractional * ln(max(1, count(Nodes))))
  assign clockwise = [way for (way, _) in found[3]]
  assign colour = [wavelength for (_, wavelength) in found[3]]
  guarantee ALG <= likely
  guarantee fractional <= OPT
}

# A request opens its own colour with chance x. Else it goes the other way, where k other colours take it with chances
# that sum to s; equal ones miss it most often. The left side is its chance to stay bare, beyond the LP's. On a link, x
# and s each sum to at most the colour used.
lemma missed_route {
  any k in 1..8
  given x: real in 0..1
  given s: real in 0..1
  assume x + s <= 1
  show (1 - x) * (1 - s / k)^k - (1 - x - s) <= (x + 3 * s) / (4 * exp(1/2))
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

family all_pairs: RingRouting {
  any n in 9..14
  requests = [(s, t) for s in 1..n for t in s + 1..n]
}

solve crossing expect OPT == 2
solve crossing with cutting expect ALG == 4

verify cutting on circulants
verify cutting on split_flows
worst ALG / OPT of cutting on two_requests expect 2

# The ratio is a limit for many wavelengths. On small instances the mean needs no square root, but does exceed the
# optimum.
verify missed_route
verify flow_rounding on two_requests
verify flow_rounding on circulants
verify flow_rounding on split_flows: ALG <= (3/2 + 1 / (2 * exp(1))) * OPT
verify flow_rounding on split_flows: ALG <= OPT expect refuted

# Theorem 3. At these sizes its square root is most of `likely`, so the test does without it.
verify repeated_rounding on split_flows
verify repeated_rounding on all_pairs:
  count(c for c in used if c > (3/2 + 1 / (2 * exp(1))) * fractional) <= rounds / n
verify repeated_rounding on all_pairs: count(c for c in used if c > 1.1 * fractional) <= rounds / n expect refuted
