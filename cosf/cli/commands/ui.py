"""`cosf ui`: Dagster's web UI and daemon, on the instance that `cosf run` uses."""

from typing import Annotated

import typer

from cos_studies.defaults import DEFAULT_CASE, DEFAULT_OUT
from cosf.cli.options import CaseArgument, ExecutorOption, OutOption, WorkersOption


def register(app: typer.Typer) -> None:
    @app.command()
    def ui(
        case: CaseArgument = DEFAULT_CASE,
        port: Annotated[
            int | None, typer.Option(metavar="N", min=1, max=65535, help="Default: the first free one from 3000.")
        ] = None,
        host: Annotated[
            str, typer.Option(metavar="ADDRESS", help="The UI has no login: whoever reaches it can start runs.")
        ] = "127.0.0.1",
        workers: WorkersOption = None,
        executor: ExecutorOption = None,
        out: OutOption = DEFAULT_OUT,
    ) -> None:
        """Serve Dagster's UI, and keep the results current as files change."""
        from cos_dagster.resources import Deployment
        from cos_dagster.server import serve
        from cos_studies.pipeline.request import case_source
        from cosf.cli.console import tell

        serve(Deployment(case_source(case), out.resolve(), workers, executor), host, port, tell)
