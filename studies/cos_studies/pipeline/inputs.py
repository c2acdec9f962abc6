"""What a scenario reads, as one hash.

The hash covers content after reading, so a comment, the order of rows, another scenario's section or moving the
case's folder leaves it as it was.
"""

import hashlib
import json
import time
import uuid
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cos_etl.case.case import Case
from cos_etl.case.load import load_case, load_settings
from cos_etl.case.locate import SETTINGS_FILE, series_files
from cos_etl.schema.settings import Settings
from cos_etl.weather.discovery import input_files
from cos_sql.store.folder import OutFolder, write_atomically
from cos_studies.pipeline.content import content_sha256, first_release_sha256
from cos_studies.pipeline.request import Request

# A file that changed this recently may be half written.
QUIET_S = 1.0


class StillWritingError(Exception):
    def __init__(self, file: Path) -> None:
        super().__init__(f"Waiting for {file}, which is still being written.")


@dataclass(frozen=True)
class Inputs:
    case: Case
    sha256: str
    first_sha256: str | None  # as the first release would have recorded it
    file_sha256: dict[str, str]


def read_inputs(request: Request, folder: OutFolder, quiet_s: float = QUIET_S) -> Inputs:
    """Raises InputError, or StillWritingError."""
    started = time.time()
    case = load_case(request.case, request.scenario, request.overrides, frames_folder(folder))
    others = input_files(case.settings)
    stamp = _stamp(case.settings, case.files, folder)
    _refuse_unsettled([*case.files, *others], started, quiet_s)
    files = _file_hashes([*case.files, *others], folder)

    content = (case, _refit_token(folder), [(path.name, files[str(path)]) for path in others])
    inputs = Inputs(case, content_sha256(*content), first_release_sha256(*content), files)
    memo = {"stamp": stamp, "case_files": list(map(str, case.files)), "hashes": [inputs.sha256, inputs.first_sha256]}
    _remember(_memo_file(request, folder), memo)
    return inputs


def inputs_sha256(request: Request, folder: OutFolder, quiet_s: float = QUIET_S) -> str:
    """As `read_inputs`, but reads no table while the files stay untouched."""
    return _hashes(request, folder, quiet_s)[0]


def reads_the_same(sha256: str, request: Request, folder: OutFolder, quiet_s: float = QUIET_S) -> bool:
    """Whether the request's inputs are those that some release recorded as `sha256`."""
    return sha256 in _hashes(request, folder, quiet_s)


def _hashes(request: Request, folder: OutFolder, quiet_s: float) -> tuple[str, str | None]:
    memo = _recall(_memo_file(request, folder))
    if "hashes" in memo:
        settings = load_settings(request.case, request.scenario, request.overrides, frames_folder(folder))
        if memo["stamp"] == _stamp(settings, map(Path, memo["case_files"]), folder):
            return tuple(memo["hashes"])
    inputs = read_inputs(request, folder, quiet_s)
    return inputs.sha256, inputs.first_sha256


def when_settled(read: Callable[[], Any], note: Callable[[str], None]) -> Any:
    """Repeats `read` until its files have stopped changing."""
    attempts = 0
    while True:
        try:
            return read()
        except StillWritingError as busy:
            attempts += 1
            if attempts == 2:
                note(str(busy))
            time.sleep(QUIET_S)


def frames_folder(folder: OutFolder) -> Path:
    """Frames from Python are kept with the results that were made from them, so that any process can judge those."""
    return folder.path.resolve() / "frames"


def start_refit(folder: OutFolder) -> None:
    """Frozen fits are an input that all scenarios share, so replacing them puts every scenario out of date."""
    write_atomically(folder.refit_token, uuid.uuid4().hex)


def _refit_token(folder: OutFolder) -> str:
    return folder.refit_token.read_text(encoding="utf-8") if folder.refit_token.exists() else ""


def _refuse_unsettled(files: Iterable[Path], since: float, quiet_s: float) -> None:
    for file in files:
        # A time far in the future comes from a wrong clock, and waiting would not mend it.
        if since - quiet_s < file.stat().st_mtime < time.time() + quiet_s:
            raise StillWritingError(file)


def _stamp(settings: Settings, case_files: Iterable[Path], folder: OutFolder) -> str:
    """Changes whenever an input file is touched, added or removed."""
    files = [*case_files, *input_files(settings)]
    files += [series for file in files if file.name == SETTINGS_FILE for series in series_files(file.parent)]
    state = [settings.model_dump_json(), _refit_token(folder), [(str(file), _file_stamp(file)) for file in files]]
    return hashlib.sha256(repr(state).encode()).hexdigest()


def _file_stamp(file: Path) -> str:
    with suppress(FileNotFoundError):
        status = file.stat()
        return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
    return "absent"


def _file_hashes(files: Iterable[Path], folder: OutFolder) -> dict[str, str]:
    """A year of whole granules is hundreds of gigabytes, so each file is hashed once for as long as it is untouched."""
    memo_file = folder.cache / "hashes" / "files.json"
    known = _recall(memo_file)
    hashes, learnt = {}, {}
    for file in files:
        stamp = _file_stamp(file)
        known_stamp, sha256 = known.get(str(file), (None, ""))
        if known_stamp != stamp:
            with file.open("rb") as stream:
                sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
            learnt[str(file)] = (stamp, sha256)
        hashes[str(file)] = sha256
    if learnt:
        _remember(memo_file, known | learnt)
    return hashes


def _memo_file(request: Request, folder: OutFolder) -> Path:
    name = hashlib.sha256(repr((str(request.case), request.scenario, tuple(request.overrides))).encode()).hexdigest()
    return folder.cache / "hashes" / f"{name}.json"


def _recall(file: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return json.loads(file.read_text(encoding="utf-8"))
    return {}


def _remember(file: Path, memo: dict[str, Any]) -> None:
    """It only saves time, so a folder that is read-only or full does without."""
    with suppress(OSError):
        write_atomically(file, json.dumps(memo))
