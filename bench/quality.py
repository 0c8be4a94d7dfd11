"""Each library algorithm's value, certified gap and time, as a Markdown table.

Usage: python bench/quality.py [TOPIC…], where bench/cases has a TOPIC_cases.py.
"""

import importlib
import sys
import time
from pathlib import Path

from case import DATA

import approxspec
from approxspec.api.reports.summary import percent


def shown(value):
    return f"{float(value):,.2f}".removesuffix(".00")


def rows_of(case):
    data = case.generate() if case.generate else DATA / case.name
    if isinstance(data, Path) and not data.exists():
        print(f"skipped {case.name}: set APPROXSPEC_DATA to the folder of benchmark files", file=sys.stderr)
        return
    spec = approxspec.load(case.problem)
    for algorithm in case.algorithms:
        parameters = case.parameters.get(algorithm, {})
        result = spec.solve(data, {**case.values, **parameters}, algorithm=algorithm, time_limit=120)
        if not result.ok:
            raise SystemExit(f"{case.name}: {result!r}")
        peer = ""
        if algorithm in case.networkx:
            started = time.perf_counter()
            peer = f"{shown(case.networkx[algorithm](data))} in {time.perf_counter() - started:.2f} s"
        call = algorithm + (f"({', '.join(f'{k} = {v}' for k, v in parameters.items())})" if parameters else "")
        gap = "none" if result.gap is None else percent(result.gap)
        yield case.problem, Path(case.name).name, f"`{call}`", shown(result.value), gap, f"{result.seconds:.2f}", peer


def main(topics):
    print("| Problem | Instance | Algorithm | Value | Certified gap | Seconds | networkx |\n" + "|---" * 7 + "|")
    for topic in topics or sorted(
        path.stem.removesuffix("_cases") for path in (Path(__file__).parent / "cases").glob("*.py")
    ):
        for case in importlib.import_module(f"cases.{topic}_cases").CASES:
            for row in rows_of(case):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
