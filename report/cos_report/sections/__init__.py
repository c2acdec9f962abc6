"""The page's sections, in order. Each module has `section(results)`, which gives None if it has nothing to show."""

from cos_report.blocks import Section
from cos_report.results import Results
from cos_report.sections import (
    answer,
    backcast,
    balance,
    causes,
    forecast,
    fuels,
    grid,
    heat,
    levers,
    limits,
    markets,
    measurements,
    network,
    plan,
    prices,
    provenance,
    remedies,
    room,
    scenarios,
    seasons,
    solver,
    statistics,
    ties,
    timing,
)

_SECTIONS = (
    answer,
    plan,
    levers,
    remedies,
    room,
    causes,
    limits,
    forecast,
    timing,
    balance,
    fuels,
    prices,
    heat,
    ties,
    network,
    markets,
    scenarios,
    backcast,
    statistics,
    seasons,
    measurements,
    grid,
    solver,
    provenance,
)


def build_sections(results: Results) -> list[Section]:
    return [section for module in _SECTIONS if (section := module.section(results))]
