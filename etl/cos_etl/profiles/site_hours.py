"""Sites beside their weather, as arrays that have a row for each site and a column for each hour."""

from dataclasses import dataclass

import numpy as np
import polars as pl


@dataclass(frozen=True)
class SiteHours:
    sites: pl.DataFrame
    times: np.ndarray
    # By quantity, a row for each cell; NaN where a cell does not use it.
    fields: dict[str, np.ndarray]

    @classmethod
    def of(cls, sites: pl.DataFrame, weather: pl.DataFrame) -> "SiteHours":
        """`sites` has `cell`, and `weather` is sorted by cell and time."""
        cells = weather["cell"][-1] + 1
        fields = {column.name: column.to_numpy().reshape(cells, -1) for column in weather.drop("time", "cell")}
        return cls(sites, weather["time"].head(weather.height // cells).to_numpy(), fields)

    def site(self, name: str, default: float | np.ndarray = np.nan) -> np.ndarray:
        """One column, so that what follows from it alone is worked out once for all hours."""
        return _filled(self.sites[name].to_numpy().astype(float)[:, None], default)

    def weather(self, quantity: str, default: float = np.nan) -> np.ndarray:
        if quantity not in self.fields:
            return np.full((self.sites.height, len(self.times)), float(default))
        return _filled(self.fields[quantity][self.sites["cell"].to_numpy()].astype(float), default)


def _filled(values: np.ndarray, default: float | np.ndarray) -> np.ndarray:
    np.copyto(values, default, where=np.isnan(values))
    return values
