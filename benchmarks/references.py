"""The whole `cosf run` against published unit-commitment results."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import measured_run
from benchmarks.common import SHARED_DATA, header, row
from cos_etl.importers.draft import Draft, write_draft
from cos_etl.importers.pglib import read_pglib
from tests.support.references import PGLIB, PLEXOS_COST, plexos_fortnight


def main(instances: Sequence[str] = tuple(PGLIB)) -> None:
    header("Case", "Cost", "Reference", "Difference", "Widest gap", "Audit findings", "Unserved, MWh", "Seconds", "MB")
    for name in instances:
        report(f"pglib `{name}`", read_pglib(SHARED_DATA / "uc" / "pglib" / f"{name}.json"), PGLIB[name].best_known)
    report("RTS-GMLC, PLEXOS's fortnight", plexos_fortnight(SHARED_DATA), PLEXOS_COST)


def report(name: str, draft: Draft, reference: float) -> None:
    with TemporaryDirectory() as folder:
        write_draft(draft, Path(folder) / "case")
        run = measured_run(Path(folder), [Path(folder) / "case"])
    row(
        *(name, f"{run.cost:,.0f}", f"{reference:,.0f}", f"{run.cost / reference - 1:+.2%}", f"{run.widest_gap:.2%}"),
        *(run.audit_findings, f"{run.unserved_mwh:g}", f"{run.seconds:.0f}", f"{run.peak_mb:,.0f}"),
    )
