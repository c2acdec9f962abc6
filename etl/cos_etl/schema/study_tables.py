"""Tables that results are judged against."""

from cos_etl.schema.columns import Column, Table, amount, name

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
        Column("published", "number", "The figure, in the quantity's unit.", required=True),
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
