"""A proof from invariants can be read: as text, as JSON, as a page and from Python."""

import json
from html import escape

import pytest

import approxspec
from approxspec.cli.main import main
from approxspec.verify import driver

SPEC = """problem Pick {
  given V: set
  given weight[V]: real >= 0
  find picked: subset of V
  maximize sum(weight[v] for v in picked)
}
algorithm add_up for Pick {
  var total = 0
  for v in V {
    invariant total >= 0 and "<b>" != "&"
    total += weight[v]
  }
  guarantee total >= 0
}
family every_set: Pick { any V  any weight }
verify add_up on every_set
"""
KEPT = "`invariant total >= 0` is kept by a round"


@pytest.fixture
def spec(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pick.spec").write_text(SPEC)
    return tmp_path / "pick.spec"


def test_a_proof_has_one_line_unless_it_is_explained(spec, capfd):
    assert main(["run", "pick.spec"]) == 0
    short = capfd.readouterr().out
    assert "  proof     from invariants; " in short
    assert KEPT not in short
    assert main(["verify", "pick.spec", "--explain", "--report", "page.html"]) == 0
    kept = capfd.readouterr().out.partition(f"  holds     pick.spec:10: {KEPT}\n")[2].partition("  holds ")[0]
    assert "by the type of `weight`" in kept
    assert "by `invariant total >= 0`" in kept
    page = (spec.parent / "page.html").read_text()
    assert escape(KEPT) in page
    assert "<li>by the type of `weight`</li>" in page
    assert "<b>" not in page


def test_python_and_json_have_each_condition(spec):
    (result,) = approxspec.load("pick.spec").verify()
    (kept,) = (step for step in result.proof if step.claim == KEPT)
    assert (kept.file, kept.line, kept.proved, kept.routine) == ("pick.spec", 10, True, False)
    written = result.to_json()
    assert written == json.loads(json.dumps(written))
    assert written["method"] == "from invariants"
    assert written["proof"][result.proof.index(kept)] == {**vars(kept), "facts": list(kept.facts)}


def test_a_line_that_is_not_proved_is_shown_with_a_state(spec, capfd, monkeypatch):
    monkeypatch.setattr(driver, "METHODS", (driver._by_short_search, driver._by_invariants))
    spec.write_text(
        SPEC.replace("total >= 0 and", "total != 7 and").replace("+= weight[v]", "= if total == 5 then 7 else 1")
    )
    assert main(["run", "pick.spec", "--report", "page.html"]) == 3
    for shown in (capfd.readouterr().out, (spec.parent / "page.html").read_text()):
        assert "pick.spec:10: `invariant total != 7` is kept by a round" in shown
        assert "total = 5" in shown
