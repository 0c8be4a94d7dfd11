"""Mutated examples load, or end in a located error. APPROXSPEC_FUZZ_SECONDS makes the search go on for that long."""

import itertools
import os
import random
import re
import time
from collections import Counter

from syntax_trees import EXAMPLES, shape

from approxspec.compiler.loader import analyse, load_text
from approxspec.grammar.errors import SpecError
from approxspec.grammar.formatter import format_spec
from approxspec.grammar.parser import parse
from approxspec.grammar.tokens import RESERVED

FUNCTIONS = {"share_costs", "cheaper_ends"}
TEXTS = [path.read_text(encoding="utf-8") for path in EXAMPLES]
PIECE = re.compile(r'#.*|"[^"\n]*"|\w+|\s+|\.\.|[=!<>]=|.')
ODD = ["\0", "\ufeff", "\r", "\n", "\u2028", "é", "😀", '"', "\\", "#", "# c\n", ";", "1e400", '"\\u0000"', "_"]
NAMES = ["ALG", "OPT", "LP", "source", "relax", "frac", "dual", "gain", "min", "argmin", "_"]
VALUES = ["()", "{}", "[]", "(1, 2)", "{1: 2}", '"a"', "true", "f()", "1..2"]


def is_name(piece):
    return piece.isidentifier() and piece not in RESERVED


def mutate(rng):
    """Many changes only swap names, so that they reach the checker."""
    text = rng.choice(TEXTS)
    if rng.random() < 0.25:
        lines = text.splitlines(keepends=True)
        lines.insert(rng.randrange(len(lines)), rng.choice(rng.choice([text, *TEXTS]).splitlines(keepends=True)))
        del lines[rng.randrange(len(lines))]
        return "".join(lines)
    pieces = PIECE.findall(text)
    for _ in range(rng.randint(1, 3)):
        names = [i for i, piece in enumerate(pieces) if is_name(piece)]
        at, name, roll = rng.randrange(len(pieces)), rng.choice(names), rng.random()
        if roll < 0.55:
            pieces[name] = rng.choice([pieces[rng.choice(names)]] * 20 + NAMES + VALUES)
        elif roll < 0.7:
            pieces[name] += rng.choice(["[1]", "[1, 2]", ".u", "(1)", "()", "(x = 1)"])
        elif roll < 0.8:
            pieces[at] = ""
        else:
            pieces.insert(at, rng.choice([rng.choice(pieces), rng.choice(ODD), rng.choice(sorted(RESERVED))]))
    return "".join(pieces)


def outcome(text):
    try:
        tree = parse(text)
    except SpecError as error:
        assert error.location.line >= 1
        return "syntax error"
    formatted = format_spec(text)
    assert shape(parse(formatted).items) == shape(tree.items)
    assert format_spec(formatted) == formatted
    _, findings = analyse(text, "<text>", FUNCTIONS, EXAMPLES[0].parent)
    assert all(error.location.line >= 1 for error in findings.errors)
    try:
        load_text(text, functions=FUNCTIONS, directory=EXAMPLES[0].parent)
    except SpecError as error:
        assert error.location.line >= 1
        return "error"
    assert not findings.errors
    return "loaded"


def test_mutated_examples_never_crash():
    stop = time.monotonic() + float(os.environ.get("APPROXSPEC_FUZZ_SECONDS", 0))
    seen = Counter()
    for seed in itertools.takewhile(lambda n: n < 200 or time.monotonic() < stop, itertools.count()):
        text = mutate(random.Random(seed))
        try:
            seen[outcome(text)] += 1
        except Exception as error:
            error.add_note(f"seed {seed}:\n{text}")
            raise
    print(seen)
    assert set(seen) == {"syntax error", "error", "loaded"}
