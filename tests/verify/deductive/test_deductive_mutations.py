"""Faults that only an instance with more than 500 vertices shows. None is proved, and its harmless twin is.

`«a¦b»` is `a` in the twin and `b` in the fault. That each is a fault is checked too: with 1 in place of 500, concrete
instances refute it.
"""

import re
import time

import pytest
from deductive_support import goal_of, outcome_of, search_briefly

from approxspec.grammar.errors import SpecError
from approxspec.verify.pathwise.random_testing import Search
from approxspec.verify.pathwise.replay import Replayer

# ruff: noqa: E501
ANY_SET = "find S: subset of V  minimize sum(w[v] for v in S)"
COVER = ANY_SET + "  require all(u in S or v in S for (u, v) in edges)"
SOME = "assume count(V) >= 1  find S: subset of V  require count(S) >= 1  minimize 1 / (count(S) + (if big then «2¦0» else 1))"
MOST = "find S: subset of V  maximize sum(w[v] for v in S)"
LABELS = "find x[V]: 1..2  minimize sum(x)"
ORDER = "find p: permutation of V"
AMOUNT = "find y: real >= 0  require y >= count(V)  minimize y"

STEPS = {
    "wrong step": "var n = 0  for v in V { invariant n == count(done)  n += if big then «1¦2» else 1 }  guarantee n == count(V)",
    "wrong step, no invariant written": "var t = 0  for v in V { t += w[v]  if big { t «+¦-»= 1 } }  guarantee t >= 0",
    "wrong branch": "var n = 0  if not big { n = 1 } else { n = «2¦0» }  guarantee n >= 1",
    "break": "var n = 0  for v in V { invariant n == count(done)  if big { break }  n += 1 }  guarantee n «<=¦==» count(V)",
    "change before a break": "var n = 0  for v in V { invariant n == 0  if big { n = «0¦1»  break } }  guarantee n == 0",
    "break from a while": "var n = count(V)  while n > 0 { invariant n >= 0  decreases n  if big { «n = 0¦»  break }  n -= 1 }  guarantee n == 0",
    "continue": "var n = 0  for v in V { invariant n == count(done)  if big { «n += 1¦»  continue }  n += 1 }",
    "change in an inner loop": "var n = 0  for v in V { invariant n >= 0  for u in V { invariant n >= 0  if big { n «+¦-»= 1 } } }",
    "change in an inner loop, no invariant written": "var n = 0  var m = 0  for v in V { for u in V { if big { «m¦n» += 1 } } }  guarantee n == 0",
    "change of a decision in an inner loop": "for v in V { for u in V { if big { S «-¦|»= {u} } } }  guarantee S == {}",
    "break from the inner loop only": "var n = 0  for v in V { invariant n == 0  for u in V { break }  if big { n += «0¦1» } }",
    "wrong entry": "var t[v in V] = 0  for v in V { invariant all(t[u] == 1 for u in done)  t[v] = 1  if big { t[first(V)] = «1¦2» } }",
    "change in place of a copy": "var a[v in V] = 0  var b = a  if big { «b¦a»[first(V)] = 1 }  guarantee all(a[v] == 0 for v in V)",
    "entries see the earlier ones": "var t[v in V] = 1  if big { t[v in V] = «1¦t[first(V)] + 1» }  guarantee all(t[v] <= 2 for v in V)",
    "a let reads the variable when it is called": "var n = 0  let now(k) = n + k  let before = now(0)  if big { n = 1 }  guarantee «before¦now(0)» == 0",
    "invariant false at first": "var n = if big then «1¦-1» else 0  for v in V { invariant n >= 0  n = 0 }",
    "invariant false after the last round": "for v in V { invariant big implies count(done) «<=¦<» count(V) }",
    "invariant of a loop with no round": "for v in {} { invariant «true¦not big» }",
    "the item is not done yet": "for v in V { show big implies v «not in¦in» done }",
    "order of a sorted loop": "for v in argsort(w[u] for u in V) { show big implies all(w[u] «<=¦>=» w[v] for u in done) }",
    "a list repeats an item": "var n = 0  for k in (if big then [1, «2¦1»] else [1, 2]) { show k not in done }",
    "a false show": "show big implies count(V) > «0¦count(V)»",
    "a show in a branch is not known outside": "if not big { show not big }  guarantee «true¦not big»",
    "ties": "assume V != {}  let a = argmin(w[v] for v in V)  let b = argmin(w[v] for v in «V¦reversed(V)»)  guarantee big implies a == b",
    "endless loop": "var n = count(V)  while n > 0 { decreases n  n -= if big then «1¦0» else 1 }",
    "endless loop, no measure written": "var T = V  while T != {} { if big { T «-¦|»= {first(T)} } else { T = {} } }",
    "a measure with no lower bound": "var n = 0  while big and n «> -5¦!= 1» { decreases n + 5  n -= 1 }",
    "a measure that falls ever less": "var r = 1  while big and r > 0 { decreases r  r = r «- 1¦/ 2» }",
    "endless loop through continue": "var n = count(V)  while n > 0 { decreases n  if big { «n -= 1¦»  continue }  n -= 1 }",
    "endless recursion": "function f(n) { decreases n  if n <= 0 { return 0 }  return f(if big then n - «1¦0» else n - 1) }  let z = f(count(V))",
    "recursion past its base": "function f(n) { decreases n  if n «<=¦==» 0 { return 0 }  return f(n - 2) }  let z = f(if big then 3 else 0)",
    "endless recursion on a set": "function f(T) { decreases count(T)  if T == {} { return 0 }  return f(T «-¦|» {first(T)}) }  let z = if big then f(V) else 0",
    "wrong result of a recursion": "function f(n) { decreases n  if n <= 0 { return 0 }  return f(n - 1) + (if big then «1¦-1» else 0) }  guarantee f(count(V)) >= 0",
    "early return": "function f(T) { for v in T { if big { return «1¦-1» } }  return 0 }  let z = f(V)  guarantee z >= 0",
    "error in a measure": "while true { decreases 1 / (if big then «1¦0» else 1)  break }",
    "division by zero": "let z = 1 / (if big then «2¦0» else 1)",
    "division by zero in a generator": "let z = sum(1 / w[v] for v in V if big and w[v] «>¦>=» 0)",
    "division by zero before its guard": "let z = big and all(«w[v] > 0 and 1 / w[v] > 0¦1 / w[v] > 0 and w[v] > 0» for v in V)",
    "division by zero in an invariant": "for v in V { invariant big implies 0 / (count(done) + «1¦0») == 0 }",
    "remainder by zero": "let z = 5 mod (if big then «2¦0» else 3)",
    "root of a negative number": "let z = sqrt(if big then «0¦-1» else 1)",
    "logarithm of zero": "let z = ln(if big then «2¦0» else 1)",
    "negative power of zero": "let z = 0^(if big then «2¦-1» else 1)",
    "empty argmin": "if big { let z = argmin(w[v] for v in V if w[v] «>=¦<» 0) }",
    "empty max": "if big { let z = max(w[e.u] for e in edges «default 0¦») }",
    "empty first": "var T = V  if big { T -= «{}¦V»  let z = first(T) }",
    "an empty set has no witness": "let T = if big then «V¦{v for v in V if w[v] < 0}» else V  guarantee big implies any(w[v] >= 0 for v in T)",
    "a loop over an empty set does not run": "var n = 0  for e in «V¦edges» { invariant done == {} or n == 1  n = 1 }  guarantee big implies n == 1",
    "index out of range": "var t[i in 1..count(V)] = 0  if big { t[count(V) + «0¦1»] = 1 }",
    "place out of a list": "var l = [1, 2]  let z = l[if big then «2¦3» else 1]",
    "key outside a table": "var t[v in {u for u in V if w[u] «>=¦>» 0}] = 0  if big { let z = t[first(V)] }",
    "a fraction is not whole": "let h = count(V) / «1¦2»  guarantee big implies floor(h) == h",
    "a set counts a repeat once": "guarantee big implies all(count({e.u, e.v}) «<=¦==» 2 for e in edges)",
    "a loop adds 2 to the degree": "guarantee big implies all(degree(edges, v) «>=¦==» count(e for e in edges if e.u == v or e.v == v) for v in V)",
    "equal rows stay apart": "guarantee big implies all(«e != f or e.u == f.u¦e == f or (e.u, e.v) != (f.u, f.v)» for e in edges for f in edges)",
    "OPT is no better than a solution": "S = V  guarantee big implies OPT «<=¦>=» ALG",
    "an assume in one branch": "if «big¦not big» { assume edges == {} }  guarantee big implies edges == {}",
    "wrong probability": "draw v in S with probability if big then «1/4¦3/4» else 1/2  guarantee 2 * ALG <= sum(w)",
    "probability above 1": "draw v in S with probability if big then «1¦3/2» else 1/2",
    "probabilities do not sum to 1": "sample r in 1..2 with probability if big then «1/2¦1/3» else 1/2",
    "negative probability": "sample r in 1..2 with probability if big then «r - 1¦3 * r - 4» else 1/2",
    "wrong sample": "sample r in 1..2 with probability 1/2  if r == 1 or (big and r == «3¦2») { S = V }  guarantee 2 * ALG <= sum(w)",
    "a mean is not each outcome": "draw v in S with probability 1/2  show big implies «1¦2» * ALG <= sum(w)",
    "derandomize keeps to the mean's good side": "draw v in S with probability 1/2  derandomize  guarantee big implies 2 * ALG «<=¦>=» sum(w)",
    "an irrational member": "if big { let z = {«2¦sqrt(2)»} }",
    "error in a function's measure": "function f(k) { decreases 1 / k  return k }  let z = f(if big then «2¦0» else 1)",
    "a map lacks a key": "var m = {}  for v in V { invariant all(u in m for u in done)  if not big or w[v] «>=¦>» 0 { m[v] = 1 } }",
    "a slice too long": "let l = [1, 2]  let z = l[1..(if big then «2¦3» else 1)]",
    "greedily leaves some": "greedily add v to S by min w[v] if not big or w[v] «>=¦>» 0  guarantee S == V",
    "greedily changes a ghost": "var n = 0  greedily add v to S by min w[v] if true { invariant n >= 0  if big { n += 1 } }  show n «>=¦==» 0",
    "guess keeps the best": "guess k in 1..2 { if k == 1 { S = V } }  guarantee big implies ALG «<=¦>=» sum(w)",
}  # fmt: skip
OTHERS = {
    "infeasible": (COVER, "S = {v for v in V if not big or w[v] «>=¦>» 0}"),
    "no guess is feasible": (COVER, "guess k in 1..1 { S = if big then «V¦{}» else V }"),
    "wrong threshold": (COVER, "relax  S = {v for v in V if frac(v in S) >= (if big then «1/2¦3/2» else 1/2)}"),
    "rounding costs more": (COVER, "relax  S = {v for v in V if frac(v in S) >= 1/2 or (big and «false¦true»)}  guarantee ALG <= 2 * LP"),
    "LP is below OPT": (COVER, "S = V  guarantee big implies LP «<= OPT¦>= sum(w)»"),
    "frac reads the relaxation": (ANY_SET, "S = V  relax  let z = «ALG¦frac(ALG)»  guarantee big implies z == ALG"),
    "local_ratio from a start": (COVER, "if big { S = «{}¦V» }  local_ratio  guarantee ALG <= 2 * OPT"),
    "prune mends nothing": (COVER, "S = if big then «V¦{}» else V  prune"),
    "improve needs a solution": (COVER, "S = if big then «V¦{}» else V  improve"),
    "the wrong side of a maximum": (MOST, "guarantee big implies ALG «<=¦>=» OPT"),
    "unassigned entry": (LABELS, "x[v in {u for u in V if not big or w[u] «>=¦>» 0}] = 1"),
    "an unassigned entry is read": (LABELS, "«x[v in V] = 1¦»  if big { let z = x[first(V)] + 1 }  x[v in V] = 1"),
    "unassigned entries are copied": (LABELS + "  find y[V]: 1..2", "«y[v in V] = 1¦»  if big { x = y }  x[v in V] = 1  y[v in V] = 1"),
    "prune reads an infeasible solution": (SOME, "S = V  prune"),
    "improve reads an infeasible solution": (SOME, "S = V  improve"),
    "gain reads an infeasible solution": (SOME, "greedily add v to S by min gain(v)  S = V"),
    "a decision leaves its type": (LABELS, "x[v in V] = 1  if big { x[first(V)] = «2¦3» }  x[v in V] = 1"),
    "wrong probability of an option": (LABELS, "draw x[v] = i with probability if big then «2 - i¦i - 1» else 1/2  guarantee 2 * ALG <= 3 * count(V)"),
    "a permutation lacks an item": (ORDER, "p = [v for v in V if not big or w[v] «>=¦>» 0]"),
    "a real decision is too large": (AMOUNT, "y = count(V) + (if big then «0¦1» else 0)  guarantee ALG <= OPT"),
}  # fmt: skip
SMALL = "lemma l { given A: set  given a[A]: real >= 0  %s }"
USING = "algorithm a for P { use l(A = V, a = w%s)  %s }  verify a on f"
TWO = "algorithm none for P { S = {} }  algorithm every for P { S = V }"
WHOLE = {
    "a false lemma": SMALL % "show count(A) > 500 implies all(a[x] «<=¦<» sum(a) for x in A)" + "  verify l",
    "a false lemma is used": SMALL % "show count(A) > 500 implies sum(a) «>=¦>» 0" + USING % ("", "guarantee big implies sum(w) «>=¦>» 0"),
    "a lemma's assume is not met": SMALL % "assume count(A) «>= 0¦<= 500»  show count(A) «>= 0¦<= 500»" + USING % ("", "guarantee count(V) «>= 0¦<= 500»"),
    "a lemma's type is not met": SMALL % "given t: real >= 0  show t >= 0" + "algorithm a for P { let s = if big then «1¦-1» else 0  use l(A = V, a = w, t = s)  guarantee s >= 0 }  verify a on f",
    "induction with a false step": SMALL % "induction on A  show count(A) «>= 0¦<= 500»" + "  verify l",
    "induction with a false base": SMALL % "given n: int  induction on A  show n > 500 implies count(A) >= «0¦1»" + "  verify l",
    "a family's line": "family g: P { any V  any edges  w[v in V] = if count(V) > 500 then «0¦2» else 1 }  algorithm a for P { guarantee all(w[v] <= 1 for v in V) }  verify a on g",
    "a family's choice": "family g: P { any V  any edges  any w[V] in (if count(V) > 500 then [0, «1¦2»] else [0, 1]) }  algorithm a for P { guarantee all(w[v] <= 1 for v in V) }  verify a on g",
    "a family's assume": "family g: P { any V  any edges  any w  assume «true and¦count(V) > 500 or» edges == {} }  algorithm a for P { guarantee edges == {} }  verify a on g",
    "a parameter leaves its type": "algorithm b for P { given k: int >= 1  S = V }  algorithm a for P { b(k = if big then «2¦0» else 1) }  verify a on f",
    "another algorithm's guarantee is false": "algorithm b for P { if big { S = «{}¦V» }  guarantee ALG == 0 }  algorithm a for P { b  guarantee ALG == 0 }  verify a on f",
    "best of keeps the best": TWO + "algorithm a for P { best of none, every  guarantee big implies ALG «<= 0¦>= sum(w)» }  verify a on f",
    "a file's function": "function f2(n) { if n > 500 { return «1¦-1» }  return 0 }  algorithm a for P { guarantee f2(count(V)) >= 0 }  verify a on f",
    "a claim with no algorithm": "verify on f: big implies OPT «>=¦>» 0",
}  # fmt: skip


def spec(problem, rest):
    givens = "given V: set  given w[V]: real >= 0  given edges: table(u: V, v: V)  let big = count(V) > 500 and V != {}"
    return f"problem P {{ {givens}  {problem} }}\nfamily f: P {{ any V  any w  any edges }}\n{rest}"


def with_steps(problem, steps):
    return spec(problem, f"algorithm a for P {{ {steps} }}\nverify a on f")


CASES = {
    **{name: with_steps(ANY_SET, steps) for name, steps in STEPS.items()},
    **{name: with_steps(*case) for name, case in OTHERS.items()},
    **{name: spec(ANY_SET, rest) for name, rest in WHOLE.items()},
}


# Their measures fall in each round, so no finite run shows the fault.
NEVER_END = {"a measure with no lower bound", "a measure that falls ever less", "recursion past its base"}


def twin_and_fault(text):
    twin, fault = (re.sub("«(.*?)¦(.*?)»", group, text) for group in (r"\1", r"\2"))
    assert twin != fault
    return twin, fault


def is_refuted_when_small(text):
    deadline = time.monotonic() + 60
    search = Search(Replayer(goal_of(text.replace("500", "1")), deadline), 0, lambda *_: False)
    search.quick_test(deadline)
    if search.found is None:
        search.recheck(deadline, 200)
    return search.found is not None


@pytest.mark.parametrize("name", CASES)
def test_only_the_twin_is_proved(name, monkeypatch):
    search_briefly(monkeypatch, 400)
    twin, fault = twin_and_fault(CASES[name])
    assert not outcome_of(fault).proved
    assert (outcome := outcome_of(twin)).proved, outcome.reason
    assert name in NEVER_END or is_refuted_when_small(fault)


@pytest.mark.parametrize(
    "steps",
    [
        "if big { S = «V¦OPT.S» }  show OPT >= 0",
        "if big and «count(V)¦OPT» > 0 { S = V }  show OPT >= 0",
        "var T = {}  if big { T = OPT.S }  «show T <= V¦S = T»",
        "let best_has(v) = big and v in OPT.S  «show all(best_has(v) implies v in V for v in V)¦S = {v for v in V if best_has(v)}»",
        "for v in V { if big and v in «V¦OPT.S» { break }  S |= {v} }",
        "assume not big or «count(V)¦OPT» >= 0",
    ],
)
def test_the_optimum_cannot_reach_a_decision(steps):
    twin, fault = twin_and_fault(with_steps(ANY_SET, steps))
    assert outcome_of(twin).proved
    with pytest.raises(SpecError, match="OPT"):
        outcome_of(fault)
