"""What `cosf calibrate rules` prints."""

from collections.abc import Sequence

import numpy as np
from rich.table import Table

from cos_studies.calibration.fit import Calibration
from cos_studies.calibration.parameters import as_toml
from cos_studies.calibration.targets import Statistic
from cosf.cli.console import new_table, say, show_table, statistic_style


def show_calibration(calibration: Calibration, spent: Sequence[Statistic], periods: Sequence[str]) -> None:
    """`spent` are the rows that have stopped being a test."""
    say("", f"Weather: {calibration.after.weather_source}.")
    if calibration.targets.statistics:
        show_table(_comparison(calibration))
    if calibration.targets.records:
        show_table(_measured(calibration))
    say("The fit saw these rows, so they are no test of it.", *_cautions(calibration))
    overrides = [parameter.override(value) for parameter, value in calibration.values.items()]
    say("", "To adopt it, put this in case.toml:", "", as_toml(overrides))
    if spent:
        say("Then give these statistics the role `fitted`, as the fit saw all or part of each:")
        say(*(f"  {row.zone}, {row.period}, {row.quantity}" for row in spent), "")
    if calibration.targets.records:
        say(
            f"Then add {' '.join(periods)} to fitted_periods in `backcasts`, for these and any that go with them.",
            "",
        )
    say("Shortfalls were ruled out in the fitted period only. `cosf run` checks the rest, and shows the test rows.")


def _comparison(calibration: Calibration) -> Table:
    table = new_table(["Quantity", "Zone", "Period"], ["Published", "Before", "Error", "After", "Error"])
    for row, *simulated in zip(
        calibration.targets.statistics, calibration.before.simulated, calibration.after.simulated, strict=True
    ):
        style = statistic_style(row.quantity)
        cells = [format(row.published, style)]
        for value in simulated:
            error = f"{(value - row.published) / abs(row.published):+z.1%}" if row.published else ""
            cells += [format(value, style), error]
        table.add_row(*row.key, *cells)
    return table


def _measured(calibration: Calibration) -> Table:
    table = new_table(["Measurement", "Fit"], ["Hours", "Measured mean", "Simulated mean", "Error", "Hourly r"])
    for record in calibration.targets.records:
        for label, result in (("before", calibration.before), ("after", calibration.after)):
            measured, simulated = record.own_hours(result.hourly).select("measured", "simulated").to_numpy().T
            error = (simulated - measured).mean() / record.mean_size
            r = f"{np.corrcoef(measured, simulated)[0, 1]:.3f}" if np.ptp(measured) and np.ptp(simulated) else ""
            means = (f"{values.mean():,.1f}" for values in (measured, simulated))
            table.add_row(record.name, label, f"{len(measured):,}", *means, f"{error:+z.1%}", r)
    return table


def _cautions(calibration: Calibration) -> list[str]:
    lines = [
        f"{parameter.key} is at its bound, so it may be making up for something that the case lacks."
        for parameter, value in calibration.values.items()
        if value in (parameter.low, parameter.high)
    ]
    if len(calibration.values) > len(calibration.targets.statistics) and not calibration.targets.records:
        lines.append("There are more parameters than statistics, so other values would fit as well.")
    if calibration.before.shortfalls:
        lines.append(f"Before the fit, the case fell short in {calibration.before.shortfalls[0]}.")
    return lines
