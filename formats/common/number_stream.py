"""A file as one run of numbers, for formats in which line breaks mean nothing."""

import re
from functools import cached_property

import numpy as np

from ...grammar.errors import Location, SpecError
from ...grammar.limits import enforce
from .cells import Ints, Number, cells, ints, number, quoted
from .document import Document
from .numeric_scan import scan
from .schema import Column

_COMMENT = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_FEW_COUNTS = 1000  # Up to here, counts are read one by one.


class Stream:
    """The words from `start` to `end`, by their index."""

    def __init__(self, document: Document, start: int = 0, end: int | None = None) -> None:
        text = document.text[start:end]
        if "#" in text:
            text = _COMMENT.sub(lambda match: " " * len(match[0]), text)
        self.document = document
        self._text, self._start = text, start
        self._bulk = scan(text)
        self._starts = self._bulk.starts if self._bulk else ints([m.start() for m in re.finditer(r"\S+", text)])
        self._words: list[str] = []

    def __len__(self) -> int:
        return len(self._starts)

    def at(self, index: int) -> Location:
        if index >= len(self):
            return self.document.at(self._start + len(self._text.rstrip()))
        return self.document.at(self._start + int(self._starts[index]))

    def word(self, index: int) -> str:
        self._words = self._words or self._text.split()
        return self._words[index]

    def column(self, index: Ints) -> Column:
        if len(index) and index.max() >= len(self):
            raise SpecError("the file ends too early", self.document.end, "check that it is complete")
        column = self._bulk.column(index) if self._bulk else None
        return [self._number(i) for i in index.tolist()] if column is None else column

    def wholes(self, index: Ints, what: str, low: int, high: int) -> Ints:
        column = self.column(index)
        if isinstance(column, np.ndarray) and ((column >= low) & (column <= high)).all():
            return column
        values = cells(column)
        for i, value in zip(index.tolist(), values):
            if not isinstance(value, int) or not low <= value <= high:
                raise SpecError(f"{quoted(self.word(i))} is not {what} in {low}..{high}", self.at(i))
        return ints(values)

    @cached_property
    def _integers(self) -> Ints:
        """All the numbers, if each is a plain integer. Else none."""
        column = self._bulk.column(np.arange(len(self))) if self._bulk else None
        return column if isinstance(column, np.ndarray) else ints([])

    def count(self, index: int) -> int:
        if _FEW_COUNTS < index < len(self._integers) and 0 <= (value := int(self._integers[index])) <= 10**18:
            return value
        return int(self.wholes(ints([index]), "a count", 0, 10**18)[0])

    def size(self, index: int) -> int:
        """A count of things that the reader is about to make."""
        value = self.count(index)
        enforce("items", value, self.at(index))
        return value

    def confirm(self, total: int, promise: str) -> None:
        """Refuse a file that does not have exactly `total` numbers."""
        if len(self) != total:
            cause = f"{promise} take {total} numbers, but the file has {len(self)}"
            raise SpecError(cause, self.at(total), "check that it is complete" if len(self) < total else None)

    def _number(self, index: int) -> Number:
        try:
            value = number(self.word(index))
        except SpecError as error:
            raise error.at(self.at(index)) from None
        if value is None:
            raise SpecError(f"{quoted(self.word(index))} is not a number", self.at(index))
        return value
