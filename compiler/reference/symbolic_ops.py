"""The operators and built-ins on values that depend on decisions.

Each rule takes guarded values and gives one that agrees with the plain operator at every state. What has no rule
here is applied case by case, through the plain operator itself.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce

from ..runtime import operators as ops
from ..runtime.builtins import BUILTINS
from ..runtime.graphs.traversal import ends_of
from ..runtime.numbers import INFINITY, Rational
from ..runtime.values import List, Map, Row, Set, Value
from . import guarded_values as unions
from . import terms
from .guarded_values import OPEN, Choice, Collection, Entries, Measure, Record, Symbolic, items_of, number, truth
from .terms import ONE, ZERO, Term, all_of, any_of, at_most, equals, implies, total
from .unknowns import earlier

Guarded = Sequence[tuple[Term, Symbolic]]
MEASURES = ("longest_path", "hops", "edge_connectivity", "node_connectivity")


def is_set(value: Symbolic) -> bool:
    return value.is_set if isinstance(value, Collection) else isinstance(value, Set)


def parts_of(value: Symbolic) -> Sequence[Symbolic] | None:
    """Of a tuple or a list whose length is known."""
    if isinstance(value, Collection) and not value.is_set and all(guard == ONE for guard, _ in value.items):
        return [item for _, item in value.items]
    if isinstance(value, Record):
        return value.parts
    return list(value) if isinstance(value, tuple | Row) else None


def compare(op: str, left: Symbolic, right: Symbolic) -> Term:
    if not isinstance(left, OPEN) and not isinstance(right, OPEN):
        return ONE if ops.comparison(op)(left, right) else ZERO
    if op == "in":
        return _contains(left, right)
    if op in ("!=", "not in"):
        return ~compare("==" if op == "!=" else "in", left, right)
    if op in (">", ">="):
        return compare(op.replace(">", "<"), right, left)
    kinds = {type(left), type(right)}
    if (
        unions.is_finite_number(left)
        and unions.is_finite_number(right)
        and (Term in kinds or (op != "==" and kinds == {Choice}))
    ):
        return equals(number(left) - number(right)) if op == "==" else earlier(number(left), number(right), op == "<")
    if kinds & {Choice, Measure}:
        return _compare_cases(op, left, right)
    if Term in kinds:  # Every number compares alike with what is no number.
        return compare(op, *(0 if isinstance(side, Term) else side for side in (left, right)))
    return _compare_collections(op, left, right)


def _compare_cases(op: str, left: Symbolic, right: Symbolic) -> Term:
    for choice, other in ((left, right), (right, left)) if op == "==" else ():
        if isinstance(choice, Choice) and choice.pool is not None and not isinstance(other, OPEN):
            return _contains(other, Collection(choice.cases, True, choice.pool))
    if op == "==" and any(
        isinstance(x, Measure) and isinstance(y, Rational) for x, y in ((left, right), (right, left))
    ):
        return all_of([compare("<=", left, right), compare("<=", right, left)])
    if isinstance(left, Measure) and isinstance(right, Rational):
        return ~left.at_least(math.ceil(right) if op == "<" else math.floor(right) + 1)
    if isinstance(right, Measure) and isinstance(left, Rational):
        return right.at_least(math.floor(left) + 1 if op == "<" else math.ceil(left))
    return truth(unions.by_cases(partial(compare, op), [left, right], int(not isinstance(left, Choice | Measure))))


def _leaves(values: Iterable[Symbolic]) -> Iterator[Symbolic]:
    for value in values:
        yield from _leaves(each for _, each in value.cases) if isinstance(value, Choice) else [value]


def _have_one_equality(values: Iterable[Symbolic]) -> bool:
    """A row equals the tuple of its cells; but not inside a tuple, and two such rows count twice in a set."""
    return len({isinstance(leaf, Row) for leaf in _leaves(values)}) < 2


def _match_one_to_one(*sets: Symbolic) -> bool:
    """Whether no member of one set can equal two of the other."""
    sides = [list(_leaves(item for _, item in items_of(each))) for each in sets]
    rows = {leaf for side in sides for leaf in side if isinstance(leaf, Row)}
    twins = len({row.cells for row in rows}) < len(rows)
    return _have_one_equality(itertools.chain(*sides)) or (all(map(_have_one_equality, sides)) and not twins)


def are_totally_ordered(values: Iterable[Symbolic]) -> bool:
    """Sets are not."""
    parts = ((leaf, parts_of(leaf)) for leaf in _leaves(values))
    return all(not is_collection(leaf) if inner is None else are_totally_ordered(inner) for leaf, inner in parts)


def _compare_collections(op: str, left: Symbolic, right: Symbolic) -> Term:
    if is_set(left) and is_set(right) and _match_one_to_one(left, right):
        within = all_of(implies(guard, compare("in", item, right)) for guard, item in items_of(left))
        if op == "<=":
            return within
        return all_of([within, compare("<=", right, left) if op == "==" else ~compare("<=", right, left)])
    one, other = parts_of(left), parts_of(right)
    if one is None or other is None or not (_have_one_equality([*one, *other]) and are_totally_ordered([left, right])):
        return truth(unions.lifted(ops.comparison(op), left, right))
    result = compare(op, len(one), len(other))
    if op == "==":
        return all_of([result, *map(partial(compare, op), one, other)])
    for x, y in reversed(list(zip(one, other))):
        result = any_of([compare("<", x, y), all_of([compare("<=", x, y), result])])
    return result


def _contains(item: Symbolic, collection: Symbolic) -> Term:
    if type(item) is Choice or type(item) is Measure:
        return truth(unions.by_cases(partial(compare, "in"), [item, collection], 0))
    pool = collection.pool if isinstance(collection, Collection) else None
    if pool is not None and not isinstance(item, OPEN) and pool.has_rows == isinstance(item, Row):  # One can match.
        return ZERO if (position := pool.position(item)) < 0 else items_of(collection)[position][0]
    span = collection.items if type(collection) is Set else ()
    if isinstance(item, Term) and isinstance(span, range) and len(span) > 2:
        return all_of(map(at_most, [-item.shifted(-span[0]), item.shifted(-span[-1]), item - terms.floor(item)]))
    return any_of(all_of([guard, compare("==", item, each)]) for guard, each in items_of(collection))


def _may_be_infinite(value: Symbolic) -> bool:
    return isinstance(value, Choice) and any(x is INFINITY or isinstance(x, Measure) for x in _leaves([value]))


def arithmetic(op: str, left: Symbolic, right: Symbolic) -> Symbolic:
    sides = left, right = [number(side) if _may_be_infinite(side) else side for side in (left, right)]
    if op == ".." or not (
        any(isinstance(side, Term | Measure) for side in sides) or Choice is type(left) is type(right)
    ):
        return unions.lifted(ops.BINARY[op], left, right)
    if op in ("+", "-", "*"):
        one, other = number(left), number(right)
        return terms.times(one, other) if op == "*" else one + other.scaled(1 if op == "+" else -1)
    if isinstance(right, OPEN):
        return unions.by_cases(partial(arithmetic, op), sides, 1)
    if op == "^":
        return (
            reduce(terms.times, [number(left)] * ops.whole(right))
            if right in (1, 2, 3)
            else unions.lifted(ops.power, *sides)
        )
    quotient = number(left).scaled(ops.rational(ops.BINARY["/"](1, right)))
    if op == "mod":
        return terms.remainder(number(left), ops.rational(right))
    return quotient if op == "/" else terms.floor(quotient)


def may_be_map(value: Symbolic) -> bool:
    return any(isinstance(leaf, Map | Entries) for leaf in _leaves([value]))


def is_collection(value: Symbolic) -> bool:
    if isinstance(value, Choice):
        return all(is_collection(each) for _, each in value.cases)
    return isinstance(value, Collection | Record | Entries | Set | Map | tuple | Row)


def index(target: Symbolic, *key: Symbolic) -> Symbolic:
    arguments = (target, *key)
    if unions.all_known(arguments):
        return ops.index(*arguments)
    for place, each in enumerate(arguments):
        if isinstance(each, OPEN if place else Choice):
            return unions.by_cases(index, arguments, place)
    assert unions.all_known(key)
    if isinstance(target, Entries):
        return target.cells[ops.whole(ops.index(target.numbering, *key))]
    if (parts := parts_of(target)) is None:
        return unions.lifted(ops.index, *arguments)
    found = parts[ops.whole(ops.index(tuple(range(len(parts))), key[0]))]
    return index(found, *key[1:]) if len(key) > 1 else found


def fold(name: str, items: Guarded) -> Term:
    if name == "count":
        return total(guard for guard, _ in items)
    if name == "sum":
        return total(terms.gated(guard, number(item)) for guard, item in items)
    if name == "all":
        return all_of(implies(guard, truth(item)) for guard, item in items)
    return any_of(all_of([guard, truth(item)]) for guard, item in items)


def ahead_of(name: str, keys: Guarded, position: int) -> list[Term]:
    """For each other key: the truth that it is present, and better than this one or as good and earlier."""
    if not position and not are_totally_ordered(key for _, key in keys):
        raise unions.Unsupported("a best of sets")
    op, mine = ">" if name.endswith("max") else "<", keys[position][1]
    others = [(at, guard, key) for at, (guard, key) in enumerate(keys) if at != position]
    return [all_of([guard, compare(op + "=" * (at < position), key, mine)]) for at, guard, key in others]


def extreme(name: str, keys: Guarded, items: Sequence[Symbolic], default: Symbolic) -> Symbolic:
    """The item of the first best key."""
    none = (~any_of(guard for guard, _ in keys), default)
    present = [case for case in (*keys, none) if case[0] != ZERO]
    if name in ("min", "max") and all(unions.is_finite_number(key) for _, key in present):
        sign = 1 if name == "max" else -1
        return terms.maximum([(guard, number(key).scaled(sign)) for guard, key in present]).scaled(sign)
    wins = [all_of([guard, ~any_of(ahead_of(name, keys, at))]) for at, (guard, _) in enumerate(keys)]
    return unions.merged([*zip(wins, items), none])


def sorted_by(keys: Guarded, items: Sequence[Symbolic]) -> Collection:
    values = [key for _, key in keys]
    if unions.all_known(values):
        order = [ops.whole(place) - 1 for place in ops.elements(BUILTINS["argsort"](List(values)))]
        return Collection([(keys[at][0], items[at]) for at in order])
    ranks = [total(ahead_of("min", keys, at)) for at in range(len(keys))]
    slots = [[(equals(rank.shifted(-slot)), x) for rank, x in zip(ranks, items)] for slot in range(len(keys))]
    if all(guard == ONE for guard, _ in keys):
        return Collection([(ONE, unions.merged(slot)) for slot in slots])
    return Collection([(all_of([there, key[0]]), x) for slot in slots for (there, x), key in zip(slot, keys)])


def members(value: Symbolic) -> Guarded:
    """What an aggregate runs over: for a map, its values."""
    if isinstance(value, Choice):
        return [(all_of([outer, inner]), x) for outer, each in value.cases for inner, x in members(each)]
    return [(ONE, cell) for cell in value.cells] if isinstance(value, Entries | Map) else items_of(value)


def edges_of(value: Symbolic) -> unions.Edges:
    items = [item for item in unions.known_items(value) if item[0] != ZERO]
    return list(zip((guard for guard, _ in items), ends_of(List(edge for _, edge in items))))


def connects(edges: unions.Edges, terminals: Sequence[tuple[Term, Value]]) -> Term:
    """Those that are always terminals are connected, and each other one that is present is connected to the rest."""

    def joined(vertices: Sequence[Value]) -> Term:
        return Measure("connects", edges, (Set(vertices),)).at_least(1)

    sure, unsure = [x for x in terminals if x[0] == ONE], [x for x in terminals if x[0].coefs]
    pairs = itertools.product(sure[:1], unsure) if sure else itertools.combinations(unsure, 2)
    clauses = [any_of([~g, ~h, joined([u, v])]) for (g, u), (h, v) in pairs]
    return all_of([joined([vertex for _, vertex in sure]), *clauses])


def edge_connected(edges: unions.Edges, terminals: tuple[Value, ...], k: int) -> Term:
    if len(terminals) == 2:
        return Measure("edge_connectivity", edges, terminals).at_least(k)
    return Measure("least_connectivity", edges, (terminals, k)).at_least(k)


def circuit(successors: Symbolic) -> Term:
    """If each key follows exactly one, the arcs form cycles; and just one if two arcs cross every cut."""
    cells = members(successors)
    if any(guard != ONE for guard, _ in cells):
        return truth(unions.lifted(BUILTINS["circuit"], successors))
    size = len(cells)
    keys = [key for _, key in items_of(successors)] if isinstance(successors, Entries) else range(1, size + 1)
    arcs = [(compare("==", cells[u][1], keys[v]), (u, v)) for v in range(size) for u in range(size)]
    entered = [equals(total(guard for guard, _ in arcs[v * size : (v + 1) * size]).shifted(-1)) for v in range(size)]
    edges = [(guard, (u, v)) for guard, (u, v) in arcs if u != v]
    return all_of([*entered, edge_connected(edges, tuple(range(size)), 2) if size > 1 else ONE])
