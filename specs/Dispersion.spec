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

# Always the leftmost free point, at half of each distance that could be optimal (Theorem 9).
# Time: O(n²k log(nk)) to list those distances for n obstacles, and O(log(nk)) sweeps.
algorithm greedy for Dispersion {
  let points = swept_points(width, height, obstacles, k)
  assign x = [a for (a, _) in points]
  assign y = [b for (_, b) in points]
  assign gap = min(room(i) for i in 1..k)
  guarantee ALG >= OPT / 2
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

solve courtyard expect OPT == 2

verify greedy on yards
verify baur_fekete on yards
verify baur_fekete(block = 2) on yards
verify greedy on yards: ALG >= 0.51 * OPT expect refuted
verify baur_fekete on yards: ALG >= 0.67 * OPT expect refuted
