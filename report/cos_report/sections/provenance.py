"""What the results were made from."""

from pathlib import Path

from cos_report.blocks import Notes, Section, Table
from cos_report.numbers import utc_offset
from cos_report.results import Results


def section(results: Results) -> Section:
    record = results.record
    offset = utc_offset(results.summary["utc_offset_min"]) if results.has("summary") else ""
    facts = {
        "Case": Path(record.case_source).name,
        "Scenario": record.case_scenario,
        "Overrides": "; ".join(record.overrides),
        "Months": ", ".join(record.months),
        "Weather": record.weather_source,
        "Times": offset and f"The beginning of each hour, at {offset} all year",
        "Published": f"{record.published_at:%Y-%m-%d %H:%M} UTC, by cosf {record.versions.get('cosf', '')}",
        "SHA-256 of the inputs": record.inputs_sha256,
    }
    rows = [[name, value] for name, value in facts.items() if value]
    return Section("About these results", [Table(["Item", "Value"], rows, text_columns=2), Notes(record.notes)])
