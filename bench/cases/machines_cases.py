"""Parallel machines."""

import random

from case import Case


def related():
    rng = random.Random(1)
    return {"m": 4, "speed": [1, 1.5, 2, 5], "size": [rng.randint(10, 99) for _ in range(11)]}


def two_clusters():
    """Longest first is more than 10% off, for both objectives."""
    rng = random.Random(1)
    sizes = [rng.randint(2950, 3050) for _ in range(40)] + [rng.randint(1950, 2050) for _ in range(60)]
    return {"m": 40, "size": sizes}


def with_precedences():
    rng, jobs = random.Random(1), range(100)
    before = [sorted(rng.sample(jobs, 2)) for _ in range(200)]
    return {"Jobs": jobs, "m": 5, "length": [rng.randint(1, 20) for _ in jobs], "before": before}


FILE, CLOSE = "parallel_machines/PCMAX_NU_2_0500_25_1.txt", {"scheme": {"eps": 0.05}}
TENTH = {"scheme": {"eps": 0.1}}
CASES = [
    Case("Makespan", FILE, ("in_order", "longest_first", "scheme")),
    Case("Makespan", "11 jobs, 4 speeds", ("scheme",), related, parameters=CLOSE),
    Case("Makespan", "100 jobs, 40 machines", ("longest_first", "scheme"), two_clusters, parameters=TENTH),
    Case("MachineCovering", FILE, ("longest_first", "scheme")),
    Case("MachineCovering", "11 jobs, 4 speeds", ("scheme",), related, parameters=CLOSE),
    Case("MachineCovering", "100 jobs, 40 machines", ("longest_first", "scheme"), two_clusters, parameters=TENTH),
    Case("OnlineScheduling", "100 jobs, 200 precedences, 5 machines", ("list",), with_precedences),
]
