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
from .terms import ONE, ZERO, Kind, Node, Substitution, Term, at_most, below, cases_of, combination, conjuncts
from .terms import all_of, any_of, implies, ratio, total

Inequality = tuple[Term, bool]  # The term is at most 0, or below it if the flag is set.
Branch = tuple[list[Term], dict[Node, Term]]  # Further facts, and values for nodes.
_PATIENCE = (16, 400, 100_000)  # The cases that one attempt may open, round by round.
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
    factors = Counter(ratio(-coef, theirs[node]) for node, coef in one[0].coefs.items() if coef * theirs.get(node, 0) < 0)
    for factor, _ in factors.most_common(3):
        yield combination([(1, one[0]), (factor, other[0])]), one[1] or other[1]


def _clash(rows: Sequence[Inequality]) -> bool:
    """Among many rows, only pairs with the first are tried. It stems from the claim."""
    pairs = itertools.combinations(rows, 2) if len(rows) < 9 else itertools.product(rows[:1], rows[1:])
    return any(_is_impossible(*row) for row in rows) or any(_is_impossible(*x) for p in pairs for x in _combinations(*p))


def _eliminated(rows: Sequence[Inequality]) -> bool:
    """A few more rounds, for a case that has only real variables left."""
    for _ in range(3):
        rows = list(dict.fromkeys([*rows, *(x for pair in itertools.combinations(rows[:40], 2) for x in _combinations(*pair))]))
    return any(_is_impossible(*row) for row in rows)


def _propagated(facts: list[Term]) -> list[Term] | None:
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
            else:
                simpler.append(substitution.below(literal[0]) if literal[1] else ~substitution.below(literal[0]))
        if simpler == facts:
            return facts
        facts = simpler


class Prover:
    """`steps` is how much work it may still do, in facts and nodes visited."""

    def __init__(self, steps: float = math.inf) -> None:
        self.steps, self.normal = steps, Normaliser()
        self._lemmas: dict[Hashable, Facts] = {}

    def follows(self, claim: Term, premises: Facts) -> Outcome:
        """Whether the claim is true at every state at which the premises are."""
        for part in conjuncts(claim):
            if part != ONE and part not in premises.truths and (outcome := self._follows(part, premises)) is not Outcome.PROVED:
                return outcome
        return Outcome.PROVED

    def _follows(self, claim: Term, premises: Facts) -> Outcome:
        sources = [premises]
        for key, lemmas in topics(claim):
            sources.append(self._lemmas.get(key) or self._lemmas.setdefault(key, Facts(lemmas())))
            if claim in sources[-1].truths:
                return Outcome.PROVED
        near = nodes_near(claim)
        ranked = sorted((x for each in dict.fromkeys(sources) for x in each.resembling(near)), key=lambda x: -x[0])
        likely = [[truth] for _, truth in ranked[:4]]
        attempts = [*likely[:1], [], *likely[1:], list(premises.truths)]
        for patience in _PATIENCE:
            for facts in list(attempts):
                outcome = self._refute([~claim, *facts], patience)
                if outcome is Outcome.PROVED or (outcome is Outcome.REFUTED and len(facts) == len(premises.truths) and facts is attempts[-1]):
                    return outcome
                if outcome is Outcome.REFUTED:
                    attempts = [each for each in attempts if each is not facts]
            if patience == _PATIENCE[0] and self._follows_in_normal_form(claim, [*ranked_truths(ranked), *premises.truths]):
                return Outcome.PROVED
        return Outcome.UNDECIDED

    def _follows_in_normal_form(self, claim: Term, premises: Sequence[Term]) -> bool:
        goal = self.normal.of(claim)
        forms = [self.normal.of(each) for each in premises]
        if goal == ONE or goal in forms or goal == self.normal.of(all_of(premises)):
            return True
        rows = [(self.normal.of(term), strict) for fact in (~claim, *premises) for term, strict in inequalities(fact)]
        return _clash(rows)

    def _refute(self, facts: list[Term], patience: int) -> Outcome:
        """PROVED if the facts cannot all hold."""
        stack = [iter([facts])]
        while stack:
            if (case := next(stack[-1], None)) is None:
                stack.pop()
                continue
            if (patience := patience - 1) < 0:
                return Outcome.UNDECIDED
            if (left := _propagated(case)) is None:
                continue
            rows = [row for fact in left for row in inequalities(fact)]
            self.steps -= 5 + sum(len(term.coefs) for term, _ in rows)
            if self.steps < 0:
                raise OutOfSteps
            if _clash(rows):
                continue
            if (branches := self._split(left, rows)) is not None:
                stack.append(_applied(left, branches))
            elif not _eliminated(rows):
                return Outcome.UNDECIDED if left else Outcome.REFUTED
        return Outcome.PROVED

    def _split(self, facts: list[Term], rows: Sequence[Inequality]) -> Iterable[Branch] | None:
        """Cases that together cover every state."""
        support = self.normal.support(facts)
        nodes = {node: abs(coef) for term, _ in rows for node, coef in term.coefs.items()}
        if support and not are_few(support):
            shared = Counter(x for node in rows[0][0].coefs if node.kind is Kind.ALL for x in node.args).most_common(1)
            if shared and shared[0][1] > max(2, len(rows[0][0].coefs) / 2) and (literal := _literal(shared[0][0])):
                if shared[0][0] not in facts and ~shared[0][0] not in facts:
                    return [([shared[0][0]], {}), ([~shared[0][0]], {})]
            settled = {literal[0] for fact in facts if (literal := _literal(fact)) and literal[0].kind in _TESTS}
            node = max((x for x in nodes if x not in settled), key=lambda x: (x.height, nodes[x]), default=None)
            if node and (branches := _unfolded(node)):
                return branches
            support = self.normal.support([Term(0, {node: 1})]) if node and node.kind is Kind.VARIABLE and size_of(node.group or node) < 100 else support
        unknown = min(support, key=size_of, default=None)
        if unknown is None or size_of(unknown) > _PATIENCE[-1]:
            return None
        return (([], values) for values in assignments(unknown))


def ranked_truths(ranked: Sequence[tuple[float, Term]]) -> list[Term]:
    return [truth for _, truth in ranked[:2]]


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
