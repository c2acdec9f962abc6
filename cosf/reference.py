"""Writes the lists of audit families and views in docs/sql.md from the comments that the database carries.

Run `python -m cosf.reference docs/sql.md` after changing one.
"""

import sys
from pathlib import Path

from cos_sql.catalog import Model, models
from cos_sql.store.connection import connect
from cos_sql.store.migrate import migrate, start_format
from cos_sql.store.publish import shapes
from cos_studies.explain.views import VIEWS as EXPLAIN_VIEWS
from cos_studies.planning.views import VIEWS as PLAN_VIEWS

MARKER = "<!-- The rest of this page is written by `python -m cosf.reference docs/sql.md`. -->\n"


def views() -> dict[str, tuple[str, dict[str, str]]]:
    """Each public view's description, and the meanings of its columns after `scenario`."""
    found = {name: (model.description, model.column_comments) for name, model in _schema("public").items()}
    for name, (description, columns) in (PLAN_VIEWS | EXPLAIN_VIEWS).items():
        found[name] = (description, {column: comment for column, (_, comment) in columns.items()})
    with connect() as database:
        start_format(database)
        migrate(database, Path())
        for name, shape in shapes(database, "memory", "stored").items():
            found[name] = (shape.description, {key: text for key, text in shape.comments.items() if key != "scenario"})
    return dict(sorted(found.items()))


def updated_page(page: str) -> str:
    families = [f"| `{name}` | {model.description} |" for name, model in _schema("audit").items()]
    lines = ["", "| Family | What is checked |", "|---|---|", *families, "", "## Columns"]
    for name, (description, columns) in views().items():
        lines += ["", f"### {name}", "", description, "", "| Column | Meaning |", "|---|---|"]
        lines += [f"| `{column}` | {comment} |" for column, comment in columns.items()]
    return page[: page.index(MARKER)] + MARKER + "\n".join(lines) + "\n"


def _schema(schema: str) -> dict[str, Model]:
    prefix = f"{schema}."
    return {name.removeprefix(prefix): model for name, model in models().items() if name.startswith(prefix)}


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated_page(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
