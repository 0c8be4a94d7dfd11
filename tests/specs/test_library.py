"""Every library file loads, is formatted, and passes its `solve` statements. `make verify-all` runs the proofs."""

from pathlib import Path

import pytest

import approxspec
from approxspec.api.catalogue import entries
from approxspec.api.settings import Settings
from approxspec.grammar import syntax as ast
from approxspec.grammar.formatter import format_spec

ROOT = Path(__file__).parents[2]
FILES = sorted((ROOT / "specs").rglob("*.spec"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_file_is_formatted_and_its_solves_pass(path):
    spec, text = approxspec.load(path), path.read_text(encoding="utf-8")
    assert format_spec(text) == text
    for result in spec._results([each for each in spec._program.statements if isinstance(each, ast.Solve)], Settings()):
        assert result.ok, result


@pytest.mark.parametrize("entry", list(entries()), ids=lambda entry: entry.name)
def test_each_problem_has_a_source_and_each_guarantee_a_check(entry):
    program = approxspec.load(entry.name)._program
    checks = [each for each in program.statements if isinstance(each, ast.Verify) and each.claim is None]
    checked = {call.name for each in checks for call in (each.subject, each.algorithm) if call}
    assert entry.summary and entry.source
    assert not [
        each.name for each in entry.algorithms if not each.about or (each.guarantees and each.name not in checked)
    ]
