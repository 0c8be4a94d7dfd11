"""The examples in the manual run, and print what it shows.

A block whose info string names a file is written to it. The `$` lines of a `console` block are run, and a `pycon`
block is a doctest. Timings are ignored, and `…` stands for any text.
"""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from approxspec.cli.main import main, parsers
from approxspec.compiler.typecheck.signatures import BUILTINS, STEPS
from approxspec.grammar.limits import DEFAULTS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def steady(text):
    return "\n".join(line.rstrip() for line in re.sub(r" *\[[\d.]+ s\]", "", text).strip().splitlines())


def printed(line, capfd):
    program, *words = shlex.split(line, comments=True)
    if program == "approxspec":
        main(words)
    else:
        subprocess.run([program, *words], check=True)
    out, err = capfd.readouterr()
    return out + err


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(kind in ("console", "pycon") for kind, _, _ in blocks(page))], ids=str
)
def test_examples_run(page, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, file, text in blocks(page):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif kind == "console":
            for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                pattern = ".*".join(re.escape(part.strip()) for part in steady(shown).split("…"))
                found = steady(printed(line, capfd))
                assert re.fullmatch(pattern, found, re.DOTALL), f"$ {line}\n{found}"
        elif kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.S)):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_source_paths_exist(page):
    text = page.read_text(encoding="utf-8")
    own = {file for _, file, _ in blocks(page)}
    for path in set(re.findall(r"`([a-z_]+(?:/[a-z_]+)*(?:\.py|/))`", text)) - own:
        found = (ROOT / path).exists() or any(next(ROOT.glob(f"{'*/' * depth}{path}"), None) for depth in (1, 2))
        assert found, path


def test_nothing_is_left_out_of_the_reference():
    commands, language = ((ROOT / "docs" / name).read_text() for name in ("commands.md", "language.md"))
    flags = {
        action.option_strings[0] for each in parsers()[1].values() for action in each._actions if action.option_strings
    }
    assert not [flag for flag in flags - {"-h", "--stdio"} if f"`{flag}" not in commands]
    assert all(f"| `{name}` | {default:,} |" in commands for name, (default, _) in DEFAULTS.items())
    assert not [name for name in (*BUILTINS, *STEPS) if not re.search(rf"`[^`\n]*\b{name}\b", language)]
    assert all(f"docs/{page.name}" in (ROOT / "README.md").read_text() for page in PAGES[1:])


def test_the_written_pages_are_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "docs" / "library.py", tmp_path], check=True)
    for name in ("library.md", "errata.md"):
        assert (tmp_path / name).read_bytes() == (ROOT / "docs" / name).read_bytes(), "run `make docs`"
