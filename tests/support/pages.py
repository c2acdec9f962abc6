"""Reading a report that is open in the browser."""


def text_of(page, section):
    return " ".join(page.locator(f"#{section}").text_content().split())


def traces(page, section, number=0):
    """What the chart has drawn, by name."""
    page.evaluate("drawing")
    data = page.locator(f"#{section} .chart").nth(number).evaluate("chart => chart.data")
    return {trace.get("name"): trace for trace in data}


def choose(page, section, choice):
    page.locator(f"#{section} select").first.select_option(choice)
