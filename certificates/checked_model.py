"""A linear model of which each part is proved before it is handed out. It takes a proposal, and believes none of it.

Each column stands for a term, a function of the decisions. A row, a bound or a cut is handed out only once it is
shown to hold for those terms at every solution of the problem, as compiler/reference reads it. This is translation
validation (Pnueli, Siegel and Singerman, "Translation validation").
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import cached_property

from ..compiler.binding.instance import Instance
from ..compiler.lowering import Model
from ..compiler.lowering.lazy_rows import GraphRows, Literal, NoSuchRow, Triangles, cut_of
from ..compiler.reference.entailment import Facts, Outcome, Prover, inequalities
from ..compiler.reference.specification import Specification
from ..compiler.reference.terms import BIT, ONE, Limit, Term, all_of, at_most, below, combination, implies, variable
from ..compiler.reference.unknowns import Order
from ..compiler.runtime.operators import rational
from .cuts.clique_cuts import Cliques
from .cuts.directed_cuts import DirectedCuts
from .cuts.rank_cuts import Ranks
from .formulations import SparseOrder
from .proposal import Linear, Origin, Proposal, ProposedRow, property_truth

_NO_FACTS = Facts(())


class NotShown(Exception):
    """A part of the model does not follow from the problem, or the prover could not tell."""


class CheckedModel:
    def __init__(self, data: Instance, model: Model, steps: float = math.inf) -> None:
        ranges = Specification(data).implied_ranges() if model.grounded.derived else {}
        self.specification, self.prover = Specification(data, ranges), Prover(steps)
        self.model, self.proposal = model, Proposal(model, self.specification.unknowns, self.prover)
        self.rows: dict[int, tuple[Linear, str]] = {}
        self._trees = [family for family in model.lazy if isinstance(family, DirectedCuts)]
        self._columns: dict[int, Term] = {}
        for tree in self._trees:  # An arc's value at a solution is given by some tree, not by a term.
            arcs = range(tree.first, tree.first + len(tree.arcs))
            _show(self._columns.keys().isdisjoint(arcs), "two trees share a column")
            self._columns |= {column: variable(BIT) for column in arcs}
        self._required: dict[object, Facts] = {}
        self._premises: dict[int, Facts] = {}
        self._families: set[object] = set()
        self._limits: dict[int, dict[int, Limit]] = {1: {}, -1: {}}

    def column(self, column: int) -> Term:
        if column not in self._columns:
            self._columns[column] = self.proposal.column(column)
        return self._columns[column]

    def _term(self, linear: Linear) -> Term:
        return combination([(coef, self.column(column)) for column, coef in linear[0].items()], linear[1])

    def _prove(self, claim: Term, facts: Facts, what: str) -> None:
        outcome = self.prover.follows(claim, facts)
        if outcome is not Outcome.PROVED:
            raise NotShown(f"{what} {'does not' if outcome is Outcome.REFUTED else 'could not be shown to'} follow")

    def _requirement(self, origin: Origin) -> Facts:
        if (key := (origin.source, origin.items)) not in self._required:
            self._required[key] = Facts([self._truth_at(origin)])
        return self._required[key]

    def _truth_at(self, origin: Origin) -> Term:
        return self.specification.required(self.specification.sources[origin.source], origin.items)

    def _premise(self, origin: Origin | None) -> Facts:
        """The circuit's form of a required row, once it is shown to follow from the problem's."""
        if origin is None:
            return _NO_FACTS
        if origin.number not in self._premises:
            premise = self.proposal.premise(origin)
            self._prove(premise, self._requirement(origin), f"`{self.model.grounded.row_name(origin.number)}`")
            self._premises[origin.number] = Facts([premise])
        return self._premises[origin.number]

    def _prove_at_most(self, term: Term, what: str) -> None:
        if term.extreme(1) > 0 and (normal := self.prover.normal.of(term)).extreme(1) > 0:
            self._prove(at_most(normal if len(normal.coefs) < len(term.coefs) else term), _NO_FACTS, what)

    @cached_property
    def cost(self) -> Linear:
        """At every solution it is at most the objective, negated if that is maximised."""
        sign = self.specification.data.problem.sign
        coefs = {column: sign * coef for column, coef in enumerate(self.model.objective.rationals()) if coef}
        linear = coefs, sign * rational(self.model.constant)
        self._prove_at_most(self._term(linear) - self.specification.cost(), "the objective")
        return linear

    def limit(self, column: int, side: int) -> Limit:
        """The column's upper bound if `side` is 1, and its lower bound if it is -1."""
        if column not in self._limits[side]:
            limit, term = self._proposed_limits[side][column], self.column(column)
            if not isinstance(limit, float) and side * term.extreme(side) > side * limit:
                self._prove(at_most(term.shifted(-limit).scaled(side)), _NO_FACTS, f"a bound of column {column}")
            self._limits[side][column] = side * math.inf if isinstance(limit, float) else limit
        return self._limits[side][column]

    @cached_property
    def _proposed_limits(self) -> dict[int, list[Limit]]:
        sides = {1: (self.model.upper, self.model.has_upper), -1: (self.model.lower, self.model.has_lower)}
        return {
            side: [limit if exists else math.inf for limit, exists in zip(limits.rationals(), has.tolist())]
            for side, (limits, has) in sides.items()
        }

    def prove_rows(self, numbers: Iterable[int]) -> None:
        """Afterwards they are in `rows`."""
        wanted = sorted(set(numbers).difference(self.rows))
        for number, row in zip(wanted, self.proposal.rows(wanted)):
            tree = next((x for x in self._trees if 0 <= number - x.first_row < len(x.rows)), None)
            if tree is None:
                self._prove_row(row, f"row {number}")
                self.rows[number] = row.linear, row.op
            else:
                self._prove_family(tree.source)
                coefs, const = tree.rows[number - tree.first_row]
                self.rows[number] = (dict(coefs), const), "<="

    def _prove_row(self, row: ProposedRow, what: str) -> None:
        term = self._term(row.linear)
        is_single = row.op == "<=" and row.origin and row.origin.items and None not in row.origin.items
        if is_single and row.origin and (term, False) in inequalities(self._truth_at(row.origin)):
            return  # Most rows are just as they were written.
        draft = term if row.draft is None else row.draft
        types = [x for node in draft.coefs for x in self.specification.unknowns.strict_bounds.get(node, ())]
        facts = Facts(types) if types and row.origin is None else self._premise(row.origin)
        for side in (1, -1) if row.op == "==" else (1,):
            self._prove((below if row.op == "<" else at_most)(draft.scaled(side)), facts, what)
            self._prove_at_most((term - draft).scaled(side), what)

    def _literal(self, literal: Literal | None) -> Term:
        if literal is None:
            return ONE
        _show((term := self.column(literal.column)).is_truth, f"column {literal.column} need not be 0 or 1")
        return ~term if literal.negated else term

    def _prove_family(self, family: GraphRows) -> None:
        if family not in self._families:
            present = [all_of(map(self._literal, switches)) for switches in family.switches]
            _show(len(present) == len(family.test.ends), "a graph's edges and their switches differ in number")
            if isinstance(family, SparseOrder):
                is_acyclic = family.test.kind == "directed_cycle" and not family.wanted
                _show(is_acyclic and self._are_ordered(family.test.ends, present), "arcs do not follow an order")
            else:
                holds = property_truth(family.test, present)
                claim = implies(self._literal(family.when), holds if family.wanted else ~holds)
                self._prove(
                    claim, self._premise(self.proposal.origins([family.origin]).get(family.origin)), "a graph's rows"
                )
            self._families.add(family)

    def _are_ordered(self, arcs: Sequence[tuple[object, object]], present: Sequence[Term]) -> bool:
        """Whether each arc is present just when its tail is before its head, in one permutation."""
        order = next((node.group for truth in present for node in truth.coefs), None)
        return all(
            isinstance(order, Order) and isinstance(u, int) and isinstance(v, int) and truth == order.before(u, v)
            for (u, v), truth in zip(arcs, present)
        )

    def cut(self, number: int, witness: Sequence[int]) -> Linear:
        """A row `<= 0` of one of the model's lazy families."""
        family: object = self.model.lazy[number]
        if isinstance(family, Triangles):
            family.row(witness)
            arcs = list(zip(witness, [*witness[1:], witness[0]]))
            _show(self._are_ordered(arcs, [self._literal(family.before(*arc)) for arc in arcs]), "a triangle is none")
        elif isinstance(family, Cliques):
            self._prove_clique(family, witness)
        elif isinstance(family, GraphRows | Ranks | DirectedCuts):
            self._prove_family(family if isinstance(family, GraphRows) else family.source)
        else:
            raise NoSuchRow("its family is not known")
        coefs, const = family.row(witness)
        return dict(coefs), const

    def _prove_clique(self, family: Cliques, witness: Sequence[int]) -> None:
        family.row(witness)
        literals = {code: Literal(code >> 1, bool(code & 1)) for code in witness}
        pairs = {pair: family.row_of[frozenset(pair)] for pair in itertools.combinations(witness, 2)}
        self.prove_rows(pairs.values())
        for literal in literals.values():
            self._literal(literal)
        for (one, other), row in pairs.items():
            _show(
                self.rows[row][0] == cut_of([(1, literals[one]), (1, literals[other]), (-1, None)]), "a clique is none"
            )


def _show(holds: bool, failure: str) -> None:
    if not holds:
        raise NotShown(failure)
