"""A claim must hold for every answer that a graph built-in may give."""

import pytest
from test_verify_support import assert_replays, verdict_of

from approxspec import SpecError

SQUARE = "[(1, 2, a), (2, 3, b), (3, 4, c), (4, 1, d)]"
DIAMOND = "[(1, 2, a), (2, 4, b), (1, 3, c), (3, 4, d)]"
NUMBERS = "given a: real >= 0  given b: real >= 0  given c: real >= 0  given d: real >= 0  any a  any b  any c  any d"
ONES = "let a = 1  let b = 1  let c = 1  let d = 1"


def lemma(numbers, claim):
    return verdict_of(f"lemma L {{ {numbers}  let total(E) = sum(e[3] for e in E)  show {claim} }}  verify L")


@pytest.mark.parametrize("numbers", [NUMBERS, ONES])
@pytest.mark.parametrize(
    "claim",
    [
        f"total(spanning_tree({SQUARE})) == a + b + c + d - max(a, b, c, d)",
        f"total(matching({SQUARE})) == max(a + c, b + d)",
        f"total(perfect_matching({SQUARE})) == min(a + c, b + d)",
        f"total(shortest_path({SQUARE}, 1, 3)) == min(a + b, c + d)",
        f"total([e for e in {DIAMOND} if e[1] in min_cut({DIAMOND}, 1, 4) and e[2] not in min_cut({DIAMOND}, 1, 4)])"
        " == min(a, b) + min(c, d)",
        f"total([e for e in max_flow({DIAMOND}, 1, 4) if e[1] == 1]) == min(a, b) + min(c, d)",
    ],
)
def test_every_answer_is_optimal(numbers, claim):
    assert lemma(numbers, claim).verdict == "proved"
    assert_replays(lemma(numbers, claim.replace(") == ", ") != ")))


ANSWERS = {
    f"sum(e[1] for e in spanning_tree({SQUARE}))": [6, 7, 8, 9],
    f"matching({SQUARE})[1][1]": [1, 2],
    f"perfect_matching({SQUARE})[1][1]": [1, 2],
    f"shortest_path({SQUARE}, 1, 3)[1][1]": [1, 4],
    f"sum(min_cut({DIAMOND}, 1, 4))": [1, 3, 4, 6],
    f"euler_tour({SQUARE}, 1)[2]": [2, 4],
    "max_flow([(1, 2, a + b), (2, 3, c + d), (2, 3, c + d)], 1, 3)[2][3]": [0, 1, 2],
}


@pytest.mark.parametrize(("value", "answer"), [(value, each) for value in ANSWERS for each in ANSWERS[value]])
def test_each_tie_is_tried(value, answer):
    for numbers in (ONES, f"{NUMBERS}  assume a == b == c == d == 1"):
        result = lemma(numbers, f"{value} != {answer}")
        assert_replays(result)
        assert " may give " in result.counterexample.steps[0]


def test_whole_capacities_carry_whole_amounts():
    assert lemma(ONES, f"{list(ANSWERS)[-1]} in {{0, 1, 2}}").verdict == "proved"


def test_a_family_takes_every_answer():
    result = verdict_of(f"lemma L {{ {ONES}  any e in spanning_tree({SQUARE})  show e[1] != 4 }}  verify L")
    assert result.verdict == "refuted"


PICK = f"""
problem Pick {{ find x: int in 1..4  minimize x }}
algorithm by_tie for Pick {{ {ONES}  sample coin in 0..1 with probability 1/2
  assign x = shortest_path({SQUARE}, 1, 3)[1][1] }}
family one: Pick {{ }}
"""


def test_ties_are_not_coins():
    assert verdict_of(PICK + "verify by_tie on one: ALG == 1 or ALG == 4").verdict == "proved"
    assert verdict_of(PICK + "worst ALG / OPT of by_tie on one").value == 4


def test_no_proof_for_every_size_rests_on_one_answer():
    text = f"""problem Spend {{ given V: set  find x[V]: int in 1..4  minimize sum(x[v] for v in V) }}
    algorithm by_tie for Spend {{ {ONES}  assign x[v in V] = shortest_path({SQUARE}, 1, 3)[1][1] }}
    family every: Spend {{ any V }}
    verify by_tie on every: ALG """
    assert {verdict_of(text + claim).verdict for claim in ("<= OPT", ">= 4 * OPT")} == {"refuted"}


def test_each_optimal_vertex_of_a_relaxation_on_local_data_is_tried():
    text = """problem Share { given w: real > 0  find x: real >= 0  minimize x }
    problem Split { given total: real  find y[1..2]: real >= 0  require sum(y) >= total  minimize sum(y) }
    algorithm twice for Share { relax(Split, total = 2 * w)  assign x = frac(y[1]) }
    family all_shares: Share { any w }
    verify twice on all_shares: """
    assert verdict_of(text + "ALG == 0 or ALG == 2 * w").verdict == "proved"
    assert {verdict_of(text + claim).verdict for claim in ("ALG == 0", "ALG == 2 * w")} == {"refuted"}


def test_christofides_on_four_cities():
    text = """problem Tour { let V = 1..4  given d[V, V]: real >= 0
      assume all(d[a, b] == d[b, a] and d[a, c] <= d[a, b] + d[b, c] for a in V for b in V for c in V)
      find next[V]: V  require circuit(next)  minimize sum(d[a, next[a]] for a in V) }
    algorithm christofides for Tour {
      let among(S) = [(a, b, d[a, b]) for a in S for b in S if a < b]
      let tree = spanning_tree(among(V))
      let pairs = perfect_matching(among({v for v in V if degree(tree, v) mod 2 == 1}))
      let order = {v for v in euler_tour(tree + pairs, 1)}
      for k in V { next[order[k]] = order[k mod 4 + 1] } }
    family four: Tour { any d }
    verify christofides on four: """
    assert verdict_of(text + "ALG <= 3/2 * LP").verdict == "proved"
    assert_replays(verdict_of(text + "ALG == OPT"))


def test_a_problem_cannot_depend_on_ties():
    with pytest.raises(SpecError, match="`matching` cannot be used in a problem"):
        verdict_of("problem P { find x: int in 0..count(matching([(1, 2)])) }")
