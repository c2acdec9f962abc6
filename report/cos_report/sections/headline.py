"""The sentences and figures that open the report and a notebook's card."""

from cos_report.blocks import Notes, Tile, Tiles
from cos_report.charts.causes import describe
from cos_report.numbers import count, energy, mass, money_scale, number, percent
from cos_report.results import Results
from cos_report.sections.causes import by_cause
from cos_report.span import all_hours

_WORST_ZONE = """
    SELECT zone, sum(curtailed_wind_mwh + curtailed_solar_mwh) AS curtailed_mwh
    FROM zone_monthly WHERE scenario = $scenario GROUP BY zone ORDER BY curtailed_mwh DESC, zone
"""
_TESTS = """
    SELECT count(*), median(abs(relative_error)), max(abs(relative_error)) FROM validation
    WHERE scenario = $scenario AND role = 'test' AND relative_error NOT NULL
"""


def alarms(results: Results) -> Notes:
    summary, found = results.summary, []
    if summary["audit_violations"]:
        found.append("The audit failed: do not use these results. See “Solver and audit”.")
    if summary["shortfall_hours"]:
        hours = count(summary["shortfall_hours"], "hour")
        found.append(f"A balance, reserve or limit could not be met in {hours}. See “Solver and audit”.")
    return Notes(found, are_warnings=True)


def on_offer_mwh(results: Results) -> float:
    return results.summary["wind_available_mwh"] + results.summary["solar_available_mwh"]


def how_much(results: Results) -> str:
    summary = results.summary
    period = f"In {count(summary['hours'], 'simulated hour')} ({all_hours(results)})"
    if not on_offer_mwh(results):
        return f"{period}, no wind or solar energy is on offer."
    taken = f"{period}, the grid takes {{}} of the {energy(on_offer_mwh(results))} of wind and solar energy on offer."
    if not results.has("curtailment_causes"):
        return taken.format("all")
    text = taken.format(percent(1 - summary["curtailed_share"]))
    text += f" The other {energy(summary['curtailed_mwh'])} is curtailed"
    zones = results.frame(_WORST_ZONE)
    if len(zones) > 1:
        zone, curtailed_mwh = zones.row(0)
        text += f", {percent(curtailed_mwh / summary['curtailed_mwh'], decimals=0)} of it in {zone}"
    return f"{text}."


def what_was_running(results: Results) -> str:
    cause, _, share = by_cause(results).row(0)
    return f"By what was running, the largest part, {percent(share, decimals=0)}, goes to {describe(cause).phrase}."


def evidence(results: Results) -> list[str]:
    """How far to trust the figures belongs beside them."""
    tests, median, worst = results.frame(_TESTS).row(0)
    if not tests:
        return []
    errors = f"the median error is {percent(median, decimals=0)} and the largest {percent(worst, decimals=0)}"
    return [f"Against {count(tests, 'published test statistic')}, {errors}. See “Against statistics”."]


def tiles(results: Results) -> Tiles:
    summary = results.summary
    found = []
    for technology in ("wind", "solar"):
        if available_mwh := summary[f"{technology}_available_mwh"]:
            curtailed_mwh = summary[f"curtailed_{technology}_mwh"]
            detail = f"{energy(curtailed_mwh)} of {energy(available_mwh)}"
            found.append(Tile(f"{technology.capitalize()} curtailed", percent(curtailed_mwh / available_mwh), detail))
    used_mwh = summary["wind_mwh"] + summary["solar_mwh"]
    generated_mwh = used_mwh + summary["hydro_mwh"] + summary["thermal_mwh"]
    if used_mwh:
        found.append(
            Tile("Wind and solar used", energy(used_mwh), f"{percent(used_mwh / generated_mwh)} of generation")
        )
    scale = money_scale(summary["total_cost"], results.currency)
    heat = "from power and heat" if summary["heat_load_mwh"] else ""
    traded = ", with purchases less sales" if results.has("market_hourly") else ""
    found += [
        Tile("Load", energy(summary["load_mwh"]), f"{number(summary['unserved_mwh'])} MWh unserved"),
        Tile("Operating cost", scale.figure(summary["total_cost"]), scale.unit + traded),
        Tile("CO2", mass(summary["co2_t"]), heat),
    ]
    return Tiles(found)
