"""Calls the deductive prover directly, with no concrete search before or after it."""

import os
from dataclasses import replace

from approxspec.backends.registry import registered_names
from approxspec.compiler.loader import load_text
from approxspec.verify.deductive import deductive_prover
from approxspec.verify.deductive.proof_search.condition_prover import ConditionProver
from approxspec.verify.goals.goal import Goal


def goal_of(text):
    """Of the last statement."""
    return Goal(load_text(text, functions=registered_names()).statements[-1])


def outcome_of(text):
    goal = goal_of(text)
    return deductive_prover.prove(goal, goal.claims)


def search_briefly(monkeypatch, work):
    """Most of a failure's time goes to searching on. `APPROXSPEC_FULL_SEARCH=1` lifts this limit."""
    if os.environ.get("APPROXSPEC_FULL_SEARCH"):
        return
    prove = ConditionProver.prove

    def limited(self, path, facts, goal, limits):
        return prove(self, path, facts, goal, replace(limits, work=min(limits.work, work)))

    monkeypatch.setattr(ConditionProver, "prove", limited)
    monkeypatch.setattr(deductive_prover, "breaking_state", lambda *_: {})
