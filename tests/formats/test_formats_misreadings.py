"""Files whose numbers are not what they seem: formulas without a result, and DIMACS networks."""

import io
import re
import zipfile

import openpyxl
import pytest
from test_formats_support import KNAPSACK, base, indexed, read, values

import approxspec
from approxspec.formats.common.schema import ColumnSchema, Schema
from approxspec.grammar.errors import SpecError


def workbook(cell, calculation="", sheet_calculation=""):
    """The sheet `items` has one profit, which is `cell`, in XML. The sheet `plain` has no formula."""
    book = openpyxl.Workbook()
    book.active.title = "items"
    for sheet, profit in ((book.active, 777), (book.create_sheet("plain"), 30)):
        sheet.append(["profit", "size"])
        sheet.append([profit, 4])
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited := io.BytesIO(), "w") as new:
        for name in old.namelist():
            text = re.sub(r"<calcPr[^>]*>", calculation, old.read(name).decode())
            text = re.sub(r'<c r="A2"[^>]*><v>777</v></c>', cell, text)
            new.writestr(name, text.replace("</sheetData>", "</sheetData>" + sheet_calculation))
    return edited.getvalue()


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="A2"><f>5*6</f><v>0</v></c>',
        '<c r="A2"><f>5*6</f><v>12</v></c>',
        '<c r="A2"><f t="array" ref="A2">5*6</f><v>0</v></c>',
        '<c r="A2" t="str"><f>5*6</f><v></v></c>',
    ],
)
@pytest.mark.parametrize(
    "flags",
    [
        ['<calcPr calcId="124519" fullCalcOnLoad="1"/>'],
        ["<calcPr fullCalcOnLoad='true'/>"],
        ['<calcPr calcCompleted="0"/>'],
        ['<calcPr calcOnSave="0" calcMode="manual"/>'],
        ["", '<sheetCalcPr fullCalcOnLoad="1"/>'],
    ],
)
def test_a_result_that_awaits_recalculation_is_refused(tmp_path, cell, flags):
    content = workbook(cell, *flags)
    with pytest.raises(SpecError, match=r":2:1: .*`=5\*6` was not calculated"):
        read(tmp_path, "t.xlsx", content, KNAPSACK)
    assert values(read(tmp_path, "t.xlsx", content, KNAPSACK, sheet="plain")) == {"items": [(30, 4)]}


@pytest.mark.parametrize(
    "flags",
    ["", '<calcPr calcId="191029"/>', '<calcPr fullCalcOnLoad="0" calcMode="manual"/>', '<calcPr calcOnSave="0"/>'],
)
@pytest.mark.parametrize("result", [0, 30])
def test_a_calculated_formula_gives_its_result(tmp_path, flags, result):
    content = workbook(f'<c r="A2"><f>5*{result // 5}</f><v>{result}</v></c>', flags)
    assert values(read(tmp_path, "t.xlsx", content, KNAPSACK)) == {"items": [(result, 4)]}


NETWORK = "c Five units from 1 to 3.\np min 3 3\nn 1 5\nn 3 -5\na 1 2 0 9 1\na 2 3 2 3 1\na 1 3 0 8 4\n"
LOW, CAPACITY, COST = [0, 2, 0], [9, 3, 8], [1, 1, 4]


def arcs(*names):
    return Schema(
        "arcs",
        "table",
        (ColumnSchema("u", "label", "V"), ColumnSchema("v", "label", "V"), *(ColumnSchema(n, "number") for n in names)),
    )


@pytest.mark.parametrize("text", [NETWORK, NETWORK.replace("a 2", "c slow\na 2").replace("min", "MIN")])
@pytest.mark.parametrize(
    ("names", "columns"),
    [
        ("cost", [COST]),
        ("w", [COST]),
        ("cap", [CAPACITY]),
        ("cost capacity", [COST, CAPACITY]),
        ("upper cost lower", [CAPACITY, COST, LOW]),
        ("a b c", [LOW, CAPACITY, COST]),
        ("toll", []),
    ],
)
def test_the_columns_of_a_minimum_cost_flow_go_by_name(tmp_path, text, names, columns):
    found = values(read(tmp_path, "n.min", text, [base("V"), arcs(*names.split())]))
    assert found["arcs"] == list(zip([1, 2, 1], [2, 3, 3], *columns))


@pytest.mark.parametrize(
    "expected", [{"supply": [5, 0, -5]}, {"demand": [-5, 0, 5]}, {"supply": [5, 0, 0], "demand": [0, 0, 5]}]
)
def test_supply_minus_demand_is_the_files_number(tmp_path, expected):
    found = values(read(tmp_path, "n.min", NETWORK, [base("V"), arcs("cost"), *(indexed(n, "V") for n in expected)]))
    assert {name: [amount for _, amount in found[name]] for name in expected} == expected


def test_a_network_fills_matrices_by_name(tmp_path):
    found = values(read(tmp_path, "n.min", NETWORK, [base("V"), indexed("cost", "V", "V"), indexed("cap", "V", "V")]))
    assert [[row[2] for row in found[name]] for name in ("cost", "cap")] == [COST, CAPACITY]


def test_a_minimum_cost_flow_is_solved(tmp_path):
    (tmp_path / "n.min").write_text(NETWORK)
    spec = approxspec.loads("""problem Flow {
        given V: set
        given arcs: table(u: V, v: V, cost: real, capacity: real)
        given supply[V]: real
        find flow[a in arcs]: real in 0..a.capacity
        require all(sum(flow[a] * ((a.u == v) - (a.v == v)) for a in arcs) == supply[v] for v in V)
        minimize sum(a.cost * flow[a] for a in arcs) }""")
    result = spec.solve(tmp_path / "n.min")
    assert result.value == 3 * 2 + 2 * 4
    assert result.notes == ("ignored the file's column `low`",)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p min 2 1\na 1 2 9 1\n", r":2:3: .*TAIL HEAD LOW CAPACITY COST"),
        ("p min 2 1\nn 1 5\nn 1 4\na 1 2 0 9 1\n", ":3:3: .*supply already"),
        ("p asn 2 1\nn 1\na 1 2 9\n", "assignment problem"),
        ("p hs 4 2\n1 2 3\n2 3 4\n", "hypergraph"),
    ],
)
def test_other_dimacs_files_are_refused_by_name(tmp_path, text, cause):
    with pytest.raises(SpecError, match=cause):
        read(tmp_path, "n", text, [base("V"), arcs("cost")])
