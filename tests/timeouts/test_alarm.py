import contextlib
import importlib
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from approxspec.timeouts.alarm import alarm


class Late(BaseException):
    pass


def spin(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass


@pytest.fixture(params=["main thread", "other thread", "no interval timers"])
def run(request, monkeypatch):
    if request.param == "no interval timers":
        for name in ("setitimer", "getitimer", "SIGALRM", "ITIMER_REAL"):
            monkeypatch.delattr(signal, name)
    with ThreadPoolExecutor(1) as pool:
        yield (lambda body: pool.submit(body).result()) if request.param == "other thread" else (lambda body: body())


def test_it_stops_a_loop(run):
    def body():
        with pytest.raises(Late), alarm(time.monotonic() + 0.02, Late):
            spin(20)
            pytest.fail("the loop ran to its end")

    run(body)


def test_it_is_raised_again_if_the_body_swallows_it(run):
    def body():
        with pytest.raises(Late), alarm(time.monotonic() + 0.02, Late), contextlib.suppress(Late):
            spin(20)

    run(body)


def test_it_leaves_nothing_behind(run):
    def body():
        threads = threading.active_count()
        with alarm(time.monotonic() + 0.3, Late):
            pass
        time.sleep(0.35)
        assert threading.active_count() <= threads

    run(body)


def test_it_lets_an_import_finish(run, tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("import time\ntime.sleep(0.5)\nready = True\n")
    monkeypatch.syspath_prepend(tmp_path)

    def body():
        with pytest.raises(Late), alarm(time.monotonic() + 0.2, Late):
            importlib.import_module("slow_to_import")
            for _ in range(2000):
                time.sleep(0.01)

    run(body)
    assert sys.modules.pop("slow_to_import").ready


def test_it_rings_in_code_that_an_import_runs(tmp_path, monkeypatch):
    text = "import time\nfrom approxspec.timeouts.alarm import alarm\n"
    (tmp_path / "sleeper.py").write_text(text + "with alarm(time.monotonic() + 0.02, EOFError):\n    time.sleep(20)")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(EOFError):
        importlib.import_module("sleeper")


def test_an_outer_alarm_keeps_its_own_exception():
    with pytest.raises(Late), alarm(time.monotonic() + 0.05, Late), alarm(time.monotonic() + 20, EOFError):
        time.sleep(20)
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)
