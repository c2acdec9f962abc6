"""Finished months and seams on disk, by the key of the task that made them."""

import json
import os
import zipfile
from dataclasses import asdict
from datetime import datetime
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from cos_solver.files import replacing
from cos_solver.rolling import Progress
from cos_solver.schedule import Schedule, WindowRecord
from cos_solver.tasks import Task


class ScheduleCache:
    """Each is an npz file, packed with Zstandard, which is quicker than NumPy's own compression."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(folder)

    def path(self, key: str) -> Path:
        return self.folder / f"{key}.zst"

    def __contains__(self, key: str) -> bool:
        return self.path(key).exists()

    def get(self, key: str) -> Schedule | None:
        """None if it is missing. A damaged file is removed, so that its work is done again."""
        try:
            packed = self.path(key).read_bytes()
        except FileNotFoundError:
            return None
        try:
            with np.load(BytesIO(pa.input_stream(pa.py_buffer(packed), "zstd").read())) as stored:
                arrays = dict(stored)
            time, windows = arrays.pop("time"), json.loads(str(arrays.pop("windows")))
        except (zipfile.BadZipFile, EOFError, KeyError, ValueError, OSError):
            self.path(key).unlink(missing_ok=True)
            return None
        for window in windows:
            window.update({name: datetime.fromisoformat(window[name]) for name in ("start", "solved_at")})
        return Schedule(time, arrays, tuple(WindowRecord(**window) for window in windows))

    def put(self, key: str, schedule: Schedule) -> None:
        arrays: dict[str, Any] = {"time": schedule.time, **schedule.arrays}
        windows = json.dumps([asdict(window) for window in schedule.windows], default=datetime.isoformat)
        np.savez(plain := BytesIO(), windows=np.array(windows), **arrays)
        with replacing(self.path(key)) as partial, partial.open("wb") as file:
            file.write(pa.compress(plain.getbuffer(), "zstd", asbytes=True))
            file.flush()
            os.fsync(file.fileno())

    def solve(self, task: Task, progress: Progress | None = None) -> Schedule:
        schedule = self.get(task.key)
        if schedule is None:
            schedule = task.run(progress)
            self.put(task.key, schedule)
        return schedule
