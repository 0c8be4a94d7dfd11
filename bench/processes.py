"""Timing whole processes."""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PEERS = Path(__file__).parent / "peers"


@dataclass(frozen=True)
class Timing:
    """The median wall time, the peak memory of the largest process, and the last run's lines of JSON."""

    seconds: float
    gibibytes: float
    answers: list

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.gibibytes:.2f} GiB"


def ours(*words):
    return [sys.executable, "-m", "approxspec", *map(str, words), "--json"]


def peer(name, *words):
    return [sys.executable, str(PEERS / f"{name}.py"), *map(str, words)]


def _once(command):
    """Through a small process, since a child's peak memory starts at its parent's."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    words = [sys.executable, __file__, *command]
    ended = subprocess.run(words, stdout=subprocess.PIPE, text=True, env=environment, cwd=tempfile.gettempdir())
    if ended.returncode:
        raise SystemExit(f"{' '.join(command)} exited with {ended.returncode}: {ended.stdout[:500]}")
    *answers, (seconds, gibibytes) = [json.loads(line) for line in ended.stdout.splitlines() if line[:1] in ("{", "[")]
    return seconds, gibibytes, answers


def side_by_side(commands, repeats):
    """The commands take turns, so that a busy moment falls on all of them."""
    rounds = [[_once(command) for command in commands] for _ in range(repeats)]
    return [
        Timing(statistics.median(run[0] for run in runs), max(run[1] for run in runs), runs[-1][2])
        for runs in zip(*rounds)
    ]


def total(timings):
    answers = [answer for each in timings for answer in each.answers]
    return Timing(sum(each.seconds for each in timings), max(each.gibibytes for each in timings), answers)


if __name__ == "__main__":
    started = time.perf_counter()
    code = subprocess.call(sys.argv[1:])
    print([time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20])
    sys.exit(code)
