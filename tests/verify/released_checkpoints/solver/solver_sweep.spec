problem Many { find x[1..20]: bool  maximize sum(x) }
family one: Many {}
verify on one: OPT == 20
