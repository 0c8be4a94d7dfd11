"""Searches for a proof of one condition, by instantiation and by one lemma about sums.

To bound a combination of sums from below, it proves that the combination's term is never negative, except at some named
elements. That is a smaller goal of the same kind.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from ..logic import kernel
from ..logic import logic_terms as terms
from ..logic.binders import substitute, unused
from ..logic.kernel import Step
from ..logic.logic_terms import ZERO, Op, Term
from .instantiation import GroundQuery, Source
from .product_lemmas import Model
from .sum_candidates import Candidates
from .sum_forms import (
    Combination,
    combinations_in,
)

_MOST_NAMED = 8


@dataclass(frozen=True)
class Effort:
    """`level` bounds the cost of instances. Each nested use of the lemma may join so many `facts` to the goal."""

    level: int
    facts: tuple[int, ...] = ()


EFFORTS = (
    Effort(0),
    Effort(0, (0, 0)),
    Effort(1),
    Effort(1, (0, 0)),
    Effort(1, (1, 0)),
    Effort(1, (0, 1)),
    Effort(1, (0, 0, 0)),
    Effort(2),
    Effort(2, (0, 0, 0)),
    Effort(1, (2, 1, 0)),
    Effort(2, (1, 1)),
    Effort(3),
)


class SumSearch:
    def __init__(self, query: GroundQuery, goal: Term) -> None:
        self.query, self.candidates = query, Candidates(query, goal)
        self._failed: set[tuple[Combination, Effort, tuple[Term, ...], tuple[Term, ...]]] = set()

    def refute(self, effort: Effort) -> list[Source] | None:
        query = self.query
        while True:
            query.saturate(effort.level)
            if not query.shallow:
                query.add_analysis()
            if effort.facts:
                self.candidates.add_identities()
            found = query.check(self.candidates.wanted() if effort.facts else ())
            if isinstance(found, list):
                return found
            if not effort.facts or not self._extend(found, effort):
                return None

    def _extend(self, model: Model, effort: Effort) -> bool:
        """Proves lemmas that the model may break. Gives whether there is a new one."""
        inner, case = Effort(effort.level, effort.facts[1:]), self.candidates.case(model, effort.facts[0])
        batches = chain(
            ([form] for form in self.candidates.forms(model, effort.facts[0])), [self.candidates.bridges(model)]
        )
        for batch in batches:
            combinations = dict.fromkeys(each for form in batch for each in combinations_in(form))
            if sum(self._is_new_lemma(combination, case, inner) for combination in combinations):
                return True
        return False

    def _is_new_lemma(self, combination: Combination, case: tuple[Term, ...], effort: Effort) -> bool:
        attempt, lemma = (
            (combination, effort, case, tuple(self.candidates.goals)),
            (combination, case, self._named(combination)),
        )
        if lemma in self.query.known.lemmas or attempt in self._failed:
            return False
        if not self._bound(combination, case, effort):
            self._failed.add(attempt)
            return False
        self.query.known.lemmas.add(lemma)
        return True

    def _named(self, combination: Combination) -> tuple[Term, ...]:
        """The elements at which the terms of the sum are written out."""
        sort, elements = combination.sums[0].args[0].sort, self.query.known.elements
        near = [element for element, weight in reversed(elements.items()) if element.sort == sort and weight <= 1]
        return tuple(sorted(near, key=elements.__getitem__)[:_MOST_NAMED])

    def _bound(self, combination: Combination, case: Sequence[Term], effort: Effort) -> bool:
        query, scales, sums = self.query, combination.scales, combination.sums
        sort, named = sums[0].args[0].sort, self._named(combination)
        x, constant = unused(sort, ()), query.constant(sort)
        goal = ~substitute(kernel.summand(scales, sums, x) >= ZERO, {x: constant})
        apart = {~terms.equal(constant, element): element for element in named}
        query.push()
        self.candidates.goals.append(goal)
        self.candidates.open.append(combination)
        try:
            query.name(constant, 0)
            query.add(goal, goal, 0)
            query.interpret(goal)
            for formula in (*apart, *case):
                query.state(formula, formula)
            core = self.refute(effort)
        finally:
            self.candidates.goals.pop()
            self.candidates.open.pop()
            query.pop()
        if core is None:
            return False
        exceptions = tuple(apart[each] for each in core if isinstance(each, Term) and each in apart)
        lemma = Step(kernel.sum_bound, (scales, sums, exceptions, tuple(x for x in named if x not in exceptions)))
        premise = kernel.never_negative(scales, sums, exceptions)
        witness = [Step(kernel.witness, (premise, constant))] if premise.op is Op.FOR_ALL else []
        rest = [each for each in core if each is not goal and each not in apart and each not in case]
        query.state(terms.implies(terms.all_of(each for each in case if each in core), premise), (*witness, *rest))
        query.state(query.formula(lemma), lemma)
        for (count, _), identity in self.candidates.identities.items():
            if count in sums:
                query.take(identity, 0, 2)
        query.scan(premise, True, 0, 2)
        for part in terms.disjuncts(query.formula(lemma)):
            if part is not ~premise:
                query.scan(part, True, 0, 2)
        return True
