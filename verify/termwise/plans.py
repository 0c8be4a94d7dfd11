"""Takes an algorithm and claims, checks that they are local, and gives the lemmas to prove of each term."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...compiler.evaluation.environment import free_names
from ...grammar import syntax as ast
from ...grammar.quoting import one_line
from ..goals.goal import Goal, algorithm_names, decided_names
from .locality import PLAIN, Kind, Names, NotLocal, not_local
from .separability import Shape

OUTCOMES = ("ALG", "OPT", "LP")


@dataclass(eq=False)
class Plan:
    """How the claims on one algorithm are to be proved: from its terms, or from the guarantees of its `parts`."""

    call: ast.Ref[ast.Algorithm]
    steps: list[ast.Node] = field(default_factory=list)  # Without the last ones, if they only make `ALG` better.
    constants: list[ast.Let] = field(default_factory=list)  # The `let`s that a claim may read.
    claims: list[ast.Expr] = field(default_factory=list)  # Each sum over a base has become a name.
    lemmas: list[ast.Expr] = field(default_factory=list)  # What is proved of each term, for the claims to follow.
    sums: dict[str, tuple[str, ast.Expr]] = field(default_factory=dict)  # Each such name's base and sum.
    parts: list["Plan"] = field(default_factory=list)
    relaxes: bool = False
    improves: bool = False
    prunes: bool = False  # That is better only if no term gains by a member.
    is_part: bool = False
    must_apply: bool = False  # No `assume` of the algorithm leaves an instance out.
    runs: bool = True  # False if there is no algorithm, and so no `ALG`.

    @property
    def subject(self) -> str:
        return f"a claim on `{self.call.name}`" if self.runs else "the claim"

    @property
    def reads(self) -> frozenset[str]:
        return frozenset().union(*map(free_names, (*self.claims, *self.lemmas)))


def plans_for(goal: Goal, claims: Sequence[ast.Expr], shape: Shape, own: Names) -> Iterator[Plan]:
    """With no algorithm, the guarantees of one that is declared for the problem may say how good `OPT` is."""
    if goal.call is not None:
        plan = Planner(shape, goal.call, own).planned(claims, claims)
        yield plan
        if goal.own_claim and goal.call.target.guarantees and not plan.parts:
            with suppress(NotLocal):
                yield Planner(shape, goal.call, own).planned(claims, goal.call.target.guarantees)
        return
    assert isinstance(goal.owner, ast.Family)
    span = goal.statement.span
    idle: ast.Ref[ast.Algorithm] = ast.Ref(span, "", (), ast.Algorithm(span, "", goal.owner.problem, (), (), ()))
    for lemmas in (claims, ()):
        yield replace(Planner(shape, idle, own).planned(claims, lemmas), runs=False)
    for algorithm in (each for each in getattr(goal.statement, "linked", ()) if each.guarantees):
        if any(algorithm_names(algorithm) & free_names(claim) for claim in claims):
            continue  # Its name would hide a built-in from the claim.
        with suppress(NotLocal):
            planner = Planner(shape, ast.Ref(span, algorithm.name, (), algorithm), own)
            plan = planner.planned(claims, algorithm.guarantees)
            plan.must_apply = True
            yield plan


class Planner:
    def __init__(self, shape: Shape, call: ast.Ref[ast.Algorithm], family_names: Names) -> None:
        self.shape, self.plan = shape, Plan(call)
        self._outer = {**family_names, **shape.names}
        self._decisions = decided_names(shape.problem)

    def _parameters(self) -> Names:
        """The problem's names, with the algorithm's parameters."""
        names = dict(self.shape.names)
        for parameter in self.plan.call.target.parameters:
            if parameter.name in self._outer or parameter.axes or not isinstance(parameter.type, ast.NumberType):
                raise not_local(parameter)
            for each in (parameter.default, *(bound.value for bound in parameter.type.bounds)):
                self.shape.plain(each, names)
            names[parameter.name] = PLAIN
        if any(free_names(argument.value) for argument in self.plan.call.arguments):
            raise not_local(self.plan.call)
        return names

    def planned(self, claims: Sequence[ast.Expr], lemmas: Sequence[ast.Expr]) -> Plan:
        shape, plan, names = self.shape, self.plan, self._parameters()
        steps, constants = list(plan.call.target.steps), {**self._outer, **names}
        subsets = all(shape.names[find.name].shape == "part" for find in shape.problem.all(ast.Find))
        while len(steps) > 1 and (_is_step(steps[-1], "improve") or (subsets and _is_step(steps[-1], "prune"))):
            plan.improves, plan.prunes = True, _is_step(steps.pop(), "prune") or plan.prunes
        if len(steps) > 1 and _is_step(steps[-1], "derandomize") and isinstance(steps[-2], ast.Draw):
            plan.improves = bool(steps.pop())
        for step in steps:
            self._step(step, names, len(steps) == 1)
            if isinstance(step, ast.Let):
                if step.name in self._outer:
                    raise not_local(step)
                if self._is_constant(step, names, constants):
                    constants[step.name] = names[step.name]
                    plan.constants.append(step)
        plan.steps = steps
        if any(name in constants or name in names for name in OUTCOMES):
            raise NotLocal("a name hides `ALG`, `OPT` or `LP`")
        if any(free_names(claim) & self._decisions for claim in (*claims, *lemmas)):
            raise NotLocal("a claim reads the decisions")
        plan.claims = [self._abstracted(claim, constants) for claim in claims]
        plan.lemmas = [self._abstracted(lemma, constants) for lemma in lemmas]
        return plan

    def _is_constant(self, let: ast.Let, names: Names, constants: Names) -> bool:
        reads = free_names(let.body).difference(let.parameters or ())
        return "frac" not in reads and not reads & self._decisions and all(n in constants for n in reads & names.keys())

    def _step(self, step: ast.Node, names: Names, alone: bool) -> None:
        shape, plan, steps = self.shape, self.plan, self.plan.call.target.steps
        if isinstance(step, ast.Let):
            shape.define(step, names)
        elif isinstance(step, ast.Assume) and all(isinstance(s, ast.Assume) for s in steps[: steps.index(step)]):
            shape.rows(step.condition, names)
        elif _is_step(step, "relax") and not plan.relaxes:
            plan.relaxes, names["$relaxed"] = True, PLAIN
        elif isinstance(step, ast.Sample) and not names.keys() & step.binder.pattern.names():
            names.update(shape.bound((step.binder,), names, False))
            shape.plain(step.probability, names)
            if self._outer.keys() & step.binder.pattern.names():
                raise not_local(step)
        elif isinstance(step, ast.Assign):
            self._assign(step, names)
        elif isinstance(step, ast.Draw):
            self._draw(step, names)
        elif alone and (isinstance(step, ast.BestOf) or (isinstance(step, ast.Invoke) and step.call.linked)):
            for call in step.parts if isinstance(step, ast.BestOf) else (step.call,):
                plan.parts.append(Planner(shape, call, {}).planned(call.target.guarantees, call.target.guarantees))
                plan.parts[-1].is_part = plan.parts[-1].must_apply = True
        else:
            raise not_local(step)

    def _draw(self, step: ast.Draw, names: Names) -> None:
        target, inner = names[step.target], dict(names)
        axes = target.axes if step.option else (Kind("item", target.base),)
        if len(axes) != len(step.indices) or (target.shape == "indexed") != bool(step.option):
            raise not_local(step)
        for pattern, kind in zip((*step.indices, *filter(None, [step.option])), (*axes, PLAIN)):
            self.shape.bind(pattern, kind, inner)
        self.shape.plain(step.probability, inner)

    def _assign(self, step: ast.Assign, names: Names) -> None:
        shape, target = self.shape, names[step.target]
        if step.binders:
            inner = dict(names)
            for binder, axis in zip(step.binders, target.axes):
                if shape.item_of(binder.source, inner) != axis:
                    raise not_local(step)
                shape.bind(binder.pattern, axis, inner)
            if len(step.binders) != len(target.axes):
                raise not_local(step)
            shape.plain(step.value, inner)
        else:
            value = shape.kind(step.value, names)
            if target.shape != "part" or value.shape not in ("whole", "part") or value.base != target.base:
                raise not_local(step)

    def _abstracted(self, node: ast.Expr, names: Names) -> ast.Expr:
        shape = self.shape
        if shape.is_plain(node, {**names, **dict.fromkeys(OUTCOMES, PLAIN)}):
            return node
        if (base := shape.base_of_sum(node, names)) is not None:
            # Equal text means an equal sum, unless it reads names that are the algorithm's own.
            own = free_names(node) & (names.keys() - self._outer.keys())
            name = f"${id(self.plan) if own else ''} {node.span.text}"
            self.plan.sums[name] = (base, node)
            return ast.Name(node.span, name)
        if isinstance(node, ast.Name) and (total := shape.kind(node, names)).let and total.shape == "total":
            return self._abstracted(total.let.body, names)
        if isinstance(node, ast.Binary):
            return replace(node, left=self._abstracted(node.left, names), right=self._abstracted(node.right, names))
        if isinstance(node, ast.Unary):
            return replace(node, operand=self._abstracted(node.operand, names))
        if isinstance(node, ast.Compare | ast.Logic):
            return replace(node, operands=tuple(self._abstracted(each, names) for each in node.operands))
        raise NotLocal(f"`{one_line(node)}` is not made of sums over terms")


def _is_step(step: ast.Node, name: str) -> bool:
    """A built-in one, with no arguments."""
    return isinstance(step, ast.Invoke) and step.call.name == name and not (step.call.linked or step.call.arguments)
