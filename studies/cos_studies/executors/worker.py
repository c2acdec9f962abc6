"""A worker process: it runs the pickled calls on its standard input until that closes."""

import os
import pickle
import signal
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO, Literal

from cos_studies.executors.preload import load_solver

Kind = Literal["progress", "result", "error"]

_replies: BinaryIO | None = None


def send(pipe: BinaryIO, message: Any) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def report_progress(value: Any) -> None:
    """Pass a value to the pool's `on_progress`. Does nothing outside a local worker."""
    if _replies is not None:
        _reply("progress", value)


def serve() -> None:
    global _replies
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes move off the standard streams, where a library's stray print would corrupt them.
    requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    load_solver()
    while True:
        _answer(calls.get())


def _listen(requests: BinaryIO, calls: SimpleQueue[bytes]) -> None:
    """The pipe closes however the parent ends, `kill -9` included, and takes this process with it in mid-solve."""
    try:
        while True:
            calls.put(pickle.load(requests))
    finally:
        os._exit(0)


def _answer(call: bytes) -> None:
    try:
        result = pickle.loads(call)()
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        _reply("error", error)
    else:
        _reply("result", result)


def _reply(kind: Kind, value: Any) -> None:
    assert _replies is not None
    with suppress(BrokenPipeError):
        send(_replies, (kind, value))
