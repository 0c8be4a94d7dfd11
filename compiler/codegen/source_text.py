"""Takes lines of Python with marked expressions, and gives a function whose errors point into the spec.

Each marked expression starts on a line of its own. So the line of a traceback says which one failed, and the generated
code needs no handler and no test for an index past the end.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

from ...grammar.errors import LimitError, Span, SpecError
from ...grammar.limits import DEFAULTS, limit
from ..runtime import operators as ops
from ..runtime.values import Value

_FILE = "<generated>"
_MOST_FRAMES = 200
_STOPPED = " in the step at "
_SITES = "$sites"
_MARKS = re.compile("\1(\\d+)\2|\3")


@dataclass(frozen=True)
class Site:
    """A place that can fail. `keys` are Python expressions for the indices, if it is a subscript."""

    span: Span
    keys: Sequence[str] = ()


@dataclass
class Block:
    """Lines, each with the number of its site, and inner blocks. One that is not `indented` is filled in later."""

    indented: bool = True
    lines: list[tuple[str, int] | Block] = field(default_factory=list)

    def flattened(self, depth: int = 0) -> Iterator[tuple[str, int]]:
        empty = True
        for line in self.lines:
            inner = (
                line.flattened(depth + line.indented) if isinstance(line, Block) else [(" " * depth + line[0], line[1])]
            )
            for each in inner:
                empty = False
                yield each
        if empty and self.indented:
            yield " " * depth + "pass", 0


def marked(text: str, site: int) -> str:
    return f"\1{site}\2{text}\3"


def can_fail(text: str) -> bool:
    return "\1" in text


def _unmarked(text: str) -> str:
    return _MARKS.sub(lambda mark: "(" if mark[1] else ")", text)


def assembled(body: Block, sites: Sequence[Site]) -> tuple[str, list[Site]]:
    """The source, and the site of each of its lines."""
    pieces, by_line = [], [sites[0]]
    for text, site in body.flattened():
        open_sites = [site]
        by_line.append(sites[site])
        for mark in _MARKS.finditer(text):
            open_sites[len(open_sites) - (not mark[1]) :] = [int(mark[1])] if mark[1] else []
            by_line.append(sites[open_sites[-1]])
        pieces.append(_MARKS.sub(lambda mark: "(\n" if mark[1] else "\n)", text))
    return "\n".join(pieces), by_line


def function_from(source: str, by_line: Sequence[Site], names: dict[str, object]) -> Callable[..., Any]:
    """The function `unit` that the source defines. The verifier tells our code from a user's by `__name__`."""
    namespace: dict[str, Any] = {**names, "__name__": __name__, _SITES: by_line}
    try:
        exec(compile(source, _FILE, "exec"), namespace)
    except (SyntaxError, RecursionError, MemoryError) as error:
        if isinstance(error, SyntaxError) and "too many" not in error.msg:
            raise
        span = by_line[getattr(error, "lineno", None) or 0].span
        raise LimitError("this is nested too deeply", span, "move its inner part into a function") from None
    unit: Callable[..., Any] = namespace["unit"]
    return unit


def _innermost(error: BaseException) -> tuple[FrameType, Site, bool] | None:
    """The last generated frame that the error passed, its site, and whether that frame raised the error itself."""
    found, entry = None, error.__traceback__
    while entry is not None:
        frame = entry.tb_frame
        if frame.f_code.co_filename == _FILE:
            found = frame, frame.f_globals[_SITES][entry.tb_lineno], entry.tb_next is None
        entry = entry.tb_next
    return found


def stopped_at(error: BaseException) -> str:
    """For a message about a time limit: the place in compiled steps that this error interrupted, if any."""
    return "".join(note for note in getattr(error, "__notes__", ()) if note.startswith(_STOPPED))


def located(error: BaseException) -> BaseException:
    """The language's error for one that generated code raised. Any other is given back, with a note of its place."""
    found = _innermost(error)
    if found is None:
        return error
    frame, site, is_own = found
    if isinstance(error, SpecError):
        return error.at(site.span)
    if isinstance(error, RecursionError):
        cause = f"this recursion is past the limit of {limit('depth'):,} {DEFAULTS['depth'][1]}, so it may never end"
        return LimitError(cause, site.span, "raise it with --limit depth=N")
    if isinstance(error, ZeroDivisionError) and is_own:
        return SpecError("division by zero", site.span)
    if isinstance(error, LookupError) and is_own and site.keys:
        return ops.out_of_range(list(_indices(site, frame))).at(site.span)
    if not stopped_at(error):
        error.add_note(f"{_STOPPED}{site.span.location}")
    return error


def _indices(site: Site, frame: FrameType) -> Iterator[Value]:
    """They are computed again, since Python's error lacks them. One after the index that failed may fail too."""
    names, outer = dict(frame.f_locals), frame.f_back
    for _ in range(_MOST_FRAMES):
        if outer is not None and outer.f_globals is frame.f_globals:
            names, outer = outer.f_locals | names, outer.f_back
    for key in site.keys:
        try:
            yield eval(_unmarked(key), frame.f_globals | names)
        except (SpecError, LookupError, ArithmeticError, NameError):
            return
