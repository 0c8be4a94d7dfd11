"""Runs the checker on a solve's own answer, where that is cheap. It takes an answer, and gives the one to show."""

from collections.abc import Callable

from ..compiler.binding.instance import Instance
from ..compiler.lowering import Model
from ..compiler.reference.entailment import OutOfSteps
from ..grammar.errors import LimitError
from .answer import Answer
from .checker import check_claims
from .proof_tree import Leaf
from .writer import claims_of

# Each is under a second's work: terms to build, entries to sum at the leaves, and the prover's steps.
_MOST_TERMS, _MOST_ENTRIES, _MOST_STEPS = 8_000, 1_000_000, 50_000


def _is_cheap(model: Model, answer: Answer) -> bool:
    leaves = [step for step in (answer.evidence.proof if answer.evidence else ()) if isinstance(step, Leaf)]
    entries = sum(model.size + int(model.rows.counts[leaf.rows].sum()) + 50 * len(leaf.lazy) for leaf in leaves)
    rows = min(len(model.rows), sum(len(leaf.rows) for leaf in leaves))
    return model.grounded.circuit.visited // 10 + model.size + rows <= _MOST_TERMS and entries <= _MOST_ENTRIES


def confirmed(answer: Answer, rebind: Callable[[], Instance] | None = None) -> Answer:
    """The answer itself, unless the checker rejects its proof. Then only the solution is left.

    `rebind` binds the data again, one value at a time.
    """
    model = answer.evidence.model if answer.evidence else None
    if model is None or not _is_cheap(model, answer):
        return answer
    data = rebind() if rebind else model.data
    try:
        found = check_claims(claims_of(model.data, answer), data, None if rebind else model, _MOST_STEPS)
    except (OutOfSteps, LimitError):
        return answer
    if found.valid:
        return answer
    note = f"the checker rejects the proof that was found, so no bound is given: {found.reason}"
    return Answer("unknown" if answer.state is None else "feasible", answer.state, answer.value, notes=(note,))
