"""A case in memory, on its way from another format to a folder."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import tomlkit
from numpy.typing import ArrayLike

from cos_etl.case.locate import SETTINGS_FILE
from cos_etl.case.new_folder import new_case_folder
from cos_etl.schema.settings import FORMAT_VERSION
from cos_etl.schema.tables import TABLES

MMBTU_PER_TCE = 27.778  # a tonne of coal equivalent is 29.3076 GJ
LEFT_OUT = "Not carried over:"
_STAMP = "%Y-%m-%d %H:%M"


class Place(NamedTuple):
    """Where a plant is connected, as the columns of its row."""

    zone: str
    bus: str | None = None


@dataclass
class Draft:
    name: str
    times: list[datetime]  # of the series' rows
    settings: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    series: dict[str, np.ndarray] = field(default_factory=dict)
    # What the source holds that the case does not, or holds only roughly.
    left_out: list[str] = field(default_factory=list)

    @property
    def end(self) -> datetime:
        return self.times[-1].replace(minute=0, second=0) + timedelta(hours=1)

    def add(self, table: str, **row: Any) -> None:
        self.tables[table].append(row)

    def add_series(self, name: str, values: ArrayLike) -> str:
        self.series[name] = np.asarray(values, dtype=float)
        return name

    def add_site(
        self,
        name: str,
        place: Place,
        technology: str,
        capacity_mw: float,
        high_mw: np.ndarray,
        low_mw: np.ndarray,
        label: str | None = None,
    ) -> None:
        """A wind or solar site with this range of output in each hour."""
        capacity_mw = max(capacity_mw, float(high_mw.max()))
        must_take = bool(low_mw.any() and np.array_equal(low_mw, high_mw))
        has_minimum = low_mw.any() and not must_take
        self.add(
            "sites",
            site=name,
            **place._asdict(),
            technology=technology,
            capacity_mw=capacity_mw,
            profile_series=self.add_series(f"profile {name}", high_mw / (capacity_mw or 1)),
            minimum_series=self.add_series(f"minimum {name}", low_mw / capacity_mw) if has_minimum else None,
            must_take=must_take,
            **{"class": label},
        )

    def add_run_of_river(
        self, name: str, place: Place, capacity_mw: float, output_mw: np.ndarray, may_spill: bool = False
    ) -> None:
        self.add(
            "hydro",
            plant=name,
            **place._asdict(),
            capacity_mw=max(capacity_mw, float(output_mw.max())),
            inflow_series=self.add_series(f"inflow {name}", output_mw),
            must_take=not may_spill,
            reservoir_mwh=0.0 if may_spill else None,
            holds_reserve=False,
        )

    def leave_out(self, what: str, names: Iterable[str]) -> None:
        if names := list(names):
            more = f" and {len(names) - 5} more" if len(names) > 5 else ""
            self.left_out.append(f"{what}: {', '.join(names[:5])}{more}")


def hours_from(start: datetime, count: int) -> list[datetime]:
    return [start + timedelta(hours=hour) for hour in range(count)]


def write_draft(draft: Draft, folder: Path) -> None:
    document = {"format": FORMAT_VERSION, "name": draft.name, "time": {"start": draft.times[0], "end": draft.end}}
    heading = [LEFT_OUT, *(f"- {' '.join(line.split())}" for line in draft.left_out)] if draft.left_out else []
    text = "".join(f"# {line}\n" for line in heading) + tomlkit.dumps(document | draft.settings)
    with new_case_folder(folder) as staging:
        (staging / SETTINGS_FILE).write_text(text, encoding="utf-8")
        for name, rows in draft.tables.items():
            frame = pl.DataFrame(rows, infer_schema_length=None, strict=False)
            order = [*(column.name for column in TABLES[name].columns), "note"]
            filled = [column for column in order if column in frame.columns and frame[column].count()]
            # A row that started with the name `# 2` would be a comment.
            has_hash = frame[filled[0]].str.contains(r"^#(\D|$)").any()
            frame.select(filled[::-1] if has_hash else filled).write_csv(
                staging / f"{name}.csv", datetime_format=_STAMP
            )
        series = pl.DataFrame({"time": draft.times, **draft.series})
        series.write_csv(staging / "series.csv", datetime_format=_STAMP)
