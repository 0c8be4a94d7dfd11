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

# The schemes that keep a simpler algorithm's solution unless they find a better one.
STARTS = {
    ("Makespan", "scheme"): "longest_first",
    ("MachineCovering", "scheme"): "longest_first",
    ("Highway", "dissection"): "uniform",
    ("Tollbooth", "dissection"): "uniform",
}


def shown(value):
    return f"{float(value):,.2f}".removesuffix(".00")


def fallback(case, spec, data, result):
    """A remark for a scheme that did no better than its start."""
    start = STARTS.get((case.problem, result.algorithm))
    if start is None:
        return ""
    try:
        begun = spec.solve(data, case.values, algorithm=start, time_limit=120, bound=False)
    except approxspec.SpecError:  # As `longest_first` refuses machines of several speeds.
        return " (not compared with its start)"
    if begun.value is None:
        raise SystemExit(f"{case.name}: {begun!r}")
    return f" (fell back to its start, `{start}`)" if begun.value == result.value else ""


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
        value = shown(result.value) + fallback(case, spec, data, result)
        yield case.problem, Path(case.name).name, f"`{call}`", value, gap, f"{result.seconds:.2f}", peer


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
