"""`cosf calibrate`: fit parameters to measurements."""

import math
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from cos_studies.defaults import DEFAULT_OUT
from cosf.cli.commands import profile as site
from cosf.cli.options import CaseArgument, ExecutorOption, OutOption, ScenarioOption, SetOption, WorkersOption

if TYPE_CHECKING:
    from cos_etl.profiles.calibration import Calibration

MW_PER_UNIT = {"MW": 1, "kW": 0.001}


def register(app: typer.Typer) -> None:
    group = typer.Typer(callback=calibrate, no_args_is_help=True, rich_markup_mode=None)
    group.command("profile")(calibrate_profile)
    group.command("heat")(calibrate_heat)
    group.command("rules")(calibrate_rules)
    app.add_typer(group, name="calibrate")


def calibrate() -> None:
    """Fit parameters to measurements or published figures."""


def calibrate_rules(
    case: CaseArgument,
    periods: Annotated[
        list[str],
        typer.Option("--period", metavar="PERIOD", help="Fit to the figures within it, as 2015H1. Repeatable."),
    ],
    bounds: Annotated[
        list[str],
        typer.Option(
            "--fit", metavar="KEY=LOW:HIGH", help="A rule, a limit or any number that --set takes. Repeatable."
        ),
    ],
    quantities: Annotated[
        list[str] | None,
        typer.Option("--quantity", metavar="NAME", help="Only this quantity, or this measurement. Repeatable."),
    ] = None,
    sample_days: Annotated[
        int, typer.Option(metavar="N", min=1, max=31, help="Days of each month in a trial. From 28, the whole month.")
    ] = 4,
    rounds: Annotated[
        int, typer.Option(metavar="N", min=1, max=20, help="The most trials to confirm on the whole period.")
    ] = 3,
    scenario: ScenarioOption = "base",
    overrides: SetOption = None,
    workers: WorkersOption = None,
    executor: ExecutorOption = None,
    out: OutOption = DEFAULT_OUT,
) -> None:
    """Fit a case's operating rules to its statistics and measurements.

    Prints the values to adopt, and changes no file of the case.
    """
    from cos_etl.case.load import load_case
    from cos_studies.calibration.fit import fit_rules
    from cos_studies.calibration.parameters import read_parameters
    from cos_studies.calibration.targets import choose_targets, no_longer_tests
    from cos_studies.pipeline.request import Request
    from cos_studies.pipeline.study import open_study
    from cosf.cli.display.calibration import show_calibration
    from cosf.cli.display.progress import TerminalObserver

    request = Request(case, scenario, tuple(overrides or ()))
    as_it_is = load_case(case, scenario, request.overrides)
    targets = choose_targets(as_it_is, periods, quantities or ())
    limits = as_it_is.tables["operating_limits"]["name"].to_list()
    parameters = read_parameters(bounds, lambda more: load_case(case, scenario, [*request.overrides, more]), limits)
    with TerminalObserver() as observer, open_study([case], out, workers, executor, observer) as study:
        calibration = fit_rules(study, request, parameters, targets, sample_days, rounds)
    show_calibration(calibration, no_longer_tests(as_it_is, targets.statistics), periods)


def calibrate_heat(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of time, heat_mw and temperature_c.")],
    predict: Annotated[
        bool, typer.Option("--predict", help="Print time,heat_mw as CSV for every row, measured or not.")
    ] = False,
    test_from: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="Keep the days from this one for a test."),
    ] = None,
    time_zone: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help="Of its times, and of the case. Default: a clock with no changes."),
    ] = None,
) -> None:
    """Fit a city's heat model to its measured load.

    Prints the columns for the case's cities table.
    """
    import numpy as np

    from cos_etl.errors import InputError
    from cos_etl.profiles.heat_calibration import fit_heat, score
    from cos_etl.profiles.heat_record import read_heat_record
    from cosf.cli.console import tell
    from cosf.cli.display.heat_fit import show_heat_fit

    record = read_heat_record(file, time_zone, tell)
    is_test = (record.hours["time"] >= (test_from or datetime.max)).to_numpy()
    roles = {"fitted": np.where(is_test, np.nan, record.measured_mw)}
    if test_from:
        roles["test"] = np.where(is_test, record.measured_mw, np.nan)
        if not np.nansum(roles["test"]):
            raise InputError(f"no load was measured from {test_from:%Y-%m-%d}, so none can test")
    model = fit_heat(record.hours, roles["fitted"])
    predicted_mw = model.load_mw(record.hours)
    if predict:
        typer.echo(record.by_row(predicted_mw).write_csv(float_precision=4), nl=False)
    else:
        show_heat_fit(model, {role: score(predicted_mw, measured) for role, measured in roles.items()})


def calibrate_profile(
    context: typer.Context,
    weather: site.WeatherArgument,
    lat: site.LatOption,
    lon: site.LonOption,
    technology: site.TechOption,
    capacity_mw: Annotated[float, typer.Option(metavar="MW", min=1e-6, help="The site's capacity.")],
    measured: Annotated[Path | None, typer.Option(metavar="FILE", help="A table of measured output by time.")] = None,
    column: Annotated[str | None, typer.Option(metavar="NAME", help="Its column, if it has several.")] = None,
    unit: Annotated[Literal["MW", "kW"], typer.Option(case_sensitive=False, help="Of the measured output.")] = "MW",
    time_zone: Annotated[str | None, typer.Option(metavar="ZONE", help="Of its times. Default: UTC.")] = None,
    test_from: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="Keep the days from this one for a test."),
    ] = None,
    energy_mwh: Annotated[float | None, typer.Option(metavar="MWH", min=0, help="Fit to this energy instead.")] = None,
    year: Annotated[
        int | None, typer.Option(metavar="YYYY", help="Its year. Default: all the weather's hours.")
    ] = None,
    hub_height_m: site.HubHeightOption = None,
    method: site.MethodOption = "default",
    turbine: site.TurbineOption = None,
    loss_share: site.LossOption = None,
    tracking: site.TrackingOption = "fixed",
    tilt_deg: site.TiltOption = None,
    azimuth_deg: site.AzimuthOption = None,
    dc_ac_ratio: site.DcAcOption = None,
) -> None:
    """Fit one site to its measured output or energy.

    The parameter is wind_speed_factor for wind, and loss_share for solar.
    """
    from cos_etl.errors import InputError
    from cos_etl.profiles.calibration import fit_to_energy, fit_to_measurements, read_measured
    from cos_etl.profiles.single_site import site_profile
    from cos_etl.schema.settings import SeriesSource
    from cosf.cli.console import tell

    if (measured is None) == (energy_mwh is None) or (year and measured) or (test_from and not measured):
        raise InputError("give either --measured, perhaps with --test-from, or --energy-mwh, perhaps with --year")
    profile = site_profile(weather, method, tell, capacity_mw=capacity_mw, **site.site_columns(context))
    if measured:
        columns = {"output": column} if column else {}
        source = SeriesSource(file=measured, columns=columns, time_zone=time_zone, factor=MW_PER_UNIT[unit])
        output_mw = read_measured(source, profile.weather["time"])
        _show(fit_to_measurements(profile, output_mw / capacity_mw, test_from))
    elif energy_mwh is not None:
        _show(fit_to_energy(profile, energy_mwh / capacity_mw, year))


def _show(calibration: "Calibration") -> None:
    typer.echo(f"{calibration.column} = {calibration.value:g}\n")
    typer.echo(f"{'role':8}{'hours':>7}{'energy error before':>22}{'after':>9}{'hourly r before':>18}{'after':>8}")
    for role, (before, after) in calibration.scores.items():
        r_before, r_after = ("-" if math.isnan(s.correlation) else f"{s.correlation:.3f}" for s in (before, after))
        errors = f"{before.energy_error:>+22.1%}{after.energy_error:>+z9.1%}"
        typer.echo(f"{role:8}{before.hours:>7}{errors}{r_before:>18}{r_after:>8}")
    if "test" not in calibration.scores:
        typer.echo("\nThe fit saw all of these hours, so they are no test of it.")
    typer.echo(f"\nTo use it, put it in the site's {calibration.column} column in the case's sites table.")
