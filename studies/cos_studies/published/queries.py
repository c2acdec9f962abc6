"""A user's view or query on the published results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import duckdb
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from cos_etl.errors import InputError
from cos_etl.tables.names import choose_from
from cos_sql.store.connection import identifier, literal
from cos_studies.published.scenarios import chosen_scenarios


def view_names(database: DuckDBPyConnection) -> list[str]:
    return [name for (name,) in database.execute("SHOW TABLES").fetchall()]


def select(database: DuckDBPyConnection, source: str, scenarios: Sequence[str] = ()) -> DuckDBPyRelation:
    """A single word is a view's name, and anything longer is a query."""
    if len(source.split()) < 2:
        if source.strip().lower() not in (views := view_names(database)):
            raise InputError(f"There is no view {source!r}{choose_from(source, views)}")
        source = f"FROM {identifier(source.strip())}"
    relation = database.sql(source)
    if relation is None:
        raise InputError('The query gives no rows. Try "FROM summary".')
    if not scenarios:
        return relation
    if "scenario" not in relation.columns:
        raise InputError("The query has no column `scenario` to choose by.")
    names = chosen_scenarios(database, scenarios, command=None)
    return relation.filter(f"scenario IN ({', '.join(map(literal, names))})")


@contextmanager
def query_errors() -> Iterator[None]:
    """Makes a fault in the query, which may show only while its rows are read, bad input."""
    try:
        yield
    except duckdb.OutOfMemoryException:
        raise
    except duckdb.Error as error:
        raise InputError(str(error)) from None
