"""The contract of `relax`: a point that meets the relaxed rows, is worth `LP`, and is no worse than any solution."""

from collections.abc import Sequence

from ....grammar import syntax as ast
from ..logic import logic_terms as terms
from ..logic.binders import for_all, rewrite, substitute, total_over
from ..logic.logic_terms import ONE, REAL, TRUE, ZERO, Term, Unsupported, all_of, apply, implies
from ..semantics import abstract_values as values
from ..semantics import declared_types as types
from ..semantics.expression_terms import Env, located
from .linear_forms import Gate, LinearForms
from .problem_model import Decision, ProblemModel


class OptimalPoint:
    def __init__(self, model: ProblemModel, node: ast.Node) -> None:
        self.model, self.log = model, model.log
        self._outer = tuple(self.log.parameters)
        self._symbols = {name: self.log.symbol(f"frac {name}", REAL) for name in model.decisions}
        self.forms = LinearForms(model, self.share)
        model.check_expressions()
        with self.log.unchecked():
            for decision in model.decisions.values():
                with located(decision.find):
                    self.log.assume(self._within_type(decision), f"the relaxed type of `{decision.find.name}`")
            for source in model.rows():
                rows, row = self.forms.each_row(source, self.forms.row)
                self.log.assume(for_all(rows.variables, implies(rows.guard, row)), f"the relaxed `{source.title}`")
            value = self._objective()
        if not all(decision.is_bounded("<", ">") for decision in model.decisions.values()):
            self.log.require(model.sign * value >= ZERO, node, "the relaxation is bounded")
        self.log.assume(terms.equal(model.lp, value), "`LP` is the value of the relaxation's point")
        self.log.assume(model.sign * model.lp <= model.sign * model.optimum, "`LP` is no worse than `OPT`")

    def share(self, decision: Decision, arguments: Sequence[Term]) -> Term:
        return apply(self._symbols[decision.find.name], *self._outer, *arguments)

    def frac(self, node: ast.Call, env: Env) -> Term:
        return self.forms.linear(node.arguments[0], env)

    def _objective(self) -> Term:
        forms = LinearForms(self.model, self.share)
        forms.bounding = True
        value = forms.objective()
        for gate in forms.gates:
            inner = gate.variables[len(self._outer) :]
            within = (gate.value >= ZERO) & (gate.value <= ONE)
            # A clause gets a row only on the side on which it could cheat.
            bounded = implies(self.model.sign * self._weight(value, gate) < ZERO, gate.value <= gate.literals)
            self.log.assume(for_all(inner, implies(gate.path, within & bounded)), "the relaxation of a clause")
        return value

    def _weight(self, objective: Term, gate: Gate) -> Term:
        """The coefficient of one clause's variable."""

        def unit(term: Term) -> Term:
            return terms.indicator(values.equal(term.args, gate.value.args)) if term.head == gate.value.head else term

        def zero(term: Term) -> Term:
            return ZERO if term.head == gate.value.head else term

        return rewrite(objective, unit, frozenset(gate.variables)) - rewrite(objective, zero)

    def _within_type(self, decision: Decision) -> Term:
        find, translator = decision.find, self.model.translator
        with translator.each(find.axes, decision.env) as (keys, env):
            if isinstance(find.type, ast.DomainType):
                inside = self._shares(decision, keys.variables, types.pool_of(translator, find.type, env))
            else:
                inside = self._bounds(decision, self.share(decision, keys.variables), env)
        return for_all(keys.variables, implies(keys.guard, inside))

    def _bounds(self, decision: Decision, x: Term, env: Env) -> Term:
        assert isinstance(decision.find.type, ast.NumberType)
        if not (decision.is_bounded("<") or decision.is_bounded(">")):
            raise Unsupported("a relaxation with a free variable may have no vertex")
        found = (x >= ZERO) & (x <= ONE) if decision.kind == "bool" else TRUE
        for bound in decision.find.type.bounds:
            limit = self.model.translator.number(bound.value, env)
            found &= x <= limit if bound.op[0] == "<" else x >= limit
        return found

    def _shares(self, decision: Decision, key: Sequence[Term], pool: values.Collection) -> Term:
        if decision.kind != "permutation":
            x = self.share(decision, [*key, *pool.variables])
            whole = terms.equal(total_over(pool.variables, pool.guard, x), ONE) if decision.kind == "element" else TRUE
            return whole & for_all(pool.variables, implies(pool.guard, (x >= ZERO) & (x <= ONE)))
        i = pool.variables
        j = values.opened(pool, [*i, *self.log.parameters]).variables
        k = values.opened(pool, [*i, *j, *self.log.parameters]).variables
        among = all_of(substitute(pool.guard, dict(zip(i, each))) for each in (i, j))

        def before(one: Sequence[Term], other: Sequence[Term]) -> Term:
            return self.share(decision, [*key, *one, *other])

        third = substitute(pool.guard, dict(zip(i, k))) & ~values.equal(i, k) & ~values.equal(j, k)
        triangles = for_all(k, implies(third, before(i, j) + before(j, k) + before(k, i) >= ONE))
        pair = (before(i, j) >= ZERO) & terms.equal(before(i, j) + before(j, i), ONE)
        return for_all([*i, *j], implies(among & ~values.equal(i, j), pair & triangles))
