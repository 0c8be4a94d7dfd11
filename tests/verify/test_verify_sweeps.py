"""Processes, a local cluster, checkpoints and saved queries."""

import json
import os
import shutil
import signal
from pathlib import Path

import cvc5
import distributed
import pytest
from test_verify_support import verdict_of

from approxspec.backends.registry import function, load_plugin
from approxspec.grammar.errors import SpecError
from approxspec.verify.pathwise.path_prover import Prover
from approxspec.verify.symbolic.smt_solver import OutOfTime

TRUE = 'use "vertex_cover.spec" verify on weighted: OPT <= 3/2 * LP'
FALSE = TRUE + " and (count(edges) < 5 or OPT != 1234)"
STORED = """problem P { given V: set  given edges: table(u: V, v: V)  find S: subset of V
require all(u in S or v in S for (u, v) in edges)  minimize count(S) }
family f: P { V = 1..4  any edges in graphs(V) }
verify on f: OPT <= 3/2 * LP"""
DYING = """use "vertex_cover.spec"
algorithm a for VertexCover { assign cover = dying_once(V, edges, %d, "%s") } verify a on weighted"""


@function
def dying_once(vertices, edges, spared, mark):
    if len(edges) == 5 and os.getpid() != spared and not os.path.exists(mark):
        open(mark, "w").close()
        os.kill(os.getpid(), signal.SIGKILL)
    return vertices


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        yield local.scheduler_address


@pytest.fixture(params=["jobs", "cluster"])
def spread(request):
    return {"jobs": 2} if request.param == "jobs" else {"cluster": request.getfixturevalue("cluster")}


def test_workers_give_the_same_counterexample(spread):
    alone, together = verdict_of(FALSE), verdict_of(FALSE, **spread)
    assert (alone.verdict, alone.method) == ("refuted", "path by path")
    assert (together.counterexample.spec, together.scope) == (alone.counterexample.spec, alone.scope)


def test_a_killed_worker_loses_no_structure(spread, tmp_path):
    result = verdict_of(DYING % (os.getpid(), tmp_path / "died"), **spread)
    assert (tmp_path / "died").exists()
    assert (result.verdict, result.coverage.structures) == ("proved", 1 + 2 + 8 + 64)


def test_a_sweep_resumes(tmp_path, monkeypatch):
    settle, settled = Prover.decide, []

    def counting(self, picks):
        settled.append(picks)
        if len(settled) == 41:
            raise OutOfTime
        return settle(self, picks)

    monkeypatch.setattr(Prover, "decide", counting)
    first = verdict_of(TRUE, checkpoint=tmp_path)
    assert (first.verdict, first.coverage.structures) == ("unknown", 40)
    second = verdict_of(TRUE, checkpoint=tmp_path)
    assert (second.verdict, second.coverage.structures, len(settled)) == ("proved", 75, 76)
    assert verdict_of(FALSE, checkpoint=tmp_path).verdict == "refuted"


@pytest.fixture
def settled(monkeypatch):
    settle, seen = Prover.decide, []
    monkeypatch.setattr(Prover, "decide", lambda self, picks: seen.append(picks) or settle(self, picks))
    return seen


def test_a_stored_checkpoint_resumes(tmp_path, settled):
    shutil.copytree(Path(__file__).parent / "checkpoints", tmp_path, dirs_exist_ok=True)
    result = verdict_of(STORED, checkpoint=tmp_path)
    assert (result.verdict, result.coverage.structures, len(settled)) == ("proved", 64, 64 - 40)


def test_an_edit_to_a_module_that_a_plugin_uses_starts_again(tmp_path, settled):
    helper, plugin = tmp_path / "checkpoint_helper.py", tmp_path / "keeping.py"
    helper.write_text("DROPPED = 0\n")
    plugin.write_text(
        "import approxspec, checkpoint_helper\n"
        "@approxspec.function\n"
        "def kept_whole(vertices):\n"
        "    return vertices[checkpoint_helper.DROPPED :]\n"
    )
    load_plugin(plugin)
    text = 'use "vertex_cover.spec" algorithm a for VertexCover { assign cover = kept_whole(V) } verify a on weighted'
    counts = []
    for addition in ("", "", "UNUSED = 1\n"):
        helper.write_text(helper.read_text() + addition)
        assert verdict_of(text, checkpoint=tmp_path / "kept").verdict == "proved"
        counts.append(len(settled))
    assert counts == [75, 75, 150]


def test_a_checkpoint_is_checked(tmp_path):
    assert verdict_of(FALSE, checkpoint=tmp_path).verdict == "refuted"
    (file,) = tmp_path.iterdir()
    saved = json.loads(file.read_text())
    saved["sweep"]["coverage"]["structures"] = 75
    file.write_text(json.dumps(saved))
    assert verdict_of(FALSE, checkpoint=tmp_path).verdict == "refuted"
    file.write_text(json.dumps({**saved, "format": 2}))
    with pytest.raises(SpecError, match="format 2"):
        verdict_of(FALSE, checkpoint=tmp_path)


@pytest.mark.parametrize("text", [TRUE, 'use "every_size.spec" verify rounding on every_graph'])
def test_cvc5_agrees_with_saved_queries(text, tmp_path):
    assert verdict_of(text, smt2=tmp_path).verdict == "proved"
    files = sorted(tmp_path.glob("*.smt2"))
    assert files
    for file in files[:40]:
        solver = cvc5.Solver(cvc5.TermManager())
        parser = cvc5.InputParser(solver)
        query = file.read_text().replace("(set-info :status unsat)", "")
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, query, file.name)
        answers = []
        while not (command := parser.nextCommand()).isNull():
            answers.append(command.invoke(solver, parser.getSymbolManager()).strip())
        assert answers[-1] == "unsat"
