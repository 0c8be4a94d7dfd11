# The dissection program, on a tree with few leaves. A highway is a tree with two.
# Source: Grandoni and Rothvoß, "Prizing on paths: a PTAS for the highway problem".
#
# The tree hangs from a leaf, and a padding road is added at each leaf. The paper cuts each road into unit pieces. Cuts
# within one road differ only in the weight between them, which the program sets anyway, so one point stands for the
# inside of a road, and one for each place. The padding takes any weight, which tries every shift x at once.
# A part is a source and a list of sinks. Each path from the one to the others weighs the same.

use "rooted_trips.spec"

# The weights of the smallest parts: base^y for each y. With the paper's parameters, y runs to 1/eps.
function smallest_weights(gamma, base) {
  var weights = [base]
  while max(weights) * base <= gamma { weights += [max(weights) * base] }
  return weights
}

# The point above each point, and those below it. Point 2i is place i, and 2i - 1 the road above it. The leaves'
# padding comes last.
function dissection_points(parents) {
  let inner = [point for i in 1..count(parents) for point in [2 * parents[i], 2 * i - 1]]
  let above = inner + [2 * i for i in (1..count(parents)) - {parent for parent in parents}]
  var below = [[] for point in above]
  for point in 2..count(above) { below[above[point]] += [point] }
  return (above, below)
}

# An estimate of the steps, from the ways to choose a source and then k points in order on every path down from it.
function dissection_work(parents, trips, gamma, weights, levels) {
  let below = dissection_points(parents)[2]
  function cuts(most) {
    var ways[point in 1..count(below), k in 0..most] = 1
    for point in reversed(1..count(below)) {
      for k in 1..most {
        var passed = min(count(below[point]), 1)
        for lower in below[point] { passed = passed * ways[lower, k] }
        ways[point, k] = min(ways[point, k - 1] + passed, 10^30)
      }
    }
    return sum(ways[point, most] for point in 1..count(below))
  }
  let splits = cuts(min(gamma, 100)) * levels * count(weights)
  let fillings = sum(cuts(min(weight, 100) + 1) for weight in weights) div 4
  let leaves = count(lower for lower in below if count(lower) == 0)
  return 300 * leaves * (splits * (gamma + trips div 100) + fillings * (1 + trips div 10))
}

# Figures 1, 3 and 4: the weight of the road above each place, and the table's value phi. No road needs more than `top`.
# A trip (u, v, low, high, fixed, rate) of weight w is worth fixed + rate * w if low <= w <= high. Where w counts only
# the parts that the trip spans, it may miss `low` by a factor of 1 + 2/delta.
function dissected_weights(parents, trips, gamma, delta, base, top) {
  let (size, weights) = (count(parents), smallest_weights(gamma, base))
  var height = 1
  while gamma^height < top * size { height += 1 }
  let levels = height
  for k in 2..size {
    if dissection_work(parents[1..k], count(trips), gamma, weights, levels) > limit_of("work") {
      return refuse(
        "the dissection program takes about {} of these {} road segments, at gamma = {}, base = {} and {} rows",
        [k - 2, size - 1, gamma, base, count(trips)],
        "lower `gamma` or `base`, or raise --limit work=N"
      )
    }
  }

  let (above, below) = dissection_points(parents)
  let is_place(point) = point mod 2 == 0 and point <= 2 * size
  function line(point) { return if point == 0 then {} else line(above[point]) | {point} }
  let lines = [line(point) for point in 1..count(above)]
  let between(upper, lower) = lines[lower] - lines[upper] | {upper}
  let ends = [point for point in 1..count(above) if count(below[point]) == 0]

  # Trips with the same two ends share a route.
  let pairs = [pair for pair in {(2 * trip[1], 2 * trip[2]) for trip in trips}]
  let apexes = [max(lines[u] & lines[v]) for (u, v) in pairs]
  let routes = [between(apexes[r], pairs[r][1]) | between(apexes[r], pairs[r][2]) for r in 1..count(pairs)]
  let takers = [[trip for trip in trips if (2 * trip[1], 2 * trip[2]) == pair] for pair in pairs]
  let worth(r, w, reach) = sum(fixed + rate * w for (_, _, low, high, fixed, rate) in takers[r]
    if low <= reach * w and w <= high)

  # Each way to stop on every path from a point down to the sinks.
  function frontiers(point, sinks) {
    if point in sinks { return [[point]] }
    var cuts = [[]]
    for lower in below[point] { cuts = [cut + rest for cut in cuts for rest in frontiers(lower, sinks)] }
    return [[point]] + cuts
  }
  let parts = [(point, cut) for point in 1..count(above) for cut in frontiers(point, ends)
    if cut != [point] or not is_place(point)]
  var numbering = {}
  for part in parts { numbering[part] = count(numbering) + 1 }
  let number = numbering
  let paths = [[between(source, sink) for sink in sinks] for (source, sinks) in parts]
  let points = [{point for each in own for point in each} for own in paths]
  let inside = [{r for r in 1..count(routes) if routes[r] <= own} for own in points]
  let spanning = [[r for each in own for r in 1..count(routes) if each <= routes[r]] for own in paths]

  # Each way to cut a part into layers of smaller parts, each with the number of layers from it down.
  function splits(source, sinks, layers) {
    var found = []
    for cut in if layers == 1 then [sinks] else frontiers(source, sinks) {
      if (source, cut) not in number { continue }
      var ways = [[(number[(source, cut)], layers)]]
      for point in if layers == 1 then [] else cut {
        let rests = splits(point, [sink for sink in sinks if point in lines[sink]], layers - 1)
        ways = [way + rest for way in ways for rest in rests]
      }
      found += ways
    }
    return found
  }

  # The routes in part p that lie in none of its pieces and span at least delta paths, each with that number.
  function good_routes(p, split) {
    var spans = {}
    for r in inside[p] { spans[r] = 0 }
    for (piece, _) in split {
      for r in spanning[piece] {
        if r in spans { spans[r] += 1 }
      }
      for r in inside[piece] { spans[r] = -2 * gamma }
    }
    return [(r, spans[r]) for r in spans if spans[r] >= delta]
  }
  let choices = [if count(inside[p]) == 0 then []
    else [(split, good_routes(p, split)) for split in splits(parts[p][1], parts[p][2], gamma)] for p in 1..count(parts)]

  # Each way to give the places of a part whole heights, which are their weights from the source.
  function fillings(p, weight, most) {
    let (source, sinks) = parts[p]
    var ways = [[0 for i in 1..size]]
    for place in argsort(point for point in points[p] if is_place(point) and point != source) {
      var longer = []
      for way in ways {
        let parent = parents[place div 2]
        let low = if place in sinks then weight else way[max(parent, 1)]
        for h in low..min(weight, low + most) {
          var heights = way
          heights[place div 2] = h
          longer += [heights]
        }
      }
      ways = longer
    }
    return ways
  }
  function best_filling(p, weight) {
    if count(inside[p]) == 0 { return (0, 0) }
    let fare(h, r) = h[pairs[r][1] div 2] + h[pairs[r][2] div 2] - 2 * h[apexes[r] div 2]
    let values = [sum(worth(r, fare(h, r), 1) for r in inside[p]) for h in fillings(p, weight, weight)]
    return (max(values), argmax(values[k] for k in 1..count(values)))
  }

  # The table: for each level and each part, phi and the position of the filling or the split that gives it.
  function table_for(weight) {
    var phi = [[best_filling(p, weight) for p in 1..count(parts)]]
    for level in 1..levels {
      let lower = [value for (value, _) in phi[level]]
      let piece_weight = weight * gamma^(level - 1)
      let paid = [[worth(r, k * piece_weight, 1 + 2 / delta) for k in 1..2 * gamma] for r in 1..count(routes)]
      var row = []
      for options in choices {
        let values = [sum(lower[piece] for (piece, _) in split) + sum(paid[r][k] for (r, k) in good)
          for (split, good) in options]
        row += [if count(values) == 0 then (0, 0) else (max(values), argmax(values[k] for k in 1..count(values)))]
      }
      phi += [row]
    }
    return phi
  }
  let whole = number[(1, reversed(frontiers(1, ends))[1])]
  let (weight, phi) = argmax(each[2][levels + 1][whole][1] for each in [(w, table_for(w)) for w in weights])

  var heights = [0 for i in 1..size]
  var waiting = [(whole, levels, 0)]
  while count(waiting) > 0 {
    let (p, level, start) = waiting[count(waiting)]
    waiting = waiting[1..count(waiting) - 1]
    let (pick, total) = (phi[level + 1][p][2], weight * gamma^level)
    if pick > 0 and level > 0 {
      for (piece, layers) in choices[p][pick][1] {
        waiting += [(piece, level - 1, start + total - layers * total div gamma)]
      }
    } else {
      let filling = if pick > 0 then fillings(p, total, total)[pick] else fillings(p, total, 0)[1]
      for point in points[p] {
        if is_place(point) { heights[point div 2] = start + filling[point div 2] }
      }
    }
  }
  return ([heights[i] - heights[max(parents[i], 1)] for i in 1..size], phi[levels + 1][whole][1])
}

# The tolls and phi. A trip (start, end, budget) overlaps at most `loose_ends` parts that it does not span.
function dissected_tolls(roads, trips, gamma, delta, base, grain, loose_ends) {
  let moving = [trip for trip in trips if trip[1] != trip[2]]
  if count(moving) == 0 { return ([0 for road in roads], 0) }
  var load[place in {road[k] for road in roads for k in 1..2}] = 0
  for (u, v) in roads {
    load[u] += 1
    load[v] += 1
  }
  let (number, parents, lower) = hung_from(argmin(load[place] for place in load), roads)
  let unit = common_divisor([trip[3] for trip in moving]) / grain
  let scaled = [(number[u], number[v], 0, budget div unit, 0, 1) for (u, v, budget) in moving]
  let top = max(trip[4] for trip in scaled)
  let (weights, phi) = dissected_weights(parents, scaled, gamma, delta, base, top)
  return ([unit * min(delta / (delta + loose_ends) * weights[place], top) for place in lower], unit * phi)
}

# Lemma 5 on a path, counted exactly for any parameters: the least mean, over the shifts x and y, of what the table
# counts of a trip. That is the chance that the trip is good or, with `by_weight`, the share of its fare that is paid.
# A fare of k + r pieces, 0 <= r < 1, spans k - 1 of them with chance 1 - r, and otherwise k. With n spanned, it lies
# within their parent in gamma - n - 1 of gamma places. So the mean is monotone between whole numbers of pieces, and
# repeats when the fare grows by a factor of gamma.
function counted_share(gamma, delta, base, by_weight) {
  let weights = smallest_weights(gamma, base)
  function counted(fare, weight) {
    if fare < weight { return 1 - fare / weight }
    var pieces = fare / weight
    while pieces >= gamma { pieces = pieces / gamma }
    let (k, r) = (floor(pieces), pieces - floor(pieces))
    let spans(n) = (n >= delta) * (gamma - n - 1) / gamma * (if by_weight then n / pieces else 1)
    return (1 - r) * spans(k - 1) + r * spans(k)
  }
  let fares = {1} | {k * weight * scale for k in 1..gamma for weight in weights for scale in [1, gamma]}
  return min(sum(counted(fare, weight) for weight in weights) for fare in fares) / count(weights)
}
