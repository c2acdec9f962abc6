"""What publishers call time zones."""

import re

# Hours from UTC.
OFFSETS_H = {"GMT": 0, "WET": 0, "CET": 1, "MEZ": 1, "EET": 2, "JST": 9, "KST": 9, "AEST": 10, "NZST": 12}
OFFSETS_H |= {"EST": -5, "MST": -7, "PST": -8, "AKST": -9, "HST": -10, "BRT": -3}
OFFSETS_H |= {"SAST": 2, "MSK": 3, "PKT": 5, "WIB": 7, "HKT": 8, "SGT": 8, "AWST": 8}
# These name several zones, so they have these offsets only where that is the case's own.
OWN_OFFSETS_H = {"CST": (8, -6, 9.5), "IST": (5.5, 2), "EST": (10,), "ET": (10,), "CT": (9.5,)}
SUMMER_OFFSETS_H = {"BST": 1, "WEST": 1, "CEST": 2, "MESZ": 2, "EEST": 3, "AEDT": 11, "NZDT": 13}
SUMMER_OFFSETS_H |= {"EDT": -4, "CDT": -5, "MDT": -6, "PDT": -7}
CHANGING = {
    "Europe/London": "BST",
    "Europe/Lisbon": "WET WEST",
    "Europe/Berlin": "CET CEST MEZ MESZ",
    "Europe/Athens": "EET EEST",
    "America/New_York": "EPT ET EDT",
    "America/Chicago": "CPT CT CDT",
    "America/Denver": "MPT MT MDT",
    "America/Los_Angeles": "PPT PT PDT",
}
REGIONS = {word: region for region, words in CHANGING.items() for word in words.split()}
# The clock of the case's zone, without its summer time.
STANDARD = "standard time"
SPELT_OUT = {
    r"coordinated universal time|universal time(?: coordinated)?|zulu(?: time)?|(?<=\()(?-i:Z|TU|UT)(?=\))": "UTC",
    "greenwich mean time": "GMT",
    "central european time": "CET",
    "eastern european time": "EET",
    "australian eastern standard time|nem time": "AEST",
    "(?:beijing|china standard) time": "UTC+08:00",
    "indian? standard time": "UTC+05:30",
    "japan standard time": "JST",
}
NORTH_AMERICAN = ("eastern", "central", "mountain", "pacific")


def in_zone_symbols(text: str) -> str:
    """`ET` for `Eastern Time`, and `UTC+05:30` for `UTC+5.5`."""
    text = text.replace("\u2212", "-")
    for pattern, symbol in SPELT_OUT.items():
        text = re.sub(pattern, symbol, text, flags=re.I)
    for name in NORTH_AMERICAN:
        region = rf"(?<!australian )\b{name}"
        text = re.sub(rf"{region} standard time", f"{name[0].upper()}ST", text, flags=re.I)
        text = re.sub(rf"{region} (?:prevailing )?time", f"{name[0].upper()}T", text, flags=re.I)
    return re.sub(r"(?:UTC|GMT) ?([+-]\d\d?\.(?:0|50?|75))\b", lambda found: offset_name(float(found[1])), text)


def offset_name(hours: float) -> str:
    minutes = round(abs(hours) * 60)
    return f"UTC{'-' if hours < 0 else '+'}{minutes // 60:02}:{minutes % 60:02}" if minutes else "UTC"
