"""Capacity factors of many sites for one period."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
import polars as pl

from cos_etl.profiles import wind
from cos_etl.profiles.site_hours import SiteHours
from cos_etl.profiles.turbines import Curve
from cos_etl.schema.weather_settings import Weather

# Few enough for the arrays in between to stay in the processor's cache.
SITES_AT_ONCE = 64
DECIMALS = 6


@dataclass(frozen=True)
class Converter:
    settings: Weather
    curves: Mapping[str, Curve]
    utc_offset: timedelta = timedelta(0)

    def capacity_factors(self, sites: pl.DataFrame, weather: pl.DataFrame) -> np.ndarray:
        """A row for each site and a column for each hour. `sites` has `cell`; `weather` is sorted by cell and time."""
        every = SiteHours.of(sites, weather)
        factors = np.empty((sites.height, len(every.times)))
        kinds = sites.with_row_index().with_columns(turbine=pl.when(technology="wind").then("turbine"))
        # Sites of like longitude share their nights, which PV skips.
        for (technology, turbine, _), group in kinds.sort("lon").group_by("technology", "turbine", "tracking"):
            for batch in group.iter_slices(SITES_AT_ONCE):
                hours = replace(every, sites=batch)
                values = self._solar(hours) if technology == "solar" else self._wind(hours, turbine)
                factors[batch["index"].to_numpy()] = values.round(DECIMALS)
        return factors

    def _wind(self, hours: SiteHours, turbine: str) -> np.ndarray:
        return wind.capacity_factor(hours, self.curves[turbine], self.settings)

    def _solar(self, hours: SiteHours) -> np.ndarray:
        # Imported late, because pvlib is slow to load and most runs find their profiles cached.
        from cos_etl.profiles import solar

        model = solar.paper_capacity_factor if self.settings.method == "paper" else solar.capacity_factor
        return model(hours, self.utc_offset)
