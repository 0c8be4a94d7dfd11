"""The graph and benchmark formats."""

import gzip
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from test_formats_samples import GML, GRAPHML, SAMPLES, STP, TSP
from test_formats_support import (
    ACYCLIC,
    COVER,
    CUT,
    FACILITY,
    KNAPSACK,
    MAKESPAN,
    MAX_SAT,
    SET_COVER,
    STEINER,
    TOUR,
    base,
    indexed,
    read,
    scalar,
    values,
)

from approxspec.formats.common.schema import ColumnSchema, ReadOptions, Schema
from approxspec.formats.readers import read_data
from approxspec.grammar.errors import SpecError

each_sample = pytest.mark.parametrize(("format", "text", "schemas", "expected"), SAMPLES, ids=[s[0] for s in SAMPLES])


@each_sample
def test_content_alone_tells_the_format(tmp_path, format, text, schemas, expected):
    for content in (text, gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))):
        reading = read(tmp_path, "data", content, schemas)
        assert (reading.format, values(reading)) == (format, expected)


@each_sample
def test_a_problem_under_other_names_reads_the_same(tmp_path, format, text, schemas, expected):
    def hidden(column):
        return replace(column, name=f"my_{column.name}", domain=column.domain and f"my_{column.domain}")

    renamed = [
        replace(schema, name=f"my_{schema.name}", columns=tuple(map(hidden, schema.columns))) for schema in schemas
    ]
    found = values(read(tmp_path, "data", text, renamed))
    if format == "json":
        assert found == {}
    elif format == "mtx":  # A general matrix is directed unless the problem says `edges`.
        assert len(found["my_edges"]) == 3
    else:
        assert found == {f"my_{name}": value for name, value in expected.items()}


@pytest.mark.parametrize(
    ("text", "schemas", "line", "words"),
    [
        ("p edge 3 2\ne 1 2\n", CUT, 1, "says 2 edges, but the file has 1"),
        ("p edge 3 1\ne 1 2\ne 2 3\n", CUT, 1, "says 1 edges, but the file has 2"),
        ("p edge 3 2\ne 1 2\ne 2 4\n", CUT, 3, "`4` is not a vertex in 1..3"),
        ("p edge 3 2\ne 1 2\ne 2", CUT, 3, "found `e 2`"),
        ("p edge 3 1\ne 1 2 NaN\n", CUT, 2, "`NaN` is not a number"),
        ("p edge 99999999999 0\n", CUT, 1, "--limit items"),
        ("4 3 0\n2\n1 3\n2 4\n1\n", CUT, 4, "does not list it"),
        ("1 2\n2 3\n3\n4 5\n5 6\n", CUT, 3, "has 1 cell"),
        ("3 3\n2 3\n1 3\n1 2\n", CUT, 1, "can be read as"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n", CUT, 2, "says 2 entries"),
        (GML[:-3], CUT, 3, "ends before"),
        (GML.replace("target 2", "target 9"), CUT, 3, "no vertex `9`"),
        (GRAPHML[:-12], CUT, 5, "XML"),
        (GRAPHML.replace("0.5", "NaN"), CUT, 4, "`NaN`"),
        ('<?xml version="1.0"?>\n<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', CUT, 2, "entities"),
        ("digraph {\na -> b", ACYCLIC, 2, "end of the file"),
        ("graph {\na -> b }", CUT, 2, "expected `--`"),
        ("graph " + "{" * 999, CUT, 1, "nesting"),
        (TSP.replace("3 0 1.5e0\n", ""), CUT, 6, "take 9 numbers"),
        (STP[:-12], STEINER, 9, "no `END`"),
        (STP.replace("T 3", "T 4"), STEINER, 10, "`4` is not a vertex"),
        ("2\n0 1\n2\n", ACYCLIC, 3, "take 5 numbers"),
        ("2 2\n1 5\n1 5\n9 1 2\n9 3\n", FACILITY, 5, "take 12 numbers"),
        ("2 3\n7 8 9\n2\n1 2\n2\n2\n", SET_COVER, 6, "ends after 1"),
        ("3 10\n6 4\n5 3\n", KNAPSACK, 1, "says 3 items, but the file has 2"),
        ("2\n3\n5\n6\n", MAKESPAN, 4, "take 5 numbers"),
        ("p cnf 2 2\n1 0\n2", MAX_SAT, 3, "does not end in 0"),
        ("p cnf 2 1\n1 -3 0\n", MAX_SAT, 2, "`-3` is not a literal"),
        ("p cnf 2 1\n1 0\n", KNAPSACK, 0, "nothing that the problem needs"),
        ("p edge 2 1\ne 1 2\n", KNAPSACK, 0, "nothing that the problem needs"),
        ("30 45\n" + "".join(f"{i} {i + 1}\n" for i in range(1, 30)), CUT, 1, "says 45 edges"),
        ("<graphml><key/></graphml>", CUT, 1, "has no `id`"),
        ("", CUT, 0, "empty"),
    ],
)
def test_bad_files_are_located(tmp_path, text, schemas, line, words):
    with pytest.raises(SpecError) as caught:
        read(tmp_path, "data", text, schemas)
    assert words in str(caught.value)
    assert caught.value.location.line == line


@pytest.mark.parametrize(
    ("usual", "odd", "schemas", "note"),
    [
        (STP, STP.replace("Nodes", "Optimal 318 \nNodes"), STEINER, "`Optimal 318`"),
        (TSP, TSP.replace("NODE_COORD", "DISPLAY_DATA"), CUT, ""),
        ("2 1 10\n7 2\n8 1\n", "2 1 10 4\n7 0 1 1 2\n8 1 0 0 1\n", COVER, "first of each vertex's 4 weights"),
        ("digraph { a -> b }", 'digraph { a -> b [label="11/1"] }', ACYCLIC, "`label`"),
        ("2 10\n6 4\n5 3\n", "2\n0 6 4\n1 5 3\n10\n", KNAPSACK, ""),
        ("p edge 2 1\ne 1 2\n", "c §§§§§§§§\np edge 2 1\ne 1 2\n".encode("cp1252"), CUT, ""),
    ],
)
def test_dialects_of_public_collections(tmp_path, usual, odd, schemas, note):
    reading = read(tmp_path, "odd", odd, schemas)
    assert values(reading) == values(read(tmp_path, "usual", usual, schemas)) and note in "".join(reading.notes)


def test_the_format_flag_settles_a_tie(tmp_path):
    text = "3 2\n1 2\n2 3\n"
    with pytest.raises(SpecError, match="--format gset or --format columns"):
        read(tmp_path, "g", text, COVER)
    assert values(read(tmp_path, "g", text, COVER, format="gset"))["edges"] == [(1, 2), (2, 3)]
    assert values(read(tmp_path, "g", text, COVER, format="columns"))["edges"] == [(3, 2), (1, 2), (2, 3)]
    with pytest.raises(SpecError, match="did you mean `metis`"):
        read(tmp_path, "g", text, COVER, format="metsi")


def test_parallel_edges_and_loops_stay(tmp_path):
    text = "p edge 2 5\ne 1 2\ne 1 2\ne 2 1\ne 1 1\ne 1 1\n"
    assert values(read(tmp_path, "g", text, COVER))["edges"] == [(1, 2), (1, 2), (1, 1), (1, 1)]


def test_counts_do_not_fill_other_givens(tmp_path):
    assert set(read(tmp_path, "g", "p edge 2 1\ne 1 2\n", [*COVER, scalar("k"), base("Colours")]).parts) == {
        "V",
        "edges",
    }


def test_names_beat_positions(tmp_path):
    schemas = [base("I"), indexed("weight", "I"), indexed("value", "I"), scalar("k"), scalar("budget")]
    expected = {"I": [1], "weight": [(1, 4)], "value": [(1, 6)], "budget": [10]}
    assert values(read(tmp_path, "k", "1 10\n6 4\n", schemas)) == expected
    schemas = [indexed("serve", "B", "A"), indexed("build", "A"), base("A"), base("B")]
    found = values(read(tmp_path, "f", "2 1\n0 5\n0 6\n9 1 2\n", schemas))
    assert found == {"A": [1, 2], "B": [1], "build": [(1, 5), (2, 6)], "serve": [(1, 1, 1), (1, 2, 2)]}


def test_a_hard_clause_is_never_softened(tmp_path):
    schemas = [
        Schema(
            "clauses",
            "table",
            (ColumnSchema("positive", "set"), ColumnSchema("negative", "set"), ColumnSchema("weight", "number")),
        )
    ]
    with pytest.raises(SpecError, match="hard"):
        read(tmp_path, "f.wcnf", "h 1 0\n2 -1 0\n", schemas)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_weighted_edgelist])
@pytest.mark.parametrize("directed", [False, True])
def test_what_networkx_writes(tmp_path, write, directed):
    graph = nx.gnm_random_graph(12, 40, seed=1, directed=directed)
    nx.set_edge_attributes(graph, {edge: (i + 1) / 10 for i, edge in enumerate(graph.edges)}, "weight")
    write(graph, tmp_path / "g")
    found = values(read_data(tmp_path / "g", ACYCLIC if directed else CUT, ReadOptions()))
    expected = [(u, v, Fraction(i + 1, 10)) for i, (u, v) in enumerate(graph.edges)]
    assert found["arcs" if directed else "edges"] == expected


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_what_scipy_writes(tmp_path, sparse, symmetry):
    matrix = np.random.default_rng(0).integers(0, 3, (6, 6)) / 4
    matrix = matrix + matrix.T if symmetry == "symmetric" else matrix
    scipy.io.mmwrite(tmp_path / "m.mtx", scipy.sparse.coo_array(matrix) if sparse else matrix, symmetry=symmetry)
    arcs = values(read_data(tmp_path / "m.mtx", ACYCLIC, ReadOptions()))["arcs"]
    assert sorted(arcs) == [(i + 1, j + 1, Fraction(matrix[i, j])) for i, j in zip(*np.nonzero(matrix))]


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("UPPER_ROW", "12 13 14 23 24 34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"),
    ],
)
def test_tsplib_triangles(tmp_path, layout, numbers):
    text = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n"
    expected = [(i, j, 0 if i == j else 10 * min(i, j) + max(i, j)) for i in range(1, 5) for j in range(1, 5)]
    assert values(read(tmp_path, "t.tsp", text, TOUR))["d"] == expected


@pytest.mark.parametrize(
    ("metric", "first", "second", "distance"),
    [
        ("GEO", "16.47 96.10", "16.47 94.44", 153),  # The first two cities of burma14.
        ("ATT", "6734 1453", "2233 10", 1495),  # And of att48.
        ("CEIL_2D", "0 0", "1 1", 2),
        ("MAN_2D", "0 0", "3 4", 7),
        ("MAX_2D", "0 0", "3 4", 4),
        ("EUC_3D", "0 0 0", "1 2 2", 3),
    ],
)
def test_tsplib_metrics(tmp_path, metric, first, second, distance):
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 {first}\n2 {second}\n"
    assert values(read(tmp_path, "t.tsp", text, CUT))["edges"] == [(1, 2, distance)]
