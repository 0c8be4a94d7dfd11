"""The symbol table of a file: its own declarations so far, and those of the files that it uses."""

from collections.abc import Iterator
from typing import TypeVar

from ...grammar import syntax as s
from ...grammar.errors import SpecError

D = TypeVar("D", bound=s.Declaration)

# An algorithm's name belongs to its problem. Any other name belongs to its kind of declaration.
_Key = tuple[type, s.Problem | None, str]


def word_for(declaration: s.Node) -> str:
    return type(declaration).__name__.lower()


def place_of(node: s.Node) -> str:
    location = node.span.location
    return f"{location.file}:{location.line}"


class Declared:
    def __init__(self) -> None:
        self._own: dict[_Key, s.Declaration] = {}
        self._visible: dict[_Key, list[s.Declaration]] = {}

    @property
    def own(self) -> tuple[s.Declaration, ...]:
        return tuple(self._own.values())

    def add(self, declaration: s.Declaration) -> None:
        owner = declaration.problem.target if isinstance(declaration, s.Algorithm) else None
        key = (type(declaration), owner, declaration.name)
        if key in self._own:
            line = self._own[key].span.location.line
            cause = f"the {word_for(declaration)} `{declaration.name}` is already declared, on line {line}"
            raise SpecError(cause, declaration.span, "give one of them another name")
        self._own[key] = declaration
        self._visible[key] = [declaration]

    def include(self, used: "Declared") -> None:
        for key, declarations in used._visible.items():
            if key not in self._own:
                self._visible[key] = list(dict.fromkeys([*self._visible.get(key, ()), *declarations]))

    def named(self, kind: type[D], name: str, problem: s.Problem | None = None) -> list[D]:
        """What the name could mean. `problem` is for algorithms alone."""
        return [found for found in self._visible.get((kind, problem, name), ()) if isinstance(found, kind)]

    def all(self, kind: type[D]) -> list[D]:
        return [found for found in self if isinstance(found, kind)]

    def __iter__(self) -> Iterator[s.Declaration]:
        for declarations in self._visible.values():
            yield from declarations
