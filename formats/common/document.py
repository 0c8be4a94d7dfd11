"""Takes the text of a data file, and gives its lines and words, each with its place for an error message."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ...grammar.errors import Location, SpecError
from ...grammar.limits import enforce
from .cells import Number, number, quoted

_WORD = re.compile(r"\S+")


@dataclass(frozen=True)
class Document:
    name: str
    text: str

    def lines(self, start: int = 0) -> Iterator[tuple[int, str]]:
        """Each line from `start` on, with its offset. Lazy, so that a glance at a large file is cheap."""
        text = self.text
        while start < len(text):
            end = text.find("\n", start)
            end = len(text) if end < 0 else end
            yield start, text[start:end]
            start = end + 1

    def records(self, comments: str = "", start: int = 0) -> Iterator["Record"]:
        """Each line that is neither blank nor starts with one of the `comments` characters."""
        for offset, line in self.lines(start):
            words = line.split()
            if words and words[0][0] not in comments:
                yield Record(self, offset, words)

    def at(self, offset: int) -> Location:
        first = self.text.rfind("\n", 0, offset) + 1
        last = self.text.find("\n", offset)
        line = self.text[first:] if last < 0 else self.text[first:last]
        return Location(self.name, self.text.count("\n", 0, first) + 1, offset - first + 1, line)

    def word(self, offset: int, index: int) -> Location:
        """The place of a word, counting from 0 at `offset`."""
        match = next(islice(_WORD.finditer(self.text, offset), index, None), None)
        return self.at(match.start()) if match else self.end

    @property
    def end(self) -> Location:
        return self.at(len(self.text.rstrip()))


@dataclass(frozen=True, slots=True)
class Record:
    """The words of one line."""

    document: Document
    offset: int
    words: list[str]

    def at(self, index: int = 0) -> Location:
        return self.document.word(self.offset, min(index, len(self.words) - 1))

    def error(self, cause: str, index: int = 0, fix: str | None = None) -> SpecError:
        return SpecError(cause, self.at(index), fix)

    def expect(self, form: str, least: int, most: int | None = None) -> None:
        if not least <= len(self.words) <= (most or least):
            raise self.error(f"expected a line `{form}`, found {quoted(' '.join(self.words))}")

    def number(self, index: int) -> Number:
        if index >= len(self.words):
            raise self.error(f"the line stops short after {quoted(self.words[-1])}", index)
        try:
            value = number(self.words[index])
        except SpecError as error:
            raise error.at(self.at(index)) from None
        if value is None:
            raise self.error(f"{quoted(self.words[index])} is not a number", index)
        return value

    def whole(self, index: int, what: str, low: int, high: int) -> int:
        value = self.number(index)
        if not isinstance(value, int) or not low <= value <= high:
            raise self.error(f"{quoted(self.words[index])} is not {what} in {low}..{high}", index)
        return value

    def count(self, index: int) -> int:
        return self.whole(index, "a count", 0, 10**18)

    def size(self, index: int) -> int:
        """A count of things that the reader makes without seeing them in the file."""
        value = self.count(index)
        enforce("items", value, self.at(index))
        return value

    def confirm(self, index: int, found: int, what: str) -> None:
        """Refuse a stated count that disagrees with the file."""
        if (stated := self.count(index)) != found:
            fix = "check that the file is complete" if found < stated else "correct the count"
            raise self.error(f"the header says {stated} {what}, but the file has {found}", index, fix)
