"""A problem on an arbitrary instance of a family: its givens, its decisions, and one fixed optimal solution."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace

from ....compiler.evaluation.environment import free_names
from ....compiler.evaluation.row_sources import RowSource, row_sources
from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.binders import best, for_all, mentions, substitute
from ..logic.logic_terms import REAL, ZERO, Term, Unsupported, all_of, implies
from ..semantics import abstract_values as values
from ..semantics import collection_terms as collections
from ..semantics import declared_types as types
from ..semantics.abstract_values import Collection, Mapped, Value
from ..semantics.expression_terms import Cell, Computed, Deferred, Env, Routine, Scope, Store, Translator, located
from .family_lines import FamilyLines


@dataclass(frozen=True, eq=False)
class Decision:
    """`env` is where its type is read."""

    cell: Cell
    find: ast.Find
    env: Env

    @property
    def kind(self) -> str:
        assert isinstance(self.find.type, ast.NumberType | ast.DomainType)
        return self.find.type.kind

    def is_bounded(self, *sides: str) -> bool:
        bounds = self.find.type.bounds if isinstance(self.find.type, ast.NumberType) else ()
        return self.kind not in ("int", "real") or {bound.op[0] for bound in bounds}.issuperset(sides)

    @property
    def is_finite(self) -> bool:
        return self.kind != "real" and self.is_bounded("<", ">")


class ProblemModel:
    def __init__(self, translator: Translator, family: ast.Family) -> None:
        self.translator, self.log, self.problem = translator, translator.log, family.problem.target
        self.scope: dict[str, Value | Cell | Computed | Routine | Deferred] = {}
        self.decisions: dict[str, Decision] = {}
        self.deciding: set[str] = set()  # The names that read decisions.
        self.sign = terms.number(self.problem.sign)
        self.lp = self.log.new("LP", REAL)
        self.family = FamilyLines(translator, family, self.scope)
        translator.problem = self.scope
        for member in self.problem.members:
            # Where a given or an `assume` fails, there is no instance. A constant that fails is an error.
            with located(member), nullcontext() if isinstance(member, ast.Let) else self.log.unchecked():
                self._declare(member)
        self.family.assume_lines()
        self.givens = {each.name: self._value(each) for each in self.problem.all(ast.Given)}
        self.log.state = self.givens
        self.check_expressions(only_feasible=True)
        translator.optimum = self.solution("OPT.")
        self.assume_feasible(translator.optimum, "`OPT` meets ")
        self.optimum = self._named("OPT", self.objective(translator.optimum))

    def _named(self, name: str, value: Term) -> Term:
        """A constant in place of a minimum or a maximum keeps the conditions short."""
        if value.sort not in terms.NUMBERS or not mentions(value, lambda each: each.op is terms.Op.BEST):
            return value
        constant = self.log.new(name, value.sort)
        self.log.assume(terms.equal(constant, value), f"the definition of `{name}`")
        return constant

    def _value(self, given: ast.Given) -> Value:
        return self.translator.value(ast.Name(given.span, given.name), Env(self.scope, {}))

    def _declare(self, member: ast.Node) -> None:
        translator, env = self.translator, Env(dict(self.scope), {})
        if isinstance(member, ast.Given):
            value = self.family.definition(member)
            value = types.unknown(translator, member.name, member.axes, member.type, env) if value is None else value
            self.scope[member.name] = value
            self.log.assume(
                types.has_type(translator, value, member.axes, member.type, env), f"the type of `{member.name}`"
            )
        elif isinstance(member, ast.Find):
            self.scope[member.name] = cell = Cell(member.name, member)
            self.decisions[member.name] = Decision(cell, member, env)
            self.deciding.add(member.name)
        elif isinstance(member, ast.Let):
            self._define(member, env)
        elif isinstance(member, ast.Assume):
            mark = self.log.mark()
            try:
                for text, formula in translator.claim_parts(member.condition, env):
                    self.log.assume(formula, f"`assume {member.label or text}`")
            except Unsupported:  # Then the claim must hold without it.
                self.log.roll_back(mark)

    def _define(self, let: ast.Let, env: Env) -> None:
        deciding = bool(free_names(let.body).difference(let.parameters or ()) & self.deciding)
        self.deciding |= {let.name} if deciding else set()
        if deciding and let.parameters is None:
            self.scope[let.name] = Deferred(let.body, env.scope)
            return
        try:
            names = self.translator.define(let, env)
            self.scope.update({k: self._named(k, v) if isinstance(v, Term) else v for k, v in names.items()})
        except Unsupported:  # It is refused again if the proof reads it.
            self.scope[let.name] = Deferred(let.body, env.scope)

    def check_expressions(self, only_feasible: bool = False) -> None:
        """The rows and the objective have a value on every solution. A built-in step reads infeasible ones too."""
        if not self.log.checking:
            return
        mark, known = self.log.mark(), set(self.log.symbols)
        store = self.solution("")
        self.log.unguarding = set(self.log.symbols) - known
        for require in self.problem.all(ast.Require):
            holds = self.translator.truth(require.condition, Env(self.scope, store))
            self.log.assume(holds if only_feasible else terms.TRUE, "an earlier `require`")
        if (objective := self.problem.objective) is not None:
            self.translator.number(objective.value, Env(self.scope, store))
        self.log.unguarding = set()
        self.log.forget(mark)

    def any_value(self, decision: Decision, prefix: str = "", before: Value | None = None) -> Value:
        """An unknown value of the decision's type. Entries may be unassigned if those of `before` may."""
        find, log, known = decision.find, self.log, set(self.log.symbols)
        with log.unchecked(), located(find):
            value = types.unknown(self.translator, prefix + find.name, find.axes, find.type, decision.env)
            value = value if before is None else types.partly_assigned(log, find.name, value, before)
            typed = types.has_type(self.translator, value, find.axes, find.type, decision.env)
        log.assume(typed, f"the type of `{prefix}{find.name}`")
        log.finite |= set(log.symbols) - known if decision.is_finite else set()
        return value

    def pool(self, decision: Decision) -> Collection:
        """Of a subset without axes."""
        assert isinstance(decision.find.type, ast.DomainType)
        with self.log.unchecked():
            return types.pool_of(self.translator, decision.find.type, decision.env)

    def solution(self, prefix: str) -> Store:
        return {each.cell: self.any_value(each, prefix) for each in self.decisions.values()}

    def start(self) -> Store:
        mark = self.log.mark()
        store = {cell: types.unassigned(value) for cell, value in self.solution("unassigned ").items()}
        self.log.forget(mark)
        return store

    def objective(self, store: Store) -> Term:
        """Of a solution, on which it has a value."""
        if (objective := self.problem.objective) is None:
            return ZERO
        with self.log.unchecked():
            return self.translator.number(objective.value, Env(self.scope, store))

    def cost(self, store: Store) -> Term:
        return self.sign * self.objective(store)

    def requirements(self, store: Store) -> Iterator[tuple[ast.Require, str, Term]]:
        for require in self.problem.all(ast.Require):
            with self.log.unchecked():
                parts = list(self.translator.claim_parts(require.condition, Env(self.scope, store)))
            for text, formula in parts:
                yield require, f"`require {require.label if require.label and len(parts) == 1 else text}`", formula

    def feasible(self, store: Store) -> Term:
        assigned = (types.is_assigned(store[each.cell]) for each in self.decisions.values())
        return all_of([*assigned, *(formula for _, _, formula in self.requirements(store))])

    def assume_feasible(self, store: Store, prefix: str) -> None:
        for _, text, formula in self.requirements(store):
            self.log.assume(formula, prefix + text)

    def require_assigned(self, store: Store, node: ast.Node | None = None) -> None:
        for each in self.decisions.values():
            if (assigned := types.is_assigned(store[each.cell])) is not terms.TRUE:
                self.log.require(assigned, node or each.find, f"`{each.find.name}` is assigned")
                if self.log.checking:
                    self.log.assume(assigned, f"`{each.find.name}` is assigned")

    def require_feasible(self, store: Store, node: ast.Node | None = None) -> None:
        self.require_assigned(store, node)
        for require, text, formula in self.requirements(store):
            self.log.require(formula, node or require, f"the solution meets {text}")
            self.log.assume(formula, f"the solution meets {text}")

    def rows(self) -> list[RowSource]:
        if "all()" in self.scope:
            raise Unsupported("the problem hides `all`")
        return [row for each in self.problem.all(ast.Require) for row in row_sources(each.label, each.condition, {})]

    def conformed(self, decision: Decision, value: Value, node: ast.Node) -> Value:
        """The value as the decision keeps it. That it has the decision's type is a condition."""
        translator, find = self.translator, decision.find
        with self.log.unchecked():
            if decision.kind == "permutation" and not find.axes and isinstance(value, Collection):
                typed, value = self._permutation(decision, value)
            elif decision.kind == "permutation":
                raise Unsupported("a permutation is covered only where a list is assigned to it")
            else:
                typed = types.has_type(translator, value, find.axes, find.type, decision.env)
                same_keys, value = self._kept(decision, value, find.axes, decision.env)
                typed &= same_keys
            known = types.has_type(translator, value, find.axes, find.type, decision.env)
        self.log.require_defined(typed, node, f"`{one_line(node)}` keeps the type of `{find.name}`")
        self.log.assume(known, f"the type of `{find.name}`")
        return value

    def _kept(self, decision: Decision, value: Value, axes: tuple[ast.Binder, ...], env: Env) -> tuple[Term, Value]:
        if axes:
            assert isinstance(value, Mapped)
            with self.translator.each(axes, env) as (items, inner):
                keys = values.as_set(items)
                kept = Mapped(keys, self._kept(decision, values.entry(value, items.item), (), inner)[1])
            return values.equal(keys, value.keys), kept
        if decision.kind == "int" and isinstance(value, Term):
            return terms.TRUE, terms.floor(value)
        if decision.kind != "subset":
            return terms.TRUE, value
        assert isinstance(value, Collection) and isinstance(decision.find.type, ast.DomainType)
        pool = types.pool_of(self.translator, decision.find.type, env)
        guard = pool.guard & values.contains(value, pool.item)
        return terms.TRUE, self.log.ordered(Collection(pool.variables, guard, pool.item, True))

    def _permutation(self, decision: Decision, listed: Collection) -> tuple[Term, Value]:
        assert isinstance(decision.find.type, ast.DomainType)
        pool = types.pool_of(self.translator, decision.find.type, decision.env)
        complete = values.equal(values.as_set(listed), pool)
        items = values.opened(listed, [*pool.variables, *self.log.parameters])
        if values.is_distinct(items) and items.length is None:
            position = collections.place_function(self.log, items)[0]
            return complete, Mapped(pool, substitute(position, dict(zip(items.variables, pool.variables))), True)
        items = values.opened(collections.by_place(self.log, items), [*pool.variables, *self.log.parameters])
        other = values.opened(items, [*items.variables, *pool.variables, *self.log.parameters])
        repeats = items.guard & other.guard & values.equal(items.item, other.item)
        once = for_all(
            [*items.variables, *other.variables], implies(repeats, values.equal(items.variables, other.variables))
        )
        place = best(items.variables[0], items.guard & values.equal(items.item, pool.item), ZERO, ZERO)
        return complete & once, replace(Mapped(pool, place), is_permutation=True)

    def words(self) -> Scope:
        """`ALG` as it stands, `OPT` and `LP`."""

        def current(env: Env) -> Term:
            objective = self.problem.objective
            return ZERO if objective is None else self.translator.number(objective.value, Env(self.scope, env.store))

        return {"ALG": Computed(current), "OPT": Computed(lambda _: self.optimum), "LP": Computed(lambda _: self.lp)}
