"""The manual as a site. Its pages are the repository's own, and its menu is the README's table."""

import json
import re
from pathlib import Path
from typing import Any

project = html_title = "cosf"
copyright = "The cosf maintainers"
extensions = ["myst_nb"]
root_doc = "README"
include_patterns = [
    "README.md",
    "CONTRIBUTING.md",
    "docs/*.md",
    "docs/notebooks/*.ipynb",
    "etl/cos_etl/cases/*/README.md",
]
html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_sourcelink_suffix = ""  # so that a notebook is saved as one
myst_heading_anchors = 4
nb_execution_mode = "off"  # The tests run them.
# Examples are excerpts, which a strict lexer would refuse.
suppress_warnings = ["misc.highlighting_failure"]


def add_menu(app: Any, page: str, source: list[str]) -> None:
    if page == root_doc:
        pages = re.findall(r"\]\(([\w/-]+)\.(?:md|ipynb)\)", source[0].partition("## Manual")[2])
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", "", *dict.fromkeys(pages), "```"])
    elif page.startswith("etl/"):  # A built-in case's notes, which the page on data leads to.
        app.env.metadata[page]["orphan"] = True


def offer_notebook(app: Any, page: str, source: list[str]) -> None:
    if page.startswith("docs/notebooks/"):
        notebook = json.loads(source[0])
        offer = f"{{download}}`Download this notebook <{Path(page).name}.ipynb>` and run it to see its results."
        notebook["cells"].insert(1, {"cell_type": "markdown", "id": "download", "metadata": {}, "source": offer})
        source[0] = json.dumps(notebook)


def add_index(app: Any, error: Exception | None) -> None:
    if not error:
        Path(app.outdir, "index.html").write_bytes(Path(app.outdir, f"{root_doc}.html").read_bytes())


def setup(app: Any) -> None:
    app.connect("source-read", add_menu)
    app.connect("source-read", offer_notebook)
    app.connect("build-finished", add_index)
