"""The example files, and syntax trees without their positions."""

from dataclasses import fields
from pathlib import Path

from approxspec.grammar import syntax as s

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").rglob("*.spec"))


def shape(value):
    """A tree without its positions."""
    if isinstance(value, s.Node):
        slots = [slot.name for slot in fields(value) if slot.name not in ("span", "linked")]
        return (type(value).__name__, *(shape(getattr(value, slot)) for slot in slots))
    return tuple(map(shape, value)) if isinstance(value, tuple) else (type(value).__name__, value)
