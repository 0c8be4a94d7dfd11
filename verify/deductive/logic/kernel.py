"""Checks a proof that some hypotheses imply a goal.

A proof is a list of steps. Each step names a rule and its arguments, and the rule gives a formula that is true in every
finite instance; or, for `witness`, one that some value of a new constant makes true. The proof holds if the hypotheses,
these formulas and the negated goal have no model. That is one quantifier-free query, which any SMT solver can repeat.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from . import function_facts
from .binders import at, for_all, range_count, substitute, total, unused
from .ground_smt import Answer, Encoder, Z3Session
from .logic_terms import (
    EXP,
    FUNCTIONS,
    INT,
    ONE,
    TRUE,
    ZERO,
    Op,
    Term,
    add_all,
    all_of,
    apply,
    equal,
    factors,
    if_else,
    implies,
    multiply_all,
    node,
    subterms,
)

_WORK = 3_000_000


class InvalidStep(Exception):
    """A rule was applied to something that it does not speak of. It is a fault of the search."""


def _expect(condition: bool) -> None:
    if not condition:
        raise InvalidStep


def instance(formula: Term, value: Term) -> Term:
    _expect(formula.op is Op.FOR_ALL)
    return implies(formula, at(formula, value)[0])


def witness(formula: Term, constant: Term) -> Term:
    """If the formula is false, the constant names a counterexample. `check` sees that the constant is new."""
    _expect(formula.op is Op.FOR_ALL and constant.op is Op.APPLY and not constant.args)
    _expect(constant.sort == formula.args[0].sort and constant.head not in FUNCTIONS)
    return implies(at(formula, constant)[0], formula)


def definition(term: Term) -> Term:
    """What is known of one best element, count, product, column or function value."""
    if term.symbol is not None and term.symbol.typing is not None:
        members, table = term.symbol.typing
        return equal(node(Op.APPLY, members, (term,), members.sort), apply(table, *term.args))
    if term.op not in (Op.BEST, Op.SUM, Op.PRODUCT):
        return function_facts.about(term)
    x, guard, body = term.args[:3]
    if term.op is Op.SUM:
        return term >= ZERO if body is ONE else TRUE
    if term.op is Op.BEST:  # A finite set that is not empty has a least key.
        there, key, _ = at(term, term)
        return for_all([x], implies(guard, there & (key <= body)))
    # For factors 1 - p between 0 and 1: the union bound, 1 - p <= exp(-p), and that no factor is below the product.
    missing = total(x, guard, ONE - body)
    limits = (term >= ZERO) & (term <= ONE) & (term >= ONE - missing) & (term <= apply(EXP, -missing))
    least = for_all([x], implies(guard, term <= body))
    # exp(-z) lies below its chord between 0 and 1 (Goemans and Williamson).
    inverse_e = apply(EXP, -ONE)
    limits &= if_else(missing >= ONE, term <= inverse_e, term <= ONE - (ONE - inverse_e) * missing)
    return implies(for_all([x], implies(guard, (body >= ZERO) & (body <= ONE))), limits & least)


def range_size(scale: Term, low: Term, high: Term) -> Term:
    _expect(low.sort is high.sort is INT)
    return equal(scale * range_count(low, high), scale * if_else(low <= high, high - low + ONE, ZERO))


def exchanged(outer: Term, inner: Term) -> Term:
    """A double sum in the other order. `inner` is a factor of the outer sum's body."""
    _expect(outer.op is inner.op is Op.SUM and inner in factors(outer.args[2]))
    x, guard, body = outer.args
    others = list(factors(body))
    others.remove(inner)
    y = unused(inner.args[0].sort, [x])
    inner_guard, inner_body = at(inner, y)
    return total(y, TRUE, total(x, guard & inner_guard, multiply_all(others) * inner_body))


def exchange(scale: Term, outer: Term, place: Term) -> Term:
    """`place` is the variable of the inner sum."""
    inner = [each for each in factors(outer.args[2]) if each.op is Op.SUM and each.args[0] is place]
    _expect(outer.op is Op.SUM and bool(inner))
    return equal(scale * outer, scale * exchanged(outer, inner[0]))


def summand(scales: Sequence[Term], sums: Sequence[Term], x: Term) -> Term:
    """The term at x of a combination of sums over one sort."""
    _expect(len(scales) == len(sums) and all(each.op is Op.SUM and each.args[0].sort == x.sort for each in sums))
    parts = (at(each, x) for each in sums)
    return add_all(if_else(guard, scale * body, ZERO) for scale, (guard, body) in zip(scales, parts))


def never_negative(scales: Sequence[Term], sums: Sequence[Term], exceptions: Sequence[Term]) -> Term:
    x = unused(sums[0].args[0].sort, ())
    return for_all([x], implies(all_of(~equal(x, a) for a in exceptions), summand(scales, sums, x) >= ZERO))


def sum_bound(scales: Sequence[Term], sums: Sequence[Term], exceptions: Sequence[Term], more: Sequence[Term]) -> Term:
    """If no term outside a set is negative, the sum is at least the sum over any superset of it."""
    x = unused(sums[0].args[0].sort, ())
    term, members = summand(scales, sums, x), [*exceptions, *more]
    _expect(all(a.sort == x.sort for a in members))
    firsts = [all_of(~equal(a, b) for b in members[:place]) for place, a in enumerate(members)]
    values = [substitute(term, {x: a}) for a in members]
    values[len(exceptions) :] = [if_else(each >= ZERO, each, ZERO) for each in values[len(exceptions) :]]
    part = add_all(if_else(first, value, ZERO) for first, value in zip(firsts, values))
    whole = add_all(scale * each for scale, each in zip(scales, sums))
    return implies(never_negative(scales, sums, exceptions), whole >= part)


def product_sign(one: Term, other: Term) -> Term:
    """Lets linear arithmetic multiply two inequalities."""
    both = (one >= ZERO) & (other >= ZERO)
    strict = implies((one > ZERO) & (other > ZERO), one * other > ZERO)
    return implies(both, one * other >= ZERO) & strict & implies(equal(one, ZERO), equal(one * other, ZERO))


_RULES: tuple[Callable[..., Term], ...] = (
    instance,
    witness,
    definition,
    range_size,
    exchange,
    sum_bound,
    product_sign,
    function_facts.relating,
    function_facts.among_three,
    function_facts.taylor,
)


@dataclass(frozen=True)
class Step:
    rule: Callable[..., Term]
    arguments: tuple[Term | tuple[Term, ...], ...]

    def formula(self) -> Term:
        _expect(self.rule in _RULES)
        terms = [term for each in self.arguments for term in (each if isinstance(each, tuple) else (each,))]
        _expect(not any(term.free for term in (terms[:2] if self.rule is exchange else terms)))
        return self.rule(*self.arguments)


def query(hypotheses: Sequence[Term], goal: Term, steps: Sequence[Step]) -> str:
    """The SMT-LIB commands that a valid proof makes unsatisfiable, without their `check-sat`."""
    formulas = [*hypotheses, ~goal]
    taken = set(subterms(*formulas))
    for step in steps:
        formulas.append(step.formula())
        if step.rule is witness:  # The constants can be given values one after another.
            formula, constant = step.arguments
            assert isinstance(formula, Term) and isinstance(constant, Term)
            taken.update(subterms(formula))
            _expect(constant not in taken)
            taken.add(constant)
    encoder = Encoder()
    asserted = [f"(assert {encoder.text(formula)})\n" for formula in formulas]
    return encoder.flush() + "".join(asserted) + "".join(f"(assert {each})\n" for each in encoder.products.values())


def check(hypotheses: Sequence[Term], goal: Term, steps: Sequence[Step], session: Z3Session) -> str | None:
    """The query, if Z3 finds it unsatisfiable. Products stay uninterpreted where that is enough."""
    whole = query(hypotheses, goal, steps)
    linear = "".join(line for line in whole.splitlines(True) if not line.startswith("(assert (= times_"))
    for text in dict.fromkeys([linear, whole]):
        for command in ("(check-sat)", "(check-sat-using (then simplify solve-eqs smt))", "(check-sat-using qfufnra)"):
            session.send(f"(push)\n{text}")
            answer = session.check(_WORK, command)
            session.send("(pop)")
            if answer is Answer.UNSAT:
                return f"(set-logic QF_UF{'L' if text == linear else 'N'}IRA)\n{text}(check-sat)\n"
            if answer is Answer.SAT:
                break
    return None
