"""Suggested cuts, on prices that are made by hand. `tests/report/test_network.py` has the command."""

import numpy as np
import polars as pl
import pytest

from cos_etl.importers.network import Branch, cut_into_zones
from cos_studies.zoning import cuts_of, recommended


def branches(pairs, **value):
    rows = [(first + second, first, second, float(value.get(first + second, 0))) for first, second in pairs]
    return pl.DataFrame(rows, ["branch", "from_bus", "to_bus", "marginal_value"], orient="row")


def test_a_congested_line_in_a_mesh_is_cut_with_the_line_beside_it():
    two_triangles = branches(["ab", "bc", "ca", "de", "ef", "fd", "cd", "af"], cd=90)
    cut = recommended(cuts_of(list("abcdef"), two_triangles, np.array([[11.0], [10], [9], [51], [50], [49]])))
    assert (cut.zones, cut.lines, cut.congestion_share) == (2, ["cd", "af"], 1)
    assert cut.price_share == pytest.approx(2400 / 2404)


def test_one_hour_of_penalties_does_not_decide_the_cut():
    prices = np.array([[0.0] * 10, [40] * 9 + [0], [40] * 9 + [9000]])
    assert cuts_of(list("abc"), branches(["ab", "bc"], ab=1, bc=1), prices, zones=2)[0].lines == ["ab"]


@pytest.mark.parametrize("seed", range(5))
def test_every_suggestion_cuts_a_random_grid_into_as_many_zones_as_it_says(seed):
    random, buses = np.random.default_rng(seed), list("abcdefghijklmnopqrst")
    pairs = list(dict.fromkeys("".join(random.choice(buses, 2, replace=False)) for _ in range(28)))
    cuts = cuts_of(buses, branches(pairs, **dict.fromkeys(pairs[:4], 5)), random.normal(size=(20, 6)))
    lines = [Branch(pair, *pair, 1, 1) for pair in pairs]
    assert len(cuts) == 11
    assert [len(set(cut_into_zones(buses, lines, cut.lines).values())) for cut in cuts] == [cut.zones for cut in cuts]
