"""Programs in the language beside the same in plain Python, as a Markdown table. Each row checks that the values agree.

Usage: python bench/program_speed.py [--repeats N] [--scale TIMES] [ROW…]
"""

import argparse
import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np
from processes import ours, peer, side_by_side
from speed import agree, edge_file, written

SPECS = Path(__file__).with_name("programs")


def sizes(folder, count, most):
    """With three decimals."""
    drawn = np.random.default_rng(1).integers(1, 1000 * most, count).tolist()
    path = written(
        folder / "sizes.csv", "id,size\n" + "".join(f"{at},{size / 1000}\n" for at, size in enumerate(drawn))
    )
    return [path], [path]


def sack(n, capacity):
    return ["--set", f"n={n}", "--set", f"capacity={capacity}"], [n, capacity]


def graph(folder, edges):
    path = edge_file(folder, edges // 5, edges, weighted=True)
    return [path], [path]


# Each algorithm's problem, its size and what that counts, and the arguments of both programs at a size.
ROWS = {
    "list_scheduling": ("Schedule", 200_000, "jobs", lambda folder, size: sizes(folder, size, 100)),
    "first_fit_decreasing": ("Bins", 5000, "items", lambda folder, size: sizes(folder, size, 1)),
    "knapsack_table": ("Sack", 5_000_000, "entries", lambda _, size: sack(size // 10_000, 10_000)),
    "kruskal": ("Tree", 300_000, "edges", graph),
    "recurrence": ("Sack", 300_000, "calls deep", lambda _, size: sack(size, 3)),
    "dijkstra": ("Distances", 300_000, "edges", graph),
    "breadth_first": ("Distances", 300_000, "edges", graph),
    "largest_first": ("Colouring", 300_000, "edges", graph),
}


def row(folder, name, scale, repeats):
    problem, size, unit, arguments = ROWS[name]
    mine, theirs = arguments(folder, size := round(size * scale))
    spec, options = SPECS / f"{problem}.spec", ["--algorithm", name, "--no-bound", "--time-limit", 600]
    own, other = side_by_side([ours("solve", spec, *mine, *options), peer("plain_programs", name, *theirs)], repeats)
    agree(abs(Fraction(own.answers[0]["value"]) - Fraction(other.answers[0]["value"])) < 1e-6, name)
    print(f"| `{name}`, {size:,} {unit} | {own} | {other} | {own.seconds / other.seconds:.1f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"among {', '.join(ROWS)}")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scale", type=float, default=1)
    chosen = parser.parse_args()
    print("| Program | approxspec | Plain Python | Times as long |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for each in chosen.rows or ROWS:
            row(Path(scratch), each, chosen.scale, chosen.repeats)
