"""Chance that the verifier cannot follow never ends in a proof, nor does what a function keeps. Plain code does."""

import functools
import heapq
import itertools
import logging
import math
import random
from random import choice

import networkx as nx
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
    "library": (lambda: nx.gnp_random_graph(2, 0.5).number_of_nodes() - 2, "tested"),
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


SIGNS = {"up": [1], "down": [-1]}
LOG = logging.getLogger(__name__)
SEEN, TICKS, CALLS = {}, itertools.count(), 0


class Tally:
    total = 0


@functools.cache
def places(count):
    return tuple(range(1, count + 1))


@functools.lru_cache(8)
def listed(count):
    return list(range(1, count + 1))


@functools.cache
def shuffled(count):
    return approxspec.choose([places(count), places(count)[::-1]])


def lightest(w, among=None):
    return min(among or w, key=w.get)


def logging_it(w):
    LOG.debug("the weights are %s", w)
    return min(w, key=lambda v: SIGNS["up"][0] * w[v])


def caching_inside(w):
    @functools.cache
    def best(count):
        return 1 if count == 1 else lightest(w, [best(count - 1), count])

    return best(len(w))


def from_infinity(w):
    best = (math.inf, None)
    for v in w:
        best = min(best, (w[v], v)) if best[0] + w[v] > w[v] else best
    return best[1]


def by_dijkstra(w):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([edge for v in w for edge in [("s", v, w[v]), (v, "t", 0)]])
    return nx.dijkstra_path(graph, "s", "t")[1]


def counting(w):
    global CALLS
    CALLS += 1
    return lightest(w) if CALLS < 10**6 else 1


def tallying(w):
    Tally.total += 1
    return lightest(w)


def by_default(w, seen=[]):  # noqa: B006
    seen.append(1)
    return lightest(w)


HABITS = {
    "constants and a logger": (logging_it, "proved"),
    "an inner cache": (caching_inside, "proved"),
    "an outer cache": (lambda w: lightest(w, places(len(w))), "proved"),
    "a heap": (lambda w: heapq.nsmallest(2, [(x, v) for v, x in w.items()])[0][1], "proved"),
    "infinity": (from_infinity, "proved"),
    "networkx": (by_dijkstra, "proved"),
    "a cached list": (lambda w: lightest(w, listed(len(w))), "tested"),
    "cached coins": (lambda w: lightest(w, shuffled(len(w))), "tested"),
    "a memo": (lambda w: SEEN.setdefault(len(w), lightest(w)), "tested"),
    "an iterator": (lambda w: lightest(w) + 0 * next(TICKS), "tested"),
    "a global": (counting, "tested"),
    "a class": (tallying, "tested"),
    "a default": (by_default, "tested"),
}


@pytest.mark.parametrize("habit", HABITS)
def test_what_a_function_keeps(habit):
    inner, verdict = HABITS[habit]

    @approxspec.function
    def pick(w):
        return inner(w)

    spec = """problem P { given V: set  given w[V]: real >= 0  find x: V  minimize w[x] }
    algorithm a for P { assign x = pick(w)  guarantee ALG == OPT }  family f: P { V = 1..3  any w }  verify a on f"""
    result = approxspec.loads(spec).verify()[0]
    assert result.verdict == verdict, result.reason
    assert verdict == "proved" or "keeps something" in result.reason
    assert (SEEN, CALLS, Tally.total) == ({}, 0, 0)
