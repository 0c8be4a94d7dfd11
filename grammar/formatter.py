"""Takes a spec's text, and gives it in one style of indentation and spacing, token by token.

The author's line breaks, parentheses and comments stay.
"""

from dataclasses import dataclass

from . import syntax as s
from .parser import parse
from .tokens import CLOSERS, RESERVED, Token, tokenize

_INDENT = "  "
_TIGHT = ("..", "^", ".")
# Free words that act as keywords after a certain word, so that a `(` or `-` after them starts an expression.
_KEYWORD_PAIRS = {("with", "probability"), ("greedily", "add"), ("greedily", "drop"), ("by", "min"), ("by", "max")}
_START_WITH_KEYWORDS = (s.Return, s.Invariant, s.Decreases, s.Unpack)


def format_spec(text: str, name: str = "<text>") -> str:
    """The text in the standard style. Text that does not parse raises a `SpecError`."""
    return _Layout(parse(text, name)).text()


@dataclass
class _Level:
    """An open bracket, or the file. `outer` is the indent of its closer, and `member` that of the line begun last."""

    is_block: bool
    outer: int
    member: int = 0


class _Layout:
    def __init__(self, file: s.File) -> None:
        self._source = file.source.text
        self._tokens = list(tokenize(file.source))
        self._code = [token for token in self._tokens if token.type != "COMMENT"]
        nodes = [node for item in file.items for node in item.walk()]
        blocks = [node for node in nodes if _members(node) is not None]
        members = [member for block in blocks for member in _members(block) or ()]
        self._keywords = {node.span.start for node in nodes if isinstance(node, _START_WITH_KEYWORDS)}
        self._starts = {node.span.start for node in (*file.items, *members)}
        self._starts |= {token.span.start for token in self._code if token.text in ("guarantee", "show")}
        self._braces = set[int]()
        conditions = {node.condition.span.end for node in blocks if isinstance(node, s.If)}
        self._find_braces({block.span.end for block in blocks}, conditions)

    def _find_braces(self, ends: set[int], conditions: set[int]) -> None:
        """Where the braces around members stand, as opposed to those of sets and maps.

        Such a pair ends a block, or follows the condition of an `if`. An `else` after it starts a line like a member.
        """
        opened = []
        for at, token in enumerate(self._code):
            if token.text == "{":
                opened.append(at)
            elif token.text == "}":
                opener = opened.pop()
                if token.span.end in ends or self._code[opener - 1].span.end in conditions:
                    self._braces |= {self._code[opener].span.start, token.span.start}
                    self._starts |= {each.span.start for each in self._code[at + 1 : at + 2] if each.text == "else"}

    def text(self) -> str:
        pieces: list[str] = []
        levels = [_Level(True, -1)]
        previous, position, indent = None, 0, 0
        for token in self._tokens:
            gap = self._source[previous.span.end : token.span.start] if previous else ""
            if previous is None or "\n" in gap:
                indent = self._indent(token, position, levels[-1])
                pieces.append(
                    "\n" * min(gap.count("\n"), _most_breaks(previous, token, len(levels))) + _INDENT * indent
                )
            elif token.type == "COMMENT":
                pieces.append(" " * max(2, len(gap) if not gap.strip(" ") else 0))
            else:
                pieces.append(self._space(position, gap))
            previous = token
            if token.type == "COMMENT":
                pieces.append(token.text.rstrip())
                continue
            pieces.append(token.span.text)
            position += 1
            if token.span.start in self._starts:
                levels[-1].member = indent
            if token.text in CLOSERS:
                is_block = token.span.start in self._braces
                levels.append(_Level(is_block, levels[-1].member if is_block else indent))
            elif token.text in CLOSERS.values():
                indent = min(indent, levels.pop().outer)
        return "".join(pieces) + "\n" if pieces else ""

    def _indent(self, token: Token, position: int, level: _Level) -> int:
        """A comment is indented like the code after it."""
        if position == len(self._code):
            return 0
        code = self._code[position]
        if code.text in CLOSERS.values():
            return level.outer + (token is not code)
        continues = level.is_block and code.span.start not in self._starts and code.span.start not in self._braces
        return level.outer + 1 + continues

    def _space(self, position: int, gap: str) -> str:
        left, right = self._code[position - 1 : position + 1]
        if right.span.start in self._starts:
            return " " if left.text in ("{", "else") or right.text == "else" else _between_members(gap)
        if left.span.start in self._braces or right.span.start in self._braces:
            return "" if (left.text, right.text) == ("{", "}") else " "
        if left.text in (*CLOSERS, *_TIGHT) or right.text in (*CLOSERS.values(), *_TIGHT, ",", ":"):
            return ""
        if left.text == "-" and not self._ends_value(position - 2):
            return ""
        if right.text in ("(", "["):
            return "" if left.text in ("any", "table") or self._ends_value(position - 1) else " "
        return "" if self._is_fraction(position) or self._is_fraction(position - 1) else " "

    def _ends_value(self, position: int) -> bool:
        token = self._code[position]
        if token.type != "NAME":
            return token.type != "SYMBOL" or token.text in CLOSERS.values()
        if (self._code[position - 1].text, token.text) in _KEYWORD_PAIRS or token.span.start in self._keywords:
            return False
        return token.text not in RESERVED or token.text in ("true", "false")

    def _is_fraction(self, position: int) -> bool:
        """Whether this is the `/` of a fraction written as one word, such as `3/2`."""
        if self._code[position].text != "/":
            return False
        above, below = self._code[position - 1], self._code[position + 1]
        return above.type == below.type == "NUMBER" and above.span.end + 1 == below.span.start


def _members(node: s.Node) -> tuple[s.Node, ...] | None:
    """None for a node that has no block."""
    if isinstance(node, s.Algorithm):
        return (*node.parameters, *node.steps)
    if isinstance(node, s.Problem | s.Instance | s.Family | s.Lemma | s.Reduction):
        return node.members
    has_block = bool(node.steps if isinstance(node, s.Greedily) else s.blocks_of(node))
    return tuple(step for block in s.blocks_of(node) for step in block) if has_block else None


def _between_members(gap: str) -> str:
    """Members on one line are parted by `;` or by two spaces, where their author did so."""
    if ";" in gap:
        return "; "
    return "  " if "  " in gap else " "


def _most_breaks(previous: Token | None, token: Token, depth: int) -> int:
    """Two empty lines may part declarations, and one their members. None stands just inside a bracket."""
    if previous is None or previous.text in CLOSERS or token.text in CLOSERS.values():
        return 1
    return 3 if depth == 1 else 2
