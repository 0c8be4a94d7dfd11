"""Takes structures, and gives their reports in order. They are decided here, in worker processes, or on Dask."""

import hashlib
import itertools
import pickle
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import TypeVar

from ...backends.registry import function
from ...grammar.errors import SpecError
from ...grammar.limits import DEFAULTS, limit, overridden
from ...timeouts.child_process import can_fork
from ...timeouts.worker_pool import WorkerPool, WorkersKeepDying
from ..families.choices import Picks
from ..goals.goal import Goal
from ..options import Options
from ..symbolic.path_explorer import GaveUp
from ..symbolic.smt_solver import CannotWrite, OutOfTime
from .path_prover import Prover, Report

Batch = tuple[Picks, ...]
Results = list[Report | BaseException]
Timed = tuple[Results, float]  # With the seconds that they took.
F = TypeVar("F")  # A future.
_LARGEST_BATCH = 64
_BATCH_SECONDS = 0.4

_provers: dict[str, Prover] = {}  # Of a worker: the one for its latest statement.
_lock = threading.Lock()  # A Dask worker has threads, and Z3 and the registry of functions are shared.


def sweep(goal: Goal, structures: Iterator[Picks], options: Options, deadline: float) -> Generator[Report, None, None]:
    if options.cluster is not None:
        yield from _on_cluster(goal, structures, options, deadline)
    elif options.jobs > 1 and can_fork():
        yield from _in_processes(goal, structures, options, deadline)
    else:
        yield from map(Prover(goal, deadline, options.smt2).decide, structures)


def _decided(prover: Prover, batch: Batch) -> Timed:
    results: Results = []
    start = time.monotonic()
    try:
        for picks in batch:
            results.append(report := prover.decide(picks))
            if report.is_final:
                break
    except (OutOfTime, CannotWrite, SpecError) as error:
        results.append(error)
    return results, time.monotonic() - start


def _in_order(
    structures: Iterator[Picks], width: int, submit: Callable[[Batch], F], collect: Callable[[Batch, F], Timed]
) -> Iterator[Report]:
    waiting: deque[tuple[Batch, F]] = deque()
    size = 1
    while True:
        while len(waiting) < width and (batch := tuple(itertools.islice(structures, size))):
            waiting.append((batch, submit(batch)))
        if not waiting:
            return
        batch, future = waiting.popleft()
        results, seconds = collect(batch, future)
        size = max(1, min(2 * size, _LARGEST_BATCH, int(len(batch) * _BATCH_SECONDS / max(seconds, 1e-6))))
        for result in results:
            if isinstance(result, BaseException):
                raise result
            yield result


def _forked(batch: Batch) -> Timed:
    return _decided(_provers["forked"], batch)


def _in_processes(goal: Goal, structures: Iterator[Picks], options: Options, deadline: float) -> Iterator[Report]:
    pool = WorkerPool(options.jobs, lambda: _provers.update(forked=Prover(goal, deadline, options.smt2)), _forked)
    try:
        yield from _in_order(structures, 3 * options.jobs, pool.submit, partial(pool.result, deadline=deadline))
    except TimeoutError:
        raise OutOfTime from None
    except WorkersKeepDying as error:
        raise GaveUp(str(error)) from None
    finally:
        pool.close()


def _remote(payload: bytes, batch: Batch, seconds: float) -> Timed:
    with _lock:
        key, deadline = hashlib.sha256(payload).hexdigest(), time.monotonic() + seconds
        statement, plugins, limits, folder = pickle.loads(payload)
        for plugin in plugins:
            function(plugin)
        if key not in _provers:
            _provers.clear()
            _provers[key] = Prover(Goal(statement), deadline, folder)
        prover = _provers[key]
        prover.deadline = prover.path.solver.deadline = deadline
        with overridden(limits):
            return _decided(prover, batch)


def _on_cluster(goal: Goal, structures: Iterator[Picks], options: Options, deadline: float) -> Iterator[Report]:
    try:
        import cloudpickle
        import distributed
    except ImportError:
        raise SpecError("--cluster needs Dask", fix="pip install 'approxspec[cluster]'") from None
    plugins = [each.function for each in goal.plugins.values()]
    for name in {plugin.__module__ for plugin in plugins} & sys.modules.keys():
        cloudpickle.register_pickle_by_value(sys.modules[name])
    payload = cloudpickle.dumps((goal.statement, plugins, {name: limit(name) for name in DEFAULTS}, options.smt2))
    try:
        client = distributed.Client(options.cluster, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SpecError(f"no Dask scheduler answers at {options.cluster}: {error}") from None

    def submit(batch: Batch) -> distributed.Future[Timed]:
        return client.submit(_remote, payload, batch, deadline - time.monotonic(), pure=False)

    def collect(batch: Batch, future: distributed.Future[Timed]) -> Timed:
        """The scheduler itself gives the work of a lost worker to another."""
        try:
            done: Timed = future.result(max(deadline - time.monotonic(), 0.01))
        except TimeoutError:
            raise OutOfTime from None
        except Exception as error:
            raise GaveUp(f"the cluster failed: {type(error).__name__}: {error}") from None
        return done

    with client:
        width = 4 * max(sum(client.nthreads().values()), 2)
        yield from _in_order(structures, width, submit, collect)
