"""Arithmetic, set operators, indexing and the built-ins that take no generator.

Each takes columns of any kind and gives a column, adding gates where decisions are read.
"""

from collections.abc import Sequence

import numpy as np

from ...grammar.limits import enforce
from ..ir.circuit import Circuit
from ..ir.graph_properties import Kind
from ..ir.linear_exprs import FALSE, Lin, Lits
from ..runtime import operators as ops
from ..runtime.builtins import BUILTINS, FOLDS, members
from ..runtime.values import Map, Set
from ..runtime.vectors import Column, Same, Tuples, Vec
from . import aggregates, coercion
from . import constant_columns as data
from . import graph_constraints as measures
from .comparisons import relate
from .decision_columns import Bag, Cases, Indexed, Measure, Order, Place

_MEASURES: tuple[Kind, ...] = ("longest_path", "hops", "edge_connectivity", "node_connectivity")
_IN_ORDER = ("first", "reversed", "circuit")
ON_DECIDED_EDGES = ("forest", "acyclic", "connects", "circuit", *_MEASURES)


def settled(lin: Lin) -> Column:
    return lin.const if lin.known else lin


def binary(circuit: Circuit, op: str, left: Column, right: Column, keep_order: bool) -> Column:
    left, right = (coercion.number(circuit, side) if coercion.may_exceed_all(side) else side for side in (left, right))
    sides, size = (left, right), len(left)
    numeric = op not in ("|", "&", "..") and all(map(coercion.is_numeric, sides))
    # With data, a choice stays a choice, so that it can still serve as an index.
    by_value = all(side.known or isinstance(side, Cases) for side in sides) and left.known != right.known
    if numeric and not by_value and (found := _arithmetic(circuit, op, left, right)) is not None:
        return found
    if coercion.is_numeric(left) or op == ".." or (left.known and right.known):
        return coercion.lift(circuit, ops.BINARY[op], sides, size)
    if op == "-" and coercion.may_be_map(left):
        return coercion.lift(circuit, ops.subtract, sides, size)
    one = coercion.bag(circuit, left)
    if op in ("|", "+"):
        owner, items, literals = coercion.bag(circuit, right).flat()
        joined = aggregates.extended(circuit, one, owner, items, literals)
        return coercion.as_set(circuit, joined, keep_order) if op == "|" else joined
    if op == "&" and one.pool is not None and not one.pool.has_rows and right.known:
        return _narrowed(one, one.pool, data.bag(right))
    owner, items, literals = one.flat()
    kept = circuit.both(literals, relate(circuit, "in" if op == "&" else "not in", items, right.take(owner)))
    return coercion.as_set(circuit, Bag.of(one.counts, items, kept, one.is_set), keep_order)


def _narrowed(subsets: Bag, pool: Set, wanted: Bag) -> Bag:
    """Subsets of one pool, each cut down to some known items, at a cost that the pool's size does not enter."""
    owner, items, _ = wanted.flat()
    positions = pool.positions(items)
    owner, positions = np.divmod(np.unique((owner * len(pool) + positions)[positions >= 0]), max(len(pool), 1))
    at = subsets.first[owner] + positions
    return Bag.of(np.bincount(owner, minlength=len(subsets)), subsets.items.take(at), subsets.literals[at], True)


def _arithmetic(circuit: Circuit, op: str, left: Column, right: Column) -> Column | None:
    if left.known and right.known and op != "^":
        return _on_data(op, data.numbers(left), data.numbers(right))
    if op in ("/", "div", "mod", "^") and not right.known:
        if op == "^" or left.known:
            return None
        return coercion.by_cases(circuit, [left, right], 1, lambda each: binary(circuit, op, each[0], each[1], False))
    if op == "*" and isinstance(left, Lits) and isinstance(right, Lits):
        return Lin.of_literals(circuit.both(left.codes, right.codes))
    for truths, other in ((left, right), (right, left)):
        if op == "*" and isinstance(truths, Lits):
            return settled(circuit.gated(truths.codes, coercion.number(circuit, other)))
    one, two = coercion.number(circuit, left), coercion.number(circuit, right)
    if op == "^":
        return _power(circuit, one, two.const)
    if op in ("+", "-", "*"):
        return settled({"+": Lin.__add__, "-": Lin.__sub__, "*": circuit.times}[op](one, two))
    quotient = one.scaled(two.const.inverse())
    if op == "/":
        return settled(quotient)
    whole = circuit.floor(quotient)
    return whole if op == "div" else circuit.remainder(one - whole.scaled(two.const), two.const)


def _on_data(op: str, left: Vec, right: Vec) -> Vec | None:
    if op in ("+", "-"):
        return left + right if op == "+" else left - right
    if not (left.packed and right.packed):
        return None  # The scalar operator holds large numbers to their limit.
    if op != "*" and op != "/" and left.denominator == right.denominator == 1 and right.numerators.all():
        return Vec(left.numerators // right.numerators if op == "div" else left.numerators % right.numerators)
    result = left * (right if op == "*" else right.inverse())
    if op in ("*", "/"):
        return result
    return result.floor() if op == "div" else left - result.floor() * right


def _power(circuit: Circuit, base: Lin, exponents: Vec) -> Column | None:
    distinct = data.distinct(exponents)[0]
    if distinct[0] not in (1, 2, 3) or any(each != distinct[0] for each in distinct) or not base.const.packed:
        return None
    result = base
    for _ in range(ops.whole(distinct[0]) - 1):
        result = circuit.times(result, base)
    return settled(result)


def index(circuit: Circuit, target: Column, key: Sequence[Column]) -> Column:
    columns = [target, *key]
    for place, column in enumerate(columns):
        if isinstance(column, Cases) or (place and not column.known):
            return coercion.by_cases(circuit, columns, place, lambda each: index(circuit, each[0], each[1:]))
    if isinstance(target, Same) and isinstance(target.value, Map):
        positions = target.value.keys.positions(key)
        if (positions < 0).any():
            raise ops.out_of_range([column.at(int(positions.argmin())) for column in key])
        return target.value.column.take(positions)
    if target.known:
        return coercion.lift(circuit, ops.index, columns, len(target))
    if isinstance(target, Order):
        element = key[0] if len(key) == 1 else Tuples(key)
        if isinstance(target.pools, Same):
            positions = target.pools.value.positions(element)
        else:
            positions = data.numbers(data.apply(Set.position, [target.pools, element], len(target))).numerators
        if (positions < 0).any():
            raise ops.out_of_range([element.at(int(positions.argmin()))])
        return Place(target, positions)
    found = aggregates.item_at(circuit, coercion.bag(circuit, target), key[0])
    return index(circuit, found, key[1:]) if len(key) > 1 else found


def _extreme_of(circuit: Circuit, name: str, arguments: Sequence[Column]) -> Column:
    """`min` or `max` of values that may exceed every number."""
    best = arguments[0]
    for other in arguments[1:]:
        better = relate(circuit, "<" if name == "min" else ">", other, best)
        literals = np.stack([better ^ 1, better], axis=1).ravel()
        possible = np.flatnonzero(literals != FALSE)
        values = coercion.listed(circuit, [best, other], len(best)).items.take(possible)
        best = coercion.choose(circuit, np.bincount(possible // 2), literals[possible], values)
    return best


def builtin(circuit: Circuit, name: str, arguments: Sequence[Column], size: int) -> Column:
    """A built-in whose arguments are no generator."""
    first = arguments[0]
    if name in ("min", "max") and len(arguments) > 1 and any(isinstance(each, Measure) for each in arguments):
        place = [isinstance(each, Measure) for each in arguments].index(True)
        return coercion.by_cases(circuit, arguments, place, lambda each: _extreme_of(circuit, name, each))
    if name in ("min", "max") and len(arguments) > 1 and all(map(coercion.is_numeric, arguments)):
        return aggregates.extreme(circuit, name, coercion.listed(circuit, arguments, size))
    numeric = name in ("abs", "floor", "ceil") and coercion.is_numeric(first)
    if numeric and not isinstance(first, Cases):
        value = coercion.number(circuit, first)
        if name == "abs":
            return aggregates.extreme(circuit, "max", coercion.listed(circuit, [value, -value], size))
        return settled(circuit.floor(value) if name == "floor" else -circuit.floor(-value))
    if not any(isinstance(column, Bag | Indexed | Order | Tuples) and not column.known for column in arguments):
        return coercion.lift(circuit, BUILTINS[name], arguments, size)
    if name in FOLDS:
        return aggregates.fold(circuit, name, coercion.bag(circuit, first, members))
    if name in ("min", "max"):
        whole = first if len(arguments) == 1 else coercion.listed(circuit, arguments, size)
        source = coercion.bag(circuit, whole, members)
        aggregates.require_items(circuit, name, source)
        return aggregates.extreme(circuit, name, source)
    return _in_order(circuit, name, first) if name in _IN_ORDER else _graph(circuit, name, arguments, size)


def _in_order(circuit: Circuit, name: str, column: Column) -> Column:
    if name == "circuit":
        return Lits(np.array([_one_cycle(circuit, column.take(np.array([row]))) for row in range(len(column))]))
    source = coercion.bag(circuit, column)
    owner, items, literals = source.flat()
    if name == "reversed":
        order = np.lexsort((-np.arange(len(owner)), owner))
        return Bag.of(source.counts, items.take(order), literals[order])
    earliest = aggregates.winners(circuit, name, Bag.of(source.counts, Same(0, len(owner)), literals))
    return coercion.choose(circuit, source.counts, earliest, items)


def _one_cycle(circuit: Circuit, successors: Column) -> int:
    """Each key follows exactly one, and each cut is crossed twice: the model of Dantzig, Fulkerson and Johnson."""
    _, values, present = coercion.bag(circuit, successors, members).flat()
    if present.any() or isinstance(successors, Order):
        raise coercion.unsupported("`circuit` of a permutation, or of a list whose length depends on decisions")
    size = len(values)
    enforce("model", size * size)
    keys = coercion.bag(circuit, successors).items if isinstance(successors, Indexed) else Vec(np.arange(1, size + 1))
    heads, tails = np.divmod(np.arange(size * size), size)
    follows = relate(circuit, "==", values.take(tails), keys.take(heads))
    rows = circuit.compare(Lin.of_literals(follows).sum_runs(np.full(size, size)).shifted(-1), "==")
    if size > 1:
        arcs = np.flatnonzero((heads != tails) & (follows != FALSE))
        graph = list(zip(tails[arcs].tolist(), heads[arcs].tolist())), follows[arcs]
        rows = np.append(rows, measures.test(circuit, "edge_connectivity", graph, tuple(range(size)), 2))
    return int(circuit.all_of(np.array([len(rows)]), rows)[0])


def _graph(circuit: Circuit, name: str, arguments: Sequence[Column], size: int) -> Column:
    if name not in ("degree", "neighbors", *ON_DECIDED_EDGES):
        raise coercion.unsupported(f"`{name}` of a collection that depends on decisions")
    edges = coercion.with_known_items(circuit, coercion.bag(circuit, arguments[0]))
    if name in ("forest", "acyclic"):
        graphs = measures.each_graph(edges)
        found = [measures.test(circuit, "cycle" if name == "forest" else "directed_cycle", each) for each in graphs]
        return Lits(np.array(found, np.int64) ^ 1)
    if name == "connects":
        terminals = coercion.with_known_items(circuit, coercion.bag(circuit, arguments[1]))
        return Lits(measures.connects(circuit, edges, terminals))
    for place, column in enumerate(arguments[1:], 1):
        if not column.known:
            return coercion.by_cases(circuit, arguments, place, lambda each: _graph(circuit, name, each, len(each[0])))
    if kind := next((each for each in _MEASURES if each == name), None):
        return Measure(kind, edges, arguments[1:])
    others = measures.other_ends(edges, arguments[1])
    return aggregates.fold(circuit, "count", others) if name == "degree" else coercion.as_set(circuit, others, True)
