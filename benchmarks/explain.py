"""`cosf explain` on the Northwest China year: its time against one run, and its estimates against full solves."""

import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import cosf
from benchmarks.common import curtailed_mwh, header, row
from benchmarks.earlier import PRESENT_COSF
from cos_solver.options import SolveOptions
from cos_solver.year import simulate
from cos_studies.executors import open_executor
from cos_studies.explain.lifts import FAMILIES, wide_ties
from tests.support.simulate import prepare_case

# A lever that recovers next to nothing or everything is easy to estimate, so those nearest a half are checked.
LEVERS_CHECKED = 6


def main(levers_checked: int = LEVERS_CHECKED) -> None:
    with TemporaryDirectory() as out:
        fixes = str(Path(out, "fixes"))
        run_s, explain_s = _seconds(out, "run"), _seconds(out, "explain", "--write", fixes)
        print(
            f"One run takes {run_s:.0f} s, and explain then {explain_s:.0f} s: {explain_s / run_s:.1f} times as long.\n"
        )
        check(Path(out), levers_checked)
        check_package(out, fixes)


def _seconds(out: str, *command: str) -> float:
    began_s = time.perf_counter()
    subprocess.run([*PRESENT_COSF, *command, "--workers", "2", "--out", out], capture_output=True, check=True)
    return time.perf_counter() - began_s


def check(out: Path, levers_checked: int) -> None:
    results = cosf.open_results(out)
    header("Remedy", "Screened, TWh", "In full", "Screened, USD per MWh", "In full")
    figures = "recovered_mwh / 1e6, net_cost_per_mwh"
    for name, *numbers in results.sql(
        f"""SELECT name, a[1], b[1], a[2], b[2] FROM (SELECT name, [{figures}] AS a FROM remedy_screen)
        JOIN (SELECT rank, name, [{figures}] AS b FROM remedies) USING (name) ORDER BY rank"""
    ).rows():
        row(name, *(f"{number:.2f}" for number in numbers))
    print()
    header("Lever", "From the sample", "In full")
    system, whole_mwh = prepare_case("nwcg-2015").system, results.view("summary")["curtailed_mwh"].item()
    levers = "SELECT lever, recovered_share FROM curtailment_levers WHERE kind IN ('family', 'tie') "
    levers += "ORDER BY abs(recovered_share - 0.5)"
    with open_executor(workers=2) as executor:
        for lever, share in results.sql(levers).head(levers_checked).rows():
            lifted = (
                FAMILIES[lever][0](system) if lever in FAMILIES else wide_ties(system, [lever.removeprefix("tie: ")])
            )
            left_mwh = curtailed_mwh(lifted, simulate(lifted, SolveOptions(), executor))
            row(lever, f"{share:.0%}", f"{1 - left_mwh / whole_mwh:.0%}")


def check_package(out: str, fixes: str) -> None:
    results = cosf.open_results(out)
    last, base = results.view("remedy_package").row(-1, named=True), results.view("summary").row(0, named=True)
    _seconds(str(own := Path(out, "package")), "run", fixes, "--scenario", "package")
    full = cosf.open_results(own).view("summary").row(0, named=True)
    recovered_mwh, cost_change = base["curtailed_mwh"] - full["curtailed_mwh"], full["total_cost"] - base["total_cost"]
    print()
    header("The package", "Recovered, TWh", "Net cost, million USD")
    row(last["method"], f"{last['recovered_mwh'] / 1e6:.2f}", f"{last['net_cost'] / 1e6:,.0f}")
    row("full", f"{recovered_mwh / 1e6:.2f}", f"{(cost_change + last['investment_cost']) / 1e6:,.0f}")
