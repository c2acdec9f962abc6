"""Reading the published results. A connection can change nothing and reach no other file."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import duckdb
from duckdb import DuckDBPyConnection

from cos_sql.store.connection import connect, literal
from cos_sql.store.errors import FormatError, NoResultsError
from cos_sql.store.folder import OutFolder
from cos_sql.store.migrate import format_version, migrate, migrations
from cos_sql.store.provenance import Provenance, read_provenance
from cos_sql.store.snapshots import current_snapshot


@contextmanager
def open_results(out: Path) -> Iterator[DuckDBPyConnection]:
    """The current snapshot, in the current format."""
    snapshot = current_snapshot(OutFolder(out))
    if snapshot is None:
        raise NoResultsError(f"There are no results in {out}. Make some with `cosf run`, or give another --out.")
    with TemporaryDirectory(prefix="cosf-") as scratch, connect(temp_directory=str(Path(scratch, "spill"))) as database:
        if not _attach_in_place(database, snapshot):
            _attach_copy(database, snapshot, Path(scratch, "copy.duckdb"))
        database.execute("SET enable_external_access = false; SET lock_configuration = true")
        yield database


def published(out: Path) -> list[Provenance]:
    """Every scenario's record, withdrawn ones included. Empty before the first run."""
    return deepcopy(_index(out).records)


def audit_violations(out: Path) -> dict[str, int]:
    """By published scenario."""
    return dict(_index(out).violations)


class _Index(NamedTuple):
    records: list[Provenance]
    violations: dict[str, int]


def _index(out: Path) -> _Index:
    snapshot = current_snapshot(OutFolder(out))
    if snapshot is None:
        return _Index([], {})
    status = snapshot.stat()
    return _read_index(out.resolve(), (snapshot.name, status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=4)
def _read_index(out: Path, snapshot_stamp: tuple) -> _Index:
    """A run asks several times, and a snapshot never changes."""
    with open_results(out) as database:
        records = read_provenance(database)
        try:
            violations = database.execute("SELECT scenario, audit_violations FROM summary").fetchall()
        except (duckdb.CatalogException, duckdb.BinderException):  # No simulation has been published.
            violations = []
    return _Index(records, dict(violations))


def _attach_in_place(database: DuckDBPyConnection, snapshot: Path) -> bool:
    """False for an older format, and for a file that a client has locked by opening it to write."""
    try:
        _attach(database, snapshot, "READ_ONLY")
    except duckdb.Error:
        return False
    if format_version(database, snapshot) == max(migrations()):
        return True
    database.execute("USE memory; DETACH results")
    return False


def _attach_copy(database: DuckDBPyConnection, snapshot: Path, copy: Path) -> None:
    shutil.copyfile(snapshot, copy)
    try:
        _attach(database, copy, "READ_WRITE")
    except duckdb.Error as error:
        cause = str(error).replace(str(copy), str(snapshot))
        raise FormatError(
            f"{snapshot} is damaged, or from a newer cosf. Delete it and run again, or upgrade cosf. {cause}"
        ) from None
    migrate(database, snapshot)
    database.execute("USE memory; DETACH results")
    _attach(database, copy, "READ_ONLY")


def _attach(database: DuckDBPyConnection, file: Path, mode: str) -> None:
    """DuckDB would read a meaning into a relative path that begins with `~` or holds a colon."""
    database.execute(f"ATTACH {literal(file.absolute())} AS results (TYPE duckdb, {mode}); USE results")
