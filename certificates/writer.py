"""Takes an answer, and gives its certificate as JSON, in the format of docs/certificates.md."""

import json

import numpy as np

from ..compiler.binding.domains import Domain
from ..compiler.binding.instance import Instance
from ..compiler.runtime.numbers import number_text
from ..compiler.runtime.operators import expect, rational
from ..compiler.runtime.values import Permutation, Subset, Value
from .answer import Answer, Evidence
from .checker import FORMAT, VERSION
from .fingerprints import data_hash, problem_hash
from .formulations import formulation
from .proof_tree import Branch, Leaf

_MOST_NAMES = 10_000


def _text(number: Value | None) -> str | None:
    return None if number is None else number_text(rational(number))


def _cell(domain: Domain, entry: int, cell: Value) -> object:
    if domain.kind in ("bool", "int", "real"):
        return bool(cell) if domain.kind == "bool" else _text(cell)
    if domain.kind == "element":
        return domain.pool_list[entry].position(cell)
    return sorted(cell.chosen) if isinstance(cell, Subset) else expect(cell, Permutation).order


def _step(step: Leaf | Branch) -> dict[str, object]:
    if isinstance(step, Branch):
        return {"branch": step.column, "at": _text(step.at)}
    values = step.values
    texts = list(map(number_text, values.rationals())) if values.denominator > 1 or not values.packed else None
    return {
        "shows": "empty" if step.empty else "bound",
        "rows": np.asarray(step.rows).tolist(),
        "multipliers": texts or list(map(str, values.numerators.tolist())),
        "separated": [{"family": at, "witness": list(witness), "multiplier": _text(v)} for at, witness, v in step.lazy],
    }


def _row_names(data: Instance, evidence: Evidence) -> dict[int, str] | None:
    used = np.unique(np.concatenate([step.rows for step in evidence.proof if isinstance(step, Leaf)]))
    model = formulation(data, evidence.formulation) if len(used) <= _MOST_NAMES else None
    return None if model is None else {row: model.row_name(row) for row in used.tolist()}


def claims_of(data: Instance, answer: Answer, with_names: bool = False) -> dict[str, object]:
    """What only the solver says is left out."""
    solution, evidence = None, answer.evidence
    if answer.state is not None:
        solution = {}
        for name, domain in data.domains.items():
            cells = domain.cells(domain.validated(answer.state[name]))
            solution[name] = [_cell(domain, entry, cell) for entry, cell in enumerate(cells)]
    return {
        "format": FORMAT,
        "version": VERSION,
        "problem": data.problem.name,
        "problem_hash": problem_hash(data.problem),
        "data_hash": data_hash(data),
        "value": _text(answer.value),
        "bound": _text(answer.bound) if evidence else None,
        "infeasible": answer.status == "infeasible" and evidence is not None,
        "solution": solution,
        "formulation": evidence and evidence.formulation,
        "row_names": _row_names(data, evidence) if evidence and with_names else None,
        "proof": evidence and [_step(step) for step in evidence.proof],
    }


def certificate_text(data: Instance, answer: Answer) -> str:
    members = claims_of(data, answer, with_names=True)
    lines = [f'"{name}": {json.dumps(value, separators=(",", ":"))}' for name, value in members.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"
