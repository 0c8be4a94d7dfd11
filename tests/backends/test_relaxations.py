import itertools
import math
import random
from fractions import Fraction

import flint
import highspy
import pytest
from solving_support import problem

from approxspec.backends.lp.crossover import crossover
from approxspec.backends.lp.first_order import solve_to_tolerance
from approxspec.backends.lp.gaussian_elimination import solve_system
from approxspec.backends.lp.lp_problem import Program
from approxspec.backends.lp.relaxations import solve_relaxation
from approxspec.backends.lp.simplex import simplex
from approxspec.backends.procedures.linear_programs import LinearProgram
from approxspec.certificates.multipliers import least_value, reduced_costs
from approxspec.compiler.lowering import lower
from approxspec.compiler.lowering.lazy_rows import NoSuchRow


def is_feasible(model, point):
    return Program.of(model).admits(point, model.rows.values(point))


def proved(model, relaxation):
    return model.sign * least_value(model, *reduced_costs(model, relaxation.multipliers))


def rank_of_tight_rows(model, point):
    rows = [[int(i == j) for j in range(3)] for i in range(3) if point.at(i) == 0 and model.has_lower[i]]
    for row, activity in enumerate(model.rows.values(point).tolist()):
        entries = slice(*model.rows.start[row : row + 2])
        dense = model.rows.coef.take(entries).sum_by(model.rows.node[entries], 3).tolist()
        rows += [[flint.fmpq(x.numerator, x.denominator) for x in dense]] if activity == 0 else []
    return flint.fmpq_mat(rows).rank()


@pytest.mark.parametrize("seed", range(150))
def test_a_vertex_and_its_multipliers_prove_each_other(seed):
    rng = random.Random(seed)
    nudge = rng.choice([0, 0, "1e-12", "1e18"])

    def total():
        return " + ".join(f"({rng.randint(-3, 4)} + {rng.randint(0, 1)} * {nudge}) * {x}" for x in "abc")

    rows = [f"require {total()} {rng.choice(['<=', '<=', '>=', '=='])} {rng.randint(-1, 5)}" for _ in range(3)]
    body = f"find a: real >= 0 find b: real >= 0 find c: real require c <= 9 {' '.join(rows)} maximize {total()}"
    model = lower(problem(body))
    relaxation, plain = solve_relaxation(model), simplex(Program.of(model), None, math.inf)
    assert relaxation.status == plain.status
    if plain.status == "infeasible":
        assert Program.of(model).dual_bound(plain.duals, 0) > 0
    if plain.status == "optimal":
        assert is_feasible(model, relaxation.point) and rank_of_tight_rows(model, relaxation.point) == 3
        assert relaxation.value == proved(model, relaxation) == model.value(plain.point)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "body",
    [
        "find x: subset of E require connects(x, {1, 2, 3}) minimize sum(e.w for e in x)",
        "find x: subset of E require edge_connectivity(x, 1, 2) >= 2 minimize sum(e.w for e in x)",
        "find x: subset of E require acyclic(x) maximize sum(e.w for e in x)",
        "find x: subset of E require forest(x) maximize sum(e.w for e in x)",
        "find x: subset of E require longest_path(x) < 3 maximize sum(e.w for e in x)",
        "find x: subset of 1..5 require forest([e for e in E if e.u in x and e.v in x]) maximize sum(v for v in x)",
        "find x: subset of 1..5 require longest_path([e for e in E if e.u in x and e.v in x]) < 2 maximize count(x)",
        "find x: subset of 1..4 require acyclic([e for e in E if e.w in x]) maximize sum(v for v in x)",
    ],
)
def test_no_lazy_row_is_left_broken(body, seed):
    rng = random.Random(seed)
    edges = [(1, 2, 4), (2, 3, 3), (3, 1, 4), *((*rng.sample(range(1, 6), 2), rng.randint(1, 4)) for _ in range(5))]
    model = lower(problem(f"given E: table(u: 1..5, v: 1..5, w: int) default {edges} {body}"))
    relaxation = solve_relaxation(model)
    assert relaxation.value == proved(model, relaxation)
    every = itertools.chain(*(itertools.combinations(range(8), size) for size in range(9)))
    for family, witness in itertools.product(model.lazy, every):
        try:
            cut = family.row(witness)
        except NoSuchRow:
            continue
        assert sum(a * relaxation.point.at(column) for column, a in cut.coefficients.items()) + cut.constant <= 0


@pytest.mark.parametrize(
    "body",
    [
        "find x[1..30]: 1..3 maximize count(e for e in E if x[e.u] < x[e.v])",
        "find x: subset of 1..30 require all(e.u in x or e.v in x for e in E) minimize sum(v for v in x)",
        "find x: subset of 1..30 require all(e.u not in x or e.v not in x for e in E) maximize sum(v for v in x)",
    ],
)
def test_a_tolerance_gives_a_feasible_point_near_a_proved_bound(body):
    rng, tolerance = random.Random(0), Fraction(1, 1000)
    edges = [tuple(rng.sample(range(1, 31), 2)) for _ in range(120)]
    model = lower(problem(f"given E: table(u: 1..30, v: 1..30) default {edges} {body}"))
    near, exact = solve_to_tolerance(model, tolerance), solve_relaxation(model)
    assert is_feasible(model, near.point) and near.value == model.value(near.point)
    assert near.bound == proved(model, near) and abs(near.value - near.bound) <= tolerance * near.bound
    assert model.sign * near.bound <= model.sign * exact.value <= model.sign * near.value
    _, point, duals = crossover(Program.of(model), math.inf)
    assert is_feasible(model, point) and model.value(point) == exact.value
    assert model.sign * Program.of(model).dual_bound(duals) + model.constant == exact.value


@pytest.mark.parametrize("density", [0.05, 0.9])
def test_equations(density):
    rng = random.Random(1)
    wanted = {j: flint.fmpq(rng.randint(-9, 9), 7) for j in range(40)}
    rows = [{j: flint.fmpq(99 if i == j else 1) for j in wanted if i == j or rng.random() < density} for i in wanted]
    assert solve_system(rows, [sum(a * wanted[j] for j, a in row.items()) for row in rows]) == wanted


def test_highs_still_proposes_after_another_user_sized_its_threads():
    highspy.Highs.resetGlobalScheduler(True)
    other = highspy.Highs()
    other.silent()
    other.setOptionValue("threads", 3)
    other.addVariable()
    other.run()
    assert LinearProgram([1], [5], [({0: -1}, -2)])._solver.propose() == "optimal"
