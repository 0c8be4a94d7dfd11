"""Takes one structure, and gives the end of each path through its family, reduction, algorithm and claims.

This is symbolic execution of the same code that `solve` runs.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from ...backends.pipeline import Infeasible, Run, execute, mean
from ...backends.pipeline.interpreter import arguments_of
from ...backends.registry import Coins, Refusal, lookup
from ...compiler.binding.binder import DataBinder
from ...compiler.binding.instance import Instance
from ...compiler.codegen.outer_names import subroutine_of
from ...compiler.codegen.run_checks import BrokenClaim
from ...compiler.evaluation.environment import FUNCTIONS, Deferred, Form, Namespace, Scope
from ...compiler.evaluation.evaluator import evaluate_as, holds
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import INFINITY, Infinity, Number, divide
from ...compiler.runtime.values import Value
from ...grammar import syntax as ast
from ...grammar.errors import LimitError, SpecError
from ...grammar.limits import enforce
from ...grammar.quoting import one_line
from ..families.choices import Choices
from ..families.generation import FamilyMember, build, with_domains
from ..goals.goal import RATIO, Goal, algorithm_names
from ..optimum.fixed_optimum import FixedOptimum
from ..optimum.relaxed_opt import Refinement, RelaxedOptimum
from ..optimum.symbolic_opt import Certify, Optimum
from ..optimum.symbolic_oracle import EveryVertex, OneVertex, Shared
from ..symbolic.formulas import Point
from ..symbolic.graph_oracle import every_answer
from ..symbolic.path_explorer import GaveUp, Path

Ending = Literal["held", "broken", "assumed_away", "infeasible", "undefined"]


@dataclass(frozen=True)
class Mode:
    concrete: bool = False
    one_vertex: bool = False
    pinned: Point | None = None
    certify: bool = True  # Whether an optimum from the integer solver needs a certificate.
    literal: bool = False  # No symmetry is used, and each `assume` is read after the family's last line.


@dataclass
class Leaf:
    """One path, as far as it has come. `ending` is None until that is known."""

    instance: FamilyMember | None = None
    source: Optimum | None = None
    target: Optimum | None = None  # The same as `source`, except in a reduction.
    target_locals: Scope = field(default_factory=dict)
    oracle: EveryVertex | None = None
    run: Run | None = None
    values: dict[str, Number] = field(default_factory=dict)
    scope: Scope = field(default_factory=dict)
    ending: Ending | None = None
    reason: str = ""
    claim: ast.Expr | None = None  # The one that is false.
    measure: Number | Infinity | None = None
    relaxed: RelaxedOptimum | None = None  # Set if it stands for the optimal solutions.

    @property
    def by_solver(self) -> bool:
        return any(side is not None and side.by_solver for side in (self.source, self.target))

    def ended(self, ending: Ending, reason: str = "") -> "Leaf":
        self.ending, self.reason = ending, reason
        return self


class _Undefined(Exception):
    """0/0, in the expression of `worst`."""


class _Unbounded(Exception):
    """A positive number over zero, as the whole expression of `worst`."""


class Executor:
    def __init__(self, goal: Goal, path: Path, mode: Mode, refinements: Sequence[Refinement] = ()) -> None:
        self.goal, self.path, self.mode, self.refinements = goal, path, mode, refinements
        self._duals = "dual" in goal.called

    def leaves(self, choices: Callable[[], Choices]) -> Iterator[Leaf]:
        """While the caller holds a leaf, the path stands at its end."""
        path = self.path
        path.restart()
        for instance in path.branches(partial(self._build, choices)):
            if instance is None:
                yield Leaf(ending="assumed_away")
                continue
            source = self._optimum_of(instance.data, instance) if instance.data else None
            start = Leaf(instance, source, source)
            for reduced in self._stage(self._reduce, start) if self.goal.reduction else [start]:
                shared = Shared(path)
                for ran in self._stage(partial(self._run, shared), reduced):
                    rewind = ran.oracle.rewinder() if ran.oracle else None
                    yield from path.branches(partial(self._conclude, shared, ran, rewind))

    def _build(self, choices: Callable[[], Choices]) -> FamilyMember | None:
        self.goal.memory.reset()
        return build(self.goal.owner, lookup, choices(), self.mode.literal, self.mode.one_vertex, self.mode.pinned)

    def _optimum_of(self, data: Instance, member: FamilyMember) -> Optimum:
        mode = self.mode
        certify = Certify.OPTIMUM if "OPT" in self.goal.names else Certify.INFEASIBILITY
        concrete = mode.concrete or not member.choices.numbers
        return Optimum(self.path, data, concrete, certify if mode.certify else Certify.NOTHING, not mode.literal)

    def _stage(self, step: Callable[[Leaf], Leaf], leaf: Leaf) -> Iterator[Leaf]:
        return iter([leaf]) if leaf.ending else self.path.branches(partial(self._guarded, step, leaf))

    def _guarded(self, step: Callable[[Leaf], Leaf], before: Leaf) -> Leaf:
        leaf = Leaf(**vars(before))
        leaf.values = dict(before.values)
        self.goal.memory.reset()
        try:
            with every_answer(self.path, self.mode.one_vertex, self.mode.pinned):
                return step(leaf)
        except LimitError:
            raise
        except SpecError as error:
            kind = "" if isinstance(error, BrokenClaim) else "error "
            cause = f"{error.cause}, {error.trail}" if error.calls else error.cause
            return leaf.ended("broken", f"{kind}at {error.location}: {cause}" if error.location else cause)

    def _oracle(self, shared: Shared) -> EveryVertex:
        mode = self.mode
        oracle = (OneVertex if mode.one_vertex else EveryVertex)(self.path, shared, self._duals, mode.pinned)
        oracle.tracing = oracle.concrete = mode.concrete
        oracle.memory, oracle.constants = self.goal.memory, () if mode.concrete else self.goal.constants
        return oracle

    def _reduce(self, leaf: Leaf) -> Leaf:
        reduction = self.goal.reduction
        assert reduction is not None and leaf.source is not None and leaf.instance is not None
        if not self.path.decide(leaf.source.feasible):
            return leaf.ended("infeasible")
        leaf.target = None
        binder = DataBinder(reduction.target.target, lookup)
        binder.how_to_fill = f"in `{reduction.name}`, write `{{0}} = …`"
        binder.scope["source"] = Namespace(self._source(leaf, Shared(self.path), lasting=True))
        for member in reduction.members:
            binder.fill(member)
        leaf.target = self._optimum_of(with_domains(binder.finish()), leaf.instance)
        leaf.target_locals = {m.name: binder.scope[m.name] for m in reduction.members if isinstance(m, ast.Let)}
        return leaf

    def _run(self, shared: Shared, leaf: Leaf) -> Leaf:
        call = self.goal.call
        if call is None:
            return leaf
        assert leaf.target is not None
        leaf.oracle = self._oracle(shared)
        if self.goal.measure is None and self.goal.checks_ghosts:
            leaf.oracle.optimum = FixedOptimum(leaf.target)
        arguments = arguments_of(call, {FUNCTIONS: lookup})
        try:
            found = mean(call.target, leaf.target.data, arguments, leaf.oracle)
        except Refusal:
            if not _always_refuses(partial(execute, call.target, leaf.target.data, arguments, leaf.oracle)):
                self.path.stop(GaveUp("the algorithm applies on only some outcomes of its coins, so it has no mean"))
            return leaf.ended("assumed_away")
        except Infeasible as error:
            leaf.run = error.run
            return leaf.ended("broken", f"the output is infeasible: {error.reason}")
        if found.random and self.goal.reads_one_outcome:
            self.path.stop(GaveUp("the claim reads a name that may depend on the coins, and only `ALG` is a mean"))
        leaf.run, leaf.values["ALG"] = found.run, found.value
        return leaf

    def _conclude(self, shared: Shared, before: Leaf, rewind: Callable[[], None] | None) -> Leaf:
        if rewind is not None:  # A claim may call a function of the algorithm that reads `LP`.
            rewind()
        for function in filter(None, map(subroutine_of, before.run.scope.values() if before.run else ())):
            function.forget()  # Its remembered calls hold on the branch of an earlier evaluation of the claims.
        leaf = before
        if before.ending != "assumed_away" or self.goal.reduction:
            leaf = self._guarded(self._with_solutions, before) if "ALG" not in before.values else before
        return leaf if leaf.ending else self._guarded(partial(self._check_claims, shared), leaf)

    def _with_solutions(self, leaf: Leaf) -> Leaf:
        """Decides whether the instance is feasible, where no output of the algorithm has shown that."""
        if leaf.target is None or leaf.ending == "infeasible":
            return leaf
        relaxed = leaf.relaxed = self._relaxed(leaf.target)
        if relaxed.is_feasible() if relaxed else self.path.decide(leaf.target.feasible):
            return leaf
        if self.goal.reduction:
            return leaf.ended("broken", "the target has no feasible solution")
        return leaf.ended("infeasible")

    def _relaxed(self, optimum: Optimum) -> RelaxedOptimum | None:
        serves = optimum.obstacle and not self.goal.reduction and not self.mode.concrete
        return optimum.relaxed if serves and optimum.relaxed.is_small else None

    def _optimum(self, leaf: Leaf, optimum: Optimum) -> Number:
        leaf.relaxed = self._relaxed(optimum)
        return leaf.relaxed.value(leaf.values.get("ALG"), self.refinements) if leaf.relaxed else optimum.value()

    def _check_claims(self, shared: Shared, leaf: Leaf) -> Leaf:
        leaf = self._measure(shared, leaf)
        if leaf.relaxed is not None and "OPT" in leaf.values and leaf.ending != "broken":
            assert leaf.instance is not None
            sizes = [*leaf.instance.choices.numbers.values(), *(x for name, x in leaf.values.items() if name != "OPT")]
            leaf.relaxed.check(sizes, self.goal.is_closed)
        return leaf

    def _measure(self, shared: Shared, leaf: Leaf) -> Leaf:
        goal, leaf.scope = self.goal, self._scope(leaf, shared)
        for name, columns in leaf.instance.outdated.items() if leaf.instance else ():
            if goal.may_read(name, columns):
                cause = (
                    f"`{name}` holds rows from before their `{min(columns)}` was varied: move its line below that one"
                )
                self.path.stop(GaveUp(cause))
        for claim in goal.claims:
            if not holds(claim, leaf.scope):
                leaf.claim = claim
                return leaf.ended("broken", f"`{one_line(claim)}` is false")
        try:
            leaf.measure = evaluate_as(_measured, goal.measure, leaf.scope) if goal.measure else None
        except _Undefined:
            return leaf.ended("undefined")
        except _Unbounded:
            leaf.measure = INFINITY
        return leaf.ended("held")

    def _scope(self, leaf: Leaf, shared: Shared) -> Scope:
        assert leaf.instance is not None
        scope: Scope = {FUNCTIONS: lookup, RATIO: Form(self._ratio)}
        if leaf.target is None:
            return {**scope, **leaf.instance.locals}
        data, own = leaf.target.data, leaf.instance.locals if self.goal.own_claim else {}
        scope |= self._outcomes(leaf, leaf.target, shared, "")
        if self.goal.reduction:
            scope |= {**own, **data.scope, "source": Namespace(self._source(leaf, shared)), **leaf.target_locals}
        else:
            scope |= {**data.scope, **own}
        if leaf.run is not None and self.goal.call is not None:
            shown = algorithm_names(self.goal.call.target) if self.goal.own_claim or not self.goal.reduction else set()
            steps = {name: value for name, value in leaf.run.scope.items() if name not in data.scope}
            scope = {
                **steps,
                "ALG": leaf.values["ALG"],
                **scope,
                **{name: leaf.run.scope[name] for name in shown & leaf.run.scope.keys()},
            }
        return scope

    def _source(self, leaf: Leaf, shared: Shared, lasting: bool = False) -> Scope:
        assert leaf.source is not None
        return {**self._outcomes(leaf, leaf.source, shared, "source.", lasting), **leaf.source.data.scope}

    def _outcomes(self, leaf: Leaf, optimum: Optimum, shared: Shared, prefix: str, lasting: bool = False) -> Scope:
        """A `lasting` scope may be read on several later branches, so it remembers nothing."""

        def noted(name: str, compute: Callable[[], Number]) -> Deferred:
            def read(_: Scope) -> Number:
                if (lasting and self.path.branch.condition) or prefix + name not in leaf.values:
                    leaf.values[prefix + name] = compute()
                return leaf.values[prefix + name]

            return Deferred(read)

        run = None if prefix else leaf.run
        lp = noted("LP", lambda: _lp(run, optimum.data, self._oracle(shared)))
        return {"OPT": noted("OPT", partial(self._optimum, leaf, optimum)), "LP": lp}

    def _ratio(self, call: ast.Call, scope: Scope) -> Number:
        dividend, divisor = (evaluate_as(ops.number, argument, scope) for argument in call.arguments)
        if divisor == 0:
            if dividend == 0:
                raise _Undefined
            if call is self.goal.measure and dividend > 0:
                raise _Unbounded
        return divide(dividend, divisor)


def _always_refuses(run: Callable[[Coins], Run]) -> bool:
    """On every outcome of the coins."""
    waiting: list[list[int]] = [[]]

    def sample(ahead: Iterator[int], made: list[int], probabilities: Sequence[Number]) -> int:
        pick = next(ahead, None)
        if pick is None:
            pick, *others = [at for at, probability in enumerate(probabilities) if probability > 0]
            waiting.extend([*made, other] for other in others)
        made.append(pick)
        return pick

    count = 0
    while waiting:
        enforce("outcomes", count := count + 1, None)
        with suppress(Refusal):
            run(partial(sample, iter(waiting.pop()), []))
            return False
    return True


def _measured(value: Value) -> Number | Infinity:
    return value if isinstance(value, Infinity) else ops.number(value)


def _lp(run: Run | None, data: Instance, oracle: EveryVertex) -> Number:
    relaxed = run.relaxed if run else None
    if relaxed is not None and not relaxed.restricted and relaxed.level == 1 and relaxed.relaxation.value is not None:
        return relaxed.relaxation.value
    return oracle.lp(relaxed.model.data if relaxed else data)
