"""Supply and demand in every hour."""

from collections.abc import Sequence

import plotly.graph_objects as go

from cos_report.results import Results
from cos_report.span import Span
from cos_report.style import COLOURS
from cos_report.timeline import Timeline

_BALANCE = """
    WITH chp AS (
        SELECT time, sum(chp_power_mw) AS power_mw
        FROM city_hourly WHERE scenario = $scenario AND list_contains($zones, zone) GROUP BY time
    )
    SELECT
        time,
        coalesce(any_value(chp.power_mw), 0) AS chp,
        sum(thermal_mw) - coalesce(any_value(chp.power_mw), 0) AS thermal,
        sum(hydro_mw) AS hydro,
        sum(wind_mw) AS wind,
        sum(solar_mw) AS solar,
        sum(storage_discharge_mw) AS discharge,
        greatest(sum(net_import_mw), 0) AS imported,
        sum(unserved_mw) AS unserved,
        sum(curtailed_wind_mw + curtailed_solar_mw) AS curtailed,
        least(sum(net_import_mw), 0) AS exported,
        -sum(storage_charge_mw) AS charge,
        -sum(electric_heating_mw) AS heating,
        -sum(surplus_mw) AS surplus,
        -sum({flexible_mw}) AS flexible,
        sum(load_mw) AS load
    FROM zone_hourly LEFT JOIN chp USING (time)
    WHERE scenario = $scenario AND list_contains($zones, zone)
    GROUP BY time ORDER BY time
"""


def balance_chart(results: Results, zones: Sequence[str], span: Span) -> go.Figure:
    # Results of the first release lack the column.
    query = _BALANCE.format(flexible_mw="flexible_load_mw" if results.has("flexible_load_hourly") else "0::DOUBLE")
    hours = Timeline(span.rows_of(results.frame(query, zones=zones)))
    traces = [
        hours.area("chp", "CHP", COLOURS["chp"]),
        hours.area("thermal", "Other thermal" if results.has("cities") else "Thermal", COLOURS["thermal"]),
        hours.area("hydro", "Hydro", COLOURS["hydro"]),
        hours.area("imported", "Net import", COLOURS["trade"], "."),
        hours.area("discharge", "From storage", COLOURS["storage"]),
        hours.area("wind", "Wind", COLOURS["wind"]),
        hours.area("solar", "Solar", COLOURS["solar"]),
        hours.area("unserved", "Unserved", COLOURS["ink"], "x"),
        hours.area("curtailed", "Curtailed", COLOURS["curtailed"], "/"),
        hours.area("exported", "Net export", COLOURS["trade"], "-", stack="down"),
        hours.area("charge", "Into storage", COLOURS["storage"], "\\", stack="down"),
        hours.area("heating", "Electric heating", COLOURS["heat"], stack="down"),
        hours.area("flexible", "Flexible load", COLOURS["flexible"], "|", stack="down"),
        hours.area("surplus", "Surplus", COLOURS["ink"], "+", stack="down"),
        hours.line("load", "Load", COLOURS["ink"]),
    ]
    return hours.figure(traces, "Power, MW", focus="curtailed")
