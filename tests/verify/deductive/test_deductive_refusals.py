"""Programs that a run refutes or refuses, although the plain rules of Hoare logic would accept them."""

import pytest

from approxspec.compiler.loader import load_text
from approxspec.verify.deductive.deductive_prover import prove
from approxspec.verify.goals.goal import Goal

ANY_SET = "find S: subset of V  minimize count(S)"


@pytest.mark.parametrize(
    ("problem", "steps", "reason"),
    [
        (ANY_SET, "var t[v in V] = 0  t = {}  t[1] = 3", "takes new keys"),
        (ANY_SET, "var m = {}  m[sqrt(2)] = 1", "irrational"),
        (ANY_SET, "for x in [sqrt(2)] { invariant count(done) >= 0 }", "irrational"),
        ("find x: real > 0  minimize x", "x = 1  show OPT > 0", "approached"),
        (f"let r = 1 / (count(V) - 777)  {ANY_SET}", "let z = r", "divide by zero"),
        (
            "find S: subset of V  maximize max(1 for v in S default 0)",
            "draw v in S with probability 1/2  derandomize",
            "mean of a minimum or a maximum",
        ),
    ],
)
def test_it_is_not_proved(problem, steps, reason):
    text = f"problem P {{ given V: set  {problem} }}  algorithm a for P {{ {steps}  guarantee true }}"
    goal = Goal(load_text(text + "  family f: P { any V }  verify a on f").statements[0])
    assert reason in prove(goal, goal.claims).reason
