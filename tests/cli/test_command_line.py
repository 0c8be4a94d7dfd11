"""The commands, as a script would use them."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from approxspec.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"
PICK = """problem Pick {
  given S: set
  given most: int default 2
  given worth[S]: real default 1
  find pick: subset of S
  require room: count(pick) <= most
  maximize sum(worth[s] for s in pick)
}
algorithm first for Pick { given k: int default 1  assign pick = {S[i] for i in 1..k}  guarantee ALG >= OPT / 2 }
instance three: Pick { worth = {"a": 1/3, "b": 2, "c": 3} }
"""
SLOW = """import os, pathlib, signal, time
import approxspec

@approxspec.function
def stubborn(path):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    print("noise")
    pathlib.Path(path + ".new").write_text(str(os.getpid()))
    os.rename(path + ".new", path)
    time.sleep(600)

@approxspec.function
def crash():
    os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.fixture
def command(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    Path("pick.spec").write_text(PICK)

    def call(*words):
        code = main([str(word) for word in words])
        out, err = capfd.readouterr()
        return code, [json.loads(line) for line in out.splitlines()] if "--json" in words else out, err

    return call


@pytest.mark.parametrize("name", ["corners", "pricing", "networks"])
def test_examples(command, name):
    code, results, _ = command("run", EXAMPLES / f"{name}.spec", "--json")
    assert code == 0 and results and all(each["ok"] for each in results)


def test_the_fields_of_a_solve(command):
    code, (result,), _ = command("solve", "pick.spec", "--json", "--set", "most=3")
    assert code == 0 and result["seconds"] > 0
    assert result.items() >= {
        "kind": "solve", "ok": True, "problem": "Pick", "algorithm": None, "status": "optimal", "value": "16/3",
        "expected": None, "solution": {"pick": ["a", "b", "c"]}, "bound": "16/3", "optimal_by": "certificate",
        "guarantees": [], "conflict": None,
    }.items()  # fmt: skip


@pytest.mark.parametrize(
    ("statement", "code"),
    [
        ("solve three expect OPT == 5 and LP == 5 and count(pick) == 2", 0),
        ("solve three expect OPT == 4", 1),
        ("solve three expect infeasible", 1),
        ("solve three with first", 1),  # The guarantee is broken.
        ("solve three with first(k = 3)", 1),  # The output is infeasible.
        ("solve three with first(k = 4)", 2),
        ("instance none: Pick { S = {}  most = -1 }  solve none", 1),
        ("instance none: Pick { S = {}  most = -1 }  solve none expect infeasible", 0),
        ("family f: Pick { S = 1..2 }  verify first on f  worst OPT / ALG of first on f expect 2", 0),
        ("family f: Pick { S = 1..2 }  verify first on f expect refuted", 1),
        ("family f: Pick { S = 1..2 }  worst OPT / ALG of first on f expect 3", 1),
        ("family f: Pick { S = 1..2  any worth }  verify first on f", 1),
        ("solve thre", 2),
    ],
)
def test_exit_codes(command, statement, code):
    Path("case.spec").write_text(PICK + statement)
    assert command("run", "case.spec")[0] == code


def test_an_error_gives_place_line_cause_and_fix(command):
    Path("typo.spec").write_text(PICK.replace("count(pick)", "count(pik)"))
    code, out, err = command("run", "typo.spec")
    assert (code, out) == (2, "")
    assert err.startswith("typo.spec:6:23: error: `pik` is not declared\n") and "count(pik)" in err and "`pick`?" in err


def test_bad_data_gives_file_line_and_value(command):
    Path("edges.csv").write_text("source,target,weight\na,b,1\nb,c,-4\n")
    code, _, err = command("solve", "MaxAcyclicSubgraph", "edges.csv")
    assert code == 2 and err.startswith("edges.csv:3:") and "-4" in err


def test_a_given_from_a_file_does_not_mix_with_the_sample_instance(command):
    Path("edges.csv").write_text("from,to\n010,10\n10,1_0\n")
    Path("weights.csv").write_text("vertex,weight\n10,2.5\n")
    _, (result,), _ = command(
        "solve", "VertexCover", "--set", "edges=@edges.csv", "--set", "weight=@weights.csv", "--json"
    )
    assert (result["value"], result["solution"]) == ("2", {"cover": ["010", "1_0"]})


def test_a_counterexample_replays(command):
    Path("case.spec").write_text(PICK + "family f: Pick { S = 1..2  any worth }  verify first on f")
    _, (result,), _ = command("verify", "case.spec", "--algorithm", "first", "--counterexample", "found.spec", "--json")
    assert result["verdict"] == "refuted" and result["counterexample"]["spec"] == Path("found.spec").read_text()
    assert command("run", "found.spec", "--json")[1][-1]["verdict"] == "refuted"


def test_a_certificate_checks_only_against_its_own_data(command):
    assert command("solve", "pick.spec", "--certificate", "proof.json")[0] == 0
    assert command("check", "proof.json", "pick.spec")[0] == 0
    assert command("check", "proof.json", "pick.spec", "--set", "most=3")[0] == 1


def test_text_stays_text(command):
    labels = ["=1+1", "\x1b[2Jgone", "[bold]x", "@SUM(A1)", 'a,"b"']
    Path("data.json").write_text(json.dumps({"S": labels, "most": 9}))
    _, out, _ = command("solve", "pick.spec", "data.json", "-o", "out.csv")
    assert "\x1b" not in out and "[bold]x" in out
    with open("out.csv", newline="") as file:
        assert [row[0] for row in csv.reader(file)] == ["pick", "'=1+1", *labels[1:3], "'@SUM(A1)", labels[4]]


def test_no_input_is_overwritten_and_no_half_file_is_left(command):
    Path("edges.csv").write_text("1,2\n")
    assert command("solve", "VertexCover", "edges.csv", "-o", "edges.csv")[0] == 2
    Path("model.lp").write_text("kept")
    assert command("compile", "pick.spec", "--set", "most=1/0", "-o", "model.lp")[0] == 2
    assert sorted(os.listdir()) == ["edges.csv", "model.lp", "pick.spec"] and Path("model.lp").read_text() == "kept"


def test_a_limit_names_its_flag_and_can_be_moved(command):
    code, _, err = command("solve", "pick.spec", "--set", "S=1..100", "--set", "worth={1: 1}", "--limit", "items=50")
    assert code == 2 and "--limit items=N" in err


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("instance i: Pick { S = {(a, b) for a in 1..30000 for b in 1..30000} }  solve i", "items"),
        ("instance i: Pick { S = {9^9^9} }  solve i", "digits"),
        ("family f: Pick { any S in subsets(1..60) }  verify first on f", "structures"),
        (
            "family f: Pick { any a in 1..999  any b in 1..999  any c in 1..999  S = {a} }  verify first on f",
            "structures",
        ),
        ("problem Big { find x[1..10^5, 1..10^5]: bool }  instance i: Big {}  solve i", "model"),
        ("solve three expect " + "(" * 999 + "true" + ")" * 999, "nesting"),
    ],
    ids=lambda each: each[:10],
)
def test_work_past_a_limit_is_refused(command, text, name):
    Path("large.spec").write_text(PICK + text)
    code, _, err = command("run", "large.spec")
    assert code == 2 and err.startswith("large.spec:11:") and f"--limit {name}=N" in err


def test_without_room_for_a_model_the_algorithms_still_answer(command):
    Path("ring.csv").write_text("".join(f"{v},{v % 100 + 1}\n" for v in range(1, 101)))
    code, (result,), _ = command("solve", "MaxAcyclicSubgraph", "ring.csv", "--limit", "model=1000", "--json")
    assert (code, result["status"], result["value"], result["bound"]) == (0, "feasible", "99", None)


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.mark.parametrize(("stop", "code"), [(None, 3), (signal.SIGINT, 130), (signal.SIGTERM, 130)])
def test_work_that_will_not_stop_is_stopped(tmp_path, stop, code):
    (tmp_path / "slow.py").write_text(SLOW)
    steps = 'algorithm slow for Pick { assign pick = stubborn("pid") }  solve three with slow'
    (tmp_path / "slow.spec").write_text(PICK + steps + "  solve three" * bool(stop))
    words = ["run", "slow.spec", "--plugin", "slow.py", "--json", "--time-limit", "100" if stop else "2"]
    process = subprocess.Popen([sys.executable, "-m", "approxspec", *words], cwd=tmp_path, stdout=subprocess.PIPE)
    while stop and process.poll() is None and not (tmp_path / "pid").exists():
        time.sleep(0.05)
    if stop:
        process.send_signal(stop)
    (line,) = process.communicate()[0].splitlines()
    assert process.returncode == code and json.loads(line)["status"] == "unknown"
    assert not (tmp_path / "pid").exists() or not is_running(int((tmp_path / "pid").read_text()))


@pytest.mark.parametrize(
    ("words", "code"), [("list", 0), ("compile two.spec", 0), ("solve two.spec -o out.csv", 0), ("run two.spec", 141)]
)
def test_a_closed_pipe_is_quiet_and_passes_no_statement_that_did_not_run(tmp_path, words, code):
    (tmp_path / "two.spec").write_text(PICK + "solve three  solve three expect OPT == 0")
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "approxspec", *words.split()]
    done = subprocess.run(command, cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr, (tmp_path / "out.csv").exists()) == (code, b"", "-o" in words)


def test_the_time_limit_holds_while_a_spec_is_read(command):
    os.mkfifo("endless.spec")
    code, _, err = command("run", "endless.spec", "--time-limit", "0.1")
    assert code == 3 and "time limit" in err


def test_a_crash_is_a_clear_error(command):
    Path("slow.py").write_text(SLOW)
    Path("crash.spec").write_text(PICK + "algorithm bad for Pick { assign pick = crash() }  solve three with bad")
    code, _, err = command("run", "crash.spec", "--plugin", "slow.py")
    assert code == 3 and "SIGKILL" in err and "Traceback" not in err


def test_fmt(command):
    Path("loose.spec").write_text("problem  P{find x:bool # why\n}")
    assert command("fmt", "--check", "loose.spec")[0] == 1
    assert command("fmt", "loose.spec")[0] == command("fmt", "--check", "loose.spec")[0] == 0
    assert "# why" in Path("loose.spec").read_text()


def test_list_and_show(command):
    cover = next(each for each in command("list", "--json")[1] if each["name"] == "VertexCover")
    assert (
        "Bar-Yehuda" in cover["source"] and {"name": "rounding", "guarantees": ["ALG <= 2 * LP"]} in cover["algorithms"]
    )
    assert "problem VertexCover {" in command("show", "VertexCover")[1]
    assert "did you mean `VertexCover`?" in command("show", "vertexcover")[2]


def test_the_tour_solves_proves_and_refutes(command):
    code, out, _ = command("tour")
    assert code == 0 and all(word in out for word in ("optimal: 3.5", "proved:", "refuted:"))
