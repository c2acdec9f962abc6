"""Choosing among the scenarios that are published."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from cos_etl.case.case import BASE_SCENARIO
from cos_etl.errors import InputError
from cos_etl.tables.names import choose_from
from cos_sql.store.provenance import Provenance, read_provenance


def live_records(database: DuckDBPyConnection, command: str | None = "run") -> dict[str, Provenance]:
    """The scenarios that have rows, by name, with `base` first. None takes any command's, a simulation's first."""
    records = [record for record in read_provenance(database) if record.status != "stale"]
    live: dict[str, Provenance] = {}
    for record in sorted(records, key=lambda record: (record.command != "run", record.scenario != BASE_SCENARIO)):
        if command in (None, record.command):
            live.setdefault(record.scenario, record)
    return live


def chosen_scenarios(database: DuckDBPyConnection, names: Sequence[str], command: str | None = "run") -> list[str]:
    """`names`, checked, or all that are published if there are none."""
    live = live_records(database, command)
    withdrawn = {record.scenario for record in read_provenance(database) if record.status == "stale"}
    for name in names:
        if name in withdrawn and name not in live:
            raise InputError(f"The results of {name!r} were withdrawn when its inputs changed. Run it again.")
        if name not in live:
            raise InputError(f"No scenario {name!r} is published{choose_from(name, live)}")
    if not live:
        raise InputError("No scenario has current results. Make some with `cosf run`.")
    return list(dict.fromkeys(names or live))
