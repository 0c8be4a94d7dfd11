"""The mean of a term over an algorithm's coins, by linearity of expectation and the independence of each draw.

The latest draw is averaged out first, by conditioning on one entry at a time. A term that reads what later steps made
of a draw has an unknown mean, of which only the facts that hold on every outcome say something.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ..logic import logic_terms as terms
from ..logic.binders import at, for_all, mentions, product, rewrite, substitute, total, total_over, unused
from ..logic.logic_terms import BOOL, FALSE, ONE, REAL, TRUE, ZERO, Op, Symbol, Term, Unsupported, all_of, if_else
from ..semantics import abstract_values as values
from ..semantics.obligations import Fact, Obligations

_MOST_CASES = 2000


@dataclass(frozen=True)
class Distribution:
    """Of the independent entries `symbol(keys)`, wherever `valid` holds. Elsewhere an entry is `spare`.

    A truth holds with the `probability`. Anything else takes each `option` that meets the guard `options` with it.
    """

    symbol: Symbol
    keys: tuple[Term, ...]
    valid: Term
    probability: Term
    spare: Term = FALSE
    option: Term = TRUE
    options: Term = TRUE


def _linearly(term: Term, is_random: Callable[[Term], bool], inner: Callable[[Term], Term]) -> Term:
    """Moves a mean through all that is linear in what is random, and gives the rest to `inner`."""

    def mean(each: Term) -> Term:
        if not is_random(each):
            return each
        if each.op is Op.POLYNOMIAL:
            return terms.linear((mean(monomial), c) for monomial, c in terms.summands(each))
        if each.op is Op.IF and not is_random(each.args[0]):
            return if_else(each.args[0], mean(each.args[1]), mean(each.args[2]))
        if each.op is Op.SUM:
            x, guard, body = each.args
            fixed, chancy = _split(guard, is_random)
            return total(x, fixed, mean(if_else(chancy, body, ZERO)))
        if each.op is Op.IF and each.args[1:] != (ONE, ZERO) and not any(map(is_random, each.args[1:])):
            return each.args[2] + (each.args[1] - each.args[2]) * mean(terms.indicator(each.args[0]))
        if fixed_factors := [factor for factor in terms.factors(each) if not is_random(factor)]:
            return terms.multiply_all(fixed_factors) * mean(terms.multiply_all(filter(is_random, terms.factors(each))))
        return inner(each)

    return mean(term)


def _split(formula: Term, is_random: Callable[[Term], bool]) -> tuple[Term, Term]:
    parts = terms.conjuncts(formula)
    return all_of(part for part in parts if not is_random(part)), all_of(filter(is_random, parts))


def _unbound(term: Term, symbol: Symbol, bound: frozenset[Term] = frozenset()) -> Iterator[Term]:
    """The entries whose keys read no variable that is bound inside the term."""
    for arg in term.args:
        yield from _unbound(arg, symbol, bound | {term.args[0]} if term.op >= Op.FOR_ALL else bound)
    if term.head == symbol and not term.free & bound:
        yield term


class _Averaging:
    """The mean over one draw, given all that came before it."""

    def __init__(self, draw: Distribution) -> None:
        self.draw, self.cases = draw, 0

    def reads(self, term: Term) -> bool:
        return mentions(term, lambda each: each.head == self.draw.symbol)

    def mean(self, term: Term) -> Term:
        return _linearly(term, self.reads, self._by_cases)

    def _by_cases(self, term: Term) -> Term:
        draw, self.cases = self.draw, self.cases + 1
        if self.cases > _MOST_CASES:
            raise Unsupported("a mean has too many cases")
        if mentions(term, lambda each: each.op is Op.BEST and self.reads(each)):
            raise Unsupported("the mean of a minimum or a maximum is not covered")
        entry = next(_unbound(term, draw.symbol), None)
        if entry is None:
            return self._of_clause(term)
        key = dict(zip(draw.keys, entry.args))
        if draw.symbol.sort is BOOL:
            p = substitute(if_else(draw.valid, draw.probability, ZERO), key)
            return p * self._given(term, entry, TRUE) + (ONE - p) * self._given(term, entry, FALSE)
        option = unused(draw.option.sort, term.free | entry.free)
        key[draw.option] = option
        weighted = substitute(draw.probability, key) * self._given(term, entry, option)
        over_options = total_over([option], substitute(draw.options, key), weighted)
        return if_else(substitute(draw.valid, key), over_options, self._given(term, entry, draw.spare))

    def _given(self, term: Term, entry: Term, value: Term) -> Term:
        def rule(each: Term) -> Term:
            return if_else(values.equal(each.args, entry.args), value, each) if each.head == entry.head else each

        return self.mean(rewrite(term, rule, entry.free | value.free))

    def _of_clause(self, term: Term) -> Term:
        """The chance that something holds of every x is a product, if each x reads only its own entry."""
        if term.op is not Op.IF or self.reads(term.args[1]) or self.reads(term.args[2]):
            raise Unsupported("the mean of this expression is not covered")
        fixed, chancy = _split(term.args[0], self.reads)
        parts = terms.conjuncts(chancy)
        if chancy.op is Op.NOT:
            chance = ONE - self.mean(terms.indicator(~chancy))
        elif any(part.op is not Op.FOR_ALL or part.args[0].sort != parts[0].args[0].sort for part in parts):
            raise Unsupported("the mean of this condition is not covered")
        else:
            x = unused(parts[0].args[0].sort, term.free)
            bodies = [at(part, x)[0] for part in parts]
            entries = {each for each in terms.subterms(*bodies) if each.head == self.draw.symbol}
            if len(entries) != 1 or x not in entries.pop().args or any(map(_has_binder, bodies)):
                raise Unsupported("the events in this condition need not be independent")
            matters = terms.any_of(_split(~body, self.reads)[0] for body in bodies)
            chance = product(x, matters, self.mean(terms.indicator(all_of(bodies))))
        return term.args[2] + if_else(fixed, chance, ZERO) * (term.args[1] - term.args[2])


def _has_binder(term: Term) -> bool:
    return mentions(term, lambda each: each.op >= Op.FOR_ALL and bool(each.free))


def mean_over(draw: Distribution, term: Term) -> Term:
    return _Averaging(draw).mean(term)


class Means:
    def __init__(self, log: Obligations) -> None:
        self.log = log
        self.draws: dict[Symbol, Distribution] = {}
        self._unknown: dict[Term, Symbol] = {}

    def of(self, term: Term) -> Term:
        return _linearly(term, self.log.is_random, self._of_part)

    def _of_part(self, term: Term) -> Term:
        symbols = (each.symbol for each in terms.subterms(term))
        latest = max((each for each in symbols if each in self.log.random and each), key=self.log.symbols.__getitem__)
        if latest in self.draws:
            try:
                return self.of(mean_over(self.draws[latest], term))
            except Unsupported:
                pass
        symbol = self._unknown.setdefault(
            term, Symbol(f"mean#{len(self._unknown)}#{len(self.log.symbols)}", REAL, "mean")
        )
        return terms.apply(symbol, *sorted(term.free, key=terms.rank))

    def _lifted(self, formula: Term) -> Term:
        """What follows for means from a formula that holds on every outcome."""
        if not self.log.is_random(formula):
            return formula
        if formula.op is Op.AND:
            return all_of(map(self._lifted, formula.args))
        if formula.op is Op.FOR_ALL:
            return for_all(formula.args[:1], self._lifted(formula.args[1]))
        if formula.op in (Op.AT_MOST_ZERO, Op.IS_ZERO):
            return terms.compared(formula.op, self.of(formula.args[0]))
        if formula.op is not Op.NOT:
            return TRUE
        if formula.args[0].op is Op.AT_MOST_ZERO:
            side = formula.args[0].args[0]
            return self.of(side) >= ONE if side.sort is terms.INT else self.of(side) > ZERO
        fixed, chancy = _split(~formula, self.log.is_random)
        return TRUE if fixed is TRUE else terms.implies(fixed, self._lifted(~chancy))

    def consequences(self, facts: list[Fact]) -> Iterator[Fact]:
        for fact in facts:
            try:
                lifted = self._lifted(fact.formula) if self.log.is_random(fact.formula) else TRUE
            except Unsupported:
                continue
            if lifted is not TRUE:
                yield replace(fact, formula=lifted, label=f"the mean of {fact.label}")
