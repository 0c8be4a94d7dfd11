"""Runs every statement of some library files, and records the outcomes in specs/results/.

Usage: python docs/record_runs.py [--changed] [--time-limit SECONDS] FILE…
"""

import argparse
import hashlib
import re
import sys
from pathlib import Path

import approxspec
from approxspec.api import dispatch
from approxspec.api.recorded_runs import Record, Scope, read_records, write_records
from approxspec.api.settings import Settings
from approxspec.grammar import syntax as ast
from approxspec.grammar.quoting import one_line
from approxspec.verify.families.generation import has_numbers, is_unbounded, sizes_vary
from approxspec.verify.goals.goal import Goal
from approxspec.verify.verdicts import BY_INVARIANTS

_TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|#.*|[\w.]+|\S')


def digest(statement):
    """Comments and layout do not count."""
    texts = (each.span.text for each in (*Goal(statement).declarations, statement))
    tokens = [token for text in texts for token in _TOKEN.findall(text) if not token.startswith("#")]
    return hashlib.sha256(" ".join(tokens).encode()).hexdigest()[:16]


def scope_of(family, result):
    if result.verdict != "proved":
        return Scope.TESTED
    if is_unbounded(family) or (result.method == BY_INVARIANTS and sizes_vary(family)):
        return Scope.EVERY_SIZE
    return Scope.ALL_NUMBERS if has_numbers(family) else Scope.FINITE


def record_of(statement, result):
    plain = one_line(statement), digest(statement), result.ok
    if not result.ok or not isinstance(statement, ast.Verify) or statement.expect_refuted:
        return Record(*plain)
    goal = Goal(statement)
    if not isinstance(goal.subject, ast.Algorithm):
        return Record(*plain)
    family, algorithm = goal.owner, goal.subject
    claims = set(map(one_line, goal.claims))
    guarantees = tuple(text for text in map(one_line, algorithm.guarantees) if text in claims)
    lines = "; ".join(one_line(line) for line in family.members)
    name = f"{algorithm.problem.name}.{algorithm.name}"
    return Record(*plain, scope_of(family, result), name, guarantees, f"{family.name} {{ {lines} }}")


def run(path, settings, only_changed):
    program = approxspec.load(path)._program
    kept = {each.digest: each for each in read_records(path) if only_changed and each.ok}
    dispatch.prepare(program.statements)
    records = []
    for statement in program.statements:
        record = kept.get(digest(statement))
        if record is None:
            try:
                result = dispatch.run_statement(program, statement, settings)
                record = record_of(statement, result)
            except approxspec.SpecError as error:
                result, record = error, Record(one_line(statement), digest(statement), False)
            print(result, flush=True)
        records.append(record)
    write_records(path, records)
    for record in records:
        if not record.ok:
            print(f"FAILED {path}: {record.statement}", file=sys.stderr)
    return all(record.ok for record in records)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--changed", action="store_true", help="keep what passed and has not changed since")
    parser.add_argument("--time-limit", type=float, default=600)
    options = parser.parse_args()
    passed = [run(path, Settings(options.time_limit), options.changed) for path in options.files]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
