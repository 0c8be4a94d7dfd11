"""Holds a solve, its certificate and the checker to brute force. Run as a script, it does so for a range of seeds."""

import re
import sys
import time
import traceback
from collections import Counter

from small_problems import data_of, every_state, random_problem, random_real_problem

from approxspec.backends.search import iis
from approxspec.backends.search.solve import solve
from approxspec.certificates import certificate_text, check_certificate
from approxspec.certificates.checked_model import CheckedModel
from approxspec.certificates.formulations import require_solution, strengthened
from approxspec.compiler.evaluation.environment import STATE
from approxspec.compiler.lowering import lower
from approxspec.grammar.errors import SpecError


def costs(data):
    """Of the solutions. A state at which the evaluator fails is none."""
    sources = data.row_sources
    for state in every_state(data):
        try:
            if not any(source.first_false({**data.scope, STATE: state}) for source in sources):
                yield data.problem.sign * data.objective(state), state
        except SpecError:
            continue


def fails(data, state):
    try:
        data.objective(state), data.violation(state)
    except SpecError:
        return True
    return False


def prove_whole_model(data, model):
    """Every row and bound, and not only those that some proof uses."""
    checked = CheckedModel(data, model)
    if checked.specification.unknowns.is_void:
        return
    checked.prove_rows(range(len(model.rows)))
    for column in range(model.size):
        assert checked.limit(column, -1) <= checked.limit(column, 1)
    assert checked.cost


def check_seed(seed):
    """Gives what became of the problem."""
    has_reals = seed % 8 == 7
    data = data_of(random_real_problem(seed) if has_reals else random_problem(seed, most_states=100))
    try:
        model = lower(data, compact=True)
    except SpecError as error:
        assert re.search("no linear form|could leave|exceeds every number", error.cause), error
        return "refused"
    solutions = sorted(costs(data), key=lambda each: each[0])
    if not solutions and any(fails(data, state) for state in every_state(data)):
        return "no value"
    for cost, state in solutions[:: len(solutions) // 3 + 1]:
        require_solution(strengthened(model), state, cost, cost)
    prove_whole_model(data, lower(data) if seed % 3 == 0 else model)
    answer, sign = solve(data, [], 5, prove=True), data.problem.sign
    assert not any("rejects" in note for note in answer.notes), answer.notes
    if (answer.evidence or answer.state) and seed % 5 == 0:  # The solve has run the same check, but on no file.
        verdict = check_certificate(certificate_text(data, answer), data)
        assert verdict.valid, verdict.reason
    if solutions:
        assert answer.status != "infeasible" and (answer.bound is None or sign * answer.bound <= solutions[0][0])
    if not has_reals and answer.status in ("optimal", "infeasible"):
        assert answer.value == (sign * solutions[0][0] if solutions else None)
    return f"{answer.status} by {answer.optimal_by}" if answer.optimal_by else answer.status


if __name__ == "__main__":
    iis.find_iis = lambda *_: (("not sought",), True)  # A third of the time, and no part of what is compared.
    seed, until, counts = int(sys.argv[1]), time.monotonic() + float(sys.argv[3]), Counter()
    while seed < int(sys.argv[2]) and time.monotonic() < until:
        start = time.monotonic()
        try:
            counts[check_seed(seed)] += 1
        except Exception as error:
            counts["FAILED"] += 1
            place = traceback.extract_tb(error.__traceback__)[-1]
            print(seed, type(error).__name__, str(error)[:150], place.name, place.lineno, flush=True)
        if time.monotonic() - start > 4:
            print(seed, f"took {time.monotonic() - start:.0f} s", flush=True)
        seed += 1
    print(f"up to {seed}: {dict(counts)}")
