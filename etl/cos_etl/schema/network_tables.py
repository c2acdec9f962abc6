"""Tables of the transmission network."""

from cos_etl.schema.columns import Column, Table, amount, link, name

BUS = link("bus", "buses", "Its bus, in a zone that has buses. Blank: spread over them as the zone's load is.")

BUSES = Table(
    "buses",
    "Places in a zone between which power flows over `branches`. A zone with none has no bottleneck inside.",
    ("bus",),
    (
        name("bus", "Its name."),
        link("zone", "zones", "The zone that it lies in.", required=True),
        amount("load_share", "", "Its share of the zone's load. A zone's shares are scaled to add up to 1.", 0),
        link("load_series", "series", "Its own hourly load in MW, which adds to the zone's."),
        Column("lat", "number", "Latitude, for the map.", "°N", minimum=-90, maximum=90),
        Column("lon", "number", "Longitude.", "°E", minimum=-180, maximum=360),
    ),
)

BRANCHES = Table(
    "branches",
    "Lines, transformers and DC links between buses, with no losses. Flow is positive from `from_bus` to `to_bus`.",
    ("branch",),
    (
        name("branch", "Its name."),
        link("from_bus", "buses", "The sending end.", required=True),
        link("to_bus", "buses", "The receiving end.", required=True),
        Column("kind", "text", "A `dc` link's flow is chosen freely.", default="ac", choices=("ac", "dc")),
        Column("reactance", "number", "Of an AC branch, in any one unit and on one voltage base. Not 0."),
        amount("rating_mw", "MW", "Highest flow either way. Blank: no limit, for an AC branch."),
        link("rating_series", "series", "Hourly rating in MW, where lower."),
        amount("emergency_mw", "MW", "Highest flow after an outage, for `n-1`. It falls with the hourly rating."),
    ),
)

BRANCH_OUTAGES = Table(
    "branch_outages",
    "Times in which a branch is out of service. They may split the grid.",
    ("branch", "start"),
    (
        link("branch", "branches", "The branch.", required=True),
        Column("start", "time", "The first hour out.", required=True),
        Column("end", "time", "The first hour back.", required=True),
    ),
)

NETWORK_TABLES = (BUSES, BRANCHES, BRANCH_OUTAGES)
