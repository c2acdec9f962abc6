"""A city's heat load, and the range of power that it leaves its CHP units (Liao et al., Fig. 9)."""

import plotly.graph_objects as go

from cos_report.blocks import Chart, Section, Table
from cos_report.numbers import energy, number, percent
from cos_report.results import Results
from cos_report.style import COLOURS
from cos_report.timeline import HOW_TO_ZOOM, Timeline

_CITIES = "FROM cities WHERE scenario = $scenario AND heat_load_mwh > 0 ORDER BY chp_heat_mwh DESC, city"
_HOURS = """
    SELECT *, -storage_charge_mw AS stored_mw FROM city_hourly WHERE scenario = $scenario AND city = $city ORDER BY time
"""
_FORTNIGHT = 14


def section(results: Results) -> Section | None:
    if not results.has("cities") or (cities := results.frame(_CITIES)).is_empty():
        return None

    def supply(city: str) -> go.Figure:
        hours = Timeline(results.frame(_HOURS, city=city))
        traces = [
            hours.area("chp_heat_mw", "CHP", COLOURS["thermal"]),
            hours.area("boiler_heat_mw", "Boilers", COLOURS["hydro"]),
            hours.area("electric_heat_mw", "Electric heating", COLOURS["heat"]),
            hours.area("storage_discharge_mw", "From storage", COLOURS["storage"], "."),
            hours.area("unserved_mw", "Unserved", COLOURS["ink"], "x"),
            hours.area("stored_mw", "Into storage", COLOURS["storage"], "\\", stack="down"),
            hours.line("heat_load_mw", "Heat load", COLOURS["ink"]),
        ]
        return hours.figure(traces, "Heat, MW", "heat_load_mw", _FORTNIGHT)

    def power_range(city: str) -> go.Figure:
        hours = Timeline(results.frame(_HOURS, city=city))
        traces = [
            hours.line("chp_min_power_mw", "Lowest possible", COLOURS["curtailed"]),
            hours.line(
                "chp_max_power_mw", "Highest possible", COLOURS["hydro"], "dash", fill="tonexty", fillcolor="#dcecf7"
            ),
            hours.line("chp_power_mw", "Output", COLOURS["ink"], "dot"),
        ]
        return hours.figure(traces, "Electric power, MW", "heat_load_mw", _FORTNIGHT)

    charts = [Chart("Heat load and its supply", supply, HOW_TO_ZOOM, "City", cities["city"].to_list(), height=340)]
    if with_chp := cities.filter(cities["chp_heat_mwh"] > 0)["city"].to_list():
        caption = "The shaded band is the range of the units that are on, at the heat that they make."
        charts.append(Chart("The power range of the city's CHP units", power_range, caption, "City", with_chp, 340))
    table = {
        "City": cities["city"].to_list(),
        "Zone": cities["zone"].to_list(),
        "Peak, MW": [number(mw) for mw in cities["peak_heat_load_mw"]],
        "Heat load": [energy(mwh) for mwh in cities["heat_load_mwh"]],
        "From CHP": [percent(share) for share in cities["chp_heat_mwh"] / cities["heat_load_mwh"]],
        f"Marginal value of heat, {results.price_unit} per MWh": [number(price) for price in cities["mean_heat_price"]],
    }
    return Section(
        "Heat and CHP",
        [
            "The more heat a CHP unit makes, the less it can turn its power down, so cold nights leave the least room "
            "for wind. Heat storage and electric heating are worth most where the marginal value of heat is highest.",
            *charts,
            Table.of(table, text_columns=2, caption="Every city's heat", folded=True),
        ],
    )
