"""Which cells a set of places needs, and which quantities in each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from cos_etl.schema.weather_settings import Method
from cos_etl.weather import quantities as q
from cos_etl.weather.layouts import OUTSIDE, Layout, Points, distance_km
from cos_etl.weather.source import Source

# What a place needs weather for, and the quantity that it cannot do without.
USES = {"wind": "wind", "solar": "irradiance", "heat": "temperature"}
# Wind this close to the ground says little about the shear at a hub, so it serves only for want of other heights.
LOWEST_GOOD_HEIGHT_M = 10


@dataclass(frozen=True)
class Cells:
    """A cell is a group of places that take the same values from every file."""

    # By place: its cell, and whether the files hold what it needs.
    of_place: np.ndarray
    is_served: np.ndarray
    # By cell: the longitude of one of its places, its position in each layout, whether a quantity is read, and whether
    # it must be there in every hour.
    lon: np.ndarray
    positions: dict[Layout, np.ndarray]
    wanted: dict[str, np.ndarray]
    required: dict[str, np.ndarray]
    # What the conversion has to do without.
    notes: tuple[str, ...]

    @property
    def count(self) -> int:
        return len(self.lon)


def select_cells(sources: Sequence[Source], places: pl.DataFrame, method: Method) -> Cells:
    """`places` has `lat`, `lon` and `use`."""
    held: dict[Layout, set[str]] = defaultdict(set)
    for source in sources:
        held[source.layout].update(source.variables)
    lat, lon = places["lat"].to_numpy(), places["lon"].to_numpy()
    by_layout = _nearest_files(sources, {layout: layout.locate(lat, lon) for layout in held}, lat, lon)
    located, first_place, of_place = np.unique(by_layout, axis=1, return_index=True, return_inverse=True)
    positions = dict(zip(held, located, strict=True))
    nowhere = np.zeros(located.shape[1], dtype=bool)
    offered: dict[str, np.ndarray] = defaultdict(lambda: nowhere)
    for layout, quantities in held.items():
        for quantity in quantities:
            offered[quantity] = offered[quantity] | (positions[layout] != OUTSIDE)
    is_use = {use: (places["use"] == use).to_numpy() for use in USES}
    wind, solar, heat = (np.isin(np.arange(len(nowhere)), of_place[is_use[use]]) for use in USES)

    required = {q.IRRADIANCE: solar}
    optional = {q.DISPLACEMENT: wind}
    heights = np.zeros(len(nowhere), dtype=int)
    for height in q.wind_heights(offered):
        name = q.wind_at(height)
        required[name] = wind & (heights < 2)
        optional[name] = wind if height >= LOWEST_GOOD_HEIGHT_M else nowhere
        heights = heights + offered[name]
    best, other = (q.SKIN_TEMPERATURE, q.TEMPERATURE) if method == "paper" else (q.TEMPERATURE, q.SKIN_TEMPERATURE)
    has_temperature = offered[best] | offered[other]
    required |= {best: solar | heat, other: (solar | heat) & ~offered[best]}
    if method == "default":
        optional |= {best: wind, other: wind & ~offered[best], q.PRESSURE: wind}
        optional[q.wind_at(10)] = wind | solar

    has = {"wind": heights > 0, "solar": offered[q.IRRADIANCE], "heat": has_temperature}
    wanted = {name: required.get(name, nowhere) | optional.get(name, nowhere) for name in {*required, *optional}}
    shortcomings = {
        "The weather has wind at one height only, so a shear exponent of 1/7 is assumed.": wind & (heights == 1),
        "The weather has no temperature for PV, so mild air is assumed.": solar & ~has_temperature,
    }
    for layout in held:
        if not layout.lats and places["lat", "lon"].n_unique() > 1:
            shortcomings["A weather table has no coordinates, so it serves every place alike."] = ~nowhere
    return Cells(
        of_place,
        np.any([is_use[use] & has[use][of_place] for use in USES], axis=0),
        lon[first_place].round(),
        positions,
        _where_offered(wanted, offered),
        _where_offered(required, offered),
        tuple(note for note, where in shortcomings.items() if where.any()),
    )


def explain_unserved(sources: Sequence[Source], lat: float, lon: float, use: str) -> str:
    """Why a place has no weather, as the end of a sentence about it."""
    holding = [source for source in sources if any(USES[use] in q.title(name) for name in source.variables)]
    if not holding:
        titles = sorted({q.title(name) for source in sources for name in source.variables})
        why = [note for source in sources for note in source.notes if USES[use] in note.rpartition(": ")[2]][:1]
        return "; ".join([f"needs {USES[use]}, but the weather has only {', '.join(titles)}", *why])
    layouts = list(dict.fromkeys(str(source.layout) for source in holding))
    return f"at {lat:g}°N, {lon:g}°E is outside the weather's {USES[use]}, which covers {'; '.join(layouts[:3])}"


def _nearest_files(
    sources: Sequence[Source], located: dict[Layout, np.ndarray], lat: np.ndarray, lon: np.ndarray
) -> list[np.ndarray]:
    """Of files that each hold one point, and the same quantities and hours, a place takes the nearest."""
    contents: dict[Points, set[object]] = defaultdict(set)
    for source in sources:
        if isinstance(source.layout, Points) and len(source.layout.lats) == 1:
            contents[source.layout].add((source.rank, *source.spans.items()))
    rivals: dict[object, list[Points]] = defaultdict(list)
    for layout, content in contents.items():
        rivals[frozenset(content)].append(layout)
    for layouts in rivals.values():
        distances = distance_km(lat, lon, *np.array([(each.lats[0], each.lons[0]) for each in layouts]).T)
        distances[np.column_stack([located[each] for each in layouts]) == OUTSIDE] = np.inf
        for at, layout in enumerate(layouts):
            located[layout] = np.where(distances[:, at] == distances.min(axis=1), located[layout], OUTSIDE)
    return list(located.values())


def _where_offered(masks: dict[str, np.ndarray], offered: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    both = {name: masks[name] & offered[name] for name in sorted(masks)}
    return {name: mask for name, mask in both.items() if mask.any()}
