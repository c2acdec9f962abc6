"""Writes a case that extends the one explained, with a scenario for each remedy."""

from pathlib import Path
from typing import Any

import tomlkit

from cos_etl.case.layers import all_layers
from cos_etl.case.locate import SETTINGS_FILE
from cos_etl.case.new_folder import new_case_folder
from cos_etl.errors import InputError
from cos_etl.schema.settings import FORMAT_VERSION
from cos_studies.explain.measures import Edit
from cos_studies.pipeline.request import Request, case_source


def extending(request: Request, frames: Path) -> dict[str, Any]:
    """The settings of a case whose `base` is the request's scenario, with its overrides."""
    document: dict[str, Any] = {"format": FORMAT_VERSION, "extends": case_source(request.case)}
    for layer in all_layers(request.case, request.scenario, request.overrides, frames):
        if layer.folder is None:
            _merge(document, layer.document, layer.origin)
    return document


def write_remedies(folder: Path, document: dict[str, Any], scenarios: dict[str, tuple[str, list[Edit]]]) -> None:
    """`scenarios` has a description and edits for each name."""
    sections = {name: {"description": description, "edits": edits} for name, (description, edits) in scenarios.items()}
    with new_case_folder(folder) as staging:
        (staging / SETTINGS_FILE).write_text(tomlkit.dumps(document | {"scenarios": sections}), encoding="utf-8")


def _merge(into: dict[str, Any], more: dict[str, Any], origin: str) -> None:
    for key, value in more.items():
        if value is None:
            raise InputError(f"--write cannot put {origin} into a case, as TOML has no way to restore a default.")
        if isinstance(value, dict):
            _merge(into.setdefault(key, {}), value, origin)
        elif isinstance(value, list):
            plain = [str(item) if isinstance(item, Path) else item for item in value]
            into[key] = into.get(key, []) + plain if key == "edits" else plain
        else:
            into[key] = str(value) if isinstance(value, Path) else value
