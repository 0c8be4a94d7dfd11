"""An algorithm that runs with no bound, and with no model unless it asks for one."""

import json

import pytest

import approxspec
from approxspec.cli.main import main

# A product of reals has no linear form, so any attempt at a model or an LP would be an error.
SPEC = """
problem P { find x[1..2]: real in 0..3  require x[1] + x[2] <= 4  maximize x[1] * x[2] }
algorithm even for P { assign x = [2, 2]  guarantee ALG >= OPT  guarantee ALG >= LP / 2  guarantee ALG == 4 }
algorithm boastful for P { assign x = [1, 2]  guarantee ALG >= 3 }
algorithm too_much for P { assign x = [3, 3] }
"""


def test_only_guarantees_that_cost_nothing_are_judged():
    spec = approxspec.loads(SPEC)
    result = spec.solve(algorithm="even", bound=False)
    assert (result.status, result.value, result.bound, result.gap) == ("feasible", 4, None, None)
    assert [each.holds for each in result.guarantees] == [None, None, True]
    assert spec.solve(algorithm="boastful", bound=False).exit_code == 1


def test_the_solution_is_rechecked():
    result = approxspec.loads(SPEC).solve(algorithm="too_much", bound=False)
    assert result.exit_code == 1 and "x[1] + x[2] <= 4" in result.error


def test_it_needs_an_algorithm():
    with pytest.raises(approxspec.SpecError, match="only an algorithm"):
        approxspec.loads(SPEC).solve(bound=False)


def test_the_json_has_the_same_fields(capsys):
    words = ["solve", "SetCover", "--instance", "staircase", "--algorithm", "greedy", "--json"]
    assert main(words) == main([*words, "--no-bound"]) == 0
    bounded, plain = map(json.loads, capsys.readouterr().out.splitlines())
    assert plain.keys() == bounded.keys() and plain["solution"] == bounded["solution"]
    assert plain["bound"] is None is not bounded["bound"]
