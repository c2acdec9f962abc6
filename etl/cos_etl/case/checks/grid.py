"""Columns of the power system's tables that must agree with each other."""

from collections.abc import Iterator

from cos_etl.case.checks.doubts import Finding, doubt
from cos_etl.errors import Problem
from cos_etl.schema.settings import Time
from cos_etl.tables.layout import HOUR
from cos_etl.tables.names import quoted
from cos_etl.tables.periods import months_between, span
from cos_etl.tables.rows import Row, Tables, grouped, whole

# Table, a column, and the column that it must not exceed.
AT_MOST = (
    ("units", "min_mw", "max_mw"),
    ("units", "fixed_output_mw", "max_mw"),
    ("hydro", "min_mw", "capacity_mw"),
    ("storage", "initial_mwh", "energy_mwh"),
    ("storage", "final_mwh", "energy_mwh"),
    ("hydro", "initial_mwh", "reservoir_mwh"),
    ("hydro", "final_mwh", "reservoir_mwh"),
)
# A month's water can exceed what the turbines can use, but hardly by this factor.
MOST_SPILL = 10


def orders(tables: Tables) -> Iterator[Problem]:
    for table, low, high in AT_MOST:
        for row in whole(tables[table]):
            if None not in (row[low], row[high]) and row[low] > row[high]:
                yield row.problem(low, f"{row[low]:g} is above {high}, {row[high]:g}")
    for table in ("units", "sites", "outages"):
        for row in whole(tables[table]):
            if row["start"] and row["end"] and row["end"] <= row["start"]:
                yield row.problem("end", "must be after start")


def connections(tables: Tables, unread: set[str]) -> Iterator[Finding]:
    for tie in whole(tables["ties"]):
        if tie["from_zone"] == tie["to_zone"]:
            yield tie.problem("to_zone", "is the same zone as from_zone")
    for store in whole(tables["storage"]):
        place = "city" if store["kind"] == "heat" else "zone"
        if store[place] is None:
            yield store.problem(place, f"a store of kind {store['kind']} needs a {place}")
    if "sites" in unread or len(whole(tables["sites"])) < len(tables["sites"]):
        return
    with_sites = {(site["zone"], site["technology"]) for site in tables["sites"]}
    sizes = {"capacity": "capacity_mw", "monthly_yields": "full_load_h", "energy_targets": "available_mwh"}
    for table, column in sizes.items():
        for row in whole(tables[table]):
            if row[column] and (row["zone"], row["technology"]) not in with_sites:
                cause = f"would be ignored, as {quoted(row['zone'])} has no {row['technology']} site"
                yield doubt(table, row, "technology", cause)


def captive_loads(tables: Tables, unread: set[str]) -> Iterator[Finding]:
    if "units" in unread or len(whole(tables["units"])) < len(tables["units"]):
        return
    supplied = {unit["zone"] for unit in tables["units"] if unit["fixed_output_mw"] and unit["chp"] == "none"}
    for row in whole(tables["captive_loads"]):
        if row["zone"] not in supplied:
            cause = f"would be ignored, as {quoted(row['zone'])} has no unit with a fixed_output_mw and no CHP"
            yield doubt("captive_loads", row, "zone", cause)


def shares(tables: Tables) -> Iterator[Problem]:
    for row in whole(tables["statistics"]):
        if row["quantity"].endswith("_share") and not 0 <= row["published"] <= 1:
            yield row.problem("published", f"{row['published']:g} is no share from 0 to 1; write 28% as 0.28")


def levels(tables: Tables) -> Iterator[Problem]:
    for plant in whole(tables["hydro"]):
        if plant["reservoir_mwh"] is None:
            for column in ("initial_mwh", "final_mwh"):
                if plant[column]:
                    yield plant.problem(column, "is a reservoir's level, so the plant needs a reservoir_mwh")
        for column in ("reservoir_mwh", "ramp_mw_per_h") if plant["must_take"] else ():
            if plant[column] is not None:
                yield plant.problem(column, "cannot apply with must_take, which makes the output follow the inflow")
    for store in whole(tables["storage"]):
        if store["cyclic"] and store["initial_mwh"] and store["final_mwh"] not in (None, store["initial_mwh"]):
            yield store.problem("final_mwh", f"a cyclic store ends at its initial_mwh, {store['initial_mwh']:g}")


def load_targets(tables: Tables) -> Iterator[Problem]:
    flat = {zone["zone"] for zone in tables["zones"] if zone["load_series"] is None}
    for target in whole(tables["load_targets"]):
        start, end = span(target["period"])
        energy_mwh, peak_mw = target["energy_mwh"], target["peak_mw"]
        if energy_mwh is None and peak_mw is None:
            yield target.problem("energy_mwh", "needs an energy, a peak or both")
        elif target["zone"] in flat:
            yield target.problem("zone", f"{quoted(target['zone'])} has no load_series to scale")
        elif energy_mwh and peak_mw is not None and (mean_mw := energy_mwh / ((end - start) / HOUR)) > peak_mw:
            yield target.problem("peak_mw", f"{peak_mw:g} is below the mean load that energy_mwh gives, {mean_mw:g}")


def hydro(tables: Tables, time: Time, unread: set[str]) -> Iterator[Finding]:
    budgets = grouped(tables["hydro_energy"], "plant")
    for plant in whole(tables["hydro"]):
        rows = budgets.get(plant["plant"], [])
        if plant["inflow_series"] and rows and "inflow_series" not in plant.changed_by:
            yield plant.problem("inflow_series", "the plant also has rows in hydro_energy; keep one of the two")
        elif not plant["inflow_series"] and "hydro_energy" not in unread and rows == whole(rows):
            yield from _missing_months(plant, {row["month"] for row in rows}, time)
        for row in whole(rows):
            capacity_mw = plant["capacity_mw"] if row["capacity_mw"] is None else row["capacity_mw"]
            if 0 < MOST_SPILL * capacity_mw * 31 * 24 < row["energy_mwh"]:
                cause = f"is over {MOST_SPILL} times what {capacity_mw:g} MW can make in a month, and looks like kWh"
                yield doubt("hydro_energy", row, "energy_mwh", cause)


def _missing_months(plant: Row, given: set[str], time: Time) -> Iterator[Problem]:
    months = months_between(time.start, time.end - HOUR if time.end else time.start)
    missing = [f"{month:%Y-%m}" for month in months if not {f"{month:%Y-%m}", str(month.month)} & given]
    if missing:
        more = f" and {len(missing) - 1} more months" if len(missing) > 1 else ""
        yield plant.problem("plant", f"needs an inflow_series, or a row in hydro_energy for {missing[0]}{more}")
