problem Sack {
  given n: int >= 0
  given capacity: int >= 0
  given profit[i in 1..n]: real >= 0 default 1 + i * 7919 mod 1009
  given size[i in 1..n]: int >= 1 default 1 + i * 104729 mod min(capacity, 97)

  find take: subset of 1..n
  require sum(size[i] for i in take) <= capacity
  maximize sum(profit[i] for i in take)
}

algorithm knapsack_table for Sack {
  var most[i in 0..n, room in 0..capacity] = 0
  for i in 1..n {
    for room in 0..capacity {
      most[i, room] = most[i - 1, room]
      if size[i] <= room { most[i, room] = max(most[i, room], profit[i] + most[i - 1, room - size[i]]) }
    }
  }
  var left = capacity
  for i in reversed(1..n) {
    if most[i, left] > most[i - 1, left] {
      take |= {i}
      left -= size[i]
    }
  }
}

algorithm recurrence for Sack {
  function most(i, room) {
    if i == 0 { return 0 }
    if size[i] > room { return most(i - 1, room) }
    return max(most(i - 1, room), profit[i] + most(i - 1, room - size[i]))
  }
  var left = capacity
  for i in reversed(1..n) {
    if most(i, left) > most(i - 1, left) {
      take |= {i}
      left -= size[i]
    }
  }
}
