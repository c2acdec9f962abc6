"""The `cosf` command. Each module in `commands/` registers its own subcommand."""

import atexit
import gc
import io
import os
import pkgutil
import re
import signal
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from cos_etl.errors import InputError
from cosf.cli import commands
from cosf.exit_codes import exit_code


class _Commands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Wraps each command's first sentence, where the default would cut it short."""
        summaries = [(name, command.get_short_help_str(sys.maxsize)) for name, command in sorted(self.commands.items())]
        with formatter.section("Commands"):
            formatter.write_dl(summaries)

    def invoke(self, ctx: Any) -> Any:
        """Turns an expected failure into its message and exit code."""
        try:
            _require_decodable([str(Path.cwd()), *ctx.args])
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # Typer ends quietly when the reader of a pipe, such as `head`, has had enough.
        except Exception as error:
            code = exit_code(error)
            if code is None:
                raise
            typer.echo(f"Error: {str(error) or type(error).__name__}", err=True)
            raise typer.Exit(code) from error


def _require_decodable(texts: list[str]) -> None:
    """Python keeps the bytes that it cannot decode as surrogates, which DuckDB and JSON refuse."""
    for text in texts:
        if re.search("[\\udc80-\\udcff]", text):
            encoding = sys.getfilesystemencoding()
            raise InputError(f"{text!a} is not {encoding} text. Use a UTF-8 name, and set PYTHONUTF8=1.")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"cosf {version('cosf')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Simulate a power and district-heat system hour by hour. Start with `cosf run`."""


def build_app() -> typer.Typer:
    built = typer.Typer(
        name="cosf",
        cls=_Commands,
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(built)
    return built


app = build_app()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name in Chinese must not crash a terminal that cannot show it.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # A service manager's SIGTERM ends a command as tidily as Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # NumPy and SciPy would each start threads that spin for a while, and no matrix here is large enough for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries load a million lasting objects. Searching them for garbage costs a second, and another at exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    app(prog_name="cosf")
