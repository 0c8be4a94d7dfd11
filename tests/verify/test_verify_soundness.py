"""Claims that are false only on rare or large instances, and true ones that look false."""

import pytest
from test_verify_support import verdict_of

from approxspec.grammar.errors import SpecError

PICK = """problem Pick {
  given V: set  given w[V]: real >= 0 default 1  find x: subset of V
  let size = sum(w[v] for v in x)
  maximize size
}
family endless: Pick { any V  any w  let n = count(V)  let two = 2 }
family pair: Pick { V = 1..2  any w }
algorithm every for Pick { assign x = V }
"""
EITHER = """problem Either {
  given a: real >= 0  find p: bool  find q: bool  require p or q  minimize a * p + 12345 * q
}
family prices: Either { any a }
algorithm both for Either { assign p = true  assign q = true  let scaled(k) = k * LP }
"""
GRAPH = """problem Graph {
  given V: set  given edges: table(u: V, v: V, w: real >= 0 default 1)
  let heaviest = max(e.w for e in edges default 0)
  find x: subset of V  minimize count(x)
}
"""


def test_a_total_of_an_unbounded_family_is_no_constant():
    assert verdict_of(PICK + "verify every on endless: n <= 1000", time_limit=2).verdict != "proved"
    assert verdict_of(PICK + "verify every on endless: two * ALG >= OPT").verdict == "proved"


@pytest.mark.parametrize("claim", ["guarantee size == 0", "let s = size  guarantee s == 0"])
def test_a_let_of_the_problem_reads_the_last_decisions(claim):
    rare = f"algorithm rare for Pick {{ assign x = {{v for v in V if w[v] == 12345}}  {claim} }}"
    assert verdict_of(f"{PICK}{rare} verify rare on pair").verdict == "refuted"


@pytest.mark.parametrize("claim", ["guarantee size == 0", "let s = size  guarantee s == 0", "guarantee size == ALG"])
def test_one_outcome_of_the_coins_decides_nothing(claim):
    coin = f"algorithm coin for Pick {{ draw v in x with probability 1/2  {claim} }}"
    assert verdict_of(f"{PICK}{coin} verify coin on pair", time_limit=4).verdict == "unknown"


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("scaled(1) == a", "refuted"),
        ("scaled(1) == min(a, 12345)", "proved"),
        ("scaled(1) != 12345 or a == 12345", "refuted"),
    ],
)
def test_lp_in_a_function_is_solved_on_each_branch(claim, verdict):
    assert verdict_of(f"{EITHER}verify both on prices: {claim}").verdict == verdict


def test_worst_of_lp_in_a_function():
    assert verdict_of(EITHER + "worst scaled(1) of both on prices").value == 12345


@pytest.mark.parametrize("value", ["heaviest", "sum(e.w for e in edges)", "sum(w for (_, _, w) in edges)"])
def test_an_assume_speaks_of_values_that_come_later(value):
    def family(condition):
        lines = f"V = 1..2  any edges in graphs(V)  assume {condition}  any edges.w"
        return f"{GRAPH}family f: Graph {{ {lines} }} verify on f: {value} <= 1"

    assert verdict_of(family(f"{value} <= 1")).verdict == "proved"
    assert verdict_of(family(f"{value} != 1")).verdict == "refuted"


def test_a_tree_does_not_join_the_ends_of_another_table():
    text = """problem Two {
      given V: set  given side[V]: bool  given tree: table(u: V, v: V)  given pairs: table(u: V, v: V)
      find x: subset of V  maximize count(p for p in pairs if p.u != p.v and side[p.u] == side[p.v])
    }
    family f: Two { any V  any side  any tree in trees(V)  any pairs  assume all(side[e.u] != side[e.v] for e in tree) }
    algorithm none for Two { assign x = V  guarantee ALG <= 0 }
    verify none on f"""
    assert verdict_of(text, time_limit=4).verdict != "proved"


def test_rows_may_mention_elements_that_an_earlier_subset_lacks():
    text = """problem Border {
      given V: set  given T: subset of V  given edges: table(u: V, v: V)
      find x: subset of V  maximize count(e for e in edges if e.u in T and e.v not in T)
    }
    family f: Border { any T  any edges }
    algorithm every for Border { assign x = V  guarantee ALG <= 0 }
    verify every on f"""
    assert verdict_of(text, time_limit=4).verdict != "proved"


def test_the_coins_may_decide_what_lp_means():
    text = """problem Flat { given V: set  given w[V]: real >= 0  find y: real in 0..1  maximize 0 * y }
    algorithm mixed for Pick {
      sample r in 1..2 with probability 1/2
      while r == 1 and count(x) == 0 { relax(Flat)  assign x = V }
      guarantee LP == 0
    }
    verify mixed on pair"""
    assert verdict_of(PICK + text, time_limit=4).verdict != "proved"


@pytest.mark.parametrize(
    ("condition", "verdict"), [("r == 1 or w[1] != 12345", "unknown"), ("w[1] != 12345", "proved")]
)
def test_an_instance_is_left_out_only_if_every_outcome_refuses_it(condition, verdict):
    steps = f"sample r in 1..2 with probability 1/2  assume {condition}  assign x = V"
    text = f"{PICK}algorithm coin for Pick {{ {steps} }} verify coin on pair: w[1] != 12345"
    assert verdict_of(text, time_limit=4).verdict == verdict


def test_a_supremum_needs_vertices():
    text = """problem Cube { find z[1..12]: real in 0..1  maximize 0 * z[1] }
    family one: Cube { }
    algorithm copy for Cube { relax  let f = frac(z[1])  assign z[i in 1..12] = 0 }
    """
    # The vertices have f = 0 or f = 1, so the supremum is 1.
    result = verdict_of(text + "worst if 0 < f < 1 then 1 + f / 2000 else 1 of copy on one", time_limit=4)
    assert result.verdict == "unknown" and "vertices" in result.reason


@pytest.mark.parametrize(
    "lines",
    ["any w  V = 1..2", "any w  any V", "any pairs  any V", "any w  any pairs in graphs(1..2)", "any load  any cap"],
)
def test_a_type_may_not_read_what_a_later_line_fills(lines):
    text = """problem Late {
      given V: set  given w[V]: real default 1  given pairs: table(u: V, v: V) default []
      given cap: real >= 1 default 1  let room = 2 * cap  given load: real in 0..room default 0
      find x: subset of V  maximize count(x)
    }"""
    with pytest.raises(SpecError, match="which a later line fills"):
        verdict_of(f"{text} family f: Late {{ {lines} }} verify on f: sum(w) + count(pairs) + load <= 2")


def test_an_assume_waits_for_the_members_of_a_set_that_is_left_out():
    family = "family f: Graph { assume count(V) <= 2  any edges in graphs(1..3) }"
    assert verdict_of(f"{GRAPH}{family} verify on f: count(edges) <= 1").verdict == "proved"


def test_a_set_made_of_mentions_is_no_constant():
    text = """problem Hues { given V: set  given C: set  given hue[V]: C  find x: subset of V  maximize count(x) }
    family f: Hues { any V  any hue[V] in 1..100 }
    algorithm every for Hues { assign x = V }
    verify every on f: count(C) <= 90"""
    assert verdict_of(text, time_limit=2).verdict != "proved"


@pytest.mark.parametrize(
    "steps",
    [
        "let f(k) = {u for u in V if 1 / (w[u] - k + 12345) != 0}  assign x = {v for v in V if v in f(w[v])}",
        "let m = count(V)  let count(s) = 0  assign x = V  guarantee m <= 100 + 0 * ALG",
    ],
)
def test_a_function_does_not_make_the_whole_local(steps):
    text = f"{PICK}algorithm sly for Pick {{ {steps} }} verify sly on endless"
    assert verdict_of(text, time_limit=2).verdict != "proved"


@pytest.mark.parametrize("lines", ["any w", "any edges in graphs(V)"])
def test_a_set_that_nothing_fills_gives_no_proof(lines):
    problem = GRAPH.replace("given edges", "given w[V]: real default 1  given edges")
    with pytest.raises(SpecError, match="no line fills"):
        verdict_of(f"{problem}family f: Graph {{ {lines} }} verify on f: count(V) == 0")


@pytest.mark.parametrize(
    ("relax", "claim"),
    [("subject_to = y >= 2 * r - 2", "dual(floor) == 1"), ("Other, subject_to = z >= r", "frac(z) == 1")],
)
def test_the_coins_may_decide_what_was_relaxed(relax, claim):
    text = f"""problem Low {{ find y: real in 0..3  require floor: y >= 1  minimize y }}
    problem Other {{ find z: real in 0..3  minimize z }}
    family one: Low {{ }}
    algorithm coin for Low {{ sample r in 1..2 with probability 1/2  relax({relax})  assign y = 1  guarantee {claim} }}
    verify coin on one"""
    assert verdict_of(text, time_limit=4).verdict == "unknown"


def test_lp_of_the_source_is_solved_on_each_branch():
    text = """problem Step {
      given a: real >= 0  find p: bool  find q: bool  require p or q  minimize (if a > 12345 then 7 else 3) * p + 9 * q
    }
    family prices: Step { any a }
    reduction same: Step -> Step { a = 1  let f(k) = k * source.LP  guarantee f(1) == 3 }
    verify same on prices"""
    assert verdict_of(text).verdict == "refuted"
