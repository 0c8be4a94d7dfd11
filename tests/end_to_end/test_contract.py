"""Users' own problems and files, through the command line."""

import json
from pathlib import Path

import pytest

from approxspec.backends.search import portfolio as search
from approxspec.cli.main import main

SUPPLY = """problem Supply {
  given Plants: set  given Markets: set  given cost[Plants, Markets]: real default 100
  find source[Markets]: Plants
  minimize sum(cost[source[m], m] for m in Markets)
}"""
TOUR = """problem Tour {
  given V: set  given far[V, V]: real  find next[V]: V
  require all(next[v] != v for v in V)
  minimize sum(far[v, next[v]] for v in V)
}"""
ROUTE = """problem Route {
  given V: set  given roads: table(a: V, b: V, km: real >= 0)  given s: V  given t: V
  find taken: subset of roads
  require connects(taken, {s, t})
  minimize sum(r.km for r in taken)
}"""


@pytest.fixture
def solve(tmp_path, monkeypatch, capfd):
    """The result as JSON, or the message of a refusal."""
    monkeypatch.chdir(tmp_path)

    def call(spec, table, *words):
        Path("own.spec").write_text(spec)
        Path("data.csv").write_text(table)
        code = main(["solve", "own.spec", *words, "--json"])
        out, err = capfd.readouterr()
        return err if code == 2 else json.loads(out)

    return call


@pytest.mark.parametrize(
    ("table", "source"),
    [
        (",a,b,c\np,1,2,3\nq,5,6,0\n", [["a", "p"], ["b", "p"], ["c", "q"]]),
        ("Market,x,y,z\na,1,5,9\nb,9,2,9\n", [["a", "x"], ["b", "y"]]),
        ("Depot,1,2,3\n1,1,2,3\n2,5,6,0\n", [[1, 1], [2, 1], [3, 2]]),
        ("Depot,Shop,Dollars\n1,1,2\n1,2,3\n2,1,5\n2,2,1\n", [[1, 1], [2, 2]]),
    ],
)
def test_a_matrix_keeps_its_labels(solve, table, source):
    result = solve(SUPPLY, table, "data.csv")
    assert (result["value"], result["solution"]["source"]) == ("3", source)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("a,b,c,d\n1,2,3,4\n5,6,7,0\n", "could hold labels or values"),
        ("Depot,2020,2021,2022\np,1,2,3\nq,5,6,0\n", "--header"),
        (",a,b,Total\np,1,2,3\nq,5,1,6\n", "sums the others"),
    ],
)
def test_a_doubtful_matrix_is_refused(solve, table, cause):
    assert cause in solve(SUPPLY, table, "data.csv")


def test_a_square_matrix_needs_its_labels_only_once(solve):
    result = solve(TOUR, "Rome,Oslo,Bern\n0,1,7\n1,0,3\n7,3,0\n", "data.csv")
    assert result["solution"]["next"] == [["Rome", "Oslo"], ["Oslo", "Rome"], ["Bern", "Oslo"]]


@pytest.mark.parametrize(("end", "km"), [("010", "1"), ("10", "3"), ("St. Louis", "6"), ("a-b", "7"), ('"010"', "1")])
def test_set_takes_a_label_as_the_file_spells_it(solve, end, km):
    roads = "from,to,km\nNew York,010,1\n010,10,2\n10,St. Louis,3\nSt. Louis,a-b,1\n"
    assert solve(ROUTE, roads, "data.csv", "--set", "s=New York", "--set", f"t={end}")["value"] == km


def test_a_file_for_one_given_overrides_the_only_instance(solve):
    spec = ROUTE + "instance trip: Route { roads = [(1, 2, 9)]  s = 1  t = 2 }"
    assert solve(spec, "from,to,km\n1,2,4\n", "--set", "roads=@data.csv")["value"] == "4"


def test_json_rows_may_have_spare_columns_and_other_letter_case(solve):
    Path("data.json").write_text('{"s": 1, "t": 2, "roads": [{"A": 1, "b": 2, "KM": 4, "remarks": "toll"}]}')
    result = solve(ROUTE, "", "data.json")
    assert (result["value"], result["notes"]) == ("4", ["ignored column `remarks`"])


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8", "utf-16"])
def test_encoding_reaches_a_second_file_that_needs_it(solve, encoding):
    Path("edges.csv").write_text("from,to\nPlzeň,Brno\n", encoding="cp1250")
    Path("weight.csv").write_text("vertex,weight\nPlzeň,3\nBrno,5\n", encoding=encoding)
    words = "edges.csv", "--set", "weight=@weight.csv", "--encoding", "cp1250"
    assert solve("use VertexCover", "", *words)["value"] == "3"


def test_read_fills_an_indexed_given_from_keys_and_values(solve):
    spec = 'use VertexCover  instance i: VertexCover { edges = [("a", "b")]  weight = read("data.csv") }'
    assert solve(spec, "vertex,weight\nb,5\na,3\n")["solution"]["cover"] == ["a"]


def test_an_unbounded_problem_is_not_polished(solve, monkeypatch):
    monkeypatch.setattr(search, "polish", lambda *_: pytest.fail("polishing would take most of the time limit"))
    assert solve("problem Up { find x: int  maximize x }", "")["status"] == "unbounded"
