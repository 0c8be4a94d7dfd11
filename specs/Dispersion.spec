# Place k points in a box with rectangular obstacles, as far as can be from each other, the obstacles and the walls.
# Distances are in the maximum norm.
# Source: Baur and Fekete, "Approximation of geometric dispersion problems".

problem Dispersion {
  given width: real > 0
  given height: real > 0
  given k: int >= 1
  given obstacles: table(left: real >= 0, bottom: real >= 0, right: real, top: real) default []
  assume inside: all(o.left < o.right <= width and o.bottom < o.top <= height for o in obstacles)
  let widest = max(min(width / (c + 1), height / (ceil(k / c) + 1)) for c in 1..k)  # The optimum with no obstacle.

  find x[1..k]: real in 0..width
  find y[1..k]: real in 0..height
  find gap: real in 0..widest
  let to_wall(i) = min(x[i], y[i], width - x[i], height - y[i])
  let to_obstacle(i, o) = max(o.left - x[i], o.bottom - y[i], x[i] - o.right, y[i] - o.top)
  let between(i, j) = max(x[j] - x[i], y[j] - y[i], y[i] - y[j])
  require from_left_to_right: all(x[i - 1] <= x[i] for i in 2..k)
  require walls: all(to_wall(i) >= gap for i in 1..k)
  require clear: all(to_obstacle(i, o) >= gap for i in 1..k for o in obstacles)
  require apart: all(between(i, j) >= gap for j in 1..k for i in 1..j - 1)
  let room(i) = min([to_wall(i)] + [to_obstacle(i, o) for o in obstacles] + [between(j, i) for j in 1..i - 1])
  maximize gap
}

# Up to `most` points, d apart and at least `margin` from each side: always the leftmost free one, lowest first.
function leftmost_points(width, height, obstacles, most, margin, d) {
  var barred = [(left - margin, bottom - margin, right + margin, top + margin)
    for (left, bottom, right, top) in obstacles]
  var (points, x) = ([], margin)
  while x <= width - margin {
    var y = margin
    for (_, bottom, _, top) in argsort(b[2] for b in barred if b[1] < x) + [(0, height, 0, 0)] {
      while y <= min(bottom, height - margin) {
        points += [(x, y)]
        if count(points) == most { return points }
        barred += [(x - d, y - d, x + d, y + d)]
        y += d
      }
      y = max(y, top)
    }
    x = min(b[3] for b in barred if b[3] > x default width)
    barred = [b for b in barred if b[3] > x]
  }
  return points
}

# The distances between two parallel sides that face each other. An optimum is one of them, in equal parts.
function side_distances(width, height, obstacles) {
  function spans(lows, highs) { return {high - low for low in lows for high in highs if high > low} }
  let across = spans({0} | {o[3] for o in obstacles}, {width} | {o[1] for o in obstacles})
  return across | spans({0} | {o[4] for o in obstacles}, {height} | {o[2] for o in obstacles})
}

# Hochbaum and Maass's shifted blocks: k points at the distance d, or []. One of the block² shifts keeps a share
# (1 - 1/block)² of any packing. Only blocks near the greedy points are packed: either no other has a free point, or
# there are 4k greedy points, of which some shift keeps k. So empty stretches cost nothing (Theorem 8).
function shifted_packing(width, height, obstacles, k, block, d) {
  let barred = [(left - d, bottom - d, right + d, top + d) for (left, bottom, right, top) in obstacles]
  let cells = {(x div d + a, y div d + b) for (x, y) in leftmost_points(width, height, obstacles, 4 * k, d, d)
    for a in -1..1 for b in -1..1}
  for (s, t) in [(s, t) for s in 0..block - 1 for t in 0..block - 1] {
    var points = []
    let corners = {(a - (a + s - 1) mod block, b - (b + t - 1) mod block) for (a, b) in cells}
    for (a, b) in argsort(corner for corner in corners) {
      let square = (a * d, b * d, (a + block - 1) * d, (b + block - 1) * d)
      points += packed_block(square, (d, d, width - d, height - d), barred, d)
      if count(points) >= k { return points[1..k] }
    }
  }
  return []
}

# Bisects a share of each distance that could be optimal. It packs by shifted blocks, or greedily if `block` is 0.
function shifted_points(width, height, obstacles, k, block) {
  if 100 * k * (k + (1 + count(obstacles))^2) > limit_of("work") {
    return refuse("{} points among {} obstacles are too many", [k, count(obstacles)], "take fewer, or --limit work=N")
  }
  let share = if block >= 6 then 2/3 else 1/2
  let spans = side_distances(width, height, obstacles)
  let distances = argsort(d for d in {share * span / parts for span in spans for parts in 2..k + 1})
  var found = [(0, 0) for _ in 1..k]
  var (low, high) = (0, count(distances))
  while low < high {
    let at = (low + high) div 2 + 1
    let d = distances[at]
    let points = if block == 0 then leftmost_points(width, height, obstacles, k, d, d)
      else shifted_packing(width, height, obstacles, k, block, d)
    if count(points) == k {
      found = points
      low = at
    } else {
      high = at - 1
    }
  }
  return found
}

function swept_points(width, height, obstacles, k) { return shifted_points(width, height, obstacles, k, 0) }

# Always the leftmost free point, at half of each distance that could be optimal, as Theorem 9 does for two variants.
# Time: O(n²k log(nk)) to list those distances for n obstacles, and O(log(nk)) sweeps.
algorithm greedy for Dispersion {
  let points = swept_points(width, height, obstacles, k)
  assign x = [a for (a, _) in points]
  assign y = [b for (_, b) in points]
  assign gap = min(room(i) for i in 1..k)
  guarantee ALG >= OPT / 2
}

# The same rule, with the distance found by bisection. At half of the optimum or less, each point that it places comes
# too near at most one optimal point, and the sweep passes none of the others. Time: O(log(widest / tolerance)) sweeps,
# each of O((n + k)³) steps at worst.
algorithm bisection for Dispersion {
  given tolerance: real > 0 default 1/1000
  x[i in 1..k] = 0
  y[i in 1..k] = 0
  gap = 0
  var high = widest
  while 2 * (high - gap) > tolerance {
    invariant OPT.gap <= 2 * high and high <= widest
    invariant all(x[i - 1] <= x[i] for i in 2..k) and all(to_wall(i) >= gap for i in 1..k)
    invariant all(to_obstacle(i, o) >= gap for i in 1..k for o in obstacles)
    invariant all(between(i, j) >= gap for j in 1..k for i in 1..j - 1)
    decreases 4 * (high - gap) / tolerance
    let d = (gap + high) / 2

    # A point that is not placed yet waits in the far corner.
    var px[i in 1..k] = width
    var py[i in 1..k] = height
    var placed = 0
    var column = d
    var spare = {q for q in 1..k if 2 * d <= OPT.gap}
    let in_obstacle(a, b, o) = o.left - d < a < o.right + d and o.bottom - d < b < o.top + d
    let too_near(a, b, i) = px[i] - d < a < px[i] + d and py[i] - d < b < py[i] + d
    let inside(i) = d <= px[i] <= width - d and px[i] <= column and d <= py[i] <= height - d
    let sound(i) = if i > placed then px[i] == width and py[i] == height
      else inside(i) and all(not in_obstacle(px[i], py[i], o) for o in obstacles)
    let in_order(i, j) = px[i] <= px[j] and not too_near(px[j], py[j], i)
    let enough() = 2 * d <= OPT.gap implies count(spare) + placed >= k
    let obstacles_right(a) = count(o for o in obstacles if o.right + d > a)
    let obstacles_above(b) = count(o for o in obstacles if o.top + d > b)
    let points_right(a) = count(i for i in 1..k if px[i] + d > a)
    let points_above(b) = count(i for i in 1..k if py[i] + d > b)
    while placed < k and column <= width - d {
      invariant 0 <= placed <= k and column >= d and all(sound(i) for i in 1..k)
      invariant all(in_order(i, j) for j in 1..placed for i in 1..j - 1)
      invariant spare <= 1..k and enough() and (spare == {} or 2 * d <= OPT.gap)
      invariant all(not too_near(OPT.x[q], OPT.y[q], i) for q in spare for i in 1..k)
      invariant placed == k or all(OPT.x[q] >= column for q in spare)
      decreases obstacles_right(column) + points_right(column) + (if column < width then 1 else 0)
      var row = d
      var next = width + d
      var wall = 0  # A point whose square ends by the next column, if there is one.
      let px_before = px
      while placed < k and row <= height - d {
        invariant 0 <= placed <= k and row >= d and all(sound(i) for i in 1..k)
        invariant all(in_order(i, j) for j in 1..placed for i in 1..j - 1)
        invariant spare <= 1..k and enough() and (spare == {} or 2 * d <= OPT.gap)
        invariant all(not too_near(OPT.x[q], OPT.y[q], i) for q in spare for i in 1..k)
        invariant all(OPT.x[q] >= next or (OPT.x[q] >= column and OPT.y[q] >= row) for q in spare)
        invariant next > column and all(px[i] <= px_before[i] for i in 1..k)
        invariant 0 <= wall <= placed and (wall == 0 or column < px[wall] + d <= next)
        invariant wall > 0 or next == width + d or any(column < o.right + d <= next for o in obstacles)
        decreases k - placed + obstacles_above(row) + points_above(row)
        show obstacles_above(row) >= 0 and points_above(row) >= 0
        let steps_left = k - placed + obstacles_above(row) + points_above(row)
        let i = argmax(if too_near(column, row, j) then 1 else 0 for j in 1..k)
        if any(in_obstacle(column, row, o) for o in obstacles) {
          let o = first(o for o in obstacles if in_obstacle(column, row, o))
          show all(not in_obstacle(OPT.x[q], OPT.y[q], o) for q in spare)
          show obstacles_above(o.top + d) < obstacles_above(row) and points_above(o.top + d) <= points_above(row)
          row = o.top + d
          show k - placed + obstacles_above(row) + points_above(row) < steps_left
          if o.right + d <= next {
            next = o.right + d
            wall = 0
            show any(column < b.right + d <= next for b in obstacles)
          }
          show wall > 0 or next == width + d or any(column < b.right + d <= next for b in obstacles)
        } else if too_near(column, row, i) {
          show obstacles_above(py[i] + d) <= obstacles_above(row) and points_above(py[i] + d) < points_above(row)
          row = py[i] + d
          show k - placed + obstacles_above(row) + points_above(row) < steps_left
          show i <= placed
          if px[i] + d <= next {
            next = px[i] + d
            wall = i
          }
          show wall > 0 or next == width + d or any(column < b.right + d <= next for b in obstacles)
        } else {
          show all(not too_near(column, row, j) for j in 1..k)
          let earlier = points_above(row)
          placed += 1
          px[placed] = column
          py[placed] = row
          show points_above(row) <= earlier
          show k - placed + obstacles_above(row) + points_above(row) < steps_left
          if any(too_near(OPT.x[q], OPT.y[q], placed) for q in spare) {
            let lost = first(q for q in spare if too_near(OPT.x[q], OPT.y[q], placed))
            show all(q == lost or not too_near(OPT.x[q], OPT.y[q], placed) for q in spare)
            spare -= {lost}
          }
        }
      }
      let passed(a) = count(i for i in 1..k if px_before[i] + d > a)
      show points_right(next) <= passed(column) and obstacles_right(next) <= obstacles_right(column)
      if any(column < o.right + d <= next for o in obstacles) {
        show obstacles_right(next) < obstacles_right(column)
      } else if wall > 0 {
        show px_before[wall] + d > column and px[wall] + d <= next
        show points_right(next) < passed(column)
      }
      column = next
    }
    if placed == k {
      x[i in 1..k] = px[i]
      y[i in 1..k] = py[i]
      gap = d
    } else {
      show spare == {}
      show count(spare) == 0
      high = d
    }
  }
  guarantee 2 * ALG >= OPT - tolerance
}

# Algorithm 7: Hochbaum and Maass's shifted blocks, `block` points wide, each packed exactly. They keep a share
# (1 - 1/block)² of the points. From 6 on that is enough for Lemma 5, and so for 2/3; smaller blocks give 1/2.
# Time: exponential in block²; it refuses where a block meets many obstacles.
algorithm baur_fekete for Dispersion {
  given block: int >= 2 default 6
  let points = argsort(p for p in shifted_points(width, height, obstacles, k, block))
  assign x = [a for (a, _) in points]
  assign y = [b for (_, b) in points]
  assign gap = min(room(i) for i in 1..k)
  guarantee ALG >= (if block >= 6 then 2/3 else 1/2) * OPT
}

# Evenly spaced in one row, as near the wall as each other.
algorithm rival_one_row for Dispersion {
  assign x[i in 1..k] = i * width / (k + 1)
  assign y[i in 1..k] = min(width / (k + 1), height)
  if any(room(i) < 0 for i in 1..k) { y[i in 1..k] = 0 }
  assign gap = min(room(i) for i in 1..k)
  guarantee ALG >= OPT / 2
}

# Greedy, held to the ratio of the shifted blocks.
algorithm rival_greedy for Dispersion {
  greedy
  guarantee ALG >= 2/3 * OPT
}

instance courtyard: Dispersion {
  width = 10
  height = 6
  k = 2
  obstacles = [(4, 0, 6, 5)]
}

family yards: Dispersion {
  any width in {4, 7}
  height = 4
  any k in 1..3
  any obstacles in [[], [(1, 1, 2, 2)], [(2, 0, 3, 3)]]
}

family every_input: Dispersion { any width  any height  any k  any obstacles }

solve courtyard expect OPT == 2

verify greedy on yards
verify baur_fekete on yards
verify baur_fekete(block = 2) on yards
verify greedy on yards: ALG >= 0.51 * OPT expect refuted
verify baur_fekete on yards: ALG >= 0.67 * OPT expect refuted
verify bisection on yards
verify rival_one_row on yards expect refuted
verify rival_greedy on yards expect refuted
