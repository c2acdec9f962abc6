"""The Northwest China year beside its statistics and Liao et al. (2017): the tables of docs/validation.md."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from benchmarks.common import header, row
from cos_sql.store.reader import open_results
from cos_studies.pipeline.request import Request
from cos_studies.pipeline.update import bring_up_to_date, require_sound
from cosf.recording import run_recorded

CASES = Path(__file__).resolve().parents[1] / "tests" / "cases"
RUNS = (Request(CASES / "nwcg-observed", publish_as="Observed"), Request("nwcg-2015", publish_as="Generated weather"))
NEXT_YEAR = Request(CASES / "nwcg-next-year", publish_as="Next year")
LIAO = "Liao et al."
NAMES = [run.name for run in RUNS]
PROVINCES = ("Shaanxi", "Gansu", "Qinghai", "Ningxia", "Xinjiang")
WIND, SOLAR, COAL = "curtailed_wind_mwh", "curtailed_solar_mwh", "thermal_utilisation_h"
# Liao et al. (2017), Table 2 with partitioning and Table 3, in the order of PROVINCES and then for the region.
PAPER = {
    WIND: (0, 7.96e6, 0.06e6, 1.31e6, 6.99e6, 16.32e6),
    SOLAR: (0, 2.81e6, 0.39e6, 0.25e6, 1.64e6, 5.09e6),
    COAL: (4666, 4033, 4981, 5646, 4876),
}
# What is summed, where and when.
TOTALS = {
    "Curtailment, region, year": ((WIND, SOLAR), "NWCG", "2015"),
    "Curtailment, Gansu, second half": ((WIND, SOLAR), "Gansu", "2015H2"),
    "Curtailment, Xinjiang, second half": ((WIND, SOLAR), "Xinjiang", "2015H2"),
    **{f"Coal hours, {zone}": ((COAL,), zone, "2015") for zone in PROVINCES},
}
TABLES = {
    WIND: "Curtailed wind, TWh",
    SOLAR: "Curtailed solar, TWh",
    "curtailed_solar_share": "Solar curtailed, %",
    "wind_mwh": "Wind used, TWh",
}

Figures = dict[str, float]  # by column


def main(out: Path | None = None) -> None:
    """With `out`, the results are kept, and what is current in it is not solved again."""
    with TemporaryDirectory() as scratch:
        folder = out or Path(scratch)
        require_sound(bring_up_to_date((*RUNS, NEXT_YEAR), folder, run_recorded))
        with open_results(folder) as database:
            print_totals(database)
            for quantity, title in TABLES.items():
                print_quantity(database, quantity, title)
            print_causes(database)
            print_next_year(database)
            print_soundness(database)


def figures(database: DuckDBPyConnection, quantities: tuple[str, ...], zone: str, period: str) -> tuple[str, Figures]:
    """The role, and the quantities' sum as published, in each run, and in Liao et al. where they have one."""
    rows = database.execute(
        """
        SELECT scenario, sum(simulated), sum(published), min(role) FROM validation
        WHERE list_contains(?, quantity) AND zone = ? AND period = ? AND list_contains(?, scenario)
        GROUP BY scenario
        """,
        [quantities, zone, period, NAMES],
    ).fetchall()
    found = {scenario: simulated for scenario, simulated, *_ in rows}
    found["Published"], role = rows[0][2:]
    if period == "2015":
        found[LIAO] = sum(PAPER[quantity][(*PROVINCES, "NWCG").index(zone)] for quantity in quantities)
    return role, found


def error(found: Figures, column: str) -> str:
    return f"{found[column] / found['Published'] - 1:+z.1%}" if column in found and found["Published"] else ""


def print_totals(database: DuckDBPyConnection) -> None:
    header("Error in", "Role", *NAMES, LIAO)
    for title, (quantities, zone, period) in TOTALS.items():
        role, found = figures(database, quantities, zone, period)
        row(title, role, *(error(found, column) for column in (*NAMES, LIAO)))


def print_quantity(database: DuckDBPyConnection, quantity: str, title: str) -> None:
    places = database.execute(
        "SELECT DISTINCT zone, period FROM validation WHERE quantity = ? AND role <> 'input' "
        "ORDER BY zone <> 'NWCG', zone, period",
        [quantity],
    ).fetchall()
    columns = ["Published", *NAMES, *[LIAO] * (quantity in PAPER)]
    style, unit = (".2f", 1e6) if quantity.endswith("_mwh") else (".1f", 0.01)
    print()
    header(title, "Role", *columns, "Error, observed")
    for zone, period in places:
        role, found = figures(database, (quantity,), zone, period)
        cells = (format(found[column] / unit, style) if column in found else "" for column in columns)
        row(f"{zone}, {period}", role, *cells, error(found, "Observed"))


def print_causes(database: DuckDBPyConnection) -> None:
    query = (
        "SELECT cause, zone, sum(curtailed_mwh) / 1e6 FROM curtailment_causes WHERE scenario = 'Observed' GROUP BY ALL"
    )
    twh = {(cause, zone): total for cause, zone, total in database.execute(query).fetchall()}
    print()
    header("Curtailed on observed series, TWh", *PROVINCES)
    for cause in sorted({cause for (cause, _), total in twh.items() if total >= 0.005}):
        row(f"`{cause}`", *(f"{twh.get((cause, zone), 0):.2f}" for zone in PROVINCES))


def print_next_year(database: DuckDBPyConnection) -> None:
    query = """
        SELECT sum(wind_available_mwh + solar_available_mwh) / 1e6, sum(curtailed_wind_mwh + curtailed_solar_mwh) / 1e6
        FROM zone_monthly WHERE scenario = ? AND zone = ?
    """
    print()
    header(
        "Wind and solar on generated weather, TWh", "Available, 2015", "Curtailed", "Available, next year", "Curtailed"
    )
    for zone in PROVINCES:
        years = (database.execute(query, [run.name, zone]).fetchall()[0] for run in (RUNS[1], NEXT_YEAR))
        row(zone, *(f"{twh:.1f}" for year in years for twh in year))


def print_soundness(database: DuckDBPyConnection) -> None:
    print()
    header("Run", "Audit findings", "Hours with a shortfall", "Rollbacks")
    query = """
        SELECT audit_violations, (SELECT count(DISTINCT time) FROM shortfalls WHERE scenario = $1), rollbacks
        FROM summary WHERE scenario = $1
    """
    for name in (*NAMES, NEXT_YEAR.name):
        row(name, *database.execute(query, [name]).fetchall()[0])


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
