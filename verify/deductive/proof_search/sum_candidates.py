"""Takes a model of the query, and gives combinations of sums whose lower bound may rule it out.

They are the goal's own, with double sums regrouped, less at most two known facts.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations

from ..logic import kernel
from ..logic import logic_terms as terms
from ..logic.binders import bounds, range_count, substitute
from ..logic.kernel import Step
from ..logic.logic_terms import ONE, ZERO, Op, Term, add_all, factors, linear, summands
from .instantiation import GroundQuery
from .product_lemmas import Model, resolved
from .sum_forms import (
    Combination,
    against_alike,
    as_scaled_sums,
    branches_taken,
    conditions_in,
    has_sum,
    inner_sums,
    is_relation,
    less_fact,
    monomials_in,
    multiples,
    other_order,
    reads_sum,
    regrouped,
    sum_part,
)

_MOST_FACTS, _MOST_BRIDGES, _MOST_INSTANCES = 12, 3, 8


class Candidates:
    """`goals` are formulas that are assumed in order to be refuted, innermost last."""

    def __init__(self, query: GroundQuery, goal: Term) -> None:
        self.query, self.goals = query, [goal]
        self.open: list[Combination] = []  # Those whose terms the inner goals speak of.
        self.identities: dict[tuple[Term, Term], Step] = {}  # For a count of a range, and its scale.

    def bridges(self, model: Model) -> list[Term]:
        """A term without sums may be bounded through two combinations that new facts compare it with."""
        if any(has_sum(resolved(atom.args[0], model)) for atom, _ in self._atoms(self.goals[-1], True)):
            return []
        atoms = sorted(self.query.new_comparisons(), key=lambda atom: atom.args[0].sort is terms.INT)
        sides = (resolved(atom.args[0], model) for atom in atoms)
        parts = list(dict.fromkeys(filter(is_relation, map(sum_part, sides))))[:_MOST_BRIDGES]
        return [form for a, b in permutations(parts, 2) for form in (a - b, a + b, -a - b)]

    def _comparisons(self) -> list[tuple[Term, bool, int]]:
        found = self.query.known.comparisons.items()
        return [(atom, sign, weight) for (atom, sign), weight in found if reads_sum(atom.args[0])]

    def wanted(self) -> list[Term]:
        """The formulas whose truth in a model guides the choice."""
        atoms = [atom for atom, _, _ in self._comparisons()]
        goal_atoms = [atom for atom, _ in self._atoms(self.goals[-1], True)]
        sides = [atom.args[0] <= ZERO for atom in [*atoms, *goal_atoms] if atom.op is Op.IS_ZERO]
        return list(dict.fromkeys([*atoms, *goal_atoms, *sides, *self.query.known.cases]))

    def _atoms(self, formula: Term, sign: bool) -> Iterator[tuple[Term, bool]]:
        """The comparisons of a goal, also those under an `any`, at its witness."""
        if formula.op in (Op.AND, Op.NOT):
            for arg in formula.args:
                yield from self._atoms(arg, sign == (formula.op is Op.AND))
        elif formula.op is Op.FOR_ALL and not sign and formula in self.query.known.witnessed:
            body = substitute(formula.args[1], {formula.args[0]: self.query.known.witnessed[formula]})
            yield from self._atoms(body, False)
        elif formula.op is Op.FOR_ALL:
            known = self.query.known
            instances = [
                x for x, weight in known.elements.items() if weight <= 1 and (formula, x) in known.instantiated
            ]
            for element in instances[:_MOST_INSTANCES] if reads_sum(formula) else ():
                yield from self._atoms(substitute(formula.args[1], {formula.args[0]: element}), True)
        elif formula.op in (Op.AT_MOST_ZERO, Op.IS_ZERO):
            yield formula, sign
            for case in conditions_in(formula.args[0]):
                yield from (pair for each in (True, False) for pair in self._atoms(case, each) if reads_sum(pair[0]))

    def _slacks(self, atom: Term, sign: bool, model: Model) -> list[Term]:
        """What the atom, as the model has it, says is at least 0."""
        if model.get(atom) is not sign:
            return []
        form = resolved(atom.args[0], model)
        if atom.op is Op.AT_MOST_ZERO:
            return [-form if sign else form]
        if sign:
            return [form, -form]
        return [-form if model.get(atom.args[0] <= ZERO) else form]

    def case(self, model: Model, most_facts: int) -> tuple[Term, ...]:
        """The branches that the model takes in the goal, and in the facts that may join it."""
        atoms = [atom for atom, _ in self._atoms(self.goals[-1], True)]
        atoms += [atom for atom, _, weight in self._comparisons() if weight <= 1] if most_facts else []
        taken = (each for atom in atoms for each in branches_taken(atom.args[0], model))
        inside = (
            case
            for atom in atoms
            for total in terms.subterms(atom)
            if total.op is Op.SUM
            for case in conditions_in(total)
        )
        held = (case if model[case] else ~case for case in inside if case in model)
        return tuple(dict.fromkeys([*taken, *held]))

    def forms(self, model: Model, most_facts: int) -> Iterator[Term]:
        """Combinations whose lower bound may contradict the innermost goal."""
        goal_atoms = list(self._atoms(self.goals[-1], True))
        plain = [-slack for atom, sign in goal_atoms for slack in self._slacks(atom, sign, model)]
        gaps = list(dict.fromkeys(each for gap in plain for each in self._variants(gap, model) if has_sum(each)))
        yield from gaps
        if self.open and all(c < 0 for scale in self.open[-1].scales for _, c in summands(scale)):
            # With the witness named, the outer sum may have no other term.
            yield add_all(scale * total for scale, total in zip(self.open[-1].scales, self.open[-1].sums))
        # The goal may rest on the test of the branch that it is in.
        branch = (each for atom, _ in goal_atoms for each in branches_taken(atom.args[0], model))
        tests = (slack for case in branch for pair in self._atoms(case, True) for slack in self._slacks(*pair, model))
        tested = [gap - test for test in dict.fromkeys(filter(is_relation, tests)) for gap in gaps[:1]]
        yield from tested
        for gap in gaps:  # A sum that only adds may be better bounded on its own.
            adding = [linear([pair]) for pair in summands(gap) if pair[1] > 0 and as_scaled_sums(pair[0])]
            yield from (form for part in adding for form in (part, gap - part) if len(adding) > 1)
        if not most_facts:
            return
        sums = [each for each in self.query.known.sums if self.query.known.seen[each, None][1] <= 1]
        facts = self._facts(model, goal_atoms, [*gaps, *plain])
        reduced = [form for fact in facts for gap in [*tested, *(gaps or plain[:1])] for form in less_fact(gap, fact)]
        yield from (each for form in reduced[:2] for each in self._variants(form, model))
        yield from (form for gap in gaps for form in against_alike(gap, sums))
        yield from (each for form in [*reduced[2:], *(-f for f in facts)] for each in self._variants(form, model))
        yield from sums[:_MOST_FACTS]
        if most_facts > 1:
            pairs = (pair for pair in permutations(sums[:_MOST_FACTS], 2) if pair[0].args[0] is pair[1].args[0])
            yield from (one - other for one, other in pairs)
            twice = (form for once in reduced for fact in facts for form in less_fact(once, fact, only_cancelling=True))
            yield from (each for form in twice for each in self._variants(form, model))

    def _facts(self, model: Model, goal_atoms: Sequence[tuple[Term, bool]], gaps: Sequence[Term]) -> list[Term]:
        """Forms with sums that are at least 0. Those that share a monomial with the goal come first."""
        nearest = sorted(self._comparisons(), key=lambda each: each[2])
        atoms = [(atom, sign) for atom, sign, _ in nearest if (atom, sign) not in goal_atoms]
        slacks = [slack for atom, sign in atoms for slack in self._slacks(atom, sign, model) if is_relation(slack)]
        shared = {factor for gap in gaps for monomial, _ in summands(gap) for factor in factors(monomial)}
        slacks.sort(
            key=lambda slack: shared.isdisjoint(x for monomial, _ in summands(slack) for x in factors(monomial))
        )
        return list(dict.fromkeys(slacks))[:_MOST_FACTS]

    def _unfolded(self, form: Term, model: Model) -> Term:
        """With each name or entry that a fact equates with sums replaced by them."""
        for atom, sign, weight in self._comparisons():
            if atom.op is Op.IS_ZERO and sign and weight <= 1 and model.get(atom) is True:
                equation = resolved(atom.args[0], model)
                names = [(monomial, c) for monomial, c in summands(equation) if monomial.op is Op.APPLY]
                if len(names) == 1 and has_sum(equation):
                    form -= add_all(multiples(form, linear(names))) * equation
        return form

    def _variants(self, form: Term, model: Model) -> list[Term]:
        """Equal forms: unfolded, with the size of a range as a count, and with double sums regrouped."""
        bases = dict.fromkeys([form, self._unfolded(form, model)])
        found = list(dict.fromkeys(each for base in bases for each in (self._with_counts(base), base)))
        return [*found, *(resolved(each, model) for base in found for each in regrouped(base))]

    def _with_counts(self, form: Term) -> Term:
        """Writes `m * t` as the sum of t over `1..m`, where the form has a sum over that range."""
        for total in [total for monomial, _ in summands(form) for _, total in as_scaled_sums(monomial)]:
            lows, highs = bounds(total.args[0], total.args[1])
            if lows and highs:
                size, count = highs[0] - lows[0] + ONE, range_count(lows[0], highs[0])
                if (scale := add_all(multiples(form, linear(summands(size)[:1])))) is not ZERO:
                    self.identities[count, scale] = Step(kernel.range_size, (scale, lows[0], highs[0]))
                    form -= scale * (size - count)
        return form

    def add_identities(self) -> None:
        """What makes the variants equal."""
        query = self.query
        for atom, _, weight in self._comparisons():
            for monomial in monomials_in(atom.args[0]) if weight <= 1 else ():
                for scale, total in as_scaled_sums(monomial)[:1]:
                    if inner_sums(total) and other_order(total) is not None:
                        query.take(Step(kernel.exchange, (scale, total, inner_sums(total)[0].args[0])), 0, 2)
