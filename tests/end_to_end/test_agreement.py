"""The evaluator, the circuit, the linear model, SCIP and Z3 agree on problems drawn from the grammar."""

import operator
import os
import random
from fractions import Fraction

import pyscipopt
import pytest
import z3
from certified_solves import check_seed
from hypothesis import given, settings
from hypothesis import strategies as st
from small_problems import brute_force, every_state, linear_problem

from approxspec.backends.exporters import export_model
from approxspec.backends.search.solve import solve
from approxspec.compiler.columnar.grounding import evaluate_in_bulk
from approxspec.compiler.evaluation.environment import STATE
from approxspec.compiler.lowering import lower

EXAMPLES = int(os.environ.get("APPROXSPEC_EXAMPLES", 80))
seeds = st.integers(0, 10**9)


def scip_optimum(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getStatus() in ("optimal", "infeasible")
    return model.getObjVal() if model.getStatus() == "optimal" else None


def z3_says_optimal(path, sign, optimum):
    """Plain satisfiability, which unlike Z3's optimiser also handles products."""
    script = z3.Optimize()
    script.from_file(str(path))
    cost, solver = script.objectives()[0], z3.Solver()  # Z3 turns every objective into one to minimise.
    solver.add(script.assertions())
    if optimum is None:
        return solver.check() == z3.unsat
    least = z3.RealVal(str(Fraction(sign * optimum)))
    return solver.check(cost == least) == z3.sat and solver.check(cost < least) == z3.unsat


def check_points(seed, depth=2):
    data = linear_problem(seed, depth)
    model, states = lower(data, compact=seed % 2 == 1), every_state(data)
    for state in random.Random(seed).sample(states, 8):
        feasible, value = data.violation(state) is None, data.objective(state)
        assert evaluate_in_bulk(data.problem.objective.value, {**data.scope, STATE: state}) == value
        nodes = model.grounded.circuit.values(model.grounded.write(state))
        assert model.grounded.objective.values(nodes).at(0) == value
        assert all(nodes.at(code >> 1) != code & 1 for code in model.grounded.literals.tolist()) == feasible
        if feasible:
            point = model.point(state)
            sides = model.rows.values(point)
            assert model.value(point) == value
            assert sides.compare(operator.le).all() and sides.compare(operator.eq)[model.equal].all()
            assert point.compare(operator.ge, model.lower).all() and point.compare(operator.le, model.upper).all()


def check_optimum(seed, folder, depth=2):
    data = linear_problem(seed, depth)
    optimum = brute_force(data)
    export_model(data, folder / "model.smt2", ".smt2", False)
    assert z3_says_optimal(folder / "model.smt2", data.problem.sign, optimum)
    export_model(data, folder / "model.lp", ".lp", False)
    assert scip_optimum(folder / "model.lp") == (None if optimum is None else pytest.approx(float(optimum), abs=1e-4))
    answer = solve(data, [], 30)
    assert (answer.status, answer.value) == ("infeasible" if optimum is None else "optimal", optimum)


@settings(max_examples=EXAMPLES)
@given(seeds)
def test_every_reader_gives_a_solution_the_same_worth(seed):
    check_points(seed)


@settings(max_examples=EXAMPLES)
@given(seeds)
def test_brute_force_scip_and_z3_find_the_same_optimum(tmp_path, seed):
    check_optimum(seed, tmp_path)


@pytest.mark.parametrize("seed", range(EXAMPLES))
def test_a_certified_optimum_is_the_true_one_and_the_checker_proves_every_row(seed):
    check_seed(seed)
