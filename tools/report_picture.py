"""Makes the README's picture, from a report of the built-in case that `cosf explain` has been run on.

`python -m tools.report_picture cosf-out/report.html`
"""

import argparse
from pathlib import Path

from tools.browser import open_chromium

_PICTURE = Path(__file__).parents[1] / "docs" / "report.png"
_ONLY_THE_HIGHLIGHTS = """
    nav, header, footer, figcaption, .modebar, #in-brief h2, #hourly-balance > :not(figure),
    section:not(#in-brief, #hourly-balance) { display: none }
    main { margin: 0; padding: 0 14px 14px }
    section, section:first-of-type { padding-top: 14px }
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("--zone", default="Gansu", help="The zone of the hourly balance.")
    arguments = parser.parse_args()
    with open_chromium() as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 1400})
        page.goto(arguments.report.resolve().as_uri())
        page.evaluate("drawing")
        page.add_style_tag(content=_ONLY_THE_HIGHLIGHTS)
        page.evaluate("cards.filter((card) => card.offsetParent).forEach(queue)")
        page.locator("#hourly-balance select").select_option(arguments.zone)
        page.evaluate("drawing")
        page.locator("main").screenshot(path=_PICTURE)


if __name__ == "__main__":
    main()
