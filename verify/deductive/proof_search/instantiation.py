"""A quantifier-free query that grows: it instantiates each `all` on the named elements, and names each `any`.

Each element has a weight: 0 if the goal names it, 1 if a fact does, and one more than the instance in which it first
appears. An instance costs the weights of its elements. Instances are added by rising cost.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, fields
from itertools import islice, permutations

from ..logic import function_facts, kernel
from ..logic.binders import at, bounds
from ..logic.ground_smt import Answer, Encoder, Z3Session
from ..logic.kernel import Step
from ..logic.logic_terms import (
    BOOL,
    EXP,
    FUNCTIONS,
    INT,
    LN,
    NUMBERS,
    ONE,
    QUOTIENT,
    REAL,
    SQRT,
    TRUE,
    Op,
    Sort,
    Symbol,
    Term,
    Unsupported,
    apply,
    constant_of,
    subterms,
    summands,
)
from .product_lemmas import Model, products

Source = Step | int | Term  # A step, the number of a hypothesis, or something assumed for the moment.
_LINEAR_WORK, _NONLINEAR_WORK = 2_000_000, 60_000
_ROUNDS, _MOST_PRODUCTS = 4, 250
_FEW = 6
_MOST_APPLICATIONS = 8  # Of functions such as `exp`, for the facts that relate them.


class Exhausted(Exception):
    """The search has done all the work that it may."""


@dataclass
class Budget:
    """Work is counted in instances. A query counts for ten, and for more as Z3's own count rises."""

    left: int

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise Exhausted


@dataclass
class Known:
    """What the formulas so far contain. A sign says whether an atom stands as true or as false."""

    seen: dict[tuple[Term, bool | None], tuple[int, int]] = field(default_factory=dict)
    universals: dict[Term, int] = field(default_factory=dict)
    elements: dict[Term, int] = field(default_factory=dict)
    instantiated: set[tuple[Term, Term]] = field(default_factory=set)
    steps: dict[Step, None] = field(default_factory=dict)
    witnessed: dict[Term, Term] = field(default_factory=dict)
    comparisons: dict[tuple[Term, bool], int] = field(default_factory=dict)  # With the weight of what they name.
    cases: dict[Term, None] = field(default_factory=dict)  # Conditions of `if`, and the atoms of the hypotheses.
    sums: dict[Term, None] = field(default_factory=dict)
    products: dict[Term, None] = field(default_factory=dict)
    lemmas: set[object] = field(default_factory=set)  # Those that are proved, as the search knows them.
    model: Model = field(default_factory=dict)  # Of the formulas so far, unless it is empty.
    applications: list[Term] = field(default_factory=list)

    def copy(self) -> Known:
        return Known(*(copy(getattr(self, each.name)) for each in fields(self)))


class GroundQuery:
    def __init__(self, session: Z3Session, budget: Budget, formulas: dict[Step, Term]) -> None:
        self.session, self.budget, self.encoder, self.known = session, budget, Encoder(), Known()
        self.sources: list[tuple[Source, ...]] = []
        self._formulas = formulas  # Shared between queries.
        self._waiting: list[str] = []
        self._outer: list[Known] = []
        self._constants = 0
        self.shallow = True  # Whether an inner goal leaves the outer products uninterpreted.
        self._work = session.work_done()
        session.send("(push)")

    def close(self) -> None:
        self.session.send(f"(pop {len(self._outer) + 1})")

    def _flush(self) -> None:
        self.session.send(self.encoder.flush() + "".join(self._waiting))
        self._waiting = []

    def push(self) -> None:
        self._flush()
        self.session.send("(push)")
        self.encoder.push()
        self._outer.append(self.known)
        self.known = self.known.copy()
        if self.shallow:  # Those that define a quotient or a root stay.
            defining = (each for each in self.known.products if any(_cancels(x, each) for x in each.args))
            self.known.products = dict.fromkeys(each for each in defining if len(each.args) == 2)

    def pop(self) -> None:
        self._waiting = []
        self.session.send("(pop)")
        self.encoder.pop()
        self.known = self._outer.pop()

    def constant(self, sort: Sort) -> Term:
        self._constants += 1
        return apply(Symbol(f"witness#{self._constants}#{sort.name}", sort, f"x{self._constants}"))

    def state(self, formula: Term, source: Source | tuple[Source, ...]) -> None:
        """Asserts it, and draws nothing from it. It may follow from several sources."""
        self._waiting.append(f"(assert (! {self.encoder.text(formula)} :named a{len(self.sources)}))\n")
        self.sources.append(source if isinstance(source, tuple) else (source,))
        self.known.model = {}

    def add(self, formula: Term, source: Source, weight: int) -> None:
        self.state(formula, source)
        self.scan(formula, True, 0, weight)

    def interpret(self, formula: Term) -> None:
        """Gives its products their meaning, also those that an outer goal has."""
        known = (each for each in subterms(formula) if (each, None) in self.known.seen)
        self.known.products.update((each, None) for each in known if each.op is Op.MONOMIAL)

    def formula(self, step: Step) -> Term:
        if step not in self._formulas:
            self._formulas[step] = step.formula()
        return self._formulas[step]

    def take(self, step: Step, cost: int = 0, weight: int = 1) -> None:
        if step not in self.known.steps:
            self.known.steps[step] = None
            self.budget.spend(1)
            self.state(formula := self.formula(step), step)
            self.scan(formula, True, cost, weight)

    def scan(self, term: Term, sign: bool | None, cost: int, weight: int) -> None:
        """`sign` is None for a term that is no formula."""
        known = self.known
        before = known.seen.get((term, sign))
        if before is not None and before[0] <= cost and before[1] <= weight:
            return
        known.seen[term, sign] = (cost, weight) if before is None else (min(cost, before[0]), min(weight, before[1]))
        if term.op in (Op.NOT, Op.AND):
            for arg in term.args:
                self.scan(arg, sign == (term.op is Op.AND), cost, weight)
        elif term.op is Op.FOR_ALL:
            self._quantifier(term, bool(sign), cost, weight)
        else:
            self._note(term, sign, cost, weight)
            for part in _closed_parts(term):
                for each in (True, False) if part.sort is BOOL else (None,):
                    self.scan(part, each, cost, weight)

    def _quantifier(self, term: Term, sign: bool, cost: int, weight: int) -> None:
        known = self.known
        if sign:
            known.universals[term] = min(cost, known.universals.get(term, cost))
            for limit in (limit for side in bounds(term.args[0], ~term.args[1]) for limit in side):
                self.name(limit, weight + 1)
            return
        if term not in known.witnessed:
            known.witnessed[term] = constant = self.constant(term.args[0].sort)
            self.budget.spend(1)
            self.state(self.formula(step := Step(kernel.witness, (term, constant))), step)
        self.name(known.witnessed[term], weight)
        self.scan(at(term, known.witnessed[term])[0], False, cost, weight)

    def name(self, element: Term, weight: int) -> None:
        if element.op is not Op.IF and weight < self.known.elements.get(element, weight + 1):
            self.known.elements[element] = weight

    def _note(self, term: Term, sign: bool | None, cost: int, weight: int) -> None:
        known = self.known
        if term.op in (Op.AT_MOST_ZERO, Op.IS_ZERO):
            known.comparisons[term, bool(sign)] = min(weight, known.comparisons.get((term, bool(sign)), weight))
        elif term.op is Op.IF:
            known.cases[term.args[0]] = None
        elif term.op is Op.MONOMIAL:
            known.products[term] = None
        elif term.op >= Op.SUM or term.head in FUNCTIONS or (term.symbol and term.symbol.typing):
            self._define(term, cost, weight)
        if term.op is Op.APPLY and term.head not in FUNCTIONS:
            for index in (arg for arg in term.args if arg.sort in NUMBERS):
                self.name(index, weight)
        if term.op is Op.BEST or term.sort not in (BOOL, *NUMBERS):
            self.name(term, weight)
        elif term.sort is INT and term.op in (Op.APPLY, Op.SUM):
            self.name(term, weight if term.op is Op.APPLY and term.args else weight + 1)

    def _define(self, term: Term, cost: int, weight: int) -> None:
        known = self.known
        if term.op is Op.SUM:
            known.sums[term] = None
        if term.op is not Op.PROPERTY and (term.op is not Op.SUM or term.args[2] is ONE):
            step = Step(kernel.definition, (term,))
            self.take(step, cost, weight + (term.op is Op.BEST))
            self.scan(self.formula(step), True, cost, weight + (term.op is Op.BEST))
        if term.head in FUNCTIONS and term not in known.applications:
            others = [each for each in known.applications if _are_related(term, each)][:_MOST_APPLICATIONS]
            known.applications.append(term)
            for pair in (pair for other in others for pair in [(term, other), (other, term)]):
                if function_facts.are_related(*pair):
                    self.take(Step(function_facts.relating, pair), cost + 1, weight + 2)

    def add_analysis(self) -> None:
        """The facts about `exp` and `ln` that make a query slow."""
        for symbol in (EXP, LN):
            known = [each for each in self.known.applications if each.head is symbol][:3]
            anchor = apply(symbol, ONE if symbol is LN else ONE - ONE)
            for step in [
                *(Step(function_facts.taylor, (each,)) for each in known),
                *(Step(function_facts.among_three, three) for three in permutations([*known, anchor] * bool(known), 3)),
            ]:
                self.take(step, 1, 2)

    def _candidates(self, universal: Term, most: int) -> Iterator[tuple[Term, int]]:
        x = universal.args[0]
        elements = list(self.known.elements.items())
        if x.sort is REAL:
            atoms = (
                (term, each[1] + 1) for (term, _), each in self.known.seen.items() if term.op in (Op.APPLY, Op.SUM)
            )
            elements += [(term, weight) for term, weight in atoms if term.sort is REAL]
        shifts = _shifts(universal)
        for element, weight in elements:
            if weight <= most and (element.sort == x.sort or (element.sort is INT and x.sort is REAL)):
                yield element, weight
                yield from ((element - shift, weight + 1) for shift in shifts if weight < most)

    def saturate(self, level: int) -> None:
        known, grew = self.known, True
        while grew:
            grew = False
            for universal, cost in list(known.universals.items()):
                for element, weight in self._candidates(universal, level - cost) if cost <= level else ():
                    if (universal, element) not in known.instantiated:
                        known.instantiated.add((universal, element))
                        self._instantiate(universal, element, cost + weight)
                        grew = True

    def new_comparisons(self) -> list[Term]:
        """Those that the innermost goal has brought in."""
        outer = self._outer[-1].comparisons if self._outer else self.known.comparisons
        return list(dict.fromkeys(atom for atom, sign in self.known.comparisons if (atom, sign) not in outer))

    def _nearest(self, sort: Sort) -> int:
        return sum(not weight and element.sort == sort for element, weight in self.known.elements.items())

    def _instantiate(self, universal: Term, element: Term, cost: int) -> None:
        self.budget.spend(1)
        try:
            formula = self.formula(step := Step(kernel.instance, (universal, element)))
        except Unsupported:
            return
        self.state(formula, step)
        # The third quantifier of a nest is dearer: its instances are many, and seldom needed.
        deep = _depth(universal) >= 3 and self._nearest(element.sort) > _FEW
        for part in (~formula).args if (~formula).op is Op.AND else ():
            if part is not universal:
                self.scan(part, False, cost + deep + (cost > 0 and _depth(universal) >= 3), cost + 1)

    def check(self, wanted: Sequence[Term] = ()) -> list[Source] | Model:
        """What a refutation uses; or else the values of the wanted terms in a model."""
        if self.known.model and all(term in self.known.model for term in wanted):
            return self.known.model
        found = self._solve([TRUE, *wanted])
        self.known.model = found if isinstance(found, dict) else {}
        return found

    def _solve(self, wanted: Sequence[Term]) -> list[Source] | Model:
        texts = [self.encoder.text(term) for term in wanted]
        self._flush()
        answer = self._check(_LINEAR_WORK)
        if answer is Answer.UNKNOWN:
            raise Exhausted
        if answer is Answer.UNSAT:
            return self._core()
        model = dict(zip(wanted, self.session.values(texts)))
        if not self.known.products:
            return model
        self.session.send("(push)" + "".join(f"(assert {self.encoder.products[each]})" for each in self.known.products))
        try:
            answer = self._check(_NONLINEAR_WORK)
            if answer is Answer.UNSAT:
                return self._core()
            if answer is Answer.SAT:
                return dict(zip(wanted, self.session.values(texts)))
        finally:
            self.session.send("(pop)")
        return self._linearised() or model

    def _linearised(self) -> list[Source] | None:
        """Where Z3's own nonlinear search gives up."""
        known = self.known
        wanted = list(dict.fromkeys([*(atom for atom, _ in known.comparisons), *known.cases]))
        monomials = sorted(known.products, key=lambda each: known.seen[each, None][1])
        texts, taken = [self.encoder.text(each) for each in wanted], set[Step]()
        self.push()
        try:
            for turn in range(_ROUNDS + 1):
                self._flush()
                if (answer := self._check(_LINEAR_WORK // 10)) is not Answer.SAT or turn == _ROUNDS:
                    return self._core() if answer is Answer.UNSAT else None
                steps = products(monomials, known.comparisons, dict(zip(wanted, self.session.values(texts))))
                if not (new := list(islice((step for step in steps if step not in taken), _MOST_PRODUCTS))):
                    break
                self.budget.spend(len(new))
                taken.update(new)
                for step in new:
                    self.state(self.formula(step), step)
                # A quotient times its denominator is its numerator, also inside a longer product.
                longer = (each for each in self.encoder.products if any(_cancels(x, each) for x in each.args))
                monomials = list(dict.fromkeys([*monomials, *longer]))
            return None
        finally:
            self.pop()

    def _check(self, work: int) -> Answer:
        answer = self.session.check(work)
        before, self._work = self._work, self.session.work_done()
        self.budget.spend(10 + (self._work - before) // 1000)
        return answer

    def _core(self) -> list[Source]:
        places = sorted(int(name[1:]) for name in self.session.core())
        return list(dict.fromkeys(source for place in places for source in self.sources[place]))


def _cancels(factor: Term, monomial: Term) -> bool:
    if factor.head is SQRT:
        return monomial.args.count(factor) > 1
    return factor.head is QUOTIENT and any(part in monomial.args for part, _ in summands(factor.args[1]))


def _are_related(one: Term, other: Term) -> bool:
    return function_facts.are_related(one, other) or function_facts.are_related(other, one)


def _closed_parts(term: Term) -> Iterable[Term]:
    """Its arguments; for a binder, its largest closed subterms."""
    if term.op < Op.FOR_ALL:
        return term.args
    found: dict[Term, None] = {}
    waiting = list(term.args[1:3])
    while waiting:
        if (each := waiting.pop()).free:
            waiting += each.args
        elif constant_of(each) is None:
            found[each] = None
    return found


def _depth(formula: Term) -> int:
    if formula.op is Op.FOR_ALL:
        return 1 + _depth(formula.args[1])
    return max(map(_depth, formula.args)) if formula.op in (Op.NOT, Op.AND) else 0


def _shifts(universal: Term) -> list[Term]:
    """Each c of an index `x + c`."""
    x = universal.args[0]
    if x.sort is not INT:
        return []
    indices = (
        arg for term in subterms(universal) if term.op is Op.APPLY for arg in term.args if arg.op is Op.POLYNOMIAL
    )
    return list(
        dict.fromkeys(shift for arg in indices if x in arg.args and not (shift := arg - x).free and shift.sort is INT)
    )
