"""The plain solve, and the certified bound that goes with an algorithm's run."""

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
from ...compiler.runtime.numbers import Number, normalise
from ...compiler.runtime.values import Table
from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError
from ..pipeline import Run, World, execute
from ..pipeline.local_ratio import greedy_prices
from ..pipeline.run_state import Payments
from .covering_duals import leaf_of

if TYPE_CHECKING:
    from .incumbent import Standing

_CHEAP_LP = 400_000  # Matrix entries.
_LP_SECONDS = 5
_MOST_EDGES = 50_000


def _cost(data: Instance, state: State) -> Number:
    try:
        return math.inf if data.violation(state) is not None else data.problem.sign * data.objective(state)
    except SpecError:
        return math.inf


def _answer(standing: "Standing") -> Answer:
    sign, notes = standing.model.sign, tuple(standing.notes)
    evidence = Evidence(STRONG, standing.proof, standing.model) if standing.proof else None
    if standing.state is None and (standing.proved or standing.settled):
        by_solver = notes or ("that no solution exists is the solver's word",)
        return Answer("infeasible", evidence=evidence) if standing.proved else Answer("infeasible", notes=by_solver)
    claimed = standing.cost if standing.settled else min(standing.claimed, standing.cost)
    answer = Answer(
        bound=normalise(sign * standing.least) if evidence else None,
        evidence=evidence,
        solver_bound=normalise(sign * claimed) if abs(claimed) != math.inf and claimed >= standing.least else None,
        notes=notes,
    )
    if standing.state is None:
        return answer
    answer = replace(answer, status="feasible", state=standing.state, value=sign * standing.cost)
    if standing.proved or standing.settled:
        return replace(answer, status="optimal", optimal_by="certificate" if standing.proved else "solver")
    return answer


class _Progress:
    """Puts each new solution into the model, and reports it. What the checker has yet to confirm is held back."""

    def __init__(self, tell: Callable[[Answer], None]) -> None:
        self.tell = tell
        self.seen: State | None = None

    def __call__(self, standing: "Standing") -> None:
        if standing.state is not None and (standing.state is not self.seen or standing.cost < standing.least):
            require_solution(standing.model, standing.state, standing.cost, standing.least)
        self.seen = standing.state
        answer = _answer(standing)
        if not standing.proved:
            self.tell(answer)
        elif answer.state is not None:
            self.tell(replace(answer, status="feasible", optimal_by=None))


def _without_a_model(
    data: Instance,
    algorithms: Sequence[ast.Algorithm],
    deadline: float,
    seed: int,
    why: str,
    tell: Callable[[Answer], None],
) -> Answer | None:
    """The best that the algorithms find by themselves, where the model is too large to build."""
    best, least, notes = None, math.inf, (f"only the problem's algorithms ran, since {why}",)
    for algorithm in algorithms:
        try:
            state = execute(algorithm, data, {}, World(seed)).state if time.monotonic() < deadline else None
        except SpecError:
            continue
        if state is not None and (cost := _cost(data, state)) < least:
            least = cost
            tell(best := Answer("feasible", state, data.problem.sign * cost, notes=notes))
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
    from .iis import conflict
    from .incumbent import Standing
    from .portfolio import Search

    deadline, tell = time.monotonic() + time_limit, report or (lambda _: None)
    try:
        compact = lower(data, compact=True)
    except LimitError as error:
        if (found := _without_a_model(data, algorithms, deadline, seed, error.cause, tell)) is None:
            raise
        return found
    model = strengthened(compact)
    standing = Standing(model, partial(_cost, data), _Progress(tell))
    search = Search(standing, deadline, seed, prove)
    search.run(algorithms)
    if search.tree.unbounded and standing.state is None:
        # With rational data, any one solution and the relaxation's ray give solutions without end.
        aimless = replace(model, objective=model.objective * 0, constant=0)
        standing = Standing(aimless, lambda state: math.inf if _cost(data, state) == math.inf else 0)
        Search(standing, deadline, seed, prove).run()
        if standing.state is None and not (standing.proved or standing.settled):
            return Answer(notes=("the relaxation is unbounded, so the problem is unbounded or infeasible",))
    if search.tree.unbounded and standing.state is not None:
        return Answer("unbounded")
    answer = confirmed(_answer(standing), rebind)
    if answer.status == "feasible" and search.tree.finished and model.strict.any():
        return replace(answer, notes=(*answer.notes, "the optimum is approached but not attained"))
    if answer.status != "infeasible":
        return answer
    tell(answer)
    rows, minimal = conflict(compact, deadline)
    return replace(
        answer, conflict=rows, notes=answer.notes + (() if minimal else ("the conflict may have spare rows",))
    )


def _leaves(run: Run) -> Iterator[tuple[Model, int, Leaf]]:
    """What the run itself left behind: each with its model, and that model's level."""
    for each in run.bounds:
        if isinstance(each, Payments):
            yield (model := run.world.model(run.data)), 1, leaf_of(model, each)
        elif each.relaxation.multipliers is not None:
            yield each.model, each.level, Leaf.of(each.relaxation.multipliers)
    if not run.bounds and (prices := greedy_prices(run.world.grounded(run.data), run.state)):
        yield (model := run.world.model(run.data)), 1, leaf_of(model, prices)


def _root_bound(compact: Model, deadline: float) -> tuple[Number, Evidence]:
    model = strengthened(compact)
    if len(model.rows.node) + model.size > _CHEAP_LP or time.monotonic() > deadline:
        return least_cost(model, [NO_MULTIPLIERS]), Evidence(STRONG, [NO_MULTIPLIERS], model)
    from .branch_and_bound import Tree
    from .incumbent import Standing

    standing = Standing(model, lambda _: math.inf)
    (tree := Tree(standing)).ascend(deadline)
    tree.relax_root(deadline)
    return standing.least, Evidence(STRONG, standing.proof, model)


def _has_huge_graph_rows(data: Instance) -> bool:
    """Rows that are far too many to separate: the objective's own range is all that is cheap to know."""
    called = {name for each in data.problem.all(ast.Require) for name in free_names(each)}
    size = sum(len(value) for value in data.givens.values() if isinstance(value, Table))
    return size > _MOST_EDGES and not called.isdisjoint(ON_DECIDED_EDGES)


def _suffices(run: Run, least: Number, value: Number) -> bool:
    """Whether the run's own bound spares an LP. The larger the model, the weaker it may be."""
    entries = len(run.world.model(run.data).rows.node)
    if entries > _CHEAP_LP:
        return True
    slack = abs(value) * Fraction(1, 2) if entries > _CHEAP_LP / 10 else 0
    return bool(least >= run.data.problem.sign * value - slack)


def bound_of_run(run: Run, value: Number, time_limit: float) -> tuple[Number, Evidence] | None:
    """The best certified bound that is cheap to get. None if there is none, as when the problem has no linear form."""
    data, deadline = run.data, time.monotonic() + min(time_limit, _LP_SECONDS)
    sign, found = data.problem.sign, []
    try:
        if not run.bounds and _has_huge_graph_rows(data):
            members = tuple(each for each in data.problem.members if not isinstance(each, ast.Require))
            least = least_cost(lower(replace(data, problem=replace(data.problem, members=members))), [NO_MULTIPLIERS])
            return None if abs(least) == math.inf else (normalise(sign * least), Evidence("level 1", [NO_MULTIPLIERS]))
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
    return None if evidence is None or abs(least) == math.inf else (normalise(sign * least), evidence)
