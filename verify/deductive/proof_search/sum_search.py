"""Searches for a proof of one condition, by instantiation and by one lemma about sums.

To bound a combination of sums from below, it proves that the combination's term is never negative, except at some named
elements. That is a smaller goal of the same kind. The combinations that it tries are the goal's own, with double sums
regrouped, less at most two known facts. Models of the query say which facts bear on the goal.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice, permutations

from ..logic import kernel
from ..logic import logic_terms as terms
from ..logic.binders import bounds, mentions, range_count, substitute, unused
from ..logic.kernel import Step
from ..logic.logic_terms import ONE, ZERO, Op, Sort, Term, Unsupported, add_all, factors, linear, multiply_all, summands
from .instantiation import GroundQuery, Source
from .product_lemmas import Model, cofactor, resolved

_MOST_NAMED = 8
_MOST_FACTS, _MOST_ALIKE = 12, 3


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


@dataclass(frozen=True)
class Combination:
    """The sum of `scale * sum`, all over one sort."""

    scales: tuple[Term, ...]
    sums: tuple[Term, ...]


def _columns(monomial: Term) -> list[tuple[Term, Term]]:
    """Each way to read it as a scale times a sum."""
    parts = factors(monomial)
    return [(multiply_all(parts[:i] + parts[i + 1 :]), part) for i, part in enumerate(parts) if part.op is Op.SUM]


def _has_sum(form: Term) -> bool:
    return any(_columns(monomial) for monomial, _ in summands(form))


def _combinations(form: Term) -> Iterator[Combination]:
    """Its sums, grouped by sort and scaled to a standard size. A product of two sums is read in both ways."""
    for reading in (0, -1):
        groups: dict[Sort, dict[Term, Term]] = {}
        for monomial, c in summands(form):
            if columns := _columns(monomial):
                scale, total = columns[reading]
                group = groups.setdefault(total.args[0].sort, {})
                group[total] = group.get(total, ZERO) + linear([(scale, c)])
        for group in groups.values():
            sums = sorted(group, key=terms.rank)
            size = abs(Fraction(summands(group[sums[0]])[0][1]))
            yield Combination(tuple(linear([(group[each], 1 / size)]) for each in sums), tuple(sums))


class SumSearch:
    """`goals` are formulas that are assumed in order to be refuted, innermost last."""

    def __init__(self, query: GroundQuery, goal: Term) -> None:
        self.query, self.goals = query, [goal]
        self._open: list[Combination] = []  # Those whose terms the inner goals speak of.
        self._identities: dict[tuple[Term, Term], Step] = {}  # For a count of a range, and its scale.
        self._failed: set[tuple[Combination, Effort, tuple[Term, ...], tuple[Term, ...]]] = set()

    def refute(self, effort: Effort) -> list[Source] | None:
        query = self.query
        while True:
            query.saturate(effort.level)
            if not query.shallow:
                query.add_analysis()
            if effort.facts:
                self._add_identities()
            found = query.check(self._wanted() if effort.facts else ())
            if isinstance(found, list):
                return found
            if not effort.facts or not self._extend(found, effort):
                return None

    def _extend(self, model: Model, effort: Effort) -> bool:
        """Proves lemmas that the model may break. Gives whether there is a new one."""
        inner, case = Effort(effort.level, effort.facts[1:]), self._case(model, effort)
        batches = chain(([form] for form in self._forms(model, effort.facts[0])), [self._bridges(model)])
        for batch in batches:
            combinations = dict.fromkeys(each for form in batch for each in _combinations(form))
            if sum(self._is_new_lemma(combination, case, inner) for combination in combinations):
                return True
        return False

    def _is_new_lemma(self, combination: Combination, case: tuple[Term, ...], effort: Effort) -> bool:
        attempt, lemma = (combination, effort, case, tuple(self.goals)), (combination, case, self._named(combination))
        if lemma in self.query.known.lemmas or attempt in self._failed:
            return False
        if not self._bound(combination, case, effort):
            self._failed.add(attempt)
            return False
        self.query.known.lemmas.add(lemma)
        return True

    def _bridges(self, model: Model) -> list[Term]:
        """A term without sums may be bounded through two combinations that new facts compare it with."""
        if any(_has_sum(resolved(atom.args[0], model)) for atom, _ in self._atoms(self.goals[-1], True)):
            return []
        atoms = sorted(self.query.new_comparisons(), key=lambda atom: atom.args[0].sort is terms.INT)
        sides = (resolved(atom.args[0], model) for atom in atoms)
        parts = list(dict.fromkeys(filter(_is_relation, map(_sum_part, sides))))[:_MOST_ALIKE]
        return [form for a, b in permutations(parts, 2) for form in (a - b, a + b, -a - b)]

    def _comparisons(self) -> list[tuple[Term, bool, int]]:
        found = self.query.known.comparisons.items()
        return [(atom, sign, weight) for (atom, sign), weight in found if _reads_sum(atom.args[0])]

    def _wanted(self) -> list[Term]:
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
            for element in instances[:_MOST_NAMED] if _reads_sum(formula) else ():
                yield from self._atoms(substitute(formula.args[1], {formula.args[0]: element}), True)
        elif formula.op in (Op.AT_MOST_ZERO, Op.IS_ZERO):
            yield formula, sign
            for case in _conditions(formula.args[0]):
                yield from (pair for each in (True, False) for pair in self._atoms(case, each) if _reads_sum(pair[0]))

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

    def _case(self, model: Model, effort: Effort) -> tuple[Term, ...]:
        """The branches that the model takes in the goal, and in the facts that may join it."""
        atoms = [atom for atom, _ in self._atoms(self.goals[-1], True)]
        atoms += [atom for atom, _, weight in self._comparisons() if weight <= 1] if effort.facts[0] else []
        taken = (each for atom in atoms for each in _branches(atom.args[0], model))
        inside = (
            case
            for atom in atoms
            for total in terms.subterms(atom)
            if total.op is Op.SUM
            for case in _conditions(total)
        )
        held = (case if model[case] else ~case for case in inside if case in model)
        return tuple(dict.fromkeys([*taken, *held]))

    def _forms(self, model: Model, most_facts: int) -> Iterator[Term]:
        """Combinations whose lower bound may contradict the innermost goal."""
        goal_atoms = list(self._atoms(self.goals[-1], True))
        plain = [-slack for atom, sign in goal_atoms for slack in self._slacks(atom, sign, model)]
        gaps = list(dict.fromkeys(each for gap in plain for each in self._variants(gap, model) if _has_sum(each)))
        yield from gaps
        if self._open and all(c < 0 for scale in self._open[-1].scales for _, c in summands(scale)):
            # With the witness named, the outer sum may have no other term.
            yield add_all(scale * total for scale, total in zip(self._open[-1].scales, self._open[-1].sums))
        # The goal may rest on the test of the branch that it is in.
        branch = (each for atom, _ in goal_atoms for each in _branches(atom.args[0], model))
        tests = (slack for case in branch for pair in self._atoms(case, True) for slack in self._slacks(*pair, model))
        tested = [gap - test for test in dict.fromkeys(filter(_is_relation, tests)) for gap in gaps[:1]]
        yield from tested
        for gap in gaps:  # A sum that only adds may be better bounded on its own.
            adding = [linear([pair]) for pair in summands(gap) if pair[1] > 0 and _columns(pair[0])]
            yield from (form for part in adding for form in (part, gap - part) if len(adding) > 1)
        if not most_facts:
            return
        sums = [each for each in self.query.known.sums if self.query.known.seen[each, None][1] <= 1]
        facts = self._facts(model, goal_atoms, [*gaps, *plain])
        reduced = [form for fact in facts for gap in [*tested, *(gaps or plain[:1])] for form in _less(gap, fact)]
        yield from (each for form in reduced[:2] for each in self._variants(form, model))
        yield from (form for gap in gaps for form in _against_alike(gap, sums))
        yield from (each for form in [*reduced[2:], *(-f for f in facts)] for each in self._variants(form, model))
        yield from sums[:_MOST_FACTS]
        if most_facts > 1:
            pairs = (pair for pair in permutations(sums[:_MOST_FACTS], 2) if pair[0].args[0] is pair[1].args[0])
            yield from (one - other for one, other in pairs)
            twice = (form for once in reduced for fact in facts for form in _less(once, fact, only_cancelling=True))
            yield from (each for form in twice for each in self._variants(form, model))

    def _facts(self, model: Model, goal_atoms: Sequence[tuple[Term, bool]], gaps: Sequence[Term]) -> list[Term]:
        """Forms with sums that are at least 0. Those that share a monomial with the goal come first."""
        nearest = sorted(self._comparisons(), key=lambda each: each[2])
        atoms = [(atom, sign) for atom, sign, _ in nearest if (atom, sign) not in goal_atoms]
        slacks = [slack for atom, sign in atoms for slack in self._slacks(atom, sign, model) if _is_relation(slack)]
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
                if len(names) == 1 and _has_sum(equation):
                    form -= add_all(_multiples(form, linear(names))) * equation
        return form

    def _variants(self, form: Term, model: Model) -> list[Term]:
        """Equal forms: unfolded, with the size of a range as a count, and with double sums regrouped."""
        bases = dict.fromkeys([form, self._unfolded(form, model)])
        found = list(dict.fromkeys(each for base in bases for each in (self._with_counts(base), base)))
        return [*found, *(resolved(each, model) for base in found for each in _regrouped(base))]

    def _with_counts(self, form: Term) -> Term:
        """Writes `m * t` as the sum of t over `1..m`, where the form has a sum over that range."""
        for total in [total for monomial, _ in summands(form) for _, total in _columns(monomial)]:
            lows, highs = bounds(total.args[0], total.args[1])
            if lows and highs:
                size, count = highs[0] - lows[0] + ONE, range_count(lows[0], highs[0])
                if (scale := add_all(_multiples(form, linear(summands(size)[:1])))) is not ZERO:
                    self._identities[count, scale] = Step(kernel.range_size, (scale, lows[0], highs[0]))
                    form -= scale * (size - count)
        return form

    def _add_identities(self) -> None:
        """What makes the variants equal."""
        query = self.query
        for atom, _, weight in self._comparisons():
            for monomial in _monomials(atom.args[0]) if weight <= 1 else ():
                for scale, total in _columns(monomial)[:1]:
                    if _inner(total) and _exchanged(total) is not None:
                        query.take(Step(kernel.exchange, (scale, total, _inner(total)[0].args[0])), 0, 2)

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
        self.goals.append(goal)
        self._open.append(combination)
        try:
            query.name(constant, 0)
            query.add(goal, goal, 0)
            query.interpret(goal)
            for formula in (*apart, *case):
                query.state(formula, formula)
            core = self.refute(effort)
        finally:
            self.goals.pop()
            self._open.pop()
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
        for (count, _), identity in self._identities.items():
            if count in sums:
                query.take(identity, 0, 2)
        query.scan(premise, True, 0, 2)
        for part in terms.disjuncts(query.formula(lemma)):
            if part is not ~premise:
                query.scan(part, True, 0, 2)
        return True


def _reads_sum(term: Term) -> bool:
    return mentions(term, lambda each: each.op is Op.SUM)


def _sum_part(form: Term) -> Term:
    """Its plain sums, with a positive leading coefficient; or 0 if a sum has a factor."""
    pairs = [(monomial, c) for monomial, c in summands(form) if _columns(monomial)]
    if any(monomial.op is not Op.SUM for monomial, _ in pairs):
        return ZERO
    return linear((monomial, Fraction(c) / pairs[0][1]) for monomial, c in pairs)


def _is_relation(slack: Term) -> bool:
    """Whether it says more than that a count is not negative."""
    return _has_sum(slack) and not (slack.op is Op.SUM and slack.args[2] is ONE)


def _monomials(form: Term) -> Iterator[Term]:
    for monomial, _ in summands(form):
        if monomial.op is Op.IF:
            yield from (each for branch in monomial.args[1:] for each in _monomials(branch))
        else:
            yield monomial


def _conditions(term: Term) -> Iterator[Term]:
    return (each.args[0] for each in terms.subterms(term) if each.op is Op.IF and not each.args[0].free)


def _is_compound(term: Term) -> bool:
    return term.op in (Op.SUM, Op.MONOMIAL)


def _branches(form: Term, model: Model) -> Iterator[Term]:
    """The conditions on the way to the sums and products that the model picks."""
    for monomial, _ in summands(form):
        if (
            monomial.op is Op.IF
            and monomial.args[0] in model
            and mentions(monomial.args[1] + monomial.args[2], _is_compound)
        ):
            taken = model[monomial.args[0]]
            yield monomial.args[0] if taken else ~monomial.args[0]
            yield from _branches(monomial.args[1 if taken else 2], model)


def _inner(total: Term) -> list[Term]:
    return [factor for factor in factors(total.args[2]) if factor.op is Op.SUM]


def _exchanged(total: Term) -> Term | None:
    try:
        return kernel.exchanged(total, _inner(total)[0])
    except Unsupported:
        return None


def _regrouped(form: Term) -> Iterator[Term]:
    """For each sort of an inner sum, the form with those double sums in the other order."""
    doubles = [(m, c, scale, total) for m, c in summands(form) for scale, total in _columns(m)[:1] if _inner(total)]
    for sort in dict.fromkeys(_inner(total)[0].args[0].sort for _, _, _, total in doubles):
        regrouped = form
        for monomial, c, scale, total in doubles:
            if _inner(total)[0].args[0].sort == sort and (other := _exchanged(total)) is not None:
                regrouped += linear([(scale * other - monomial, c)])
        yield regrouped


def _against_alike(gap: Term, sums: Sequence[Term]) -> Iterator[Term]:
    """Each sum against those with the same terms on another set."""
    columns = [(total, c) for monomial, c in summands(gap) for _, total in _columns(monomial)]
    for total, c in columns:
        alike = (each for each in sums if each is not total and each.args[::2] == total.args[::2])
        yield from (total - each if c > 0 else each - total for each in islice(alike, _MOST_ALIKE))


def _multiples(form: Term, fact: Term) -> Iterator[Term]:
    """Each scale at which a monomial of the fact cancels one of the form."""
    for divisor, d in summands(fact):
        for monomial, c in summands(form) if divisor is not ONE else ():
            if (rest := cofactor(monomial, divisor)) is not None:
                yield linear([(rest, Fraction(c) / d)])


def _less(gap: Term, fact: Term, only_cancelling: bool = False) -> Iterable[Term]:
    scales = [scale for scale in _multiples(gap, fact) if summands(scale)[0][1] > 0]
    return [gap - scale * fact for scale in dict.fromkeys(scales or ([] if only_cancelling else [ONE]))]
