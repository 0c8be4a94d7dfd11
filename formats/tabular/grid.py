"""Delimited text as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple, Protocol

from ...grammar.errors import Location, SpecError
from ..common.cells import quoted
from ..common.document import Document
from ..common.numeric_scan import Bulk, scan

_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


class Row(NamedTuple):
    """`place` is the row's offset in a text, or its number in a sheet."""

    place: int
    cells: list[str]


class Grid(Protocol):
    """Rows of trimmed cells, without the empty rows. The delimiter " " stands for any white space."""

    @property
    def delimiter(self) -> str: ...

    def rows(self, start: int = 0) -> Iterator[Row]: ...

    def at(self, place: int, column: int) -> Location: ...

    def comments(self, end: int) -> list[Row]: ...

    def bulk(self, start: int, width: int) -> Bulk | None: ...


@dataclass(frozen=True)
class TextGrid:
    document: Document
    delimiter: str
    start: int = 0

    def rows(self, start: int = 0) -> Iterator[Row]:
        lines = self.document.lines(max(start, self.start))
        for offset, line in lines:
            if ("#" in line or "%" in line) and self._is_comment(line):
                continue
            if '"' not in line:
                found = line.split() if self.delimiter == " " else line.split(self.delimiter)
            elif self.delimiter == " ":
                found = [bare or inner.replace('""', '"') for inner, bare in _WORD.findall(line)]
            else:
                found = self._quoted(offset, line, lines)
            found = [cell.strip() for cell in found]
            if any(found):
                yield Row(offset, found)

    def comments(self, end: int) -> list[Row]:
        """The comments above a place, split like rows."""
        lines = takewhile(lambda line: line[0] < end, self.document.lines(self.start))
        texts = ((offset, line.lstrip("#% \t")) for offset, line in lines if self._is_comment(line))
        separator = self.delimiter.strip(" ") or None
        return [Row(offset, [cell.strip() for cell in text.split(separator)]) for offset, text in texts]

    def _is_comment(self, line: str) -> bool:
        line = line.lstrip()
        if self.delimiter == " ":
            return line.startswith(("#", "%"))
        # In a delimited file `#1` may be a label.
        return line.startswith("#") and (line.startswith(("# ", "##")) or self.delimiter not in line)

    def _quoted(self, offset: int, line: str, rest: Iterator[tuple[int, str]]) -> list[str]:
        def pieces() -> Iterator[str]:
            yield line + "\n"
            yield from (more + "\n" for _, more in rest)
            raise SpecError("a quote in this row is never closed", self.document.at(offset))

        try:
            return next(csv.reader(pieces(), delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error:
            raise SpecError("a quote in this row is never closed", self.document.at(offset)) from None

    def at(self, place: int, column: int) -> Location:
        start = self.document.at(place)
        place -= start.column - 1
        if self.delimiter == " ":
            starts = [match.start() for match in _WORD.finditer(start.text)]
        else:
            unquoted = re.sub(r'"[^"]*"', lambda match: "_" * len(match[0]), start.text)
            starts = [0, *(i + 1 for i, character in enumerate(unquoted) if character == self.delimiter)]
        return self.document.at(place + (starts[column] if column < len(starts) else len(start.text)))

    def bulk(self, start: int, width: int) -> Bulk | None:
        found = scan(self.document.text[start:], self.delimiter)
        return found if found and found.is_table(width, self.delimiter) else None


def text_grid(document: Document, stated: str | None, usual: str) -> TextGrid:
    """The grid with the stated delimiter, else that of a `sep=` line, else the one that the lines share."""
    marked = _SEP_LINE.match(document.text)
    start = marked.end() if marked else 0
    delimiter = _NAMED.get(stated or "", stated) or (marked[1] if marked else guess_delimiter(document, usual))
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise SpecError(f"{quoted(delimiter)} cannot be a delimiter", Location(document.name), "give one character")
    return TextGrid(document, delimiter, start)


def guess_delimiter(document: Document, usual: str) -> str:
    lines = (line for _, line in document.lines() if line.strip() and line.lstrip()[0] not in "#%")
    sample = [re.sub(r'"[^"]*"', "_", line) for line in islice(lines, 200)]
    if not sample:
        return usual
    shares = {}
    for delimiter in "\t;,|":
        counts = Counter(line.count(delimiter) for line in sample if delimiter in line)
        shares[delimiter] = (counts.total(), max(counts.values(), default=0))
    best = max(shares, key=lambda delimiter: shares[delimiter][0])
    if best in ",|":  # A title or a header may have commas too; decimal commas never come with as many semicolons.
        best = next((d for d in "\t;" if shares[d][1] >= max(2, shares[best][1])), best)
    if usual != " ":
        if shares[best][0] * 2 >= len(sample):
            return best
        spaced = all(re.fullmatch(r"\s*[-0-9.]+( +[-0-9.]+)+\s*", line) for line in sample[1:] or sample)
        return " " if spaced else usual
    if shares[best][0] * 2 <= len(sample):
        return " "
    if best == "\t":  # Tabs that only line columns up are white space.
        aligned = any("\t\t" in line or re.search(r"(^|\t)[0-9]+ +[0-9]", line) for line in sample)
        return " " if aligned or any(line.startswith("\t") for line in sample[1:]) else best
    decimal_commas = best == "," and all(re.search(r"[^\s,] +[^\s,]", line) and ", " not in line for line in sample)
    return " " if decimal_commas and all(re.search(r" [0-9]+(,[0-9]+)?\s*$", line) for line in sample[1:]) else best
