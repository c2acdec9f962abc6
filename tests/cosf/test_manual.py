"""Every page's commands exist, and its links lead somewhere."""

import re

import pytest
from typer.main import get_command

from cosf.cli.app import app
from tests.support.manual import DOCS, ROOT, blocks, commands, prose
from tests.support.small_grid import cosf

PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
COSF = get_command(app)


def parse(arguments):
    """Raises on an unknown command or flag, and on a missing or malformed argument. Nothing is run."""
    command = COSF
    while hasattr(command, "commands") and not arguments[0].startswith("-"):
        command, arguments = command.commands[arguments[0]], arguments[1:]
    command.make_context("cosf", list(arguments))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_parse_and_links_resolve(page):
    for _, block in blocks(page):
        for arguments in commands(block):
            parse(arguments)
    links = re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page))
    assert [link for link in links if not resolves(page, link)] == []


def test_a_wrong_flag_or_link_would_be_found():
    (arguments,) = commands("make run\ncosf run my-region \\\n  --month 7  # July's run")
    with pytest.raises(Exception, match="No such option"):
        parse(arguments)
    assert not resolves(ROOT / "README.md", "docs/tables.md#nowhere")


def test_the_list_of_commands_cuts_no_summary_short():
    assert not re.findall(r".*\w\.\.\.$", cosf("--help").stdout, re.M)
