"""The transmission network: against PLEXOS and PyPSA, beside zones, and at 2,000 buses."""

import gc
import logging
import time
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pypsa
from duckdb import DuckDBPyConnection

from benchmarks.commands import measured_run
from benchmarks.common import SHARED_DATA, header, row, timed
from cos_etl.importers.draft import Draft, write_draft
from cos_etl.importers.pypsa import read_pypsa
from cos_etl.importers.rts_gmlc import read_rts_gmlc
from cos_sql.store.reader import open_results
from cos_studies.pipeline.prepare import account
from tests.support.large_grid import large_grid
from tests.support.references import PLEXOS_BINDING, PLEXOS_NODAL_COST, plexos_fortnight
from tests.support.simulate import prepare_case, values


def main(days: int | None = None) -> None:
    """`days` shortens the year and the month, for a trial."""
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    with TemporaryDirectory() as name:
        folder = Path(name)
        versus_plexos(folder)
        versus_pypsa(folder)
        rts_nodal(folder, days)
        large(folder, days or 31)


def written(draft: Draft, folder: Path) -> Path:
    write_draft(draft, folder)
    return folder


def solved(case: Path, scenario: str = "base", *overrides: str) -> tuple[DuckDBPyConnection, float, float]:
    """The views, and the solver's seconds by the clock and of CPU. All months are solved in this process."""
    prepared = prepare_case(case, scenario, overrides)
    began_s = time.process_time()
    schedule, seconds = timed(prepared.system, prepared.case.settings.solve)
    cpu_s = time.process_time() - began_s
    account(prepared.database, prepared.system, schedule)
    prepared.database.execute("SET search_path = 'public,main'")
    return prepared.database, seconds, cpu_s


def figures(database: DuckDBPyConnection) -> dict[str, float]:
    overloads = "(SELECT coalesce(sum(overload_mwh), 0) FROM branches) AS overload_mwh"
    return database.sql(f"SELECT *, {overloads} FROM summary").pl().row(0, named=True)


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def versus_plexos(folder: Path) -> None:
    database, _, _ = solved(written(plexos_fortnight(SHARED_DATA, nodal=True), folder / "plexos"))
    ours = figures(database)
    binding = values(database, "SELECT branch FROM branches WHERE kind = 'ac' AND congested_h > 0 ORDER BY branch")
    difference = ours["total_cost"] / PLEXOS_NODAL_COST - 1
    is_met = abs(difference) <= 0.0025 and set(binding) >= PLEXOS_BINDING and not ours["overload_mwh"]
    print(f"PLEXOS's fortnight with line limits. Target: within 0.25%, {', '.join(sorted(PLEXOS_BINDING))} binding.\n")
    header("Cost", "PLEXOS", "Difference", "Binding", "Overload, MWh", "Audit findings", "Target")
    costs = f"{ours['total_cost']:,.0f}", f"{PLEXOS_NODAL_COST:,.0f}", f"{difference:+.3%}"
    row(*costs, ", ".join(binding), f"{ours['overload_mwh']:g}", ours["audit_violations"], verdict(is_met))


def versus_pypsa(folder: Path) -> None:
    source = SHARED_DATA / "uc" / "scigrid-de"
    case, network = written(read_pypsa(source, nodal=True), folder / "scigrid"), pypsa.Network(source)
    gc.collect()
    began_s = time.perf_counter()
    status = network.optimize(solver_name="highs", io_api="direct", log_to_console=False)
    their_s = time.perf_counter() - began_s
    if status != ("ok", "optimal"):
        raise RuntimeError(f"PyPSA ended with {status}")
    print("\nscigrid-de: building and solving, without reading or storing.\n")
    header("Run", "Cost", "Difference", "Overload, MWh", "Audit findings", "Seconds", "PyPSA's over it", "Target")
    row("PyPSA", f"{network.objective:,.2f}", "", "", "", f"{their_s:.1f}", "", "")
    databases = {}
    for name, security, least_ratio in (("cosf", "none", 5), ("cosf, N-1", "n-1", 1)):
        databases[security], our_s, _ = solved(case, "base", f"network.security={security}")
        ours = figures(databases[security])
        difference = ours["total_cost"] / network.objective - 1
        target = f"{least_ratio}× {verdict(their_s >= least_ratio * our_s)}"
        target += f", 0.001% {verdict(abs(difference) <= 1e-5)}" if security == "none" else ""
        checks = f"{ours['overload_mwh']:,.0f}", ours["audit_violations"]
        speed = f"{our_s:.1f}", f"{their_s / our_s:.1f}×"
        row(name, f"{ours['total_cost']:,.2f}", f"{difference:+.5%}", *checks, *speed, target)
    theirs = network.buses_t.marginal_price.stack().to_dict()
    prices = databases["none"].sql("SELECT time, bus, price FROM bus_hourly").fetchall()
    errors = np.abs([price - theirs[hour, bus] for hour, bus, price in prices])
    print(
        f"\nOf {len(errors):,} nodal prices, {np.mean(errors <= 0.01):.2%} are within 0.01 per MWh of PyPSA's. "
        f"The mean difference is {errors.mean():.4f}, and the largest {errors.max():.2f}."
    )


def rts_nodal(folder: Path, days: int | None) -> None:
    source = SHARED_DATA / "uc" / "rts-gmlc"
    zonal, nodal = (written(read_rts_gmlc(source, nodal=each), folder / f"rts-{each}") for each in (False, True))
    twice_the_cpu({"Zonal": (zonal, "base"), "Nodal": (nodal, "base")}, days)


def twice_the_cpu(runs: dict[str, tuple[Path, str]], days: int | None) -> None:
    """Two runs of RTS-GMLC, each a case and its scenario."""
    span = [f"time.end={np.datetime64('2020-01-01') + days}"] if days else []
    print(f"\nRTS-GMLC, {f'{days} days' if days else 'the year'}. Target: at most twice the CPU of the first row.\n")
    header("Run", "Cost", "Curtailed, GWh", "Unserved, MWh", "Hours short", "Audit findings", "CPU, s", "Ratio")
    first_s = None
    for name, (case, scenario) in runs.items():
        database, _, cpu_s = solved(case, scenario, *span)
        ours = figures(database)
        database.close()
        ratio = f"{cpu_s / first_s:.2f}×, {verdict(cpu_s <= 2 * first_s)}" if first_s else ""
        first_s = cpu_s
        energies = f"{ours['curtailed_mwh'] / 1000:,.1f}", f"{ours['unserved_mwh']:,.0f}"
        checks = ours["shortfall_hours"], ours["audit_violations"]
        row(name, f"{ours['total_cost']:,.0f}", *energies, *checks, f"{cpu_s:.0f}", ratio)


def large(folder: Path, days: int, buses: int = 2000) -> None:
    draft = large_grid(buses, days)
    run = measured_run(folder, [written(draft, folder / "large")])
    with open_results(folder / "out") as database:
        ours = figures(database)
        (congested,) = values(database, "SELECT avg((congested_h > 0)::INT) FROM branches")
    sizes = ", ".join(f"{len(draft.tables[name]):,} {name}" for name in ("buses", "branches", "units"))
    print(f"\n`cosf run` on two workers for {days} days of a generated grid, with commitment and N-1: {sizes}.\n")
    header("Seconds", "Largest process, MB", "Branches ever congested", "Widest gap", "Overload, MWh", "Audit findings")
    quality = f"{ours['max_gap']:.2%}", f"{ours['overload_mwh']:,.0f}", ours["audit_violations"]
    row(f"{run.seconds:.0f}", f"{run.peak_mb:,.0f}", f"{congested:.1%}", *quality)
