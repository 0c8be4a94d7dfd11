"""Reads an expression as linear in the atoms of the decisions, or as a clause of them.

It follows "What `LP` means" in docs/language.md. Where the real relaxation is stronger, what is read here still holds.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ....compiler.evaluation.environment import free_names
from ....compiler.evaluation.row_sources import RowSource
from ....grammar import syntax as ast
from ..logic import logic_terms as terms
from ..logic.binders import total_over
from ..logic.logic_terms import ONE, REAL, TRUE, ZERO, Term, Unsupported, add_all, all_of, if_else, indicator
from ..semantics import abstract_values as values
from ..semantics import collection_terms as collections
from ..semantics import declared_types as types
from ..semantics.abstract_values import Collection, Mapped, Value
from ..semantics.expression_terms import Cell, Computed, Deferred, Env, Routine, located
from .problem_model import Decision, ProblemModel

Share = Callable[[Decision, Sequence[Term]], Term]  # The value of a variable of the LP, by its keys and its option.


class NotLinear(Unsupported):
    def __init__(self) -> None:
        super().__init__("this is neither linear in the decisions nor a clause of them")


@dataclass(frozen=True)
class _Entry:
    decision: Decision
    key: tuple[Term, ...]
    typical: Value  # Some value of this entry.
    pool: Collection | None


@dataclass(frozen=True)
class Gate:
    """For each value of the `variables` on this path, the objective has `value` in place of a clause."""

    variables: tuple[Term, ...]
    path: Term
    value: Term
    literals: Term  # Their sum.


class LinearForms:
    """With `covering`, every atom must be an element of a subset, and none may be negated."""

    def __init__(self, model: ProblemModel, share: Share, covering: bool = False) -> None:
        self.model, self.translator, self.log = model, model.translator, model.log
        self.share, self.covering = share, covering
        self.bounding = False  # Whether a clause may stand for a variable that it bounds.
        self.gates: list[Gate] = []

    def _decides(self, node: ast.Node, env: Env) -> bool:
        for name in free_names(node):
            meaning = env.scope.get(name)
            if isinstance(meaning, Cell) and meaning.find is not None:
                return True
            if name in ("ALG", "gain", "fits") and isinstance(meaning, Computed | Routine):
                return True
            if isinstance(meaning, Deferred) and self._decides(meaning.body, Env(meaning.scope, {})):
                return True
            definition = getattr(env.scope.get(f"{name}()"), "definition", None)
            if definition is not None and self._decides(definition[0].body, Env(definition[1], {})):
                return True
        return False

    def _data(self, node: ast.Expr, env: Env) -> Value:
        if self._decides(node, env):
            raise NotLinear
        return self.translator.assigned(node, env)

    def _inlined(self, node: ast.Expr, env: Env) -> tuple[ast.Expr, Env]:
        if isinstance(node, ast.Name) and isinstance(meaning := env.scope.get(node.id), Deferred):
            return self._inlined(meaning.body, Env(meaning.scope, env.store))
        routine = self.translator.routine(node, env.scope) if isinstance(node, ast.Call) else None
        if isinstance(node, ast.Call) and routine is not None and routine.definition is not None:
            let, scope = routine.definition
            arguments = dict(zip(let.parameters or (), (self._data(each, env) for each in node.arguments)))
            return self._inlined(let.body, Env({**scope, **arguments}, env.store))
        return node, env

    def _entry(self, node: ast.Expr, env: Env, *kinds: str) -> _Entry | None:
        name, indices = (node.target, node.indices) if isinstance(node, ast.Index) else (node, ())
        cell = env.scope.get(name.id) if isinstance(name, ast.Name) else None
        if not isinstance(cell, Cell) or cell.find is None or bool(indices) != bool(cell.find.axes):
            return None
        decision = self.model.decisions[cell.name]
        if decision.kind not in kinds:
            return None
        typical, inner = self.translator.optimum[cell], decision.env
        parts: tuple[Term, ...] = ()
        if isinstance(typical, Mapped) and indices:
            given = [self._data(each, env) for each in indices]
            whole = collections.key_of(self.log, typical, given)
            typical, parts = collections.index(self.log, typical, given, node), tuple(values.leaves(whole))
            for binder, item in zip(
                cell.find.axes, whole if isinstance(whole, tuple) and cell.find.axes[1:] else [whole]
            ):
                inner = inner.naming(self.translator.bound(binder.pattern, item))
        kind = decision.find.type
        pool = types.pool_of(self.translator, kind, inner) if isinstance(kind, ast.DomainType) else None
        return _Entry(decision, parts, typical, pool)

    def _option(self, entry: _Entry, option: Value) -> Term:
        assert entry.pool is not None
        if values.type_of(option) != values.type_of(entry.pool.item):
            raise NotLinear
        share = self.share(entry.decision, [*entry.key, *values.leaves(option)])
        return if_else(values.contains(entry.pool, option), share, ZERO)

    def _negated(self, share: Term) -> Term:
        if self.covering:
            raise Unsupported("a row that more elements can break is no covering row")
        return ONE - share

    def atom(self, node: ast.Expr, env: Env) -> Term:
        node, env = self._inlined(node, env)
        if isinstance(node, ast.Unary) and node.op == "not":
            return self._negated(self.atom(node.operand, env))
        if isinstance(node, ast.Compare) and len(node.ops) == 1:
            return self._comparison(node.ops[0], node.operands[0], node.operands[1], env)
        if (entry := self._entry(node, env, "bool")) is None or self.covering:
            raise NotLinear
        return self.share(entry.decision, entry.key)

    def _comparison(self, op: str, left: ast.Expr, right: ast.Expr, env: Env) -> Term:
        if op in ("<=", ">="):  # Only places of a permutation get this far.
            return self._negated(self._comparison(">" if op == "<=" else "<", left, right, env))
        if op in ("not in", "!="):
            return self._negated(self._comparison("in" if op == "not in" else "==", left, right, env))
        if op == "in" and (entry := self._entry(right, env, "subset")) is not None:
            return self._option(entry, self._data(left, env))
        for one, other in [(left, right), (right, left)] if op == "==" and not self.covering else ():
            if (entry := self._entry(one, env, "element")) is not None:
                return self._option(entry, self._data(other, env))
        if op in ("<", ">") and isinstance(left, ast.Index) and isinstance(right, ast.Index) and not self.covering:
            one_entry, other_entry = (self._entry(each.target, env, "permutation") for each in (left, right))
            if one_entry is not None and other_entry is not None and one_entry.decision is other_entry.decision:
                pair = [self._data(each.indices[0], env) for each in ((left, right) if op == "<" else (right, left))]
                for item, side in zip(pair, (left, right)):
                    collections.index(self.log, one_entry.typical, [item], side)
                return if_else(values.equal(*pair), ZERO, self.share(one_entry.decision, [*values.leaves(tuple(pair))]))
        raise NotLinear

    @contextmanager
    def _each(self, node: ast.Generator, env: Env) -> Iterator[tuple[Collection, Env, list[Term]]]:
        """The items that data allows, and the value of each atom that also decides whether an item counts."""
        chosen = [binder for binder in node.binders if self._decides(binder.source, env)]
        filters = (
            node.condition.operands
            if isinstance(node.condition, ast.Logic) and node.condition.op == "and"
            else [node.condition]
        )
        if chosen[1:] or (chosen and chosen[0] is not node.binders[-1]):
            raise NotLinear
        with self.translator.each([b for b in node.binders if b not in chosen], env) as (outer, inner):
            entry = self._entry(chosen[0].source, inner, "subset") if chosen else None
            if chosen and entry is None:
                raise NotLinear
            pool = Collection((), TRUE, (), False) if entry is None or entry.pool is None else entry.pool
            with self.log.binding(pool.variables, pool.guard, "element"):
                inner = inner.naming(self.translator.bound(chosen[0].pattern, pool.item)) if chosen else inner
                passes, atoms = TRUE, [] if entry is None else [self._option(entry, pool.item)]
                for part in filter(None, filters):
                    with self.log.under(passes):
                        if self._decides(part, inner):
                            atoms.append(self.literal(part, inner))
                        else:
                            passes &= self.translator.truth(part, inner)
                with self.log.under(passes):
                    yield collections.combinations([outer, pool], passes), inner, atoms

    def literal(self, node: ast.Expr, env: Env) -> Term:
        """An atom; or, in an objective, a clause or its negation, as a variable between 0 and 1."""
        try:
            return self.atom(node, env)
        except NotLinear:
            if not self.bounding:
                raise
        return self._gate(node, env)

    def _gate(self, node: ast.Expr, env: Env) -> Term:
        try:
            literals, holds = self.clause(node, env), True
        except NotLinear:
            literals, holds = self.clause(node, env, False), False
        z = self.log.new("clause", REAL)
        self.gates.append(Gate(tuple(self.log.parameters), self.log.path, z, literals))
        return z if holds else ONE - z

    def clause(self, node: ast.Expr, env: Env, holds: bool = True) -> Term:
        """The sum of the literals of the clause that says that the node holds, or else that it does not."""
        if not self._decides(node, env):
            truth = self.translator.truth(node, env)
            return indicator(truth if holds else ~truth)
        node, env = self._inlined(node, env)
        if isinstance(node, ast.Unary) and node.op == "not":
            return self.clause(node.operand, env, not holds)
        if isinstance(node, ast.Logic) and node.op == ("or" if holds else "and"):
            return add_all(self.clause(operand, env, holds) for operand in node.operands)
        if isinstance(node, ast.Logic) and node.op == "implies" and holds:
            return self.clause(node.operands[0], env, False) + self.clause(node.operands[1], env)
        generator = node.arguments[0] if isinstance(node, ast.Call) and node.arguments else None
        if isinstance(generator, ast.Generator) and self.translator.is_builtin(
            node, env.scope, "any" if holds else "all"
        ):
            return self._some(generator, env, holds)
        return self.atom(node, env) if holds else self._negated(self.atom(node, env))

    def _some(self, generator: ast.Generator, env: Env, holds: bool) -> Term:
        bounding, self.bounding = self.bounding, False
        try:
            with self._each(generator, env) as (items, inner, atoms):
                if atoms[1:] or (atoms and self._decides(generator.body, inner)):
                    raise NotLinear
                body = self.clause(generator.body, inner, holds) * (atoms[0] if atoms else ONE)
        finally:
            self.bounding = bounding
        return total_over(items.variables, items.guard, body)

    def linear(self, node: ast.Expr, env: Env) -> Term:
        if not self._decides(node, env):
            return self.translator.number(node, env)
        node, env = self._inlined(node, env)
        if isinstance(node, ast.Unary) and node.op == "-":
            return -self.linear(node.operand, env)
        if isinstance(node, ast.Binary):
            return self._binary(node, env)
        if isinstance(node, ast.IfElse):
            return self._cases(node, env)
        if isinstance(node, ast.Call) and self.translator.is_builtin(node, env.scope, "sum", "count"):
            return self._sum(node, env)
        entry = self._entry(node, env, "int", "real")
        if entry is not None:
            return self.share(entry.decision, entry.key)
        is_lookup = isinstance(node, ast.Index) and not self._decides(node.target, env) and not self.covering
        return self._looked_up(node, env) if isinstance(node, ast.Index) and is_lookup else self.literal(node, env)

    def _looked_up(self, node: ast.Index, env: Env) -> Term:
        """Data at an index that one choice gives: each option's entry, times that option's variable."""
        chosen, *others = (index for index in node.indices if self._decides(index, env))
        entry = self._entry(chosen, env, "element")
        if others or entry is None or entry.pool is None:
            raise NotLinear
        pool = entry.pool
        with self.log.binding(pool.variables, pool.guard, "option"):
            indices = [pool.item if index is chosen else self._data(index, env) for index in node.indices]
            value = collections.index(self.log, self._data(node.target, env), indices, node)
            weighted = self.translator.as_number(value, node) * self._option(entry, pool.item)
        return total_over(pool.variables, pool.guard, weighted)

    def _binary(self, node: ast.Binary, env: Env) -> Term:
        left, right = (self._decides(side, env) for side in (node.left, node.right))
        if not (node.op in ("+", "-") or (node.op == "*" and not (left and right)) or (node.op == "/" and not right)):
            raise NotLinear
        found = self.translator.operate(node.op, self.linear(node.left, env), self.linear(node.right, env), node)
        assert isinstance(found, Term)
        return found

    def _cases(self, node: ast.IfElse, env: Env) -> Term:
        if not self._decides(node.condition, env):
            case = self.translator.truth(node.condition, env)
            return if_else(case, self.linear(node.then, env), self.linear(node.otherwise, env))
        if self.covering:
            raise NotLinear
        then, otherwise = (self.translator.as_number(self._data(x, env), x) for x in (node.then, node.otherwise))
        return otherwise + self.atom(node.condition, env) * (then - otherwise)

    def _sum(self, node: ast.Call, env: Env) -> Term:
        argument = node.arguments[0]
        if not isinstance(argument, ast.Generator):
            return self._sum_of_decision(node, env)
        with self._each(argument, env) as (items, inner, atoms):
            if atoms[1:] or (self._decides(argument.body, inner) and (atoms or node.function == "count")):
                raise NotLinear
            body = ONE if node.function == "count" else self.linear(argument.body, inner)
        return total_over(items.variables, items.guard, body * (atoms[0] if atoms else ONE))

    def _sum_of_decision(self, node: ast.Call, env: Env) -> Term:
        argument = node.arguments[0]
        entry = self._entry(argument, env, "subset") if node.function == "count" else None
        if entry is not None and entry.pool is not None:
            return total_over(entry.pool.variables, entry.pool.guard, self._option(entry, entry.pool.item))
        cell = env.scope.get(argument.id) if isinstance(argument, ast.Name) and node.function == "sum" else None
        typical = self.translator.optimum.get(cell) if isinstance(cell, Cell) else None
        if not isinstance(cell, Cell) or not isinstance(typical, Mapped):
            raise NotLinear
        decision, keys = self.model.decisions[cell.name], values.opened(typical.keys, self.log.parameters)
        if decision.kind not in ("bool", "int", "real"):
            raise NotLinear
        return total_over(keys.variables, keys.guard, self.share(decision, keys.variables))

    def row(self, node: ast.Expr, env: Env) -> Term:
        """What the relaxation keeps of a row."""
        try:
            return self.clause(node, env) >= ONE
        except NotLinear:
            node, env = self._inlined(node, env)
        if isinstance(node, ast.Logic) and node.op == "and":
            return all_of(self.row(operand, env) for operand in node.operands)
        if self.translator.is_builtin(node, env.scope, "forest", "acyclic", "connects"):
            return TRUE
        if not isinstance(node, ast.Compare) or not set(node.ops) <= {"<", "<=", "==", ">=", ">"}:
            raise NotLinear
        sides = [self.linear(operand, env) for operand in node.operands]
        return all_of(_relaxed(op, one, other) for op, one, other in zip(node.ops, sides, sides[1:]))

    def each_row(self, source: RowSource, read: Callable[[ast.Expr, Env], Term]) -> tuple[Collection, Term]:
        env = Env(self.model.scope, {})
        with located(source.condition):
            if source.generator is None:
                return Collection((), TRUE, (), False), read(source.condition, env)
            with self._each(source.generator, env) as (items, inner, atoms):
                if atoms:
                    raise NotLinear
                return items, read(source.generator.body, inner)

    def objective(self) -> Term:
        objective = self.model.problem.objective
        if objective is None:
            return ZERO
        with located(objective.value):
            return self.linear(objective.value, Env(self.model.scope, {}))


def _relaxed(op: str, one: Term, other: Term) -> Term:
    if op == "==":
        return terms.equal(one, other)
    return one <= other if op[0] == "<" else one >= other
