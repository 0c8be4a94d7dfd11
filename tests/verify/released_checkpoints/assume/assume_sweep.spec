problem Pack { given items: table(id: int, size: int >= 0 default 1)  find taken: subset of items
require sum(i.size for i in taken) <= 1  maximize count(taken) }
family light: Pack { any n in 1..2  let k = 2  items = [(i,) for i in 1..n]  assume sum(i[k] for i in items) <= 1
any items.size in 0..1 }
verify on light: OPT <= 1
