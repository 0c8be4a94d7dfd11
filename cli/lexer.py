"""Syntax colours for Pygments, and so for Sphinx, MkDocs and Jupyter."""

from typing import ClassVar

from pygments.lexer import RegexLexer, bygroups, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

from ..compiler.typecheck.name_lookup import VALUES
from ..compiler.typecheck.signatures import BUILTINS, STEPS
from ..grammar.tokens import NUMBER, RESERVED, SOFT_KEYWORDS, TEXT

DECLARATIONS = ("problem", "algorithm", "instance", "family", "lemma", "reduction")
TYPES = ("bool", "int", "real", "set", "subset", "permutation", "table")
WORD_OPERATORS = ("and", "or", "not", "implies", "in", "div", "mod")

# Accents and vowel signs belong to a name, so any character beyond ASCII does.
_LETTER = r"(?:\w|[^\x00-\x7f\s])"
_NAME = rf"(?!\d){_LETTER}+"
_END = rf"(?!{_LETTER})"
_NOT_AS_A_NAME = r"(?![\[.,)\]]|[ \t]*(?:[-+|!<>]?=|[:*/^<>]|in\b))"  # What follows a name, and no soft keyword.


class SpecLexer(RegexLexer):  # type: ignore[misc]
    name = "approxspec"
    aliases: ClassVar = ["approxspec"]
    filenames: ClassVar = ["*.spec"]

    tokens: ClassVar = {
        "root": [
            (r"\s+", Whitespace),
            (r"#.*", Comment.Single),
            (TEXT, String.Double),
            (NUMBER, Number),
            (rf"({'|'.join(DECLARATIONS)})(\s+)({_NAME})", bygroups(Keyword.Declaration, Whitespace, Name.Class)),
            (rf"(with)(\s+)(probability){_END}", bygroups(Keyword, Whitespace, Keyword)),
            (rf"(greedily)(\s+)(add|drop){_END}", bygroups(Keyword, Whitespace, Keyword)),
            (rf"(by)(\s+)(min|max){_END}", bygroups(Keyword, Whitespace, Keyword)),
            (rf"(expect)(\s+)(refuted|infeasible|unbounded){_END}", bygroups(Keyword, Whitespace, Keyword.Constant)),
            (rf'(?:from|as)(?=\s+")|(?:to|from)(?=\s+{_NAME}\s+by{_END})', Keyword),
            (rf"(function)([ \t]+)({_NAME})", bygroups(Keyword.Declaration, Whitespace, Name.Function)),
            (words(sorted(SOFT_KEYWORDS), suffix=_END + _NOT_AS_A_NAME), Keyword),
            (words(tuple(BUILTINS), suffix=r"(?=\()"), Name.Builtin),
            (words((*STEPS, *VALUES), suffix=_END), Name.Builtin),
            (words(("true", "false"), suffix=_END), Keyword.Constant),
            (words(TYPES, suffix=_END), Keyword.Type),
            (words(WORD_OPERATORS, suffix=_END), Operator.Word),
            (words(sorted(RESERVED), suffix=_END), Keyword),
            (_NAME, Name),
            (r"\.\.|->|[-+|=!<>]=|[-+*/^|&<>=]", Operator),
            (r"[.,:;()\[\]{}]", Punctuation),
        ]
    }

    @staticmethod
    def analyse_text(text: str) -> float:
        """RPM's files end in .spec too, so Pygments asks each lexer how sure it is."""
        starts = tuple(f"{word} " for word in (*DECLARATIONS, "use"))
        return 0.9 if any(line.startswith(starts) for line in text.splitlines()) else 0.0
