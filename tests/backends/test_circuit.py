"""`circuit`, `first` and `reversed` in a problem, against brute force."""

import itertools

import pyscipopt
import pytest
from scipy.optimize import linprog
from small_problems import brute_force, data_of, every_state

from approxspec.backends.exporters import export_model
from approxspec.backends.lp.relaxations import solve_relaxation
from approxspec.backends.search.solve import solve
from approxspec.certificates import certificate_text, check_certificate
from approxspec.compiler.lowering import lower
from approxspec.compiler.lowering.ground_problem import ground

COST = "sum((3 * a * a + 5 * next[a] * a + next[a]) mod 7 for a in 1..4)"
PROBLEMS = [
    f"find next[1..4]: 1..4  require circuit(next)  minimize {COST}",
    f"find next[1..4]: 0..4  require circuit(next)  maximize {COST}",
    f"find next[1..4]: int in 1..4  require circuit([next[a] for a in 1..4])  minimize {COST}",
    f"find next[1..4]: 1..4  require all(next[a] != a for a in 1..4)  minimize {COST} + 20 * circuit(next)",
    "find next[1..4]: 1..4  require count({next[a] for a in 1..4}) == 4 and not circuit(next)  maximize next[1]",
    'find to[{"a", "b", "c"}]: {"c", "b", "a"}  require circuit(to)  maximize to["a"] == "c"',
    "find next[1..2]: 1..2  require circuit(next)  minimize next[1]",
    "find next[1..1]: 1..2  require circuit(next)  maximize next[1]",
    "find next[1..3]: 1..2  require circuit(next)  minimize next[1]",
]


@pytest.mark.parametrize("text", PROBLEMS)
def test_search_certificate_and_export_agree_with_brute_force(text, tmp_path):
    data = data_of(f"problem P {{ {text} }}")
    optimum, answer = brute_force(data), solve(data, [], 30, prove=True)
    assert (answer.status, answer.value) == ("infeasible" if optimum is None else "optimal", optimum)
    assert check_certificate(certificate_text(data, answer), data).valid
    export_model(data, tmp_path / "tour.lp", ".lp", False)
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / "tour.lp"))
    scip.optimize()
    assert (round(scip.getObjVal()) if scip.getStatus() == "optimal" else None) == optimum


def test_the_relaxation_is_that_of_held_and_karp():
    """Two triangles, joined by three cheap edges: the subtour LP is below the optimum, and above the assignment's."""
    far = [[1 if (a - b) % 3 == 0 else 2 if a // 3 == b // 3 else 9 for b in range(6)] for a in range(6)]
    text = "let V = 1..6  given d[V, V]: int  find to[V]: V  require circuit(to)  minimize sum(d[a, to[a]] for a in V)"
    data, arcs = data_of(f"problem P {{ {text} }}", d=far), list(itertools.permutations(range(6), 2))
    degrees = [[arc[side] == v for arc in arcs] for side in (0, 1) for v in range(6)]
    sets = [each for size in range(1, 6) for each in itertools.combinations(range(6), size)]
    leaving = [[-int(a in each and b not in each) for a, b in arcs] for each in sets]
    wanted = linprog([far[a][b] for a, b in arcs], leaving, [-1] * len(sets), degrees, [1] * 12).fun
    assert solve_relaxation(lower(data)).value == round(wanted) == 9


@pytest.mark.parametrize(
    "value",
    [
        "first({c[1], c[2], 1} - {2})",
        "first(reversed([c[2], 3, c[1]]))",
        "reversed([c[1], 2, c[2]])[1]",
        "first(s | {2})",
        "first(10 * v + c[1] for v in reversed(s) if v != c[2] default 0)",
    ],
)
def test_first_and_reversed_follow_an_order_that_depends_on_decisions(value):
    data = data_of(f"problem P {{ find c[1..2]: 1..3  find s: subset of 1..3  minimize {value} }}")
    grounded = ground(data)
    for state in every_state(data):
        assert grounded.objective.values(grounded.circuit.values(grounded.write(state))).at(0) == data.objective(state)
