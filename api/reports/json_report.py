"""Results as JSON. Objective values, bounds and ratios are exact, as strings."""

from dataclasses import asdict
from fractions import Fraction
from typing import Any

from ...compiler.runtime.numbers import is_rational, number_text
from ...compiler.runtime.values import UNASSIGNED, Map, Row, Set, Value, text_of
from .records import Check, Counterexample, Export, Finding, Result, Solution, Verification, WorstCase


def exact(value: Value | None) -> str | None:
    if value is None:
        return None
    return number_text(value) if is_rational(value) else text_of(value)


def plain(value: Value, numbered: bool) -> Any:
    """A set is a list, an indexed value a list of `[index…, value]`, and a row an object."""
    if isinstance(value, str | bool) or (isinstance(value, int) and value.bit_length() < 10_000):
        return value
    if isinstance(value, Row):
        cells = {name: plain(cell, numbered) for name, cell in zip(value.table.names, value.cells)}
        return {**cells, "#row" if "row" in cells else "row": value.number + 1} if numbered else cells
    if isinstance(value, Map):
        return [[plain(each, numbered) for each in (*key, cell)] for key, cell in zip(value.keys, value.cells)]
    if isinstance(value, Set | tuple):
        return [plain(item, numbered) for item in value]
    if isinstance(value, Fraction) and value.denominator == 1:
        return plain(value.numerator, numbered)
    return None if value is UNASSIGNED else exact(value)


def _by_name(values: Any, numbered: bool) -> dict[str, Any] | None:
    return None if values is None else {name: plain(value, numbered) for name, value in values.items()}


def _instance(example: Counterexample | None) -> dict[str, Any] | None:
    if example is None:
        return None
    found = example._found
    return {
        "data": _by_name(found.data, False),
        "values": {name: exact(value) for name, value in found.values.items()},
        "reason": found.reason,
        "spec": found.spec,
        "solution": _by_name(found.solution, True),
        "optimal": _by_name(found.optimal, True),
        "vertices": [{name: exact(value) for name, value in vertex.items()} for vertex in found.vertices],
    }


def _solution(result: Solution) -> dict[str, Any]:
    return {
        "problem": result.problem,
        "algorithm": result.algorithm,
        "status": result.status,
        "value": exact(result.value),
        "expected": exact(result.expected),
        "bound": exact(result.bound),
        "solver_bound": exact(result.solver_bound),
        "optimal_by": result.optimal_by,
        "guarantees": [{"claim": each.claim, "holds": each.holds} for each in result.guarantees],
        "conflict": None if result.conflict is None else list(result.conflict),
        "solution": _by_name(result._decisions, True),
        "derived": _by_name(result._derived, True),
    }


def as_json(result: Result) -> dict[str, Any]:
    kind, own = "compile", dict[str, Any]()
    if isinstance(result, Solution):
        kind, own = "solve", _solution(result)
    elif isinstance(result, Check):
        own = {
            "valid": result.valid,
            "reason": result.reason,
            "optimal": result.optimal,
            "infeasible": result.infeasible,
        }
        kind, own = "check", {**own, "value": exact(result.value), "bound": exact(result.bound)}
    elif isinstance(result, Verification):
        kind, own = "verify", {"claim": result.claim, "counterexample": _instance(result.counterexample)}
    elif isinstance(result, WorstCase):
        own = {"value": exact(result.value), "attained": result.attained, "witness": _instance(result.witness)}
        kind = "worst"
    elif isinstance(result, Export):
        own = {"columns": result.columns, "rows": result.rows, "model": result.model}
    if isinstance(result, Finding):
        own = {"verdict": result.verdict, "scope": result.scope, "reason": result.reason, **own}
        own |= {"method": result.method, "proof": [asdict(step) | {"facts": list(step.facts)} for step in result.proof]}
    shared = {"kind": kind, "ok": result.ok, "seconds": round(result.seconds, 3), "statement": result.statement}
    return {**shared, **own, "notes": list(result.notes), "error": result.error}
