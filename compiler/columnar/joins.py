"""Takes a generator's filter, and gives the pairs of outer and inner rows that it can accept, by a sort-based equi-
join.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..evaluation.environment import free_names
from ..runtime.values import Set
from ..runtime.vectors import Array, Column, spread, starts_of
from . import constant_columns as data
from .frames import Frame

Evaluate = Callable[[ast.Expr, Frame], Column]


def needed_by(fold: str, body: ast.Expr) -> ast.Expr | None:
    """A condition without which an item leaves a `sum`, an `all` or an `any` as it is."""
    if fold == "all":
        return body.operands[0] if isinstance(body, ast.Logic) and body.op == "implies" else None
    if fold == "sum" and isinstance(body, ast.IfElse):
        return body.condition if isinstance(body.otherwise, ast.Constant) and body.otherwise.value == 0 else None
    return body if fold in ("sum", "any") else None


class Pairs(NamedTuple):
    """Outer and inner rows. They are `exact` if each pair is known to meet the condition."""

    outer: Array
    inner: Array
    exact: bool = False


def candidates(condition: ast.Expr, outer: Frame, inner: Frame, evaluate: Evaluate) -> Pairs | None:
    """Pairs of an outer and an inner row, in order, among which are all that meet the condition.

    It looks at the first conjunct: `==` or `in` between the two sides, or an `or` of these. Else it gives None.
    """
    exact = True
    while isinstance(condition, ast.Logic) and condition.op == "and":
        condition, exact = condition.operands[0], False
    tests = condition.operands if isinstance(condition, ast.Logic) and condition.op == "or" else (condition,)
    keys = []
    for test in tests:
        try:
            pairs = _matches(test, outer, inner, evaluate)
        except SpecError:  # The plain evaluation may well skip what failed here.
            return None
        if pairs is None:
            return None
        keys.append(pairs.outer * inner.size + pairs.inner)
        exact &= pairs.exact
    key = np.sort(np.concatenate(keys))
    return Pairs(*np.divmod(key[np.diff(key, prepend=-1) > 0], inner.size), exact)


def _matches(test: ast.Expr, outer: Frame, inner: Frame, evaluate: Evaluate) -> Pairs | None:
    if not isinstance(test, ast.Compare) or test.ops not in (("==",), ("in",)):
        return None
    reads = [free_names(operand) for operand in test.operands]
    is_inner = [bool(names & inner.names) for names in reads]
    if is_inner[0] == is_inner[1] or reads[is_inner[1]] & (outer.names - inner.names):
        return None
    left, right = (evaluate(operand, inner if at else outer) for operand, at in zip(test.operands, is_inner))
    if not (left.known and right.known):
        return None
    right_rows = np.arange(len(right))
    if test.ops == ("in",):
        right_rows, right, _ = data.bag(right).flat()
    values, codes = data.distinct(left)
    members = Set(values)
    if members.has_rows and Set(data.distinct(right)[0]).has_rows is False:
        return None
    left_codes, right_codes = members.positions(data.column_of(values))[codes], members.positions(right)
    order = np.argsort(left_codes, kind="stable")
    counts = np.append(np.bincount(left_codes, minlength=len(members)), 0)
    owner, at = spread(starts_of(counts)[right_codes], counts[right_codes])
    exact = set(map(type, values)) <= {int, str}  # A tuple may stand for several rows.
    return Pairs(right_rows[owner], order[at], exact) if is_inner[0] else Pairs(order[at], right_rows[owner], exact)
