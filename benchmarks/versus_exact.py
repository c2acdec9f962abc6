"""`fast` at its default effort against `exact` at 0.2%, on the same Northwest China days and from the same state."""

from benchmarks.common import header, row, timed, warmed_up
from cos_solver.options import SolveOptions
from tests.support.simulate import prepare_case

DAYS = {"Winter": "2015-01-20", "Summer": "2015-07-14"}


def main(days: int = 2) -> None:
    year = prepare_case("nwcg-2015").system
    header(f"{days} days", "`exact`, s", "`fast`, s", "Ratio", "Cost of `fast`", "Widest gap, `exact` / `fast`")
    for season, date in DAYS.items():
        system = warmed_up(year, date, days)
        fast, fast_s = timed(system, SolveOptions())
        exact, exact_s = timed(system, SolveOptions(method="exact", gap=0.002))
        gaps = " / ".join(f"{max(window.gap for window in each.windows):.2%}" for each in (exact, fast))
        difference = fast.cost.sum() / exact.cost.sum() - 1
        row(season, f"{exact_s:.1f}", f"{fast_s:.2f}", f"{exact_s / fast_s:.0f}×", f"{difference:+.2%}", gaps)
