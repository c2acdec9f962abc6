"""`cosf profile`: convert one site's weather, with no case."""

from pathlib import Path
from typing import Annotated, Literal

import typer

WeatherArgument = Annotated[
    list[Path],
    typer.Argument(metavar="WEATHER...", help="Files, folders or patterns: MERRA-2, ERA5 or a point's table."),
]
LatOption = Annotated[float, typer.Option("--lat", metavar="Y", help="Degrees north.")]
LonOption = Annotated[float, typer.Option("--lon", metavar="X", help="Degrees east.")]
TechOption = Annotated[Literal["wind", "solar"], typer.Option("--tech", help="What to convert the weather to.")]
MethodOption = Annotated[
    Literal["default", "paper"], typer.Option("--method", help="paper: eq. 1-5, with no smoothing, density or losses.")
]
HubHeightOption = Annotated[float | None, typer.Option("--hub-height", metavar="M", help="Wind. Default: 80.")]
TurbineOption = Annotated[
    str | None,
    typer.Option(
        "--turbine", metavar="NAME", help="Wind: a built-in curve, or a file of speed and power. Default: GW82/1500."
    ),
]
LossOption = Annotated[
    float | None, typer.Option("--loss-share", metavar="SHARE", help="Default: 0.1 for wind, 0.14 for solar.")
]
TrackingOption = Annotated[Literal["fixed", "single_axis"], typer.Option("--tracking", help="Solar: its mounting.")]
TiltOption = Annotated[
    float | None, typer.Option("--tilt", metavar="DEG", help="Solar. Default: the best for the latitude.")
]
AzimuthOption = Annotated[
    float | None, typer.Option("--azimuth", metavar="DEG", help="Solar: east of north. Default: to the equator.")
]
DcAcOption = Annotated[
    float | None, typer.Option("--dc-ac-ratio", metavar="RATIO", help="Solar: panel rating over capacity. Default: 1.")
]
# The commands' parameters that are named after columns of `sites`.
SITE_COLUMNS = (
    *("lat", "lon", "technology", "hub_height_m", "turbine", "wind_speed_factor", "loss_share"),
    *("tracking", "tilt_deg", "azimuth_deg", "dc_ac_ratio"),
)


def register(app: typer.Typer) -> None:
    app.command("profile")(profile)


def profile(
    context: typer.Context,
    weather: WeatherArgument,
    lat: LatOption,
    lon: LonOption,
    technology: TechOption,
    hub_height_m: HubHeightOption = None,
    method: MethodOption = "default",
    turbine: TurbineOption = None,
    wind_speed_factor: Annotated[
        float | None, typer.Option(metavar="FACTOR", help="Wind: scales the hub's speed, as `cosf calibrate` fits it.")
    ] = None,
    loss_share: LossOption = None,
    tracking: TrackingOption = "fixed",
    tilt_deg: TiltOption = None,
    azimuth_deg: AzimuthOption = None,
    dc_ac_ratio: DcAcOption = None,
) -> None:
    """Print one site's hourly capacity factor as CSV. Times are in UTC, and begin their hour."""
    from cos_etl.profiles.single_site import site_profile
    from cosf.cli.console import tell

    table = site_profile(weather, method, tell, **site_columns(context)).table()
    typer.echo(table.write_csv(datetime_format="%Y-%m-%d %H:%M:%S", float_precision=6), nl=False)


def site_columns(context: typer.Context) -> dict[str, object]:
    return {name: context.params.get(name) for name in SITE_COLUMNS}
