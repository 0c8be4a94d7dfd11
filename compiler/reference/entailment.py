"""Decides whether a truth follows from others, by a tableau: assume it false, split into cases, and close each.

A case closes when a fact folds to false, or when a positive combination of two linear facts cannot hold within the
nodes' ranges (one step of Fourier–Motzkin elimination). On finite decisions the search is complete. Which facts to
try first and where to split are heuristics: they bear on the time, never on the answer.
"""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cached_property

from .lemmas import nodes_near, topics
from .normal_form import Normaliser, are_few, assignments, size_of
from .terms import (
    ONE,
    ZERO,
    Kind,
    Node,
    Substitution,
    Term,
    any_of,
    at_most,
    below,
    cases_of,
    combination,
    conjuncts,
    implies,
    ratio,
    total,
)

Inequality = tuple[Term, bool]  # The term is at most 0, or below it if the flag is set.
Branch = tuple[list[Term], dict[Node, Term]]  # Further facts, and values for nodes.
_PATIENCE = (16, 400, 100_000)  # The cases that one attempt may open, round by round.
_FEW_STATES = 5000
_TESTS = (Kind.ALL, Kind.AT_MOST, Kind.EQUALS, Kind.GRAPH)


class Outcome(Enum):
    PROVED = auto()
    REFUTED = auto()  # Some values of the decisions meet the premises and break the claim.
    UNDECIDED = auto()


class OutOfSteps(Exception):
    pass


class Facts:
    """Truths, with an index to find those that resemble a claim."""

    def __init__(self, truths: Iterable[Term]) -> None:
        self.truths = dict.fromkeys(each for truth in truths for each in conjuncts(truth) if each != ONE)

    @cached_property
    def _index(self) -> dict[Node, list[tuple[Term, int]]]:
        index: dict[Node, list[tuple[Term, int]]] = {}
        for truth in self.truths:
            for node in (nodes := nodes_near(truth)):
                index.setdefault(node, []).append((truth, len(nodes)))
        return index

    def resembling(self, nodes: set[Node]) -> Iterator[tuple[float, Term]]:
        """Each with its Jaccard index."""
        common = Counter(entry for node in nodes for entry in self._index.get(node, ()))
        return ((count / (size + len(nodes) - count), truth) for (truth, size), count in common.items())


def _literal(fact: Term) -> tuple[Node, bool] | None:
    if len(fact.coefs) == 1:
        ((node, coef),) = fact.coefs.items()
        if (fact.const, coef) in ((0, 1), (1, -1)) and (node.kind in _TESTS or node.range == (0, 1, 1)):
            return node, coef == 1
    return None


def inequalities(fact: Term) -> list[Inequality]:
    """Linear consequences of a truth."""
    node, holds = _literal(fact) or (None, True)
    if node and node.kind is Kind.AT_MOST:
        term = node.args[0]
        if holds:
            return [(term, False)]
        return [(-term, True)] if term.spacing is None else [(~term, False)]
    if node and node.kind is Kind.EQUALS:
        term = node.args[0]
        return [(term, False), (-term, False)] if holds else inequalities(any_of([below(term), below(-term)]))
    if node and node.kind is Kind.ALL and not holds:
        return [(total(node.args).shifted(1 - len(node.args)), False)]
    return [(~fact, False)]


def _is_impossible(term: Term, strict: bool) -> bool:
    least = term.extreme(-1)
    return least > 0 or (strict and least == 0)


def _combinations(one: Inequality, other: Inequality) -> Iterator[Inequality]:
    """Those in which some node cancels."""
    theirs = other[0].coefs
    factors = Counter(ratio(-x, theirs[node]) for node, x in one[0].coefs.items() if x * theirs.get(node, 0) < 0)
    for factor, _ in factors.most_common(3):
        yield combination([(1, one[0]), (factor, other[0])]), one[1] or other[1]


def _clash(rows: Sequence[Inequality]) -> bool:
    """Among many rows, only pairs with the first are tried. It stems from the claim."""
    pairs = itertools.combinations(rows, 2) if len(rows) < 9 else itertools.product(rows[:1], rows[1:])
    return any(_is_impossible(*row) for row in itertools.chain(rows, (x for two in pairs for x in _combinations(*two))))


def _eliminated(rows: Sequence[Inequality]) -> bool:
    """A few more rounds, for a case that has only real variables left."""
    for _ in range(3):
        pairs = itertools.combinations(rows[:40], 2)
        rows = list(dict.fromkeys([*rows, *(x for pair in pairs for x in _combinations(*pair))]))
    return any(_is_impossible(*row) for row in rows)


class Prover:
    """`steps` is how much work it may still do, in nodes visited."""

    def __init__(self, steps: float = math.inf) -> None:
        self.steps, self.normal = steps, Normaliser()
        self._lemmas: dict[Hashable, Facts] = {}

    def follows(self, claim: Term, premises: Facts, patient: bool = True) -> Outcome:
        """Whether the claim is true at every state at which the premises are."""
        parts = (part for part in conjuncts(claim) if part != ONE and part not in premises.truths)
        outcomes = (self._follows(part, premises, _PATIENCE if patient else _PATIENCE[:2]) for part in parts)
        return next((outcome for outcome in outcomes if outcome is not Outcome.PROVED), Outcome.PROVED)

    def _follows(self, claim: Term, premises: Facts, rounds: Sequence[int]) -> Outcome:
        sources = [premises]
        for key, lemmas in topics(claim):
            sources.append(self._lemmas.get(key) or self._lemmas.setdefault(key, Facts(lemmas())))
            if claim in sources[-1].truths:
                return Outcome.PROVED
        near, everything = nodes_near(claim), tuple(premises.truths)
        ranked = sorted((x for each in dict.fromkeys(sources) for x in each.resembling(near)), key=lambda x: -x[0])
        likely = [truth for _, truth in ranked[:4]]
        attempts = dict.fromkeys([tuple(likely[:1]), (), *((truth,) for truth in likely[1:]), everything])
        for patience in rounds:
            for facts in list(attempts):
                outcome = self._refute([~claim, *facts], patience)
                if outcome is Outcome.PROVED or (outcome is Outcome.REFUTED and facts == everything):
                    return outcome
                if outcome is Outcome.REFUTED:
                    del attempts[facts]
            if patience == rounds[0] and self._follows_in_normal_form(claim, [*likely, *everything]):
                return Outcome.PROVED
        return Outcome.UNDECIDED

    def _follows_in_normal_form(self, claim: Term, premises: Sequence[Term]) -> bool:
        if self.normal.of(claim) in (ONE, *map(self.normal.of, premises)):
            return True
        return _clash([(self.normal.of(x), strict) for fact in (~claim, *premises) for x, strict in inequalities(fact)])

    def _refute(self, facts: list[Term], patience: int) -> Outcome:
        """PROVED if the facts cannot all hold."""
        stack = [iter([facts])]
        # Where a short search has failed and the states are few, it is quickest to try them all.
        few = (
            patience > _PATIENCE[0]
            and math.prod(min(size_of(x), 10**9) for x in self.normal.support(facts)) <= _FEW_STATES
        )
        patience = _PATIENCE[-1] if few else patience
        while stack:
            if (case := next(stack[-1], None)) is None:
                stack.pop()
                continue
            if (patience := patience - 1) < 0:
                return Outcome.UNDECIDED
            if (left := self._propagated(case)) is None:
                continue
            rows = [row for fact in left for row in inequalities(fact)]
            if _clash(rows):
                continue
            if (branches := self._split(left, rows, few)) is not None:
                stack.append(_applied(left, branches))
            elif not _eliminated(rows):
                return Outcome.UNDECIDED if left else Outcome.REFUTED
        return Outcome.PROVED

    def _propagated(self, facts: list[Term]) -> list[Term] | None:
        """Unit propagation: each literal is put into the other facts. None if one turns false."""
        while True:
            facts = list(dict.fromkeys(each for fact in facts for each in conjuncts(fact) if each != ONE))
            literals = [_literal(fact) for fact in facts]
            values = {node: Term(int(holds)) for node, holds in filter(None, literals)}
            if ZERO in facts or len(values) < len(literals) - literals.count(None):
                return None
            substitution, simpler = Substitution(values), []
            for fact, literal in zip(facts, literals):
                if literal is None:
                    simpler.append(substitution.of(fact))
                elif literal[0].args or literal[0].group:  # Any other variable is now gone from the facts.
                    simpler.append(substitution.below(literal[0]) if literal[1] else ~substitution.below(literal[0]))
            self.steps -= len(substitution.images)
            if self.steps < 0:
                raise OutOfSteps
            if simpler == facts:
                return facts
            facts = simpler

    def _split(self, facts: list[Term], rows: Sequence[Inequality], few: bool) -> Iterable[Branch] | None:
        """Cases that together cover every state."""
        support = self.normal.support(facts)
        if support and not few and not are_few(support):
            decided = {literal[0] for fact in facts if (literal := _literal(fact))}
            sizes = {node: abs(coef) for term, _ in rows for node, coef in term.coefs.items() if node not in decided}
            node = max(sizes, key=lambda each: (each.height, sizes[each]), default=None)
            if (factor := _common_factor(rows[0][0])) and factor.coefs.keys().isdisjoint(decided):
                return [([factor], {}), ([~factor], {})]
            if node and (branches := _unfolded(node)):
                return branches
            if node and min(map(size_of, inner := self.normal.support([Term(0, {node: 1})]))) <= _PATIENCE[1]:
                support = inner
        unknown = min(support, key=lambda each: (size_of(each), each.serial), default=None)
        if unknown is None or size_of(unknown) > _PATIENCE[-1]:
            return None
        return (([], values) for values in assignments(unknown))


def _common_factor(row: Term) -> Term | None:
    """A literal by which most of the row is multiplied, as in a row of Sherali and Adams."""
    counts = Counter(member for node in row.coefs if node.kind is Kind.ALL for member in node.args)
    return next((x for x, count in counts.most_common(1) if count > max(2, len(row.coefs) / 2) and _literal(x)), None)


def _unfolded(node: Node) -> Iterable[Branch] | None:
    """The cases of a node's own definition."""
    term, cases = Term(0, {node: 1}), cases_of(node.args)
    if node.kind in _TESTS:
        return [([term], {}), ([~term], {})]
    if node.kind is Kind.SELECT:
        return [([guard], {node: value}) for guard, value in cases]
    if node.kind is Kind.MAXIMUM:
        return (([guard, *(implies(g, at_most(v - value)) for g, v in cases)], {node: value}) for guard, value in cases)
    if node.kind is Kind.REMAINDER:
        return [([], {node: node.args[0]})]
    return None


def _applied(facts: list[Term], branches: Iterable[Branch]) -> Iterator[list[Term]]:
    for further, values in branches:
        substitution = Substitution(values)
        yield [*map(substitution.of, facts), *further]
