"""What the verifier's tests share, and the examples that it must settle."""

from pathlib import Path

import pytest

from approxspec.backends.registry import load_plugin, registered_names
from approxspec.compiler.evaluation.evaluator import evaluate
from approxspec.compiler.loader import load_file, load_text
from approxspec.grammar import syntax as ast
from approxspec.verify import driver
from approxspec.verify.driver import decide_statement
from approxspec.verify.options import Options

EXAMPLES = Path(__file__).parents[2] / "examples"


def settle(statement, **options):
    return decide_statement(statement, Options(**options))


def verdict_of(text, **options):
    """Of the last statement. `use` finds the examples."""
    program = load_text(text, functions=registered_names(), directory=EXAMPLES)
    return settle(program.statements[-1], **options)


def without(monkeypatch, *names):
    """Takes these methods from the driver."""
    kept = tuple(method for method in driver.METHODS if method.__name__ not in names)
    assert len(kept) == len(driver.METHODS) - len(names)
    monkeypatch.setattr(driver, "METHODS", kept)


def assert_replays(result):
    assert result.verdict == "refuted", result.reason
    again = verdict_of(result.counterexample.spec)
    assert again.verdict == "refuted"
    assert again.counterexample.values == result.counterexample.values


@pytest.mark.parametrize(
    ("name", "fragment"),
    [
        ("vertex_cover", "verify"),
        ("greedy", "expect refuted"),
        ("networks", "verify"),
        ("own_code", "verify"),
        ("scheduling", "in_order"),
        ("scheduling", "by_lp_finish"),
        ("ordering", "on small"),
        ("ordering", "rows_times_columns"),
        ("every_size", "on every_"),
    ],
)
def test_examples(name, fragment):
    load_plugin(EXAMPLES / "own_code.py")
    program = load_file(EXAMPLES / f"{name}.spec", registered_names())
    statements = [each for each in program.statements if fragment in each.span.text and not isinstance(each, ast.Solve)]
    assert statements
    for statement in statements:
        result = settle(statement)
        if isinstance(statement, ast.Worst):
            assert (result.verdict, result.value) == ("proved", evaluate(statement.expect, {}))
        elif statement.expect_refuted:
            assert_replays(result)
        else:
            assert result.verdict == "proved", result.reason
