"""`load` and `loads`, and the `Spec` that they give, whose methods solve, check and verify."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from ..backends.registry import registered_names
from ..compiler import loader as programs
from ..compiler.binding.input_schema import schema_of
from ..compiler.runtime.operators import rational
from ..compiler.runtime.python_values import from_python
from ..formats.common.schema import ReadOptions
from ..grammar import syntax as ast
from ..grammar.errors import Location, SpecError, suggest
from . import dispatch as statements
from .inputs import Inputs
from .label_codec import Labels
from .python_inputs import givens_from_python
from .reports.records import INTERRUPTED
from .results import Check, Result, Solution, Verification, WorstCase
from .settings import Settings

T = TypeVar("T")
R = TypeVar("R", bound=Result)


def load(source: str | os.PathLike[str]) -> Spec:
    """A library problem by its name, or a .spec file."""
    if (
        isinstance(source, str)
        and source.isidentifier()
        and (source in programs.library_names() or not Path(source).is_file())
    ):
        return Spec(programs.load_library(source, registered_names()))
    return Spec(programs.load_file(source, registered_names()))


def loads(text: str) -> Spec:
    """A spec from its text. Paths in it are relative to the working directory."""
    return Spec(programs.load_text(text, functions=registered_names()))


def _unless_interrupted(result: R) -> R:
    if result.exit_code == INTERRUPTED:
        raise KeyboardInterrupt
    return result


class Spec:
    """`data` is a file's path; a dict by given or parameter; or a graph, a frame or rows for the only table.

    `values` is such a dict too, and overrides `data`. In a dict, a `pathlib.Path` is read as a file. Without
    `data`, `instance` names one of the spec's own. Time limits are in seconds, for each statement.
    """

    def __init__(self, program: programs.Program) -> None:
        self._program = program

    def __repr__(self) -> str:
        return f"<Spec {self._program.file.source.name}: {', '.join(self._program.problems)}>"

    def solve(
        self,
        data: Any = None,
        values: Mapping[str, Any] | None = None,
        *,
        instance: str | None = None,
        algorithm: str | None = None,
        time_limit: float = 60,
        seed: int = 0,
        tolerance: Any = None,
        certificate: bool = False,
        prove: bool = False,
        bound: bool = True,
        format: str | None = None,
    ) -> Solution:
        """The optimum, or the best solution and bound in the time; with `algorithm`, that algorithm alone.

        With `bound=False` the algorithm runs and its solution is rechecked, and nothing is spent on a bound.
        Ctrl-C gives the best result so far.
        """
        labels = Labels()
        inputs = self._inputs(data, values, instance, algorithm, ReadOptions(format), labels)
        exact = None if tolerance is None else rational(from_python(tolerance))
        settings = Settings(time_limit, seed, exact, certificate or prove, prove, bound)
        return replace(statements.solve(self._program, inputs, settings), _labels=labels)

    def check(
        self,
        certificate: str | os.PathLike[str],
        data: Any = None,
        values: Mapping[str, Any] | None = None,
        *,
        instance: str | None = None,
        time_limit: float = 60,
        format: str | None = None,
    ) -> Check:
        """`certificate` is a `Solution.certificate`, or the path of a file."""
        from ..formats.common.decoding import read_text

        is_text = isinstance(certificate, str) and certificate.lstrip().startswith("{")
        text, name = (
            (str(certificate), "<certificate>") if is_text else (read_text(Path(certificate)), str(certificate))
        )
        inputs = self._inputs(data, values, instance, None, ReadOptions(format), Labels())
        return _unless_interrupted(statements.check(text, name, inputs, Settings(time_limit)))

    def verify(
        self, algorithm: str | None = None, *, time_limit: float = 60, seed: int = 0, jobs: int = 1
    ) -> list[Verification | WorstCase]:
        """The `verify` and `worst` statements, or those about one algorithm."""
        results = self._results(self._claims(algorithm), Settings(time_limit, seed, jobs=jobs))
        return [each for each in map(_unless_interrupted, results) if isinstance(each, Verification | WorstCase)]

    def run(self, *, time_limit: float = 60, seed: int = 0, jobs: int = 1) -> list[Solution | Verification | WorstCase]:
        """Every statement, in order."""
        results = self._results(list(self._program.statements), Settings(time_limit, seed, jobs=jobs))
        return [
            each for each in map(_unless_interrupted, results) if isinstance(each, Solution | Verification | WorstCase)
        ]

    def _results(self, chosen: list[ast.Statement], settings: Settings) -> Iterator[Result]:
        statements.prepare(chosen)
        return (statements.run_statement(self._program, statement, settings) for statement in chosen)

    def _claims(self, algorithm: str | None) -> list[ast.Statement]:
        claims = [each for each in self._program.statements if not isinstance(each, ast.Solve)]
        if algorithm is None:
            return list(claims)
        about = {
            each: {call.name for call in (each.algorithm, getattr(each, "subject", None)) if call} for each in claims
        }
        if not any(algorithm in names for names in about.values()):
            fix = suggest(algorithm, set[str]().union(*about.values()))
            raise SpecError(f"no `verify` or `worst` statement is about `{algorithm}`", self._location, fix)
        return [each for each in claims if algorithm in about[each]]

    @property
    def _location(self) -> Location:
        return Location(self._program.file.source.name)

    def _pick(self, kind: str, name: str, known: Mapping[str, T]) -> T:
        if name not in known:
            fix = suggest(name, known) or (f"the {kind}s are {', '.join(known)}" if known else None)
            raise SpecError(f"there is no {kind} `{name}`", self._location, fix)
        return known[name]

    def _problem(self, algorithm: str | None, has_data: bool) -> ast.Problem:
        program = self._program
        found = [each for each in program.own if isinstance(each, ast.Problem)] or list(program.problems.values())
        instances = [each for each in program.own if isinstance(each, ast.Instance)]
        if len(instances) == 1 and not has_data:
            return instances[0].problem.target
        for narrower in (
            [each for each in found if each.name == Path(program.file.source.name).stem],
            [each for each in found if algorithm in program.algorithms(each)],
        ):
            found = narrower or found
        if len(found) != 1:
            cause = f"the spec has {len(found)} problems" + (
                f": {', '.join(each.name for each in found)}" if found else ""
            )
            raise SpecError(cause, self._location, "pick an instance of one with --instance NAME" if found else None)
        return found[0]

    def _default_instance(self, problem: ast.Problem, values: Mapping[str, Any]) -> ast.Instance | None:
        givens, program = problem.all(ast.Given), self._program
        complete = all(schema_of(given, givens).optional or given.name in values for given in givens)
        instances = list(program.instances_of(problem).values())
        instances = [each for each in instances if each in program.own] or instances
        # Data of the user's own must not mix with a sample instance.
        is_bulk = any(not isinstance(value, ast.Expr | int | float | str) for value in values.values())
        in_library = program.file.source.path is not None and program.file.source.path.parent == programs.LIBRARY
        # A file for one given, which is not enough alone, overrides the spec's only instance.
        is_plain = all(isinstance(value, Path | ast.Expr | int | float | str) for value in values.values())
        if is_plain and len(instances) == 1 and not complete and not in_library:
            return instances[0]
        if not instances or is_bulk or (complete and values and (in_library or len(instances) > 1)):
            return None
        if len(instances) > 1:
            cause = f"`{problem.name}` has {len(instances)} instances: {', '.join(each.name for each in instances)}"
            raise SpecError(cause, self._location, "name a data file, or pick one with --instance NAME")
        return instances[0]

    def _inputs(
        self,
        data: Any,
        values: Mapping[str, Any] | None,
        instance: str | None,
        algorithm: str | None,
        reading: ReadOptions,
        labels: Labels,
    ) -> Inputs:
        named = None if instance is None else self._pick("instance", instance, self._program.instances)
        problem = named.problem.target if named else self._problem(algorithm, data is not None)
        path = Path(data) if isinstance(data, str | os.PathLike) else None
        merged = {
            **givens_from_python(problem, None if path else data, labels),
            **givens_from_python(problem, values, labels),
        }
        if named is None and data is None:
            named = self._default_instance(problem, merged)
        chosen = None if algorithm is None else self._pick("algorithm", algorithm, self._program.algorithms(problem))
        names = {each.name for each in chosen.parameters} if chosen else set()
        arguments = {name: merged.pop(name) for name in list(merged) if name in names}
        return Inputs(problem, named, path, merged, reading, chosen, arguments)
