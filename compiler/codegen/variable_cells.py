"""How a scope holds a variable, so that a `let` function reads its value when it is called."""

from collections.abc import Callable

from ...grammar import syntax as ast
from ..evaluation.environment import Deferred, Scope
from ..runtime.values import UNASSIGNED, Value


class Cell:
    """A variable, or a constant that generated code has left. Its value is boxed only if something reads it.

    `variable` is the declaration of a variable, and None for a constant.
    """

    def __init__(self, variable: ast.Node | None) -> None:
        self.variable = variable
        self._value: Value = UNASSIGNED
        self._native: tuple[object, Callable[[object], Value]] | None = None

    def __call__(self, _: Scope | None = None) -> Value:
        if self._native is not None:
            native, box = self._native
            self.put(box(native))
        return self._value

    def put(self, value: Value) -> None:
        self._value, self._native = value, None

    def hold(self, native: object, box: Callable[[object], Value]) -> "Cell":
        self._native = native, box
        return self

    @property
    def meaning(self) -> Deferred:
        return Deferred(self)


def cell_of(meaning: object) -> Cell | None:
    return meaning.read if isinstance(meaning, Deferred) and isinstance(meaning.read, Cell) else None
