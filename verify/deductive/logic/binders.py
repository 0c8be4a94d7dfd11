"""Quantifiers, finite sums and products, the choice of a best element, and substitution under them.

A bound variable is the lowest-numbered one that is not free, so terms that differ only by renaming are identical.
A sum is kept as a combination of sums of single monomials, with what does not read its variable moved outside.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count

from .logic_terms import (
    FALSE,
    FLOOR,
    INT,
    ONE,
    QUOTIENT,
    REAL,
    TRUE,
    ZERO,
    Head,
    Op,
    Sort,
    Symbol,
    Term,
    Unsupported,
    add_all,
    all_of,
    apply,
    compared,
    conjuncts,
    constant_of,
    disjuncts,
    divide,
    equal,
    factors,
    floor,
    if_else,
    implies,
    linear,
    multiply_all,
    node,
    number,
    subterms,
    summands,
    variable,
)

_MOST_UNROLLED = 6  # A constant range of at most so many numbers is written out.


def rebuild(term: Term, args: Sequence[Term]) -> Term:
    """The same operation on other arguments."""
    return _BUILDERS[term.op](term, args)


def _reapply(term: Term, args: Sequence[Term]) -> Term:
    if term.head is QUOTIENT:
        return divide(*args)
    assert isinstance(term.head, Symbol)
    return floor(*args) if term.head is FLOOR else apply(term.head, *args)


def _repolynomial(term: Term, args: Sequence[Term]) -> Term:
    assert isinstance(term.head, tuple)
    return linear(zip((ONE, *args), term.head))


_BUILDERS: dict[Op, Callable[[Term, Sequence[Term]], Term]] = {
    Op.APPLY: _reapply,
    Op.NOT: lambda _, args: ~args[0],
    Op.AND: lambda _, args: all_of(args),
    Op.IF: lambda _, args: if_else(*args),
    Op.EQUAL: lambda _, args: equal(*args),
    Op.AT_MOST_ZERO: lambda term, args: compared(term.op, args[0]),
    Op.IS_ZERO: lambda term, args: compared(term.op, args[0]),
    Op.POLYNOMIAL: _repolynomial,
    Op.MONOMIAL: lambda _, args: multiply_all(args),
    Op.FOR_ALL: lambda _, args: for_all(args[:1], args[1]),
    Op.SUM: lambda _, args: total(*args),
    Op.PRODUCT: lambda _, args: product(*args),
    Op.BEST: lambda _, args: best(*args),
    Op.PROPERTY: lambda term, args: set_property(term.head, *args),
}


def unused(sort: Sort, taken: Iterable[Term]) -> Term:
    indices = {each.head for each in taken if each.sort == sort}
    return variable(sort, next(index for index in count() if index not in indices))


def substitute(term: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replaces all at once, renaming bound variables where they would capture."""
    done = dict(replacements)

    def visit(each: Term) -> Term:
        if each in done:
            return done[each]
        present = [old for old in replacements if old.free <= each.free] if each.args else ()
        if not present:
            return each
        if each.op >= Op.FOR_ALL:
            result = _under_binder(each, {old: replacements[old] for old in present})
        else:
            args = tuple(map(visit, each.args))
            result = each if args == each.args else rebuild(each, args)
        done[each] = result
        return result

    return visit(term)


def _under_binder(term: Term, replacements: dict[Term, Term]) -> Term:
    bound = term.args[0]
    taken = term.free.difference(replacements).union(*(new.free for new in replacements.values()))
    if (renamed := unused(bound.sort, taken)) is not bound:
        replacements[bound] = renamed
    args = (renamed, *(substitute(arg, replacements) for arg in term.args[1:]))
    return term if args == term.args else rebuild(term, args)


def at(binder: Term, value: Term) -> list[Term]:
    """The parts of a binder, with the value in place of its variable."""
    if value.sort != binder.args[0].sort and (value.sort, binder.args[0].sort) != (INT, REAL):
        raise Unsupported("a variable is given a value of another type")
    return [substitute(part, {binder.args[0]: value}) for part in binder.args[1:]]


def _bind(op: Op, head: Head, x: Term, parts: Sequence[Term], sort: Sort) -> Term:
    standard = unused(x.sort, frozenset[Term]().union(*(part.free for part in parts)) - {x})
    renamed = parts if standard is x else [substitute(part, {x: standard}) for part in parts]
    return node(op, head, (standard, *renamed), sort)


# What a formula says of one variable


def _isolate(x: Term, difference: Term) -> tuple[bool, Term] | None:
    """Writes `difference` as ±(x - rest), and gives whether the sign is plus, and the rest."""
    sign = dict(summands(difference)).get(x)
    if sign not in (1, -1):
        return None
    rest = x - linear([(difference, sign)])
    return None if x in rest.free or (x.sort is INT and rest.sort is not INT) else (sign == 1, rest)


def solved(x: Term, formula: Term) -> Term | None:
    """The `a` of an equation `x == a`."""
    if formula.op is Op.EQUAL and x in formula.args:
        other = formula.args[formula.args[0] is x]
        return None if x in other.free else other
    found = _isolate(x, formula.args[0]) if formula.op is Op.IS_ZERO else None
    return None if found is None else found[1]


def bounds(x: Term, guard: Term) -> tuple[list[Term], list[Term]]:
    """The lower and the upper bounds that the guard states for an integer variable."""
    lows: list[Term] = []
    highs: list[Term] = []
    for part in conjuncts(guard) if x.sort is INT else ():
        atom = ~part if part.op is Op.NOT else part
        if atom.op is Op.AT_MOST_ZERO and (found := _isolate(x, atom.args[0])) is not None:
            rising, limit = found
            if atom is part:
                (highs if rising else lows).append(limit)
            elif rising:
                lows.append(limit + ONE)
            else:
                highs.append(limit - ONE)
    return lows, highs


def _listed(x: Term, guard: Term) -> list[Term] | None:
    """A few values, outside which the guard is false."""
    for part in conjuncts(guard):
        values = [solved(x, option) for option in disjuncts(part)]
        if None not in values:
            return [value for value in values if value is not None]
    return _few_numbers(x, guard)


def _few_numbers(x: Term, guard: Term) -> list[Term] | None:
    lows, highs = ([int(c) for term in side if (c := constant_of(term)) is not None] for side in bounds(x, guard))
    if lows and highs and min(highs) - max(lows) < _MOST_UNROLLED:
        return [number(value) for value in range(max(lows), min(highs) + 1)]
    return None


def is_finite(x: Term, guard: Term, inner: frozenset[Term] = frozenset()) -> bool:
    """Whether the guard's form shows that it holds of finitely many x, over all values of the `inner` variables."""
    if x.sort.finite or guard is FALSE:
        return True
    if all(any(not limit.free & inner for limit in side) for side in bounds(x, guard)):
        return True
    if guard.op is Op.AND:
        return any(is_finite(x, part, inner) for part in guard.args)
    if guard.op is Op.NOT and guard.args[0].op is Op.AND:
        return all(is_finite(x, part, inner) for part in disjuncts(guard))
    if guard.op is Op.NOT and guard.args[0].op is Op.FOR_ALL:  # A finite union of finite sets.
        y = unused(guard.args[0].args[0].sort, guard.free | inner | {x})
        body = ~at(guard.args[0], y)[0]
        return is_finite(x, body, inner if is_finite(y, body, inner | {x}) else inner | {y})
    if (symbol := guard.symbol) is not None and symbol.members:
        fixed = guard.args[: -symbol.members]
        return x in guard.args[-symbol.members :] and not any(arg.free & (inner | {x}) for arg in fixed)
    value = solved(x, guard)
    return value is not None and all(y.sort.finite for y in value.free & inner)


def _require_finite(x: Term, guard: Term) -> None:
    if not is_finite(x, guard):
        raise Unsupported("a collection of numbers is not plainly finite")


# The binders


def for_all(variables: Sequence[Term], body: Term) -> Term:
    for x in reversed(variables):
        body = all_of(_for_all(x, part) for part in conjuncts(body))
    return body


def _for_all(x: Term, body: Term) -> Term:
    if x not in body.free:  # No sort is empty.
        return body
    if (values := _listed(x, ~body)) is not None:
        return all_of(substitute(body, {x: value}) for value in values)
    outside = all_of(part for part in conjuncts(~body) if x not in part.free)
    if outside is TRUE:
        simpler = ~_propagated(~body)
        return _bind(Op.FOR_ALL, 0, x, [body], body.sort) if simpler is body else for_all([x], simpler)
    return implies(outside, for_all([x], ~all_of(part for part in conjuncts(~body) if x in part.free)))


def exists(variables: Sequence[Term], body: Term) -> Term:
    return ~for_all(variables, ~body)


def _equations(x: Term, term: Term, bound: frozenset[Term], seen: set[Term]) -> Iterator[tuple[Term, Term]]:
    """Each equation `x == a` inside the term, with its `a`, which reads no variable that is bound on the way."""
    if x not in term.free or term in seen:
        return
    seen.add(term)
    if not term.free & bound and (value := solved(x, term)) is not None:
        yield term, value
    for arg in term.args:
        yield from _equations(x, arg, bound | {term.args[0]} if term.op >= Op.FOR_ALL else bound, seen)


def assuming(known: Term, term: Term) -> Term:
    """The term, simplified by the conjuncts of a formula that holds."""
    parts = (part for part in conjuncts(known) if part is not FALSE)
    return substitute(term, dict((part.args[0], FALSE) if part.op is Op.NOT else (part, TRUE) for part in parts))


def _propagated(guard: Term) -> Term:
    """Each compound conjunct, simplified by the literals beside it."""
    literals = all_of(part for part in conjuncts(guard) if (~part).op is not Op.AND)
    return literals & all_of(assuming(literals, part) for part in conjuncts(guard) if (~part).op is Op.AND)


def _choices(x: Term, term: Term) -> Iterator[Term]:
    """Each condition without x of an `if` whose branches read x, outside inner binders."""
    if x in term.free and term.op < Op.FOR_ALL:
        yield from [term.args[0]] if term.op is Op.IF and x not in term.args[0].free else []
        yield from (case for arg in term.args for case in _choices(x, arg))


def _independent(x: Term, formula: Term) -> Iterator[Term]:
    """The largest parts of the formula's `and` and `not` structure that do not read x."""
    if x not in formula.free:
        yield from [formula] if formula.op is not Op.TRUTH else []
    elif formula.op in (Op.AND, Op.NOT):
        for arg in formula.args:
            yield from _independent(x, arg)


def _term_at(x: Term, guard: Term, body: Term, value: Term) -> Term:
    return if_else(substitute(guard, {x: value}), substitute(body, {x: value}), ZERO)


def total(x: Term, guard: Term, body: Term) -> Term:
    """The sum of `body` over the x that satisfy `guard`."""
    guard = _propagated(guard)
    if guard is FALSE or (body := assuming(guard, body)) is ZERO:
        return ZERO
    if (values := _few_numbers(x, guard)) is not None:
        return add_all(_term_at(x, guard, body, value) for value in values)
    for equation, value in (found for part in (guard, body) for found in _equations(x, part, frozenset(), set())):
        # Taking `x == a` to be false changes only the term at a.
        other_guard, other_body = (substitute(part, {equation: FALSE}) for part in (guard, body))
        change = _term_at(x, guard, body, value) - _term_at(x, other_guard, other_body, value)
        return total(x, other_guard, other_body) + change
    for case in chain(_independent(x, guard), _choices(x, guard)):
        then, otherwise = (total(x, substitute(guard, {case: truth}), body) for truth in (TRUE, FALSE))
        return if_else(case, then, otherwise)
    return linear((_total_of_monomial(x, guard, monomial), c) for monomial, c in summands(body))


def _total_of_monomial(x: Term, guard: Term, monomial: Term) -> Term:
    if monomial.op is Op.IF and x in monomial.free:
        case, then, otherwise = monomial.args
        return total(x, guard & case, then) + total(x, guard & ~case, otherwise)
    inside = [factor for factor in factors(monomial) if x in factor.free]
    outside = multiply_all(factor for factor in factors(monomial) if x not in factor.free)
    for place, factor in enumerate(inside):
        if factor.head is QUOTIENT and x not in factor.args[1].free:
            rest = multiply_all([*inside[:place], factor.args[0], *inside[place + 1 :]])
            return outside * divide(ONE, factor.args[1]) * total(x, guard, rest)
    _require_finite(x, guard)
    body, (lows, highs) = multiply_all(inside), bounds(x, guard)
    if body is ONE and len(lows) == len(highs) == 1 and len(conjuncts(guard)) == 2:
        return outside * if_else(lows[0] <= highs[0], highs[0] - lows[0] + ONE, ZERO)
    return outside * _bind(Op.SUM, 0, x, [guard, body], body.sort)


def range_count(low: Term, high: Term) -> Term:
    """The sum of 1 over a range, as a sum. `total` would give its value."""
    x = unused(INT, low.free | high.free)
    return node(Op.SUM, 0, (x, (low <= x) & (x <= high), ONE), INT)


def total_over(variables: Sequence[Term], guard: Term, body: Term) -> Term:
    for x in reversed(variables):
        guard, body = TRUE, total(x, guard, body)
    return body if variables else if_else(guard, body, ZERO)


def product(x: Term, guard: Term, body: Term) -> Term:
    guard = _propagated(guard)
    if guard is FALSE or (body := assuming(guard, body)) is ONE:
        return ONE
    _require_finite(x, guard)
    return _bind(Op.PRODUCT, 0, x, [guard, body], REAL)


def best(x: Term, guard: Term, key: Term, order: Term) -> Term:
    """The x with the least key among those that satisfy `guard`, or some fixed x if none does.

    `order` names the total order in which the first of equal keys is taken. Nothing else is known of it.
    """
    if (value := solved(x, guard)) is not None:
        return value
    key = assuming(guard, key)
    _require_finite(x, guard)
    return _bind(Op.BEST, 0, x, [guard, key, order], x.sort)


def set_property(name: Head, x: Term, guard: Term, context: Term) -> Term:
    """An uninterpreted predicate of the set that `guard` defines, and of one more term."""
    return _bind(Op.PROPERTY, name, x, [guard, context], guard.sort)


def rewrite(term: Term, rule: Callable[[Term], Term], taken: frozenset[Term] = frozenset()) -> Term:
    """Applies the rule to each application, from the leaves up. It may bring in the variables of `taken`."""
    done: dict[Term, Term] = {}

    def visit(each: Term) -> Term:
        if each not in done:
            args = each.args
            if each.op >= Op.FOR_ALL and args[0] in taken:
                x = unused(args[0].sort, taken | each.free)
                args = (x, *at(each, x))
            args = tuple(map(visit, args))
            result = each if args == each.args else rebuild(each, args)
            done[each] = rule(result) if each.op is Op.APPLY else result
        return done[each]

    return visit(term)


def mentions(term: Term, test: Callable[[Term], bool]) -> bool:
    return any(map(test, subterms(term)))
