"""Takes an instance, and gives its best solution and certified bound.

It also gives a certified bound for an algorithm's run.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ...certificates.answer import Answer, Evidence
from ...certificates.confirmation import confirmed
from ...certificates.formulations import STRONG, require_solution, strengthened
from ...certificates.proof_tree import NO_MULTIPLIERS, Leaf, least_cost
from ...compiler.binding.instance import Instance, State
from ...compiler.columnar.column_ops import ON_DECIDED_EDGES
from ...compiler.evaluation.environment import free_names
from ...compiler.lowering import Model, lower
from ...compiler.runtime.numbers import ExtendedNumber, Number, Rational, absolute, normalise
from ...compiler.runtime.operators import rational
from ...compiler.runtime.values import Table
from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError
from ..pipeline import Oracle, Run, execute
from ..pipeline.local_ratio import greedy_prices
from ..pipeline.run_state import Payments
from .covering_duals import leaf_of

if TYPE_CHECKING:
    from .incumbent import SearchState

_CHEAP_LP = 400_000  # Matrix entries.
_LP_SECONDS = 5
_MOST_EDGES = 50_000
_MOST_OPTIONS = 3_000_000


def _cost(data: Instance, state: State) -> ExtendedNumber:
    try:
        return math.inf if data.violation(state) is not None else data.problem.sign * data.objective(state)
    except SpecError:
        return math.inf


def _in_objective(sign: int, cost: ExtendedNumber) -> Rational | None:
    """A cost as a value of the objective, unless it is infinite."""
    return None if isinstance(cost, float) else normalise(sign * rational(cost))


def _answer(search: "SearchState") -> Answer:
    sign, notes = search.model.sign, tuple(search.notes)
    evidence = Evidence(STRONG, search.proof, search.model) if search.proof else None
    if search.incumbent is None and (search.gap_closed or search.exhausted):
        by_solver = notes or ("that no solution exists is the solver's word",)
        return Answer("infeasible", evidence=evidence) if search.gap_closed else Answer("infeasible", notes=by_solver)
    solver_bound = search.cost if search.exhausted else min(search.solver_bound, search.cost)
    answer = Answer(
        bound=_in_objective(sign, search.dual_bound) if evidence else None,
        evidence=evidence,
        solver_bound=_in_objective(sign, solver_bound) if solver_bound >= search.dual_bound else None,
        notes=notes,
    )
    if search.incumbent is None:
        return answer
    answer = replace(answer, status="feasible", state=search.incumbent, value=_in_objective(sign, search.cost))
    if search.gap_closed or search.exhausted:
        return replace(answer, status="optimal", optimal_by="certificate" if search.gap_closed else "solver")
    return answer


def _reporter(tell: Callable[[Answer], None]) -> Callable[["SearchState"], None]:
    """Puts each new incumbent into the model, and reports it. What the checker has yet to confirm is held back."""
    seen = None

    def changed(search: "SearchState") -> None:
        nonlocal seen
        if search.incumbent is not None and (search.incumbent is not seen or search.cost < search.dual_bound):
            require_solution(search.model, search.incumbent, search.cost, search.dual_bound)
        seen, answer = search.incumbent, _answer(search)
        if seen is not None or not search.gap_closed:
            tell(replace(answer, status="feasible", optimal_by=None) if search.gap_closed else answer)

    return changed


def _without_a_model(
    data: Instance,
    algorithms: Sequence[ast.Algorithm],
    deadline: float,
    seed: int,
    why: str,
    tell: Callable[[Answer], None],
) -> Answer | None:
    """The best that the algorithms find by themselves, where the model is too large to build."""
    least: ExtendedNumber = math.inf
    best, notes = None, (f"only the problem's algorithms ran, since {why}",)
    for algorithm in algorithms:
        try:
            state = execute(algorithm, data, {}, Oracle(seed)).state if time.monotonic() < deadline else None
        except SpecError:
            continue
        if state is not None and (cost := _cost(data, state)) < least:
            least = cost
            tell(best := Answer("feasible", state, data.objective(state), notes=notes))
    return best


def solve(
    data: Instance,
    algorithms: Sequence[ast.Algorithm],
    time_limit: float,
    seed: int = 0,
    prove: bool = False,
    report: Callable[[Answer], None] | None = None,
    rebind: Callable[[], Instance] | None = None,
) -> Answer:
    """The best solution and bound within the time limit. `report` gets each improvement on the way.

    With `prove`, the solver's word ends nothing: the search goes on until a certificate shows the optimum.
    `rebind` is as for `confirmed`.
    """
    from .iis import find_iis
    from .incumbent import SearchState
    from .portfolio import Portfolio

    deadline, tell = time.monotonic() + time_limit, report or (lambda _: None)
    try:
        compact = lower(data, compact=True)
    except LimitError as error:
        if (found := _without_a_model(data, algorithms, deadline, seed, error.cause, tell)) is None:
            raise
        return found
    model = strengthened(compact)
    search = SearchState(model, partial(_cost, data), _reporter(tell))
    portfolio = Portfolio(search, deadline, seed, prove)
    portfolio.run(algorithms)
    if portfolio.tree.unbounded and search.incumbent is None:
        # With rational data, any one solution and the relaxation's ray give solutions without end.
        aimless = replace(model, objective=model.objective * 0, constant=0)
        search = SearchState(aimless, lambda state: math.inf if _cost(data, state) == math.inf else 0)
        Portfolio(search, deadline, seed, prove).run()
        if search.incumbent is None and not (search.gap_closed or search.exhausted):
            return Answer(notes=("the relaxation is unbounded, so the problem is unbounded or infeasible",))
    if portfolio.tree.unbounded and search.incumbent is not None:
        return Answer("unbounded")
    answer = confirmed(_answer(search), rebind)
    if answer.status == "feasible" and portfolio.tree.finished and model.strict.any():
        return replace(answer, notes=(*answer.notes, "the optimum is approached but not attained"))
    if answer.status != "infeasible":
        return answer
    tell(answer)
    rows, minimal = find_iis(compact, deadline)
    return replace(
        answer, conflict=rows, notes=answer.notes + (() if minimal else ("the conflict may have spare rows",))
    )


def _leaves(run: Run) -> Iterator[tuple[Model, int, Leaf]]:
    """What the run itself left behind: each with its model, and that model's level."""
    for each in run.bounds:
        if isinstance(each, Payments):
            yield (model := run.oracle.model(run.data)), 1, leaf_of(model, each)
        elif each.relaxation.multipliers is not None:
            yield each.model, each.level, Leaf.of(each.relaxation.multipliers)
    if not run.bounds and (prices := greedy_prices(run.oracle.grounded(run.data), run.state)):
        yield (model := run.oracle.model(run.data)), 1, leaf_of(model, prices)


def _root_bound(compact: Model, deadline: float) -> tuple[ExtendedNumber, Evidence]:
    model = strengthened(compact)
    if len(model.rows.node) + model.size > _CHEAP_LP or time.monotonic() > deadline:
        return least_cost(model, [NO_MULTIPLIERS]), Evidence(STRONG, [NO_MULTIPLIERS], model)
    from .branch_and_bound import Tree
    from .incumbent import SearchState

    search = SearchState(model, lambda _: math.inf)
    (tree := Tree(search)).ascend(deadline)
    tree.relax_root(deadline)
    return search.dual_bound, Evidence(STRONG, search.proof or [NO_MULTIPLIERS], model)


def _options_in_all(data: Instance) -> int:
    """The columns that the choices alone would need."""
    return sum(len(pool) for domain in data.domains.values() if domain.kind == "element" for pool in domain.pool_list)


def _has_huge_graph_rows(data: Instance) -> bool:
    """Rows that are far too many to separate: the objective's own range is all that is cheap to know."""
    called = {name for each in data.problem.all(ast.Require) for name in free_names(each)}
    size = sum(len(value) for value in data.givens.values() if isinstance(value, Table))
    return size > _MOST_EDGES and not called.isdisjoint(ON_DECIDED_EDGES)


def _suffices(run: Run, least: ExtendedNumber, value: Number) -> bool:
    """Whether the run's own bound spares an LP. The larger the model, the weaker it may be."""
    entries = len(run.oracle.model(run.data).rows.node)
    if entries > _CHEAP_LP:
        return True
    slack = absolute(value) * Fraction(1, 2) if entries > _CHEAP_LP / 10 else 0
    return bool(least >= run.data.problem.sign * value - slack)


def bound_of_run(run: Run, value: Number, time_limit: float) -> tuple[Rational, Evidence] | None:
    """The best certified bound that is cheap to get. None if there is none, as when the problem has no linear form."""
    data, deadline = run.data, time.monotonic() + min(time_limit, _LP_SECONDS)
    sign, found = data.problem.sign, list[tuple[ExtendedNumber, Evidence]]()
    try:
        if not run.bounds and _options_in_all(data) > _MOST_OPTIONS:
            return None
        if not run.bounds and _has_huge_graph_rows(data):
            members = tuple(each for each in data.problem.members if not isinstance(each, ast.Require))
            least = least_cost(lower(replace(data, problem=replace(data.problem, members=members))), [NO_MULTIPLIERS])
            return (
                None
                if (bound := _in_objective(sign, least)) is None
                else (bound, Evidence("level 1", [NO_MULTIPLIERS]))
            )
        for model, level, leaf in _leaves(run):
            found.append((least_cost(model, [leaf]), Evidence(f"level {level}", [leaf], model)))
        relaxed = not all(isinstance(each, Payments) for each in run.bounds)
        if not (relaxed or (found and _suffices(run, max(least for least, _ in found), value))):
            found.append(_root_bound(lower(data, compact=True), deadline))
    except SpecError:
        pass
    least, evidence = max(found, key=lambda each: each[0], default=(-math.inf, None))
    if evidence and evidence.model:
        require_solution(evidence.model, run.state, sign * value, least)
    return None if evidence is None or (bound := _in_objective(sign, least)) is None else (bound, evidence)
