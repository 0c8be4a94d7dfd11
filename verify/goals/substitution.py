"""Takes a syntax tree and a rewrite rule, and gives a copy with the rule applied from the top down."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, TypeVar

from ...grammar import syntax as ast

N = TypeVar("N", bound=ast.Node)


def rewritten(node: N, rule: Callable[[ast.Node], ast.Node | None]) -> N:
    """Top down. Where the rule gives a node, that is taken as it is."""

    def copy(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(copy, value))
        if not isinstance(value, ast.Node):
            return value
        parts = {slot.name: getattr(value, slot.name) for slot in fields(value) if slot.name != "linked"}
        return rule(value) or replace(value, **{name: copy(part) for name, part in parts.items()})

    result: N = copy(node)
    return result
