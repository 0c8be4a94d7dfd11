"""Runs one function on many arguments in forked workers, and runs again what a worker that died had in hand."""

import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Generic, TypeVar

from .child_process import die_with_parent

A = TypeVar("A")
R = TypeVar("R")
_MOST_RESTARTS = 5


class WorkersKeepDying(Exception):
    pass


class WorkerPool(Generic[A, R]):
    """Each worker inherits `start` and calls it once. `function`, its arguments and its results are pickled."""

    def __init__(self, size: int, start: Callable[[], None], function: Callable[[A], R]) -> None:
        self._size, self._start, self._function = size, start, function
        self._executors: list[ProcessPoolExecutor] = []
        self._restart()

    def _start_worker(self) -> None:
        die_with_parent()
        self._start()

    def _restart(self) -> None:
        if len(self._executors) > _MOST_RESTARTS:
            raise WorkersKeepDying("the worker processes keep dying")
        self._executors.append(ProcessPoolExecutor(self._size, multiprocessing.get_context("fork"), self._start_worker))

    def submit(self, argument: A) -> Future[R]:
        try:
            return self._executors[-1].submit(self._function, argument)
        except BrokenProcessPool:
            self._restart()
            return self.submit(argument)

    def result(self, argument: A, future: Future[R], deadline: float) -> R:
        """Raises `TimeoutError` at the deadline."""
        try:
            return future.result(max(deadline - time.monotonic(), 0))
        except BrokenProcessPool:
            return self.result(argument, self.submit(argument), deadline)

    def close(self) -> None:
        for executor in self._executors:
            workers = list((executor._processes or {}).values())  # It has no public way to stop work under way.
            executor.shutdown(wait=False, cancel_futures=True)
            for worker in workers:
                worker.kill()
