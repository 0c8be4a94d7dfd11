"""`verify` and `worst` on variables, loops and functions, and the checks of `invariant`, `show` and `decreases`."""

from fractions import Fraction

import pytest
from test_verify_support import EXAMPLES, assert_replays, verdict_of

from approxspec.cli.main import main

SCHEDULE = """problem S { given Jobs: set  given m: int >= 1  given size[Jobs]: real >= 0  find machine[Jobs]: 1..m
  let load(i) = sum(size[j] for j in Jobs if machine[j] == i)  minimize max(load(i) for i in 1..m) }
family three: S { Jobs = 1..3  m = 2  any size }
algorithm a for S { var busy[i in 1..m] = 0  BEFORE
  for j in Jobs { HEAD
    let free = argmin(busy[i] for i in 1..m)  machine[j] = free  busy[free] += size[j] }
  AFTER }
"""
COVER = """problem C { given V: set  given edges: table(u: V, v: V)  given weight[V]: real >= 0 default 1
  find cover: subset of V  require all(u in cover or v in cover for (u, v) in edges)
  minimize sum(weight[v] for v in cover) }
family pair: C { edges = [(1, 2)]  any weight }  family every: C { any V  any edges  any weight }
"""


def schedule(statement="verify a on three", before="", head="", after=""):
    return verdict_of(SCHEDULE.replace("BEFORE", before).replace("HEAD", head).replace("AFTER", after) + statement)


@pytest.mark.parametrize("path", sorted((EXAMPLES / "programs").glob("*.spec")), ids=lambda path: path.stem)
def test_the_examples_run_with_nothing_tested(path, capfd):
    assert main(["run", str(path)]) == 0
    assert "tested" not in capfd.readouterr().out


def test_the_worst_case_is_grahams():
    found = schedule("worst ALG / OPT of a on three", head="invariant false")
    assert (found.verdict, found.value) == ("proved", Fraction(3, 2))


def test_true_claims_are_checked_on_every_path():
    before = "show all(OPT.load(i) <= OPT for i in 1..m) and any(OPT.load(OPT.machine[j]) == OPT for j in Jobs)"
    head = "invariant sum(busy) == sum(size[k] for k in done)  invariant max(busy) <= 3/2 * OPT"
    assert schedule(before=before, head=head, after="show ALG == max(busy) and LP <= OPT").verdict == "proved"


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ({"head": "invariant count(done) > 0"}, "is false before the first round: `count(done)` is 0"),
        ({"head": "invariant count(done) < 3"}, "is false after round 3"),
        ({"head": "invariant all(busy[i] <= OPT for i in 1..m)"}, "after round 3: for i = "),
        ({"head": "show j < 2"}, ":5:19: `show j < 2` is false in round 2: `j` is 2"),
        ({"after": "show size[1] != 1234567 * size[2] + 89 + size[3] / 7 or size[2] * size[3] == 0"}, "is false"),
        ({"after": "show all(OPT.machine[j] == machine[j] for j in Jobs)"}, "is false"),
        ({"after": "var k = 0  while k < 2 { decreases k  k += 1 }"}, "in round 1: it went from 0 to 1"),
        ({"after": "function f(k) { decreases k  return if k > 1 then 0 else f(k + 1) }  let z = f(0)"}, "recursive"),
        ({"after": "var k = 0  while k < size[1] and k < 2 { k += size[2] }"}, "would never end"),
    ],
)
def test_a_false_claim_is_refuted(parts, reason):
    found = schedule(**parts)
    assert_replays(found)
    assert reason in found.counterexample.reason
    assert "round 1 of `for j in Jobs`: j = 1" in found.counterexample.steps or "first round" in reason


def test_a_long_run_is_cut():
    steps = schedule(after="var k = 0  while k < 500 { k += 1 }  show k < 500").counterexample.steps
    assert len(steps) == 41 and "…" in steps and steps[-1] == "k += 1  →  k = 500"


def test_greedily_checks_its_invariants():
    algorithm = """algorithm a for C { var paid = 0
      greedily add v to cover by min weight[v] if gain(v) > 0 { invariant paid == FACTOR * ALG  paid += weight[v] } }
      verify a on pair"""
    assert verdict_of(COVER + algorithm.replace("FACTOR", "1")).verdict == "proved"
    assert "after round 1" in verdict_of(COVER + algorithm.replace("FACTOR", "2")).counterexample.reason


@pytest.mark.parametrize(
    "steps",
    [
        "assign cover = V  if count(V) > 500 { cover = {} }",
        "assign cover = V  show count(V) <= 500",
        "assign cover = {v for v in V if few(V)}",
    ],
)
def test_a_fault_that_no_small_instance_shows_is_not_proved(steps):
    few = "function few(S) { return count(S) <= 500 }"
    assert (
        verdict_of(f"{few} {COVER} algorithm a for C {{ {steps} }} verify a on every", time_limit=1).verdict != "proved"
    )


@pytest.mark.parametrize("name", ["var k = 0  k = b", "let (k, _) = (b, 0)", "function f() { return b }  let k = f()"])
def test_a_claim_on_one_outcome_of_the_coins_is_not_proved(name):
    steps = f"cover = V  sample b in [0, 1] with probability 1/2  {name}  guarantee k == 0"
    assert verdict_of(f"{COVER} algorithm a for C {{ {steps} }} verify a on pair").verdict == "unknown"


def test_a_set_of_tuples_is_a_priority_queue_of_symbolic_numbers():
    steps = """var queue = {(0, i) for i in 1..m}
      for j in Jobs { let (load, i) = min(queue)
        queue -= {(load, i)}  queue |= {(load + size[j], i)}  machine[j] = i }"""
    text = SCHEDULE[: SCHEDULE.index("algorithm")] + f"algorithm a for S {{ {steps} }} worst ALG / OPT of a on three"
    assert (verdict_of(text).verdict, verdict_of(text).value) == ("proved", Fraction(3, 2))
