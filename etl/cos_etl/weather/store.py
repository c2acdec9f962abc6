"""Keeps each period's weather as Parquet, named by its content, so that unchanged files are read once."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from pydantic import TypeAdapter

from cos_etl.cache import digest, load_record, save_record
from cos_etl.weather.clock import Period, month_start
from cos_etl.weather.reader import Reader
from cos_solver.files import replacing

MONTHS_AT_ONCE = 2


@dataclass(frozen=True)
class Stored:
    """A period has either the hash of its values, or what it lacks."""

    digest: str | None
    lacks: str | None
    notes: tuple[str, ...] = ()


STORED = TypeAdapter(Stored)


class Store:
    """Reads each period once, and two at a time: one is decoded and written while the other's files are read."""

    def __init__(self, reader: Reader | None, folder: Path, end: datetime | None) -> None:
        self._reader, self._folder, self._end = reader, folder, end or datetime.max
        self._pool = ThreadPoolExecutor(MONTHS_AT_ONCE)
        self._started: dict[Period, Future[Stored]] = {}

    def lacks(self, month: Period) -> str | None:
        """Also starts on the next month if its files are there, as that is asked for next."""
        own = self._start(month)
        for following in Period(month.end, min(month_start(month.end, 1), self._end)).months():
            if self._reader and not self._reader.lacks_by_headers(following):
                self._start(following)
        return own.result().lacks

    def all(self, periods: Sequence[Period]) -> dict[Period, Stored]:
        started = {period: self._start(period) for period in periods}
        return {period: future.result() for period, future in started.items()}

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    def _start(self, period: Period) -> Future[Stored]:
        if period not in self._started:
            self._started[period] = self._pool.submit(_store_period, self._reader, period, self._folder)
        return self._started[period]


def weather_folder(cache_folder: Path) -> Path:
    return cache_folder / "weather"


def values_file(folder: Path, content: str) -> Path:
    return folder / "values" / f"{content}.parquet"


def _store_period(reader: Reader | None, period: Period, folder: Path) -> Stored:
    if reader is None:
        return Stored(None, None)
    record = folder / "periods" / f"{reader.key(period)}.json"
    stored = load_record(record, STORED)
    if stored and (stored.digest is None or values_file(folder, stored.digest).exists()):
        return stored
    reading = reader.read(period)
    content = None if reading.lacks else digest(period, *(part for item in reading.values.items() for part in item))
    if content and not values_file(folder, content).exists():
        with replacing(values_file(folder, content)) as temporary:
            reading.frame(period).write_parquet(temporary, compression="lz4", statistics=False)
    stored = Stored(content, reading.lacks, reading.notes)
    save_record(record, STORED, stored)
    return stored
