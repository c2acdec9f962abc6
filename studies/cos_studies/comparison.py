"""Scenarios beside a baseline, with what must be known before trusting the differences."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

from cos_etl.errors import InputError
from cos_studies.published.scenarios import chosen_scenarios, live_records

_Summary = dict[str, Any]

_SUMMARIES = """
    SELECT
        summary.*,
        wind_available_mwh + solar_available_mwh AS available_mwh,
        wind_mwh + solar_mwh AS used_mwh,
        unserved_mwh + unserved_heat_mwh AS all_unserved_mwh,
        (SELECT coalesce(avg(gap), 0) FROM windows WHERE windows.scenario = summary.scenario) AS mean_gap
    FROM summary
"""
_YEAR_H = 8760
_NAMES_IN_A_NOTE = 6


@dataclass(frozen=True)
class Comparison:
    """`table` has a row for each scenario, the baseline's first."""

    baseline: str
    table: pl.DataFrame
    notes: tuple[str, ...]


def compare(
    database: DuckDBPyConnection, scenarios: Sequence[str] = (), baseline: str | None = None, strict: bool = True
) -> Comparison:
    """By default every scenario, beside `base`. With no `base`, the first is the baseline.

    A scenario with other hours or another currency gets no differences. If it was named and `strict`, it is refused.
    """
    names = chosen_scenarios(database, scenarios)
    records = live_records(database)
    (baseline,) = chosen_scenarios(database, [baseline or ("base" if "base" in records else names[0])])
    others = [name for name in names if name != baseline]
    summaries = {
        row["scenario"]: row | {"record": records[row["scenario"]]} for row in database.sql(_SUMMARIES).pl().to_dicts()
    }
    base = summaries[baseline]

    comparable, remarks = [baseline], defaultdict(list)
    for name in [baseline, *others]:
        if summaries[name]["audit_violations"]:
            remarks["the audit failed, so do not use the results."].append(name)
    for name in others:
        obstacle = _obstacle(summaries[name], base)
        if obstacle and scenarios and strict:
            raise InputError(f"{name} cannot be compared with {baseline}: {obstacle}")
        if not obstacle:
            comparable.append(name)
        for remark in [f"not compared, as {obstacle}"] if obstacle else _remarks(summaries[name], base):
            remarks[remark].append(name)

    query = files(__package__).joinpath("comparison.sql").read_text(encoding="utf-8")
    parameters = {"baseline": baseline, "scenarios": [baseline, *others], "comparable": comparable}
    table = database.sql(query, params=parameters).pl()
    notes = [f"{_listed(concerned)}: {remark}" for remark, concerned in remarks.items()]
    if base["hours"] < _YEAR_H and table["investment_cost_change"].abs().sum():
        notes.append(
            f"Capital costs are shared out by the hour, and {_hours(base)} may not be typical of a "
            "year: a heat store, for one, earns only in winter."
        )
    return Comparison(baseline, table, tuple(notes))


def _obstacle(own: _Summary, base: _Summary) -> str | None:
    if _period(own) != _period(base) or own["record"].months != base["record"].months:
        return f"it covers {_period(own)}, and the baseline {_period(base)}. Run both over the same months."
    if own["currency"] != base["currency"]:
        return f"its costs are in {own['currency']}, and the baseline's in {base['currency']}."
    return None


def _hours(summary: _Summary) -> str:
    return f"{summary['hours']:,} hour{'s' * (summary['hours'] != 1)}"


def _period(summary: _Summary) -> str:
    first, last = (f"{summary[hour]:%Y-%m-%d %H:%M}" for hour in ("first_hour", "last_hour"))
    return f"{_hours(summary)} from {first} to {last}"


def _remarks(own: _Summary, base: _Summary) -> Iterator[str]:
    def differs(*columns: str) -> bool:
        return any(not math.isclose(own[name], base[name], rel_tol=1e-6, abs_tol=1e-3) for name in columns)

    if own["record"].case_source != base["record"].case_source:
        yield "from another case than the baseline."
    if own["record"].code_sha256 != base["record"].code_sha256:
        yield "made by another version of cosf than the baseline. Run both again."
    if (own["method"], own["objective"]) != (base["method"], base["objective"]):
        yield "solved by another method or objective than the baseline, which is part of the difference."
    if own["weather_source"] != base["weather_source"]:
        yield "the weather is not the baseline's."
    if differs("available_mwh"):
        yield (
            "the wind and solar on offer is not the baseline's, so what is recovered is the change in the energy "
            "used, and not the fall in curtailment."
        )
    if differs("load_mwh", "heat_load_mwh"):
        yield "the load or heat load is not the baseline's, which changes cost and CO2 by itself."
    if differs("all_unserved_mwh"):
        yield "unserved load or heat differs from the baseline's, and the costs put no price on it."
    if own["hydro_spilled_mwh"] - base["hydro_spilled_mwh"] > 0.1 * (own["used_mwh"] - base["used_mwh"]) > 0:
        yield "over a tenth of the energy recovered is offset by water that is spilled."
    if not differs("investment_cost"):
        yield "no capital cost is stated beyond the baseline's, so the net cost is that of operation alone."
    minimised, word = ("co2_t", "CO2") if base["objective"] == "co2" else ("total_cost", "operating cost")
    if differs(minimised) and abs(own[minimised] - base[minimised]) < base["mean_gap"] * base[minimised]:
        yield (
            f"the change in {word} is smaller than the solver's mean gap of {base['mean_gap']:.2%}, "
            "and may be noise. A lower solve.gap would tell."
        )


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_IN_A_NOTE
    return ", ".join(names[:_NAMES_IN_A_NOTE]) + (f" and {more} more" if more > 0 else "")
