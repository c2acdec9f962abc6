"""What has been released stays. `python -m tests.cosf.test_released` adds today's names, for the next release."""

import inspect
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest
import typer

import cos_dagster.api
import cosf
from cos_etl.schema.settings import Settings
from cos_etl.schema.tables import TABLES
from cosf.cli.app import app
from cosf.reference import views

RELEASED = Path(__file__).with_name("released.txt")


def commands(name, command):
    """The flags of each command, and the subcommands of each that has some."""
    below = getattr(command, "commands", {})
    yield f"command {name}", [*below, *(flag for each in command.params for flag in each.opts if flag.startswith("-"))]
    for word, subcommand in below.items():
        yield from commands(f"{name} {word}", subcommand)


def settings(schema, definitions, path=""):
    """The keys of each section, and the choices of each key that has some."""
    schema = definitions[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
    if names := schema.get("properties") or schema.get("enum"):
        yield f"setting {path or '.'}", list(map(str, names))
    for key, inner in schema.get("properties", {}).items():
        yield from settings(inner, definitions, f"{path}.{key}")
    for inner in [*schema.get("anyOf", ()), schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(inner, dict):
            yield from settings(inner, definitions, path)


def python(name, exported):
    if inspect.isfunction(exported):
        yield f"python {name}", list(inspect.signature(exported).parameters)
    elif is_dataclass(exported):
        members = [member for member in vars(exported) if not member.startswith("_")]
        yield f"python {name}", [each.name for each in fields(exported) if not each.name.startswith("_")] + members
        for member in members:
            yield from python(f"{name}.{member}", getattr(exported, member))


def offered(api=cosf):
    schema = Settings.model_json_schema()
    groups = [
        *commands("cosf", typer.main.get_command(app)),
        *settings(schema, schema["$defs"]),
        *((f"table {name}", [column.name for column in table.columns]) for name, table in TABLES.items()),
        ("python api", api.__all__),
        *(group for name in api.__all__ for group in python(name, getattr(api, name))),
        *((f"view {name}", columns) for name, (_, columns) in views().items()),
    ]
    return {(group, name) for group, names in groups for name in names}


def released():
    lines = [line.split(": ") for line in RELEASED.read_text(encoding="utf-8").splitlines()]
    return {(group, name) for group, names in lines for name in names.split()}


@pytest.mark.parametrize("api", [cosf, cos_dagster.api], ids=lambda module: module.__name__)
def test_no_released_command_flag_setting_python_name_or_column_is_gone(api):
    assert {group.split()[0] for group, _ in released()} == {"command", "setting", "table", "python", "view"}
    only_in_cosf = set(cosf.__all__) - set(api.__all__)
    promised = {(group, name) for group, name in released() if not only_in_cosf & {name, group.removeprefix("python ")}}
    assert promised - offered(api) == set()


def test_the_first_import_path_gives_the_same_objects():
    first = ["Case", "Comparison", "InputError", "Results", "RunError", "load_case", "open_results", "run", "sweep"]
    assert cos_dagster.api.__all__ == first
    assert [name for name in first if getattr(cos_dagster.api, name) is not getattr(cosf, name)] == []


if __name__ == "__main__":
    names = sorted(released() | offered())
    groups = {group: " ".join(name for owner, name in names if owner == group) for group, _ in names}
    RELEASED.write_text("".join(f"{group}: {text}\n" for group, text in groups.items()), encoding="utf-8")
