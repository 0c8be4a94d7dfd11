import ast
import random
import re
from fractions import Fraction

import pytest
from lark import Lark
from syntax_trees import shape

from approxspec.grammar import syntax as s
from approxspec.grammar.errors import LimitError, SpecError
from approxspec.grammar.parser import GRAMMAR, STARTS, parse, parse_expression
from approxspec.grammar.quoting import one_line
from approxspec.grammar.tokens import RESERVED


def test_the_filter_of_greedily_is_the_only_conflict(caplog):
    with caplog.at_level("DEBUG", logger="lark"):
        Lark(GRAMMAR.read_text(encoding="utf-8"), parser="lalr", lexer="basic", start=STARTS, debug=True)
    rules = re.findall(r"conflict for terminal (\w+).*\n.* <(\w+) :", caplog.text)
    assert set(rules) == {("IF", "greedily")} and len(rules) == caplog.text.count("conflict")


@pytest.mark.parametrize(
    ("plain", "bracketed"),
    [
        ("if a then b else c implies d", "if a then b else (c implies d)"),
        ("a implies b implies c or d", "a implies (b implies (c or d))"),
        ("a or b and not c == d", "a or (b and (not (c == d)))"),
        ("x not in 1..n | S", "x not in (1..(n | S))"),
        ("A | B & C - D", "A | (B & (C - D))"),
        ("a - b - c * d div e mod f", "(a - b) - (((c * d) div e) mod f)"),
        ("-a^-b^c", "-(a^(-(b^c)))"),
        ("e.u[1]^f(x).v", "((e.u)[1])^((f(x)).v)"),
    ],
)
def test_precedence(plain, bracketed):
    assert shape(parse_expression(plain)) == shape(parse_expression(bracketed))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("007", 7),
        ("0.1", Fraction(1, 10)),
        ("1e-5", Fraction(1, 100_000)),
        ("2.50E2", 250),
        ("1" + "0" * 40, 10**40),
        ("true", True),
        (r'"a\n\u00fc # \""', 'a\nü # "'),
    ],
)
def test_literals_are_exact(text, value):
    assert shape(parse_expression(text).value) == shape(value)


def test_a_quoted_piece_loses_its_comments_and_keeps_its_texts():
    assert one_line(parse_expression('a ==  # "why\n\t"x  # y"')) == 'a == "x  # y"'


def test_long_chains_keep_their_value():
    def value(node):
        if isinstance(node, s.Constant):
            return node.value
        return value(node.left) + {"+": 1, "-": -1}[node.op] * value(node.right)

    rng = random.Random(0)
    for length in (3, 25, 26, 1000):
        terms = [f"{rng.choice('+-')}{rng.randrange(100)}" for _ in range(length)]
        assert value(parse_expression("5" + "".join(terms))) == 5 + sum(map(ast.literal_eval, terms))


@pytest.mark.parametrize("word", sorted(RESERVED))
def test_a_reserved_word_is_named_as_such(word):
    with pytest.raises(SpecError, match=f"`{word}` is a reserved word"):
        parse(f"problem P {{ given {word}: int }}")


@pytest.mark.parametrize("word", ["from", "to", "as", "by", "add", "min", "probability", "refuted", "größe", "मान"])
def test_any_other_word_is_a_name(word):
    given, objective = parse(f"problem P {{ given {word}: int minimize {word} }}").items[0].members
    assert given.name == objective.value.id == word


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("problem P {\n  given n: int\n", (1, 11), "never closed"),
        ("problem P {\n  require x = 1\n}", (2, 13), "write `==`"),
        ("problem P {\r\n  require x ≤ 1\r\n}", (2, 13), "write `<=`"),
        ("problem P { minimize 2x }", (1, 22), "write a product"),
        ("problem P { minimise x }", (1, 13), "did you mean `minimize`"),
        ('use "a', (1, 5), "never closed"),
        (r'use "C:\data"', (1, 8), "JSON's escapes"),
        ("problem P { minimize sum(x] }", (1, 27), "add `)`"),
    ],
)
def test_syntax_errors_are_located_and_explained(text, place, message):
    with pytest.raises(SpecError) as caught:
        parse(text)
    assert (caught.value.location.line, caught.value.location.column) == place
    assert message in str(caught.value)


@pytest.mark.parametrize("text", ["(" * 5000 + "1" + ")" * 5000, "-" * 5000 + "1", "1e999999999"], ids="(-e")
def test_huge_input_meets_a_limit(text):
    with pytest.raises(LimitError):
        parse_expression(text)
