"""Work in a process of its own, since solvers can ignore a time limit, swallow Ctrl-C or crash."""

import contextlib
import gc
import os
import pickle
import select
import signal
import struct
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from ..grammar.errors import SpecError

T = TypeVar("T")
Work = Callable[[Callable[[T], None]], T]  # It may report results so far, and returns the last.

_GRACE = 1.2  # Seconds past the limit in which the work may still end by itself.
_LENGTH = struct.Struct("Q")
_PARENT_DEATH_SIGNAL = 1  # prctl's PR_SET_PDEATHSIG.
# M_TRIM_THRESHOLD and M_MMAP_THRESHOLD. Else each large array is mapped anew, which takes a third of the time.
_KEEP_FREED_MEMORY = (-1, -3)


@dataclass
class Ending(Generic[T]):
    """`result` is the last that was reported. `failure` says why the process ended early, if it did."""

    how: Literal["finished", "time", "interrupt", "failure"] = "failure"
    result: T | None = None
    failure: str | None = None


def isolated(work: Work[T], time_limit: float, progress: Callable[[T | None], None] | None = None) -> Ending[T]:
    """A `SpecError` of the work is raised here. `progress` is called a few times a second."""
    if not hasattr(os, "fork"):
        return Ending("finished", work(progress or (lambda _: None)))
    reading, writing = os.pipe()
    for stream in (sys.stdout, sys.stderr):
        stream.flush()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # The child uses none of the caller's threads.
        child = os.fork()
    if not child:
        os.close(reading)
        _serve(work, writing)
    ending: Ending[T] = Ending()
    try:
        os.close(writing)
        with contextlib.suppress(OSError):
            os.setpgid(child, child)
        _listen(reading, child, ending, time.monotonic() + time_limit + _GRACE, progress)
    except KeyboardInterrupt:
        ending.how = "interrupt"
    finally:
        for kill in (os.killpg, os.kill):
            with contextlib.suppress(OSError):
                kill(child, signal.SIGKILL)
        os.close(reading)
        status = os.waitpid(child, 0)[1]
    if ending.how == "failure" and ending.failure is None:
        code = os.waitstatus_to_exitcode(status)
        cause = f"was ended by {signal.Signals(-code).name}" if code < 0 else f"exited with code {code}"
        ending.failure = f"the solver's process {cause}"
    return ending


def _has_ended(child: int) -> bool:
    return hasattr(os, "waitid") and os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None


def _listen(
    pipe: int, child: int, ending: Ending[Any], deadline: float, progress: Callable[[Any], None] | None
) -> None:
    received = bytearray()
    while (left := deadline - time.monotonic()) > 0:
        if select.select([pipe], [], [], min(left, 0.2))[0]:
            if not (chunk := os.read(pipe, 1 << 20)):
                return
            received += chunk
        elif _has_ended(child) and not select.select([pipe], [], [], 0)[0]:
            return  # A process of its own still holds the pipe.
        while len(received) >= _LENGTH.size and len(received) >= (
            end := _LENGTH.size + _LENGTH.unpack_from(received)[0]
        ):
            kind, content = pickle.loads(received[_LENGTH.size : end])
            del received[:end]
            if kind == "error":
                raise content
            if kind == "failure":
                ending.failure = content
                return
            ending.result = content
            if kind == "finished":
                ending.how = "finished"
                return
        if progress:
            progress(ending.result)
    ending.how = "time"


def _serve(work: Work[Any], pipe: int) -> None:
    """Runs in the child, and never returns."""
    try:
        stream = os.fdopen(pipe, "wb")

        def send(kind: str, content: Any) -> None:
            message = pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL)
            stream.write(_LENGTH.pack(len(message)) + message)
            stream.flush()

        try:
            _detach()
            send("finished", work(lambda result: send("so far", result)))
        except SpecError as error:
            send("error", SpecError(error.cause, error.location, error.fix))
        except RecursionError:
            send("error", SpecError("this is nested too deeply to work through"))
        except MemoryError:
            send("failure", "there was not enough memory")
        except BaseException as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{os.path.basename(frame.filename)}:{frame.lineno}"
            if os.environ.get("APPROXSPEC_DEBUG"):
                traceback.print_exc()
            send("failure", f"internal error, {type(error).__name__} at {where}: {error}")
    finally:
        os._exit(0)


def _detach() -> None:
    os.setpgid(0, 0)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.dup2(2, 1)  # What a plugin or a solver prints is no result.
    sys.stdout = sys.stderr = open(2, "w", buffering=1, closefd=False, errors="backslashreplace")  # noqa: SIM115
    sys.setrecursionlimit(20_000)
    sys.set_int_max_str_digits(0)
    gc.freeze()
    gc.set_threshold(100_000)
    if sys.platform == "linux":
        import ctypes

        libc = ctypes.CDLL(None)
        libc.prctl(_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        for setting in _KEEP_FREED_MEMORY if hasattr(libc, "mallopt") else ():
            libc.mallopt(setting, 1 << 28)
    if sys.modules.get("highspy"):  # The threads of a solve before the fork are gone.
        sys.modules["highspy"].Highs.resetGlobalScheduler(False)
