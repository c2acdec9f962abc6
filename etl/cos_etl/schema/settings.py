"""What `case.toml` may hold. A relative path starts at the `case.toml` that states it."""

from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from cos_etl.schema.plan_settings import Plan
from cos_etl.schema.weather_settings import Geography, Weather
from cos_solver.options import Penalties, Section, SolveOptions

FORMAT_VERSION = 1


class Time(Section):
    """The simulated hours. Results are hour-beginning in the zone's standard time, which has no clock changes."""

    zone: str = "UTC"
    """An IANA name such as `Asia/Shanghai`, or an offset such as `+08:00`."""
    start: datetime
    """The first hour."""
    end: datetime | None = None
    """The first hour that is not simulated. Without it the case runs as far as its weather does."""


class FileForm(Section):
    """How to read a file. Needed only where the file itself leaves doubt, and then a message says so."""

    sheet: str | None = None
    """The sheet of a workbook. Default: the one named after the table or file, or the only one with its headers."""
    encoding: str | None = None
    """The encoding of a text file, such as `cp1251` or `big5`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, which decides what `1.234` and `1,234` mean."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether `01/02/2015` has the day or the month first."""


class TableSource(FileForm):
    """`[tables.NAME]`: where a table is, and how to read it."""

    file: Path | None = None
    """The file. Default: `NAME.csv`, `.xlsx` or `.parquet` beside `case.toml`, or the workbook with a sheet `NAME`."""
    columns: dict[str, str] = {}
    """Our column name = the file's header. With a mapping, unknown columns are ignored, with a note."""


class SeriesSource(FileForm):
    """`[series.NAME]`: a file of series, one per column, besides `series.csv` and the files in `series/`.

    Rows are placed by a `time` column, by `hour` of the year, by `month`, `day` and `hour`, by `month` and `hour` for
    a typical day, or by `month` alone.
    """

    file: Path
    """The file."""
    columns: dict[str, str] = {}
    """Series name (or `time`, `hour`, ...) = the file's header. Once a series is mapped, other columns are ignored."""
    where: dict[str, str | int] = {}
    """The file's header = a value. Only such rows are read, as for one station of many."""
    factor: float = 1
    """Multiplies every value: 0.001 turns kW into MW. With a factor, the prefix of a stated unit is not applied."""
    unit: Literal["W", "kW", "MW", "GW", "Wh", "kWh", "MWh", "GWh"] | None = None
    """Of its power, or its energy in each row's interval. Default: what the header or the lines above it say, or MW."""
    time_zone: str | None = None
    """The zone of its times. Default: what the time's header or the lines above it say, or else the case's."""
    stamp: Literal["start", "end"] | None = None
    """Which end of its interval a row names. Default: the start, unless hours run 1–24 or the header says end."""
    align: Literal["exact", "calendar"] = "exact"
    """`calendar` takes another year's values by month, day and hour; a missing 29 February repeats the 28th."""
    sums: dict[str, dict[str, float]] = {}
    """Further series: name = `{ header = factor, ... }`, the sum of those columns times their factors."""
    interpolate_h: int = Field(0, ge=0, le=744)
    """Gaps of up to this many hours are bridged by a straight line."""


class Rules(Section):
    """Operating rules for the whole fleet. Each one that is set replaces what the tables say, before any edit."""

    min_output_share: float | None = Field(None, ge=0, le=1)
    """Minimum output of dispatchable units, over their maximum."""
    min_time_h: int | None = Field(None, ge=1, le=336)
    """Minimum up and down time of dispatchable units."""
    fixed_output_share: float | None = Field(None, ge=0, le=1)
    """Output of the units that have a fixed output, over their maximum."""
    hydro_band_share: float | None = Field(None, ge=0)
    """How far hydro may leave its monthly mean."""
    tie_band_share: float | None = Field(None, ge=0, le=2)
    """How far a scheduled tie may leave its schedule, over its larger limit."""
    chp_share: float | None = Field(None, ge=0, le=1)
    """Share of each city's heat load that CHP serves before the boilers do."""
    credible_share: float | None = Field(None, ge=0, le=1)
    """Share of wind and solar output that counts as firm capacity, in the zones that hold upward reserve."""


class Scale(Section):
    """Factors on the whole case, applied after any scaling to targets."""

    wind: float = Field(1, ge=0)
    """Wind capacity."""
    solar: float = Field(1, ge=0)
    """Solar capacity."""
    load: float = Field(1, ge=0)
    """Power load."""
    heat: float = Field(1, ge=0)
    """Heat load."""


class Economics(Section):
    """Money."""

    currency: str = "USD"
    """A label for every amount of money."""
    co2_price_per_t: float = Field(0, ge=0)
    """Steers dispatch, and is reported as `co2_cost` beside `total_cost`."""
    co2_price_series: str | None = None
    """Names a series of the CO2 price per tonne, by hour or by month. It is added to `co2_price_per_t`."""
    discount_rate: float = Field(0.07, ge=0, le=1)
    """Turns capital costs into yearly ones."""


class Reserve(Section):
    """What counts as reserve."""

    within_ramp: bool = False
    """A unit's upward reserve must also fit its ramp, start and shutdown limits."""


class Forecast(Section):
    """What the operator knows the day before.

    A forecast is generated for the wind, solar or load of each zone that names none, if its error is stated here. A
    case that names no forecast and states no error gets 0.15 for wind and 0.2 for solar.
    """

    mode: Literal["perfect", "day_ahead"] = "perfect"
    """`day_ahead` commits slow units on the forecast, and then dispatches on what happened."""
    wind_error_share: float | None = Field(None, ge=0, le=1)
    """Standard deviation of a generated forecast's error, over capacity, before it is cut to 0 and to capacity."""
    solar_error_share: float | None = Field(None, ge=0, le=1)
    """The same, over the power available."""
    load_error_share: float | None = Field(None, ge=0, le=1)
    """The same, over the load."""
    persistence: float = Field(0.9, ge=0, lt=1)
    """Correlation of a generated error with that of the hour before."""
    correlation: float = Field(0.5, ge=0, le=1)
    """Correlation of a generated error with that of another zone."""


class Network(Section):
    """The flow over `branches`."""

    security: Literal["none", "n-1"] = "none"
    """`n-1`: flows must also fit after any one AC outage that does not split the grid, with no change of dispatch."""


class Explain(Section):
    """What `cosf explain` aims for."""

    target_share: float = Field(0.05, ge=0, le=1)
    """The share of wind and solar energy that its package of remedies may leave curtailed."""
    room_loss_share: float = Field(0.25, gt=0, lt=1)
    """A zone has room for more wind or solar until the next MW loses this share of its energy."""
    confirm: int = Field(3, ge=1, le=100)
    """How many remedies of a long or large case are simulated in full."""
    currency_per_eur: float | None = Field(None, gt=0)
    """Converts the default costs. Default: a rough rate for `economics.currency`, if it is a common one."""


class Checks(Section):
    """Input that looks like a mistake is refused, unless it is accepted here."""

    accept: tuple[str, ...] = ()
    """Columns whose unusual values are meant, as `units.max_mw`. The refusal gives the name to put here."""


class Edit(Section):
    """`[[edits]]`: a change to a table, made after the rules, in the order written."""

    table: str
    """The table."""
    where: dict[str, Any] = {}
    """Column = a value or a list of values. Default: every row."""
    set: dict[str, Any] = {}
    """Column = its new value."""
    multiply: dict[str, float] = {}
    """Column = a factor on its value."""
    remove: bool = False
    """Drop the rows."""
    add: list[dict[str, Any]] = []
    """New rows."""


class Settings(Section):
    """The top level."""

    format: int = FORMAT_VERSION
    """The version of the case format."""
    name: str = ""
    """A title. Default: the folder's name."""
    description: str = ""
    """Shown with the results."""
    extends: str | None = None
    """A folder or built-in case. Its settings are merged under these, and its tables serve where this has none."""
    seed: int = Field(0, ge=0)
    """Seeds forced outages, and generated weather and forecasts."""
    time: Time
    solve: SolveOptions = SolveOptions()
    penalties: Penalties = Penalties()
    reserve: Reserve = Reserve()
    forecast: Forecast = Forecast()
    network: Network = Network()
    economics: Economics = Economics()
    rules: Rules = Rules()
    scale: Scale = Scale()
    weather: Weather = Weather()
    geography: Geography = Geography()
    plan: Plan = Plan()
    explain: Explain = Explain()
    checks: Checks = Checks()
    tables: dict[str, TableSource] = {}
    series: dict[str, SeriesSource] = {}
    edits: list[Edit] = []
    scenarios: dict[str, dict[str, Any]] = {}
    """`[scenarios.NAME]`: any of these settings, merged over the case's. Its edits follow the case's."""
