"""A case may keep its tables in one workbook, in sheets named after them."""

from collections.abc import Collection, Sequence
from pathlib import Path

from cos_etl.case.locate import files_in, series_files, table_files
from cos_etl.case.migrate import Document
from cos_etl.errors import InputError, Problem
from cos_etl.schema.tables import TABLES
from cos_etl.tables.names import plain, suggest
from cos_etl.tables.workbook import sheet_names

SUPPLY = {"units", "hydro", "sites", "markets"}
SERIES = "series"


def with_workbook(document: Document, folder: Path, inherited: Collection[str]) -> Document:
    """Names each sheet as `case.toml` could have. `inherited` are the tables of the case that this one extends.

    Only a case that lacks its zones, or any supply, takes up a workbook. Beside a whole case it may be source data.
    """
    sections = {key: document.get(key, {}) for key in ("tables", SERIES)}
    if not all(
        isinstance(own, dict) and all(isinstance(each, dict) for each in own.values()) for own in sections.values()
    ):
        return document
    present = own_tables(document, folder)
    lacking = (
        {"zones"} if "zones" not in {*present, *inherited} else set() if SUPPLY & {*present, *inherited} else SUPPLY
    )
    if not lacking or (book := _find(folder, lacking)) is None:
        return document
    tables, series = (dict(section) for section in sections.values())
    names = sheet_names(book)
    _refuse_misnamed(book, names, {*present, *(plain(each.get("sheet", "")) for each in tables.values())})
    named = {plain(str(each.get("sheet", ""))) for each in series.values() if each.get("file") == book}
    for sheet in names:
        name = plain(sheet)
        if name in TABLES and name not in present:
            tables[name] = {"file": book} | tables.get(name, {})
        elif name.partition("_")[0] == SERIES and name not in named and "file" not in series.get(name, {}):
            series[name] = {"file": book, "sheet": sheet} | series.get(name, {})
    tables, series = (
        {name: {"file": book} | each if "sheet" in each and name not in present else each for name, each in own.items()}
        for own in (tables, series)
    )
    return document | {"tables": tables, SERIES: series}


def own_tables(document: Document, folder: Path) -> set[str]:
    section = document.get("tables")
    stated = section.items() if isinstance(section, dict) else ()
    return {*table_files(folder, []), *(name for name, each in stated if isinstance(each, dict) and "file" in each)}


def _find(folder: Path, lacking: set[str]) -> Path | None:
    files = [file for file in files_in(folder, (".xlsx",)) if file not in series_files(folder)]
    books = [file for file in files if lacking.intersection(map(plain, sheet_names(file)))]
    if len(books) > 1:
        raise InputError(Problem(f"{books[0].name} also holds this case's tables; keep one of the two here", books[1]))
    return books[0] if books else None


def _refuse_misnamed(book: Path, sheets: Sequence[str], present: set[str]) -> None:
    known = [*TABLES, SERIES]
    absent = [name for name in known if name not in {*present, *map(plain, sheets)}]
    problems = [
        Problem(f"would be ignored, as no table has this name{hint}", f"{book}, sheet {sheet}")
        for sheet in sheets
        if plain(sheet) not in {*known, *present} and not plain(sheet).startswith(f"{SERIES}_")
        if (hint := suggest(sheet, absent, cutoff=0.88))
    ]
    if problems:
        raise InputError(problems)
