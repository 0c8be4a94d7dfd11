"""Algebra on forms: polynomials whose monomials may have sums as factors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from ..logic import kernel
from ..logic import logic_terms as terms
from ..logic.binders import mentions
from ..logic.logic_terms import ONE, ZERO, Op, Sort, Term, Unsupported, factors, linear, multiply_all, summands
from .product_lemmas import Model, cofactor

_MOST_ALIKE = 3


@dataclass(frozen=True)
class Combination:
    """The sum of `scale * sum`, all over one sort."""

    scales: tuple[Term, ...]
    sums: tuple[Term, ...]


def as_scaled_sums(monomial: Term) -> list[tuple[Term, Term]]:
    """Each way to read it as a scale times a sum."""
    parts = factors(monomial)
    return [(multiply_all(parts[:i] + parts[i + 1 :]), part) for i, part in enumerate(parts) if part.op is Op.SUM]


def has_sum(form: Term) -> bool:
    return any(as_scaled_sums(monomial) for monomial, _ in summands(form))


def combinations_in(form: Term) -> Iterator[Combination]:
    """Its sums, grouped by sort and scaled to a standard size. A product of two sums is read in both ways."""
    for reading in (0, -1):
        groups: dict[Sort, dict[Term, Term]] = {}
        for monomial, c in summands(form):
            if columns := as_scaled_sums(monomial):
                scale, total = columns[reading]
                group = groups.setdefault(total.args[0].sort, {})
                group[total] = group.get(total, ZERO) + linear([(scale, c)])
        for group in groups.values():
            if not (sums := sorted((each for each in group if group[each] is not ZERO), key=terms.rank)):
                continue
            size = abs(Fraction(summands(group[sums[0]])[0][1]))
            yield Combination(tuple(linear([(group[each], 1 / size)]) for each in sums), tuple(sums))


def reads_sum(term: Term) -> bool:
    return mentions(term, lambda each: each.op is Op.SUM)


def sum_part(form: Term) -> Term:
    """Its plain sums, with a positive leading coefficient; or 0 if a sum has a factor."""
    pairs = [(monomial, c) for monomial, c in summands(form) if as_scaled_sums(monomial)]
    if any(monomial.op is not Op.SUM for monomial, _ in pairs):
        return ZERO
    return linear((monomial, Fraction(c) / pairs[0][1]) for monomial, c in pairs)


def is_relation(slack: Term) -> bool:
    """Whether it says more than that a count is not negative."""
    return has_sum(slack) and not (slack.op is Op.SUM and slack.args[2] is ONE)


def monomials_in(form: Term) -> Iterator[Term]:
    for monomial, _ in summands(form):
        if monomial.op is Op.IF:
            yield from (each for branch in monomial.args[1:] for each in monomials_in(branch))
        else:
            yield monomial


def conditions_in(term: Term) -> Iterator[Term]:
    return (each.args[0] for each in terms.subterms(term) if each.op is Op.IF and not each.args[0].free)


def _is_compound(term: Term) -> bool:
    return term.op in (Op.SUM, Op.MONOMIAL)


def branches_taken(form: Term, model: Model) -> Iterator[Term]:
    """The conditions on the way to the sums and products that the model picks."""
    for monomial, _ in summands(form):
        if (
            monomial.op is Op.IF
            and monomial.args[0] in model
            and mentions(monomial.args[1] + monomial.args[2], _is_compound)
        ):
            taken = model[monomial.args[0]]
            yield monomial.args[0] if taken else ~monomial.args[0]
            yield from branches_taken(monomial.args[1 if taken else 2], model)


def inner_sums(total: Term) -> list[Term]:
    return [factor for factor in factors(total.args[2]) if factor.op is Op.SUM]


def other_order(total: Term) -> Term | None:
    try:
        return kernel.exchanged(total, inner_sums(total)[0])
    except Unsupported:
        return None


def regrouped(form: Term) -> Iterator[Term]:
    """For each sort of an inner sum, the form with those double sums in the other order."""
    doubles = [
        (m, c, scale, total) for m, c in summands(form) for scale, total in as_scaled_sums(m)[:1] if inner_sums(total)
    ]
    for sort in dict.fromkeys(inner_sums(total)[0].args[0].sort for _, _, _, total in doubles):
        regrouped = form
        for monomial, c, scale, total in doubles:
            if inner_sums(total)[0].args[0].sort == sort and (other := other_order(total)) is not None:
                regrouped += linear([(scale * other - monomial, c)])
        yield regrouped


def against_alike(gap: Term, sums: Sequence[Term]) -> Iterator[Term]:
    """Each sum against those with the same terms on another set."""
    columns = [(total, c) for monomial, c in summands(gap) for _, total in as_scaled_sums(monomial)]
    for total, c in columns:
        alike = (each for each in sums if each is not total and each.args[::2] == total.args[::2])
        yield from (total - each if c > 0 else each - total for each in islice(alike, _MOST_ALIKE))


def multiples(form: Term, fact: Term) -> Iterator[Term]:
    """Each scale at which a monomial of the fact cancels one of the form."""
    for divisor, d in summands(fact):
        for monomial, c in summands(form) if divisor is not ONE else ():
            if (rest := cofactor(monomial, divisor)) is not None:
                yield linear([(rest, Fraction(c) / d)])


def less_fact(gap: Term, fact: Term, only_cancelling: bool = False) -> Iterable[Term]:
    scales = [scale for scale in multiples(gap, fact) if summands(scale)[0][1] > 0]
    return [gap - scale * fact for scale in dict.fromkeys(scales or ([] if only_cancelling else [ONE]))]
