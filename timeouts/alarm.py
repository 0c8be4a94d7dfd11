"""Raises an exception in code that never looks at the clock, such as a user's endless loop, once a deadline passes.

The main thread gets it from SIGALRM, which also ends a blocked system call. Other threads, and systems without interval
timers, get it from a watchdog thread, between two bytecodes. Neither can interrupt a solver's C code.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from types import FrameType

Ring = Callable[[FrameType | None], bool]  # Given the running frame, whether to raise now.

_REPEAT = 0.5  # Seconds between rings, for code that catches the exception and goes on.
_LONGEST = 1e6
# An import that is cut short leaves a broken module, and a message that is cut short a broken pipe.
_ATOMIC = ("<frozen importlib._bootstrap>", os.path.join("multiprocessing", "connection.py"))


@contextmanager
def alarm(deadline: float, error: type[BaseException]) -> Iterator[None]:
    """Raise `error` in the body at the deadline. If the body swallows it, raise it again when the body ends.

    An interval timer that is already running, an outer alarm's or the host program's, is left to ring in its place.
    """
    delay, outside, rung = deadline - time.monotonic(), _atomic_depth(sys._getframe()), False
    if delay <= 0:
        raise error

    def ring(frame: FrameType | None) -> bool:
        nonlocal rung
        due = _atomic_depth(frame) <= outside
        rung |= due
        return due

    timer: AbstractContextManager[None]
    if delay > _LONGEST:
        timer = nullcontext()
    elif hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        timer = nullcontext() if signal.getitimer(signal.ITIMER_REAL)[0] else _interval_timer(delay, ring, error)
    else:
        timer = _watchdog(delay, ring, error)
    with timer:
        yield
    if rung:
        raise error


def _atomic_depth(frame: FrameType | None) -> int:
    depth = 0
    while frame is not None:
        depth += frame.f_code.co_filename.endswith(_ATOMIC)
        frame = frame.f_back
    return depth


@contextmanager
def _interval_timer(delay: float, ring: Ring, error: type[BaseException]) -> Iterator[None]:
    def handle(_: int, frame: FrameType | None) -> None:
        if ring(frame):
            raise error

    before = signal.signal(signal.SIGALRM, handle)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, max(delay, 1e-4), _REPEAT)
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    finally:  # Twice, since it may ring in the first `finally`.
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@contextmanager
def _watchdog(delay: float, ring: Ring, error: type[BaseException]) -> Iterator[None]:
    import ctypes
    import queue

    target = threading.get_ident()
    stop: queue.SimpleQueue[None] = queue.SimpleQueue()  # Unlike an Event, no exception can leave it locked.

    def watch(wait: float) -> None:
        while True:
            try:
                return stop.get(timeout=wait)
            except queue.Empty:
                wait = _REPEAT
                if ring(sys._current_frames().get(target)):
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(target), ctypes.py_object(error))

    thread = threading.Thread(target=watch, args=(delay,), daemon=True)
    try:
        try:
            thread.start()
            yield
        finally:
            stop.put(None)
    finally:
        stop.put(None)
        if thread.is_alive():
            thread.join()
