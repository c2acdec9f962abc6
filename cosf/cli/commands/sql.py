"""`cosf sql`: a read-only query on the results."""

from typing import Annotated

import typer

from cos_studies.defaults import DEFAULT_OUT
from cosf.cli.options import Format, FormatOption, OutOption


def register(app: typer.Typer) -> None:
    @app.command()
    def sql(
        query: Annotated[str, typer.Argument(metavar="QUERY", help='DuckDB SQL, such as "FROM summary".')],
        output_format: FormatOption = Format.table,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Query the results. "SHOW TABLES" lists the views."""
        from cos_etl.errors import InputError
        from cos_sql.store.reader import open_results
        from cos_studies.published.caveats import caveats
        from cos_studies.published.queries import query_errors
        from cosf.cli.console import tell
        from cosf.cli.display.rows import print_rows

        with open_results(out) as database:
            for caveat in caveats(database, out):
                tell(caveat)
            with query_errors():
                if not database.extract_statements(query):
                    raise InputError('The query is empty. Try "FROM summary".')
                relation = database.sql(query)
                if relation is not None:
                    print_rows(relation, output_format)
