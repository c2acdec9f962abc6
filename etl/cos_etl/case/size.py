"""Refuses a case whose hourly arrays could not fit in memory, before any is made."""

from datetime import datetime, timedelta

from cos_etl.errors import InputError
from cos_etl.schema import limits

PLANT_TABLES = ("units", "hydro", "sites", "storage")


def require_size(plants: int, start: datetime, end: datetime) -> None:
    hours = (end - start) // timedelta(hours=1)
    if plants * hours > limits.UNIT_HOURS:
        raise InputError(
            f"{plants:,} units, sites and stores for {hours:,} hours pass the limit of {limits.UNIT_HOURS:,} "
            "unit-hours; set an earlier `time.end`, or merge small units"
        )
