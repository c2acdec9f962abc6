"""Puts the sections together as one page."""

from importlib.metadata import version
from pathlib import Path

from plotly.offline import get_plotlyjs

from cos_etl.errors import InputError
from cos_report.blocks import Chart
from cos_report.packing import pack_charts
from cos_report.results import Results
from cos_report.sections import build_sections
from cos_report.style import TEMPLATE
from cos_report.templates import template
from cos_sql.store.folder import write_atomically
from cos_sql.store.reader import open_results
from cos_studies.published.caveats import caveats
from cos_studies.published.scenarios import chosen_scenarios, live_records

LIMIT_BYTES = 15_000_000
_TABLE_ROWS = 1000


def write_report(out: Path, file: Path | None = None, scenario: str | None = None) -> Path:
    """The page details one scenario, by default `base` or else the first, and compares the others with it."""
    file = file or out / "report.html"
    if file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{file}: a report's name ends in .html")
    with open_results(out) as database:
        name = chosen_scenarios(database, [scenario] if scenario else [], command=None)[0]
        results = Results(database, live_records(database, command=None)[name], out)
        page = _render(results, caveats(database, out))
    write_atomically(file, page)
    return file


def _render(results: Results, warnings: list[str]) -> str:
    sections = build_sections(results)
    charts = [block for section in sections for block in section.blocks if isinstance(block, Chart)]
    layout = template("page.html")
    plotly = get_plotlyjs()

    def page(packed: list[dict[str, str]]) -> str:
        return layout.render(
            title=results.setting("name"),
            description=results.setting("description"),
            record=results.record,
            warnings=warnings,
            sections=sections,
            figures=dict(zip(map(id, charts), packed, strict=True)),
            id=id,
            table_rows=_TABLE_ROWS,
            chart_template=TEMPLATE,
            plotly=plotly,
            version=version("cosf"),
        )

    room_bytes = LIMIT_BYTES - len(page([{} for _ in charts]).encode())
    return page(pack_charts(charts, room_bytes))
