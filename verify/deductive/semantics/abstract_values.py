"""The language's values for an instance of any size, made of terms.

A collection is `item` for each value of `variables` that satisfies `guard`. It binds them, and so does a map.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..logic import logic_terms as terms
from ..logic.binders import exists, for_all, substitute, total_over, unused
from ..logic.logic_terms import (
    BOOL,
    FALSE,
    INT,
    NUMBERS,
    ONE,
    REAL,
    TRUE,
    ZERO,
    Op,
    Sort,
    Symbol,
    Term,
    Unsupported,
    all_of,
    any_of,
    if_else,
    implies,
)


@dataclass(frozen=True)
class Collection:
    """In a set, `item` is a tuple of the variables or the only one. A list with a `length` has its place as variable.

    Items come by rising `key`, where there is one, and otherwise in the lexicographic order of the variables, for each
    of which `orders` names a total order. No `orders` means that nothing is known.
    """

    variables: tuple[Term, ...]
    guard: Term
    item: Value
    is_set: bool
    orders: tuple[Term, ...] = ()
    key: Term | None = None
    length: Term | None = None


@dataclass(frozen=True)
class Mapped:
    """`value` reads the variables of the set `keys`. A `growing` map began as `{}`, and takes new keys."""

    keys: Collection
    value: Value
    is_permutation: bool = False
    growing: bool = False


@dataclass(frozen=True)
class Partial:
    """An entry of a decision, which has its value only if it is `assigned`."""

    assigned: Term
    value: Term


Value = Term | tuple["Value", ...] | Collection | Mapped | Partial
EMPTY_SET, EMPTY_LIST = Collection((), FALSE, (), True), Collection((), FALSE, (), False)


def is_blank(value: Value) -> bool:
    """Whether this is an empty collection whose type of item is not known."""
    return isinstance(value, Collection) and not value.variables


def free_in(*values: Value | None) -> frozenset[Term]:
    found: set[Term] = set()
    for value in values:
        match value:
            case Term():
                found |= value.free
            case tuple():
                found |= free_in(*value)
            case Partial():
                found |= free_in(value.assigned, value.value)
            case Collection():
                found |= free_in(value.guard, value.item, value.orders, value.key).difference(value.variables)
                found |= free_in(value.length)
            case Mapped():
                found |= free_in(value.keys) | free_in(value.value).difference(value.keys.variables)
    return frozenset(found)


def new_variables(sorts: Iterable[Sort], taken: Iterable[Term]) -> tuple[Term, ...]:
    used, found = list(taken), []
    for sort in sorts:
        found.append(unused(sort, used))
        used.append(found[-1])
    return tuple(found)


def _renaming(keys: Collection, changes: Mapping[Term, Term], taken: frozenset[Term]) -> dict[Term, Term]:
    taken = taken.union(*(new.free for new in changes.values()))
    return {**changes, **dict(zip(keys.variables, new_variables((x.sort for x in keys.variables), taken)))}


def _renamed(collection: Collection, changes: Mapping[Term, Term]) -> Collection:
    key, length = (None if part is None else substitute(part, changes) for part in (collection.key, collection.length))
    return Collection(
        tuple(changes[x] for x in collection.variables),
        substitute(collection.guard, changes),
        replaced(collection.item, changes),
        collection.is_set,
        tuple(substitute(order, changes) for order in collection.orders),
        key,
        length,
    )


def replaced(value: Value, changes: Mapping[Term, Term]) -> Value:
    match value:
        case Term():
            return substitute(value, changes)
        case tuple():
            return tuple(replaced(part, changes) for part in value)
        case Partial():
            return partial(substitute(value.assigned, changes), substitute(value.value, changes))
        case Collection():
            return _renamed(value, _renaming(value, changes, free_in(value)))
    inner = _renaming(value.keys, changes, free_in(value))
    return replace(value, keys=_renamed(value.keys, inner), value=replaced(value.value, inner))


def opened(collection: Collection, taken: Iterable[Term]) -> Collection:
    """The same collection, on variables that are not taken."""
    return _renamed(collection, _renaming(collection, {}, free_in(collection).union(taken)))


def opened_map(mapped: Mapped, taken: Iterable[Term]) -> Mapped:
    changes = _renaming(mapped.keys, {}, free_in(mapped).union(taken))
    return replace(mapped, keys=_renamed(mapped.keys, changes), value=replaced(mapped.value, changes))


def partial(assigned: Term, value: Term) -> Term | Partial:
    return value if assigned is TRUE else Partial(assigned, value)


def leaves(value: Value) -> Iterator[Term]:
    """The terms of a scalar or of nested tuples of them. A truth counts as a number."""
    if isinstance(value, tuple):
        for part in value:
            yield from leaves(part)
    elif isinstance(value, Term):
        yield terms.indicator(value) if value.sort is BOOL else value
    else:
        raise Unsupported("a set or a key holds a collection")


def _shaped_like(value: Value, parts: Iterator[Term]) -> Value:
    return tuple(_shaped_like(part, parts) for part in value) if isinstance(value, tuple) else next(parts)


def _shape(value: Value) -> object:
    return tuple(map(_shape, value)) if isinstance(value, tuple) else None


def _joined_sorts(items: Sequence[Value]) -> list[Sort]:
    if any(_shape(item) != _shape(items[0]) for item in items):
        raise Unsupported("a collection holds values of different types")
    sorts = []
    for column in zip(*map(leaves, items)):
        found = {term.sort for term in column}
        if len(found) > 1 and not found.issubset(NUMBERS):
            raise Unsupported("a collection holds values of different types")
        sorts.append(found.pop() if len(found) == 1 else REAL)
    return sorts


def set_of(samples: Sequence[Value], taken: Iterable[Term]) -> Collection:
    """The set of everything that has the type of these values."""
    variables = new_variables(_joined_sorts(samples), taken)
    if not variables:
        raise Unsupported("a set holds the empty tuple")
    return Collection(variables, TRUE, _shaped_like(samples[0], iter(variables)), True)


def integer_range(low: Term, high: Term) -> Collection:
    x = unused(INT, low.free | high.free)
    return Collection((x,), (low <= x) & (x <= high), x, True, (ZERO,), x)


def positional(length: Term, place: Term, item: Value) -> Collection:
    return Collection((place,), (place >= ONE) & (place <= length), item, False, (ZERO,), place, length)


def is_distinct(collection: Collection) -> bool:
    """Whether its items are just its variables, so that none comes twice."""
    try:
        parts = list(leaves(collection.item))
    except Unsupported:
        return False
    return all(part.op is Op.VARIABLE for part in parts) and tuple(parts) == collection.variables


def size(collection: Collection) -> Term:
    if collection.length is not None:
        return collection.length
    return total_over(collection.variables, collection.guard, ONE)


def contains(collection: Collection, value: Value) -> Term:
    if is_blank(collection):
        return FALSE
    inner = opened(collection, free_in(value))
    return exists(inner.variables, equal(inner.item, value) & inner.guard)


def as_set(collection: Collection) -> Collection:
    if is_blank(collection) or is_distinct(collection):
        return replace(collection, is_set=True, length=None)
    image = set_of([collection.item], free_in(collection))
    return replace(image, guard=contains(collection, image.item))


def aligned(left: Collection, right: Collection, *others: Value) -> tuple[Collection, Term, Term]:
    """A set of everything of both types, and the guards of both on its variables."""
    samples = [each.item for each in (left, right) if not is_blank(each)]
    if not samples:
        return EMPTY_SET, FALSE, FALSE
    both = set_of(samples, free_in(left, right, *others))
    return both, contains(left, both.item), contains(right, both.item)


def restricted(collection: Collection, other: Collection, keep: bool) -> Collection:
    """The intersection, or else the difference, in the order of the first set."""
    if is_blank(collection):
        return EMPTY_SET
    aligned(collection, other)  # Rows and tuples must not mix.
    inner = opened(as_set(collection), free_in(other))
    inside = contains(other, inner.item)
    return replace(inner, guard=inner.guard & (inside if keep else ~inside))


def is_subset(left: Collection, right: Collection) -> Term:
    both, in_left, in_right = aligned(left, right)
    return for_all(both.variables, implies(in_left, in_right))


def equal(left: Value, right: Value) -> Term:
    if isinstance(left, Partial):
        return left.assigned & equal(left.value, right)
    if isinstance(right, Partial):
        return equal(right, left)
    if isinstance(left, Term) and isinstance(right, Term):
        return _equal_terms(left, right)
    if isinstance(left, tuple) and isinstance(right, tuple) and len(left) == len(right):
        return all_of(map(equal, left, right))
    if isinstance(left, Collection) and isinstance(right, Collection) and left.is_set == right.is_set:
        return _equal_collections(left, right)
    raise Unsupported("these values cannot be compared")


def _equal_terms(left: Term, right: Term) -> Term:
    if left.sort == right.sort:
        return terms.equal(left, right)
    one, other = sorted((*leaves(left), *leaves(right)), key=lambda term: term.sort.name)
    if one.sort in NUMBERS and other.sort in NUMBERS:
        return terms.equal(one, other)
    if not (one.sort.finite or other.sort.finite):
        return FALSE
    # The members of a given set may be anything, so nothing is known of such an equation.
    return terms.apply(Symbol(f"{one.sort.name} == {other.sort.name}", BOOL, "equal"), one, other)


def _equal_collections(left: Collection, right: Collection) -> Term:
    if left.is_set or is_blank(left) or is_blank(right):
        if not left.is_set:
            return terms.equal(size(left) + size(right), ZERO)
        return is_subset(left, right) & is_subset(right, left)
    if left.length is None or right.length is None:
        raise Unsupported("lists that generators made are compared")
    inner = opened(left, free_in(right))
    same = equal(inner.item, item_at(right, inner.variables[0]))
    return terms.equal(left.length, right.length) & for_all(inner.variables, implies(inner.guard, same))


def item_at(collection: Collection, place: Term) -> Value:
    return replaced(collection.item, {collection.variables[0]: place})


def _key_changes(keys: Collection, key: Value) -> dict[Term, Term]:
    parts = list(leaves(key))
    if _shape(key) != _shape(keys.item) or _joined_sorts([keys.item, key]) != [x.sort for x in keys.variables]:
        raise Unsupported("an index may not be of its axis's type")
    return dict(zip(keys.variables, parts))


def entry(mapped: Mapped, key: Value) -> Value:
    return replaced(mapped.value, _key_changes(mapped.keys, key))


def with_entry(mapped: Mapped, key: Value, value: Value) -> Mapped:
    _key_changes(mapped.keys, key)
    inner = opened_map(mapped, free_in(key, value))
    return replace(inner, value=choose(equal(inner.keys.item, key), value, inner.value))


def takes_new_keys(value: Value) -> bool:
    return value == EMPTY_SET or (isinstance(value, Mapped) and value.growing)


def with_key(old: Value, key: Value, value: Value) -> Mapped:
    single = opened(written_set([key]), free_in(value))
    if not isinstance(old, Mapped):
        return Mapped(single, value, growing=True)
    new = with_entry(old, key, value)
    guard = new.keys.guard | equal(new.keys.item, key)
    return replace(new, keys=Collection(new.keys.variables, guard, new.keys.item, True))


def _choose_map(condition: Term, then: Value, otherwise: Value) -> Mapped:
    maps = [each for each in (then, otherwise) if isinstance(each, Mapped)]
    kinds = {(each.is_permutation, each.growing) for each in maps}
    if len(kinds) > 1 or not (maps[1:] or (takes_new_keys(then) and takes_new_keys(otherwise))):
        raise Unsupported("a value may be of two different types")
    one, other = (each.keys if isinstance(each, Mapped) else EMPTY_SET for each in (then, otherwise))
    keys = opened(_choose_set(condition, one, other), free_in(condition, then, otherwise))
    return replace(maps[0], keys=keys, value=choose(condition, entry(maps[0], keys.item), entry(maps[-1], keys.item)))


def choose(condition: Term, then: Value, otherwise: Value) -> Value:
    if condition is TRUE or then is otherwise or then == otherwise:
        return then
    if condition is FALSE:
        return otherwise
    if isinstance(then, Term | Partial) and isinstance(otherwise, Term | Partial):
        return _choose_scalar(condition, then, otherwise)
    if isinstance(then, tuple) and isinstance(otherwise, tuple) and len(then) == len(otherwise):
        return tuple(choose(condition, one, other) for one, other in zip(then, otherwise))
    if isinstance(then, Collection) and isinstance(otherwise, Collection) and then.is_set == otherwise.is_set:
        return _choose_set(condition, then, otherwise) if then.is_set else _choose_list(condition, then, otherwise)
    if isinstance(then, Mapped) or isinstance(otherwise, Mapped):
        return _choose_map(condition, then, otherwise)
    raise Unsupported("a value may be of two different types")


def _choose_scalar(condition: Term, then: Term | Partial, otherwise: Term | Partial) -> Value:
    one, other = (each if isinstance(each, Partial) else Partial(TRUE, each) for each in (then, otherwise))
    values = [one.value, other.value]
    if one.value.sort != other.value.sort:
        values = [*leaves(one.value), *leaves(other.value)]
    return partial(if_else(condition, one.assigned, other.assigned), if_else(condition, *values))


def _choose_set(condition: Term, then: Collection, otherwise: Collection) -> Collection:
    both, in_then, in_otherwise = aligned(then, otherwise, condition)
    shared = all_of(part for part in terms.conjuncts(in_then) if part in terms.conjuncts(in_otherwise))
    rest = [all_of(set(terms.conjuncts(each)).difference(terms.conjuncts(shared))) for each in (in_then, in_otherwise)]
    result = replace(both, guard=shared & if_else(condition, *rest))
    if len(then.orders) == len(otherwise.orders) == len(both.variables) == 1:
        return replace(result, orders=(if_else(condition, then.orders[0], otherwise.orders[0]),))
    return result


def _choose_list(condition: Term, then: Collection, otherwise: Collection) -> Collection:
    if any(each.length is None and not is_blank(each) for each in (then, otherwise)):
        raise Unsupported("a list that a generator made is one of two cases")
    place = unused(INT, free_in(condition, then, otherwise))
    items = [item_at(each, place) for each in (then, otherwise) if not is_blank(each)]
    length = if_else(condition, size(then), size(otherwise))
    return positional(length, place, choose(condition, items[0], items[-1]))


def written_set(items: Sequence[Value]) -> Collection:
    if not items:
        return EMPTY_SET
    result = set_of(items, free_in(*items))
    return replace(result, guard=any_of(equal(result.item, item) for item in items))


def written_list(items: Sequence[Value]) -> Collection:
    if not items:
        return EMPTY_LIST
    place, item = unused(INT, free_in(*items)), items[-1]
    for position in range(len(items) - 1, 0, -1):
        item = choose(terms.equal(place, terms.number(position)), items[position - 1], item)
    return positional(terms.number(len(items)), place, item)


def type_of(value: Value) -> object:
    """What must stay the same from one round of a loop to the next."""
    match value:
        case Term():
            return value.sort
        case tuple():
            return tuple(map(type_of, value))
        case Partial():
            return Partial, value.value.sort
        case Collection():
            return value.is_set, type_of(value.item)
    return Mapped, type_of(value.keys), type_of(value.value), value.is_permutation, value.growing


def holds_map(value: Value) -> bool:
    if isinstance(value, tuple):
        return any(map(holds_map, value))
    return isinstance(value, Mapped) or (isinstance(value, Collection) and holds_map(value.item))
