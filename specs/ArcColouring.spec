# Colour the arcs of a circle with the fewest colours, so that arcs that overlap differ.
# Source: Kumar, "Approximating circular arc colouring and bandwidth allocation in all-optical ring networks".

# Points are numbered clockwise, and an arc runs clockwise from s to t. Arcs that only touch do not overlap.
problem ArcColouring {
  given arcs: table(s: int, t: int)
  assume two_ends: all(a.s != a.t for a in arcs)
  let Points = {a.s for a in arcs} | {a.t for a in arcs}
  let leaves(a, p) = if a.s < a.t then a.s <= p < a.t else p >= a.s or p < a.t
  let overlaps = [[a for a in arcs if leaves(a, p)] for p in Points]
  let width = max(count(overlap) for overlap in overlaps default 0)
  let Colours = 1..min(count(arcs), 2 * width)

  find colour[arcs]: Colours
  require all(count(a for a in overlap if colour[a] == c) <= 1 for overlap in overlaps for c in Colours)
  minimize max(width, max(colour[a] for a in arcs default 0))
}

# Tucker: cut the circle at the point that the fewest arcs pass. Those get a colour each, and the others are intervals.
# Time: O(mn + m²) for m arcs on n points.
algorithm cutting for ArcColouring {
  assign colour = colours_by_cutting(arcs)
  guarantee ALG <= max(0, 2 * width - 1)
  guarantee ALG <= 2 * OPT
}

# Section 2: each arc over a fullest link sends its colour round the circle as a flow, and draws one path of it. Arcs
# that no path takes get extra colours: on each link, in the mean, at most width/e more than in the LP. The square root
# pays for the worst link, by the bounded differences behind Theorem 2. Time: one LP with m × width variables.
algorithm flow_rounding for ArcColouring {
  assign colour = colours_by_flows(arcs)
  guarantee ALG <= OPT + width / exp(1) + sqrt(width * ln(max(1, count(Points))) / 2)
}

# The best of many such draws. `used` has the colours of each, and `fractional` is the LP's value. By Theorem 2, a draw
# exceeds `likely` with a chance of at most 2/n. The draws are a sample, so claims are only tested.
# Time: the same LP, and O(m²) a round.
algorithm repeated_rounding for ArcColouring {
  given rounds: int >= 1 default 100
  given seed: int >= 0 default 0
  let found = sampled_colours(arcs, rounds, seed)
  let fractional = found[1]
  let used = found[2]
  let likely = fractional + width / exp(1) + 2 * sqrt(width * ln(max(1, count(Points))))
  assign colour = found[3]
  guarantee ALG <= likely
  guarantee fractional <= OPT
}

# Section 2.2, for one arc: the chance that none of three colours takes it.
lemma missed_arc {
  given a: real in 0..1
  given b: real in 0..1
  given c: real in 0..1
  let s = a + b + c
  assume s <= 1
  show (1 - a) * (1 - b) * (1 - c) <= 1 - s + s / exp(1)
}

instance pentagon: ArcColouring {
  arcs = [(p, (p + 2) mod 5) for p in 0..4]
}

family three_arcs: ArcColouring {
  any arcs in bags({(s, t) for s in 1..4 for t in 1..4 if (t - s) mod 4 > 1}, 3)
}

# Arcs of one length, one from each point.
family circulants: ArcColouring {
  any n in 7..9
  any length in 2..4
  arcs = [(p, (p + length) mod n) for p in 0..n - 1]
}

# Arcs whose flows split, turned round the circle.
family split_flows: ArcColouring {
  any turn in 0..6
  let ends = [(1, 3), (2, 4), (2, 5), (3, 7), (4, 6), (4, 7), (5, 6), (6, 1), (6, 2), (7, 2), (7, 4)]
  arcs = [((s + turn - 1) mod 7, (t + turn - 1) mod 7) for (s, t) in ends]
}

# Each of d colours goes round the circle once, in four arcs. So the optimum is d, and `likely` is below Tucker's 2d.
family wide: ArcColouring {
  any step in 3..5
  any d in {32, 40}
  let stop(c, j) = (c^3 mod 101 + j * step + c^2 * (j + 2) mod 103 mod step) mod (4 * step)
  arcs = [(stop(c, j), stop(c, j mod 4 + 1)) for j in 1..4 for c in 1..d]
}

solve pentagon expect OPT == 3
solve pentagon with flow_rounding expect ALG <= 4

verify cutting on three_arcs
verify cutting on circulants
verify cutting on circulants: ALG <= 2 * width - 2 expect refuted

# 1 + 1/e is a limit for many colours. On small instances the mean needs no square root, but does exceed the optimum.
verify missed_arc
verify flow_rounding on three_arcs
verify flow_rounding on circulants
verify flow_rounding on split_flows: ALG <= OPT + width / exp(1)
verify flow_rounding on split_flows: ALG <= OPT expect refuted

# Theorem 2 says something only where the width is far above ln n.
verify repeated_rounding on three_arcs
verify repeated_rounding on wide:
  fractional == d and likely < 2 * d and count(c for c in used if c > likely) <= 2 / count(Points) * rounds
verify repeated_rounding on wide: count(c for c in used if c > 1.08 * d) <= 2 / count(Points) * rounds expect refuted
