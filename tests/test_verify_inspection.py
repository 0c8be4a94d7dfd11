"""Chance that the verifier cannot follow never ends in a proof."""

import random
from random import choice

import numpy as np
import pytest

import approxspec

OWN = random.Random(1)


def helper():
    return choice([0, 0])


def local_import():
    import secrets

    return secrets.randbelow(1)


CASES = {
    "fresh": (lambda: random.Random().randrange(1), "tested"),
    "kept": (lambda: OWN.randrange(1), "tested"),
    "numpy": (lambda: np.random.default_rng().integers(1), "tested"),
    "helper": (lambda: helper(), "tested"),
    "imported": (lambda: local_import(), "tested"),
    "followed": (lambda: approxspec.choose([0, 1]), "proved"),
    "plain": (lambda: np.sum([0]), "proved"),
}


@pytest.mark.parametrize("case", CASES)
def test_sources_of_chance(case):
    function, verdict = CASES[case]
    function.__name__ = "toss"
    approxspec.function(function)
    spec = "problem P { find x: int in 0..1 }  algorithm a for P { assign x = toss() }  family f: P {}  verify a on f"
    assert approxspec.loads(spec).verify()[0].verdict == verdict
