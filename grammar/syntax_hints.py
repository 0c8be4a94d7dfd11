"""Takes the place of an error, and gives a hint if its line is written as in another language."""

import re
from functools import cache

from .errors import Span

_REACH = 80
_MARK = "\0"
# `@` is where the error was noticed, and a space is any white space on that line. The first match counts.
_HINTS = {
    r"@(where|such that)\b": "write a filter with `if`",
    r"@(subject to|s\.t\.|constraints?\b)": "write each constraint as `require …`",
    r"^ @(var|variables?|decision)\b": "declare a decision with `find`",
    r"^ @(param|parameters?|input|data)\b": "declare data with `given`",
    r"^ @(def|function) \w+ \(": "write `let f(x) = …`, or `function f(x) { … return … }` outside a problem",
    r"\bfunction \w+ \([^()]*\) @[=:]": "write `function f(x) { return … }`, or `let f(x) = …`",
    r"\b(for|while|if|else)\b[^(\[]*@(:|do\b|then\b)": "put the steps between `{` and `}`",
    r"\b(elif|elsif|elseif)\b.*@": "write `else if`",
    r"[*/&] @=": "only `+=`, `-=` and `|=` update in place; write `x = x * …`",
    r"\bvar \w+ @:": "a variable has no stated type: write `var x = …`",
    r"^ @(min|max)\b(?! \()": "write `minimize` or `maximize`",
    r"^ @(import|include)\b": "write `use`",
    r"^ @(prove|check)\b": "write `verify`",
    r"@\|[^|]+\|": "write `count(…)` for a size, or `abs(…)` for a number",
    r"\b(require|assume|show|guarantee) @for\b|\b(for all|all) @[{\w]": "write `all(… for v in S)`",
    r"\b(exists|any) @\w+ in\b.*:": "write `any(… for v in S)`",
    r"\bsum @[{\w]|\bsum \([^()]* in [^()]*\) @\w": "write `sum(… for v in S)`",
    r"\bfor \w+ @,": "put the names in parentheses, as in `for (u, v) in edges`",
    r"\{ @\w+ in [^{}]*[|:]": "write `{v for v in S if …}`",
    r"@range \(|\d @to\b": "write `lo..hi`, which holds both of its ends",
    r"\b(given|find) \w+ @,": "declare each name on a line of its own",
    r"\bgiven [^=]*: [^=]*@=(?!=)": "write `default` for a value that the data may replace, or `let` for a constant",
    r"\b(int|real) @[-\d]": "write the range after `in`, as in `int in 0..3`",
    r"\bset of @": "write `subset of S` for some elements of `S`, or `set` for any values",
    r"\b(list|array) @of\b": "write `NAME[1..n]: TYPE` for a sequence",
    r"\w @subset of\b": "write `<=` between two sets, and `:` before a type",
    r"@, $": "leave out the comma",
    r"\b(minimize|maximize|require) @:": "leave out the `:`",
    r"<@->|@iff\b": "write `==` between two conditions, each in parentheses",
    r"@xor\b": "write `!=` between two conditions, each in parentheses",
    r"^(?!.*\breduction\b).*@->": "write `implies`",
    r"\bgreedily\b(?!.*\bby m(in|ax)\b.*@).*@": "write `greedily add v to x by min KEY if …`, or `drop v from x`",
    r"\b(instance|family) \w+ @for\b": "write `:` before the problem",
    r"\balgorithm \w+ @[:{]": "write `algorithm NAME for PROBLEM { … }`",
    r"\bverify \w+ @for\b": "write `on` before the family",
    r"\bexpect @proved\b": "leave it out: a `verify` with no `expect` passes only if nothing refutes it",
    r"\b(guarantee|minimize|maximize|require|show)\b.*\b[\d.]+ @(?!(if|for|else)\b)[^\W\d]": "write a product with `*`",
}


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern.replace(" ", r"\s*").replace("@", _MARK)), fix) for pattern, fix in _HINTS.items()]


def hint_at(span: Span) -> str | None:
    """The fix for an error that starts here, if its line shows one of the patterns."""
    place = span.location
    line, at = place.text.replace(_MARK, " "), place.column - 1
    marked = f"{'…' * (at > _REACH)}{line[max(at - _REACH, 0) : at]}{_MARK}{line[at : at + _REACH]}"
    return next((fix for pattern, fix in _patterns() if pattern.search(marked)), None)
