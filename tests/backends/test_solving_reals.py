"""Problems with real and whole decisions, strict rows and disjunctions, against Z3."""

import random
from fractions import Fraction

import pytest
import z3
from solving_support import problem

from approxspec.backends.search.solve import solve
from approxspec.certificates import certificate_text, check_certificate


def mixed(rng):
    """The same problem as a spec, and as Z3's facts and objective."""
    names = {"x": z3.Real("x"), "y": z3.Real("y"), "n": z3.Int("n")}
    top, nudge = rng.choice([4, 4, 10**12]), rng.choice([0, 0, Fraction(1, 10**10)])

    def total():
        terms = [(rng.randint(-3, 3) + nudge * rng.randint(0, 1), name) for name in names]
        return " + ".join(f"({a}) * {name}" for a, name in terms), z3.Sum([z3.RealVal(a) * names[x] for a, x in terms])

    def test():
        (text, value), op, side = total(), rng.choice(["<=", "<=", ">=", "<", "=="]), rng.randint(-4, 6)
        return f"{text} {op} {side}", {
            "<=": value <= side,
            ">=": value >= side,
            "<": value < side,
            "==": value == side,
        }[op]

    clauses = [[test() for _ in range(rng.randint(1, 2))] for _ in range(rng.randint(1, 3))]
    (goal, value), (bonus, earned) = total(), test()
    rows = " ".join("require " + " or ".join(text for text, _ in clause) for clause in clauses)
    spec = f"find x: real in 0..{top} find y: real in -2..3 find n: int in 0..3 {rows} minimize {goal} - 2 * ({bonus})"
    x, y, n = names.values()
    facts = [x >= 0, x <= top, y >= -2, y <= 3, n >= 0, n <= 3, *(z3.Or([t for _, t in each]) for each in clauses)]
    return spec, facts, value - z3.If(earned, 2, 0)


def possible(*facts):
    solver = z3.Solver()
    solver.add(*facts)
    return solver.check() == z3.sat


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_z3(seed):
    spec, facts, goal = mixed(random.Random(seed))
    data = problem(spec)
    answer = solve(data, [], 60)
    assert (answer.status != "infeasible") == possible(*facts)
    assert check_certificate(certificate_text(data, answer), data).valid
    if answer.status != "infeasible":
        bound = z3.RealVal(answer.bound)
        assert not possible(*facts, goal < bound) and possible(*facts, goal < bound + z3.Q(1, 10**20))
        assert (answer.status == "optimal") == possible(*facts, goal == bound)
