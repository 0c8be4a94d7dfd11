# The scheme for related machines, for scheduling and for covering.
# Source: Azar and Epstein, "Approximation schemes for covering and scheduling on related machines".

# The least makespan, or the greatest least load if `covering`. It bisects the target to within 1 + 1/steps, and looks
# for a path in the layer graph of each. A path loses 4/steps of a cover, and about 5/steps of a schedule. A target is
# left open at the limit `work`, or much sooner if the best value is within `ratio` of a proved bound. It refuses if one
# was left open and that ratio is not met. Gives each job's machine.
function layer_search(size, speed, steps, covering, ratio) {
  let effort = limit_of("work") div 2000
  let machines = argsort(speed[i] for i in speed)
  let m = count(machines)
  let pace = [speed[i] for i in machines]
  let sign = if covering then -1 else 1

  # Covering rounds up and packing rounds down, so that a true solution always leaves a path.
  function rounded(x) { return if covering then ceil(x) else floor(x) }

  # The smallest bin is steps². A bin that is 2^r to 2^(r + 1) times as large has the grain 2^r × steps.
  function power_below(x) { return if x < 2 then 1 else 2 * power_below(x / 2) }
  let grain = [power_below(each / pace[1]) * steps for each in pace]
  let room = [rounded(steps^2 * pace[i] / pace[1]) + sign * grain[i] for i in 1..m]
  let later = [sum(room[i + 1..m]) for i in 1..m]

  # 0 for a small job, the rounded weight of a medium one, and a big one's own weight.
  function kind(w, i) {
    if w < grain[i] or (covering and w == grain[i]) { return 0 }
    if w > 2 * grain[i] * steps { return w }
    return rounded(w * steps / grain[i]) * (grain[i] div steps)
  }
  function worth(w) { return if covering then min(w, room[m]) else w }

  # The start of layer i: the jobs left, heaviest first, and the grains of small ones. An edge then takes or passes each
  # job from the place `at` on; those weigh `ahead`, and all that is not taken weighs `rest`.
  function entering(i, jobs, small, path) {
    let same = i > 1 and grain[i] == grain[i - 1]
    let left = if same then jobs else [kind(w, i) for w in jobs if kind(w, i) > 0]
    let grains = rounded((small + (if same then 0 else sum(w for w in jobs if kind(w, i) == 0))) / grain[i])
    let at = 1 + count(w for w in left if w > 2 * grain[i] * steps)
    let rest = sum(worth(w) for w in left) + grains * grain[i]
    return (i, left, grains, path, at, [], room[i], sum(left[at..count(left)]), rest)
  }

  # Depth first, heaviest jobs first. If `even`, no layer may use more than its share of the slack, which finds a path
  # quickly but may miss one. Gives the jobs and the grains of each edge, or [], and whether the search came to its end.
  function find_path(weights, even, most) {
    let start = entering(1, argsort(-w for w in weights), 0, [])
    let share = if even then sum(worth(w) for w in weights) / sum(room) else 1
    let due = [rounded(share * each) for each in later]
    var stack = if covering or max(weights) <= room[m] then [start] else []
    var seen = {}
    var tried = 0
    while stack != [] and tried < most {
      let (i, left, grains, path, at, taken, free, ahead, rest) = stack[count(stack)]
      stack = stack[1..count(stack) - 1]
      tried += 1
      if covering and at > 1 and taken == [] and left[at - 1] > 2 * grain[i] * steps {
        stack += [(i, left, grains, path, at, [at - 1], 0, 0, rest - worth(left[at - 1]))]
      }
      if covering and ahead + grains * grain[i] < free { continue }
      if not covering and rest - min(free, ahead + grains * grain[i]) > due[i] { continue }
      if at <= count(left) and free > 0 {
        let w = left[at]
        let next = first(k for k in at..count(left) if left[k] != w default count(left) + 1)

        # Where the bins that are left are alike, the heaviest job may as well go into this one.
        if at > 1 or pace[i] < pace[m] {
          stack += [(i, left, grains, path, next, taken, free, ahead - (next - at) * w, rest)]
        }
        if covering or w <= free {
          stack += [(i, left, grains, path, at + 1, taken + [at], free - w, ahead - w, rest - worth(w))]
        }
        continue
      }
      let used = min(max(rounded(free / grain[i]), 0), grains)
      if sign * (rest - used * grain[i] - due[i]) > 0 { continue }
      let onward = path + [([left[k] for k in taken], used)]
      if i == m { return (onward, true) }
      let others = [left[k] for k in 1..count(left) if k not in taken]
      if (i, others, grains - used) not in seen {
        seen |= {(i, others, grains - used)}
        stack += [entering(i + 1, others, (grains - used) * grain[i], onward)]
      }
    }
    return ([], stack == [] and not even)
  }

  # Each job's layer on a path. A cover may leave jobs out.
  function placed_on(path, weight) {
    var layer = {}
    for i in 1..m {
      var (wanted, grains) = path[i]
      var small = grain[i] * (if covering then grains / (1 + 1 / steps) - 1 else grains * (1 + 1 / steps))
      for j in [k for k in weight if k not in layer] {
        let w = kind(weight[j], i)
        let at = first(k for k in 1..count(wanted) if wanted[k] == w default 0)
        if at > 0 { wanted = wanted[1..at - 1] + wanted[at + 1..count(wanted)] }
        if at > 0 or (w == 0 and small > 0) or (i == m and not covering) { layer[j] = i }
        if w == 0 { small -= weight[j] }
      }
    }
    return layer
  }

  # With the other jobs placed greedily, longest first; and its value.
  function completed(some) {
    var layer = some
    var work[i in 1..m] = sum(size[j] for j in some if some[j] == i)
    for j in argsort(-size[k] for k in size if k not in some) {
      let extra = if covering then 0 else size[j]
      layer[j] = argmin((work[i] + extra) / pace[i] for i in reversed(1..m))
      work[layer[j]] += size[j]
    }
    return (layer, sign * max(sign * work[i] / pace[i] for i in 1..m))
  }

  var (layer, value) = completed({})
  var bound = sum(size) / sum(pace)
  var (low, high) = (min(value, bound), max(value, bound))
  var settled = true
  while low > 0 and high * steps > low * (steps + 1) {
    let target = (low + high) / 2
    var weight[j in size] = size[j] * steps^2 / (target * pace[1])
    let weights = [weight[j] for j in size]
    var (path, ended) = find_path(weights, false, min(effort, 20000))
    for even in [true, false] {
      if not ended and sign * (value - ratio * bound) > 0 {
        let deeper = find_path(weights, even, if even then min(effort, 200000) else effort)
        path = deeper[1]
        ended = deeper[2]
      }
    }
    if path != [] {
      let (found, its_value) = completed(placed_on(path, weight))
      if sign * (its_value - value) < 0 {
        layer = found
        value = its_value
      }
    } else if ended {
      bound = target
    } else {
      settled = false
    }
    if (path != []) == covering { low = target } else { high = target }
  }
  if not settled and sign * (value - ratio * bound) > 0 {
    let fix = "raise `eps`, or --limit work=N"
    return refuse("the scheme cannot settle these {} jobs to this accuracy", [count(size)], fix)
  }
  var machine[j in size] = machines[layer[j]]
  return machine
}
