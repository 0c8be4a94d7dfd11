"""The schemes for related machines against brute force, and list scheduling against its definition."""

import itertools
import random
from fractions import Fraction

import pytest

import approxspec
from approxspec.backends.registry import lookup
from approxspec.compiler.runtime.python_values import from_python, to_python
from approxspec.grammar.limits import overridden


def call(name, *arguments):
    return to_python(lookup(name)(*map(from_python, arguments)))


def loads(weights, bins, placed):
    return [sum(weights[job] for job, at in placed.items() if at == each) / size for each, size in enumerate(bins)]


@pytest.mark.parametrize("covering", [True, False])
@pytest.mark.parametrize("seed", range(25))
def test_the_scheme_loses_little_against_a_hidden_solution(seed, covering):
    """The bins are made from a hidden assignment, with big, medium and small jobs in several phases."""
    rng, steps = random.Random(seed), 10
    contents = [[Fraction(rng.randint(20, 99) * 3**at, 99) for _ in range(rng.randint(1, 2))] for at in range(3)]
    contents = sorted(
        (each + [Fraction(rng.randint(1, 6), 99) for _ in range(rng.randint(0, 25))] for each in contents), key=sum
    )
    bins = [sum(each) / sum(contents[0]) for each in contents]
    weights = dict(enumerate(weight / sum(contents[0]) for weight in itertools.chain(*contents)))
    speed = dict(enumerate(bins))
    placed = call("related_machines_scheme", weights, speed, steps, covering)
    if covering:
        assert min(loads(weights, bins, placed)) >= 1 - Fraction(4, steps)
    else:
        assert len(placed) == len(weights) and max(loads(weights, bins, placed)) <= 1 + Fraction(53, 10 * steps)


@pytest.mark.parametrize(("problem", "worst", "best"), [("Makespan", max, min), ("MachineCovering", min, max)])
def test_the_scheme_against_brute_force(problem, worst, best):
    size, speed = dict(enumerate([97, 61, 59, 43, 41, 23, 5, 3])), [Fraction(1), Fraction(3, 2), Fraction(4)]
    optimum = best(worst(loads(size, speed, dict(enumerate(each)))) for each in itertools.product(range(3), repeat=8))
    result = approxspec.load(problem).solve({"size": size, "m": 3, "speed": speed, "eps": 0.02}, algorithm="scheme")
    assert abs(result.value / optimum - 1) <= Fraction(2, 100)


@pytest.mark.parametrize("problem", ["Makespan", "MachineCovering"])
@pytest.mark.parametrize("machines", [12, 40])
def test_the_scheme_meets_its_ratio_on_many_jobs_where_longest_first_does_not(problem, machines):
    """Each machine of a hidden schedule has two or three jobs, which sum to 6,000."""
    rng, size = random.Random(machines), []
    for parts in [2, 3] * (machines // 2):
        some = [6000 // parts + rng.randint(-60, 60) for _ in range(parts - 1)]
        size += [*some, 6000 - sum(some)]
    spec, data = approxspec.load(problem), {"size": size, "m": machines}
    assert abs(spec.solve(data, algorithm="longest_first", bound=False).value - 6000) > 600
    assert abs(spec.solve(data, {"eps": 0.1}, algorithm="scheme", bound=False).value - 6000) <= 600


def test_the_scheme_refuses_what_it_cannot_finish():
    data = {"size": [10000 + 37 * job**2 for job in range(31)], "m": 12, "eps": 0.001}
    with pytest.raises(approxspec.SpecError, match="cannot settle these 31 jobs"), overridden({"work": 10**7}):
        approxspec.load("Makespan").solve(data, algorithm="scheme")


@pytest.mark.parametrize("seed", range(5))
def test_no_machine_idles_while_a_job_waits(seed):
    rng, jobs = random.Random(seed), list(range(30))
    lengths, before = [rng.randint(1, 5) for _ in jobs], [sorted(rng.sample(jobs, 2)) for _ in range(25)]
    start = {job: at for job, (_, at) in call("list_schedule", jobs, lengths, 3, before).items()}
    for job in jobs:
        arrival = max((start[a] + lengths[a] for a, b in before if b == job), default=0)
        busy = [sum(start[j] <= now < start[j] + lengths[j] for j in jobs) for now in range(arrival, start[job])]
        assert arrival <= start[job] and set(busy) <= {3}


@pytest.mark.parametrize("at_random", [False, True])
@pytest.mark.parametrize(
    ("batch", "needed", "chain", "slices"), [(3, 2, 1, 1), (3, 2, 1, 2), (3, 1, 2, 2), (4, 2, 1, 2)]
)
def test_counting_jobs_gives_what_a_search_over_their_slices_does(batch, needed, chain, slices, at_random):
    pieces = list(itertools.product(range(batch + chain), range(slices)))
    fixed = [(a, b) for a, b in itertools.pairwise(pieces) if a[0] == b[0] or a[0] >= batch]
    secrets = [
        fixed + [((job, slices - 1), (batch, 0)) for job in pick]
        for pick in itertools.combinations(range(batch), needed)
    ]
    searched = call("best_online_makespan", pieces, 2, secrets, at_random)
    assert call("best_preemptive_makespan", 2, batch, needed, chain, slices, at_random) == Fraction(searched, slices)


def test_the_adversary_plays_against_a_user_s_scheduler():
    @approxspec.function
    def newest_first_ends(jobs, machines):
        return [(len(jobs) - job) // machines + 1 for job in jobs]

    spec = approxspec.loads("""
        use OnlineScheduling
        solve chain_after(3, 2, newest_first_ends(1..7, 3)) expect before[1].first == 1 and OPT == 3""")
    assert spec.run()[0].ok


def test_the_library_s_proof_does_not_hinder_a_claim_on_symbolic_numbers():
    """The proof of `list` reads optimal starts, which cannot be listed for symbolic lengths."""
    spec = approxspec.loads("""
        use OnlineScheduling
        family pair: OnlineScheduling { Jobs = 1..2  m = 2  any length  before = [(1, 2)] }
        verify list on pair: ALG == sum(length)""")
    result = spec.run()[0]
    assert result.verdict == "proved" and "invariants" not in str(result)
