"""The logic against finite models: each constructor keeps the meaning, and each rule of the kernel gives a truth.

`Model.value` reads a term with no simplification. Irrational values have 60 digits, and are compared to 30.
"""

import math
import os
import random
from decimal import Context, Decimal
from fractions import Fraction

import pytest

from approxspec.verify.deductive.logic import binders, function_facts, kernel
from approxspec.verify.deductive.logic import logic_terms as terms
from approxspec.verify.deductive.logic.ground_smt import Z3Session
from approxspec.verify.deductive.logic.logic_terms import BOOL, INT, REAL, Op, Sort, Symbol, apply, number

SEEDS = range(int(os.environ.get("APPROXSPEC_SEEDS", 0)) * 20 or 150)
THING = Sort("Thing", True)
WINDOW = range(-3, 4)  # Each drawn range lies within it.
DIGITS, TINY = Context(prec=60), Fraction(1, 10**30)
NUMBERS = [Fraction(n, d) for n in range(-3, 5) for d in (1, 1, 2, 3)]


def irrational(function):
    return lambda *args: Fraction(function(*(DIGITS.divide(Decimal(x.numerator), x.denominator) for x in args)))


def power(base, exponent):
    if exponent.denominator == 1:
        return Fraction(base) ** int(exponent) if base or exponent >= 0 else 7
    if base <= 0:
        return 0 if not base and exponent > 0 else 7
    return irrational(DIGITS.power)(base, exponent)


# Outside its domain, a function may have any value. Here that is 7.
FUNCTIONS = {
    terms.QUOTIENT: lambda a, b: Fraction(a) / b if b else 0,
    terms.FLOOR: math.floor,
    terms.HARMONIC: lambda n: sum(Fraction(1, i) for i in range(1, int(n) + 1)) if n >= 0 and n % 1 == 0 else 7,
    terms.SQRT: lambda x: irrational(DIGITS.sqrt)(x) if x >= 0 else 7,
    terms.LN: lambda x: irrational(DIGITS.ln)(x) if x > 0 else 7,
    terms.EXP: irrational(DIGITS.exp),
    terms.POWER: power,
}
PLAIN = {
    Op.TRUTH: lambda head: bool(head),
    Op.NOT: lambda _, a: not a,
    Op.AND: lambda _, *args: all(args),
    Op.IF: lambda _, case, a, b: a if case else b,
    Op.EQUAL: lambda _, a, b: a == b,
    Op.AT_MOST_ZERO: lambda _, a: a <= TINY,
    Op.IS_ZERO: lambda _, a: abs(a) <= TINY,
    Op.POLYNOMIAL: lambda head, *args: sum(c * x for c, x in zip(head, (1, *args))),
    Op.MONOMIAL: lambda _, *args: math.prod(args),
}


class Model:
    """A symbol gets its value at a point when that is first read."""

    def __init__(self, rng):
        self.rng, self.tables = rng, {}
        self.members = {THING: range(rng.randint(1, 3)), INT: WINDOW, BOOL: [False, True], REAL: NUMBERS}

    def at(self, symbol, *args):
        if symbol in FUNCTIONS:
            return FUNCTIONS[symbol](*args)
        if (symbol, args) not in self.tables:
            self.tables[symbol, args] = self.rng.choice(self.members[symbol.sort])
        return self.tables[symbol, args]

    def value(self, term, env=None):
        env = env or {}
        if term.op is Op.VARIABLE:
            return env[term]
        if term.op >= Op.FOR_ALL:
            return self.binder(term, env)
        args = [self.value(arg, env) for arg in term.args]
        found = self.at(term.head, *args) if term.op is Op.APPLY else PLAIN[term.op](term.head, *args)
        assert term.sort is not INT or found % 1 == 0
        return found

    def binder(self, term, env):
        x, guard, *rest = term.args
        points = [env | {x: member} for member in self.members[x.sort]]
        inside = [point for point in points if self.value(guard, point)]
        if term.op is Op.FOR_ALL:
            return len(inside) == len(points)
        if term.op is Op.BEST:
            return min(inside or points[:1], key=lambda point: self.value(rest[0], point))[x]
        return {Op.SUM: sum, Op.PRODUCT: math.prod}[term.op](self.value(rest[0], point) for point in inside)


class Drawing:
    """Each method gives a term from the constructors, and a function from its variables to its meaning."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.model = Model(self.rng)

    def atom(self, sort, scope):
        own = [x for x in scope if x.sort == sort]
        if own and self.rng.random() < 0.6:
            x = self.rng.choice(own)
            return x, lambda env: env[x]
        if sort in (INT, REAL) and self.rng.random() < 0.3:
            value = self.rng.choice(self.model.members[sort])
            return number(value), lambda _: value
        args = [self.rng.choice(scope) for _ in range(self.rng.choice([0, 1, 1, 2]) if scope else 0)]
        symbol = Symbol(f"{self.rng.choice('fg')} {sort.name} {[x.sort.name for x in args]}", sort)
        return apply(symbol, *args), lambda env: self.model.at(symbol, *(env[x] for x in args))

    def of(self, sort, scope=(), depth=3):
        if depth <= 0 or self.rng.random() < 0.15:
            return self.atom(sort, scope)
        forms = [self.cases, self.substituted]
        forms += {BOOL: [self.operation] * 5 + [self.quantified] * 2, THING: []}.get(
            sort, [self.operation] * 3 + [self.folded] * 4
        )
        return self.rng.choice(forms)(sort, scope, depth - 1)

    def operation(self, sort, scope, depth):
        build, meaning, *sorts = self.rng.choice(OPERATIONS[sort])
        parts = [self.of(each, scope, depth) for each in sorts]
        return build(*(term for term, _ in parts)), lambda env: meaning(*(value(env) for _, value in parts))

    def cases(self, sort, scope, depth):
        (c, case), (a, then), (b, otherwise) = (self.of(each, scope, depth) for each in (BOOL, sort, sort))
        return terms.if_else(c, a, b), lambda env: then(env) if case(env) else otherwise(env)

    def substituted(self, sort, scope, depth):
        x = self.variable(self.rng.choice([THING, INT]))
        (term, meaning), (new, value) = self.of(sort, (*scope, x), depth), self.atom(x.sort, scope)
        return binders.substitute(term, {x: new}), lambda env: meaning(env | {x: value(env)})

    def variable(self, sort):
        """It may hide one that is in scope."""
        return terms.variable(sort, self.rng.randrange(3))

    def bound(self, scope, depth, sort=None):
        """A variable, its scope, its guard, and the points at which the guard holds."""
        x = self.variable(sort or self.rng.choice([THING, THING, INT]))
        inner = (*scope, x, x)
        guard, holds = self.of(BOOL, inner, min(depth, 2))
        outer = [each for each in scope if each is not x]
        (low, least), (high, most) = self.atom(INT, outer), self.atom(INT, outer)

        def points(env):
            members = range(least(env), most(env) + 1) if x.sort is INT else self.model.members[THING]
            return [point for member in members if holds(point := env | {x: member})]

        return x, inner, guard & (low <= x) & (x <= high) if x.sort is INT else guard, points

    def quantified(self, _, scope, depth):
        x, inner, guard, points = self.bound(scope, depth)
        body, holds = self.of(BOOL, inner, depth)
        if self.rng.random() < 0.5:
            return binders.exists([x], guard & body), lambda env: any(map(holds, points(env)))
        return binders.for_all([x], terms.implies(guard, body)), lambda env: all(map(holds, points(env)))

    def folded(self, sort, scope, depth):
        x, inner, guard, points = self.bound(scope, depth)
        (body, value), roll = self.of(sort, inner, depth), self.rng.random()
        if roll < 0.15:
            least = binders.substitute(body, {x: binders.best(x, guard, body, terms.ZERO)})
            term = terms.if_else(binders.exists([x], guard), least, terms.ZERO)
            return term, lambda env: min(map(value, points(env)), default=0)
        if roll < 0.25 and sort is REAL:
            return binders.product(x, guard, body), lambda env: math.prod(map(value, points(env)))
        return binders.total(x, guard, body), lambda env: sum(map(value, points(env)))

    # What the kernel's rules take

    def term(self, sort, scope=(), depth=2):
        return self.of(sort, scope, depth)[0]

    def closed(self, op, make):
        """A closed subterm with this operation, which simplification may take several tries to leave."""
        while not (found := [each for each in terms.subterms(make()) if each.op is op and not each.free]):
            pass
        return found[0]

    def binder(self, op, sort=None):
        def make():
            x, inner, guard, _ = self.bound((), 1, sort)
            if op is Op.FOR_ALL:
                return binders.for_all([x], terms.implies(guard, self.term(BOOL, inner)))
            body = self.rng.choice([self.term(REAL, inner, 1), terms.ONE])
            if op is Op.PRODUCT and self.rng.random() < 0.8:
                body = terms.divide(terms.ONE, terms.ONE + body * body)
            build = {Op.SUM: binders.total, Op.PRODUCT: binders.product}.get(op)
            return build(x, guard, body) if build else binders.best(x, guard, body, terms.ZERO)

        while (found := self.closed(op, make)).args[0].sort != (sort or found.args[0].sort):
            pass
        return found

    def application(self, symbol):
        sorts = [self.rng.choice([INT, REAL]) for _ in range(2 if symbol in (terms.QUOTIENT, terms.POWER) else 1)]
        return apply(symbol, *(self.atom(sort, ())[0] for sort in sorts))

    def instance(self):
        formula = self.binder(Op.FOR_ALL)
        return formula, self.atom(formula.args[0].sort, ())[0]

    def definition(self):
        if self.rng.random() < 0.4:
            return (self.binder(self.rng.choice([Op.BEST, Op.SUM, Op.PRODUCT])),)
        return (self.application(self.rng.choice(terms.FUNCTIONS)),)

    def range_size(self):
        return self.term(REAL, (), 0), self.atom(INT, ())[0], self.atom(INT, ())[0]

    def exchange(self):
        def make():
            x, inner, guard, _ = self.bound((), 0)
            y, both, other, _ = self.bound(inner, 1, self.rng.choice([THING] * 7 + [INT]))
            return binders.total(
                x, guard, self.term(REAL, inner, 0) * binders.total(y, other, self.term(REAL, both, 0))
            )

        while True:
            outer = self.closed(Op.SUM, make)
            for inner in (each for each in terms.factors(outer.args[2]) if each.op is Op.SUM):
                return self.term(REAL, (), 0), outer, inner.args[0]

    def sum_bound(self):
        sort, size = self.rng.choice([THING, THING, INT]), self.rng.randint(1, 2)
        members = (tuple(self.atom(sort, ())[0] for _ in range(self.rng.randint(0, 2))) for _ in "12")
        scales = tuple(self.term(REAL, (), 0) for _ in range(size))
        return scales, tuple(self.binder(Op.SUM, sort) for _ in scales), *members

    def product_sign(self):
        return self.term(REAL, (), 1), self.term(REAL, (), 1)

    def relating(self):
        while not function_facts.are_related(
            *(pair := [self.application(self.rng.choice(terms.FUNCTIONS)) for _ in "12"])
        ):
            pass
        return tuple(pair)

    def among_three(self):
        symbol = self.rng.choice([terms.LN, terms.EXP])
        a, b, c = (self.atom(REAL, ())[0] for _ in "123")
        return tuple(apply(symbol, each) for each in (a, b, self.rng.choice([c, a + b, a * b])))

    def taylor(self):
        return (self.application(self.rng.choice([terms.LN, terms.EXP])),)


ARITHMETIC = [lambda a, b: a + b, lambda a, b: a - b, lambda a, b: a * b, lambda a, b: -a - b - b]
ORDER = [lambda a, b: a <= b, lambda a, b: a < b, lambda a, b: a >= b, lambda a, b: a > b]
OPERATIONS = {
    BOOL: [
        *((each, each, one, other) for each in ORDER for one, other in [(INT, INT), (INT, REAL)]),
        *((terms.equal, lambda a, b: a == b, each, each) for each in (THING, THING, THING, INT, INT, REAL, BOOL)),
        *[(lambda a, b: a & b, lambda a, b: a and b, BOOL, BOOL), (lambda a, b: a | b, lambda a, b: a or b, BOOL, BOOL)]
        * 3,
        (terms.implies, lambda a, b: b or not a, BOOL, BOOL),
        (lambda a: ~a, lambda a: not a, BOOL),
    ],
    INT: [
        *((each, each, INT, INT) for each in ARITHMETIC),
        (terms.floor, math.floor, REAL),
        (terms.indicator, int, BOOL),
    ],
    REAL: [
        *((each, each, REAL, other) for each in ARITHMETIC for other in (INT, REAL)),
        *[(terms.divide, FUNCTIONS[terms.QUOTIENT], REAL, REAL)] * 2,
    ],
}


@pytest.mark.parametrize("sort", [BOOL, INT, REAL], ids=lambda sort: sort.name)
def test_the_constructors_keep_the_meaning(sort):
    for seed in SEEDS:
        drawing = Drawing(seed)
        term, meaning = drawing.of(sort)
        assert not term.free, seed
        assert drawing.model.value(term) == meaning({}), seed


@pytest.mark.parametrize(
    "rule", [each for each in kernel._RULES if each is not kernel.witness], ids=lambda x: x.__name__
)
def test_each_rule_gives_a_truth(rule):
    refused = 0
    for seed in SEEDS:
        drawing = Drawing(seed)
        try:
            formula = kernel.Step(rule, getattr(drawing, rule.__name__)()).formula()
        except terms.Unsupported:  # A sum that is not plainly finite.
            refused += 1
            continue
        for _ in range(5):
            assert Model(drawing.rng).value(formula), seed
    assert refused <= len(SEEDS) / 2


def test_some_value_of_a_witness_makes_its_formula_true():
    for seed in SEEDS:
        drawing = Drawing(seed)
        model, formula = drawing.model, drawing.binder(Op.FOR_ALL)
        symbol, truths = Symbol("witness", formula.args[0].sort), []
        for member in model.members[symbol.sort]:
            model.tables[symbol, ()] = member
            truths.append(model.value(kernel.witness(formula, apply(symbol))))
        assert any(truths), seed


def test_a_witness_must_be_new():
    x, known, p = terms.variable(THING, 0), apply(Symbol("known", THING)), Symbol("p", BOOL)
    every = binders.for_all([x], apply(p, x))
    with pytest.raises(kernel.InvalidStep):
        kernel.check([apply(p, known)], every, [kernel.Step(kernel.witness, (every, known))], Z3Session())


def test_the_encoding_keeps_every_model():
    """Terms with their values in one model must not contradict each other."""
    session = Z3Session()
    for seed in SEEDS[::20]:
        drawing, facts = Drawing(seed), []
        for each in terms.subterms(*(drawing.term(REAL) for _ in range(30))):
            if not each.free and each.sort is not THING:
                value = drawing.model.value(each)
                known = number(value) if each.sort is not BOOL else (terms.FALSE, terms.TRUE)[value]
                facts.append(terms.equal(each, known))
        assert kernel.check(facts, terms.FALSE, [], session) is None, seed
        assert kernel.check([*facts, ~facts[-1]], terms.FALSE, [], session) is not None, seed
