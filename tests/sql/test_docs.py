"""The page of views is current, and every recipe runs."""

import re
from pathlib import Path

import pytest

from cos_sql.catalog import models_in_order
from cosf.reference import updated_page, views
from tests.sql.cases import hour

DOCS = Path(__file__).parents[2] / "docs"
VIEWS = [model.name.removeprefix("public.") for model in models_in_order("public")]
RECIPES = dict(re.findall(r"^## (.+?)\n.*?```sql\n(.+?)```", (DOCS / "recipes.md").read_text("utf-8"), re.M | re.S))
# A row that each recipe must give on the worked example, after its scenario.
ANSWERS = {
    "How much is curtailed, and where?": ("north", 10, 10 / 190),
    "Why, month by month?": ("2015-01", 2, 3, 3, 1, 0, 0),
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
