"""The checker. It takes the problem and the data from the user, and from the certificate only claims and hints.

The solution goes through the plain evaluator. The bound is worked out on a model whose parts are each proved first.
"""

import gc
import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from ..compiler.binding.domains import Domain
from ..compiler.binding.instance import Instance, State
from ..compiler.evaluation.environment import STATE
from ..compiler.evaluation.evaluator import evaluate_as
from ..compiler.lowering import Model
from ..compiler.lowering.lazy_rows import NoSuchRow
from ..compiler.reference.guarded_values import Unsupported
from ..compiler.reference.terms import Limit, ratio
from ..compiler.reference.unknowns import Bounds, entry_types
from ..compiler.runtime import operators as ops
from ..compiler.runtime.numbers import Rational, number_text
from ..compiler.runtime.values import Permutation, Set, Subset, Value, brief
from ..grammar.errors import Location, SpecError
from .checked_model import CheckedModel, NotShown
from .fingerprints import data_hash, problem_hash
from .formulations import formulation
from .proof_tree import Branch
from .tree_bound import BrokenProof, WeightedRows, proved_bound

FORMAT, VERSION = "approxspec certificate", 1
_NUMBER = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
T = TypeVar("T")


@dataclass(frozen=True)
class Checked:
    """If it is not `valid`, `reason` says why and nothing else is set."""

    valid: bool
    reason: str | None = None
    value: Rational | None = None
    bound: Rational | None = None
    optimal: bool = False
    infeasible: bool = False


class _Invalid(Exception):
    pass


def _need(holds: object, reason: str) -> None:
    if not holds:
        raise _Invalid(reason)


def _typed(value: object, kind: type[T], what: str) -> T:
    if type(value) is not kind or not isinstance(value, kind):
        raise _Invalid(f"{what} is malformed")
    return value


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Rational:
    found = _NUMBER.fullmatch(text)
    if found is None:
        raise _Invalid("a number is malformed")
    return ratio(*(int(Decimal(part)) for part in found.groups("1")))  # `int` alone refuses long texts.


def _number(text: object) -> Rational:
    return _parsed(_typed(text, str, "a number"))


def _positions(items: object, size: int, what: str) -> list[int]:
    positions = _typed(items, list, what)
    _need(set(map(type, positions)) <= {int}, f"{what} is malformed")
    _need(all(0 <= each < size for each in positions), f"{what} names something that does not exist")
    return positions


def _cell(domain: Domain, allowed: Set | Bounds, cell: object) -> Value:
    what = f"the solution's `{domain.name}`"
    if domain.kind == "bool":
        return _typed(cell, bool, what)
    if not isinstance(allowed, Set):
        value = _number(cell)
        fits = (domain.kind == "real" or value.denominator == 1) and all(ops.ordered(op, value, x) for op, x in allowed)
        _need(fits, f"the solution is not feasible: `{domain.name}` cannot be {number_text(value)}")
        return value
    if domain.kind == "element":
        return allowed[_positions([cell], len(allowed), what)[0]]
    positions = _positions(cell, len(allowed), what)
    if domain.kind == "subset":
        return Subset(allowed, positions)
    _need(sorted(positions) == list(range(len(allowed))), f"{what} is no permutation")
    return Permutation(allowed, positions)


def _state(claimed: object, data: Instance) -> State:
    solution, state = _typed(claimed, dict, "the solution"), {}
    _need(solution.keys() == data.domains.keys(), "the solution has other decisions")
    for name, domain in data.domains.items():
        cells = _typed(solution[name], list, "the solution")
        _need(len(cells) == domain.size, f"the solution's `{name}` has the wrong number of entries")
        state[name] = domain.of_cells([_cell(domain, *each) for each in zip(entry_types(domain), cells)])
    return state


def _check_solution(claimed: object, value: Rational | None, data: Instance) -> None:
    state, objective = _state(claimed, data), data.problem.objective
    scope = {**data.scope, **state, STATE: state}
    for source in data.row_sources:
        _need((broken := source.first_false(scope)) is None, f"the solution is not feasible: {broken}")
    worth = evaluate_as(ops.number, objective.value, scope) if objective else 0
    _need(worth == value, f"the solution is worth {brief(worth)}, not as claimed")


def _separated(claimed: object, model: Model) -> tuple[int, list[int], Rational]:
    row = _typed(claimed, dict, "a separated row")
    (family,) = _positions([row.get("family")], len(model.lazy), "a separated row")
    return family, _positions(row.get("witness"), 1 << 62, "a separated row"), _number(row.get("multiplier"))


def _step(claimed: object, model: Model) -> WeightedRows | Branch:
    if "branch" in (step := _typed(claimed, dict, "a step of the proof")):
        return Branch(_typed(step["branch"], int, "a branch"), _typed(_number(step.get("at")), int, "a branch"))
    rows = _positions(step.get("rows"), len(model.rows), "a list of rows")
    weights = list(map(_number, _typed(step.get("multipliers"), list, "a list of numbers")))
    _need(len(rows) == len(weights) and step.get("shows") in ("bound", "empty"), "a leaf is malformed")
    cuts = [_separated(row, model) for row in _typed(step.get("separated"), list, "a leaf")]
    return WeightedRows(list(zip(rows, weights)), cuts, step["shows"] == "empty")


def _least(claims: Mapping[str, object], data: Instance, model: Model | None, steps: float) -> Limit:
    model = model or formulation(data, _typed(claims.get("formulation"), str, "the formulation"))
    if model is None:
        raise _Invalid("the formulation is not known")
    proof = [_step(step, model) for step in _typed(claims.get("proof"), list, "the proof")]
    try:
        return proved_bound(CheckedModel(data, model, steps), proof)
    except NoSuchRow as error:
        raise _Invalid(f"a separated row is not valid: {error}") from None
    except NotShown as error:
        raise _Invalid(f"the model is not shown to be the problem's: {error}") from None
    except Unsupported as error:
        raise _Invalid(f"the checker cannot read {error}") from None
    except BrokenProof as error:
        raise _Invalid(str(error)) from None


def _checked(claims: Mapping[str, object], data: Instance, model: Model | None, steps: float) -> Checked:
    same = claims.get("problem") == data.problem.name and claims.get("problem_hash") == problem_hash(data.problem)
    _need(same, "it is for another problem")
    _need(claims.get("data_hash") == data_hash(data), "it is for other data")
    value, bound = (None if claims.get(name) is None else _number(claims[name]) for name in ("value", "bound"))
    infeasible, sign = _typed(claims.get("infeasible"), bool, "`infeasible`"), data.problem.sign
    _need(value is not None or bound is not None or infeasible, "it claims nothing")
    if value is not None or claims.get("solution") is not None:
        _check_solution(claims.get("solution"), value, data)
    if bound is not None or infeasible:
        least = _least(claims, data, model, steps)
        _need(not infeasible or least == math.inf, "the proof does not show that there is no solution")
        _need(least > -math.inf, "the multipliers prove no bound")
        if bound is not None and not isinstance(least, float) and sign * bound > least:
            raise _Invalid(f"the proof gives only the bound {number_text(sign * least)}")
    return Checked(True, None, value, bound, value is not None and value == bound, infeasible)


def check_claims(
    claims: Mapping[str, object], data: Instance, model: Model | None = None, steps: float = math.inf
) -> Checked:
    """`model` saves lowering the problem again; it is not trusted either way. `steps` limits the prover."""
    collecting = gc.isenabled()
    gc.disable()  # Nearly all that is made here stays in use, so looking for garbage would only take time.
    try:
        return _checked(claims, data, model, steps)
    except _Invalid as error:
        return Checked(False, str(error))
    finally:
        if collecting:
            gc.enable()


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
    return check_claims(claims, data)
