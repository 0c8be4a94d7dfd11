"""Takes an expression, and infers whether it is local: it reads only one element or row, and constants.

A *base* is a set or a table that the problem's terms range over. Its elements are opaque: they serve as indices and
are tested for equality, and nothing else. A base as a whole is read only by a sum, a filter or an `all`.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from ...compiler.binding.binder import Functions
from ...compiler.evaluation.environment import free_names
from ...compiler.runtime.builtins import BUILTINS
from ...grammar import syntax as ast
from ...grammar.quoting import one_line


class NotLocal(Exception):
    """A condition of the method fails. The text says which."""


def not_local(node: ast.Node) -> NotLocal:
    text = one_line(node)
    return NotLocal(f"`{text if len(text) < 70 else text[:69] + '…'}` does not split into terms")


@dataclass(frozen=True)
class Kind:
    """`item` is of a base, `whole` is the base, `part` some of it, and `total` is linear in sums over bases."""

    shape: Literal["plain", "item", "whole", "part", "indexed", "function", "total"]
    base: str = ""
    axes: tuple[Kind, ...] = ()
    let: ast.Let | None = None
    names: Names | None = field(default=None, compare=False)


PLAIN = Kind("plain")
Names = dict[str, Kind]
_COMPARED_WITH = {"==": ("item",), "!=": ("item",), "in": ("whole", "part"), "not in": ("whole", "part")}
_IN_TERM = "$term"  # Among the names once an item is bound, even where its own name is hidden or out of sight.


class Locality:
    def __init__(self, functions: Functions) -> None:
        self.functions = functions
        self.columns: dict[str, Names] = {}  # Of each table.

    def plain(self, node: ast.Expr | None, names: Names) -> Kind:
        if node is not None and self.kind(node, names) != PLAIN:
            raise not_local(node)
        return PLAIN

    def is_plain(self, node: ast.Expr, names: Names) -> bool:
        try:
            return self.kind(node, names) == PLAIN
        except NotLocal:
            return False

    def kind(self, node: ast.Expr, names: Names) -> Kind:
        if isinstance(node, ast.Name):
            if node.id not in names:
                raise not_local(node)
            return names[node.id]
        if isinstance(node, ast.Call):
            return self._call(node, names)
        if isinstance(node, ast.Compare):
            return self._compare(node, names)
        if isinstance(node, ast.Comprehension):
            return self._comprehension(node.generator, names)
        if isinstance(node, ast.Generator):
            return self.plain(node.body, self.inside(node, names, False))
        return self._operation(node, names)

    def _operation(self, node: ast.Expr, names: Names) -> Kind:
        """An item may have its cell read, or index what is indexed by its base. All other operands are plain."""
        if isinstance(node, ast.Field) and (row := self.kind(node.target, names)) != PLAIN:
            if row.shape != "item" or node.name not in self.columns.get(row.base, ()):
                raise not_local(node)
            return self.columns[row.base][node.name]
        if isinstance(node, ast.Index) and (target := self.kind(node.target, names)).shape == "indexed":
            if target.axes != tuple(self.kind(index, names) for index in node.indices):
                raise not_local(node)
            return PLAIN
        for child in node.children():
            assert isinstance(child, ast.Expr)
            self.plain(child, names)
        return PLAIN

    def _compare(self, node: ast.Compare, names: Names) -> Kind:
        kinds = [self.kind(operand, names) for operand in node.operands]
        for left, op, right in zip(kinds, node.ops, kinds[1:]):
            same = left.shape == "item" and left.base == right.base
            if not (left == right == PLAIN or (same and right.shape in _COMPARED_WITH.get(op, ()))):
                raise not_local(node)
        return PLAIN

    def _call(self, node: ast.Call, names: Names) -> Kind:
        function = names.get(node.function)
        if function is not None and function.shape == "function":
            assert function.let is not None and function.names is not None
            arguments = zip(function.let.parameters or (), [self.kind(each, names) for each in node.arguments])
            within = {_IN_TERM: PLAIN} if _IN_TERM in names else {}
            return self.kind(function.let.body, {**function.names, **within, **dict(arguments)})
        if not (self.is_builtin(node, names) or (node.function == "frac" and "$relaxed" in names)):
            raise not_local(node)
        for argument in node.arguments:
            self.plain(argument, names)
        return PLAIN

    def is_builtin(self, node: ast.Call, names: Names) -> bool:
        hidden = node.function in names and names[node.function].shape == "function"
        return node.function in BUILTINS and not hidden and self.functions(node.function) is None

    def _comprehension(self, generator: ast.Generator, names: Names) -> Kind:
        source, pattern = self.kind(generator.binders[0].source, names), generator.binders[0].pattern
        if source == PLAIN:
            return self.kind(generator, names)
        self.inside(generator, names, True)
        filters = len(generator.binders) == 1 and isinstance(generator.body, ast.Name)
        if not filters or getattr(generator.body, "id", None) != pattern.name or _IN_TERM in names:
            raise not_local(generator)
        return Kind("part", source.base)

    def inside(self, generator: ast.Generator, names: Names, over_base: bool) -> Names:
        self.plain(generator.default, names)
        inner = self.bound(generator.binders, names, over_base)
        self.plain(generator.condition, inner)
        return inner

    def bound(self, binders: tuple[ast.Binder, ...], names: Names, over_base: bool) -> Names:
        """With `over_base`, one of the binders may range over a base."""
        inner = dict(names)
        for binder in binders:
            item = self.item_of(binder.source, inner)
            if item != PLAIN and not over_base:
                raise not_local(binder.source)
            over_base = over_base and item == PLAIN
            self.bind(binder.pattern, item, inner)
        return inner

    def item_of(self, source: ast.Expr, names: Names) -> Kind:
        kind = self.kind(source, names)
        if kind != PLAIN and kind.shape not in ("whole", "part"):
            raise not_local(source)
        return kind if kind == PLAIN else Kind("item", kind.base)

    def bind(self, pattern: ast.Pattern, kind: Kind, names: Names) -> None:
        if kind != PLAIN:
            names[_IN_TERM] = PLAIN
        if pattern.name is not None or kind == PLAIN:
            names.update(dict.fromkeys(pattern.names(), kind))
        elif kind.base in self.columns:
            for part, column in zip(pattern.parts, self.columns[kind.base].values()):
                self.bind(part, column, names)
        else:
            raise not_local(pattern)

    def base_of_sum(self, node: ast.Expr, names: Names) -> str | None:
        """If this is a `sum` or a `count` with one local term for each item of a base: that base."""
        if not (isinstance(node, ast.Call) and node.function in ("sum", "count") and self.is_builtin(node, names)):
            return None
        argument = node.arguments[0]
        if not isinstance(argument, ast.Generator):
            kind = self.kind(argument, names)
            if node.function == "sum" and kind.shape == "indexed":
                bases = [axis.base for axis in kind.axes if axis.base]
                return bases[0] if len(bases) == 1 else None
            return kind.base if node.function == "count" and kind.shape in ("whole", "part") else None
        base = self.item_of(argument.binders[0].source, names).base
        if base and self.kind(argument.body, self.inside(argument, names, True)) != PLAIN and node.function == "sum":
            raise not_local(node)
        return base or None

    def rows(self, condition: ast.Expr, names: Names) -> None:
        """A condition that holds for an instance exactly if it holds around each element and each row."""
        if isinstance(condition, ast.Logic) and condition.op == "and":
            for operand in condition.operands:
                self.rows(operand, names)
        elif (
            isinstance(condition, ast.Call)
            and condition.function == "all"
            and self.is_builtin(condition, names)
            and isinstance(generator := condition.arguments[0], ast.Generator)
        ):
            self.plain(generator.body, self.inside(generator, names, True))
        else:
            self.plain(condition, names)

    def has_rows(self, condition: ast.Expr, names: Names) -> bool:
        try:
            self.rows(condition, names)
        except NotLocal:
            return False
        return True

    def share(self, node: ast.Expr, names: Names, base: str) -> ast.Expr:
        """The terms of a total that belong to this base. Its constants belong to the base `""`."""
        nothing = ast.Constant(node.span, 0)
        if self.is_plain(node, names):
            return nothing if base else node
        if (own := self.base_of_sum(node, names)) is not None:
            return node if own == base else nothing
        if isinstance(node, ast.Name) and (total := self.kind(node, names)).shape == "total":
            assert total.let is not None and total.names is not None
            return self.share(total.let.body, total.names, base)
        if isinstance(node, ast.Unary) and node.op == "-":
            return ast.Unary(node.span, "-", self.share(node.operand, names, base))
        if isinstance(node, ast.Binary):
            left, op, right = node.left, node.op, node.right
            if op in ("+", "-"):
                return ast.Binary(node.span, op, self.share(left, names, base), self.share(right, names, base))
            if op in ("*", "/") and self.is_plain(right, names):
                return ast.Binary(node.span, op, self.share(left, names, base), right)
            if op == "*" and self.is_plain(left, names):
                return ast.Binary(node.span, op, left, self.share(right, names, base))
        raise not_local(node)

    def define(self, let: ast.Let, names: Names) -> None:
        totals = [kind.let.body for kind in names.values() if kind.shape == "total" and kind.let]
        if let.name in names or any(let.name in free_names(body) for body in totals):
            raise NotLocal(f"`{let.name}` hides another name")
        if let.parameters is not None:
            names[let.name] = Kind("function", let=let, names=dict(names))
            return
        try:
            names[let.name] = self.kind(let.body, names)
        except NotLocal:
            self.share(let.body, names, "")
            names[let.name] = Kind("total", let=let, names=dict(names))
