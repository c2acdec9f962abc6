"""The layers of settings that make a scenario: the cases that it extends, its own, the scenario's, and `--set`."""

import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_origin

from cos_etl.case.case import BASE_SCENARIO
from cos_etl.case.locate import SETTINGS_FILE, case_folder
from cos_etl.case.migrate import Document, migrate
from cos_etl.case.one_workbook import own_tables, with_workbook
from cos_etl.case.overrides import parse_override
from cos_etl.errors import InputError, Problem
from cos_etl.schema import limits
from cos_etl.schema.fields import inner
from cos_etl.schema.settings import Settings
from cos_etl.tables.cells import read_bytes
from cos_etl.tables.decode import decode
from cos_etl.tables.frame_files import FRAME_NAME
from cos_etl.tables.names import choose_from, quoted

SCENARIO_NAME = re.compile(r"[^\W_][\w.-]{0,63}(?<!\.)")
DEVICE_NAME = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
CASE_ONLY = ("format", "extends", "scenarios")


@dataclass(frozen=True)
class Layer:
    document: Document  # with absolute paths
    origin: str  # for messages
    folder: Path | None = None  # a case's own layer also brings the files in its folder
    text: str = ""
    scenario: str | None = None
    note: str | None = None

    def problem(self, keys: Sequence[str | int], cause: str) -> Problem:
        keys = ["scenarios", self.scenario, *keys] if self.scenario else keys
        name = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")
        is_typed_edit = keys[0] == "edits" and not (self.folder or self.scenario)
        return Problem(cause if is_typed_edit else f"{name} {cause}", self.origin, self._line(keys))

    def _line(self, keys: Sequence[str | int]) -> int | None:
        """Finds each key in turn, after the one that holds it."""
        text, position, pattern = re.sub(r"#.*", "", self.text), 0, None
        for key in keys:
            if isinstance(key, str):
                pattern = re.compile(rf"(?<![\w-]){re.escape(key)}[\"']?\s*[=.\]]")
            for _ in range(1 if isinstance(key, str) else key):
                if pattern and (match := pattern.search(text, position)):
                    position = match.end()
        return text.count("\n", 0, position) + 1 if position else None


def case_layers(source: str | Path) -> list[Layer]:
    """The case's own layer is last."""
    layers = [_read(case_folder(source))]
    while (parent := layers[0].document.get("extends")) is not None:
        try:
            folder = case_folder(str(parent), relative_to=Path(layers[0].origin).parent)
        except InputError as error:
            raise InputError(layers[0].problem(["extends"], f"cannot be followed: {error}")) from None
        if any(layer.folder == folder for layer in layers):
            raise InputError(layers[0].problem(["extends"], f"leads in a circle, back to {folder}"))
        layers.insert(0, _read(folder))
    inherited: set[str] = set()
    for at, layer in enumerate(layers):
        assert layer.folder
        layers[at] = replace(layer, document=with_workbook(layer.document, layer.folder, inherited))
        inherited |= own_tables(layers[at].document, layer.folder)
    return layers


def scenario_layers(layers: list[Layer]) -> dict[str, Layer]:
    """A case's scenario replaces one of the same name in the case that it extends."""
    found: dict[str, Layer] = {}
    problems = []
    for layer in layers:
        scenarios = layer.document.get("scenarios", {})
        if not isinstance(scenarios, dict) or not all(isinstance(each, dict) for each in scenarios.values()):
            raise InputError(layer.problem(["scenarios"], "must be sections, each written as [scenarios.NAME]"))
        for name, document in scenarios.items():
            if cause := _bad_name(name, list(found)):
                problems.append(layer.problem(["scenarios", name], cause))
            own = anchored(document, Settings, Path(layer.origin).parent)
            found[name] = Layer(own, layer.origin, text=layer.text, scenario=name)
    if problems:
        raise InputError(problems)
    return found


def all_layers(source: str | Path, scenario: str, overrides: Sequence[str], frames: Path | None = None) -> list[Layer]:
    """`frames` is the folder of the frames that the overrides name."""
    layers = case_layers(source)
    scenarios = scenario_layers(layers)
    if scenario != BASE_SCENARIO and scenario not in scenarios:
        cause = f"has no scenario {quoted(scenario)}{choose_from(scenario, [BASE_SCENARIO, *scenarios])}"
        raise InputError(Problem(cause, layers[-1].origin))
    above = [scenarios[scenario]] if scenario in scenarios else []
    for text in overrides:
        start = frames if frames and FRAME_NAME.search(text) else Path.cwd()
        above.append(Layer(anchored(parse_override(text), Settings, start), f"--set {text}"))
    for layer in above:
        for key in CASE_ONLY:
            if key in layer.document:
                raise InputError(layer.problem([key], f"can be set only at the top of {SETTINGS_FILE}"))
    return layers + above


def _bad_name(name: str, others: list[str]) -> str | None:
    if name.casefold() == BASE_SCENARIO:
        return "is the name of the case with no scenario; choose another"
    if not SCENARIO_NAME.fullmatch(name) or DEVICE_NAME.fullmatch(name):
        return "cannot name a file; use up to 64 letters, digits, '-', '_' and '.', starting with a letter or digit"
    if any(other != name and other.casefold() == name.casefold() for other in others):
        return "differs from another scenario only in upper and lower case"
    return None


def _read(folder: Path) -> Layer:
    file = folder / SETTINGS_FILE
    text, note = decode(read_bytes(file, limits.SETTINGS_BYTES), file)
    text = re.sub(r"\r\n?", "\n", text).replace("\u00a0", " ")
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = ""
        if re.search(r"[“”‘’]", text):
            hint = "; use straight quotes"
        elif re.search(r'"[^"\n]*\\', text):
            hint = "; write paths with / or in 'single quotes'"
        raise InputError(Problem(f"is not valid TOML: {error}{hint}", file)) from None
    return Layer(anchored(migrate(document, file), Settings, folder), str(file), folder, text, note=note)


def anchored(value: Any, annotation: Any, folder: Path) -> Any:
    """Makes paths absolute. One value may stand for a list of one, and a number for its text."""
    if value is not None and get_origin(annotation) in (list, tuple):
        items = value if isinstance(value, list) else [value]
        return [anchored(item, inner(annotation, 0), folder) for item in items]
    if isinstance(value, dict):
        return {key: anchored(item, inner(annotation, key), folder) for key, item in value.items()}
    if annotation is Path and isinstance(value, str):
        path = Path(os.path.expanduser(value.replace("\\", "/")))  # noqa: PTH111 (Path's raises for an unknown user)
        return Path(os.path.normpath(folder / path))
    if annotation in (int, float) and isinstance(value, bool):
        return str(value).lower()  # to be refused, not read as 0 or 1
    return str(value) if annotation is str and type(value) in (int, float) else value
