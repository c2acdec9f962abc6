"""Dagster's SQLite event log, with its connections kept open.

Dagster builds a new engine, compiles the statement again and checkpoints the file for every query, and recording
one table takes a dozen queries. The files are the same, so the stock class can read them.
"""

from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Self

from dagster._core.storage.event_log import SqliteEventLogStorage
from dagster._core.storage.sqlite import SQLITE_BUSY_TIMEOUT_SECONDS
from dagster._serdes import ConfigurableClassData
from sqlalchemy import Connection, Engine, create_engine, event

# The index and the runs in hand. Each run has a file of its own.
_OPEN_FILES = 4
# Dagster turns the write-ahead log on only after it has made its tables. With one, a power cut can cost the last
# events but cannot damage the file.
_FEWER_SYNCS = "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL"


class EventLog(SqliteEventLogStorage):
    def __init__(self, base_dir: str, inst_data: ConfigurableClassData | None = None) -> None:
        self._engines: OrderedDict[str, Engine] = OrderedDict()
        self._known_tables: set[str] = set()
        self._known_partitions: set[tuple[str, str]] = set()
        super().__init__(base_dir, inst_data)

    @classmethod
    def from_config_value(cls, inst_data: ConfigurableClassData | None, config_value: Mapping[str, Any]) -> Self:
        return cls(config_value["base_dir"], inst_data)

    def has_table(self, table_name: str) -> bool:
        if table_name not in self._known_tables and super().has_table(table_name):
            self._known_tables.add(table_name)
        return table_name in self._known_tables

    def has_dynamic_partition(self, partitions_def_name: str, partition_key: str) -> bool:
        """Partitions are deleted only during a turn at the output folder, and so by nobody else meanwhile."""
        partition = (partitions_def_name, partition_key)
        if partition not in self._known_partitions and super().has_dynamic_partition(*partition):
            self._known_partitions.add(partition)
        return partition in self._known_partitions

    def delete_dynamic_partition(self, partitions_def_name: str, partition_key: str) -> None:
        self._known_partitions.clear()
        super().delete_dynamic_partition(partitions_def_name, partition_key)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[Connection]:
        with self._db_lock, self._engine(shard).begin() as connection:
            yield connection

    def _engine(self, shard: str) -> Engine:
        if shard not in self._engines:
            url = self.conn_string_for_shard(shard)
            engine = create_engine(url, connect_args={"timeout": SQLITE_BUSY_TIMEOUT_SECONDS})
            event.listen(engine, "connect", lambda connection, _: connection.executescript(_FEWER_SYNCS))
            if shard not in self._initialized_dbs:
                self._initdb(engine)
                self._initialized_dbs.add(shard)
            self._engines[shard] = engine
        self._engines.move_to_end(shard)
        if len(self._engines) > _OPEN_FILES:
            self._engines.popitem(last=False)[1].dispose()
        return self._engines[shard]

    def dispose(self) -> None:
        super().dispose()
        while self._engines:
            self._engines.popitem()[1].dispose()
