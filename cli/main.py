"""The `approxspec` command. It reads its arguments before it imports anything heavy."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

_PROBLEM = "a library name, or a .spec file"


def _seconds(text: str) -> float:
    if not 0 < float(text) < 1e9:
        raise ValueError(text)
    return float(text)


def _count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


_seconds.__name__, _count.__name__ = "number of seconds", "count"


def _running(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print one JSON object for each statement")
    add("--time-limit", type=_seconds, default=60, metavar="SECONDS", help="for each statement (default 60)")
    add("--seed", type=int, default=0, metavar="N", help="for the coins (default 0)")
    add("--jobs", type=_count, default=1, metavar="N", help="processes for a verification (default 1)")
    add("--plugin", action="append", default=[], metavar="FILE.py", help="load Python functions")
    add("--report", metavar="OUT.html", help="write the results as one self-contained page")
    add("--limit", action="append", default=[], metavar="NAME=N", help="raise a limit on size")
    add = parser.add_argument_group("reading data files").add_argument
    add("--format", metavar="NAME", help="the data file's format")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a table's first row names its columns")
    add("--delimiter", metavar="CHARACTER", help="what separates a table's cells")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--sheet", metavar="NAME", help="of a workbook")


def _instance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help=_PROBLEM)
    parser.add_argument("data", metavar="DATA", nargs="?", help="a data file; without it, the spec's own instance")
    parser.add_argument("--instance", metavar="NAME", help="pick one of the spec's instances")
    fills = "fill a given or a parameter; NAME=@FILE reads it from a file"
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=fills)


def _verifying(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("verifying").add_argument
    add("--counterexample", metavar="OUT.spec", help="write the first counterexample as a file that `run` replays")
    add("--explain", action="store_true", help="print each condition of a proof, with the facts that it used")
    add("--smt2", metavar="DIR", help="save the queries")
    add("--cluster", metavar="ADDRESS", help="spread the structures over a Dask cluster")
    add("--checkpoint", metavar="DIR", help="remember settled structures, so that a sweep can resume")


def parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    about = "Solve optimisation problems with certified bounds, and prove the guarantees of approximation algorithms."
    top = argparse.ArgumentParser(prog="approxspec", description=about, epilog="New here? Try `approxspec tour`.")
    top.add_argument("--version", action="store_true", help="print the version")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, does: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=does, description=does[0].upper() + does[1:] + ".", allow_abbrev=False)

    run = command("run", "run the statements of .spec files, in order")
    run.add_argument("files", metavar="FILE.spec", nargs="+")
    solve = command("solve", "solve one instance")
    _instance(solve)
    solve.add_argument("--algorithm", metavar="NAME", help="run this algorithm alone")
    solve.add_argument("--no-bound", action="store_true", help="with --algorithm: spend nothing on a bound")
    solve.add_argument("--certificate", metavar="OUT", help="write a certificate for `check`")
    solve.add_argument("--prove", action="store_true", help="certify optimality by a branch-and-bound tree")
    solve.add_argument("-o", "--output", metavar="OUT", help="write the solution as .csv or .json")
    solve.add_argument("--table", metavar="NAME", help="the one decision or `let` that goes into the CSV")
    verify = command("verify", "run only the `verify` and `worst` statements")
    verify.add_argument("problem", metavar="PROBLEM", help=_PROBLEM)
    verify.add_argument("--algorithm", metavar="NAME", help="only those about this algorithm")
    compile_ = command("compile", "write an instance's model, or print it in readable form")
    _instance(compile_)
    compile_.add_argument("-o", "--output", metavar="OUT", help="a .lp, .mps or .smt2 file")
    compile_.add_argument("--relax", action="store_true", help="drop integrality")
    check = command("check", "check a certificate in exact arithmetic, without any solver")
    check.add_argument("certificate", metavar="CERTIFICATE")
    _instance(check)
    for each in (run, solve):
        each.add_argument("--tolerance", metavar="T", help="stop every `relax` within this share of its bound")
    for each in (run, verify):
        _verifying(each)
    for each in (run, solve, verify, compile_, check):
        _running(each)
    command("list", "list the library").add_argument("--json", action="store_true", help="one object for each problem")
    command("show", "print a library problem's source").add_argument("problem", metavar="PROBLEM")
    fmt = command("fmt", "format .spec files in place; without any, standard input")
    fmt.add_argument("files", metavar="FILE.spec", nargs="*")
    fmt.add_argument("--check", action="store_true", help="change nothing; exit 1 if a file is not formatted")
    command("lsp", "run the language server").add_argument("--stdio", action="store_true", help="the default")
    command("tour", "show a solve, a proof and a counterexample")
    return top, dict(commands.choices)


def _interrupt(*_: object) -> NoReturn:
    raise KeyboardInterrupt


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    top, commands = parsers()
    if not words or words[0] not in commands:
        if top.parse_args(words).version:
            from importlib.metadata import version

            print("approxspec", version("approxspec"))
            return 0
        top.print_help(sys.stderr)
        return 2
    options = commands[words[0]].parse_intermixed_args(words[1:])
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its threads cost time at each start, and memory under a cap.
    handlers = {each: signal.signal(each, _interrupt) for each in (signal.SIGINT, signal.SIGTERM)}
    try:
        gc.disable()  # Imports make many objects, and no garbage.
        from .commands import dispatch

        gc.freeze()
        gc.enable()
        return dispatch(words[0], options)
    except KeyboardInterrupt:
        return 130
    finally:
        for each, handler in handlers.items():
            signal.signal(each, handler)
