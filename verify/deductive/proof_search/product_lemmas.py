"""Proposes products of two known inequalities, so that linear arithmetic can finish a nonlinear proof.

It is one level of the reformulation-linearisation technique (Sherali and Adams), kept to the pairs whose product has a
monomial that the query already has.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from ..logic import kernel
from ..logic.ground_smt import ModelValue
from ..logic.kernel import Step
from ..logic.logic_terms import INT, ONE, Op, Rational, Term, factors, linear, multiply_all, summands

Model = dict[Term, ModelValue]


def resolved(form: Term, model: Model) -> Term:
    """With each `if` decided as in the model."""
    parts: list[tuple[Term, Rational]] = []
    for monomial, c in summands(form):
        case = model.get(monomial.args[0]) if monomial.op is Op.IF else None
        parts.append((monomial if case is None else resolved(monomial.args[1 if case else 2], model), c))
    return linear(parts)


def cofactor(monomial: Term, divisor: Term) -> Term | None:
    rest = list(factors(monomial))
    for factor in factors(divisor):
        if factor not in rest:
            return None
        rest.remove(factor)
    return multiply_all(rest)


def _splits(monomial: Term) -> Iterator[tuple[Term, Term]]:
    parts = monomial.args
    for place, factor in enumerate(parts):
        rest = multiply_all(parts[:place] + parts[place + 1 :])
        yield from [(factor, rest), (rest, factor)]


def _slacks(atoms: Iterable[tuple[Term, bool]], model: Model) -> tuple[dict[Term, list[Term]], dict[Term, list[Term]]]:
    """By monomial: the forms that the model's atoms say are at least 0, and those that they say are 0."""
    at_least: dict[Term, list[Term]] = {}
    zero: dict[Term, list[Term]] = {}
    for atom, sign in atoms:
        if model.get(atom) is not sign or (atom.op is Op.IS_ZERO and not sign):
            continue
        form = resolved(atom.args[0], model)
        if atom.op is Op.AT_MOST_ZERO:
            step = ONE if atom.args[0].sort is INT else ONE - ONE
            form = -form if sign else form - step
        for monomial, _ in summands(form):
            (zero if atom.op is Op.IS_ZERO else at_least).setdefault(monomial, []).append(form)
    return at_least, zero


def products(monomials: Sequence[Term], atoms: Mapping[tuple[Term, bool], int], model: Model) -> Iterator[Step]:
    """The simplest come first. `atoms` are comparisons with their signs, and how far each is from the goal."""
    at_least, zero = _slacks(sorted(atoms, key=atoms.__getitem__), model)
    splits = list(dict.fromkeys(split for monomial in monomials for split in _splits(monomial)))
    pairs: list[tuple[Term, Term]] = list(splits)
    pairs += [(form, other) for one, other in splits for form in (*zero.get(one, ()), *at_least.get(one, ()))]
    for (a, x), (b, y) in combinations(splits, 2):
        if a is b:
            pairs += [(gap, scale) for gap in (x - y, y - x) for scale in ([a, a - ONE] if a.sort is INT else [a])]
    for one, other in splits:
        pairs += [(one, other - ONE)] if other.sort is INT else []
    ranked = [
        (i + j, p, q)
        for one, other in splits
        if one.digest <= other.digest
        for i, p in enumerate(at_least.get(one, ()))
        for j, q in enumerate(at_least.get(other, ()))
    ]
    pairs += [(p, q) for _, p, q in sorted(ranked, key=lambda each: each[0])]
    return (Step(kernel.product_sign, pair) for pair in dict.fromkeys(pairs))
