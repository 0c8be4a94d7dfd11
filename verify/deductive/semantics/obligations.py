"""Gathers the facts that hold along a run, and the verification conditions that must follow from them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ....grammar import syntax as ast
from ..logic.binders import assuming, for_all, mentions, substitute
from ..logic.logic_terms import BOOL, FALSE, INT, REAL, TRUE, Sort, Symbol, Term, all_of, apply, conjuncts, implies
from ..semantics.abstract_values import Collection, Value


@dataclass(frozen=True)
class Proposal:
    """An invariant that the author did not write. It may be dropped, with all that was assumed of it."""

    loop: ast.Node
    text: str


@dataclass(frozen=True, eq=False)
class Fact:
    formula: Term
    label: str  # In the spec's own words.
    proposal: Proposal | None = None


@dataclass(frozen=True, eq=False)
class Condition:
    """Holds if one of the goals follows from the facts and the path. `state` has the names to show in a failure."""

    node: ast.Node
    title: str
    goals: tuple[Term, ...]
    path: Term
    facts: tuple[Fact, ...]
    state: dict[str, Value] = field(default_factory=dict)
    constants: dict[Term, Term] = field(default_factory=dict)  # For the variables that `state` reads.
    proposal: Proposal | None = None
    routine: bool = False  # That an expression has a value.
    options: tuple[str, ...] = ()  # Each goal in words, if there are several.


@dataclass(frozen=True)
class Mark:
    facts: int
    conditions: int
    path: Term


class Obligations:
    """`path` says that the run is here. `parameters` are the variables in scope, of which a new symbol is a function.

    A symbol in `random` may depend on coins. One in `finite` has finitely many interpretations on each instance.
    """

    def __init__(self) -> None:
        self.facts: list[Fact] = []
        self.conditions: list[Condition] = []
        self.path = TRUE
        self.parameters: dict[Term, str] = {}
        self.state: dict[str, Value] = {}
        self.symbols: dict[Symbol, int] = {}  # In the order of their making.
        self.random: set[Symbol] = set()
        self.finite: set[Symbol] = set()
        self.universes: dict[Sort, Symbol] = {}  # Says of a thing that it is in the given set or table.
        self.columns: dict[Sort, tuple[Term, dict[str, Value]]] = {}  # Of a row, with the variable that stands for it.
        self.unguarding: set[Symbol] = set()  # Conditions that read these do not guard an index or a division.
        self.enumerations: dict[Collection, tuple[Symbol, ...]] = {}  # Of a list: its places, then its variables.
        self.hashes_reals = self.is_irrational = False  # An irrational number cannot be a member of a set.
        self.tossed = False
        self.checking = True
        self._simplified: dict[tuple[Term, Term], Term] = {}
        self._uses = Counter[str]()

    def symbol(self, label: str, sort: Sort, members: int = 0, typing: tuple[Symbol, Symbol] | None = None) -> Symbol:
        self._uses[label] += 1
        symbol = Symbol(f"{label}#{self._uses[label]}", sort, label, members, typing)
        self.symbols[symbol] = len(self.symbols)
        if self.tossed:
            self.random.add(symbol)
        return symbol

    def new(self, label: str, sort: Sort, *arguments: Term) -> Term:
        return apply(self.symbol(label, sort), *self.parameters, *arguments)

    def new_set(self, label: str, like: Collection, *arguments: Term) -> Term:
        """The guard of some finite set, on the variables of `like`."""
        symbol = self.symbol(label, BOOL, len(like.variables))
        return apply(symbol, *self.parameters, *arguments, *like.variables)

    def ordered(self, collection: Collection) -> Collection:
        """Names the order of a new set, so that two choices from it break their ties alike."""
        self.hashes_reals |= collection.is_set and any(x.sort is REAL for x in collection.variables)
        if collection.orders or len(collection.variables) != 1:
            return collection
        return replace(collection, orders=(self.new("order", INT),))

    def is_given(self, term: Term) -> Term:
        """A value of a given set's sort can only have come from that set."""
        return apply(self.universes[term.sort], term) if term.sort in self.universes else TRUE

    def is_random(self, term: Term) -> bool:
        return bool(self.random) and mentions(term, lambda each: each.head in self.random)

    def assume(self, formula: Term, label: str, proposal: Proposal | None = None) -> None:
        if (guarded := implies(self.path, formula)) is not TRUE:
            self.facts.append(Fact(guarded, label, proposal))

    def require(self, goal: Term, node: ast.Node, title: str, proposal: Proposal | None = None) -> None:
        self._add(Condition(node, title, (goal,), self.path, (), proposal=proposal))

    def require_one(self, goals: dict[str, Term], node: ast.Node, title: str, proposal: Proposal | None = None) -> None:
        """Each goal comes with what to say of it."""
        options = tuple(goals.values()) or (FALSE,)
        self._add(Condition(node, title, options, self.path, (), proposal=proposal, options=tuple(goals)))

    def require_defined(self, goal: Term, node: ast.Node, title: str, on_both_sides: bool = False) -> None:
        path = self.path
        if on_both_sides and self.unguarding:
            path = all_of(x for x in conjuncts(path) if not mentions(x, lambda each: each.head in self.unguarding))
        if self.checking and assuming(path, goal) is not TRUE:
            self._add(Condition(node, title, (goal,), path, (), routine=True))

    def _add(self, condition: Condition) -> None:
        """A variable in scope becomes a constant, of which nothing is known."""
        if not self.checking or self.path is FALSE:
            return
        names = {x: apply(Symbol(f"{x.sort.name}#{x.head}#", x.sort, label)) for x, label in self.parameters.items()}
        path = substitute(condition.path, names)

        def closed(formula: Term) -> Term:
            formula = substitute(formula, names)
            if (formula, path) not in self._simplified:
                self._simplified[formula, path] = assuming(path, formula)
            return self._simplified[formula, path]

        facts = [replace(fact, formula=formula) for fact in self.facts if (formula := closed(fact.formula)) is not TRUE]
        state = {label: names[x] for x, label in self.parameters.items()}
        self.conditions.append(
            replace(
                condition,
                goals=tuple(map(closed, condition.goals)),
                path=path,
                facts=tuple(facts),
                state={**self.state, **state},
                constants=names,
            )
        )

    @contextmanager
    def under(self, condition: Term) -> Iterator[None]:
        before, self.path = self.path, self.path & condition
        try:
            yield
        finally:
            self.path = before

    @contextmanager
    def binding(self, variables: Sequence[Term], guard: Term, label: str) -> Iterator[None]:
        """What is learnt inside holds for all values of the variables."""
        assert not self.parameters.keys() & variables
        start, before = len(self.facts), self.parameters
        self.parameters = {**before, **dict.fromkeys(variables, label)}
        try:
            with self.under(guard):
                yield
        finally:
            self.parameters = before
            self.facts[start:] = [replace(f, formula=for_all(variables, f.formula)) for f in self.facts[start:]]

    @contextmanager
    def unchecked(self) -> Iterator[None]:
        """For a formula whose errors are no concern here. Where it would fail, it has some other value."""
        before, self.checking = self.checking, False
        try:
            yield
        finally:
            self.checking = before

    def mark(self) -> Mark:
        return Mark(len(self.facts), len(self.conditions), self.path)

    def forget(self, mark: Mark) -> None:
        """Drops the facts since the mark, and keeps the conditions."""
        del self.facts[mark.facts :]
        self.path = mark.path

    def roll_back(self, mark: Mark) -> None:
        self.forget(mark)
        del self.conditions[mark.conditions :]
