"""What `cosf calibrate heat` prints."""

import math
from dataclasses import asdict

from cos_etl.profiles.heat_calibration import HeatModel, HeatScore
from cosf.cli.console import say


def show_heat_fit(model: HeatModel, scores: dict[str, HeatScore]) -> None:
    columns = asdict(model)
    lines = [f"{'role':8}{'hours':>7}{'energy error':>15}{'hourly error':>15}{'hourly r':>11}"]
    for role, each in scores.items():
        r = "-" if math.isnan(each.correlation) else f"{each.correlation:.3f}"
        lines.append(f"{role:8}{each.hours:>7}{each.energy_error:>+z15.1%}{each.hourly_error:>15.1%}{r:>11}")
    if "test" not in scores:
        lines += ["", "The fit saw all of these hours, so they are no test of it."]
    adopted = [",".join(columns), ",".join(map(str, columns.values()))]
    say(*lines, "", "To use it, put these in the city's row of the case's cities table:", "", *adopted)
