"""Tables that results are judged against."""

from cos_etl.schema.columns import Column, Table, amount, link, name

QUANTITIES = (
    "load_mwh",
    "wind_available_mwh",
    "solar_available_mwh",
    "wind_mwh",
    "solar_mwh",
    "hydro_mwh",
    "thermal_mwh",
    "curtailed_wind_mwh",
    "curtailed_solar_mwh",
    "curtailed_mwh",
    "curtailed_wind_share",
    "curtailed_solar_share",
    "thermal_utilisation_h",
    "hydro_utilisation_h",
    "heat_mwh",
    "co2_t",
    "total_cost",
)

STATISTICS = Table(
    "statistics",
    "Published figures to set beside the results.",
    ("zone", "period", "quantity"),
    (
        Column("zone", "text", "A zone, a region, or `all`.", default="all"),
        name("period", "`2015`, `2015H1`, `2015Q3` or `2015-03`."),
        Column("quantity", "text", "What was measured.", required=True, choices=QUANTITIES),
        Column("published", "number", "The figure, in the quantity's unit. A share is from 0 to 1.", required=True),
        Column(
            "role",
            "text",
            "`input`: the case was built from it. `fitted`: calibration saw it. `test`: neither.",
            default="test",
            choices=("input", "fitted", "test"),
        ),
        Column("source", "text", "Where it was published."),
    ),
)

_OF_ZONES = ("curtailed", "curtailed_wind", "curtailed_solar", "wind", "solar", "co2", "price")
MEASURED_QUANTITIES = (*_OF_ZONES, "power", "hydro", "storage", "flow", "import")

BACKCASTS = Table(
    "backcasts",
    "Hourly measurements to [set beside the results](calibration.md#backcasting). A blank filter selects all.",
    ("name",),
    (
        name("name", "Its name."),
        Column("quantity", "text", "What was measured.", required=True, choices=MEASURED_QUANTITIES),
        link("series", "series", "The record, which may have gaps: in MW, tonnes an hour or money/MWh.", required=True),
        Column("item", "text", "One unit or row of `units`, hydro plant, store, tie, branch, market or export."),
        link("zone", "zones", "Only what is in this zone."),
        Column("class", "text", "Only units of this class, or stores of this kind."),
        link("fuel", "fuels", "Only units that burn this."),
        amount("threshold", "", "An hour above this is an event, which the simulation hits or misses.", 1),
        Column("fitted_periods", "text", "What a fit saw, as `2019` or `2019Q1 2019-11`. Other hours are the test."),
        link("basis_series", "series", "The naive forecast keeps the record's share of this, as of available wind."),
    ),
)

INVESTMENTS = Table(
    "investments",
    "What a scenario's additions cost to build, for `cosf compare`.",
    ("item",),
    (
        name("item", "What is built."),
        amount("capital_cost", "money", "Its overnight cost.", required=True),
        Column("lifetime_years", "number", "The years it is paid off over.", "years", default=20, minimum=1),
        amount("fixed_cost_per_year", "money/year", "Its upkeep.", 0),
    ),
)

REMEDY_KINDS = (
    *("battery", "tie", "tie_band", "branch", "electric_boiler", "heat_store"),
    *("lower_minimum", "flexible_load", "eased_limit"),
)
REMEDY_COSTS = Table(
    "remedy_costs",
    "What each kind of remedy costs, in place of the defaults of `cosf explain`.",
    ("kind",),
    (
        Column("kind", "text", "The kind.", required=True, choices=REMEDY_KINDS),
        amount("capital_cost_per_mw", "money/MW", "Its overnight cost.", required=True),
        Column("lifetime_years", "number", "The years it is paid off over.", "years", default=20, minimum=1),
        amount("fixed_cost_per_mw_year", "money/MW/year", "Its upkeep.", 0),
        Column("source", "text", "Where the figures are from.", default="the case"),
    ),
)
