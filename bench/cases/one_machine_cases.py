"""One-machine scheduling, and facility location."""

import random

from case import Case


def released():
    rng = random.Random(1)
    return {"length": [rng.randint(1, 20) for _ in range(100)], "release": [rng.randint(0, 800) for _ in range(100)]}


def with_precedences(jobs):
    rng = random.Random(1)
    length, weight = ([rng.randint(1, 10) for _ in range(jobs)] for _ in range(2))
    before = [sorted(rng.sample(range(jobs), 2)) for _ in length]
    return {"Jobs": range(jobs), "length": length, "weight": weight, "before": before}


def long_jobs():
    rng = random.Random(2)
    return with_precedences(50) | {"length": [rng.randint(500_000, 1_500_000) for _ in range(50)]}


def city_blocks():
    rng = random.Random(1)
    sites, clients = ([(rng.randrange(100), rng.randrange(100)) for _ in range(count)] for count in (30, 150))
    cost = [[abs(x - a) + abs(y - b) for a, b in clients] for x, y in sites]
    return {"opening": [rng.randint(200, 300) for _ in sites], "cost": cost}


ORDERS = ("sidney", "by_cut_finish", "by_lp_finish", "by_completion_times")
ROUNDINGS = ("greedy", "filtering", "best_filtering", "guha_khuller", "clustering", "chudak_shmoys")
CASES = [
    Case("ReleaseCompletion", "100 jobs", ("preemptive_order",), released),
    Case("WeightedCompletion", "60 jobs, 60 precedences", ORDERS, lambda: with_precedences(60)),
    Case("WeightedCompletion", "20 jobs, 20 precedences", ("alpha_points", "best_alpha"), lambda: with_precedences(20)),
    Case("WeightedCompletion", "50 long jobs, 50 precedences", ("alpha_intervals", "best_alpha_intervals"), long_jobs),
    Case("FacilityLocation", "facility_location/cap131.txt", ("greedy",)),
    Case("FacilityLocation", "30 sites, 150 clients on a grid", ROUNDINGS, city_blocks),
]
