"""Which settings limit the threads. Each script has a process of its own."""

import os
import subprocess
import sys

import pytest

PREAMBLE = """
import os, numpy
def new_threads():
    before = len(os.listdir("/proc/self/task"))
    for _ in range(3):
        blatrs.solve_triangular(numpy.eye(900), numpy.ones((900, 900)))
    return len(os.listdir("/proc/self/task")) - before
"""


def run(script):
    environment = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    environment["OMP_NUM_THREADS"] = "8"
    command = [sys.executable, "-c", PREAMBLE + script]
    subprocess.run(command, check=True, timeout=120, env=environment)


def test_set_num_threads():
    run("""
import blatrs
usual = blatrs.get_num_threads()
blatrs.set_num_threads(1)
assert blatrs.get_num_threads() == 1 and new_threads() == 0
blatrs.set_num_threads(9)
assert blatrs.get_num_threads() == 9 and new_threads() == 8
blatrs.set_num_threads(0)
assert blatrs.get_num_threads() == usual
""")


@pytest.mark.parametrize("imports", ["blatrs, threadpoolctl", "threadpoolctl, blatrs"])
def test_obeys_threadpoolctl(imports):
    run(f"""
import {imports}
with threadpoolctl.threadpool_limits(1):
    assert blatrs.get_num_threads() == 1 and new_threads() == 0
with threadpoolctl.threadpool_limits(8):
    assert blatrs.get_num_threads() == 8 and new_threads() == 7
""")


def test_obeys_a_limit_from_before_its_import():
    """Such a limit can reach only a BLAS that has threads."""
    run("""
import threadpoolctl
has_threaded_blas = any(pool["num_threads"] > 1 for pool in threadpoolctl.threadpool_info())
with threadpoolctl.threadpool_limits(1):
    import blatrs
    assert (new_threads() == 0) == has_threaded_blas or os.cpu_count() == 1
""")
