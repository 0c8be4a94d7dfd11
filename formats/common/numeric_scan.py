"""Text that holds only plain numbers, read exactly and at numpy's speed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .cells import Ints, ints
from .schema import Column, Scaled

_DIGITS = 18  # So many always fit in an int64.


@dataclass(frozen=True)
class Bulk:
    """Per number: its digits without the point, how many follow the point, and where it stands."""

    digits: Ints
    places: NDArray[np.int8]
    plain: NDArray[np.bool_]
    starts: Ints
    ends: Ints
    characters: NDArray[np.uint8]

    def column(self, index: Ints | slice) -> Column | None:
        """Some of the numbers, or None where a common denominator would overflow."""
        digits, places = self.digits[index], self.places[index]
        most = int(places.max(initial=0))
        if not most:
            return np.ascontiguousarray(digits)
        factors = 10 ** ints(most - places)
        if (np.abs(digits) > 10**_DIGITS // factors).any():
            return None
        numerators, denominator = digits * factors, 10**most
        return Scaled(numerators, denominator) if (numerators % denominator).any() else numerators // denominator

    def is_table(self, width: int, delimiter: str = " ") -> bool:
        """Whether each line that is not blank has `width` numbers, with one delimiter between neighbours."""
        if len(self.starts) % width:
            return False
        after = self.characters[self.ends].reshape(-1, width)
        rows = len(after)
        if delimiter != " ":
            if np.count_nonzero(self.characters == ord(delimiter)) != rows * (width - 1):
                return False
            if (after[:, :-1] != ord(delimiter)).any():
                return False
        breaks = np.flatnonzero(self.characters == ord("\n"))
        if len(breaks) == rows + 1:  # No blank line, so row i must be line i.
            firsts, lasts = self.starts[::width], self.starts[width - 1 :: width]
            if (lasts < breaks[:-1]).all() and (firsts[1:] > breaks[:-2]).all():
                return True
        widths = np.diff(np.searchsorted(self.starts, breaks), prepend=0)
        return bool(((widths == 0) | (widths == width)).all())


def scan(text: str, delimiter: str = " ") -> Bulk | None:
    """The numbers in a text, or None if it holds anything else."""
    if not text.isascii() or not delimiter.isascii() or delimiter in "0123456789.-":
        return None
    raw = text.rstrip("\n").encode() + b"\n\n"
    data = raw.replace(delimiter.encode(), b" ") if delimiter != " " else raw
    if data.translate(None, b"0123456789.- \t\n"):
        return None
    characters = np.frombuffer(data, dtype=np.uint8)
    edges = np.flatnonzero(np.diff(characters > ord(" "), prepend=False))
    starts, ends = edges[::2], edges[1::2]
    if not len(starts):
        return None
    first, lengths = characters[starts], ends - starts
    plain = (first != ord("0")) | (lengths == 1)
    places = np.zeros(len(starts), dtype=np.int8)
    if b"-" in data:
        negative = first == ord("-")
        if np.count_nonzero(negative) != data.count(b"-"):
            return None
        lengths -= negative
        plain &= ~negative | (characters[starts + 1] != ord("0"))
    if b"." in data:
        points = np.flatnonzero(characters == ord("."))
        owners = np.searchsorted(ends, points)
        if (np.diff(owners) == 0).any():
            return None
        places[owners] = ends[owners] - points - 1
        lengths[owners] -= 1
        plain[owners] = False
        data = data.replace(b".", b"")
    if lengths.min() < 1 or lengths.max() > _DIGITS:
        return None
    digits = np.fromstring(data, dtype=np.int64, count=len(starts), sep=" ")
    return Bulk(digits, places, plain, starts, ends, np.frombuffer(raw, dtype=np.uint8))
