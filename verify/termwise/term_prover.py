"""Takes claims on a separable problem, and proves them for every size, by induction on the number of terms.

The base is that the lemmas hold of each term, at any feasible LP point. The step is that they survive addition.
"""

import itertools
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Literal, TypeVar

from ...backends.pipeline import Infeasible, execute, mean
from ...backends.pipeline.interpreter import arguments_of
from ...backends.registry import Refusal, lookup
from ...compiler.binding.binder import DataBinder
from ...compiler.binding.instance import Instance
from ...compiler.evaluation.environment import FUNCTIONS, Scope, free_names
from ...compiler.evaluation.evaluator import evaluate, holds
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number, Undecided
from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..families.generation import finished, is_unbounded
from ..goals.goal import Goal
from ..optimum.symbolic_opt import Optimum
from ..optimum.symbolic_oracle import AnyPoint, Shared
from ..symbolic.formulas import ANY_SIGN, NOT_NEGATIVE
from ..symbolic.path_explorer import Branch, GaveUp, NeedsValue, Path
from ..symbolic.smt_solver import OutOfTime
from ..symbolic.symbolic_number import identity, relation, unknown
from ..verdicts import Coverage
from .decomposition import Piece, Pieces, Structures, gathered, written
from .locality import PLAIN, NotLocal
from .plans import Plan, plans_for
from .separability import Shape

TRUSTED_BY_TERMS = "that an instance is the sum of its terms, and a step that keeps the better loses nothing"
Status = Literal["held", "infeasible", "assumed_away"]
T = TypeVar("T")
Totals = dict[str, Number]
_PRECEDENCE: tuple[Status, ...] = ("held", "infeasible", "assumed_away")


def prove_by_terms(
    goal: Goal, claims: Sequence[ast.Expr], path: Path, progress: Callable[[], object]
) -> tuple[Coverage, int]:
    """What is covered, and how many kinds of term there are. Raises `NotLocal` if this proves nothing."""
    family = goal.owner
    if goal.reduction or not isinstance(family, ast.Family) or not (goal.call or is_unbounded(family)):
        raise NotLocal("none does for a reduction or a lemma")
    shape = Shape(family.problem.target, lookup)
    own = {line.name for line in family.members if isinstance(line, ast.Let | ast.Vary)}
    own = own.difference(given.name for given in shape.problem.all(ast.Given))
    read = sorted(own & free_names(goal.own_claim)) if goal.own_claim else []
    if shape.names.keys() & read:
        raise NotLocal("a name of the family hides one of the problem")
    plans, obstacles = list(plans_for(goal, claims, shape, dict.fromkeys(read, PLAIN))), []
    with _as_obstacle():
        pieces, structures = gathered(shape, family, read, path, progress)
    end, first_round = path.solver.deadline, len(plans) if len(plans) > 1 else 0
    for turn, plan in enumerate(plans):  # Each has a share of the time first, so that a slow one keeps no other out.
        path.solver.deadline = (2 * time.monotonic() + end) / 3 if turn < first_round else end
        try:
            with _as_obstacle():
                return _Proof(shape, plan, path).coverage(pieces, structures, progress), len(pieces)
        except NotLocal as obstacle:
            if turn < first_round and time.monotonic() > path.solver.deadline:
                plans.append(plan)
            else:
                obstacles.append(obstacle)
    raise obstacles[0]


@contextmanager
def _as_obstacle() -> Iterator[None]:
    try:
        yield
    except (OutOfTime, GaveUp, NeedsValue, Undecided, SpecError, Infeasible) as error:
        cause = error.cause if isinstance(error, SpecError) else str(error) or "time ran out"
        raise NotLocal(f"one term was not settled: {cause}") from None


class _Proof:
    def __init__(self, shape: Shape, plan: Plan, path: Path) -> None:
        self.shape, self.plan, self.path = shape, plan, path
        self.sign = shape.problem.sign
        self.paths = 0
        self._negative: set[tuple[Plan, str]] = set()  # The totals of which some term may be below zero.
        self._algorithms: dict[tuple[Plan, bool], ast.Algorithm] = {}

    def coverage(self, pieces: Pieces, structures: Structures, progress: Callable[[], object]) -> Coverage:
        statuses, coverage = {}, Coverage()
        for key, piece in pieces.items():
            statuses[key] = self.check(piece)
            progress()
        for key, piece in pieces.items():
            if not piece.base and "held" in statuses[key]:
                self.close(piece)
        for branches in structures:
            ends = [max(min(map(_PRECEDENCE.index, statuses[key])) for key in keys) if keys else 2 for keys in branches]
            name = ("structures", "infeasible", "assumed_away")[min(ends, default=2)]
            setattr(coverage, name, getattr(coverage, name) + 1)
        return replace(coverage, paths=self.paths)

    def _instances(self, piece: Piece) -> Iterator[Instance | None]:
        def data() -> Instance | None:
            for fact in piece.facts:
                self.path.assume(fact)
            binder = DataBinder(self.shape.problems[piece.base])
            for name, value in piece.givens.items():
                binder.supply(name, value)
            return finished(binder)

        self.path.restart()
        return self.path.branches(data)

    def check(self, piece: Piece) -> set[Status]:
        """Every algorithm of the plan on one term."""
        statuses: set[Status] = set()
        for data in self._instances(piece):
            if data is None:
                statuses.add("assumed_away")
                continue
            optimum = Optimum(self.path, data, False, shortcuts=True)
            for feasible in self.path.branches(partial(self.path.decide, optimum.feasible)):
                for plan in _leaves(self.plan) if feasible else ():
                    statuses.update(self._check(plan, piece, optimum))
                statuses.update([] if feasible else ["infeasible"])
            if any(each.prunes for each in _every(self.plan)):
                self._check_pruning(optimum)
        return statuses or {"assumed_away"}

    def _check_pruning(self, optimum: Optimum) -> None:
        for fewer, more in itertools.permutations(optimum.costs, 2):
            assert fewer.state is not None and more.state is not None
            within = all(ops.ordered("<=", fewer.state[name], each) for name, each in more.state.items())
            worse = fewer.condition, more.condition, relation(self.path, fewer.cost, ">", more.cost)
            if within and self.path.ask_patiently(*worse).possible:
                raise NotLocal("`prune` may make a term worse")

    def _algorithm(self, plan: Plan, whole: bool) -> ast.Algorithm:
        """Its local steps; or else only its parameters and constants."""
        if (plan, whole) not in self._algorithms:
            steps = plan.steps if whole else plan.constants
            self._algorithms[plan, whole] = replace(plan.call.target, steps=tuple(steps))
        return self._algorithms[plan, whole]

    def _scope(self, plan: Plan, data: Instance, piece: Piece) -> Scope:
        oracle = AnyPoint(self.path, Shared(self.path))
        run = execute(self._algorithm(plan, False), data, arguments_of(plan.call, {FUNCTIONS: lookup}), oracle)
        return {**(piece.locals if not plan.is_part else {}), **run.scope}

    def _totals(self, plan: Plan, piece: Piece, data: Instance) -> tuple[Totals, Scope] | None:
        """One term's share of `ALG`, of `LP` and of each sum. None if the algorithm does not apply."""
        oracle = AnyPoint(self.path, Shared(self.path))
        try:
            arguments = arguments_of(plan.call, {FUNCTIONS: lookup})
            totals = {"ALG": mean(self._algorithm(plan, True), data, arguments, oracle).value} if plan.runs else {}
        except Refusal:
            if plan.must_apply:
                raise
            return None
        if any(each.improves for each in _every(self.plan)):
            oracle.grounded(data)  # Those steps need it, and it may fail.
        if _has_lp(plan) and (value := oracle.relax(oracle.model(data)).value) is not None:
            totals["LP"] = value
        scope = self._scope(plan, data, piece)
        for name, (base, node) in plan.sums.items():
            totals[name] = ops.number(evaluate(node, scope)) if base == piece.base else 0
        return totals, scope

    def _holds(self, plan: Plan, optimum: Optimum, totals: Totals, scope: Scope) -> bool:
        """The lemmas on one term. An optimal solution of the whole may be any feasible one of the term."""
        path = self.path
        if "OPT" in plan.reads and not plan.relaxes:
            solutions = list({(o.condition, identity(o.cost)): o for o in optimum.costs}.values())
            solution = solutions[path.choose("solution", lambda: range(len(solutions)))]
            path.assume(solution.condition)
            totals = {**totals, "OPT": self.sign * solution.cost}
        for name, value in totals.items():
            if (plan, name) not in self._negative and not path.implies(relation(path, value, ">=")):
                self._negative.add((plan, name))
        return _claimed(plan, scope, totals)

    def _check(self, plan: Plan, piece: Piece, optimum: Optimum) -> Iterator[Status]:
        path, judged = self.path, partial(self._holds, plan, optimum)
        start, tried = path.branch, dict[Hashable, bool]()
        constants = [let for let in plan.constants if let.parameters is None and let.name in _reached(plan)]

        def holds_widely(totals: Totals, scope: Scope) -> bool:
            """Branches that differ only in which probabilities are zero have one mean, so one proof serves them."""
            facts = list(dict.fromkeys([*start.condition, *path.branch.assumed]))
            key = (*facts, *map(identity, totals.values()), *(written(scope[let.name], path) for let in constants))
            if key not in tried and len(facts) < len(path.branch.condition) and _has_lp(plan):
                negative = set(self._negative)
                with path.back_at(Branch(facts)), suppress(NotLocal, SpecError):
                    tried[key] = False
                    self._prove(partial(judged, totals, scope), "")
                    tried[key] = self._negative == negative
                self._negative = negative
            return tried.get(key, False)

        for found in self._everywhere(partial(self._totals, plan, piece, optimum.data)):
            yield "held" if found else "assumed_away"
            if found and not holds_widely(*found):
                self._prove(partial(judged, *found), f"{plan.subject} fails for one term")

    def _everywhere(self, function: Callable[[], T]) -> Iterator[T]:
        """The results, where an error counts only on a branch that cannot be ruled out."""

        def guarded() -> T:
            try:
                return function()
            except (SpecError, Infeasible):
                if self.path.ask_patiently().possible:
                    raise
                self.path.abandon()

        return self.path.branches(guarded)

    def _prove(self, claim: Callable[[], bool], failure: str) -> None:
        for held in self._everywhere(claim):
            self.paths += held
            if not held and (answer := self.path.ask_patiently()).possible:
                raise NotLocal(failure if answer.point else "Z3 gave up on one term")

    def close(self, piece: Piece) -> None:
        """From the terms to the totals, and from those to the claim. `piece` has the constants."""
        for data in self._instances(piece):
            if data is not None:
                self._close(self.plan, data, piece)

    def _close(self, plan: Plan, data: Instance, piece: Piece) -> None:
        def added() -> bool:
            scope = self._scope(plan, data, piece)
            one, other = (self._known(plan, scope, copy) for copy in ("one", "other"))
            return _claimed(plan, scope, {name: one[name] + other[name] for name in one})

        def follows() -> bool:
            shared: Totals = {name: unknown(self.path, ("total", name), name) for name in ("OPT", "LP")}
            self.path.assume(relation(self.path, self.sign * shared["LP"], "<=", self.sign * shared["OPT"]))
            value = self._outcome(plan, data, piece, shared)
            return _claimed(plan, self._scope(plan, data, piece), {**shared, "ALG": value}, plan.claims)

        for part in plan.parts:
            self._close(part, data, piece)
        if not plan.parts:
            self._prove(added, f"{plan.subject} does not survive adding terms")
        self._prove(follows, f"{plan.subject} does not follow from its {'parts' if plan.parts else 'terms'}")

    def _known(self, plan: Plan, scope: Scope, copy: str, shared: Totals | None = None) -> Totals:
        """Totals of which nothing is known but what holds for each term."""
        names = [*["ALG"] * plan.runs, *plan.sums, *["LP"] * _has_lp(plan)]
        names += ["OPT"] * ("OPT" in plan.reads and not plan.relaxes)
        totals: Totals = {}
        for name in names:
            sign = ANY_SIGN if (plan, name) in self._negative else NOT_NEGATIVE
            totals[name] = unknown(self.path, (copy, name), name.strip("$ "), ANY_SIGN if shared else sign)
            if shared is not None:
                if name != "ALG":
                    totals[name] = shared.setdefault(name, unknown(self.path, name, name))
                self.path.assume(relation(self.path, totals[name], ">=", 0 if sign else totals[name]))
        self._assume(plan, scope, totals)
        return totals

    def _assume(self, plan: Plan, scope: Scope, totals: Totals) -> None:
        """The claims are proved of these totals, so there they are true and raise no error."""
        try:
            held = _claimed(plan, scope, totals)
        except SpecError as error:
            if error.cause != "division by zero":  # Others may come from the totals being symbolic.
                raise
            held = False
        if not held:
            self.path.abandon()

    def _outcome(self, plan: Plan, data: Instance, piece: Piece, shared: Totals) -> Number:
        """`ALG`, with all that is proved of it."""
        path, tag = self.path, f"outcome {id(plan)}"
        for name in plan.sums:
            shared.setdefault(name, unknown(path, name, name))
        if not plan.runs:
            self._known(plan, self._scope(plan, data, piece), tag, shared)
            return 0  # No claim reads it.
        if plan.parts:
            floors = [self._outcome(part, data, piece, shared) for part in plan.parts]
        else:
            floors = [self._known(plan, self._scope(plan, data, piece), tag, shared)["ALG"]]
        exact = len(floors) == 1 and not plan.improves
        value = floors[0] if exact else unknown(path, (tag, "better"), "ALG")
        for floor in floors:
            path.assume(relation(path, self.sign * value, "<=", self.sign * floor))
        path.assume(relation(path, self.sign * shared["OPT"], "<=", self.sign * value))
        return value


def _has_lp(plan: Plan) -> bool:
    return plan.relaxes or "LP" in plan.reads


def _reached(plan: Plan) -> frozenset[str]:
    """The names that the claims read, through the algorithm's functions too."""
    names = plan.reads
    for let in reversed(plan.constants):
        names |= free_names(let.body) if let.name in names and let.parameters is not None else frozenset()
    return names


def _every(plan: Plan) -> list[Plan]:
    return [plan, *(each for part in plan.parts for each in _every(part))]


def _leaves(plan: Plan) -> list[Plan]:
    return [each for each in _every(plan) if not each.parts]


def _claimed(plan: Plan, scope: Scope, totals: Totals, claims: Sequence[ast.Expr] | None = None) -> bool:
    """The lemmas, unless told. `OPT` is no sum of terms. Unless a solution's terms stand for it, `LP` does."""
    inner = {**scope, "OPT": totals.get("LP"), **totals}
    return all(holds(claim, inner) for claim in (plan.lemmas if claims is None else claims))
