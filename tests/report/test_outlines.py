"""What is drawn under the maps."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

from cos_report.charts.outlines import Outlines


def outlines(lons, lats, **geography):
    results = SimpleNamespace(setting=lambda _, name: geography.get(name))
    return Outlines(results, np.array(lons, dtype=float), np.array(lats, dtype=float))


@pytest.mark.parametrize(
    ("lons", "lats", "cape"),
    [([-9, -6], [52, 55], (-7.37, 55.38)), ([177, 181], [-18, -16], (180.1, -16.8))],
    ids=["Malin Head", "Taveuni, across the date line"],
)
def test_the_coast_passes_a_known_place(lons, lats, cape):
    under = outlines(lons, lats)
    (coast,) = (trace for trace in under.traces() if trace.name == "Coast")
    assert np.nanmin(np.hypot(coast.x - cape[0], coast.y - cape[1])) < 0.15
    assert "Natural Earth" in under.caption


def test_a_close_view_has_no_coarse_coast():
    under = outlines([-7.4, -7.3], [55.3, 55.4])
    assert (under.traces(), under.caption) == ([], "")


def test_the_cases_own_boundaries_come_first_and_their_loss_is_told(tmp_path):
    file, ring = tmp_path / "areas.geojson", [[-8, 53], [-7, 53], [-7, 54], [-8, 53]]
    file.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}), encoding="utf-8")
    (drawn,) = outlines([-9, -6], [52, 55], boundaries=str(file)).traces()
    assert np.column_stack([drawn.x, drawn.y])[:4].tolist() == ring
    file.unlink()
    assert "areas.geojson could not be read" in outlines([-9, -6], [52, 55], boundaries=str(file)).caption
