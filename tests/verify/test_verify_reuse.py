"""What a sweep reuses between structures gives the same as working it out anew."""

import random
import time

import pytest
import z3
from small_problems import data_of, random_problem
from test_verify_support import verdict_of, without

from approxspec.grammar.errors import SpecError
from approxspec.verify import driver
from approxspec.verify.optimum.feasible_set import guarded_costs
from approxspec.verify.optimum.memoised_costs import memoised_costs
from approxspec.verify.symbolic.path_explorer import Path
from approxspec.verify.symbolic.polyhedral_cache import PolyhedralCache
from approxspec.verify.symbolic.symbolic_number import relation, unknown


def test_a_polyhedron_excludes_only_what_z3_does():
    rng, path, excluded = random.Random(0), Path(time.monotonic() + 60), 0
    numbers = [unknown(path, at, "x", sign) for at, sign in enumerate((1, 1, 2, 0))]
    cache, encoding = PolyhedralCache(path.formulas, lambda: None), path.solver.encoding

    def comparison():
        total = sum(rng.randint(-2, 2) * each for each in rng.sample(numbers, 2))
        return relation(path, total, rng.choice(["<=", "<=", "<", "=="]), rng.choice([0, 0, 1, -1]))

    for _ in range(500):
        condition = [comparison() for _ in range(rng.randint(1, 5))]
        formula = rng.choice([path.formulas.any, path.formulas.all])(comparison() for _ in range(rng.randint(1, 2)))
        if not cache.excludes(condition, formula) and cache.excludes(condition, formula):  # The second time counts.
            solver, excluded = z3.Solver(ctx=encoding.context), excluded + 1
            for each in path.formulas.with_definitions([*condition, formula])[0]:
                solver.add(z3.BoolRef(encoding.term(each), encoding.context))
            assert solver.check() == z3.unsat
    assert 50 < excluded < 450


def test_memoised_rows_give_the_same_costs():
    rng, path, compared = random.Random(0), Path(time.monotonic() + 60), 0
    for seed in range(40):
        text = random_problem(seed)
        first = data_of(text)
        for _ in range(4):  # One problem, with other numbers.
            data = data_of(text, cost=[rng.randint(-1, 1) for _ in range(3)])
            data.problem = first.problem
            try:
                costs = memoised_costs(path, data, data.scope, None)
            except SpecError:
                path.restart()
                continue
            if costs is not None:
                compared += 1
                assert [each.cost for each in costs] == [
                    each.cost for each in guarded_costs(path, data, {}, data.scope)
                ]
    assert compared >= 20


PROBLEM = """problem P { given V: set  given edges: table(u: V, v: V)  given k: int default 1
  given size: int default count(edges)  let far(v) = v + k  let heavy = {v for v in V if degree(edges, v) >= 2}
  find S: subset of V  require %s  minimize %s }
family f: P { any n in 2..3  V = 1..n  any k in 0..1  any edges in graphs(V) }
verify on f: OPT == %s"""


@pytest.mark.parametrize(
    ("row", "cost", "optimum"),
    [
        ("count(S) >= size", "count(S)", "count(edges)"),
        ("all(v in S for v in heavy)", "count(S)", "count(v for v in V if degree(edges, v) >= 2)"),
        ("all(v in S or far(v) > 1 for v in V)", "count(S)", "1 - k"),
        ("all(e.u in S for e in edges)", "count(S)", "count({e.u for e in edges})"),
        ("all(e == f or 1 in S for e in edges for f in edges)", "count(S)", "(count(edges) > 1)"),
        ("1 in S", "sum(far(v) for v in S) + size", "1 + k + count(edges)"),
    ],
)
def test_all_that_a_row_reads_is_in_its_key(row, cost, optimum, monkeypatch):
    without(monkeypatch, "_by_short_search")
    monkeypatch.setattr(driver, "_recheck", lambda _: None)
    result = verdict_of(PROBLEM % (row, cost, optimum))
    assert (result.verdict, result.coverage.structures) == ("proved", 2 * (2 + 8))
