"""Reads months, periods and days of the year, which spreadsheets like to turn into dates."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime

from cos_etl.tables.daily_shape import daily_shape
from cos_etl.tables.times import month_number, read_time


def month(text: str) -> str:
    """`2015-03`, or `3` for any year."""
    if number := month_number(text):
        return str(number)
    if (match := re.fullmatch(r"(0?[1-9]|1[0-2])(\.0+|月)?", text)) is not None:
        return str(int(match[1]))
    if (match := re.fullmatch(r"([A-Za-z]{3})-(\d\d)", text)) is not None:
        text = f"1 {match[1]} {match[2]}"
    with suppress(ValueError):
        time = read_time(text).clock
        if not text.isdigit() and time == datetime(time.year, time.month, 1):
            return f"{time:%Y-%m}"
    raise ValueError("is not a month; write 2015-03")


def year_or_month(text: str) -> str:
    if match := re.fullmatch(r"([12]\d{3})(\.0|年)?", text):
        return match[1]
    with suppress(ValueError):
        if "-" in (period := month(text)):
            return period
    raise ValueError("is not a period; write 2015 or 2015-03")


def period(text: str) -> str:
    if match := re.fullmatch(r"([12]\d{3})[- ]?(H[12]|Q[1-4])", text.upper()):
        return match[1] + match[2]
    try:
        return year_or_month(text)
    except ValueError:
        raise ValueError("is not a period; write 2015, 2015H1, 2015Q3 or 2015-03") from None


def several_periods(text: str) -> str:
    """Joined by single spaces."""
    return " ".join(period(each) for each in re.split(r"[\s,;]+(?![HQhq])", text.strip(" ,;")))


def day_of_year(text: str) -> str:
    with suppress(ValueError):
        if match := re.fullmatch(r"(\d\d?)[-月](\d\d?)日?", text):
            return f"{date(2000, int(match[1]), int(match[2])):%m-%d}"
        if re.fullmatch(r"\d\d?[- ][A-Za-z]+|[A-Za-z]+ \d\d?", text):
            return f"{read_time(f'{text} 2000').clock:%m-%d}"
        if len(re.findall(r"\d+", text)) >= 3:
            return f"{read_time(text).clock:%m-%d}"
    raise ValueError("is not a day of the year; write the month and day, as 11-15")


SPELLINGS: dict[tuple[str, str], Callable[[str], str]] = {
    ("load_targets", "period"): year_or_month,
    ("hydro_energy", "month"): month,
    ("fuels", "month"): month,
    ("captive_loads", "month"): month,
    ("monthly_yields", "month"): month,
    ("statistics", "period"): period,
    ("backcasts", "fitted_periods"): several_periods,
    ("cities", "daily_shape"): daily_shape,
    ("cities", "season_start"): day_of_year,
    ("cities", "season_end"): day_of_year,
}


def months_between(first: datetime, last: datetime) -> list[datetime]:
    """The first hour of each month that has some of these hours."""
    numbers = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
    return [datetime(number // 12, number % 12 + 1, 1) for number in numbers]


def span(year_or_month: str) -> tuple[datetime, datetime]:
    """The first hour of `2015` or `2015-03`, and the first hour after it."""
    start = read_time(year_or_month).clock
    if "-" in year_or_month and start.month < 12:
        return start, start.replace(month=start.month + 1)
    return start, datetime(start.year + 1, 1, 1)
