"""Reads a PyPSA network's NetCDF file or CSV folder, which leave out every attribute that has its default value."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from cos_etl.errors import InputError, Problem
from cos_etl.importers.pypsa.folder import TEXT, read_folder
from cos_etl.importers.pypsa.snapshots import lay_out
from cos_etl.schema import limits
from cos_etl.tables.names import quoted


def _read_netcdf(file: Path) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    try:
        with xr.open_dataset(file, engine="netcdf4", decode_timedelta=False) as dataset:
            if sum(variable.size for variable in dataset.variables.values()) > limits.SERIES_VALUES:
                raise InputError(Problem(f"holds more than the limit of {limits.SERIES_VALUES:,} values", file))
            arrays = {str(name): variable.to_numpy() for name, variable in dataset.variables.items()}
            return arrays, {name.removeprefix("network_"): str(value) for name, value in dataset.attrs.items()}
    except (OSError, ValueError) as error:
        cause = f"is not a readable NetCDF file or a CSV folder; write one with export_to_netcdf ({error})"
        raise InputError(Problem(cause, file)) from None


class PypsaFile:
    def __init__(self, file: Path) -> None:
        self.file = file
        self.arrays, about, self.unread_files = read_folder(file) if file.is_dir() else (*_read_netcdf(file), [])
        self.name = about.get("name", "").removeprefix("Unnamed Network") or file.resolve().stem
        self.is_before_1_0 = about.get("pypsa_version", "0.").startswith("0.")
        if "buses_i" not in self.arrays or not len(self.arrays.get("snapshots", ())):
            raise InputError(Problem("is not a PyPSA network: it has no buses and snapshots", file))
        if "snapshots_period" in self.arrays or "scenario" in self.arrays:
            raise InputError(Problem("has investment periods or scenarios; export one of them alone", file))
        stamps = self.arrays.get("snapshots_snapshot", self.arrays["snapshots"])
        self.snapshots = lay_out(stamps, self.weights_h("stores"))
        self._positions = {
            name: {str(item): at for at, item in enumerate(items)}
            for name, items in self.arrays.items()
            if name.endswith("_i")
        }
        # The kind, name and attribute of all that the import has asked for.
        self.asked: set[tuple[str, str, str]] = set()

    def weights_h(self, use: str) -> np.ndarray:
        """By snapshot, for the `objective`, `stores` or `generators`."""
        weights = self.arrays.get(f"snapshots_{use}", self.arrays.get("snapshots_weightings", 1))
        return np.nan_to_num(np.broadcast_to(weights, len(self.arrays["snapshots"])).astype(float), nan=1)

    def names(self, kind: str) -> list[str]:
        return list(self._positions.get(f"{kind}_i", ()))

    def components(self, kind: str) -> list["Component"]:
        found = [Component(self, kind, name) for name in self.names(kind)]
        return [component for component in found if component.get("active", True)]

    def position(self, table: str, name: str) -> int | None:
        return self._positions.get(f"{table}_i", {}).get(name)

    @cached_property
    def ports(self) -> int:
        """The most buses that a link or process has."""
        return next(at for at in range(2, 99) if not {f"links_bus{at}", f"processes_bus{at}"} & self.arrays.keys())


@dataclass(frozen=True)
class Component:
    network: PypsaFile
    kind: str
    name: str

    def get(self, attribute: str, default: Any = None) -> Any:
        network = self.network
        network.asked.add((self.kind, self.name, attribute))
        column, at = network.arrays.get(f"{self.kind}_{attribute}"), network.position(self.kind, self.name)
        value = None if column is None or at is None else column[..., at].item()
        if isinstance(value, str) and not TEXT.fullmatch(attribute):
            raise self.error(attribute, f"{quoted(value)} is not a number")
        return default if value in (None, "") or (isinstance(value, float) and math.isnan(value)) else value

    def error(self, attribute: str, cause: str) -> InputError:
        file = self.network.file
        if file.is_dir():
            row = self.network.names(self.kind).index(self.name) + 2
            return InputError(Problem(cause, file / f"{self.kind}.csv", row, attribute))
        return InputError(Problem(f"{attribute} of {quoted(self.name)} in {self.kind}: {cause}", file))

    def series(self, attribute: str, default: float) -> np.ndarray:
        """The attribute in each row of the network's `snapshots`, whether it varies or not."""
        table, of_row = f"{self.kind}_t_{attribute}", self.network.snapshots.of_row
        constant, at = float(self.get(attribute, default)), self.network.position(table, self.name)
        if attribute == "p_set" and not constant and self.network.is_before_1_0:  # 0 then meant that none is set.
            constant = default
        if at is None:
            return np.full(len(of_row), constant)
        values = self.network.arrays[table][of_row, at]
        return np.where(np.isnan(values), constant, values)

    def curve(self, attribute: str) -> tuple[np.ndarray, np.ndarray] | None:
        """A piecewise attribute: shares of capacity, and its value at each."""
        table = f"{self.kind}_pw_{attribute}"
        if (at := self.network.position(table, self.name)) is None:
            return None
        self.network.asked.add((self.kind, self.name, f"pw_{attribute}"))
        points, column = self.network.arrays[table][:, at], self.network.position(f"{table}_attr", attribute)
        if column is None or points.shape[1] != 2:
            raise self.error(attribute, "its piecewise curve needs a share of capacity and a value at each point")
        points = points[~np.isnan(points[:, 1 - column])]
        points = points[np.argsort(points[:, 1 - column], kind="stable")]
        return (points[:, 1 - column], np.nan_to_num(points[:, column])) if len(points) > 1 else None

    def shares(self, lowest: float = 0) -> tuple[np.ndarray, np.ndarray]:
        """The least and most `p` in each row, as shares of its capacity."""
        low, high = self.series("p_min_pu", lowest), self.series("p_max_pu", 1)
        if 0 < (capacity_mw := self.capacity()) < math.inf:
            fixed = self.series("p_set", math.nan) / capacity_mw
            low, high = (np.where(np.isnan(fixed), each, fixed) for each in (low, high))
        return np.minimum(low, high), high

    def capacity(self, attribute: str = "p_nom") -> float:
        """The optimised one, if expansion was solved. Until then, what is free to build is as large as it may be."""
        if not self.get(f"{attribute}_extendable", False):
            return float(self.get(attribute, 0))
        if f"{self.kind}_{attribute}_opt" in self.network.arrays:
            return float(max(self.get(f"{attribute}_opt", 0), 0))
        is_priced = any(map(self.get, ("capital_cost", "overnight_cost", "fom_cost"))) or self.curve("capital_cost")
        built = max(self.get(attribute, 0), self.get(f"{attribute}_min", 0))
        return float(self.get(f"{attribute}_set", built if is_priced else self.get(f"{attribute}_max", math.inf)))
