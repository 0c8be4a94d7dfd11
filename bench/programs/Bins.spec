problem Bins {
  given Items: set
  given size[Items]: real > 0 and <= 1

  find bin[Items]: 1..count(Items)
  let load(b) = sum(size[i] for i in Items if bin[i] == b)
  require all(load(b) <= 1 for b in 1..count(Items))
  minimize count(b for b in 1..count(Items) if any(bin[i] == b for i in Items))
}

algorithm first_fit_decreasing for Bins {
  var room = []
  for i in argsort(-size[j] for j in Items) {
    var chosen = count(room) + 1
    for b in 1..count(room) {
      if room[b] >= size[i] {
        chosen = b
        break
      }
    }
    if chosen > count(room) { room += [1] }
    room[chosen] -= size[i]
    bin[i] = chosen
  }
}
