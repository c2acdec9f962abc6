"""Real processes for the tests to start, watch and stop."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

# Only ever reached by a test that is failing.
PATIENCE_S = 240


def until(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.02)
    return value


def workers_of(process):
    """Not every child is one: libraries start `uname` and `file` as they are imported."""
    found = []
    for child in process.children():
        with suppress(psutil.NoSuchProcess):
            if "executors.worker" in " ".join(child.cmdline()):
                found.append(child)
    return found


def survivors(processes):
    def alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    with suppress(AssertionError):
        until(lambda: not any(map(alive, processes)), "processes to end")
    return [process for process in processes if alive(process)]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def started(module, *arguments, log, **options):
    """`python -m MODULE`, writing to the file `log`. It and its descendants are killed when the block ends."""
    with log.open("wb") as output:
        command = [sys.executable, "-m", module, *map(str, arguments)]
        process = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in [process, *process.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()


def hear_ctrl_c():
    """A test run in the background has been told to ignore it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
