"""Proofs that need each kind of step of the search, and each kind of value."""

from pathlib import Path

import pytest

from approxspec.compiler.loader import load_file
from approxspec.verify.deductive.deductive_prover import prove
from approxspec.verify.goals.goal import Goal

STATEMENTS = load_file(Path(__file__).with_name("textbook.spec")).statements


@pytest.mark.parametrize("statement", STATEMENTS, ids=lambda statement: statement.span.text)
def test_a_textbook_proof_goes_through(statement):
    goal = Goal(statement)
    assert prove(goal, goal.claims).failures == []
