problem Below { given cap: real in 1..100  find x: int in 0..100  require x < cap  maximize x }
family caps: Below { any cap }
verify on caps: cap == 37 implies LP == cap
