"""A unit or boiler states its fuel in one way."""

from collections.abc import Iterator

from cos_etl.errors import Problem
from cos_etl.tables.rows import Row, Tables, whole

# Each way to state the fuel at full output, and the figure in it of a unit with no losses.
RATES = {"efficiency": 1.0, "heat_rate_gj_per_mwh": 3.6, "heat_rate_mmbtu_per_mwh": 3.6 / 1.05505585262}
# By table, groups of columns of which a row may have only one.
ALTERNATIVES = {
    "units": (
        (*RATES, "fuel_t_per_mwh"),
        (*RATES, "no_load_fuel_t_per_h"),
        ("start_fuel_t", "start_fuel_mwh"),
        ("shutdown_fuel_t", "shutdown_fuel_mwh"),
    ),
    "cost_curves": (("fuel_t_per_h", "fuel_mwh_per_h"),),
    "start_costs": (("fuel_t", "fuel_mwh"),),
    "cities": (("boiler_fuel_t_per_mwh", "boiler_efficiency"),),
}


def efficiency_problems(tables: Tables) -> Iterator[Problem]:
    for table, groups in ALTERNATIVES.items():
        for row in whole(tables[table]):
            for stated in ([column for column in group if row[column]] for group in groups):
                if len(stated) > 1:
                    yield row.problem(stated[1], f"the row also has {stated[0]}; state the fuel in one way only")
    curved = {point["unit"] for point in tables["cost_curves"]}
    for unit in whole(tables["units"]):
        rate = next((column for column in RATES if unit[column]), None)
        if rate and unit["unit"] in curved:
            yield unit.problem(rate, "would be replaced by the unit's rows in cost_curves; give those fuel_mwh_per_h")
        if unit["efficiency_at_min"]:
            yield from _part_load(unit, rate)


def _part_load(unit: Row, rate: str | None) -> Iterator[Problem]:
    if rate is None:
        yield unit.problem("efficiency_at_min", "needs an efficiency or a heat rate at full output")
        return
    efficiency = unit[rate] if rate == "efficiency" else RATES[rate] / unit[rate]
    least_mw, most_mw = unit["min_mw"] / unit["efficiency_at_min"], unit["max_mw"] / efficiency
    if not unit["min_mw"] and "min_mw" not in unit.changed_by:
        yield unit.problem("efficiency_at_min", "needs a min_mw above 0 to apply at")
    elif unit["min_mw"] < unit["max_mw"] and least_mw > most_mw:
        cause = f"the unit would burn more at min_mw than at max_mw: {least_mw:g} against {most_mw:g} MWh an hour"
        yield unit.problem("efficiency_at_min", cause)
