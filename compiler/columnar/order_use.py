"""Finds which values an expression reads in order, by a conservative pass over its syntax.

A set keeps its order of first mention only at a cost, so it is grounded in order only where something can tell.
"""

from collections.abc import Collection

from ...grammar import syntax as ast
from ..evaluation.environment import Function, Scope, free_names

# The built-ins whose value is the same in whatever order their arguments' items come.
_ORDER_BLIND = {"sum", "count", "all", "any", "min", "max", "degree", "forest", "acyclic", "connects", "longest_path"}
_ORDER_BLIND |= {"hops", "edge_connectivity", "node_connectivity", "abs", "floor", "ceil", "harmonic", "distance"}


def reads_in_order(node: ast.Node, names: Collection[str], scope: Scope) -> bool:
    """Whether the node's value may depend on the order within the values of these names."""
    carriers = set(names)
    for inner in node.walk():
        for binder in inner.binders if isinstance(inner, ast.Generator) else ():
            if free_names(binder.source) & carriers:
                carriers.update(binder.pattern.names())
    return any(_reads(inner, carriers, scope) for inner in node.walk())


def is_list_comprehension(node: ast.Node) -> bool:
    return isinstance(node, ast.Comprehension) and node.kind == "list"


def _reads(node: ast.Node, carriers: set[str], scope: Scope) -> bool:
    if is_list_comprehension(node):
        return bool(free_names(node) & carriers)
    if isinstance(node, ast.Index):
        return bool(free_names(node.target) & carriers)
    return isinstance(node, ast.Call) and any(
        free_names(each) & carriers and takes_in_order(node, place, scope) for place, each in enumerate(node.arguments)
    )


def takes_in_order(call: ast.Call, place: int, scope: Scope) -> bool:
    """Whether the call's value may depend on the order within this argument."""
    meaning = scope.get(call.function)
    if type(meaning) is Function and meaning.parameters is not None:
        is_list = isinstance(call.arguments[place], ast.Generator)
        return is_list or reads_in_order(meaning.body, meaning.parameters[place : place + 1], meaning.scope)
    return call.function not in _ORDER_BLIND
