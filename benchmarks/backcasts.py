"""Predictions beside what was measured: Kyushu, Ireland, Flensburg's heat load and a PV system in Golden.

`python -m benchmarks.backcasts kyushu-2020 heat` runs only those parts.
"""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection
from scipy.optimize import brentq

from benchmarks.common import SHARED_DATA, header, row
from cos_etl.profiles.heat_calibration import HeatModel, fit_heat, score
from cos_etl.profiles.heat_record import read_heat_record
from cos_etl.profiles.single_site import site_profile
from cos_report.numbers import MISSING, number, percent
from tests.support.simulate import simulate_case

CASES = Path(__file__).resolve().parents[1] / "tests" / "cases"
YEAR = pl.col("time").dt.year()
KYUSHU_THRESHOLD_MW = 50  # as in its backcasts.csv
_SCORES = """
    SELECT name, role, model, measured / 1e3, predicted / 1e3, total_error, monthly_error, hourly_error, hourly_r,
        hit_h, missed_h, false_h
    FROM backcast_scores
    WHERE model = 'simulated' OR quantity = 'curtailed'
    ORDER BY quantity <> 'curtailed', name, model = 'simulated' DESC
"""
# Means over all hours, and over those in which the record curtails more than 200 MW.
_BALANCE = """
    WITH parts AS (
        SELECT time, if(quantity = 'storage', 'pumping', name) AS part,
            if(quantity = 'storage', greatest(-measured, 0), measured) AS real_mw,
            if(quantity = 'storage', greatest(-simulated, 0), simulated) AS own_mw,
            time IN (SELECT time FROM backcast_hourly WHERE quantity = 'curtailed' AND measured > 200) AS curtails
        FROM backcast_hourly WHERE quantity <> 'curtailed'
    )
    SELECT part, avg(real_mw), avg(own_mw), avg(real_mw) FILTER (curtails), avg(own_mw) FILTER (curtails)
    FROM parts GROUP BY part ORDER BY part
"""


def grid(case: str, scenario: str, rival: Sequence[str] = ()) -> DuckDBPyConnection:
    results = simulate_case(CASES / case, scenario)
    header(
        "Measurement", "Role", "Model", "GWh or kt", "Predicted", "Error", "Monthly", "Hourly", "r", "Hit/missed/false"
    )
    for name, role, model, measured, predicted, *errors, r, hit, missed, false in results.sql(_SCORES).fetchall():
        figures = (number(measured), number(predicted), percent(errors[0], True), *map(percent, errors[1:]), number(r))
        row(name, role, model, *figures, f"{hit}/{missed}/{false}" if name == "curtailment" else "")
        if rival and model == "naive":
            row(name, role, "one floor", figures[0], *rival)
    months = results.sql("SELECT measured, simulated FROM backcast_monthly WHERE quantity = 'curtailed' ORDER BY month")
    pairs = (f"{measured / 1e3:.0f}/{simulated / 1e3:.0f}" for measured, simulated in months.fetchall())
    print("\nCurtailed by month, GWh, measured/simulated:", *pairs)
    causes = results.sql("SELECT cause, sum(curtailed_mwh) AS mwh FROM curtailment_causes GROUP BY 1 ORDER BY 2 DESC")
    print("Causes, GWh:", ", ".join(f"{cause} {mwh / 1e3:.0f}" for cause, mwh in causes.fetchall()))
    print(f"Audit findings: {len(results.table('audit_findings'))}. Shortfalls: {len(results.table('shortfalls'))}.\n")
    return results


def kyushu(year: int) -> None:
    results = grid("kyushu-record", "base" if year == 2019 else str(year), one_floor(year))
    header("Mean MW", "Measured", "Simulated", "Measured while curtailing", "Simulated")
    for part, *means in results.sql(_BALANCE).fetchall():
        row(part, *map(number, means))


def one_floor(year: int) -> list[str]:
    """The simplest rival: curtail whatever takes the net load below one floor, fitted to 2019's energy."""
    inputs, record = (
        pl.read_csv(SHARED_DATA / "kyushu" / name, try_parse_dates=True, infer_schema_length=None)
        for name in ("inputs.csv", "record.csv")
    )
    hours = inputs.join(record, on="time").select(
        "time",
        net=pl.col("demand_mw") - pl.sum_horizontal(inputs.drop("time", "demand_mw").columns),
        measured=pl.col("solar_curtailed_mw") + pl.col("wind_curtailed_mw"),
    )
    fitted = hours.filter(YEAR == 2019)
    floor_mw = brentq(lambda mw: ((mw - fitted["net"]).clip(0) - fitted["measured"]).sum(), -5000, 5000)
    own = hours.filter(year == YEAR).with_columns(rule=(floor_mw - pl.col("net")).clip(0))
    rule_mw, measured_mw = own["rule"].to_numpy(), own["measured"].to_numpy()
    is_called, is_real = rule_mw > KYUSHU_THRESHOLD_MW, measured_mw > KYUSHU_THRESHOLD_MW
    events = "/".join(str(each.sum()) for each in (is_called & is_real, ~is_called & is_real, is_called & ~is_real))
    if not measured_mw.any():
        return [number(rule_mw.sum() / 1e3), *[MISSING] * 4, events]
    hourly = score(rule_mw, measured_mw)
    months = own.group_by(pl.col("time").dt.month()).agg(pl.col("rule", "measured").sum())
    monthly = score(months["rule"].to_numpy(), months["measured"].to_numpy())
    errors = percent(hourly.energy_error, True), percent(monthly.hourly_error), percent(hourly.hourly_error)
    return [number(rule_mw.sum() / 1e3), *errors, number(hourly.correlation), events]


def heat() -> None:
    record = read_heat_record(SHARED_DATA / "flensburg" / "hourly_2014_2015.csv", None, print)
    years = record.hours.select(YEAR).to_series().to_numpy()
    measured = {year: np.where(years == year, record.measured_mw, np.nan) for year in (2014, 2015)}
    peak_mw = np.nanmax(measured[2014])
    threshold_c = brentq(lambda c: np.nansum(HeatModel(peak_mw, c).load_mw(record.hours) - measured[2014]), -60, 17)
    models = {"Eq. 6-7": HeatModel(peak_mw, threshold_c), "Fitted": fit_heat(record.hours, measured[2014])}
    header("Flensburg, fitted on 2014", "Year", "Energy", "Hourly error", "r", "Hours with no load")
    for name, model in models.items():
        load_mw = model.load_mw(record.hours)
        for year, measured_mw in measured.items():
            each, idle_h = score(load_mw, measured_mw), (load_mw[years == year] == 0).sum()
            row(
                name,
                year,
                percent(each.energy_error, True),
                percent(each.hourly_error),
                number(each.correlation),
                idle_h,
            )


def pv() -> None:
    """The system's rating is unknown, so its size is fitted on 2012."""
    files = sorted((SHARED_DATA / "golden_pv").glob("hourly_*.csv"))
    hours = pl.concat(pl.read_csv(file, try_parse_dates=True, infer_schema_length=None) for file in files)
    place, measured_kw = {"lat": 39.7406, "lon": -105.1775}, hours["ac_kw"].to_numpy()
    is_test = hours.select(YEAR == 2013).to_series().to_numpy()
    header("Golden, sized on 2012", "Energy in 2013", "Monthly error", "Hourly error", "r", "r by daylight")
    for method in ("default", "paper"):
        with TemporaryDirectory() as folder:
            hours.drop("ac_kw").with_columns(**place).write_csv(file := Path(folder, "weather.csv"))
            shape = site_profile(
                [file], method, technology="solar", tilt_deg=45, azimuth_deg=158, **place
            ).capacity_factor()
        is_fitted = ~is_test & np.isfinite(measured_kw)
        test = hours.with_columns(own=shape * measured_kw[is_fitted].sum() / shape[is_fitted].sum())
        test = test.filter(is_test).drop_nulls("ac_kw")
        months = test.group_by(pl.col("time").dt.month()).agg(pl.col("own", "ac_kw").sum())
        hourly, monthly, daylight = (
            score(each["own"].to_numpy(), each["ac_kw"].to_numpy())
            for each in (test, months, test.filter(pl.col("ghi_w_m2") > 0))
        )
        errors = percent(hourly.energy_error, True), percent(monthly.hourly_error), percent(hourly.hourly_error)
        row(method, *errors, number(hourly.correlation), number(daylight.correlation))


PARTS = {
    **{f"kyushu-{year}": partial(kyushu, year) for year in (2019, 2020, 2017)},
    "ireland": partial(grid, "ireland", "base"),
    "ireland-day-ahead": partial(grid, "ireland", "day-ahead"),
    "heat": heat,
    "pv": pv,
}


def main(*names: str) -> None:
    if unknown := set(names) - set(PARTS):
        sys.exit(f"Unknown part {', '.join(sorted(unknown))}. Choose from {', '.join(PARTS)}.")
    for name in names or PARTS:
        print(f"\n### {name}\n", flush=True)
        PARTS[name]()


if __name__ == "__main__":
    main(*sys.argv[1:])
