"""Workers between two runs of one process, which keep their imports and compiled models for the next."""

import atexit
import os
import threading

from cos_studies.executors.process import Worker

# A notebook that is left open gets its memory back.
IDLE_S = 600.0

# Each with the timer that ends it. The warmest is last.
_waiting: dict[Worker, threading.Timer] = {}


def keep(warmest_first: list[Worker]) -> None:
    for worker in reversed(warmest_first):
        timer = _waiting[worker] = threading.Timer(IDLE_S, _end, [worker])
        timer.daemon = True
        timer.start()


def take() -> Worker | None:
    for worker in reversed(list(_waiting)):
        if _claim(worker):
            if worker.process.poll() is None:
                return worker
            worker.close()
    return None


@atexit.register
def end_all() -> None:
    for worker in list(_waiting):
        _end(worker)


def _claim(worker: Worker) -> bool:
    """True for one caller only, in whichever thread."""
    if timer := _waiting.pop(worker, None):
        timer.cancel()
    return timer is not None


def _end(worker: Worker) -> None:
    if _claim(worker):
        worker.close()


def _disown() -> None:
    """A forked child must neither talk to its parent's workers, nor keep them alive by holding their pipes."""
    while _waiting:
        _waiting.popitem()[0].close_pipes()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
