"""Takes a declared type or a value, and gives an unknown value like it, or the formula that a value has that type."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ....grammar import syntax as ast
from ..logic import logic_terms as terms
from ..logic.binders import for_all, unused
from ..logic.logic_terms import (
    BOOL,
    FALSE,
    INT,
    NUMBERS,
    ONE,
    REAL,
    TRUE,
    ZERO,
    Sort,
    Term,
    Unsupported,
    all_of,
    implies,
)
from ..semantics import abstract_values as values
from ..semantics import collection_terms as collections
from ..semantics.abstract_values import Collection, Mapped, Partial, Value
from ..semantics.expression_terms import Env, Nothing, Translator
from ..semantics.obligations import Obligations

_SORTS = {"bool": BOOL, "int": INT, "real": REAL}


def table(translator: Translator, binders: Sequence[ast.Binder], env: Env, cell: Callable[[Env], Value]) -> Mapped:
    """A map over the binders' items, each of which must come once."""
    try:
        with translator.each(binders, env) as (items, inner):
            if not values.is_distinct(items):
                raise Unsupported("an axis may repeat an item")
            return Mapped(translator.log.ordered(values.as_set(items)), cell(inner))
    except Nothing:
        raise Unsupported("an axis is empty") from None


def pool_of(translator: Translator, kind: ast.DomainType, env: Env) -> Collection:
    pool = values.as_set(translator.collection(kind.source, env))
    if values.is_blank(pool):
        raise Unsupported("a type has no value")
    return values.opened(pool, translator.log.parameters)


def unknown(translator: Translator, label: str, axes: Sequence[ast.Binder], kind: ast.Type, env: Env) -> Value:
    """Nothing is assumed of it, except that a subset lies in its pool."""
    log = translator.log
    if axes:
        return table(translator, axes, env, lambda inner: unknown(translator, label, (), kind, inner))
    if isinstance(kind, ast.NumberType):
        return log.new(label, _SORTS[kind.kind])
    if not isinstance(kind, ast.DomainType):
        return _unknown_set(translator, label, kind, env)
    pool = pool_of(translator, kind, env)
    if kind.kind == "element":
        return values.replaced(pool.item, {x: log.new(label, x.sort) for x in pool.variables})
    if kind.kind == "permutation":
        return Mapped(pool, log.new(label, INT, *pool.variables), True)
    return log.ordered(Collection(pool.variables, pool.guard & log.new_set(label, pool), pool.item, True))


def _unknown_set(translator: Translator, label: str, kind: ast.Type, env: Env) -> Collection:
    log = translator.log
    if log.parameters:
        raise Unsupported("a set or a table with axes is not covered")
    sort = INT if isinstance(kind, ast.SetType) and kind.of_int else Sort(f"{label}#{len(log.symbols)}", True)
    x = unused(sort, ())
    members = Collection((x,), TRUE, x, True)
    members = replace(members, guard=log.new_set(label, members))
    if sort.finite and members.guard.symbol is not None:
        log.universes[sort] = members.guard.symbol
    if isinstance(kind, ast.TableType):
        with log.binding([x], members.guard, label):
            log.columns[sort] = x, {column.name: _column(translator, column, x, env) for column in kind.columns}
    return log.ordered(members)


def _column(translator: Translator, column: ast.Given, row: Term, env: Env) -> Value:
    log, kind = translator.log, column.type
    if isinstance(kind, ast.DomainType) and kind.kind == "element":
        pool = pool_of(translator, kind, env)
        if isinstance(pool.item, Term) and pool.item.sort.finite and pool.guard is log.is_given(pool.item):
            typing = log.universes[pool.item.sort], log.universes[row.sort]
            return terms.apply(log.symbol(f".{column.name}", pool.item.sort, typing=typing), row)
    return unknown(translator, f".{column.name}", (), kind, env)


def has_type(translator: Translator, value: Value, axes: Sequence[ast.Binder], kind: ast.Type, env: Env) -> Term:
    """An entry that is not assigned has every type. The axes are taken to be the map's keys."""
    if axes:
        if not isinstance(value, Mapped):
            raise Unsupported("this need not be a map")
        with translator.each(axes, env) as (items, inner):
            typed = has_type(translator, values.entry(value, items.item), (), kind, inner)
        return for_all(items.variables, implies(items.guard, typed))
    if isinstance(value, Partial):
        return implies(value.assigned, has_type(translator, value.value, (), kind, env))
    if isinstance(kind, ast.NumberType):
        return _within_bounds(translator, value, kind, env)
    if isinstance(kind, ast.DomainType):
        return _in_domain(translator, value, kind, env)
    if not isinstance(value, Collection) or not value.is_set:
        raise Unsupported("this need not be a set")
    if isinstance(kind, ast.SetType):
        if kind.of_int and values.type_of(value.item) is not INT:
            raise Unsupported("this need not be a set of whole numbers")
        return TRUE
    assert isinstance(kind, ast.TableType)
    rows = values.opened(value, translator.log.parameters)
    with translator.log.binding(rows.variables, rows.guard, "row"):
        typed = all_of(
            has_type(translator, collections.field(translator.log, rows.item, c.name), (), c.type, env)
            for c in kind.columns
        )
    return for_all(rows.variables, implies(rows.guard, typed))


def _within_bounds(translator: Translator, value: Value, kind: ast.NumberType, env: Env) -> Term:
    if not isinstance(value, Term) or value.sort not in ((BOOL,) if kind.kind == "bool" else NUMBERS):
        raise Unsupported(f"this need not be of the type `{kind.kind}`")
    (number,), found = values.leaves(value), []
    for bound in kind.bounds:
        limit = translator.number(bound.value, env)
        found.append({"<": number < limit, "<=": number <= limit, ">": number > limit, ">=": number >= limit}[bound.op])
    return all_of(found) & (terms.equal(number, terms.floor(number)) if kind.kind == "int" else TRUE)


def _in_domain(translator: Translator, value: Value, kind: ast.DomainType, env: Env) -> Term:
    pool = pool_of(translator, kind, env)
    if kind.kind == "element":
        values.set_of([pool.item, value], ())  # They are of one type.
        return values.contains(pool, value)
    if kind.kind == "subset" and isinstance(value, Collection) and (value.is_set or values.is_distinct(value)):
        return values.is_subset(value, pool)
    if kind.kind == "subset" or not (isinstance(value, Mapped) and value.is_permutation):
        raise Unsupported(f"this need not be a {kind.kind}")
    other = values.opened(pool, [*pool.variables, *translator.log.parameters])
    one, two = (values.entry(value, each.item) for each in (pool, other))
    assigned = one.assigned if isinstance(one, Partial) else TRUE
    (place,), (second,) = (values.leaves(each.value if isinstance(each, Partial) else each) for each in (one, two))
    once = for_all(
        other.variables, implies(other.guard & terms.equal(place, second), values.equal(pool.item, other.item))
    )
    return for_all(pool.variables, implies(pool.guard & assigned, (place >= ONE) & (place <= values.size(pool)) & once))


def unassigned(value: Value) -> Value:
    """A decision as it starts, from any value of its type."""
    match value:
        case Term():
            return Partial(FALSE, value)
        case Collection():
            return replace(value, guard=FALSE)
        case Mapped():
            return replace(value, value=unassigned(value.value))
    raise Unsupported("a decision whose options are tuples is not covered")


def is_assigned(value: Value) -> Term:
    if isinstance(value, Mapped):
        return for_all(value.keys.variables, implies(value.keys.guard, is_assigned(value.value)))
    return value.assigned if isinstance(value, Partial) else TRUE


def as_assigned(value: Value) -> Value:
    if isinstance(value, Mapped):
        return replace(value, value=as_assigned(value.value))
    return value.value if isinstance(value, Partial) else value


def partly_assigned(log: Obligations, label: str, value: Value, before: Value) -> Value:
    """`value`, of which any entries are assigned; or all, if all of `before` were."""
    if isinstance(value, Mapped) and isinstance(before, Mapped):
        inner = values.opened_map(value, log.parameters)
        keys = () if value.is_permutation else inner.keys.variables  # A permutation is assigned all at once.
        with log.binding(keys, TRUE, "key"):
            return replace(inner, value=partly_assigned(log, label, inner.value, before.value))
    if isinstance(before, Partial) and isinstance(value, Term):
        return Partial(log.new(f"assigned {label}", BOOL), value)
    return value


def like(log: Obligations, label: str, value: Value) -> Value:
    """An unknown value of the same type. A table keeps its keys, in some order."""
    match value:
        case Term():
            term = log.new(label, value.sort)
            log.assume(log.is_given(term), f"`{label}` is a member of a given set")
            if term.symbol is not None and (value.sort.finite or value.sort is BOOL):
                log.finite.add(term.symbol)
            return term
        case tuple():
            return tuple(like(log, label, part) for part in value)
        case Collection():
            return value if values.is_blank(value) else _collection_like(log, label, value)
        case Mapped():
            inner = values.opened_map(value, log.parameters)
            keys = _collection_like(log, label, inner.keys) if value.growing else inner.keys
            with log.binding(keys.variables, keys.guard, "key"):
                found = like(log, label, inner.value)
            return replace(value, keys=log.ordered(replace(keys, orders=(), key=None)), value=found)
    raise Unsupported("a variable may hold an entry that is not assigned")


def _collection_like(log: Obligations, label: str, value: Collection) -> Collection:
    if not value.is_set:
        length, place = log.new(f"count({label})", INT), unused(INT, log.parameters)
        log.assume(length >= ZERO, f"`{label}` has a length")
        with log.binding([place], (place >= ONE) & (place <= length), "place"):
            return values.positional(length, place, like(log, label, value.item))
    members = values.set_of([value.item], log.parameters)
    guard = log.new_set(label, members)
    if guard.symbol is not None and all(x.sort.finite for x in members.variables):
        log.finite.add(guard.symbol)
    return log.ordered(replace(members, guard=guard & all_of(map(log.is_given, members.variables))))
