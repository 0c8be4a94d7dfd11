"""HTML and SVG elements. Whatever is no `Markup` is escaped."""

from collections.abc import Iterable
from html import escape

from .text_report import printable


class Markup(str):
    __slots__ = ()


Content = str | Iterable["Content"] | None


def flattened(content: Content) -> Markup:
    if isinstance(content, str):
        return content if isinstance(content, Markup) else Markup(escape(printable(content)))
    return Markup("".join(map(flattened, content or ())))


def tag(name: str, *content: Content, **attributes: str | float | None) -> Markup:
    """`class_` is written `class`, and `text_anchor` `text-anchor`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value) if isinstance(value, str) else round(value, 1)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{flattened(content)}</{name}>")
