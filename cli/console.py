"""Results to standard output; errors, and progress on a terminal, to standard error."""

import json
import os
import shutil
import sys
import time

from ..api.reports.records import BAD_INPUT, FINE, INTERRUPTED, NO_ANSWER, WRONG, Finding
from ..api.reports.summary import headline
from ..api.reports.text_report import as_text, printable
from ..api.results import Result

CUT_SHORT = 141  # What a shell reports for a program that its closed pipe ended.
_WORST_FIRST = (INTERRUPTED, BAD_INPUT, WRONG, NO_ANSWER, CUT_SHORT, FINE)


def discard_output() -> None:
    """For a closed pipe. Python flushes once more as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class Console:
    def __init__(self, as_json: bool, explain: bool = False) -> None:
        self.as_json, self._explain = as_json, explain
        self.results: list[Result] = []
        self._codes = {FINE}
        self._colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        self._started = self._drawn = time.monotonic()
        self._showing = self._unread = False

    @property
    def exit_code(self) -> int:
        return min(self._codes, key=_WORST_FIRST.index)

    def goes_on(self) -> bool:
        """Whether to start another statement. One that is left out must not count as passed."""
        if self._unread:
            self._codes.add(CUT_SHORT)
        return self._codes.isdisjoint({INTERRUPTED, CUT_SHORT})

    def progress(self, result: Result | None) -> None:
        now = time.monotonic()
        if sys.stderr.isatty() and now - self._started > 1 and now - self._drawn > 0.15:
            state = "reading" if result is None else headline(result)
            if isinstance(result, Finding):
                state = result.scope.rpartition("): ")[2]
            state = state.replace("unknown", "no solution yet")
            self._draw(printable(f"{now - self._started:.0f} s  {state}").replace("\n", " "))
            self._drawn, self._showing = now, True

    def _draw(self, line: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        print("\r" + line[:width].ljust(width), end="\r", file=sys.stderr, flush=True)

    def _clear(self) -> None:
        if self._showing:
            self._draw("")
        self._started, self._showing = time.monotonic(), False

    def show(self, result: Result) -> None:
        self._clear()
        gap = "\n" if self.results else ""
        self.results.append(result)
        self._codes.add(result.exit_code)
        text = json.dumps(result.to_json()) if self.as_json else gap + as_text(result, self._colour, self._explain)
        try:
            print(text, flush=True)
        except BrokenPipeError:
            self._unread = True
            discard_output()
        if result.error and (self.as_json or not (sys.stdout.isatty() and sys.stderr.isatty())):
            print(printable(f"error: {result.error}"), file=sys.stderr)

    def refuse(self, error: BaseException, code: int = BAD_INPUT) -> None:
        self._clear()
        self._codes.add(code)
        print(printable(str(error)), file=sys.stderr)
