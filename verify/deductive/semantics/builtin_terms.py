"""The built-in functions on an instance of any size."""

from dataclasses import replace

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.binders import best, exists, for_all, substitute, total_over
from ..logic.logic_terms import INT, ZERO, Term, Unsupported, implies
from ..semantics import abstract_values as values
from ..semantics import collection_terms as collections
from ..semantics.abstract_values import Collection, Mapped, Value
from ..semantics.expression_terms import Builtin, Env, Translator
from ..semantics.obligations import Obligations
from . import graph_contracts, number_terms


def _generator(node: ast.Call) -> ast.Generator | None:
    return node.arguments[0] if isinstance(node.arguments[0], ast.Generator) else None


def _keyed(translator: Translator, node: ast.Call, env: Env) -> tuple[Collection, Value]:
    """What `argmin` would choose from, and the value that `min` or `sum` reads at each."""
    log = translator.log
    if (generator := _generator(node)) is not None:
        return translator.generated(generator, env)
    whole = translator.assigned(node.arguments[0], env)
    if isinstance(whole, Mapped):
        inner = values.opened_map(whole, log.parameters)
        with log.binding(inner.keys.variables, inner.keys.guard, "key"):
            return inner.keys, translator.settled(inner.value, node.arguments[0])
    items = collections.elements(log, whole)
    items = values.opened(
        collections.by_place(log, items) if node.function.startswith("arg") else items, log.parameters
    )
    if values.is_blank(items):
        return items, ZERO
    return replace(items, item=items.variables[0]), items.item


def _fold(translator: Translator, node: ast.Call, env: Env) -> Value:
    items, body = _keyed(translator, node, env)
    if node.function == "count":
        return values.size(items)
    if node.function == "sum":
        return total_over(items.variables, items.guard, translator.as_number(body, node))
    with translator.log.binding(items.variables, items.guard, "item"):
        truth = translator.as_truth(body, node)
    if node.function == "all":
        return for_all(items.variables, implies(items.guard, truth))
    return exists(items.variables, items.guard & truth)


def least(log: Obligations, items: Collection, key: Term, orders: tuple[Term, ...]) -> dict[Term, Term]:
    """The variables of the first item with the least key. The last variable is chosen for each value of the others."""
    orders = orders or tuple(log.new("order", INT, *items.variables[:n]) for n in range(len(items.variables)))
    guard, choice = items.guard, dict[Term, Term]()
    for x, order in reversed(list(zip(items.variables, orders))):
        outside = terms.all_of(part for part in terms.conjuncts(guard) if x not in part.free)
        inside = terms.all_of(part for part in terms.conjuncts(guard) if x in part.free)
        here = {x: best(x, inside, key, order)}
        choice = {**{y: substitute(term, here) for y, term in choice.items()}, **here}
        guard, key = outside & substitute(inside, here), substitute(key, here)
    return choice


def _chosen(translator: Translator, node: ast.Call, env: Env, found: Term, value: Value) -> Value:
    generator, log = _generator(node), translator.log
    if generator is not None and generator.default is not None:
        with log.under(~found):
            return values.choose(found, value, translator.assigned(generator.default, env))
    title = f"`{one_line(node)}` has something to choose from"
    log.require_defined(found, node, title)
    if log.checking:
        log.assume(found, title)
    return value


def _leading(translator: Translator, key: Value, node: ast.Call) -> Term:
    """The first part of a key that is a tuple of numbers. The others only break ties."""
    parts = key if isinstance(key, tuple) and key else (key,)
    first, *_ = (translator.as_number(part, node) for part in parts)
    return first


def _extreme(translator: Translator, node: ast.Call, env: Env) -> Value:
    smallest = node.function.endswith("min")
    if len(node.arguments) > 1:
        result, *others = (translator.number(each, env) for each in node.arguments)
        for other in others:
            result = terms.if_else(result <= other if smallest else result >= other, result, other)
        return result
    items, body = _keyed(translator, node, env)
    is_place = node.function.startswith("arg")
    key = _leading(translator, body, node) if is_place else translator.as_number(body, node)
    orders = items.orders if is_place else (ZERO,) * len(items.variables)  # The value is the same in any order.
    orders = () if isinstance(body, tuple) else orders
    choice = least(translator.log, items, key if smallest else -key, orders)
    value = values.replaced(items.item if is_place else key, choice)
    return _chosen(translator, node, env, substitute(items.guard, choice), value)


def _first(translator: Translator, node: ast.Call, env: Env) -> Value:
    generator = _generator(node)
    if generator is not None:
        items, body = translator.generated(generator, env)
    else:
        items = translator.collection(node.arguments[0], env)
        body = items.item
    choice = least(translator.log, items, ZERO if items.key is None else items.key, items.orders)
    return _chosen(translator, node, env, substitute(items.guard, choice), values.replaced(body, choice))


def _argsort(translator: Translator, node: ast.Call, env: Env) -> Value:
    items, body = _keyed(translator, node, env)
    key = _leading(translator, body, node)
    return translator.log.ordered(replace(items, is_set=False, orders=(), key=key, length=None))


def _reversed(translator: Translator, node: ast.Call, env: Env) -> Value:
    if _generator(node) is not None:
        raise Unsupported("`reversed` of a generator is not covered")
    return collections.reverse(translator.log, translator.collection(node.arguments[0], env))


def _of_number(translator: Translator, node: ast.Call, env: Env) -> Value:
    return number_terms.function(translator.log, node.function, translator.number(node.arguments[0], env), node)


BUILTINS: dict[str, Builtin] = {
    **dict.fromkeys(("sum", "count", "all", "any"), _fold),
    **dict.fromkeys(("min", "max", "argmin", "argmax"), _extreme),
    **dict.fromkeys(("abs", "floor", "ceil", "harmonic", "sqrt", "ln", "exp"), _of_number),
    "first": _first,
    "argsort": _argsort,
    "reversed": _reversed,
    **graph_contracts.BUILTINS,
}
