"""Problems and families drawn from the whole language: no verdict contradicts brute force over their instances."""

import itertools
import os
import random
import re
from collections import Counter

import pytest
from small_problems import brute_force, data_of, every_state, random_problem
from test_verify_support import verdict_of, without

from approxspec.backends.pipeline import Oracle
from approxspec.grammar.errors import SpecError
from approxspec.verify import driver

FIRST, LAST = map(int, os.environ.get("APPROXSPEC_VERDICTS", "0:8").split(":"))
MOST_SOLUTIONS = 100
GIVENS = """
  given h[1..1]: int in -1..1 default 1
  given items: table(id: int, size: int in 0..1 default 1)
  given urgent: subset of items default {}
  given room: int default sum(i.size for i in items)
  let level = h[1]
"""
PROBLEM = """problem P {
  given J: set default 1..2
  let pool = POOL
  find taken: subset of items
  find at[J]: pool
  find n: int in -1..2
  let load(d) = count(j for j in J if at[j] == d)
  let group(d) = {j for j in J if at[j] == d}
  let head(S) = argmin(0 for v in S default 1)
  require RULE
  SENSE TERM + TERM
}"""
PARTS = {
    "POOL": "1..2; [1, 1, 2]; [2, 1]; {1, 2, 1}; (2, 2, 3)",
    "RULE": """true; n < DATUM; 2 * n > DATUM; n / 2 < DATUM; DATUM * n < 1; n != DATUM; not (n <= DATUM); DATUM <= 1;
        all(i in taken for i in urgent); sum(i.size for i in taken) < DATUM + 2; all(false for i in taken if i.id == 9);
        all(load(d) <= 1 for d in pool); (n + DATUM) mod 2 == 0; n >= DATUM implies count(taken) >= 1;
        all(n >= i.size for i in items if i in urgent); any(i in taken for i in urgent) or n in 0..1""",
    "TERM": """n; DATUM * n; count(taken); sum(i.size for i in taken); sum(load(d) for d in pool); abs(n - DATUM);
        max(load(d) for d in pool); min(load(d) * DATUM for d in pool); count(min(group(d) for d in pool));
        (n + DATUM) div 2; (DATUM + count(taken)) mod 3; floor((n + DATUM) / 2); ceil(n * DATUM / 2); max(n, DATUM);
        sum(abs(1 - i.size * (i in taken)) for i in items); sum(1 for i in taken if i in urgent); head({at[1], at[2]});
        (if n < DATUM then 2 else n); (if DATUM * n <= 1 then DATUM * n else 0); DATUM * n * count(taken); n^2;
        sum(abs(DATUM - count(i for i in taken if i.id == j)) for j in J); count([at[1], at[1], at[2]]);
        harmonic(count(taken)); count({at[j] for j in J}); argsort(load(d) for d in pool)[1]""",
    "DATUM": "level; level; h[1]; room; items[2].size; count(urgent); 1",
    "SENSE": "minimize; maximize",
}
# Each with what it says of h[1], the two sizes and the positions of the urgent rows.
ASSUMPTIONS = {
    "sum(i[k] for i in items) <= 1": lambda h, sizes, urgent: sum(sizes) <= 1,
    "any(size_of(i) == 0 for i in items)": lambda h, sizes, urgent: 0 in sizes,
    "any(i == (1, 0) for i in items)": lambda h, sizes, urgent: 0 in sizes,
    "(1, 0) in items": lambda h, sizes, urgent: 0 in sizes,
    "sum(sum(i) for i in items) < 4": lambda h, sizes, urgent: sum(sizes) < 2,
    "items[1] < items[2]": lambda h, sizes, urgent: sizes[0] < sizes[1],
    "room != 2": lambda h, sizes, urgent: sum(sizes) != 2,
    "height(1) < 1": lambda h, sizes, urgent: h < 1,
    "level != 0": lambda h, sizes, urgent: h != 0,
    "count(urgent) != 1": lambda h, sizes, urgent: len(urgent) != 1,
    "count(items) == 2": lambda h, sizes, urgent: True,
    "all(s >= level for (_, s) in items)": lambda h, sizes, urgent: min(sizes) >= h,
}


def drawn_problem(rng, seed):
    if rng.random() < 0.4:
        text = random_problem(seed)
        for constant, datum in {"(2.5)": "(level)", "(0)": "(items[2].size)", "((-1))": "(room)"}.items():
            text = text.replace(constant, datum)
    else:
        text = PROBLEM
        for word, options in PARTS.items():
            while word in text:
                text = text.replace(word, rng.choice(options.split(";")).strip(), 1)
    return text.replace("{", "{" + GIVENS, 1)


def drawn_family(rng):
    """Its lines in any order that declares each name first, and the givens of its instances."""
    varied = rng.sample(["h", "size", "urgent"], rng.choice([1, 2, 2]))
    lines = ["items = [(1,), (1,)]"]
    lines += [rng.choice(["any items.size", "any items.size in 0..1"])] * ("size" in varied)
    lines += ["any urgent"] * ("urgent" in varied)
    if "size" in varied and "urgent" in varied:  # Symbolic rows cannot be keys.
        lines[1] = "any items.size in 0..1"
    assumed = rng.sample(sorted(ASSUMPTIONS), rng.randrange(3))
    if "h" in varied:
        lines.insert(rng.randint(0, len(lines)), rng.choice(["any h", "any h[1..1] in -1..1"]))
    for text in assumed:  # A given that is named must have been filled.
        named = [
            at for at, line in enumerate(lines, 1) if line.removeprefix("any ").split()[0] in re.findall(r"\w+", text)
        ]
        lines.insert(rng.randint(max(named, default=0), len(lines)), f"assume {text}")
    instances = itertools.product(
        (-1, 0, 1) if "h" in varied else [1],
        itertools.product((0, 1), repeat=2) if "size" in varied else [(1, 1)],
        ([], [0], [1], [0, 1]) if "urgent" in varied else [[]],
    )
    kept = [each for each in instances if all(ASSUMPTIONS[text](*each) for text in assumed)]
    return "let k = 2  let size_of(i) = i.size  let height(j) = j * level\n" + "\n".join(lines), kept


def outcomes(problem, instances):
    """For `OPT` and `LP`: the value on each feasible instance. One that is an error somewhere is left out."""
    found = {"OPT": {}, "LP": {}}
    for h, sizes, urgent in instances:
        rows = [(1, size) for size in sizes]
        data = data_of(problem, h=[h], items=rows, urgent=[rows[at] for at in urgent])
        if len(every_state(data)) > MOST_SOLUTIONS:
            return {}
        if (optimum := brute_force(data)) is None:
            continue
        there = f"h[1] == {h} and items[1].size == {sizes[0]} and items[2].size == {sizes[1]} and "
        there += " and ".join(f"items[{at + 1}] {'in' if at in urgent else 'not in'} urgent" for at in (0, 1))
        found["OPT"][there] = optimum
        try:
            found["LP"][there] = (oracle := Oracle()).relax(oracle.model(data)).value
        except SpecError:
            found["LP"][there] = None
    return {name: values for name, values in found.items() if values and None not in values.values()}


def claims(rng, name, values):
    """Each with whether it is true. The false ones fail on few instances."""
    low, high = min(values.values()), max(values.values())
    there, value = rng.choice(list(values.items()))
    yield rng.choice([(f"{low} <= {name} <= {high}", True), (f"{there} implies {name} == {value}", True)])
    yield rng.choice([(f"{name} < {high}", False), (f"{name} > {low}", False)])
    yield f"{there} implies {name} != {value}", False


def drawn_statements(seed):
    rng = random.Random(seed)
    while True:
        problem, (family, instances) = drawn_problem(rng, rng.getrandbits(32)), drawn_family(rng)
        try:
            found = outcomes(problem, instances)
        except SpecError:  # Such as an index out of range.
            continue
        if found:
            start = f"{problem}\nfamily drawn: P {{ {family} }}\nverify on drawn: "
            return [(start + text, truth) for each in found.items() for text, truth in claims(rng, *each)]


@pytest.fixture
def proofs_alone(monkeypatch):
    """With no concrete search before or after, which would hide a fault in the proofs."""
    without(monkeypatch, "_by_short_search", "_by_long_search")
    monkeypatch.setattr(driver, "_recheck", lambda _: None)
    monkeypatch.setattr(driver.Replayer, "shrunk", lambda _, found: found)


def test_verdicts_agree_with_brute_force(proofs_alone):
    counts, wrong = Counter(), []
    for seed in range(FIRST, LAST):
        for text, truth in drawn_statements(seed):
            result = verdict_of(text, time_limit=3)
            counts[result.verdict] += 1
            replayed = result.verdict != "refuted" or verdict_of(result.counterexample.spec).verdict == "refuted"
            disagrees = "a proof took `LP`" in (result.reason or "")
            if result.verdict == ("refuted" if truth else "proved") or not replayed or disagrees:
                wrong.append(f"seed {seed}: {result.verdict}, {result.reason}, replayed: {replayed}\n{text}")
    print(dict(counts))
    assert not wrong, "\n\n".join(wrong)
    assert min(counts["proved"], counts["refuted"]) > counts.total() / 5
