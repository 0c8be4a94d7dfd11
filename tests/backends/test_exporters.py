"""Exported models, read back by HiGHS and by SCIP."""

import highspy
import pyscipopt
import pytest
from small_problems import brute_force, data_of

from approxspec.backends.exporters import explicit_model as explicit
from approxspec.backends.exporters import export_model

LOOKALIKES = (
    '{"a-b", "a+b", "a b", "a_b", "b", "end", "e1", "10", 10, "010", -10, "Zürich", "x[1]", "", "\\n", "a_b_1"}'
)
GRAPH = """given edges: table(u: 1..4, v: 1..4, w: int)
  default [(1, 2, 3), (2, 3, 1), (3, 1, 2), (3, 4, 2), (4, 1, 4), (2, 1, 5)]"""
CASES = {
    "labels": (f"find end: subset of {LOOKALIKES}  require st: count(end) <= 15  maximize count(end) + 7", 22),
    "keywords": (
        "find e1: int in -3..4  find free: real  find inf: real <= -2  find π: int >= 2  find aux: bool  find min: int"
        "  require free >= e1 / 3  require min == -5  minimize free - inf + π + aux + min - 0.25",
        -2.25,
    ),
    "order": (f"{GRAPH}  find p: permutation of 1..4  maximize sum(w for (u, v, w) in edges if p[u] < p[v])", 14),
    "no rows": ("find x: real in 1..2  maximize 1e12 * x", 2e12),
}
CONDITIONS = [
    "connects(t, {1, 2, 4})",
    "forest(t)",
    "acyclic(t)",
    "longest_path(t) < 2",
    "hops(t, 2, 4) <= 2",
    "edge_connectivity(t, 2, 4) >= 2",
    "node_connectivity(t, 1, 2) >= 3",
    "not connects(t, {1, 2, 4})",
    "hops(t, 1, 3) > 2",
    "edge_connectivity(t, 1, 2) < 2",
    "node_connectivity(t, 2, 4) < 2",
    "forest(t) or count(t) == 5",
]


def read_back(path):
    """The optimum, whether it is a maximum, the constant, and the number of columns, as each solver has them."""
    highs, scip = highspy.Highs(), pyscipopt.Model()
    highs.silent()
    scip.hideOutput()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    scip.readProblem(str(path))
    lp, seen = highs.getLp(), (scip.getObjectiveSense() == "maximize", scip.getObjoffset(), scip.getNVars())
    highs.run()
    scip.optimize()
    return [
        (highs.getObjectiveValue(), lp.sense_ == highspy.ObjSense.kMaximize, lp.offset_, lp.num_col_),
        (scip.getObjVal(), *seen),
    ]


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("case", CASES)
def test_both_solvers_read_the_same_model(tmp_path, case, suffix):
    body, optimum = CASES[case]
    written = export_model(data_of(f"problem P {{ {body} }}"), tmp_path / f"model{suffix}", suffix, False)
    constant = {"labels": 7, "keywords": -0.25, "order": 11}.get(case, 0)
    for found in read_back(tmp_path / f"model{suffix}"):
        assert found == pytest.approx((optimum, "maximize" in body, constant, written.columns))


@pytest.mark.parametrize("most_edges", [0, 60])
@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_graph_conditions_are_written_out(tmp_path, monkeypatch, sense, condition, most_edges):
    monkeypatch.setattr(explicit, "_MOST_EDGES", most_edges)
    data = data_of(
        f"problem P {{ {GRAPH}  find t: subset of edges  require {condition}  {sense} sum(e.w for e in t) }}"
    )
    export_model(data, tmp_path / "model.lp", ".lp", False)
    assert [found[0] for found in read_back(tmp_path / "model.lp")] == pytest.approx([brute_force(data)] * 2, abs=1e-4)


def test_relax_drops_integrality_and_large_numbers_keep_their_digits(tmp_path):
    data = data_of(
        "problem P { find x[1..30000]: int in 0..1  require sum(x) <= 10000.5  maximize sum(x) * 12345.0625 }"
    )
    for suffix in (".lp", ".mps"):
        export_model(data, tmp_path / f"model{suffix}", suffix, True)
        assert read_back(tmp_path / f"model{suffix}")[0] == pytest.approx((10000.5 * 12345.0625, True, 0, 30000))


def test_the_readable_form_speaks_the_problems_words():
    data = data_of(
        'problem P { find s: subset of {"a", "b"}  require hit: "a" in s or "b" in s  minimize 2 * count(s) }'
    )
    assert '["a" in s] + ["b" in s] >= 1   # hit' in export_model(data, None, "", False).text
