"""What one branch or one structure has worked out does not reach another, and each counterexample replays."""

import pytest
from test_verify_support import assert_replays, verdict_of, without

from approxspec.verify import driver

CHOICE = "find x: bool  minimize x"
HEAVIEST = f"""problem P {{ given w[1..2]: real in 0..1  {CHOICE} }}
algorithm a for P {{
  function top(k) {{
    if k == 1 {{ return w[1] }}
    if top(k - 1) >= w[k] {{ return top(k - 1) }}
    return w[k]
  }}
  let through(k) = top(k)
  function outer(k) {{ return top(k) }}
  x = true
}}
family F: P {{ any w }}
"""
GRAPH = f"""problem P {{
  given V: set
  given edges: table(u: V, v: V, length: real default 1)
  given w[V]: real default 1
  given k: int default 1
  {CHOICE}
}}
"""


def with_row(before, after, claim):
    return f"{GRAPH}family F: P {{ {before} edges = [(1, 2), (2, 3)]  any e in edges  {after} }}\nverify on F: {claim}"


FLOW = """problem P { given k: real  find x: int in 0..3  require x >= k  minimize x }
family F: P { k = max_flow([(1, 2, 1), (2, 3, 1), (2, 3, 1)], 1, 3)[2][3] }
"""
FALSE = {
    "remembered call": HEAVIEST + "verify a on F: top(2) == w[1]",
    "remembered call in a let": HEAVIEST + "verify a on F: through(2) == w[1]",
    "remembered call in a function": HEAVIEST + "verify a on F: outer(2) == w[1]",
    "lazy constant": f"""problem P {{ given big[1..30000]: int  given a: real  let low = a <= 0  {CHOICE} }}
        family F: P {{ big[i in 1..30000] = 1  any a }}  verify on F: low""",
    "row before the last pick": with_row("V = 1..3", "any k in 1..2", "k == 1 or all(f != e for f in edges)"),
    "row before its set may grow": with_row("", "any w", "all(f != e for f in edges)"),
    "flow on halves": """lemma L {
        show all(x in [0, 1/2] for (_, _, x) in max_flow([(1, 2, 1/2), (2, 3, 1/2), (2, 3, 1/2)], 1, 3)) }  verify L""",
    "subsets of a tie": """lemma L { any S in subsets({e[1] for e in matching([(1, 2), (2, 3)])})
        show 2 not in S }  verify L""",
    "subsets of a larger tie": """lemma L { any S in subsets(min_cut([(1, 2), (2, 3)], 1, 3))
        show count(S) < 2 }  verify L""",
    "flow in a family": FLOW + "verify on F: OPT == 1",
    "no flow in a family": FLOW + "verify on F: OPT == 0",
    "hidden built-in": """function size(k) { return abs(k) }
        function abs(k) { if k > 0 { return abs(k - 1) + 1 } return k }
        lemma L { any k in -1..1  show (abs(k)) == size(k) }  verify L""",
}


@pytest.fixture(autouse=True)
def paths_alone(monkeypatch):
    without(monkeypatch, "_by_short_search", "_by_long_search", "_numbers_by_invariants")
    monkeypatch.setattr(driver, "_recheck", lambda _: None)
    monkeypatch.setattr(driver.Replayer, "shrunk", lambda _, found, *wanted: found)


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_is_refuted(name):
    assert_replays(verdict_of(FALSE[name]))


def test_worst_of_a_recursive_function():
    result = verdict_of(HEAVIEST + "worst top(2) - w[1] of a on F")
    assert (result.verdict, result.value) == ("proved", 1)


@pytest.mark.parametrize(
    ("before", "after"), [("V = 1..3", "any k in 1..2"), ("", "any w"), ("", "w = {7: 2}"), ("", "any w[V] in 1..2")]
)
def test_a_row_stays_in_its_table(before, after):
    assert verdict_of(with_row(before, after, "e in edges")).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "verdict"), [("e.length == 1", "unknown"), ("e in edges", "unknown"), ("e.u < 3", "proved")]
)
def test_a_row_from_before_its_column_varies(claim, verdict):
    assert verdict_of(with_row("", "any edges.length", claim)).verdict == verdict


def test_functions_of_one_name_from_two_files(tmp_path):
    for name, value in (("one", 1), ("two", 2)):
        text = f"function helper(k) {{ return {value} }}\nfunction {name}(k) {{ return helper(k) }}"
        (tmp_path / f"{name}.spec").write_text(text)
    uses = f'use "{tmp_path}/one.spec"\nuse "{tmp_path}/two.spec"\n'
    assert_replays(verdict_of(uses + "lemma L { any k in 1..2  show one(k) == two(k) }  verify L"))
