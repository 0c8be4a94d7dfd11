"""Takes a syntax node, and gives its text on one line, as messages and reports quote it."""

import re

from .errors import Span
from .syntax import Node
from .tokens import TEXT

_TEXT_OR_GAP = re.compile(rf"({TEXT})|(?:\s|#.*)+")


def one_line(piece: Node | Span) -> str:
    """Without its comments and line breaks. What stands in quotes stays as it is."""
    span = piece if isinstance(piece, Span) else piece.span
    return _TEXT_OR_GAP.sub(lambda found: found[1] or " ", span.text).strip()
