import json
import re
import tomllib
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, String
from syntax_trees import EXAMPLES

from approxspec.cli.lexer import SpecLexer
from approxspec.compiler.typecheck.signatures import BUILTINS, STEPS
from approxspec.grammar.tokens import RESERVED, SOFT_KEYWORDS

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_pygments_reads_every_example(path):
    text = path.read_text(encoding="utf-8")
    tokens = list(SpecLexer().get_tokens(text))
    assert "".join(value for _, value in tokens) == text
    assert Error not in {kind for kind, _ in tokens}


def test_pygments_tells_words_apart():
    kinds = {value: kind for kind, value in SpecLexer().get_tokens('find inner: int sum(1..2.5) "#" मान # c')}
    assert [kinds[word] for word in ("find", "inner", "int", "sum")] == [Keyword, Name, Keyword.Type, Name.Builtin]
    assert [kinds[word] for word in ("2.5", '"#"', "मान", "# c")] == [Number, String.Double, Name, Comment.Single]


def test_a_soft_keyword_is_coloured_only_as_one():
    def kinds(text):
        return [kind for kind, value in SpecLexer().get_tokens(text) if value in ("var", "return", "f", "|=")]

    assert kinds("var x = 1 function f() { return -x }") == [Keyword, Name.Function, Keyword]
    assert kinds("given var: int  return[1] |= 2 * (var)") == [Name, Name, Operator, Name]


def test_the_entry_point_names_the_lexer():
    points = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["pygments.lexers"]
    assert EntryPoint("approxspec", points["approxspec"], "pygments.lexers").load() is SpecLexer


def test_the_textmate_grammar_knows_every_word():
    folder = ROOT / "editors" / "vscode"
    (entry,) = json.loads((folder / "package.json").read_text())["contributes"]["grammars"]
    grammar = json.loads((folder / entry["path"]).read_text())
    assert grammar["scopeName"] == entry["scopeName"]
    patterns = [rule["match"].replace(r"[\p{L}\p{M}\p{N}_]", r"\w") for rule in grammar["patterns"] if "match" in rule]

    def is_coloured(word):
        return any(re.match(pattern, f"{word}(") for pattern in patterns)

    assert [word for word in (*RESERVED, *SOFT_KEYWORDS, *BUILTINS, *STEPS) if not is_coloured(word)] == []
    assert not is_coloured("inner")
