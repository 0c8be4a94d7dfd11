"""The built-in functions on concrete values."""

import functools
import math
from collections.abc import Callable, Iterable
from fractions import Fraction

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from . import enumerations
from .graphs import contracts, decompositions
from .graphs import traversal as graphs
from .irrational import transcend
from .numbers import Number, absolute, normalise
from .operators import assigned, elements, number, ordered, truth, whole
from .values import Items, List, Map, Unassigned, Value

NO_DEFAULT = Unassigned()  # Told from every value by its identity.


def total(values: Iterable[Value]) -> Number:
    return normalise(sum(value if type(value) is int else number(value) for value in values))


def best(name: str, keyed: Iterable[tuple[Value, Value]]) -> Value:
    """The item of the first least or greatest key, or NO_DEFAULT if there is none."""
    op = "<" if name.endswith("min") else ">"
    found: Value = NO_DEFAULT
    found_key = found
    for key, item in keyed:
        if found is NO_DEFAULT or ordered(op, key, found_key):
            found, found_key = item, assigned(key)
    return found


def nothing_to_choose(name: str) -> SpecError:
    return SpecError(f"`{name}` of nothing", fix="end the generator with `default VALUE`")


def by_rising_key(keyed: Iterable[tuple[Value, Value]]) -> List:
    # A stable sort asks only whether one key is less than another.
    def compare(one: Value, other: Value) -> int:
        return -1 if ordered("<", one, other) else 0

    rank = functools.cmp_to_key(compare)
    return List(item for _, item in sorted(keyed, key=lambda pair: rank(pair[0])))


def harmonic(value: Value) -> Number:
    n = whole(value)
    if n < 0:
        raise SpecError("`harmonic` of a negative number")
    enforce("digits", n // 2)

    def part(low: int, high: int) -> Fraction:
        middle = (low + high) // 2
        return Fraction(1, low) if low == high else part(low, middle) + part(middle + 1, high)

    return normalise(part(1, n)) if n else 0


def members(collection: Value) -> Items | list[Value]:
    """What an aggregate runs over: for a map, its values."""
    return collection.cells if isinstance(collection, Map) else elements(collection)


def _extreme(name: str) -> Callable[..., Value]:
    def extreme(*arguments: Value) -> Value:
        found = best(name, ((value, value) for value in (members(arguments[0]) if len(arguments) == 1 else arguments)))
        if found is NO_DEFAULT:
            raise nothing_to_choose(name)
        return found

    return extreme


def _keyed(collection: Value) -> Iterable[tuple[Value, Value]]:
    if isinstance(collection, Map):
        return ((value, key) for key, value in collection.entries())
    return ((value, place) for place, value in enumerate(elements(collection), 1))


def _place_of(name: str) -> Callable[[Value], Value]:
    def place(collection: Value) -> Value:
        found = best(name, _keyed(collection))
        if found is NO_DEFAULT:
            raise nothing_to_choose(name)
        return found

    return place


def first(collection: Value) -> Value:
    for item in elements(collection):
        return item
    raise nothing_to_choose("first")


# Those that consume a generator item by item.
FOLDS: dict[str, Callable[[Iterable[Value]], Value]] = {
    "sum": total,
    "count": lambda values: sum(1 for _ in values),
    "all": lambda values: all(map(truth, values)),
    "any": lambda values: any(map(truth, values)),
}

BUILTINS: dict[str, Callable[..., Value]] = {
    "sum": lambda collection: total(members(collection)),
    "count": lambda collection: len(members(collection)),
    "all": lambda collection: FOLDS["all"](members(collection)),
    "any": lambda collection: FOLDS["any"](members(collection)),
    "min": _extreme("min"),
    "max": _extreme("max"),
    "argmin": _place_of("argmin"),
    "argmax": _place_of("argmax"),
    "argsort": lambda collection: by_rising_key(_keyed(collection)),
    "first": first,
    "reversed": lambda collection: List(tuple(elements(collection))[::-1]),
    "abs": lambda value: absolute(number(value)),
    "floor": lambda value: math.floor(number(value)),
    "ceil": lambda value: -math.floor(-number(value)),
    "harmonic": harmonic,
    "sqrt": lambda value: transcend("sqrt", number(value)),
    "ln": lambda value: transcend("ln", number(value)),
    "exp": lambda value: transcend("exp", number(value)),
    "subsets": enumerations.subsets,
    "bags": enumerations.bags,
    "graphs": enumerations.graphs,
    "digraphs": enumerations.digraphs,
    "dags": enumerations.dags,
    "trees": enumerations.trees,
    "degree": graphs.degree,
    "neighbors": graphs.neighbors,
    "distance": graphs.distance,
    "path": graphs.path,
    "forest": graphs.forest,
    "acyclic": graphs.acyclic,
    "connects": graphs.connects,
    "longest_path": graphs.longest_path,
    "hops": graphs.hops,
    "edge_connectivity": graphs.edge_connectivity,
    "node_connectivity": graphs.node_connectivity,
    "circuit": decompositions.circuit,
    "components": decompositions.components,
    "tree_decomposition": decompositions.tree_decomposition,
    "spanning_tree": contracts.spanning_tree,
    "shortest_path": contracts.shortest_path,
    "matching": contracts.matching,
    "perfect_matching": contracts.perfect_matching,
    "min_cut": contracts.min_cut,
    "max_flow": contracts.max_flow,
    "euler_tour": contracts.euler_tour,
}
