import shutil
from types import SimpleNamespace

import pytest


@pytest.fixture(scope="module")
def visit():
    """Opens a page with the network off, and fails the test on any error, dialog or request."""
    pytest.importorskip("playwright")
    from tools.browser import open_chromium

    if not shutil.which("chromium"):
        pytest.skip("needs chromium")
    with open_chromium() as browser:

        def opened(file):
            page, trouble = browser.new_page(viewport={"width": 1400, "height": 1000}, offline=True), []
            page.on("console", lambda message: trouble.append(message.text))
            page.on("pageerror", lambda error: trouble.append(str(error)))
            page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
            page.on(
                "request", lambda request: request.url.startswith(("file:", "blob:")) or trouble.append(request.url)
            )
            page.goto(file.as_uri())
            page.evaluate("drawing")
            return SimpleNamespace(page=page, trouble=trouble)

        yield opened
