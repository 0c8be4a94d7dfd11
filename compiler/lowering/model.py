"""The result of lowering: a sparse mixed-integer linear model with exact coefficients, and the maps between its points
and the decisions.
"""

import bisect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..binding.instance import Instance, State
from ..ir.gates import Gate
from ..ir.linear_exprs import Lin
from ..runtime.numbers import Number
from ..runtime.values import Value
from ..runtime.vectors import Array, Vec
from .ground_problem import Grounded
from .lazy_rows import LazyRows
from .variables import Variables


@dataclass(frozen=True)
class RowGroup:
    """The rows from `first` on, up to the next group. `describe` takes a row's number within the group.

    `draft` has the rows over the circuit's nodes, before products and selections were multiplied out, if any were.
    """

    first: int
    title: str
    describe: Callable[[int], str] | None = None
    draft: Lin | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """Optimise `objective · x + constant`, as written: `sign` is 1 to minimise and -1 to maximise.

    Each of `rows`, whose nodes are column numbers, is `<= 0`; or `== 0` where `equal`; or `< 0` where `strict`. A
    relaxation reads `<` as `<=`. `origin` gives the number of the required row that it enforces, or -1 for a row
    that belongs to a type or defines a column; those hold at `point(state)` for every state of the right types.

    The decisions' variables are the first `decision_columns`. A solver must keep the `integer` columns whole. The
    `implied` ones are whole at `point(state)` too, but need no branching. A column's value in a solution of the
    model may be worse than its true value, never better, so a solution is worth at least its objective here.
    """

    grounded: Grounded
    nodes: Array
    lower: Vec
    upper: Vec
    has_lower: Array
    has_upper: Array
    integer: Array
    implied: Array
    rows: Lin
    equal: Array
    strict: Array
    origin: Array
    reasons: Array  # For the checker: the required row from which each row follows, or -1.
    premises: Array  # For the checker: each required row's literal, as it was lowered.
    groups: Sequence[RowGroup]
    lazy: Sequence[LazyRows]
    objective: Vec
    constant: Number
    lifted: Callable[[Lin], Lin] | None = None  # At a higher level: writes terms over the shared distributions.

    @property
    def data(self) -> Instance:
        return self.grounded.data

    @property
    def sign(self) -> int:
        return self.data.problem.sign

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def decision_columns(self) -> int:
        return self.grounded.circuit.base - 1

    def value(self, point: Vec) -> Number:
        return (self.objective * point).total() + self.constant

    def state(self, point: Vec) -> State:
        """The decisions at a point whose integer columns are whole. Only the decisions' columns are read."""
        return self.grounded.read(Vec.concat([Vec.full(1, 1), point.take(slice(self.decision_columns))]))

    def point(self, state: Mapping[str, Value]) -> Vec:
        """Every column's true value."""
        last = int(self.nodes[-1]) if self.size else 0
        return self.grounded.circuit.values(self.grounded.write(state), last).take(self.nodes)

    def column_name(self, column: int) -> str:
        node = int(self.nodes[column])
        block = self.grounded.circuit.block_of(node)
        if isinstance(block, Variables):
            return block.describe(node - block.first)
        assert isinstance(block, Gate)
        return f"{block.name}#{column}"

    def row_name(self, row: int) -> str:
        if self.origin[row] >= 0:
            return self.grounded.row_name(int(self.origin[row]))
        group = self.groups[bisect.bisect_right(self.groups, row, key=lambda each: each.first) - 1]
        return group.describe(row - group.first) if group.describe else group.title
