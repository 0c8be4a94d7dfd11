"""What `gain` and `fits` say of each candidate, kept up as `greedily` adds or drops one element after another.

The rows are split by form. A trial notes the facts that its answer rests on, and a pick reports the facts that it
changes, so a candidate is looked at again only if its answer may differ.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import IntFlag
from typing import Protocol
from weakref import WeakKeyDictionary

import numpy as np

from ...compiler.binding.instance import Instance, State
from ...compiler.evaluation.conflict_rows import ConflictRows
from ...compiler.evaluation.environment import STATE
from ...compiler.evaluation.row_sources import row_sources
from ...compiler.ir.gates import AnyOf, Compare, Gate, GraphTest
from ...compiler.ir.linear_exprs import FALSE, TRUE, Lin
from ...compiler.lowering.ground_problem import Grounded, ground
from ...compiler.runtime import operators as ops
from ...compiler.runtime.graphs.traversal import Components
from ...compiler.runtime.numbers import is_rational
from ...compiler.runtime.values import Subset, Table
from ...compiler.runtime.vectors import Array, Vec, starts_of
from ...grammar import syntax as ast
from ...grammar.errors import LimitError
from .incremental_eval import Tracker
from .oracle import Oracle

Fact = tuple[str, int]
ANY_PICK: Fact = ("any pick", 0)
_ROOM = 1 << 62
_LINEAR: WeakKeyDictionary[Grounded, tuple[Array, Lin]] = WeakKeyDictionary()


class Rows(Protocol):
    def gain(self, position: int, reads: list[Fact]) -> int: ...

    def fits(self, position: int, reads: list[Fact]) -> bool: ...

    def take(self, position: int) -> Iterable[Fact]: ...


class LinearRows:
    """Clauses and inequalities, each as `excess <= 0` in whole numbers. A pick adds its `step` to each of its rows.

    A row's entries are sorted by step, so the candidates that would leave it true are a prefix of them. A pick visits
    only the entries that this prefix gains or loses: in all O(entries), if no row has steps of both signs.
    """

    def __init__(self, excess: Array, rows: Array, positions: Array, steps: Array, size: int) -> None:
        order = np.lexsort((steps, rows)) if len(steps) and steps.min() < steps.max() else np.arange(len(rows))
        rows, positions, steps = rows[order], positions[order], steps[order]
        is_false, would_hold = excess[rows] > 0, excess[rows] + steps <= 0
        self.gains: list[int] = np.bincount(positions[is_false & would_hold], minlength=size).tolist()
        self._breaks: list[int] = np.bincount(positions[~is_false & ~would_hold], minlength=size).tolist()
        may_break = np.bincount(rows[steps > 0], minlength=len(excess)) > 0
        self.gains_only_fall = bool((would_hold & ~may_break[rows])[steps < 0].all())
        self._may_break = may_break.tolist()
        self._excess, self._positions, self._steps = excess.tolist(), positions.tolist(), steps.tolist()
        self._start = starts_of(np.bincount(rows, minlength=len(excess))).tolist()
        order = np.argsort(positions, kind="stable")
        self._rows_at, self._steps_at = rows[order].tolist(), steps[order].tolist()
        self._start_at = starts_of(np.bincount(positions, minlength=size)).tolist()

    def gain(self, position: int, reads: list[Fact]) -> int:
        reads.append(("gain", position))
        return self.gains[position]

    def fits(self, position: int, reads: list[Fact]) -> bool:
        reads.append(("fits", position))
        return not self._breaks[position]

    def take(self, position: int) -> Iterable[Fact]:
        changes: list[tuple[str, list[int]]] = []
        own = slice(self._start_at[position], self._start_at[position + 1])
        for row, step in zip(self._rows_at[own], self._steps_at[own]):
            before = self._excess[row]
            if before > 0 or self._may_break[row]:
                self._excess[row] = before + step
                self._move(row, before, before + step, changes)
        return ((kind, each) for kind, positions in changes for each in positions)

    def _move(self, row: int, before: int, after: int, changes: list[tuple[str, list[int]]]) -> None:
        """A false row counts for the gain of its prefix, and a true one against the fit of the rest."""
        first, last = self._start[row], self._start[row + 1]
        old, new = bisect_right(self._steps, -before, first, last), bisect_right(self._steps, -after, first, last)
        self._shift(self.gains, "gain", old if before > 0 else first, new if after > 0 else first, changes)
        self._shift(self._breaks, "fits", last if after > 0 else new, last if before > 0 else old, changes)

    def _shift(self, counts: list[int], kind: str, one: int, other: int, changes: list[tuple[str, list[int]]]) -> None:
        """Count up the entries from `one` to `other`; or down, if that is backwards."""
        if one != other:
            positions, change = (self._positions[one:other], 1) if one < other else (self._positions[other:one], -1)
            for position in positions:
                counts[position] += change
            changes.append((kind, positions))


class _Trend(IntFlag):
    """How a node's value may move as picks are made."""

    STILL = 0
    RISES = 1
    FALLS = 2
    BOTH = 3

    def turned(self) -> _Trend:
        return _Trend(self >> 1 | (self & 1) << 1)


class _CircuitRows:
    """Any rows. A trial changes the circuit and changes it back. A gate that is monotone flips at most once."""

    def __init__(self, tracker: Tracker, nodes: range, adding: bool) -> None:
        self._tracker, self._nodes, self._adding = tracker, nodes, adding
        self._trends: dict[int, _Trend] = {}
        self._trials: dict[int, tuple[int, list[int], list[Fact]]] = {}

    def _trend(self, node: int) -> _Trend:
        if node not in self._trends:
            gate = self._tracker.circuit.block_of(node)
            if isinstance(gate, Gate):
                self._trends[node] = self._trend_of(gate, node - gate.first)
            else:
                moving = _Trend.RISES if self._adding else _Trend.FALLS
                return moving if node in self._nodes else _Trend.STILL
        return self._trends[node]

    def _trend_of(self, gate: Gate, local: int) -> _Trend:
        trend = _Trend.STILL
        for _, nodes, coefficients in gate.terms(local):
            for node, coefficient in zip(nodes, coefficients):
                if not is_rational(coefficient):
                    return _Trend.BOTH
                trend |= self._trend(node) if coefficient > 0 else self._trend(node).turned()
        if isinstance(gate, AnyOf | GraphTest) or not trend:
            return trend
        return trend.turned() if isinstance(gate, Compare) and gate.op != "==" else _Trend.BOTH

    def _can_rise(self, literal: int) -> bool:
        return bool(self._trend(literal >> 1) & (_Trend.FALLS if literal & 1 else _Trend.RISES))

    def _can_change(self, node: int) -> bool:
        trend = self._trend(node)
        return trend == _Trend.BOTH or self._can_rise(2 * node + bool(self._tracker.values[node]))

    def _trial(self, position: int) -> tuple[int, list[int], list[Fact]]:
        """How many rows would turn true, the literals of those that would turn false, and what that rests on."""
        if position not in self._trials:
            tracker, node, touched = self._tracker, self._nodes[position], set[int]()
            before = tracker.values[node]
            gain = tracker.change([(node, int(self._adding))], touched)[0]
            false = self._false_among(touched)
            tracker.change([(node, before)])
            reads = [("node", each) for each in touched if self._can_change(each)]
            self._trials[position] = gain, [each for each in false if each not in tracker.false], reads
        return self._trials[position]

    def _false_among(self, nodes: set[int]) -> list[int]:
        return [literal for node in nodes for literal in (2 * node, 2 * node + 1) if literal in self._tracker.false]

    def gain(self, position: int, reads: list[Fact]) -> int:
        gain, _, facts = self._trial(position)
        reads += facts
        return gain

    def fits(self, position: int, reads: list[Fact]) -> bool:
        _, broken, facts = self._trial(position)
        # A row that picks can only break stays in the way until some other pick breaks it.
        reads += [("broken", literal) for literal in broken if not self._can_rise(literal)][:1] or facts
        return not broken

    def take(self, position: int) -> Iterable[Fact]:
        touched, self._trials = set[int](), {}
        self._tracker.change([(self._nodes[position], int(self._adding))], touched)
        return [*(("node", node) for node in touched), *(("broken", each) for each in self._false_among(touched))]


class _Forest:
    """A row `forest(…)` of edges that are being added, by union-find."""

    def __init__(self, gate: GraphTest, values: Array, first: int) -> None:
        self._components, self._fact = Components(), ("broken", 2 * gate.first + 1)
        self._ends = dict(zip(((gate.literals >> 1) - first).tolist(), gate.test.ends))
        present = np.flatnonzero(values[gate.literals >> 1]).tolist()
        self._holds = all(self._components.join(*gate.test.ends[edge]) for edge in present)

    def gain(self, position: int, reads: list[Fact]) -> int:
        return 0

    def fits(self, position: int, reads: list[Fact]) -> bool:
        if not self._holds or position not in self._ends:
            return True
        apart = len(set(map(self._components.root, self._ends[position]))) == 2
        reads.append(ANY_PICK if apart else self._fact)
        return apart

    def take(self, position: int) -> Iterable[Fact]:
        if position in self._ends and not self._components.join(*self._ends[position]):
            self._holds = False
        return [] if self._holds else [self._fact]


class _Conflicts:
    """Rows that forbid some sets of elements, and are too many to ground. Adding never mends one."""

    def __init__(self, rows: ConflictRows, data: Instance, subset: Subset) -> None:
        self._rows, self._subset = rows, Subset(subset.pool, subset.chosen)
        self._scope = {**data.scope, STATE: {rows.decision: self._subset}}

    def gain(self, position: int, reads: list[Fact]) -> int:
        return 0

    def fits(self, position: int, reads: list[Fact]) -> bool:
        self._subset.put(position, True)
        broken = self._rows.first_false(self._scope, self._subset.pool[position])
        self._subset.put(position, False)
        reads += [ANY_PICK] if broken is None else []
        return broken is None

    def take(self, position: int) -> Iterable[Fact]:
        self._subset.put(position, True)
        return ()


def _inequalities(grounded: Grounded) -> Iterator[tuple[Array, Lin]]:
    """Rows with their excess: a whole number, in the decisions' variables, that is at most 0 where the row holds."""
    circuit, literals = grounded.circuit, grounded.literals
    atoms = np.flatnonzero((literals > FALSE) & (literals < 2 * circuit.base))
    yield atoms, Lin.of_literals(literals[atoms] ^ 1)
    for gate, rows, local in circuit.among(literals >> 1, Gate):
        if type(gate) is AnyOf:
            lin, strict = (-gate.arguments.take(local)).shifted(1), False
        elif type(gate) is Compare and gate.op != "==":
            lin, strict = gate.arguments.take(local), gate.op == "<"
        else:
            continue
        if not (lin.coef.packed and lin.const.packed):
            continue
        both = Vec.concat([lin.coef, lin.const])
        if both.packed and both.max_numerator() * (len(both) + 2) < _ROOM:
            coef, const = map(Vec, np.split(both.numerators, [len(lin.coef)]))
            negated = literals[rows] & 1  # In whole numbers, `not e <= 0` is `1 - e <= 0`.
            lin = Lin(lin.start, lin.node, coef, const + int(strict)).scaled(Vec(1 - 2 * negated)).shifted(Vec(negated))
            flat = np.flatnonzero(~lin.any_entry(~_is_bit(grounded, lin.node)))
            yield rows[flat], lin.take(flat)


def _is_bit(grounded: Grounded, nodes: Array) -> Array:
    bits = np.zeros(grounded.circuit.size, bool)
    for block in grounded.variables.values():
        bits[block.first : block.first + block.size] = block.boolean
    found: Array = bits[nodes]
    return found


def _linear_rows(excess: Lin, values: Array, nodes: range, adding: bool) -> LinearRows:
    start = excess.values(Vec(values)).numerators
    entries = excess.keep((excess.node >= nodes.start) & (excess.node < nodes.stop))
    steps = entries.coef.numerators if adding else -entries.coef.numerators
    return LinearRows(start, entries.owner, entries.node - nodes.start, steps, len(nodes))


def _grounded_rows(grounded: Grounded, state: State, name: str, adding: bool) -> list[Rows]:
    literals, block = grounded.literals, grounded.variables[name]
    nodes, rest = range(block.first, block.first + block.size), literals > FALSE
    values = np.zeros(grounded.circuit.base, np.int64)
    for other, each in grounded.variables.items():
        values[each.first : each.first + each.size] = each.write(state[other]).numerators if each.boolean else 0
    values[TRUE >> 1] = 1
    if grounded not in _LINEAR:
        numbers, parts = zip(*_inequalities(grounded))
        _LINEAR[grounded] = np.concatenate(numbers), Lin.concat(parts).merged()
    linear, excess = _LINEAR[grounded]
    rest[linear] = False
    found: list[Rows] = [_linear_rows(excess, values, nodes, adding)]
    for gate, rows, _ in grounded.circuit.among(np.where(literals & 1 & adding, literals >> 1, 0), GraphTest):
        elements = np.intersect1d(gate.literals, 2 * block.nodes)
        if gate.test.kind == "cycle" and len(elements) == len(gate.literals):
            rest[rows] = False
            found.append(_Forest(gate, values, nodes.start))
    if rest.any():
        found.append(_CircuitRows(Tracker(grounded, state, False, literals[rest]), nodes, adding))
    return found


def rows_for(oracle: Oracle, data: Instance, state: State, name: str, adding: bool) -> list[Rows]:
    """The problem's rows, for picks that start from this state."""
    found = {each: _conflicts(each, data, name) for each in data.problem.all(ast.Require) if adding and data.large}
    subset = ops.expect(state[name], Subset)
    is_sparse = 8 * sum(len(each) for each in data.givens.values() if isinstance(each, Table)) < len(subset.pool) ** 2
    try:
        if not (is_sparse and any(rows and rows.is_complement for rows in found.values())):
            return _grounded_rows(oracle.grounded(data), state, name, adding)
    except LimitError:
        if not any(found.values()):
            raise
    unneeded = [data.problem.objective, *(each for each, rows in found.items() if rows)]
    others = tuple(each for each in data.problem.members if each not in unneeded)
    grounded = ground(replace(data, problem=replace(data.problem, members=others)))
    conflicts = [_Conflicts(rows, data, subset) for rows in found.values() if rows]
    return [*_grounded_rows(grounded, state, name, adding), *conflicts]


def _conflicts(require: ast.Require, data: Instance, name: str) -> ConflictRows | None:
    source, *more = row_sources(require.label, require.condition, data.scope)
    rows = None if more else data.conflict_rows(source)
    return rows if rows and rows.decision == name else None
