"""Every benchmark file reads with the sizes that the manifest states."""

import csv
import json
import re

import pytest
from test_formats_support import ACYCLIC, COVER, CUT, FACILITY, KNAPSACK, MAKESPAN, MAX_SAT, SET_COVER, STEINER, values

import approxspec
from approxspec.formats.common.schema import ReadOptions
from approxspec.formats.readers import read_data

NEEDS = {
    "facility_location": FACILITY,
    "set_cover": SET_COVER,
    "steiner_tree": STEINER,
    "dimacs_graphs": COVER,
    "knapsack": KNAPSACK,
    "acyclic_subgraph": ACYCLIC,
    "max_sat": MAX_SAT,
    "graph_formats": CUT,
    "feedback_vertex_set": COVER,
    "parallel_machines": MAKESPAN,
}
COUNTED = {"facilities": "Sites", "customers": "Clients", "elements": "Elements", "sets": "Sets", "jobs": "Jobs"}
COUNTED |= {"terminals": "terminals", "vars": "Variables", "clauses": "clauses"}


def sizes(found):
    result = {key: len(found[name]) for key, name in COUNTED.items() if name in found}
    if rows := found.get("edges") or found.get("arcs"):
        result |= {"m": len(rows), "n": len(found.get("V") or {end for row in rows for end in row[:2]})}
    if "items" in found:
        result |= {"n": len(found["items"]), "capacity": found["capacity"][0]}
    if "clauses" in found:
        result["hard"] = sum(hard for *_, hard in found["clauses"])
        result["soft weight"] = sum(weight for _, _, weight, _ in found["clauses"])
    if "m" in found:
        result["machines"] = found["m"][0]
    return result


@pytest.mark.parametrize("folder", NEEDS)
def test_sizes_match_the_manifest(data, folder):
    with (data / "MANIFEST.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["path"].startswith(folder)]
    assert rows
    for row in rows:
        stated = {key: int(value) for key, value in re.findall(r"(\w[\w ]*)=(\d+)", row["size"])}
        found = sizes(values(read_data(data / row["path"], NEEDS[folder], ReadOptions())))
        assert {key: found[key] for key in stated} == stated, row["path"]


def test_tsplib_distances_give_the_published_optimum(data):
    found = values(read_data(data / "graph_formats/berlin52.tsp", CUT, ReadOptions()))
    length = {frozenset((u, v)): w for u, v, w in found["edges"]}
    tour = [1, 49, 32, 45, 19, 41, 8, 9, 10, 43, 33, 51, 11, 52, 14, 13, 47, 26, 27, 28, 12, 25, 4, 6, 15, 5, 24]
    tour += [48, 38, 37, 40, 39, 36, 35, 34, 44, 46, 16, 29, 50, 20, 23, 30, 2, 7, 42, 21, 17, 3, 18, 31, 22]
    assert sum(length[frozenset(pair)] for pair in zip(tour, tour[1:] + tour[:1])) == 7542


def test_a_long_rail_file_keeps_each_set_whole(tmp_path):
    """Long enough for counts to be read in bulk, and for the sets to be checked in bulk."""
    members = {s: [(s + 7 * k) % 50 + 1 for k in range(s % 4)] for s in range(1, 2501)}
    lines = [f"1 {len(each)} {' '.join(map(str, each))}" for each in members.values()]
    (path := tmp_path / "rail.txt").write_text("\n".join(["50 2500", *lines]))
    spec = approxspec.loads(f"""use SetCover  instance long: SetCover from {json.dumps(str(path))} as "rail" {{ }}
      algorithm every for SetCover {{ assign chosen = Sets
        guarantee all([x for x in members[s]] == [(s + 7 * k) mod 50 + 1 for k in 0..s mod 4 - 1] for s in Sets) }}""")
    assert [each.holds for each in spec.solve(instance="long", algorithm="every", bound=False).guarantees] == [True]
