"""Cells as people and spreadsheets spell them: decimal commas, grouped digits, truths and sets."""

import re
from collections.abc import Iterable
from typing import Any

from ...grammar.errors import SpecError
from .cells import Number, is_number, label, number, quoted

MISSING = frozenset({"nan", "na", "n/a", "#n/a", "null", "none", "inf", "-inf", "infinity", "-", "?"})
TRUTHS = dict.fromkeys(("true", "yes", "wahr", "vrai", "1"), True) | dict.fromkeys(
    ("false", "no", "falsch", "faux", "0"), False
)

_NUMERIC = re.compile(r"[-+−]?[0-9.,][0-9.,'’\s]*(?:[eE][-+]?[0-9]+|/[0-9]+)?")
_EITHER = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}([,'’\s])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}([.'’\s])[0-9]{3}(?:\1[0-9]{3})*(?:,[0-9]*)?"),
}


class Stored(str):
    """A number that a workbook holds as one, so that its point is a decimal point whatever typed cells use."""


def looks_numeric(text: str) -> bool:
    return bool(_NUMERIC.fullmatch(text)) and any(map(str.isdigit, text))


def decimal_mark(texts: Iterable[str], delimiter: str) -> str | None:
    """The mark that these numbers show to be the decimal one, or None if they leave it open."""
    doubtful = False
    for text in texts:
        if ("," not in text and "." not in text) or isinstance(text, Stored):
            continue
        if _EITHER.fullmatch(text):
            doubtful = doubtful or "," in text or delimiter in (";", "")
            continue
        marks = [mark for mark in ".," if is_number(_standard(text, mark))]
        if len(marks) == 1:
            return marks[0]
    return None if doubtful else "."


def _standard(text: str, mark: str) -> str:
    text = text.replace("−", "-")
    if match := _GROUPED[mark].fullmatch(text):
        text = text.replace(match[1], "")
    if mark == ",":
        return "" if "." in text else text.replace(",", ".")
    return text


def spelt_number(text: str, mark: str | None) -> Number:
    if (mark == "." or isinstance(text, Stored)) and (value := number(text)) is not None:
        return value
    if mark is None and _EITHER.fullmatch(text):
        own = "," if "," in text else "."
        other = "." if own == "," else ","
        cause = f"{quoted(text)} could be {text.replace(own, '')} or a decimal near {text.partition(own)[0]}"
        raise SpecError(cause, fix=f"pass --decimal '{other}' for the first, or --decimal '{own}' for the second")
    value = number(_standard(text, mark or "."))
    if value is None:
        if looks_numeric(text):
            cause = f"{quoted(text)} is not a number with the decimal mark `{mark or '.'}`"
            raise SpecError(cause, fix="use one decimal mark throughout, and name it with --decimal")
        raise SpecError(f"{quoted(text)} is not a number")
    return value


def spelt_truth(text: str) -> bool:
    if text.lower() not in TRUTHS:
        raise SpecError(f"{quoted(text)} is neither true nor false")
    return TRUTHS[text.lower()]


def member_separator(texts: Iterable[str]) -> str | None:
    """What stands between the members of the sets in a column. None is white space."""
    joined = "".join(texts)
    return next((mark for mark in ";|," if mark in joined), None)


def spelt_set(text: str, separator: str | None) -> list[Any]:
    if text[:1] + text[-1:] in ("{}", "[]"):
        text = text[1:-1]
    members = (member.strip() for member in text.split(separator))
    return [label(m[1:-1] if len(m) > 1 and m[0] == m[-1] and m[0] in "\"'" else m) for m in members if m]
