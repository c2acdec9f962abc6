"""Tables of the power system. Money is in the case's currency."""

from cos_etl.schema.columns import Column, Table, amount, efficiency, link, name, share
from cos_etl.schema.network_tables import BUS

ZONE = link("zone", "zones", "The zone that it is connected to.", required=True)
UNIT = link("unit", "units", "The unit, or a row of `units` with a count, for all of its units.", required=True)

ZONES = Table(
    "zones",
    "Parts of the grid. Each holds its own reserve, and has no bottleneck inside unless it has `buses`.",
    ("zone",),
    (
        name("zone", "Its name."),
        Column("region", "text", "A name for several zones together, for statistics."),
        link("load_series", "series", "Hourly load in MW, or a shape that `load_targets` scales."),
        link("load_forecast_series", "series", "The day-ahead forecast of `load_series`, in the same unit."),
        amount("flat_load_mw", "MW", "Constant load, added after scaling.", 0),
        amount("reserve_mw", "MW", "Constant upward reserve.", 0),
        link("reserve_series", "series", "Further upward reserve in MW."),
        share("reserve_load_share", "Further upward reserve, as a share of load.", 0),
        share("reserve_wind_share", "Further upward reserve, as a share of available wind.", 0),
        share("reserve_solar_share", "Further upward reserve, as a share of available solar.", 0),
        amount("down_reserve_mw", "MW", "Constant downward reserve.", 0),
        share("down_reserve_load_share", "Further downward reserve, as a share of load.", 0),
        share("credible_share", "The share of wind and solar output that counts as firm capacity.", 1),
    ),
)

LOAD_TARGETS = Table(
    "load_targets",
    "Scales a zone's load shape to an energy, a peak or both.",
    ("zone", "period"),
    (
        ZONE,
        name("period", "A year (`2015`) or a month (`2015-03`). A month's row wins over its year's."),
        amount("energy_mwh", "MWh", "Energy over the whole period."),
        amount("peak_mw", "MW", "Highest hourly load in the period."),
    ),
)

CAPTIVE_LOADS = Table(
    "captive_loads",
    "Factories with plants of their own. The zone's units with a `fixed_output_mw` and no CHP together follow this "
    "load, each between its `min_mw` and that output.",
    ("zone", "month"),
    (
        ZONE,
        Column("month", "text", "`2015-03`, which wins over `3` for any March. Blank: every other month."),
        Column("load_share", "number", "Of the zone's mean load on each day.", required=True, minimum=0, maximum=1),
    ),
)

UNITS = Table(
    "units",
    "Thermal units. Running cost is the fuel at its price plus the money columns.",
    ("unit",),
    (
        name("unit", "Its name. With a count above 1 the units are named `name#1`, `name#2` and so on."),
        ZONE,
        BUS,
        Column("count", "integer", "How many such units there are.", default=1, minimum=0),
        Column("class", "text", "A label for results and for selecting rows in scenarios."),
        link("fuel", "fuels", "What it burns."),
        amount("max_mw", "MW", "Highest output, with no heat drawn.", required=True),
        amount("min_mw", "MW", "Lowest output when on, with no heat drawn.", 0),
        amount("no_load_fuel_t_per_h", "t/h", "Fuel per hour on.", 0),
        amount("fuel_t_per_mwh", "t/MWh", "Further fuel per MWh.", 0),
        amount("no_load_cost_per_h", "money/h", "Other cost per hour on.", 0),
        Column("cost_per_mwh", "number", "Other cost per MWh. A subsidy is negative.", "money/MWh", default=0),
        amount("quadratic_cost_per_mw2_h", "money/MW²h", "Other cost per squared MW, as four equal chords.", 0),
        amount("start_cost", "money", "Cost of a start, besides fuel.", 0),
        amount("start_fuel_t", "t", "Fuel for a start.", 0),
        amount("shutdown_cost", "money", "Cost of a stop, besides fuel.", 0),
        amount("shutdown_fuel_t", "t", "Fuel for a stop.", 0),
        amount("ramp_up_mw_per_h", "MW/h", "Largest rise between two hours on. Blank: no limit."),
        amount("ramp_down_mw_per_h", "MW/h", "Largest fall between two hours on. Blank: no limit."),
        amount("start_limit_mw", "MW", "Highest output in the first hour on. Blank: no limit."),
        amount("shutdown_limit_mw", "MW", "Highest output in the last hour on. Blank: no limit."),
        amount("min_up_h", "h", "Shortest time on, rounded up to whole hours.", 1),
        amount("min_down_h", "h", "Shortest time off, rounded up to whole hours.", 1),
        amount("notice_h", "h", "Above 3, it keeps its day-ahead commitment. Blank: its longer minimum time."),
        Column("must_run", "boolean", "On whenever available.", default=False),
        amount("fixed_output_mw", "MW", "Runs at this output whenever available, and holds no reserve."),
        Column("chp", "text", "How it makes heat.", default="none", choices=("none", "extraction", "backpressure")),
        link("city", "cities", "The city that a CHP unit heats."),
        amount("max_heat_mw", "MW", "Highest heat output."),
        amount("power_to_heat_ratio", "MW/MW", "Slope of the back-pressure line (Cb)."),
        amount("power_loss_ratio", "MW/MW", "Power lost per MW of heat extracted (Cv).", 0),
        Column("backpressure_offset_mw", "number", "Power on the back-pressure line at no heat.", "MW", default=0),
        Column("start", "time", "When it enters service. Blank: before the case starts."),
        Column("end", "time", "When it is retired. Blank: after the case ends."),
        share("forced_outage_share", "Share of time lost to seeded random outages.", 0),
        Column("repair_h", "number", "Mean length of a forced outage.", "h", default=48, minimum=1),
        Column("initial_status_h", "integer", "Hours on (+) or off (-) before the first hour. Blank: free.", "h"),
        amount("initial_power_mw", "MW", "Output in the hour before the first. Blank: free."),
        efficiency("efficiency", "Power over fuel energy at `max_mw`, instead of the fuel in tonnes."),
        efficiency("efficiency_at_min", "The same at `min_mw`; fuel is linear between. Blank: as at `max_mw`."),
        Column("heat_rate_gj_per_mwh", "number", "Instead of `efficiency`.", "GJ/MWh", minimum=3.6, maximum=360),
        Column("heat_rate_mmbtu_per_mwh", "number", "Instead of `efficiency`.", "MMBtu/MWh", minimum=3.4, maximum=340),
        amount("start_fuel_mwh", "MWh", "Fuel for a start, as energy.", 0),
        amount("shutdown_fuel_mwh", "MWh", "Fuel for a stop, as energy.", 0),
        link("available_series", "series", "Hourly limit in MW on each unit, where lower. Below `min_mw` it is out."),
        link("output_series", "series", "Hourly output in MW of each unit, as for `fixed_output_mw`."),
    ),
)

COST_CURVES = Table(
    "cost_curves",
    "Convex curves that replace a unit's running cost and fuel columns. They span its minimum to its maximum.",
    ("unit", "power_mw"),
    (
        UNIT,
        amount("power_mw", "MW", "Output at this point.", required=True),
        amount("cost_per_h", "money/h", "Cost at this point, besides fuel.", 0),
        amount("fuel_t_per_h", "t/h", "Fuel at this point.", 0),
        amount("fuel_mwh_per_h", "MWh/h", "Fuel at this point, as energy.", 0),
    ),
)

START_COSTS = Table(
    "start_costs",
    "Start costs that rise with the time off. They replace a unit's own start cost and fuel.",
    ("unit", "after_h"),
    (
        UNIT,
        Column("after_h", "integer", "Applies from this many hours off.", "h", required=True, minimum=0),
        amount("cost", "money", "Cost of the start, besides fuel.", 0),
        amount("fuel_t", "t", "Fuel for the start.", 0),
        amount("fuel_mwh", "MWh", "Fuel for the start, as energy.", 0),
    ),
)

OUTAGES = Table(
    "outages",
    "Maintenance and other known outages.",
    ("unit", "start"),
    (
        UNIT,
        Column("start", "time", "The first hour out.", required=True),
        Column("end", "time", "The first hour back.", required=True),
        Column("kind", "text", "A label. Seeded outages are forced.", default="planned", choices=("planned", "forced")),
    ),
)

HYDRO = Table(
    "hydro",
    "Hydro plants. With no reservoir, each month's inflow is a budget: what is not used by the month's end is spilled.",
    ("plant",),
    (
        name("plant", "Its name."),
        ZONE,
        BUS,
        amount("capacity_mw", "MW", "Highest output.", required=True),
        amount("min_mw", "MW", "Lowest output. With no reservoir, the month's mean inflow if that is lower.", 0),
        amount("band_share", "", "Output stays within this share above and below the month's mean. Blank: no band."),
        link("inflow_series", "series", "Hourly inflow in MW, instead of `hydro_energy`."),
        Column("must_take", "boolean", "Output equals the inflow in every hour.", default=False),
        Column("holds_reserve", "boolean", "Whether its headroom within the band counts as reserve.", default=True),
        amount("ramp_mw_per_h", "MW/h", "Largest change between two hours. Blank: no limit."),
        amount("reservoir_mwh", "MWh", "What its reservoir holds, as output. Water then keeps from month to month."),
        amount("initial_mwh", "MWh", "The reservoir's level before the first hour.", 0),
        amount("final_mwh", "MWh", "Its level after the last hour; any more is spilled. Blank: the initial level."),
    ),
)

HYDRO_ENERGY = Table(
    "hydro_energy",
    "Monthly hydro budgets.",
    ("plant", "month"),
    (
        link("plant", "hydro", "The plant.", required=True),
        name("month", "`2015-03`, or `3` for March of any year."),
        amount("energy_mwh", "MWh", "Energy over the whole month.", required=True),
        amount("capacity_mw", "MW", "Capacity in this month. Blank: the plant's."),
    ),
)

TIES = Table(
    "ties",
    "Lines between zones. Flow is positive from `from_zone` to `to_zone`. With no schedule a tie is free.",
    ("tie",),
    (
        name("tie", "Its name."),
        link("from_zone", "zones", "The sending end.", required=True),
        link("to_zone", "zones", "The receiving end.", required=True),
        link("from_bus", "buses", "Its bus there, if that zone has buses. Blank: spread as the zone's load is."),
        link("to_bus", "buses", "Likewise."),
        amount("forward_mw", "MW", "Limit towards `to_zone`.", required=True),
        amount("backward_mw", "MW", "Limit towards `from_zone`. Blank: as forward."),
        link("forward_series", "series", "Hourly limit in MW towards `to_zone`, where lower."),
        link("backward_series", "series", "Hourly limit in MW towards `from_zone`, where lower."),
        Column("schedule_mw", "number", "Constant scheduled flow.", "MW"),
        link("schedule_series", "series", "Hourly scheduled flow in MW, added to `schedule_mw`."),
        amount("band_mw", "MW", "How far the flow may leave its schedule.", 0),
    ),
)

EXPORTS = Table(
    "exports",
    "Scheduled flows out of the region. Imports are negative.",
    ("export",),
    (
        name("export", "Its name."),
        ZONE,
        BUS,
        Column("power_mw", "number", "Constant flow.", "MW", default=0),
        link("series", "series", "Hourly flow in MW, added to `power_mw`."),
    ),
)

STORAGE = Table(
    "storage",
    "Batteries and pumped hydro in a zone, and heat stores in a city.",
    ("storage",),
    (
        name("storage", "Its name."),
        Column("kind", "text", "What it is.", required=True, choices=("battery", "pumped_hydro", "heat")),
        link("zone", "zones", "Where a battery or pumped hydro plant is connected."),
        BUS,
        link("city", "cities", "The city of a heat store."),
        amount("power_mw", "MW", "Highest discharge.", required=True),
        amount("charge_mw", "MW", "Highest charge. Blank: as discharge."),
        amount("energy_mwh", "MWh", "Highest level.", required=True),
        Column("charge_efficiency", "number", "Stored per MWh charged.", default=1, minimum=0.01, maximum=1),
        Column("discharge_efficiency", "number", "Delivered per MWh drawn.", default=1, minimum=0.01, maximum=1),
        amount("cost_per_mwh", "money/MWh", "Cost of each MWh discharged, such as wear.", 0),
        share("loss_share_per_h", "Share of the level lost each hour.", 0),
        amount("initial_mwh", "MWh", "Level before the first hour.", 0),
        amount("final_mwh", "MWh", "Level after the last hour. Blank: free."),
        Column(
            "cyclic",
            "boolean",
            "It ends at the level at which it begins: `initial_mwh` if above 0, or `final_mwh`, or else the best one.",
            default=False,
        ),
        link("available_series", "series", "Hourly limit in MW on both charge and discharge, where lower."),
    ),
)
