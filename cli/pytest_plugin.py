"""With `pytest --approxspec`, each statement of each .spec file is a test."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("approxspec").addoption
    add("--approxspec", action="store_true", help="collect .spec files; each statement is a test")
    add("--approxspec-time-limit", type=float, default=60, metavar="SECONDS", help="for each statement (default 60)")
    add("--approxspec-plugin", action="append", default=[], metavar="FILE.py", help="load Python functions for specs")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix == ".spec" and parent.config.getoption("approxspec"):
        return SpecFile.from_parent(parent, path=file_path)
    return None


class SpecFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from ..api.spec import load
        from ..backends.registry import load_plugin
        from ..grammar.errors import SpecError
        from ..grammar.quoting import one_line

        try:
            for plugin in self.config.getoption("approxspec_plugin"):
                load_plugin(Path(plugin))
            spec = load(self.path)
        except SpecError as error:
            raise self.CollectError(str(error)) from None
        for statement in spec._program.statements:
            name = f"{statement.span.location.line}: {one_line(statement)}"
            yield StatementItem.from_parent(self, name=name, program=spec._program, statement=statement)


class StatementItem(pytest.Item):
    def __init__(self, *, program: Any, statement: Any, **rest: Any) -> None:
        super().__init__(**rest)
        self.program, self.statement = program, statement

    def runtest(self) -> None:
        from ..api.dispatch import run_statement
        from ..api.reports.records import INTERRUPTED
        from ..api.settings import Settings
        from ..grammar.errors import SpecError

        try:
            result = run_statement(
                self.program, self.statement, Settings(self.config.getoption("approxspec_time_limit"))
            )
        except SpecError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        if result.exit_code == INTERRUPTED:
            raise KeyboardInterrupt
        if not result.ok:
            pytest.fail(repr(result), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.statement.span.location.line - 1, self.name
