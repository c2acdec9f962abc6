"""The hourly measurements that a calibration sees, and their errors."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import polars as pl

from cos_etl.case.case import Case
from cos_etl.errors import InputError
from cos_etl.tables.names import quoted
from cos_solver.arrays import Floats

_MONTH = pl.col("time").dt.strftime("%Y-%m")
_ERROR = pl.col("simulated") - pl.col("measured")


@dataclass(frozen=True)
class Record:
    """One row of `backcasts`, within the periods of the fit."""

    name: str
    quantity: str
    hours_by_month: dict[str, int]
    mean_size: float
    root_mean_square: float

    def own_hours(self, hourly: pl.DataFrame) -> pl.DataFrame:
        """`hourly` is as the view `backcast_hourly`."""
        return hourly.filter(pl.col("name") == self.name, _MONTH.is_in(list(self.hours_by_month)))

    def errors(self, hourly: pl.DataFrame) -> Floats:
        """Each month's, over the mean month's size; then the hours', which weigh as much as all the months.

        A sample of a month's hours is compared with the same hours of the record, and stands for the month.
        """
        hours, counts = self.own_hours(hourly), np.array(list(self.hours_by_month.values()))
        by_month = dict(hours.group_by(_MONTH).agg(_ERROR.mean()).rows())
        monthly = np.array([by_month.get(month, 0) for month in self.hours_by_month]) * counts / counts.mean()
        mean_square = hours.select((_ERROR**2).mean()).item() or 0
        return np.append(monthly / self.mean_size, np.sqrt(len(counts) * mean_square) / self.root_mean_square)


def records_within(case: Case, months: Collection[str], wanted: Collection[str]) -> list[Record]:
    """Those with hours in both the case and the months. `wanted` holds names or quantities, or is empty for all."""
    time, records = case.settings.time, []
    hours = case.series.filter(pl.col("time") >= time.start, _MONTH.is_in(list(months)))
    hours = hours.filter(pl.col("time") < time.end) if time.end else hours
    for name, quantity, series in case.tables["backcasts"].select("name", "quantity", "series").rows():
        own = hours.filter(series=series)
        if own.is_empty() or (wanted and name not in wanted and quantity not in wanted):
            continue
        sizes = np.abs(own["value"].to_numpy())
        if not sizes.any():
            raise InputError(
                f"every hour of {quoted(name)} to fit is 0, which gives its errors no scale; use --quantity"
            )
        counts = dict(sorted(own.group_by(_MONTH).len().rows()))
        records.append(Record(name, quantity, counts, sizes.mean(), np.sqrt(np.mean(sizes**2))))
    return records
