problem Schedule {
  given Jobs: set
  given m: int >= 1 default 100
  given size[Jobs]: real >= 0

  find machine[Jobs]: 1..m
  let load(i) = sum(size[j] for j in Jobs if machine[j] == i)
  minimize max(load(i) for i in 1..m)
}

algorithm list_scheduling for Schedule {
  var busy[i in 1..m] = 0
  for j in Jobs {
    let free = argmin(busy[i] for i in 1..m)
    machine[j] = free
    busy[free] += size[j]
  }
}
