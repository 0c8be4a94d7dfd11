"""What the graph built-ins promise on a graph of any size.

`forest`, `acyclic` and `connects` are uninterpreted predicates of a set of edges. An optimal tree or matching is
compared with each subset that the optimal solution chooses from the same table.
"""

from collections.abc import Iterator
from dataclasses import replace

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.binders import exists, for_all, set_property, substitute, total_over, unused
from ..logic.logic_terms import INT, ONE, TRUE, ZERO, Term, Unsupported, implies, indicator
from ..semantics import abstract_values as values
from ..semantics import collection_terms as collections
from ..semantics.abstract_values import Collection, Value
from ..semantics.expression_terms import Builtin, Env, Translator


class _Edges:
    """The first argument of a call, with each edge's ends and weight."""

    def __init__(self, translator: Translator, node: ast.Call, env: Env, place: int = 0) -> None:
        self.translator, self.log, self.node = translator, translator.log, node
        self.all = translator.collection(node.arguments[place], env)
        cells = collections.cells(self.log, self.all.item)
        if not isinstance(cells, tuple) or len(cells) < 2:
            raise Unsupported("these need not be edges")
        self.tail, self.head, *self._rest = cells
        self.label = f"the contract of `{one_line(node)}`"

    @property
    def weight(self) -> Term:
        return self.translator.as_number(self._rest[0], self.node) if self._rest else ONE

    def at(self, vertex: Value) -> Term:
        return indicator(values.equal(self.tail, vertex)) + indicator(values.equal(self.head, vertex))

    def cost(self, guard: Term) -> Term:
        return total_over(self.all.variables, guard, self.weight)

    def some(self) -> Collection:
        """An unknown part of them, in their order."""
        guard = self.all.guard & self.log.new_set(self.node.function, self.all)
        return replace(self.all, guard=guard, is_set=False, length=None)

    def has(self, name: str, guard: Term, context: Term = TRUE) -> Term:
        if not (values.is_distinct(self.all) and isinstance(self.all.item, Term)):
            raise Unsupported(f"`{self.node.function}` is covered only on the rows of a table")
        return set_property(name, self.all.item, guard, context)

    def rivals(self) -> Iterator[Term]:
        """The guards of the optimal solution's subsets of this table."""
        for value in self.translator.optimum.values():
            if isinstance(value, Collection) and values.type_of(value.item) == values.type_of(self.all.item):
                yield values.contains(value, self.all.item)

    def is_part(self, guard: Term) -> Term:
        return for_all(self.all.variables, implies(guard, self.all.guard))

    def is_matching(self, guard: Term) -> Term:
        other = values.opened(replace(self.all, guard=guard), [*self.all.variables, *self.log.parameters])
        changes = dict(zip(self.all.variables, other.variables))
        ends = [values.replaced(end, changes) for end in (self.tail, self.head)]
        meet = terms.any_of(values.equal(one, two) for one in (self.tail, self.head) for two in ends)
        apart = for_all(other.variables, implies(other.guard & meet, values.equal(self.all.variables, other.variables)))
        return for_all(self.all.variables, implies(guard, apart & ~values.equal(self.tail, self.head)))


def _degree(translator: Translator, node: ast.Call, env: Env) -> Value:
    edges = _Edges(translator, node, env)
    return total_over(edges.all.variables, edges.all.guard, edges.at(translator.assigned(node.arguments[1], env)))


def _neighbors(translator: Translator, node: ast.Call, env: Env) -> Value:
    edges, vertex = _Edges(translator, node, env), translator.assigned(node.arguments[1], env)
    result = values.set_of([edges.tail, edges.head], [*edges.all.variables, *translator.log.parameters])
    ways = (values.equal((edges.tail, edges.head), pair) for pair in [(vertex, result.item), (result.item, vertex)])
    return translator.log.ordered(
        replace(result, guard=exists(edges.all.variables, edges.all.guard & terms.any_of(ways)))
    )


def _cycle_free(translator: Translator, node: ast.Call, env: Env) -> Value:
    edges = _Edges(translator, node, env)
    return edges.has(node.function, edges.all.guard)


def _joins(edges: _Edges, guard: Term, terminals: Collection) -> Term:
    """Each two terminals are linked."""
    if not isinstance(terminals.item, Term) or values.type_of(edges.tail) != terminals.item.sort:
        raise Unsupported("the terminals need not be vertices")
    one, two = values.new_variables([terminals.item.sort] * 2, [*edges.all.variables, *edges.log.parameters])
    pair = terms.apply(terms.Symbol(f"pair of {one.sort.name}", INT, "pair"), one, two)
    among = values.contains(terminals, one) & values.contains(terminals, two)
    return for_all([one, two], implies(among, edges.has("linked", guard, pair)))


def _connects(translator: Translator, node: ast.Call, env: Env) -> Value:
    edges = _Edges(translator, node, env)
    return _joins(edges, edges.all.guard, translator.collection(node.arguments[1], env))


def _spanning_tree(translator: Translator, node: ast.Call, env: Env) -> Value:
    edges = _Edges(translator, node, env)
    tree, log, ends = edges.some(), translator.log, values.set_of([edges.tail, edges.head], ())
    log.assume(edges.has("forest", tree.guard), edges.label)
    pair = unused(INT, [*edges.all.variables, *log.parameters])
    linked = [edges.has("linked", guard, pair) for guard in (edges.all.guard, tree.guard)]
    log.assume(for_all([pair], implies(*linked)), edges.label)
    positive = for_all(tree.variables, implies(edges.all.guard, edges.weight >= ZERO))
    vertices = replace(ends, guard=terms.all_of(map(log.is_given, ends.variables)))
    for rival in edges.rivals():  # One that links all vertices holds a spanning tree.
        spans = edges.is_part(rival) & _joins(edges, rival, vertices)
        log.assume(implies(spans, _joins(edges, edges.all.guard, vertices)), edges.label)
        log.assume(implies(spans & positive, edges.cost(tree.guard) <= edges.cost(rival)), edges.label)
    return tree


def _matching(translator: Translator, node: ast.Call, env: Env) -> Value:
    edges = _Edges(translator, node, env)
    result = edges.some()
    translator.log.assume(edges.is_matching(result.guard) & (edges.cost(result.guard) >= ZERO), edges.label)
    for rival in edges.rivals():
        competes = edges.is_part(rival) & edges.is_matching(rival)
        translator.log.assume(implies(competes, edges.cost(result.guard) >= edges.cost(rival)), edges.label)
    return result


def _min_cut(translator: Translator, node: ast.Call, env: Env) -> Value:
    edges, log = _Edges(translator, node, env), translator.log
    source, sink = (translator.assigned(each, env) for each in node.arguments[1:])
    valid = ~values.equal(source, sink) & for_all(edges.all.variables, implies(edges.all.guard, edges.weight >= ZERO))
    log.require_defined(valid, node, f"`{one_line(node)}` has an answer")
    side = values.set_of([edges.tail, edges.head, source, sink], [*edges.all.variables, *log.parameters])
    side = replace(side, guard=log.new_set("side", side) & terms.all_of(map(log.is_given, side.variables)))

    def separates(part: Collection) -> Term:
        return values.contains(part, source) & ~values.contains(part, sink)

    def capacity(part: Collection) -> Term:
        return edges.cost(edges.all.guard & values.contains(part, edges.tail) & ~values.contains(part, edges.head))

    with log.under(valid & log.is_given(*values.leaves(source))):
        log.assume(separates(side), edges.label)
        for rival in translator.optimum.values():
            if isinstance(rival, Collection) and values.type_of(rival.item) == values.type_of(side.item):
                log.assume(implies(separates(rival), capacity(side) <= capacity(rival)), edges.label)
    return log.ordered(side)


def _components(translator: Translator, node: ast.Call, env: Env) -> Value:
    """The sets partition the vertices, none is empty, and no edge joins two of them."""
    edges, log = _Edges(translator, node, env, 1), translator.log
    vertices = values.opened(
        values.as_set(translator.collection(node.arguments[0], env)), [*edges.all.variables, *log.parameters]
    )
    if not isinstance(vertices.item, Term) or values.type_of(edges.tail) != vertices.item.sort:
        raise Unsupported("the edges' ends need not be vertices")
    v, length = vertices.item, log.new("count(components)", INT)
    number, place = log.new("component", INT, v), unused(INT, [v, *log.parameters])
    part = Collection((v,), vertices.guard & terms.equal(number, place), v, True)
    result = values.positional(length, place, part)
    tail, head = (substitute(number, {v: next(values.leaves(end))}) for end in (edges.tail, edges.head))
    inside = edges.all.guard & values.contains(vertices, edges.tail) & values.contains(vertices, edges.head)
    log.assume(
        (length >= ZERO) & for_all([v], implies(vertices.guard, (number >= ONE) & (number <= length))), edges.label
    )
    log.assume(for_all([place], implies(result.guard, exists([v], part.guard))), edges.label)
    log.assume(for_all(edges.all.variables, implies(inside, terms.equal(tail, head))), edges.label)
    return result


BUILTINS: dict[str, Builtin] = {
    "degree": _degree,
    "neighbors": _neighbors,
    "forest": _cycle_free,
    "acyclic": _cycle_free,
    "connects": _connects,
    "spanning_tree": _spanning_tree,
    "matching": _matching,
    "min_cut": _min_cut,
    "components": _components,
}
