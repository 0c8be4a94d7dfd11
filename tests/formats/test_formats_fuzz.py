"""Damaged files end in a result or a located error. APPROXSPEC_FUZZ_SECONDS lengthens the run."""

import os
import random
import re
import time
from fractions import Fraction

import pytest
from test_formats_samples import SAMPLES
from test_formats_support import CUT, SET_COVER, TOUR

from approxspec.formats.common.cells import cells
from approxspec.formats.common.numeric_scan import scan
from approxspec.formats.common.schema import Part, ReadOptions
from approxspec.formats.readers import FORMATS, read_data, read_given, read_plain
from approxspec.grammar.errors import SpecError
from approxspec.grammar.limits import overridden

SECONDS = float(os.environ.get("APPROXSPEC_FUZZ_SECONDS", 0))
SEEDS = [
    *(sample[:3] for sample in SAMPLES),
    ("csv", 'Roads\nfrom;to;weight\n"a";b;1,5\nb;c;2\n', CUT),
    ("csv", "set,cost,members\nA,2,1\nA,2,3\nB,5,2\n", SET_COVER),
    ("tsv", "\ta\tb\na\t0\t1\nb\t2\t0\n", TOUR),
]
PIECES = [
    *"\n\n \t,;\"'#%-.0123[]{}<>:=\\e²٣\x0c\x85",
    "",
    "",
    "NaN",
    "1e9999999",
    "9" * 30,
    "9" * 5000,
    "-1",
    "1/0",
    "1/3",
]


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        parts = rng.choice([list, re.compile(r"(\W)").split, lambda whole: whole.splitlines(True)])(text) or [""]
        i = rng.randrange(len(parts))
        parts[i:] = rng.choice(
            [
                parts[i + 1 :],
                [rng.choice(PIECES), *parts[i:]],
                [rng.choice(PIECES), *parts[i + 1 :]],
                [rng.choice(parts), *parts[i:]],
                [],
            ]
        )
        text = "".join(parts)
    return text


def attempt(path, format, schemas, rng):
    options = ReadOptions(rng.choice([None, None, format, format, rng.choice(FORMATS)]))
    schemas = rng.choice([schemas, schemas, schemas, rng.choice(SEEDS)[2]])
    way = rng.random()
    if way < 0.1:
        read_plain(path, options)
        return
    reading = read_given(path, rng.choice(schemas), options) if way < 0.3 else read_data(path, schemas, options)
    for schema in schemas:
        if isinstance(part := reading.parts.get(schema.name), Part):
            assert len(part.columns) == len(schema.columns)
            (rows,) = {len(column) for column in part.columns if column is not None}
            for column in range(len(schema.columns) if rows else 0):
                assert part.locate(rows - 1, column).line > 0


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_damaged_files(tmp_path, seed):
    format, text, schemas = SEEDS[seed]
    rng, path = random.Random(seed), tmp_path / "data"
    rounds, end = 0, time.monotonic() + SECONDS / len(SEEDS)
    while (rounds := rounds + 1) <= 150 or time.monotonic() < end:
        path.write_text(content := damaged(text, rng), encoding="utf-8")
        try:
            with overridden({"items": 10_000}):
                attempt(path, format, schemas, rng)
        except SpecError as error:
            assert error.location.file == str(path), content
        except Exception as error:
            error.add_note(repr(content[:500]))
            raise


def test_the_fast_path_agrees_with_fractions():
    rng, accepted = random.Random(0), 0
    for _ in range(3000):
        words = ["".join(rng.choices("0123456789" * 2 + ".-", k=rng.choice([1, 2, 3, 9, 18, 19]))) for _ in range(3)]
        bulk = scan(" ".join(words))
        if bulk and (column := bulk.column(slice(None))) is not None:
            accepted += 1
            assert cells(column) == [Fraction(word) for word in words]
    assert accepted > 100
