import json
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from certified_solves import prove_whole_model
from solving_support import graph_problem, integer_program, optimum, problem

import approxspec
from approxspec.api.inputs import Inputs
from approxspec.backends.search.solve import solve
from approxspec.certificates import certificate_text, check_certificate
from approxspec.compiler.columnar.grounding import Grounder
from approxspec.compiler.loader import library_names, load_text
from approxspec.compiler.lowering import lower
from approxspec.grammar.errors import SpecError

FOLDER = Path(__file__).parent
SPEC, STORED = (FOLDER / "network.spec").read_text(), (FOLDER / "version_1.json").read_text()
BEST = 9 + Fraction(5, 2) + 2 + Fraction(1, 3) + 1  # The star, "a", two of stock, the level, one pair in order.


def network(text=SPEC):
    instance = load_text(text, "network.spec").instances["small"]
    return Inputs(instance.problem.target, instance).bind()[0]


def test_the_stored_certificate_of_version_1_still_checks():
    verdict = check_certificate(STORED, network())
    assert (verdict.valid, verdict.value, verdict.bound, verdict.optimal) == (True, BEST, BEST, True)


CORPUS = [json.loads(line) for line in (FOLDER / "version_1.jsonl").read_text(encoding="utf-8").splitlines()]


@pytest.mark.parametrize("stored", CORPUS, ids=lambda each: each["certificate"]["problem"])
def test_no_change_to_the_library_or_the_lowering_voids_a_stored_certificate(stored):
    """Users keep such files. So these are never written anew: only added to."""
    verdict = approxspec.loads(stored["spec"]).check(json.dumps(stored["certificate"]))
    assert verdict.valid, verdict.reason


def test_each_library_problem_has_a_stored_certificate():
    assert {each["certificate"]["problem"] for each in CORPUS} >= set(library_names())


def test_comments_and_layout_do_not_matter():
    assert check_certificate(STORED, network(SPEC.replace("\n", " # remark\n\n ").replace("2.5", "5/2"))).valid


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("(1, 2, 5)", "(1, 2, 6)", "other data"),
        ('"b": 4', '"c": 4', "other data"),
        ("copies: int in 0..5", "copies: int in 0..6", "another problem"),
        ("minimize", "maximize", "another problem"),
        ("+ lit + level", "- lit + level", "another problem"),
    ],
)
def test_another_problem_or_other_data(old, new, reason):
    assert reason in check_certificate(STORED, network(SPEC.replace(old, new))).reason


def leaf(claims):
    return next(step for step in claims["proof"] if step.get("separated"))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda c: c.update(value="14"), "is worth"),
        (lambda c: c.update(bound="15"), "only the bound"),
        (lambda c: c.update(infeasible=True), "does not show"),
        (lambda c: c["solution"].update(tree=[[3]]), "not feasible"),
        (lambda c: c["solution"].update(copies=["3/2"]), "not feasible"),
        (lambda c: c["solution"].update(order=[[0, 0, 1]]), "no permutation"),
        (lambda c: leaf(c)["separated"][0].update(multiplier="-1"), "negative"),
        (lambda c: leaf(c)["separated"][0].update(witness=[0]), "not valid"),
        (lambda c: c["proof"].pop(), "no leaf"),
        (lambda c: c["proof"].append(leaf(c)), "too many"),
        (lambda c: c["proof"][0].update(branch=13), "need not be whole"),
        (lambda c: c.update(formulation="mine"), "not known"),
    ],
)
def test_a_false_claim_is_named(change, reason):
    claims = json.loads(STORED)
    change(claims)
    verdict = check_certificate(json.dumps(claims), network())
    assert not verdict.valid and reason in verdict.reason


@pytest.mark.parametrize(
    "text", ["", "{", "[]", '{"format": 1}', "[" * 10**5, STORED.replace('"version": 1', '"version": 2')], ids=range(6)
)
def test_what_is_no_certificate_gets_a_located_error(text):
    with pytest.raises(SpecError, match=r"^c\.json:\d+:\d+"):
        check_certificate(text, network(), "c.json")


def places(part):
    for key in part if isinstance(part, dict) else range(len(part)) if isinstance(part, list) else ():
        yield part, key
        yield from places(part[key])


@pytest.mark.parametrize("seed", range(40))
def test_no_false_claim_passes_however_the_rest_is_changed(seed):
    rng = random.Random(seed)
    data = problem((graph_problem if seed % 2 else integer_program)(rng))
    best, sign, text = optimum(data), data.problem.sign, certificate_text(data, solve(data, [], 60, prove=True))
    if best is None:
        best = sign * 10**999  # Any solution is then a false claim.
    lies = [{"value": str(best - sign), "bound": None}]
    lies += [{"bound": str(best + sign * Fraction(1, 1000))}, {"infeasible": True}] if abs(best) < 10**999 else []
    for _ in range(40):
        claims = json.loads(text)
        for _ in range(rng.randint(0, 3)):
            part, key = rng.choice([each for each in places(claims) if each[1] not in ("format", "version")])
            near = [
                rng.randint(-1, 9),
                str(rng.randint(-9, 9)),
                "-1/3",
                "1e9",
                "empty",
                None,
                [],
                {},
                0.5,
                True,
                10**30,
            ]
            part[key] = rng.choice(near)
            if isinstance(part, list) and rng.random() < 0.3:
                del part[key]
        assert not check_certificate(json.dumps(claims | rng.choice(lies)), data).valid


def test_checking_imports_no_solver():
    script = f"""
import sys
class Uninstalled:
    def find_spec(self, name, *_):
        if name in ["pyscipopt", "highspy", "z3", "flint", "scipy"]:
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Uninstalled())
from approxspec.cli.main import main
sys.argv = ["approxspec", "check", {str(FOLDER / "version_1.json")!r}, {str(FOLDER / "network.spec")!r}]
sys.exit(main())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0 and "89/6" in done.stdout, done.stderr


LARGE = """problem P {
  given w[1..3000]: int
  let heavy = {v for v in 1..3000 if w[v] > 5}
  assume all(w[v] >= 0 for v in 1..3000)
  find s: subset of 1..3000
  require all(v in s for v in heavy)
  minimize sum(w[v] for v in s)
}
instance i: P { w[v in 1..3000] = v mod 7 }"""


def test_formulas_constants_and_solutions_are_checked_without_columns(monkeypatch):
    spec = approxspec.loads(LARGE)
    solved = spec.solve(instance="i", certificate=True)
    assert (solved.value, solved.optimal_by) == (6 * 428, "certificate")  # 6, 13, …, 2995 weigh 6 each.
    start = Grounder.__init__

    def only_to_propose(self, circuit, decisions, state=None):
        assert decisions is not None
        start(self, circuit, decisions, state)

    monkeypatch.setattr(Grounder, "__init__", only_to_propose)
    instance = load_text(LARGE).instances["i"]
    assert check_certificate(solved.certificate, Inputs(instance.problem.target, instance).bind_plainly()).optimal


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("row", ["count(s) + c <= 4", "all(v in s implies c != v for v in 1..3)", "2 * count(s) < 7"])
def test_every_row_of_a_level_is_proved(level, row):
    data = problem(f"find s: subset of 1..4 find c: 1..3 require {row} maximize sum(v in s and c == 2 for v in 1..4)")
    prove_whole_model(data, lower(data, level=level))
