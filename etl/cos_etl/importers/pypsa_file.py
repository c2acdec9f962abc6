"""Reads a PyPSA network's NetCDF file or CSV folder, which leave out every attribute that has its default value."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from cos_etl.errors import InputError, Problem
from cos_etl.importers.draft import hours_from
from cos_etl.importers.pypsa_folder import TEXT, read_folder
from cos_etl.schema import limits
from cos_etl.tables.names import quoted

HOUR = timedelta(hours=1)
UNDATED_START = datetime(2020, 1, 1)
# Results, investment data and looks, which do not bear on operation; and power-flow data, which `--nodal` reads.
IRRELEVANT = re.compile(
    r"p\d?|q\d?|q_set|mu_.*|status|start_up|shut_down|p_dispatch|p_store|state_of_charge|spill|marginal_price"
    r"|[xyrgb](_pu(_eff)?)?|v_.*|tap_.*|phase_shift.*|model|type|control|generator|sub_network|length|num_parallel"
    r"|terrain_factor|.*_opt|[ps]_nom_(min|max|mod)|capital_cost|overnight_cost|discount_rate|fom_cost|build_year"
    r"|lifetime|weight|carrier|color|nice_name|unit|location|country"
)


def _read_netcdf(file: Path) -> tuple[dict[str, np.ndarray], str]:
    try:
        with xr.open_dataset(file, engine="netcdf4", decode_timedelta=False) as dataset:
            if sum(variable.size for variable in dataset.variables.values()) > limits.SERIES_VALUES:
                raise InputError(Problem(f"holds more than the limit of {limits.SERIES_VALUES:,} values", file))
            arrays = {str(name): variable.to_numpy() for name, variable in dataset.variables.items()}
            return arrays, str(dataset.attrs.get("network_name", ""))
    except (OSError, ValueError) as error:
        cause = f"is not a readable NetCDF file or a CSV folder; write one with export_to_netcdf ({error})"
        raise InputError(Problem(cause, file)) from None


class PypsaFile:
    def __init__(self, file: Path) -> None:
        self.file = file
        self.arrays, name, self.unread_files = read_folder(file) if file.is_dir() else (*_read_netcdf(file), [])
        self.name = name.removeprefix("Unnamed Network") or file.resolve().stem
        if "buses_i" not in self.arrays or "snapshots" not in self.arrays:
            raise InputError(Problem("is not a PyPSA network: it has no buses and snapshots", file))
        if "snapshots_period" in self.arrays or "scenario" in self.arrays:
            raise InputError(Problem("has investment periods or scenarios; export one of them alone", file))
        stamps = self.arrays.get("snapshots_snapshot", self.arrays["snapshots"])
        self.is_dated = stamps.dtype.kind == "M"
        self.snapshots = (
            stamps.astype("datetime64[s]").tolist() if self.is_dated else hours_from(UNDATED_START, len(stamps))
        )
        steps = set(np.diff(np.array(self.snapshots))) or {HOUR}
        step = steps.pop()
        if steps or step <= timedelta() or (step % HOUR and HOUR % step):
            raise InputError(Problem("its snapshots must be evenly spaced, in whole hours or parts of one", file))
        self.step_h: float = step / HOUR
        self._positions = {
            name: {str(item): at for at, item in enumerate(items)}
            for name, items in self.arrays.items()
            if name.endswith("_i")
        }
        self._read: set[str] = set()

    @property
    def times(self) -> list[datetime]:
        """Snapshots that are longer than an hour are repeated in each of their hours."""
        return (
            self.snapshots
            if self.step_h <= 1
            else hours_from(self.snapshots[0], len(self.snapshots) * int(self.step_h))
        )

    def names(self, kind: str) -> list[str]:
        return list(self._positions.get(f"{kind}_i", ()))

    def components(self, kind: str) -> list["Component"]:
        found = [Component(self, kind, name) for name in self.names(kind)]
        return [component for component in found if component.get("active", True)]

    def lookup(self, table: str, index: str, name: str) -> Any:
        self._read.add(table)
        at = self._positions.get(index, {}).get(name)
        return None if at is None or table not in self.arrays else self.arrays[table][..., at]

    def unread_attributes(self, kinds: tuple[str, ...]) -> dict[str, list[str]]:
        unread = defaultdict(list)
        for table in self.arrays:
            for kind in kinds:
                attribute = table.removeprefix(f"{kind}_").removeprefix("t_")
                is_attribute = table.startswith(f"{kind}_") and not table.endswith("_i")
                if is_attribute and table not in self._read and not IRRELEVANT.fullmatch(attribute):
                    unread[kind].append(attribute)
        return unread


@dataclass(frozen=True)
class Component:
    network: PypsaFile
    kind: str
    name: str

    def get(self, attribute: str, default: Any = None) -> Any:
        found = self.network.lookup(f"{self.kind}_{attribute}", f"{self.kind}_i", self.name)
        value = None if found is None else found.item()
        if isinstance(value, str) and not TEXT.fullmatch(attribute):
            raise self.error(attribute, f"{quoted(value)} is not a number")
        return default if value is None or (isinstance(value, float) and math.isnan(value)) else value

    def error(self, attribute: str, cause: str) -> InputError:
        file = self.network.file
        if file.is_dir():
            row = self.network.names(self.kind).index(self.name) + 2
            return InputError(Problem(cause, file / f"{self.kind}.csv", row, attribute))
        return InputError(Problem(f"{attribute} of {quoted(self.name)} in {self.kind}: {cause}", file))

    def series(self, attribute: str, default: float) -> np.ndarray:
        """The attribute at each of the network's `times`, whether it varies or not."""
        table = f"{self.kind}_t_{attribute}"
        constant = float(self.get(attribute, default))
        values = self.network.lookup(table, f"{table}_i", self.name)
        values = np.full(len(self.network.snapshots), constant) if values is None else values
        return np.repeat(np.where(np.isnan(values), constant, values), math.ceil(self.network.step_h))

    def capacity_mw(self, attribute: str = "p_nom") -> float:
        """The optimised capacity, in a network whose expansion was solved."""
        built_mw = self.get(attribute, 0)
        is_extendable = self.get(f"{attribute}_extendable", False)
        return float(
            max(self.get(f"{attribute}_opt", 0), 0) if is_extendable and self._is_solved(attribute) else built_mw
        )

    def _is_solved(self, attribute: str) -> bool:
        return f"{self.kind}_{attribute}_opt" in self.network.arrays
