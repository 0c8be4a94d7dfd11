"""Takes a function and a time limit, and gives the function's last result and how it ended.

The function runs in a forked process, since solvers can ignore a time limit, swallow Ctrl-C or crash. Without `fork`
it runs in the caller's process under an alarm: a spawned process would run the host's main module again.
"""

import contextlib
import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from enum import Enum, auto
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Generic, TypeVar

from ..grammar.errors import SpecError
from .alarm import alarm

T = TypeVar("T")
Work = Callable[[Callable[[T], None]], T]  # It may report results so far, and returns the last.

_GRACE = 1.2  # Seconds past the limit in which the work may still end by itself.
_PR_SET_PDEATHSIG = 1
# mallopt's M_TRIM_THRESHOLD and M_MMAP_THRESHOLD. Else each large array is mapped anew, at a third of the time.
_KEEP_FREED_MEMORY = (-1, -3)
_daemon_flag = threading.Lock()
_forking = ContextVar("forking", default=False)


class Status(Enum):
    RUNNING = auto()
    FINISHED = auto()
    TIMED_OUT = auto()
    INTERRUPTED = auto()
    FAILED = auto()


@dataclass
class Outcome(Generic[T]):
    """`result` is the last that was reported. `failure` says why the work failed, if it did."""

    status: Status = Status.RUNNING
    result: T | None = None
    failure: str | None = None

    def update(self, message: "Outcome[T] | SpecError") -> None:
        if isinstance(message, SpecError):
            raise message
        self.status, self.failure = message.status, message.failure
        if message.result is not None:
            self.result = message.result


class _Overdue(BaseException):
    """The time limit passed in the caller's own process."""


def can_fork() -> bool:
    return hasattr(os, "fork")


def isolated(work: Work[T], time_limit: float, progress: Callable[[T | None], None] | None = None) -> Outcome[T]:
    """A `SpecError` of the work is raised here. `progress` is called a few times a second."""
    outcome: Outcome[T] = Outcome()
    run = _in_child if can_fork() else _in_caller
    try:
        run(work, outcome, time.monotonic() + time_limit + _GRACE, progress or (lambda _: None))
    except KeyboardInterrupt:
        outcome.status = Status.INTERRUPTED
    if outcome.status is Status.RUNNING:
        outcome.status = Status.TIMED_OUT
    return outcome


def _attempt(work: Work[T], send: Callable[[Outcome[T] | SpecError], None]) -> None:
    """Send each result, and then how the work ended."""
    try:
        send(Outcome(Status.FINISHED, work(lambda result: send(Outcome(Status.RUNNING, result)))))
    except SpecError as error:
        send(SpecError(error.cause, error.location, error.fix))
    except RecursionError:
        send(SpecError("this is nested too deeply to work through"))
    except MemoryError:
        send(Outcome(Status.FAILED, failure="there was not enough memory"))
    except (KeyboardInterrupt, _Overdue):
        raise
    except BaseException as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{os.path.basename(frame.filename)}:{frame.lineno}"
        if os.environ.get("APPROXSPEC_DEBUG"):
            traceback.print_exc()
        send(Outcome(Status.FAILED, failure=f"internal error, {type(error).__name__} at {where}: {error}"))


def _in_caller(work: Work[T], outcome: Outcome[T], deadline: float, progress: Callable[[T | None], None]) -> None:
    def send(message: Outcome[T] | SpecError) -> None:
        outcome.update(message)
        progress(outcome.result)

    with contextlib.suppress(_Overdue), alarm(deadline, _Overdue):
        _attempt(work, send)


def _in_child(work: Work[T], outcome: Outcome[T], deadline: float, progress: Callable[[T | None], None]) -> None:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    # It is no daemon, since it may start a pool.
    child = multiprocessing.get_context("fork").Process(target=_serve, args=(work, sender), daemon=False)
    try:
        with sender, _may_fork():
            child.start()
        while outcome.status is Status.RUNNING and (left := deadline - time.monotonic()) > 0:
            outcome.update(_receive(receiver, child, min(left, 0.2)))
            if outcome.status is Status.RUNNING:
                progress(outcome.result)
    finally:
        receiver.close()
        code = _kill(child)
    if outcome.status is Status.FAILED and outcome.failure is None:
        outcome.failure = f"the solver's process {_cause_of_exit(code)}"


def _receive(receiver: Connection, child: BaseProcess, seconds: float) -> Outcome[T] | SpecError:
    if not receiver.poll(seconds):  # A process that another thread forked may keep the pipe open.
        return Outcome(Status.RUNNING if child.is_alive() or receiver.poll() else Status.FAILED)
    try:
        message: Outcome[T] | SpecError = pickle.loads(receiver.recv_bytes())
    except (EOFError, OSError):
        return Outcome(Status.FAILED)
    return message


def _cause_of_exit(code: int | None) -> str:
    if code is None:
        return "ended early"
    return f"was ended by {signal.Signals(-code).name}" if code < 0 else f"exited with code {code}"


def _kill(child: BaseProcess) -> int | None:
    """End the child and its process group. Gives its exit code, unless the host ignores SIGCHLD or reaped it."""
    if child.pid is None:
        return None
    with contextlib.suppress(OSError):
        os.killpg(child.pid, signal.SIGKILL)
    child.kill()
    child.join()
    code = child.exitcode
    if code is None:  # `multiprocessing` takes it to be alive, and would keep its two descriptors for ever.
        vars(child)["_popen"].returncode = 1
        child.join()
    return code


@contextlib.contextmanager
def _may_fork() -> Iterator[None]:
    """`multiprocessing` refuses children to a daemonic process, lest they outlive it. Ours die with their parent."""
    current, token = multiprocessing.current_process(), _forking.set(True)
    with contextlib.ExitStack() as stack:
        stack.callback(_forking.reset, token)
        stack.enter_context(_daemon_flag)
        if current.daemon:
            current.daemon = False
            stack.callback(setattr, current, "daemon", True)
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore", DeprecationWarning)  # The child uses none of the host's threads.
        yield


def _after_fork() -> None:
    global _daemon_flag
    _daemon_flag = threading.Lock()
    if _forking.get():  # `multiprocessing` closes it, which never ends if a thread of the host was reading it.
        _forking.set(False)
        sys.stdin = None


if can_fork():
    os.register_at_fork(after_in_child=_after_fork)


def _serve(work: Work[T], sender: Connection) -> None:
    def prepared(report: Callable[[T], None]) -> T:
        _prepare_child()
        return work(report)

    try:
        os.register_at_fork(after_in_child=sender.close)  # So that the pipe ends when this process does.
        _attempt(prepared, lambda message: sender.send_bytes(pickle.dumps(message, pickle.HIGHEST_PROTOCOL)))
    finally:
        os._exit(0)  # The host's exit hooks are not ours to run.


def _prepare_child() -> None:
    os.setpgid(0, 0)
    for each in (signal.SIGTERM, signal.SIGCHLD):
        signal.signal(each, signal.SIG_DFL)
    os.dup2(2, 1)  # What a plugin or a solver prints is no result.
    sys.stdout = sys.stderr = open(2, "w", buffering=1, closefd=False, errors="backslashreplace")  # noqa: SIM115
    sys.setrecursionlimit(20_000)
    sys.set_int_max_str_digits(0)
    gc.freeze()
    gc.set_threshold(100_000)
    die_with_parent()
    if sys.platform == "linux":
        import ctypes

        libc = ctypes.CDLL(None)
        for setting in _KEEP_FREED_MEMORY if hasattr(libc, "mallopt") else ():
            libc.mallopt(setting, 1 << 28)
    if sys.modules.get("highspy"):  # The threads of a solve before the fork are gone.
        sys.modules["highspy"].Highs.resetGlobalScheduler(False)


def die_with_parent() -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
