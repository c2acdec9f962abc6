"""Finds a case's folder, and the tables and series in it."""

from pathlib import Path

from cos_etl.errors import InputError, Problem
from cos_etl.schema.tables import TABLES
from cos_etl.tables.cells import SUFFIXES
from cos_etl.tables.names import plain, quoted, suggest, unspellable

SETTINGS_FILE = "case.toml"
UNREAD_SUFFIXES = (".xls", ".xlsm", ".ods")
BUILTIN_FOLDER = Path(__file__).parent.parent / "cases"
# The source of every case that is built in Python.
BLANK_CASE = "(frames)"
BLANK_FOLDER = Path(__file__).resolve().with_name("blank")


def builtin_names() -> list[str]:
    return sorted(file.parent.name for file in BUILTIN_FOLDER.glob(f"*/{SETTINGS_FILE}"))


def case_folder(source: str | Path, relative_to: Path = Path()) -> Path:
    """A folder with a `case.toml`, or that file itself, wins over a built-in case of the same name."""
    if source == BLANK_CASE:
        return BLANK_FOLDER
    path = relative_to / Path(source).expanduser()
    folder = path.parent if path.name == SETTINGS_FILE else path
    try:
        if (folder / SETTINGS_FILE).is_file():
            return folder.resolve()
        if str(source) in builtin_names():
            return (BUILTIN_FOLDER / source).resolve()
        if folder.is_dir():
            raise InputError(Problem(f"has no {SETTINGS_FILE}; `cosf init DIR` starts a case", folder))
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", folder)) from None
    if cause := unspellable(source):
        raise InputError(f"{quoted(source)} {cause}")
    hint = suggest(str(source), builtin_names()) or f" ({', '.join(builtin_names())})"
    raise InputError(f"{quoted(source)} is neither a case's folder nor a built-in case{hint}")


def table_files(folder: Path, problems: list[Problem]) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for file in files_in(folder, SUFFIXES):
        name = plain(file.stem)
        if name in TABLES and found.setdefault(name, file) != file:
            problems.append(Problem(f"{found[name].name} is the same table; keep one of the two", file))
    return found


def series_files(folder: Path) -> list[Path]:
    beside = [file for file in files_in(folder, SUFFIXES) if plain(file.stem) == "series"]
    return beside + files_in(folder / "series", SUFFIXES)


def misnamed_files(folder: Path, known: set[Path]) -> list[Problem]:
    """Files that nothing reads, though they are named almost like a table that the folder lacks."""
    present = {plain(file.stem) for file in known if file.parent == folder}
    absent = [name for name in [*TABLES, "series"] if name not in present]
    problems = []
    for file in files_in(folder, (*SUFFIXES, *UNREAD_SUFFIXES, ".txt")):
        stem = file.name.partition(".")[0]
        if file not in known and (hint := suggest(f"{stem}.csv", [f"{name}.csv" for name in absent], cutoff=0.88)):
            if file.suffix.lower() in SUFFIXES:
                cause = f"no table has this file name{hint.replace('.csv', file.suffix)}"
            else:
                cause = f"{file.suffix} files are not read; save it as xlsx or CSV{hint}"
            problems.append(Problem(f"would be ignored, as {cause}", file))
    return problems


def files_in(folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """Hidden files and spreadsheets' lock files do not count."""
    files = sorted(folder.iterdir()) if folder.is_dir() else []
    return [file for file in files if file.suffix.lower() in suffixes and not file.name.startswith((".", "~"))]
