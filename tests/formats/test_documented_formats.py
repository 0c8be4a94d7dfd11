"""Each format that docs/formats.md names is read, from a spec and from the command line, to a known optimum."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from test_formats_samples import SAMPLES

from approxspec.cli.main import main
from approxspec.formats.readers import FORMATS

MANUAL = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
CELLS = re.findall(r"^\| (.*?) \|", MANUAL.partition("## Formats")[2].partition("\n## ")[0], re.MULTILINE)
NAMES = [name for cell in CELLS for name in re.findall(r"`(\w+)`", cell)]

TEXTS = {format: text for format, text, _, _ in reversed(SAMPLES)}
TEXTS |= {"csv": "u,v,w\n1,2,5\n2,3,0.5\n", "tsv": "1\t2\t5\n2\t3\t0.5\n"}
CUT = """problem Cut { given V: set  given edges: table(u: V, v: V, w: real)  find side: subset of V
  maximize sum(e.w for e in edges if (e.u in side) != (e.v in side)) }"""
OPTIMA = {
    **dict.fromkeys(["csv", "tsv", "xlsx", "columns", "dimacs", "metis"], ("Cut", "11/2")),
    **dict.fromkeys(["gset", "mtx", "gml", "graphml", "dot"], ("Cut", "11/2")),
    "json": ("Cut", "1/2"),
    "tsplib": ("Cut", "9"),
    "lolib": ("MaxAcyclicSubgraph", "5"),
    "steinlib": ("SteinerTree", "11/2"),
    "cap": ("FacilityLocation", "13/2"),
    "scp": ("SetCover", "8"),
    "rail": ("SetCover", "8"),
    "triples": ("SetCover", "1"),
    "pisinger": ("Knapsack", "13/2"),
    "cnf": ("MaxSat", "2"),
    "wcnf": ("MaxSat", "3"),
    "pcmax": ("Makespan", "11"),
    "bpplib": ("BinPacking", "2"),
    "pmed": ("KMedian", "9"),
}


def test_the_manual_names_every_format():
    assert sorted(NAMES) == sorted(FORMATS)


@pytest.mark.parametrize("format", NAMES)
def test_a_named_format_is_read(format, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    problem, optimum = OPTIMA[format]
    if format == "xlsx":
        book = openpyxl.Workbook()
        for row in [(1, 2, 5), (2, 3, 0.5)]:
            book.active.append(row)
        book.save("data")
    else:
        Path("data").write_text(TEXTS[format])
    start = CUT if problem == "Cut" else f"use {problem}"
    Path("a.spec").write_text(f'{start} instance mine: {problem} from "data" as "{format}" solve mine')
    for words in (["run", "a.spec"], ["solve", "a.spec", "data", "--instance", "mine", "--format", format]):
        assert main([*words, "--json"]) == 0
        assert json.loads(capfd.readouterr().out)["value"] == optimum
