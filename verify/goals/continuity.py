"""Takes a claim, and says from its syntax whether it survives a limit in `OPT`, as it must for an infimum."""

from ...compiler.evaluation.environment import free_names
from ...grammar import syntax as ast


def is_closed(claim: ast.Expr) -> bool:
    """Whether it holds for a value of `OPT` if it holds for values that come ever nearer to it."""
    if isinstance(claim, ast.Compare) and set(claim.ops) <= {"<=", ">=", "=="}:
        return all(map(is_continuous, claim.operands))
    if isinstance(claim, ast.Logic) and (claim.op == "and" or not any(map(_reads_it, claim.operands[:-1]))):
        return all(map(is_closed, claim.operands))
    if isinstance(claim, ast.IfElse) and not _reads_it(claim.condition):
        return is_closed(claim.then) and is_closed(claim.otherwise)
    return not _reads_it(claim)


def is_continuous(node: ast.Expr) -> bool:
    """In `OPT`, and at each of its values."""
    if isinstance(node, ast.Binary) and (node.op in ("+", "-", "*") or (node.op == "/" and not _reads_it(node.right))):
        return is_continuous(node.left) and is_continuous(node.right)
    if isinstance(node, ast.Unary) and node.op == "-":
        return is_continuous(node.operand)
    return isinstance(node, ast.Name) or not _reads_it(node)


def _reads_it(node: ast.Expr) -> bool:
    return "OPT" in free_names(node)
