"""Checkpoints that the first release wrote, and damaged ones. The stored files are never written anew."""

import shutil
from pathlib import Path

import pytest
from test_verify_support import verdict_of

from approxspec.verify.pathwise import checkpoint_migration as migration
from approxspec.verify.pathwise.path_prover import Prover

STORED = Path(__file__).parent / "released_checkpoints"


@pytest.fixture
def resume(tmp_path, monkeypatch):
    """Gives the result, and how many structures were decided anew."""
    decide, seen = Prover.decide, []
    monkeypatch.setattr(Prover, "decide", lambda self, picks: seen.append(picks) or decide(self, picks))

    def run(name):
        seen.clear()
        if not any(tmp_path.iterdir()):
            shutil.copytree(STORED / name, tmp_path, dirs_exist_ok=True)
        return verdict_of((tmp_path / f"{name}_sweep.spec").read_text(), checkpoint=tmp_path), len(seen)

    return run


def test_a_sweep_that_calls_a_procedure_resumes(resume):
    result, decided = resume("procedure")
    assert (result.verdict, result.coverage.structures, decided, result.notes) == ("proved", 16, 16 - 10, ())


@pytest.mark.parametrize(
    ("name", "verdict", "cause"),
    [
        ("assume", "refuted", "`assume`"),
        ("symmetry", "proved", "options of `desk`"),
        ("strict", "refuted", "strict comparison"),
        ("solver", "proved", "SCIP"),
        ("lowering", "proved", "`abs`"),
    ],
)
def test_a_sweep_that_may_have_met_a_fault_starts_again(name, verdict, cause, resume, monkeypatch):
    monkeypatch.setattr("approxspec.verify.driver.Search.quick_test", lambda *_: None)
    result, decided = resume(name)
    assert (result.verdict, decided > 0) == (verdict, True)
    (note,) = result.notes
    assert note.startswith("the sweep starts again")
    assert cause in note
    assert verdict != "proved" or resume(name) == (resume(name)[0], 0)


@pytest.mark.parametrize(
    ("table", "name"), [("texts", "VertexCover.nemhauser_trotter"), ("code", "half_integral_cover")]
)
def test_a_rewritten_algorithm_gets_a_note(table, name, resume, tmp_path, monkeypatch):
    shutil.copytree(STORED / "procedure", tmp_path, dirs_exist_ok=True)
    if table == "texts":  # Another text also gives the file another name.
        next(tmp_path.glob("*.json")).rename(tmp_path / "other.json")
    monkeypatch.setitem(migration._released()[table], name, "another")
    result, decided = resume("procedure")
    assert (result.verdict, decided) == ("proved", 16)
    assert f"`{name.rpartition('.')[2]}` has been rewritten" in result.notes[0]
    assert resume("procedure")[0].notes == ()


@pytest.mark.parametrize(
    "damage", [lambda text: text[:40], lambda text: "[]", lambda text: text.replace(": 4", ": 3"), lambda text: ""]
)
def test_a_damaged_checkpoint_gets_a_note(damage, resume, tmp_path):
    shutil.copytree(STORED / "lowering", tmp_path, dirs_exist_ok=True)
    (file,) = tmp_path.glob("*.json")
    file.write_text(damage(file.read_text()))
    result, decided = resume("lowering")
    assert (result.verdict, decided, "is damaged" in result.notes[0]) == ("proved", 4, True)


def test_only_the_code_that_a_procedure_reaches_counts(tmp_path):
    def digest(text):
        (file := tmp_path / "module.py").write_text(text)
        return migration.code_digest("f", file)

    plain = digest("import a\nK = 2\ndef g(x):\n    y = x\n    return y * K\ndef f(x):\n    return g(x)\n")
    restyled = 'import b\nK: int = 2  # Two.\ndef g(x: int) -> int:\n    "Twice."\n    y: int = x\n    return y * K\n'
    restyled += "def unused():\n    pass\ndef f(x):\n    return g(\n x)\n"
    assert digest(restyled) == plain
    assert digest(restyled.replace("= 2", "= 3")) != plain
