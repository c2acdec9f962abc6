"""Tables of district heat."""

from cos_etl.schema.columns import Column, Table, amount, efficiency, link, name, share
from cos_etl.schema.grid_tables import UNIT, ZONE
from cos_etl.schema.network_tables import BUS

# The columns of `cities` with which the heat load departs from eq. 7.
BEYOND_THE_PAPER = ("base_heat_mw", "thermal_lag_h", "indoor_spread_k", "daily_shape")

CITIES = Table(
    "cities",
    "Heat networks. Each balances its own heat. Give `heat_series`, or a capacity with an energy or a threshold.",
    ("city",),
    (
        name("city", "Its name."),
        ZONE,
        Column("boundary", "text", "Its id or name in the boundary file. Blank: the city's name."),
        link("heat_series", "series", "Hourly heat load in MW."),
        link("temperature_series", "series", "Hourly temperature in °C. Blank: weighted by population from weather."),
        amount("heat_capacity_mw", "MW", "Heat load on the coldest days (C)."),
        amount("heat_energy_mwh", "MWh", "Heat supplied in a year (Q). The threshold is fitted to it."),
        Column("full_load_temperature_c", "number", "The threshold, stated.", "°C", minimum=-60, maximum=30),
        Column("indoor_temperature_c", "number", "No heat above this.", "°C", default=18, minimum=0, maximum=30),
        Column("season_start", "text", "First day of the heating season, as `11-15`.", default="01-01"),
        Column("season_end", "text", "Last day of the heating season, as `03-15`.", default="12-31"),
        share("chp_share", "Share of the load that CHP serves before the boilers do.", 1),
        amount("boiler_mw", "MW", "Heat-only boiler capacity. Blank: as much as is needed."),
        link("boiler_fuel", "fuels", "What the boilers burn."),
        amount("boiler_fuel_t_per_mwh", "t/MWh", "Fuel per MWh of boiler heat.", 0),
        amount("boiler_cost_per_mwh", "money/MWh", "Other cost per MWh of boiler heat.", 0),
        efficiency("boiler_efficiency", "Boiler heat over fuel energy, instead of the fuel in tonnes.", 1.2),
        amount("base_heat_mw", "MW", "The part of C that runs all year in any weather: hot water and losses.", 0),
        Column("thermal_lag_h", "number", "Time constant of its buildings.", "h", default=0, minimum=0, maximum=240),
        share("lagged_share", "The part of the weather's effect that lags. The rest, as ventilation, is at once.", 1),
        Column(
            "indoor_spread_k",
            "number",
            "How gradually heating ends, as buildings differ.",
            "K",
            default=0,
            minimum=0,
            maximum=10,
        ),
        Column("daily_shape", "text", "24 factors on the load from midnight, standard time, with spaces between."),
    ),
)

CHP_EDGES = Table(
    "chp_edges",
    "Further sides of a CHP unit's region: when on, power is at least or at most `slope × heat + intercept_mw`.",
    ("unit", "side", "slope"),
    (
        UNIT,
        Column("side", "text", "Which limit it is.", required=True, choices=("lower", "upper")),
        Column("slope", "number", "Power per MW of heat.", "MW/MW", required=True),
        Column("intercept_mw", "number", "Power at no heat.", "MW", required=True),
    ),
)

HEATERS = Table(
    "heaters",
    "Electric boilers and heat pumps. They draw from their city's zone.",
    ("heater",),
    (
        name("heater", "Its name."),
        link("city", "cities", "The city that it heats.", required=True),
        BUS,
        Column("kind", "text", "What it is.", required=True, choices=("electric_boiler", "heat_pump")),
        amount("power_mw", "MW", "Highest electric input.", required=True),
        share("efficiency", "An electric boiler's heat per MWh.", 0.99),
        share("carnot_share", "A heat pump's COP over the ideal one from outdoor air. The COP stays in 1 to 7.", 0.45),
        Column("supply_temperature_c", "number", "A heat pump's output.", "°C", default=70, minimum=20, maximum=150),
        link("cop_series", "series", "Hourly heat per MWh of power, instead of the three columns above."),
    ),
)
