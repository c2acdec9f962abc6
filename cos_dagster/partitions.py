"""Scenarios and months as partitions. Both are dynamic: a sweep adds scenarios, and arriving weather adds months."""

import re
from collections.abc import Iterable
from datetime import timedelta
from urllib.parse import unquote

import dagster as dg
import numpy as np

from cos_etl.case.load import load_settings, scenario_names
from cos_etl.case.locate import BLANK_CASE

SCENARIOS = dg.DynamicPartitionsDefinition(name="scenario")
MONTHS = dg.DynamicPartitionsDefinition(name="month")
SCENARIO_MONTHS = dg.MultiPartitionsDefinition({"month": MONTHS, "scenario": SCENARIOS})


def scenario_key(name: str) -> str:
    """Escapes what has a meaning in Dagster's keys and selections."""
    return re.sub(r"[%|,\[\]\x00-\x1f]|\.(?=\.)", lambda match: f"%{ord(match[0]):02X}", name)


def scenario_name(key: str) -> str:
    return unquote(key)


def month_key(month: str, name: str) -> dg.MultiPartitionKey:
    return dg.MultiPartitionKey({"month": month, "scenario": scenario_key(name)})


def months_by_scenario(keys: Iterable[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for key in keys:
        parts = SCENARIO_MONTHS.get_partition_key_from_str(key).keys_by_dimension
        found.setdefault(scenario_name(parts["scenario"]), []).append(parts["month"])
    return found


def declared(case: str) -> tuple[list[str], list[str]]:
    """The scenarios and months that the case's settings name. With an open end, only its first month is known."""
    if case == BLANK_CASE:  # A case from frames has its settings in its overrides.
        return [], []
    time = load_settings(case).time
    last = time.end - timedelta(hours=1) if time.end else time.start
    months = np.arange(np.datetime64(time.start, "M"), np.datetime64(last, "M") + 1)
    return scenario_names(case), list(map(str, months))


def add_partitions(instance: dg.DagsterInstance, scenarios: Iterable[str], months: Iterable[str]) -> None:
    instance.add_dynamic_partitions("scenario", list(map(scenario_key, scenarios)))
    instance.add_dynamic_partitions("month", sorted(months))


def set_partitions(instance: dg.DagsterInstance, scenarios: Iterable[str], months: Iterable[str]) -> None:
    """Also drops all others and puts months in order, which is safe only during a turn at the output folder."""
    scenarios, months = list(dict.fromkeys(scenarios)), sorted(set(months))
    for key in set(instance.get_dynamic_partitions("scenario")) - set(map(scenario_key, scenarios)):
        instance.delete_dynamic_partition("scenario", key)
    present = list(instance.get_dynamic_partitions("month"))
    if present != months[: len(present)]:
        for key in present:
            instance.delete_dynamic_partition("month", key)
    add_partitions(instance, scenarios, months)
