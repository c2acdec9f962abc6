"""The parent's end of one worker process."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, cast

from cos_studies.executors.worker import send

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "POLARS_MAX_THREADS"), "1"
)


class WorkerDied(Exception):
    pass


class Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from cos_studies.executors.worker import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is the parent's to handle.
        )
        self._requests = cast(BinaryIO, self.process.stdin)
        self._replies = cast(BinaryIO, self.process.stdout)

    def call(self, call: bytes, on_progress: Callable[[Any], None]) -> Any:
        try:
            send(self._requests, call)
            kind, value = pickle.load(self._replies)
            while kind == "progress":
                on_progress(value)
                kind, value = pickle.load(self._replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise WorkerDied from None
        if kind == "error":
            raise value
        return value

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self.close_pipes()

    def close_pipes(self) -> None:
        for pipe in (self._requests, self._replies):
            with suppress(OSError):
                pipe.close()
