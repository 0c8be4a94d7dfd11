"""The commands that run, solve, verify, compile and check."""

import io
import json
import re
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..api import dispatch as statements
from ..api.inputs import Inputs
from ..api.label_codec import Labels
from ..api.reports.records import NO_ANSWER
from ..api.settings import Settings
from ..api.spec import Spec, load
from ..backends.registry import load_plugin
from ..compiler.evaluation.evaluator import evaluate
from ..compiler.runtime.numbers import Rational, is_rational
from ..formats.common.decoding import read_text
from ..formats.common.schema import ReadOptions
from ..grammar import limits
from ..grammar import syntax as ast
from ..grammar.errors import SpecError
from ..grammar.parser import parse_expression
from ..timeouts.alarm import alarm
from . import files
from .console import Console, discard_output

# These would also parse, as a number or a difference.
_LABEL = re.compile(r"0[0-9]+|[^\W\d][\w ./-]*|[0-9]+(-[0-9]+)+")


def dispatch(command: str, options: Namespace) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    console = Console(getattr(options, "json", False), getattr(options, "explain", False))
    try:
        if command not in _COMMANDS:
            from .browsing import COMMANDS

            code = COMMANDS[command](options, console)
            sys.stdout.flush()
            return code
        _run_command(command, options, console)
    except SpecError as error:
        console.refuse(error)
    except BrokenPipeError:
        discard_output()
    except _TooSlow as error:
        console.refuse(error, NO_ANSWER)
    except (MemoryError, RecursionError) as error:
        console.refuse(
            SpecError("there was not enough memory" if isinstance(error, MemoryError) else "this is nested too deeply")
        )
    return console.exit_code


def _run_command(command: str, options: Namespace, console: Console) -> None:
    with limits.overridden(_limits(options.limit)):
        for name in ("report", "counterexample", "output", *(["certificate"] if command == "solve" else [])):
            files.check_target(getattr(options, name, None), _read_files(options), _SUFFIXES.get((command, name), ()))
        for plugin in options.plugin:
            load_plugin(Path(plugin))
        _COMMANDS[command](options, console)
    if options.report:
        from ..api.reports.html_report import page

        files.write(options.report, page(console.results))


class _TooSlow(BaseException):
    """The time limit passed while a spec was being parsed."""


def _loaded(name: str, options: Namespace) -> Spec:
    try:
        with alarm(time.monotonic() + options.time_limit + 1, _TooSlow):
            return load(name)
    except _TooSlow:
        raise _TooSlow(f"{name}: the time limit of {options.time_limit:g} s passed while it was read") from None


def _read_files(options: Namespace) -> list[str | None]:
    set_files = [each.partition("=@")[2] for each in getattr(options, "set", [])]
    named = [getattr(options, name, None) for name in ("problem", "data")]
    return [*named, *getattr(options, "files", []), *set_files, *options.plugin]


def _pairs(flag: str, texts: list[str]) -> dict[str, str]:
    if wrong := [text for text in texts if "=" not in text]:
        raise SpecError(f"{flag} needs NAME=VALUE, not `{wrong[0]}`")
    return {name.strip(): value for name, _, value in (text.partition("=") for text in texts)}


def _number(flag: str, text: str) -> Rational:
    value = evaluate(parse_expression(text, flag), {})
    if not is_rational(value) or value < 0:
        raise SpecError(f"{flag} needs a number that is not negative, not `{text}`")
    return value


def _limits(texts: list[str]) -> dict[str, int]:
    return {name: int(_number("--limit", value)) for name, value in _pairs("--limit", texts).items()}


def _settings(options: Namespace, console: Console) -> Settings:
    def given(name: str, convert: Callable[[str], Any]) -> Any:
        return None if getattr(options, name, None) is None else convert(getattr(options, name))

    return Settings(
        time_limit=options.time_limit,
        seed=options.seed,
        tolerance=given("tolerance", lambda text: _number("--tolerance", text)),
        certificate=bool(given("certificate", str)),
        prove=getattr(options, "prove", False),
        bound=not getattr(options, "no_bound", False),
        jobs=options.jobs,
        smt2=given("smt2", Path),
        cluster=given("cluster", str),
        checkpoint=given("checkpoint", Path),
        reading=ReadOptions(
            options.format, options.decimal, options.header, options.delimiter, options.encoding, options.sheet
        ),
        progress=console.progress,
    )


def _inputs(spec: Spec, options: Namespace, settings: Settings) -> Inputs:
    texts = _pairs("--set", options.set)
    algorithm = getattr(options, "algorithm", None)

    def inputs(values: dict[str, Any]) -> Inputs:
        return spec._inputs(options.data, values, options.instance, algorithm, settings.reading, Labels())

    givens = inputs(dict.fromkeys(texts, Path())).problem.all(ast.Given)
    members = {given.name for given in givens if _is_member(given)}
    return inputs({name: _typed(name, text, name in members) for name, text in texts.items()})


def _is_member(given: ast.Given) -> bool:
    kind = given.type
    if given.axes or not isinstance(kind, ast.DomainType) or kind.kind != "element":
        return False
    return not (isinstance(kind.source, ast.Binary) and kind.source.op == "..")


def _typed(name: str, text: str, is_member: bool) -> Any:
    """The value of one --set. A member of a set may be spelt as a data file spells it."""
    if text.startswith("@"):
        return Path(text[1:])
    if text.isidentifier() and text not in ("true", "false"):
        return text
    if is_member and _LABEL.fullmatch(text) and text not in ("true", "false"):
        return text
    try:
        return parse_expression(text, f"--set {name}")
    except SpecError:
        if is_member and text and text[0] not in '"([{':
            return text
        raise


def _run_all(work: list[tuple[Spec, ast.Statement]], options: Namespace, console: Console) -> None:
    from ..api.reports.summary import example_of

    settings = _settings(options, console)
    statements.prepare([statement for _, statement in work])
    if not work:
        print("note: there is no statement to run", file=sys.stderr)
    for spec, statement in work:
        if not console.goes_on():
            break
        try:
            console.show(statements.run_statement(spec._program, statement, settings))
        except SpecError as error:
            console.refuse(error)
    # An unexpected counterexample comes first, then an expected one, then the witness of a worst case.
    ranked = sorted(console.results, key=lambda each: (each.ok, getattr(each, "verdict", "") != "refuted"))
    if options.counterexample and (example := next(filter(None, map(example_of, ranked)), None)):
        files.write(options.counterexample, example.spec)


def _run(options: Namespace, console: Console) -> None:
    specs = [_loaded(name, options) for name in options.files]
    _run_all([(spec, statement) for spec in specs for statement in spec._program.statements], options, console)


def _verify(options: Namespace, console: Console) -> None:
    spec = _loaded(options.problem, options)
    _run_all([(spec, statement) for statement in spec._claims(options.algorithm)], options, console)


def _solve(options: Namespace, console: Console) -> None:
    spec, settings = _loaded(options.problem, options), _settings(options, console)
    solution = statements.solve(spec._program, _inputs(spec, options, settings), settings)
    console.show(solution)
    if options.certificate and solution.certificate is not None:
        files.write(options.certificate, solution.certificate)
    elif options.certificate:
        print("note: there is nothing to certify, so no certificate is written", file=sys.stderr)
    if options.output and solution._decisions is not None:
        from ..api.reports.csv_report import as_csv

        if options.output.lower().endswith(".json"):
            files.write(options.output, json.dumps(solution.to_json()) + "\n")
        else:
            text = as_csv(solution, options.table)
            files.write(options.output, text, "utf-8" if text.isascii() else "utf-8-sig")  # Else Excel misreads it.


def _check(options: Namespace, console: Console) -> None:
    spec, settings = _loaded(options.problem, options), _settings(options, console)
    text = read_text(Path(options.certificate))
    console.show(statements.check(text, options.certificate, _inputs(spec, options, settings), settings))


def _compile(options: Namespace, console: Console) -> None:
    spec, settings = _loaded(options.problem, options), _settings(options, console)
    inputs = _inputs(spec, options, settings)
    if options.output is None:
        result = statements.export(inputs, None, "", options.relax, settings)
        if result.ok and not options.json:
            print(result.model, flush=True)
            return
    else:
        with files.replacing(options.output) as draft:
            result = statements.export(inputs, draft, Path(options.output).suffix.lower(), options.relax, settings)
            if not result.ok and draft.is_file():
                draft.unlink()
    console.show(result)


_COMMANDS = {"run": _run, "solve": _solve, "verify": _verify, "check": _check, "compile": _compile}
_SUFFIXES = {("solve", "output"): (".csv", ".json"), ("compile", "output"): (".lp", ".mps", ".smt2")}
