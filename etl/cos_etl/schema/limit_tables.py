"""Tables of the operator's limits."""

from cos_etl.schema.columns import Column, Table, amount, link, name

QUANTITIES = (
    *("power", "on", "committed", "headroom", "footroom", "co2", "hydro"),
    *("wind", "solar", "curtailed_wind", "curtailed_solar", "load", "flow", "import", "export", "charge", "discharge"),
)

OPERATING_LIMITS = Table(
    "operating_limits",
    "Limits on a sum of `limit_terms`. A limit may have several rows, with different dates.",
    ("name", "start"),
    (
        name("name", "Its name, under which it is a cause of curtailment."),
        Column("sense", "text", "Which way it limits the sum.", required=True, choices=("at_most", "at_least")),
        Column("bound", "number", "For a whole period, or for the part of it between the dates.", default=0),
        link("bound_series", "series", "Added to the bound in each hour."),
        Column("period", "text", "What the sum is over.", default="hour", choices=("hour", "month", "year")),
        Column("start", "time", "The first hour in which it holds. Blank: before the case starts."),
        Column("end", "time", "The first hour in which it no longer does. Blank: after the case ends."),
    ),
)

LIMIT_TERMS = Table(
    "limit_terms",
    "Each row adds `factor × quantity` for all that its three filters select. A blank filter selects all.",
    ("name", "quantity", "item", "zone", "class"),
    (
        link("name", "operating_limits", "The limit.", required=True),
        Column("quantity", "text", "What is counted.", required=True, choices=QUANTITIES),
        Column("item", "text", "One unit, site, store, tie and so on; or a row of `units` with a count."),
        link("zone", "zones", "Only what is in this zone. For `flow`: what crosses its border, counted outwards."),
        Column("class", "text", "Only units or sites of this class, or stores of this kind."),
        Column("factor", "number", "What each counts for.", default=1),
        amount("within_min", "min", "For `headroom` and `footroom`: only what a unit's ramp reaches in this time."),
    ),
)

LIMIT_TABLES = (OPERATING_LIMITS, LIMIT_TERMS)
