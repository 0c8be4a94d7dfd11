"""The library's functions that need no `use`, whether Python or a .spec file holds them."""

import re

import pytest

from approxspec.backends import registry
from approxspec.backends.registry import lookup, registered_names
from approxspec.compiler import public_functions
from approxspec.compiler.loader import LIBRARY, load_text
from approxspec.compiler.public_functions import PUBLIC
from approxspec.grammar.errors import SpecError
from approxspec.verify.driver import decide_statement
from approxspec.verify.goals.goal import Goal
from approxspec.verify.options import Options
from approxspec.verify.pathwise.checkpoints import _file_name

LIBRARY_FILE = """
function twice(x) { return 2 * x }
function doubled(x) { return twice(x) }
"""
LEMMA = "lemma l { any x in 0..9  show doubled(x) == 2 * x }\nverify l"


def test_each_public_name_has_one_home():
    texts = [path.read_text(encoding="utf-8") for path in LIBRARY.rglob("*.spec")]
    homes = [name for text in texts for name in re.findall(r"^function (\w+)", text, re.MULTILINE)]
    homes += registry._library_modules()
    assert len(PUBLIC) == 79
    assert sorted(name for name in homes if name in PUBLIC) == sorted(PUBLIC)


def test_each_public_name_resolves():
    calls = []
    for name in sorted(PUBLIC):
        path = public_functions.file_of(name)
        found = path and re.search(rf"^function {name}\(([^)]*)\)", path.read_text(encoding="utf-8"), re.MULTILINE)
        calls.append(f"{name}({', '.join('0' for _ in re.findall('[^, ]+', found[1] if found else ''))})")
    lemmas = "\n".join(f"lemma l{i} {{ show {call} == {call} }}" for i, call in enumerate(calls))
    assert len(load_text(lemmas, functions=registered_names()).own) == 79


@pytest.fixture
def home(tmp_path, monkeypatch):
    path = tmp_path / "Doubling.spec"
    path.write_text(LIBRARY_FILE)
    monkeypatch.setattr(public_functions, "_files", lambda: {"doubled": path, "twice": path})
    for module in (public_functions, registry):
        monkeypatch.setattr(module, "PUBLIC", {"doubled"})
    yield path
    registry._in_the_language.cache_clear()


def statement(text, functions=()):
    return load_text(text, functions=functions).statements[-1]


def test_it_is_verified_exactly(home):
    lemma = "lemma l { given x: real  show doubled(x) == FACTOR * x }\nverify l"
    assert decide_statement(statement(lemma.replace("FACTOR", "2")), Options()).verdict == "proved"
    assert decide_statement(statement(lemma.replace("FACTOR", "3")), Options()).verdict == "refuted"


def test_it_is_found_outside_a_file(home):
    assert lookup("doubled")(4) == 8
    assert lookup("twice") is None


def test_other_functions_need_use(home):
    with pytest.raises(SpecError, match="there is no function `twice`"):
        statement(LEMMA + "\nlemma m { show twice(1) == 2 }")


def test_a_users_own_hides_it(home):
    own = statement("function doubled(x) { return x }\n" + LEMMA)
    assert decide_statement(own, Options()).verdict == "refuted"
    assert Goal(statement(LEMMA, {"doubled"})).called == {"doubled"}


def test_a_checkpoint_follows_its_text(home):
    before = _file_name(2, Goal(statement(LEMMA)), [])
    assert _file_name(2, Goal(statement(LEMMA)), []) == before
    home.write_text(LIBRARY_FILE.replace("2 * x", "x + x"))
    assert _file_name(2, Goal(statement(LEMMA)), []) != before
