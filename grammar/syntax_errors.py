"""Takes the parser's state at a failure, and gives an error: what was found, what was expected, and a fix."""

from collections.abc import Sequence
from dataclasses import dataclass

from .errors import SpecError, suggest
from .syntax_hints import hint_at
from .tokens import CLOSERS, RESERVED, SOFT_KEYWORDS, Token

END = "$END"

_KINDS = {"NAME": "a name", "NUMBER": "a number", "TEXT": "a text in quotes", END: "the end of the file"}
_EXPRESSION_STARTS = {"NAME", "NUMBER", "TEXT", "(", "[", "{", "-", "not", "if", "true", "false", "any"}
_OPERATORS = {"+", "-", "*", "/", "div", "mod", "^", "|", "&", "..", ".", "[", "(", "and", "or", "implies", "not"}
_OPERATORS |= {"==", "!=", "<", "<=", ">", ">=", "in"}
_TYPES = {"bool", "int", "real", "set", "subset", "permutation", "table"}
_ITEMS = {"problem", "algorithm", "instance", "family", "lemma", "reduction", "use", "solve", "verify", "worst"}
_MEMBERS = {"given", "assume", "let", "find", "require", "minimize", "maximize", "guarantee", "show", "assign"}
_MEMBERS |= {"draw", "sample", "greedily", "guess", "best", "while"}
_AFTER_A_NAME = {":", "=", ",", ")", "]", ".", "in", "==", "!=", "<", "<=", ">", ">=", "+", "*", "/", ".."}


@dataclass(frozen=True)
class ParseFailure:
    """The parser's position when it met a token that cannot stand there."""

    found: Token
    previous: Token | None
    following: Token | None
    expected: set[str]
    brackets: Sequence[Token]

    def error(self) -> SpecError:
        return self._filter() or self._reserved() or self._unclosed() or self._unexpected()

    def _filter(self) -> SpecError | None:
        if self.expected != {"invariant"} or self.previous is None:
            return None
        cause = "an `if` after `greedily … by min KEY` is that step's filter, and its block must start with `invariant`"
        fix = "to branch after this step, give it a filter of its own first, such as `if true`"
        return SpecError(cause, self.previous.span, fix)

    def _reserved(self) -> SpecError | None:
        word = self.found
        if word.text in RESERVED and "NAME" in self.expected:
            only_names = self.expected <= {"NAME", "(", ")", "TEXT"}
            if only_names or (self.following is not None and self.following.text in _AFTER_A_NAME):
                return _reserved(word)
            ends_value = self.following is None or _line(self.following) > _line(word) or self.following.text == "}"
            if ends_value and "NUMBER" in self.expected:
                return _reserved(word)
        # A word such as `best` may start a step, so the parser stumbles only on the token after it.
        starter = self.previous
        if (
            starter
            and starter.text in _MEMBERS | _TYPES | {"any"}
            and word.text in ("=", ":")
            and not hint_at(word.span)
        ):
            return _reserved(starter)
        return None

    def _unclosed(self) -> SpecError | None:
        if not self.brackets:
            return None
        opener, found = self.brackets[-1], self.found
        closer = CLOSERS[opener.text]
        moved_on = found.type == END or found.text in _ITEMS or (found.text in _MEMBERS and closer != "}")
        if moved_on and (closer in self.expected or found.type == END):
            return SpecError(f"this `{opener.text}` is never closed", opener.span, f"add `{closer}`")
        if found.text in CLOSERS.values() and found.text != closer and closer in self.expected:
            cause = f"found `{found.text}`, but the `{opener.text}` on line {_line(opener)} is not closed yet"
            return SpecError(cause, found.span, f"add `{closer}`")
        return None

    def _unexpected(self) -> SpecError:
        found = _KINDS[END] if self.found.type == END else f"`{self.found.text[:40]}`"
        return SpecError(f"expected {_in_words(self.expected)}, but found {found}", self.found.span, self._fix())

    def _fix(self) -> str | None:
        word, expected = self.found.text, self.expected
        keywords = {e for e in expected - _OPERATORS if e.isalpha() and e.islower()}
        if hint := hint_at(self.found.span):
            return hint
        if word == "=" and "==" in expected:
            return "write `==` to compare"
        if word == "==" and "=" in expected:
            return "write `=` to give a value"
        if word in ("if", "not") and "NUMBER" in expected:
            return f"put the whole `{word} …` in parentheses"
        if word == "if" and "+" in expected and "then" not in expected:
            return "write `if c then a else b`; a generator takes one `if`, after its last `for`"
        if word == "for" and "+" in expected:
            return "a generator stands alone in a call, a list or a set, as in `all(… for x in S if …)`"
        if "." in (word, self.previous and self.previous.text) and "NUMBER" in (self.found.type, *expected):
            return "write a number with a digit on each side of the point, as in `0.5`"
        if self.found.type == "NAME" and (near := suggest(word, keywords)):
            return near
        if self.previous is not None and self.previous.type == "NAME" and "=" in expected:
            return suggest(self.previous.text, _MEMBERS | {"any"})
        return None


def _line(token: Token) -> int:
    return token.span.location.line


def _reserved(word: Token) -> SpecError:
    cause = f"`{word.text}` is a reserved word, so it cannot be a name"
    return SpecError(cause, word.span, f"choose another name, such as `{word.text}_`")


def _in_words(expected: set[str]) -> str:
    phrases = []
    groups = [
        ("real", "a type", _TYPES | _EXPRESSION_STARTS),
        ("NUMBER", "an expression", _EXPRESSION_STARTS),
        ("+", "an operator", _OPERATORS),
        ("problem", "a declaration or a statement", _ITEMS | {END, "function"}),
        ("assign", "a step", _MEMBERS - {"given", "guarantee"} | SOFT_KEYWORDS | {"NAME", "for", "if", "use"}),
    ]
    for sign, phrase, members in groups:
        if sign in expected:
            phrases.append(phrase)
            expected = expected - members
    *others, last = phrases + [_KINDS.get(word, f"`{word}`") for word in sorted(expected)]
    return f"{', '.join(others)} or {last}" if others else last
