"""Grounding: takes an expression and a frame, and gives its value in every row at once.

A generator is a relational join, and whatever reads decisions becomes gates.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, singledispatchmethod

import numpy as np

from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError
from ...grammar.limits import enforce
from ..evaluation import evaluator
from ..evaluation.environment import STATE, Decision, Form, Function, Scope, free_names, reads_decisions
from ..ir.circuit import Circuit
from ..ir.linear_exprs import FALSE, TRUE, Lin, Lits
from ..runtime.builtins import BUILTINS, FOLDS
from ..runtime.operators import sliced
from ..runtime.values import Set, Value
from ..runtime.vectors import Array, Column, Same, Tuples, spread
from . import aggregates, coercion, column_ops, joins
from . import constant_columns as data
from .comparisons import relate
from .decision_columns import NOTHING, Bag
from .frames import Frame
from .order_use import reads_in_order, takes_in_order

_WORTH_A_JOIN = 2000


@dataclass(frozen=True)
class Generated:
    """A generator's rows: their frame, the outer row of each, whether each counts, and each binder's item."""

    frame: Frame
    owner: Array
    literals: Array
    items: list[Column]

    def bag(self, size: int, values: Column) -> Bag:
        return Bag.of(np.bincount(self.owner, minlength=size), values, self.literals)


@cache
def _loops(node: ast.Node) -> bool:
    return any(isinstance(inner, ast.Generator) for inner in node.walk())


def evaluate_in_bulk(node: ast.Expr, scope: Scope) -> Value:
    """What `evaluator.evaluate` gives, in less time if the data is large."""
    value: Value = Grounder(Circuit(), None, scope.get(STATE)).column(node, Frame(1, scope)).at(0)
    return value


class Grounder:
    """`decisions` has a column of one row for each decision. Without it, the decisions are data, from `state`."""

    def __init__(
        self, circuit: Circuit, decisions: Mapping[str, Column] | None, state: Mapping[str, Value] | None = None
    ) -> None:
        self.circuit = circuit
        self.decisions = decisions
        self.state = state
        self._keep_order = False
        self._unordered_list: ast.Expr | None = None  # The argument that a built-in is about to read in no order.

    def column(self, node: ast.Expr, frame: Frame) -> Column:
        if not frame.size:
            return NOTHING
        outer, self.circuit.span = self.circuit.span, node.span
        try:
            if free_names(node) & frame.names:
                return self._visit(node, frame)
            if not self._is_data(node, frame) or self._is_heavy(node, frame.scope):
                once = self._visit(node, Frame(1, frame.scope))
                if once.known and frame.size > 1:
                    return Same(once.at(0), frame.size)
                return once.take(np.zeros(frame.size, np.int64)) if frame.size > 1 else once
            return Same(evaluator.evaluate(node, self._scalar_scope(frame)), frame.size)
        except SpecError as error:
            raise error.at(node.span) from None
        finally:
            self.circuit.span = outer

    def truth(self, node: ast.Expr, frame: Frame) -> Array:
        try:
            return coercion.truth(self.circuit, self.column(node, frame))
        except SpecError as error:
            raise error.at(node.span) from None

    def _is_data(self, node: ast.Expr, frame: Frame) -> bool:
        names = free_names(node)
        if self.decisions is not None and reads_decisions(names - frame.names, frame.scope):
            return False
        return all(frame[name].known for name in names & frame.names)

    def _is_heavy(self, node: ast.Expr, scope: Scope) -> bool:
        meanings = (scope.get(name) for name in free_names(node))
        return self.decisions is None and (_loops(node) or any(type(each) is Function for each in meanings))

    def _scalar_scope(self, frame: Frame) -> Scope:
        return frame.scope if frame.scope.get(STATE) is self.state else {**frame.scope, STATE: self.state}

    def _row_by_row(self, node: ast.Expr, frame: Frame) -> Column:
        names, scope = sorted(free_names(node) & frame.names), dict(self._scalar_scope(frame))

        def one(*values: Value) -> Value:
            scope.update(zip(names, values))
            return evaluator.evaluate(node, scope)

        return data.apply(one, [frame[name] for name in names], frame.size)

    @contextmanager
    def _ordered(self, wanted: bool = True) -> Iterator[None]:
        before, self._keep_order = self._keep_order, self._keep_order or wanted
        try:
            yield
        finally:
            self._keep_order = before

    def bind(self, pattern: ast.Pattern, column: Column, frame: Frame) -> None:
        if pattern.name is not None:
            frame.bind(pattern.name, column)
            return
        try:
            parts = coercion.unpack(self.circuit, column, len(pattern.parts))
        except SpecError as error:
            raise error.at(pattern.span) from None
        for part, values in zip(pattern.parts, parts):
            self.bind(part, values, frame)

    def generate(
        self, node: ast.Generator, frame: Frame, needed: ast.Expr | None = None, in_order: bool = False
    ) -> Generated:
        """Rows that fail `needed` make no difference to the caller, and may be left out."""
        test = node.condition or needed
        owner, literals = np.arange(frame.size), np.full(frame.size, TRUE)
        items: list[Column] = []
        exact = False
        for binder in node.binders:
            try:
                with self._ordered(in_order or self._has_items_read_in_order(node, binder, frame)):
                    source = coercion.bag(self.circuit, self.column(binder.source, frame))
                rows, at, exact = self._pairs(source, frame, binder, test if binder is node.binders[-1] else None)
            except SpecError as error:
                raise error.at(binder.source.span) from None
            frame, owner = frame.select(rows), owner[rows]
            literals = self.circuit.both(literals[rows], source.literals[at])
            items = [*(column.take(rows) for column in items), source.items.take(at)]
            self.bind(binder.pattern, items[-1], frame)
        if node.condition is not None and not exact:
            literals = self.circuit.both(literals, self.truth(node.condition, frame))
        if not (literals == FALSE).any():
            return Generated(frame, owner, literals, items)
        kept = np.flatnonzero(literals != FALSE)
        return Generated(frame.select(kept), owner[kept], literals[kept], [column.take(kept) for column in items])

    def _has_items_read_in_order(self, node: ast.Generator, binder: ast.Binder, frame: Frame) -> bool:
        """Whether the binder's items may be sets that depend on decisions, and whose order the generator can tell."""
        is_open = self.decisions is not None and not self._is_data(binder.source, frame)
        return is_open and reads_in_order(node, binder.pattern.names(), frame.scope)

    def _pairs(self, source: Bag, frame: Frame, binder: ast.Binder, condition: ast.Expr | None) -> joins.Pairs:
        """Each outer row with each of its items that the filter may accept."""
        total = int(source.counts.sum())
        self.circuit.visited += total
        shared = frame.size > 1 and not source.first.any() and (source.counts == len(source.items)).all()
        if condition is not None and shared and total > _WORTH_A_JOIN:
            inner = Frame(len(source.items), frame.scope)
            self.bind(binder.pattern, source.items, inner)
            if (pairs := joins.candidates(condition, frame, inner, self.column)) is not None:
                return pairs
        enforce("model", total)
        rows, at = spread(source.first, source.counts)
        absent = source.literals == FALSE
        return joins.Pairs(rows[~absent[at]], at[~absent[at]]) if absent.any() else joins.Pairs(rows, at)

    @singledispatchmethod
    def _visit(self, node: ast.Node, frame: Frame) -> Column:
        assert isinstance(node, ast.Expr)
        if not self._is_data(node, frame):
            raise coercion.unsupported("a map written with decisions")
        return self._row_by_row(node, frame)

    @_visit.register
    def _name(self, node: ast.Name, frame: Frame) -> Column:
        if node.id in frame.names:
            return frame[node.id]
        meaning = frame.scope[node.id]
        if type(meaning) is Decision and self.decisions is not None:
            return self.decisions[meaning.name]
        return self.column(meaning.body, Frame(1, meaning.scope))

    @_visit.register
    def _display(self, node: ast.Display, frame: Frame) -> Column:
        parts = [self.column(item, frame) for item in node.items]
        if node.kind == "tuple":
            return Tuples(parts)
        listed = coercion.listed(self.circuit, parts, frame.size)
        return self._as_set(listed) if node.kind == "set" else listed

    def _as_set(self, listed: Bag) -> Column:
        if listed.known:
            return data.apply(Set, [listed], len(listed))
        return coercion.as_set(self.circuit, listed, self._keep_order)

    @_visit.register
    def _comprehension(self, node: ast.Comprehension, frame: Frame) -> Column:
        rows = self.generate(node.generator, frame, in_order=node.kind == "list" and node is not self._unordered_list)
        listed = rows.bag(frame.size, self.column(node.generator.body, rows.frame))
        if self.decisions is None and node.kind == "list":
            enforce("items", int(listed.counts.max()))
        return self._as_set(listed) if node.kind == "set" else listed

    def _listed(self, node: ast.Generator, frame: Frame, needed: ast.Expr | None = None) -> Bag:
        rows = self.generate(node, frame, needed)
        return rows.bag(frame.size, self.column(node.body, rows.frame))

    @_visit.register
    def _call(self, node: ast.Call, frame: Frame) -> Column:
        meaning, name = frame.scope.get(node.function), node.function
        if type(meaning) is Form:
            return self._row_by_row(node, frame)
        own = type(meaning) is Function and meaning.parameters is not None
        function = None if own else evaluator.named_function(node, frame.scope)
        is_builtin = function is not None and function is BUILTINS.get(name)
        if is_builtin and name in evaluator.AGGREGATES and isinstance(node.arguments[0], ast.Generator):
            return self._aggregate(node, node.arguments[0], frame)
        if is_builtin and name == "first" and not self._is_data(node, frame):
            # A set that is kept in order hides which of its items are surely there.
            unordered = Grounder(self.circuit, self.decisions, self.state).column(node.arguments[0], frame)
            aggregates.require_items(self.circuit, name, coercion.bag(self.circuit, unordered))
        arguments = []
        for place, argument in enumerate(node.arguments):
            in_order = self.decisions is not None and takes_in_order(node, place, frame.scope)
            self._unordered_list = argument if is_builtin and not in_order else None
            with self._ordered(in_order):
                arguments.append(
                    self._listed(argument, frame)
                    if isinstance(argument, ast.Generator)
                    else self.column(argument, frame)
                )
        if function is None:
            assert isinstance(meaning, Function)
            bound = dict(zip(meaning.parameters or (), arguments))
            return self.column(meaning.body, Frame(frame.size, meaning.scope, bound))
        if is_builtin:
            return column_ops.builtin(self.circuit, name, arguments, frame.size)
        return coercion.lift(self.circuit, function, arguments, frame.size)

    def _aggregate(self, node: ast.Call, generator: ast.Generator, frame: Frame) -> Column:
        name = node.function
        if name.startswith(("arg", "first")) and self._is_data(node, frame):
            return self._row_by_row(node, frame)
        try:
            if name in FOLDS:
                items = self._listed(generator, frame, joins.needed_by(name, generator.body))
                found = aggregates.fold(self.circuit, name, items)
                return column_ops.settled(found) if isinstance(found, Lin) else found
            return self._extreme(node, generator, frame)
        except SpecError as error:
            # On data, `all` and `any` stop early, and one row at a time needs no large frame.
            if (name in ("all", "any") or isinstance(error, LimitError)) and self._is_data(node, frame):
                return self._row_by_row(node, frame)
            raise

    def _extreme(self, node: ast.Call, generator: ast.Generator, frame: Frame) -> Column:
        name, circuit = node.function, self.circuit
        if name in ("min", "max"):
            source = self._listed(generator, frame)
            if source.known and not coercion.is_numeric(source.items) and self._is_data(node, frame):
                return self._row_by_row(node, frame)
        else:
            with self._ordered():
                rows = self.generate(generator, frame)
            source = rows.bag(frame.size, self.column(generator.body, rows.frame))
            items = rows.items[0] if len(rows.items) == 1 else Tuples(rows.items)
            if name == "first":  # The earliest among equal keys.
                source, items = rows.bag(frame.size, Same(0, len(items))), source.items
            if name == "argsort":
                return aggregates.sorted_by(circuit, source, items)
            won = Bag.of(source.counts, items, aggregates.winners(circuit, name, source))
        if generator.default is None:
            aggregates.require_items(circuit, name, source)
        empty = aggregates.emptiness(circuit, source)
        source = source if name in ("min", "max") else won
        if generator.default is not None and len(lacking := np.flatnonzero(empty != FALSE)):
            default = self.column(generator.default, frame.select(lacking))
            source = aggregates.extended(circuit, source, lacking, default, empty[lacking])
        if name in ("min", "max"):
            return aggregates.extreme(circuit, name, source)
        return coercion.choose(circuit, source.counts, source.literals, source.items)

    @_visit.register
    def _index(self, node: ast.Index, frame: Frame) -> Column:
        if node.is_slice and self._is_data(node, frame):
            return self._row_by_row(node, frame)
        with self._ordered():
            target = self.column(node.target, frame)
        key = [self.column(index, frame) for index in node.indices]
        if node.is_slice:
            return coercion.lift(self.circuit, sliced, [target, *key], frame.size)
        return column_ops.index(self.circuit, target, key)

    @_visit.register
    def _field(self, node: ast.Field, frame: Frame) -> Column:
        target = self.column(node.target, frame)
        found = data.field(target, node.name) if target.known else None
        if found is None:
            return coercion.lift(self.circuit, lambda row: evaluator.field_of(row, node.name), [target], frame.size)
        return found

    @_visit.register
    def _unary(self, node: ast.Unary, frame: Frame) -> Column:
        if node.op == "not":
            return Lits(self.truth(node.operand, frame) ^ 1)
        return column_ops.binary(self.circuit, "-", Same(0, frame.size), self.column(node.operand, frame), False)

    @_visit.register
    def _binary(self, node: ast.Binary, frame: Frame) -> Column:
        left, right = self.column(node.left, frame), self.column(node.right, frame)
        return column_ops.binary(self.circuit, node.op, left, right, self._keep_order)

    @_visit.register
    def _logic(self, node: ast.Logic, frame: Frame) -> Column:
        negated = [node.op == "and" or (node.op == "implies" and not place) for place in range(len(node.operands))]
        parts, open_ = [], np.ones(frame.size, bool)
        for operand, flip in zip(node.operands, negated):
            if open_.all():
                part = self.truth(operand, frame) ^ flip
            else:
                part = np.full(frame.size, FALSE)
                part[open_] = self.truth(operand, frame.select(np.flatnonzero(open_))) ^ flip
            parts.append(part)
            open_ &= part != TRUE
        return Lits(self.circuit.either(*parts) ^ (node.op == "and"))

    @_visit.register
    def _compare(self, node: ast.Compare, frame: Frame) -> Column:
        left, right = self.column(node.operands[0], frame), self.column(node.operands[1], frame)
        result = relate(self.circuit, node.ops[0], left, right)
        rows = np.arange(frame.size)
        for op, operand in zip(node.ops[1:], node.operands[2:]):
            open_ = np.flatnonzero(result[rows] != FALSE)
            left, rows = right.take(open_), rows[open_]
            right, link = self.column(operand, frame.select(rows)), np.full(frame.size, TRUE)
            link[rows] = relate(self.circuit, op, left, right)
            result = self.circuit.both(result, link)
        return Lits(result)

    @_visit.register
    def _if_else(self, node: ast.IfElse, frame: Frame) -> Column:
        condition = self.truth(node.condition, frame)
        yes, no = np.flatnonzero(condition != FALSE), np.flatnonzero(condition != TRUE)
        branches = [self.column(node.then, frame.select(yes)), self.column(node.otherwise, frame.select(no))]
        owner, literals = np.concatenate([yes, no]), np.concatenate([condition[yes], condition[no] ^ 1])
        order = np.argsort(owner, kind="stable")
        values = coercion.concat(self.circuit, branches).take(order)
        return coercion.choose(self.circuit, np.bincount(owner), literals[order], values)
