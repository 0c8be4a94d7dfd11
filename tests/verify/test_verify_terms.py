"""Random local problems, algorithms and claims: what is proved for every size holds path by path on small instances."""

import os
import random
import time

import pytest
from test_verify_optima import filled
from test_verify_support import verdict_of, without

from approxspec.compiler.loader import load_text
from approxspec.verify.goals.goal import Goal
from approxspec.verify.symbolic.path_explorer import Path
from approxspec.verify.termwise.locality import NotLocal
from approxspec.verify.termwise.term_prover import prove_by_terms

SEEDS = range(int(os.environ.get("APPROXSPEC_SEEDS", 8)))
TEXT = """problem P {
  given V: set
  given w[V]: NUMBERS
  given edges: table(u: V, v: V, c: real >= 0)
  let W = sum(e.c for e in edges)
  find x: subset of V
  require all(RULE for (u, v, _) in edges)
  SENSE sum(OWN for v in V) + sum(c * (SHARED) for (u, v, c) in edges) + SHIFT
}
family endless: P { any V  any edges  any w }
family few: P { V = 1..3  any edges in [[], [(1, 1, 0)], [(1, 2, 0)], [(1, 2, 0), (2, 3, 0)], [(1, 2, 0), (2, 1, 0)],
  [(1, 2, 0), (2, 3, 0), (3, 1, 0)]]  any edges.c  any w }
algorithm one for P { STEPS  LAST }
algorithm two for P { STEPS }
"""
OPTIONS = {
    "NUMBERS": ["real >= 0", "real >= 0", "real", "real in 0..1"],
    "RULE": ["true", "true", "u in x or v in x", "u in x implies v in x", "u == v or u not in x or v not in x"],
    "OWN": ["w[v] * (v in x)", "w[v] * (v in x)", "0", "w[v] * (v not in x)", "(v in x)"],
    "SHARED": ["0", "(u in x) != (v in x)", "u in x and v not in x", "u in x or v in x", "u in x and v in x"],
    "SHIFT": ["0", "0", "0", "1", "-1"],
    "STEPS": [
        "assign x = V",
        "assign x = {v for v in V if w[v] > 1/2}",
        "draw v in x with probability 1/2",
        "relax  assign x = {v for v in V if frac(v in x) >= 1/2}",
        "relax  assign x = {v for v in V if frac(v in x) > 1/2}",
        "relax  draw v in x with probability frac(v in x)",
    ],
    "LAST": ["", "", "improve", "prune"],
}
SIDES = ["OPT", "OPT", "LP", "W", "sum(w)", "count(V)", "(W + sum(w))", "(OPT + W)"]
FACTORS = ["0", "1/4", "1/2", "1", "2", "4"]


def is_proved_by_terms(text):
    goal = Goal(load_text(text).statements[-1])
    try:
        prove_by_terms(goal, goal.claims, Path(time.monotonic() + 5), lambda: None)
    except NotLocal:
        return False
    return True


def tightest(write, op):
    """Of the claims that `write` makes with each factor, the strongest that is proved."""
    factors = FACTORS if op == "<=" else FACTORS[::-1]
    return next((factor for factor in factors if is_proved_by_terms(write(factor))), None)


def proved_statements(seed):
    rng = random.Random(seed)
    text, guarantees = filled(TEXT, rng, **OPTIONS), {"one": "", "two": ""}
    for name in guarantees:
        for side, op in ((rng.choice(SIDES), op) for op in ("<=", ">=")):
            start = f"verify {name} on endless: ALG {op}"
            if factor := tightest(lambda factor: f"{text} {start} {factor} * {side}", op):  # noqa: B023
                guarantees[name] += f" guarantee ALG {op} {factor} * {side}"
                yield f"{text} {start} {factor} * {side}"
    for name, lines in guarantees.items():
        text = text.replace(f"algorithm {name} for P {{", f"algorithm {name} for P {{{lines}")
    text += "algorithm both for P { best of one, two }"
    for subject, value in ("both", "ALG"), ("one", "ALG"), ("", "OPT"), ("", "LP"):
        side, op = rng.choice(SIDES), rng.choice(["<=", ">="])
        start = f"verify {subject} on endless: {value} {op}"
        if factor := tightest(lambda factor: f"{text} {start} {factor} * {side}", op):  # noqa: B023
            yield f"{text} {start} {factor} * {side}"


@pytest.mark.parametrize("seed", SEEDS)
def test_no_small_instance_refutes_a_proof_for_every_size(seed, monkeypatch):
    without(monkeypatch, "_by_terms", "_worst_of_every_size")
    for text in proved_statements(seed):
        result = verdict_of(text.replace("on endless", "on few"), time_limit=3)
        assert result.verdict != "refuted", (text, result.counterexample.reason)


def test_the_drawn_claims_include_proved_ones():
    assert any(next(proved_statements(seed), None) for seed in SEEDS)


def test_an_algorithm_hides_no_built_in_from_a_claim_on_its_problem():
    text = """problem Pick { given V: set  given c: real  find x: subset of V  maximize count(x) }
    family endless: Pick { any V  any c }
    algorithm every for Pick { let abs(k) = 0  assign x = V  guarantee ALG >= count(V) }
    verify on endless: OPT >= count(V) + """
    assert verdict_of(text + "0").verdict == "proved"
    assert verdict_of(text + "abs(if c == 123457 then 1 else 0)").verdict == "refuted"
