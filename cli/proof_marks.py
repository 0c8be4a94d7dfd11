"""Takes a loaded file, and gives the lines of its proofs from invariants that are not proved, for an editor.

Only the deductive prover runs, in a child process. It reads the syntax tree, and runs neither an algorithm nor Python.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..api.reports.summary import grounds
from ..compiler.loader import Program
from ..grammar import syntax as ast
from ..grammar.errors import SpecError
from ..timeouts.child_process import Status, isolated

_SECONDS = 30


@dataclass(frozen=True)
class Mark:
    line: int
    message: str


class _Stale(Exception):
    """The text has changed."""


def unproved_lines(program: Program, is_current: Callable[[], bool]) -> list[Mark]:
    """It stops, and gives nothing, soon after `is_current` turns false."""

    def watch(_: object = None) -> None:
        if not is_current():
            raise _Stale

    marks: list[Mark] = []
    try:
        for statement in program.statements:
            watch()
            if isinstance(statement, ast.Verify) and not statement.expect_refuted:
                marks += _marks(statement, watch)
    except _Stale:
        return []
    return list(dict.fromkeys(marks))


def _marks(statement: ast.Verify, watch: Callable[[object], None]) -> list[Mark]:
    from ..verify.families.generation import sizes_vary
    from ..verify.goals.goal import Goal

    try:
        goal = Goal(statement)
        if not (sizes_vary(goal.owner) and (goal.has_proof or isinstance(goal.owner, ast.Lemma))):
            return []
        outcome = isolated(partial(_prove, statement), _SECONDS, watch)
    except SpecError as error:
        return [Mark(statement.span.location.line, f"not proved: {error.cause}")]
    if outcome.status is not Status.FINISHED:
        return [Mark(statement.span.location.line, f"not proved: {outcome.failure or f'{_SECONDS} s passed'}")]
    return outcome.result or []


def _prove(statement: ast.Verify, _: Callable[[list[Mark]], None]) -> list[Mark]:
    """A line of another file is marked at the statement."""
    from ..verify.deductive.deductive_prover import prove
    from ..verify.goals.goal import Goal

    goal, here, marks = Goal(statement), statement.span.location, []
    for step in prove(goal, goal.claims).failures:
        text = "\n".join([f"not proved: {step.claim}", *grounds(step)])
        is_here = step.file == here.file
        marks.append(Mark(step.line, text) if is_here else Mark(here.line, f"{step.file}:{step.line}: {text}"))
    return marks
