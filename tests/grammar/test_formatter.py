import random

import pytest
from syntax_trees import EXAMPLES, shape

from approxspec.grammar.errors import SpecError
from approxspec.grammar.formatter import format_spec
from approxspec.grammar.parser import parse
from approxspec.grammar.tokens import source_of, tokenize


def comments(text):
    return [token.text.rstrip() for token in tokenize(source_of(text, "")) if token.type == "COMMENT"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_are_in_the_standard_style(path):
    text = path.read_text(encoding="utf-8")
    assert format_spec(text) == text
    assert format_spec("\r\n".join(line.lstrip() + " " for line in text.splitlines())) == text


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_any_layout_keeps_its_meaning_and_comments(path):
    rng = random.Random(0)
    tokens = [token.span.text for token in tokenize(source_of(path.read_text(encoding="utf-8"), ""))]
    gaps = [" ", " ", "\t", "\n", "\n\n\n\n", " ; ", ";# note {\n", "\n   # alone \n"]
    text = "".join(token + ("\n" if token[0] == "#" else rng.choice(gaps)) for token in tokens)
    formatted = format_spec(text)
    assert shape(parse(formatted).items) == shape(parse(text).items)
    assert comments(formatted) == comments(text)
    assert format_spec(formatted) == formatted


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", ""),
        ("\n\n  # only this", "# only this\n"),
        ("instance a:P{n=- 1;S={ 1 ,2 };}", "instance a: P { n = -1; S = {1, 2} }\n"),
        ("instance a : P { }#c", "instance a: P {}  #c\n"),
        ("worst 3/2*f (x) [1]/a-b ^ -2 on F", "worst 3/2 * f(x)[1] / a - b^-2 on F\n"),
        ("lemma l{show not(any (x for x in[1 .. 2]))}", "lemma l { show not (any(x for x in [1..2])) }\n"),
        (
            "algorithm a for P{\n\nwhile x\nand y{\ngreedily add(u,v)to c by min-w\nif z\n# end\n}\n}",
            "algorithm a for P {\n  while x\n    and y {\n    greedily add (u, v) to c by min -w\n      if z\n"
            "    # end\n  }\n}\n",
        ),
        (
            "function f(x){var(a,b)=x\nif a{return-1}else if{b}=={}{\nreturn[1]\n}\nelse{a[1]|={2}return(a)}}",
            "function f(x) { var (a, b) = x\n  if a { return -1 } else if {b} == {} {\n    return [1]\n  }\n"
            "  else { a[1] |= {2} return (a) } }\n",
        ),
        ("instance a: P {\nE = [\n(1,\n2),\n]\n}", "instance a: P {\n  E = [\n    (1,\n      2),\n  ]\n}\n"),
    ],
)
def test_layout(before, after):
    assert format_spec(before) == after


def test_bad_syntax_is_refused():
    with pytest.raises(SpecError, match=r"mine\.spec:1:11"):
        format_spec("problem P {", "mine.spec")
