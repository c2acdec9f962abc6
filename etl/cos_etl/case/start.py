"""Starts a case from the starter or from a built-in one."""

import shutil
from pathlib import Path

from cos_etl.case.locate import BUILTIN_FOLDER, builtin_names
from cos_etl.case.new_folder import new_case_folder
from cos_etl.case.to_workbook import move_to_workbook
from cos_etl.errors import InputError
from cos_etl.tables.names import choose_from, quoted

STARTER_FOLDER = Path(__file__).parent.parent / "starter"


def start_case(folder: Path, builtin: str | None = None, as_workbook: bool = False) -> None:
    if builtin is not None and builtin not in builtin_names():
        raise InputError(f"{quoted(builtin)} is not a built-in case{choose_from(builtin, builtin_names())}")
    source = STARTER_FOLDER if builtin is None else BUILTIN_FOLDER / builtin
    with new_case_folder(folder) as staging:
        # File by file, so that the copy of a read-only installation can be edited.
        for file in source.rglob("*"):
            if file.is_file():
                copy = staging / file.relative_to(source)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, copy)
        if as_workbook:
            move_to_workbook(staging)
