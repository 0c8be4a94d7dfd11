"""Terms that are constant, values that no number stands for, and the order of sets. Each optimum is worked by hand."""

import pyscipopt
import pytest
from small_problems import brute_force
from solving_support import problem

import approxspec
from approxspec.backends.exporters import export_model
from approxspec.backends.search.solve import solve
from approxspec.certificates import certificate_text, check_certificate
from approxspec.grammar.errors import SpecError

SUPPLY = """given offers: table(town: 1..2, amount: int) default [(1, 3), (1, 4)] find taken: subset of offers
    let short(t) = abs([7, 50][t] - sum(o.amount for o in taken if o.town == t)) """
BOXES = """given boxes: table(shelf: 1..2) default [(1,), (1,), (1,)] find added: subset of boxes
    let put(s) = count(b for b in added if b.shelf == s) """
ROADS = """given roads: table(u: int, v: int) default [(1, 2), (2, 3), (3, 1)] find open: subset of roads
    find fence: bool find delay: int in 0..9 """
TWO = "find x: 1..3 find y: 1..3 let head(S) = argmin(0 for v in S default 1) "
ROWS = "given E: table(u: int, v: int) default [(1, 2), (1, 2), (0, 0), (9, 9)] "
MAPS = "find n[1..3]: int in 0..2 find m[1..3]: int in 0..1 "
OPTIMA = [
    (SUPPLY + "minimize sum(short(t) for t in 1..2)", 50),
    (SUPPLY + "maximize sum(-short(t) for t in 1..2)", -50),
    (SUPPLY + "require all(short(t) <= 10 for t in 1..2) minimize count(taken)", None),
    (SUPPLY + "require all(short(t) <= 50 for t in 1..2) maximize count(taken)", 2),
    (BOXES + "require all([false, false, true][(2 * s - 2 + put(s)) mod 3 + 1] for s in 1..2) minimize put(1)", 2),
    (BOXES + "maximize sum([0, 0, 0, 0, 9][(4 * s - 4 + put(s)) mod 5 + 1] for s in 1..2)", 9),
    (BOXES + "maximize sum([9, 0, 0, 0, 1][(2 - 2 * s + put(s)) mod -5 + 5] for s in 1..2)", 9),
    (BOXES + "maximize sum([5, 0, 1][put(s) mod 3 + 1] for s in 1..2)", 10),
    (ROADS + "require (if fence then hops(open, 1, 3) else delay) >= 7 minimize 3 * fence + delay - count(open)", 2),
    (ROADS + "require any(z > 20 for z in [longest_path(open), delay]) minimize count(open) + delay", 3),
    (ROADS + "require (if fence then edge_connectivity(open, 1, 1) else delay) > 9 minimize count(open) + fence", 1),
    (ROADS + "require (if fence then distance([(1, 2)], 1, 3) else delay) > 9 minimize fence + delay", 1),
    (ROADS + "require max([hops(open, 1, 2), delay]) >= 8 minimize delay - count(open)", -1),
    (ROADS + "require connects(open, 1..3) minimize 3 * max(hops(open, 1, v) for v in 2..3) + count(open)", 5),
    (TWO + "maximize sum(head(S) for S in [{x} | (1..3)]) - y", 2),
    (TWO + "maximize head({x, y}) - y", 2),
    (TWO + "let lead(S) = head(S | {2}) maximize lead({x, y}) - y", 2),
    (TWO + "maximize sum(head(S) for S in [{x, y}]) - y", 2),
    (TWO + "let top(S) = first(v for v in S default 1) maximize top({x, y}) - y", 2),
    (TWO + "maximize sum(argmax(1 for v in S default 1) for (S, _) in [({x, y}, 0)]) - y", 2),
    ("let A = [{1, 2}, {2, 1}] find x: 1..2 minimize sum(S[1] for S in {A[x]}) - 5 * x", -8),
    ("given cost[v in 1..3]: int default [50, 7, 20][v] find x: 1..3 maximize sum(cost - (1..x))", 27),
    (ROWS + "find a: E require (E[1], E[4]) <= (E[2], a) minimize a.u", 9),
    (ROWS + "find n: int in 0..3 require (E[1], 2) <= (E[2], n) minimize n", 2),
    (MAPS + "maximize first(n) + n[1]", 3),
    ("find x: 1..3 maximize sum([5, 6, 7][1..x]) - 6 * x", 0),
    ("find x: 1..3 find y: 1..3 require all(z >= 2 for z in [x, y]) minimize x + y", 4),
    ("find x: 1..3 find y: 1..3 require all(z >= 2 for z in [x, y]) require x == 1", None),
    ("find s: subset of 1..2 require (s, 1) != ({1, 2}, 1) maximize sum(s)", 2),
    ("find s: subset of 1..3 find b: bool maximize sum(if b then s else [7])", 7),
    ("given E: table(u: int, v: int) default [(1, 2), (3, 4)] find t: subset of E require t == {(3, 4)}", 0),
]


@pytest.mark.parametrize(("text", "optimum"), OPTIMA, ids=range(len(OPTIMA)))
def test_the_optimum_is_right_and_its_certificate_checks(text, optimum):
    data = problem(text)
    answer = solve(data, [], 20, prove=True)
    assert brute_force(data) == optimum
    assert (answer.status, answer.value) == ("infeasible" if optimum is None else "optimal", optimum)
    verdict = check_certificate(certificate_text(data, answer), data)
    assert verdict.optimal or verdict.infeasible, verdict.reason


def read_back(folder, text, suffix):
    export_model(problem(text), folder / f"model{suffix}", suffix, False)
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(folder / f"model{suffix}"))
    model.optimize()
    return model


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_constant_summand_counts_in_a_file(tmp_path, suffix):
    assert read_back(tmp_path, OPTIMA[0][0], suffix).getObjVal() == pytest.approx(50)


def test_a_constant_summand_counts_in_the_relaxation():
    spec = approxspec.loads("""problem Shifts {
      given jobs: table(code: int)  find moved: subset of jobs
      minimize sum(abs(5 - (if j.code == 137 then 0 else 5 * (j in moved))) for j in jobs) }
    instance mixed: Shifts { jobs = [(137,), (1,)] }
    solve mixed expect LP == 5""")
    assert all(result.ok for result in spec.run())


def with_root(members):
    program = approxspec.loads(f"problem P {{ given d: real {members} }} instance i: P {{ d = sqrt(2) }}")
    return program.solve(instance="i", certificate=True)


@pytest.mark.parametrize(
    "members",
    [
        "find x: int in 0..20 require x <= 10 * d maximize x",
        "find x: int in 0..20 maximize d * x",
        "find x: real in 0..d maximize x",
        "find x: 1..3 minimize [d, 2, 3][x]",
    ],
)
def test_an_irrational_number_in_a_model_is_refused_by_name(members):
    with pytest.raises(SpecError, match="`d` holds an irrational number"):
        with_root(members)


@pytest.mark.parametrize("members", ["find x: int in 0..10 * d", "find x: int in 0..20 require x <= floor(10 * d)"])
def test_an_irrational_number_that_rounds_exactly_is_no_obstacle(members):
    result = with_root(members + " maximize x")
    assert (result.value, result.optimal_by) == (14, "certificate")


@pytest.mark.parametrize(
    "text",
    [
        "find x: 1..3 require [v for v in {x} | (1..3)] == [3, 1, 2] maximize x",
        "find x[1..3]: 1..3 maximize argmin({x[i], 1} for i in 1..3)",
        "given cost[1..3]: int default 5 find s: subset of 1..3 maximize sum(cost - s)",
        "find s: subset of 1..3 find b: bool require (if b then s else [1]) == {1} maximize b",
        ROWS + "find t: subset of E require count(t | {(1, 2)}) >= 3",
        ROWS + "find t: subset of E require t == {(1, 2), (0, 0)}",
        ROWS + "find a: E require [a] == [(1, 2)]",
        MAPS + "maximize sum(sum(z) for z in [n, m])",
        MAPS + "maximize sum(n - {1})",
        MAPS + "maximize sum([n[1], n[2], n[3]][1..2])",
    ],
)
def test_what_the_circuit_cannot_hold_exactly_is_refused(text):
    with pytest.raises(SpecError, match=r"^test.spec:1:.*no linear form"):
        solve(problem(text), [], 5)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_model_with_no_column_is_written_as_infeasible(tmp_path, suffix):
    assert read_back(tmp_path, "find x: 1..0 maximize x", suffix).getStatus() == "infeasible"
