"""How an instance fills a problem's givens."""

from fractions import Fraction

import pytest

import approxspec
from approxspec.api.inputs import Inputs
from approxspec.compiler.runtime.python_values import to_python

PROBLEM = """
problem P {
  given V: set
  given k: int >= 1 default 2
  given edges: table(u: V, v: V, w: real >= 0 default 1) default []
  given weight[V]: real > 0 default 1
  given grid[1..k, 1..2]: int default 0
  given special: subset of V default {}
  assume no_loops: all(e.u != e.v for e in edges)
  find x: bool
}
"""


def givens(body):
    program = approxspec.loads(f"{PROBLEM}instance i: P {{\n{body} }}")._program
    data, _ = Inputs(program.problems["P"], program.instances["i"]).bind()
    return {name: to_python(value) for name, value in data.givens.items()}


def test_a_set_left_out_is_what_the_others_mention_in_order():
    found = givens('special = {"z"}  weight = {"y": 2}  edges = [("b", "a"), ("c", "b", 0.5)]')
    assert found["V"] == ("b", "a", "c", "y", "z")
    assert found["edges"] == [("b", "a", 1), ("c", "b", Fraction(1, 2))]
    assert found["weight"] == {"b": 1, "a": 1, "c": 1, "y": 2, "z": 1}


def test_a_fill_may_read_a_set_that_is_left_out():
    assert givens("edges = [(7, 5)]  weight[v in V] = v")["weight"] == {7: 7, 5: 5}


@pytest.mark.parametrize(
    "grid",
    [
        "grid = [[1, 2], [0, 4]]",
        "grid = {(1, 1): 1, (1, 2): 2, (2, 2): 4}",
        "grid = {1: [1, 2], 2: {2: 4}}",
        "grid[i in 1..k, j in 1..2] = if i > j then 0 else i * j",
    ],
)
def test_each_way_to_write_an_indexed_given(grid):
    assert givens(grid)["grid"] == {(1, 1): 1, (1, 2): 2, (2, 1): 0, (2, 2): 4}


def test_large_data_binds_as_small_data_does():
    found = givens("edges = [(2 * i, i + 1 + 10^9, i / 8) for i in 1..3000]  weight[v in V] = v mod 7 + 1")
    assert found["V"][:3] == (2, 10**9 + 2, 4) and len(found["V"]) == 6000
    assert found["edges"][2] == (6, 10**9 + 4, Fraction(3, 8))
    assert all(weight == v % 7 + 1 for v, weight in found["weight"].items())


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("V = 1..2  edges = [(1, 3)]", "`v` in row 1 of `edges` is 3, which is not in `V`"),
        ("edges = [(1, 2), (2, 3, -1)]", "`w` in row 2 of `edges` is -1, which is not >= 0"),
        ("V = 1..2  weight = {3: 1}", "`weight` has an entry for 3, which is not in `V`"),
        ("V = 1..2  weight = [1, 0]", r"`weight\[2\]` is 0, which is not > 0"),
        ("V = 1..2  weight = [1, 2, 3]", "list of 3 values where `V` has 2"),
        ("V = 1..2  special = {5}", "`special` has the member 5, which is not in `V`"),
        ("k = 1.5", "`k` is 1.5, which is not a whole number"),
        ("edges = [(1, 2), (3, 3)]", r"no_loops: e = \(3, 3, 1\)"),
    ],
)
def test_bad_data_names_its_witness(body, cause):
    with pytest.raises(approxspec.SpecError, match=cause) as caught:
        givens(body)
    assert caught.value.location.line > 1


@pytest.mark.parametrize(
    "text",
    [
        '{"edges": [[1, 2, 0.5]], "weight": {"2": 0.25}, "grid": [[1, 2], [3, 4]]}',
        '{"edges": [{"u": 1, "v": 2, "w": "1/2"}], "weight": [[2, "1/4"]],'
        ' "grid": {"1": [1, 2], "2": {"1": 3, "2": 4}}}',
        '{"V": [1, 2], "k": 2, "edges": [[1, 2, "1/2"]], "weight": [1, 0.25],'
        ' "grid": [[1, 1, 1], [1, 2, 2], [2, 1, 3], [2, 2, 4]]}',
    ],
    ids=["keys", "entries", "as results are written"],
)
def test_json_means_the_same_in_each_form(tmp_path, text):
    (tmp_path / "data.json").write_text(text)
    data, _ = Inputs(approxspec.loads(PROBLEM)._program.problems["P"], path=tmp_path / "data.json").bind()
    found = {name: to_python(value) for name, value in data.givens.items()}
    assert found == givens("edges = [(1, 2, 1/2)]  weight = {2: 1/4}  grid = [[1, 2], [3, 4]]")


def test_a_function_hides_a_built_in_only_from_there_on():
    text = """problem P { let top = max(3, 4)  given k: int <= max(1, 9) default max(5, 6)  let max(a, b) = 100
      find x: int in 0..top + k  maximize x + max(7, 8) }"""
    assert approxspec.loads(text).solve().value == 4 + 6 + 100
