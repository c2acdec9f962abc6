"""The page of views is current, and every recipe gives known values."""

import re
from pathlib import Path

import pytest

from cos_sql.catalog import models_in_order
from cos_sql.store.reader import open_results
from cos_studies.comparison import compare
from cosf.reference import updated_page, views
from tests.sql.cases import hour
from tests.support.windy_grid import CITY, NORTH, SOUTH

DOCS = Path(__file__).parents[2] / "docs"
VIEWS = [model.name.removeprefix("public.") for model in models_in_order("public")]
RECIPES = dict(re.findall(r"^## (.+?)\n.*?```sql\n(.+?)```", (DOCS / "recipes.md").read_text("utf-8"), re.M | re.S))
# A row that each recipe must give on the worked example, after its scenario.
ANSWERS = {
    "How much is curtailed, and where?": ("north", 10, 10 / 190),
    "What was running in its place, month by month?": ("2015-01", 2, 3, 3, 1, 0, 0),
    "At what time of day?": (21, 5),
    "What does each scenario recover, and at what cost?": (0, 0, 0),
    "Which tie is worth widening?": ("link", 2, 90, 0),
    "A tie's duration curve": ("link", 6, 15),
    "Where would a heat store or an electric boiler help?": ("town", 10),
    "How hard does each kind of unit work?": (None, "extraction", 60, 3, 0),
    "When is flexibility tightest?": ("north", 12.5, hour(2), 0),
    "What is wind worth?": ("north", 30, 30),
    "How often does each store cycle?": ("battery", 0.25),
    "What does the region pay and earn abroad?": ("bourse", 0, 0, 0, 40),
    "What could not be met?": ("north", "unserved_power", 1, 15),
}


def test_the_page_of_views_follows_the_models():
    page = (DOCS / "sql.md").read_text("utf-8")
    assert page == updated_page(page), "run python -m cosf.reference docs/sql.md"
    assert [view for view in views() if f"[{view}](#{view})" not in page] == []


@pytest.fixture(scope="module")
def published(worked_example):
    database = worked_example.cursor()
    for view in VIEWS:
        database.execute(f"CREATE TEMP VIEW {view} AS SELECT 'base' AS scenario, * FROM public.{view}")
    return database


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_gives_the_known_answer(published, title):
    assert ("base", *ANSWERS[title]) in published.sql(RECIPES[title]).fetchall()


# The same on the windy grid, where rows of other scenarios could stray in. `wider` has a tie of 50 MW, and not 20.
WIDER_ANSWERS = {
    "How much is curtailed, and where?": (NORTH, 30 * 336, 0.15),
    "At what time of day?": (3, 15),
    "What does each scenario recover, and at what cost?": (10_080, 10_080, 10_800 * 28 - 20 * 10_080),
    "Which tie is worth widening?": ("link", 336, 20 * 336, 0),
    "A tie's duration curve": ("link", 336, 50),
    "Where would a heat store or an electric boiler help?": (CITY, 0),
    "What is wind worth?": (SOUTH, 20, None),
}


@pytest.mark.parametrize("title", WIDER_ANSWERS)
def test_a_recipe_keeps_scenarios_apart(windy, title):
    with open_results(windy) as database:
        assert pytest.approx(("wider", *WIDER_ANSWERS[title])) in database.sql(RECIPES[title]).fetchall()


def test_the_recipe_for_what_is_recovered_agrees_with_compare(windy):
    """Twice the wind curtails more, and yet replaces 40 MW of coal each afternoon, of which 20 in the other zone."""
    with open_results(windy) as database:
        rows = database.sql(RECIPES["What does each scenario recover, and at what cost?"]).fetchall()
        compared = compare(database).table.drop_nulls("net_cost")
    columns = compared.select("scenario", "recovered_mwh", "co2_avoided_t", "net_cost")
    assert sorted(rows) == [pytest.approx(row) for row in sorted(columns.rows())]
    assert rows[0][:2] == ("windier", pytest.approx(40 * 336))
