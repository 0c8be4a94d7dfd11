"""The scopes that the library's page and `list` give come from a run of the statements as they stand."""

import json
import runpy
from pathlib import Path

import pytest

import approxspec
from approxspec.api import catalogue, recorded_runs
from approxspec.api.recorded_runs import RESULTS, Scope, read_records, widest
from approxspec.api.settings import Settings
from approxspec.cli.main import main
from approxspec.compiler import loader
from approxspec.grammar.quoting import one_line

ROOT = Path(__file__).parents[2]
FILES = sorted([*loader.LIBRARY.glob("*.spec"), *loader.LIBRARY.glob("errata/*.spec")])
SCRIPT = runpy.run_path(str(ROOT / "docs" / "record_runs.py"))

TOY = """# Pick something.
# Source: none.
problem Toy {
  given S: set
  given w[S]: real >= 0
  find x: subset of S
  maximize sum(w[s] for s in x)
}
# Everything.
algorithm everything for Toy {
  x = S
  guarantee ALG == sum(w)
  guarantee ALG >= OPT
  guarantee ALG >= 0
  guarantee ALG > -1
}
algorithm rival_nothing for Toy { guarantee ALG >= OPT }
family every: Toy { any S  any w }
family two: Toy { S = 1..2  any w }
family few: Toy { S = 1..2  any w[S] in 0..1 }
verify everything on few: ALG >= 0
verify everything on few: ALG >= OPT
verify everything on two: ALG >= OPT
verify everything on every: ALG == sum(w)
verify everything on every: ALG >= -5
verify rival_nothing on two expect refuted
verify rival_nothing on few
"""


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_statement_has_passed_as_it_stands(path):
    now = [(one_line(each), SCRIPT["digest"](each), True) for each in approxspec.load(path)._program.statements]
    assert [(each.statement, each.digest, each.ok) for each in read_records(path)] == now, "run `make verify-changed`"


def test_each_guarantee_has_a_scope_and_each_record_a_file():
    unchecked = [(e.name, each.name) for e in catalogue.entries() for each in e.algorithms if None in each.evidence]
    assert not unchecked
    assert {path.stem for path in RESULTS.rglob("*.jsonl")} == {path.stem for path in FILES}


@pytest.fixture
def toy(tmp_path, monkeypatch):
    for module in (loader, catalogue, recorded_runs):
        monkeypatch.setattr(module, "LIBRARY", tmp_path)
    monkeypatch.setattr(recorded_runs, "RESULTS", tmp_path / "results")
    (tmp_path / "Toy.spec").write_text(TOY)
    return tmp_path / "Toy.spec"


def test_list_gives_the_widest_scope_of_a_run_and_no_rival(toy, capsys):
    assert not SCRIPT["run"](toy, Settings(), only_changed=False)
    records = read_records(toy)
    assert [each.ok for each in records] == [True] * 6 + [False]
    assert widest(records, "Toy.rival_nothing", "ALG >= OPT") is None
    assert widest(records, "Toy.everything", "ALG >= OPT").scope is Scope.ALL_NUMBERS
    capsys.readouterr()
    main(["list", "--json"])
    scopes = json.loads(capsys.readouterr().out)["scopes"]
    assert scopes == {"everything": ["every size", "all numbers up to a size", "finitely many cases", "not run"]}


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("x = S", "x  =  S  # All.", True),
        ("x = S", "x = S | {}", False),
        ("0..1", "0..2", False),
        (">= 0", "> 0", False),
    ],
)
def test_a_record_is_stale_once_anything_that_it_read_has_changed(old, new, same):
    before, after = (approxspec.loads(text)._program.statements[1] for text in (TOY, TOY.replace(old, new)))
    assert (SCRIPT["digest"](before) == SCRIPT["digest"](after)) == same


def test_a_plain_solve_is_offered_no_rival_of_the_library(toy, monkeypatch):
    from approxspec.api import solve_instance

    def refuse(task, *_):
        raise approxspec.SpecError(" ".join(each.name for each in task.algorithms))

    monkeypatch.setattr(solve_instance, "Solving", refuse)
    for spec, offered in [(approxspec.load(toy), "everything"), (approxspec.loads(TOY), "everything rival_nothing")]:
        with pytest.raises(approxspec.SpecError) as raised:
            spec.solve({"w": [1]})
        assert raised.value.cause == offered


def test_the_errata_page_has_every_refutation():
    page = (ROOT / "docs" / "errata.md").read_text(encoding="utf-8")
    for path in (loader.LIBRARY / "errata").glob("*.spec"):
        for each in approxspec.load(path)._program.statements:
            if getattr(each, "expect_refuted", False):
                assert one_line(each).removesuffix(" expect refuted") in page, "run `make docs`"
