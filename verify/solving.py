"""The optimum of a concrete instance that has too many solutions to list."""

import time

from ..backends.solving import solve
from ..compiler.data import Data, State
from ..grammar.errors import SpecError
from .symbolic.paths import GaveUp, Path

_MOST_SECONDS = 20


def solved(path: Path, data: Data) -> State | None:
    """None if there is no feasible solution."""
    try:
        answer = solve(data, (), min(path.solver.deadline - time.monotonic(), _MOST_SECONDS))
    except SpecError as error:
        path.stop(GaveUp(f"the optimum of an instance cannot be found: {error.cause}"))
    if answer.status not in ("optimal", "infeasible"):
        path.solver.check_time()
        path.stop(GaveUp(f"the optimum of an instance was not found (its status is `{answer.status}`)"))
    return answer.state
