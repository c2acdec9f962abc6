"""The answer, in a few sentences and figures."""

from cos_report.blocks import Notes, Section, Tile, Tiles
from cos_report.charts.causes import describe
from cos_report.numbers import count, energy, mass, money_scale, number, percent
from cos_report.results import Results
from cos_report.sections.causes import by_cause

_WORST_ZONE = """
    SELECT zone, sum(curtailed_wind_mwh + curtailed_solar_mwh) AS curtailed_mwh
    FROM zone_monthly WHERE scenario = $scenario GROUP BY zone ORDER BY curtailed_mwh DESC, zone
"""
_TESTS = """
    SELECT count(*), median(abs(relative_error)), max(abs(relative_error)) FROM validation
    WHERE scenario = $scenario AND role = 'test' AND relative_error NOT NULL
"""


def section(results: Results) -> Section | None:
    if not results.has("summary"):
        return None
    summary = results.summary
    alarms = []
    if summary["audit_violations"]:
        alarms.append("The audit failed: do not use these results. See “Solver and audit”.")
    if summary["shortfall_hours"]:
        hours = count(summary["shortfall_hours"], "hour")
        alarms.append(f"A balance, reserve or limit could not be met in {hours}. See “Solver and audit”.")
    return Section(
        "Headline figures",
        [Notes(alarms, are_warnings=True), _finding(results), Tiles(_tiles(results)), *_evidence(results)],
    )


def _finding(results: Results) -> str:
    summary = results.summary
    first, last = (f"{summary[hour].day} {summary[hour]:%b %Y}" for hour in ("first_hour", "last_hour"))
    period = f"In {count(summary['hours'], 'simulated hour')} between {first} and {last}"
    on_offer_mwh = summary["wind_available_mwh"] + summary["solar_available_mwh"]
    if not on_offer_mwh:
        return f"{period}, no wind or solar energy is on offer."
    taken = f"{period}, the grid takes {{}} of the {energy(on_offer_mwh)} of wind and solar energy on offer."
    if not results.has("curtailment_causes"):
        return taken.format("all")
    cause, _, share = by_cause(results).row(0)
    text = taken.format(percent(1 - summary["curtailed_share"]))
    text += f" The largest cause of curtailment is {describe(cause).phrase}, with {percent(share, decimals=0)} of it."
    zones = results.frame(_WORST_ZONE)
    if len(zones) > 1:
        zone, curtailed_mwh = zones.row(0)
        text += f" {zone} curtails most: {percent(curtailed_mwh / summary['curtailed_mwh'], decimals=0)} of the total."
    return text


def _evidence(results: Results) -> list[str]:
    """How far to trust the figures belongs beside them."""
    tests, median, worst = results.frame(_TESTS).row(0)
    if not tests:
        return []
    errors = f"the median error is {percent(median, decimals=0)} and the largest {percent(worst, decimals=0)}"
    return [f"Against {count(tests, 'published test statistic')}, {errors}. See “Against statistics”."]


def _tiles(results: Results) -> list[Tile]:
    summary = results.summary
    tiles = []
    for technology in ("wind", "solar"):
        if on_offer_mwh := summary[f"{technology}_available_mwh"]:
            curtailed_mwh = summary[f"curtailed_{technology}_mwh"]
            detail = f"{energy(curtailed_mwh)} of {energy(on_offer_mwh)}"
            tiles.append(Tile(f"{technology.capitalize()} curtailed", percent(curtailed_mwh / on_offer_mwh), detail))
    used_mwh = summary["wind_mwh"] + summary["solar_mwh"]
    generated_mwh = used_mwh + summary["hydro_mwh"] + summary["thermal_mwh"]
    if used_mwh:
        tiles.append(
            Tile("Wind and solar used", energy(used_mwh), f"{percent(used_mwh / generated_mwh)} of generation")
        )
    scale = money_scale(summary["total_cost"], results.currency)
    heat = "from power and heat" if summary["heat_load_mwh"] else ""
    traded = ", with purchases less sales" if results.has("market_hourly") else ""
    return [
        *tiles,
        Tile("Load", energy(summary["load_mwh"]), f"{number(summary['unserved_mwh'])} MWh unserved"),
        Tile("Operating cost", scale.figure(summary["total_cost"]), scale.unit + traded),
        Tile("CO2", mass(summary["co2_t"]), heat),
    ]
