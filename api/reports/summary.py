"""Takes a result, and gives the headline and the labelled lines that the text and HTML reports both show."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from ...compiler.runtime.irrational import Irrational
from ...compiler.runtime.numbers import decimal_text, is_rational
from ...compiler.runtime.values import List, Map, Permutation, Set, Value, text_of
from .records import Check, Counterexample, Export, Finding, Guarantee, Result, Solution, Verification, WorstCase

if TYPE_CHECKING:
    from ...verify.verdicts import ProofStep

Line = tuple[str, str]
_SHOWN = 12
_HOLDS = {True: "holds", False: "BROKEN", None: "undecided"}


def amount(value: Value) -> str:
    """Exact where that is short, with a decimal beside a fraction."""
    if isinstance(value, Irrational):
        return f"about {float(value.enclosure(Fraction(1, 10**9))[0]):.6g}"
    if not is_rational(value):
        return text_of(value)
    text = decimal_text(value)
    if "/" not in text or not -(10**300) <= value <= 10**300:
        return text
    return f"{text} (about {float(value):.6g})" if len(text) < 16 else f"about {float(value):.10g}"


def percent(share: Fraction) -> str:
    """Rounded up, so that the gap shown is never smaller than the true one."""
    places = 2 if share >= Fraction(1, 10_000) or not share else 6
    return f"{decimal_text(Fraction(-(-share * 10 ** (places + 2) // 1), 10**places))}%"


def headline(result: Result) -> str:
    if isinstance(result, Solution):
        if result.value is None or result.status == "unbounded":
            return result.status
        if result.status == "optimal":
            why = "by certificate" if result.optimal_by == "certificate" else "on the solver's word"
            return f"optimal: {amount(result.value)}, {why}"
        gap = "no certified bound" if result.gap is None else f"certified gap {percent(result.gap)}"
        return f"feasible: {amount(result.value)}, {gap}"
    if isinstance(result, Check):
        if not result.valid:
            return f"{'invalid' if result.exit_code == 1 else 'unknown'}: {result.reason}"
        if result.infeasible:
            return "valid: there is no solution"
        bound = "no bound" if result.bound is None else f"bound {amount(result.bound)}"
        value = "no value" if result.value is None else f"value {amount(result.value)}"
        return f"valid: {value}, {'optimal' if result.optimal else bound}"
    if isinstance(result, WorstCase) and result.value is not None:
        reached = "attained" if result.attained else "approached"
        return f"{result.verdict}: {'' if result.verdict == 'proved' else 'at least '}{amount(result.value)}, {reached}"
    if isinstance(result, Finding):
        return result.verdict + (f": {result.claim}" if isinstance(result, Verification) and result.claim else "")
    if isinstance(result, Export) and result.ok:
        return f"written: {result.columns:,} columns, {result.rows:,} rows"
    return "unknown"


def shortened(value: Value, most: int = _SHOWN) -> str:
    if isinstance(value, Permutation):
        value = List(value.pool[position] for position in value.order)
    size = len(value) if isinstance(value, Set | List | Map) else 0
    return text_of(value, most) + (f"  ({size:,} in all)" if size > most else "")


def _assignments(values: Mapping[str, Value] | None, most: int) -> str:
    return "\n".join(f"{name} = {shortened(value, most)}" for name, value in (values or {}).items())


def _expectation(expectation: Guarantee | None) -> Iterator[Line]:
    if expectation is not None:
        yield "expect", f"{expectation.claim}: {'FAILED' if expectation.holds is False else _HOLDS[expectation.holds]}"


def _solution(result: Solution, most: int) -> Iterator[Line]:
    if result.bound is not None and result.optimal_by != "certificate":
        gap = f", gap {percent(result.gap)}" if result.status == "optimal" and result.gap else ""
        yield "bound", f"{amount(result.bound)}, certified{gap}"
    if result.solver_bound is not None and result.status == "feasible":
        yield "solver", f"bound {amount(result.solver_bound)}, not certified"
    if result.expected is not None:
        yield "mean", amount(result.expected)
    yield from (("guarantee", f"{each.claim}: {_HOLDS[each.holds]}") for each in result.guarantees)
    yield from _expectation(result._expectation)
    if result.conflict:
        yield "conflict", "\n".join(result.conflict)
    if result._decisions:
        yield "solution", _assignments({**result._decisions, **result._derived}, most)


def example_of(result: Result) -> Counterexample | None:
    return result.counterexample if isinstance(result, Verification) else getattr(result, "witness", None)


def _example(example: Counterexample) -> Iterator[Line]:
    found, most = example._found, 60
    yield "because", found.reason
    if sides := found.sides:
        values = f"{amount(sides.left_value)} {sides.op} {amount(sides.right_value)}"
        yield "false", f"{sides.left} {sides.op} {sides.right}, that is, {values}"
    yield "instance", _assignments(found.data, most)
    yield "values", ", ".join(f"{name} = {amount(value)}" for name, value in found.values.items())
    yield "steps", "\n".join(found.steps)
    for vertex in found.vertices:
        yield "LP vertex", ", ".join(f"[{name}] = {text_of(value)}" for name, value in vertex.items())
    yield "output", _assignments(found.solution, most)
    yield "optimal", _assignments(found.optimal, most)


def grounds(step: ProofStep) -> list[str]:
    """The facts that prove a condition, or a state that breaks it."""
    if step.proved:
        return [f"by {fact}" for fact in step.facts]
    return [
        f"{'     ' if place else 'where'} {name} = {value}" for place, (name, value) in enumerate(step.state.items())
    ]


def condition(step: ProofStep) -> Line:
    text = "\n  ".join([f"{step.file}:{step.line}: {step.claim}", *grounds(step)])
    return "holds" if step.proved else "unproved", text


def _proof(result: Finding) -> Iterator[Line]:
    failures, size = [step for step in result.proof if not step.proved], len(result.proof)
    if result.proof:
        state = f"{len(failures):,} of {size:,} conditions not proved" if failures else "`--explain` prints it"
        yield "proof", f"from invariants; {state}"
    yield from map(condition, failures)


def details(result: Result, most: int = _SHOWN) -> list[Line]:
    lines: list[Line] = list(_solution(result, most)) if isinstance(result, Solution) else []
    if isinstance(result, Finding):
        lines += [("why", result.reason or ""), *_expectation(result._expectation), *_proof(result)]
        if example := example_of(result):
            lines += _example(example)
        lines += [("scope", result.scope), ("trusted", ", ".join(result.trusted))]
    return [(name, text) for name, text in (*lines, *(("note", note) for note in result.notes)) if text]
