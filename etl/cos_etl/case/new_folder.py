"""Makes a new case's folder. Nothing is ever overwritten, and a failure leaves no half of a case."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from cos_etl.case.locate import SETTINGS_FILE
from cos_etl.errors import InputError, Problem
from cos_solver.files import writing


def require_empty(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(Problem("is a file; name a new or empty folder", folder))
    if folder.exists() and any(not entry.name.startswith(".") for entry in folder.iterdir()):
        raise InputError(Problem("is not empty; name a new or empty folder", folder))


@contextmanager
def new_case_folder(folder: Path) -> Iterator[Path]:
    """Yields a place to write the files. They move into `folder` once all are there."""
    require_empty(folder)
    with TemporaryDirectory(prefix="cosf-case-") as staging:
        with writing(Path(staging)):
            yield Path(staging)
        folder.mkdir(parents=True, exist_ok=True)
        # The folder becomes a case with its last file.
        for entry in sorted(Path(staging).iterdir(), key=lambda entry: entry.name == SETTINGS_FILE):
            with writing(folder / entry.name):
                shutil.move(entry, folder / entry.name)
