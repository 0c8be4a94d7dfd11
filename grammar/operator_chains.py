"""Takes a chain of binary operators, and gives its tree: a balanced one if the chain is long and may be regrouped."""

from collections.abc import Sequence

from .errors import Span
from .syntax import Binary, Constant, Expr

_LONG = 24
_OPPOSITE = {"+": "-", "-": "+"}


def chain(operands: Sequence[Expr], ops: Sequence[str]) -> Expr:
    if len(ops) > _LONG and _can_regroup(operands, set(ops)):
        return _balanced(operands, ops)
    result = operands[0]
    for op, operand in zip(ops, operands[1:]):
        result = _binary(op, result, operand)
    return result


def _can_regroup(operands: Sequence[Expr], ops: set[str]) -> bool:
    if ops == {"-"}:  # Set difference does not regroup, so only a number among the operands makes it safe.
        return any(isinstance(operand, Constant) for operand in operands)
    return ops in ({"+"}, {"+", "-"}, {"*"}, {"|"}, {"&"})


def _balanced(operands: Sequence[Expr], ops: Sequence[str]) -> Expr:
    if not ops:
        return operands[0]
    middle = len(ops) // 2
    later = ops[middle + 1 :]
    if ops[middle] == "-":
        later = [_OPPOSITE[op] for op in later]
    left = _balanced(operands[: middle + 1], ops[:middle])
    return _binary(ops[middle], left, _balanced(operands[middle + 1 :], later))


def _binary(op: str, left: Expr, right: Expr) -> Binary:
    return Binary(Span(left.span.source, left.span.start, right.span.end), op, left, right)
