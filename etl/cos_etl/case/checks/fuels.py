"""A fuel has one measure and a price in every month, and what burns it counts it in that measure."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from cos_etl.case.checks.doubts import Finding, doubt
from cos_etl.case.checks.efficiency import RATES, efficiency_problems
from cos_etl.case.series import Series
from cos_etl.errors import Problem
from cos_etl.schema.settings import Time
from cos_etl.tables.layout import HOUR
from cos_etl.tables.names import listed, quoted
from cos_etl.tables.periods import months_between
from cos_etl.tables.rows import Row, Tables, grouped, whole

MWH_PER_TCE = 8.141
PER_MWH = {"mwh": 1.0, "gj": RATES["heat_rate_gj_per_mwh"], "mmbtu": RATES["heat_rate_mmbtu_per_mwh"]}
PRICES, FACTORS = (tuple(f"{stem}_per_{unit}" for unit in ("t", *PER_MWH)) for stem in ("price", "co2_t"))
# By table: the columns that burn tonnes, and those that burn energy.
BURNERS = {
    "units": (
        ("fuel_t_per_mwh", "no_load_fuel_t_per_h", "start_fuel_t", "shutdown_fuel_t"),
        (*RATES, "start_fuel_mwh", "shutdown_fuel_mwh"),
    ),
    "cost_curves": (("fuel_t_per_h",), ("fuel_mwh_per_h",)),
    "start_costs": (("fuel_t",), ("fuel_mwh",)),
    "cities": (("boiler_fuel_t_per_mwh",), ("boiler_efficiency",)),
}


@dataclass(frozen=True)
class Fuel:
    mwh_per_t: float = MWH_PER_TCE
    lowest_price_per_t: float = 0.0


@dataclass(frozen=True)
class _Cell:
    row: Row
    column: str
    is_energy: bool


def described(tables: Tables, series: dict[str, Series], time: Time) -> dict[str, Fuel]:
    burners, fuels = _burners(tables), {}
    for name, rows in grouped(whole(tables["fuels"]), "fuel").items():
        mwh_per_t = next((row["mwh_per_t"] for row in rows if row["mwh_per_t"]), MWH_PER_TCE)
        factors = [column for row in rows for column in _stated(row, FACTORS)]
        otherwise = "price_per_mwh" if any(cell.is_energy for cell in burners.get(name, [])) else "price_per_t"
        prices = []
        for row in rows:
            column = [*_stated(row, PRICES), *factors, otherwise][0]
            price = sum(row[each] for each in _stated(row, PRICES))
            if row["price_series"] in series:
                price += min(series[row["price_series"]].within(time)["value"], default=0)
            prices.append(price * _per_t(column, mwh_per_t))
        fuels[name] = Fuel(mwh_per_t, min(prices))
    return fuels


def fuel_problems(tables: Tables, time: Time) -> Iterator[Finding]:
    burners = _burners(tables)
    for cell in burners.get(None, []):
        if cell.is_energy:
            yield cell.row.problem(cell.column, "counts a fuel's energy, but no fuel is named for it to burn")
    for name, rows in grouped(tables["fuels"], "fuel").items():
        if rows == whole(rows):
            yield from _one_value_each(rows)
            yield from _one_measure(name, rows, burners.get(name, []))
            yield from _series_unit(rows, burners.get(name, []))
            yield from _every_month(name, rows, time)
    yield from efficiency_problems(tables)


def unburnt_fuels(tables: Tables) -> Iterator[str]:
    """Notes on units that escape their fuel's price or CO2. A fuel with neither is only a label."""
    burning = {cell.row.values.get("unit") for cells in _burners(tables).values() for cell in cells}
    costly = {row["fuel"] for row in tables["fuels"] if any(row[each] for each in (*PRICES, *FACTORS, "price_series"))}
    idle = [unit for unit in tables["units"] if unit["fuel"] in costly and unit["unit"] not in burning]
    for fuel, units in grouped(idle, "fuel").items():
        yield (
            f"These units name the fuel {quoted(fuel)} and burn none, so they pay nothing for it and emit no CO2: "
            f"{listed((unit['unit'] for unit in units), 5)}. Give each an efficiency, a heat rate or fuel_t_per_mwh."
        )


def _stated(row: Row, columns: Iterable[str]) -> list[str]:
    """A blank in a column of tonnes is read as 0, so there 0 says nothing."""
    return [column for column in columns if row[column] or (row[column] == 0 and not column.endswith("_per_t"))]


def _per_t(column: str, mwh_per_t: float) -> float:
    unit = column.rpartition("_")[2]
    return 1.0 if unit == "t" else mwh_per_t * PER_MWH[unit]


def _burners(tables: Tables) -> dict[str | None, list[_Cell]]:
    fuel_of = {unit["unit"]: unit["fuel"] for unit in whole(tables["units"])}
    cells: dict[str | None, list[_Cell]] = {}
    for table, (tonnes, energy) in BURNERS.items():
        for row in whole(tables[table]):
            fuel = row["boiler_fuel"] if table == "cities" else fuel_of.get(row["unit"], "")
            cells.setdefault(fuel, []).extend(_Cell(row, each, each in energy) for each in tonnes + energy if row[each])
    return cells


def _one_value_each(rows: list[Row]) -> Iterator[Problem]:
    for row in rows:
        for stated in (_stated(row, PRICES), _stated(row, FACTORS)):
            if len(stated) > 1:
                yield row.problem(stated[1], f"the row also has {stated[0]}; state it in one unit only")
    for columns in (FACTORS, ("mwh_per_t",)):
        values = [(row, column) for row in rows for column in _stated(row, columns)[:1]]
        for row, column in values[1:]:
            first, its = values[0]
            if (column, row[column]) != (its, first[its]):
                cause = f"differs from {its} = {first[its]:g} in row {first.number}; only a price can change by month"
                yield row.problem(column, cause)


def _one_measure(name: str, rows: list[Row], burners: list[_Cell]) -> Iterator[Problem]:
    if any(row["mwh_per_t"] for row in rows):
        return
    own = [_Cell(row, each, not each.endswith("_per_t")) for row in rows for each in _stated(row, PRICES + FACTORS)]
    cells = own + burners
    for cell in cells[1:]:
        if cell.is_energy != cells[0].is_energy:
            here, there = ("energy", "tonnes") if cell.is_energy else ("tonnes", "energy")
            cause = f"counts {quoted(name)} in {here}, but {cells[0].column} counts it in {there}"
            yield cell.row.problem(cell.column, f"{cause}; use one measure, or give the fuel its mwh_per_t")


def _series_unit(rows: list[Row], burners: list[_Cell]) -> Iterator[Problem]:
    """Beside a heat rate, or a price in another row, a bare series could well be in either unit."""
    if any(_stated(row, FACTORS) for row in rows):
        return
    columns = [cell.column for cell in burners] + [column for row in rows for column in _stated(row, PRICES)]
    is_doubtful = any(unit in column for column in columns for unit in ("gj", "mmbtu"))
    for row in rows:
        if is_doubtful and row["price_series"] and not _stated(row, PRICES):
            yield row.problem("price_series", f"needs a unit; put 0 in the column that has it: {', '.join(PRICES[1:])}")


def _every_month(name: str, rows: list[Row], time: Time) -> Iterator[Finding]:
    given = {row["month"] for row in rows}
    months = months_between(time.start, time.end - HOUR if time.end else time.start)
    missing = [f"{month:%Y-%m}" for month in months if not {f"{month:%Y-%m}", str(month.month), None} & given]
    if missing:
        more = f" and {len(missing) - 1} more months" if len(missing) > 1 else ""
        cause = f"{quoted(name)} has no price for {missing[0]}{more}; add a row for it, or one with no month"
        yield rows[0].problem("month", cause)
    priced = [column for row in rows for column in _stated(row, PRICES)]
    for row in rows:
        is_used = row["month"] is not None or any(not {f"{each:%Y-%m}", str(each.month)} & given for each in months)
        if priced and is_used and not _stated(row, PRICES) and not row["price_series"]:
            when = f"month {row['month']}" if row["month"] else "the months with no row"
            yield doubt("fuels", row, priced[0], f"{quoted(name)} would be free in {when}, though other rows price it")
