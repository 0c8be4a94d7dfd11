"""The checker. It takes the problem and the data from the user, and from the certificate only claims and hints."""

import json
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from ..compiler.binding.domains import Domain
from ..compiler.binding.instance import Instance, State
from ..compiler.lowering import Model
from ..compiler.lowering.lazy_rows import NoSuchRow
from ..compiler.runtime.numbers import Number, normalise, number_text
from ..compiler.runtime.values import Permutation, Subset, Value
from ..compiler.runtime.vectors import Vec
from ..grammar.errors import Location, SpecError
from .fingerprints import data_hash, problem_hash
from .formulations import formulation
from .multipliers import LazyMultiplier, WrongSign
from .proof_tree import Branch, BrokenTree, Leaf, least_cost

FORMAT, VERSION = "approxspec certificate", 1
_NUMBER = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
T = TypeVar("T")


@dataclass(frozen=True)
class Checked:
    """If it is not `valid`, `reason` says why and nothing else is set."""

    valid: bool
    reason: str | None = None
    value: Number = None
    bound: Number = None
    optimal: bool = False
    infeasible: bool = False


class _Invalid(Exception):
    pass


def _need(holds: object, reason: str) -> None:
    if not holds:
        raise _Invalid(reason)


def _typed(value: Any, kind: type[T], what: str) -> T:
    _need(type(value) is kind, f"{what} is malformed")
    return value  # type: ignore[no-any-return]


def _number(text: Any) -> Number:
    found = _NUMBER.fullmatch(_typed(text, str, "a number"))
    if found is None:
        raise _Invalid("a number is malformed")
    top, bottom = (int(Decimal(part)) for part in found.groups("1"))  # `int` alone refuses long texts.
    return normalise(Fraction(top, bottom))


def _numbers(texts: Any) -> Vec:
    _need(set(map(type, _typed(texts, list, "a list of numbers"))) <= {str}, "a number is malformed")
    codes = {text: code for code, text in enumerate(set(texts))}
    return Vec.of([_number(text) for text in codes]).take(np.array([codes[text] for text in texts], np.int64))


def _positions(items: Any, size: int, what: str) -> list[int]:
    _need(set(map(type, _typed(items, list, what))) <= {int}, f"{what} is malformed")
    _need(not items or (min(items) >= 0 and max(items) < size), f"{what} names something that does not exist")
    return list(items)


def _cell(domain: Domain, entry: int, cell: Any) -> Value:
    what = f"the solution's `{domain.name}`"
    if domain.kind in ("bool", "int", "real"):
        return _typed(cell, bool, what) if domain.kind == "bool" else _number(cell)
    pool = domain.pool_list[entry]
    if domain.kind == "element":
        return pool[_positions([cell], len(pool), what)[0]]
    positions = _positions(cell, len(pool), what)
    if domain.kind == "subset":
        return Subset(pool, positions)
    _need(sorted(positions) == list(range(len(pool))), f"{what} is no permutation")
    return Permutation(pool, positions)


def _state(solution: Any, data: Instance) -> State:
    _need(_typed(solution, dict, "the solution").keys() == data.domains.keys(), "the solution has other decisions")
    state = {}
    for name, domain in data.domains.items():
        cells = _typed(solution[name], list, "the solution")
        _need(len(cells) == domain.size, f"the solution's `{name}` has the wrong number of entries")
        state[name] = domain.of_cells([_cell(domain, entry, cell) for entry, cell in enumerate(cells)])
    return state


def _separated(row: Any, model: Model) -> LazyMultiplier:
    (family,) = _positions([_typed(row, dict, "a separated row").get("family")], len(model.lazy), "a separated row")
    witness = _positions(row.get("witness"), 1 << 62, "a separated row")
    return LazyMultiplier(family, tuple(witness), _number(row.get("multiplier")))


def _step(step: Any, model: Model) -> Leaf | Branch:
    if "branch" in _typed(step, dict, "a step of the proof"):
        return Branch(_typed(step["branch"], int, "a branch"), _typed(_number(step.get("at")), int, "a branch"))
    rows, values = _positions(step.get("rows"), len(model.rows), "a list of rows"), _numbers(step.get("multipliers"))
    _need(len(rows) == len(values) and step.get("shows") in ("bound", "empty"), "a leaf is malformed")
    lazy = [_separated(row, model) for row in _typed(step.get("separated"), list, "a leaf")]
    return Leaf(np.array(rows, np.int64), values, lazy, step["shows"] == "empty")


def _least(claims: dict[str, Any], data: Instance) -> Number:
    model = formulation(data, _typed(claims.get("formulation"), str, "the formulation"))
    if model is None:
        raise _Invalid("the formulation is not known")
    try:
        return least_cost(model, [_step(step, model) for step in _typed(claims.get("proof"), list, "the proof")])
    except NoSuchRow as error:
        raise _Invalid(f"a separated row is not valid: {error}") from None
    except BrokenTree as error:
        raise _Invalid(f"the tree proves nothing: {error}") from None
    except WrongSign as error:
        raise _Invalid(str(error)) from None


def _checked(claims: dict[str, Any], data: Instance) -> Checked:
    same = claims.get("problem") == data.problem.name and claims.get("problem_hash") == problem_hash(data.problem)
    _need(same, "it is for another problem")
    _need(claims.get("data_hash") == data_hash(data), "it is for other data")
    value, bound = (None if claims.get(name) is None else _number(claims[name]) for name in ("value", "bound"))
    infeasible, sign = _typed(claims.get("infeasible"), bool, "`infeasible`"), data.problem.sign
    _need(value is not None or bound is not None or infeasible, "it claims nothing")
    if value is not None or claims.get("solution") is not None:
        state = _state(claims.get("solution"), data)
        _need((broken := data.violation(state)) is None, f"the solution is not feasible: {broken}")
        _need((worth := data.objective(state)) == value, f"the solution is worth {number_text(worth)}, not as claimed")
    if bound is not None or infeasible:
        least = _least(claims, data)
        _need(not infeasible or least == math.inf, "the proof does not show that there is no solution")
        _need(least > -math.inf, "the multipliers prove no bound")
        if bound is not None and sign * bound > least:
            raise _Invalid(f"the proof gives only the bound {number_text(sign * least)}")
    return Checked(True, None, value, bound, value is not None and value == bound, infeasible)


def check_certificate(text: str, data: Instance, file: str = "certificate") -> Checked:
    """Raises a `SpecError`, placed in `file`, if the text is no certificate at all."""
    try:
        claims = json.loads(text)
    except json.JSONDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        raise SpecError(
            f"this is no certificate: {error.msg}", Location(file, error.lineno, error.colno, line)
        ) from None
    except (ValueError, RecursionError):
        claims = None
    if not isinstance(claims, dict) or claims.get("format") != FORMAT:
        raise SpecError("this is no certificate", Location(file, 1, 1), "write one with `solve --certificate`")
    if claims.get("version") != VERSION:
        raise SpecError(f"this release reads only version {VERSION} of certificates", Location(file, 1, 1))
    try:
        return _checked(claims, data)
    except _Invalid as error:
        return Checked(False, str(error))
