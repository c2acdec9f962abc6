"""A scenario's private working database. Everything in it can be made again, so any doubt about it discards it."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from cos_sql.store.connection import connect
from cos_sql.store.folder import OutFolder

FILE_NAME = "working.duckdb"
# Below this size, opening, closing and planning cost more than the rows do, and memory is no concern.
_SMALL_BYTES = 8_000_000


class WorkingDatabase:
    """`key` names the inputs and the code. A database that was made from others is replaced by an empty one.

    With `stays_open`, a small one keeps its connection between uses, until `close`.
    """

    def __init__(self, folder: OutFolder, scenario: str, key: str, stays_open: bool = False) -> None:
        folder.refuse_in_path(r"\?")  # DuckDB would put its write-ahead log elsewhere.
        self._folder = folder.work_folder(scenario)
        self._lock = folder.lock(self._folder.name)
        self._key = key
        # Beside the database, which then need not be opened only to be discarded.
        self._key_file = self._folder / "key"
        self._stays_open = stays_open
        self._held = ExitStack()
        self._connection: DuckDBPyConnection | None = None
        self._users = 0

    @property
    def path(self) -> Path:
        return self._folder / FILE_NAME

    @contextmanager
    def open(self) -> Iterator[DuckDBPyConnection]:
        """It locks other processes out. A block within another shares its connection."""
        self._users += 1
        try:
            if self._connection is None:
                self._held.enter_context(self._lock)
                self._connection = self._held.enter_context(self._reuse() or self._create())
            yield self._connection
        except BaseException:
            self.close()
            raise
        finally:
            self._users -= 1
        if not self._users and self._connection is not None:
            is_kept = self._stays_open and self.is_small()
            # A small write-ahead log is quicker to replay than to write out as a block for each table.
            self._connection.execute(f"PRAGMA {'disable' if is_kept else 'enable'}_checkpoint_on_shutdown")
            if not is_kept:
                self.close()

    def close(self) -> None:
        self._connection = None
        self._held.close()

    def is_small(self) -> bool:
        return sum(file.stat().st_size for file in self._folder.glob(f"{FILE_NAME}*")) < _SMALL_BYTES

    def _reuse(self) -> DuckDBPyConnection | None:
        if not (self.path.exists() and self._key_file.exists() and self._key_file.read_bytes() == self._key.encode()):
            return None
        try:
            database = connect(self.path)
        except duckdb.Error:
            return None
        with suppress(duckdb.Error):
            database.execute("FROM meta.built").fetchall()
            return database
        database.close()
        return None

    def _create(self) -> DuckDBPyConnection:
        shutil.rmtree(self._folder, ignore_errors=True)
        self._folder.mkdir(parents=True)
        database = connect(self.path)
        database.execute("CREATE SCHEMA meta; CREATE TABLE meta.built (name VARCHAR, variant VARCHAR, notes VARCHAR[])")
        self._key_file.write_bytes(self._key.encode())
        return database


def built_tables(database: DuckDBPyConnection, variant: str) -> set[str]:
    """`variant` is whatever the tables depend on besides the database's key, such as the months in them."""
    built = {
        name for (name,) in database.execute("SELECT name FROM meta.built WHERE variant = ?", [variant]).fetchall()
    }
    views = database.execute("SELECT schema_name || '.' || view_name FROM duckdb_views() WHERE NOT internal").fetchall()
    for (view,) in views:
        try:
            database.execute(f"FROM {view} LIMIT 0")
        except duckdb.IOException:  # It shows cached files, and they have been deleted.
            built.discard(view)
    return built


@contextmanager
def building(database: DuckDBPyConnection, tables: Sequence[str], variant: str) -> Iterator[list[str]]:
    """One transaction, which marks the tables as built. The notes added to the list are kept with them.

    A block that fails leaves the transaction open, and closing the connection undoes it.
    """
    notes: list[str] = []
    # Committed first, since the block may also write through other connections.
    database.execute("DELETE FROM meta.built WHERE name IN ?", [list(tables)])
    database.begin()
    yield notes
    database.execute("INSERT INTO meta.built SELECT unnest(?), ?, ?", [list(tables), variant, notes])
    database.commit()


def kept_notes(database: DuckDBPyConnection) -> list[str]:
    rows = database.execute("SELECT unnest(notes) FROM meta.built ORDER BY rowid").fetchall()
    return list(dict.fromkeys(note for (note,) in rows))
