"""Takes the axes of an indexed given or decision, and gives its keys, and an expression's value at each."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from ...grammar import syntax as ast
from ...grammar.limits import enforce
from ..columnar.constant_columns import column_of, unpack
from ..columnar.frames import Frame
from ..columnar.grounding import Grounder
from ..evaluation.environment import STATE, Scope, free_names
from ..evaluation.evaluator import bind, bindings, evaluate, evaluate_as
from ..ir.circuit import Circuit
from ..runtime import operators as ops
from ..runtime.values import Keys, Set, brief
from ..runtime.vectors import Column, Picked, Same

BULK = 2000  # From about this many values on, columns are faster than one value at a time.
_ONE_AT_A_TIME = ContextVar("one_at_a_time", default=False)


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Data that is bound in here has its formulas, constants and `assume`s worked out by the plain evaluator alone."""
    token = _ONE_AT_A_TIME.set(True)
    try:
        yield
    finally:
        _ONE_AT_A_TIME.reset(token)


def is_bulk(size: int) -> bool:
    return size >= BULK and not _ONE_AT_A_TIME.get()


def keys_of(axes: Sequence[ast.Binder], scope: Scope) -> Keys:
    named = {name for axis in axes for name in axis.pattern.names()}
    if any(free_names(axis.source) & named for axis in axes[1:]):
        return Keys([Set(bindings(axes, dict(scope)))], len(axes))
    keys = Keys([evaluate_as(ops.as_set, axis.source, scope) for axis in axes])
    enforce("model", keys.size, axes[0].span)
    return keys


def key_columns(keys: Keys) -> Sequence[Column]:
    if keys.arity != len(keys.axes):
        return unpack(Picked.of(keys.axes[0]), keys.arity)
    codes = np.indices([len(axis) for axis in keys.axes]).reshape(len(keys.axes), keys.size)
    return [Picked(axis, each) for axis, each in zip(keys.axes, codes)]


def entry_name(name: str, keys: Keys | None, position: int) -> str:
    return name if keys is None else f"{name}[{', '.join(map(brief, keys.key(position)))}]"


class Entries:
    """The entries of one given or decision: one, if it has no axes."""

    def __init__(self, axes: Sequence[ast.Binder], scope: Scope) -> None:
        self.axes, self.scope = axes, scope
        self.keys = keys_of(axes, scope) if axes else None
        self.size = 1 if self.keys is None else self.keys.size

    def each(self, node: ast.Expr, rows: Sequence[int] | None = None) -> Column:
        """The expression's value at every entry, or at these."""
        size = self.size if rows is None else len(rows)
        named = {name for axis in self.axes for name in axis.pattern.names()}
        if self.keys is None or not size or not free_names(node) & named:
            return Same(evaluate(node, self.scope) if size else None, size)
        if is_bulk(size) and rows is None:
            grounder, frame = Grounder(Circuit(), None, self.scope.get(STATE)), Frame(size, self.scope)
            for axis, column in zip(self.axes, key_columns(self.keys)):
                grounder.bind(axis.pattern, column, frame)
            return grounder.column(node, frame)
        inner, values = dict(self.scope), []
        for key in self.keys if rows is None else map(self.keys.key, rows):
            for axis, index in zip(self.axes, key):
                bind(axis.pattern, index, inner)
            values.append(evaluate(node, inner))
        return column_of(values)
