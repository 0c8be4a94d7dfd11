"""Takes a statement, or an instance to solve, check or export, runs it in a child process, and gives its result."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..compiler.evaluation.evaluator import evaluate
from ..compiler.loader import Program, is_rival
from ..compiler.runtime.numbers import Undecided
from ..compiler.runtime.operators import ordered
from ..grammar import syntax as ast
from ..grammar.errors import SpecError
from ..grammar.quoting import one_line
from .inputs import Inputs
from .reports.records import FINE, INTERRUPTED, NO_ANSWER, WRONG
from .results import Check, Counterexample, Export, Guarantee, Result, Solution, Verification, WorstCase
from .settings import Settings

if TYPE_CHECKING:  # Each start would pay for these imports.
    from ..timeouts.child_process import Work
    from ..verify import verdicts as verifier

R = TypeVar("R", bound=Result)


def supervised(work: Work[R], blank: R, settings: Settings, where: ast.Node) -> R:
    from ..timeouts.child_process import Status, isolated

    started = time.monotonic()
    try:
        outcome = isolated(work, settings.time_limit, settings.progress)
    except SpecError as error:
        raise error.at(where.span) from None
    result = replace(outcome.result or blank, seconds=time.monotonic() - started)
    if outcome.status is Status.TIMED_OUT:
        return replace(result, notes=(*result.notes, f"stopped at the time limit of {settings.time_limit:g} s"))
    if outcome.status is Status.INTERRUPTED:
        return replace(result, exit_code=INTERRUPTED, notes=(*result.notes, "interrupted"))
    return replace(result, error=outcome.failure or result.error)


def solve(program: Program, inputs: Inputs, settings: Settings, statement: ast.Solve | None = None) -> Solution:
    inputs.check_names()
    problem, algorithm = inputs.problem, inputs.algorithm
    offered = {name: each for name, each in program.algorithms(problem).items() if not is_rival(each)}
    if algorithm is None and not settings.bound:
        known = ", ".join(offered) or "this problem has none"
        raise SpecError("only an algorithm can run without a bound", None, f"name one with --algorithm: {known}")
    axes = {find.name: tuple(axis.source.span.text for axis in find.axes) for find in problem.all(ast.Find)}
    title = f"solve {problem.name}" + (f" with {algorithm.name}" if algorithm else "")
    blank = Solution(
        statement=one_line(statement) if statement else title,
        problem=problem.name,
        algorithm=algorithm.name if algorithm else None,
        _source=problem.span.text,
        _axes=axes,
    )

    def work(report: Callable[[Solution], None]) -> Solution:
        from .solve_instance import Solving, Task

        task = Task(inputs, list(offered.values()), statement.expect if statement else None, blank=blank)
        return Solving(task, settings, report).finish()

    return supervised(work, blank, settings, statement or inputs.instance or problem)


def _named(call: ast.Ref[Any], names: list[str]) -> dict[str, ast.Expr]:
    return {argument.name or name: argument.value for name, argument in zip(names, call.arguments)}


def run_statement(program: Program, statement: ast.Statement, settings: Settings) -> Result:
    if isinstance(statement, ast.Solve):
        instance, call = statement.instance.target, statement.algorithm
        arguments = _named(call, [each.name for each in call.target.parameters]) if call else {}
        values = _named(statement.instance, list(instance.parameters))
        inputs = Inputs(
            instance.problem.target, instance, None, values, settings.reading, call.target if call else None, arguments
        )
        return solve(program, inputs, settings, statement)
    source = statement.family.target.problem.target.span.text if statement.family else ""
    blank: Result = (Verification if isinstance(statement, ast.Verify) else WorstCase)(
        statement=one_line(statement), _source=source
    )

    def work(report: Callable[[Result], None]) -> Result:
        from ..verify.driver import decide_statement
        from ..verify.options import Options

        options = Options(
            settings.time_limit,
            settings.seed,
            settings.jobs,
            settings.smt2,
            settings.cluster,
            settings.checkpoint,
            lambda found: report(_finding(blank, statement, found)),
        )
        found = decide_statement(statement, options)
        return _finding(blank, statement, found)

    return supervised(work, blank, settings, statement)


def _finding(
    blank: Any, statement: ast.Verify | ast.Worst, found: verifier.Verification | verifier.WorstCase
) -> Result:
    from ..verify import verdicts as verifier

    verdict, expectation = found.verdict, None
    code = {"unknown": NO_ANSWER, "refuted": WRONG}.get(verdict, FINE)
    if isinstance(found, verifier.Verification):
        own: dict[str, Any] = {
            "claim": found.claim,
            "counterexample": found.counterexample and Counterexample(found.counterexample),
        }
        if isinstance(statement, ast.Verify) and statement.expect_refuted:
            expectation = Guarantee("refuted", None if verdict == "unknown" else verdict == "refuted")
    else:
        own = {
            "value": found.value,
            "attained": found.attained,
            "witness": found.witness and Counterexample(found.witness),
        }
        if isinstance(statement, ast.Worst) and statement.expect is not None:
            expectation = Guarantee(one_line(statement.expect), _is_expected(found, statement.expect))
    if expectation is not None:
        code = expectation._exit_code
    shared = {
        name: getattr(found, name) for name in ("verdict", "scope", "reason", "method", "trusted", "notes", "proof")
    }
    result: Result = replace(blank, exit_code=code, _expectation=expectation, **shared, **own)
    return result


def _is_expected(found: verifier.WorstCase, expect: ast.Expr) -> bool | None:
    if found.verdict == "refuted" or found.value is None:
        return False if found.verdict == "refuted" else None
    try:
        wanted = evaluate(expect, {})
        if ordered(">", found.value, wanted):
            return False
        return None if found.verdict == "unknown" else ordered(">=", found.value, wanted)
    except Undecided:
        return None


def check(certificate: str, name: str, inputs: Inputs, settings: Settings) -> Check:
    inputs.check_names()
    blank = Check(statement=f"check {name}", reason="the check did not finish", _source=inputs.problem.span.text)

    def work(_: Callable[[Check], None]) -> Check:
        from ..certificates import check_certificate

        data = inputs.bind_plainly()
        found = check_certificate(certificate, data, name)
        fields = {each: getattr(found, each) for each in ("valid", "reason", "value", "bound", "optimal", "infeasible")}
        return replace(blank, exit_code=FINE if found.valid else WRONG, notes=tuple(data.notes), **fields)

    return supervised(work, blank, settings, inputs.problem)


def export(inputs: Inputs, path: Path | None, suffix: str, relax: bool, settings: Settings) -> Export:
    """Without a path, the result holds the readable form."""
    inputs.check_names()
    blank = Export(statement=f"compile {inputs.problem.name}")

    def work(_: Callable[[Export], None]) -> Export:
        from ..backends.exporters import export_model

        data = inputs.bind()[0]
        try:
            written = export_model(data, path, suffix, relax)
        except OSError as error:
            raise SpecError(f"cannot write the model: {error.strerror}") from None
        notes = (*data.notes, *written.notes)
        return replace(
            blank, exit_code=FINE, columns=written.columns, rows=written.rows, model=written.text, notes=notes
        )

    return supervised(work, blank, settings, inputs.problem)


def prepare(statements: Sequence[ast.Statement]) -> None:
    """Import once what the process of each of several statements would import anew."""
    solves = sum(isinstance(statement, ast.Solve) for statement in statements)
    modules = [".solve_instance", "..backends.search.solve", "highspy"] if len(statements) > 1 else []
    modules += ["..verify.driver", "z3"] if len(statements) - solves > 1 else []
    for module in modules:
        with contextlib.suppress(ImportError):  # The statement that needs it will say so.
            import_module(module, __package__)
