"""Positions in text, and the one error that bad input of any kind raises."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

_SHOWN_WIDTH = 160


@dataclass(frozen=True)
class Location:
    """A place in a file. Line and column count from 1; 0 means that they are not known."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{max(self.line, 1)}:{max(self.column, 1)}"


@dataclass(frozen=True, eq=False)
class Source:
    """The text of one spec. `path` is None for text that came from no file."""

    name: str
    text: str
    path: Path | None = None


@dataclass(frozen=True)
class Span:
    """The characters `start` to `end` of a source."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def location(self) -> Location:
        text = self.source.text
        first = text.rfind("\n", 0, self.start) + 1
        last = text.find("\n", self.start)
        line = text[first:] if last < 0 else text[first:last]
        return Location(self.source.name, text.count("\n", 0, first) + 1, self.start - first + 1, line)


class SpecError(Exception):
    """Bad input: where it is, its cause and, if there is one, the fix."""

    def __init__(self, cause: str, where: Span | Location | None = None, fix: str | None = None) -> None:
        location = where.location if isinstance(where, Span) else where
        super().__init__(cause, location, fix)
        self.cause = cause
        self.location = location
        self.fix = fix
        self.calls: list[str] = []  # The calls of functions that led to it, innermost first.
        self.more_calls = 0  # How many are left out of those.

    def at(self, where: Span | Location | None) -> "SpecError":
        """This error, placed at `where` unless it has a place already."""
        return self if self.location is not None else type(self)(self.cause, where, self.fix)

    @property
    def trail(self) -> str:
        """The calls that led to it, in words."""
        more = [f"{self.more_calls:,} more calls"] if self.more_calls else []
        return f"in {', called by '.join([*self.calls, *more])}" if self.calls else ""

    def __str__(self) -> str:
        place = self.location
        lines = [f"{place}: error: {self.cause}" if place else f"error: {self.cause}"]
        if place and place.text:
            start = max(0, place.column - _SHOWN_WIDTH // 2) if len(place.text) > _SHOWN_WIDTH else 0
            shown = "".join(c if c.isprintable() else " " for c in place.text[start : start + _SHOWN_WIDTH])
            lines.append(f"  {shown}")
            if place.column:
                lines.append("  " + " " * (place.column - 1 - start) + "^")
        if self.calls:
            lines.append(f"  {self.trail}")
        if self.fix:
            lines.append(f"  fix: {self.fix}")
        return "\n".join(lines)


class LimitError(SpecError):
    """Work past a stated limit. It says nothing about the truth of a claim."""


def suggest(name: str, known: Iterable[str]) -> str | None:
    """A fix that names the known name nearest to a misspelt one."""
    names = sorted(set(known))
    near = [n for n in names if n.lower() == name.lower()] or difflib.get_close_matches(name, names, 1)
    return f"did you mean `{near[0]}`?" if near else None
