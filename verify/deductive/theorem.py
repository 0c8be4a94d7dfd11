"""Takes a statement, and gives its verification conditions: no error, termination, feasibility and each claim."""

from collections.abc import Sequence

from ...compiler.evaluation.environment import free_names
from ...grammar import syntax as ast
from ..goals.continuity import is_closed
from ..goals.goal import Goal
from .conditions import algorithm_rules, coin_rules, function_rules, loop_rules, step_contracts
from .conditions.algorithm_rules import STAND_IN, coefficients, reading, require_claims, run_algorithm
from .conditions.execution import Advice, Execution, relaxes
from .conditions.lemma_rules import require_lemma, use_lemma
from .conditions.lp_contract import OptimalPoint
from .conditions.problem_model import ProblemModel
from .logic.logic_terms import FALSE, ZERO, Unsupported, constant_of
from .semantics.builtin_terms import BUILTINS
from .semantics.expression_terms import Env, Located, Scope, Translator, located


def _execution(advice: Advice) -> Execution:
    functions = function_rules.FileFunctions()
    run = functions.run = Execution(Translator(BUILTINS, functions.call), advice)
    for rules in (loop_rules, coin_rules, step_contracts, algorithm_rules, function_rules):
        rules.install(run)
    run.add(ast.UseLemma, use_lemma)
    return run


def of_lemma(lemma: ast.Lemma, advice: Advice) -> Execution:
    run = _execution(advice)
    require_lemma(run, lemma)
    return run


def _reads(goal: Goal, word: str) -> bool:
    nodes = (node for item in (goal.statement, *goal.declarations) for node in item.walk())
    return any(isinstance(node, ast.Name) and node.id == word for node in nodes)


def of_statement(goal: Goal, claims: Sequence[ast.Expr], advice: Advice) -> Execution:
    if isinstance(goal.owner, ast.Lemma):
        return of_lemma(goal.owner, advice)
    if goal.reduction is not None:
        raise Unsupported("a reduction is not covered")
    run = _execution(advice)
    run.work_on(model := ProblemModel(run.translator, goal.owner))
    family = model.family.names() if goal.own_claim is not None else {}
    if _reads(goal, "LP") and not (goal.call and relaxes(goal.call.target.steps)):
        with located(goal.statement):
            OptimalPoint(model, goal.statement)
    if goal.call is None:
        env = Env({**model.words(), **model.scope, **family}, run.translator.optimum)
        if any(isinstance(node, ast.Name) and node.id in model.deciding for claim in claims for node in claim.walk()):
            raise Unsupported("the claim reads a decision")
    else:
        env = _after_algorithm(run, goal.call, family)
    run.show_state(env)
    if not all(decision.is_finite for decision in model.decisions.values()):
        _require_limit(run, goal, claims, env)
    elif goal.call is not None:
        run.log.assume(model.sign * model.optimum <= model.cost(env.store), "`OPT` is no worse than this solution")
    with located(goal.statement):
        require_claims(run, claims, env)
    return run


def _after_algorithm(run: Execution, call: ast.Ref[ast.Algorithm], family: Scope) -> Env:
    end = run_algorithm(run, call, Env({}, run.model.start()))
    if run.log.path is FALSE or run.log.is_random(run.log.path):
        raise Unsupported("the algorithm refuses always, or on some outcomes of its coins")
    if hidden := family.keys() & (end.scope.keys() - run.model.scope.keys()):
        raise Unsupported(f"`{min(hidden)}` is a name of the family and of the algorithm")
    run.show_state(end)
    run.model.require_feasible(end.store)
    return end.naming(family)


def _require_limit(run: Execution, goal: Goal, claims: Sequence[ast.Expr], env: Env) -> None:
    """The optimum may not be attained, so `OPT` stands for any solution, and the claims must survive a limit."""
    if not _reads(goal, "OPT"):
        return
    if not goal.is_closed or goal.measure is not None or any(_reads_solution(claim) for claim in claims):
        raise Unsupported("the optimum may only be approached, and the claim need not survive that")
    for step in ast.steps_within([step for each in goal.declarations for step in getattr(each, "steps", ())]):
        parts = [child for child in step.children() if isinstance(child, ast.Expr) and not _reads_solution(child)]
        is_claim = isinstance(step, ast.Show | ast.Invariant)
        if any("OPT" in free_names(part) and not (is_claim and is_closed(part)) for part in parts):
            raise Located(step, "the optimum may only be approached, and this line need not survive that")
    with run.log.unchecked():
        formulas = [run.translator.truth(claim, reading("OPT", STAND_IN, env)) for claim in claims]
    slopes = (constant_of(c * run.model.sign) for formula in formulas for c in coefficients(formula) if c is not None)
    if not any(slope is not None and slope < 0 for slope in slopes):  # Else a claim itself bounds it.
        run.log.require(run.model.sign * run.model.optimum >= ZERO, goal.statement, "the optimum is bounded")


def _reads_solution(claim: ast.Expr) -> bool:
    return any(
        isinstance(node, ast.Field | ast.Method) and getattr(node.target, "id", "") == "OPT" for node in claim.walk()
    )
