"""Tables of wind and solar sites, and of where people live."""

from cos_etl.schema.columns import Column, Table, amount, link, name, share
from cos_etl.schema.grid_tables import ZONE
from cos_etl.schema.network_tables import BUS

TECHNOLOGY = Column("technology", "text", "What it is.", required=True, choices=("wind", "solar"))


def coordinates(required: bool) -> tuple[Column, Column]:
    return (
        Column("lat", "number", "Latitude.", "°N", required, minimum=-90, maximum=90),
        Column("lon", "number", "Longitude.", "°E", required, minimum=-180, maximum=360),
    )


SITES = Table(
    "sites",
    "Wind and solar sites. Each has coordinates, for weather, or a ready-made series.",
    ("site",),
    (
        name("site", "Its name."),
        ZONE,
        BUS,
        TECHNOLOGY,
        Column("class", "text", "A label for selecting sites in limits and scenarios."),
        amount("capacity_mw", "MW", "Its capacity, or its weight where `capacity` gives the zone's.", required=True),
        *coordinates(required=False),
        link("profile_series", "series", "Hourly capacity factor, instead of weather."),
        link("minimum_series", "series", "Hourly capacity factor that cannot be curtailed."),
        link("measured_series", "series", "Measured output in MW, to set beside the converted output."),
        link("forecast_series", "series", "Day-ahead forecast: MW beside `available_series`, else a capacity factor."),
        amount("notice_h", "h", "Above 3, the share of it that is ordered off the day before cannot return.", 0),
        Column("must_take", "boolean", "None of its output can be curtailed.", default=False),
        Column("start", "time", "When it enters service. Blank: before the case starts."),
        Column("end", "time", "When it is retired. Blank: after the case ends."),
        Column("hub_height_m", "number", "Wind: hub height.", "m", default=80, minimum=10, maximum=300),
        Column("turbine", "text", "Wind: a built-in curve or one of `turbines`.", default="GW82/1500"),
        Column("wind_speed_factor", "number", "Wind: scales hub speed.", default=1, minimum=0.2, maximum=3),
        share("loss_share", "Share of output lost. Blank: 0.1 for wind, 0.14 for solar, none for a series."),
        Column("tracking", "text", "Solar: its mounting.", default="fixed", choices=("fixed", "single_axis")),
        Column("tilt_deg", "number", "Solar: tilt. Blank: the best for the latitude.", "°", minimum=0, maximum=90),
        Column("azimuth_deg", "number", "Solar: east of north. Blank: to the equator.", "°", minimum=0, maximum=360),
        Column("dc_ac_ratio", "number", "Solar: panel rating over `capacity_mw`.", default=1, minimum=0.2, maximum=3),
        link("available_series", "series", "Hourly power on offer in MW, instead of weather or a profile."),
        amount("available_factor", "", "Multiplies `available_series`, which does not follow `capacity_mw`.", 1),
        amount("forecast_factor", "", "Multiplies `forecast_series`: a site's share of it, or a safety margin.", 1),
    ),
)

CAPACITY = Table(
    "capacity",
    "A zone's wind or solar capacity by date, linear between dates and constant outside them. Its sites share it.",
    ("zone", "technology", "date"),
    (
        ZONE,
        TECHNOLOGY,
        Column("date", "time", "When the figure holds.", required=True),
        amount("capacity_mw", "MW", "The zone's capacity.", required=True),
    ),
)

MONTHLY_YIELDS = Table(
    "monthly_yields",
    "Scales each month of a zone's wind or solar profile, before `energy_targets` scales its year.",
    ("zone", "technology", "month"),
    (
        ZONE,
        TECHNOLOGY,
        name("month", "`2015-03`, which wins over `3` for any March."),
        amount("full_load_h", "h", "Energy available in the month, over capacity.", required=True),
    ),
)

ENERGY_TARGETS = Table(
    "energy_targets",
    "Scales a zone's wind or solar profile to the energy available in a year, before `[scale]`.",
    ("zone", "technology", "year"),
    (
        ZONE,
        TECHNOLOGY,
        Column("year", "integer", "The calendar year.", required=True, minimum=1900, maximum=2200),
        amount("available_mwh", "MWh", "Energy used plus energy curtailed.", required=True),
    ),
)

TURBINES = Table(
    "turbines",
    "Your own power curves. Output is zero beyond the last speed.",
    ("turbine", "wind_speed_ms"),
    (
        name("turbine", "Its name."),
        amount("wind_speed_ms", "m/s", "Wind speed at the hub.", required=True),
        Column("power_kw", "number", "Output. Negative values count as zero.", "kW", required=True),
    ),
)

POPULATION = Table(
    "population",
    "Where a city's people live, for cases with no population raster and boundaries.",
    ("city", "lat", "lon"),
    (
        link("city", "cities", "The city.", required=True),
        *coordinates(required=True),
        amount("population", "people", "People at this point.", 1),
    ),
)

WEATHER_TABLES = (SITES, CAPACITY, MONTHLY_YIELDS, ENERGY_TARGETS, TURBINES, POPULATION)
