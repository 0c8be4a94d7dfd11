"""CrossHair on local ratio for vertex cover: for each graph on five vertices, all weights."""

import itertools
import json
import sys

from crosshair.core_and_libs import MessageType, analyze_function, run_checkables
from crosshair.options import AnalysisKind, AnalysisOptionSet

EDGES: list[tuple[int, int]] = []
COVERS: list[tuple[int, ...]] = []


def within_twice(a: int, b: int, c: int, d: int, e: int) -> bool:
    """The claim scales, so whole weights stand for all rational ones.

    pre: (a >= 0) & (b >= 0) & (c >= 0) & (d >= 0) & (e >= 0)
    post: _
    """
    weight, left, cover = [a, b, c, d, e], [a, b, c, d, e], []
    for edge in EDGES:
        if not any(end in cover for end in edge):
            pay = min(left[edge[0]], left[edge[1]])
            for end in edge:
                left[end] -= pay
                if left[end] == 0:
                    cover.append(end)
    cost, holds = sum(weight[v] for v in cover), True
    for rival in COVERS:
        holds = holds & (cost <= 2 * sum(weight[v] for v in rival))
    return holds


def subsets(items):
    return [each for size in range(len(items) + 1) for each in itertools.combinations(items, size)]


def main(every):
    """On every so many of the 1,024 graphs."""
    options = AnalysisOptionSet(analysis_kind=[AnalysisKind.PEP316], per_condition_timeout=600, report_all=True)
    confirmed = 0
    for EDGES[:] in subsets(list(itertools.combinations(range(5), 2)))[::every]:
        COVERS[:] = [each for each in subsets(range(5)) if all(u in each or v in each for u, v in EDGES)]
        messages = run_checkables(analyze_function(within_twice, options))
        confirmed += [message.state for message in messages] == [MessageType.CONFIRMED]
    print(json.dumps({"confirmed": confirmed}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
