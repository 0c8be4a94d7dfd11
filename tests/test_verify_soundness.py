"""Claims that are false only on rare or large instances, and true ones that look false."""

import pytest
from test_verify_support import verdict_of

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
