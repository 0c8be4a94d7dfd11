"""Python functions, irrational numbers, real decisions, lemmas, reductions and worst cases."""

import math
from fractions import Fraction

import numpy as np
import pytest
from test_verify_support import assert_replays, verdict_of

from approxspec.backends.registry import choose, function
from approxspec.compiler.runtime.numbers import INFINITY
from approxspec.grammar.errors import SpecError

COVER = """use "vertex_cover.spec"
family three: VertexCover { V = 1..3 any edges in graphs(V) any weight }
"""
PRICES = """use "pricing.spec"
family budgets: VertexPricing { edges = [(1, 2, 1), (2, 3, 1)] any edges.budget }
algorithm flat for VertexPricing { guess p in {e.budget for e in edges} { assign price[v in V] = p / 2 } }
"""


def swallowing(number):
    try:
        return float(number)
    except BaseException:
        return 0


PEEKS = {
    "float": swallowing,
    "hashed": lambda number: {number},
    "into a float": math.sqrt,
    "numpy array": lambda number: np.array([number]),
    "meets a float": lambda number: number * 0.5,
    "type": lambda number: isinstance(number, int),
    "Fraction": Fraction,
    "text": str,
    "denominator": lambda number: number.denominator,
}


@function
def peeking(vertices, weight, how):
    PEEKS[how](weight[1])
    return vertices


@function
def typing_it(vertices, weight):
    return vertices if type(weight[1]) is not Fraction or weight[1] != Fraction(1234, 7) else ()


@function
def rarely_nothing(vertices, weight):
    assert min(weight.values()) < math.inf
    return choose([vertices, ()], [1 - Fraction(1, 10**9), Fraction(1, 10**9)])


@function
def spinning(vertices, weight):
    while weight[1] == 4321:
        pass
    return vertices


def calling(call, **options):
    return verdict_of(f"{COVER} algorithm a for VertexCover {{ assign cover = {call} }} verify a on three", **options)


@pytest.mark.parametrize("how", PEEKS)
def test_a_look_at_a_value_gives_tested(how):
    result = calling(f'peeking(V, weight, "{how}")')
    assert result.verdict == "tested"
    assert how in result.reason
    assert f"{result.coverage.samples} concrete instances" in result.scope


def test_a_test_of_the_exact_type_gives_tested():
    assert calling("typing_it(V, weight)").verdict == "tested"


def test_every_coin_is_followed():
    assert_replays(calling("rarely_nothing(V, weight)"))


def test_an_endless_loop_ends_as_unknown():
    seen = []
    result = calling("spinning(V, weight)", time_limit=1, progress=seen.append)
    assert result.verdict == "unknown"
    assert {each.verdict for each in seen} == {"unknown"}


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        (COVER + "verify on three: OPT <= 4/3 * LP", True),
        (COVER + "verify on three: OPT <= (4/3 - 1e-9) * LP", False),
        (COVER + "verify pay_edges on three: ALG * sqrt(2) <= sqrt(8) * OPT", True),
        (COVER + "verify pay_edges on three: ALG <= sqrt(4 - 1e-12) * OPT", False),
        (COVER + "verify pay_edges on three: ALG <= exp(1) * OPT", True),
        (COVER + "verify pay_edges on three: ALG <= ln(7.389) * OPT", False),
        (COVER + "verify pay_edges on three: ALG / OPT <= 2", False),
        (COVER + "verify pay_edges on weighted: n < 4", False),
        (PRICES + "verify flat on budgets: ALG >= OPT / 2", True),
        (PRICES + "verify flat on budgets: ALG >= OPT * 0.67", False),
        (PRICES + "verify on budgets: OPT == sum(e.budget for e in edges)", True),
        (PRICES + "verify on budgets: OPT > sum(e.budget for e in edges)", False),
        ("lemma l { given a: real >= 0 given b: real >= 0 show sqrt(a * b) <= (a + b) / 2 } verify l", True),
        ("lemma l { given a: real >= 0 given b: real >= 0 show sqrt(a * b) < (a + b) / 2 } verify l", False),
        ("lemma l { given x: real given n: int show floor(x + n) == floor(x) + n } verify l", True),
        ("lemma l { given a: real given b: real show a <= b implies exp(a) <= exp(b) } verify l", True),
        ("lemma l { given a: real given b: real show exp(a + b) == exp(a) * exp(b) } verify l", True),
        ("lemma l { given a: real > 0 given b: real > 0 show ln(a * b) == ln(a) + ln(b) } verify l", True),
        ("lemma l { given a: real >= 0 show exp(a) >= 1 + a + a * a / 2 } verify l", True),
        ("lemma l { given a: real show exp(a) >= 1 + a + a * a / 2 } verify l", False),
        ("lemma l { given a: real show exp(a) >= exp(1) * a } verify l", True),
        ("lemma l { given n: int show n * 3 != 1234567 * 3 } verify l", False),
        (
            "lemma l { any n in 1..3 given a[1..n, 1..n]: real let t = sum(a) show t <= 4 * abs(max(a)) } verify l",
            False,
        ),
        (
            'use "networks.spec" reduction single: Cover -> FeedbackVertexSet { V = source.V edges = source.edges '
            "guarantee OPT == source.OPT } verify single on simple_graphs",
            False,
        ),
        (
            'use "networks.spec" reduction apart: Cover -> SteinerTree { V = source.V edges = source.edges '
            "terminals = V } verify apart on simple_graphs",
            False,
        ),
    ],
)
def test_claims(text, holds):
    result = verdict_of(text)
    if holds:
        assert result.verdict == "proved", result.reason
    else:
        assert_replays(result)


def test_a_claim_that_only_an_irrational_breaks_is_unknown():
    assert verdict_of("lemma l { given x: real show x * x != 2 } verify l").verdict == "unknown"


def test_a_tangent_touches():
    assert verdict_of("lemma l { given a: real show exp(a) > exp(1) * a } verify l").verdict != "proved"


def test_a_fault_on_one_vertex_among_several_carries_it():
    """The 4-cycle has two optimal vertices, and whichever the solver prefers, one claim needs the other."""
    for side in (1, 2):
        result = verdict_of(f"""{COVER}
        family square: VertexCover {{ V = 1..4 edges = [(1, 2), (2, 3), (3, 4), (1, 4)] }}
        algorithm a for VertexCover {{ relax assign cover = if frac({side} in cover) == 1 then {{}} else V }}
        verify a on square""")
        assert result.counterexample.vertices == [{f"{side} in cover": 1, f"{side + 2} in cover": 1}]


def test_every_dual_is_covered():
    text = f"""{COVER} family edge: VertexCover {{ V = 1..2 edges = [(1, 2)] any weight }}
    algorithm a for VertexCover {{ relax let y = dual(covered[1, 2]) assign cover = V }} verify a on edge: """
    assert verdict_of(text + "min(weight) <= y <= max(weight)").verdict == "proved"
    for claim in ("y == min(weight)", "y == max(weight)"):
        assert verdict_of(text + claim).verdict == "refuted"


def test_a_family_is_told_how_to_fill_a_given():
    with pytest.raises(SpecError, match="in `bare`, write `any k`"):
        verdict_of("problem P { given k: int  find x: bool }  family bare: P { }  verify on bare: k == k")


def test_a_family_with_no_instance_is_an_error():
    with pytest.raises(SpecError, match="no instance"):
        verdict_of(COVER + "family none: VertexCover { V = 1..2 edges = [] any weight assume weight[1] < 0 } "
                   "verify rounding on none")  # fmt: skip


@pytest.mark.parametrize(
    ("text", "value", "attained"),
    [
        (COVER + "worst OPT / LP on three", Fraction(4, 3), True),
        (COVER + "worst OPT on three", INFINITY, False),
        (COVER + "worst OPT / (OPT + 1) on three", 1, False),
        (COVER + "worst OPT * (3 - OPT) on three", Fraction(9, 4), True),
        (COVER + "worst ALG / OPT of pay_edges on three", 2, True),
    ],
)
def test_worst(text, value, attained):
    result = verdict_of(text)
    assert (result.verdict, result.value, result.attained) == ("proved", value, attained), result.reason
    if attained:
        assert verdict_of(result.witness.spec).value == value


def test_one_outcome_does_not_speak_for_all():
    text = "algorithm a for VertexCover { sample r in 1..2 with probability 1/2 let t = r assign cover = V }"
    assert verdict_of(f"{COVER} {text} verify a on three: t == 1").verdict == "unknown"
