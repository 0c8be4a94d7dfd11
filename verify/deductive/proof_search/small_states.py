"""Takes a condition that was not proved, and looks for a small state that breaks it.

Each given set gets at most a few members, and each range lies in a short window. Then sums and quantifiers can be
written out, and one query decides. The state meets the invariants, but need not occur in any run.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from ....compiler.runtime.values import text_of
from ..logic import function_facts, kernel
from ..logic import logic_terms as terms
from ..logic.binders import at, bounds, rebuild, substitute
from ..logic.ground_smt import Answer, Encoder, ModelValue, Z3Session
from ..logic.logic_terms import (
    BOOL,
    FUNCTIONS,
    INT,
    ONE,
    ZERO,
    Op,
    Sort,
    Symbol,
    Term,
    Unsupported,
    all_of,
    any_of,
    if_else,
)
from ..semantics import abstract_values as values
from ..semantics.abstract_values import Collection, Mapped, Partial, Value
from ..semantics.obligations import Obligations

_WORK = 400_000
_MOST_TERMS = 20_000


@dataclass(frozen=True)
class _Shown:
    """A text to fill in with the values of terms. A part with a `when` is left out unless that holds."""

    parts: Sequence["str | Term | _Shown"]
    when: Term = terms.TRUE
    separator: str = ""


class SmallWorld:
    def __init__(self, log: Obligations, size: int) -> None:
        self.log, self.size = log, size
        self.side: list[Term] = []  # What makes the written-out terms right.
        self._members: dict[Sort, list[Term]] = {INT: [terms.number(n) for n in range(size + 2)]}
        self._done: dict[Term, Term] = {}
        self._applications: list[Term] = []
        self.is_faithful = True  # Whether a model of what is written out is one of the original.

    def members(self, sort: Sort) -> list[Term]:
        if sort not in self._members:
            if not sort.finite:
                raise Unsupported("this sort has no small part")
            self._members[sort] = [terms.apply(Symbol(f"{sort.name} {n}", sort, "member")) for n in range(self.size)]
            pairs = ((a, b) for n, a in enumerate(self._members[sort]) for b in self._members[sort][:n])
            self.side += [~terms.equal(a, b) for a, b in pairs]
        return self._members[sort]

    def written_out(self, term: Term) -> Term:
        if term not in self._done:
            if len(self._done) > _MOST_TERMS:
                raise Unsupported("too large")
            self._done[term] = self._binder(term) if term.op >= Op.FOR_ALL else self._plain(term)
        return self._done[term]

    def _plain(self, term: Term) -> Term:
        result = rebuild(term, [self.written_out(arg) for arg in term.args]) if term.args else term
        if result.head in FUNCTIONS:
            pairs = (pair for other in self._applications for pair in [(result, other), (other, result)])
            self.side += [function_facts.about(result), *(function_facts.relating(*pair) for pair in pairs)]
            self._applications.append(result)
            self.is_faithful &= result.head in (terms.QUOTIENT, terms.FLOOR, terms.SQRT, terms.HARMONIC)
        elif term.op is Op.APPLY and term.sort.finite and term not in self.members(term.sort):
            self.side.append(any_of(terms.equal(result, each) for each in self.members(term.sort)))
            self.side.append(kernel.definition(result))
        return result

    def _binder(self, term: Term) -> Term:
        x, members = term.args[0], self.members(term.args[0].sort)
        self._keep_inside(x, ~term.args[1] if term.op is Op.FOR_ALL else term.args[1])
        cases = [[self.written_out(part) for part in at(term, member)[:2]] for member in members]
        if term.op is Op.FOR_ALL:
            return all_of(body for (body,) in cases)
        if term.op is Op.SUM:
            return terms.add_all(if_else(guard, body, ZERO) for guard, body in cases)
        if term.op is Op.PRODUCT:
            return terms.multiply_all(if_else(guard, body, ONE) for guard, body in cases)
        if term.op is Op.PROPERTY:
            return terms.apply(Symbol(f"{term.head} {x.sort.name}", BOOL), *(guard for guard, _ in cases), cases[0][1])
        found, least, pick = cases[0][0], cases[0][1], members[0]
        for member, (guard, key) in zip(members[1:], cases[1:]):
            better = guard & (~found | (key < least))
            found, least, pick = found | guard, if_else(better, key, least), if_else(better, member, pick)
        return pick

    def _keep_inside(self, x: Term, guard: Term) -> None:
        lows, highs = bounds(x, guard)
        if lows and highs:
            inside = (lows[0] >= ZERO) & (highs[0] <= self.members(INT)[-1])
            self.side.append(self.written_out(inside))
        elif x.sort is INT:
            self.is_faithful = False

    def shown(self, value: Value) -> str | Term | _Shown:
        match value:
            case Term():
                return self.written_out(value)
            case tuple():
                return _Shown(["(", _Shown([self.shown(part) for part in value], separator=", "), ")"])
            case Partial():
                assigned = self.written_out(value.assigned)
                return _Shown([_Shown([self.shown(value.value)], assigned), _Shown(["unassigned"], ~assigned)])
            case Mapped():
                return self._listed(value.keys, "{}", value.value)
        rows = isinstance(value.item, Term) and value.guard.head == self.log.universes.get(value.item.sort)
        columns = self.log.columns.get(value.item.sort) if rows and isinstance(value.item, Term) else None
        cells = (
            None if columns is None else values.replaced(tuple(columns[1].values()), {columns[0]: value.variables[0]})
        )
        return self._listed(value, "{}" if value.is_set else "[]", cells)

    def _listed(self, keys: Collection, brackets: str, cell: Value | None) -> _Shown:
        items = []
        for picks in product(*(self.members(x.sort) for x in keys.variables)):
            here = dict(zip(keys.variables, picks))
            parts = [self.shown(values.replaced(keys.item, here))]
            parts += [] if cell is None else [": ", self.shown(values.replaced(cell, here))]
            items.append(_Shown(parts, self.written_out(substitute(keys.guard, here))))
        return _Shown([brackets[0], _Shown(items, separator=", "), brackets[1]])

    def labels(self) -> dict[Term, str]:
        """The members of `V` are called V1, V2 and so on."""
        sorts = ((sort.name.partition("#")[0], members) for sort, members in self._members.items() if sort.finite)
        return {member: f"{name}{n}" for name, members in sorts for n, member in enumerate(members, 1)}


def _terms_in(shown: str | Term | _Shown) -> Iterator[Term]:
    if isinstance(shown, Term):
        yield shown
    elif isinstance(shown, _Shown):
        yield shown.when
        yield from (term for part in shown.parts for term in _terms_in(part))


def _filled(shown: str | Term | _Shown, model: dict[Term, ModelValue], labels: dict[ModelValue, str]) -> str:
    if isinstance(shown, str):
        return shown
    if isinstance(shown, Term):
        value = model[shown]
        if isinstance(value, str):
            return labels.get(value, "an irrational number")
        return text_of(int(value) if isinstance(value, Fraction) and value.denominator == 1 else value)
    parts = (_filled(part, model, labels) for part in shown.parts) if model[shown.when] else ()
    return shown.separator.join(filter(None, parts))


def solve_small(formulas: Sequence[Term], wanted: Sequence[Term], session: Z3Session) -> dict[Term, ModelValue] | None:
    encoder = Encoder()
    asserted, texts = [encoder.text(each) for each in formulas], [encoder.text(each) for each in wanted]
    asserted += encoder.products.values()
    session.send("(push)" + encoder.flush() + "".join(f"(assert {each})" for each in asserted))
    try:
        return dict(zip(wanted, session.values(texts))) if session.check(_WORK) is Answer.SAT else None
    finally:
        session.send("(pop)")


def breaking_state(
    log: Obligations, formulas: Sequence[Term], state: dict[str, Value], session: Z3Session
) -> dict[str, str]:
    """The value of each name in a smallest model of the formulas. Empty if none was found."""
    for size in (1, 2, 3):
        world = SmallWorld(log, size)
        try:
            written = [world.written_out(formula) for formula in formulas]
            shown = {name: world.shown(value) for name, value in state.items()}
        except (Unsupported, kernel.InvalidStep):
            break
        labels = world.labels()
        wanted = list(dict.fromkeys([*labels, *(term for each in shown.values() for term in _terms_in(each))]))
        if (model := solve_small([*written, *world.side], wanted, session)) is not None:
            names = {model[member]: label for member, label in labels.items()}
            return {name: _filled(each, model, names) for name, each in shown.items()}
    return {}
