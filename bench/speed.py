"""approxspec beside its peers, as a Markdown table. Each row checks that the answers agree.

Usage: python bench/speed.py [--repeats N] [ROW…]. It needs the extra `approxspec[bench]`.
"""

import argparse
import sys
import tempfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import highspy
import numpy as np
from case import DATA
from processes import ours, peer, side_by_side, total

OPTIMA = [
    ("FacilityLocation", "facility_location/cap71.txt", "932615.75"),
    ("FacilityLocation", "facility_location/cap131.txt", "793439.5625"),
    ("SetCover", "set_cover/scp41.txt", "429"),
    ("SetCover", "set_cover/scpa1.txt", "253"),
    ("Knapsack", "knapsack/knapPI_3_1000_1000_1", "14390"),
    ("VertexCover", "dimacs_graphs/myciel4.col", "12"),
    ("VertexCover", "dimacs_graphs/queen5_5.col", "20"),
    ("SteinerTree", "steiner_tree/b01.stp", "82"),
    ("SteinerTree", "steiner_tree/b18.stp", "218"),
    ("SteinerTree", "steiner_tree/c01.stp", "85"),
    ("MaxAcyclicSubgraph", "acyclic_subgraph/N-be75eec", "236464"),
]
TEN_LINES = """problem Packing {
  given items: table(profit: real >= 0, size: real > 0)
  given capacity: real > 0
  find take: subset of items
  require sum(i.size for i in take) <= capacity
  maximize sum(i.profit for i in take)
}
instance small: Packing { items = [(6, 2), (10, 4), (12, 6), (7, 3)]; capacity = 9 }

solve small expect OPT == 23
"""
TREE = """problem Tree {
  given V: set
  given edges: table(u: V, v: V, w: real)
  find tree: subset of edges
  require connects(tree, V)
  minimize sum(e.w for e in tree)
}
algorithm least for Tree { assign tree = spanning_tree(edges) }
"""
SWEEP = """use VertexCover
algorithm paying for VertexCover {{ local_ratio  guarantee ALG <= 2 * OPT }}
family all_graphs: VertexCover {{ V = 1..{vertices}  any edges in graphs(V)  {weights} }}
verify paying on all_graphs
"""


def row(work, own, other, target):
    print(f"| {work} | {own} | {other} | {other.seconds / own.seconds:.2f} | {target} |", flush=True)


def agree(condition, what):
    if not condition:
        raise SystemExit(f"the answers disagree: {what}")


def written(path, text):
    path.write_text(text)
    return path


def random_edges(vertices, edges, weighted=False):
    """Connected, with no loop and no pair twice."""
    rng = np.random.default_rng(1)
    later = np.arange(1, vertices)
    pairs = np.concatenate([np.stack([rng.integers(0, later), later], 1), rng.integers(0, vertices, (2 * edges, 2))])
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    first = np.unique(pairs.min(1) * vertices + pairs.max(1), return_index=True)[1]
    pairs = rng.permutation(pairs[np.sort(first)[:edges]])
    return np.column_stack([pairs, rng.integers(1, 100, edges)]) if weighted else pairs


def edge_file(folder, vertices, edges, weighted=False):
    np.savetxt(path := folder / f"edges_{vertices}_{edges}.txt", random_edges(vertices, edges, weighted), fmt="%d")
    return path


def facility_commands(folder, sites, clients):
    spec = f"""use FacilityLocation
      instance grid: FacilityLocation {{ Sites = 1..{sites}  Clients = 1..{clients}
        opening[i in Sites] = 1000 + (i * 7919) mod 1000
        cost[i in Sites, j in Clients] = 1 + (i * 7919 + j * 104729 + i * j) mod 997 }}"""
    own = ours("compile", written(folder / f"grid_{clients}.spec", spec), "-o", folder / "ours.lp")
    return [own, peer("linopy_facilities", sites, clients, folder / "theirs.lp")]


def optimum_of(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    return round(highs.getObjectiveValue(), 4)


def facilities(folder, repeats):
    side_by_side(facility_commands(folder, 10, 30), 1)
    agree(optimum_of(folder / "ours.lp") == optimum_of(folder / "theirs.lp"), "the optima of a small model")
    own, other = side_by_side(facility_commands(folder, 500, 2000), repeats)
    agree(all(own.answers[0][size] == other.answers[0][size] for size in ("columns", "rows")), "the models' sizes")
    row("Facility location, 500 × 2,000, to an LP file; linopy", own, other, "1.5, in less memory")


def cover(folder, repeats):
    edges, certificate = edge_file(folder, 200_000, 1_000_000), folder / "certificate.json"
    solve = ours("solve", "VertexCover", edges, "--algorithm", "pay_edges")
    commands = [solve, peer("networkx_cover", edges), [*solve, "--certificate", str(certificate)]]
    own, other, _, check = side_by_side([*commands, ours("check", certificate, "VertexCover", edges)], repeats)
    agree(int(own.answers[0]["bound"]) <= int(own.answers[0]["value"]) <= other.answers[0]["value"], "the covers")
    agree(check.answers[0]["bound"] == own.answers[0]["bound"], "the checked bound")
    row("`pay_edges` on a million edges, with its bound; networkx", own, other, "3")
    row("`check` on that certificate; our own solve", check, own, "under 20 s")


def set_file(folder, sets, elements):
    """Each set has ten elements, of which one is common to all."""
    rng = np.random.default_rng(1)
    members = np.sort(rng.integers(0, elements - 9, (sets, 9)), axis=1) + np.arange(9)
    members = np.unique(members, return_inverse=True)[1].reshape(sets, 9) + 2
    rows = np.column_stack([rng.integers(1, 100, sets), np.full(sets, 10), np.ones(sets, int), members])
    np.savetxt(path := folder / f"sets_{sets}.txt", rows, fmt="%d", header=f"{members.max()} {sets}", comments="")
    return path


def greedy_commands(folder, sets):
    path = set_file(folder, sets, sets)
    own = ours("solve", "SetCover", path, "--format", "rail", "--algorithm", "greedy", "--no-bound")
    return [own, peer("lazy_heap_cover", path)]


def greedy(folder, repeats):
    own, other = side_by_side(greedy_commands(folder, 100_000), repeats)
    agree(int(own.answers[0]["value"]) == other.answers[0]["value"], "the covers' costs")
    row("Greedy set cover on a million memberships; a lazy heap in plain Python", own, other, "0.33")


def tree(folder, repeats):
    edges = edge_file(folder, 200_000, 1_000_000, True)
    own = ours("solve", written(folder / "tree.spec", TREE), edges, "--algorithm", "least", "--no-bound")
    own, other = side_by_side([own, peer("networkx_tree", edges)], repeats)
    agree(int(own.answers[0]["value"]) == other.answers[0]["value"], "the trees' weights")
    row("The built-in `spanning_tree` on a million edges; networkx", own, other, "1")


def steiner_commands(folder, vertices):
    edges, terminals = edge_file(folder, vertices, 4 * vertices, True), vertices // 100
    own = ours("solve", "SteinerTree", edges, "--set", f"terminals=1..{terminals}", "--algorithm", "spanning_tree")
    return [own, peer("networkx_steiner", edges, terminals)]


def steiner(folder, repeats):
    own, other = side_by_side(steiner_commands(folder, 100_000), repeats)
    agree(abs(int(own.answers[0]["value"]) / other.answers[0]["value"] - 1) < 0.02, "the trees' weights")
    row("`spanning_tree`, 100,000 vertices, 1,000 terminals; networkx", own, other, "5")


def ordering(folder, repeats):
    arcs = edge_file(folder, 1000, 4000)
    (own,) = side_by_side(
        [ours("solve", "MaxKOrdering", arcs, "--set", "k=5", "--algorithm", "half_and_half")], repeats
    )
    (other,) = side_by_side([peer("highs_ordering", arcs, 5)], 1)
    agree(int(own.answers[0]["bound"]) == int(other.answers[0]["value"] + 1e-4), "the relaxations' values")
    row("`half_and_half`, 1,000 vertices, 4,000 arcs, k = 5; the paper's LP in HiGHS", own, other, "10")


def optima(_, repeats):
    if not DATA.is_dir():
        print("skipped the optima: set APPROXSPEC_DATA to the folder of benchmark files", file=sys.stderr)
        return
    pairs = []
    for problem, name, optimum in OPTIMA:
        own, other = side_by_side(
            [ours("solve", problem, DATA / name), peer("scip_textbook", problem, DATA / name)], repeats
        )
        agree(own.answers[0]["status"] == "optimal" and Fraction(own.answers[0]["value"]) == Fraction(optimum), name)
        agree(abs(other.answers[0]["value"] - float(optimum)) < 0.01, f"{name}, by hand")
        pairs.append((own, other))
    row("Eleven benchmark optima, in total; textbook models in PySCIPOpt", *map(total, zip(*pairs)), "0.8")


def proof(folder, _):
    spec = written(folder / "five.spec", SWEEP.format(vertices=5, weights="any weight"))
    own, other = side_by_side([ours("run", spec, "--time-limit", 3600), peer("crosshair_cover", 8)], 1)
    agree(own.answers[0]["verdict"] == "proved" and other.answers[0]["confirmed"] == 128, "the verdicts")
    other = replace(other, seconds=8 * other.seconds)
    row("Local ratio, all weights, 1,024 graphs; CrossHair on every eighth graph, times 8", own, other, "30")


def start(folder, repeats):
    commands = [
        ours("--help"),
        ours("run", written(folder / "ten.spec", TEN_LINES)),
        [sys.executable, "-c", "import pyscipopt"],
    ]
    helped, ran, other = side_by_side(commands, 3 * repeats)
    row("`--help`; importing pyscipopt", helped, other, "1")
    row("A ten-line spec; importing pyscipopt", ran, other, "0.33")


def growth(folder, repeats):
    def covering(edges):
        return ours("solve", "VertexCover", edge_file(folder, edges // 5, edges), "--algorithm", "pay_edges")

    print("\n| Work | A tenth of the size | Full size | Time grows by |\n|---|---|---|---|")
    for work, commands in [
        ("Facility location to an LP file", [facility_commands(folder, 500, n)[0] for n in (200, 2000)]),
        ("`pay_edges`", [covering(n) for n in (100_000, 1_000_000)]),
        ("Greedy set cover", [greedy_commands(folder, n)[0] for n in (10_000, 100_000)]),
        ("`spanning_tree`", [steiner_commands(folder, n)[0] for n in (10_000, 100_000)]),
    ]:
        small, large = side_by_side(commands, repeats)
        print(f"| {work} | {small} | {large} | {large.seconds / small.seconds:.1f} |", flush=True)


def sweep(folder, _, weights=""):
    """All 32,768 graphs on six vertices, on a local Dask cluster."""
    from distributed import LocalCluster

    spec = written(folder / "six.spec", SWEEP.format(vertices=6, weights=weights))
    print("\n| Workers | Seconds | Scope |\n|---|---|---|")
    for workers in (1, 2):
        with LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
            (run,) = side_by_side(
                [ours("run", spec, "--cluster", cluster.scheduler_address, "--time-limit", 20_000)], 1
            )
        agree(run.answers[0]["verdict"] == "proved", "the verdict")
        print(f"| {workers} | {run.seconds:.0f} | {run.answers[0]['scope']} |", flush=True)


ROWS = {
    each.__name__: each
    for each in (facilities, cover, greedy, tree, steiner, ordering, optima, proof, start, growth, sweep)
}
LONG = {"weighted_sweep": lambda folder, repeats: sweep(folder, repeats, "any weight")}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"among {', '.join(ROWS | LONG)}")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    print("| Work; peer | approxspec | Peer | Times as fast | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.rows or ROWS:
            (ROWS | LONG)[name](Path(scratch), options.repeats)
