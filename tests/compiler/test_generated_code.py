"""Generated code agrees with a plain reading of the syntax tree, on programs drawn at random."""

import random
from collections import Counter

import pytest
from plain_reading import TooLong, read
from random_programs import FILE_FUNCTIONS, PROBLEM, Programs, random_values

from approxspec.api.inputs import Inputs
from approxspec.backends.pipeline import Oracle, execute
from approxspec.compiler.codegen.lookup_structures import HashIndex
from approxspec.compiler.evaluation.evaluator import resolve
from approxspec.compiler.loader import load_text
from approxspec.compiler.runtime.values import Table, text_of
from approxspec.grammar import syntax as s
from approxspec.grammar.errors import LimitError, SpecError


def outcome(run, algorithm):
    """Every decision, variable and constant as text, so that order counts, and `true` is not 1."""
    try:
        state, scope = run()
    except LimitError:
        raise TooLong from None
    except SpecError as error:
        return error
    names = [x.name for x in algorithm.steps if isinstance(x, s.Var) or (isinstance(x, s.Let) and x.parameters is None)]
    values = state | {name: resolve(scope[name], scope) for name in names}
    return {name: text_of(tuple(x) if isinstance(x, Table) else x).strip("(){},") for name, x in values.items()}


def compare(seed):
    rng = random.Random(seed)
    text = Programs(rng).algorithm()
    try:
        program = load_text(PROBLEM + FILE_FUNCTIONS + text)
    except SpecError:
        return "refused"
    problem = program.problems["P"]
    algorithm, data = program.algorithms(problem)["a"], Inputs(problem, values=random_values(rng)).bind()[0]
    try:
        wanted = outcome(lambda: read(algorithm, data, 3000), algorithm)
    except TooLong:
        return "too long"

    def compiled():
        run = execute(algorithm, data, {}, Oracle(tracing=seed % 5 == 0))
        return run.state, run.scope

    found = outcome(compiled, algorithm)
    if isinstance(wanted, SpecError):
        assert isinstance(found, SpecError) and found.location, f"seed {seed}: {wanted}\n{text}"
        return "failed"
    assert found == wanted, f"seed {seed}\n{text}"
    return "ran"


@pytest.fixture(autouse=True)
def _index_at_once(monkeypatch):
    monkeypatch.setattr(HashIndex, "SCANS", 0)
    monkeypatch.setattr(HashIndex, "LEAST_SIZE", 1)


def test_generated_code_agrees_with_a_plain_reading():
    endings = Counter(map(compare, range(200)))
    assert endings["ran"] > 140 and endings["failed"] > 2, endings
