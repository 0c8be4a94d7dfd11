"""Values that depend on decisions, as concrete parts under guards, and how to apply a plain function to them.

The method is symbolic unions (Torlak and Bodík, "A lightweight symbolic virtual machine for solver-aided host
languages"). Where the plain evaluator would raise an error, the state is no solution, and any value will do.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeGuard

from ...grammar.errors import LimitError, SpecError
from ..runtime import operators as ops
from ..runtime.builtins import BUILTINS
from ..runtime.graphs.traversal import least_connectivity
from ..runtime.numbers import INFINITY, Rational, Scalar
from ..runtime.values import List, Map, Row, Set, Value
from .terms import BIT, ONE, ZERO, Kind, Term, all_of, any_of, at_most, equals, implies, select, shared, total

_MOST_CASES = 100_000
_MEASURES: dict[str, Callable[..., Value]] = {**BUILTINS, "least_connectivity": least_connectivity}


Edges = Sequence[tuple[Term, tuple[Value, Value]]]


class Unsupported(Exception):
    """The checker has no exact reading of this, or none of a bearable size."""


@dataclass(eq=False)
class Choice:
    """The value whose guard holds. Exactly one does. The values may be all of a `pool`."""

    cases: Sequence[tuple[Term, Symbolic]]
    pool: Set | None = None


@dataclass(eq=False)
class Collection:
    """The items whose guards hold, in order. In a set no two of them are equal. The items may be all of a `pool`."""

    items: Sequence[tuple[Term, Symbolic]]
    is_set: bool = False
    pool: Set | None = None


@dataclass(eq=False)
class Record:
    """A tuple."""

    parts: Sequence[Symbolic]


@dataclass(eq=False)
class Entries:
    """An indexed decision. `numbering` gives each key's place in `cells`."""

    numbering: Map
    cells: Sequence[Symbolic]


class Ordering(Entries):
    """A permutation. Its cells are the elements' positions."""


@dataclass(eq=False)
class Measure:
    """A graph built-in on edges under guards. Each of them rises or falls as edges are added."""

    name: str
    edges: Edges
    terminals: tuple[Value, ...] = ()

    def at_least(self, k: int) -> Term:
        """The truth that its value is at least k. A finite value is at most the number of edges, or 1."""
        edges = [edge for edge in self.edges if edge[0] != ZERO]
        k, ends = min(k, len(edges) + 1), [pair for _, pair in edges]
        extremes = ([pair for guard, pair in edges if guard == ONE], ends)
        least, most = (ops.ordered(">=", _MEASURES[self.name](List(each), *self.terminals), k) for each in extremes)
        if least == most:
            return Term(int(least))

        def rebuild(guards: Sequence[Term]) -> Term:
            return Measure(self.name, list(zip(guards, ends)), self.terminals).at_least(k)

        key = (self.name, tuple(edges), self.terminals, k)
        return shared(Kind.GRAPH, key, [guard for guard, _ in edges], BIT, rebuild)

    @cached_property
    def thresholds(self) -> list[Term]:
        """The truths of being at least 1, 2, and so on. The last holds only if it is infinite."""
        most = len(self.edges)
        if not self.name.endswith("connectivity"):
            most = min(most, len({end for _, pair in self.edges for end in pair}))
        rungs = itertools.takewhile(lambda truth: truth != ZERO, map(self.at_least, range(1, most + 2)))
        return [*rungs, ZERO][: most + 1]


Open = Term | Choice | Collection | Record | Entries | Measure
Symbolic = Value | Open
OPEN = (Term, Choice, Collection, Record, Entries, Measure)


def all_known(values: Sequence[Symbolic]) -> TypeGuard[Sequence[Value]]:
    return not any(isinstance(value, OPEN) for value in values)


def settled(value: Symbolic) -> Symbolic:
    """The plain value, if no decision matters to it."""
    if isinstance(value, Term):
        return value if value.coefs else value.const
    if isinstance(value, Record) and all_known(value.parts):
        return tuple(value.parts)
    if isinstance(value, Collection) and all(not guard.coefs for guard, _ in value.items):
        items = [item for guard, item in value.items if guard == ONE]
        if all_known(items):
            return Set(items) if value.is_set else List(items)
    return value


def _number_cases(term: Term) -> Iterable[tuple[Term, Value]]:
    if term.is_truth:
        return [(~term, 0), (term, 1)]
    low, high, step = term.extreme(-1), term.extreme(1), term.spacing
    if isinstance(low, float) or isinstance(high, float) or step is None:
        raise Unsupported("a number with infinitely many values")
    if not step:
        return [(ONE, term.const)]
    multiples = range(-((term.const - low) // step), (high - term.const) // step + 1)
    return ((equals(term.shifted(-x)), x) for x in (term.shifted(step * k).const for k in multiples))


def _joint_cases(parts: Sequence[Symbolic]) -> Iterable[tuple[Term, list[Value]]]:
    for each in itertools.product(*map(cases, parts)):
        yield all_of(guard for guard, _ in each), [value for _, value in each]


def _cases(value: Symbolic) -> Iterable[tuple[Term, Value]]:
    if isinstance(value, Term):
        return _number_cases(value)
    if isinstance(value, Choice):
        return ((all_of([outer, inner]), x) for outer, each in value.cases for inner, x in cases(each))
    if isinstance(value, Record):
        return ((guard, tuple(parts)) for guard, parts in _joint_cases(value.parts))
    if isinstance(value, Measure):
        rungs, values = value.thresholds, [*range(len(value.thresholds)), INFINITY]
        return zip((all_of([low, ~high]) for low, high in zip([ONE, *rungs], [*rungs, ZERO])), values)
    if isinstance(value, Collection):
        make = Set if value.is_set else List
        parts = [Choice([(~guard, ()), (guard, Record([item]))]) for guard, item in value.items]
        return ((guard, make(x for part in each for x in ops.elements(part))) for guard, each in _joint_cases(parts))
    if isinstance(value, Entries):
        raise Unsupported("this use of a whole map of decisions")
    return [(ONE, value)]


def cases(value: Symbolic) -> list[tuple[Term, Value]]:
    """Each plain value that it can take, with a guard. Exactly one guard holds."""
    found = list(itertools.islice(_cases(value), _MOST_CASES + 1))
    if len(found) > _MOST_CASES:
        raise Unsupported("a value with so many cases")
    return [case for case in found if case[0] != ZERO]


def by_cases(function: Callable[..., Symbolic], arguments: Sequence[Symbolic], place: int) -> Symbolic:
    """Apply the function to each case of one argument."""
    subject, results, errors = arguments[place], [], []
    for guard, value in subject.cases if isinstance(subject, Choice) else cases(subject):
        try:
            results.append((guard, settled(function(*arguments[:place], value, *arguments[place + 1 :]))))
        except SpecError as error:
            # Only on plain arguments is it the evaluator's own error.
            if isinstance(error, LimitError) or not all_known([*arguments[:place], value, *arguments[place + 1 :]]):
                raise
            errors.append((guard, error))
    if not results:
        raise errors[0][1]
    return merged([*results, *((guard, results[0][1]) for guard, _ in errors)])


def lifted(function: Callable[..., Value], *arguments: Symbolic) -> Symbolic:
    """Any plain function, by trying every case."""
    if all_known(arguments):
        return function(*arguments)
    place = [isinstance(each, OPEN) for each in arguments].index(True)
    return by_cases(lambda *each: lifted(function, *each), arguments, place)


def is_finite_number(value: Symbolic) -> bool:
    if isinstance(value, Choice):
        return all(is_finite_number(each) for _, each in value.cases)
    return isinstance(value, Term | Rational | Scalar)


def merged(options: Sequence[tuple[Term, Symbolic]]) -> Symbolic:
    """The value whose guard holds, where exactly one does."""
    options = [option for option in options if option[0] != ZERO]
    values = [value for _, value in options]
    if len(values) == 1:
        return values[0]
    if all_known(values):
        return Choice(options)
    if all(isinstance(x, int | Term) and number(x).is_truth for x in values):
        return all_of(implies(guard, number(value)) for guard, value in options)
    if all(map(is_finite_number, values)) and any(isinstance(value, Term) for value in values):
        return select([(guard, number(value)) for guard, value in options])
    for is_set, kind in ((True, Set), (False, List)):
        if all(x.is_set == is_set if isinstance(x, Collection) else isinstance(x, kind) for x in values):
            return Collection([(all_of([g, h]), item) for g, x in options for h, item in items_of(x)], is_set)
    flat = ((g, x.cases if isinstance(x, Choice) else [(ONE, x)]) for g, x in options)
    return Choice([(all_of([outer, inner]), x) for outer, inner_cases in flat for inner, x in inner_cases])


def number(value: Symbolic) -> Term:
    """For arithmetic, in which infinity is an error. So it may count as any number."""
    if isinstance(value, Term):
        return value
    if isinstance(value, Measure):
        return total(value.thresholds)
    if isinstance(value, Choice):
        large = max((x for _, x in value.cases if isinstance(x, Rational)), default=0) + 1
        return select([(guard, number(large if x is INFINITY else x)) for guard, x in value.cases])
    if isinstance(value, Collection | Record | Entries):
        raise SpecError("expected a number")
    if isinstance(value, Scalar):
        raise Unsupported("an irrational number")
    return Term(ops.rational(ops.number(value)))


def truth(value: Symbolic) -> Term:
    if isinstance(value, Choice):
        parts = [(guard, truth(each)) for guard, each in value.cases]
        if any(holds.coefs for _, holds in parts):
            return all_of(implies(guard, holds) for guard, holds in parts)
        return any_of(guard for guard, holds in parts if holds == ONE)
    term = value if type(value) is Term else number(value)
    return term if term.is_truth else ~at_most(term)


def items_of(value: Symbolic) -> Sequence[tuple[Term, Symbolic]]:
    """What `for` runs over, with guards."""
    if isinstance(value, Collection):
        return value.items
    if isinstance(value, Record):
        return [(ONE, part) for part in value.parts]
    if isinstance(value, Choice):
        return [(all_of([outer, inner]), item) for outer, each in value.cases for inner, item in items_of(each)]
    if isinstance(value, Ordering | Term | Measure):
        raise Unsupported("running over this value")
    return [(ONE, item) for item in ops.elements(value.numbering if isinstance(value, Entries) else value)]


def known_items(value: Symbolic) -> list[tuple[Term, Value]]:
    return [(all_of([outer, inner]), x) for outer, item in items_of(value) for inner, x in cases(item)]


def distinct(items: Sequence[tuple[Term, Value]], in_order: bool) -> Collection:
    """The set of these items. Unless `in_order`, each value stands once, where it could first be mentioned."""
    if {Row, tuple} <= {tuple if isinstance(item, tuple) else type(item) for _, item in items}:
        raise Unsupported("a set of both rows and tuples")
    mentions: dict[Value, list[Term]] = {}
    first_mentions = []
    for guard, item in items:
        earlier = mentions.setdefault(item, [])
        if in_order:
            first_mentions.append((all_of([guard, ~any_of(earlier)]), item))
        earlier.append(guard)
    if in_order:
        return Collection(first_mentions, True)
    return Collection([(any_of(guards), item) for item, guards in mentions.items()], True, Set(mentions))
