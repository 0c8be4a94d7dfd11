"""A small file of each format, with the values that it holds."""

from fractions import Fraction

from test_formats_support import (
    ACYCLIC,
    BINS,
    COVER,
    CUT,
    FACILITY,
    KNAPSACK,
    MAKESPAN,
    MAX_SAT,
    MEDIANS,
    SET_COVER,
    STEINER,
    TOUR,
)

HALF = Fraction(1, 2)
PATH = {"V": [1, 2, 3], "edges": [(1, 2, 5), (2, 3, HALF)]}
WEIGHTED = {"V": [1, 2, 3], "edges": [(1, 2), (2, 3)], "weight": [(1, 4), (2, 5), (3, 6)]}
SETS = {"Elements": [1, 2], "Sets": [1, 2, 3], "members": [(1, [1]), (2, [1, 2]), (3, [2])]}
SETS |= {"cost": [(1, 7), (2, 8), (3, 9)]}
ITEMS = {"items": [(6, 4), (HALF, 3)], "capacity": [10]}
CLAUSES = {"Variables": [1, 2], "clauses": [([1], [2], 0, True), ([2], [], 3, False)]}
DISTANCES = [(u + 1, v + 1, abs(a - b)) for u, a in enumerate([0, 5, 9]) for v, b in enumerate([0, 5, 9])]
GRAPHML = """<?xml version="1.0"?>
<graphml><key id="d0" for="edge" attr.name="weight"><default>5</default></key>
<graph edgedefault="undirected"><node id="1"/><node id="2"/><node id="3"/>
<edge source="1" target="2"/><edge source="2" target="3"><data key="d0">0.5</data></edge>
</graph></graphml>
"""
GML = """graph [ node [ id 0 label "1" ] node [ id 1 label "2" ] node [ id 2 label "3" graphics [ x 1 ] ]
edge [ source 0 target 1 value 5 ]
edge [ source 1 target 2 value 0.5 ] ]
"""
STP = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nE 2 3 0.5\nEND\nSECTION Terminals\nTerminals 2\nT 1\nT 3\nEND\nEOF\n"
TSP = "NAME : t\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 0 1.5e0\nEOF\n"
ATSP = "TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
ATSP += "EDGE_WEIGHT_SECTION\n9 1\n2 9\n"

# Format, text, needs, values.
SAMPLES = [
    ("columns", "% roads\n1 2 5\n2 3 .5\n", CUT, {"edges": PATH["edges"]}),
    ("json", '{"V": [1, 2], "edges": [[1, 2, 0.5]]}', CUT, {"V": [1, 2], "edges": [[1, 2, HALF]]}),
    ("dimacs", "c x\np edge 3 2\ne 1 2 5\ne 2 3 0.5\ne 2 1 5\ne 3 2 0.5\n", CUT, PATH),
    ("dimacs", "p edge 3 2\nn 1 4\nn 2 5\ne 1 2\nc x\ne 2 3\nn 3 6\n", COVER, WEIGHTED),
    ("dimacs", "p td 3 2\n1 2\n2 3\n", COVER, {"V": [1, 2, 3], "edges": [(1, 2), (2, 3)]}),
    ("dimacs", "p sp 2 2\na 1 2 7\na 2 1 7\n", ACYCLIC, {"V": [1, 2], "arcs": [(1, 2, 7), (2, 1, 7)]}),
    ("metis", "% x\n3 2 1\n2 5\n1 5 3 0.5\n2 0.5\n", CUT, PATH),
    ("metis", "3 2 10\n4 2\n5 1 3\n6 2\n", COVER, WEIGHTED),
    ("metis", "4 1\n3\n\n1\n\n", COVER, {"V": [1, 2, 3, 4], "edges": [(1, 3)]}),
    ("gset", "3 2\n1 2 5\n2 3 0.5\n", CUT, PATH),
    ("mtx", "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 5\n2 1 5\n2 3 5e-1\n", CUT, PATH),
    ("gml", GML, CUT, PATH),
    ("graphml", GRAPHML, CUT, PATH),
    ("dot", 'graph { edge [weight=5]; 1 -- "2"; /* x */ 2:n -- { 3 } [weight=.5] }\n', CUT, PATH),
    ("dot", "strict graph g {\n1 [weight=4] 2 [weight=5] 3 [weight=6]\n1 -- 2 -- 3; 1 -- 2 }", COVER, WEIGHTED),
    ("tsplib", TSP, CUT, {"V": [1, 2, 3], "edges": [(1, 2, 5), (1, 3, 2), (2, 3, 4)]}),
    ("tsplib", ATSP, TOUR, {"Cities": [1, 2], "d": [(1, 1, 9), (1, 2, 1), (2, 1, 2), (2, 2, 9)]}),
    ("steinlib", STP, STEINER, PATH | {"terminals": [1, 3]}),
    (
        "lolib",
        "A title\n3\n9 1 0\n0 9\n2 3 0 9\n",
        ACYCLIC,
        {"V": [1, 2, 3], "arcs": [(1, 2, 1), (2, 3, 2), (3, 1, 3)]},
    ),
    (
        "cap",
        "2 2\ncapacity 7500.\ncapacity 0.5\n9\n1 2\n9 3\n4\n",
        FACILITY,
        {"Sites": [1, 2], "Clients": [1, 2], "opening": [(1, 7500), (2, HALF)]}
        | {"cost": [(1, 1, 1), (1, 2, 3), (2, 1, 2), (2, 2, 4)]},
    ),
    ("scp", "2 3\n7 8\n9\n2\n1 2\n2\n2 3\n", SET_COVER, SETS),
    ("rail", "2 3\n7 1 1\n8 2 1 2\n9 1 2\n", SET_COVER, SETS),
    (
        "triples",
        "4 2\n1 2 3\n2 3 4\n",
        SET_COVER,
        {"Elements": [1, 2], "Sets": [1, 2, 3, 4], "members": [(1, [1]), (2, [1, 2]), (3, [1, 2]), (4, [2])]}
        | {"cost": [(1, 1), (2, 1), (3, 1), (4, 1)]},
    ),
    ("pisinger", "2 10\n6 4\n0.5 3\n1 1\n", KNAPSACK, ITEMS),
    ("pisinger", "knap_1\nn 2\nc 10\nz 6\ntime 0.00\n1,6,4,1\n2,0.5,3,1\n-----\n", KNAPSACK, ITEMS),
    ("bpplib", "3\n10\n5\n6\n4\n", BINS, {"Items": [1, 2, 3], "capacity": [10], "size": [(1, 5), (2, 6), (3, 4)]}),
    ("pmed", "3 3 1\n1 2 1\n2 3 4\n2 1 5\n", MEDIANS, {"Points": [1, 2, 3], "k": [1], "d": DISTANCES}),
    ("pcmax", "2\n3\n5\n6\n7\n", MAKESPAN, {"Jobs": [1, 2, 3], "m": [2], "size": [(1, 5), (2, 6), (3, 7)]}),
    (
        "cnf",
        "p cnf 2 2\n1\n-2 0 2 0\n%\n0\n",
        MAX_SAT,
        {"Variables": [1, 2], "clauses": [([1], [2], 1, False), ([2], [], 1, False)]},
    ),
    ("wcnf", "p wcnf 2 2 9\n9 1 -2 0\n3 2 0\n", MAX_SAT, CLAUSES),
    ("wcnf", "c{\nc}\nh 1 -2 0\n3 2 0\n", MAX_SAT, CLAUSES),
]
