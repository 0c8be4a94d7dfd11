"""`relax`, and what later steps read of it: `frac` from the optimal vertex, `dual` from the multipliers, and `LP`."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ...compiler.binding.binder import DataBinder
from ...compiler.binding.instance import Instance
from ...compiler.evaluation.environment import Decision, Scope, free_names, reads_decisions
from ...compiler.evaluation.evaluator import evaluate, evaluate_as
from ...compiler.ir.linear_exprs import TRUE, Lin
from ...compiler.lowering import lower
from ...compiler.lowering.inlining import Expander
from ...compiler.lowering.local_marginals import Tabulator, sums
from ...compiler.lowering.variables import Variables
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number, normalise
from ...compiler.runtime.values import Value, brief
from ...compiler.runtime.vectors import Array, Vec
from ...grammar import syntax as ast
from ...grammar.errors import Span, SpecError
from .run_state import DeadEnd, Relaxed, Run

_OPTIONS = ("", "subject_to", "level", "tolerance")  # The problem's name has none.


def _bound(data: Instance, other: ast.Problem, passed: Sequence[tuple[str, Value, Span]] = ()) -> Instance:
    """The other problem on the values that are passed. Its remaining givens are shared."""
    binder, names = DataBinder(other), {name for name, _, _ in passed}
    for name, value, where in passed:
        binder.supply(name, value, where)
    for name, value in data.givens.items():
        if name in binder.givens and name not in names:
            binder.adopt(name, value)
    return binder.finish()


def relax(run: Run, other: ast.Problem | None, arguments: Mapping[str, ast.Expr], scope: Scope) -> None:
    oracle, data = run.oracle, run.data
    passed = [(name, evaluate(node, scope), node.span) for name, node in arguments.items() if name not in _OPTIONS]
    if other is not None:
        data = _bound(data, other, passed) if passed else oracle.companion(data, other, _bound)
    level = evaluate_as(ops.whole, arguments["level"], scope) if "level" in arguments else 1
    tolerance = evaluate_as(ops.number, arguments["tolerance"], scope) if "tolerance" in arguments else None
    tolerance = tolerance if oracle.tolerance is None else oracle.tolerance
    if level < 1 or (tolerance is not None and tolerance < 0):
        raise SpecError("a level is at least 1, and a tolerance at least 0")
    if restricted := "subject_to" in arguments:
        model = lower(data, [(arguments["subject_to"], _names_of(data, run, scope))], level=level)
    else:
        model = lower(data, level=level) if passed else oracle.model(data, level)
    relaxation = oracle.relax(model, tolerance or None)
    if relaxation.status != "optimal":
        raise DeadEnd(f"the relaxation is {relaxation.status}")
    run.relaxed = _Solved(model, relaxation, restricted, level, tolerance or None)
    if not restricted and other is None:
        run.bounds.append(run.relaxed)


def _names_of(data: Instance, run: Run, scope: Scope) -> Scope:
    """After `relax(OTHER)`, its decisions and `let`s stand in for the problem's."""
    if data is run.data:
        return scope
    own = run.data.scope
    return {**scope, **{name: meaning for name, meaning in data.scope.items() if scope.get(name) is own.get(name)}}


class _Solved(Relaxed):
    @cached_property
    def values(self) -> list[Number]:
        """Of the decisions' variables, by node."""
        assert self.relaxation.point is not None
        return [1, *self.relaxation.point.take(slice(self.model.decision_columns)).tolist()]

    def has_columns(self, nodes: Array) -> Array:
        known = self.model.nodes
        return np.asarray(np.searchsorted(known, nodes) != np.searchsorted(known, nodes, "right"))

    @cached_property
    def _tabulator(self) -> Tabulator:
        return Tabulator(self.model.grounded, compact=False, most_decisions=1)

    def in_atoms(self, gate: int) -> list[tuple[int, Number]]:
        """A function of one finite decision is linear in that decision's variables."""
        table = self._tabulator.table(gate)
        if table is None:
            fix = "`relax(level = 2)` also gives a value to any expression in two decisions"
            raise SpecError("`frac` needs an atom, or an expression that is linear in atoms and numbers", None, fix)
        return list(zip(table.options[0] if table.options else [TRUE], table.values))

    @cached_property
    def rows_by_index(self) -> dict[tuple[str, Value], list[int]]:
        """A row goes by its binders' items, or by the names that they bind."""
        found: dict[tuple[str, Value], list[int]] = {}
        for each in self.model.grounded.requirements:
            named = [each.frame[name] for name in each.source.names] if len(each.literals) else []
            for columns in (each.items, named) if each.source.label and len(each.literals) else ():
                if all(column.known for column in columns) and all(getattr(c, "rational", True) for c in columns):
                    keys = zip(*(column.tolist() for column in columns)) if columns else [()]
                    for row, key in enumerate(keys, each.first):
                        rows = found.setdefault((each.source.label or "", key), [])
                        rows += [row] if row not in rows[-1:] else []
        return found

    @cached_property
    def rows_by_origin(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for row in np.flatnonzero(self.model.origin >= 0).tolist():
            found.setdefault(int(self.model.origin[row]), []).append(row)
        return found


def _solved(run: Run, word: str) -> _Solved:
    if not isinstance(run.relaxed, _Solved):
        raise SpecError(f"`{word}` needs a `relax` before it")
    return run.relaxed


def lp_value(run: Run) -> Number:
    """Of the plain relaxation, or of the other problem that was relaxed. Under a tolerance, its certified bound."""
    relaxed = run.relaxed
    if relaxed is None or relaxed.restricted or relaxed.level > 1:
        model = run.oracle.model(relaxed.model.data if relaxed else run.data)
        relaxation = run.oracle.relax(model, relaxed.tolerance if relaxed else None)
    else:
        relaxation = relaxed.relaxation
    if relaxation.status != "optimal" or relaxation.value is None:
        raise SpecError(f"`LP` has no value: the relaxation is {relaxation.status}")
    return relaxation.value if relaxation.bound is None else relaxation.bound


def frac(run: Run, call: ast.Call, scope: Scope) -> Number:
    solved = _solved(run, "frac")
    model, scope = solved.model, _names_of(solved.model.data, run, scope)
    node = _atom(call.arguments[0], scope, model.grounded.variables)
    if node is not None:
        return solved.values[node] if node else 0
    lin = model.grounded.linear(call.arguments[0], scope)
    lin = Expander(model.grounded.circuit).inline(model.lifted(lin) if model.lifted else lin)
    if (absent := ~solved.has_columns(lin.node)).any():
        lin = lin.replaced(absent, sums([solved.in_atoms(node) for node in lin.node[absent].tolist()]))
    point = solved.relaxation.point
    assert isinstance(point, Vec)
    return normalise(
        Lin(lin.start, np.searchsorted(model.nodes, lin.node), lin.coef, lin.const).values(point).tolist()[0]
    )


def _atom(node: ast.Expr, scope: Scope, variables: Mapping[str, Variables]) -> int | None:
    """The node of `x[i]`, `x[i] == c` or `e in x`, or 0 if it never holds. None for any other expression."""
    target, option, kinds = node, None, ("bool", "int", "real")
    if isinstance(node, ast.Compare) and node.ops in (("==",), ("in",)):
        target, option = node.operands if node.ops == ("==",) else node.operands[::-1]
        kinds = ("element",) * 3 if node.ops == ("==",) else ("subset",) * 3
    name, indices = (target.target, target.indices) if isinstance(target, ast.Index) else (target, ())
    decision = scope.get(name.id) if isinstance(name, ast.Name) else None
    if type(decision) is not Decision or decision.name not in variables:
        return None
    block = variables[decision.name]
    keys = block.domain.keys
    if block.domain.kind not in kinds or (keys is None) == bool(indices):
        return None
    if any(reads_decisions(free_names(part), scope) for part in (*indices, *([option] if option else ()))):
        return None
    entry = 0 if keys is None else keys.position([evaluate(index, scope) for index in indices])
    if entry < 0 or option is None:
        return None if entry < 0 else block.first + entry
    value = evaluate(option, scope)
    pool = block.domain.pool_list[entry]
    if isinstance(value, tuple) and pool.has_rows:
        return None
    return 0 if (position := pool.position(value)) < 0 else block.first + int(block.offsets[entry]) + position


def dual(run: Run, call: ast.Call, scope: Scope) -> Number:
    """Never negative on an inequality. On an equation, how the optimum moves as its right side rises."""
    solved, row = _solved(run, "dual"), call.arguments[0]
    label, indices = (row.target, row.indices) if isinstance(row, ast.Index) else (row, ())
    key, name = tuple(evaluate(index, scope) for index in indices), label.span.text
    found = solved.rows_by_index.get((name, key))
    if found is None and len(key) == 1 and isinstance(key[0], tuple):
        found = solved.rows_by_index.get((name, key[0]))
    if found is None:
        raise SpecError(f"`{name}` has no row {', '.join(map(brief, key))}")
    model, multipliers = solved.model, solved.relaxation.multipliers
    rows = [solved.rows_by_origin.get(origin, []) for origin in dict.fromkeys(found)]
    if multipliers is None or any(len(each) > 1 for each in rows) or any(lazy.origin in found for lazy in model.lazy):
        raise SpecError(f"`{name}` is not one linear row, so it has no single multiplier")
    signs = {row: -model.sign if model.equal[row] else 1 for each in rows for row in each}
    return normalise(sum(sign * multipliers.rows.at(row) for row, sign in signs.items()))
