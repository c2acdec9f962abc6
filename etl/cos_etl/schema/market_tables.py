"""Tables of what is bought and sold at a price: fuels, power beyond the border, and power for loads that can wait."""

from cos_etl.schema.columns import Column, Table, amount, link, name
from cos_etl.schema.grid_tables import ZONE
from cos_etl.schema.network_tables import BUS

FUELS = Table(
    "fuels",
    "Fuels, by the tonne or by energy. A row for `2015-03` wins over one for `3`, and that over one with no month.",
    ("fuel", "month"),
    (
        name("fuel", "Its name."),
        Column("price_per_t", "number", "Its price. Give one of the four prices.", "money/t", default=0),
        amount("co2_t_per_t", "t/t", "CO2 from burning it. Give one of the four factors, in any of its rows.", 0),
        Column("month", "text", "When the row's price holds: `2015-03`, or `3` for any March. Blank: always."),
        Column("price_per_mwh", "number", "Its price by energy.", "money/MWh"),
        Column("price_per_gj", "number", "Its price by energy.", "money/GJ"),
        Column("price_per_mmbtu", "number", "Its price by energy.", "money/MMBtu"),
        link(
            "price_series",
            "series",
            "Hourly price, added to the row's price and in its unit. With no price, it is in the unit of the CO2 "
            "factor. With neither, it is per MWh if an efficiency burns the fuel, and else per tonne.",
        ),
        amount("co2_t_per_mwh", "t/MWh", "CO2 by the fuel's energy."),
        amount("co2_t_per_gj", "t/GJ", "CO2 by the fuel's energy."),
        amount("co2_t_per_mmbtu", "t/MMBtu", "CO2 by the fuel's energy."),
        Column(
            "mwh_per_t",
            "number",
            "Its heating value, which lets tonnes and energy be mixed. Blank: the tonnes of a fuel that is stated by "
            "energy are of coal equivalent, 8.141 MWh.",
            "MWh/t",
            minimum=0.1,
            maximum=40,
        ),
    ),
)

MARKETS = Table(
    "markets",
    "Markets beyond the border. A zone buys and sells there at the hour's price, which its trade does not move.",
    ("market",),
    (
        name("market", "Its name."),
        ZONE,
        BUS,
        Column("price_per_mwh", "number", "Constant price.", "money/MWh"),
        link("price_series", "series", "Hourly price per MWh, added to `price_per_mwh`."),
        amount("import_mw", "MW", "The most that the zone can buy. Blank: nothing."),
        amount("export_mw", "MW", "The most that it can sell. Blank: nothing."),
        link("import_series", "series", "Hourly limit in MW on buying, where lower."),
        link("export_series", "series", "Hourly limit in MW on selling, where lower."),
        amount("co2_t_per_mwh", "t/MWh", "CO2 of what is bought, for `solve.objective = co2`. Blank: none."),
        amount("notice_h", "h", "Above 3, its trade stays as it was planned the day before.", 0),
    ),
)

FLEXIBLE_LOADS = Table(
    "flexible_loads",
    "Loads that choose their hours. With both a value and a daily energy, that energy is the least that it takes.",
    ("load",),
    (
        name("load", "Its name."),
        ZONE,
        BUS,
        amount("max_mw", "MW", "Highest power.", required=True),
        Column("value_per_mwh", "number", "It runs while the zone's price is below this.", "money/MWh"),
        amount("daily_mwh", "MWh", "Energy due from each midnight to the next. A part of a day owes its share."),
        Column("holds_reserve", "boolean", "It can stop at once, so its power is upward reserve.", default=False),
    ),
)
