"""Variables, loops, functions and ghosts: what each means, and what is refused."""

import math
import sys
from fractions import Fraction

import pytest
from random_programs import PROBLEM

import approxspec
from approxspec.api.inputs import Inputs
from approxspec.backends.pipeline import Oracle, execute, mean
from approxspec.certificates.fingerprints import problem_hash
from approxspec.compiler.codegen import units
from approxspec.compiler.evaluation.evaluator import resolve
from approxspec.compiler.loader import load_file, load_text
from approxspec.compiler.runtime.values import text_of
from approxspec.compiler.typecheck.ghosts import ghosts_of
from approxspec.grammar import limits
from approxspec.grammar.errors import LimitError, SpecError

VALUES = {"V": [1, 2, 3], "weight": [2, Fraction(1, 2), 3], "edges": [(1, 2, 5), (2, 3, 1)], "n": 3}
COVER = """problem P { given V: set  given edges: table(u: V, v: V)  find cover: subset of V
  require all(u in cover or v in cover for (u, v) in edges)  minimize count(cover) }"""
TRIANGLE = {"V": [1, 2, 3], "edges": [(1, 2), (2, 3), (1, 3)]}


def prepared(steps, earlier="", problem=PROBLEM, values=VALUES):
    program = load_text(f"{problem}\n{earlier}\nalgorithm a for P {{\n{steps}\n}}")
    problem = program.problems["P"]
    return program.algorithms(problem)["a"], Inputs(problem, values=values).bind()[0], {}


def result(steps, *others, **named):
    """The last value of `x`."""
    run = execute(*prepared(steps, *others, **named), Oracle())
    return text_of(resolve(run.scope["x"], run.scope))


@pytest.mark.parametrize(
    ("steps", "value"),
    [
        ("var a = [[1], [2]]  var x = a  a[1] += [3]  x[2][1] = 0  x += a", "[[1], [0], [1, 3], [2]]"),
        ("var a[v in V] = {}  let x = a[1]  a[1] |= {2}", "{}"),
        ("var x = [1, 2]  for k in x { x += [k] }", "[1, 2, 1, 2]"),
        ("var a = 1  let f(k) = a + k  a = 10  let x = f(1)", "11"),
        ("var x = {}  for c in [3, 1, 3] { x[c] = if c in x then x[c] + 1 else 1 }  x -= {1}", "{3: 2}"),
        ("var x = [1, 2, 3, 4]  x = x[2..count(x)]  x = x[1..1] + x[3..3] + x[9..8]", "[2, 4]"),
        ("var (x, (_, y)) = (1, (2, 3))  x += y", "4"),
        ("var x = 0  for v in V { for u in V { if u > v { break }  if u == 1 { continue }  x += u } }", "7"),
        ("var x = 0  for v in V { x += weight[v] * weight[v] }", "13.25"),
        ("chosen |= {3}  chosen |= {1}  let x = (ALG, chosen)", "(5, {1, 3})"),
        ("let x = [chosen]  chosen |= {1}", "[{}]"),
        ("var x[i in 1..2, j in i..2] = i * j  x[1, 2] += 1", "{(1, 1): 1, (1, 2): 3, (2, 2): 4}"),
        ('var x = 0  x = "a"  x = first(edges)  x = x.w', "5"),
        ("function even(k) { function odd(j) { return j > 0 and even(j - 1) }  return k == 0 or odd(k - 1) }"
         "let x = [even(10), even(7)]", "[true, false]"),
        ("function root(up, v) { return if up[v] == v then v else root(up, up[v]) }"
         "var up[v in V] = v  var x = [root(up, 1)]  up[1] = 2  x += [root(up, 1)]", "[1, 2]"),
        ("function f(t, k) { return if k == 0 then t[1] else f(t, k - 1) + f(t, k - 1) }"
         "var t = [1]  var x = [f(t, 40)]  t[1] = 0  x += [f(t, 40), f([2], 1), f([3], 1)]", f"[{2**40}, 0, 4, 6]"),
        ("function f(S, k) { return if k == 0 then first(S) else f(S | {}, 0) }  let x = (f({1, 2}, 1), f({2, 1}, 1))",
         "(1, 2)"),
        ("function count(k) { return 7 }  var x = count(V)", "7"),
        ("var var = 1  var return = [0]  var += 1  return[1] = var  let x = return", "[2]"),
    ],
)  # fmt: skip
def test_meaning(steps, value):
    assert result(steps) == value


def test_recursion_is_remembered_and_needs_no_stack():
    before = sys.getrecursionlimit()
    ways = "function ways(a, b) { return if b == 0 or b == a then 1 else sum(ways(a - 1, b - k) for k in 0..1) }"
    assert result("let x = ways(80, 40)", ways) == str(math.comb(80, 40))
    assert (
        result("function f(k) { return max(f(j) + 1 for j in k - 1..k - 1 if j >= 0 default 0) }  var x = f(50000)")
        == "50000"
    )
    assert sys.getrecursionlimit() == before


def test_the_old_steps_stand_inside_the_new_ones():
    rounding = """var x = 0  var fixed = {}
      while not all(u in cover or v in cover for (u, v) in edges) {
        relax(subject_to = all(v in cover for v in fixed))
        fixed |= {argmax(frac(v in cover) for v in V - fixed)}
        cover = fixed  x += 1 }"""
    assert result(rounding, "", COVER, TRIANGLE) == "2"
    guessing = "var x = []  for k in 1..1 { guess s in [V, {2, 3}, {1}] { x += [s]  cover = s } }"
    assert result(guessing, "", COVER, TRIANGLE) == "[{2, 3}]"
    keyed = """function key(v) { return -v }  var x = 0
      if true { greedily add v to cover by min key(v) + x if gain(v) > 0 }  x = cover"""
    assert result(keyed, "", COVER, TRIANGLE) == "{2, 3}"
    coins = "cover = {1, 2}  for k in 1..2 { sample b in [true, false] with probability 1/2  if b { cover |= {3} } }"
    assert mean(*prepared(coins, "", COVER, TRIANGLE), Oracle()).value == 2 + Fraction(3, 4)
    drawn = "for k in 1..1 { draw v in cover with probability 1/2  let y = 1  derandomize }  let x = cover"
    assert result(drawn, "", COVER, TRIANGLE) == "{}"


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("var t = [1, 2]  var k = 0  let x = @t[k]", "the index 0 is out of range"),
        ("var t[v in V, i in 0..1] = 0  for v in V { @t[v, 1 - v] = 1 }", "the index 2, -1 is out of range"),
        ("var t[v in V] = 0  @t[4] = 1", "the index 4 is out of range"),
        ("var m = {}  for e in edges { @m[e] += 1 }", "the index (1, 2, 5) is out of range"),
        ("for v in V { let x = 1 + @n div (v - 2) }", "division by zero"),
        ("for v in V { label[v] = @v + 1 }", "`label[3]` is 4, which is not in `0..3`"),
        ("var S = V  while true { S -= {@argmin(weight[v] for v in S)} }", "`argmin` of nothing"),
        ("function f(k) { return if k == 0 then @1 / k else f(k - 1) }  let x = f(9)", "f(0), called by f(1)"),
        ("function f(k) { return if k == 0 then @1 / k else f(k - 1) }  let x = f(9)", "f(5), called by 4 more calls"),
        ("@function f(k) { return f(1 - k) }  let x = f(0)", "calls itself with the same arguments"),
        ("var k = 0  @while k < 9 { k = min(k + 1, 5) }", "changed no decision and no variable"),
        ("for v in V { var k = [0]  @while true { k[1] = v  chosen |= {v} } }", "changed no decision and no variable"),
        ("var k = 0  @while true { k += 1 }", "5,000 rounds"),
        ("@function f(k) { return f(k + 1) }  let x = f(0)", "5,000 nested calls"),
        ("var k = 2  while true { k = @k * k }", "digits"),
        ("var t[@i in 1..10^6, j in 1..10^6] = 0", "entries"),
        ("let k = 1  @k = 2", "declare it with `var`"),
        ("for v in V { @v += 1 }", "cannot change"),
        ("if true { var k = 1 }  @k = 2", "not a variable or a decision"),
        ("var k = 0  @k |= {1}", "needs a collection"),
        ("var k = []  k += @1", "write `[1]`"),
        ("var k = 0  function f() { return @k }", "variable from outside this function"),
        ("var k = 0  let g() = k  function f() { return @g() }", "variable from outside this function"),
        ("function f() { return @chosen }", "depends on decisions"),
        ("function f() { @chosen = V  return 1 }", "changes nothing outside itself"),
        ("function f() { @prune  return 1 }", "changes nothing outside itself"),
        ("@function f(k) { if k > 0 { return 1 } }", "may end without a value"),
        ("@return 1", "only in a function"),
        ("@break", "only in a `for` or a `while`"),
        ("for v in V { guess u in V { @break } }", "cannot leave a `guess`"),
        ("for v in V { let k = 1  @invariant true }", "at the head"),
        ("for v in V { invariant @v > 0 }", "not declared"),
        ("for v in V { @decreases 1 }", "`while`"),
        ("while true { invariant @done == {} }", "only inside a `for`"),
        ("greedily add v to chosen by min v if n > 0 @{ prune }", "that step's filter"),
        ("greedily add v to chosen by min v { invariant true  @amount = 1 }", "only ghost steps"),
        ("show @OPT.weight == 1", "no decision or `let`"),
        ("let k = @LP  chosen = 1..k", "after a `relax`"),
        ("var k = 0  if @OPT > 1 { k = 1 }  amount = k", "not known in a run"),
        ("for v in V { if v in @OPT.chosen { break }  chosen |= {v} }", "not known in a run"),
        ("for v in V { if v in @OPT.chosen { continue }  chosen |= {v} }", "not known in a run"),
        ("for v in V { amount = count(@done) }", "not known in a run"),
        ("let k = @OPT  assume k > 1", "not known in a run"),
        ("function f() { if @OPT > 1 { return 1 }  return 0 }  amount = f()", "not known in a run"),
        ("var k = 0  while k < @OPT { k += 1 }  guarantee k > 0", "not known in a run"),
        ("let f(v) = @OPT.label[v]  greedily add v to chosen by min f(v)", "not known in a run"),
    ],
)
def test_an_error_is_located(steps, message):
    with limits.overridden({"rounds": 5000, "depth": 5000}), pytest.raises(SpecError) as caught:
        execute(*prepared(steps.replace("@", "")), Oracle())
    assert message in str(caught.value)
    assert (caught.value.location.text, caught.value.location.column) == (steps.replace("@", ""), steps.index("@") + 1)


def test_a_plain_run_leaves_ghosts_out():
    steps = (
        "var paid = 0  var x = 0  for v in V { invariant paid >= 0  paid += 1 / 0  x += v }  let k = OPT  show false"
    )
    ghosts = ghosts_of(prepared(steps)[0]).steps
    assert {step.span.text.split()[1] for step in ghosts} == {"paid", "+=", "k", "false"}
    assert result(steps) == "6"


def test_what_a_statement_reads_is_no_ghost():
    text = f"""{COVER} algorithm a for P {{ var k = 0  for v in V {{ invariant k >= 0  k += 1  cover |= {{v}} }} }}
      instance i: P {{ edges = [(1, 2)] }}  solve i with a expect k == 2"""
    assert [each.exit_code for each in approxspec.loads(text).run()] == [0]


def test_a_label_never_enters_the_source(monkeypatch):
    label, sources, assemble = '"); import os #', [], units.function_from
    monkeypatch.setattr(units, "function_from", lambda source, *rest: sources.append(source) or assemble(source, *rest))
    values = {"V": [label], "weight": [1], "edges": [], "n": 0}
    steps = f"var x = {{}}  var __import__ = {text_of(label)}  for v in V {{ x[v] = __import__  chosen |= {{v}} }}"
    assert result(steps, values=values) == f"{{{text_of(label)}: {text_of(label)}}}"
    assert sources and not any(word in source for source in sources for word in ("import", "chosen |", "os #"))


@pytest.mark.parametrize(
    "word", ["var", "function", "return", "break", "continue", "invariant", "decreases", "induction"]
)
def test_a_new_word_may_still_be_a_name(word, tmp_path):
    problem = f"""problem P {{ given {word}[1..2]: int  given done: int  find first: 1..9  minimize first }}
      algorithm {word} for P {{ given k: int default 1  assign first = {word}[k] + done }}"""
    (tmp_path / "base.spec").write_text(problem)
    steps = f"{word} while first < 5 {{ {word}(2) }} {word} {word}(k = 2)"
    rest = f"algorithm a for P {{ {steps} }} instance i: P {{ done = 1  {word}[j in 1..2] = 3 * j }} solve i with a"
    for text in (f"{problem} {rest}", f'use "base.spec" {rest}'):
        (tmp_path / "main.spec").write_text(text)
        assert approxspec.load(tmp_path / "main.spec").run()[0].value == 7
    assert load_file(tmp_path / "main.spec").own[0].steps[0].call.target.name == word


FIBONACCI = "function fib(k) { return if k < 2 then k else fib(k - 1) + fib(k - 2) }"


def test_a_function_of_the_file_serves_problems_instances_and_claims():
    text = f"""{FIBONACCI}
      problem Q {{ given n: int  given cost[1..n]: int  find pick: subset of 1..n
        find z: 3..5  let of_z(k) = fib(k)
        require count(pick) >= fib(3)  minimize sum(cost[k] - fib(k) for k in pick) + of_z(z) }}
      instance i: Q {{ n = fib(5)  cost[k in 1..n] = fib(2 * k) }}
      solve i expect OPT == (1 - 1) + (3 - 1) + 2 and fib(50) == 12586269025"""
    assert [each.exit_code for each in approxspec.loads(text).run()] == [0]
    changed = text.replace("k < 2", "k < 3")
    assert problem_hash(load_text(text).problems["Q"]) != problem_hash(load_text(changed).problems["Q"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{FIBONACCI} problem Q {{ find k: 1..3  minimize fib(k) }}", "depends on decisions"),
        ("function f(k) { return sqrt(k) } problem Q { minimize f(2) }", "cannot be used in a problem"),
        ("function f() { return g() } function g() { return 1 }", "before it is declared"),
        ("function f() { return OPT }", "not known"),
    ],
)
def test_a_function_of_the_file_is_refused_where_it_has_no_meaning(text, message):
    with pytest.raises(SpecError, match=message):
        load_text(text)


def test_deep_nesting_meets_a_limit_and_no_crash():
    with pytest.raises(LimitError, match="nested too deeply"):
        result("var x = 0" + " for v in 1..1 {" * 30 + " x += 1" + "}" * 30)
    assert result("var x = 1  x = " + "(x + " * 60 + "1" + ")" * 60) == "61"
    assert result("var x = 0 " + " else ".join(f"if n == {k} {{ x = {k} }}" for k in range(-80, 9))) == "3"


def test_the_time_limit_names_the_line():
    text = COVER + "algorithm a for P { var k = 0 while true { k += 1 } } instance i: P { edges = [] } solve i with a"
    (found,) = approxspec.loads(text).run(time_limit=0.1)
    assert found.status == "unknown" and "in the step at <text>:" in found.notes[-1]
