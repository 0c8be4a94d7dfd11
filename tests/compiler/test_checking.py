"""In a bad spec, `@` marks where the error must point."""

import pytest

from approxspec.compiler.loader import analyse, load_text
from approxspec.grammar.errors import SpecError

MEMBERS = """
  given V: set
  given k: int default 2
  given edges: table(u: V, v: V, w: real default 1)
  given weight[V]: real default 1
  let total = sum(weight[v] for v in V)
  find cover: subset of V
  find colour[V]: 1..k
  let paid = sum(weight[v] for v in cover)
  let load(i) = count(v for v in V if colour[v] == i)
  require covered: all(e.u in cover or e.v in cover for e in edges)
"""
PRELUDE = f"""problem P {{ {MEMBERS} minimize paid }}
problem Flow {{ given V: set given source: V default 1 find y[V]: real >= 0 require cap: y[source] <= 1 }}
algorithm plain for P {{ given eps: real default 1 let half = k / 2 sample r in 1..2 with probability 1/2 }}
algorithm solved for P {{ relax }}
instance one: P {{ edges = [(1, 2)] }}
instance sized(n): P {{ V = 1..n }}
family few: P {{ any n in 1..2 V = 1..n any edges in graphs(V) }}
"""
FRAMES = {
    "problem": "problem Q {" + MEMBERS + " %s }",
    "algorithm": "algorithm a for P { %s }",
    "instance": "instance i: P { %s }",
    "family": "family f: P { %s }",
    "reduction": "reduction r: P -> Flow { %s }",
    "file": "%s",
}

GOOD = [
    ("problem", "require all((u, v, 1) in edges and e != (u, v, 2) for (u, v, _) in edges for e in edges)"),
    ("problem", "find bin[1..k]: subset of V require all(count(bin[i]) <= 1 and 1 in bin[i] for i in 1..k)"),
    ("problem", "find p[V]: permutation of V require p[1][2] < p[1, 3]"),
    ("problem", "given d[{(1, 2)}]: int given m[V, V]: int require d[1, 2] + d[(1, 2)] + m[1][2] + m[(1, 2)] > 0"),
    ("problem", "minimize max(load(i) for i in 1..k) + min(weight[v] for v in cover default 0) + max(paid, 0)"),
    ("problem", "minimize max(x for x in [paid, load(1)]) + max(cover | {0}) + (1 in cover)"),
    ("problem", "let degree(v) = degree(edges, v) let sqrt(x) = x given OPT: int minimize sqrt(degree(OPT))"),
    ("problem", 'require "10" != 10 and "a" < "b" and (1, 2) < (1, 3) and cover <= V - {1}'),
    ("problem", "given t: table(first: 1..k, last: 1..k) require forest((u, v) for (u, v) in t)"),
    ("algorithm", "let score(v) = frac(v in cover) / gain(v) relax greedily add v to cover by max score(v) if fits(v)"),
    ("algorithm", "relax let y = sum(dual(covered[e]) for e in edges) guarantee ALG <= 2 * y + LP + frac(paid)"),
    ("algorithm", "solved assign cover = {v for v in V if frac(v in cover) > 1 / LP}"),
    ("algorithm", "relax(Flow, subject_to = y[1] <= 1) assign cover = {v for v in V if frac(y[v]) > dual(cap)}"),
    ("algorithm", "guess h in V { let x = h while count(cover) < 1 { let x = 1 assign cover = mine(x) } } improve(2)"),
    ("algorithm", "draw v in cover with probability 1 / sqrt(k) draw colour[v] = i with probability 1 / k derandomize"),
    ("algorithm", "let worst_load = max(weight[v] for v in cover) best of plain(eps = k), plain(1)"),
    ("algorithm", "let rest = {v for v in V if v not in cover} assign cover = {rest[1], argmin(weight)}"),
    ("instance", "let total = 3 edges = [(1, total)] weight[v in V] = k"),
    ("family", "any V any edges any edges.w in 1..2 any s[V] in 0..1 weight[v in V] = s[v] assume total > 0"),
    ("reduction", "V = source.V source = source.k guarantee OPT <= source.OPT + source.total + source.LP + source"),
    ("file", 'instance i(k): P from "g.csv" { weight[v in V] = k V = V | {0} k = k }'),
    ("file", "solve one expect 1 in cover and paid == OPT solve sized(n = 2) with plain expect ALG <= eps + half"),
    ("file", "verify plain(eps = 1/4) on few: count(cover) <= n * ln(total) worst OPT / LP on few expect sqrt(2)"),
    ("file", "lemma l { given x: real any x in 1..2 any y[1..2] in 0..1 show x >= y[1] } verify l"),
]

HABITS = [
    ("problem", "given name: @string", "given Names: set"),
    ("problem", "given g: @Graph", "table(u: V, v: V)"),
    ("problem", "given n: int @= 3", "write `default`"),
    ("problem", "given n: list @of int", "NAME[1..n]"),
    ("problem", "given t: table(first: int, last: int >= @first)", "assume all("),
    ("problem", "find y@, z: bool", "a line of its own"),
    ("problem", "find y: set of @V", "subset of S"),
    ("problem", "find y: int @0..3", "int in 0..3"),
    ("problem", "\n@var y: bool", "with `find`"),
    ("problem", "minimize@: paid", "leave out the `:`"),
    ("problem", "minimize paid @subject to paid > 1", "`require …`"),
    ("problem", "minimize @|cover|", "`count(…)`"),
    ("problem", "minimize 2 @paid", "a product"),
    ("problem", "minimize 1 @if paid > 0 else 0", "if c then a else b"),
    ("problem", "minimize sum(v in cover) @weight[v]", "sum(… for v in S)"),
    ("problem", "minimize sum(v for v in cover @where v > 0)", "a filter with `if`"),
    ("problem", "minimize sum(v for v in @range(5))", "lo..hi"),
    ("problem", "require forall @v in V: v in cover", "all(… for v in S)"),
    ("problem", "require all(u in cover for u@, v in edges)", "for (u, v) in"),
    ("problem", "require cover == {@v in V | v > 1}", "{v for v in S if …}"),
    ("problem", "require 1 in cover @-> 2 in cover", "implies"),
    ("algorithm", "@covr = V", "did you mean `cover`"),
    ("algorithm", "for v in V @: prune", "between `{` and `}`"),
    ("algorithm", "prune\n@return cover", "the decisions"),
    ("algorithm", "guarantee ALG <= 2 @OPT", "a product"),
    ("algorithm", "greedily add v to cover by @weight[v]", "by min KEY"),
    ("algorithm", "greedily add v to cover by min @wieght[v]", "did you mean `weight`"),
    ("file", "solve @P", "instance small: P"),
    ("file", "verify plain @for few", "write `on`"),
]
BAD = [
    ("problem", "minimize @wieght[1]", "did you mean `weight`"),
    ("problem", "minimize @len(V)", "did you mean `count`"),
    ("problem", "minimize @later let later = 1", "before it is declared"),
    ("problem", "let f(x) = @f(x - 1)", "only a `function` has recursion"),
    ("problem", "@given k: int", "already declared"),
    ("problem", "@assume covered: true", "label `covered` is already used"),
    ("problem", "minimize 1 @maximize 2", "at most one objective"),
    ("problem", "assume @paid > 0", "which an `assume` cannot read"),
    ("problem", "given g: int default @load(1)", "depends on decisions"),
    ("problem", "find z: subset of @cover", "depends on decisions"),
    ("problem", "find z: @set", "data only"),
    ("problem", "find z: @binary", "write `bool`"),
    ("problem", "find z[@k]: bool", "`1..k`"),
    ("problem", "minimize @mine(V)", "cannot be used in a problem"),
    ("problem", "minimize @sqrt(k)", "cannot be used in a problem"),
    ("problem", "minimize @OPT", "not known in a problem"),
    ("problem", "minimize @max(weight[v] for v in cover)", "default 0"),
    ("problem", "minimize @min(v for v in V if load(v) > 0)", "default 0"),
    ("problem", "let out = V - cover minimize @max(out)", "default 0"),
    ("problem", "minimize sum(v for v in V default @1)", "take a `default`"),
    ("problem", "minimize @max(i for i in 1..load(1))", "default 0"),
    ("problem", "require @paid", "needs a truth value"),
    ("problem", "require @cover <= 3", "`count(cover)`"),
    ("problem", "require @cover[1]", "`1 in cover`"),
    ("problem", "require @(1 in cover) | (2 in cover)", "write `or`"),
    ("problem", "minimize @weight * 2", "`weight[i]`"),
    ("problem", "minimize @weight(1)", "write `weight[…]`"),
    ("problem", "minimize @load(1, 2)", "takes 1 argument, not 2"),
    ("problem", "minimize @degree(edges)", "degree(E, v)"),
    ("problem", "given c[1..k]: int minimize @c[1, 2]", "takes 1 index, not 2"),
    ("problem", "minimize sum(@e.cost for e in edges)", "u, v, w"),
    ("problem", "minimize sum(@e for e in edges)", "`e.w`"),
    ("problem", "minimize sum(1 for @(u, v) in edges)", "each row has 3"),
    ("problem", "minimize sum(1 for (u, @u, _) in edges)", "already declared"),
    ("problem", "minimize sum(1 for v in V) + @v", "not declared"),
    ("algorithm", "let x = @frac(paid) relax", "after a `relax`"),
    ("algorithm", "let f(v) = frac(v in cover) let x = @f(1)", "after a `relax`"),
    ("algorithm", "let x = @LP", "not known in a step"),
    ("algorithm", "let x = @OPT assign cover = 1..x", "not known in a run"),
    ("algorithm", "let x = @gain(1)", "`greedily`"),
    ("algorithm", "relax let x = dual(@coverd[1])", "did you mean `covered`"),
    ("algorithm", "relax(Flow) let x = @y[1]", "frac(y"),
    ("algorithm", "relax(@tolerence = 1)", "did you mean `tolerance`"),
    ("algorithm", "relax(@2)", "only by name"),
    ("algorithm", "prune(@1)", "takes 0 arguments"),
    ("algorithm", "@derandomize", "needs a `draw`"),
    ("algorithm", "@assign weight = 1", "not a decision"),
    ("algorithm", "assign cover = @1", "needs a set"),
    ("algorithm", "@greedily add v to colour by min 1", "needs a subset"),
    ("algorithm", "@draw cover[v] = i with probability 1", "draw v in cover"),
    ("algorithm", "guess h in V { let inner = h } guarantee ALG <= @inner", "not declared"),
    ("algorithm", "guarantee @2 * OPT", "needs a truth value"),
    ("instance", "@wieght = {}", "did you mean `weight`"),
    ("instance", "@cover = {}", "a decision of P, not a given"),
    ("instance", "k = 1 @k = 2", "already filled"),
    ("instance", "V = 1..@k k = 2", "before it is filled"),
    ("instance", "@let k = 3", "leave out `let`"),
    ("instance", "V = @5", "`1..5`"),
    ("instance", 'k = @"two"', "needs a number"),
    ("family", "@any n", "any n in"),
    ("family", "@any edges.x", "no column `x`"),
    ("family", "any k in @3", "`1..3`"),
    ("reduction", "V = @edges", "source.edges"),
    ("reduction", "V = @source.cover", "depends on decisions"),
    ("reduction", "V = @source.edgs", "did you mean `edges`"),
    ("file", "solve one expect @ALG == 1", "this statement has none"),
    ("file", "worst @ALG / OPT on few", "this statement has none"),
    ("file", "verify on few: @paid > 0", "depends on decisions"),
    ("file", "verify plain on few: @r > 0", "not declared"),
    ("file", "@verify on few", "nothing to verify"),
    ("file", "solve @sized", "needs a value for `n`"),
    ("file", "solve one with plain(1, @eps = 2)", "passed twice"),
    ("file", "solve one expect @3", "needs a truth value"),
    ("file", "@lemma l { any n in 1..2 }", "claims nothing"),
    ("file", "reduction r: P -> P { guarantee ALG > 0 } verify @r on few", "with ALGORITHM"),
    ("file", "problem L { given m: int } algorithm a for P { relax(@L) }", "needs the given `m`"),
]


@pytest.mark.parametrize(("frame", "body"), GOOD)
def test_a_meaningful_spec_is_accepted(frame, body):
    _, findings = analyse(PRELUDE + FRAMES[frame] % body, "<text>", {"mine"})
    assert [str(error) for error in findings.errors + findings.unknown_functions] == []


@pytest.mark.parametrize(("frame", "body", "message"), BAD + HABITS)
def test_a_mistake_is_located_and_explained(frame, body, message):
    before, after = (PRELUDE + FRAMES[frame] % body).split("@")
    with pytest.raises(SpecError) as caught:
        load_text(before + after, functions={"mine"})
    error = caught.value
    assert message in f"{error.cause} {error.fix}"
    assert (error.location.line, error.location.column) == (before.count("\n") + 1, len(before) - before.rfind("\n"))


def test_a_python_function_is_suggested():
    with pytest.raises(SpecError, match="did you mean `share_costs`"):
        load_text(PRELUDE + "algorithm a for P { assign cover = share_cost(V) }", functions={"share_costs"})


@pytest.mark.parametrize(("opener", "closer"), [("-", ""), ("abs(", ")"), ("max([", "])"), ("1 + (", ")")])
def test_deep_nesting_within_the_limit_loads(opener, closer):
    depth = 190 // max(1, len(closer))
    assert "P" in load_text(f"problem P {{ minimize {opener * depth}1{closer * depth} }}").problems
