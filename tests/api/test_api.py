"""The Python interface, the notebook magic and the pytest plugin."""

import datetime
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import approxspec

pytest_plugins = ["pytester"]

SMALL = """
problem P { given n: int  find x: int in 0..n  maximize x }
algorithm half for P { assign x = n div 2  guarantee ALG >= OPT / 2 }
instance four: P { n = 4 }
family even: P { any n in {0, 2} }
family odd: P { any n in {1, 3} }
solve four
verify half on even
verify half on odd
"""


def test_a_graph_gets_its_answer_in_its_own_labels():
    day, team = datetime.date(2026, 1, 1), frozenset({1, 2})
    graph = nx.Graph([(day, (0, 1)), (day, team), (team, 2.5), (2.5, "end")])
    nx.set_node_attributes(graph, {day: 0.1, 2.5: 0.2}, "weight")
    result = approxspec.load("VertexCover").solve(graph)
    assert (result.status, result.value, result.gap) == ("optimal", Fraction(3, 10), 0)
    assert result.solution == {"cover": (day, 2.5)}


def test_edge_weights_and_further_values():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("a", "b", 5), ("a", "hub", 2), ("b", "hub", 2)])
    tree = approxspec.load("SteinerTree").solve(graph, {"terminals": {"a", "b"}}).solution["tree"]
    assert [(edge.u, edge.v, edge.w) for edge in tree] == [("a", "hub", 2), ("b", "hub", 2)]


def test_frames_match_by_header_in_any_order():
    frame = pd.DataFrame(
        {"Weight": [3, 2, 0.5], "target": ["b", "c", "a"], "source": ["a", "b", "c"], "note": list("xyz")}
    )
    result = approxspec.load("MaxAcyclicSubgraph").solve(frame)
    assert result.solution == {"place": {"a": 1, "b": 2, "c": 3}}
    assert result.derived["feedback"] == [("c", "a", Fraction(1, 2))]


@pytest.mark.parametrize("kind", ["arrays", "frames", "dicts"])
def test_matrices(kind):
    opening, cost = np.array([3, 3]), np.array([[1, 2, 6], [6, 3, 1.5]])
    if kind != "arrays":
        opening, cost = pd.Series(opening, ["n", "s"]), pd.DataFrame(cost, ["n", "s"], list("abc"))
    if kind == "dicts":
        opening, cost = opening.to_dict(), cost.stack().to_dict()
    assert approxspec.load("FacilityLocation").solve({"opening": opening, "cost": cost}).value == Fraction(21, 2)


def test_bad_data_raises():
    knapsack = approxspec.load("Knapsack")
    for data, cause in [
        ({"items": [(1, float("nan"))], "capacity": 1}, "nan"),
        ({"itmes": []}, "did you mean `items`"),
    ]:
        with pytest.raises(approxspec.SpecError) as caught:
            knapsack.solve(data)
        assert cause in str(caught.value)


def test_solve_then_check():
    spec, data = approxspec.load("Knapsack"), {"items": [(2, 1), (100, 100)], "capacity": 100}
    result = spec.solve(data, algorithm="better_one", certificate=True)
    assert result.guarantees == (approxspec.Guarantee("ALG >= OPT / 2", True),)
    assert spec.check(result.certificate, data).value == 100
    assert not spec.check(result.certificate, data, {"capacity": 101}).valid


def test_verify():
    even, odd = approxspec.loads(SMALL).verify("half")
    assert (even.verdict, odd.verdict, odd.ok) == ("proved", "refuted", False)
    assert odd.counterexample.data == {"n": 1} and odd.counterexample.values == {"ALG": 0, "OPT": 1}


def test_the_cell_magic():
    shell = InteractiveShell.instance()
    shell.run_line_magic("load_ext", "approxspec")
    with capture_output() as shown:
        shell.run_cell_magic("spec", "mine", SMALL)
    InteractiveShell.clear_instance()
    assert "optimal: 4" in shown.outputs[0].data["text/html"] and "refuted" in shown.outputs[2].data["text/plain"]
    assert shell.user_ns["mine"].solve({"n": 7}).value == 7


def test_the_pytest_plugin_collects_only_when_asked(pytester, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    pytester.makefile(".spec", claims=SMALL)
    plugin = ["-p", "approxspec.cli.pytest_plugin"]
    pytester.runpytest_subprocess(*plugin).assert_outcomes()
    pytester.runpytest_subprocess(*plugin, "--approxspec").assert_outcomes(passed=2, failed=1)
