"""`OPT` on symbolic data is the optimum that brute force finds, however the verifier comes by it."""

import os
import random
from fractions import Fraction

import pytest
from small_problems import brute_force, data_of, is_linear, random_problem
from test_verify_support import verdict_of

from approxspec.verify.optimum.symbolic_lp import LinearProgram
from approxspec.verify.optimum.value_symmetry import labelled_decision
from approxspec.verify.symbolic.vertex_enumeration import Row

SEEDS = range(int(os.environ.get("APPROXSPEC_SEEDS", 10)))
MACHINES = """problem P {
  given M: set default 1..3
  given J: set default 1..3
  given cost[J]: real
  given home[j in J]: M default 4 - j
  find x[J]: M
  find y: M
  find open: subset of M
  let load(m) = sum(cost[j] for j in J if x[j] == m)
  require RULE
  SENSE TERM + TERM
}"""
BLIND_RULES = ["all(x[j] in open for j in J)", "x[1] != x[2]", "y not in open", "all(load(m) <= 3 for m in M)"]
BLIND_TERMS = [
    "max(load(m) for m in M)",
    "min(load(m) for m in M)",
    "count(open)",
    "load(y)",
    "count({x[j] for j in J})",
]
TELLING_RULES = [
    "x[1] == 3",
    "x[1] > x[2]",
    "1 not in open and x[1] in open",
    "x[1] == home[1]",
    "y == 1 and x[1] != y",
]
TELLING_TERMS = [
    "load(3)",
    "sum(x)",
    "sum(m * load(m) for m in M)",
    "argmax(load(m) for m in M)",
    "[load(m) for m in M][2]",
]
COUNTING = """problem P {
  given cost[1..3]: real
  find n: KIND
  find m: int in 0..2
  require -3 <= n <= 4
  require RULE
  SENSE TERM + TERM
}"""
COUNTING_RULES = ["n * cost[1] <= 2", "n + m >= cost[2]", "n != m", "2 * n > cost[3] or m == 0", "n * m <= cost[1]"]
COUNTING_TERMS = ["n * cost[1]", "abs(n - cost[2])", "max(n, m * cost[3])", "m", "(if n > m then cost[2] else -n)"]


def filled(text, rng, **options):
    for word, choices in {"SENSE": ["minimize", "maximize"], **options}.items():
        while word in text:
            text = text.replace(word, rng.choice(choices), 1)
    return text


def assert_optimum(problem, listed, rng):
    """Each claim speaks of one instance alone, which no random look would find."""
    cost = [Fraction(rng.randint(-20, 40), 7) for _ in range(3)]
    optimum = brute_force(data_of(listed, cost=cost))
    there = " and ".join(f"cost[{at}] == {value}" for at, value in enumerate(cost, 1))
    start = f"{problem} family all_costs: P {{ any cost }} verify on all_costs: {there} implies"
    claims = {"true": "proved"} if optimum is None else {f"OPT == {optimum}": "proved", f"OPT != {optimum}": "refuted"}
    verdicts = {claim: verdict_of(f"{start} {claim}", time_limit=20).verdict for claim in claims}
    assert all(verdict in (claims[claim], "unknown") for claim, verdict in verdicts.items()), (problem, cost, verdicts)
    return verdicts == claims


@pytest.mark.parametrize("seed", SEEDS)
def test_problems_drawn_from_the_grammar(seed):
    drawn = (random_problem(1000 * seed + turn) for turn in range(1000))
    weighted = (each for each in drawn if each.count("cost[") > 1 and "require" not in each)
    problem = next(each for each in weighted if is_linear(data_of(each)))
    assert assert_optimum(problem, problem, random.Random(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_labels_are_renamed_only_where_the_problem_cannot_tell(seed):
    rng, blind = random.Random(seed), seed % 2 == 0
    terms = BLIND_TERMS + ([] if blind else TELLING_TERMS)
    problem = filled(MACHINES, rng, RULE=BLIND_RULES + ([] if blind else TELLING_RULES), TERM=terms)
    tells = any(each in problem for each in TELLING_RULES + TELLING_TERMS)
    assert labelled_decision(data_of(problem, cost=[1, 2, 3])) == (None if tells else "x")
    assert assert_optimum(problem, problem, rng)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_integer_that_only_rows_bound(seed):
    rng = random.Random(seed)
    problem = filled(COUNTING, rng, RULE=COUNTING_RULES, TERM=COUNTING_TERMS)
    assert assert_optimum(problem.replace("KIND", "int"), problem.replace("KIND", "int in -3..4"), rng)


BUYING = """problem Buying {
  given need: real >= 0  given price: real >= 1  find n: int >= 0  require n >= need  SENSE price * n
}
family all_needs: Buying { any need  any price in 1..2 }
algorithm up for Buying { assign n = ceil(need) }
algorithm over for Buying { assign n = floor(need) + 1 }
"""
COVERING = BUYING.replace("SENSE", "minimize")
ENDLESS = BUYING.replace("SENSE", "maximize")
OPEN = """problem Open { given c: real >= 0  find r: real  find n: int >= 0  require r > c + n  minimize r }
family all_c: Open { any c }
"""


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        (COVERING + "verify up on all_needs: ALG == OPT", True),
        (COVERING + "verify over on all_needs: ALG <= OPT + price", True),
        (COVERING + "verify over on all_needs: ALG < OPT + price or need != 123457", False),
        (COVERING + "verify on all_needs: OPT >= price * need", True),
        (COVERING + "verify on all_needs: OPT > price * need or need != 123457", False),
        (ENDLESS + "verify up on all_needs: ALG <= OPT", None),
        (OPEN + "verify on all_c: OPT >= c", True),
        (OPEN + "verify on all_c: OPT > c", None),
    ],
)
def test_solutions_that_cannot_be_listed(text, holds):
    """None stands for a claim that holds of every solution, and not of the optimum, which none attains."""
    verdict = verdict_of(text, time_limit=2 if holds is None else 20).verdict
    assert verdict in {True: ["proved"], False: ["refuted"], None: ["unknown", "refuted"]}[holds]


@pytest.mark.parametrize(
    ("point", "duals", "optimal"),
    [
        ((1, 1), (1, 0, 0), True),
        ((2, 2), (1, 0, 0), False),  # A slack row has a multiplier.
        ((0, 0), (1, 0, 0), False),
        ((2, 0), (1, 0, 0), False),  # The equation fails.
        ((0, 2), (1, 0, 0), False),
        ((1, 1), (2, 0, 0), False),
        ((3, 3), (0, 1, -2), False),  # The worst point balances too, with a wrong sign.
    ],
)
def test_a_proposed_optimum_is_checked(point, duals, optimal):
    rows = (Row(((0, -1), (1, -1)), 2), Row(((0, 1), (1, -1)), 0, equal=True), Row(((0, 1),), -3))
    assert LinearProgram(rows, (1, 1), boxed=False, pointed=False).is_optimal(point, duals) == optimal


@pytest.mark.parametrize(("value", "verdict"), [("n / 2", "proved"), ("n / 2 + 1e-30", "refuted")])
def test_the_relaxation_of_a_long_odd_cycle(value, verdict):
    family = "any n in {45, 101}  V = 1..n  edges = [(v, v mod n + 1) for v in V]"
    text = f'use "vertex_cover.spec" family f: VertexCover {{ {family} }} verify on f: LP == {value}'
    assert verdict_of(text).verdict == verdict
