"""Each test is a small program that uses the package under one awkward condition."""

import subprocess
import sys
import textwrap

import pytest

START = '''
import multiprocessing, os, signal, sys, threading, time
{condition}
import approxspec

@approxspec.function
def endless():
    while True:
        pass

@approxspec.function
def crash():
    os._exit(7)

spec = approxspec.loads("""
    use VertexCover
    algorithm stuck for VertexCover {{ assign cover = endless() }}
    algorithm broken for VertexCover {{ assign cover = crash() }}
    family small: VertexCover {{ V = 1..3  any edges in graphs(V) }}
    verify pay_edges on small: ALG <= 2 * OPT and ALG <= 3""")

def solve(**options):
    return spec.solve([(1, 2), (2, 3)], **options)

def verdict():
    result = spec.verify(jobs=2)[0]
    return result.error or result.verdict
'''
WINDOWS = "del os.fork, os.register_at_fork, signal.getitimer, signal.setitimer, signal.ITIMER_REAL, signal.SIGALRM"

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the conditions are set up with Linux's calls")


def output(program, condition=""):
    text = START.format(condition=condition) + textwrap.dedent(program)
    done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True, timeout=100)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_with_over_1024_open_files():
    program = """
        import resource
        resource.setrlimit(resource.RLIMIT_NOFILE, (2048, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
        held = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
        print(solve().value, verdict())"""
    assert output(program) == ["1 proved"]


def test_with_sigchld_ignored():
    program = """
        files = len(os.listdir("/proc/self/fd"))
        print(solve().value, verdict(), solve(algorithm="broken").error)
        print(signal.getsignal(signal.SIGCHLD) == signal.SIG_IGN, multiprocessing.active_children())
        print(len(os.listdir("/proc/self/fd")) - files)"""
    lines = output(program, "signal.signal(signal.SIGCHLD, signal.SIG_IGN)")
    assert lines == ["1 proved the solver's process ended early", "True []", "0"]


def test_in_several_threads_at_once():
    program = """
        from concurrent.futures import ThreadPoolExecutor
        solve()
        jobs = [lambda: solve().value, verdict, lambda: solve(algorithm="broken").exit_code, lambda: solve().value]
        with ThreadPoolExecutor(4) as pool:
            print(*pool.map(lambda job: job(), jobs))"""
    assert output(program) == ["1 proved 3 1"]


def test_while_another_thread_reads_standard_input():
    program = """
        os.dup2(os.pipe()[0], 0)
        threading.Thread(target=sys.stdin.readline, daemon=True).start()
        time.sleep(0.1)
        print(solve(time_limit=20).value, flush=True)
        os._exit(0)"""
    assert output(program) == ["1"]


def test_in_a_daemonic_pool_worker():
    program = """
        def work():
            return solve().value, verdict(), multiprocessing.current_process().daemon
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(*pool.apply(work))"""
    assert output(program) == ["1 proved True"]


def test_without_fork_or_interval_timers():
    program = """
        print(solve().value, verdict())
        stopped = solve(algorithm="stuck", time_limit=0.1)
        print(stopped.status, *stopped.notes)"""
    assert output(program, WINDOWS) == ["1 proved", "unknown stopped at the time limit of 0.1 s"]


def test_the_processes_that_the_work_starts_end_with_it():
    program = """
        from approxspec.timeouts.child_process import isolated
        reading, writing = os.pipe()
        def work(report):
            if not os.fork():
                time.sleep(600)
            return "done"
        print(isolated(work, 20).result)
        os.close(writing)
        print(os.read(reading, 1))"""
    assert output(program) == ["done", "b''"]
