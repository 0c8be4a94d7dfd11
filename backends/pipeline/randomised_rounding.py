"""`draw`, `sample` and `derandomize`: randomised rounding (Raghavan and Thompson, 1987).

A draw stays pending until a step reads it, so that its mean can be taken term by term. `derandomize` is the method of
conditional expectations: its result is no worse than that mean, and each option costs the terms that read it.
"""

from collections.abc import Iterator, Sequence

from ...compiler.binding.domains import Domain
from ...compiler.evaluation.environment import Scope
from ...compiler.evaluation.evaluator import bind, evaluate_as
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.runtime import operators as ops
from ...compiler.runtime.numbers import Number, is_rational
from ...compiler.runtime.values import Value, brief, integer_range
from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..registry import check_probabilities
from .conditional_expectation import Chance, ConditionalMeans
from .run_state import Draw, Run


def chances_of(pending: Draw, grounded: Grounded) -> dict[int, list[Chance]]:
    """The same distributions, on the circuit's nodes."""
    domain, block = pending.domain, grounded.variables[pending.domain.name]
    if domain.kind != "element":
        pairs = zip(block.nodes.tolist(), pending.options)
        return {node: [Chance(node, ops.number(value), p) for value, p in options] for node, options in pairs}
    entries = zip((block.first + block.offsets).tolist(), domain.pool_list, pending.options)
    return {first: [Chance(first + pool.position(v), 1, p) for v, p in options] for first, pool, options in entries}


def _values(domain: Domain) -> Iterator[Sequence[Value]]:
    if domain.kind == "element":
        yield from (pool.items for pool in domain.pool_list)
    elif domain.kind == "bool":
        yield from [(False, True)] * domain.size
    elif domain.kind == "int" and {op[0] for op, _ in domain.bounds} == {"<", ">"}:
        for limits in zip(*(limit.tolist() for _, limit in domain.bounds)):
            tests = [(op, limit) for (op, _), limit in zip(domain.bounds, limits)]
            span = integer_range(ops.whole(min(limits) // 1), ops.whole(max(limits) // 1))
            yield [value for value in span if all(ops.ORDERS[op](value, limit) for op, limit in tests)]
    else:
        raise SpecError(f"`draw` needs finitely many values for each entry, which `{domain.name}` does not have")


def _possible(values: Sequence[Value], probabilities: list[Number], of: str) -> list[tuple[Value, Number]]:
    check_probabilities(probabilities, of)
    return [(value, p) for value, p in zip(values, probabilities) if not is_rational(p) or p]


def draw(run: Run, step: ast.Draw, scope: Scope) -> None:
    domain, scope, options = run.data.domains[step.target], dict(scope), []

    def probability(pattern: ast.Pattern, value: Value) -> Number:
        bind(pattern, value, scope)
        return evaluate_as(ops.number, step.probability, scope)

    if step.option is None:
        if domain.kind != "subset" or domain.keys is not None:
            raise SpecError(f"`draw … in` needs a subset without axes, which `{domain.name}` is not")
        for element in domain.pool_list[0]:
            p = probability(step.indices[0], element)
            if not 0 <= p <= 1:
                raise SpecError(f"the probability {brief(p)} of {brief(element)} is not between 0 and 1")
            options.append(_possible((False, True), [1 - p, p], ""))
    else:
        for entry, (key, values) in enumerate(zip([()] if domain.keys is None else domain.keys, _values(domain))):
            for pattern, index in zip(step.indices, key if len(key) == len(step.indices) else ops.elements(key[0])):
                bind(pattern, index, scope)
            chances = [probability(step.option, value) for value in values]
            options.append(_possible(values, chances, f" for `{domain.entry_name(entry)}`"))
    run.pending = Draw(domain, options)


def settle(run: Run) -> None:
    """Toss the coins of the pending draw."""
    if (pending := run.pending) is not None:
        picks = [run.toss([p for _, p in options]) for options in pending.options]
        run.state[pending.domain.name], run.pending = pending.value(picks), None


def sample(run: Run, step: ast.Sample, scope: Scope) -> None:
    values, probabilities = list(evaluate_as(ops.elements, step.binder.source, scope)), list[Number]()
    for value in values:
        bind(step.binder.pattern, value, scope)
        probabilities.append(evaluate_as(ops.number, step.probability, scope))
    options = _possible(values, probabilities, "")
    bind(step.binder.pattern, options[run.toss([p for _, p in options])][0], scope)


def derandomize(run: Run) -> None:
    pending = run.pending
    if pending is None:
        raise SpecError("`derandomize` needs a `draw` right before it")
    grounded = run.oracle.grounded(run.data)
    conditional = ConditionalMeans(grounded, run.state, chances_of(pending, grounded))
    goal = grounded.objective.scaled(run.data.problem.sign)
    terms: dict[int, list[tuple[int, Number]]] = {decision: [] for decision in conditional.open}
    for node, weight in zip(goal.node.tolist(), goal.coef.tolist()):
        for decision in conditional.support(node):
            terms[decision].append((node, weight))
    picks = []
    for decision, chances in list(conditional.open.items()):
        possible = [pick for pick, chance in enumerate(chances) if chance.probability > 0]
        best, least = possible[0], None
        for pick in possible if len(possible) > 1 else ():
            conditional.fix(decision, chances[pick])
            cost = conditional.weighted_mean(terms[decision])
            conditional.unfix(decision, chances[pick], chances)
            if least is None or cost < least:
                best, least = pick, cost
        conditional.fix(decision, chances[best])
        picks.append(best)
    run.state[pending.domain.name], run.pending = pending.value(picks), None
