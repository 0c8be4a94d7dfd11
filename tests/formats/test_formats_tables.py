"""Tables as people and spreadsheets save them."""

import bz2
import gzip
import io
import lzma
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from test_formats_support import (
    ACYCLIC,
    COVER,
    CUT,
    FACILITY,
    KNAPSACK,
    MAKESPAN,
    MAX_SAT,
    SET_COVER,
    TOUR,
    base,
    indexed,
    read,
    scalar,
    values,
)

from approxspec.formats.common.schema import ColumnSchema, ReadOptions, Scaled, Schema
from approxspec.formats.readers import read_given, read_plain
from approxspec.grammar.errors import LimitError, SpecError
from approxspec.grammar.limits import overridden

CLEAN = "u,v,w\nZürich,b,2.5\nb,NA,1\nNA,7,30\n"
EDGES = [("Zürich", "b", Fraction(5, 2)), ("b", "NA", 1), ("NA", 7, 30)]
BODY = CLEAN.partition("\n")[2]
FORMS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "windows-1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "quoted": '"u","v","w"\n"Zürich","b","2,5"\n"b","NA","1"\n"NA","7","30"\n',
    "case": " U , V ,W\n" + BODY,
    "source": "Source,Target,Weight\n" + BODY,
    "from": "from,to,cost (EUR)\n" + BODY,
    "unknown names": "eins,zwei,drei\n" + BODY,
    "order": "w,note,v,u\n2.5,x,b,Zürich\n1,,NA,b\n30,z,7,NA\n",
    "row numbers": ",u,v,w\n0,Zürich,b,2.5\n1,b,NA,1\n2,NA,7,30\n",
    "no header": BODY,
    "title": "Roads of the canton\n\n" + CLEAN,
    "padded title": "Roads,,\nExported:,today,\n,,\n" + CLEAN,
    "comment": "# roads, in km\n" + CLEAN,
    "empty rows": CLEAN.replace("\nb", "\n\n,,\nb") + "\n\n",
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "sep": "sep=;\n" + CLEAN.replace(",", ";"),
}


@pytest.mark.parametrize("name", ["t.csv", "t.txt"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(tmp_path, form, name):
    assert values(read(tmp_path, name, FORMS[form], CUT)) == {"edges": EDGES}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_workbooks(tmp_path):
    rows = [["Roads"], [], ["from", "to", "weight"], ["Zürich", "b", 2.5], ["b", "NA", 1], ["NA", 7, 30.0]]
    assert values(read(tmp_path, "t.xlsx", workbook(One=rows, Empty=[]), CUT)) == {"edges": EDGES}
    two = workbook(One=[["u", "v"], [1, 2]], Two=rows)
    assert values(read(tmp_path, "t.xlsx", two, CUT, sheet="Two")) == {"edges": EDGES}
    with pytest.raises(SpecError, match="--sheet"):
        read(tmp_path, "t.xlsx", two, CUT)
    named = workbook(Items=[["profit", "size"], [0.1 + 0.2, 1.234]], capacity=[[9]])
    expected = {"items": [(Fraction("0.3"), Fraction("1.234"))], "capacity": [9]}
    assert values(read(tmp_path, "t.xlsx", named, KNAPSACK)) == expected
    with pytest.raises(SpecError, match=r"t.xlsx:2:3: .*=1\+1"):
        read(tmp_path, "t.xlsx", workbook(One=[["u", "v", "w"], [1, 2, "=1+1"]]), CUT)
    typed = workbook(One=[["u", "v", "w"], [1, 2, 1.234], [2, 3, "1.234"]])
    with pytest.raises(SpecError, match=r"t.xlsx:3:3: (.|\n)*--decimal"):
        read(tmp_path, "t.xlsx", typed, CUT)
    assert values(read(tmp_path, "t.xlsx", typed, CUT, decimal=","))["edges"] == [
        (1, 2, Fraction("1.234")),
        (2, 3, 1234),
    ]
    with pytest.raises(SpecError, match="damaged"):
        read(tmp_path, "t.xlsx", two[:-50], CUT)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("010,10\n10,1_0\n", [("010", 10), (10, "1_0")]),
        ("010,10\n-0,0\n1.0,-1\n", [("010", 10), ("-0", 0), ("1.0", -1)]),
        ("a,b\nc,d\n", [("a", "b"), ("c", "d")]),
        ("s,t\n", [("s", "t")]),
        ("s,1\n1,2\n2,3\n", [("s", 1), (1, 2), (2, 3)]),
        ("#1,#2\n#2,#3\n", [("#1", "#2"), ("#2", "#3")]),
        ("x,y\n1,2\n", [(1, 2)]),
        ("city1,city2\nBern,Basel\nBasel,Chur\n", [("Bern", "Basel"), ("Basel", "Chur")]),
        ("Bern,Basel\nBasel,Chur\n", [("Bern", "Basel"), ("Basel", "Chur")]),
        ('u,v\n"a, ""b""","c\nd"\n', [('a, "b"', "c\nd")]),
        ("to,from\n1,2\n", [(2, 1)]),
        ("u,v\n", []),
        ("NA,b\n1,2\n2,3\n", [("NA", "b"), (1, 2), (2, 3)]),
        ("start,x\ny,z\n", [("start", "x"), ("y", "z")]),
        ("Roads, 2024\nu,v\n1,2\n", [(1, 2)]),
        (f"{10**30},1\n", [(10**30, 1)]),
    ],
)
def test_labels_survive(tmp_path, text, rows):
    assert values(read(tmp_path, "t.csv", text, COVER)) == {"edges": rows}


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("u,v,w\n1,2,3\n2,3,NaN\n", (3, 5), "`NaN` is not a number"),
        ("a,b,NaN\nc,d,1\n", (1, 5), "`NaN` is not a number"),
        ("a,b,oops\nb,c,1\n", (1, 5), "`oops` is not a number"),
        ("u,v,w\n1,2,3\n2,3\n", (3, 4), "`2,3` has 2 cells"),
        ("a\nb,c\nc,d\n", (2, 3), "has 2 cells"),
        ("u,v,w\n1,2,3,5\n", (2, 7), "has 4 cells"),
        ('u,v,w\n1,2,"1,234"\n', (2, 5), "--decimal"),
        ("u;v;w\n1;2;1.234\n", (2, 5), "--decimal"),
        ("u;v;w\n1;2;1,5\n2;3;2.5\n", (3, 5), "--decimal"),
        ('u,v\n"a,b\nc,d\n', (2, 1), "never closed"),
        ("u,v\nv,w\n", (1, 1), "--no-header"),
        ("Sender,Receiver\nBern,Chur\nChur,Basel\n", (1, 1), "--header"),
        ("u,v,cost,length\n1,2,3,4\n", (1, 10), "both `cost` and `length`"),
        ("u,v,w,w\n1,2,3,4\n", (1, 7), "both"),
        ("u,w\n1,2\n", (1, 4), "no column for `v`"),
        ("u,v,w\n1,2,3\n2,3,4\nTotal,,7\n", (4, 1), "sums the others"),
        ("u,v\nZürich,a\n".encode() + "Zürich,b\n".encode("cp1252"), (2, 0), "--encoding"),
        ("u,v\nМосква,Тверь\n".encode("cp1251"), (2, 0), "--encoding"),
        ("# Nodes: 3 Edges: 3\n1\t2\n2\t3\n", (1, 1), "says 3 edges"),
        ("source,target\n1,2\nsource,target\n3,4\n", (1, 1), "header or data"),
        ("a,b\nsource,target\nc,d\n", (2, 1), "header or data"),
        ("u,v,w\n1,2,1e999999999\n", (2, 5), "--limit digits"),
        ("u,v,w\n1,2,\x1b[2J\n", (2, 5), "` [2J`"),
    ],
)
def test_bad_tables_are_located(tmp_path, text, place, words):
    with pytest.raises(SpecError) as caught:
        read(tmp_path, "t.csv", text, CUT)
    assert (caught.value.location.line, caught.value.location.column) == place
    assert words in str(caught.value)


def test_flags_settle_doubts(tmp_path):
    def edges(text, **options):
        return values(read(tmp_path, "t.csv", text, CUT, **options))["edges"]

    assert edges("u;v;w\n1;2;1,234\n", decimal=",") == [(1, 2, Fraction("1.234"))]
    assert edges("u;v;w\n1;2;1,234\n", decimal=".") == [(1, 2, 1234)]
    assert edges("u;v;w\n1;2;1.234\n", decimal=",") == [(1, 2, 1234)]
    assert edges("u;v;w\n1;2;1.234\n2;3;0,5\n") == [(1, 2, 1234), (2, 3, Fraction(1, 2))]
    assert edges("u,v\nv,w\n", header=False) == [("u", "v"), ("v", "w")]
    assert edges("u,v\nv,w\n", header=True) == [("v", "w")]
    assert edges("1:2\n", delimiter=":") == [(1, 2)]
    assert edges("u,v\nł,ż\n".encode("cp1250"), encoding="cp1250") == [("ł", "ż")]


def test_ignored_columns_are_mentioned_once(tmp_path):
    reading = read(tmp_path, "t.csv", "u,v,year,note\n1,2,1999,x\n2,3,2000,y\n", CUT)
    assert values(reading) == {"edges": [(1, 2), (2, 3)]}
    assert reading.notes == ["ignored columns `year`, `note`"]


def test_a_first_row_of_unknown_words_is_mentioned(tmp_path):
    assert "--header" in read(tmp_path, "t.csv", "A,B\nx,y\n", CUT).notes[0]


def test_plain_numbers_come_as_arrays_with_their_places(tmp_path):
    text = "# roads\n" + "".join(f"{i}\t{i + 1}\t{i}.25\n" for i in range(5000))
    part = read(tmp_path, "t.txt", text, CUT).parts["edges"]
    assert part.columns[1].dtype == np.int64
    assert isinstance(part.columns[2], Scaled)
    assert Fraction(int(part.columns[2].numerators[-1]), part.columns[2].denominator) == Fraction("4999.25")
    assert (part.locate(4999, 2).line, part.locate(4999, 2).column) == (5001, 11)
    with pytest.raises(SpecError, match=":5002:"):
        read(tmp_path, "t.txt", text + "1\t2\n3\t4\t5\t6\n", CUT)


def test_snap_lists_each_edge_twice(tmp_path):
    text = "# Nodes: 3\n0 1\n1 0\n1 2\n2 1\n"
    assert values(read(tmp_path, "g.txt", text, COVER))["edges"] == [(0, 1), (1, 2)]
    assert len(values(read(tmp_path, "g.txt", text, ACYCLIC))["arcs"]) == 4


@pytest.mark.parametrize(
    ("schemas", "text", "expected"),
    [
        (KNAPSACK, "name,weight,value\nmap,9,150\n", {"items": [(150, 9)]}),
        (KNAPSACK, "id,gewinn,groesse\n1,150,9\n", {"items": [(150, 9)]}),
        (KNAPSACK, "# weight,value\n9,150\n", {"items": [(150, 9)]}),
        (MAKESPAN, "job,duration\na,3\nb,4\n", {"size": [("a", 3), ("b", 4)]}),
        (MAKESPAN, "size\n3\n4\n", {"size": [(1, 3), (2, 4)]}),
        (
            [base("J"), indexed("p", "J"), indexed("release", "J")],
            "job,release,p\na,0,3\n",
            {"p": [("a", 3)], "release": [("a", 0)]},
        ),
        (SET_COVER, "set,element\nA,1\nB,2\nA,3\n", {"members": [("A", [1, 3]), ("B", [2])]}),
        (
            SET_COVER,
            "set,cost,members\nA,2,1 3\nB,5,2\n",
            {"members": [("A", [1, 3]), ("B", [2])], "cost": [("A", 2), ("B", 5)]},
        ),
        (MAX_SAT, "positive,negative,hard\n1 2,,yes\n,1,no\n", {"clauses": [([1, 2], [], True), ([], [1], False)]}),
        (TOUR, ",a,b\na,0,1\nb,2,0\n", {"d": [("a", "a", 0), ("a", "b", 1), ("b", "a", 2), ("b", "b", 0)]}),
        (TOUR, "from,to,d\na,b,1\n", {"d": [("a", "b", 1)]}),
        (FACILITY, "site,opening\na,1\n", {"opening": [("a", 1)]}),
    ],
)
def test_which_given_a_table_fills(tmp_path, schemas, text, expected):
    assert values(read(tmp_path, "t.csv", text, schemas)) == expected


def test_unclear_tables_are_refused(tmp_path):
    with pytest.raises(SpecError, match="3-by-3 matrix or"):
        read(tmp_path, "t.csv", "1,1,5\n1,2,6\n1,3,9\n", TOUR)
    with pytest.raises(SpecError, match="--set NAME=@FILE"):
        read(tmp_path, "t.csv", "a,1\n", FACILITY)
    with pytest.raises(SpecError, match="name them in a header: profit, size"):
        read(tmp_path, "t.csv", "1,150,9\n2,35,13\n", KNAPSACK)


@pytest.mark.parametrize(
    ("schema", "name", "text", "expected"),
    [
        (indexed("weight", "V"), "w.csv", "vertex,weight\na,2\n", [("a", 2)]),
        (indexed("weight", "V"), "w.txt", "2\n3\n", [2, 3]),
        (indexed("weight", "V"), "w.json", '{"a": 0.1}', {"a": Fraction(1, 10)}),
        (indexed("cost", "S", "C"), "c.csv", "1,2\n3,4\n", [[1, 2], [3, 4]]),
        (indexed("cost", "S", "C"), "c.csv", "1,2,5\n3,4,6\n7,8,9\n", [[1, 2, 5], [3, 4, 6], [7, 8, 9]]),
        (indexed("cost", "S", "C"), "c.csv", "1,1,5\n1,2,6\n", [(1, 1, 5), (1, 2, 6)]),
        (indexed("cost", "Sites", "C"), "c.csv", "site,1,2\na,5,6\n", [("a", 1, 5), ("a", 2, 6)]),
        (Schema("T", "set", (ColumnSchema("T", "label", "V"),)), "t.txt", "1 5 7\n", [1, 5, 7]),
        (Schema("terminals", "set", (ColumnSchema("", "label", "V"),)), "t.csv", "terminal\na\nb\n", ["a", "b"]),
        (scalar("k"), "k.txt", "3\n", [3]),
    ],
)
def test_a_file_for_one_given(tmp_path, schema, name, text, expected):
    (tmp_path / name).write_text(text)
    assert values(read_given(tmp_path / name, schema, ReadOptions())) == {schema.name: expected}


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("t.csv", "u,v,w\na,010,0.5\nb,10,2\n", [("a", "010", Fraction(1, 2)), ("b", 10, 2)]),
        ("t.txt", "3\n4\n", [3, 4]),
        ("t.json", '{"a": [1e2, null]}', {"a": [100, None]}),
        ("t.col", "p edge 2 1\ne 1 2\n", [(1, 2)]),
    ],
)
def test_plain_reading(tmp_path, name, text, expected):
    (tmp_path / name).write_text(text)
    assert read_plain(tmp_path / name, ReadOptions()) == expected


def test_json(tmp_path):
    reading = read(tmp_path, "t.json", '{"items": [[0.1, 2]],\n "Capacity": 3, "note": "NaN"}', KNAPSACK)
    assert values(reading) == {"items": [[Fraction(1, 10), 2]], "capacity": 3}
    assert reading.parts["capacity"].location.line == 2
    assert reading.notes == ["ignored the key `note`"]
    for text, words in [
        ('{"capacity":\n NaN}', ":2:2: error: `NaN`"),
        ('{"capacity": 1, "capacity": 2}', "given twice"),
        ('{"capacity": 1', "not JSON"),
        ("[" * 5000, "--limit nesting"),
    ]:
        with pytest.raises(SpecError, match=words):
            read(tmp_path, "t.json", text, KNAPSACK)


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_packed_file_is_limited_and_must_be_whole(tmp_path, packer):
    packed = packer.compress(b"1 2\n" * 10_000)
    assert values(read(tmp_path, "t.txt.gz", packed, CUT))["edges"] == [(1, 2)] * 10_000
    with overridden({"bytes": 1000}), pytest.raises(LimitError, match="--limit bytes"):
        read(tmp_path, "t.txt.gz", packed, CUT)
    with pytest.raises(SpecError, match="truncated"):
        read(tmp_path, "t.txt.gz", packed[:-9], CUT)
