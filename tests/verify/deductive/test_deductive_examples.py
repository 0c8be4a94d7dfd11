"""What the deductive prover must prove, and cvc5's word on the queries of the examples."""

import re
from pathlib import Path

import cvc5
import pytest
from deductive_support import goal_of, outcome_of

from approxspec.verify.driver import decide_statement
from approxspec.verify.options import Options

EXAMPLES = Path(__file__).parents[3] / "examples" / "proofs"
# No one of cvc5's methods decides all queries with products.
STRATEGIES = [{}, {"nl-ext-tplanes": "true"}, {"nl-ext": "light", "nl-cov": "true"}, {"decision": "internal"}]


def example(name):
    """Without the statements that expect a counterexample."""
    return re.sub(r"verify .* expect refuted", "", (EXAMPLES / f"{name}.spec").read_text(encoding="utf-8"))


def answer_of_cvc5(file, options):
    solver = cvc5.Solver(cvc5.TermManager())
    for name, value in {"rlimit-per": "100000", "tlimit-per": "5000", **options}.items():
        solver.setOption(name, value)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, file.read_text(), file.name)
    replies = []
    while not (command := parser.nextCommand()).isNull():
        replies.append(command.invoke(solver, parser.getSymbolManager()).strip())
    return "".join(replies)


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.spec")))
def test_each_example_is_proved_and_cvc5_agrees(name, tmp_path):
    result = decide_statement(goal_of(example(name)).statement, Options(time_limit=600, smt2=tmp_path))
    assert (result.verdict, result.method) == ("proved", "from invariants"), result.reason
    files = sorted(tmp_path.glob("*.smt2"))
    assert len(files) >= 5
    for file in files:
        assert file.read_text().startswith("(set-logic QF_")
        assert not re.search(r"\((forall|exists) ", file.read_text())
        answers = (answer_of_cvc5(file, options) for options in STRATEGIES)
        assert next((each for each in answers if each in ("sat", "unsat")), "unknown") == "unsat", file


@pytest.mark.parametrize(("name", "kept"), [("vertex_cover", ()), ("makespan", ("OPT",))])
def test_most_invariants_can_be_left_out(name, kept):
    lines = example(name).splitlines()
    invariants = [line for line in lines if line.lstrip().startswith("invariant")]
    left_out = [line for line in invariants if not any(word in line for word in kept)]
    assert 2 * len(left_out) >= len(invariants) > 0
    outcome = outcome_of("\n".join(line for line in lines if line not in left_out))
    assert outcome.proved, outcome.reason
    assert any("the proposed `invariant" in step.claim for step in outcome.steps)


CUT = """problem Cut {
  given V: set
  given edges: table(u: V, v: V, w: real >= 0)
  assume all(e.u != e.v for e in edges)
  find side: subset of V
  maximize sum(e.w for e in edges if (e.u in side) != (e.v in side))
}
family every_graph: Cut { any V  any edges }
algorithm toss for Cut { draw v in side with probability 1/2 }
"""
MARKOV = """lemma markov {
  given S: set  given a[S]: real >= 0  given t: real > 0
  show t * count(x for x in S if a[x] >= t) <= sum(a)
}
"""
THEOREMS = {
    "local ratio": "use VertexCover  verify pay_edges on every_graph",
    "relax": "use VertexCover  verify rounding on every_graph",
    "draw": CUT + "verify toss on every_graph: 2 * ALG >= OPT",
    "derandomize": CUT + "algorithm fixed for Cut { toss  derandomize }  verify fixed on every_graph: 2 * ALG >= OPT",
    "sample": """problem Pick {
          given V: set  given weight[V]: real >= 0
          find S: subset of V  minimize sum(weight[v] for v in S)
        }
        family every_set: Pick { any V  any weight }
        algorithm all_or_nothing for Pick {
          sample r in 1..2 with probability 1/2
          S = if r == 1 then V else {}
          guarantee 2 * ALG == sum(weight)
        }
        verify all_or_nothing on every_set""",
    "induction": """lemma squares {
          given S: set  given a[S]: real >= 0
          induction on S
          show sum(a[x] * a[x] for x in S) <= sum(a[x] for x in S)^2 and sum(a[x] for x in S) >= 0
        }
        verify squares""",
    "use": CUT + MARKOV + """algorithm few_hubs for Cut {
          let deg(v) = degree(edges, v)
          use markov(S = V, a = deg, t = 3)
          show sum(deg(v) for v in V) == 2 * count(edges)
          guarantee 3 * count(v for v in V if deg(v) >= 3) <= 2 * count(edges)
        }
        verify few_hubs on every_graph""",
    "functions": "lemma logs { given n: int >= 1  show harmonic(n) <= 1 + ln(n) and sqrt(n) <= n }  verify logs",
}  # fmt: skip


@pytest.mark.parametrize("name", THEOREMS)
def test_theorems(name):
    outcome = outcome_of(THEOREMS[name])
    assert outcome.proved, outcome.reason


def test_a_used_lemma_is_part_of_the_proof():
    assert any(step.claim.startswith("`show t * count") for step in outcome_of(THEOREMS["use"]).steps)
